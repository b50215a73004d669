"""Adds the controller's and the keyboard's interfaces to MicroPython's serial port.

This is done from main.py, though the port then goes away once. From boot.py it would do so after every soft reset,
and no tool that begins with one could reach the board. The callbacks run under the heap lock, and allocate nothing.
"""

from machine import USBDevice, mem32

from ..compat import TYPE_CHECKING, const
from ..heap import drop_startup_code, startup_only
from ..usb import descriptors
from ..usb.channel import Channel
from ..usb.contacts import Contacts

if TYPE_CHECKING:
    from typing import Any

    from ..board.config import Config
    from .vehicle import VehicleHardware

_SOF_RD = 0x50110048
_IN = const(0x80)
_SETUP_STAGE = const(1)
# A request's type and number, and the descriptor's type where it asks for one.
_GET_DESCRIPTOR = const(0x8106)
_GET_REPORT = const(0xA101)
_SET_IDLE = const(0x210A)
_HID = const(0x21)
_REPORT = const(0x22)


class UsbDevice:
    @startup_only
    def __init__(self, section: "Config", hardware: "VehicleHardware") -> None:
        device: Any
        device = USBDevice()
        self._submit = device.submit_xfer
        built_in = device.BUILTIN_DEFAULT
        self._first_interface = built_in.itf_max
        self._first_endpoint = _IN | built_in.ep_max
        self._channels: list[Channel] = []
        self._interfaces: list[bytes] = []
        self._report_descriptors: list[bytes] = []
        self._closed = False
        self._parts: list[Any] = []
        desk = hardware.desk
        plan = section["plan"]
        contacts = plan["contacts"]
        if section["joystick"]:
            from ..usb.controller import Controller

            channel = self._add(descriptors.controller(len(contacts)), descriptors.AXES_BYTES + len(contacts) // 8 + 1)
            self._parts.append(
                Controller(channel, desk.extras.levers if desk and desk.extras else None, plan["levers"])
            )
        if section["keyboard"] or section["keys"]:
            from ..usb.keyboard import Keyboard

            self._parts.append(Keyboard(self._add(descriptors.keyboard(), descriptors.KEYBOARD_BYTES), contacts))
        bits = [contact[0] for contact in contacts]
        self.contacts = Contacts(bits, self._parts, hardware.read_controls, desk.inputs if desk else None)
        start = descriptors.HID_OFFSET
        self._hid_descriptors = [each[start : start + descriptors.HID_BYTES] for each in self._interfaces]
        device.builtin_driver = built_in
        device.config(
            built_in.desc_dev,
            descriptors.configuration(built_in.desc_cfg, self._interfaces),
            self,
            open_itf_cb=self._on_open,
            reset_cb=self._on_reset,
            control_xfer_cb=self._on_request,
            xfer_cb=self._on_taken,
        )
        self._interfaces.clear()
        device.active(True)
        drop_startup_code("pzb_firmware.usb")  # before the heap is at its fullest

    @startup_only
    def _add(self, report_descriptor: bytes, report_bytes: int) -> Channel:
        index = len(self._channels)
        endpoint = self._first_endpoint + index
        self._interfaces.append(descriptors.interface(self._first_interface + index, endpoint, report_descriptor))
        self._report_descriptors.append(report_descriptor)
        self._channels.append(Channel(self._submit, endpoint, report_bytes))
        return self._channels[index]

    def read_controls(self) -> int:
        """Once a cycle. The computer is told of them on the way."""
        return self.contacts.read(mem32[_SOF_RD])

    def close(self) -> None:
        """The firmware has halted. Every key goes up, now or as soon as the computer reads again."""
        for part in self._parts:
            part.rest()
        self._closed = True
        for channel in self._channels:
            channel.flush()

    def __getitem__(self, index: int) -> "str | None":
        """The strings. None leaves one to MicroPython, where a list would have to raise an exception."""
        return "PZB" if index == descriptors.NAME_INDEX else None

    def _on_open(self, interface: memoryview) -> None:
        self._channels[interface[2] - self._first_interface].opened()

    def _on_reset(self) -> None:
        for channel in self._channels:
            channel.lost()

    def _on_taken(self, endpoint: int, _result: int, _size: int) -> None:
        channel = self._channels[endpoint - self._first_endpoint]
        channel.taken()
        if self._closed:
            channel.flush()

    def _on_request(self, stage: int, request: memoryview) -> object:
        """Returns the answer, True if the request needs none, or False to refuse it."""
        if stage != _SETUP_STAGE:
            return True
        kind = request[0] << 8 | request[1]
        if kind == _GET_DESCRIPTOR and request[3] == _REPORT:
            return self._report_descriptors[request[4] - self._first_interface]
        if kind == _GET_DESCRIPTOR and request[3] == _HID:
            return self._hid_descriptors[request[4] - self._first_interface]
        if kind == _GET_REPORT:
            return self._channels[request[4] - self._first_interface].report
        return kind == _SET_IDLE
