"""The LZB 80's display and the Sifa in Chromium, and each row of the fault table with the page's controls alone."""

import json

import pytest
from playwright.sync_api import expect

from pzb import troubleshooting
from support.cab import PATIENCE_S, chromium, running_cab, wait_until

pytestmark = [pytest.mark.browser, pytest.mark.xdist_group("mfa")]
expect.set_options(timeout=PATIENCE_S * 1000)

# A guided train that stands, with a stop 5 m before signal A.
LESSON = """
title = "{name}"
devices = ["{device}"]
start = {{ at_m = 0, sifa = {sifa} }}
[route]
length_m = 9000
signals = [{{ name = "A", at_m = {signal_m} }}]
lzb = [{{ at_m = 0, length_m = 9000, speed_kmh = 160 }}]
"""
LESSONS = {"far": ("lzb80", 6005, "false"), "near": ("lzb80", 1005, "false"), "sifa": ("i60m", 6005, "true")}


class Cab:
    def __init__(self, page, engine):
        self.page, self.engine = page, engine

    @property
    def state(self):
        return self.engine.snapshot.state

    def begin(self, title):
        scene = self.engine.snapshot.scene
        self.page.evaluate("document.querySelector('#desk').dataset.old = ''")
        name = next(lesson["name"] for lesson in scene["lessons"] if lesson["title"]["en"] == title)
        self.engine.receive(0, json.dumps({"type": "load", "lesson": name, "mode": "drive"}))
        self.page.wait_for_selector("#desk:not([data-old])")

    def click(self, selector):
        self.page.locator(selector).click(force=True)

    def shows(self, **lamps):
        for name, state in lamps.items():
            expect(self.page.locator(f'[data-lamp="{name.strip("_")}"]')).to_have_attribute("data-state", state)

    def reads(self, selector, label):
        expect(self.page.locator(selector)).to_have_attribute("aria-label", label)

    def inject(self, case):
        self.click("#tabs [value=faults]")
        self.click(f"[data-case={case}] summary")
        self.page.click(f"[data-case={case}] button")
        expect(self.page.locator(f"[data-case={case}] .badge")).to_be_visible()

    def reach(self, selector):
        """The desk's switches and the cabinet's share a place, and an earlier test may have left either there."""
        if not self.page.locator(selector).is_visible():
            self.click("#cabinet")
        self.click(selector)

    def turn(self, switch, to):
        self.reach(f"[data-switch={switch}]")
        expect(self.page.locator(f"[data-switch={switch}] output")).to_have_text(to)

    def let_pass(self, seconds):
        until_s = self.state["time_s"] + seconds
        self.engine.receive(0, json.dumps({"type": "pace", "factor": 20}))
        wait_until(lambda: self.state["time_s"] >= until_s)
        self.engine.receive(0, json.dumps({"type": "pace", "factor": 1}))

    def power_up_after_10_s(self):
        self.let_pass(10.5)
        self.turn("main", "on")

    def horn_with_wt(self):
        self.page.keyboard.down("w")
        self.let_pass(0.3)
        horn = self.state["unit"]["horn"]
        wait_until(lambda: self.page.get_attribute("#horn", "data-state") == horn)
        self.page.keyboard.up("w")
        return horn


@pytest.fixture(scope="module")
def open_cab(tmp_path_factory):
    folder = tmp_path_factory.mktemp("lessons")
    for name, (device, signal_m, sifa) in LESSONS.items():
        (folder / f"{name}.toml").write_text(LESSON.format(name=name, device=device, signal_m=signal_m, sifa=sifa))
    errors = []
    with chromium() as browser, running_cab(lessons=folder) as (engine, address):
        page = browser.new_page(viewport={"width": 1280, "height": 800})
        page.set_default_timeout(PATIENCE_S * 1000)
        page.on("pageerror", lambda error: errors.append(error.stack))
        page.goto(address)
        page.wait_for_selector("#desk")
        yield Cab(page, engine)
    assert not errors


@pytest.fixture
def cab(open_cab):
    open_cab.begin("far")
    open_cab.shows(B="on", UE="on")
    return open_cab


def test_the_mfa_shows_a_far_target_in_digits_and_a_near_one_on_the_bar(cab):
    cab.reads("#vsoll", "Vsoll: 160 km/h")
    cab.reads("#vziel", "Vziel: 0 km/h")
    assert cab.page.locator("#vziel path[data-lit]").count() == 3 * 6  # 000
    cab.reads("#far", "6000")
    expect(cab.page.locator("#speedometer .limit-value")).to_be_empty()
    cab.begin("near")
    cab.reads("#distance", "Distance to the target: 1000 m")
    cab.reads("#far", "dark")
    bar, mark = (cab.page.locator(f"#distance {part}").bounding_box() for part in (".bar", "text:text-is('1000')"))
    assert mark["y"] < bar["y"] < mark["y"] + mark["height"]
    cab.reads("#vsoll", "Vsoll: 115 km/h")  # sqrt(2 x 0.51 m/s² x 1000 m)


