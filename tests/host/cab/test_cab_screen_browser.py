"""The full-screen view, with a simulated desk."""

import pytest
from playwright.sync_api import expect

from support.cab import PATIENCE_S, chromium, running_cab
from support.desk import SimulatedBoard, serving

pytestmark = pytest.mark.browser
expect.set_options(timeout=PATIENCE_S * 1000)


def test_the_screen_follows_the_desk_and_starts_over_when_left_alone():
    board = SimulatedBoard("pico-cab")
    board.parts.set_input("inputs.direction_v", True)
    with serving(board) as url, running_cab(url) as (engine, address), chromium() as browser:
        page = browser.new_page()
        page.add_init_script("const now = performance.now.bind(performance); performance.now = () => now() + skipped")
        page.add_init_script("window.skipped = 0")
        page.goto(f"{address}?screen")
        expect(page.locator("#screen-speed")).to_be_visible()
        expect(page.locator("#desk")).to_be_hidden()
        first = engine.run
        page.evaluate("skipped += 100_000")
        board.parts.set_lever("power", 1)
        expect(page.locator("#screen-speed b")).not_to_have_text("0")
        expect(page.locator("#power output")).to_have_text("100 %")
        board.parts.set_lever("brake", 1)
        expect(page.locator("#note")).to_contain_text("brake released")
        assert engine.run is first
        page.evaluate("skipped += 51_000")
        expect(page.locator("#countdown")).to_contain_text("Starting over in")
        page.evaluate("skipped += 9_000")
        expect(page.locator("#note")).to_contain_text("back to zero")
        assert (engine.run is not first, engine.run.train.position_m) == (True, 100)
        page.click("#leave-screen")
        expect(page.locator("#desk")).to_be_visible()
        page.click("#full-screen")
        page.wait_for_function("() => document.fullscreenElement")
        page.evaluate("document.exitFullscreen()")
        expect(page.locator("#desk")).to_be_visible()
