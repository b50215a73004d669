"""A class in Chromium: a phone and the teacher's page."""

from contextlib import contextmanager
from urllib.parse import urlsplit

import pytest
from playwright.sync_api import expect

from pzb.cab.course import library
from pzb.cab.serving import class_server
from pzb.cab.serving.archive import Archive
from pzb.cab.serving.classroom import Classroom
from support.cab import PATIENCE_S, chromium
from support.classes import fail_exam, pass_lesson, seated

pytestmark = [pytest.mark.browser, pytest.mark.xdist_group("class")]
expect.set_options(timeout=PATIENCE_S * 1000)

NAME = "=<img src=x> {name} $& Jö with 40 signs!"


@pytest.fixture(scope="module")
def browser():
    with chromium() as browser:
        yield browser


@pytest.fixture
def pages(browser):
    """A phone's and the teacher's."""
    errors = []
    pages = [browser.new_context(locale="en-GB").new_page() for _ in range(2)]
    for page in pages:
        page.on("pageerror", lambda error: errors.append(error))
        page.on("console", lambda line: "Content Security Policy" in line.text and errors.append(line.text))
    yield pages
    for page in pages:
        page.context.close()
    assert errors == []


@contextmanager
def teaching(teacher, room, port=0):
    with class_server.serving(room, port, "127.0.0.1") as addresses:
        teacher.goto(addresses.teacher)
        yield addresses.pupils[0]


def join(phone, name):
    phone.fill("#name", name)
    phone.click("#join")


def test_a_pupil_joins_is_set_a_lesson_watched_exported_resumed_and_deleted(pages, tmp_path):
    phone, teacher = pages
    lessons, folder = library.built_in(), tmp_path / "classes"
    with teaching(teacher, Classroom(lessons, None, Archive(folder))) as address:
        expect(teacher.locator("#joining > img")).not_to_have_js_property("naturalWidth", 0)
        phone.goto(teacher.locator("#joining > .address").text_content())
        join(phone, " ")
        expect(phone.locator("#refusal")).to_contain_text("Type a name")
        join(phone, NAME)
        expect(teacher.locator("#pupils tbody th")).to_have_text(NAME)
        expect(teacher.locator("#pupils .doing")).to_contain_text("reads the task")
        expect(teacher.locator("#path")).to_contain_text(str(folder))

        teacher.select_option("#lessons", "free-drive")
        teacher.select_option("#faults", "i60r odometry-fault")
        teacher.fill("#seed", "7b")
        for language in ("de", "en"):
            teacher.click(f"#language [value={language}]")
        expect(teacher.locator("#seed")).to_have_value("7b")
        teacher.click("#set")
        expect(phone.locator("#lesson h2")).to_have_text("Free drive")
        teacher.click("#inject")
        expect(phone.locator("#display")).to_have_attribute("aria-label", "    S3")
        phone.reload()
        expect(phone.locator("#display")).to_have_attribute("aria-label", "    S3")

        with teacher.context.expect_page() as opened:
            teacher.click("#pupils a")
        expect(opened.value.locator("#banner")).to_contain_text(NAME)
        expect(opened.value).to_have_title(f"{NAME} · PZB")
        expect(opened.value.locator("#display")).to_have_attribute("aria-label", "    S3")
        opened.value.close()
        with teacher.expect_download():
            teacher.click("#csv")
    expect(teacher.locator("#lost")).to_contain_text("The class has ended")
    expect(teacher.locator("#pupils .doing")).to_have_text("not connected")
    expect(teacher.locator(":is(#joining, #set, #pupils a):visible")).to_have_count(0)
    with teacher.expect_download() as download:
        teacher.click("#csv")
    assert f'"\'{NAME}","free-drive"' in download.value.path().read_text("utf-8-sig")

    expect(phone.locator("#lost")).to_be_visible()
    with teaching(teacher, Classroom(lessons, None, Archive(folder)), urlsplit(address).port):
        teacher.click("#earlier [value=resume]")
        expect(phone.locator("#lost")).to_be_hidden()  # with no touch
        expect(teacher.locator("#pupils tbody tr")).to_contain_text(f"{NAME}Free driveI60Rstands")
        teacher.click("#delete")
        teacher.click("#question [value=yes]")
        expect(teacher.locator("#pupils tbody tr")).to_have_count(0)
        # Its token is old, and its cab gone. Closing a context in the middle of that reload can hang.
        expect(phone.locator("body")).to_contain_text("scan its code again")
        phone.wait_for_load_state()
    assert list(folder.iterdir()) == []


def test_a_full_class_has_its_headings_sheets_and_rules_and_a_phone_no_ticks_of_another(pages):
    phone, teacher = pages
    room = Classroom(library.built_in(), None)
    pupils = [seated(room, name) for name in (NAME, "Anna", *(f"Pupil {number}" for number in range(20)))]
    pass_lesson(room, pupils[1])
    for pupil in pupils[:2]:
        fail_exam(room, pupil)
    for pupil in pupils:
        pupil.leave(1)
    pupils[1].awaited = True
    with teaching(teacher, room) as address:
        expect(teacher.locator("#rules")).to_contain_text("2 pupils, 2 ×Stop before a signal at stop")
        teacher.locator("#pupils tbody tr").last.scroll_into_view_if_needed()
        expect(teacher.locator("#pupils tbody tr").first).not_to_be_in_viewport()
        expect(teacher.locator("#pupils thead th").first).to_be_in_viewport()
        teacher.click("#results [value='exam/7b']")
        expect(teacher.locator("#sheet bdi")).to_have_text([NAME, "Anna"])
        assert b"/Count 2" in teacher.pdf()
        teacher.click("#close-sheet")

        phone.goto(address)
        join(phone, "Anna")
        expect(phone.locator("#sheet dd").first).to_have_text("Anna")
        expect(phone.locator("#lessons option:has-text('✓')")).to_have_count(1)
        teacher.click("#pupils tr:has-text('Anna') button")
        teacher.click("#question [value=yes]")
        join(phone, "Ben")
        phone.wait_for_selector("#start")
        expect(phone.locator("#lessons option:has-text('✓')")).to_have_count(0)

        teacher.click("#exam")
        phone.click("#direction [value=V]")
        expect(teacher.locator("#pupils tr:has-text('Ben') .doing")).to_contain_text("stands")
        phone.goto("about:blank")
        phone.goto(address + "#ne-1")  # a bookmark
        expect(phone.locator("#question")).to_contain_text("This ends the exam")
        teacher.click("#set")
        expect(teacher.locator("#question")).to_contain_text("This ends the exam of 1 pupil")
