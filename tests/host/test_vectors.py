"""Every vector, on every target that is fast enough."""

from pathlib import Path

import pytest

from pzb import resources, targets
from pzb.vectors import parser, runner
from pzb_firmware.link import messages
from support.tools import needs_micropython

VECTORS = Path(__file__).parents[1] / "vectors"
FILES = sorted(VECTORS.rglob("*.pzb"))
THROUGH_SIGNAL = sorted([*resources.EXAMPLES.glob("*.pzb"), *(VECTORS / "signal").glob("*.pzb")])


def name_of(path):
    return f"{path.parent.name}/{path.stem}"


@pytest.fixture(scope="module", params=["sim", pytest.param("micropython", marks=needs_micropython)])
def connection(request):
    with targets.connect(request.param) as connection:
        yield connection


@pytest.mark.parametrize("path", FILES, ids=name_of)
def test_vector(connection, path):
    assert runner.run(parser.load(path), connection).problems == []


@pytest.mark.parametrize("path", THROUGH_SIGNAL, ids=name_of)
def test_vector_through_decoder_and_odometer(connection, path):
    assert runner.run(parser.load(path), connection, signal=True).problems == []


@pytest.mark.parametrize(("signal", "code"), [(True, "S3"), (False, "none")])
def test_a_jump_of_speed_is_a_fault_only_for_the_odometer(connection, signal, code):
    text = f"setting acceleration 5\nspeed 100\nwait 1 s\nexpect code none\nspeed 40\nwait 0.3 s\nexpect code {code}"
    assert runner.run(parser.parse(text, "jump"), connection, signal=signal).problems == []


@pytest.mark.slow
@needs_micropython
def test_the_unix_port_gets_its_ticks_in_batches(monkeypatch):
    with targets.connect("micropython") as connection:
        kinds, exchange = [], connection.transport.exchange
        monkeypatch.setattr(
            connection.transport, "exchange", lambda kind, values: kinds.append(kind) or exchange(kind, values)
        )
        assert runner.run(parser.parse("speed 50\nwait 20 s\nexpect brake off", "v"), connection).problems == []
    assert set(kinds) & {messages.RUN, messages.STRIDE, messages.BATCH} == {messages.BATCH}
