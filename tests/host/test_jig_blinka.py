import os
import subprocess
import sys
from pathlib import Path

import pytest

TESTS = Path(__file__).parents[1]


@pytest.mark.parametrize("case", ["on_the_hardware_free_board", "on_the_u2if_back_end"])
def test_the_driver_works_on_real_blinka(case):
    environment = {name: value for name, value in os.environ.items() if not name.startswith("BLINKA")}
    command = [sys.executable, "-m", "support.blinka_probe", case]
    done = subprocess.run(command, cwd=TESTS, env=environment, input="", capture_output=True, text=True, check=False)
    assert (done.returncode, done.stderr) == (0, "")
