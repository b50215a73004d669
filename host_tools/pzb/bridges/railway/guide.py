"""The dialogue of the guided set-up."""

import re
from collections.abc import Callable, Collection
from functools import partial
from typing import TypeVar

from pzb.bridges.railway import layout
from pzb.bridges.railway.draft import Draft, Table, Timing
from pzb.bridges.railway.motion import Motion
from pzb.bridges.railway.reports import HIGHEST_ADDRESS, HIGHEST_FUNCTION, Thing
from pzb.bridges.railway.survey import Stopwatch, Survey
from pzb.language import _
from pzb.userfiles import numbers
from pzb_firmware.rules.inputs import MAGNET_HZ

_Answer = TypeVar("_Answer")


class Terminal:
    def __init__(self, read: Callable[[str], str] = input, write: Callable[[str], None] = print) -> None:
        self._read = read
        self.write = write

    def ask(self, question: str, understand: Callable[[str], _Answer], usual: str = "") -> _Answer:
        """Until `understand` raises no ValueError. An empty answer means the usual one."""
        return self._repeat(f"{question} [{usual}] " if usual else f"{question} ", understand, usual)

    def wait(self, task: str, understand: Callable[[str], _Answer]) -> _Answer:
        """The answer has a line of its own, since the station's news come before it."""
        return self._repeat(f"\n{task}\n", understand, "")

    def _repeat(self, prompt: str, understand: Callable[[str], _Answer], usual: str) -> _Answer:
        while True:
            try:
                return understand(self._read(prompt).strip() or usual)
            except ValueError as error:
                self.write(str(error))


def ask_addresses(terminal: Terminal) -> list[int]:
    def understand(text: str) -> list[int]:
        addresses = [_whole(1, HIGHEST_ADDRESS, word) for word in re.split(r"[\s,;]+", text.strip(",;"))]
        if len(addresses) > layout.MOST_LOCOMOTIVES:
            raise ValueError(_("The bridge supervises up to {most} locomotives.", most=layout.MOST_LOCOMOTIVES))
        return list(dict.fromkeys(addresses))

    return terminal.ask(_("The address of the locomotive, or of several?"), understand, "3")


