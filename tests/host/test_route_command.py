"""`--route`: what is refused, and what an update does with a stored route."""

import hashlib
import io
from contextlib import nullcontext
from types import SimpleNamespace

import pytest

from pzb import boardfile, route
from pzb.errors import InputError
from pzb.flashing import install
from pzb.image import firmware
from pzb_firmware.board import config as configuration
from pzb_firmware.route.plan import Plan

BARE = 'title = "Bare"\n[route]\nlength_m = 300\n'
SIGNAL = '[[route.signals]]\nname = "{0}"\nat_m = {0}\ndistant_m = 20\nmagnet_500_m = 10\n'
STEP = '[[steps]]\nhint = "x"\nuntil.{}\n'
MANY = BARE.replace("300", "9000") + "".join(SIGNAL.format(80 * number) for number in range(1, 100))


def written(tmp_path, text):
    (tmp_path / "mine.toml").write_text(text, "utf-8")
    return str(tmp_path / "mine.toml")


@pytest.mark.parametrize(
    ("text", "board", "device", "reason"),
    [
        (BARE, "pico", None, "no power and brake lever"),
        (BARE, "pico-track", None, "no power and brake lever"),
        ('devices = "lzb80"\n' + BARE, "pico-cab", "i60m", "written for lzb80. Leave --device out"),
        (BARE + "[start]\nsifa = true\n", "pico-cab", None, "start.sifa: this board has no pedal"),
        (BARE + '[[route.boards]]\nkind = "ne1"\nat_m = 9\n', "pico-cab", None, r"route.boards\[1\]: .* hold BT"),
        (BARE + "[[route.test_magnets]]\nat_m = 9\n", "pico-cab", None, "route.test_magnets: .* hold BT"),
        (
            BARE
            + SIGNAL.format(99)
            + STEP.format('switch = "main off"')
            + STEP.format("past_m = 9\nsignals.99 = 'slow'"),
            "pico-cab",
            None,
            r"steps\[1\].until: .* cannot wait for 'switch'",
        ),
        pytest.param(MANY, "pico-cab", None, r"needs \d+ % of the memory", id="large", marks=pytest.mark.slow),
        pytest.param(BARE + "#" * 33_000, "pico-cab", None, "up to 32 KiB", id="long"),
    ],
)
def test_what_a_board_cannot_drive_is_refused_with_the_reason(tmp_path, text, board, device, reason):
    with pytest.raises(InputError, match=f"mine.toml: .*{reason}"):
        route.prepare(route.load(written(tmp_path, text)), boardfile.load(board), device)


@pytest.mark.parametrize(
    ("arguments", "words"),
    [
        (("--route", "three-minuts"), "three-minutes"),
        (("--route", "fault-restart", "--board", "pico-cab"), "steps[2].faults"),
        (("--route", "lzb-run", "--no-route"), "one of the two"),
    ],
)
def test_flash_refuses_before_it_looks_for_a_board(pzb, arguments, words):
    status, _out, err = pzb("flash", *arguments)
    assert status == 2 and words in err


class Repl(dict):
    """A board's files."""

    port = "COM7"
    read, remove = dict.get, dict.pop

    def evaluate(self, expression):
        return (300, []) if "statvfs" in expression else (9, 9) if "version" in expression else " Pico W "

    def write(self, path, content, progress=None):
        self[path] = content

    def rename(self, old, new):
        self[new] = self.pop(old)

    def digests(self, paths):
        return {path: hashlib.sha256(self[path]).hexdigest() for path in paths if path in self}

    def run(self, *_arguments):
        return b""

    restart = run


@pytest.fixture
def flash(monkeypatch):
    def flash(board=None, device=None, **options):
        install.install("COM7", board and boardfile.load(board), device, lambda *_: None, **options)
        return repl

    repl = Repl()
    monkeypatch.setattr(install, "entered", lambda *_: nullcontext(repl))
    monkeypatch.setattr(install, "_greet", lambda port: (port, SimpleNamespace(role=0)))
    monkeypatch.setattr(firmware, "_compiled", dict)
    return flash


@pytest.mark.slow
def test_an_update_keeps_the_route_and_works_it_out_anew_until_it_is_removed(flash, tmp_path):
    files = flash("pico-cab", new_route=route.load(written(tmp_path, BARE)))
    files[configuration.ROUTE_PATH] = files[configuration.ROUTE_PATH][:-1] + b"?"
    with pytest.raises(ValueError, match="checksum"):
        Plan(io.BytesIO(files[configuration.ROUTE_PATH]))
    plan = Plan(io.BytesIO(flash(device="ebicab500")[configuration.ROUTE_PATH]))
    assert (plan.end_mm, plan.vehicle["device"]) == (300_000, "ebicab500")
    assert set(flash(keep_route=False)) == {configuration.PATH, firmware.MAIN}


@pytest.mark.parametrize(("board", "source", "reason"), [("pico", BARE, "no power and"), (None, "[", "is damaged")])
def test_a_stored_route_that_cannot_stay_stops_the_update_before_it_changes_a_file(flash, board, source, reason):
    files = flash("pico-cab")
    files[route.SOURCE_PATH] = source.encode()
    before = dict(files)
    with pytest.raises(InputError, match=f"COM7: .*{reason}.*--no-route removes it"):
        flash(board)
    assert files == before
