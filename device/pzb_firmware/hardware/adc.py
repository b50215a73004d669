"""The one owner of the ADC, for whatever a board has on it: a magnet signal, and slow pins such as levers.

Each owner has `start` and `close`. With slow pins it has `read(pin)`, which neither waits nor allocates.
"""

from ..compat import TYPE_CHECKING
from ..heap import startup_only

if TYPE_CHECKING:
    from typing import Any


@startup_only
def open_adc(magnet_pin: "int | None", slow_pins: "list[int]", left_pin: "int | None" = None) -> "Any":
    """With `left_pin`, the owner's `listen` chooses between it and `magnet_pin`."""
    if magnet_pin is None:
        return SlowPins(slow_pins)
    if slow_pins or left_pin:
        from .shared_sampler import SharedSampler

        return SharedSampler(magnet_pin, slow_pins, left_pin)
    from .sampler import Sampler

    return Sampler(magnet_pin)


class SlowPins:
    """With no magnet signal to sample, a pin is converted when it is asked for, in 2 µs."""

    def __init__(self, pins: "list[int]") -> None:
        from machine import ADC, Pin

        self._inputs = {pin: ADC(Pin(pin)) for pin in pins}

    def read(self, pin: int) -> int:
        """0 to 4095."""
        return self._inputs[pin].read_u16() >> 4

    def start(self) -> None:
        pass

    close = start