def test_length_and_top_speed_are_entered_under_the_seventh_item(cab):
    for key in ("select", *["plus"] * 9, "select", "left"):
        cab.click(f"[data-panel={key}]")
    expect(cab.page.locator(".items [data-lit]")).to_have_text(["ZL VMZ"])  # a list, as the display test lights six
    cab.reads("#display", "200200")
    for key in ("select", "left", "left", "minus", "enter"):
        cab.click(f"[data-panel={key}]")
    cab.reads("#vsoll", "Vsoll: 100 km/h")


def test_a_tap_leaves_the_pedal_down_and_a_long_press_does_not(cab):
    cab.begin("sifa")
    pedal, keyboard = cab.page.locator(".pedal"), cab.page.keyboard

    def press_for(milliseconds):
        """With times of its own, because a busy computer draws out any real tap."""
        devtools = cab.page.context.new_cdp_session(cab.page)
        for kind, at_s in (("keyDown", 0), ("keyUp", milliseconds / 1000)):
            devtools.send("Input.dispatchKeyEvent", {"type": kind, "key": "s", "code": "KeyS", "timestamp": now + at_s})

    now = cab.page.evaluate("Date.now() / 1000")
    press_for(100)
    expect(pedal).to_contain_text("down")
    for _ in range(2):
        keyboard.press("ArrowUp")
    cab.let_pass(45)
    cab.shows(SIFA="on")
    assert cab.state["unit"]["cause"] == "sifa"
    press_for(100)
    cab.shows(SIFA="off")
    expect(pedal).to_contain_text("down")
    press_for(900)
    expect(pedal).to_contain_text("up")
    cab.click("[data-key=WT]")  # takes the focus, and must not take the space bar
    keyboard.down("Space")
    wait_until(lambda: cab.state["unit"]["keys"] == ["SIFA"])
    keyboard.up("Space")


def brake_all_dark(cab):
    cab.shows(B="off", UE="off", S="off")
    cab.reads("#vsoll", "Vsoll: dark")
    assert cab.state["unit"]["brake"]
    cab.reach("#direction [value='0']")
    cab.turn("main", "off")
    cab.power_up_after_10_s()
    cab.reach("#direction [value=V]")
    cab.shows(B="on", S="off")
    assert not cab.state["unit"]["brake"]


def only_ue_lit(cab):
    cab.shows(B="off", UE="on")
    cab.reads("#distance", "Distance to the target: dark")
    cab.turn("display", "on")
    cab.shows(B="on")
    cab.reads("#vsoll", "Vsoll: 160 km/h")
    expect(cab.page.locator("#fallback")).to_be_visible()


def ue_dark(cab):
    cab.shows(UE="off")
    cab.reads("#vsoll", "Vsoll: 160 km/h")
    cab.turn("lzb-fault", "Cut out")
    cab.reads("#vsoll", "Vsoll: dark")
    cab.shows(_55="blink")  # the substitute data


def main_switch_trips(cab):
    cab.shows(B="off", UE="off")
    expect(cab.page.locator("[data-switch=main] output")).to_have_text("off")
    cab.power_up_after_10_s()
    cab.shows(B="on", B40="blink")


def befehl_40_blinks(cab):
    cab.shows(B40="blink")
    cab.page.keyboard.down("b")
    cab.shows(B40="on")
    cab.page.keyboard.up("b")


def keys_dead(cab):
    assert cab.horn_with_wt() == "off"
    cab.turn("keys", "on")
    assert cab.horn_with_wt() == "on"


def horn_silent(cab):
    """The table has no cure: the driver goes on, by the lamps."""
    assert cab.horn_with_wt() == "off"
    cab.shows(B="on", UE="on")
    cab.click("[data-case=horn-silent] button")
    assert cab.horn_with_wt() == "on"


def b_dark(cab):
    cab.shows(B="off", UE="on")
    cab.turn("display", "on")
    cab.shows(B="on")


def other_lamp_failed(cab):
    cab.inject("befehl-40-blinks")
    cab.let_pass(0.3)
    cab.shows(B40="off")
    cab.turn("display", "on")
    cab.shows(B40="blink")


def fault_switch_dead(cab):
    cab.turn("lzb-fault", "Cut out")
    cab.shows(B="on", UE="on")
    cab.turn("main", "off")
    cab.shows(B="off", UE="off")
    cab.turn("bypass", "on")
    cab.page.keyboard.press("ArrowUp")
    expect(cab.page.locator("#speed")).not_to_have_text("0")


@pytest.mark.parametrize("case", [case.id for case in troubleshooting.cases("lzb80")])
def test_a_row_of_the_fault_table_shows_its_symptom_and_yields_to_its_remedy(cab, case):
    cab.inject(case)
    globals()[case.replace("-", "_")](cab)


def test_a_stubborn_fault_yields_only_to_the_last_remedy(cab):
    cab.click("#tabs [value=faults]")
    cab.page.click("#lasting")
    cab.inject("only-ue-lit")
    cab.turn("display", "on")
    cab.shows(B="off", _85="off")
    cab.turn("lzb-fault", "Cut out")
    cab.shows(_55="blink")
