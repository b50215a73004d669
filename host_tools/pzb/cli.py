"""The `pzb` program. Only the command that is called gets imported, which keeps the start quick."""

import copy
import importlib
import itertools
import sys
from collections.abc import Iterator
from contextlib import nullcontext
from typing import Annotated, Any

import typer
from typer._click import exceptions

from pzb import language
from pzb.errors import InputError, PzbError, reason
from pzb.language import Language, _
from pzb.terminal import ending, streams, usage, values
from pzb.terminal.options import LanguageOption
from pzb.userfiles import files
from pzb_firmware import VERSION

# Each is a module in pzb.commands with a function `command`, or a Typer `app` for sub-commands.
COMMANDS = (
    "demo",
    "cab",
    "troubleshoot",
    "boards",
    "build",
    "flash",
    "status",
    "doctor",
    "selftest",
    "replay",
    "emulate",
    "decode",
    "wav",
    "log",
    "chart",
    "bridge",
    "bench",
)


def _print_version(wanted: bool) -> None:
    if wanted:
        print("pzb", ".".join(map(str, VERSION)))
        raise typer.Exit


def _root(
    version: Annotated[
        bool, typer.Option("--version", callback=_print_version, is_eager=True, help="Print the version.")
    ] = False,
    _language: LanguageOption = None,
) -> None:
    """A PZB on-board unit for models and teaching. It must never protect real trains or people."""


def build_app(arguments: list[str]) -> typer.Typer:
    app = typer.Typer(no_args_is_help=True, add_completion=False, pretty_exceptions_enable=False)
    app.callback()(_root)
    called = _split_language(arguments)[1][:1]
    for name in called if called and called[0] in COMMANDS else COMMANDS:
        module = importlib.import_module(f"pzb.commands.{name}")
        if hasattr(module, "app"):
            app.add_typer(module.app, name=name)
        else:
            app.command(name)(module.command)
    return app


def tree(command: Any) -> Iterator[Any]:
    """A command of Typer's, and all below it."""
    yield command
    for inner in getattr(command, "commands", {}).values():
        yield from tree(inner)


def main(arguments: list[str] | None = None) -> None:
    arguments = sys.argv[1:] if arguments is None else arguments
    asked = _split_language(arguments)[0]
    language.use(asked)
    for_scripts = any(argument.partition("=")[0] == "--junit" for argument in arguments)
    try:
        remembering = language.remembering() if for_scripts else nullcontext()
        with ending.in_order(), streams.lasting(), files.one_command(), remembering:
            status = _run(arguments, asked)
    finally:
        language.use(None)
    sys.exit(status)


def _split_language(arguments: list[str]) -> tuple[Language | None, list[str]]:
    """--lang, wherever it stands, and the other arguments. It is needed before they are parsed."""
    asked, others = "", []
    words = itertools.takewhile(lambda word: word != "--", arguments)
    for word in words:
        name, equals, value = word.partition("=")
        if name == "--lang":
            asked = value if equals else next(words, "")
        else:
            others.append(word)
    return next((choice for choice in Language if choice == asked.strip().lower()), None), others


def _program(arguments: list[str], asked: Language | None) -> Any:
    """The commands, each with --lang, and with our help page and reading of values."""
    program: Any = typer.main.get_command(build_app(arguments))
    option = copy.copy(next(parameter for parameter in program.params if "--lang" in parameter.opts))
    option.expose_value = False
    for command in tree(program):
        command.format_help = usage.print_help
        command.suggest_commands = False
        if not any("--lang" in parameter.opts for parameter in command.params):
            command.params.append(copy.copy(option))
        for parameter in command.params:
            values.adopt(parameter)
            if "--lang" in parameter.opts:
                parameter.default, parameter.show_default = asked, False
    return program


def _run(arguments: list[str], asked: Language | None) -> int:
    """Returns the exit status."""
    try:
        status = _program(arguments, asked).main(arguments, prog_name="pzb", standalone_mode=False)
        return status if isinstance(status, int) else 0
    except exceptions.NoArgsIsHelpError:
        return InputError.exit_status  # the help has been printed
    except exceptions.UsageError as error:
        message, status = usage.describe(error), InputError.exit_status
    except typer.Abort:
        message, status = _("Aborted."), PzbError.exit_status
    except PzbError as error:
        message, status = str(error), error.exit_status
    except OSError as error:
        cause = f"{error.filename}: {reason(error)}" if error.filename else reason(error)
        message, status = _("{cause}. Check the path and your permissions.", cause=cause), InputError.exit_status
    print(message, file=sys.stderr)
    return int(status)
