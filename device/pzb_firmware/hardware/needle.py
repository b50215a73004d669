"""A moving-coil instrument on a PWM pin."""

from machine import PWM, Pin

from ..compat import TYPE_CHECKING, const
from ..rules.outputs import NEEDLE_HZ

if TYPE_CHECKING:
    from ..board.config import Config

_FULL = const(10_000)  # duties are in hundredths of a percent, so that no product exceeds 30 bits


class Needle:
    def __init__(self, section: "Config") -> None:
        self._pin = Pin(section["pin"])
        self._marks_ckmh = [round(kmh * 100) for kmh in section["marks_kmh"]]
        self._duties = [round(percent * 100) for percent in section["duty_percent"]]
        self._pwm: PWM | None = None
        self.reset()

    def reset(self) -> None:
        """Takes the pin, with no current. This stops the slice, so a needle that shares it must be reset too."""
        self._pin.init(Pin.OUT, value=0)
        if self._pwm:
            self._pwm.deinit()
        self._pwm = None
        self._duty = 0

    def show(self, speed_ckmh: int) -> None:
        """Straight lines join the marks. The needle goes no further than the last."""
        marks = self._marks_ckmh
        duties = self._duties
        mark = len(marks) - 1
        while marks[mark] > speed_ckmh:
            mark -= 1
        duty = duties[mark]
        if mark < len(marks) - 1:
            duty += (duties[mark + 1] - duty) * (speed_ckmh - marks[mark]) // (marks[mark + 1] - marks[mark])
        self.drive(duty)

    def drive(self, duty: int) -> None:
        if duty != self._duty:
            self._duty = duty
            if not self._pwm:
                self._pwm = PWM(self._pin, freq=NEEDLE_HZ, duty_u16=0)  # allocates nothing
            self._pwm.duty_u16(min(duty, _FULL) * 0xFFFF // _FULL)
