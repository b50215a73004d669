"""A class in Chromium: a phone and the teacher's page."""

import pytest
from playwright.sync_api import expect

from pzb.cab.course import library
from pzb.cab.serving import class_server
from pzb.cab.serving.classroom import Classroom
from support.cab import PATIENCE_S, chromium

pytestmark = pytest.mark.browser
expect.set_options(timeout=PATIENCE_S * 1000)

NAME = "=<img src=x> {name} $& Jö"


def test_a_pupil_joins_is_set_a_lesson_watched_and_exported(tmp_path):
    errors = []
    with chromium() as browser:
        phone, teacher = (browser.new_context(locale="en-GB").new_page() for _ in range(2))
        for page in (phone, teacher):
            page.on("pageerror", lambda error: errors.append(error))
            page.on("console", lambda line: "Content Security Policy" in line.text and errors.append(line.text))
        with class_server.serving(Classroom(library.built_in(), None), 0, "127.0.0.1") as addresses:
            teacher.goto(addresses.teacher)
            expect(teacher.locator("#joining > img")).not_to_have_js_property("naturalWidth", 0)
            phone.goto(teacher.locator("#joining > .address").text_content())
            phone.fill("#name", " ")
            phone.click("#join")
            expect(phone.locator("#refusal")).to_contain_text("Type a name")
            phone.fill("#name", NAME)
            phone.click("#join")
            expect(teacher.locator("#pupils tbody th")).to_have_text(NAME)
            expect(teacher.locator("#pupils .doing")).to_contain_text("reads the task")

            teacher.select_option("#lessons", "free-drive")
            teacher.click("#set")
            expect(phone.locator("#lesson h2")).to_have_text("Free drive")
            teacher.select_option("#faults", "i60r odometry-fault")
            teacher.click("#inject")
            expect(teacher.locator("#causes")).to_have_text("1 × fault")
            phone.reload()
            expect(phone.locator("#display")).to_have_attribute("aria-label", "    S3")

            with teacher.context.expect_page() as opened:
                teacher.click("#pupils a")
            expect(opened.value.locator("#banner")).to_contain_text(NAME)
            expect(opened.value.locator("#display")).to_have_attribute("aria-label", "    S3")
            opened.value.close()
            with teacher.expect_download():
                teacher.click("#csv")
        expect(teacher.locator("#lost")).to_contain_text("Save the results")
        with teacher.expect_download() as download:
            teacher.click("#csv")
        download.value.save_as(tmp_path / "class.csv")
    assert f'"\'{NAME}","free-drive"' in (tmp_path / "class.csv").read_text("utf-8-sig")
    assert errors == []
