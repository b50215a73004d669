"""The cab on a small phone, in Chromium and Firefox, in German, which has the longer words."""

import json

import pytest

from pzb import units
from pzb.cab.course import library
from pzb.cab.serving import class_server
from pzb.cab.serving.classroom import Classroom
from pzb.language import Language
from support import browsers
from support.cab import running_cab, wait_until

pytestmark = [pytest.mark.browser, pytest.mark.xdist_group("phone")]

# A screen of 360 x 640, less the bars of the system and the browser.
UPRIGHT, SIDEWAYS = (360, 520), (592, 280)
FINGER_PX = 44
LEAST_TARGET_PX = 24  # WCAG 2.2, 2.5.8
LESSON = """
title = "Rollen"
start = { at_m = 0, speed_kmh = 20, sifa = true }
route = { length_m = 9000, signals = [{ name = "A", at_m = 1500 }] }
[[steps]]
hint = "Ein langer Hinweis (Taste W), wie ihn manche Lektion hat: Er füllt auf dem Telefon drei Zeilen bis zum Schluss."
until.expect = "lamp B40 on"
"""
# Whatever lies off the screen, under something else, or is smaller than wanted.
AMISS = """(wanted) => Object.entries(wanted).flatMap(([selector, leastPx]) => {
    const elements = [...document.querySelectorAll(selector)];
    return elements.length === 0 ? [`no ${selector}`] : elements.flatMap((element) => {
        const box = element.getBoundingClientRect();
        const top = document.elementFromPoint(box.x + box.width / 2, box.y + box.height / 2);
        const problems = {
            small: Math.min(box.width, box.height) < leastPx - 0.5,
            outside: box.left < 0 || box.top < 0 || box.right > innerWidth + 0.5 || box.bottom > innerHeight + 0.5,
            covered: !element.contains(top),
            overflowing: element.matches(".lamp") && element.scrollWidth > element.clientWidth + 1,
        };
        return Object.keys(problems).filter((name) => problems[name])
            .map((name) => `${name}: ${selector} ${element.textContent}`);
    });
})"""
FOR_DRIVING = {
    "#windscreen": 80,
    "#speedometer": 110,
    ".lamp": 20,
    ".pzb-key": FINGER_PX,
    ".gate": FINGER_PX,
    ".pedal": 34,
}
FOR_SETTING = {
    ".switches button:not([hidden]), #unit:not(.i60m) button": LEAST_TARGET_PX,
    ".lamp": 20,
    ".pzb-key": FINGER_PX,
}


@pytest.fixture(scope="module", params=[browsers.chromium_phone, browsers.firefox], ids=["chromium", "firefox"])
def phone(request):
    with request.param() as browser:
        yield browser


@pytest.fixture
def cab(phone, tmp_path):
    (tmp_path / "roll.toml").write_text(LESSON.replace("title", f"devices = {json.dumps(units.NAMES)}\ntitle"), "utf-8")
    with running_cab(lessons=tmp_path, language=Language.DE) as (engine, address):
        phone.resize(*UPRIGHT)
        phone.go(address)
        phone.wait_for("#start")
        yield engine


def resize(phone, size):
    phone.resize(*size)
    wait_until(lambda: phone.call("() => [innerWidth, innerHeight]") == list(size))


def turn_to(phone, view):
    phone.tap(f"#views [value={view}]")
    phone.wait_for(f"#cab[data-view={view}]")


def test_all_that_driving_needs_is_on_the_screen_together_for_every_unit(phone, cab):
    for device in reversed(units.NAMES):  # the first is chosen already, so nothing would show when its scene has come
        turn_to(phone, "task")
        phone.tap(f"#units [value={device}]")
        phone.wait_for(f"#units [value={device}][aria-pressed=true]")
        for view, wanted in (("drive", FOR_DRIVING), ("panel", FOR_SETTING)):
            turn_to(phone, view)
            for size in (SIDEWAYS, UPRIGHT):
                resize(phone, size)
                assert phone.call(AMISS, wanted) == [], (device, view, size)
        phone.tap("#cabinet")
        phone.wait_for("[data-switch=breaker]")
        cabinet = {"button.switch:not([hidden]), #cabinet": LEAST_TARGET_PX}
        for size in (SIDEWAYS, UPRIGHT):
            resize(phone, size)
            assert phone.call(AMISS, cabinet) == [], (device, size)
        phone.tap("#cabinet")
        lamps = phone.call("() => [...document.querySelectorAll('.lamp')].map((lamp) => lamp.dataset.lamp)")
        assert sorted(lamps) == sorted([*units.describe(device).lamps, "SIFA"])


