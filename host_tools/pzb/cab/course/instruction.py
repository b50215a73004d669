"""The one thing that the page tells the driver to do now. Nothing else on it gives an instruction of its own.

The first that applies speaks: the task of an injected fault, the verdict, the lesson's step, the lamps.
"""

import re

from pzb.cab.course import entry
from pzb.cab.course.advice import Advice, advise
from pzb.cab.course.lesson import Step
from pzb.cab.course.progress import holds, needs_way, wrong_switch
from pzb.cab.course.remedy import SWITCHING
from pzb.cab.course.run import Run
from pzb.language import Message, Text
from pzb.vectors.changes import position_of
from pzb_firmware.rules import categories

STALLED_S = 8  # a train that stands for so long, with no progress, gets a hint
_FORGOTTEN_S = 60
_GENTLY_KMH = 25  # no supervision of PZB 90 allows less
_CLOSE_M = 150
_RESTRICTIVE_500_KMH = categories.UPPER.restrictive_500_kmh[1]  # where it ends in every category
_BEFORE_500_M = 300

_NEXT = Message("The lesson is over. Choose the next one.")
_AGAIN = Message("Choose “Try again”.")
_RESTART = Message("Choose “Restart”.")
_AT_END = Message("End of the line: the train stops by itself.")
_STANDS = Message("The train stands, but this step needs it to move.")
_DRIVE_ON = Message("Release the brake and drive on (arrow ↑), at first at {limit} km/h at most.")
_DEAD_END = Message("The step needs more way than is left before the stop ahead.")
_FORGOTTEN = Message("Nothing has happened for a while. “Restart” would begin the lesson again.")
_SLOWER = Message("Stay below {limit} km/h.")
_SLOWER_FIRST = Message("Stay below {limit} km/h. {hint}")


def instruct(run: Run) -> Advice:
    vehicle, verdict = run.vehicle, run.referee.verdict
    lamps = advise(
        run.device, vehicle.status, run.story, bool(run.settings.sifa), run.must_stop, vehicle.broken("dark")
    )
    if run.task and run.task.step:
        urgent = lamps.averts in ("no-stop", "vigilance", "sifa")
        return lamps if urgent else _for_step(run, run.task.step, lamps._replace(meaning=run.task.meaning))
    if verdict:
        held = vehicle.status.cause != "none" or run.must_stop
        stuck = vehicle.faults or (vehicle.status.over and not vehicle.status.speed_ckmh)
        if verdict.result == "failed" and held and not stuck:
            return lamps
        return Advice(lamps.level, lamps.meaning, _NEXT if verdict.passed else _AGAIN)
    if step := run.referee.step:
        darkened = lamps.switch in ("brightness", "lamp-breaker") and not (vehicle.faults or step.until.switch)
        unwatched = lamps.switch in ("direction", "cab") and run.train.speed_ckmh and not _may_rest(run, step)
        if darkened or unwatched or (lamps.averts and lamps.averts not in step.allow_brake):
            return lamps
        advice = _for_step(run, step, lamps)
        spells_out = advice.panel or wrong_switch(step.until, vehicle.status) is not None
        return advice._replace(step=spells_out or step.hint.text.en in advice.action.en)
    return Advice("notice", _AT_END, _RESTART) if run.at_end and not vehicle.status.brake else lamps


def must_drive_on(run: Run, step: Step) -> bool:
    return run.idle_s >= STALLED_S and needs_way(step.until, run.now) and not _is_dead_end(run, step)


def _for_step(run: Run, step: Step, lamps: Advice) -> Advice:
    until, status = step.until, run.vehicle.status
    if key := entry.next_key(until, run.device, bool(run.settings.thumbwheels), status):
        return Advice("notice", lamps.meaning, key, "WT" if " WT " in key.en else None, panel=True)
    if run.idle_s >= STALLED_S and not holds(until, run.now) and (nudge := _nudge(run, step, lamps)):
        return nudge
    switch = (wrong_switch(until, status) or (None,))[0]
    lacking = set(until.state).difference(status.flags)
    if not switch and "active" not in status.flags and lacking & {"active", "start-programme"}:
        switch = lamps.switch
    return Advice(lamps.level, lamps.meaning, _within_limit(run, step), switch=switch, panel="testing" in lacking)


