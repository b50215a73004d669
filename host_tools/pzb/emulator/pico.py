"""The chip as a test bench sees it: pins, an analog voltage, flash, and emulated time."""

from collections import defaultdict
from collections.abc import Callable
from functools import partial
from typing import Any

from rp2040py.device.bootrom import BOOTROM_B1
from rp2040py.execute_batch import execute_batch
from rp2040py.gpio_pin import GPIOPinState
from rp2040py.rp2040 import RP2040
from rp2040py.simulator import Simulator
from rp2040py.utils.logging import ConsoleLogger, LogLevel

from pzb.emulator.flash_cache import FlashCache
from pzb.emulator.flash_chip import FlashChip
from pzb.emulator.usb_host import UsbHost
from pzb.errors import LinkError
from pzb.image.uf2 import FLASH_ADDRESS
from pzb.language import _

CLOCK_HZ = 125_000_000
MID_SCALE = 2048
FLASH_BYTES = 2 * 1024 * 1024
_TIMER = 0x40054
_FIRST_ADC_PIN = 26
_DMA_TIMER0 = 0x420
_TREQ_TIMER0 = 0x3B


class Pico:
    def __init__(self, flash: bytes | bytearray, serial: int = 1, usb: bool = True) -> None:
        """With `usb` False the board only has power."""
        self.chip: Any = RP2040()
        self.chip.logger = ConsoleLogger(LogLevel.ERROR)
        self._simulator = Simulator(rp2040=self.chip)
        self._clock = self.chip.clock
        self.chip.on_break = self._on_break
        self.chip.load_bootrom(BOOTROM_B1)
        self.chip.flash[: len(flash)] = flash
        self.chip.core.pc = FLASH_ADDRESS
        self.flash_chip = FlashChip(self.chip, serial)
        self.cache: FlashCache | None = None
        self.usb = UsbHost(self.chip, usb)
        self.analog: Callable[[float], float] = lambda time_s: MID_SCALE  # ADC counts at a time, on any pin but these:
        self._analog_pins: dict[int, Callable[[float], float]] = {}
        self.edges: dict[int, list[tuple[float, bool]]] = defaultdict(list)  # of the watched pins
        self._stop = self._clock.create_alarm(self._simulator_stop)
        # rp2040py rings an alarm up to 1 µs early. The SDK then finds nothing due, and never arms it again.
        timer: Any = self.chip.peripherals[_TIMER]
        exact_us = timer._micros
        timer._micros = lambda: int(exact_us())
        dma: Any = self.chip.dma
        dma.get_timer = self._dma_period_us  # rp2040py has the fraction upside down
        self._convert = self.chip.adc.on_adc_read
        self.chip.adc.on_adc_read = self._sample

    @property
    def time_s(self) -> float:
        return float(self._clock.nanos / 1e9)

    @property
    def cycles(self) -> int:
        """Those in which the core was awake."""
        return self.cache.awake_cycles if self.cache else int(self.chip.core.cycles)

    def model_cache(self) -> None:
        """From now on, be as slow as silicon. The cache begins empty, and `cycles` at 0."""
        self.cache = FlashCache(self.chip)

    def flash(self) -> bytes:
        """Give this to a new Pico for a power cut."""
        return bytes(self.chip.flash[:FLASH_BYTES])

    def run(self, duration_s: float) -> None:
        self._stop.schedule(duration_s * 1e9)
        self._simulator.stopped = False
        if self.cache:
            self.cache.run(self._simulator)
        while not self._simulator.stopped:
            execute_batch(self._simulator, 1)

    def run_until(self, condition: Callable[[], object], timeout_s: float, step_s: float = 0.002) -> bool:
        end_s = self.time_s + timeout_s
        while not condition() and self.time_s < end_s:
            self.run(step_s)
        return bool(condition())

    def after(self, delay_s: float, action: Callable[[], None]) -> None:
        self._clock.create_alarm(action).schedule(delay_s * 1e9)

    def is_high(self, pin: int) -> bool:
        return bool(self.chip.gpio[pin].value == GPIOPinState.HIGH)

    def driven(self, pin: int) -> bool | None:
        """The level of an output. None for an input."""
        return {GPIOPinState.HIGH: True, GPIOPinState.LOW: False}.get(self.chip.gpio[pin].value)

    def watch(self, pin: int) -> list[tuple[float, bool]]:
        """From now on, the list gets the time and level of each change of an output."""
        self.chip.gpio[pin].add_listener(partial(self._note_edge, self.edges[pin]))
        return self.edges[pin]

    def set_level(self, pin: int, high: bool) -> None:
        self.chip.gpio[pin].set_input_value(high)

    def set_analog(self, pin: int, counts: float | Callable[[float], float]) -> None:
        """A steady voltage in the ADC's counts, or one that depends on the time in seconds."""
        self._analog_pins[pin] = counts if callable(counts) else lambda time_s: counts

    def set_contact(self, pin: int, closed: bool) -> None:
        self.set_level(pin, not closed)

    def _note_edge(self, edges: list[tuple[float, bool]], state: GPIOPinState, before: GPIOPinState) -> None:
        if GPIOPinState.HIGH in (state, before):
            edges.append((self.time_s, state == GPIOPinState.HIGH))

    def _on_break(self, code: int) -> None:
        raise LinkError(
            _(
                "The emulated chip has crashed at {address}. Is the image made for a Pico?",
                address=hex(self.chip.core.pc),
            )
        )

    def _simulator_stop(self) -> None:
        self._simulator.stopped = True

    def _dma_period_us(self, request: int) -> float:
        """Of the first pacing timer, which is the only one modelled. It must be set before a channel waits for it."""
        if request != _TREQ_TIMER0:
            return 0
        dividend, divisor = divmod(int(self.chip.dma.read_uint32(_DMA_TIMER0)), 1 << 16)
        return 1e6 * divisor / (dividend * CLOCK_HZ) if dividend else 0

    def _sample(self, channel: int) -> None:
        counts = self._analog_pins.get(_FIRST_ADC_PIN + channel, self.analog)(self.time_s)
        self.chip.adc.channel_values[channel] = min(max(round(counts), 0), 4095)
        self._convert(channel)
