"""The chips on a desk's I²C bus, as their datasheets describe them."""

# The segments a to g that form each digit.
_SHAPES = ("abcdef", "bc", "abdeg", "abcdg", "bcfg", "acdfg", "acdefg", "abc", "abcdefg", "abcdfg")
_DIGITS = {sum(1 << ord(bar) - ord("a") for bar in shape): str(digit) for digit, shape in enumerate(_SHAPES)} | {0: " "}
_IODIR, _GPPU, _GPIO, _OLAT = 0x00, 0x0C, 0x12, 0x14  # port A's; B's follows each


class Chip:
    def __init__(self) -> None:
        self.connected = True
        self.running = True  # not held in reset
        self.power_up()

    @property
    def answers(self) -> bool:
        return self.connected and self.running

    def power_up(self) -> None:
        raise NotImplementedError

    def take(self, data: bytearray) -> None:
        """The bytes of one write."""
        raise NotImplementedError

    def give(self) -> int:
        """The next byte of a read."""
        return 0xFF


class Expander(Chip):
    def __init__(self) -> None:
        super().__init__()
        self.grounded: set[str] = set()  # lines whose contact is closed

    def driven(self, line: str) -> bool | None:
        """The level of a line such as "A2", or None if it is no output."""
        raise NotImplementedError


class Mcp23017(Expander):
    def power_up(self) -> None:
        self._registers = bytearray(b"\xff\xff" + bytes(20))
        self._pointer = 0

    def set_reset(self, high: bool) -> None:
        self.running = bool(high)
        if not high:
            self.power_up()

    def take(self, data: bytearray) -> None:
        self._registers[data[0] : data[0] + len(data) - 1] = data[1:]
        self._pointer = data[0] + len(data) - 1

    def give(self) -> int:
        register = self._pointer
        self._pointer += 1
        if register & ~1 != _GPIO:
            return self._registers[register]
        return sum(self._reads_high(f"{'AB'[register & 1]}{bit}") << bit for bit in range(8))

    def driven(self, line: str) -> bool | None:
        return None if self._bit(_IODIR, line) else self._bit(_OLAT, line)

    def _reads_high(self, line: str) -> bool:
        """An input without its pull-up floats, and is taken at its worst: low."""
        level = self.driven(line)
        return self._bit(_GPPU, line) and line not in self.grounded if level is None else level

    def _bit(self, register: int, line: str) -> bool:
        return bool(self._registers[register + "AB".index(line[0])] >> int(line[1]) & 1)


class Pcf8574(Expander):
    def power_up(self) -> None:
        self._latch = 0xFF

    def take(self, data: bytearray) -> None:
        self._latch = data[-1]

    def give(self) -> int:
        return self._latch & ~sum(1 << int(line[1]) for line in self.grounded)

    def driven(self, line: str) -> bool | None:
        return None if self._latch >> int(line[1]) & 1 else False


class Ht16k33(Chip):
    def power_up(self) -> None:
        self._memory = bytearray(b"\xaa" * 16)
        self.oscillates = self.on = False
        self.sixteenths = 16

    def take(self, data: bytearray) -> None:
        kind, value = divmod(data[0], 16)
        if kind == 0:
            self._memory[value : value + len(data) - 1] = data[1:]
        elif len(data) > 1 or kind not in (2, 8, 14):
            raise ValueError(f"no command of an HT16K33: {data.hex()}")
        elif kind == 2:
            self.oscillates = value == 1
        elif kind == 8:
            self.on = value == 1
        else:
            self.sixteenths = value + 1

    @property
    def text(self) -> str:
        if not (self.oscillates and self.on):
            return ""
        return ("".join(_DIGITS.get(self._memory[at], "?") for at in (0, 2, 6, 8)) + ":" * self._memory[4]).lstrip()
