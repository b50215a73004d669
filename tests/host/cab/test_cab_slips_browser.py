"""A user's slips in Chromium: none loses work without a question, and the page's figures and keys stay true."""

import json
import re

import pytest
from playwright.sync_api import expect

from support.cab import PATIENCE_S, chromium, running_cab, wait_until

pytestmark = [pytest.mark.browser, pytest.mark.xdist_group("slips")]
expect.set_options(timeout=PATIENCE_S * 1000)

LONG_NAME = "Maximiliane Charlotte von Hohenberg-Schwarzenfels"
CROWDED = """
title = "Mine"
start = { at_m = 3200, speed_kmh = 60 }
route = { length_m = 30000, signals = [{ name = "A", at_m = 4400 }], lzb = [{ at_m = 9000, length_m = 9000 }] }
devices = "lzb80"
[[steps]]
hint = "Roll"
until.past_m = 3205
"""
OVERLAPS = """(selector) => {
    const labels = [...document.querySelectorAll(selector)].filter((label) => label.getBoundingClientRect().width);
    const meet = (a, b) => a.left < b.right && b.left < a.right && a.top < b.bottom && b.top < a.bottom;
    return [labels.length, labels.flatMap((one, index) => labels.slice(0, index)
        .filter((other) => meet(one.getBoundingClientRect(), other.getBoundingClientRect()))
        .map((other) => other.textContent + one.textContent))];
}"""


@pytest.fixture(scope="module")
def browser():
    with chromium() as browser:
        yield browser


@pytest.fixture
def visit(browser, tmp_path):
    (tmp_path / "mine.toml").write_text(CROWDED)
    errors = []
    with running_cab(lessons=tmp_path) as (engine, address):

        def visit(link, width, height, **options):
            page = browser.new_page(viewport={"width": width, "height": height}, **options)
            page.on("pageerror", lambda error: errors.append(error))
            page.add_init_script("navigator.audioSession = { type: 'auto' }")  # as Safari has it
            page.goto(address + link)
            return page, engine

        yield visit
        for context in browser.contexts:
            context.close()
    assert errors == []


def test_links_keys_and_numbers_on_a_low_laptop(visit):
    page, engine = visit("#no-such-lesson", 1280, 620)
    expect(page.locator("#question")).to_contain_text("names no lesson of this course: “no-such-lesson”")
    page.keyboard.press("Escape")
    expect(page).to_have_url(re.compile("#own/mine.toml$"))
    assert page.evaluate("navigator.audioSession.type") == "playback"
    with page.expect_download() as download:
        page.click("#tabs [value=save]")
        page.keyboard.press("p")
        wait_until(lambda: engine.snapshot.state["verdict"])
        page.click("#save [value=svg]")
    ticks = [int(tick) for tick in re.findall(r"\b(3\d{3})(?:</text>| -->)", download.value.path().read_text("utf-8"))]
    assert ticks[0] == 3200

    page.select_option("#lessons", "acknowledge")
    expect(page.locator("#lesson .eyebrow").first).to_contain_text("Lesson 1 of")
    expect(page.locator("#lessons option:checked")).to_contain_text("1. ")
    page.click("#lessons")
    page.keyboard.press("Escape")
    page.keyboard.press("ArrowDown")
    wait_until(lambda: engine.snapshot.state["brake"])
    assert engine.snapshot.scene["lesson"]["name"] == "acknowledge"

    page.select_option("#lessons", "free-drive")
    for device in ("lzb80", "ebicab500", "i60m", "i60r"):
        for language in ("de", "en"):
            page.click(f"#units [value={device}]")
            page.wait_for_selector(f"#desk[data-unit={device}]")
            page.click(f"#language [value={language}]")
            assert page.evaluate("document.documentElement.scrollHeight") == 620, (device, language)


def test_an_exam_and_its_sheet_go_only_after_a_question(visit):
    page, engine = visit("#exam/7b", 1280, 800)
    page.click("#direction [value=V]")
    wait_until(lambda: engine.snapshot.state["time_s"])
    exam = engine.snapshot.scene
    page.click("#units [aria-pressed=true]")
    expect(page.locator("#question")).to_have_count(0)
    for slip in (
        lambda: page.click("#units [value=lzb80]"),
        lambda: page.click("#restart"),
        lambda: page.select_option("#lessons", "acknowledge"),
        lambda: page.evaluate("location.hash = 'acknowledge'"),
    ):
        slip()
        expect(page.locator("#question")).to_contain_text("This ends the exam")
        page.keyboard.press("Enter")
        expect(page.locator("#lessons")).to_have_value("exam/7b")
        expect(page).to_have_url(re.compile("#exam/7b$"))
    assert engine.snapshot.scene is exam

    def doze(session):
        session.run.line.aspects["N1"], session.run.train.speed_ckmh = "stop", 3000
        session.run.train.position_m = 245
        session.run.vehicle.began = session.run.vehicle.began.replace(2020, 2, 3, 4, 5)

    engine.read(doze)
    page.click("#pause")
    page.fill("#examinee", LONG_NAME)
    page.reload()
    expect(page.locator("#examinee")).to_have_value(LONG_NAME)
    expect(page.locator("#sheet dl")).to_contain_text("Feb 3, 2020, 4:05")
    page.emulate_media(media="print")
    expect(page.locator("#sheet dd").first).to_have_text(LONG_NAME, use_inner_text=True)
    page.emulate_media(media="screen")
    page.click("#close-sheet")
    page.click("#again")
    expect(page.locator("#question")).to_contain_text("discards the exam's sheet")
    page.click("#question [value=yes]")
    page.wait_for_selector("#start")


def test_a_phone_has_buttons_for_fingers_labels_apart_and_the_result_one_tap_away(visit):
    page, engine = visit("", 360, 520, has_touch=True, is_mobile=True)
    page.tap("#tabs [value=faults]")
    boxes = [one.bounding_box() for one in page.locator("header :is(button, select):visible").all()]
    assert min(min(box["width"], box["height"]) for box in boxes) >= 44
    page.tap("#views [value=line]")
    page.wait_for_selector("#line .magnet")
    count, overlaps = page.evaluate(OVERLAPS, "#line :is(.magnet text, .axis.middle)")
    assert (count > 5, overlaps) == (True, [])
    engine.receive(0, json.dumps({"type": "pause", "paused": False}))
    page.tap("#hint[data-end]")
    expect(page.locator("#verdict")).to_be_visible()
