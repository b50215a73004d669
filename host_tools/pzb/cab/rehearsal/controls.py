"""What a hand can work: each control takes whole numbers, and passes them on to the pins."""

import math
from collections import deque
from collections.abc import Callable, Iterator
from functools import partial

from pzb.boardfile import Board
from pzb.boardfile.keys import use_of
from pzb.boardfile.levers import CombinedLever
from pzb.boardfile.pins import Role, Wire
from pzb.boardfile.pipe_sensor import PipeSensor
from pzb.cab.simulation.view import Json, both
from pzb.emulator.pico import Pico
from pzb.emulator.wiring import Wiring
from pzb.language import Message, Text
from pzb_firmware.rules.inputs import MAGNET_HZ

_HOLD_S = 0.1  # emulated: a click would be over before the slow Pico has debounced it
_MOST_WAITING = 8
_FULL_SCALE = 4095
_KEYS = ("inputs.wt", "inputs.ft", "inputs.bt", "inputs.pt", "spare.keys.", "magnets.")
_DIRECTION = Message("Direction switch")
_BREAK = Message("{lever}: wire broken")
_MAGNET = Message("Magnet {hz} Hz")
_SPEED = Message("Speed of the wheel")


class Control:
    def __init__(self, kind: str, label: Text, pins: str, act: Callable[[int], object], **about: object) -> None:
        self.about: Json = {"kind": kind, "label": both(label), "pins": pins, "least": 0, "most": 1, **about}
        self.value: int = self.about.get("first", 0)
        self._act = act
        self._is_contact = kind != "lever"
        self._waiting = deque([self.value], _MOST_WAITING if self._is_contact else 1)
        self._free_s = 0.0

    def set(self, value: object) -> None:
        """From any thread. Raises ValueError."""
        if type(value) is not int or not self.about["least"] <= value <= self.about["most"]:
            raise ValueError("no such position")
        self.value = value
        self._waiting.append(value)

    def follow(self, time_s: float) -> None:
        """In the emulator's thread."""
        if self._waiting and time_s >= self._free_s:
            self._act(self._waiting.popleft())
            self._free_s = time_s + _HOLD_S * self._is_contact


def pins_of(*wires: Wire) -> str:
    return ", ".join(f"GP{wire.pin}" if isinstance(wire.pin, int) else wire.pin for wire in wires)


def controls_of(board: Board, pico: Pico, wiring: Wiring) -> dict[str, Control]:
    wires = {wire.name: wire for wire in board.wires()}
    return dict([*_contacts(wires, wiring), *_levers(board, wires, pico, wiring), *_train(board, wires, pico, wiring)])


def _contacts(wires: dict[str, Wire], wiring: Wiring) -> Iterator[tuple[str, Control]]:
    def close(name: str, value: int) -> None:
        wiring.parts.set_input(name, bool(value))

    def turn(index: int) -> None:
        for position, wire in reverser.items():
            close(wire.name, position == positions[index])

    reverser = {at: wires[name] for at in "R0MV" if (name := f"inputs.direction_{at.lower()}") in wires}
    all_open = "0" if "V" in reverser else "V"
    positions = [at for at in "R0MV" if at in reverser or at == all_open]
    if reverser:
        about = {"positions": positions, "most": len(positions) - 1, "first": positions.index(all_open)}
        yield "direction", Control("choice", _DIRECTION, pins_of(*reverser.values()), turn, **about)
    for name, wire in wires.items():
        if wire.role is Role.INPUT and not name.startswith(("levers.", "inputs.direction_")):
            kind = "key" if name.startswith(_KEYS) else "switch"
            yield name, Control(kind, use_of(name), pins_of(wire), partial(close, name))


def _levers(board: Board, wires: dict[str, Wire], pico: Pico, wiring: Wiring) -> Iterator[tuple[str, Control]]:
    """A potentiometer's wire breaks where it would do most harm: at ground, so that the wiper rises to 3.3 V."""
    percents: dict[str, int] = {}
    breaks: dict[str, int] = {}

    def change(values: dict[str, int], name: str, pin: int | None, value: int) -> None:
        values[name] = value
        if pin and breaks.get(name):
            pico.set_analog(pin, _FULL_SCALE)
        else:
            wiring.parts.set_lever(name, percents.get(name, 0) / 100)

    for name, lever in board.levers.fitted() if board.levers else ():
        key, least = f"levers.{name}", -100 if isinstance(lever, CombinedLever) else 0
        pins = pins_of(*(wire for other, wire in wires.items() if other.startswith(key)))
        move = partial(change, percents, name, lever.pin)
        yield key, Control("lever", use_of(key), pins, move, least=least, most=100, unit="%")
        if lever.pin:
            label = _BREAK.filled(lever=use_of(key))
            yield f"{key}.broken", Control("switch", label, pins, partial(change, breaks, name, lever.pin))


def _train(board: Board, wires: dict[str, Wire], pico: Pico, wiring: Wiring) -> Iterator[tuple[str, Control]]:
    """What a vehicle would sense."""

    def lay(hz: int, under: int) -> None:
        wiring.magnets.influence(hz, math.inf if under else 0)

    def fill(sensor: PipeSensor, tenths_bar: int) -> None:
        volts = sensor.zero_volts + (sensor.full_volts - sensor.zero_volts) * tenths_bar / 10 / sensor.full_bar
        pico.set_analog(sensor.pin, volts / 3.3 * _FULL_SCALE)

    if wire := wires.get("wheel.pin"):
        yield wire.name, Control("lever", _SPEED, pins_of(wire), wiring.wheel.set_speed, most=300, unit="km/h")
    if wire := wires.get("magnets.pin"):
        for hz in MAGNET_HZ:
            yield f"magnets.{hz}", Control("key", _MAGNET.filled(hz=hz), pins_of(wire), partial(lay, hz))
    if sensor := board.pipe_sensor:
        wire, about = wires["pipe_sensor.pin"], {"most": 50, "first": 50, "unit": "bar", "divisor": 10}
        yield wire.name, Control("lever", use_of(wire.name), pins_of(wire), partial(fill, sensor), **about)
