"""The computer at the other end of the emulated USB cable."""

from collections import defaultdict
from collections.abc import Callable
from functools import partial
from typing import Any

from rp2040py.usb.cdc import USBCDC

_CDC_ENDPOINT = 2  # those after it are a controller's and a keyboard's
_SOF_RD, _SIE_CTRL, _SIE_STATUS = 0x48, 0x4C, 0x50
_PULL_UP = 1 << 16
_SUSPENDED, _RESUME = 1 << 4, 1 << 11
_FRAME_NS = 1_000_000


class UsbHost:
    """Unlike rp2040py's own host, it completes a read only when there are data, and it can stop reading.

    Answering idle reads with empty packets would keep the core in its USB interrupt and spoil all timing.
    It also counts frames, fetches a report with the next one, and notices a board that leaves the bus.
    """

    def __init__(self, chip: Any, attached: bool) -> None:
        self._controller = controller = chip.usb_ctrl
        self._clock = chip.clock
        self._outgoing = bytearray()
        self._incoming = bytearray()
        self._awaited_bytes = 0
        self._reading = True
        self._held_back: list[Callable[[], None]] = []
        self._pulled_up = self._has_left = self._asleep = False
        self._frame = 0
        self._offered: dict[int, bytes] = {}
        self.connected = False
        self.departures = 0  # times that the board has left the bus of its own accord
        self.reports: dict[int, list[tuple[float, bytes]]] = defaultdict(list)  # by endpoint, each with its time
        self.answer: bytes | None = None  # to the last request, as far as it has come
        if not attached:
            return
        self._cdc = USBCDC(controller)
        self._cdc.on_serial_data = self._incoming.extend
        self._cdc.on_device_connected = self._connect
        self._control_read, controller.on_endpoint_read = controller.on_endpoint_read, self._on_read
        self._written, controller.on_endpoint_write = controller.on_endpoint_write, self._on_write
        self._reset, controller.on_reset = controller.on_reset, self._on_reset
        self._ready, controller._indicate_buffer_ready = controller._indicate_buffer_ready, self._on_ready
        self._write_register, controller.write_uint32 = controller.write_uint32, self._on_register
        self._read_register, controller.read_uint32 = controller.read_uint32, self._register

    def write(self, data: bytes) -> None:
        self._outgoing += data
        self._deliver()

    @property
    def unsent_bytes(self) -> int:
        return len(self._outgoing)

    def read(self) -> bytes:
        data = bytes(self._incoming)
        self._incoming.clear()
        return data

    def has_data(self) -> bool:
        return bool(self._incoming)

    def request(self, setup: bytes) -> None:
        """A control request with no data of the host's. If the board refuses it, `answer` stays None."""
        self.answer = None
        self._controller.send_setup_packet(setup)

    def set_reading(self, reading: bool) -> None:
        """While it is False, the board's packets are never acknowledged, so its buffer fills up."""
        self._reading = reading
        while reading and self._held_back:
            self._held_back.pop(0)()

    def set_asleep(self, asleep: bool) -> None:
        """A computer that sleeps suspends the bus, with the port still open."""
        self._count_frames()
        self._asleep = asleep
        self._controller._sie_status |= _SUSPENDED if asleep else _RESUME
        self._controller._sie_status_updated()
        self.set_reading(not asleep)

    def reset_bus(self) -> None:
        """As a computer does when it restarts, while the board keeps its power."""
        self._forget()
        self._controller.reset_device()

    def _count_frames(self) -> int:
        if not self._asleep:
            self._frame = int(self._clock.nanos // _FRAME_NS) % 2048
        return self._frame

    def _register(self, offset: int) -> int:
        return self._count_frames() if offset == _SOF_RD else int(self._read_register(offset))

    def _on_register(self, offset: int, value: int) -> None:
        if offset == _SIE_STATUS:  # rp2040py never clears this bit
            self._controller._sie_status &= ~(self._controller.raw_write_value & _SUSPENDED)
        self._write_register(offset, value)
        if offset == _SIE_CTRL and bool(value & _PULL_UP) != self._pulled_up:
            self._pulled_up = not self._pulled_up
            if not self._pulled_up:
                self.departures += 1
                self._forget()
                self._has_left = True
            elif self._has_left:
                self.reset_bus()

    def _connect(self) -> None:
        self.connected = True

    def _on_reset(self) -> None:
        self._pulled_up = False
        self._forget()

    def _forget(self) -> None:
        self._awaited_bytes = 0
        self._held_back.clear()
        self._offered.clear()
        self.connected = self._has_left = False
        self._reset()

    def _on_write(self, endpoint: int, data: bytes) -> None:
        if endpoint > _CDC_ENDPOINT:
            self._offered[endpoint] = bytes(data)
            self._clock.create_alarm(partial(self._fetch, endpoint)).schedule(_FRAME_NS - self._clock.nanos % _FRAME_NS)
        elif endpoint == 0 and self.connected:
            self.answer = (self.answer or b"") + data
        else:
            self._written(endpoint, data)

    def _fetch(self, endpoint: int) -> None:
        if not self._reading:
            self._held_back.append(partial(self._fetch, endpoint))
        elif endpoint in self._offered:
            self.reports[endpoint].append((self._clock.nanos / 1e9, self._offered.pop(endpoint)))
            self._ready(endpoint, False)

    def _on_ready(self, endpoint: int, out: bool) -> None:
        if endpoint > _CDC_ENDPOINT:
            return  # not before it is fetched
        if self._reading or out or endpoint != _CDC_ENDPOINT:
            self._ready(endpoint, out)
        else:
            self._held_back.append(lambda: self._ready(endpoint, out))

    def _on_read(self, endpoint: int, size: int) -> None:
        if endpoint == _CDC_ENDPOINT:
            self._awaited_bytes = size
            self._deliver()
        elif self.connected and not size:
            self._controller.endpoint_read_done(endpoint, b"")  # ends a request
        else:
            self._control_read(endpoint, size)

    def _deliver(self) -> None:
        if self._awaited_bytes and self._outgoing:
            packet = self._outgoing[: self._awaited_bytes]
            del self._outgoing[: self._awaited_bytes]
            self._awaited_bytes = 0
            self._controller.endpoint_read_done(_CDC_ENDPOINT, packet)
