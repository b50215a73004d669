"""Puts a lesson's route on a board, which then drives it with no host."""

import tempfile
from pathlib import Path
from typing import NamedTuple

from pzb.boardfile import Board
from pzb.cab.course import lessonfile, library
from pzb.cab.course.lesson import Lesson
from pzb.errors import InputError, suggest
from pzb.language import _
from pzb.route import fitting, tables
from pzb.userfiles import files, tomlfile
from pzb_firmware.board import config as configuration

SOURCE_PATH = "pzb-route.toml"  # the lesson stays on the board, so that an update can work it out anew
PATHS = (SOURCE_PATH, configuration.ROUTE_PATH)
MOST_SOURCE_KIB = 32


class Route(NamedTuple):
    name: str  # for messages
    source: bytes
    lesson: Lesson


class Prepared(NamedTuple):
    files: dict[str, bytes]  # by path on the board
    notes: list[str]


def load(name: str) -> Route:
    """A built-in lesson by its name, or the user's own file."""
    shipped = {path.stem.partition("-")[2]: path for path in sorted(library.BUILT_IN.glob("*.toml"))}
    if not (path := files.find_named(name, shipped)):
        hint = suggest(name, shipped)
        raise InputError(_("There is no route '{name}'. {hint} Your own file goes by its path.", name=name, hint=hint))
    lesson = lessonfile.load(path)
    source = files.read_text(path, tomlfile.LIMIT_BYTES).encode()
    if len(source) > MOST_SOURCE_KIB * 1024:
        reason = _("a board takes a file of up to {most} KiB. Shorten its texts.", most=MOST_SOURCE_KIB)
        raise InputError(f"{name}: {reason}")
    return Route(name, source, lesson)


def from_board(source: bytes, port: str) -> Route:
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder) / SOURCE_PATH
        path.write_bytes(source)
        try:
            return Route(_("{port}: the stored route", port=port), source, lessonfile.load(path))
        except InputError:
            raise InputError(_("{port}: the route on the board is damaged.", port=port)) from None


def prepare(route: Route, board: Board, device: str | None = None) -> Prepared:
    """`device` is a unit that the user insists on. Otherwise the lesson's takes the place of one that does not suit."""
    try:
        fitting.check(route.lesson, board, device)
        plan = tables.Tables(route.lesson, board)
        content = plan.encode()
    except fitting.UnfitError as error:
        raise InputError(f"{route.name}: {error}") from None
    notes = [f"{route.name}: {note}" for note in fitting.notes(route.lesson, board, bool(plan.demo))]
    return Prepared({SOURCE_PATH: route.source, configuration.ROUTE_PATH: content}, notes)