class Guide:
    """Fills the draft as it goes, so that an interruption loses nothing."""

    def __init__(self, terminal: Terminal, survey: Survey, draft: Draft) -> None:
        self._terminal = terminal
        self._survey = survey
        self._draft = draft
        self._dialect = survey.driver.DIALECT
        self._addresses = list(survey.driver.addresses)
        self._names: dict[Thing, str] = {}
        self._condition = ""

    def run(self) -> None:
        ask, general = self._terminal.ask, self._draft.general
        general["scale"] = ask(_("The scale, 1 to?"), lambda text: _number(1, 500, text.removeprefix("1:")), "87")
        general["distance_factor"] = ask(
            _("By what factor are distances shortened beyond that? With 4, 1250 m take 3.6 m in H0."),
            partial(_number, 0.1, 20),
            "4",
        )
        self._draft.keys = ask(_("The functions for WT, FT and BT, or - for none?"), self._functions, "F5 F6 F7")
        while self._name_sensor():
            pass
        for address, timing in zip(self._addresses, self._draft.locomotives, strict=True):
            self._time(address, timing)

    def _functions(self, text: str) -> Table:
        words = [] if text == "-" else re.split(r"[\s,;]+", text.upper())
        functions = [_whole(0, HIGHEST_FUNCTION, word.removeprefix("F")) for word in words]
        if words and not 2 <= len(set(functions)) == len(words) <= 3:
            raise ValueError(_("Name two or three different functions, such as F5 F6 F7."))
        return {key: f"F{function}" for key, function in zip(("wt", "ft", "bt"), functions, strict=False)}

    def _name_sensor(self) -> bool:
        self._survey.forget()
        found = self._terminal.wait(
            _("Trip the next sensor, then type its name, such as “Vorsignal a”. Enter alone: there are no more."),
            self._sensor_and_name,
        )
        if found:
            sensor, name = found
            self._names.setdefault(sensor, name)
            question = _("The magnet at {sensor}: 500, 1000 or 2000 Hz, or 0 if it only serves timing?", sensor=sensor)
            if hz := self._terminal.ask(question, partial(_one_of, (*MAGNET_HZ, 0))):
                self._add_magnet(sensor, name, hz)
        return bool(found)

    def _sensor_and_name(self, name: str) -> tuple[Thing, str] | None:
        if not name:
            owners = {magnet["locomotive"] for magnet in self._draft.magnets}
            if len(self._names) < 2 or not (None in owners or owners.issuperset(self._addresses)):
                raise ValueError(_("It takes two sensors at least, and a magnet for every locomotive."))
            return None
        if len(name) > layout.LONGEST_NAME or not name.isprintable():
            raise ValueError(_("A name has up to {most} printable characters.", most=layout.LONGEST_NAME))
        if not (sensor := self._survey.tripped()):
            raise ValueError(_("The station has reported no sensor. Is it wired, and defined in the station?"))
        return sensor, name

    def _add_magnet(self, sensor: Thing, name: str, hz: int) -> None:
        self._survey.forget()
        task = _("Clear its signal, set it back so that the magnet is armed, then press Enter. Or type always.")
        if self._condition:
            task += " " + _("With no switching, {condition} stays.", condition=self._condition)
        self._condition = self._terminal.wait(task, partial(self._arming, sensor))
        self._terminal.write(_("Armed: {condition}", condition=self._condition))
        direction = self._terminal.ask(
            _("In which direction of the locomotive does it act: 1 forward, 2 reverse, 3 both?"),
            lambda text: ("forward", "reverse", "both")[_whole(1, 3, text) - 1],
            "3",
        )
        railcom, owner = sensor in self._survey.naming, None
        if self._addresses[1:] and not railcom:
            question = _("This sensor has named no train. Which locomotive alone trips it?")
            owner = self._terminal.ask(question, partial(_one_of, self._addresses))
        magnet: Table = {"name": name, "sensor": sensor.id if sensor.kind == "sensor" else str(sensor), "hz": hz}
        magnet |= {"armed": self._condition, "direction": direction, "railcom": railcom or None, "locomotive": owner}
        self._draft.magnets.append(magnet)

    def _arming(self, sensor: Thing, text: str) -> str:
        if not text and (state := self._survey.switched(set(self._names))):
            return self._dialect.wording(state)
        if not (text := text.lower() or self._condition):
            raise ValueError(_("The station has reported no switching. Switch the signal with a throttle."))
        if (condition := self._dialect.condition(text)) and condition.thing == sensor:
            raise ValueError(_("a magnet cannot be armed by its own sensor. Name what stands for the signal."))
        return text

    def _time(self, address: int, timing: Timing) -> None:
        ask, sensors = self._terminal.ask, list(self._names)
        self._terminal.write("\n" + _("Now locomotive {address} is timed between two sensors.", address=address))
        for number, sensor in enumerate(sensors, 1):
            self._terminal.write(f"  {number}  {self._names[sensor]} ({sensor})")
        choices = range(1, len(sensors) + 1)
        first = ask(_("Which does it meet first when it runs forward?"), partial(_one_of, choices), "1")
        others = [number for number in choices if number != first]
        second = ask(_("And which then?"), partial(_one_of, others), str(others[0]))
        distance_mm = ask(_("How many millimetres lie between them?"), partial(_number, 100, 100_000))
        ramp = partial(_number, 0, layout.LONGEST_RAMP_S)
        acceleration_s = ask(_("How many seconds does it take from a stand to top speed (0.9 times CV 3)?"), ramp, "0")
        braking_s = ask(
            _("And from top speed to a stand (0.9 times CV 4)? Enter alone: not known."),
            lambda text: ramp(text) if text else None,
        )
        timing.keys |= {"acceleration_s": acceleration_s, "braking_s": braking_s}
        pair, motion = (sensors[first - 1], sensors[second - 1]), Motion(acceleration_s, braking_s)
        stopwatch = self._survey.stopwatch = Stopwatch(address, pair, distance_mm, motion, self._survey.say)

        def timed(text: str) -> None:
            if not stopwatch.speeds_mm_s:
                raise ValueError(_("No run has been timed yet."))

        try:
            self._terminal.wait(
                _(
                    "Drive it past both at one speed, without wagons: slowly, at half speed and as fast as is safe. "
                    "Nothing stops it meanwhile. Then press Enter."
                ),
                timed,
            )
        finally:
            self._survey.stopwatch = None
            timing.steps, timing.speeds_mm_s = stopwatch.steps, stopwatch.speeds_mm_s


def _number(least: float, most: float, text: str) -> float:
    if not least <= (number := numbers.read(text, most)) <= most:
        raise ValueError(_("Give a number from {least:g} to {most:g}.", least=least, most=most))
    return number


def _whole(least: int, most: int, text: str) -> int:
    if not (re.fullmatch(r"[0-9]{1,9}", text) and least <= int(text) <= most):
        raise ValueError(_("Give a number from {least:g} to {most:g}.", least=least, most=most))
    return int(text)


def _one_of(choices: Collection[int], text: str) -> int:
    if (word := text.lower().removesuffix("hz").strip()) not in map(str, choices):
        raise ValueError(_("Give one of: {choices}.", choices=", ".join(map(str, choices))))
    return int(word)
