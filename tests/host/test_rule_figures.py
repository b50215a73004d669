"""Every figure on the rules pages is the firmware's. A row or section that is not listed here may hold none."""

import re
from pathlib import Path

import pytest

from pzb.cab.course.advice import I60M_MARGIN_KMH
from pzb_firmware.rules import brake, clock, curves, pzb90, supervision, troubles, unit
from pzb_firmware.rules.categories import LOWER, MIDDLE, UPPER, category_for
from pzb_firmware.rules.outputs import LAMP_NAMES
from pzb_firmware.rules.settings import Settings
from pzb_firmware.rules.units import ebicab500, ebicab500_panel, i60m, i60r, i60r_panel

DOCS = Path(__file__).parents[2] / "docs"
NAMES = re.compile(
    r"\b(500|1000|2000)[ -]Hz|1000 or 500 Hz|PZB 90|Cab 500|[Dd]irection 0|lamp 45|through 0 to 9|becomes 0|\]\([^)]*\)"
)
FIGURE = r"(?<![\w.,])\d+(?:[.,]\d+)?\b"


def s(ms):
    return ms / 1000


def m(mm):
    return mm / 1000


def kmh(ckmh):
    return ckmh / 100


def brh_range(category):
    values = [brh for brh in range(1000) if category_for(8, brh) is category]
    return values[0], values[-1]


def only_bra(wanted):
    (bra,) = (bra for bra in range(100) if {category_for(bra, brh) for brh in (1, 999)} == wanted)
    return bra


ALWAYS_U, BY_BRH = only_bra({LOWER}), only_bra({LOWER, UPPER})
ENDS = [kmh(category.end_1000_ckmh) for category in (UPPER, MIDDLE, LOWER)]
WT_I60R, WT_EBI = s(i60r.WT_WINDOW_MS), s(ebicab500.WT_WINDOW_MS)
WT_STUCK = m(pzb90._WT_STUCK_MM)
TOP_MARGIN = kmh(pzb90._TOP_MARGIN_CKMH)
YELLOW, LENGTH_1000 = m(supervision._FREE_AFTER_MM), m(supervision._LENGTH_1000_MM)
START, START_SHOWN = m(supervision._FREE_FOR_MM), kmh(supervision._START_SHOWN_ABOVE_CKMH)
LONG_500 = m(supervision._LENGTH_500_MM)
SHORT_500 = LONG_500 - m(supervision._SHORTENED_BY_MM)
SLOW_FOR, SLOW = s(supervision._SWITCH_OVER_MS), kmh(supervision._SWITCH_OVER_CKMH)
RESTRICTIVE = kmh(supervision._RESTRICTIVE_1000_CKMH)
BEFEHL = kmh(pzb90.BEFEHL_CKMH)
RELEASE, BRAKE_TIME, STOP_WITHIN = kmh(pzb90.RELEASE_CKMH), s(Settings().brake_time_ms), s(brake.STOP_WITHIN_MS)
STANDING_OVER = s(unit.STANDING_OVER_MS)
ASK_FOR_DATA, NAME_DATA = kmh(pzb90.ASK_FOR_DATA_CKMH), kmh(ebicab500._SUBSTITUTE_TEXT_CKMH)
CONFIRM, TEST_DUE = s(ebicab500_panel._CONFIRM_MS), s(clock.DAY_MS) / 3600
CHECK_AFTER, CHECK_1000, CHECK_500 = s(i60m.CHECK_AFTER_MS), kmh(i60m.CHECK_1000_CKMH), kmh(i60m.CHECK_500_CKMH)
RELAY, PATH_1, PAUSE_1, PATH_2, PAUSE_2 = (s(end_ms) for end_ms, _ in ebicab500._TEST_PHASES)
FREE_ABOVE = 30  # a rule for the driver, which no unit checks


def same(*values):
    (value,) = set(values)
    return value


