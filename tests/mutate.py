"""Mutation testing: makes one small change to the rules at a time, and looks for a vector that notices.

    python tests/mutate.py                   all mutants; lists the survivors
    python tests/mutate.py unit.py brake.py  those in some files
    python tests/mutate.py --again FILE      only the survivors that an earlier run printed
    python tests/mutate.py --vectors PATH... only against these vectors
    python tests/mutate.py --exact           without the trial in coarse ticks; many times slower

To save time, each vector is first tried in coarse ticks. A mutant dies only if the true vector then fails too, so
the trial can lower the figure but never raise it.

The usual tools leave module-level constants alone, which is where the thresholds are. Needs Linux or macOS.
"""

import argparse
import ast
import copy
import functools
import importlib
import itertools
import marshal
import multiprocessing
import signal
import sys
from collections import defaultdict
from importlib.machinery import SourceFileLoader
from pathlib import Path
from unittest import mock

from pzb import resources, targets
from pzb.units import status
from pzb.vectors import parser, runner
from pzb.vectors.model import Command
from pzb_firmware.link import drive, messages

RULES = resources.FIRMWARE / "rules"
SOURCES = [path for path in sorted(RULES.rglob("*.py")) if path.name != "settings.py"]  # which only holds defaults
VECTORS = []
LONG_TAPE = 10_000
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
tapes = []  # one for each vector
trials = []  # the same in coarser ticks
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
    if isinstance(node, ast.Assign | ast.AugAssign) or (
        isinstance(getattr(node, "value", None), ast.Call) and isinstance(node, ast.Expr)
    ):
        yield ast.Pass()


def mutants(path):
    """A label, the lines that must run for it to matter, and the changed tree, which is valid until the next."""
    tree = ast.parse(path.read_text())
    statements = [node for node in ast.walk(tree) if isinstance(node, ast.stmt)]
    for parent in sorted(ast.walk(tree), key=lambda node: getattr(node, "lineno", 0)):
        for field, value in list(ast.iter_fields(parent)):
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
                    yield label, range(start, node.end_lineno + 1), tree
                    setattr(parent, field, value)


class Tape(list):
    """Stands in for a connection and notes its requests, so that a mutant need not work out the drive again."""

    source_crc, gains_from_batches = None, False  # so that it gets each request by itself
    flag_bits = 0  # it also stands in for each status

    def __init__(self, vector):
        self.setup = vector.setup
        with mock.patch.object(runner.Result, "judge", lambda _, step, sample: self.append(step.action)):
            runner.run(vector, self)

    def begin(self, *_):
        return self

    def command(self, kind, *values):
        self.append(values if kind == messages.RUN else Command(kind, values))
        return self


def hurried(tape, spans):
    """The tape with so many spans taken as one tick, except at the ends of each move."""
    quick = copy.copy(tape)
    quick.clear()
    for span_ms, group in itertools.groupby(tape, lambda entry: type(entry) is tuple and entry[0]):
        entries = list(group)
        if span_ms and len(entries) > 3:
            middle, size = entries[1:-1], spans * (100 if len(entries) > LONG_TAPE else 1)
            parts = [middle[start : start + size] for start in range(0, len(middle), size)]
            entries[1:-1] = [(sum(e[0] for e in part), sum(e[1] for e in part), *part[-1][2:]) for part in parts]
        quick.extend(entries)
    return quick


def passes(tape):
    with targets.connect("sim") as connection:
        connection.begin(messages.MODE_LOCK_STEP, tape.setup)
        run = connection.transport.session.drive.run
        for entry in tape:
            if type(entry) is tuple:
                run(*entry)
            elif type(entry) is Command:
                connection.command(entry.kind, *entry.values)
            elif not entry.accepts(entry.observe(connection.status())):
                return False
    return True


def covered_lines(index):
    lines = set()
    rules = str(RULES)

    def trace(frame, event, argument):
        lines.add((frame.f_code.co_filename, frame.f_lineno))
        return trace

    sys.settrace(lambda frame, *_: trace if frame.f_code.co_filename.startswith(rules) else None)
    passes(trials[index])
    sys.settrace(None)
    return lines


