"""The course in Chromium: links, progress, a replay, and an exam that a teacher sets."""

import json

import pytest
from playwright.sync_api import expect

from pzb.cab.course import library
from pzb.cab.serving import class_server
from pzb.cab.serving.classroom import Classroom
from support.cab import PATIENCE_S, chromium, running_cab

pytestmark = pytest.mark.browser
expect.set_options(timeout=PATIENCE_S * 1000)

EASY = """
chapter = "<i>Mine"
title = "Easy"
start.speed_kmh = 60
route.length_m = 900
[[steps]]
hint = "Roll"
until.past_m = 5
demo = "wait 1 s"
"""


@pytest.fixture(scope="module")
def browser():
    with chromium() as browser:
        yield browser


@pytest.fixture
def new_page(browser):
    errors, contexts = [], []

    def make():
        contexts.append(browser.new_context(viewport={"width": 1280, "height": 800}, locale="en-GB"))
        page = contexts[-1].new_page()
        page.set_default_timeout(PATIENCE_S * 1000)
        page.on("pageerror", lambda error: errors.append(error))
        page.on("console", lambda line: "Content Security Policy" in line.text and errors.append(line.text))
        return page

    yield make
    for context in contexts:
        context.close()
    assert errors == []


def test_a_link_opens_its_lesson_and_only_a_pass_of_ones_own_is_kept(new_page, tmp_path):
    (tmp_path / "Übung 1.toml").write_text(EASY, "utf-8")
    page = new_page()
    with running_cab(lessons=tmp_path) as (_, address):
        page.goto(address + "#ks-speed")
        expect(page.locator("[data-distant=A]")).to_contain_text("expect 60 km/h")
        page.click("#open-course")
        page.click("#course section:has(h3:has-text('<i>Mine')) a")
        expect(page.locator("#lesson h2")).to_have_text("Easy")
        page.click("#watch")
        page.wait_for_selector("#verdict")
        assert page.url.endswith("#own/%C3%9Cbung%201.toml")
        assert page.evaluate("localStorage.length") == 0
        page.click("#start")
        page.wait_for_selector("#verdict h3:text-is('Passed')")
        page.reload()
        page.click("#open-course")
        expect(page.locator("#course [data-passed]")).to_have_text("Easy")
        page.once("dialog", lambda question: question.accept())
        page.click("#forget")
        expect(page.locator("#course .bar").first).to_contain_text("0 of")


def test_a_real_run_is_replayed_and_credited_and_then_driven_with_no_storage(new_page):
    page = new_page()
    page.add_init_script("Object.defineProperty(window, 'localStorage', { get() { throw new Error('refused'); } })")
    with running_cab() as (engine, address):
        page.goto(address + "#real-gladbeck")
        expect(page.locator("#lesson h2")).to_contain_text("Gladbeck")
        page.click("#replay")
        expect(page.locator("#advice")).to_contain_text("This is a replay")
        engine.receive(0, json.dumps({"type": "pace", "factor": 20}))
        expect(page.locator("#replayed")).to_contain_text("no harder than the train can")
        expect(page.locator("#source")).to_contain_text("60uu2013-10/187-3323")
        page.click("#start")
        expect(page.locator("[data-step=now]:visible")).to_contain_text("Press WT")


def test_a_teacher_sets_an_exam_which_ends_in_a_sheet_for_pupil_and_teacher(new_page):
    pupil, teacher, room = new_page(), new_page(), Classroom(library.built_in(), None)
    with class_server.serving(room, 0, "127.0.0.1") as addresses:
        teacher.goto(addresses.teacher)
        pupil.goto(teacher.locator("#joining > .address").text_content() + "#ne-1")
        pupil.fill("#name", "Pupil")
        pupil.click("#join")
        expect(pupil.locator("#lesson h2")).to_contain_text("Ne 1")
        pupil.goto("about:blank")
        teacher.fill("#seed", "7b")
        teacher.click("#exam")
        expect(teacher.locator("#pupils")).to_contain_text("Exam 7B")
        pupil.go_back()  # to the address of the lesson from before
        expect(pupil.locator("#lesson h2")).to_have_text("Exam 7B")
        for aid in ("#advice", "#tabs", "#line .magnet", "#line [role=button]"):
            expect(pupil.locator(f"{aid}:visible")).to_have_count(0)

        (cab,) = room.pupils.values()
        cab.live.session.run.line.aspects["N1"] = "stop"  # for an early end
        pupil.click("#direction [value=V]")
        cab.live.session.pace = 20
        pupil.keyboard.press("ArrowUp")
        expect(pupil.locator("#sheet tbody tr")).to_contain_text("Ril 483.0114, 4.4")
        pupil.emulate_media(media="print")
        expect(pupil.locator("#sheet .chart svg")).to_be_visible()
        expect(pupil.locator("#cab:visible, #print:visible")).to_have_count(0)

        with teacher.context.expect_page() as opened:
            teacher.click("#pupils a")
        opened.value.click("#open-sheet")
        expect(opened.value.locator("#sheet h2")).to_have_text("Exam 7B: Not passed")
