"""The vehicle around the unit, in Chromium: its cabinet, its gauge and its voice."""

import json
import re

import pytest
from playwright.sync_api import expect

from pzb import troubleshooting, units
from support.cab import PATIENCE_S, chromium, running_cab, wait_until

pytestmark = [pytest.mark.browser, pytest.mark.xdist_group("vehicle")]
expect.set_options(timeout=PATIENCE_S * 1000)

# A headless browser has no voices. The second is one that would send the words to a service.
VOICES = """
window.said = [];
window.SpeechSynthesisUtterance = class { constructor(text) { this.text = text; } };
const voices = [["en-GB", true], ["de-AT", false], ["de-DE", true]]
    .map(([lang, localService]) => ({ lang, localService }));
Object.defineProperty(window, "speechSynthesis", { value: {
    getVoices: () => voices,
    cancel() {},
    speak({ text, lang }) {
        said.push(`${lang} ${text}`);
        this.speaking = true;
        setTimeout(() => (this.speaking = false), 200);
    },
} });
"""
# What carries out a line of a remedy, other than a switch. Time and the track need no control.
CONTROLS = {
    "speed": lambda *_: ["#power", "#brake"],
    "press": lambda key, *_: [f"[data-key={key}]"],
    "release": lambda key: [f"[data-key={key}]"],
    "data": lambda *_: ["[data-panel=enter]"],
    "panel": lambda *words: [f"[data-panel='{key}']" for word in words for key in (word if word.isdigit() else [word])],
    **dict.fromkeys(("drive", "wait", "over"), lambda *_: []),
}


@pytest.fixture(scope="module")
def cab():
    errors = []
    with chromium() as browser, running_cab() as (engine, address):
        page = browser.new_page(viewport={"width": 1280, "height": 720})
        page.on("pageerror", lambda error: errors.append(error))
        page.add_init_script(VOICES)
        page.goto(address + "#free-drive")
        expect(page.locator("#lesson h2")).to_have_text("Free drive")
        yield page, engine
    assert errors == []


def begin(cab, device):
    page, engine = cab
    page.evaluate("document.querySelector('#desk').dataset.unit = 'gone'")
    engine.receive(0, json.dumps({"type": "load", "lesson": "free-drive", "device": device, "mode": "drive"}))
    page.wait_for_selector(f"#desk[data-unit={device}]")
    return cab


def turn(cab, name, position):
    page, engine = cab
    control = page.locator(f"#direction [value='{position}']" if name == "direction" else f"[data-switch={name}]")
    assert control.count() == 1, f"the cab has no switch {name}"
    for _ in range(3):
        if (before := engine.snapshot.state["unit"]["switches"][name]) == position:
            return
        if not control.is_visible():
            page.click("#cabinet")
        shown = control.text_content()
        control.click()
        wait_until(lambda before=before: engine.snapshot.state["unit"]["switches"][name] != before)
        if name == "pipe":
            page.wait_for_selector(
                f"[data-switch=pipe]{'[data-turned]' if before == 'full' else ':not([data-turned])'}"
            )
        elif name != "direction":
            expect(control).not_to_have_text(shown)
    raise AssertionError(f"{name} has no position {position}")


@pytest.mark.parametrize("device", units.NAMES)
def test_every_remedy_can_be_carried_out_and_every_switch_that_a_fault_turns_put_back(cab, device):
    page, _ = begin(cab, device)
    stages = (stage for case in troubleshooting.cases(device) for stage in case.stages)
    lines = {tuple(line.split()) for stage in stages for step in stage.steps for line in step.lines}
    lines |= {("switch", *turned) for fault in units.describe(device).faults.values() for turned in fault.switches}
    assert len(lines) > 10
    for verb, *words in sorted(lines):
        if verb == "switch":
            turn(cab, *words)
        else:
            assert [one for one in CONTROLS[verb](*words) if not page.locator(one).is_visible()] == []


def test_the_gauge_the_dimmer_and_the_recorders_lamp(cab):
    page, engine = begin(cab, "i60r")
    gauge = page.locator("[data-switch=pipe] output")
    expect(gauge).to_have_text("5.0 bar")
    turn(cab, "brightness", "dim")
    expect(page.locator("[data-lamp='85']")).to_have_css("filter", re.compile("brightness"))
    expect(page.locator("#recorder output")).to_have_text("lit")
    engine.receive(0, json.dumps({"type": "fault", "case": "recorder-battery", "present": True}))
    expect(page.locator("#recorder output")).to_have_text("blinking")
    begin(cab, "i60r")
    turn(cab, "breaker", "tripped")
    expect(gauge).to_have_text("0.0 bar")
    page.click("#cabinet")
    expect(page.locator("#cabinet[data-turned]")).to_be_visible()


def test_the_older_software_has_no_lamp_g_and_is_for_free_drives_only(cab):
    page, engine = begin(cab, "ebicab500")
    for position, lamps in (("older", 0), ("current", 1)):
        page.click("#cabinet")
        page.click("[data-switch=software]")
        expect(page.locator("[data-switch=software] output")).to_have_text(position)
        expect(page.locator("[data-lamp=G]:visible")).to_have_count(lamps)
        vector = engine.read(lambda session: session.run.vehicle.transcript.text())
        assert ("setting software older" in vector) == (position == "older")
        if position == "older":
            page.select_option("#lessons", "acknowledge")
            expect(page.locator("[data-switch=software]")).to_have_count(0)
            expect(page.locator("[data-lamp=G]")).to_be_visible()
            begin(cab, "ebicab500")


def test_only_the_ebi_cab_speaks_and_only_with_a_german_voice_of_this_computer(cab):
    for device, said in (("i60r", []), ("ebicab500", ["de-DE Zugbeeinflussung"] * 2)):
        page, _ = begin(cab, device)
        page.evaluate("said.length = 0")
        page.keyboard.down("b")
        page.keyboard.down("w")
        page.wait_for_selector("#horn[data-state=on]")
        wait_until(lambda page=page, said=said: page.evaluate("said.slice(0, 2)") == said)
        page.keyboard.up("w")
        page.keyboard.up("b")
