"""What is tested is what ships."""

import shutil
from pathlib import Path

import pytest

from pzb import resources, targets
from pzb.errors import LinkError
from pzb.image import firmware, shipped
from pzb.vectors import parser, runner
from support.tools import needs_micropython

pytestmark = pytest.mark.slow

VECTOR = parser.parse("speed 50\nmagnet 2000\nexpect brake on", "trip")


def test_every_module_compiles_as_written():
    for source in resources.FIRMWARE.rglob("*.py"):
        assert firmware.compile_module(source, "module").startswith(b"M")


@needs_micropython
def test_the_unix_port_runs_the_text_that_a_board_gets_under_the_heap_lock(tmp_path, monkeypatch):
    """An allocation that is put into the shipped text reaches both, and fails a vector."""
    package = Path(shutil.copytree(shipped.package(), tmp_path / resources.FIRMWARE.name))
    monkeypatch.setattr(shipped, "package", lambda: package)
    with targets.connect("micropython") as connection:
        assert runner.run(VECTOR, connection).passed

    with (package / "rules" / "unit.py").open("a") as file:
        file.write("_step = Unit.step\nUnit.step = lambda unit: [_step(unit), 'a wasteful list']\n")
    with pytest.raises(LinkError, match="MemoryError"), targets.connect("micropython") as connection:
        runner.run(VECTOR, connection)
    assert b"a wasteful list" in firmware._compiled.__wrapped__()["pzb_firmware/modules.bin"]
