"""Whatever is done at a stand, a train that was held goes on only after the key that the rulebook asks for.

The air cock and the bypass cut the brake out, so they are put back before the train tries to leave.
"""

from typing import NamedTuple

import pytest
from hypothesis import Phase, given, settings
from hypothesis import strategies as st

from pzb import targets, units
from pzb.vectors import parser, runner

POWER = ("switch main off", "switch breaker tripped", "inject main-switch-trips")


class Hold(NamedTuple):
    devices: tuple[str, ...]
    story: str
    key: str  # that frees the train
    leaving: str  # after which it must be braked
    forgotten_by: tuple[str, ...] = ()  # the list in docs/reference/rules.md


STOP = "lzb enter 160; lzb target 0 in 30 m"
# Befehl 40 leaves a train 200 m in which to ask for its order.
BEYOND_REACH = "speed 36; drive 201 m"
HOLDS = {
    "forced brake": Hold(units.NAMES, "speed 20; magnet 2000; speed 0", "FT", "speed 5", POWER),
    "Sifa": Hold(units.NAMES, "setting sifa on; speed 20; wait 6 s; speed 0", "SIFA", "speed 5"),
    "stop": Hold(("lzb80",), STOP, "BT", BEYOND_REACH),
    "overrun": Hold(("lzb80",), f"{STOP}; speed 5; drive 31 m; speed 0", "BT", BEYOND_REACH),
    "emergency stop": Hold(("lzb80",), "lzb enter 160; lzb order emergency", "BT", BEYOND_REACH),
    "failure before a stop": Hold(("lzb80",), f"{STOP}; lzb fail; wait 4 s; press FT", "BT", BEYOND_REACH),
    "stop beyond the end": Hold(("lzb80",), f"{STOP}; lzb end in 0 m; wait 1 s; press FT", "BT", BEYOND_REACH),
}
CASES = [(name, device) for name, hold in HOLDS.items() for device in hold.devices]


def actions(device):
    """All that a vector can do at a stand, each with what undoes it."""
    lzb = units.describe(device).lzb
    for name, positions in parser.SWITCHES.items():
        normal, *others = positions
        yield from ((f"switch {name} {other}", f"switch {name} {normal}") for other in others)
    yield from ((f"hold {key}", f"release {key}") for key in parser.KEYS)
    for name in parser.TROUBLES:
        if lzb or name not in (*units.describe("lzb80").faults, "lasting"):
            yield f"inject {name}", f"clear {name}"
    yield "data 0 0", "data 8 150"


@pytest.fixture(scope="module")
def gets_away():
    with targets.connect("sim") as connection:

        def run(device, hold, lines):
            ending = f"switch cock open; switch bypass off; release FT; {hold.leaving}; expect brake on"
            text = "; ".join((f"device {device}", hold.story, "wait 0.1 s", *lines, ending)).replace("; ", "\n")
            return not runner.run(parser.parse(text, "held"), connection).passed

        yield run


@pytest.mark.slow
@pytest.mark.parametrize(("name", "device"), CASES)
@settings(max_examples=25, deadline=None, phases=(Phase.generate,))  # shrinking takes minutes
@given(data=st.data())
def test_no_sequence_frees_it_without_its_key(gets_away, name, device, data):
    hold = HOLDS[name]
    allowed = [pair for pair in actions(device) if pair[0] not in (f"hold {hold.key}", *hold.forgotten_by)]
    lines = []
    for do, undo in data.draw(st.lists(st.sampled_from(allowed), min_size=2, max_size=8)):
        lines.insert(data.draw(st.integers(0, len(lines))), do)
        lines.append(data.draw(st.sampled_from(("wait 0 s", "wait 0.1 s", "wait 1 s", "wait 11 s"))))
        lines += [undo] * data.draw(st.booleans())
    assert not gets_away(device, hold, lines), lines


@pytest.mark.slow
@pytest.mark.parametrize(("name", "device"), CASES)
def test_of_all_single_actions_only_its_key_and_the_listed_ones_free_it(gets_away, name, device):
    hold = HOLDS[name]
    everything = dict(actions(device))
    wait = "wait 7 s" if hold.key == "FT" else "wait 0.2 s"
    freeing = {
        do
        for do, undo in everything.items()
        if gets_away(device, hold, (do, wait, undo, "switch main on", "wait 0.1 s"))
    }
    assert freeing == {f"hold {hold.key}", *hold.forgotten_by} & everything.keys()
