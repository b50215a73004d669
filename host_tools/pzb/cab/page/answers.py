"""What a page asks for rather than follows: the run as a file, and the signal at the latest magnet.

A row of `QUESTIONS` is answered alike by the server, in a class and in an exported site.
"""

import json
import re
from collections.abc import Callable, Mapping
from datetime import datetime
from functools import partial
from typing import NamedTuple

from pzb.cab.course import sheet, sketch
from pzb.cab.page.session import Session
from pzb.cab.simulation import scope
from pzb.cab.simulation.pickup import Passage
from pzb.language import Language, speaking
from pzb.vectors import parser
from pzb.vectors.model import Vector


class Answer(NamedTuple):
    content: bytes
    type: str
    file_name: str | None = None  # set if it is to be saved


Query = Mapping[str, str]
# The slow part of an answer. It holds copies and can be pickled, so another thread or process may do it.
Work = Callable[[], Answer]


def language_of(query: Query) -> Language:
    return Language.DE if query.get("lang") == "de" else Language.EN


def file_name(suffix: str) -> str:
    return f"pzb-{datetime.now():%Y%m%d-%H%M%S}.{suffix}"


def vector_of(text: str, title: str) -> Vector:
    return parser.parse(text, re.sub(r"[/\\\s]+", " ", title) + ".pzb")  # a chart is headed by the file's name


def _vector(session: Session, query: Query) -> Work:
    with speaking(language_of(query)):
        return partial(Answer, session.run.vehicle.transcript.text().encode(), "text/plain", file_name("pzb"))


def _recording(session: Session, query: Query) -> Work:
    return partial(record, session.run.vehicle.transcript.text(), session.run.lesson.title.text(language_of(query)))


def record(text: str, title: str) -> Answer:
    from pzb.recording.vector_recorder import record_vector

    return Answer(record_vector(vector_of(text, title)), "application/octet-stream", file_name("pzblog"))


def _sketch(session: Session, query: Query) -> Work:
    return partial(Answer, sketch.svg(session.run, language_of(query)).encode(), "image/svg+xml", file_name("svg"))


def _sheet(session: Session, query: Query) -> Work:
    content = sheet.of(session.run, language_of(query))
    return partial(Answer, json.dumps(content).encode(), "application/json")


def _signal(session: Session, query: Query) -> Work:
    return partial(_decode, session.run.pickup.passage, query.get("form") == "dip")


def _decode(passage: Passage | None, dip: bool) -> Answer:
    return Answer(json.dumps(passage and scope.signal_of(passage, dip)).encode(), "application/json")


QUESTIONS: dict[str, Callable[[Session, Query], Work]] = {
    "run.pzb": _vector,
    "run.pzblog": _recording,
    "sketch.svg": _sketch,
    "sheet": _sheet,
    "signal": _signal,
}
