"""start.py, with a stand-in for pip that fails in pip's own words."""

import importlib.util
import os
import subprocess
import sys
import tomllib
from pathlib import Path

import pytest
from packaging.requirements import Requirement

ROOT = Path(__file__).parents[2]
PROJECT = tomllib.loads((ROOT / "pyproject.toml").read_text("utf-8"))["project"]
NO_COMPILER = """  error: subprocess-exited-with-error
      error: command 'gcc' failed: No such file or directory
  ERROR: Failed building wheel for littlefs-python
"""
OFFLINE = """  error: subprocess-exited-with-error
      WARNING: Retrying (Retry(total=0)) after connection broken by 'NewConnectionError(...)': /simple/hatchling/
      ERROR: No matching distribution found for hatchling>=1.25
"""
NO_WHEEL = "ERROR: No matching distribution found for mpy-cross<1.30,>=1.29\n"


@pytest.fixture
def start(monkeypatch, tmp_path):
    """`failures` has pip's output by package. The whole project needs them all. `asked` has pip's last arguments."""
    spec = importlib.util.spec_from_file_location("start", ROOT / "start.py")
    module = importlib.util.module_from_spec(spec)
    spec.loader.exec_module(module)
    module.failures, module.asked = {}, []

    def pip(command, **_):
        module.asked.append(command[-1].removeprefix(str(module.ROOT)))
        whole = "--editable" in command and "--no-deps" not in command
        output = "".join(text for name, text in module.failures.items() if whole or name in " ".join(command[1:]))
        return subprocess.CompletedProcess(command, int(bool(output)), output)

    module.VENV, module.hand_over = tmp_path, lambda *_: 0
    monkeypatch.setenv("PYTHONPATH", "")
    monkeypatch.setattr(module.venv, "create", lambda *_, **__: None)
    monkeypatch.setattr(module.subprocess, "run", pip)
    return module


def test_everything_is_set_up_once(start):
    assert (start.main(["demo"]), start.main(["build"]), start.asked) == (0, 0, ["[all]"])


def test_the_sources_are_found_under_an_umlaut_and_without_the_pth_file(start, tmp_path):
    folder = tmp_path / "Jürgen"
    start.VENV, start.SOURCES = folder / ".venv", (folder / "host_tools", folder / "device")
    file = start.VENV / "Lib/site-packages/_editable_impl_pzb.pth"
    file.parent.mkdir(parents=True)
    file.write_text("\n".join(map(str, start.SOURCES)), "utf-8")
    start.main(["demo"])
    assert tuple((file.parent / line).resolve() for line in file.read_text("ascii").split()) == start.SOURCES
    assert tuple(map(Path, os.environ["PYTHONPATH"].split(os.pathsep))) == start.SOURCES


def test_an_extra_that_cannot_be_built_stops_only_its_own_commands(start, capsys):
    start.failures = {"littlefs-python": NO_COMPILER}
    assert start.main(["demo"]) == 0
    assert "Left out for now: build, bench. littlefs-python is not to be had ready-made" in capsys.readouterr().out
    start.asked.clear()
    assert (start.main(["cab"]), start.main(["flash"]), start.asked) == (0, 0, [])
    with pytest.raises(SystemExit, match="could not be built. Install a C compiler") as stop:  # noqa: RUF043
        start.main(["build"])
    assert "network" not in str(stop.value)
    start.failures = {}
    assert start.main(["build"]) == 0


@pytest.mark.parametrize(
    ("output", "language", "message"),
    [
        (OFFLINE, "en", "needs a network connection"),
        (OFFLINE, "de_DE", "braucht eine Netzverbindung"),
        (NO_WHEEL, "en", "mpy-cross is not to be had"),
        ("ERROR: [Errno 28] No space left on device", "en", "pip says why above"),
    ],
)
def test_a_failure_is_reported_as_what_it_is(start, monkeypatch, output, language, message):
    monkeypatch.setenv("PZB_LANG", language)
    start.failures = {"mpy-cross": output}
    with pytest.raises(SystemExit, match=message):
        start.main(["demo"])


def test_it_knows_every_extra_of_all(start):
    assert Requirement(PROJECT["optional-dependencies"]["all"][0]).extras == set(start.EXTRAS)


@pytest.mark.parametrize(
    ("python", "machine", "needed"),
    [("3.11", "x86_64", True), ("3.14", "AMD64", True), ("3.15", "arm64", False), ("3.13", "armv7l", False)],
)
def test_the_base_install_takes_littlefs_only_where_it_has_wheels(python, machine, needed):
    (littlefs,) = (Requirement(line) for line in PROJECT["dependencies"] if "littlefs" in line)
    assert littlefs.marker.evaluate({"python_version": python, "platform_machine": machine}) == needed


def test_without_littlefs_only_the_build_is_missing(tmp_path):
    code = "import sys; sys.modules['littlefs'] = None; import pzb.cli, pzb.flashing.first_time; pzb.cli.main()"

    def run(*arguments):
        return subprocess.run([sys.executable, "-c", code, *arguments], capture_output=True, text=True, cwd=tmp_path)

    assert run("demo").returncode == 0
    refused = run("build")
    assert (refused.returncode, ".[build]" in refused.stderr) == (2, True)
