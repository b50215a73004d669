"""Explains a forced brake: what was supervised, what the train did, and what the driver should have done."""

from dataclasses import dataclass

from pzb import units
from pzb.language import Language, Message, number
from pzb.vectors.runner import Sample
from pzb_firmware.rules import brake, pzb90, sifa
from pzb_firmware.rules.inputs import BREAKER_TRIPPED, DIRECTION_R, MAGNET_500, MAGNET_1000

_JUST_OVER = Message("just over {speed}")
_SENTENCES = {
    "vigilance": Message(
        "WT was due within {window} s of the 1000 Hz magnet, but the train went on at {speed} km/h without it; "
        "the driver should have pressed WT right after the distant signal."
    ),
    "speed-1000": Message(
        "{time_1000} s and {way_1000} m after the 1000 Hz magnet the limit was {limit} km/h, but the train ran at "
        "{speed} km/h; the driver should have braked sooner or harder."
    ),
    "speed-500": Message(
        "{way_500} m after the 500 Hz magnet the limit was {limit} km/h, but the train ran at {speed} km/h; "
        "the driver should have approached the main signal more slowly."
    ),
    "restrictive": Message(
        "After the stop or crawl the restrictive supervision allowed {limit} km/h, but the train ran at {speed} km/h; "
        "the driver should have stayed below that until it ended."
    ),
    "start-programme": Message(
        "The start programme allowed {limit} km/h, but the train ran at {speed} km/h; the driver should have stayed "
        "below that. FT may end it only if the signal allows more than 30 km/h and no 500 or 1000 Hz magnet is "
        "expected within 550 m."
    ),
    "speed-befehl": Message(
        "Over a 2000 Hz magnet with BT the limit is {limit} km/h, but the train ran at {speed} km/h; the driver "
        "should have stayed below it while holding BT."
    ),
    "magnet-2000": Message(
        "A 2000 Hz magnet means stop, but the train reached it at {speed} km/h; the driver should have stopped at "
        "the signal or, with a written order, held BT."
    ),
    "unauthorised-release": Message(
        "The train had been freed with FT and then met an armed 500 Hz magnet at {speed} km/h; FT may free "
        "only if the signal clearly allows more than 30 km/h and no 500 or 1000 Hz magnet is expected within 550 m."
    ),
    "top-speed": Message(
        "The top speed was supervised at {limit} km/h, but the train ran at {speed} km/h; the driver should have "
        "slowed down at the warning tone."
    ),
    "no-stop": Message(
        "After a forced brake the train must stand {stop_s} s after reaching {release} km/h, but it still ran at "
        "{speed} km/h; the driver should have stopped although the brake was released."
    ),
    "fault-switch": Message(
        "The fault switch may only be moved at a stand, but the train ran at {speed} km/h; the driver should have "
        "stopped first."
    ),
    "fault": Message(
        "Self-monitoring found fault {code} at {speed} km/h; the driver did nothing wrong, and "
        "`pzb troubleshoot {code}` gives the remedy."
    ),
    "function-test": Message(
        "The function test brakes on purpose, here at {speed} km/h; the train must stand throughout."
    ),
    "standing-on-magnet": Message(
        "The train stood over an armed magnet, which counts as a continuous influence; the driver should have "
        "stopped before or beyond it."
    ),
    "switched-off": Message(
        "Without power the PZB brakes, and its main switch was turned off at {speed} km/h; to move like this, the "
        "driver must close the air cock."
    ),
    "breaker": Message(
        "Without power the PZB brakes, and its circuit breaker tripped at {speed} km/h; the driver did nothing wrong, "
        "and must reset it."
    ),
    "sifa": Message(
        "The Sifa wants its pedal held, and pressed afresh every {sifa_s} s, but its warning went unanswered at "
        "{speed} km/h; the driver should have let go of the pedal and pressed it again."
    ),
}


@dataclass(frozen=True)
class ForcedBrake:
    device: str
    sample: Sample  # the first one that shows the cause
    at_1000: Sample  # the latest magnet of each kind, or the start of the run
    at_500: Sample

    @property
    def cause(self) -> str:
        return self.sample.status.cause

    def explain(self, language: Language) -> str:
        sample = self.sample
        limit_kmh = sample.status.limit_kmh or 0
        speed, limit = _short(sample.status.speed_kmh, language), _short(limit_kmh, language)
        if speed == limit and sample.status.speed_kmh > limit_kmh:
            speed = _JUST_OVER(language, speed=speed)
        unit = units.describe(self.device)
        return {**_SENTENCES, **unit.sentences}[self._kind(unit)](
            language,
            speed=speed,
            limit=limit,
            code=sample.status.code,
            time_1000=_short(sample.time_s - self.at_1000.time_s, language),
            way_1000=round(sample.distance_m - self.at_1000.distance_m),
            way_500=round(sample.distance_m - self.at_500.distance_m),
            window=_short(unit.wt_window_ms / 1000, language),
            vsoll=_short(sample.status.vsoll_ckmh / 100, language),
            sifa_s=sifa.HELD_MS // 1000,
            stop_s=brake.STOP_WITHIN_MS // 1000,
            release=pzb90.RELEASE_CKMH // 100,
            **unit.figures,
        )

    def _kind(self, unit: units.Description) -> str:
        status = self.sample.status
        if self.cause == "lzb-failure" and status.controls & DIRECTION_R and "awaiting-ft" not in status.flags:
            return "lzb-reversed"
        if self.cause == "switched-off" and status.controls & BREAKER_TRIPPED:
            return "breaker"
        if self.cause == "fault" and unit.lzb and status.code[0] != "S":
            return "lzb-dark"
        if self.cause not in ("speed-1000", "speed-500") or self.cause in unit.sentences:
            return self.cause
        flags = status.flags
        if "start-programme" in flags and self.cause == "speed-1000":
            return "start-programme"
        return "restrictive" if "restrictive" in flags else self.cause


class BrakeWatcher:
    """Give it every sample of a run; `brakes` gets each forced brake as it begins."""

    def __init__(self, device: str) -> None:
        self.brakes: list[ForcedBrake] = []
        self._device = device
        self._cause = "none"
        self._magnets: dict[int, Sample] = {}

    def observe(self, sample: Sample) -> None:
        for magnet in (MAGNET_1000, MAGNET_500):
            if sample.influences & magnet or magnet not in self._magnets:
                self._magnets[magnet] = sample
        if sample.status.cause not in (self._cause, "none"):
            self.brakes.append(ForcedBrake(self._device, sample, self._magnets[MAGNET_1000], self._magnets[MAGNET_500]))
        self._cause = sample.status.cause


def _short(value: float, language: Language) -> str:
    return number(value, language, 1).rstrip("0").rstrip(".,")
