"""What a recording's channels hold, to choose the right one and to say why the decoder found nothing in it."""

from collections.abc import Iterable
from dataclasses import dataclass
from pathlib import Path

import numpy as np

from pzb.audio import recording
from pzb.audio.listening import Signal
from pzb.language import _, number
from pzb_firmware.rules.inputs import MAGNET_HZ
from pzb_firmware.signals.decoder import SAMPLE_HZ

_FRAME = 128  # 8 ms, so that the lines of its spectrum are 125 Hz apart
_HOP = _FRAME // 2
_WINDOW = np.hanning(_FRAME + 1)[:-1]
_LINES = np.array(MAGNET_HZ) * _FRAME // SAMPLE_HZ
_HUM_LINES = 3
_TONAL_SHARE = 0.8  # of the power above the hum
_FAINTEST = 0.001
_SILENT = 0.02
_SURE_LEVEL = 0.1  # the least that the decoder is made for
_LEAST_EDGE = 0.15
_LEAST_EDGES = 8
_MOST_CHANNELS = 8


@dataclass
class Survey:
    frames: int = 0
    edges: int = 0  # frames in which the signal jumps between two levels
    stray_edges: int = 0  # those that are not part of a square tone
    peak: float = 0
    tone_level: float = 0  # of the strongest tone at a magnet's frequency
    tone_hz: int = 0
    tone_s: float = 0

    @property
    def has_pulses(self) -> bool:
        return self.stray_edges >= _LEAST_EDGES or self.edges > 0.8 * self.frames

    @property
    def has_magnets(self) -> bool:
        return self.tone_level > _SILENT and not self.has_pulses

    @property
    def silent(self) -> bool:
        return self.peak < _SILENT


def of_signal(pieces: Iterable[Signal]) -> Survey:
    survey = Survey()
    samples = np.zeros(0)
    for piece in pieces:
        samples = np.concatenate([samples, piece])
        if len(samples) >= _FRAME:
            frames = np.lib.stride_tricks.sliding_window_view(samples, _FRAME)[::_HOP]
            _add(survey, frames - frames.mean(axis=1, keepdims=True))
            samples = samples[len(frames) * _HOP :]
    return survey


def _add(survey: Survey, frames: Signal) -> None:
    amplitudes = np.abs(np.fft.rfft(frames * _WINDOW)) * 4 / _FRAME
    near = np.concatenate([_LINES - 1, _LINES, _LINES + 1])
    tonal = (amplitudes[:, near] ** 2).sum(axis=1) > _TONAL_SHARE * (amplitudes[:, _HUM_LINES:] ** 2).sum(axis=1)
    levels = amplitudes[:, _LINES] * tonal[:, None]
    if levels.max() > survey.tone_level:
        frame, channel = divmod(int(levels.argmax()), len(MAGNET_HZ))
        survey.tone_level, survey.tone_hz = float(levels.max()), MAGNET_HZ[channel]
        survey.tone_s = ((survey.frames + frame) * _HOP + _FRAME / 2) / SAMPLE_HZ
    steps = np.abs(frames[:, 2:] - frames[:, :-2])
    highest = steps.max(axis=1)
    # Unlike noise or a sine, a pulse is flat between its edges. Unlike a click, it holds its level.
    edges = (highest > _LEAST_EDGE) & (highest > 5 * np.median(steps, axis=1)) & (frames.std(axis=1) > highest / 4)
    survey.edges += int(edges.sum())
    survey.stray_edges += int((edges & ~tonal).sum())
    survey.peak = max(survey.peak, float(np.abs(frames).max()))
    survey.frames += len(frames)


def of_channel(path: Path, channel: str) -> Survey:
    return of_signal(recording.read(path, channel, lambda note: None))


def other_magnet_channel(path: Path, count: int) -> str | None:
    """The first channel after the left one that holds tones and no pulses."""
    names = [recording.channel_name(index, count) for index in range(1, min(count, _MOST_CHANNELS))]
    return next((name for name in names if of_channel(path, name).has_magnets), None)


def hint(survey: Survey, dip: bool, channels: int) -> str | None:
    """The likely cause when nothing was found, or a fault."""
    if survey.stray_edges >= _LEAST_EDGES or (survey.has_pulses and not dip):  # carriers may be square
        if channels > 1:
            return _("pulses such as the wheel's are in the decoded signal. Name the magnets' own with --channel.")
        return _(
            "pulses such as the wheel's are mixed in, and drown the magnets. "
            "Record in stereo: the magnet signal left, the wheel right."
        )
    if _FAINTEST < survey.tone_level < (_SILENT if dip else _SURE_LEVEL):
        return _(
            "the level is too low. The strongest tone, {hz} Hz at {time} s, has {percent}% of full scale, "
            "and a magnet needs 10%. Record louder, or amplify the file.",
            hz=survey.tone_hz,
            time=number(survey.tone_s, decimals=2),
            percent=number(100 * survey.tone_level, decimals=1),
        )
    if survey.silent:
        return _("the signal is silent, or its level is too low. Check the recorder's input and its gain.")
    return None
