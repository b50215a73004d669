"""Blinking lamps that the driver must answer. They outlast the guidance that raised them."""

from ...compat import TYPE_CHECKING, const
from ..inputs import KEY_BT, KEY_FT
from ..outputs import (
    CAUSE_LZB_END,
    CAUSE_LZB_FAILURE,
    CAUSE_LZB_NO_ORDER,
    FLAG_AWAITING_BT,
    FLAG_AWAITING_FT,
    HORN_ON,
    LAMP_B40,
    LAMP_ENDE,
    LAMP_UE,
)

if TYPE_CHECKING:
    from ..brake import BrakeLatch
    from ..inputs import Senses
    from ..outputs import Indications

FT_WINDOW_MS = const(10_000)
WITHOUT_ORDER_MM = const(200_000)
# Why an order is needed. A fault that is cleared takes back only its own reason.
GUIDANCE_LOST = const(1)
INJECTED = const(2)


class FtPrompt:
    """It brakes once if FT does not come in time, and blinks on until it does."""

    def __init__(self, latch: "BrakeLatch", lamp: int, cause: int) -> None:
        self._latch = latch
        self._lamp = lamp
        self._cause = cause
        self._left_ms = 0
        self.open = False

    def begin(self) -> None:
        self.open = True
        self._left_ms = FT_WINDOW_MS

    def step(self, elapsed_ms: int, pressed: int) -> None:
        if self._left_ms >= 0:
            self._left_ms -= elapsed_ms
            if self._left_ms < 0:
                self._latch.apply(self._cause)
        if pressed & KEY_FT:
            self.open = False

    def show(self, shows: "Indications") -> None:
        shows.lamps_on &= ~self._lamp
        shows.lamps_blink |= self._lamp
        shows.flags |= FLAG_AWAITING_FT


class Prompts:
    def __init__(self, latch: "BrakeLatch") -> None:
        self._latch = latch
        self.end = FtPrompt(latch, LAMP_ENDE, CAUSE_LZB_END)
        self.failure = FtPrompt(latch, LAMP_UE, CAUSE_LZB_FAILURE)
        self.bt_accepted = False  # and still held
        self.order_needed = self._without_order_mm = 0

    def need_order(self, reason: int) -> None:
        if not self.order_needed:
            self._without_order_mm = 0
        self.order_needed |= reason

    def drop_ft(self) -> None:
        self.end.open = self.failure.open = False

    def step(self, senses: "Senses", pressed: int) -> None:
        if self.end.open:
            self.end.step(senses.elapsed_ms, pressed)
        if self.failure.open:
            self.failure.step(senses.elapsed_ms, pressed)
        if self.order_needed:
            self._await_order(senses.moved_mm, pressed)
        if self.bt_accepted and not senses.controls & KEY_BT:
            self.bt_accepted = False

    def show(self, shows: "Indications") -> None:
        if self.end.open:
            self.end.show(shows)
        if self.failure.open:
            self.failure.show(shows)
        if self.order_needed:
            ask_for_order(shows)
        elif self.bt_accepted:
            shows.lamps_on |= LAMP_B40
        if shows.flags & FLAG_AWAITING_FT:
            shows.horn = HORN_ON

    def _await_order(self, moved_mm: int, pressed: int) -> None:
        self._without_order_mm += moved_mm
        if self._without_order_mm >= WITHOUT_ORDER_MM:
            self._latch.apply(CAUSE_LZB_NO_ORDER)
            self._without_order_mm = 0
        if pressed & KEY_BT:
            self.order_needed = 0
            self.bt_accepted = True


def ask_for_order(shows: "Indications") -> None:
    shows.lamps_on &= ~LAMP_B40
    shows.lamps_blink |= LAMP_B40
    shows.flags |= FLAG_AWAITING_BT