def category_row(category, train_data):
    def curve(pair):
        return list(dict.fromkeys(pair))  # a flat one is given once

    return [
        *train_data,
        int(LAMP_NAMES[category.lamp.bit_length() - 1]),
        kmh(category.top_ckmh),
        kmh(category.end_1000_ckmh),
        s(category.time_1000_ms),
        *category.curve_500_kmh,
        RESTRICTIVE,
        *curve(category.restrictive_500_kmh),
        *curve(category.switch_over_500_kmh),
    ]


ACCOUNT = [
    [
        *category_row(UPPER, [BY_BRH, brh_range(UPPER)[0]]),
        *category_row(MIDDLE, [BY_BRH, *brh_range(MIDDLE)]),
        *category_row(LOWER, [BY_BRH, *brh_range(LOWER), ALWAYS_U]),
    ],
    [TOP_MARGIN],
    [WT_I60R, WT_EBI, YELLOW, LENGTH_1000],
    [FREE_ABOVE, START],
    [curves._CURVE_500_M, LONG_500],
    [SLOW_FOR, SLOW, RESTRICTIVE],
    [same(*(category.restrictive_500_kmh[1] for category in (UPPER, MIDDLE, LOWER)))],
    [RESTRICTIVE, START],
    [BEFEHL],
    [RELEASE, BRAKE_TIME, STOP_WITHIN],
    [CHECK_1000, CHECK_AFTER, CHECK_500, I60M_MARGIN_KMH],
]

RULES = {
    "1.2": [ALWAYS_U, BY_BRH, brh_range(None)[1]],
    "1.3": [TOP_MARGIN],
    "1.4": [pzb90._VEHICLE_MARGIN_KMH],
    "2.1": [WT_I60R, WT_EBI],
    "2.3": [WT_STUCK],
    "2.7": [YELLOW, s(supervision._YELLOW_GAP_MS)],
    "3.1": [s(curves._PLATEAU_MS), *ENDS],
    "3.3": [YELLOW, LENGTH_1000],
    "3.5": [LENGTH_1000],
    "4.1": [YELLOW],
    "4.4": [LENGTH_1000],
    "4.6": [LENGTH_1000],
    "4.7": [*ENDS, LENGTH_1000],
    "5.1": [curves._CURVE_500_M, LONG_500],
    "6.1": [SLOW_FOR, SLOW, RESTRICTIVE],
    "6.2": [SLOW_FOR],
    "6.3": [SLOW_FOR],
    "6.4": [LENGTH_1000, YELLOW],
    "6.7": [*UPPER.restrictive_500_kmh, same(*MIDDLE.restrictive_500_kmh, *LOWER.restrictive_500_kmh)],
    "6.8": [*UPPER.switch_over_500_kmh, same(*MIDDLE.switch_over_500_kmh, *LOWER.switch_over_500_kmh)],
    "6.9": [SHORT_500, SLOW_FOR, m(supervision._SHORT_WITHIN_MM), LONG_500],
    "6.10": [SHORT_500],
    "7.1": [RESTRICTIVE, START, START_SHOWN],
    "8.2": [BEFEHL, kmh(pzb90._BEFEHL_BRAKE_CKMH)],
    "9.1": [BRAKE_TIME],
    "9.3": [RELEASE],
    "9.5": [STOP_WITHIN, RELEASE],
    "9.7": [STOP_WITHIN, RELEASE],
    "10.1": [kmh(pzb90._FAULT_TOP_CKMH)],
    "11.5": [s(troubles._FEEDBACK_WITHIN_MS)],
    "12.2": [s(i60r._KEEPS_DATA_MS)],
    "12.6": [s(i60r._TEST_PHASES[0][0]), len(i60r._TEST_LAMPS), s(i60r._TEST_HORN_MS)],
    "12.7": [s(i60r._TEST_KEYS_MS)],
    "12.15": [s(pzb90._BRAKE_AGAIN_MS)],
    "12.16": [STANDING_OVER],
    "13.8": [i60r_panel._LOCK_CODE],
    "13.9": [s(i60r_panel._DISPLAY_TEST_MS)],
    "14.8": [s(ebicab500._REVERSE_FOR_SUBSTITUTE_MS)],
    "14.9": [ASK_FOR_DATA, NAME_DATA],
    "14.10": [s(ebicab500._CREW_CHANGE_MS), s(ebicab500._CREW_TONE_MS)],
    "14.12": [
        s(ebicab500._TEST_LAMPS_MS),
        RELAY - s(ebicab500._TEST_LAMPS_MS),
        same(PATH_1 - RELAY, PATH_2 - PAUSE_1),
        same(PAUSE_1 - PATH_1, PAUSE_2 - PATH_2),
    ],
    "14.16": [PATH_1 - RELAY],
    "14.17": [TEST_DUE],
    "15.1": [CONFIRM],
    "15.6": [ebicab500_panel._LOCK_CODE],
    "16.2": [s(i60m.WT_WINDOW_MS)],
    "16.3": [WT_STUCK],
    "16.4": [CHECK_1000, CHECK_AFTER],
    "16.5": [CHECK_500],
    "16.6": [CHECK_1000, CHECK_500, CHECK_1000],
    "16.8": [s(i60m._BRAKE_TIME_MS)] * 2,
    "16.14": [STANDING_OVER],
}

