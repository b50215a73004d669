"""A sound file of any length, rate and format, as the samples that the board's ADC would deliver."""

import re
from collections.abc import Callable, Iterator
from pathlib import Path
from typing import Any

import numpy as np
import soundfile
import soxr

from pzb.audio.listening import Signal
from pzb.errors import InputError, suggest
from pzb_firmware.signals.decoder import SAMPLE_HZ

_LOWEST_HZ = 1_200
_COMPLETE_HZ = 4_500  # the lowest rate that keeps 2000 Hz through the resampler
_HIGHEST_HZ = 10_000_000
_CHUNK_VALUES = 1 << 17
_SILENT_SWING = 0.04  # peak to peak, of a range of 2
_STREAMED_BYTES = 0x7FFF_0000  # a recorder that writes to a pipe claims about 2 or 4 GiB
_SIDES = {"left": 0, "right": 1}
_MIX = "mix"


def read(path: Path, channel: str, warn: Callable[[str], None]) -> Iterator[Signal]:
    """One channel in pieces at 16 kHz, with full scale at 1. A bad file is refused before the first."""
    file = _open(path)
    try:
        index = _channel_index(path, channel, file.channels)
        _check_header(path, file, warn)
    except InputError:
        file.close()
        raise
    return _resampled(_chosen(path, file, index, warn), file.samplerate)


def _open(path: Path) -> Any:
    if not path.exists():
        raise InputError(f"{path}: no such file. Check the name and the folder.")
    if path.is_dir():
        raise InputError(f"{path}: is a folder. Name one recording in it.")
    if path.is_file():
        with path.open("rb") as probe:
            if not probe.read(1):
                raise InputError(f"{path}: the file is empty. Record or copy it again.")
    try:
        return soundfile.SoundFile(path)
    except (soundfile.SoundFileError, TypeError):  # the latter is for a .raw file
        raise InputError(
            f"{path}: not a sound file that can be read, or its header is damaged. "
            "Export it as WAV, FLAC, AIFF, Ogg or MP3."
        ) from None


def _channel_index(path: Path, channel: str, count: int) -> int | None:
    """None stands for the mean of all."""
    name = channel.strip().lower()
    if name == _MIX:
        return None
    index = int(name) - 1 if re.fullmatch(r"[0-9]{1,4}", name) else _SIDES.get(name)
    if index is None:
        raise InputError(f"--channel {channel}: no such channel. {suggest(name, [*_SIDES, _MIX, '1', '2'])}")
    if not 0 <= index < count:
        have = "is mono. Leave out --channel" if count == 1 else f"has the channels 1 to {count}. Name one"
        raise InputError(f"--channel {channel}: {path} {have}.")
    return index


def _check_header(path: Path, file: Any, warn: Callable[[str], None]) -> None:
    if not _LOWEST_HZ <= file.samplerate <= _HIGHEST_HZ:
        raise InputError(
            f"{path}: its rate of {file.samplerate} Hz is outside {_LOWEST_HZ} Hz to "
            f"{_HIGHEST_HZ // 10**6} MHz. Record at 16000 Hz or more, such as 48000 Hz."
        )
    if not file.frames:
        raise InputError(
            f"{path}: by its header it holds no samples. Record it again; if the recorder was cut off, "
            "import the file into an audio editor as raw data."
        )
    if file.samplerate < _COMPLETE_HZ:
        warn(f"{path}: a rate of {file.samplerate} Hz cannot hold 2000 Hz. Record at 16000 Hz or more.")
    sizes = re.search(r"(?:data|SSND) : (\d+) \(should be (\d+)\)", file.extra_info)
    if sizes and int(sizes[2]) < int(sizes[1]) < _STREAMED_BYTES:
        warn(f"{path}: the file is cut short. Its first {file.frames / file.samplerate:.3f} s are decoded.")


def _chosen(path: Path, file: Any, index: int | None, warn: Callable[[str], None]) -> Iterator[Signal]:
    frames = invalid = 0
    lowest, highest = np.ones(file.channels), -np.ones(file.channels)
    with file:
        while True:
            try:
                wanted = min(_CHUNK_VALUES // file.channels, file.samplerate // 4)
                chunk = file.read(wanted, dtype="float64", always_2d=True)
            except soundfile.SoundFileError:
                warn(f"{path}: damaged or cut short after {frames / file.samplerate:.3f} s. The rest is left out.")
                break
            if not len(chunk):
                break
            frames += len(chunk)
            invalid += int(np.isnan(chunk if index is None else chunk[:, index]).sum())
            chunk = np.clip(np.nan_to_num(chunk), -1, 1)
            lowest, highest = np.minimum(lowest, chunk.min(axis=0)), np.maximum(highest, chunk.max(axis=0))
            yield chunk.mean(axis=1) if index is None else np.ascontiguousarray(chunk[:, index])
    if invalid:
        warn(f"{path}: {invalid} samples are not numbers (NaN), and were taken as silence.")
    swings = highest - lowest
    if index is not None and swings[index] < _SILENT_SWING <= swings.max():
        loudest = int(swings.argmax())
        name = list(_SIDES)[loudest] if len(swings) == 2 else loudest + 1
        warn(f"{path}: the decoded channel is silent, but another is not. Try: --channel {name}")


def _resampled(chunks: Iterator[Signal], rate_hz: int) -> Iterator[Signal]:
    if rate_hz == SAMPLE_HZ:
        yield from chunks
        return
    stream = soxr.ResampleStream(rate_hz, SAMPLE_HZ, 1, dtype="float64")
    for chunk in chunks:
        yield stream.resample_chunk(chunk)
    yield stream.resample_chunk(np.zeros(0), last=True)
