"""Installed outside the checkout, the package brings everything that it needs."""

import os
import shutil
import subprocess
import sys
from pathlib import Path

import pytest

ROOT = Path(__file__).parents[2]
# The extras are hidden, so this is what a base install can do.
RUN = """
import sys
sys.modules.update(dict.fromkeys(["numpy", "matplotlib", "aiohttp", "rp2040py", "soundfile", "soxr"]))
import pzb.cli, pzb.resources
assert pzb.resources.FIRMWARE.is_relative_to(sys.argv[1]) and pzb.cli.__file__.startswith(sys.argv[1])
assert len(list(pzb.resources.EXAMPLES.glob("*.pzb"))) == 6
pzb.cli.main(sys.argv[2:])
"""


def run(*command, **options):
    process = subprocess.run([str(part) for part in command], capture_output=True, text=True, **options)
    assert process.returncode == 0, process.stdout + process.stderr
    return process.stdout


@pytest.mark.slow
@pytest.mark.skipif(not shutil.which("git"), reason="needs git")
@pytest.mark.parametrize("source", ["wheel", "git"])
def test_the_commands_work_from_an_installed_package(tmp_path, source):
    copy, site = tmp_path / "project", tmp_path / "site"
    shutil.copytree(ROOT, copy, ignore=shutil.ignore_patterns(".*", "__pycache__", "build"))
    pip = (sys.executable, "-m", "pip", "--quiet")
    if source == "wheel":
        run(*pip, "wheel", "--no-deps", "--no-build-isolation", "--wheel-dir", tmp_path, copy)
        requirement = next(tmp_path.glob("*.whl"))
    else:
        for step in (["init"], ["add", "."], ["-c", "user.name=pzb", "-c", "user.email=", "commit", "-m", "All"]):
            run("git", *step, cwd=copy)
        requirement = f"git+{copy.as_uri()}"
    run(*pip, "install", "--no-deps", "--no-build-isolation", "--target", site, requirement)
    shutil.rmtree(copy, ignore_errors=True)

    def pzb(*arguments):
        environment = os.environ | {"PYTHONPATH": str(site), "LC_ALL": "C.UTF-8"}
        return run(sys.executable, "-c", RUN, site, *arguments, cwd=tmp_path, env=environment)

    assert "Forced brake: too fast after 500 Hz" in pzb("demo")
    pzb("build", "--board", "pico-desk", "--out", "out")
    assert (tmp_path / "out" / "pzb.uf2").stat().st_size > 2**21
    assert "S2" in pzb("troubleshoot", "S2")
    assert "selftest" in pzb("--help")
    assert (site / "pzb" / "cab" / "static" / "index.html").is_file()
