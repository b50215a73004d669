"""pzb wav"""

from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from pzb.errors import InputError, require_extra
from pzb.language import _, number
from pzb.terminal.options import BOARD_HELP, Form

if TYPE_CHECKING:
    from pzb.vectors.timeline import Timeline

_AT_THE_DESK = ("lamp", "brake", "horn", "display", "dots")  # what a board shows without a host


def command(
    path: Annotated[Path, typer.Argument(metavar="VECTOR", help="A vector file (.pzb).")],
    out: Annotated[Path, typer.Option("--out", "-o", help="The WAV file to write.")],
    form: Annotated[
        Form | None,
        typer.Option("--input", case_sensitive=False, help="Default: dip if the board or the vector says so."),
    ] = None,
    board: Annotated[str, typer.Option(help=f"Whose wheel the pulses are for. {BOARD_HELP}")] = "pico",
    run_up: Annotated[
        bool,
        typer.Option("--run-up", help="For a real board: begin at a stand, drive off the start programme, and stop."),
    ] = False,
) -> None:
    """Render a vector as sound: the magnet signal left, wheel pulses right."""
    require_extra("audio", "numpy")
    from pzb import boardfile
    from pzb.audio import render
    from pzb.vectors import parser
    from pzb_firmware.board import config

    if out.suffix.lower() != ".wav":
        raise InputError(_("{path}: the output is a WAV file. End its name in .wav.", path=out))
    vector = parser.load(path)
    wiring = boardfile.load(board)
    if wiring.track:
        raise InputError(_("{board} is track equipment, which has no wheel. Name a vehicle's board.", board=board))
    if not wiring.wheel or not wiring.magnets:
        raise InputError(_("{board} lacks [wheel] or [magnets], so it cannot hear a drive. Name another.", board=board))
    dip = form is Form.DIP if form else vector.setup.dip or wiring.magnets.input == "dip"
    line = render.lay_out(vector, dip, wiring.vehicle.acceleration_m_s2 if run_up else None)
    render.write(out, line, dip, config.pulse_um(dict(wiring.wheel)) / 1e6)

    length, start = (number(time_s, decimals=1) for time_s in (line.end_s, line.start_s))
    print(_("{path}: {time} s in the {form} form.", path=out, time=length, form="dip" if dip else "tone"))
    if line.start_s:
        print(_("The vector begins {time} s into the file; the times below count from the file's start.", time=start))
    if run_up:
        print(_("Power the board up in the first {time} s.", time=render.POWER_UP_MS // 1000 - 2))
    if wiring.magnets.input == "contacts":
        print(_("This board has contacts for magnets and ignores the left channel. Close them by hand."))
    if wiring.wheel.distance_factor != 1:
        factor = number(wiring.wheel.distance_factor, decimals=2).rstrip("0").rstrip(".,")
        print(_("This board counts every distance {factor}-fold, which the vector does not.", factor=factor))
    _print_cues(path, line, with_magnets=wiring.magnets.input == "contacts")


def _print_cues(path: Path, line: "Timeline", with_magnets: bool) -> None:
    """The vector's lines that sound cannot perform, as their author wrote them."""
    from pzb.userfiles import files
    from pzb.vectors import parser
    from pzb.vectors.model import Expectation, Move

    texts = files.read_text(path, parser.LIMIT_BYTES).split("\n")
    times_s: dict[int, float] = {}
    for time_s, step in line.steps:
        is_magnet = texts[step.line - 1].strip().lower().startswith(("magnet", "over"))
        unseen = isinstance(step.action, Expectation) and not step.action.subject.startswith(_AT_THE_DESK)
        if not (unseen or isinstance(step.action, Move)) and (with_magnets or not is_magnet):
            times_s.setdefault(step.line, time_s)
    if times_s:
        print(_("Sound cannot press keys or watch lamps. That is left to you:"))
    for row, time_s in times_s.items():
        minutes, tenths = divmod(round(time_s * 10), 600)
        print(f"{minutes:4}:{tenths / 10:04.1f}  {texts[row - 1].partition('#')[0].strip()}")
