"""The remedies of the PZB's fault tables, carried out on the unit. The LZB's are in test_lzb_fault_table.py."""

import pytest

from pzb import testing, troubleshooting, units
from pzb.vectors import parser

READY = {
    "i60r": "expect lamp 85 on; expect brake off",
    "i60m": "expect lamp 45 on; expect brake off",
    "ebicab500": "expect lamp PZB on; expect lamp S off; expect text bypass off",
}
# The faults that a driver can mend, with the number of remedies that it takes.
MENDED = {
    "i60r": {"all-dark": 1, "main-switch-trips": 1, "brake-at-start": 1, "over-2000-hz": 1, "over-1000-hz": 1},
    "i60m": {"not-ready": 2, "yellow-blinks-at-start": 1, "blue-lamp-dark": 1, "breaker-trips": 1, "over-magnet": 1},
    "ebicab500": {
        "power-up-over-magnet": 1,
        "over-2000-hz": 1,
        "not-ready": 1,
        "display-failed": 1,
        "brake-bypassed": 1,
    },
}


def replay(device, lines):
    return testing.replay_text("; ".join((f"device {device}", *lines)).replace("; ", "\n"))


def lines_of(stages):
    return [line for stage in stages for step in stage.steps for line in step.lines]


def bringing_about(fault):
    yield from (f"over {hz}" for hz, bit in parser.MAGNETS.items() if fault.under & bit)
    yield from (f"inject {name}" for name, bit in parser.TROUBLES.items() if fault.troubles & bit)
    yield from (f"switch {name} {position}" for name, position in fault.switches)
    yield "wait 5 s"


@pytest.mark.parametrize(("device", "case"), [(device, case) for device, cases in MENDED.items() for case in cases])
def test_a_remedy_puts_the_unit_back_in_service(device, case):
    broken = list(bringing_about(units.describe(device).faults[case]))
    remedy = lines_of(troubleshooting.find(device, case).stages[: MENDED[device][case]])
    assert not replay(device, [*broken, READY[device]]).passed
    assert replay(device, [*broken, *remedy, READY[device]]).problems == []


@pytest.mark.parametrize("device", units.NAMES)
def test_every_remedy_is_made_of_lines_that_the_unit_takes(device):
    for case in troubleshooting.cases(device):
        lines = lines_of(case.stages)
        assert len(parser.parse("\n".join((f"device {device}", *lines)), case.id).steps) >= len(lines)


def test_the_ebi_cab_s_remedies_at_its_display_enter_the_data_and_the_numbers():
    cases = [troubleshooting.find("ebicab500", name) for name in ("substitute-data", "no-time-for-number")]
    lines = ["category none", *lines_of(case.stages[0] for case in cases), "expect category O; expect driver 123456"]
    assert replay("ebicab500", lines).problems == []
