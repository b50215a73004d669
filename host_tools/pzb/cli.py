"""The `pzb` program. Only the command that is called gets imported, which keeps the start quick."""

import importlib
import io
import sys
from typing import Annotated

import typer

from pzb.errors import InputError, PzbError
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
) -> None:
    """A PZB on-board unit for models and teaching. It must never protect real trains or people."""


def build_app(arguments: list[str]) -> typer.Typer:
    app = typer.Typer(no_args_is_help=True, add_completion=False, pretty_exceptions_enable=False)
    app.callback()(_root)
    for name in arguments[:1] if arguments and arguments[0] in COMMANDS else COMMANDS:
        module = importlib.import_module(f"pzb.commands.{name}")
        if hasattr(module, "app"):
            app.add_typer(module.app, name=name)
        else:
            app.command(name)(module.command)
    return app


def main(arguments: list[str] | None = None) -> None:
    arguments = sys.argv[1:] if arguments is None else arguments
    if isinstance(sys.stdout, io.TextIOWrapper):
        sys.stdout.reconfigure(errors="replace")  # a legacy code page must not end a run
    try:
        build_app(arguments)(arguments, prog_name="pzb")
    except PzbError as error:
        print(error, file=sys.stderr)
        sys.exit(error.exit_status)
    except OSError as error:
        print(f"{error}. Check the path and your permissions.", file=sys.stderr)
        sys.exit(InputError.exit_status)
