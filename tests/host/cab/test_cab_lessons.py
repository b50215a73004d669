"""Every lesson is driven to a pass and to a fail, and every run is saved as a vector that replays."""

from dataclasses import replace

import pytest

from pzb import targets
from pzb.cab.course import demo, library, script
from pzb.cab.course.run import Run
from pzb.vectors import parser, runner
from pzb.vectors.model import Expectation
from pzb.vectors.words import Words

LESSONS = {name: lesson for name, lesson in library.built_in().items() if lesson.steps}

# The mistake that each lesson is about, and what must come of it.
MISTAKES = {
    "acknowledge": ("", "vigilance"),
    "prepare-i60r": ("switch direction V; speed 20", "late"),
    "prepare-ebicab": ("switch direction V; wait 1 s; press PT; wait 2 s; speed 20", "function-test"),
    "start-programme": ("switch direction V; speed 60", "speed-1000"),
    "stop-at-red": ("at 500 m; press WT; speed 80; at 1050 m; speed 40", "magnet-2000"),
    "signal-clears": ("at 500 m; press WT; speed 70; at 1100 m; press FT; speed 100", "speed-1000"),
    "wrongful-release": ("at 400 m; press WT; speed 55", "late"),
    "restrictive": ("at 300 m; press WT; stop at 900 m; wait 70 s; speed 35", "speed-500"),
    "overlaid": ("at 450 m; press WT; speed 80", "vigilance"),
    "befehl-40": ("speed 25", "magnet-2000"),
    "speed-trap": ("at 450 m; press WT; speed 125", "magnet-2000"),
    "category-o": ("at 550 m; press WT", "speed-1000"),
    "category-m": ("at 550 m; press WT; speed 80", "speed-1000"),
    "category-u": ("at 550 m; press WT; speed 50", "speed-500"),
    "i60m": ("at 200 m; press WT; speed 35", "speed-1000"),
    "pzb90": ("at 200 m; press WT", "late"),
    "ks-signals": ("at 400 m; press WT", "vigilance"),
    "ks-speed": ("at 500 m; press WT; speed 78", "speed"),
    "shunting-signal": ("", "magnet-2000"),
    "ne-2": ("", "vigilance"),
    "ne-1": ("at 350 m; press WT; stop at 1320 m; wait 90 s; speed 25", "magnet-2000"),
    "bue-0": ("at 400 m; press WT; speed 30", "crossing"),
    "test-magnet": ("switch direction V; wait 1 s; press PT; wait 9 s; speed 20", "magnet-2000"),
    "lzb-entry": ("speed 170", "speed"),
    "lzb-target": ("", "lzb-speed"),
    "lzb-stop": ("speed vsoll; at 2050 m; speed 7", "lzb-overrun"),
    "lzb-end": ("speed vsoll", "lzb-end"),
    "lzb-failure": ("speed vsoll", "lzb-failure"),
    "lzb-orders": ("wait 6 s; press FT; speed 60", "lzb-speed"),
    "sifa": ("hold SIFA; speed 60", "sifa"),
    "fault-restart": (
        "wait 25 s; switch direction 0; switch main off; wait 5 s; switch main on; "
        "switch direction V; wait 9 s; press FT; speed 20",
        "speed",
    ),
    "fault-isolate": (
        "wait 25 s; switch direction 0; switch main off; switch cock closed; wait 5 s; switch direction V; speed 70",
        "speed",
    ),
    "fault-over-magnet": (
        "wait 5 s; switch fault on; wait 4 s; press FT; speed 10; wait 5 s; switch fault off",
        "fault-switch",
    ),
    "fault-lzb-display": ("", "late"),
    "fault-lzb-cut-out": ("at 300 m; switch lzb-fault on", "fault-switch"),
    "real-schaeftlarn": ("at 300 m; press WT; speed 49", "speed-500"),
    "real-remscheid": ("speed 19", "magnet-2000"),
    "real-niederlahnstein": ("at 300 m; press WT; speed 61", "speed-1000"),
    "real-gladbeck": ("at 350 m; press WT; speed 84", "speed-1000"),
    "cab-change": ("speed 20", "late"),
    "breakers": ("", "late"),
    "brake-pipe": ("switch direction V; wait 1 s; switch pipe full; speed 20", "late"),
    "three-minutes": ("speed 80", "magnet-2000"),
    "pzb-traps": ("speed 40; at 500 m; press WT; stop at 1350 m; wait 110 s; speed 40", "speed-500"),
    "lzb-run": ("speed 150", "lzb-speed"),
}


