"""The page's files: those in `static`, and three scripts that are made for each way of serving."""

import functools
import json
import re
from pathlib import Path
from typing import Any, Literal

from pzb import units
from pzb.language import german_catalogue

STATIC = Path(__file__).parents[1] / "static"
Way = Literal["server", "class", "watch", "site"]


def generated(way: Way, **about: object) -> dict[str, str]:
    """By name. They are served as if they lay in `static`."""
    return {"catalogue.js": _catalogue(), "units.js": _units(), "serving.js": _module({"way": way, **about})}


def _module(value: object) -> str:
    return f"export default {json.dumps(value, ensure_ascii=False, indent=0)};\n"


def _units() -> str:
    """The table of units. Each has a script of its name, whose exports join its description."""
    imports, rows = [], []
    for name in units.NAMES:
        unit = units.describe(name)
        about = json.dumps({"title": unit.title, "pzb90": unit.pzb90, "lzb": unit.lzb})
        imports.append(f'import * as {name} from "./{name}.js";\n')
        rows.append(f"  {name}: {{ ...{name}, ...{about} }},\n")
    return "".join([*imports, "export default {\n", *rows, "};\n"])


@functools.cache
def _catalogue() -> str:
    """The German of the texts that the scripts use, by their English. A plural has a list of its two forms."""
    scripts = "".join(path.read_text("utf-8") for path in STATIC.glob("*.js"))
    scripts = re.sub(r'"\s*\+\s*"', "", scripts).replace('\\"', '"').replace("\\'", "'").replace("\\n", "\n")
    scripts = re.sub(r"\\u([0-9A-Fa-f]{4})", lambda escape: chr(int(escape[1], 16)), scripts)
    german: dict[str, Any] = {}
    for key, text in vars(german_catalogue())["_catalog"].items():  # gettext has no public way to list them
        english = key if isinstance(key, str) else key[0]
        if english and english.rpartition("\x04")[2] in scripts:
            german[english] = text if isinstance(key, str) else [*german.get(english, ()), text]
    return _module(german)
