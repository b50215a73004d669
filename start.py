#!/usr/bin/env python3
"""Sets pzb up in .venv, the first time, and runs it. It needs only Python 3.11 or later.

python3 start.py demo      any pzb command, with its arguments
python3 start.py test      all tests; further arguments go to pytest
python3 start.py check     ruff, mypy, import-linter, ESLint and tsc
python3 start.py python …  a script of your own or of the docs, with every extra installed
"""

import hashlib
import locale
import os
import re
import signal
import subprocess
import sys
import venv
from pathlib import Path

ROOT = Path(__file__).resolve().parent
VENV = ROOT / ".venv"
PYTHON = VENV / ("Scripts/python.exe" if os.name == "nt" else "bin/python")
SOURCES = (ROOT / "host_tools", ROOT / "device")
STUBS = "micropython-rp2-rpi_pico-stubs==1.29.*"
# The extras that make up `all`, with the commands that cannot do without them.
EXTRAS = {
    "audio": ("decode", "wav"),
    "build": ("build", "bench"),
    "cab": ("cab",),
    "charts": ("chart",),
    "emulator": ("emulate", "bench"),
}
NO_NETWORK = r"connection broken|NewConnectionError|ProxyError|SSLError|timed out"
NOT_BUILT = r"Failed building wheel for ([\w.-]+)"
NOT_TO_BE_HAD = r"No matching distribution found for ([\w.-]+)|Failed to build '?([\w.-]+)|subprocess-exited-with-error"


def worded(english: str, german: str) -> str:
    """The program's catalogue is not there before the set-up."""
    asked = re.search(r"--lang[= ](\w+)", " ".join(sys.argv))
    names = [asked and asked[1], *map(os.environ.get, ("PZB_LANG", "LC_ALL", "LC_MESSAGES", "LANG"))]
    name = next(filter(None, names), None) or locale.getlocale()[0] or ""
    return german if name.lower().startswith(("de", "german")) else english


def is_offline(output: str) -> bool:
    return bool(re.search(NO_NETWORK, output)) and not re.search(NOT_BUILT, output)


def explain(output: str) -> str:
    """The cause and the mend, from what pip has printed."""
    if is_offline(output):
        return worded(
            "The set-up needs a network connection. Check that, and try again.",
            "Die Einrichtung braucht eine Netzverbindung. Diese prüfen und erneut versuchen.",
        )
    found = re.search(NOT_BUILT, output) or re.search(NOT_TO_BE_HAD, output)
    if not found:
        return worded(
            "The set-up failed; pip says why above.", "Die Einrichtung ist gescheitert; pip nennt oben den Grund."
        )
    package = next(filter(None, found.groups()), worded("A package", "Ein Paket"))
    python = "Python {}.{}".format(*sys.version_info)
    return worded(
        f"{package} is not to be had ready-made for {python} on this computer, and could not be built. "
        "Install a C compiler, or delete .venv and use a Python that docs/flashing.md lists.",
        f"{package} gibt es für {python} auf diesem Rechner nicht fertig, und es ließ sich nicht bauen. "
        "Einen C-Compiler installieren, oder .venv löschen und ein Python nehmen, das docs/flashing.md nennt.",
    )


def fingerprint(arguments: "tuple[str, ...]") -> str:
    packaging = (ROOT / "pyproject.toml").read_bytes().partition(b"[tool.pytest")[0]  # the rest installs nothing
    return hashlib.sha256(repr(arguments).encode() + packaging).hexdigest()


def is_installed(name: str, *arguments: str) -> bool:
    """Whether pip has already succeeded with these arguments and this pyproject.toml."""
    stamp = VENV / f".installed-{name}"
    return stamp.exists() and stamp.read_text() == fingerprint(arguments)


def attempt(name: str, *arguments: str) -> str:
    """Run pip, if that is needed. Returns its output if it fails."""
    if is_installed(name, *arguments):
        return ""
    what = "pzb" if name == "use" else f"pzb ({name})"
    doing = worded(
        f"Setting up {what} in {VENV}. This happens once, and takes a minute or two.",
        f"{what} wird in {VENV} eingerichtet. Das geschieht einmal und dauert ein, zwei Minuten.",
    )
    print(doing, flush=True)
    if not any(VENV.glob(".installed-*")):
        try:
            venv.create(VENV, with_pip=True)
        except (OSError, subprocess.CalledProcessError, SystemExit):
            cause = worded("No virtual environment could be made.", "Es ließ sich keine virtuelle Umgebung anlegen.")
            sys.exit(f"{cause} Debian, Ubuntu: sudo apt install python3-venv")
    pip = subprocess.run(
        [PYTHON, "-m", "pip", "install", "--quiet", "--disable-pip-version-check", "--prefer-binary", *arguments],
        stdout=subprocess.PIPE,
        stderr=subprocess.STDOUT,
        text=True,
        errors="replace",
    )
    if pip.returncode:
        return pip.stdout or f"pip: {pip.returncode}"
    # Up to Python 3.12.3, Windows misreads an umlaut in the editable install's paths. Relative ones have none.
    for file in VENV.glob("[Ll]ib/**/site-packages/*pzb.pth") if "--editable" in arguments else ():
        file.write_text("".join(f"{os.path.relpath(source, file.resolve().parent)}\n" for source in SOURCES))
    (VENV / f".installed-{name}").write_text(fingerprint(arguments))
    return ""