def reaching(path, lines, covering):
    """The vectors that run these lines or, for what runs on import, a line that uses its name."""
    text = path.read_text().splitlines()[lines[0] - 1]
    if text.startswith("        ") or (text.startswith("    ") and not text.split()[0].isupper()):
        return set().union(*(covering[str(path), line] for line in lines))
    name = text.split()[0]
    found = set()
    for source in [path] if name.startswith("_") else SOURCES:
        for statement in statements_of(source):
            if source == path and statement.lineno == lines[0]:
                continue  # a class that extends its base's table of the same name
            for node in ast.walk(statement):
                if getattr(node, "id", getattr(node, "attr", None)) == name and isinstance(node.ctx, ast.Load):
                    found |= reaching(source, range(statement.lineno, node.lineno + 1), covering)
    return found


@functools.cache
def statements_of(path):
    """The simple statements and the conditions."""
    nodes = [node for node in ast.walk(ast.parse(path.read_text())) if isinstance(node, ast.stmt)]
    parts = [getattr(node, "test", getattr(node, "iter", None)) if hasattr(node, "body") else node for node in nodes]
    return [part for part in parts if part]


@functools.cache
def compiled(path):
    return compile(Path(path).read_bytes(), path, "exec")


def passes_trial(index):
    try:
        return passes(trials[index])
    except Exception:
        return False


def survives(job):
    path, code, candidates = job

    def load(loader, name):
        return marshal.loads(code) if loader.path == path else compiled(loader.path)

    for name in [name for name in sys.modules if name.startswith("pzb_firmware.rules")]:
        del sys.modules[name]
    signal.signal(signal.SIGVTALRM, lambda *_: 1 / 0)  # an endless loop counts as noticed
    index = None
    try:
        with mock.patch.object(SourceFileLoader, "get_code", load):
            drive.devices = importlib.import_module("pzb_firmware.rules.devices")
            status.CATEGORY_NAMES = sys.modules["pzb_firmware.rules.categories"].CATEGORY_NAMES
            for index in dict.fromkeys([*(killer for killer in killers if killer in candidates), *candidates]):
                signal.setitimer(signal.ITIMER_VIRTUAL, seconds := 1 + len(tapes[index]) / 5000, seconds)
                assert passes_trial(index) or passes(tapes[index])
    except Exception:
        if index is not None and len(tapes[index]) < LONG_TAPE:
            killers[:] = list(dict.fromkeys([index, *killers]))[:12]
        return False
    finally:
        signal.setitimer(signal.ITIMER_VIRTUAL, 0)
    return True


def main():
    options = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawTextHelpFormatter)
    options.add_argument("files", nargs="*")
    options.add_argument("--again", type=Path)
    options.add_argument("--vectors", nargs="+", type=Path, default=[Path(__file__).parent / "vectors"])
    options.add_argument("--exact", action="store_true")
    arguments = options.parse_args()
    earlier = set(arguments.again.read_text().splitlines()) if arguments.again else None
    VECTORS.extend(parser.load_all(arguments.vectors))
    for vector in VECTORS:
        tapes.append(tape := Tape(vector))
        assert passes(tape), f"{vector.name} fails without any mutant"
        quick = (hurried(tape, spans) for spans in (() if arguments.exact else (20, 5, 2)))
        trials.append(next(filter(passes, quick), tape))

    with multiprocessing.get_context("fork").Pool() as pool:
        covering = defaultdict(set)
        for index, lines in enumerate(pool.map(covered_lines, range(len(VECTORS)), chunksize=1)):
            for place in lines:
                covering[place].add(index)
        jobs = {}
        for path in SOURCES:
            for label, lines, tree in mutants(path) if path.name in (arguments.files or [path.name]) else ():
                if earlier is None or label in earlier:
                    code = marshal.dumps(compile(ast.fix_missing_locations(tree), path, "exec"))
                    found = reaching(path, lines, covering) or range(len(VECTORS))  # none: it may run on import
                    candidates = sorted(found, key=lambda index: len(trials[index]))
                    assert label not in jobs, label
                    jobs[label] = (str(path), code, candidates)
        survivors = 0
        for label, survived in zip(jobs, pool.imap(survives, jobs.values(), chunksize=8), strict=True):
            if survived:
                survivors += 1
                print(label, flush=True)
    print(f"{len(jobs) - survivors} of {len(jobs)} mutants died: {100 - 100 * survivors / len(jobs):.1f} %")


if __name__ == "__main__":
    main()
