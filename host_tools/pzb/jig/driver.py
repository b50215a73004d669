"""What a jig needs of its hardware, and the driver that does it through Adafruit Blinka."""

import functools
import os
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from typing import Any, Protocol

from pzb.errors import InputError, LinkError, require_extra, suggest
from pzb.jig.jigfile import Jig
from pzb.language import _

_FULL_DUTY = 0xFFFF
_U2IF_SIXTEENTHS_HZ = 16 * 125_000_000
# Blinka raises all of these for a board that is missing, unsupported or out of reach.
_BLINKA_ERRORS = (RuntimeError, OSError, ImportError, ValueError, AttributeError)


class Driver(Protocol):
    def set_wave(self, pin: str, hz: int, duty: float) -> None:
        """A duty of 0 is low, and 1 is high."""

    def set_contact(self, pin: str, closed: bool) -> None:
        """Pull the pin to ground, or let go of it. It is never driven high."""

    def is_high(self, pin: str) -> bool: ...

    def close(self) -> None: ...


class BlinkaDriver:
    def __init__(self, jig: Jig) -> None:
        require_extra("jig", "adafruit_blinka")
        if jig.adapter == "u2if":
            os.environ.setdefault("BLINKA_U2IF", "1")
        try:
            import board
            import digitalio
            import pwmio
        except _BLINKA_ERRORS as error:
            cause = " ".join(str(error).split())[:300]
            mend = (
                _("Plug in the Pico that runs u2if, with a cable that carries data.")
                if jig.adapter == "u2if"
                else _("Run pzb on the computer whose pins are the jig.")
            )
            raise LinkError(
                _(
                    "{name}: Blinka finds no adapter with PWM here ({cause}). {mend}",
                    name=jig.name,
                    cause=cause,
                    mend=mend,
                )
            ) from None
        self._digitalio, self._pwmio = digitalio, pwmio
        known = {name: pin for name, pin in vars(board).items() if hasattr(pin, "id")}
        for wire, name in jig.pins.items():
            if name not in known:
                raise InputError(
                    _(
                        "{name}: {wire}: Blinka knows no pin {pin!r:.40} here. {hint}",
                        name=jig.name,
                        wire=wire,
                        pin=name,
                        hint=suggest(name, known),
                    )
                )
        self._pins = known
        self._is_u2if = jig.adapter == "u2if"
        self._waves: dict[str, tuple[Any, int]] = {}
        self._lines: dict[str, Any] = {}
        for wire, name in jig.pins.items():
            if wire.startswith(("inputs.", "reset")):
                self.set_contact(name, False)  # or its pull-down from power-up would pull at the board's pin

    def set_wave(self, pin: str, hz: int, duty: float) -> None:
        duty_cycle = round(duty * _FULL_DUTY)
        hz = u2if_request(hz) if self._is_u2if else hz
        with _reporting(pin):
            wave, old_hz = self._waves.get(pin, (None, 0))
            if wave and hz != old_hz and self._is_u2if:
                # The u2if firmware refuses a second frequency until the slice has been freed.
                self._waves.pop(pin)[0].deinit()
                wave = None
            if wave is None:
                wave = self._pwmio.PWMOut(self._pins[pin], frequency=hz, duty_cycle=duty_cycle, variable_frequency=True)
            else:
                if hz != old_hz:
                    wave.frequency = hz
                wave.duty_cycle = duty_cycle  # after the frequency, on which the compare value depends
            self._waves[pin] = wave, hz

    def set_contact(self, pin: str, closed: bool) -> None:
        # DriveMode.OPEN_DRAIN fails on both back ends, whose Pin has no such mode. A fresh output is low.
        with _reporting(pin):
            if pin not in self._lines:
                self._lines[pin] = self._digitalio.DigitalInOut(self._pins[pin])
            if closed:
                self._lines[pin].direction = self._digitalio.Direction.OUTPUT
            else:
                # u2if cannot switch a pull off. Its pull-down would fight the board's pull-up, so it pulls up too.
                self._lines[pin].switch_to_input(self._digitalio.Pull.UP if self._is_u2if else None)

    def is_high(self, pin: str) -> bool:
        with _reporting(pin):
            if pin not in self._lines:
                self._lines[pin] = self._digitalio.DigitalInOut(self._pins[pin])
                self._lines[pin].switch_to_input(self._digitalio.Pull.DOWN)  # a broken wire reads as dark and braked
            return bool(self._lines[pin].value)

    def close(self) -> None:
        """Releasing a pin does not make it an input on every back end, so that is done first."""
        for wave, _hz in self._waves.values():
            with suppress(*_BLINKA_ERRORS):
                wave.duty_cycle = 0
            with suppress(*_BLINKA_ERRORS):
                wave.deinit()
        for line in self._lines.values():
            with suppress(*_BLINKA_ERRORS):
                line.switch_to_input()
                line.deinit()
        self._waves.clear()
        self._lines.clear()


@functools.cache
def u2if_request(hz: int) -> int:
    """What to ask of u2if to get within 0.6 % of a frequency. Asked for it plainly, it is up to 6 % off."""
    reach = hz // 40 + 1
    return min(range(hz - reach, hz + reach + 1), key=lambda asked: (abs(_u2if_hz(asked) - hz), abs(asked - hz)))


def _u2if_hz(asked: int) -> float:
    """It moves small factors from the clock's divider, in sixteenths, to the counter's top, and drops remainders."""
    divider, top = _U2IF_SIXTEENTHS_HZ // asked, 1
    while factor := next(
        (n for n in (5, 3, 2) if divider >= 16 * n and top * n < _FULL_DUTY and (n == 2 or divider % n == 0)), 0
    ):
        divider, top = divider // factor, top * factor
    return _U2IF_SIXTEENTHS_HZ / divider / (top + 1)


@contextmanager
def _reporting(pin: str) -> Iterator[None]:
    try:
        yield
    except _BLINKA_ERRORS as error:
        raise LinkError(
            _(
                "The jig failed at its pin {pin} ({error}). Check its cable, and that no other program uses the pin.",
                pin=pin,
                error=error,
            )
        ) from None
