"""What a pupil has driven, and a class's results as CSV."""

import csv
import io
import re
from collections.abc import Iterable
from datetime import datetime
from typing import Literal

from pydantic import BaseModel

from pzb.cab.course import sheet
from pzb.cab.course.run import Run
from pzb.cab.page.session import Session
from pzb.language import Language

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
# What a spreadsheet takes for a truth value, a date or a sum of money, although it begins with a letter.
_CONVERTED = re.compile(
    r"true|false|wahr|falsch"
    r"|(eur|jan|feb|m[aä]r|mrz|apr|ma[iy]|ju[nl]|aug|sep|o[ck]t|nov|de[cz])"
    r"(r?uary?|ch|z|il|[eiy]|ust|t|t?ember|ober)?[-\s.,/]*\d[-\d\s.,/:]*",
    re.IGNORECASE,
)


# These are also the entries of a class's file, so no field may go or change its meaning.
class Title(BaseModel, frozen=True):
    en: str
    de: str


class Mistake(BaseModel, frozen=True):
    kind: str
    rule: str  # a key of sheet.RULES


class SheetRow(BaseModel, frozen=True, extra="allow"):
    place_m: int
    time: str
    brake: bool
    what: str
    rule: str
    source: str


class Sheet(BaseModel, frozen=True, extra="allow"):
    title: str
    began: str
    unit: str
    category: str
    duration: str
    passed: bool
    reason: str
    chart: str
    mistakes: list[SheetRow]


class Attempt(BaseModel, frozen=True):
    kind: Literal["attempt"] = "attempt"
    pupil: str
    number: int
    lesson: str
    title: Title
    device: str
    started: datetime
    result: str  # "free" for a drive with no task; else "unfinished", or the verdict's
    duration_s: int = 0
    mistakes: list[Mistake] = []
    causes: list[str] = []  # of the forced brakes that were the pupil's doing
    faults: list[str] = []  # that the teacher injected
    sheets: dict[Language, Sheet] = {}  # of a finished exam


class Record:
    """An attempt begins with a run's first step and ends with its verdict. A demonstration is none."""

    def __init__(self, pupil: str, attempts: Iterable[Attempt] = ()) -> None:
        self.pupil = pupil  # a name may be taken again, and this is not
        self.attempts = list(attempts)
        self._run: Run | None = None
        self._begun = self._judged = False
        self._faults: list[str] = []

    def observe(self, session: Session) -> None:
        run = session.run
        if run is not self._run:
            self._run, self._begun, self._judged, self._faults = run, False, False, []
        if session.demonstrated or not run.time_s or self._judged:
            return
        if not self._begun:
            self._begin(session)
        news: dict[str, object] = {
            "duration_s": round(run.time_s),
            "faults": list(self._faults),
            "causes": [brake.cause for brake in run.own_brakes],
            "mistakes": [Mistake(kind=one.kind, rule=sheet.rule_of(one)) for one in run.referee.mistakes],
        }
        if verdict := run.referee.verdict:
            self._judged = True
            news["result"] = verdict.result
            if run.lesson.exam:
                news["sheets"] = {language: Sheet.model_validate(sheet.of(run, language)) for language in Language}
        self.attempts[-1] = self.attempts[-1].model_copy(update=news)

    def injected(self, session: Session, case: str) -> None:
        self.observe(session)
        self._faults.append(case)

    def _begin(self, session: Session) -> None:
        attempts, lesson = self.attempts, session.run.lesson
        attempt = Attempt(
            pupil=self.pupil,
            number=max((attempt.number for attempt in attempts), default=0) + 1,
            lesson=session.lesson_name,
            title=Title(**lesson.title.text._asdict()),
            device=session.run.device,
            started=datetime.now().replace(microsecond=0),
            result="unfinished" if lesson.steps else "free",
        )
        if len(attempts) >= MOST_ATTEMPTS:
            attempts.remove(next((old for old in attempts if old.result != "passed" and not old.sheets), attempts[0]))
        attempts.append(attempt)
        self._begun = True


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
        _as_text(getattr(attempt.title, language)),
        attempt.device,
        f"{attempt.started:%Y-%m-%d %H:%M:%S}",
        attempt.duration_s,
        attempt.result,
        " ".join(mistake.kind for mistake in attempt.mistakes),
        len(attempt.causes),
        " ".join(attempt.causes),
        " ".join(attempt.faults),
    ]


def _as_text(text: str) -> str:
    """A spreadsheet takes what does not begin with a letter for a formula, a number or a date."""
    return text if text[:1].isalpha() and not _CONVERTED.fullmatch(text) else f"'{text}"
