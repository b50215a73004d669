"""A recording as lines of text."""

from collections.abc import Iterator
from datetime import datetime

from pzb.language import Language, Message, number
from pzb.recording import events
from pzb.recording.trips import Recording, Trip
from pzb.units import wording

_HEADING = Message("Trip {number}: {start}, {km} km in {duration}, {device}{numbers} ({origin})")
_NO_CLOCK = Message("clock not set")
_NUMBERS = (Message("vehicle"), Message("train"), Message("driver"))
_EMPTY = Message("The recording holds no trip.")
_MORE = Message("--trip N lists all events of one trip.")
_DETAIL = Message("The short-distance memory is {state}; it holds {km} km.")
_STATES = (Message("open", context="listing"), Message("locked"))
_FROM_START = Message("Times with + count from the trip's start: the clock was not set.")


def moment_text(moment: datetime, language: Language) -> str:
    return f"{moment:%d.%m.%Y %H:%M}" if language is Language.DE else f"{moment:%Y-%m-%d %H:%M}"


def numbers_of(trip: Trip, language: Language) -> list[str]:
    last = trip.entries[-1]
    values = (last.vehicle_number, last.train_number, last.driver_number)
    return [f"{name(language)} {value}" for name, value in zip(_NUMBERS, values, strict=True) if value]


def lines(recording: Recording, trips: list[Trip], language: Language) -> Iterator[str]:
    """All events of a single trip, and only the notable ones of several."""
    if not trips:
        yield _EMPTY(language)
        return
    without_clock = False
    for trip in trips:
        yield heading(trip, language)
        for event in events.events_of(trip):
            if len(trips) > 1 and event.kind not in events.NOTABLE:
                continue
            entry = trip.entries[event.position]
            moment = entry.moment
            without_clock |= moment is None
            time = f"{moment:%H:%M:%S}" if moment else "+" + _duration(entry.time_ms // 1000)
            speed = number(entry.speed_ckmh / 100, language)
            yield f"  {time:>9} {entry.distance_dm // 10:7} m {speed:>3} km/h  {event.text(language)}"
            if event.kind == "forced-brake":
                yield " " * 32 + trip.brakes[event.position].explain(language)
    yield ""
    detail_dm = sum(trip.detail[-1].distance_dm - trip.detail[0].distance_dm for trip in recording.trips if trip.detail)
    yield _DETAIL(language, state=_STATES[recording.locked](language), km=number(detail_dm / 10_000, language, 1))
    if without_clock:
        yield _FROM_START(language)
    if len(trips) > 1:
        yield _MORE(language)


def heading(trip: Trip, language: Language) -> str:
    start = trip.start
    return _HEADING(
        language,
        number=trip.number,
        start=moment_text(start, language) if start else _NO_CLOCK(language),
        km=number(trip.distance_m / 1000, language, 2),
        duration=_duration(round(trip.duration_s)),
        device=wording.DEVICES[trip.device],
        numbers="".join(f", {text}" for text in numbers_of(trip, language)),
        origin=events.ORIGINS[trip.origin](language),
    )


def _duration(seconds: int) -> str:
    return f"{seconds // 3600}:{seconds // 60 % 60:02}:{seconds % 60:02}"
