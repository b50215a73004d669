"""The manual agrees with the product."""

import re
from pathlib import Path

import pytest

from pzb import cli
from pzb.link.transports import encode
from pzb_firmware.board import reasons
from pzb_firmware.link import messages
from pzb_firmware.rules import inputs, outputs

ROOT = Path(__file__).parents[2]
PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").rglob("*.md"))]
PROTOCOL = (ROOT / "docs/reference/protocol.md").read_text("utf-8")


def anchors(page):
    headings = re.findall(r"^#+ (.*)", page.read_text("utf-8"), re.MULTILINE)
    return {re.sub(r"[^\w -]", "", heading.lower()).replace(" ", "-") for heading in headings}


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_links_and_commands_exist(page):
    text = page.read_text("utf-8")
    for path, anchor in re.findall(r"\]\((?!https?:)([^)#]*)#?([^)]*)\)", text):
        target = page.parent / path if path else page
        assert target.exists(), path
        assert not anchor or anchor in anchors(target), f"{path}#{anchor}"
    assert set(re.findall(r"(?:^|`)pzb ([a-z]+)", text, re.MULTILINE)) <= set(cli.COMMANDS)


def test_the_readme_lists_every_page():
    readme = PAGES[0].read_text("utf-8")
    assert [page.name for page in PAGES[1:] if page.relative_to(ROOT).as_posix() not in readme] == []


@pytest.mark.parametrize(
    "names",
    [
        inputs.CONTROL_NAMES,
        inputs.TROUBLE_NAMES,
        inputs.PANEL_NAMES,
        outputs.LAMP_NAMES,
        outputs.HORN_NAMES,
        outputs.CAUSE_NAMES,
        outputs.FLAG_NAMES,
        outputs.TEXT_NAMES,
        outputs.SCREEN_NAMES,
        reasons.NAMES,
    ],
    ids=lambda names: names[-1],
)
def test_codes_are_as_the_protocol_page_promises(names):
    assert ", ".join(f"`{name}`" for name in names) + " |" in PROTOCOL


def test_messages_are_as_the_protocol_page_promises():
    kinds = re.findall(
        r"^\| (\d+) `([A-Z]+)`", PROTOCOL + (ROOT / "docs/reference/recorder.md").read_text("utf-8"), re.M
    )
    assert {int(number): getattr(messages, name) for number, name in kinds} == {k: k for k in (0, *messages.LARGEST)}
    assert encode((1, messages.HELLO, 7)).decode().strip() in PROTOCOL
