"""Built images on the official MicroPython, seen only through their pins."""

import pytest

from pzb import boardfile
from pzb.emulator.pico import Pico
from pzb.emulator.wired import WiredPico, build
from pzb.image import uf2
from support.tools import OLDEST_IMAGE

pytestmark = pytest.mark.emulator


def frequency_hz(pico, edges):
    edges.clear()
    pico.run(0.02)
    rises = [time_s for time_s, high in edges if high]
    return round((len(rises) - 1) / (rises[-1] - rises[0])) if rises else 0


def test_from_analog_input_to_brake_relay_with_no_host(pzb, tmp_path):
    assert pzb("build", "--board", "pico", "--device", "i60r", "--out", tmp_path).status == 0
    pico = WiredPico("pico", bytes(uf2.read(tmp_path / "pzb.uf2")), usb=False)
    pico.boot()
    assert [pico.is_high(pin) for pin in range(10, 18)] == [False, False, True, False, False, False, False, True]

    pico.wheel.set_speed(30)
    pico.magnets.influence(1000, 0.048)
    pico.run(0.06)
    assert not pico.is_high(15)
    pico.set_contact(4, True)
    pico.run(0.08)
    assert pico.is_high(16)
    pico.set_contact(4, False)
    pico.run(0.08)
    assert (pico.is_high(15), pico.is_high(16)) == (True, False)

    pico.magnets.influence(500, 0.048)
    pico.run(0.06)
    assert (pico.is_high(14), pico.is_high(15)) == (True, False)

    start_s = pico.magnets.influence(2000, 0.008)
    pico.run(0.03)
    assert [high for _, high in pico.relay_edges] == [True, False]  # and so no pulse during boot
    assert pico.relay_edges[1][0] > start_s


def test_the_resonant_board_on_the_oldest_micropython_with_a_passive_horn(pzb, tmp_path):
    path = tmp_path / "board.toml"
    path.write_text(boardfile.locate("pico-resonant").read_text().replace("[horn]", "[horn]\ntone_hz = 700"))
    assert pzb("build", "--board", path, "--micropython", OLDEST_IMAGE, "--out", tmp_path).status == 0
    pico = WiredPico(str(path), bytes(uf2.read(tmp_path / "pzb.uf2")))
    pico.boot()
    assert [frequency_hz(pico, pico.watch(pin)) for pin in (18, 20, 22, 16)] == [500, 1000, 2000, 0]
    pico.magnets.influence(2000, 0.008)
    pico.run(0.03)
    assert pico.braking
    assert frequency_hz(pico, pico.edges[16]) == 700
    assert pico.connect().status().cause == "magnet-2000"


def test_the_layout_board_takes_contacts_and_scales_its_wheel():
    pico = WiredPico(boardfile.load("pico-layout").with_device("i60m"))
    pico.boot()

    def keep_pio_running():
        """With no ADC to wake it, the emulator would step the PIO only once for each sleep of the core."""
        pico.after(50e-6, keep_pio_running)

    keep_pio_running()
    pico.wheel.set_speed(60)
    pico.run(0.3)
    assert pico.pulse_m == pytest.approx(0.011 * 3.14159 / 4 * 87, rel=1e-4)
    pico.set_contact(18, True)
    pico.run(0.01)
    assert pico.braking
    status = pico.connect().status()
    assert (status.cause, status.speed_kmh) == ("speed-500", pytest.approx(60, abs=0.5))


class Tm1638:
    """The chip's serial interface: bits are taken on the rising clock edge, and given on the falling one."""

    def __init__(self, pico, strobe=20, clock=21, data=22):
        self.memory = bytearray(16)
        self.key_bytes = bytes(4)
        self._pico, self._strobe, self._clock, self._data = pico, strobe, clock, data
        self._bits = []
        pico.chip.gpio[strobe].add_listener(self._on_strobe)
        pico.chip.gpio[clock].add_listener(self._on_clock)

    def _byte(self, index):
        return sum(bit << place for place, bit in enumerate(self._bits[8 * index : 8 * index + 8]))

    def _on_strobe(self, *_):
        if len(self._bits) == 16 and self._byte(0) >> 4 == 0xC:
            self.memory[self._byte(0) & 15] = self._byte(1)
        self._bits = []

    def _on_clock(self, *_):
        pin = self._pico.chip.gpio[self._data]
        if self._pico.is_high(self._clock):
            self._bits.append(not pin.output_enable or pin.output_value)
        elif len(self._bits) >= 8 and self._byte(0) == 0x42:
            pin.set_input_value(bool(int.from_bytes(self.key_bytes, "little") >> len(self._bits) - 8 & 1))

    def tap(self, key_bytes):
        for self.key_bytes in (key_bytes, bytes(4)):
            self._pico.run(0.14)


def test_the_desk_board_with_its_switches_and_data_entry_unit():
    pico = WiredPico("pico-desk")
    module = Tm1638(pico)
    pico.boot()
    module.tap(b"\x01\0\0\0")  # S1: select
    module.tap(b"\x10\0\0\0")  # S5: plus
    pico.run(0.24)
    assert module.memory[::2] == bytes([0, 0] + [0x86] * 6)  # the display test: "1." six times
    module.tap(b"\0\0\0\x10")  # S8: PT
    assert pico.connect().status().cause == "function-test"
    pico.set_input("direction_0", True)
    pico.run(0.1)
    assert (pico.braking, any(pico.lit(lamp) for lamp in ("55", "70", "85", "s"))) == (False, False)


def test_the_track_board_sends_the_tones_of_its_aspect():
    pico = Pico(build(boardfile.load("pico-track")))
    coils = [pico.watch(pin) for pin in (18, 20, 22)]
    assert pico.run_until(lambda: len(coils[0]) > 4, 2)
    pico.run_until(lambda: pico.chip.core.waiting, 1)
    for proceed, slow, tones in ((0, 0, [500, 1000, 2000]), (1, 0, [0, 0, 0]), (0, 1, [0, 1000, 0])):
        pico.set_contact(4, proceed)
        pico.set_contact(5, slow)
        pico.run(0.1)
        assert [frequency_hz(pico, edges) for edges in coils] == tones
