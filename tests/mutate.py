"""Mutation testing: makes one small change to the rules at a time, and looks for a vector that notices.

    python tests/mutate.py                   all mutants; lists the survivors
    python tests/mutate.py unit.py brake.py  those in some files
    python tests/mutate.py --again FILE      only the survivors that an earlier run printed

The usual tools leave module-level constants alone, which is where the thresholds are. Needs Linux or macOS.
"""

import argparse
import ast
import copy
import importlib
import multiprocessing
import signal
import sys
from collections import defaultdict
from importlib.machinery import SourceFileLoader
from pathlib import Path
from unittest import mock

from pzb import resources, targets
from pzb.vectors import parser, runner
from pzb_firmware import drive

RULES = resources.FIRMWARE / "rules"
SOURCES = [path for path in sorted(RULES.glob("*.py")) if path.name != "settings.py"]  # which only holds defaults
VECTORS = parser.load_all([Path(__file__).parent / "vectors"])
SWAPS = {
    ast.Lt: (ast.LtE, ast.GtE),
    ast.LtE: (ast.Lt, ast.Gt),
    ast.Gt: (ast.GtE, ast.LtE),
    ast.GtE: (ast.Gt, ast.Lt),
    ast.Eq: (ast.NotEq,),
    ast.NotEq: (ast.Eq,),
    ast.Is: (ast.IsNot,),
    ast.And: (ast.Or,),
    ast.Or: (ast.And,),
    ast.Add: (ast.Sub,),
    ast.Sub: (ast.Add,),
    ast.Mult: (ast.FloorDiv,),
    ast.FloorDiv: (ast.Mult,),
    ast.Mod: (ast.FloorDiv,),
    ast.BitAnd: (ast.BitOr,),
    ast.BitOr: (ast.BitAnd,),
    ast.LShift: (ast.RShift,),
    ast.RShift: (ast.LShift,),
}
killers = []  # of this process, the latest first: neighbouring mutants tend to die of the same vector


def changed(node, **fields):
    other = copy.copy(node)
    vars(other).update(fields)
    return other


def variants(node):
    match node:
        case ast.Constant(value=bool(value)):
            yield ast.Constant(not value)
        case ast.Constant(value=int(value)):
            # A millimetre or a millisecond is below what a vector can see, so large figures move by a tenth.
            yield from (ast.Constant(value + step) for step in ((value // 10, -value // 10) if value >= 100 else (1,)))
        case ast.Compare(ops=operators):
            for index, operator in enumerate(operators):
                for swap in SWAPS.get(type(operator), ()):
                    yield changed(node, ops=[*operators[:index], swap(), *operators[index + 1 :]])
        case ast.BoolOp() | ast.BinOp() | ast.AugAssign():
            yield from (changed(node, op=swap()) for swap in SWAPS.get(type(node.op), ()))
        case ast.UnaryOp(op=ast.Not() | ast.Invert()):
            yield node.operand
        case ast.Name(id="min" | "max"):
            yield changed(node, id="max" if node.id == "min" else "min")
    if (
        isinstance(node, ast.Assign | ast.AugAssign)
        or (isinstance(getattr(node, "value", None), ast.Call)
        and isinstance(node, ast.Expr))
    ):
        yield ast.Pass()


def mutants(path):
    """A label, the lines that must run for it to matter, and the changed tree, which is valid until the next."""
    tree = ast.parse(path.read_text())
    statements = [node for node in ast.walk(tree) if isinstance(node, ast.stmt)]
    for parent in list(ast.walk(tree)):
        for field, value in ast.iter_fields(parent):
            if field in ("annotation", "returns"):
                continue
            for index, node in enumerate(value if isinstance(value, list) else [value]):
                for variant in list(variants(node)):
                    start = max(s.lineno for s in statements if s.lineno <= node.lineno)
                    label = (
                        f"{path.name}:{node.lineno}:{node.col_offset}: {ast.unparse(node)}  ->  {ast.unparse(variant)}"
                    )
                    setattr(
                        parent,
                        field,
                        [*value[:index], variant, *value[index + 1 :]] if isinstance(value, list) else variant,
                    )
                    yield label, range(start, node.end_lineno + 1), ast.fix_missing_locations(tree)
                    setattr(parent, field, value)


def fails(vector):
    with targets.connect("sim") as connection:
        return not runner.run(vector, connection).passed


def covered_lines(index):
    lines = set()

    def trace(frame, event, argument):
        lines.add((frame.f_code.co_filename, frame.f_lineno))
        return trace

    sys.settrace(lambda frame, *_: trace if frame.f_code.co_filename.startswith(str(RULES)) else None)
    failed = fails(VECTORS[index])
    sys.settrace(None)
    assert not failed, f"{VECTORS[index].name} fails without any mutant"
    return lines


def survives(job):
    path, source, candidates = job
    get_code = SourceFileLoader.get_code

    def load(loader, name):
        return compile(source, path, "exec") if loader.path == path else get_code(loader, name)

    for name in [name for name in sys.modules if name.startswith("pzb_firmware.rules")]:
        del sys.modules[name]
    signal.signal(signal.SIGVTALRM, lambda *_: 1 / 0)  # an endless loop counts as noticed
    index = None
    try:
        with mock.patch.object(SourceFileLoader, "get_code", load):
            drive.devices = importlib.import_module("pzb_firmware.rules.devices")
            for index in dict.fromkeys([*(killer for killer in killers if killer in candidates), *candidates]):
                signal.setitimer(signal.ITIMER_VIRTUAL, 15)
                assert not fails(VECTORS[index])
    except Exception:
        killers[:] = list(dict.fromkeys([index, *killers]))[:8]
        return False
    finally:
        signal.setitimer(signal.ITIMER_VIRTUAL, 0)
    return True


def main():
    options = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawTextHelpFormatter)
    options.add_argument("files", nargs="*")
    options.add_argument("--again", type=Path)
    arguments = options.parse_args()
    earlier = arguments.again.read_text().splitlines() if arguments.again else None
    VECTORS.sort(key=lambda vector: sum(getattr(step.action, "duration_ms", 0) for step in vector.steps))

    with multiprocessing.get_context("fork").Pool() as pool:
        covering = defaultdict(set)
        for index, lines in enumerate(pool.map(covered_lines, range(len(VECTORS)), chunksize=1)):
            for file, line in lines:
                covering[file, line].add(index)
                covering[file].add(index)
        jobs = {}
        for path in SOURCES:
            for label, lines, tree in mutants(path) if path.name in (arguments.files or [path.name]) else ():
                if earlier is None or label in earlier:
                    indented = path.read_text().splitlines()[lines[0] - 1].startswith("        ")
                    found = set().union(*(covering[str(path), line] for line in lines))
                    # What runs on import, such as a constant, may matter to any vector that uses the file.
                    candidates = found if indented else covering[str(path)] or range(len(VECTORS))
                    jobs[label] = (str(path), ast.unparse(tree), sorted(candidates))
        survivors = 0
        for label, survived in zip(jobs, pool.imap(survives, jobs.values(), chunksize=8), strict=True):
            if survived:
                survivors += 1
                print(label, flush=True)
    print(f"{len(jobs) - survivors} of {len(jobs)} mutants died: {100 - 100 * survivors / len(jobs):.1f} %")


if __name__ == "__main__":
    main()
