"""The game controller: the levers are its axes, and every contact is a button."""

from ..compat import TYPE_CHECKING
from ..heap import startup_only
from ..signals.levers import FULL
from .descriptors import AXES_BYTES

if TYPE_CHECKING:
    from ..signals.levers import Levers
    from .channel import Channel

_CENTRE = FULL // 2


class Controller:
    @startup_only
    def __init__(self, channel: "Channel", levers: "Levers | None", fitted: "list[str]") -> None:
        self._channel = channel
        self._levers = levers
        self._combined = "combined" in fitted
        self._has_power = "power" in fitted
        self._has_brake = "brake" in fitted
        self._buttons = bytearray(len(channel.report) - AXES_BYTES)
        self._live = False
        self.rest()

    def change(self, contact: int, on: int) -> None:
        mask = 1 << (contact & 7)
        self._buttons[contact >> 3] = self._buttons[contact >> 3] & ~mask | (mask if on else 0)
        if self._live:
            self._show_buttons()

    def serve(self, live: bool) -> None:
        """Once a cycle. While it is not `live`, the buttons are up and the axes stay."""
        if live != self._live:
            self._live = live
            self._show_buttons()
        levers = self._levers
        if live and levers and (levers.power_lever != self._power or levers.brake != self._brake):
            self._show_axes(levers.power_lever, levers.brake)  # without our lock, as a simulator has its own
        channel = self._channel
        if channel.due:
            channel.flush()

    def rest(self) -> None:
        """As with a broken wire: no power, and full brake."""
        self._live = False
        self._show_buttons()
        self._show_axes(0, FULL)

    def _show_buttons(self) -> None:
        for index in range(len(self._buttons)):
            self._channel.report[AXES_BYTES + index] = self._buttons[index] if self._live else 0
        self._channel.due = True

    def _show_axes(self, power: int, brake: int) -> None:
        self._power = power
        self._brake = brake
        x = (FULL + power - brake) // 2 if self._combined else power if self._has_power else _CENTRE
        y = brake if self._has_brake else _CENTRE
        report = self._channel.report
        report[0] = x & 0xFF
        report[1] = x >> 8
        report[2] = y & 0xFF
        report[3] = y >> 8
        self._channel.due = True