def test_a_key_and_a_lever_work_at_once(phone, cab):
    def comes(keys, brake):
        wait_until(lambda: (cab.snapshot.state["unit"]["keys"], cab.snapshot.state["brake"]) == (keys, brake))

    turn_to(phone, "drive")
    key, top, bottom = phone.place("[data-key=WT]"), phone.place("#brake .slot", 0.5), phone.place("#brake .slot", 1)
    phone.finger(0, "down", key)
    comes(["WT"], 0)
    phone.finger(1, "down", top)
    comes(["WT"], 50)
    phone.finger(1, "move", bottom)
    comes(["WT"], 100)
    phone.finger(0, "up", key)
    comes([], 100)
    phone.finger(1, "move", top)
    comes([], 50)
    phone.finger(0, "down", key)
    comes(["WT"], 50)
    phone.finger(1, "up", top)
    phone.finger(1, "down", bottom)
    phone.finger(1, "up", bottom)
    comes(["WT"], 100)
    phone.finger(0, "up", key)
    comes([], 100)
    assert phone.call("() => [scrollY, visualViewport.scale]") == [0, 1]


def test_the_train_waits_while_the_task_covers_the_cab_and_the_verdict_leads_back_to_it(phone, cab):
    phone.tap("#pace [value='0.25']")
    phone.tap("#start")
    phone.wait_for("#hint", "1/1")
    phone.tap("#hint")
    phone.wait_for(".steps", "Hinweis, wie")  # a phone has no key W
    wait_until(lambda: cab.snapshot.state["paused"])
    phone.wait_for("#pause", "Weiter")
    turn_to(phone, "drive")
    wait_until(lambda: not cab.snapshot.state["paused"])
    cab.receive(0, json.dumps({"type": "pace", "factor": 20}))
    phone.wait_for("#hint", "Nicht bestanden")
    phone.wait_for("[data-lamp=SIFA][data-state=on]")
    assert phone.call(AMISS, FOR_DRIVING) == []
    assert phone.serious_findings() == []
    phone.tap("#hint")
    phone.wait_for("#verdict", "Sifa")
    assert phone.call(AMISS, {"#again": 34}) == []


def test_lit_and_dark_lamps_differ_without_colour(phone, cab):
    phone.tap("#units [value=lzb80]")
    phone.wait_for("#units [value=lzb80][aria-pressed=true]")
    lamps = phone.call("""() => [...document.querySelectorAll(".lamp")].map((lamp) => {
        const pen = new OffscreenCanvas(1, 1).getContext("2d");
        const grey = (colour) => {
            pen.fillStyle = colour;
            pen.fillRect(0, 0, 1, 1);
            const [r, g, b] = [...pen.getImageData(0, 0, 1, 1).data].map((value) => (value / 255) ** 2.2);
            return 0.2126 * r + 0.7152 * g + 0.0722 * b + 0.05;
        };
        const ground = (state) => {
            lamp.dataset.state = state;
            return grey(getComputedStyle(lamp).backgroundColor);
        };
        return [lamp.textContent, ground("on") / ground("off")];
    })""")
    assert len(dict(lamps)) == len(lamps) == 16
    assert min(contrast for _, contrast in lamps) > 4.5


def test_axe_finds_nothing_serious_in_any_view(phone, cab):
    for device, view in (("lzb80", "drive"), ("ebicab500", "panel"), ("i60r", "line"), ("i60m", "drive")):
        turn_to(phone, "task")
        phone.tap(f"#units [value={device}]")
        phone.wait_for(f"#units [value={device}][aria-pressed=true]")
        turn_to(phone, view)
        assert phone.serious_findings() == [], (device, view)
    turn_to(phone, "task")
    for tab in phone.call("() => [...document.querySelectorAll('#tabs button')].map((button) => button.value)"):
        phone.tap(f"#tabs [value={tab}]")
        phone.wait_for(f"#tabs [value={tab}][aria-pressed=true]")
        assert phone.serious_findings() == [], tab
    phone.tap("#tabs [value=lesson]")
    phone.tap("#open-course")
    phone.wait_for("#course")
    assert phone.serious_findings() == []


def test_an_exam_keeps_the_dispatchers_words_beside_the_controls(phone, cab):
    cab.receive(0, json.dumps({"type": "load", "lesson": "exam/lzb-7", "mode": "drive"}))
    phone.wait_for("#note")
    phone.wait_for("#views [value=panel][data-wanted]")  # the direction switch is at 0
    resize(phone, SIDEWAYS)
    assert phone.call(AMISS, FOR_DRIVING) == []
    turn_to(phone, "line")
    assert phone.call(AMISS, {"#line": 80, "#speedometer": 110, ".lamp": 20}) == []


def test_a_pupil_joins_a_class_and_drives(phone):
    with class_server.serving(Classroom(library.built_in(), Language.DE), 0, "127.0.0.1") as addresses:
        phone.resize(*UPRIGHT)
        phone.go(addresses.pupils[0])
        phone.wait_for("#name")
        assert phone.serious_findings() == []
        phone.call("() => { document.querySelector('#name').value = 'Jo'; }")
        phone.tap("#join")
        phone.wait_for_page("#start")
        phone.tap("#start")
        phone.wait_for("#cab[data-view=drive]")
        assert phone.call(AMISS, {part: px for part, px in FOR_DRIVING.items() if part != ".pedal"}) == []
