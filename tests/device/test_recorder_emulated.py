"""The recorder on the emulated RP2040, with its flash as slow as the datasheet allows."""

import random
from typing import NamedTuple

import pytest

from pzb import boardfile
from pzb.emulator import wired
from pzb.image import builder, micropython
from pzb.recording import container, events, trips
from pzb.units.status import Counters
from pzb_firmware.board import config
from pzb_firmware.link import messages
from pzb_firmware.recorder import block_map, layout
from support.recording import tear, use_up

pytestmark = [pytest.mark.emulator, pytest.mark.xdist_group("recorder")]  # one worker, so that the run is made once


def stored_file(flash, path):
    volume = builder.file_system(bytearray(flash[micropython.load(None).storage_offset :]))
    with volume.open(path, "rb") as file:
        return file.read()


def blocks_of(flash):
    offset = micropython.load(None).storage_offset
    numbers = block_map.decode(stored_file(flash, layout.MAP_PATH))[1]
    return [memoryview(flash)[offset + number * 4096 :][:4096] for number in numbers]


def recording_in(flash):
    blocks = enumerate(blocks_of(flash))
    used = sorted((~state, bytes(b)) for index, b in blocks if (state := layout.classify(b, index, 1)) < 0)
    return trips.parse(container.encode([container.Block(container.RING, content) for _, content in used]))


class Run(NamedTuple):
    pico: wired.WiredPico
    latency_s: float
    standing: Counters
    moving: Counters
    cuts: dict[str, bytearray]


@pytest.fixture(scope="module")
def run():
    flash = bytearray(wired.build(boardfile.load("pico")))
    use_up(blocks_of(flash), leave=31)
    pico = wired.WiredPico(flash=bytes(flash))
    chip = pico.flash_chip
    chip.be_slowest()
    pico.boot()
    cuts = {}
    magnets = []

    def during_erase():
        if chip.writes[-1][1] == "erase":
            pico.magnets.influence(1000, 0.009, 0.2)
            cuts["erase"] = left = bytearray(pico.flash())
            tear(memoryview(left)[chip.writes[-1][2] :][:4096], None, None, random.Random(0))

    def during_program():
        if not magnets:
            magnets.append(pico.magnets.influence(2000, 0.009))
            cuts["boundary"] = bytearray(pico.flash())
        elif "program" not in cuts:
            cuts["program"] = left = bytearray(pico.flash())
            page = left[chip.writes[-1][2] :][:256]
            left[chip.writes[-1][2] + len(page.rstrip(b"\xff"))] = 0x5E  # the first byte of an entry, and no more

    chip.before_write = during_erase
    assert pico.run_until(lambda: "erase" in cuts, 3)
    pico.run(0.2)
    connection = pico.connect()
    standing = connection.counters(reset=True)
    chip.before_write = during_program
    pico.wheel.set_speed(40)
    assert pico.run_until(lambda: pico.braking, 0.5)
    pico.run(0.15)
    return Run(pico, pico.relay_edges[-1][0] - magnets[0], standing, connection.counters(), cuts)


def test_magnets_during_an_erase_and_a_program_are_taken(run):
    found = [(event.kind, event.value) for event in events.events_of(recording_in(run.pico.flash()).trips[-1])]
    assert [item for item in found if item[0] in ("magnet", "forced-brake", "code", "failure")] == [
        ("magnet", "1000"),
        ("magnet", "2000"),
        ("forced-brake", "magnet-2000"),
    ]
    assert run.latency_s < 0.02
    print(run.standing, run.moving, run.latency_s)
    assert (run.moving.overruns, run.moving.sample_losses) == (0, 0)
    assert run.standing.overruns == 0


def test_a_fetched_piece_is_what_the_flash_holds(run):
    fields = run.pico.connect().request(messages.FETCH, 3, 0)
    assert b"".join(field.to_bytes(3, "little") for field in fields)[:128] == blocks_of(run.pico.flash())[3][:128]


@pytest.mark.parametrize("where", ["erase", "program", "boundary"])
def test_the_board_records_on_after_a_power_cut(run, where):
    left = bytes(run.cuts[where])
    before = recording_in(left).trips
    pico = wired.WiredPico(flash=left)
    pico.boot()
    pico.run(0.08)
    assert pico.lit("recorder")
    after = recording_in(pico.flash())
    assert [trip.entries for trip in after.trips[:-1]] == [trip.entries for trip in before]
    assert (len(before), after.damage) == (223, [])
    assert config.decode(stored_file(pico.flash(), config.PATH)) == boardfile.load("pico").config()
