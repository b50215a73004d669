"""Says what the lamps mean and what to do next. It reads the unit's flags and judges nothing itself."""

from typing import Literal, NamedTuple

from pzb import wording
from pzb.language import Language, Text
from pzb.status import Status
from pzb_firmware import inputs
from pzb_firmware.rules import categories, pzb90

Level = Literal["ready", "notice", "act", "brake"]


class Advice(NamedTuple):
    level: Level
    meaning: Text
    action: Text
    key: str | None = None  # the one to press now


def _advice(level: Level, german: str, english: str, key: str | None = None) -> Advice:
    """In each language, a bar parts the meaning from the action."""
    meaning, action = map(Text, german.split("|"), english.split("|"))
    return Advice(level, meaning, action, key)


_ADVICE = {
    "off": _advice(
        "brake",
        "Der Hauptschalter ist aus: Ohne Strom bremst die PZB.|Hauptschalter einschalten.",
        "The main switch is off: without power the PZB brakes.|Turn the main switch on.",
    ),
    "testing": _advice(
        "notice",
        "Die Funktionsprüfung läuft: Leuchtmelder und Zwangsbremse werden erprobt.|Stehen bleiben und zusehen.",
        "The function test is running: it tries the lamps and the forced brake.|Stay at a stand and watch.",
    ),
    "locked": _advice(
        "notice",
        "Alles dunkel: Der Führerraum ist verriegelt.|Führerraum aufriegeln.",
        "All dark: the cab is locked.|Unlock the cab.",
    ),
    "no-direction": _advice(
        "notice",
        "Alles dunkel: Die PZB ist nicht aktiv.|Richtungsschalter auf V stellen.",
        "All dark: the PZB is not active.|Set the direction switch to V.",
    ),
    "inactive": _advice(
        "notice",
        "Die PZB wird nicht aktiv.|Bremsüberbrückung ausschalten und die Hauptluftleitung füllen.",
        "The PZB does not become active.|Turn the brake bypass off and fill the brake pipe.",
    ),
    "isolated": _advice(
        "act",
        "Die PZB kann nicht bremsen.|Luftabsperrhahn öffnen und Bremsüberbrückung ausschalten.",
        "The PZB cannot brake.|Open the air cock and turn the brake bypass off.",
    ),
    "fault-operation": _advice(
        "act",
        "Störbetrieb: Blau ist dunkel, kein Magnet wirkt.|Höchstens 50 km/h fahren. Abhilfe steht unter „Störungen“.",
        "Fault operation: blue is dark, and no magnet acts.|Drive at 50 km/h at most. Remedies are under “Faults”.",
    ),
    "awaiting-wt": _advice(
        "act",
        "1000-Hz-Magnet überfahren!|Jetzt WT (Wachsam) drücken.",
        "1000 Hz magnet passed!|Press WT (Wachsam) now.",
        "WT",
    ),
    "overspeed": _advice(
        "act",
        "Warnton: Der Zug ist schneller als {limit} km/h.|Sofort bremsen.",
        "Warning tone: the train is above {limit} km/h.|Brake at once.",
    ),
    "befehl": _advice(
        "notice",
        "„Befehl 40“: Der 2000-Hz-Magnet ist mit BT überfahren.|Unter {limit} km/h bleiben, dann BT loslassen.",
        "“Befehl 40”: the 2000 Hz magnet was passed with BT.|Stay below {limit} km/h, then let go of BT.",
    ),
    "restrictive-500": _advice(
        "notice",
        "Rot, und Blau blinkt: restriktive 500-Hz-Überwachung.|Unter {slowest} km/h bleiben, bis Rot erlischt.",
        "Red, and blue blinks: restrictive 500 Hz supervision.|Stay below {slowest} km/h until red goes out.",
    ),
    "500": _advice(
        "act",
        "Rot: 500-Hz-Überwachung, FT befreit nicht.|Unter {end_500} km/h bremsen, und vor einem Halt anhalten.",
        "Red: 500 Hz supervision, and FT does not free you.|Brake below {end_500} km/h, and stop at a red.",
    ),
    "confirm": _advice(
        "act",
        "Das Display wiederholt die Zugdaten.|Prüfen und mit WT bestätigen.",
        "The display echoes the train data.|Check them, and confirm with WT.",
        "WT",
    ),
    "substitute-data": _advice(
        "notice",
        "Blau blinkt im Stand: Es gelten nur die Ersatzdaten.|Zugdaten (BRA und BRH) eingeben.",
        "Blue blinks at a stand: only the substitute data apply.|Enter the train data (BRA and BRH).",
    ),
    "start-programme": _advice(
        "notice",
        "Startprogramm: Beim Anfahren blinkt Blau, denn vorn könnte Halt sein.|Unter {limit} km/h bleiben.",
        "Start programme: blue blinks as you move off, since a stop may lie ahead.|Stay below {limit} km/h.",
    ),
    "restrictive": _advice(
        "notice",
        "Blau blinkt: restriktive Überwachung nach Halt oder Schleichfahrt.|Unter {limit} km/h bleiben.",
        "Blue blinks: restrictive supervision after a stop or a crawl.|Stay below {limit} km/h.",
    ),
    "i60m-1000": _advice(
        "notice",
        "Gelb: Die Zeit läuft. Wenn es erlischt, prüft die I60M einmal.|Bis dahin unter {limit} km/h bremsen.",
        "Yellow: the timer runs. When it goes out, the I60M checks once.|Be below {limit} km/h by then.",
    ),
    "1000": _advice(
        "notice",
        "Gelb, und Blau blinkt: 1000-Hz-Überwachung.|In {time_1000} s ab dem Magneten unter {end_1000} km/h bremsen.",
        "Yellow, and blue blinks: 1000 Hz supervision.|Be below {end_1000} km/h within {time_1000} s of the magnet.",
    ),
    "slow-1000": _advice(
        "notice",
        "Gelb, und Blau blinkt: 1000-Hz-Überwachung. FT befreit noch nicht.|Unter {end_1000} km/h bleiben.",
        "Yellow, and blue blinks: 1000 Hz supervision. FT does not free you yet.|Stay below {end_1000} km/h.",
    ),
    "late-1000": _advice(
        "notice",
        "Gelb ist aus, Blau blinkt: Die 1000-Hz-Überwachung läuft noch.|Unter {end_1000} km/h bleiben.",
        "Yellow is out, blue blinks: the 1000 Hz supervision still runs.|Stay below {end_1000} km/h.",
    ),
    "freed": _advice(
        "ready",
        "Befreit: Die Überwachung läuft nur noch verdeckt.|Weiterfahren. Ein wirksamer 500-Hz-Magnet bremst immer.",
        "Freed: the supervision runs on unseen.|Drive on. An armed 500 Hz magnet now brakes at any speed.",
    ),
    "trouble": _advice(
        "notice",
        "Die PZB meldet die Unregelmäßigkeit {code}.|Abhilfe steht unter „Störungen“.",
        "The PZB reports irregularity {code}.|Its remedy is under “Faults”.",
    ),
    "i60m-ready": _advice(
        "ready",
        "Blau „45“: Die I60M ist bereit.|Nach jedem Vorsignal in Warnstellung WT drücken.",
        "Blue “45”: the I60M is ready.|Press WT after each distant signal at caution.",
    ),
    "ready": _advice(
        "ready",
        "Blau „{end_1000}“: Die PZB ist bereit, Zugart {category}.|Nach jedem Vorsignal in Warnstellung WT drücken.",
        "Blue “{end_1000}”: the PZB is ready, in category {category}.|Press WT after each distant signal at caution.",
    ),
}
_MAY_FREE = Text("Zeigt das Signal eindeutig Fahrt, befreit FT.", "If the signal clearly shows proceed, FT frees you.")
_FORCED_BRAKE = Text("Zwangsbremsung: {cause}.", "Forced brake: {cause}.")
_FAULT = Text(
    "Die Selbstüberwachung hat angesprochen; das ist kein Fahrfehler.",
    "Self-monitoring has found something; the driver did nothing wrong.",
)
_MOVE_OFF = Text("Anfahren, sobald es erlaubt ist.", "Move off when you may.")
_RELEASES = {
    "now": Text("Zum Lösen FT (Frei) drücken, und den Zug anhalten.", "Press FT (Frei) to release it, and stop."),
    "standing": Text("Zum Lösen jetzt FT (Frei) drücken.", "Press FT (Frei) now to release it."),
    "by-itself": Text(
        "Sie löst von selbst, sobald der Zug langsam genug ist.", "It releases by itself once the train is slow enough."
    ),
    "over": Text(
        "Der Zug steht über einem Magneten: Wie er freikommt, steht unter „Störungen“.",
        "The train stands over a magnet: “Faults” says how to move clear.",
    ),
    "soon": Text("Einige Sekunden warten, dann löst FT (Frei).", "Wait a few seconds; then FT (Frei) releases it."),
    "later": Text(
        "Den Halt abwarten, dann löst FT (Frei).",
        "Wait for the train to stop; then FT (Frei) releases it.",
    ),
}
_CATEGORIES = (categories.UPPER, categories.MIDDLE, categories.LOWER)