def install(name: str, *arguments: str) -> None:
    output = attempt(name, *arguments)  # no :=, so that an old Python gets as far as saying that it is too old
    if output:
        sys.exit(f"{output}\n{explain(output)}")


def packages(extra: str = "") -> "list[str]":
    """Of an extra, or of the base. Named one by one, since the project as a whole may ask for what cannot be had."""
    import tomllib  # not at the top, since an old Python lacks it

    project = tomllib.loads((ROOT / "pyproject.toml").read_text("utf-8"))["project"]
    if extra:
        return list(project["optional-dependencies"][extra])
    return [line for line in project["dependencies"] if not line.startswith("littlefs")]


def install_for(command: str) -> None:
    """Everything, if it can be had. Else an extra that cannot stops only the commands that need it."""
    base = ("base", "--no-deps", "--editable", str(ROOT))
    if not is_installed(*base):
        output = attempt("use", "--editable", f"{ROOT}[all]")
        if not output:
            return
        if is_offline(output):
            sys.exit(f"{output}\n{explain(output)}")
        install("packages", *packages())
        install(*base)
        for extra, commands in EXTRAS.items():
            output = "" if command in commands else attempt(extra, *packages(extra))
            if output:
                left_out = worded("Left out for now", "Vorerst ausgelassen")
                print(f"{left_out}: {', '.join(commands)}. {explain(output)}", flush=True)
    for extra, commands in EXTRAS.items():
        if command in commands:
            install(extra, *packages(extra))


def run(*arguments: str) -> int:
    return subprocess.run([PYTHON, "-m", *arguments], cwd=ROOT).returncode


def hand_over(*arguments: str) -> int:
    """Become that Python, so that signals reach it. Windows cannot, so there we wait for it."""
    if os.name != "nt":
        os.execv(PYTHON, [str(PYTHON), *arguments])
    signal.signal(signal.SIGINT, lambda *_: None)  # it gets Ctrl-C too, and may need a moment to leave a layout safe
    # The venv's python.exe is a launcher that kills its Python when the console closes. So do its job, without that.
    home = re.findall(r"(?m)^home = (.*)", (VENV / "pyvenv.cfg").read_text("utf-8"))[0]
    environment = dict(os.environ, __PYVENV_LAUNCHER__=str(PYTHON))
    return subprocess.run([Path(home, "python.exe"), *arguments], env=environment).returncode


def main(arguments: "list[str]") -> int:
    if sys.version_info < (3, 11):  # noqa: UP036 - this script must be able to say so
        version = sys.version.split()[0]
        sys.exit(
            worded(
                f"pzb needs Python 3.11 or later, and this is {version}. See python.org.",
                f"pzb braucht Python 3.11 oder neuer, und dies ist {version}. Siehe python.org.",
            )
        )
    # Python skips a .pth file that is marked hidden, as iCloud marks all in .venv.
    os.environ["PYTHONPATH"] = os.pathsep.join(filter(None, (*map(str, SOURCES), os.environ.get("PYTHONPATH"))))
    command = arguments[0] if arguments else "--help"
    if command not in ("test", "check", "python"):
        install_for(command)
        if any(argument.startswith("--jig") for argument in arguments):
            install("jig", *packages("jig"))
        return hand_over("-m", "pzb", command, *arguments[1:])
    install("development", "--editable", f"{ROOT}[dev]")
    if command == "python":
        return hand_over(*arguments[1:])
    if command == "test":
        os.chdir(ROOT)
        return hand_over("-m", "pytest", "--numprocesses=auto", "--maxprocesses=8", "--dist=loadgroup", *arguments[1:])
    install("stubs", "--upgrade", "--target", str(VENV / "micropython-stubs"), STUBS)
    checks = (
        ("ruff", "check", "."),
        ("ruff", "format", "--check", "."),
        ("mypy", "--strict", "host_tools", "docs", "tools", "start.py"),
        ("mypy", "--strict", "--config-file", ".ci/mypy-device.ini", "device"),
    )
    layers = subprocess.run([PYTHON.with_name("lint-imports"), "--no-cache"], cwd=ROOT).returncode
    scripts = subprocess.run([PYTHON, ROOT / "tools/javascript/check.py"]).returncode
    return max(layers, scripts, *[run(*check) for check in checks])


if __name__ == "__main__":
    sys.exit(main(sys.argv[1:]))
