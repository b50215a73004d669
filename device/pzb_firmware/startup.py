"""Starts the firmware for the board's role, and sees to it that every way out ends with the brake on.

Most imports wait until the hardware has its buffers: loading modules leaves the heap in small pieces.
"""

import gc
import os
import sys

import micropython

from . import bundle
from .board import config as configuration
from .board import reasons
from .board.fault_log import FaultLog
from .board.scheduler import Scheduler
from .compat import TYPE_CHECKING, const
from .hardware import system
from .hardware.timebase import Timebase
from .heap import drop_startup_code, drop_tables, heap, startup_only
from .link.about import PART_PANEL, About

if TYPE_CHECKING:
    from collections.abc import Callable

    from .board.config import Config
    from .board.vehicle import VehicleBoard
    from .hardware.vehicle import VehicleHardware
    from .route.plan import Plan

_GARBAGE_SHARE = const(6)  # of the free heap


def main() -> None:
    """Returns only after Ctrl-C."""
    micropython.kbd_intr(-1)  # the port decides what is a Ctrl-C and what is garbage
    micropython.alloc_emergency_exception_buf(256)  # or no traceback could be made under the heap lock
    timebase = Timebase()
    try:
        _run_until_interrupted(timebase, FaultLog())
    except KeyboardInterrupt:
        pass
    finally:
        timebase.stop()
        micropython.kbd_intr(3)


def _run_until_interrupted(timebase: Timebase, log: FaultLog) -> None:
    yellow_pin = None
    reason = reasons.CONFIGURATION
    about = About()
    about.system = system.describe()
    try:
        file = open(configuration.PATH, "rb")  # noqa: SIM115
        config = configuration.decode(file.read())
        about.board_file = file
        yellow_pin = configuration.pin_of(config["lamps"]["1000"])
        plan = _stored_route()
        reason = reasons.EXCEPTION
        system.leave_wireless_chip_alone(config)
        if config["track"]:
            _run_track(config, timebase, log, about)
        else:
            _run_vehicle(config, plan, timebase, log, about)
    except BaseException as error:
        timebase.stop()
        system.show_failure(yellow_pin)
        if isinstance(error, KeyboardInterrupt):
            log.add(reasons.INTERRUPTED)
            raise
        if isinstance(error, MemoryError) and not heap.was_locked:  # in the loop, it is a fault of the program
            reason = reasons.NO_MEMORY
        log.add(reason, repr(error))
        sys.print_exception(error)
    _answer_host(timebase, log, about, reason, None)


@startup_only
def _stored_route() -> "Plan | None":
    if configuration.ROUTE_PATH not in os.listdir():
        return None
    from .route.plan import Plan

    with open(configuration.ROUTE_PATH, "rb") as file:
        return Plan(file)


@startup_only
def _keep_compact() -> None:
    """Collecting while modules load lets later ones fill the gaps, and leaves a piece free for the large buffers."""
    gc.collect()
    gc.threshold(gc.mem_free() // _GARBAGE_SHARE)


def _run_vehicle(config: "Config", plan: "Plan | None", timebase: Timebase, log: FaultLog, about: About) -> None:
    _keep_compact()
    from .hardware.vehicle import VehicleHardware

    hardware = VehicleHardware(config, timebase)
    try:
        # The heap is fullest while the rest is assembled, so what only the hardware needed goes first.
        system.drop_pio_assembler()
        drop_startup_code("pzb_firmware.hardware")
        drop_tables("CONTROL_NAMES", "LAMP_NAMES")
        config["inputs"] = {"brake_acting": config["inputs"]["brake_acting"]}
        for section in list(config):
            if section not in ("vehicle", "wheel", "magnets", "inputs", "pipe_sensor"):
                del config[section]
        vehicle = _assemble(config, plan, hardware, log, about)
        config.clear()  # its parts have what they need
        drop_startup_code("pzb_firmware")
        bundle.close()
        vehicle.start()
        _run_for_ever(vehicle.scheduler)
    finally:
        hardware.pins.apply_brake()
        hardware.close()


@startup_only
def _assemble(
    config: "Config", plan: "Plan | None", hardware: "VehicleHardware", log: FaultLog, about: About
) -> "VehicleBoard":
    _keep_compact()
    from .board.vehicle import VehicleBoard

    if plan:
        from .route.board import RouteBoard

    vehicle = RouteBoard(config, hardware, log, plan) if plan else VehicleBoard(config, hardware, log)
    vehicle.serial = system.serial()
    vehicle.about = about
    if hardware.panel:
        about.parts.append((PART_PANEL, hardware.panel))
    if hardware.desk and hardware.desk.bus:
        about.parts += hardware.desk.bus.parts
    if hardware.timebase.watchdog_fired:
        vehicle.health.report(reasons.WATCHDOG)
    gc.threshold(-1)
    return vehicle


@startup_only
def _run_track(config: "Config", timebase: Timebase, log: FaultLog, about: About) -> None:
    from .hardware.coils import Coils

    coils = Coils(config["track"])
    try:
        _answer_host(timebase, log, about, reasons.NONE, coils.follow_signal)
    finally:
        coils.show_stop()


def _answer_host(
    timebase: Timebase, log: FaultLog, about: About, reason: int, task: "Callable[[], None] | None"
) -> None:
    """The loop of a board that supervises nothing: track equipment, or one that has halted for a reason."""
    from .hardware.console import Console
    from .link import messages
    from .link.port import Port
    from .link.session import Board, HostSession

    board = Board(messages.ROLE_HALTED if reason else messages.ROLE_TRACK)
    board.serial = system.serial()
    board.about = about
    board.reason = reason
    board.past_reasons = log.reasons
    scheduler = Scheduler(timebase, Port(Console(), HostSession(board)).work)
    if task:
        scheduler.add(task, 0)
    scheduler.start()
    _run_for_ever(scheduler)


def _run_for_ever(scheduler: Scheduler) -> None:
    heap.on_lock = bundle.close
    heap.lock()
    try:
        while True:
            scheduler.run_cycle()
    finally:
        heap.unlock()