def advise(device: str, status: Status, explanation: Text | None = None) -> Advice:
    """`explanation` tells the story of the forced brake, where it is known."""
    flags = status.flags
    if status.cause not in ("none", "switched-off") and "testing" not in flags:
        causes = (_FORCED_BRAKE(language, cause=wording.CAUSES[status.cause](language)) for language in Language)
        meaning = Text(*causes)
        story = _FAULT if status.cause == "fault" else explanation
        key = "FT" if "ft-releases" in flags else None
        return Advice("brake", _joined(meaning, story) if story else meaning, _RELEASES[_release(status)], key)
    situation = _situation(device, status)
    level, meaning, action, key = _ADVICE[situation]
    if "ft-frees" in flags and situation in ("start-programme", "restrictive", "late-1000"):
        action = _joined(action, _MAY_FREE)
    if situation.endswith("ready") and not status.speed_ckmh:
        action = _joined(_MOVE_OFF, action)
    category = _CATEGORIES[status.category_code]
    values = {
        "limit": round(status.limit_kmh or 0),
        "category": status.category,
        "code": status.code,
        "end_1000": category.end_1000_ckmh // 100,
        "time_1000": category.time_1000_ms // 1000,
        "end_500": category.curve_500_kmh[1],
        "slowest": category.restrictive_500_kmh[1],
    }
    return Advice(level, filled(meaning, **values), filled(action, **values), key)


