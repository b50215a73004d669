"""The board pico-lzb on the official MicroPython, seen at its needles' pins and by the parts on its bus."""

import pytest

from pzb import boardfile
from pzb.bench import scripts
from pzb.emulator.wired import WiredPico, build
from pzb.link import about
from pzb.link.connection import Setup
from pzb_firmware.link import messages as m

pytestmark = pytest.mark.emulator

SPEEDOMETER, VSOLL, PEDAL, FREE_PIN = 13, 14, 15, 27


class Desk(WiredPico):
    def __init__(self):
        board = boardfile.load("pico-lzb")
        main = scripts.sabotaged(scripts.CRASH).replace(f"Pin({scripts.MARK_PIN},", f"Pin({FREE_PIN},")
        super().__init__(board, build(board, main))
        self.set_contact(PEDAL, True)

    def guide(self):
        """At 90 km/h, with 200 allowed and 100 in 6 km."""
        self.connection.begin(m.MODE_LIVE, Setup(self.connection.identity.settings, speed_kmh=90))
        self.connection.tell("enter", 200)
        self.connection.tell("target", 100, 6000)
        self.connection.run(20, 0, 90, controls=1 << 14)
        self.await_shown({"b", "ue"}, ("100", "6000"))

    def await_shown(self, lamps, numbers=("", ""), within_s=0.12):
        self.run_until(lambda: (self.parts.lit, self.parts.numbers) == (lamps, numbers), within_s)
        assert (self.parts.lit, self.parts.numbers) == (lamps, numbers)

    def wave(self, pin):
        """Hz and percent; a pin at rest is low."""
        edges = []
        stop = self.chip.gpio[pin].add_listener(lambda *_: edges.append((self.time_s, self.is_high(pin))))
        self.run(0.001)
        stop()
        rises = [index for index, (_time_s, high) in enumerate(edges) if high]
        if not rises:
            return 0, 100 * self.is_high(pin)
        start_s, fall_s, end_s = (time_s for time_s, _high in edges[rises[0] : rises[0] + 3])
        return pytest.approx(1 / (end_s - start_s), rel=0.01), pytest.approx(
            100 * (fall_s - start_s) / (end_s - start_s), abs=0.3
        )

    def needles(self):
        return self.wave(SPEEDOMETER), self.wave(VSOLL)


def test_start_guidance_loose_wires_a_crash_and_a_reset():
    """All in one, since the start takes most of the time."""
    desk = Desk()
    parts = desk.parts
    for module in (parts.vziel, parts.distance):  # as a reset of the Pico leaves them
        module.oscillates = module.on = True
    assert desk.run_until(lambda: parts.numbers == ("", ""), 1) and desk.braking
    desk.boot()
    desk.connection = desk.connect()
    desk.await_shown({"85", "b"})
    assert desk.needles() == ((0, 0), (0, 0))

    desk.connection.begin(m.MODE_MANUAL)
    desk.connection.set_duties(vsoll_percent=10)
    desk.run(0.04)
    desk.connection.generate(tone_hz=4000)  # the loopback test borrows the needle's pin
    assert desk.wave(VSOLL) == (4000, 50)
    desk.connection.end()
    desk.guide()
    desk.run(0.04)
    assert desk.needles() == ((20_000, 86 * 90 / 300), (20_000, 86 * 200 / 300))
    assert not desk.is_high(16)  # the horn

    parts.expanders["expander"].connected = False
    desk.await_shown(set(), ("100", "6000"))
    desk.run(0.04)
    assert about.ask(desk.connection).silent_parts & 0b1110 == 2
    parts.expanders["expander"].connected = True
    desk.await_shown({"b", "ue"}, ("100", "6000"))

    desk.bus.clock_shorted = True
    desk.await_shown(set(), ("100", "6000"), 0.16)
    desk.bus.clock_shorted, desk.bus.data_held = False, True
    desk.await_shown({"b", "ue"}, ("100", "6000"), 0.3)
    assert not (desk.bus.data_held or desk.braking)

    desk.connection.end()
    desk.set_contact(FREE_PIN, True)
    assert desk.run_until(lambda: desk.braking and parts.lit == {"1000"}, 1.5)
    assert (parts.numbers, desk.needles()) == (("", ""), ((0, 0), (0, 0)))
    desk.await_shown(set(), within_s=0.8)
    desk.await_shown({"1000"}, within_s=0.8)
    assert desk.connect().identity.reason == "exception"

    assert parts.lit == {"1000"}
    desk.chip.watchdog.on_watchdog_trigger()
    assert parts.lit == set()
