"""Pyodide, the Python that an exported site runs on: from a folder, from the cache, or fetched and checked."""

import hashlib
import io
import json
import shutil
import subprocess
import sys
import tarfile
import tempfile
from pathlib import Path, PurePosixPath
from typing import Any, NamedTuple

from pzb.errors import InputError
from pzb.language import _
from pzb.userfiles import fetching, files

VERSION = "314.0.8"
# The npm package and the release archive are packed differently, so the pins are on the files within.
SHA256 = {
    "pyodide.mjs": "1bb8cc14f9405aaa7cd4e00c12edd0a8539de9cc026618d6ee5a9663f367dc70",
    "pyodide.asm.mjs": "22514b8be6980e28a02c8b1d6387ce8dfe666fc4edf8d547cff5dce29ff4d972",
    "pyodide.asm.wasm": "e14d49ceca9b4a0e274ea918f3a898de2d3880b6e5573a6cfe1a2267ecc70329",
    "python_stdlib.zip": "2bd3394a145bfbbe5bbc9d9d6ab9136abbb986c6fef6c142b3a2962227aa5c28",
    "pyodide-lock.json": "5dc2fc119108bc148c7457dc86e7675b5c87e1cafd420b9c34c1eaef7b36c010",
}
HOME = "https://github.com/pyodide/pyodide"
URL = f"{HOME}/releases/download/{VERSION}/pyodide-core-{VERSION}.tar.bz2"
_LIMIT_BYTES = 40 * 1024 * 1024
_NPM_PATIENCE_S = 180

Files = dict[str, bytes]


class Runtime(NamedTuple):
    files: Files
    info: dict[str, Any]  # of its lock file, which it wants to see at the start

    @property
    def version(self) -> str:
        return VERSION if _is_pinned(self.files) else ""


def cache_path() -> Path:
    return fetching.cache_folder() / f"pyodide-{VERSION}.tar"


def load(given: Path | None) -> Runtime:
    """The folder or archive given, else the cached runtime, else a fresh one."""
    found = _read(files.find(given)) if given else cached() or _fetch()
    try:
        info = dict(json.loads(found["pyodide-lock.json"])["info"])
    except (KeyError, TypeError, ValueError):
        info = {}
    if not (info and found.keys() == SHA256.keys() and found["pyodide.asm.wasm"].startswith(b"\0asm")):
        raise InputError(
            _(
                "{path}: this is not a whole Pyodide of version 314 or later. Name the folder that holds {names}.",
                path=given,
                names=", ".join(SHA256),
            )
        )
    return Runtime(found, info)


def cached() -> Files | None:
    path = cache_path()
    found = _unpack(path.read_bytes()) if path.is_file() else {}
    return found if _is_pinned(found) else None


def keep(archive: bytes) -> Files | None:
    """Puts an archive into the cache, if it holds the pinned files."""
    found = _unpack(archive)
    if not _is_pinned(found):
        return None
    cache_path().unlink(missing_ok=True)  # a damaged one is not worth keeping
    with files.replacing(cache_path()) as scratch, tarfile.open(scratch, "w") as plain:
        for name, content in found.items():
            member = tarfile.TarInfo(name)
            member.size = len(content)
            plain.addfile(member, io.BytesIO(content))
    return found


def from_npm() -> bytes:
    """Through the user's own npm, with its mirror and proxy. Empty if there is none, or it fails."""
    npm = shutil.which("npm")
    if not npm:
        return b""
    with tempfile.TemporaryDirectory() as folder:
        try:
            command = [npm, "pack", "--ignore-scripts", f"pyodide@{VERSION}"]
            subprocess.run(command, cwd=folder, capture_output=True, timeout=_NPM_PATIENCE_S, check=True)
        except (OSError, subprocess.SubprocessError):
            return b""
        return b"".join(path.read_bytes() for path in Path(folder).glob("*.tgz"))


def _fetch() -> Files:
    print(_("Fetching Pyodide {version}. This happens once.", version=VERSION), file=sys.stderr, flush=True)
    if found := keep(from_npm()):
        return found
    mend = _("Fetch {url} on another machine, then pass it with --pyodide.", url=URL)
    try:
        archive = fetching.fetch(URL, _LIMIT_BYTES)
    except fetching.FetchError as error:
        raise InputError(_("Pyodide could not be downloaded ({error}). {mend}", error=error, mend=mend)) from None
    if found := keep(archive):
        return found
    raise InputError(_("The download of Pyodide does not have the expected SHA-256. {mend}", mend=mend))


def _read(path: Path) -> Files:
    if not path.is_dir():
        return _unpack(files.read_bytes(path, _LIMIT_BYTES))
    folders = (path / inner for inner in ("", "package", "pyodide", "node_modules/pyodide"))
    folder = next((folder for folder in folders if (folder / "pyodide.mjs").is_file()), path)
    return {name: files.read_bytes(folder / name, _LIMIT_BYTES) for name in SHA256 if (folder / name).is_file()}


def _unpack(archive: bytes) -> Files:
    """In memory, so that no name in the archive reaches the disk."""
    found = {}
    try:
        with tarfile.open(fileobj=io.BytesIO(archive), mode="r|*") as members:
            for member in members:
                name = PurePosixPath(member.name).name
                if member.offset_data + member.size > _LIMIT_BYTES:
                    break
                if name in SHA256 and member.isfile() and (file := members.extractfile(member)):
                    found[name] = file.read()
    except (tarfile.TarError, EOFError, OSError):
        return {}
    return found


def _is_pinned(found: Files) -> bool:
    return {name: hashlib.sha256(content).hexdigest() for name, content in found.items()} == SHA256
