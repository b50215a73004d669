"""pzb decode"""

import sys
from pathlib import Path
from typing import Annotated

import typer

from pzb.errors import InputError, require_extra
from pzb.language import Language, _, choose
from pzb.terminal.options import Form, LanguageOption


def command(
    file: Annotated[
        Path | None, typer.Argument(metavar="[FILE]", help="A recording: WAV, FLAC, AIFF, Ogg or MP3.")
    ] = None,
    form: Annotated[
        Form | None,
        typer.Option("--input", case_sensitive=False, help="The signal's form. Default: tone."),
    ] = None,
    channel: Annotated[
        str | None,
        typer.Option(help="left, right, mix, or a number from 1. Default: left, unless the channels seem swapped."),
    ] = None,
    plot: Annotated[
        Path | None, typer.Option(help="Draw the levels and thresholds into this .png, .svg or .pdf.")
    ] = None,
    port: Annotated[str | None, typer.Option(help="Show a board's live levels instead. `usb` finds the board.")] = None,
    seconds: Annotated[
        float | None, typer.Option(min=0, help="With --port: end after this time. Default: at Ctrl-C.")
    ] = None,
    language: LanguageOption = None,
) -> None:
    """Find the magnets in a recording with the firmware's decoder, or show a board's live levels."""
    language = choose(language)
    if file is not None and port is None:
        if seconds is not None:
            raise InputError(_("--seconds goes with --port. A recording is always decoded to its end."))
        _decode(file, form is Form.DIP, channel, plot, language)
    elif port is not None and file is None:
        if form or channel or plot:
            raise InputError(
                _("--input, --channel and --plot go with a recording. A board takes its form from its board file.")
            )
        from pzb import targets
        from pzb.audio import live
        from pzb.terminal import streams

        streams.end_with_reader()
        with targets.connect(port) as connection:
            live.watch(connection.levels, seconds, language)
    else:
        raise InputError(_("Name either a recording (pzb decode FILE.wav) or a board (pzb decode --port usb)."))


def _warn(message: str) -> None:
    print(message, file=sys.stderr)


def _decode(file: Path, dip: bool, channel: str | None, plot_path: Path | None, language: Language) -> None:
    require_extra("audio", "numpy", "soundfile", "soxr")
    from pzb.audio import decoding
    from pzb.userfiles import files

    file = files.find(file)
    plot = None
    if plot_path:
        require_extra("charts", "matplotlib")
        from pzb.audio.plot import LevelPlot

        plot = LevelPlot(plot_path)
    influences = decoding.influences(file, dip, channel, _warn, plot.add if plot else None)
    print("time_s,hz")
    for influence in influences:
        print(f"{influence.time_s:.4f},{influence.hz}")
    if plot:
        plot.save(file.name, language)
