"""Says what the lamps mean and what to do next. It reads the unit's flags and judges nothing itself."""

from typing import Literal, NamedTuple

from pzb.cab.course import lzb_advice
from pzb.cab.simulation.view import Json, both
from pzb.language import Message, Text
from pzb.units import wording
from pzb.units.status import Status
from pzb_firmware.rules import categories, inputs, pzb90
from pzb_firmware.rules.units import i60m

Level = Literal["ready", "notice", "act", "brake"]


class Advice(NamedTuple):
    level: Level
    meaning: Text
    action: Text
    key: str | None = None  # the one to press now
    switch: str | None = None  # the one to turn now
    panel: bool = False  # it is done with the unit's entry keys
    averts: str | None = None  # the cause of the forced brake that comes within seconds if this is not done
    step: bool = False  # it is the lesson's step, or the next key or switch of that


I60M_MARGIN_KMH = 5  # by which the driver must stay under each check speed

_WHEN_WT = Message("Press WT after each distant signal at caution, and each board that announces under 100 km/h.")
_UNLIT = Message("The lamps are dark, but the PZB works.")
_ADVICE = {
    "off": Advice(
        "brake", Message("The main switch is off: without power the PZB brakes."), Message("Turn the main switch on.")
    ),
    "unprotected": Advice(
        "act", Message("The PZB is switched off and cannot brake."), Message("Drive at 50 km/h at most.")
    ),
    "tripped": Advice(
        "brake",
        Message("The circuit breaker has tripped: without power the PZB brakes."),
        Message("Turn the circuit breaker on."),
    ),
    "lamps-tripped": Advice("notice", _UNLIT, Message("Turn the lamp breaker on.")),
    "lamps-down": Advice("notice", _UNLIT, Message("Set the brightness to “full”.")),
    "no-air": Advice("notice", Message("The brake pipe is empty."), Message("Fill the brake pipe: press its gauge.")),
    "no-traction": Advice("notice", Message("The vehicle has no power."), Message("Turn the traction on.")),
    "must-stop": Advice(
        "act",
        Message("The forced brake is released, but comes again unless the train stops."),
        Message("Brake to a stand."),
    ),
    "testing": Advice(
        "notice",
        Message("The function test is running: it tries the lamps and the forced brake."),
        Message("Stay at a stand and watch."),
    ),
    "locked": Advice("notice", Message("All dark: the cab is locked."), Message("Unlock the cab.")),
    "no-direction": Advice(
        "notice", Message("All dark: the PZB is not active."), Message("Set the direction switch to V.")
    ),
    "inactive": Advice(
        "notice",
        Message("The PZB does not become active."),
        Message("Turn the bypass off."),
    ),
    "cock-closed": Advice("act", Message("The PZB cannot brake."), Message("Open the air cock.")),
    "bypassed": Advice("act", Message("The PZB cannot brake."), Message("Turn the bypass off.")),
    "fault-operation": Advice(
        "act",
        Message("Fault operation: blue is dark, and no magnet acts."),
        Message("Drive at 50 km/h at most. Remedies are under “Faults”."),
    ),
    "awaiting-wt": Advice("act", Message("1000 Hz magnet passed!"), Message("Press WT (Wachsam) now."), "WT"),
    "overspeed": Advice("act", Message("Warning tone: the train is above {limit} km/h."), Message("Brake at once.")),
    "befehl": Advice(
        "notice",
        Message("“Befehl 40”: the 2000 Hz magnet was passed with BT."),
        Message("Stay below {limit} km/h, then let go of BT."),
    ),
    "restrictive-500": Advice(
        "notice",
        Message("Red, and blue blinks: restrictive 500 Hz supervision."),
        Message("Stay below {slowest} km/h."),
    ),
    "500": Advice(
        "act",
        Message("Red: 500 Hz supervision, and FT does not free you."),
        Message("Brake below {end_500} km/h, and stop at a red."),
    ),
    "confirm": Advice(
        "act", Message("The display echoes the train data."), Message("Check them, and confirm with WT."), "WT"
    ),
    "substitute-data": Advice(
        "notice",
        Message("Blue blinks at a stand: only the substitute data apply."),
        Message("Enter the train data (BRA and BRH)."),
    ),
    "start-programme": Advice(
        "notice",
        Message("Start programme: blue blinks as you move off, since a stop may lie ahead."),
        Message("Stay below {limit} km/h."),
    ),
    "restrictive": Advice(
        "notice",
        Message("Blue blinks: restrictive supervision after a stop or a crawl."),
        Message("Stay below {limit} km/h."),
    ),
    "i60m-1000": Advice(
        "notice",
        Message("Yellow: the timer runs. When it goes out, the I60M checks once."),
        Message("Be at {i60m_1000} km/h at most by then: {margin} km/h under the check speed."),
    ),
    "1000": Advice(
        "notice",
        Message("Yellow, and blue blinks: 1000 Hz supervision."),
        Message("Be below {end_1000} km/h within {time_1000} s of the magnet."),
    ),
    "slow-1000": Advice(
        "notice",
        Message("Yellow, and blue blinks: 1000 Hz supervision. FT does not free you yet."),
        Message("Stay below {end_1000} km/h."),
    ),
    "late-1000": Advice(
        "notice",
        Message("Yellow is out, blue blinks: the 1000 Hz supervision still runs."),
        Message("Stay below {end_1000} km/h."),
    ),
    "freed": Advice(
        "ready",
        Message("Freed: the supervision runs on unseen."),
        Message("Drive on. An armed 500 Hz magnet now brakes at any speed."),
    ),
    "memory-locked": Advice(
        "notice",
        Message("The short-distance memory is locked."),
        Message("Read it out under “Save”; then the same code unlocks it."),
    ),
    "trouble": Advice(
        "notice", Message("The PZB reports irregularity {code}."), Message("Its remedy is under “Faults”.")
    ),
    "i60m-ready": Advice("ready", Message("Blue “45”: the I60M is ready."), _WHEN_WT),
    "ready": Advice(
        "ready",
        Message("Blue “{end_1000}”: the PZB is ready, in category {category}."),
        _WHEN_WT,
    ),
    **{name: Advice(*row) for name, row in lzb_advice.ROWS.items()},
}
_MAY_FREE = Message(
    "FT only if the signal clearly allows more than 30 km/h and no 500 or 1000 Hz magnet is expected within 550 m."
)
_FORCED_BRAKE = Message("Forced brake: {cause}.")
_DARK = Message("A fault keeps lamps dark that should be lit.")
_MOVE_OFF = Message("Move off when you may.")
_RELEASES = {
    "standing": Message("Tell the dispatcher; then press FT (Frei) to release it."),
    "by-itself": Message("It releases by itself once the train is slow enough."),
    "over": Message("The train stands over a magnet: “Faults” says how to move clear."),
    "soon": Message("Wait a few seconds; then FT (Frei) releases it."),
    "later": Message("Wait for the train to stop; then FT (Frei) releases it."),
}
_AVERTS = {
    "must-stop": "no-stop",
    "awaiting-wt": "vigilance",
    "overspeed": "top-speed",
    "sifa-lamp": "sifa",
    "sifa-up": "sifa",
    "end-ft": "lzb-end",
    "failure-ft": "lzb-failure",
    "lzb-overspeed": "lzb-speed",
}
_SWITCHES = {  # that mends each situation
    "off": "main",
    "tripped": "breaker",
    "locked": "cab",
    "no-direction": "direction",
    "no-air": "pipe",
    "inactive": "bypass",
    "cock-closed": "cock",
    "bypassed": "bypass",
    "lamps-tripped": "lamp-breaker",
    "lamps-down": "brightness",
    "no-traction": "traction",
}
CATEGORIES = (categories.UPPER, categories.MIDDLE, categories.LOWER)