def _nudge(run: Run, step: Step, lamps: Advice) -> Advice | None:
    """What keeps a train standing whose step does not get done."""
    until, status = step.until, run.vehicle.status
    moves = needs_way(until, run.now)
    reverses = _reverses(run) and position_of("direction", status.controls) == "R"
    normal = (("direction", "R" if reverses else "V"), ("pipe", "full"), ("traction", "on")) if moves else ()
    amiss = next((pair for pair in normal if position_of(pair[0], status.controls) != pair[1]), None)
    if (switch := wrong_switch(until, status) or amiss) in SWITCHING:
        return Advice(lamps.level, lamps.meaning, SWITCHING[switch], switch=switch[0])
    needs_unit = "testing" in until.state or "fault-operation" in until.not_state
    if lamps.switch and (needs_unit or not ("active" in status.flags or _may_rest(run, step))):
        return lamps
    if needs_unit and position_of("fault", status.controls) == "on":
        return Advice(lamps.level, lamps.meaning, SWITCHING["fault", "off"], switch="fault")
    if moves and status.brake:
        return lamps
    if moves and _is_dead_end(run, step):
        return Advice("act", _DEAD_END, _RESTART)
    if moves:
        limits_kmh = _GENTLY_KMH, run.line.permitted_kmh(run.train.position_m), step.max_kmh, until.below_kmh
        return Advice("act", _STANDS, _DRIVE_ON.filled(limit=int(min(filter(None, limits_kmh)))))
    return Advice("notice", _FORGOTTEN, step.hint.text) if run.idle_s >= _FORGOTTEN_S else None


def _may_rest(run: Run, step: Step) -> bool:
    """Whether the lesson may mean the unit to be inactive."""
    until = step.until
    named = "active" in until.not_state or "switched-off" in step.allow_brake or (until.switch and not until.state)
    return bool(named) or _reverses(run)


def _reverses(run: Run) -> bool:
    orders = (order for step in run.lesson.steps for order in (*step.demo, *step.until.switch))
    return any(order.names == ("direction", "R") for order in orders)


def _is_dead_end(run: Run, step: Step) -> bool:
    line, at_m, past_m = run.line, run.train.position_m, step.until.past_m or 0
    ordered = any(one.written_order for one in run.lesson.steps[run.referee.done : run.referee.done + 2])
    stops_m = [] if step.written_order or run.task else [stop.at_m for stop in line.stops() if stop.at_m >= at_m]
    stop_m = min(stops_m, default=line.route.length_m)
    if past_m > at_m:
        return past_m > stop_m
    magnet_first = any(at_m < magnet.at_m < stop_m and line.armed(magnet, 0) for magnet in line.magnets)
    return stop_m - at_m < _CLOSE_M and not (magnet_first or ordered or run.task or "awaiting-bt" in step.until.state)


def _within_limit(run: Run, step: Step) -> Text:
    """A pupil who dawdles makes the supervision restrictive. A hint that names a higher speed then gives way."""
    status, hint, at_m = run.vehicle.status, step.hint.text, run.train.position_m
    if "restrictive" not in status.flags or step.allow_brake or run.task:
        return hint
    ahead = (one for one in run.line.magnets if one.hz == 500 and 0 < one.at_m - at_m < _BEFORE_500_M)
    near_500 = "500" in status.flags or any(run.line.armed(magnet, 0) for magnet in ahead)
    limit_kmh = _RESTRICTIVE_500_KMH if near_500 else round(status.limit_kmh or 0)
    permitted_kmh = min(run.line.permitted_kmh(at_m), step.max_kmh or limit_kmh + 1)
    if not needs_way(step.until, run.now):
        return hint
    named_kmh = [int(figure) for figure in re.findall(r"(\d+)\s?km/h", hint.de + hint.en)]
    if named_kmh:
        return hint if max(named_kmh) <= limit_kmh else _SLOWER.filled(limit=limit_kmh)
    return hint if permitted_kmh <= limit_kmh else _SLOWER_FIRST.filled(limit=limit_kmh, hint=hint)
