"""A release and today's, each at the other end of the other's USB. The firmware runs on fake hardware."""

import pytest

from pzb.recording import events, trips
from pzb_firmware.rules.inputs import MAGNET_2000
from support.desk import SimulatedBoard, serving
from support.released import COMMIT, SECOND_COMMIT, Release

VECTOR = "speed 50\nmagnet 1000\npress WT\nexpect lamp 1000 on\nmagnet 2000\nexpect cause magnet-2000\n"


@pytest.fixture(scope="module")
def release(tmp_path_factory, request):
    release = Release(tmp_path_factory.mktemp("release"), getattr(request, "param", COMMIT))
    (release.folder / "a.pzb").write_text(VECTOR)
    return release


def forced_brakes(path):
    found = [event for trip in trips.load(path).trips for event in events.events_of(trip)]
    return [event.value for event in found if event.kind == "forced-brake"]


@pytest.mark.slow
@pytest.mark.parametrize(
    ("release", "device"), [(COMMIT, "i60r"), (COMMIT, "lzb80"), (SECOND_COMMIT, "lzb80")], indirect=["release"]
)
def test_its_tools_work_with_todays_firmware(release, device):
    board = SimulatedBoard(device=device)
    board.pass_magnet(MAGNET_2000)
    board.run(1)
    with serving(board) as url:
        assert "2000 Hz" in release.pzb("status", "--port", url)
        release.pzb("log", "--port", url, "-o", f"{device}.pzblog")
        assert "1 passed" in release.pzb("replay", "a.pzb", "--on", url)
    assert "2000 Hz" in release.pzb("log", f"{device}.pzblog")
    assert forced_brakes(release.folder / f"{device}.pzblog") == ["magnet-2000"]


def test_todays_tools_work_with_its_firmware(release, pzb, tmp_path):
    with release.board() as url:
        assert "2000 Hz" in pzb("status", "--port", url).out
        assert pzb("log", "--port", url, "-o", tmp_path / "a.pzblog").status == 0
        assert pzb("bench", "--port", url, "--seconds", "0.1").out.count("Core busy") == 1
        replayed = pzb("replay", release.folder / "a.pzb", "--on", url)
        recorded = pzb("replay", release.folder / "a.pzb", "--on", url, "--record", tmp_path / "b.pzblog")
    assert forced_brakes(tmp_path / "a.pzblog") == ["magnet-2000"]
    assert (replayed.status, "After `pzb flash`" in replayed.err) == (0, True)
    assert (recorded.status, "older than these tools" in recorded.err) == (3, True)
