"""The part of the advice that is about the LZB and the Sifa. Each table of situations has the most urgent first."""

from typing import Literal

from pzb import units
from pzb.language import Message, Text
from pzb.units.status import Status
from pzb_firmware.rules import inputs
from pzb_firmware.rules.sifa import WORKS_ABOVE_CKMH

_SEE_FAULTS = Message("Its remedy is under “Faults”.")
_ORDER_THEN_BT = Message("Get a written order; then press BT until “Befehl 40” is steady.")
_PRESS_AFRESH = Message("Let go of the pedal briefly, and press it again.")

# The fields of an `advice.Advice`.
ROWS: dict[str, tuple[Literal["ready", "notice", "act"], Text, Text, str | None]] = {
    "sifa-lamp": ("act", Message("“Sifa” is lit: the pedal has been down for 30 s."), _PRESS_AFRESH, "SIFA"),
    "sifa-up": (
        "act",
        Message("The Sifa pedal is up."),
        Message("Press the pedal of the Sifa, and keep it down."),
        "SIFA",
    ),
    "failure-ft": (
        "act",
        Message("Ü blinks: the transmission has failed."),
        Message("Press FT within 10 s, and brake along Vsoll."),
        "FT",
    ),
    "end-ft": ("act", Message("ENDE blinks: LZB guidance is about to end."), Message("Press FT within 10 s."), "FT"),
    "v40-ft": ("act", Message("V40 blinks: an order to drive on sight."), Message("Confirm it with FT."), "FT"),
    "order-needed": ("act", Message("“Befehl 40” blinks: the train may not go on."), _ORDER_THEN_BT, "BT"),
    "lzb-overspeed": ("act", Message("G blinks: the train is well above Vsoll."), Message("Brake at once."), None),
    "display-dark": ("act", Message("The LZB guides, but its values are dark."), _SEE_FAULTS, None),
    "emergency": (
        "act",
        Message("H blinks: the centre orders an emergency stop."),
        Message("Brake fully, and stay at a stand until the dispatcher says otherwise."),
        None,
    ),
    "hand-over": (
        "act",
        Message("The train is slow enough for the PZB to take over."),
        Message("Press FT again; then the signals apply."),
        "FT",
    ),
    "failure": (
        "act",
        Message("No transmission: Vsoll falls with time."),
        Message("Stay under Vsoll, down to {vziel} km/h."),
        None,
    ),
    "pantograph": (
        "act",
        Message("EL blinks: a stretch without power lies ahead."),
        Message("Power to 0; a real driver opens the main breaker and lowers the pantograph."),
        None,
    ),
    "main-breaker": (
        "act",
        Message("EL is lit: a neutral section lies ahead."),
        Message("Power to 0; a real driver opens the main breaker."),
        None,
    ),
    "ue-dark": ("act", Message("Ü is dark although the LZB shows its values."), _SEE_FAULTS, None),
    "v40": (
        "notice",
        Message("V40 (Vorsichtauftrag): the track ahead may be occupied."),
        Message("Drive on sight, at 40 km/h at most."),
        None,
    ),
    "e40": (
        "notice",
        Message("E40 (Ersatzauftrag): the train may pass the stop."),
        Message("Stay below Vsoll, 40 km/h at most."),
        None,
    ),
    "passing": (
        "notice",
        Message("“Befehl 40”: BT has taken the stop away."),
        Message("Stay below 40 km/h until new values come."),
        None,
    ),
    "at-stop": (
        "notice",
        Message("Vziel 000: the train stands at an LZB stop."),
        Message("Wait for Vsoll to rise. Press BT only with a written order."),
        None,
    ),
    "braking-to-stop": (
        "act",
        Message("G is lit, and Vziel is 000: a stop lies ahead."),
        Message("Stay under the Vsoll pointer, and stop before the distance runs out."),
        None,
    ),
    "braking": (
        "act",
        Message("G is lit: Vsoll falls, or is about to."),
        Message("Stay under the Vsoll pointer, down to {vziel} km/h."),
        None,
    ),
    "ending": (
        "notice",
        Message("ENDE is lit: when Ü goes out, the signals and the PZB apply again."),
        Message("Stay under Vsoll, and look out for the signals."),
        None,
    ),
    "target": (
        "ready",
        Message("The LZB guides, and shows a target of {vziel} km/h."),
        Message("Keep to {vsoll} km/h. G lights before you must brake."),
        None,
    ),
    "guided": (
        "ready",
        Message("The LZB guides: the display applies, not the signals, and WT is not needed."),
        Message("Keep to Vsoll, {vsoll} km/h."),
        None,
    ),
    "lzb-off": (
        "notice",
        Message("B is dark: the LZB is cut out, and the PZB still works."),
        Message("Drive by the signals."),
        None,
    ),
    "b-dark": ("notice", Message("B is dark although the LZB is switched on."), _SEE_FAULTS, None),
}
_RELEASES = {
    "lzb-speed": Message("It releases by itself below Vsoll."),
    "overrun-moving": Message("Wait for the train to stop, and call the dispatcher."),
    "sifa": Message("Press the pedal afresh to release it."),
}


