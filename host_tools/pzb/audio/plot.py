"""Each frequency's level against its threshold, for a recording of any length."""

import warnings
from pathlib import Path

import numpy as np
from matplotlib.figure import Figure

from pzb.audio.listening import BLOCK_S
from pzb.errors import InputError
from pzb.language import Language, Message, _
from pzb.userfiles import files
from pzb_firmware.rules.inputs import MAGNET_HZ
from pzb_firmware.signals.decoder import FULL_SCALE, Decoder

_SUFFIXES = (".png", ".svg", ".pdf")
_MOST_COLUMNS = 2048
_LOW, _HIGH, _THRESHOLD, _PRESENT, _FAULT = range(5)

_LEVEL = Message("Level")
_THRESHOLD_LABEL = Message("Threshold")
_INFLUENCE = Message("Influence")
_FAULT_LABEL = Message("Fault")
_TIME = Message("Time in s")
_SCALE = Message("Amplitude in % of full scale")


class LevelPlot:
    """Keeps the lowest and highest level of each column, and joins neighbours when there are too many."""

    def __init__(self, path: Path) -> None:
        if path.suffix.lower() not in _SUFFIXES:
            raise InputError(_("--plot {path}: the name must end in {ends}.", path=path, ends=", ".join(_SUFFIXES)))
        files.check_output(path)
        self._path = path
        self._columns: list[list[list[int]]] = []  # by column, channel and _LOW to _FAULT
        self._column_blocks = 1
        self._blocks = 0

    def add(self, decoder: Decoder) -> None:
        present, fault = decoder.present(), decoder.fault()
        block = [
            [level := decoder.level(channel), level, decoder.threshold(channel), present >> channel & 1, fault]
            for channel in range(len(MAGNET_HZ))
        ]
        if self._blocks == _MOST_COLUMNS * self._column_blocks:
            self._columns = list(map(_joined, self._columns[::2], self._columns[1::2]))
            self._column_blocks *= 2
        if self._blocks % self._column_blocks:
            block = _joined(self._columns.pop(), block)
        self._columns.append(block)
        self._blocks += 1

    def figure(self, title: str, language: Language) -> Figure:
        columns = np.array(self._columns or [[[0] * 5] * len(MAGNET_HZ)])
        columns = np.concatenate([columns, columns[-1:]])  # so that the last step has a width
        times_s = np.minimum(np.arange(len(columns)) * self._column_blocks, max(self._blocks, 1)) * BLOCK_S
        percent = columns * 100 / FULL_SCALE
        top = 1.1 * max(percent[:, :, (_HIGH, _THRESHOLD)].max(), 5)
        figure = Figure(figsize=(11, 6.5), layout="constrained")
        for channel, axes in enumerate(figure.subplots(len(MAGNET_HZ), sharex=True, sharey=True)):
            low, high, threshold, present, fault = percent[:, channel].T
            axes.fill_between(times_s, low, high, step="post", color="#1f5fa8", lw=1, label=_LEVEL(language))
            axes.step(times_s, threshold, "--", where="post", color="#c0392b", label=_THRESHOLD_LABEL(language))
            for flag, colour, label in ((present, "#f7d070", _INFLUENCE), (fault, "#d0d0d0", _FAULT_LABEL)):
                lasting = flag > 0
                lasting[1:] |= flag[:-1] > 0
                axes.fill_between(times_s, 0, top, where=lasting, color=colour, zorder=0, label=label(language))
            axes.set(ylabel=f"{MAGNET_HZ[channel]} Hz", xlim=(0, times_s[-1]), ylim=(0, top))
            axes.grid(alpha=0.3)
        axes.set_xlabel(_TIME(language))
        figure.supylabel(_SCALE(language), fontsize="medium")
        figure.suptitle(title.encode(errors="replace").decode(), parse_math=False)
        figure.legend(*axes.get_legend_handles_labels(), loc="outside lower center", ncols=4, frameon=False)
        return figure

    def save(self, title: str, language: Language) -> None:
        with files.replacing(self._path) as scratch, warnings.catch_warnings():
            warnings.filterwarnings("ignore", "Glyph")  # a file name in a script that the font lacks
            self.figure(title, language).savefig(scratch, dpi=130)


def _joined(earlier: list[list[int]], later: list[list[int]]) -> list[list[int]]:
    return [[min(a[_LOW], b[_LOW]), *map(max, a[_HIGH:], b[_HIGH:])] for a, b in zip(earlier, later, strict=True)]
