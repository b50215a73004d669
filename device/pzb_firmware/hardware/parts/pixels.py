"""WS2812 lamps. DMA feeds a PIO program, so the core neither waits nor has to keep time."""

# ruff: noqa: F821, ANN202
# mypy: disable-error-code="name-defined, no-untyped-def, call-overload"

from array import array

import rp2
from machine import Pin

from ...compat import TYPE_CHECKING, const
from ...heap import startup_only
from .desk import PIXEL_PORT, line_of

if TYPE_CHECKING:
    from typing import Any

    from ...board.config import Config

_STATE_MACHINE = const(1)  # of PIO 0, beside the wheel's
_PIO0_TXF1 = 0x50200014
_DREQ_PIO0_TX1 = const(1)
_PIO_HZ = const(8_000_000)
_REFRESH_CALLS = const(50)  # pixels that lost their supply come back dark


# fmt: off
@rp2.asm_pio(set_init=rp2.PIO.OUT_LOW, out_init=rp2.PIO.OUT_LOW, autopull=True, pull_thresh=24)
def _send_bits():
    out(x, 1)
    set(pins, 1)    [2]     # high for 375 ns,
    mov(pins, x)    [2]     # for as long again if the bit is set,
    set(pins, 0)    [2]     # and low for the rest of 1.25 µs
# fmt: on


@startup_only
def _colour(name: str, wire: "Any") -> "tuple[int, int, int]":
    """Red, green and blue."""
    colour = wire["colour"] if isinstance(wire, dict) else name.split("_")[-1]
    if colour in ("red", "500", "s", "g", "h"):
        return 255, 0, 0
    if colour in ("yellow", "1000", "ende"):
        return 255, 150, 0
    if colour in ("blue", "55", "70", "85", "b", "ue", "el", "pzb"):
        return 0, 30, 255
    return (0, 255, 40) if colour == "green" else (255, 220, 160)


class Pixels:
    @startup_only
    def __init__(self, config: "Config", outputs: "list[tuple[int, str, Any]]") -> None:
        section = config["ws2812"]
        lines = [(line_of(wire, config), name, wire) for _bit, name, wire in outputs if wire is not None]
        lamps = [(line & 31, name, wire) for line, name, wire in lines if line >> 5 == PIXEL_PORT]
        count = max(lamp[0] for lamp in lamps) + 1
        self._colours = array("I", [0] * count)
        self._frame = array("I", [0] * count)
        for number, name, wire in lamps:
            red, green, blue = (part * section["brightness_percent"] // 100 for part in _colour(name, wire))
            self._colours[number] = (green | red << 8 if section["order"] == "grb" else red | green << 8) | blue << 16
        self._lit = self._dimmed = self._turn = 0
        pin = Pin(section["pin"])
        rp2.StateMachine(_STATE_MACHINE, _send_bits, freq=_PIO_HZ, set_base=pin, out_base=pin).active(1)
        self._dma: Any = rp2.DMA()
        # With the bytes swapped, the lowest goes first, and a colour is a small integer.
        control = self._dma.pack_ctrl(inc_write=False, treq_sel=_DREQ_PIO0_TX1, bswap=True)
        self._dma.config(write=_PIO0_TXF1, count=count, ctrl=control)

    def show(self, lit: int, dimmed: int) -> None:
        """A frame takes under 1 ms, and the pixels take it after 0.3 ms of silence. So calls must be 2 ms apart."""
        self._turn -= 1
        if lit != self._lit or dimmed != self._dimmed:
            self._lit = lit
            self._dimmed = dimmed
            for number in range(len(self._frame)):
                colour = self._colours[number] if lit >> number & 1 else 0
                self._frame[number] = (
                    (colour >> 1 & 0x7F7F7F) + (colour & 0x010101) if dimmed else colour
                )  # half, never dark
        elif self._turn > 0:
            return
        self._turn = _REFRESH_CALLS
        self._dma.read = self._frame
        self._dma.active(1)
