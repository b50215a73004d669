"""What a pupil has driven, and a class's results as CSV."""

import csv
import io
from collections.abc import Iterable
from dataclasses import dataclass, field
from datetime import datetime

from pzb.cab.course.run import Run
from pzb.cab.page.session import Session
from pzb.language import Language, Text

MOST_ATTEMPTS = 500
COLUMNS = (
    "name",
    "lesson",
    "title",
    "unit",
    "started",
    "duration_s",
    "result",
    "mistake",
    "brakes",
    "causes",
    "faults",
)


@dataclass
class Attempt:
    lesson: str
    title: Text
    device: str
    started: datetime
    result: str  # "free" for a drive with no task; else "unfinished", "passed" or "failed"
    duration_s: int = 0
    mistake: str = ""
    causes: list[str] = field(default_factory=list)  # of its forced brakes
    faults: list[str] = field(default_factory=list)  # that the teacher injected


class Record:
    """An attempt begins with a run's first step and ends with its verdict. A demonstration is none."""

    def __init__(self) -> None:
        self.attempts: list[Attempt] = []
        self._run: Run | None = None
        self._attempt: Attempt | None = None
        self._faults: list[str] = []

    def observe(self, session: Session) -> None:
        run = session.run
        if run is not self._run:
            self._run, self._attempt, self._faults = run, None, []
        if session.demonstrated or not run.time_s:
            return
        attempt = self._attempt = self._attempt or self._begin(session)
        if attempt.result in ("passed", "failed"):
            return
        attempt.duration_s, attempt.faults = round(run.time_s), list(self._faults)
        # The function test brakes on purpose.
        attempt.causes = [brake.cause for brake in run.brakes if "testing" not in brake.sample.status.flags]
        if verdict := run.referee.verdict:
            attempt.result = "passed" if verdict.passed else "failed"
            attempt.mistake = " ".join(mistake.kind for mistake in run.referee.mistakes)

    def injected(self, session: Session, case: str) -> None:
        self.observe(session)
        self._faults.append(case)

    def _begin(self, session: Session) -> Attempt:
        attempts, lesson = self.attempts, session.run.lesson
        if len(attempts) >= MOST_ATTEMPTS:
            attempts.remove(next((old for old in attempts if old.result != "passed"), attempts[0]))
        result = "unfinished" if lesson.steps else "free"
        attempts.append(Attempt(session.lesson_name, lesson.title.text, session.run.device, datetime.now(), result))
        return attempts[-1]


def as_csv(records: Iterable[tuple[str, Record]], language: Language) -> bytes:
    """A row for each attempt, and one for a pupil with none.

    German spreadsheets want semicolons, and Excel wants the byte-order mark. Every text is quoted, so that a name
    stays one cell even where the file is split at the other delimiter.
    """
    text = io.StringIO()
    writer = csv.writer(text, delimiter=";" if language is Language.DE else ",", quoting=csv.QUOTE_NONNUMERIC)
    writer.writerow(COLUMNS)
    for name, record in sorted(records, key=lambda entry: entry[0].casefold()):
        rows = [_cells(attempt, language) for attempt in record.attempts] or [[""] * (len(COLUMNS) - 1)]
        writer.writerows([_as_text(name), *row] for row in rows)
    return text.getvalue().encode("utf-8-sig")


def _cells(attempt: Attempt, language: Language) -> list[object]:
    return [
        _as_text(attempt.lesson),
        _as_text(attempt.title(language)),
        attempt.device,
        f"{attempt.started:%Y-%m-%d %H:%M:%S}",
        attempt.duration_s,
        attempt.result,
        attempt.mistake,
        len(attempt.causes),
        " ".join(attempt.causes),
        " ".join(attempt.faults),
    ]


def _as_text(text: str) -> str:
    """A spreadsheet takes what does not begin with a letter for a formula, a number or a date."""
    return text if text[:1].isalpha() else f"'{text}"