def release(device: str, status: Status) -> tuple[Text, str | None] | None:
    """What ends a forced brake, and with which key. None if it is FT, as under PZB."""
    match status.cause:
        case "sifa":
            return _RELEASES["sifa"], "SIFA"
        case "lzb-speed":
            return _RELEASES["lzb-speed"], None
        case "lzb-overrun":
            return (_RELEASES["overrun-moving"], None) if status.speed_ckmh else (_ORDER_THEN_BT, "BT")
        case "fault" if units.describe(device).lzb and not status.code.startswith("S"):
            return _SEE_FAULTS, None
    return None


def urgent(status: Status, sifa: bool) -> dict[str, object]:
    """What ends in a brake within seconds. Blinking lamps outlast the guidance."""
    flags, down = status.flags, status.controls & inputs.KEY_SIFA
    awaiting_ft = "awaiting-ft" in flags
    return {
        "sifa-lamp": down and status.lamp("SIFA") == "on",
        "sifa-up": sifa and not down and status.speed_ckmh > WORKS_ABOVE_CKMH,
        "end-ft": awaiting_ft and status.lamp("ENDE") == "blink",
        "v40-ft": awaiting_ft and status.lamp("V40") == "blink",
        "failure-ft": awaiting_ft and (status.lamp("UE") == "blink" or "transmission-failed" in flags),
        "order-needed": "awaiting-bt" in flags and status.lamp("B40") == "blink",
        "lzb-overspeed": "overspeed" in flags and "guided" in flags,
    }


def guided(status: Status) -> dict[str, object]:
    flags, braking = status.flags, status.lamp("G") == "on"
    return {
        "display-dark": status.vsoll_kmh is None,
        "emergency": status.lamp("H") == "blink",
        "hand-over": "ft-hands-over" in flags,
        "failure": "transmission-failed" in flags,
        "pantograph": status.lamp("EL") == "blink",
        "main-breaker": status.lamp("EL") == "on",
        "ue-dark": status.lamp("UE") == "off" and not status.controls & inputs.FALLBACK_DISPLAY,
        "v40": status.lamp("V40") == "on",
        "e40": status.lamp("E40") == "on",
        "passing": status.lamp("B40") == "on",
        "at-stop": "awaiting-bt" in flags,
        "braking-to-stop": braking and status.vziel_kmh == 0,
        "braking": braking and status.vziel_kmh,
        "ending": status.lamp("ENDE") == "on",
        "b-dark": status.lamp("B") == "off",
        "target": status.vziel_kmh is not None,
        "guided": True,
    }


def unguided(device: str, status: Status) -> dict[str, object]:
    if "guided" in status.flags or not units.describe(device).lzb:
        return {}
    return {"lzb-off": status.controls & inputs.LZB_FAULT_SWITCH, "b-dark": status.lamp("B") == "off"}
