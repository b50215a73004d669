"""A board that the first release has built, and that has been in use, goes through today's `pzb flash`."""

import pytest

from pzb import boardfile, targets
from pzb.emulator.wired import WiredPico
from pzb.flashing import stored_board
from pzb.image import uf2
from pzb.recording import download, events, trips
from pzb_firmware.board import config
from support.boards import content_of, files_of, plugged_in, with_files
from support.released import Release

pytestmark = pytest.mark.emulator

OWN_FIGURES = "[vehicle]\nnumber = 218387\ntop_speed_kmh = 140\n"
CONTACT_2000 = 20


def leaves(table, path=()):
    for key, value in table.items():
        yield from leaves(value, (*path, key)) if isinstance(value, dict) else [((*path, key), value)]


def trips_on(connection):
    recording = trips.parse(download.download(connection.request).content)
    assert recording.damage == []
    return recording.trips


def test_its_settings_recordings_and_files_stay(pzb, tmp_path):
    release = Release(tmp_path)
    own = tmp_path / "own.toml"
    own.write_text((tmp_path / "boards" / "pico-layout.toml").read_text().replace("[vehicle]\n", OWN_FIGURES))
    release.pzb("build", "--board", own, "--device", "i60m", "--out", "old")
    flash = with_files(uf2.read(tmp_path / "old" / "pzb.uf2"), {"notes.txt": b"mine"})
    settings = dict(leaves(config.decode(content_of(flash, config.PATH))))

    pico = WiredPico(boardfile.load(str(own)), flash)
    pico.boot()
    pico.set_contact(CONTACT_2000, True)
    pico.run(0.02)
    pico.set_contact(CONTACT_2000, False)
    pico.run(0.2)
    connection = pico.connect()
    assert stored_board.reported(connection) is None  # so it really is the old firmware
    (trip,) = trips_on(connection)
    assert ("forced-brake", "magnet-2000") in [(event.kind, event.value) for event in events.events_of(trip)]

    with plugged_in(pico) as url:
        status, out, err = pzb("flash", "--port", url)
        assert (status, err, "answers as I60M" in out) == (0, "", True)
        with targets.connect(url) as connection:
            now = dict(leaves(stored_board.reported(connection).config()))
        assert "I60M" in release.pzb("status", "--port", url)

    assert {key: now[key] for key in settings} == settings
    assert now["vehicle", "number"] == 218387
    assert trips_on(pico.connect())[0].entries[: len(trip.entries)] == trip.entries
    assert content_of(pico.flash(), "notes.txt") == b"mine"
    assert not [name for name in files_of(pico.flash()).listdir() if "before-pzb" in name]
