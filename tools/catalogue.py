"""Keeps the German catalogue in step with the source.

    python3 start.py python tools/catalogue.py

adds new texts to pzb.po, drops unused ones, compiles pzb.mo, and lists what is left to translate or mend.
"""

import ast
import io
import re
import string
import sys
import tomllib
from collections.abc import Iterator
from pathlib import Path
from typing import Any, NamedTuple

import typer
from babel.messages import Catalog, Message, extract, mofile, pofile

from pzb import cli
from pzb.terminal import usage
from pzb.userfiles import templates

ROOT = Path(__file__).resolve().parents[1]
SOURCES = (ROOT / "host_tools", ROOT / "docs")
TEMPLATES = ("boards/*.toml", "host_tools/pzb/bridges/*/example.toml")
PO = ROOT / "host_tools" / "pzb" / "locale" / "de" / "LC_MESSAGES" / "pzb.po"
MO = PO.with_suffix(".mo")
TERMS: dict[str, list[str]] = tomllib.loads((ROOT / "docs/reference/terms.toml").read_text("utf-8"))
_DU = r"\b(du|[Dd]ein\w*|Schreibe|Nenne|Ergänze|Entferne|Gib|Lass|Lade|Speichere)\b"
_HEADER = "# The German texts of pzb. After editing, run tools/catalogue.py."
_LITERALS = {"_": 1, "Message": 1, "ngettext": 2}  # how many of the first arguments are texts


class Use(NamedTuple):
    english: str | tuple[str, str]
    context: str | None
    file: str


def uses() -> Iterator[Use]:
    for path in sorted(path for folder in SOURCES for path in folder.rglob("*") if path.suffix in (".py", ".js")):
        if path.name != "language.py":
            yield from (_in_python if path.suffix == ".py" else _in_javascript)(path)
    yield from _in_help()
    for path in sorted(path for pattern in TEMPLATES for path in ROOT.glob(pattern)):
        yield from (Use(english, templates.CONTEXT, _name(path)) for english in templates.prose(path))


def _in_help() -> Iterator[Use]:
    """From the commands themselves, so that they can have plain `help="..."` and docstrings."""
    program: Any = typer.main.get_command(cli.build_app([]))
    trees = {f"pzb/commands/{name}.py": list(cli.tree(command)) for name, command in program.commands.items()}
    for file, commands in ({"pzb/cli.py": [program]} | trees).items():
        for command in commands:
            yield from (Use(english, context, file) for english, context in usage.texts(command))


def _in_python(path: Path) -> Iterator[Use]:
    """Babel's own reader passes over an f-string in silence, and knows no keyword arguments."""
    for node in ast.walk(ast.parse(path.read_bytes())):
        if isinstance(node, ast.Call) and isinstance(node.func, ast.Name) and node.func.id in _LITERALS:
            texts = [_literal(path, argument) for argument in node.args[: _LITERALS[node.func.id]]]
            contexts = [*node.args[1:], *(word.value for word in node.keywords)] if node.func.id == "Message" else []
            context = _literal(path, contexts[0]) if contexts else None
            yield Use(texts[0] if len(texts) == 1 else (texts[0], texts[1]), context, _name(path))


def _literal(path: Path, node: ast.expr) -> str:
    if not (isinstance(node, ast.Constant) and isinstance(node.value, str)):
        raise SystemExit(f"{_name(path)}:{node.lineno}: only a plain literal can be translated. Use {{fields}}.")
    return node.value


def _in_javascript(path: Path) -> Iterator[Use]:
    with path.open("rb") as file:
        found = extract.extract("javascript", file, options={"jsx": False, "parse_template_string": True})
        for _line, english, _comments, context in found:
            yield Use(english if isinstance(english, str) else (english[0], english[1]), context, _name(path))


def _name(path: Path) -> str:
    return path.relative_to(ROOT).as_posix().removeprefix("host_tools/")


def read() -> Catalog:
    with PO.open("rb") as file:
        return pofile.read_po(file)


def updated(old: Catalog) -> Catalog:
    """Every text of the source, with the German that `old` has for it."""
    catalogue = Catalog(locale="de", header_comment=_HEADER, fuzzy=False)
    catalogue.mime_headers = old.mime_headers  # so that its dates do not change with every run
    for use in uses():
        known = old.get(use.english, use.context)
        message = catalogue.add(use.english, known.string if known else None, [(use.file, 0)], context=use.context)
        message.flags = known.flags & {"fuzzy"} if known else set()
    return catalogue


def problems(catalogue: Catalog) -> Iterator[str]:
    for message in catalogue:
        if message.id and (problem := _problem(message)):
            context = f"{message.context}|" if message.context else ""
            yield f"{message.locations[0][0]}: {problem}: {context}{message.id!r}"


def _problem(message: Message) -> str | None:
    english, german = _forms(message.id), _forms(message.string)
    if not all(german) or message.fuzzy:
        return "no German"
    if list(map(_fields, english)) != list(map(_fields, german)):
        return "the German has other {fields}"
    for term, avoided in TERMS.values():
        if re.search(avoided, " ".join(german)):
            return f"we say {term}"
    if not message.locations[0][0].startswith("pzb/cab/") and re.search(_DU, " ".join(german)):
        return "only the cab says du; use the infinitive"
    return None


def _forms(text: str | tuple[str, ...] | list[str] | None) -> list[str]:
    return [text or ""] if text is None or isinstance(text, str) else list(text)


def _fields(text: str) -> set[tuple[str, str | None, str | None]]:
    try:
        return {(name, form, kind) for _, name, form, kind in string.Formatter().parse(text) if name is not None}
    except ValueError:
        return {("unbalanced braces", None, None)}


def as_po(catalogue: Catalog) -> bytes:
    file = io.BytesIO()
    pofile.write_po(file, catalogue, width=120, sort_by_file=True, include_lineno=False)
    return file.getvalue()


def as_mo(catalogue: Catalog) -> bytes:
    file = io.BytesIO()
    mofile.write_mo(file, catalogue)
    return file.getvalue()


def save(catalogue: Catalog) -> int:
    """Returns the exit status."""
    PO.write_bytes(as_po(catalogue))
    MO.write_bytes(as_mo(catalogue))
    found = list(problems(catalogue))
    for problem in found:
        print(problem)
    return 1 if found else 0


if __name__ == "__main__":
    sys.exit(save(updated(read())))
