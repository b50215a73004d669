"""The measurements of `pzb bench`."""

from pathlib import Path

FULL_DESK = Path(__file__).with_name("full-desk.toml")  # a board with every kind of part
