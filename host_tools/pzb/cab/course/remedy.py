"""An injected fault as a task: the remedy in its row of the fault table, as steps to be done in the cab."""

from dataclasses import replace

from pzb import troubleshooting, units
from pzb.cab.course.lesson import Condition, Expect, Phrase, Step
from pzb.cab.course.progress import Moment, Progress
from pzb.cab.course.script import Order
from pzb.language import Message, Text
from pzb_firmware.rules.inputs import KEY_FT
from pzb_firmware.rules.troubles import FAULTS

SWITCHING: dict[tuple[str, ...], Text] = {
    ("direction", "V"): Message("Set the direction switch to V."),
    ("direction", "0"): Message("Set the direction switch to 0."),
    ("main", "on"): Message("Turn the main switch on."),
    ("main", "off"): Message("Turn the main switch off."),
    ("fault", "on"): Message("Set the PZB's fault switch to “Cut out”."),
    ("fault", "off"): Message("Set the PZB's fault switch to “In service”."),
    ("lzb-fault", "on"): Message("Set the LZB's fault switch to “Cut out”."),
    ("cock", "open"): Message("Open the air cock."),
    ("cock", "closed"): Message("Close the air cock."),
    ("bypass", "on"): Message("Turn the bypass on."),
    ("bypass", "off"): Message("Turn the bypass off."),
    ("cab", "unlocked"): Message("Unlock the cab."),
    ("cab", "locked"): Message("Lock the cab."),
    ("display", "fallback"): Message("Turn the fallback screen on."),
    ("lzb-fault", "off"): Message("Set the LZB's fault switch to “In service”."),
    ("breaker", "on"): Message("Turn the circuit breaker on."),
    ("lamp-breaker", "on"): Message("Turn the lamp breaker on."),
    ("brightness", "full"): Message("Set the brightness to “full”."),
    ("pipe", "full"): Message("Fill the brake pipe: press its gauge."),
    ("leading-cab", "1"): Message("Set the leading cab to 1."),
    ("leading-cab", "2"): Message("Set the leading cab to 2."),
    ("traction", "on"): Message("Turn the traction on."),
    ("traction", "off"): Message("Turn the traction off."),
    ("keys", "spare"): Message("Turn the spare keys on."),
}
_OFF = (Order("switch", names=("main", "off")),)
_KEEP_OFF = Message("Keep the main switch off for {time} s.")
_ENTER_DATA = Message("Enter the train data: BRA {bra}, BRH {brh}.")
_ACTIONS: dict[str, tuple[Text, Condition]] = {
    "stop": (Message("Brake to a stand."), Condition(standing=True)),
    "wait-10": (_KEEP_OFF.filled(time=10), Condition(switch=_OFF, for_s=10)),
    "wait-31": (_KEEP_OFF.filled(time=31), Condition(switch=_OFF, for_s=31)),
    "clear": (Message("The dispatcher agrees: draw forward at walking pace."), Condition(above_kmh=2, for_s=2)),
    "release": (Message("Press FT until the forced brake releases."), Condition(expect=(Expect("brake off"),))),
    "test": (Message("Start the function test with “Test”."), Condition(state=("testing",))),
    "watch": (Message("Watch the lamps until the test ends."), Condition(not_state=("testing",))),
    "order": (
        Message("You get a written order: press BT until “Befehl 40” is steady."),
        Condition(not_state=("awaiting-bt",)),
    ),
    "report": (Message("Wait: this is when you report the fault."), Condition(for_s=6)),
}

# A line of a remedy's vector by its first three words, as actions or as switches with their positions.
_LINES = {
    "speed 0": "stop",
    "speed 5": "release direction=V clear",
    "press PT": "release test watch",
    "press FT 8": "stop release",
    "press BT": "order",
    "panel data": "release data",
}
# Where it is not the first of its row: the number of the remedy that helps against the fault as it is injected.
_HELPS = {
    ("i60r", "brake-stuck"): 2,
    ("i60m", "not-ready"): 2,
    ("i60m", "brake-at-start"): 2,
    ("i60m", "brake-stuck"): 2,
    ("i60m", "brake-cause-found"): 2,
    ("ebicab500", "train-data-refused"): 3,
    ("ebicab500", "fault-operation"): 2,
    ("ebicab500", "wt-stuck"): 2,
    ("ebicab500", "brake-stuck"): 3,
}
_ON_THE_MOVE = {"display=fallback", "keys=spare"}
_INJECTED = Message("Injected fault: {title}.")
_LATER = Message("Injected fault: {title}. Only remedy {number} of its row helps here.")
_DONE = Message("You have carried out the remedy.")


class Task(Progress):
    def __init__(self, device: str, case_id: str, data: tuple[int, int], lasting: bool, time_s: float) -> None:
        case, unit = troubleshooting.find(device, case_id), units.describe(device)
        assert case
        number = len(case.stages) if lasting else _HELPS.get((case.unit, case_id), 1)
        stage, fault = case.stages[number - 1], unit.faults[case_id]
        self.case = case_id
        self._set_s = time_s
        self.meaning = (_INJECTED if number == 1 else _LATER).filled(title=case.title, number=number)
        self.outcome = Text(*map(" ".join, zip(_DONE, *stage.consequences, strict=True)))
        steps = [_step("stop", data)] if fault.under else []
        begins = {"faults": (case_id,)} if fault.under else {}  # a train stands over a magnet only once it stands
        for word in _plan(stage, fault, unit):
            if word == "mend":
                begins["clear_faults"] = (case_id,)
            else:
                steps.append(replace(_step(word, data), **begins))  # type: ignore[arg-type]
                begins = {}
        super().__init__(steps)

    def advance(self, now: Moment) -> bool:
        return now.time_s > self._set_s and super().advance(now)  # the fault must first have had its effect


def _plan(stage: troubleshooting.Stage, fault: units.Fault, unit: units.Description) -> list[str]:
    """At "mend", after a restart, the cause is gone."""
    lines = [line.split() for step in stage.steps for line in step.lines]
    words: list[str] = []
    for line, following in zip(lines, [*lines[1:], []], strict=False):
        if line[0] == "wait" and following == ["switch", "main", "on"]:
            words += ["main=off", f"wait-{line[1]}", "mend"]
        elif line[0] in ("switch", "data"):
            words.append("=".join(line[1:]) if line[0] == "switch" else "data")
        else:
            words += _LINES.get(" ".join(line[:3]), "").split()
    if fault.stray or fault.troubles & FAULTS or not _ON_THE_MOVE.issuperset(words):
        words.insert(0, "stop")
    unpowered = [word for word in words if word.startswith("main=")][-1:] == ["main=off"]
    if unpowered or (fault.under and not unit.pzb90 and "clear" not in words):  # nothing else releases the brake
        words.append("bypass=on" if unit.lzb else "cock=closed")
    elif "mend" in words or not fault.dead & KEY_FT:
        words += ["release", "order", *(["data"] if "lzb-fault=on" in words else [])]
    return [*words, "report"]


def _step(word: str, data: tuple[int, int]) -> Step:
    if word == "data":
        hint, until = _ENTER_DATA.filled(bra=data[0], brh=data[1]), Condition(bra=data[0], brh=data[1])
    elif word in _ACTIONS:
        hint, until = _ACTIONS[word]
    else:
        names = tuple(word.split("="))
        hint, until = SWITCHING[names], Condition(switch=(Order("switch", names=names),))
    return Step(hint=Phrase.of(hint), until=until)
