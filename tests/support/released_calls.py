"""Makes the calls of a user's script on whichever pzb is on the path, and prints what they gave, as JSON."""

import contextlib
import csv
import io
import json
import os
import sys
from pathlib import Path
from xml.etree import ElementTree

import typer

from pzb import cli, testing

SAMPLE = Path(__file__).parents[1] / "host/recording/version-1.pzblog"
GOOD = "speed 50\nmagnet 1000\npress WT\ndrive 100 m\nexpect lamp 1000 on\nmagnet 2000\nexpect cause magnet-2000\n"
FILES = {"good.pzb": GOOD, "bad.pzb": "speed 100\nexpect brake on\n", "wrong.pzb": "sped 100\n"}
# Each with the file that it writes.
LINES = {
    "--version": None,
    "replay good.pzb --trace trace.csv": "trace.csv",
    "replay good.pzb bad.pzb --junit r.xml": "r.xml",
    "replay good.pzb --signal --record r.pzblog": "r.pzblog",
    "replay wrong.pzb": None,
    "replay missing.pzb": None,
    "replay good.pzb --on ./no-port": None,
    "log a.pzblog": None,
    "log a.pzblog -o all.csv": "all.csv",
    "log a.pzblog --lang de -o de.csv": "de.csv",
    "log a.pzblog --lang en -o en.csv": "en.csv",
    "log a.pzblog -o a.json": "a.json",
    "log a.pzblog --trip 1 --from 10.125 --to 2.7e+01 -o part.csv": "part.csv",
    "log a.pzblog --trip 1 --from 10,5 -o comma.csv": "comma.csv",
    "log a.pzblog --trip 99": None,
    "log a.pzblog --trip 1 --to-vector -o trip.pzb": "trip.pzb",
    "chart good.pzb --from 3.333 -o c.svg": "c.svg",
    "wav good.pzb -o good.wav": "good.wav",
    "decode good.wav": None,
    "boards": None,
    "boards copy pico mine.toml": "mine.toml",
    "boards show mine.toml": None,
    "boards copy pico mine.toml ": None,
    "bridge example layout.toml": "layout.toml",
    "troubleshoot S3": None,
    "status --port ./no-port": None,
    "flash --port ./no-port --junit f.xml": "f.xml",
    "demo": None,
}
CALLS = {
    "good": lambda: testing.replay("good.pzb", on="sim", signal=True),
    "bad": lambda: testing.replay(Path("bad.pzb")),
    "bad text": lambda: testing.replay_text(FILES["bad.pzb"]),
    "wrong text": lambda: testing.replay_text("speed fast"),
    "missing": lambda: testing.replay("missing.pzb"),
    "no board": lambda: testing.replay_text(GOOD, on="./no-port"),
}


def run(line, written):
    out = io.StringIO()
    with contextlib.redirect_stdout(out), contextlib.redirect_stderr(io.StringIO()):
        try:
            status = cli.main(line.split())
        except SystemExit as stop:
            status = stop.code
    given = {"status": status or 0}
    if line.startswith(("replay", "chart", "decode")):  # the other lines are for people
        given["out"] = [row for row in out.getvalue().splitlines() if not row.startswith(" ")]
    if line.startswith("decode"):
        given["out"] = [row.partition(",")[2] for row in given["out"]]  # a better decoder may be quicker
    if written and Path(written).exists():
        given["file"] = content(Path(written))
    return given


def content(path):
    if path.suffix == ".csv":
        text = path.read_text("utf-8")
        delimiter = ";" if ";" in text.partition("\n")[0] else ","
        return {"delimiter": delimiter, "rows": list(csv.reader(io.StringIO(text), delimiter=delimiter))}
    if path.suffix == ".xml":
        return [[element.tag, element.attrib] for element in ElementTree.parse(path).iter()]
    return json.loads(path.read_bytes()) if path.suffix == ".json" else "written"


def call(function):
    try:
        return list(function())
    except (testing.InputError, testing.LinkError) as error:
        return [type(error).__name__, str(error)]


def options(command, name="pzb"):
    for parameter in (parameter for parameter in command.params if "--lang" not in parameter.opts):  # all take that
        for option in (*parameter.opts, *parameter.secondary_opts):
            yield f"{name} {option if option.startswith('-') else 'ARGUMENT'}"
            for choice in parameter.type_descriptor.choices or ():
                yield f"{name} {option} {getattr(choice, 'value', choice)}"
    for inner, below in getattr(command, "commands", {}).items():
        yield from options(below, f"{name} {inner}")


def main(folder, *settings):
    given = {"options": sorted(options(typer.main.get_command(cli.build_app([]))))}
    for number, setting in enumerate(settings):
        Path(folder, str(number)).mkdir()
        os.chdir(Path(folder, str(number)))
        Path("a.pzblog").write_bytes(SAMPLE.read_bytes())
        for name, text in FILES.items():
            Path(name).write_text(text)
        os.environ.update(pair.split("=") for pair in setting.split())
        given[setting] = {line: run(line, written) for line, written in LINES.items()}
        given[setting] |= {f"testing: {name}": call(function) for name, function in CALLS.items()}
    print(json.dumps(given))


if __name__ == "__main__":
    main(*sys.argv[1:])
