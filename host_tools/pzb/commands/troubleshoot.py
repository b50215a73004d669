"""`pzb troubleshoot`: from a symptom to its remedies."""

from enum import StrEnum
from typing import TYPE_CHECKING, Annotated

import typer

from pzb.language import choose
from pzb.terminal.options import LanguageOption
from pzb.troubleshooting.catalogue import TABLES

if TYPE_CHECKING:

    class Unit(StrEnum): ...

else:
    Unit = StrEnum("Unit", {name.upper(): name for name in TABLES})


def command(
    words: Annotated[
        list[str] | None,
        typer.Argument(help="The symptom in German or English, or a code such as S2. None gives a menu."),
    ] = None,
    device: Annotated[Unit | None, typer.Option(case_sensitive=False, help="Look at this unit only.")] = None,
    language: LanguageOption = None,
    whole_chain: Annotated[
        bool, typer.Option("--all", help="Print every remedy without asking whether it helped.")
    ] = False,
) -> None:
    """Look up a fault: first remedy, next remedy, and what it means for the journey.

    For teaching, not for real operation.
    """
    from pzb.troubleshooting.dialogue import Dialogue

    Dialogue(choose(language), whole_chain).run(words or [], TABLES[device] if device else None)
