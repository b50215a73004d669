"""ESLint and TypeScript's check of the pages' scripts. `start.py check` runs this.

The tools are installed in the virtual environment. Nothing is run again until a script or a setting has changed.
"""

import hashlib
import shutil
import subprocess
import sys
from collections.abc import Callable, Iterable
from pathlib import Path

HERE = Path(__file__).resolve().parent
ROOT = HERE.parents[1]
TOOLS = Path(sys.prefix) / "javascript"
_NO_NODE = (
    "The scripts were not checked: that needs Node.js 18 or later, with npm. "
    "See nodejs.org. Debian, Ubuntu: sudo apt install npm"
)


def once(name: str, inputs: Iterable[Path], action: Callable[[], bool]) -> bool:
    """Whether the action succeeds, or has succeeded with the same files."""
    digest = hashlib.sha256(b"".join(bytes(path) + path.read_bytes() for path in sorted(inputs))).hexdigest()
    stamp = TOOLS / f".{name}"
    if not (stamp.exists() and stamp.read_text() == digest):
        if not action():
            return False
        stamp.write_text(digest)
    return True


def install() -> bool:
    print(f"Setting up ESLint and TypeScript in {TOOLS}. This happens once.", flush=True)
    TOOLS.mkdir(exist_ok=True)
    shutil.copy(HERE / "package.json", TOOLS)
    npm = [shutil.which("npm") or "npm", "install", "--no-package-lock", "--no-audit", "--no-fund", "--ignore-scripts"]
    return subprocess.run([*npm, "--loglevel=error"], cwd=TOOLS).returncode == 0


def check() -> bool:
    settings = shutil.copy(HERE / "eslint.config.mjs", TOOLS)
    eslint, tsc = TOOLS / "node_modules/eslint/bin/eslint.js", TOOLS / "node_modules/typescript/bin/tsc"
    commands: list[list[str | Path]] = [
        [eslint, "--config", settings, "--cache", "--cache-location", TOOLS / ".eslintcache", "host_tools"],
        [tsc, "--project", HERE / "tsconfig.json"],
        [tsc, "--project", HERE / "tsconfig.workers.json"],
    ]
    return not sum(subprocess.run(["node", *command], cwd=ROOT).returncode != 0 for command in commands)


def main() -> int:
    if not (shutil.which("node") and shutil.which("npm")):
        print(_NO_NODE, file=sys.stderr)
        return 1
    scripts = [*(ROOT / "host_tools").rglob("*.[jt]s"), *HERE.glob("*.*")]
    return not (once("installed", [HERE / "package.json"], install) and once("passed", scripts, check))


if __name__ == "__main__":
    sys.exit(main())
