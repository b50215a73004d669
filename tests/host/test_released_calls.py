"""A script that was written against a release gets from today's pzb what it got then, in both languages."""

import json
import subprocess
import sys
from pathlib import Path

import pytest

from support.released import COMMIT, SECOND_COMMIT, Release

pytestmark = [pytest.mark.slow, pytest.mark.xdist_group("released calls")]

SCRIPT = Path(__file__).parents[1] / "support/released_calls.py"
ENGLISH, GERMAN, GERMAN_TABLES = "LC_ALL=en_GB.UTF-8", "LC_ALL=de_DE.UTF-8", "LC_ALL=de_DE.UTF-8 PZB_CSV_LANG=de"
# What a release refused, and today's takes.
ONCE_REFUSED = {COMMIT: ("--from 10,5",), SECOND_COMMIT: ("--from 10.125", "--from 3.333")}


def given_by(folder, options, *settings):
    return json.loads(subprocess.check_output([sys.executable, SCRIPT, folder, *settings], input="", **options))


@pytest.fixture(scope="module")
def today(tmp_path_factory):
    return given_by(tmp_path_factory.mktemp("today"), {"text": True}, ENGLISH, GERMAN, GERMAN_TABLES)


@pytest.fixture(scope="module", params=[COMMIT, SECOND_COMMIT], ids=["first", "second"])
def then(request, tmp_path_factory):
    release = Release(tmp_path_factory.mktemp("release"), request.param)
    return given_by(release.folder, release.options(), ENGLISH, GERMAN) | {"commit": request.param}


def differences(old, new, place=()):
    """Keys and columns may be added, but no rows."""
    if isinstance(old, dict) and isinstance(new, dict):
        for key, value in old.items():
            yield from differences(value, new.get(key), (*place, key))
    elif isinstance(old, list) and isinstance(new, list):
        new = new[: len(old)] if place[-2:-1] == ("rows",) else new
        if len(old) != len(new):
            yield place, len(old), len(new)
        for index, pair in enumerate(zip(old, new, strict=False)):
            yield from differences(*pair, (*place, index))
    elif old != new:
        yield place, old, new


def test_every_command_option_and_choice_is_still_there(then, today):
    assert len(then["options"]) > 100
    assert set(then["options"]) <= set(today["options"])


@pytest.mark.parametrize("language", [ENGLISH, GERMAN], ids=["en", "de"])
def test_its_command_lines_give_the_same_statuses_lines_and_files(then, today, language):
    # The first release's CSV followed the system. Its scripts set the variable.
    now = today[GERMAN_TABLES if (then["commit"], language) == (COMMIT, GERMAN) else language]
    lines = {line: given for line, given in then[language].items() if not line.startswith("testing")}
    for line in [line for line in lines if any(part in line for part in ONCE_REFUSED[then["commit"]])]:
        assert (lines.pop(line)["status"], now[line]["status"]) == (2, 0)
    assert {given["status"] for given in lines.values()} == {0, 1, 2, 3}
    assert list(differences(lines, now))[:5] == []


@pytest.mark.parametrize("language", [ENGLISH, GERMAN], ids=["en", "de"])
def test_its_calls_of_pzb_testing_give_the_same_and_in_english(then, today, language):
    calls = {name: given for name, given in then[ENGLISH].items() if name.startswith("testing")}
    assert {name: today[language][name] for name in calls} == calls
