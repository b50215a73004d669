"""Writes the cab as a static site: the same page, and the same Python for a worker in the visitor's browser."""

import hashlib
import html
import io
import json
import pickle
import zipfile
from contextlib import suppress
from pathlib import Path

from pzb import resources
from pzb.cab.course.lesson import Lesson
from pzb.cab.serving import assets
from pzb.cab.site import runtime, worker
from pzb.cab.site.builder import files as builder
from pzb.image.micropython import Runtime
from pzb.language import Language, Message
from pzb.userfiles import files
from pzb_firmware import VERSION

MANIFEST = "pzb-site.json"  # what the last export wrote, so that the next replaces that and nothing else
_PACKAGE = Path(__file__).parents[2]
# Some servers do not know .mjs, and a browser refuses a script that comes as anything else.
_RUNTIME_NAMES = {
    "pyodide.mjs": "pyodide.js",
    "pyodide.asm.mjs": "pyodide.asm.js",
    "pyodide.asm.wasm": "pyodide.asm.wasm",
    "python_stdlib.zip": "python_stdlib.zip",
}
_SERVER_ONLY = ("class/", "rehearsal/", "link/socket-link.")
# Beginnings of paths in the package.
_HOST_ONLY = (
    *("audio/", "bench/", "bridges/", "charts/", "commands/", "doctor/", "emulator/", "flashing/", "image/", "jig/"),
    *("cab/serving/", "terminal/"),
)
_BUILDER_ONLY = (
    *("boardfile/", "cab/site/builder/", "selftest/", "targets/"),
    *("audio/__init__", "audio/background", "charts/__init__", "charts/options", "charts/series"),
)
_HEAD = """<meta http-equiv="Content-Security-Policy" content="default-src 'self'; img-src 'self' blob:" />
    <link rel="stylesheet" href="static/common/notice.css" />"""
_NOT_STARTED = Message(
    "If this text stays, the cab has not started. It needs a current browser and a web server, and cannot be opened "
    "as a file. To try it, run “python3 -m http.server” in its folder."
)
_LICENCES = Message(
    "pzb.zip and static/ are pzb {version}, under the MIT licence. runtime/ is Pyodide {pyodide}, under the Mozilla "
    "Public License 2.0. It contains CPython {python}, under the Python Software Foundation License 2. Two files are "
    "renamed. Source and licence texts: {source}"
)


def export(
    folder: Path,
    lessons: dict[str, Lesson],
    language: Language | None,
    pyodide: Path | None,
    micropython: Runtime | None = None,
) -> int:
    """Returns the site's size in bytes."""
    files.check_output(folder / "index.html")
    site = build(lessons, language, runtime.load(pyodide), micropython)
    for name in site:
        files.check_output(folder / name)
    for name, digest in _last_export(folder).items():
        path = folder / name
        if path.is_file() and path.resolve().is_relative_to(folder.resolve()) and _digest(path.read_bytes()) == digest:
            path.unlink()
    manifest = {"pzb-site": 1, "files": {name: _digest(content) for name, content in site.items()}}
    # The list goes first, so that an export which fails half way can be repeated.
    for name, content in {MANIFEST: json.dumps(manifest, indent=1).encode(), **site}.items():
        files.write(folder / name, content)
    return sum(map(len, site.values()))


def build(
    lessons: dict[str, Lesson], language: Language | None, pyodide: runtime.Runtime, micropython: Runtime | None = None
) -> dict[str, bytes]:
    site = {f"runtime/{ours}": pyodide.files[theirs] for theirs, ours in _RUNTIME_NAMES.items()}
    for_cab, for_builder = _programs()
    site["pzb.zip"] = _zipped({worker.LESSONS_FILE: pickle.dumps((lessons, language), protocol=5)} | for_cab)
    sizes = {name: len(content) for name, content in site.items() if not name.endswith(".js")}
    scripts = assets.generated("site", language=language, sizes=sizes, lock={"info": pyodide.info, "packages": {}})
    static = {name: path.read_bytes() for name, path in assets.stored().items()}
    static |= {name: text.encode() for name, text in scripts.items()}
    index, offline = static.pop("index.html"), static.pop("link/offline.js")
    site |= {f"static/{name}": content for name, content in static.items() if not name.startswith(_SERVER_ONLY)}
    # The builder's files stay out of what every visitor stores.
    on_demand = {name: site.pop(name) for name in list(site) if name.startswith(builder.FOLDER)}
    on_demand |= builder.build(micropython) | {f"{builder.FOLDER}builder.zip": _zipped(for_builder)}
    on_demand["builder.html"] = _index(on_demand.pop(f"{builder.FOLDER}builder.html").decode()).encode()
    site["index.html"] = _index(index.decode()).encode()
    licences = _LICENCES.filled(
        version=".".join(map(str, VERSION)),
        pyodide=pyodide.version,
        python=pyodide.info.get("python", ""),
        source=runtime.HOME,
    )
    site["licences.txt"] = "\n\n".join(licences).encode("utf-8-sig")
    # A service worker rules only its own folder and what is below, and is renewed when its text changes.
    about = {"version": _digest(b"".join(site.values()))[:16], "files": {name: _digest(site[name]) for name in site}}
    return site | on_demand | {"offline.js": f"const SITE = {json.dumps(about)};\n".encode() + offline}


def _index(page: str) -> str:
    hints = "".join(f'<p lang="{language}">{html.escape(_NOT_STARTED(language))}</p>' for language in Language)
    page = page.replace("<title>", f"{_HEAD}\n    <title>", 1)
    return page.replace("</body>", f'  <div id="notice"><div class="late">{hints}</div></div>\n  </body>', 1)


def _programs() -> tuple[dict[str, bytes], dict[str, bytes]]:
    """Both packages, but for what needs a computer: the cab's share, and what only the builder's page adds."""
    for_cab, for_builder = {}, {}
    for package in (_PACKAGE, resources.FIRMWARE):
        for path in sorted(package.rglob("*")):
            name = path.relative_to(package.parent).as_posix()
            unused = path.suffix in (".pyc", ".po") or assets.STATIC in path.parents or path.name.startswith(".")
            if unused or not path.is_file():
                continue
            if name.removeprefix("pzb/").startswith(_BUILDER_ONLY):
                for_builder[name] = path.read_bytes()
            elif not name.removeprefix("pzb/").startswith(_HOST_ONLY):
                for_cab[name] = path.read_bytes()
    return for_cab, for_builder


def _zipped(content: dict[str, bytes]) -> bytes:
    packed = io.BytesIO()
    with zipfile.ZipFile(packed, "w") as archive:
        for member, data in content.items():
            archive.writestr(zipfile.ZipInfo(member), data, zipfile.ZIP_DEFLATED)  # undated, so that it repeats
    return packed.getvalue()


def _last_export(folder: Path) -> dict[str, str]:
    """With the list itself."""
    with suppress(OSError, ValueError, KeyError, TypeError):
        content = (folder / MANIFEST).read_bytes()
        return {**json.loads(content)["files"], MANIFEST: _digest(content)}
    return {}


def _digest(content: bytes) -> str:
    return hashlib.sha256(content).hexdigest()
