"""pzb chart"""

from pathlib import Path
from typing import Annotated

import typer

from pzb.charts import SUFFIXES, Axis, Options, Style
from pzb.errors import InputError
from pzb.language import _, choose
from pzb.terminal.options import LanguageOption
from pzb.userfiles import files


def command(
    file: Annotated[Path, typer.Argument(help="A recording, or a vector (.pzb).")],
    output: Annotated[Path, typer.Option("--output", "-o", help="The picture: .svg, .png or .pdf.")],
    trip: Annotated[int | None, typer.Option(help="Default: the last with a run in it.")] = None,
    over: Annotated[
        Axis | None, typer.Option(case_sensitive=False, help="Default: distance, if the train moves.")
    ] = None,
    start: Annotated[float | None, typer.Option("--from", help="Begin at this metre or second.")] = None,
    end: Annotated[float | None, typer.Option("--to", help="End at this metre or second.")] = None,
    style: Annotated[
        Style | None, typer.Option(case_sensitive=False, help="Default: strip for the I60M, else plain.")
    ] = None,
    title: Annotated[str | None, typer.Option(help="Default: the file's name.")] = None,
    language: LanguageOption = None,
) -> None:
    """Draw a trip or a vector: speed, supervision, magnets, keys, lamps, and each forced brake explained."""
    from pzb import charts
    from pzb.recording import container, record_vector, trips
    from pzb.vectors import parser

    language = choose(language)
    suffix = output.suffix.lower()
    if suffix not in SUFFIXES:
        raise InputError(_("{output}: the name must end in .svg, .png or .pdf.", output=output))
    file = files.find(file)
    files.check_output(output)
    content = container.read(file)
    if not container.is_recording(content) and file.suffix.lower() != container.SUFFIX:
        content = record_vector(parser.load(file))
    recording = trips.parse(content, str(file))
    trips.report_damage(recording, language)
    options = Options(files.plain_name(file).stem if title is None else title, language, over, style, start, end)
    files.write(output, charts.render(recording.trip(trip), suffix, options))
    print(output)
