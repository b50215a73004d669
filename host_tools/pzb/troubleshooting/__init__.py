"""The rulebooks' fault tables, to look up and to search. Nothing imported here prints."""

from pzb.troubleshooting.catalogue import UNITS, Case, Stage, Step, cases, find
from pzb.troubleshooting.matching import search

__all__ = ["UNITS", "Case", "Stage", "Step", "cases", "find", "search"]
