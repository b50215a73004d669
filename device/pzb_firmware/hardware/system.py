"""The chip's identity, and the blinking that shows a failure after the firmware has stopped."""

import os
import sys

import machine
import rp2
from machine import Pin, Timer

from ..board.config import pin_of
from ..compat import TYPE_CHECKING, const
from ..heap import startup_only
from ..link.about import MODEL_OTHER, MODEL_PICO, MODEL_PICO_W

if TYPE_CHECKING:
    from ..board.config import Config

_LED_PIN = const(25)
_timers: "list[Timer]" = []  # a timer that nothing refers to would be collected


def serial() -> bytes:
    return machine.unique_id()


def model() -> int:
    """By the image's word."""
    name = os.uname().machine
    return MODEL_PICO_W if " Pico W " in name else MODEL_PICO if "Pi Pico with" in name else MODEL_OTHER


@startup_only
def describe() -> "tuple[int, ...]":
    version = sys.implementation.version
    return (version[0], version[1], version[2], model(), machine.freq() // 1_000_000)


@startup_only
def leave_wireless_chip_alone(config: "Config") -> None:
    """On a Pico W, GP25 selects that chip. It stays on through a soft reset, and its interrupts would delay us."""
    if model() == MODEL_PICO_W:
        import network  # type: ignore[import-not-found]  # only this board has it

        network.WLAN().deinit()
        for lamps in (config["lamps"], config.get("signal", {}), config.get("spare", {}).get("lamps", {})):
            for name in lamps:
                if pin_of(lamps[name]) == _LED_PIN:
                    lamps[name] = None


def drop_pio_assembler() -> None:
    """Its work is done once the modules are loaded. A soft reset brings it back."""
    rp2.PIOASMEmit = rp2._pio_funcs = None  # type: ignore[assignment, misc]


def show_failure(lamp_pin: "int | str | None") -> None:
    """Blink the yellow lamp, if it has a pin of the Pico, and the Pico's own LED. It goes on in the REPL."""
    pins = [Pin(lamp_pin, Pin.OUT, value=1)] if isinstance(lamp_pin, int) and lamp_pin != _LED_PIN else []
    pins.append(_lit_led())

    def toggle(_timer: Timer) -> None:
        for pin in pins:
            pin.toggle()

    _timers.append(Timer(-1, period=500, mode=Timer.PERIODIC, callback=toggle))


def _lit_led() -> Pin:
    """A Pico W's hangs on its wireless chip, which takes long to start: the watchdog must be off."""
    if model() == MODEL_PICO_W:
        led = Pin("LED", Pin.OUT, value=1)
        if led.value():  # else that image is on a plain Pico, and each blink would wait for the chip
            return led
    return Pin(_LED_PIN, Pin.OUT, value=1)
