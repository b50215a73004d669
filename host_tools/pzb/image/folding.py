"""The one change that the firmware's text undergoes, alike for every MicroPython: constants become their values.

MicroPython does that only for a module's private `const`. Each public one costs a name, and an entry in every module
that imports it, and with those a Pico W's heap is too small. So does a table that only the host reads. What no module
reads afterwards is therefore left out. Lines keep their numbers.
"""

import ast
import functools
from collections import Counter
from pathlib import Path


def folded(package: Path) -> dict[Path, str]:
    """The text of each module."""
    modules = [_module(source) for source in sorted(package.rglob("*.py"))]
    still_read = {name for module in modules for name in module.still_read()}
    return {module.source: module.text_with(still_read) for module in modules}


class _Module:
    """It is parsed and not imported, since some need the board."""

    def __init__(self, source: Path) -> None:
        self.source = source
        self._text = source.read_text("utf-8")
        tree = ast.parse(self._text)
        self._body = tree.body
        self._nodes = list(ast.walk(tree))
        self._bindings = Counter(map(_bound, self._nodes))
        self.values: dict[str, int] = {}  # by `NAME` or `module.NAME`, as this module spells them
        self._aliases: set[ast.alias] = set()  # that import one, or a module that may give nothing else
        for statement in self._body:
            match statement:
                case ast.ImportFrom(module, aliases, level) if level:
                    self._import(source.parents[level - 1].joinpath(*(module or "").split(".")), aliases)
                case ast.Assign([ast.Name(name)], ast.Call(ast.Name("const"), [expression])):
                    self._define(name, expression)
        # Python does not tell the columns within an f-string.
        formatted = {inner for node in self._nodes if isinstance(node, ast.JoinedStr) for inner in ast.walk(node)}
        self._uses = {
            node: f"({self.values[name]})"
            for node in self._nodes
            if isinstance(node, ast.Name | ast.Attribute) and isinstance(node.ctx, ast.Load) and node not in formatted
            if (name := _dotted(node)) in self.values and not name.startswith("_")
        }

    def still_read(self) -> set[str]:
        names = set()
        gone = {*self._uses, *self._aliases, *(use.value for use in self._uses if isinstance(use, ast.Attribute))}
        for node in self._nodes:
            match node:
                case ast.Name(name, ast.Load()) | ast.Attribute(_, name) | ast.alias(name) | ast.Constant(str(name)):
                    if node not in gone:
                        names.add(name)
        return names

    def text_with(self, needed: set[str]) -> str:
        edits: dict[ast.expr | ast.stmt, str] = dict(self._uses.items())
        for statement in self._body:
            match statement:
                case ast.ImportFrom("compat"):  # the compiler knows these words without it
                    edits[statement] = "pass"
                case ast.ImportFrom(module, aliases, level):
                    kept = [each for each in aliases if each not in self._aliases or _bound(each) in needed]
                    if kept != aliases:
                        edits[statement] = ast.unparse(ast.ImportFrom(module, kept, level)) if kept else "pass"
                case ast.Assign([ast.Name(name)], value) if name.isupper() and name[0] != "_" and name not in needed:
                    inner = list(ast.walk(value))
                    called = {_dotted(node.func).split(".")[-1] for node in inner if isinstance(node, ast.Call)}
                    if called <= {"const", "tuple", "split"}:  # which have no effects
                        edits = {node: new for node, new in edits.items() if node not in inner} | {statement: "pass"}
        return _edited(self._text, edits)

    def _import(self, origin: Path, aliases: list[ast.alias]) -> None:
        for alias in aliases:
            name = _bound(alias)
            source = origin / f"{alias.name}.py" if origin.is_dir() else origin.with_suffix(".py")
            offered = _module(source).values if self._bindings[name] == 1 and source.is_file() else {}
            if origin.is_dir():
                self.values |= {f"{name}.{key}": value for key, value in offered.items() if key[0] != "_"}
                self._aliases.add(alias)
            elif alias.name in offered:
                self.values[name] = offered[alias.name]
                self._aliases.add(alias)

    def _define(self, name: str, expression: ast.expr) -> None:
        code = compile(ast.Expression(expression), self.source, "eval")
        known = self._bindings[name] == 1 and self.values.keys() >= set(code.co_names)
        if known and type(value := eval(code, {}, self.values)) is int:
            self.values[name] = value


_module = functools.cache(_Module)


def _bound(node: ast.AST) -> str:
    """The name to which it gives a meaning, if any. A name with two meanings in a module is left alone."""
    match node:
        case ast.alias(name, other):
            return other or name
        case ast.Name(name, ast.Store() | ast.Del()) | ast.arg(name) | ast.ExceptHandler(_, str(name)):
            return name
        case ast.FunctionDef(name) | ast.ClassDef(name):
            return name
    return ""


def _dotted(node: ast.AST) -> str:
    match node:
        case ast.Name(name):
            return name
        case ast.Attribute(ast.Name(module), name):
            return f"{module}.{name}"
    return ""


def _edited(text: str, edits: dict[ast.expr | ast.stmt, str]) -> str:
    lines = text.encode().split(b"\n")  # columns count bytes
    for node in sorted(edits, key=lambda node: (node.lineno, node.col_offset), reverse=True):
        first, last = node.lineno - 1, (node.end_lineno or node.lineno) - 1
        line = lines[first][: node.col_offset] + edits[node].encode() + lines[last][node.end_col_offset :]
        lines[first : last + 1] = [line] + [b""] * (last - first)
    return b"\n".join(lines).decode()
