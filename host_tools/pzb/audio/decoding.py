"""A recording's influences, with notes on its faults and on what may have gone wrong with it."""

from collections.abc import Callable, Iterator
from pathlib import Path

from pzb.audio import listening, recording, survey
from pzb.audio.background import FAULTS
from pzb.audio.listening import Influence
from pzb.language import _, ngettext, number
from pzb_firmware.rules.inputs import MAGNET_HZ
from pzb_firmware.signals.decoder import FAULT_NONE, Decoder

_MOST_NOTES = 10
# A recording does not say how far the train ran, so time has to do.
_LASTING_S = 2
_LASTING_AT_THE_END_S = 0.5

Warn = Callable[[str], None]


def influences(
    path: Path, dip: bool, channel: str | None, warn: Warn, each_block: Callable[[Decoder], None] | None = None
) -> Iterator[Influence]:
    """A bad file is refused before the first. Without `channel` it is the left, unless that is the wheel's."""
    channel = channel or _choose(path, dip, warn)
    pieces = recording.read(path, channel, warn)

    def run() -> Iterator[Influence]:
        notes = _Notes(path, warn)

        def watch(time_s: float, decoder: Decoder) -> None:
            notes.watch(time_s, decoder)
            if each_block:
                each_block(decoder)

        found = False
        for influence in listening.influences(pieces, dip, watch):
            found = True
            yield influence
        notes.end()
        if (found and not notes.count) or not path.is_file():  # a pipe cannot be read again
            return
        if hint := survey.hint(survey.of_channel(path, channel), dip, recording.channels(path)):
            warn(f"{path}: {hint}")

    return run()


def _choose(path: Path, dip: bool, warn: Warn) -> str:
    count = recording.channels(path) if path.is_file() else 1
    if count == 1:
        return recording.LEFT
    left = survey.of_channel(path, recording.LEFT)
    # A silent channel may be a line without magnets. `recording.read` says if another is not silent.
    if left.silent or left.has_magnets or not (other := survey.other_magnet_channel(path, count)):
        return recording.LEFT
    if not left.has_pulses and any(listening.influences(recording.read(path, recording.LEFT, lambda note: None), dip)):
        return recording.LEFT
    warn(
        _(
            "{path}: the channels seem to be swapped, so this is decoded as with --channel {name}. "
            "For the left one, say --channel left.",
            path=path,
            name=other,
        )
    )
    return other


class _Notes:
    """Tells of each fault, and of each influence that lasts."""

    def __init__(self, path: Path, warn: Warn) -> None:
        self._path = path
        self._warn = warn
        self._fault = FAULT_NONE
        self._present = 0
        self._since_s = [0.0] * len(MAGNET_HZ)
        self._time_s = 0.0
        self.count = 0

    def watch(self, time_s: float, decoder: Decoder) -> None:
        self._time_s = time_s
        if (fault := decoder.fault()) != self._fault:
            self._fault = fault
            if fault:
                self._note(time_s, FAULTS[fault]())
        if decoder.present() != self._present:
            self._change(decoder.present(), _LASTING_S)

    def end(self) -> None:
        self._change(0, _LASTING_AT_THE_END_S)
        if (more := self.count - _MOST_NOTES) > 0:
            text = ngettext("{count} more fault. --plot shows it.", "{count} more faults. --plot shows them all.", more)
            self._warn(f"{self._path}: {text}")

    def _change(self, present: int, lasting_s: float) -> None:
        for channel, hz in enumerate(MAGNET_HZ):
            duration_s = self._time_s - self._since_s[channel]
            if not self._present >> channel & 1:
                self._since_s[channel] = self._time_s
            elif not present >> channel & 1 and duration_s >= lasting_s:
                text = _(
                    "The {hz} Hz influence lasts {duration} s. Unless the train stood over a magnet, that is a fault "
                    "and a board would brake. Look for crosstalk, and check --input.",
                    hz=hz,
                    duration=number(duration_s, decimals=1),
                )
                self._note(self._since_s[channel], text)
        self._present = present

    def _note(self, time_s: float, text: str) -> None:
        self.count += 1
        if self.count <= _MOST_NOTES:
            self._warn(f"{self._path}, {number(time_s, decimals=3)} s: {text}")
