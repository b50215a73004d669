"""The fault tables as the page wants them, with the cases that a teacher can inject."""

from pzb import troubleshooting, units
from pzb.cab.simulation.view import Json, both
from pzb.units import Fault
from pzb_firmware.rules.lzb import faults as lzb_faults

FAULTS = {name: units.describe(name).faults for name in units.NAMES}
# No row of a table: beside any of the LZB's, it makes all remedies fail but the last.
LASTING = "lasting"


def find(device: str, case: str) -> Fault | None:
    if case == LASTING and units.describe(device).lzb:
        return Fault(troubles=lzb_faults.LASTING)
    return FAULTS[device].get(case)


def cases_view(device: str) -> list[Json]:
    """Every case with its remedies. One that comes from what the driver does or leaves undone has no fault."""
    return [
        {
            "id": case.id,
            "code": case.code,
            "title": both(case.title),
            "source": case.source,
            "notes": [both(note) for note in case.notes],
            "reading": both(case.reading),
            "stages": [_stage_view(stage) for stage in case.stages],
            "injectable": case.id in FAULTS[device],
            "can_last": find(device, LASTING) is not None and len(case.stages) > 1,
        }
        for case in troubleshooting.cases(device)
    ]


def _stage_view(stage: troubleshooting.Stage) -> Json:
    return {
        "when": both(stage.when),
        "meanwhile": [both(text) for text in stage.meanwhile],
        "steps": [{"text": both(step.text), "details": [both(text) for text in step.details]} for step in stage.steps],
        "question": both(stage.question),
        "consequences": [both(text) for text in stage.consequences],
    }
