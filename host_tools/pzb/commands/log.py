"""pzb log"""

import os
import sys
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from pzb.errors import InputError, PzbError
from pzb.language import Language, Message, _, choose, named
from pzb.terminal.options import LanguageOption
from pzb.userfiles import files

if TYPE_CHECKING:
    from pzb.recording.trips import Recording, Trip

_EXPORTS = (".csv", ".json", ".pzb")
_MOST_DIFFERENCES_SHOWN = 5
_SAVED = Message("Wrote {path}. Trips: {trips}.")
_READ = Message("The locked short-distance memory has been read; the lock code will now unlock it.")
_BROKEN = Message("The recorder is broken (U3); this is what it still has. `pzb flash` repairs it.")


def command(
    file: Annotated[Path | None, typer.Argument(help="A recording, to list or export.", show_default=False)] = None,
    port: Annotated[
        str | None, typer.Option(help="Download from this port or pyserial URL. `usb` finds the board.")
    ] = None,
    output: Annotated[
        Path | None,
        typer.Option("--output", "-o", help="With --port, the recording. With FILE, a .csv, .json or .pzb file."),
    ] = None,
    trip: Annotated[int | None, typer.Option(help="Only this trip, with all its events.")] = None,
    start_m: Annotated[float | None, typer.Option("--from", help="Only from this metre of the trip on.")] = None,
    end_m: Annotated[float | None, typer.Option("--to", help="Only up to this metre of the trip.")] = None,
    to_vector: Annotated[
        bool, typer.Option("--to-vector", help="Turn a trip into a vector. Default: the last with a run in it.")
    ] = False,
    language: LanguageOption = None,
) -> None:
    """Download a board's trip recorder, or list and export a recording."""
    from pzb.recording import export, listing, trips

    # A script must get the same CSV on every computer, so the system's language has no say.
    spreadsheet = language or named(os.environ.get("PZB_CSV_LANG", ""))
    language = choose(language)
    suffix = output.suffix.lower() if output else ""
    one_trip = to_vector or (trip, start_m, end_m) != (None, None, None)
    if file is None:
        if output is None or suffix in _EXPORTS or one_trip:
            raise InputError(
                _(
                    "Download first, with: pzb log --port usb -o trips.pzblog\nThen list or export that file, "
                    "with: pzb log trips.pzblog [-o trips.csv]"
                )
            )
        _download(port or "usb", output, language)
        return
    if port:
        raise InputError(
            _("--port downloads, and {file} would be read. To download into it, write: -o {file}", file=file)
        )
    if output and suffix not in ((".pzb",) if to_vector else _EXPORTS):
        if to_vector:
            raise InputError(_("{output}: the name must end in .pzb.", output=output))
        raise InputError(_("{output}: the name must end in .csv, .json or .pzb.", output=output))
    recording = trips.load(file)
    if output:
        files.check_output(output)
    trips.report_damage(recording, language)
    chosen = [recording.trip(trip).part(start_m, end_m)] if one_trip or suffix == ".pzb" else recording.trips
    if to_vector or suffix == ".pzb":
        _write_vector(recording, chosen[0], output, language)
    elif output:
        content = (
            export.to_csv(chosen, spreadsheet) if suffix == ".csv" else export.to_json(recording, chosen, language)
        )
        files.write(output, content)
        print(_SAVED(language, path=output, trips=len(chosen)))
        if suffix == ".csv" and (spreadsheet, language) == (Language.EN, Language.DE):
            print(_("For a German spreadsheet, with semicolons and decimal commas, add --lang de."))
    else:
        print("\n".join(listing.lines(recording, chosen, language)))


def _download(port: str, output: Path, language: Language) -> None:
    from pzb import targets
    from pzb.recording import trips
    from pzb.recording.download import download
    from pzb.terminal import progress
    from pzb_firmware.link import messages

    if output.is_dir():
        example = output / "trips.pzblog"
        raise InputError(_("{output}: is a folder. Name a file, such as {example}.", output=output, example=example))
    files.check_output(output)
    with targets.connect(port) as connection:
        with progress.bar(_("Download"), lasting=True) as show:
            fetched = download(connection.request, show)
        files.write(output, fetched.content)
        if fetched.locked:
            connection.command(messages.READOUT)  # only now that the file is safe
    recording = trips.parse(fetched.content, str(output))
    trips.report_damage(recording, language)
    print(_SAVED(language, path=output, trips=len(recording.trips)))
    if fetched.locked:
        print(_READ(language))
    if fetched.broken:
        print(_BROKEN(language), file=sys.stderr)


def _write_vector(recording: "Recording", trip: "Trip", output: Path | None, language: Language) -> None:
    from pzb.recording import to_vector

    text = to_vector.to_vector(trip, language)
    try:
        differences = to_vector.differences(text, str(output or "vector"))
    except InputError as error:
        cause = str(error).partition("\n")[0].rpartition(": ")[2].partition(". ")[0]
        raise InputError(
            _(
                "{name}: trip {number} is too long: {cause}. Choose a part with --from and --to.",
                name=recording.name,
                number=trip.number,
                cause=cause,
            )
        ) from None
    if output:
        files.write(output, text)
        print(_SAVED(language, path=output, trips=1))
    else:
        print(text, end="")
    if trip.gaps - {0}:
        print(
            _("Entries of trip {number} are missing. The vector ends before them.", number=trip.number), file=sys.stderr
        )
    if differences:
        raise PzbError(
            "\n".join(differences[:_MOST_DIFFERENCES_SHOWN])
            + "\n"
            + _(
                "The vector is written, but {count} of its expectations fail in simulation. "
                "docs/reference/recorder.md says what a vector cannot reproduce.",
                count=len(differences),
            )
        )
