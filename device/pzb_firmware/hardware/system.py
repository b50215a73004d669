"""The chip's identity, and the blinking that shows a failure after the firmware has stopped."""

import machine
from machine import Pin, Timer

from ..compat import const

_LED_PIN = const(25)
_timers: "list[Timer]" = []  # a timer that nothing refers to would be collected


def serial() -> bytes:
    return machine.unique_id()


def show_failure(lamp_pin: "int | None") -> None:
    """Blink the yellow lamp, if its pin is known, and the Pico's own LED. It goes on in the REPL."""
    pins = [Pin(number, Pin.OUT, value=1) for number in (_LED_PIN, lamp_pin) if number is not None]

    def toggle(_timer: Timer) -> None:
        for pin in pins:
            pin.toggle()

    _timers.append(Timer(-1, period=500, mode=Timer.PERIODIC, callback=toggle))
