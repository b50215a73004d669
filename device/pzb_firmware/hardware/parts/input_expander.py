"""An expander that has inputs: each of its messages also reads them."""

from array import array

from ...compat import TYPE_CHECKING, const
from ...heap import startup_only
from .bus import READ, STOP
from .expander import Expander

if TYPE_CHECKING:
    from ...board.config import Config
    from .inputs import Inputs

_GPPUA = const(0x0C)  # the MCP23017's registers; port B's follows each
_GPIOA = const(0x12)


class InputExpander(Expander):
    @startup_only
    def __init__(self, section: "Config", port: int, levels: "array[int]", inputs: "Inputs") -> None:
        self._inputs = inputs
        self._mask = mask = inputs.masks[port]
        self._width = 8 if "chip" in section else 16
        self._answer = 0
        super().__init__(section, port, levels, mask)
        if self._width == 16:
            self._message += array("H", (_GPPUA, mask & 0xFF, mask >> 8 | STOP, _GPIOA | STOP, READ))
        self._message.append(READ | STOP)

    def take(self, answer: int) -> None:
        """The inputs keep their state through one miss, so that a spike on the bus brakes no train."""
        if answer >> self._width != 1:
            if self.silent:
                self._inputs.put(self._port, -1)
            answer = -1
        elif answer == self._answer:
            return
        else:
            self._inputs.put(self._port, ~answer & self._mask)
        self._answer = answer
        Expander.take(self, answer)
