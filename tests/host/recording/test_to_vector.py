"""Every vector, recorded and turned into a vector again, shows the same lamps and brakes at the same times."""

import itertools
from pathlib import Path

import pytest

from pzb import targets
from pzb.language import Language
from pzb.recording import to_vector, trips
from pzb.recording.simulated import SimulatedFlash
from pzb.recording.vector_recorder import VectorRecorder
from pzb.vectors import parser, runner

# Those that wait for a day would take as long as all the others.
VECTORS = sorted(path for path in (Path(__file__).parents[2] / "vectors").rglob("*.pzb") if "24-h" not in path.name)


def changes(vector, connection):
    """Each state with the time at which it began."""
    samples = []
    result = runner.run(vector, connection, observe=samples.append)
    return result, [(state, next(group).time_s) for state, group in itertools.groupby(samples, shown)]


def missing(wanted, seen):
    """A state may be skipped only if it is shorter than the 0.1 s between two samples."""
    ends_s = [time_s for _, time_s in wanted[1:]] + [float("inf")]
    return [
        (state, time_s)
        for (state, time_s), end_s in zip(wanted, ends_s, strict=True)
        if end_s - time_s > 0.11 and not any(state == other and abs(time_s - at_s) <= 0.15 for other, at_s in seen)
    ]


def shown(sample):
    status = sample.status
    return status.lamps_on, status.lamps_blink, status.brake, status.cause


def round_trip(vector):
    recorder = VectorRecorder(SimulatedFlash(32))
    _, wanted = changes(vector, recorder.connection)
    (trip,) = trips.parse(recorder.finish()).trips
    with targets.connect("sim") as connection:
        result, seen = changes(parser.parse(to_vector.to_vector(trip, Language.DE), "again"), connection)
    assert result.problems == []
    assert (missing(wanted, seen), missing(seen, wanted)) == ([], [])


@pytest.mark.slow
@pytest.mark.parametrize("path", VECTORS, ids=lambda path: f"{path.parent.name}/{path.stem}")
def test_round_trip(path):
    round_trip(parser.load(path))


def test_round_trip_beyond_the_short_distance_memory():
    approach = "magnet 1000\nwait 1 s\npress WT\nspeed 82 in 21 s\ndrive 300 m\nmagnet 500\nspeed 0 in 25 s\n"
    round_trip(
        parser.parse(f"speed 140\n{approach}press FT\nspeed 20 in 9 s\ndrive 300 m\nspeed 120 in 40 s\ndrive 7 km", "v")
    )
