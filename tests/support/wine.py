"""Windows' own Python under Wine, on a German system. What it needs is fetched once, into the cache."""

import hashlib
import os
import shutil
import subprocess
import sys
import tomllib
from pathlib import Path

import pytest

from pzb.userfiles.fetching import cache_folder

ROOT = Path(__file__).parents[2]
# For Wine's gaps: a later Python or pydantic does not load, and numpy needs Microsoft's C library.
_PYTHON, _PYDANTIC, _OVERRIDES = "python=3.11", "pydantic==2.7.0", "ucrtbase=n,b;mscoree=;mshtml=;winemenubuilder.exe="
# pip leaves out what only Windows needs, whatever its --platform.
_ALSO = (_PYDANTIC, "hatchling", "editables", "colorama")
# Wine takes its language from these variables, but Windows has none of them.
_SHELL = "@set LC_ALL=\r\n@set LANG=\r\n@%*\r\n"


def windows_path(path):
    return "Z:" + str(path).replace("/", "\\")


class Wine:
    """`python` is a bare Windows Python. Its pip finds `wheels`, and nothing else."""

    def __init__(self):
        conda = next(filter(shutil.which, ("micromamba", "mamba", "conda")), None)
        if sys.platform != "linux" or not (conda and shutil.which("wine")):
            pytest.skip("needs Linux with the packages wine and locales, and micromamba or conda")
        project = tomllib.loads((ROOT / "pyproject.toml").read_text("utf-8"))["project"]
        extras = (project["optional-dependencies"][name] for name in ("audio", "build", "cab", "charts", "emulator"))
        wanted = [line for lines in (project["dependencies"], *extras, _ALSO) for line in lines if ";" not in line]
        self._home = home = cache_folder() / "wine"
        self.python = home / "python/python.exe"
        self.wheels = home / f"wheels-{hashlib.sha256(repr(wanted).encode()).hexdigest()[:8]}"
        home.mkdir(parents=True, exist_ok=True)
        (home / "shell.cmd").write_text(_SHELL)
        platform = ("--platform", "win_amd64", "--python-version", "3.11", "--only-binary", ":all:")
        self._once(self.wheels.name, sys.executable, "-m", "pip", "download", "-d", self.wheels, *platform, *wanted)
        create = ("create", "-y", "--override-channels", "-c", "conda-forge", "--platform", "win-64")
        self._once("python", conda, *create, "-p", self.python.parent, _PYTHON)
        self._once("locale", "localedef", "-i", "de_DE", "-f", "UTF-8", home / "de_DE.UTF-8")
        self._once("screen", "wine", "reg", "add", r"HKCU\Software\Wine\Drivers", "/v", "Graphics", "/d", "null", "/f")
        self._once("version", "wine", "winecfg", "-v", "win10")

    def _once(self, name, *command):
        if not (self._home / f"{name}.done").exists():
            environment = self.environment() if command[0] == "wine" else None
            done = subprocess.run(command, input="", capture_output=True, text=True, env=environment)
            assert done.returncode == 0, done.stdout + done.stderr
            (self._home / f"{name}.done").touch()

    def environment(self, **more):
        return {
            "HOME": str(Path.home()),
            "PATH": os.environ["PATH"],
            "LOCPATH": str(self._home),
            "LC_ALL": "de_DE.UTF-8",
            "WINEPREFIX": str(self._home / "prefix"),
            "WINEDEBUG": "-all",
            "WINEDLLOVERRIDES": _OVERRIDES,
            "WINEPATH": ";".join(windows_path(self.python.parent / name) for name in ("", "Library/bin")),
            "PIP_NO_INDEX": "1",
            "PIP_COMPILE": "0",
            "PIP_FIND_LINKS": windows_path(self.wheels),
            "PZB_CACHE": windows_path(cache_folder()),
            **more,
        }

    def start(self, *command, cwd, streams=None, **variables):
        """A command line of cmd's, in which `python` is Windows' own. The output comes in Windows-1252."""
        pipes = {"stdin": subprocess.PIPE, "stdout": subprocess.PIPE, "stderr": subprocess.STDOUT}
        pipes |= {"encoding": "cp1252", "errors": "replace"}  # cmd's own words are in code page 850
        words = [windows_path(word) if isinstance(word, Path) else str(word) for word in command]
        line = ["wine", "cmd", "/c", windows_path(self._home / "shell.cmd"), *words]
        return subprocess.Popen(line, cwd=cwd, env=self.environment(**variables), **streams or pipes)

    def run(self, *command, cwd, **variables):
        """The exit status and the output."""
        with self.start(*command, cwd=cwd, **variables) as process:
            output = process.communicate("\n")[0]
        return process.returncode, output


def copy_project(folder):
    """As a user has it after unpacking."""
    for name in ("host_tools", "device", "boards", "docs/images", "tests/vectors/examples"):
        shutil.copytree(ROOT / name, folder / name, ignore=shutil.ignore_patterns("__pycache__"))
    for name in ("start.py", "start-windows.cmd", "pyproject.toml", "README.md", "LICENSE"):
        shutil.copy(ROOT / name, folder)
