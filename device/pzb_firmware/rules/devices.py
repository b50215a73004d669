"""Makes the unit that the settings name. Only that one is imported, to spare the board's memory."""

import gc
import sys

from .settings import DEVICES, EBICAB500, Settings
from .unit import Unit

_PACKAGE = __name__.rpartition(".")[0]
_SPARING = sys.implementation.name == "micropython"


class _Loaded:
    """The first unit is the board's own, and stays. A host's unit stays until the host asks for another."""

    def __init__(self) -> None:
        self._own: list[str] = []
        self._device = -1

    def make_way_for(self, device: int) -> None:
        if self._device >= 0 and not self._own:
            self._own = _rule_modules()
        elif self._own and device != self._device:
            for name in sorted(_rule_modules(), reverse=True):  # a folder after its modules
                if name not in self._own:
                    del sys.modules[name]
                    folder, _, module = name.rpartition(".")
                    delattr(sys.modules[folder], module)
        if self._own and device != self._device:
            gc.collect()  # or the new modules would be strewn among the garbage, and leave no large gap
        self._device = device


def _rule_modules() -> "list[str]":
    return [name for name in sys.modules if name.startswith(_PACKAGE + ".")]


_loaded = _Loaded()


def make_way_for(device: int) -> None:
    if _SPARING:
        _loaded.make_way_for(device)


def create(settings: Settings) -> Unit:
    make_way_for(settings.device)
    name, class_name = DEVICES[settings.device]
    if settings.older_software and settings.device == EBICAB500:
        name, class_name = "ebicab500_older", "OlderEbiCab500"
    unit: Unit = getattr(__import__(_PACKAGE + ".units." + name, None, None, (class_name,)), class_name)(settings)
    if settings.sifa:
        from .sifa import Sifa

        unit.sifa = Sifa()
    return unit
