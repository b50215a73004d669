"""Help pages and usage errors in the language in force. Typer has its own words in English only."""

import inspect
import re
import textwrap
from collections.abc import Iterator
from enum import Enum
from pathlib import Path
from typing import Any

from typer._click import exceptions

from pzb.errors import shorten, suggest
from pzb.language import _, look_up
from pzb.terminal import values

_PLACEHOLDER = "placeholder"  # the context of FILE and its like in the catalogue
_NAME_COLUMNS = 36


def texts(command: Any) -> Iterator[tuple[str, str | None]]:
    """What the catalogue must hold for one command, each with its context."""
    for text in (command.help, command.epilog, *(parameter.help for parameter in _shown(command.params))):
        yield from ((paragraph, None) for paragraph in _paragraphs(text))
    for parameter in _shown(command.params):
        if name := _own_placeholder(parameter):
            yield name, _PLACEHOLDER


def print_help(context: Any, _formatter: object = None) -> None:
    from rich.console import Console
    from rich.padding import Padding
    from rich.table import Table

    command = context.command
    console = Console(markup=False, emoji=False, highlight=False)
    console.print(_usage(context), style="bold")
    for paragraph in _paragraphs(command.help):
        console.print(f"\n{look_up(paragraph)}")
    parameters = _shown(command.params)
    commands = {name: inner for name, inner in getattr(command, "commands", {}).items() if not inner.hidden}
    tables = {
        _("Commands"): [(name, "".join(map(look_up, _paragraphs(inner.help)[:1]))) for name, inner in commands.items()],
        _("Arguments"): [_row(parameter) for parameter in parameters if _is_argument(parameter)],
        _("Options"): [
            *(_row(parameter) for parameter in parameters if not _is_argument(parameter)),
            ("--help", _("Show this help.")),
        ],
    }
    for title, rows in tables.items():
        if rows:
            table = Table.grid(padding=(0, 2))
            table.add_column(style="cyan", overflow="fold", max_width=_NAME_COLUMNS)
            table.add_column(overflow="fold")
            for name, words in rows:
                table.add_row(_wrapped(name), words)
            console.print(f"\n{title}:", style="bold")
            console.print(Padding(table, (0, 0, 0, 2), expand=False))
    for paragraph in _paragraphs(command.epilog):
        console.print(f"\n{look_up(paragraph)}")


def describe(error: exceptions.UsageError) -> str:
    """The mistake in a command line, and where to read on."""
    lines = [_mistake(error)]
    if error.ctx:
        lines += (_usage(error.ctx), _("Help: {command} --help", command=error.ctx.command_path))
    return "\n".join(lines)


def _wrapped(name: str) -> str:
    """A long list of choices breaks between two of them, not within one."""
    lines = textwrap.wrap(name.replace("|", "| "), _NAME_COLUMNS, break_on_hyphens=False)
    return name if len(name) <= _NAME_COLUMNS else "\n".join(line.replace("| ", "|") for line in lines)


def _mistake(error: exceptions.UsageError) -> str:
    command: Any = error.ctx and error.ctx.command
    if isinstance(error, exceptions.BadParameter) and error.param:
        name = _placeholder(error.param) if _is_argument(error.param) else error.param.opts[0]
        if isinstance(error, exceptions.MissingParameter):
            return f"{_('{name} is missing.', name=name)} {_row(error.param, notes=False)[1]}".rstrip()
        return f"{name}: {error.message}"
    if isinstance(error, exceptions.NoSuchOption):
        known = ["--help", *(name for p in _shown(command.params) for name in p.opts if name.startswith("--"))]
        hint = suggest(error.option_name, known)
        return _("There is no option {name}. {hint}", name=shorten(error.option_name), hint=hint)
    # The other mistakes differ only in their wording.
    if isinstance(error, exceptions.BadOptionUsage):
        if "requires" in error.message:
            return _("{name} needs a value. Add it after a space.", name=error.option_name)
        return _("{name} takes no value. Remove the = and what follows.", name=error.option_name)
    if unknown := re.match(r"No such command .(.*).\.$", error.message):
        hint = suggest(unknown[1], command.commands)
        return _("There is no command {name}. {hint}", name=shorten(unknown[1]), hint=hint)
    if extra := re.match(r"Got unexpected extra [^ ]+ \((.*)\)$", error.message, re.DOTALL):
        return _('{words} is left over. Remove it, or put a name with spaces in "quotes".', words=shorten(extra[1]))
    if re.match(r"Missing command", error.message):
        return _("A command is missing. {hint}", hint=suggest("", command.commands))
    return error.message


def _usage(context: Any) -> str:
    command = context.command
    pieces = [context.command_path, _("[OPTIONS]")]
    for parameter in filter(_is_argument, _shown(command.params)):
        name = _placeholder(parameter) + ("" if parameter.nargs == 1 else "...")
        pieces.append(name if parameter.required else f"[{name}]")
    if hasattr(command, "commands"):
        pieces.append(f"[{_('COMMAND')}]" if command.invoke_without_command else _("COMMAND"))
    return _("Usage: {line}", line=" ".join(pieces))


def _row(parameter: Any, notes: bool = True) -> tuple[str, str]:
    name = _placeholder(parameter)
    if not _is_argument(parameter):
        name = f"{', '.join((*parameter.opts, *parameter.secondary_opts))} {name}".rstrip()
    words = [look_up(paragraph) for paragraph in _paragraphs(parameter.help)]
    if notes and (remarks := "; ".join(filter(None, (values.range_of(parameter), _default(parameter))))):
        words.append(f"[{remarks}]")
    return name, " ".join(words)


def _default(parameter: Any) -> str:
    default = parameter.default
    if parameter.required:
        return _("required")
    if not (parameter.show_default and isinstance(default, str | int | float | Path | Enum)) or default == "":
        return ""
    if isinstance(default, bool):
        return ""
    if isinstance(default, float):
        default = values.shown(default)
    return _("default: {value}", value=default.value if isinstance(default, Enum) else default)


def _placeholder(parameter: Any) -> str:
    if name := _own_placeholder(parameter):
        return look_up(name, _PLACEHOLDER)
    if parameter.is_flag or parameter.count:
        return ""
    kind = values.type_of(parameter)
    by_type = _("NUMBER") if kind in (int, float) else _("PATH") if kind is Path else _("TEXT")
    return "|".join(values.choices_of(parameter)) or by_type


def _own_placeholder(parameter: Any) -> str:
    name: str = parameter.metavar or (parameter.name.upper() if _is_argument(parameter) else "")
    return name[1:-1] if name.startswith("[") and name.endswith("]") else name


def _is_argument(parameter: Any) -> bool:
    return bool(parameter.param_type_name == "argument")


def _shown(parameters: list[Any]) -> list[Any]:
    return [parameter for parameter in parameters if not parameter.hidden]


def _paragraphs(text: str | None) -> list[str]:
    return [" ".join(part.split()) for part in inspect.cleandoc(text or "").split("\n\n") if part.strip()]
