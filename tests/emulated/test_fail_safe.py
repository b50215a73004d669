"""Failures that only the real runtime can show. tests/device/test_vehicle.py has the others."""

import random

import pytest

from pzb import boardfile
from pzb.bench import scripts
from pzb.emulator.wired import WiredPico, build
from pzb.image import builder, firmware, micropython
from pzb.link.transports import encode
from pzb_firmware.board import config
from pzb_firmware.link import messages as m

pytestmark = pytest.mark.emulator

ADC_REQUEST = 36


def blinks(pico, pin):
    edges = pico.watch(pin)
    return pico.run_until(lambda: len(edges) >= 2, 2)


def sabotaged(statement):
    pico = WiredPico("pico", build(boardfile.load("pico"), scripts.sabotaged(statement)))
    pico.boot()
    pico.set_contact(scripts.MARK_PIN, True)
    assert pico.run_until(lambda: pico.braking, 2)
    pico.set_contact(scripts.MARK_PIN, False)
    return pico


def stored_faults(pico):
    volume = builder.file_system(bytearray(pico.flash()[micropython.load(None).storage_offset :]))
    with volume.open("pzb-faults.txt") as file:
        return file.read().splitlines()


def test_an_exception_is_read_after_a_restart_and_then_a_stalled_dma_brakes():
    pico = sabotaged(scripts.CRASH)
    assert blinks(pico, 15)
    identity = pico.connect().identity
    assert (identity.role, identity.reason, pico.braking) == (m.ROLE_HALTED, "exception", True)
    assert stored_faults(pico)[0].startswith("exception ZeroDivisionError")

    restarted = WiredPico("pico", pico.flash())
    restarted.boot()
    assert restarted.connect().identity.past_reasons == ["exception"]

    next(channel for channel in restarted.chip.dma.channels if channel.treq == ADC_REQUEST).abort()
    assert restarted.run_until(lambda: restarted.braking, 0.1)
    restarted.run(0.1)
    assert restarted.connect().status().code == "S4"
    assert stored_faults(restarted)[0] in ("sampling-stalled", "samples-lost")


def test_after_a_hang_the_watchdog_restarts_the_board_braked():
    pico = sabotaged(scripts.HANG)
    edges_before = len(pico.relay_edges)
    assert pico.run_until(lambda: pico.is_high(16), 2)  # the horn
    assert blinks(pico, 15)
    status = pico.connect().status()
    assert (status.cause, status.code) == ("fault", "S1")
    assert not any(high for _, high in pico.relay_edges[edges_before:])
    assert stored_faults(pico) == ["watchdog"]


@pytest.mark.parametrize("damage", ["missing", "changed"])
def test_without_a_sound_configuration_the_brake_is_never_released(damage):
    contents = dict(firmware.files_for(boardfile.load("pico")))
    stored = contents.pop(config.PATH)
    if damage == "changed":
        contents[config.PATH] = stored.replace(b"1250", b"1251")
    pico = WiredPico("pico", builder.build_flash(micropython.load(None), contents))
    assert blinks(pico, 25)
    assert pico.connect().identity.reason == "configuration"
    assert pico.relay_edges == []
    assert stored_faults(pico)[0].startswith("configuration")


def test_a_rude_host_delays_nothing_and_ctrl_c_then_gets_in():
    pico = WiredPico()
    pico.boot()
    pico.wheel.set_speed(20)
    pico.connect().counters(reset=True)
    requests = (encode((1, kind, sequence)) for sequence in range(20) for kind in (m.STATUS, m.LEVELS, m.HELLO))
    pico.usb.set_reading(False)
    pico.usb.write(b"".join(requests) + b"x" + random.Random(1).randbytes(800))
    assert pico.run_until(lambda: not pico.usb.unsent_bytes, 2)
    pico.run(0.2)
    pico.usb.set_reading(True)
    pico.run(0.02)
    assert len(pico.usb.read()) <= 512  # of 60 replies, so the board's buffer was really full
    counters = pico.connect().counters()
    assert (counters.overruns, counters.sample_losses, pico.braking) == (0, 0, False)

    pico.usb.write(b"\r\x03")
    assert pico.run_until(lambda: pico.braking, 0.05)
    assert blinks(pico, 15)  # for longer than the watchdog would allow
    assert pico.usb.read().endswith(b">>> ")
    assert stored_faults(pico) == ["interrupted"]
