"""What the controller and the keyboard tell a computer about themselves, in the terms of USB's HID 1.11."""

from ..compat import const
from ..heap import startup_only

KEYBOARD_BYTES = const(14)  # the modifiers, and a bit for each key up to usage 0x67
AXES_BYTES = const(4)
HID_OFFSET = const(9)  # of the HID descriptor, among those of an interface
HID_BYTES = const(9)
NAME_INDEX = const(2)  # the product's string


@startup_only
def keyboard() -> bytes:
    """No boot keyboard, so a computer's own setup never listens to it."""
    return bytes.fromhex(
        (
            "0501 0906 a101"  # Generic Desktop, Keyboard, Application
            "0507 1500 2501 7501"  # keys, each a bit
            "19e0 29e7 9508 8102"  # the eight modifiers
            "1900 2967 9568 8102"  # all others
            "c0"
        ).replace(" ", "")
    )


@startup_only
def controller(buttons: int) -> bytes:
    return bytes.fromhex(
        (
            "0501 0904 a101"  # Generic Desktop, Joystick, Application
            "0930 0931 1500 26e803 7510 9502 8102"  # X and Y, from 0 to 1000 in 16 bits
            f"0509 1901 29{buttons:02x} 2501 7501 95{buttons:02x} 8102"  # the buttons, each a bit
            f"95{8 - buttons % 8:02x} 8103"  # up to the byte's end
            "c0"
        ).replace(" ", "")
    )


@startup_only
def interface(number: int, endpoint: int, report_descriptor: bytes) -> bytes:
    """Each has an endpoint of its own, since a system may read a controller only while a game has it open."""
    return (
        bytes((9, 4, number, 0, 1, 3, 0, 0, NAME_INDEX))  # one endpoint, class HID
        + bytes((HID_BYTES, 0x21, 0x11, 0x01, 0, 1, 0x22, len(report_descriptor), 0))
        + bytes((7, 5, endpoint, 3, 16, 0, 1))  # interrupt, 16 bytes, read every millisecond
    )


@startup_only
def configuration(built_in: bytes, interfaces: "list[bytes]") -> bytearray:
    """MicroPython's serial port, with these after it."""
    whole = bytearray(built_in + b"".join(interfaces))
    whole[2] = len(whole)
    whole[4] += len(interfaces)
    return whole
