"""Starts the firmware for the board's role, and sees to it that every way out ends with the brake on."""

import sys

import micropython

from . import config as configuration
from . import reasons
from .compat import TYPE_CHECKING
from .fault_log import FaultLog
from .hardware import system
from .hardware.console import Console
from .hardware.timebase import Timebase
from .link import messages
from .link.port import Port
from .link.session import Board, Session
from .scheduler import Scheduler

if TYPE_CHECKING:
    from collections.abc import Callable

    from .config import Config


def main(lock_heap: bool = False) -> None:
    """Returns only after Ctrl-C. With `lock_heap`, any allocation in the loop is a failure."""
    micropython.kbd_intr(-1)  # the port decides what is a Ctrl-C and what is garbage
    log = FaultLog()
    timebase = Timebase()
    config = None
    reason = reasons.CONFIGURATION
    try:
        try:
            with open(configuration.PATH, "rb") as file:
                config = configuration.decode(file.read())
            reason = reasons.EXCEPTION
            if config["track"]:
                _run_track(config, timebase)
            _run_vehicle(config, timebase, log, lock_heap)
        finally:
            micropython.heap_unlock()
            timebase.stop()
    except KeyboardInterrupt:
        reason = reasons.INTERRUPTED
        log.add(reason)
    except BaseException as error:
        log.add(reason, repr(error))
        sys.print_exception(error)
    system.show_failure(config["lamps"]["1000"] if config and config["lamps"] else None)
    try:
        if reason != reasons.INTERRUPTED:
            board = Board(messages.ROLE_HALTED)
            board.reason = reason
            board.past_reasons = log.reasons
            _serve(board, timebase, lambda: None)
    except KeyboardInterrupt:
        pass
    finally:
        timebase.stop()
        micropython.kbd_intr(3)


def _run_vehicle(config: "Config", timebase: Timebase, log: FaultLog, lock_heap: bool) -> None:
    from .hardware.vehicle import VehicleHardware
    from .vehicle import Vehicle

    hardware = VehicleHardware(config, timebase)
    try:
        vehicle = Vehicle(config, hardware, log)
        vehicle.serial = system.serial()
        if timebase.watchdog_fired:
            vehicle.health.report(reasons.WATCHDOG)
        vehicle.start()
        if lock_heap:
            micropython.heap_lock()
        while True:
            vehicle.scheduler.run_cycle()
    finally:
        hardware.pins.apply_brake()
        micropython.heap_unlock()
        hardware.close()


def _run_track(config: "Config", timebase: Timebase) -> None:
    from .hardware.coils import Coils

    coils = Coils(config["track"])
    try:
        _serve(Board(messages.ROLE_TRACK), timebase, coils.follow_signal)
    finally:
        coils.show_stop()


def _serve(board: Board, timebase: Timebase, task: "Callable[[], None]") -> None:
    """The loop of a board that supervises nothing, but tells a host what it is."""
    board.serial = system.serial()
    scheduler = Scheduler(timebase, lambda: None, Port(Console(), Session(board)).work)
    scheduler.add(task, 0)
    scheduler.start()
    while True:
        scheduler.run_cycle()
