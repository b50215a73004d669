"""`pzb emulate` with its page: a board file's parts on the emulated pins."""

import json
import re
import subprocess
import sys
import urllib.error
import urllib.request
from pathlib import Path
from types import SimpleNamespace

import pytest
from playwright.sync_api import expect

import pzb as package
from pzb import boardfile
from pzb.cab.rehearsal import bench as benches
from pzb.cab.rehearsal.bench import Bench
from pzb.cab.serving import server as pages
from pzb.commands import emulate
from pzb.emulator import image, server, wired
from pzb.emulator.pico import Pico
from pzb.emulator.stream import EmulatorStream
from pzb.image import builder, firmware, micropython, uf2
from pzb.link.connection import Connection
from pzb.link.transports import FramedTransport
from pzb_firmware.link.messages import MODE_MANUAL
from pzb_firmware.rules import inputs, outputs
from support.cab import chromium, running_cab

pytestmark = pytest.mark.emulator
FULL_DESK = str(Path(package.__file__).parent / "bench" / "full-desk.toml")
PATIENCE_MS = 120_000


@pytest.fixture(autouse=True)
def _looks_at_once(monkeypatch):
    monkeypatch.setattr(benches, "_LOOK_S", 0)


def bench_of(pico, stored=None):
    bench = Bench(pico, stored or image.StoredBoard(pico, micropython.locate(None)), "", None, False)
    bench.join(1)
    return bench


def put(bench, name, value):
    bench.receive(1, json.dumps({"type": "set", "name": name, "value": value}))


def run(pico, bench, duration_s):
    for _ in range(round(duration_s / 0.01)):
        bench.attend()
        pico.run(0.01)
    bench.attend()
    return bench.snapshot.state["values"]


def test_every_kind_of_part_works_through_the_firmware():
    pico = Pico(wired.build(boardfile.load(FULL_DESK)))
    bench = bench_of(pico)
    assert image.start(pico, True)
    connection = Connection(FramedTransport(EmulatorStream(pico), "emulator", 1e9))
    desk = connection.desk
    connection.begin(MODE_MANUAL)
    lamps = outputs.LAMP_85 | outputs.LAMP_EL | outputs.LAMP_SIFA
    connection.set_outputs(lamps, horn=1, relays=3, vsoll_kmh=200, vziel_kmh=80, distance_m=1200, speed_kmh=120)
    desk.show(signal={"red"}, spare={"doors"}, pipe_bar=4.2, cylinder_bar=2.5, buzzer=True)
    for name, value in (("direction", 0), ("inputs.bt", 1), ("levers.power", 60), ("levers.brake", 70)):
        put(bench, name, value)
    put(bench, "spare.keys.sand", 1)
    put(bench, "spare.keys.sand", 0)  # a click, in no emulated time
    values = run(pico, bench, 0.4)
    reading = desk.read()

    assert (reading.controls, reading.spare_keys) == (inputs.KEY_BT | inputs.DIRECTION_R, {"sand"})
    assert (reading.power_lever, reading.brake) == pytest.approx((0.6, 2 / 3), abs=0.02)
    kinds = {name: about["kind"] for name, about in bench.snapshot.scene["parts"].items()}
    on = {name for name, kind in kinds.items() if kind in ("lamp", "signal", "sounder", "relay") and values[name]}
    assert on - {"lamps.recorder"} == {
        *("lamps.85", "lamps.el", "lamps.sifa", "signal.red", "spare.lamps.doors"),
        *("horn.pin", "sifa_buzzer.pin", "brake.relay"),
    }
    assert (values["signal.red"], values["digits.vziel"], values["digits.distance"]) == ("#ff0000", "080", "1200")
    needles = [values[f"{name}.pin"] for name in ("speedometer", "vsoll", "brake_pipe", "brake_cylinder")]
    assert needles == pytest.approx([120, 200, 4.2, 2.5], rel=0.01)

    put(bench, "levers.power.broken", 1)
    bench.leave(1)
    run(pico, bench, 0.2)
    assert (desk.read().broken, desk.read().controls) == (True, inputs.DIRECTION_R)


