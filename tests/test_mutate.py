"""The mutation tool is not part of CI, so this keeps it in working order."""

import re
import subprocess
import sys
from pathlib import Path

import pytest

HERE = Path(__file__).parent


@pytest.mark.slow
@pytest.mark.skipif(sys.platform == "win32", reason="it forks")
def test_one_vector_kills_some_mutants_of_a_units_file_and_not_all():
    command = [
        sys.executable,
        HERE / "mutate.py",
        "i60m.py",
        "--vectors",
        HERE / "vectors/examples/i60m-time-check.pzb",
    ]
    process = subprocess.run(command, capture_output=True, text=True)
    assert process.returncode == 0, process.stderr
    died, made = map(int, re.search(r"(\d+) of (\d+) mutants died", process.stdout).groups())
    assert 10 < died < made
