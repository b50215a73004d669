"""Desks on the official MicroPython, seen at their pins, on their bus and on their pixels' wire."""

import pytest

from pzb import boardfile
from pzb.bench import FULL_DESK, scripts
from pzb.emulator.wired import WiredPico, build
from pzb.link.connection import Setup
from pzb_firmware.link import messages as m
from pzb_firmware.rules import inputs

pytestmark = pytest.mark.emulator

FREE_PIN, SERVO, SIFA_LAMP, BUZZER = 18, 6, 5, 16


def pulse_s(pico, pin, within_s):
    edges = pico.watch(pin)
    edges.clear()
    pico.run(within_s)
    rise = next(index for index, (_time_s, high) in enumerate(edges) if high)
    return edges[rise + 1][0] - edges[rise][0]


def test_every_kind_of_part_from_the_start_to_a_crash():
    """All in one, since the start takes most of the time."""
    board = boardfile.load(str(FULL_DESK))
    main = scripts.sabotaged(scripts.CRASH).replace(f"Pin({scripts.MARK_PIN},", f"Pin({FREE_PIN},")
    pico = WiredPico(board, build(board, main))
    parts = pico.parts
    levels = []
    pico.chip.gpio[SIFA_LAMP].add_listener(lambda *_: levels.append(pico.driven(SIFA_LAMP)))  # it is inverted
    parts.expanders["expanders.small"].take(b"\x00")  # as a reset of the Pico may leave it
    pico.set_input("direction_v", True)
    pico.boot()
    pico.run(0.1)
    assert levels[-1] and False not in levels and pico.driven(BUZZER)
    assert parts.on == {"lamps.85", "lamps.b"}

    connection = pico.connect()
    desk = connection.desk
    parts.set_lever("power", 0.5)
    parts.set_lever("brake", 1 / 3)
    for name in ("inputs.bt", "spare.keys.sand", "spare.keys.whistle"):
        parts.set_input(name, True)
    desk.show(signal={"red", "distant_green"}, spare={"doors", "sand"}, cylinder_bar=5)
    pico.run(0.2)
    reading = desk.read()
    assert (reading.power, reading.brake) == pytest.approx((0.5, 0.333), abs=0.003)
    assert (reading.controls, reading.spare_keys) == (inputs.KEY_BT, {"sand", "whistle"})
    assert parts.on >= {"signal.red", "signal.distant_green", "spare.lamps.doors", "spare.lamps.sand"}
    assert parts.pixels[:3] == [bytes(3), bytes((0, 63, 0)), bytes(3)]
    assert pulse_s(pico, SERVO, 0.045) == pytest.approx(1500e-6, abs=5e-6)

    pico.magnets.influence(1000, 0.01)  # which shares the ADC with the lever
    pico.run(0.03)
    assert "awaiting-wt" in connection.status().flags
    parts.expanders["expanders.keys"].connected = False
    assert pico.run_until(lambda: pico.braking, 0.15)
    pico.run(0.1)
    reading = desk.read()
    assert (reading.controls & inputs.KEYS, reading.power, reading.brake) == (0, 0, 1)
    assert "horn.pin" in parts.on

    pico.set_contact(FREE_PIN, True)
    assert pico.run_until(lambda: parts.on == {"lamps.1000"}, 1.5)
    assert pico.driven(BUZZER) and pico.connect().identity.reason == "exception"


def test_pico_cab_is_driven_from_its_levers_through_a_forced_brake():
    pico = WiredPico("pico-cab")
    pico.set_input("direction_v", True)
    pico.boot()
    pico.run(0.1)
    assert (pico.braking, pico.parts.on) == (True, {"lamps.1000"})
    connection = pico.connect()
    connection.begin(m.MODE_DESK, Setup())
    pico.run(0.06)
    pico.parts.set_lever("power", 1)
    pico.run(0.04)
    reading = connection.desk.show(signal={"green"})
    connection.run(20, 0, 0)
    pico.run(0.06)
    assert (reading.power, reading.direction, pico.braking) == (1, "V", False)
    assert "signal.green" in pico.parts.on
    connection.run(20, 0, 0, influences=inputs.MAGNET_2000)
    pico.run(0.06)
    assert (connection.desk.read().power, pico.braking) == (0, True)
    pico.set_analog(28, 4095)
    pico.run(0.08)
    assert connection.desk.read().broken
