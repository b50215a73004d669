"""Where the files that ship with the tools lie, in a checkout or in an installed package."""

from pathlib import Path

import pzb_firmware

FIRMWARE = Path(pzb_firmware.__file__).parent
_CHECKOUT = FIRMWARE.parents[1]
_ROOT = _CHECKOUT if FIRMWARE.parent.name == "device" else FIRMWARE.parent / "pzb_data"

BOARDS = _ROOT / "boards"
EXAMPLES = _ROOT / "tests" / "vectors" / "examples"
MAIN_SCRIPT = _ROOT / "device" / "main.py"
DRAWINGS = _ROOT / "docs" / "images"
