"""Train Simulator Classic's RailDriver DLL, which shares memory with the game and so never says that it is gone."""

import ctypes
import importlib
import re
import sys
from collections.abc import Iterator, Sequence
from contextlib import contextmanager, suppress
from pathlib import Path

from pzb.bridges.mirror.named import NamedMirror
from pzb.bridges.mirror.polling import ROUND_MS, Cab
from pzb.errors import InputError
from pzb.language import Message, _

_DLL = "RailDriver64.dll" if ctypes.sizeof(ctypes.c_void_p) == 8 else "RailDriver.dll"
_PRESENT, _LEAST, _GREATEST = 0, 1, 2
_CLOCK_SECONDS = 408  # a control that every locomotive has, beyond its list
_FROZEN_ROUNDS = 3000 // ROUND_MS
_SIGNATURES = {
    "GetLocoName": (ctypes.c_char_p, []),
    "GetControllerList": (ctypes.c_char_p, []),
    "GetControllerValue": (ctypes.c_float, [ctypes.c_int, ctypes.c_int]),
    "SetControllerValue": (None, [ctypes.c_int, ctypes.c_float]),
    "SetRailDriverConnected": (None, [ctypes.c_bool]),
    "SetRailSimConnected": (None, [ctypes.c_bool]),
}


class Desk(NamedMirror):
    KNOWN = Path(__file__).with_name("known.toml")
    UNREACHABLE = Message("{address} does not work ({reason}). Let Steam verify the game's files.")


class Game:
    def __init__(self, dll: ctypes.CDLL) -> None:
        self._dll = dll
        self._controls: tuple[str, ...] = ()
        self._watched: Sequence[str] = ()
        self._second: float | None = None
        self._still_rounds = 0

    def cab(self) -> Cab:
        """A game whose clock stands is paused or has ended, and its last values must not stay on the desk."""
        self._dll.SetRailDriverConnected(True)  # again and again, or the game stops listening
        second = self._dll.GetControllerValue(_CLOCK_SECONDS, _PRESENT)
        self._still_rounds = self._still_rounds + 1 if second == self._second else 0
        self._second = second
        name = _text(self._dll.GetLocoName()).replace(".:.", " / ")
        self._controls = tuple(_text(self._dll.GetControllerList()).split("::"))
        return Cab(name, self._controls) if name.strip(" /") and self._still_rounds < _FROZEN_ROUNDS else Cab()

    def readings(self) -> list[str]:
        return list(self._controls)

    def watch(self, names: Sequence[str]) -> None:
        self._watched = names

    def read(self) -> dict[str, float]:
        return {name: self._value(name, _PRESENT) for name in self._watched if name in self._controls}

    def travel(self, control: str) -> tuple[float, float, float]:
        if control not in self._controls:
            return 0, 0, 0
        least, most = self._value(control, _LEAST), self._value(control, _GREATEST)
        combined = "andbrake" in control.lower() and least >= 0
        return least, (least + most) / 2 if combined else min(max(least, 0), most), most

    def write(self, control: str, value: float, held: bool | None) -> None:
        """By its place in the present list, which on another locomotive is another control."""
        if control in self._controls:
            self._dll.SetControllerValue(self._controls.index(control), value)

    def _value(self, control: str, kind: int) -> float:
        return float(self._dll.GetControllerValue(self._controls.index(control), kind))


def load(path: Path) -> ctypes.CDLL:
    try:
        dll = ctypes.CDLL(str(path.resolve()))
        for name, (result, arguments) in _SIGNATURES.items():
            function = getattr(dll, name)
            function.restype, function.argtypes = result, arguments
    except (OSError, AttributeError):
        raise InputError(
            _(
                "{path} cannot be loaded. This Python needs {name}, from the game's folder plugins.",
                path=path,
                name=_DLL,
            )
        ) from None
    return dll


@contextmanager
def connect(dll: ctypes.CDLL) -> Iterator[Game]:
    dll.SetRailSimConnected(True)
    yield Game(dll)


def find() -> Path:
    if sys.platform != "win32":
        raise InputError(_("Train Simulator Classic can be reached only from Windows, on the game's own computer."))
    steam = Path("C:/Program Files (x86)/Steam")
    registry = importlib.import_module("winreg")
    with suppress(OSError), registry.OpenKey(registry.HKEY_CURRENT_USER, r"Software\Valve\Steam") as key:
        steam = Path(registry.QueryValueEx(key, "SteamPath")[0])
    return find_in(steam)


def find_in(steam: Path) -> Path:
    """Steam lists its further libraries, as on a second disk."""
    libraries = [steam]
    with suppress(OSError):
        listing = (steam / "steamapps" / "libraryfolders.vdf").read_text("utf-8", errors="replace")
        libraries += (Path(path.replace("\\\\", "\\")) for path in re.findall(r'"path"\s+"(.+)"', listing))
    for library in libraries:
        with suppress(OSError):  # a disk that is unplugged or locked
            if (path := library / "steamapps" / "common" / "RailWorks" / "plugins" / _DLL).is_file():
                return path
    raise InputError(_("Steam's libraries hold no RailWorks\\plugins\\{name}. Name that file with --dll.", name=_DLL))


def _text(data: bytes | None) -> str:
    """Add-ons write their names in either encoding."""
    try:
        return (data or b"").decode()
    except UnicodeDecodeError:
        return (data or b"").decode("cp1252", "replace")
