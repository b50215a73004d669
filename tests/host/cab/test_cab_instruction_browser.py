"""The one instruction in Chromium, on a desktop and on a phone."""

import json

import pytest
from playwright.sync_api import expect

from support.cab import PATIENCE_S, chromium, running_cab

pytestmark = pytest.mark.browser
expect.set_options(timeout=PATIENCE_S * 1000)


@pytest.fixture(scope="module")
def browser():
    with chromium() as browser:
        yield browser


@pytest.fixture
def open_lesson(browser):
    with running_cab() as (engine, address):

        def open_it(name, width, height):
            page = browser.new_page(viewport={"width": width, "height": height}, has_touch=width < 500)
            page.goto(f"{address}#{name}")
            expect(page.locator("#lessons")).to_have_value(name)
            page.click("#start")
            engine.receive(0, json.dumps({"type": "pace", "factor": 4}))
            return page

        yield open_it
        for context in browser.contexts:
            context.close()


def test_an_entry_is_led_key_by_key_and_enter_sends_it(open_lesson):
    page = open_lesson("prepare-ebicab", 1280, 800)
    told = page.locator("#advice strong")
    page.click("#direction [value=V]")
    expect(told).to_contain_text("Start the function test")
    page.keyboard.press("t", delay=200)
    expect(told).to_have_text("Press “Numbers”.")
    page.click("[data-panel=numbers]")
    expect(told).to_have_text("Type 0 0 0 3 1 2.")
    page.keyboard.type("000312000021")
    expect(told).to_have_text("Press “E”.")
    page.keyboard.press("Enter")
    expect(told).to_have_text("Press “ZDE”.")
    expect(page.locator("[aria-current=step]")).to_contain_text("Enter the train data")


def test_a_phone_gives_the_instruction_once_and_points_to_the_unit(open_lesson):
    page = open_lesson("fault-over-magnet", 390, 750)
    expect(page.locator("#hint")).to_contain_text("“Cut out”: that releases the brake. → Unit")
    expect(page.locator("#advice strong")).to_be_hidden()
    page.tap("#hint")
    page.tap("[data-switch=fault]")
    expect(page.locator("#hint")).to_contain_text("draw forward")


def test_an_injected_fault_is_no_failure_and_a_lessons_own_cannot_be_removed(open_lesson):
    page = open_lesson("fault-over-magnet", 1280, 800)
    page.click("#tabs [value=faults]")
    page.click("[data-case=over-2000-hz] summary")
    expect(page.locator("[data-case=over-2000-hz] .badge")).to_be_visible()
    expect(page.locator("[data-case=over-2000-hz] button")).to_be_hidden()
    page.select_option("#lessons", "brake-pipe")
    page.click("#start")
    page.click("#tabs [value=faults]")
    page.click("[data-case=brake-bypassed] summary")
    page.click("[data-case=brake-bypassed] button")
    expect(page.locator("#advice strong")).to_have_text("Turn the bypass off.")
    page.click("[data-switch=bypass]")
    page.click("#tabs [value=lesson]")
    expect(page.locator("#verdict h3")).to_have_text("Fault dealt with")
