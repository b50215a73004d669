"""An I²C bus that is never waited for: a message goes into the controller's FIFO, and is judged some frames later.

MicroPython's own writes block until they end, and for 50 ms on a bus with a short circuit.
"""

from machine import I2C, Pin

from ...compat import TYPE_CHECKING, const, micropython, ptr16, ptr32
from ...heap import startup_only

if TYPE_CHECKING:
    from array import array

STOP = const(1 << 9)  # added to a byte, ends a transfer. The next byte begins another with the same address
READ = const(1 << 8)  # in the place of a byte, reads one
JAMMED = const(-2)

_UNANSWERED = const(-1)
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
    return JAMMED


class Controller:
    @startup_only
    def __init__(self, sda: int, scl: int) -> None:
        self._number = sda >> 1 & 1
        self._registers: ptr32 = _I2C1 if self._number else _I2C0  # type: ignore[assignment]
        self._data = Pin(sda)
        self._clock = Pin(scl)
        self.reset()

    def reset(self) -> None:
        """A part whose transfer was cut short may hold SDA low for its answer, until SCL falls once more."""
        self._clock.init(Pin.OPEN_DRAIN, value=0)
        I2C(self._number, scl=self._clock, sda=self._data, freq=_CLOCK_HZ)  # resets the controller; allocates nothing

    def write(self, message: "array[int]") -> None:
        """An address, and up to 16 bytes, of which the last has STOP."""
        _fill(self._registers, message, len(message))

    def read(self) -> int:
        """The bytes that the last message has read, the first lowest, with a 1 above them. Negative if it failed."""
        return _outcome(self._registers)
