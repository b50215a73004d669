"""A moving-coil instrument or a servo on a PWM pin."""

from machine import PWM, Pin

from ...board.config import pin_of
from ...compat import TYPE_CHECKING, const
from ...heap import startup_only
from ...rules.outputs import NEEDLE_HZ, SERVO_HZ

if TYPE_CHECKING:
    from ...board.config import Config

_FULL = const(10_000)  # duties are in hundredths of a percent, so that no product exceeds 30 bits


class Needle:
    """Its values are in hundredths of a km/h, or in mbar."""

    @startup_only
    def __init__(self, section: "Config") -> None:
        self._pin = Pin(pin_of(section["pin"]))
        self._invert = 0xFFFF if isinstance(section["pin"], dict) else 0
        kmh = section.get("marks_kmh")
        self._marks = [round(mark * (100 if kmh else 1000)) for mark in kmh or section["marks_bar"]]
        pulses_us = section.get("pulse_us")
        self._hz = SERVO_HZ if pulses_us else NEEDLE_HZ
        scale = SERVO_HZ / 100 if pulses_us else 100
        self._duties = [round(value * scale) for value in pulses_us or section["duty_percent"]]
        self._pwm: PWM | None = None
        self.reset()

    def reset(self) -> None:
        """Takes the pin, with no current. This stops the slice, so a needle that shares it must be reset too."""
        self._pin.init(Pin.OUT, value=self._invert)
        if self._pwm:
            self._pwm.deinit()
        self._pwm = None
        self._duty = 0
        self._value: int | None = None

    def show(self, value: int) -> None:
        """Straight lines join the marks. The needle goes no further than the last, and rests for a negative value."""
        if value == self._value:
            return
        marks = self._marks
        duties = self._duties
        if value < 0:
            duty = duties[0] if self._hz == SERVO_HZ else 0  # without pulses, a servo stays where it is
        elif value >= marks[-1]:
            duty = duties[-1]
        else:
            mark = 0
            while marks[mark + 1] <= value:
                mark += 1
            duty = duties[mark]
            duty += (duties[mark + 1] - duty) * (value - marks[mark]) // (marks[mark + 1] - marks[mark])
        self.drive(duty)
        self._value = value

    def drive(self, duty: int) -> None:
        self._value = None
        if duty != self._duty:
            self._duty = duty
            if not self._pwm:
                self._pwm = PWM(self._pin, freq=self._hz, duty_u16=self._invert)  # allocates nothing
            self._pwm.duty_u16(min(duty, _FULL) * 0xFFFF // _FULL ^ self._invert)
