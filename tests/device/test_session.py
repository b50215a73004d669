from array import array

import pytest
from hypothesis import given
from hypothesis import strategies as st

from pzb.units.status import Status
from pzb_firmware.link import frames
from pzb_firmware.link import messages as m
from pzb_firmware.link.session import Board, HostSession

BEGIN = (m.MODE_LOCK_STEP, 0, 0, 0, 0, 0, 8, 150, 1, 50, 0, 7000)


def ask(session, *fields):
    session.handle(array("i", [*fields] + [0] * (frames.MOST_FIELDS - len(fields))), len(fields))
    return session.reply.fields[: session.reply.count].tolist()


@pytest.fixture
def session():
    session = HostSession(Board())
    ask(session, 1, m.BEGIN, 0, *BEGIN)
    return session


@pytest.mark.parametrize(
    ("request_fields", "refusal"),
    [
        ((2, m.HELLO, 5), m.WRONG_VERSION),
        ((1, 999, 5), m.UNKNOWN_KIND),
        ((1, m.RUN, 5, 1001), m.BAD_VALUE),
        ((1, m.CLOCK, 5, 2026_13_01), m.BAD_VALUE),
        ((1, m.BEGIN, 5, m.MODE_OWN), m.BAD_VALUE),
        ((1, m.OUTPUTS, 5), m.NOT_NOW),
        ((1, m.LEVELS, 5), m.NOT_NOW),
    ],
)
def test_a_refusal_names_its_reason_and_our_version(session, request_fields, refusal):
    assert ask(session, *request_fields) == [1, m.REFUSED, 5, refusal]


def test_a_repeated_request_is_answered_again_but_done_once(session):
    ask(session, 1, m.RUN, 1, 0, 0, 10_000, 2)
    replies = [ask(session, 1, m.RUN, 2, 1000, 27_778, 10_000) for _ in range(6)]
    assert replies == [replies[0]] * 6
    assert not Status(*replies[-1][3:]).brake  # six seconds would have missed WT


def test_fields_of_a_later_release_are_ignored(session):
    assert ask(session, 1, m.STATUS, 1, 7, 7, 7)[1] == m.STATUS


def test_the_status_has_the_fields_that_the_host_expects(session):
    assert len(ask(session, 1, m.STATUS, 1)) == m.HEADER_FIELDS + len(Status._fields)


values = st.sampled_from((0, 0, 1, 1, 2, 3, 7, 8, 10, 16, 100, 999, 2026_12_31, 2**30 - 1))


@given(st.lists(st.tuples(st.integers(0, 18), st.lists(values, max_size=16)), max_size=25))
def test_no_request_makes_it_fail(requests):
    session = HostSession(Board())
    ask(session, 1, m.BEGIN, 99, *BEGIN)
    for sequence, (kind, fields) in enumerate(requests):
        reply = ask(session, 1, kind, sequence, *fields)
        assert reply[:3] in ([1, kind, sequence], [1, m.REFUSED, sequence])
        assert all(0 <= field < 2**30 for field in reply)


def test_a_batch_is_its_requests_in_turn(session):
    single = HostSession(Board())
    ask(single, 1, m.BEGIN, 0, *BEGIN)
    ask(single, 1, m.RUN, 1, 0, 0, 10_000, 2)
    ask(single, 1, m.DATA, 2, 8, 90)
    wanted = ask(single, 1, m.RUN, 3, 1000, 27_778, 10_000)
    batch = (m.RUN << 4 | 4, 0, 0, 10_000, 2, m.DATA << 4 | 2, 8, 90, m.STRIDE << 4 | 3, 1000, 27_778, 10_000)
    for _repeat in range(6):
        assert ask(session, 1, m.BATCH, 1, *batch)[3:] == wanted[3:]


@pytest.mark.parametrize(
    "fields",
    [
        (m.END << 4,),
        (m.BATCH << 4,),
        (m.RUN << 4 | 15, 20),
        (m.RUN << 4 | 1, 1001),
        (m.STRIDE << 4 | 3, 1001, 0, 100),
    ],
)
def test_a_batch_ends_at_a_refusal(session, fields):
    magnet = (m.RUN << 4 | 4, 0, 0, 0, 4)
    assert ask(session, 1, m.BATCH, 1, *fields, *magnet) == [1, m.REFUSED, 1, m.BAD_VALUE]
    assert not Status(*ask(session, 1, m.STATUS, 2)[3:]).brake


def test_batches_and_long_steps_are_for_lock_step_alone(session):
    ask(session, 1, m.BEGIN, 1, m.MODE_LIVE, *BEGIN[1:])
    assert [ask(session, 1, kind, kind)[-1] for kind in (m.BATCH, m.STRIDE)] == [m.NOT_NOW] * 2