@pytest.mark.parametrize("name", boardfile.builtin())
def test_every_boards_controls_can_be_worked(name):
    pico = Pico(b"")
    bench = bench_of(pico, SimpleNamespace(read=lambda: boardfile.load(name)))
    ends = {name: about["most"] for name, about in bench.snapshot.scene["parts"].items() if "least" in about}
    for control, most in ends.items():
        put(bench, control, most)
        for wrong in (most + 1, "1", None, 0.5):
            with pytest.raises(ValueError, match="no such position"):
                put(bench, control, wrong)
    bench.attend()
    assert ends and ends.items() <= json.loads(json.dumps(bench.snapshot.state))["values"].items()


def test_the_page_follows_the_board_file_that_is_flashed(monkeypatch):
    monkeypatch.setattr(benches, "_REREAD_S", 1e-9)
    pico = Pico(uf2.read(micropython.locate(None)))
    bench = bench_of(pico)
    assert bench.snapshot.scene["parts"] == {}
    for board, has_levers in (("pico", False), ("pico-cab", True)):
        flash = wired.build(boardfile.load(board))
        pico.chip.flash[: len(flash)] = flash
        bench.attend()
        assert ("inputs.wt" in (parts := bench.snapshot.scene["parts"]), "levers.power" in parts) == (True, has_levers)


@pytest.fixture
def asleep(tmp_path, monkeypatch):
    """The arguments for an image whose main.py only sleeps, and which is not served."""
    monkeypatch.setattr(server, "serve", lambda *arguments: None)
    files = firmware.files_for(boardfile.load("pico")) | {firmware.MAIN: b"import time\ntime.sleep(99)"}
    (tmp_path / "pzb.uf2").write_bytes(builder.build_uf2(micropython.load(None), files))
    return "emulate", "--tcp", "0", "--micropython", tmp_path / "pzb.uf2"


def test_firmware_that_does_not_answer_has_not_started_and_only_a_terminal_gets_a_browser(pzb, asleep, monkeypatch):
    opened = []
    monkeypatch.setattr(pages, "open_page", opened.append)
    out = pzb(*asleep).out
    assert ("It has started" in out, "does not answer" in out, opened) == (False, True, [])
    monkeypatch.setattr(image, "start", lambda *arguments: True)
    monkeypatch.setattr(emulate, "_at_terminal", lambda: True)
    pzb(*asleep, "--no-browser")
    assert [re.search(r"http\S+", pzb(*asleep).out)[0]] == opened


def test_it_runs_without_the_extra_cab(asleep):
    program = (
        "import sys; sys.modules['aiohttp'] = None; from pzb.emulator import image, server; "
        "server.serve = image.start = lambda *_: True; from pzb.cli import main; main()"
    )
    done = subprocess.run([sys.executable, "-c", program, *asleep], capture_output=True, text=True)
    assert (done.returncode, done.stdout.splitlines()[1:], done.stderr) == (0, ["It has started."], "")


@pytest.mark.browser
def test_the_pages_lever_drives_the_cabs_train(pzb, tmp_path):
    pzb("build", "--board", "pico-cab", "--out", tmp_path)
    command = [sys.executable, "-m", "pzb", "emulate", "--tcp", "0", "--micropython", tmp_path / "pzb.uf2"]
    with subprocess.Popen(command, stdout=subprocess.PIPE, text=True) as process:
        try:
            url, started, address = (process.stdout.readline() for _ in range(3))
            url, address = re.search(r"socket://[\d.]+:\d+", url)[0], address.split()[-1]
            assert started == "It has started.\n"
            with pytest.raises(urllib.error.HTTPError, match="403"):
                foreign = urllib.request.Request(f"{address}link", headers={"Origin": "http://localhost:1"})
                urllib.request.build_opener(urllib.request.ProxyHandler({})).open(foreign)
            with running_cab(url), chromium() as browser:
                page = browser.new_page(locale="de-DE")
                page.goto(address)
                lamp = page.locator('[data-name="signal.distant_yellow"] .light')
                expect(lamp).to_have_attribute("aria-label", "Vorsignallampe, gelb: ein", timeout=PATIENCE_MS)
                page.get_by_role("button", name="V", exact=True).click()
                page.get_by_role("slider", name="Fahrschalter").fill("100")
                speed = page.locator('[data-name="speedometer.pin"] output')
                expect(speed).not_to_have_text("0 km/h", timeout=PATIENCE_MS)
        finally:
            process.kill()