def advise(
    device: str, status: Status, story: Text | None = None, sifa: bool = False, must_stop: bool = False, dark: int = 0
) -> Advice:
    """What a status does not tell: the `story` of its forced brake, whether the vehicle has a `sifa`, whether
    the train `must_stop` after a forced brake, and the lamps that stay `dark` through a fault.
    """
    flags = status.flags
    if status.cause not in ("none", "switched-off") and "testing" not in flags:
        meaning = _FORCED_BRAKE.filled(cause=wording.CAUSES[status.cause])
        release = _release(status)
        action, key = lzb_advice.release(device, status) or (
            _RELEASES[release],
            "FT" if release == "standing" else None,
        )
        return Advice("brake", _joined(meaning, story) if story else meaning, action, key)
    situation = _situation(device, status, sifa, must_stop)
    level, meaning, action, key, *_ = _ADVICE[situation]
    lit = status.lamps_on | status.lamps_blink
    says_dark = meaning is _UNLIT or situation in ("display-dark", "fault-operation")
    if lit & dark or ("active" in flags and not lit and not says_dark):
        meaning = _DARK
    if "ft-frees" in flags and situation in ("start-programme", "restrictive", "late-1000"):
        action = _joined(action, _MAY_FREE)
    if situation.endswith("ready") and not status.speed_ckmh:
        action = _joined(_MOVE_OFF, action)
    category = CATEGORIES[status.category_code]
    values = {
        "limit": round(status.limit_kmh or 0),
        "vsoll": int(status.vsoll_kmh or 0),
        "vziel": status.vziel_kmh,
        "category": status.category,
        "code": status.code,
        "end_1000": category.end_1000_ckmh // 100,
        "time_1000": category.time_1000_ms // 1000,
        "margin": I60M_MARGIN_KMH,
        "i60m_1000": i60m.CHECK_1000_CKMH // 100 - I60M_MARGIN_KMH,
        "end_500": category.curve_500_kmh[1],
        "slowest": category.restrictive_500_kmh[1],
    }
    meaning, action = meaning.filled(**values), action.filled(**values)
    panel = situation == "substitute-data"
    return Advice(level, meaning, action, key, _SWITCHES.get(situation), panel, _AVERTS.get(situation))


