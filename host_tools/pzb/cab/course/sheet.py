"""The sheet that ends an exam: the chart, and each mistake with its rule. The page lays it out for paper."""

from pzb.cab.course import sketch
from pzb.cab.course.conduct import Mistake
from pzb.cab.course.run import Run
from pzb.cab.simulation.view import Json
from pzb.language import Language, Message, Text
from pzb.units import wording

_WT = Message(
    "Press WT within 2.5 s after a signal that announces a stop or less than 100 km/h, after BÜ 0, and after a lone "
    "Ne 2, whether or not a magnet lies there."
)
_FT = Message(
    "Free the train only if the signal clearly allows more than 30 km/h, and no 500 or 1000 Hz magnet is expected "
    "within 550 m."
)
_STOP = Message("Stop before a signal at stop. Pass it only with authority, holding BT, at 40 km/h at most.")
_AT_A_STAND = Message("Work the unit's switches and its function test only at a stand, and as its remedies say.")
_OVER_MAGNET = Message("Do not stop with the vehicle magnet over an armed track magnet.")

# By the kind of a mistake, or the cause of its brake: the rule, and its section in Ril 483.0114, if it has one.
RULES: dict[str, tuple[Text, str]] = {
    "wt": (_WT, "4.3 (1)"),
    "vigilance": (_WT, "4.3 (1)"),
    "release": (_FT, "4.3 (7)"),
    "unauthorised-release": (_FT, "4.3 (7), (8)"),
    "signal": (_STOP, "4.4 (1), (2)"),
    "magnet-2000": (_STOP, "4.4 (1), (2)"),
    "speed-befehl": (_STOP, "4.4 (1), (2)"),
    "speed": (Message("Keep to the speed of the line, the signals, the boards and any order, supervised or not."), ""),
    "crossing": (Message("At BÜ 0, stop before the level crossing, and go on only when it has been secured."), ""),
    "unit": (Message("Drive only with the unit in service, and with the train's own data entered."), ""),
    "bt": (_STOP, "4.4 (1)"),
    "data": (Message("Enter the train data as the brake sheet gives them."), "3.2"),
    "late": (Message("Finish the task before the place that it names."), ""),
    "speed-1000": (
        Message(
            "After a 1000 Hz magnet stay under the curve, which ends at 85, 70 or 55 km/h, for 1250 m. After a stop, "
            "and in the start programme, stay under 45 km/h."
        ),
        "4.2, 4.3 (5), (6)",
    ),
    "speed-500": (
        Message(
            "After a 500 Hz magnet stay under the curve, which ends at 45, 35 or 25 km/h, even if the signal clears. "
            "After a stop, stay under 25 km/h until red goes out."
        ),
        "4.3 (9), (10)",
    ),
    "top-speed": (Message("Keep to the top speed of the train's category and of the vehicle."), "4.5 (2)"),
    "no-stop": (Message("After a forced brake, bring the train to a stand even if FT has released it."), "4.5 (1)"),
    "fault-switch": (_AT_A_STAND, "4.5 (1)"),
    "function-test": (_AT_A_STAND, ""),
    "switched-off": (_AT_A_STAND, ""),
    "fault": (Message("After a fault of the unit, apply the remedy from its table before you go on."), "6 (1)"),
    "standing-on-magnet": (_OVER_MAGNET, ""),
    "lzb-speed": (Message("Under LZB guidance, stay at or under Vsoll. G announces that it will fall."), ""),
    "lzb-overrun": (Message("Stop before an LZB stop. Pass it only on an order."), ""),
    "lzb-end": (Message("Confirm a blinking ENDE with FT within 10 s."), ""),
    "lzb-failure": (Message("Confirm a blinking Ü with FT within 10 s, and brake along Vsoll."), ""),
    "lzb-no-order": (Message("While “Befehl 40” blinks, go on only with a written order, after pressing BT."), ""),
    "sifa": (Message("Keep the Sifa pedal down, and let go of it briefly at least every 30 s."), ""),
}


def of(run: Run, language: Language) -> Json | None:
    """None until the verdict."""
    referee, lesson = run.referee, run.lesson
    if not referee.verdict:
        return None
    return {
        "title": lesson.title.text(language),
        "began": run.vehicle.began.isoformat(),
        "unit": wording.DEVICES[run.device],
        "category": run.vehicle.status.category,
        "duration": _minutes(referee.ended_s),
        "passed": referee.verdict.passed,
        "reason": referee.verdict.reason(language),
        "chart": sketch.svg(run, language),
        "mistakes": [_row(mistake, language) for mistake in referee.mistakes],
    }


def rule_of(mistake: Mistake) -> str:
    """Its key in `RULES`."""
    return mistake.cause if mistake.kind == "brake" else mistake.kind


def _row(mistake: Mistake, language: Language) -> Json:
    rule, section = RULES[rule_of(mistake)]
    return {
        "place_m": round(mistake.position_m),
        "time": _minutes(mistake.time_s),
        "brake": mistake.kind == "brake",
        "what": mistake.what(language),
        "rule": rule(language),
        "source": section and f"Ril 483.0114, {section}",
    }


def _minutes(time_s: float) -> str:
    return "{}:{:02}".format(*divmod(round(time_s), 60))
