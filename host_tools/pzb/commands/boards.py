"""pzb boards"""

import re
from collections.abc import Iterable, Sequence
from pathlib import Path
from typing import Annotated, Any

import typer
from typer.core import TyperGroup

from pzb.errors import InputError
from pzb.language import Message, _, choose
from pzb.terminal.options import BOARD_HELP, LanguageOption
from pzb.userfiles import files, templates

_CONTROLS = re.compile(r"[\x00-\x1f\x7f-\x9f]")  # a description must not steer the terminal
_SUPPLIES = Message("Contacts close to ground. GND: pins 3, 8, 13, 18, 23, 28, 38. AGND: 33. 3.3 V: 36. 5 V: 40.")


class _ShowByDefault(TyperGroup):
    """Reads `pzb boards NAME` as `pzb boards show NAME`."""

    def resolve_command(self, ctx: Any, args: list[str]) -> Any:
        return super().resolve_command(ctx, args if args[0] in self.commands else ["show", *args])


app = typer.Typer(cls=_ShowByDefault)
BoardArgument = Annotated[str, typer.Argument(help=BOARD_HELP, metavar="BOARD")]


@app.callback(invoke_without_command=True)
def list_boards(context: typer.Context) -> None:
    """List the boards, print a board's pins, or copy one to edit."""
    if context.invoked_subcommand:
        return
    from pzb import boardfile

    _print_columns((name, templates.translated(boardfile.load(name).description)) for name in boardfile.builtin())
    print()
    print(_("Its pins: pzb boards show NAME. Your own copy: pzb boards copy NAME FILE.toml"))


@app.command()
def show(name: BoardArgument, language: LanguageOption = None) -> None:
    """Check a board file and print its pin table. `pzb boards BOARD` does the same."""
    from pzb import boardfile
    from pzb.boardfile import pintable

    language = choose(language)
    board = boardfile.load(name)
    if board.description:
        description = templates.translated(board.description) if _is_builtin(name) else board.description
        print(_CONTROLS.sub(" ", description), end="\n\n")
    _print_columns([pintable.headings(language), *pintable.rows(board, language)])
    print(f"\n{_SUPPLIES(language)}")
    for note in pintable.notes(board):
        print(note(language))


@app.command()
def copy(name: BoardArgument, file: Annotated[Path, typer.Argument(help="The new file.", metavar="FILE")]) -> None:
    """Copy a board file to edit. An existing file is never overwritten."""
    from pzb import boardfile
    from pzb.userfiles import tomlfile

    source = boardfile.locate(name)
    content = templates.content(source) if _is_builtin(name) else files.read_bytes(source, tomlfile.LIMIT_BYTES)
    if _is_builtin(str(file)):
        raise InputError(_("'{file}' would be taken for the built-in board. Name the copy {file}.toml.", file=file))
    files.create(file, content)
    typed = f'"{file}"' if " " in str(file) else file
    print(
        _(
            "Wrote {file}. Edit it, then check it and flash it:\n  pzb boards show {typed}\n  pzb flash "
            "--board {typed}",
            file=file,
            typed=typed,
        )
    )


def _is_builtin(name: str) -> bool:
    from pzb import boardfile

    return name.lower() in boardfile.builtin()


def _print_columns(rows: Iterable[Sequence[str]]) -> None:
    table = list(rows)
    widths = [max(map(len, column)) for column in zip(*table, strict=True)]
    for row in table:
        print("  ".join(cell.ljust(width) for cell, width in zip(row, widths, strict=True)).rstrip())
