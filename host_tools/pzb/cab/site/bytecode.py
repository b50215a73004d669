"""Compiles an exported site's Python beforehand. Compiling is most of what a browser does at the start.

Only Pyodide's own Python can write its bytecode, so this needs Node.js to run it. Without it, the start is slower.
"""

import shutil
import subprocess
import tempfile
from pathlib import Path

from pzb.cab.site.runtime import Runtime

_PATIENCE_S = 180
_IN_NODE = """
import { readFileSync, writeFileSync } from "node:fs";
import { loadPyodide } from "./pyodide.mjs";
const pyodide = await loadPyodide({ env: { PYTHONDONTWRITEBYTECODE: "1" } });
const names = ["pzb.zip", "python_stdlib.zip"];
for (const name of names) pyodide.FS.writeFile(name, readFileSync(name));
pyodide.runPython(readFileSync("compile.py", "utf8"));
for (const name of names) writeFileSync(name, pyodide.FS.readFile(name));
"""
# It starts a cab, and compiles the modules that this needed. Tools that no cab will need make room for them.
_IN_PYODIDE = """
import importlib.util, marshal, sys, zipfile

UNUSED = ("_pyrepl/", "unittest/", "multiprocessing/", "xmlrpc/", "wsgiref/", "email/", "http/", "pydoc", "pdb",
          "doctest", "mailbox", "imaplib", "smtplib", "ftplib", "argparse", "optparse", "pickletools", "_pydecimal")

zipfile.ZipFile("pzb.zip").extractall("/pzb")
sys.path.insert(0, "/pzb")
from pzb.cab.site.worker import Worker
Worker("/pzb").news(0)
needed = {getattr(module, "__file__", None) for module in sys.modules.values()}

def compiled(source, name, optimize):
    header = importlib.util.MAGIC_NUMBER + (1).to_bytes(4, "little") + bytes(8)  # never checked against its source
    return header + marshal.dumps(compile(source, name, "exec", optimize=optimize))

for archive, folder in (("pzb.zip", "/pzb"), ("python_stdlib.zip", zipfile.__file__.partition("/zipfile")[0])):
    with zipfile.ZipFile(archive) as old:
        members = {name: old.read(name) for name in old.namelist()}
    with zipfile.ZipFile(archive, "w") as new:
        def add(name, content):
            new.writestr(zipfile.ZipInfo(name), content, zipfile.ZIP_DEFLATED)
        for name, content in members.items():
            if f"{folder}/{name}" not in needed:
                if not name.startswith(UNUSED):
                    add(name, content)
            elif archive == "pzb.zip":
                add(name, content)
                add(importlib.util.cache_from_source(name), compiled(content, name, 0))
            else:
                add(name + "c", compiled(content, f"{folder}/{name}", 2))
"""


def compiled(pyodide: Runtime, program: bytes) -> tuple[bytes, bytes] | None:
    """The standard library and the program. No Pyodide but the pinned one is ever run on this computer."""
    node = shutil.which("node")
    if not (node and pyodide.version):
        return None
    with tempfile.TemporaryDirectory() as name:
        folder = Path(name)
        scripts = {"compile.mjs": _IN_NODE.encode(), "compile.py": _IN_PYODIDE.encode()}
        for file, content in (pyodide.files | scripts | {"pzb.zip": program}).items():
            (folder / file).write_bytes(content)
        try:
            subprocess.run([node, "compile.mjs"], cwd=folder, capture_output=True, timeout=_PATIENCE_S, check=True)
        except (OSError, subprocess.SubprocessError):
            return None
        return (folder / "python_stdlib.zip").read_bytes(), (folder / "pzb.zip").read_bytes()