def driven(lesson, device, lines=None):
    """The lesson's own demonstration, or these lines instead."""
    if lines is not None:
        orders = [script.read(Words(line)) for line in lines.split(";") if line]
        steps = [replace(step, demo=[] if n else orders) for n, step in enumerate(lesson.steps)]
        lesson = replace(lesson, steps=steps)
    with targets.connect("sim") as connection:
        run = Run(connection, lesson, device)
        seen, step = [], run.step
        run.step = lambda: (step(), seen.append(looks(run.vehicle.status)))
        demo.rehearse(run)
    return run, seen


def looks(status):
    return status.lamps_on, status.lamps_blink, status.brake, status.cause


def replayed(vector):
    """The result, and the unit's looks at the end of each tenth of a second, before the next step."""
    by_time = {}
    with targets.connect("sim") as connection:
        result = runner.run(
            vector, connection, observe=lambda s: by_time.setdefault(round(s.time_s * 10), []).append(s)
        )
    return result, by_time


def assert_replays(run, seen):
    result, by_time = replayed(parser.parse(run.vehicle.transcript.text(), "run.pzb"))
    assert result.problems == []
    assert result.duration_s == pytest.approx(run.time_s)
    for tenth, live in enumerate(seen, 1):
        assert live in [looks(sample.status) for sample in by_time[tenth]], f"at {tenth / 10} s"
    assert by_time[len(seen)][-1].distance_m == pytest.approx(run.train.position_m - run.lesson.start.at_m, abs=0.1)


def test_there_are_at_least_thirty_lessons_each_with_aim_hints_summary_and_demonstration_in_both_languages():
    assert len(LESSONS) >= 30
    assert set(MISTAKES) == set(LESSONS)
    for lesson in LESSONS.values():
        assert lesson.has_demo
        for phrase in (lesson.title, lesson.aim, lesson.summary, *(step.hint for step in lesson.steps)):
            assert phrase.de and phrase.en and phrase.de != phrase.en


@pytest.mark.parametrize(("name", "device"), [(n, d) for n, lesson in LESSONS.items() for d in lesson.devices])
def test_the_demonstration_passes_and_its_vector_replays(name, device):
    run, seen = driven(LESSONS[name], device)
    assert run.referee.verdict.passed, run.referee.verdict.reason.en
    assert run.device == device
    assert_replays(run, seen)


@pytest.mark.slow
@pytest.mark.parametrize("name", MISTAKES)
def test_the_lessons_own_mistake_fails_and_its_vector_replays(name):
    lines, outcome = MISTAKES[name]
    run, seen = driven(LESSONS[name], "i60r", lines)
    verdict = run.referee.verdict
    assert not verdict.passed
    assert (run.vehicle.status.cause if verdict.kind == "brake" else verdict.kind) == outcome
    assert_replays(run, seen)


def test_a_saved_vector_fails_on_a_unit_that_behaves_otherwise():
    run, _ = driven(LESSONS["stop-at-red"], "i60r")
    vector = parser.parse(run.vehicle.transcript.text(), "run.pzb")
    subjects = {step.action.subject for step in vector.steps if isinstance(step.action, Expectation)}
    assert {"brake", "cause", "lamp 85", "lamp 500", "lamp 1000"} <= subjects
    without_magnets = [step for step in vector.steps if not getattr(step.action, "influences", 0)]
    assert not replayed(replace(vector, steps=without_magnets))[0].passed


def test_too_fast_for_a_board_fails_although_the_pzb_allows_it():
    run, _ = driven(LESSONS["speed-trap"], "i60r", "at 450 m; press WT; speed 100")
    assert (run.referee.verdict.kind, run.vehicle.status.brake) == ("speed", False)
    assert "90 km/h" in run.referee.verdict.reason.en


@pytest.mark.parametrize(
    ("name", "lines", "step"),
    [
        ("speed-trap", "speed 86", 1),
        ("speed-trap", "at 450 m; press FT; speed 86", 1),
        ("i60m", "at 200 m; press WT; stop at 400 m; wait 50 s; speed 55; at 818 m; speed 8", 5),
    ],
    ids=["no WT at the board", "another key at the board", "less than 5 km/h under the check speed"],
)
def test_what_the_rulebook_asks_counts_although_the_unit_lets_it_pass(name, lines, step):
    run, _ = driven(LESSONS[name], "i60r", lines)
    assert (run.referee.verdict.kind, run.referee.done + 1, run.brakes) == ("late", step, [])


def test_bt_without_a_written_order_fails():
    run, _ = driven(LESSONS["stop-at-red"], "i60r", "at 500 m; press WT; speed 80; at 1000 m; speed 30; hold BT")
    assert (run.referee.verdict.kind, run.vehicle.status.brake) == ("signal", False)
