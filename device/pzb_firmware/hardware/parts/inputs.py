"""The contacts that `Pins` does not read: those on expanders, the reverser's V, spare keys and the levers' notches."""

from array import array

from ...compat import TYPE_CHECKING, const, micropython, ptr8, ptr32
from ...heap import startup_only
from ...rules.inputs import CONTROL_NAMES, DIRECTION_0, DIRECTIONS
from ..assembly import low_pins
from ..gpio import pull_up
from .desk import PORTS, line_of

if TYPE_CHECKING:
    from typing import Any

    from ...board.config import Config

CONTROLS_WORD = const(0)
SPARES_WORD = const(1)
POWER_WORD = const(2)  # also the combined lever's
BRAKE_WORD = const(3)
_V_BIT = const(29)


@startup_only
def _wires(config: "Config") -> "list[tuple[int, Any]]":
    controls = config["inputs"]
    wires = [(bit, controls.get(name)) for bit, name in enumerate(CONTROL_NAMES)]
    wires = [(bit, wire) for bit, wire in wires if wire is not None and line_of(wire, config) >= 32]
    if "direction_v" in controls:
        wires.append((_V_BIT, controls["direction_v"]))
    keys = config["spare"]["keys"] if "spare" in config else {}
    wires += enumerate([keys[name] for name in sorted(keys)], SPARES_WORD * 32)
    for name, lever in config.get("levers", {}).items():
        if lever and lever["contacts"]:
            wires += enumerate(lever["contacts"], (BRAKE_WORD if name == "brake" else POWER_WORD) * 32)
    return wires


@micropython.viper
def _gather(table: ptr8, size: int, ports: ptr32, words: ptr32) -> int:
    """The table has three bytes for each contact: its line, its bit in the words, and whether it is inverted."""
    at = 0
    while at < size:
        low = ports[table[at] >> 5]
        word = table[at + 1] >> 5
        mask = 1 << (table[at + 1] & 31)
        if low >= 0 and (low >> (table[at] & 31)) & 1 != table[at + 2]:
            words[word] |= mask
        else:
            words[word] &= mask ^ -1
        at += 3
    return 0


class Inputs:
    @startup_only
    def __init__(self, config: "Config") -> None:
        self._ports = array("i", [-1] * PORTS)
        self.words = array("i", [0] * 4)  # a bit for each contact that is active; none is on a port that is lost
        self.masks = [0] * PORTS  # the lines that are inputs
        self.needed: list[int] = []  # the expanders that have more than spare keys
        self.lost = False  # one of those
        self.dropouts = 0  # changes when any expander goes or returns
        self._table = bytearray()
        self._has_v = "direction_v" in config["inputs"]
        for bit, wire in _wires(config):
            line = line_of(wire, config)
            self._table += bytes((line, bit, isinstance(wire, dict)))
            self.masks[line >> 5] |= 1 << (line & 31)
            if line < 32:
                pull_up(line)
            elif bit >> 5 != SPARES_WORD and line >> 5 not in self.needed:
                self.needed.append(line >> 5)
        wired = [port for port in range(1, PORTS) if self.masks[port]]
        self.quick = wired if "usb" in config and len(wired) <= 2 else self.needed  # those read in every cycle
        self.bus: Any = None
        self._turn = 0
        self._pins = self.masks[0]
        self._low = -1

    def complete(self, controls: int) -> int:
        """Reads all, and adds to the controls on the Pico's own pins."""
        if self.bus:
            self.bus.collect()
        low = low_pins(self._pins)
        if low != self._low:
            self._low = low
            self.put(0, low)
        controls |= self.words[CONTROLS_WORD]
        if self._has_v and (controls >> _V_BIT == 0) == (controls & DIRECTIONS == 0):  # nothing, or V and another
            controls = controls & ~DIRECTIONS | DIRECTION_0
        return controls & ~(1 << _V_BIT)

    def read(self) -> None:
        """One message to an expander that is read in every cycle."""
        bus = self.bus
        bus.collect()
        self._turn = (self._turn + 1) % len(bus.readers)
        bus.write(bus.readers[self._turn])

    def put(self, port: int, low: int) -> None:
        """A bit for each of a port's lines that is low, or a negative number if it is lost."""
        ports = self._ports
        if (ports[port] < 0) != (low < 0):
            self.dropouts = (self.dropouts + 1) & 0xFF
        ports[port] = low
        _gather(self._table, len(self._table), ports, self.words)
        self.lost = False
        for port in self.needed:
            if ports[port] < 0:
                self.lost = True
