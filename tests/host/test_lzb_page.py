"""The LZB's page states the firmware's figures, and names every vector."""

import math
import re
from pathlib import Path

import pytest

from pzb import testing, units
from pzb_firmware.rules import categories, sifa
from pzb_firmware.rules.lzb import curve as lzb_curve
from pzb_firmware.rules.lzb import failure as lzb_failure
from pzb_firmware.rules.lzb import faults as lzb_faults
from pzb_firmware.rules.lzb import guidance as lzb_guidance
from pzb_firmware.rules.lzb import prompts as lzb_prompts
from pzb_firmware.rules.lzb import way as lzb_way

ROOT = Path(__file__).resolve().parents[2]
PAGE = (ROOT / "docs/reference/lzb.md").read_text("utf-8")
GERMAN = (ROOT / "docs" / "de" / "lzb.md").read_text("utf-8")
VECTOR_LINK = re.compile(r"\]\(\.\./([^)]+\.pzb)\)")


def tables(heading):
    blocks = [block.splitlines() for block in PAGE.split("\n\n") if block.startswith(heading)]
    return [[[cell.strip() for cell in row.strip("|").split("|")] for row in block] for block in blocks]


def test_every_rule_has_its_evidence_and_a_vector():
    rows = [row for table in tables("| Rule |") for row in table[2:]]
    assert len(rows) > 40
    for rule, evidence, vectors in rows:
        assert re.match(r"[RAPZSC]\b", evidence), rule
        assert VECTOR_LINK.search(vectors), rule


def test_every_vector_and_every_fault_is_named():
    folders = ("lzb80", "lzb80-choices", "sifa", "sifa-choices")
    vectors = {path for folder in folders for path in (ROOT / "tests" / "vectors" / folder).glob("*.pzb")}
    assert sorted(vectors - {ROOT / link for link in VECTOR_LINK.findall(PAGE)}) == []
    assert [row[0].split("`")[1] for row in tables("| Name |")[0][2:]] == list(units.describe("lzb80").faults)


def test_the_table_of_decelerations_gives_vsoll():
    ((heading, _, *rows),) = tables("| Up to km/h |")
    lines = ["device lzb80"]
    for column, brh in enumerate(heading[1:], 1):
        for row in rows:
            if row[column] != "–":
                cap_kmh, curve_kmh = row[0], 3.6 * math.sqrt(2 * float(row[column]) * 500)
            lines += [f"data 8 {brh.removeprefix('BRH ')} 200 300", f"lzb enter {row[0]}", f"expect vsoll {cap_kmh}"]
            lines += ["lzb target 0 in 500 m", f"expect vsoll {curve_kmh - 0.06:.2f}..{curve_kmh + 0.01:.2f}"]
    assert len(lines) == 1 + 10 * 5 * 5
    assert testing.replay_text("\n".join(lines)).problems == []


@pytest.mark.parametrize(
    "phrase",
    [
        f"a BRH under {lzb_curve.LEAST_BRH},",
        f"shows from {lzb_guidance._SHOWN_FROM_MM // 1000} m",
        f"G lights from {lzb_guidance._G_AHEAD_MM // 1000} m",
        f"The limit is Vsoll + {lzb_guidance.WARN_ABOVE_CKMH // 100}.",
        f"Above Vsoll + {lzb_guidance.BRAKE_ABOVE_CKMH // 100} the unit brakes",
        f"within {lzb_way._PASS_WITHIN_MM // 1000} m of a stop",
        f"Vsoll is {lzb_way.ON_SIGHT_CKMH // 100} km/h until",
        f"put {lzb_way.ON_SIGHT_CKMH // 100} km/h in the target's place",
        f"a target of {lzb_way._END_CKMH // 100} km/h",
        f"ENDE blinks from {lzb_guidance._END_AHEAD_MM // 1000} m",
        f"FT within {lzb_prompts.FT_WINDOW_MS // 1000} s makes it steady",
        f"FT within {lzb_prompts.FT_WINDOW_MS // 1000} s more",
        f"After {lzb_failure._SILENCE_MS // 1000} s without reception",
        "else {}, {} or {} by category".format(
            *(category.end_1000_ckmh // 100 for category in (categories.UPPER, categories.MIDDLE, categories.LOWER))
        ),
        f"off for {lzb_faults.RESTART_MS // 1000} s under guidance",
        f"A restart is {lzb_faults.RESTART_MS // 1000} s",
        f"Every {lzb_prompts.WITHOUT_ORDER_MM // 1000} m of running",
        f"works above {sifa.WORKS_ABOVE_CKMH // 100} km/h",
        f"held for {sifa.HELD_MS // 1000} s its lamp lights. {(sifa.WARNING_MS - sifa._HORN_MS) / 1000} s later "
        f"the horn sounds, and {sifa._HORN_MS / 1000} s later",
        f"after {(sifa.WARNING_MS - sifa._HORN_MS) / 1000} s and it brakes after {sifa.WARNING_MS // 1000} s",
    ],
)
def test_the_figures_are_the_firmware_s(phrase):
    assert phrase in PAGE


def test_the_german_page_has_no_figure_of_its_own():
    def figures(text):
        return set(re.findall(r"(\d+(?:\.\d)?) (m|s|km/h)\b", re.sub(r"(\d),(\d)", r"\1.\2", text)))

    sums = {(f"{sifa.HELD_MS / 1000 + later_ms / 1000:g}", "s") for later_ms in (sifa._HORN_MS, sifa.WARNING_MS)}
    assert figures(GERMAN) - figures(PAGE) == sums | {(str(lzb_guidance.BRAKE_ABOVE_CKMH // 100), "km/h")}
