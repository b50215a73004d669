"""The page's files: those in `static`, and three scripts that are made for each way of serving.

`index.html` and `main.js` put the cab together from these folders:

    frame/   the bar at the top, the side column, and a phone's views
    line/    the windscreen, the line strip and the diagram
    desk/    keys, switches, levers and the speedometer
    units/   each unit's display
    course/  the lesson, the advice and an exam's sheet
    tools/   the fault table, the oscilloscope and saving
    class/   the joining page and the teacher's page
    rehearsal/  the page of `pzb emulate`
    builder/ an exported site's page for a board on Web Serial
    link/    the way to the session: a WebSocket, or a worker in an exported site
    common/  what every page uses, a bridge's too
"""

import functools
import json
import re
from pathlib import Path
from typing import Any, Literal

from pzb import units
from pzb.language import german_catalogue

STATIC = Path(__file__).parents[1] / "static"
Way = Literal["server", "class", "watch", "site"]


def stored() -> dict[str, Path]:
    """The files in `static`, by their address below it."""
    paths = (path for path in sorted(STATIC.rglob("*")) if path.suffix in (".html", ".css", ".js", ".svg"))
    return {path.relative_to(STATIC).as_posix(): path for path in paths}


def generated(way: Way, **about: object) -> dict[str, str]:
    """By name. They are served as if they lay in `static`."""
    scripts = {"catalogue": catalogue(), "units": _units(), "serving": _module({"way": way, **about})}
    return {f"generated/{name}.js": script for name, script in scripts.items()}


def _module(value: object) -> str:
    return f"export default {json.dumps(value, ensure_ascii=False, indent=0)};\n"


def _units() -> str:
    """The table of units. Each has a script of its name, whose exports join its description."""
    imports, rows = [], []
    for name in units.NAMES:
        unit = units.describe(name)
        about = json.dumps({"title": unit.title, "pzb90": unit.pzb90, "lzb": unit.lzb, "speaks": unit.speaks})
        imports.append(f'import * as {name} from "../units/{name}.js";\n')
        rows.append(f"  {name}: {{ ...{name}, ...{about} }},\n")
    return "".join([*imports, "export default {\n", *rows, "};\n"])


@functools.cache
def catalogue(of_builder: bool = False) -> str:
    """The German of the texts that the scripts use, by their English. A plural has a list of its two forms."""
    paths = (path for path in STATIC.rglob("*.js") if (path.parent.name == "builder") == of_builder)
    scripts = "".join(path.read_text("utf-8") for path in paths)
    scripts = re.sub(r'"\s*\+\s*"', "", scripts).replace('\\"', '"').replace("\\'", "'").replace("\\n", "\n")
    scripts = re.sub(r"\\u([0-9A-Fa-f]{4})", lambda escape: chr(int(escape[1], 16)), scripts)
    german: dict[str, Any] = {}
    for key, text in vars(german_catalogue())["_catalog"].items():  # gettext has no public way to list them
        english = key if isinstance(key, str) else key[0]
        if english and english.rpartition("\x04")[2] in scripts:
            german[english] = text if isinstance(key, str) else [*german.get(english, ()), text]
    return _module(german)