# By the start of the line. On that page only a number with its unit is a figure; the others are lamps and digits.
DISPLAYS = {
    "| Substitute data": [ASK_FOR_DATA],
    "| 1000 Hz": [YELLOW, CHECK_AFTER],
    "| Restrictive": [START_SHOWN],
    "| Irregularity": [s(i60r._IRREGULARITY_BLINK_MS)],
    "press began": [s(pzb90._END_TONE_MS), s(pzb90._TROUBLE_TONE_MS)],
    "| `test-due`": [TEST_DUE],
    "| `enter-data`": [ASK_FOR_DATA, NAME_DATA],
    "| `wt-stuck`": [WT_STUCK],
    "With **thumbwheels**": [s(i60r_panel._DISPLAY_TEST_MS)],
    "| `data`": [s(ebicab500_panel._NAME_MS), CONFIRM],
    "During the function test": [s(ebicab500._TEST_PICTURE_MS)],
}


def figures(text, followed_by=""):
    return [float(found.replace(",", ".")) for found in re.findall(FIGURE + followed_by, NAMES.sub("", text))]


def page(name):
    return (DOCS / name).read_text("utf-8")


def test_the_figures_of_each_rule():
    rows = re.findall(r"^\| (\d+\.\d+) \| (.*) \| .* \|$", page("rules.md"), re.MULTILINE)
    assert {number: figures(rule) for number, rule in rows if figures(rule)} == RULES


@pytest.mark.parametrize(("name", "heading"), [("rules.md", "\n### "), ("de/regeln.md", "\n## ")])
def test_the_figures_of_the_learners_account(name, heading):
    introduction, *sections = page(name).split("\n## Every rule")[0].split(heading)
    assert figures(introduction) == []
    assert [figures(section) for section in sections] == ACCOUNT


def test_the_figures_of_the_displays():
    found = {line: figures(line, r"(?= (?:km/h|m|s|h)\b)") for line in page("displays.md").splitlines()}
    named = {next(filter(line.startswith, DISPLAYS), line): values for line, values in found.items() if values}
    assert named == DISPLAYS


@pytest.mark.parametrize(
    ("name", "row", "figure"),
    [
        ("safety.md", "| The brake does not act", s(troubles._FEEDBACK_WITHIN_MS)),
        ("troubleshooting.md", "| `ebicab500 wt-stuck`", WT_STUCK),
        ("vectors.md", "| `setting brake-time", BRAKE_TIME),
    ],
)
def test_the_figures_that_other_pages_quote(name, row, figure):
    (line,) = (line for line in page(name).splitlines() if line.startswith(row))
    assert set(figures(line, r"(?= [ms]\b)")) == {figure}
