"""The parts on I²C, and whose turn it is. A unit's inputs have turns of their own, so that no display delays a key.

The bus is never waited for: a message goes into the controller's FIFO, and is judged some frames later.
MicroPython's own writes block until they end, and for 50 ms on a bus with a short circuit.
"""

from machine import I2C, Pin

from ...compat import TYPE_CHECKING, const, micropython, ptr16, ptr32
from ...heap import startup_only
from ...link.about import PART_DISTANCE, PART_EXPANDER, PART_VZIEL
from ...rules.outputs import VALUE_DISTANCE, VALUE_VZIEL
from .desk import FIRST_EXPANDER_PORT, expanders_of

if TYPE_CHECKING:
    from array import array
    from typing import Any

    from ...board.config import Config
    from ...rules.outputs import Indications
    from .inputs import Inputs

STOP = const(1 << 9)  # added to a byte, ends a transfer. The next byte begins another with the same address
READ = const(1 << 8)  # in the place of a byte, reads one

_UNANSWERED = const(-1)
_JAMMED = const(-2)
_CLOCK_HZ = const(100_000)  # slow enough for a desk's long wires; a full FIFO of 16 bytes takes under 2 ms
_I2C0 = 0x40044000
_I2C1 = 0x40048000
# Registers, counted in words.
_TAR = const(0x04 >> 2)
_DATA_CMD = const(0x10 >> 2)
_CLR_TX_ABRT = const(0x54 >> 2)
_ENABLE = const(0x6C >> 2)
_STATUS = const(0x70 >> 2)
_RXFLR = const(0x78 >> 2)
_TX_ABRT_SOURCE = const(0x80 >> 2)
_ACTIVE = const(1 << 0)
_FIFO_EMPTY = const(1 << 2)
_ABORTS = const(0x1FFFF)
_ADDRESS_UNANSWERED = const(1 << 0)


@micropython.viper
def _fill(registers: ptr32, message: ptr16, count: int) -> int:
    registers[_ENABLE] = 0  # the address can change only meanwhile
    registers[_TAR] = message[0]
    registers[_ENABLE] = 1
    for index in range(1, count):
        registers[_DATA_CMD] = message[index]
    return 0


@micropython.viper
def _outcome(registers: ptr32) -> int:
    """The bytes that the last message has read, the first lowest, with a 1 above them. Negative if it failed."""
    aborts = registers[_TX_ABRT_SOURCE] & _ABORTS
    idle = registers[_STATUS] & (_ACTIVE | _FIFO_EMPTY) == _FIFO_EMPTY
    if idle and aborts == 0:
        answer = shift = 0
        while registers[_RXFLR]:
            answer |= (registers[_DATA_CMD] & 0xFF) << shift
            shift += 8
        return answer | 1 << shift
    if idle and aborts == _ADDRESS_UNANSWERED:
        _cleared = registers[_CLR_TX_ABRT]  # reading it frees the FIFO again
        return _UNANSWERED
    return _JAMMED


class Bus:
    @startup_only
    def __init__(self, config: "Config", levels: "array[int]", inputs: "Inputs | None") -> None:
        sda = config["i2c"]["sda"]
        self._number = sda >> 1 & 1
        self._registers: ptr32 = _I2C1 if self._number else _I2C0  # type: ignore[assignment]
        self._data = Pin(sda)
        self._clock = Pin(config["i2c"]["scl"])
        self._reset()
        self.parts: list[tuple[int, Any]] = []
        self.readers: list[Any] = []
        lamps: list[Any] = []
        sections = expanders_of(config)
        for index, name in enumerate(sorted(sections)):
            port = FIRST_EXPANDER_PORT + index
            expander: Any
            if inputs and inputs.masks[port]:
                from .input_expander import InputExpander

                expander = InputExpander(sections[name], port, levels, inputs)
            else:
                from .expander import Expander

                expander = Expander(sections[name], port, levels)
            self.parts.append((PART_DISTANCE << index if index else PART_EXPANDER, expander))
            (self.readers if inputs and port in inputs.quick else lamps).append(expander)
        self._vziel = self._digits(config, "vziel", 3, PART_VZIEL)
        self._distance = self._digits(config, "distance", 1, PART_DISTANCE)
        # Every expander between one number and the next.
        self._writers = [part for part in lamps + [self._vziel] + lamps + [self._distance] if part]
        self._last: Any = None
        self._turn = 0
        if inputs:
            inputs.bus = self

    @startup_only
    def _digits(self, config: "Config", name: str, width: int, bit: int) -> "Any":
        section = config.get("digits")
        if not (section and section[name]):
            return None
        from .digits import Digits

        digits = Digits(section[name], section["brightness"], width)
        self.parts.append((bit, digits))
        return digits

    def frozen(self) -> bool:
        """Digits that get no message keep their last number, and nothing can put them out."""
        return bool((self._vziel and self._vziel.silent) or (self._distance and self._distance.silent))

    def show(self, shows: "Indications") -> None:
        """One message to a part that the unit does not read."""
        if self._writers and self.collect():
            self._turn = (self._turn + 1) % len(self._writers)
            part = self._writers[self._turn]
            if part is self._vziel:
                part.value = shows.vziel_kmh if shows.lit_values & VALUE_VZIEL else -1
            elif part is self._distance:
                part.value = shows.distance_m if shows.lit_values & VALUE_DISTANCE else -1
            self.write(part)

    def collect(self) -> bool:
        """Gives the last message's part its answer. False if freeing the bus has used up the frame."""
        part = self._last
        if not part:
            return True
        self._last = None
        answer = _outcome(self._registers)
        part.take(answer)
        if answer == _JAMMED:
            self._reset()
        return answer != _JAMMED

    def write(self, part: "Any") -> None:
        """A message is an address and up to 16 bytes, of which the last has STOP."""
        self._last = part
        message = part.message()
        _fill(self._registers, message, len(message))

    def _reset(self) -> None:
        """A part whose transfer was cut short may hold SDA low for its answer, until SCL falls once more."""
        self._clock.init(Pin.OPEN_DRAIN, value=0)
        I2C(self._number, scl=self._clock, sda=self._data, freq=_CLOCK_HZ)  # resets the controller; allocates nothing
