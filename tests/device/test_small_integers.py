"""On the RP2040, a result beyond 31 bits or arithmetic on a boolean allocates, and under the heap lock that halts
the firmware. The 64-bit unix port cannot show the first, so this checks every operation of an instrumented copy."""

import ast
import builtins
import subprocess
import sys
from importlib.machinery import SourceFileLoader
from pathlib import Path

import pytest


class Instrument(ast.NodeTransformer):
    def visit_FunctionDef(self, node):
        viper = any("viper" in ast.unparse(decorator) for decorator in node.decorator_list)
        return node if viper else self.generic_visit(node)

    def visit_BinOp(self, node):
        self.generic_visit(node)
        node.left, node.right = checked(node.left), checked(node.right)
        return checked(node)

    def visit_AugAssign(self, node):
        self.generic_visit(node)
        node.value = checked(node.value)
        result = ast.parse(ast.unparse(node.target), mode="eval").body
        return [node, ast.copy_location(ast.Expr(checked(ast.increment_lineno(result, node.lineno - 1))), node)]


def checked(node):
    is_small = isinstance(node, ast.Constant) and type(node.value) is int and node.value < 2**30
    if is_small or (isinstance(node, ast.Call) and getattr(node.func, "id", "") == "check_small"):
        return node
    return ast.copy_location(ast.Call(ast.Name("check_small", ast.Load()), [node], []), node)


def drive_instrumented():
    found = set()
    get_code = SourceFileLoader.get_code

    def check_small(value):
        if type(value) is bool or (type(value) is int and not -(2**30) <= value < 2**30):
            frame = sys._getframe(1)
            if frame.f_code.co_name not in ("<module>", "__init__", "_lever"):  # these run before the lock
                found.add(f"{frame.f_code.co_filename}:{frame.f_lineno}: {type(value).__name__}")
        return value

    def load(loader, name):
        if not name.startswith("pzb_firmware"):
            return get_code(loader, name)
        tree = Instrument().visit(ast.parse(Path(loader.path).read_text()))
        return compile(ast.fix_missing_locations(tree), loader.path, "exec")

    builtins.check_small = check_small
    SourceFileLoader.get_code = load
    from pzb import targets, testing
    from pzb.bench import FULL_DESK
    from pzb.link.source import source_crc
    from pzb.vectors import foresight, parser, runner
    from pzb_firmware import ticks
    from support.desk import SimulatedBoard

    ticks.add(2**31, 0)
    assert len(found) == 1, "the check itself must work"
    found.clear()
    vectors = Path(__file__).parents[1] / "vectors"
    for path in vectors.rglob("*.pzb"):
        if path.stem != "test-due-after-24-h":  # another one waits as long
            testing.replay(path, signal=path.parent.name == "signal")
    # The longest steps that a board may get, whether or not they would give the right results.
    foresight.Foresight.strides = lambda self, runs, held: [
        foresight.Span(sum(run.span_ms for run in runs), sum(run.moved_mm for run in runs), runs[-1].speed_ckmh)
    ]
    with targets.connect("sim") as connection:
        connection.source_crc = source_crc()
        for vector in parser.load_all([vectors / "lzb80", vectors / "sifa", vectors / "recorded"]):
            runner.run(vector, connection)
    testing.replay_text("clock 2099-12-31 23:59:59\nspeed 400\nmagnet 500\nmagnet 1000\nwait 20 s", signal=True)
    for name in ("pico", "pico-layout"):
        board = SimulatedBoard(name, start_us=2**30 - 3_000_000)
        connection = board.connect()
        connection.command(9, 2099_12_31, 86_399_000)
        board.hardware.wheel.count = 2**30 - 100
        for speed_kmh in (1, 400, 6000, 400, 0):
            board.hardware.speed_ckmh = speed_kmh * 100
            board.pass_magnet(3)
            board.run(6)
            board.hardware.timebase.stall(200)
            connection.levels()
    for name in ("lzb-target", "signal-clears"):
        board = SimulatedBoard("pico-cab", route=name)
        board.parts.set_lever("power", 1)
        board.vehicle.exhibition.journey.train.top_kmh = 320  # the fastest that a lesson can have
        board.vehicle.exhibition.journey.train.speed_ckmh = 32_000
        board.run(15)
    board = SimulatedBoard(FULL_DESK)
    for position in (0, 1):
        board.parts.set_lever("power", position)
        board.parts.set_lever("brake", position)
        board.run(3)
        board.connect().desk.show(signal=["red"], spare=["doors"], pipe_bar=16, cylinder_bar=16, buzzer=True)
        board.parts.expanders["expanders.keys"].connected = False
    print("\n".join(sorted(found)), end="")


@pytest.mark.slow
def test_no_value_leaves_the_small_integers():
    script = f"import runpy; runpy.run_path({__file__!r})['drive_instrumented']()"
    tests = Path(__file__).parents[1]
    process = subprocess.run([sys.executable, "-c", script], capture_output=True, text=True, cwd=tests)
    assert (process.stdout, process.stderr) == ("", "")
