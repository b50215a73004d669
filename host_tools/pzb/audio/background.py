"""What a board's magnet input hears with no magnet near, how much room that leaves, and what to do about it."""

import time
from collections import deque
from collections.abc import Callable, Sequence
from operator import attrgetter
from statistics import fmean, median
from typing import NamedTuple

from pzb.language import Language, Message, Text, number
from pzb.units.status import Levels
from pzb_firmware.rules.inputs import MAGNET_HZ
from pzb_firmware.signals import dip
from pzb_firmware.signals.decoder import FAULT_NO_CARRIERS, FAULT_NOISY, FAULT_STUCK, FULL_SCALE
from pzb_firmware.signals.tone import NOISY_COUNTS

GOOD_MARGIN = 3
READINGS = 15
_MOST_MARGIN = 99
_PERIOD_S = 0.03
_BY_MARGIN = attrgetter("margin")

FAULTS = {
    FAULT_STUCK: Message("The input is stuck at a rail. Check its bias and its wiring."),
    FAULT_NO_CARRIERS: Message("The carriers are missing. Check the coils; or the signal has the form `tone`."),
    FAULT_NOISY: Message(
        "The input is too noisy to judge, and a board would brake. Move the coil away from the motor, "
        "and twist or shield its wires."
    ),
}
_SUMMARY = Message("{hz} Hz: background {percent}%, margin {times}")
_CROSSTALK = Message(
    "{hz} Hz is disturbed with the motor off. Move the coil away from track coils, or those further apart."
)
_BROAD = Message(
    "{hz} Hz are disturbed with the motor off. Twist or shield the coil's wires, keep them away from the track's "
    "feed and from power supplies, and take the amplifier's ground from AGND (pin 33)."
)
_MOTOR = Message(
    "The motor disturbs {hz} Hz. Move the coil away from it, or put sheet steel between them, and twist the wires "
    "of both. Smooth DC, or PWM above 16 kHz, disturbs less than a pulsed throttle."
)


class Channel(NamedTuple):
    hz: int
    counts: float
    limit_counts: float  # where the fault `input-noisy` begins

    @property
    def margin(self) -> float:
        """By what factor the background may grow until the board brakes."""
        return min(self.limit_counts / self.counts, _MOST_MARGIN) if self.counts else _MOST_MARGIN

    @property
    def met(self) -> bool:
        return self.margin >= GOOD_MARGIN

    def percent(self, language: Language | None = None) -> str:
        return number(100 * self.counts / FULL_SCALE, language, 1)

    def times(self, language: Language | None = None) -> str:
        return number(self.margin, language, 1 if self.margin < 10 else 0) + "x"

    def summary(self, language: Language | None = None) -> str:
        return _SUMMARY(language, hz=self.hz, percent=self.percent(language), times=self.times(language))


def read(levels: Callable[[], Levels], pause: Callable[[float], None] = time.sleep) -> list[Channel]:
    """Takes half a second. `levels` is a connection's method of that name."""
    readings = []
    for _ in range(READINGS):
        pause(_PERIOD_S)
        readings.append(levels())
    return judge(readings)


def judge(readings: Sequence[Levels]) -> list[Channel]:
    """From readings with no magnet near. Empty for a board with contacts, or one that lacks its carriers."""
    last = readings[-1]
    if not any(last.thresholds) or last.fault == FAULT_NO_CARRIERS:
        return []
    heard = list(zip(*(reading.levels for reading in readings), strict=True))
    usual = [median(levels) for levels in heard]
    # Only a carrier stays above its threshold without being an influence.
    is_dip = any(usual[n] > last.thresholds[n] and not last.present >> n & 1 for n in range(len(MAGNET_HZ)))
    channels = []
    for n, hz in enumerate(MAGNET_HZ):
        if last.backgrounds and not last.present >> n & 1:
            counts = float(last.backgrounds[n])
        else:  # older firmware, or interference so strong that it counts as an influence
            counts = fmean(abs(level - usual[n] * is_dip) for level in heard[n])
        limit = last.thresholds[n] * 16 / dip.THRESHOLD_16THS / dip.NOISY_PARTS if is_dip else NOISY_COUNTS
        channels.append(Channel(hz, counts, limit))
    return channels


def advice(channels: Sequence[Channel], motor: bool) -> Text | None:
    """What to move or shield, if a margin is too small. `motor` says whether it was running."""
    tight = [str(channel.hz) for channel in channels if not channel.met]
    if not tight:
        return None
    return (_MOTOR if motor else _CROSSTALK if len(tight) == 1 else _BROAD).filled(hz=" + ".join(tight))


class Extremes:
    """Each channel's latest, quietest and noisiest background in a stream of readings."""

    def __init__(self, between_magnets: bool = True) -> None:
        self._between_magnets = between_magnets
        self._readings: deque[Levels] = deque(maxlen=READINGS)
        self.latest: list[Channel] = []
        self.quietest: list[Channel] = []
        self.noisiest: list[Channel] = []

    def add(self, reading: Levels) -> None:
        readings = self._readings
        readings.append(reading)
        # A magnet lifts the background as it comes and goes, so the reading in the middle counts.
        if len(readings) < READINGS or (self._between_magnets and any(r.present | r.influences for r in readings)):
            return
        if latest := judge(list(readings)[: READINGS // 2 + 1]):
            self.latest = latest
            self.quietest = [max(pair, key=_BY_MARGIN) for pair in zip(latest, self.quietest or latest, strict=True)]
            self.noisiest = [min(pair, key=_BY_MARGIN) for pair in zip(latest, self.noisiest or latest, strict=True)]