def filled(text: Text, **values: object) -> Text:
    return Text(*(text(language, **values) for language in Language))


def _joined(first: Text, second: Text) -> Text:
    return Text(f"{first.de} {second.de}", f"{first.en} {second.en}")


def _release(status: Status) -> str:
    if "ft-releases" in status.flags:
        return "now" if status.speed_ckmh else "standing"
    if status.cause == "top-speed":
        return "by-itself"
    if status.speed_ckmh:
        return "later"
    return "over" if status.over else "soon"


def _situation(device: str, status: Status) -> str:
    """The most urgent thing that is true."""
    flags, controls = status.flags, status.controls
    inactive = "active" not in flags
    slow = status.speed_ckmh <= pzb90.ASK_FOR_DATA_CKMH
    situations = {
        "off": status.cause == "switched-off",
        "testing": "testing" in flags,
        "locked": inactive and device == "ebicab500" and controls & inputs.CAB_LOCKED,
        "no-direction": inactive and controls & inputs.DIRECTIONS,
        "inactive": inactive,
        "awaiting-wt": "awaiting-wt" in flags,
        "overspeed": "overspeed" in flags,
        "isolated": controls & (inputs.COCK_CLOSED | inputs.BYPASS_ON),
        "fault-operation": "fault-operation" in flags,
        "befehl": "befehl" in flags,
        "restrictive-500": "500" in flags and "restrictive" in flags,
        "500": "500" in flags,
        "confirm": "confirm-data" in status.texts,
        "substitute-data": "substitute-data" in flags and slow and device != "i60m",
        "start-programme": "start-programme" in flags,
        "restrictive": "restrictive" in flags,
        "i60m-1000": "1000" in flags and device == "i60m",
        "late-1000": "1000" in flags and "ft-frees" in flags,
        "slow-1000": "1000" in flags and status.speed_ckmh < _CATEGORIES[status.category_code].end_1000_ckmh,
        "1000": "1000" in flags,
        "freed": "freed" in flags,
        "trouble": status.code != "none",
        "i60m-ready": device == "i60m",
    }
    return next((name for name, holds in situations.items() if holds), "ready")