def advice_view(advice: Advice) -> Json:
    panel = advice.panel or bool(advice.switch)
    return advice._asdict() | {"meaning": both(advice.meaning), "action": both(advice.action), "panel": panel}


def _joined(first: Text, second: Text) -> Text:
    return Text(f"{first.de} {second.de}", f"{first.en} {second.en}")


def _release(status: Status) -> str:
    if "ft-releases" in status.flags and not status.speed_ckmh:
        return "standing"
    if status.cause == "top-speed":
        return "by-itself"
    if status.speed_ckmh:
        return "later"
    return "over" if status.over else "soon"


def _situation(device: str, status: Status, sifa: bool, must_stop: bool) -> str:
    """The most urgent thing that is true."""
    flags, controls = status.flags, status.controls
    inactive = "active" not in flags
    slow = status.speed_ckmh <= pzb90.ASK_FOR_DATA_CKMH
    situations = {
        "unprotected": status.cause == "switched-off" and not status.brake,
        "tripped": controls & inputs.BREAKER_TRIPPED,
        "off": status.cause == "switched-off",
        "testing": "testing" in flags,
        "locked": inactive and device == "ebicab500" and controls & inputs.CAB_LOCKED,
        "no-direction": inactive and controls & inputs.DIRECTIONS,
        "no-air": controls & inputs.PIPE_LOW and not status.speed_ckmh,
        "inactive": inactive,
        "awaiting-wt": "awaiting-wt" in flags,
        "must-stop": must_stop,
        **lzb_advice.urgent(status, sifa),
        "overspeed": "overspeed" in flags,
        "lamps-tripped": controls & inputs.LAMP_BREAKER_TRIPPED,
        "lamps-down": controls & inputs.LAMPS_DARK,
        "no-traction": controls & inputs.TRACTION_OFF and not status.speed_ckmh,
        "fault-operation": "fault-operation" in flags,
        "cock-closed": controls & inputs.COCK_CLOSED,
        "bypassed": controls & inputs.BYPASS_ON,
        **(lzb_advice.guided(status) if "guided" in flags else {}),
        "befehl": "befehl" in flags,
        "restrictive-500": "500" in flags and "restrictive" in flags,
        "500": "500" in flags,
        "confirm": "confirm-data" in status.texts,
        "substitute-data": "substitute-data" in flags and slow and device != "i60m",
        "start-programme": "start-programme" in flags,
        "restrictive": "restrictive" in flags,
        "i60m-1000": "1000" in flags and device == "i60m",
        "late-1000": "1000" in flags and "ft-frees" in flags,
        "slow-1000": "1000" in flags and status.speed_ckmh < CATEGORIES[status.category_code].end_1000_ckmh,
        "1000": "1000" in flags,
        "freed": "freed" in flags,
        "trouble": status.code != "none",
        "memory-locked": "memory-locked" in flags and not status.speed_ckmh,
        **lzb_advice.unguided(device, status),
        "i60m-ready": device == "i60m",
    }
    return next((name for name, holds in situations.items() if holds), "ready")
