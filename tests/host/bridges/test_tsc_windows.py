"""Windows' Python finds a DLL through Steam's registry key, and calls it."""

import json
import shutil
import subprocess
import sys

import pytest

from support.wine import ROOT, Wine, windows_path

COMPILER = "x86_64-w64-mingw32-gcc"
SCRIPT = r"""
import json, os, winreg
from pzb.bridges.tsc import game

with winreg.CreateKey(winreg.HKEY_CURRENT_USER, r"Software\Valve\Steam") as key:
    winreg.SetValueEx(key, "SteamPath", 0, winreg.REG_SZ, os.getcwd().replace("\\", "/").lower())
with game.connect(game.load(game.find())) as connected:
    cab = connected.cab()
    connected.watch(cab.controls)
    connected.write("Reverser", -0.75, None)
    print(json.dumps([cab.locomotive, connected.read(), connected.travel("Reverser")]))
"""


@pytest.mark.slow
def test_texts_and_floats_cross_the_dlls_calling_convention(tmp_path):
    if not shutil.which(COMPILER):
        pytest.skip("needs the package gcc-mingw-w64-x86-64-win32")
    wine = Wine()
    library = tmp_path / "Zweite Platte"
    dll = library / "steamapps/common/RailWorks/plugins/RailDriver64.dll"
    dll.parent.mkdir(parents=True)
    subprocess.run([COMPILER, "-shared", "-o", dll, ROOT / "tests/support/raildriver.c"], check=True)
    (tmp_path / "steamapps").mkdir()
    (tmp_path / "steamapps/libraryfolders.vdf").write_text(
        f'"1"\n{{\n"path"\t\t{json.dumps(windows_path(library))}\n}}'
    )
    install = ("install", "-q", "--no-index", "--no-compile", "-f", wine.wheels, "-t", tmp_path / "packages")
    platform = ("--platform", "win_amd64", "--python-version", "3.11", "--only-binary", ":all:")
    subprocess.run([sys.executable, "-m", "pip", *install, *platform, "pydantic", "pyserial"], check=True)
    (tmp_path / "script.py").write_text(SCRIPT)
    folders = ";".join(map(windows_path, (ROOT / "host_tools", ROOT / "device", tmp_path / "packages")))
    status, output = wine.run("python", tmp_path / "script.py", cwd=tmp_path, PYTHONPATH=folders)
    assert status == 0, output
    values = {"SpeedometerKPH": 34.25, "Reverser": -0.75, "PZB_85": 1, "Cmd_Wachsam": 0}
    assert json.loads(output) == ["DTG / Köln / BR 101", values, [-1, 0, 1]]
