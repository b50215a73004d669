"""Has one of the cab's drivers drive the route, and notes the levers and keys for a board to repeat."""

from pzb.cab.course.demo import LONGEST_REHEARSAL_S, DemoDriver
from pzb.cab.course.run import Run
from pzb_firmware.route.plan import DEMO_STEP_SHIFT
from pzb_firmware.rules.inputs import KEYS

_FULL_BRAKE = 10 << 4


def cells(run: Run, kind: type[DemoDriver]) -> list[int]:
    """None unless it passes with no forced brake."""
    run.vehicle.transcript.checks = False
    driver = kind(run)
    noted: list[int] = []
    last = 0
    while run.referee.step and run.time_s < LONGEST_REHEARSAL_S:
        driver.act()
        run.train.power, run.train.brake = run.train.power // 10 * 10, run.train.brake // 10 * 10
        hands = run.train.power // 10 << 8 | run.train.brake // 10 << 4 | run.vehicle.controls & KEYS
        if hands != last:
            noted.append(run.steps << DEMO_STEP_SHIFT | hands)
            last = hands
        run.step()
    passed = run.referee.verdict and run.referee.verdict.passed and not run.brakes
    return [*noted, run.steps << DEMO_STEP_SHIFT | _FULL_BRAKE] if passed and noted else []


def shortened(demo: list[int], room: int) -> list[int]:
    """One that does not fit ends early, with a stop."""
    if len(demo) <= room:
        return demo
    return [*demo[: room - 1], demo[room - 1] >> DEMO_STEP_SHIFT << DEMO_STEP_SHIFT | _FULL_BRAKE] if room > 1 else []
