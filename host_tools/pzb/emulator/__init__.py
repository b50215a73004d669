"""An emulated Raspberry Pi Pico, on rp2040py."""

from pzb.errors import require_extra

require_extra("emulator", "rp2040py")
