"""The rows of the LZB's fault table (Ril 483.0202A02) as injected faults: what each breaks, and what mends it."""

from ...compat import TYPE_CHECKING, const
from ..inputs import (
    FALLBACK_DISPLAY,
    FAULT_SWITCH,
    KEY_BT,
    KEY_FT,
    KEY_WT,
    LZB_FAULT_SWITCH,
    MAIN_OFF,
    SPARE_KEYS,
    UNPOWERED,
)
from ..outputs import HORN_OFF, LAMP_B, LAMP_B40, LAMP_E40, LAMP_EL, LAMP_ENDE, LAMP_H, LAMP_S, LAMP_UE, LAMP_V40

if TYPE_CHECKING:
    from ..inputs import Senses
    from ..outputs import Indications

# Bits of the troubles, as in inputs.TROUBLE_NAMES.
BRAKE_ALL_DARK = const(1 << 10)
_ONLY_UE_LIT = const(1 << 11)
_UE_DARK = const(1 << 12)
MAIN_SWITCH_TRIPS = const(1 << 13)
BEFEHL_40_BLINKS = const(1 << 14)
_KEYS_DEAD = const(1 << 15)
_HORN_SILENT = const(1 << 16)
_B_DARK = const(1 << 17)
_OTHER_LAMP_FAILED = const(1 << 18)
_FAULT_SWITCH_DEAD = const(1 << 19)
LASTING = const(1 << 20)  # only the last remedy of a row helps

RESTART_MS = const(10_000)
_DISPLAY_FAULTS = const(_ONLY_UE_LIT | _B_DARK | _OTHER_LAMP_FAILED)
_OTHER_LAMPS = LAMP_H | LAMP_E40 | LAMP_ENDE | LAMP_EL | LAMP_V40 | LAMP_B40 | LAMP_S


class Faults:
    """A fault begins when its bit is set. It ends with that bit, or sooner by its remedy."""

    def __init__(self) -> None:
        self.injected = 0
        self.acting = 0
        self._present = 0
        self._off_ms = 0
        self._awaiting_test = 0

    def spoil_controls(self, senses: "Senses") -> int:
        """The keys and switches as the faulty unit sees them."""
        controls = senses.controls
        injected = senses.troubles & -BRAKE_ALL_DARK
        self._present = (self._present | ~self.injected) & injected
        self._awaiting_test &= self._present
        self.injected = injected
        if controls & UNPOWERED:
            self._off_ms = min(self._off_ms + senses.elapsed_ms, RESTART_MS)
        else:
            if self._off_ms == RESTART_MS:
                self.mend(BRAKE_ALL_DARK | MAIN_SWITCH_TRIPS)
                self._awaiting_test = self._present & _B_DARK
            self._off_ms = 0

        acting = self._present
        if controls & FALLBACK_DISPLAY and not injected & LASTING:
            acting &= ~_DISPLAY_FAULTS
        if controls & SPARE_KEYS and not injected & LASTING:
            acting &= ~_KEYS_DEAD
        if acting & _FAULT_SWITCH_DEAD:
            controls &= ~LZB_FAULT_SWITCH
        if controls & LZB_FAULT_SWITCH:
            acting &= ~(_DISPLAY_FAULTS | (_KEYS_DEAD if controls & FAULT_SWITCH else 0))
        self.acting = acting
        if acting & _KEYS_DEAD:
            controls &= ~(KEY_WT | KEY_FT | KEY_BT)
        return controls | MAIN_OFF if acting & MAIN_SWITCH_TRIPS else controls

    def mend(self, faults: int) -> None:
        """A remedy that is not the last of its row."""
        if not self.injected & LASTING:
            self._present &= ~faults

    def test_passed(self) -> None:
        self.mend(self._awaiting_test)

    def spoil_display(self, shows: "Indications", controls: int) -> None:
        acting = self.acting
        lit = -1
        if acting & (BRAKE_ALL_DARK | _ONLY_UE_LIT):
            lit = 0 if acting & BRAKE_ALL_DARK else LAMP_UE
            shows.darken_values()
        if acting & _UE_DARK or controls & FALLBACK_DISPLAY:  # whose Ü is not valid
            lit &= ~LAMP_UE
        if acting & _B_DARK:
            lit &= ~LAMP_B
        if acting & _OTHER_LAMP_FAILED:
            lit &= ~_OTHER_LAMPS
        shows.lamps_on &= lit
        shows.lamps_blink &= lit
        shows.lamps_opposed &= lit
        if acting & _HORN_SILENT:
            shows.horn = HORN_OFF
