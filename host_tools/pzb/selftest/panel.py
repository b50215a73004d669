"""The TM1638 module. Only a unit can write to it, so a fresh I60R is put into its display test."""

from pzb.language import Message
from pzb.link import about
from pzb.selftest.bench import NO, SKIP, YES, Bench
from pzb.selftest.outputs import RELAY_WARNING
from pzb.targets import Setup
from pzb.units.status import Status
from pzb_firmware.link import messages
from pzb_firmware.link.about import PART_PANEL
from pzb_firmware.rules import inputs

_WIRES = ("panel.strobe", "panel.clock", "panel.data")
_NEEDS_RELAY = Message("For the data entry unit (TM1638) a unit must run, and that releases the brake.")
SILENT = Message("The module does not answer. Check its 3.3 V and ground, and: {wires}.")
_DISPLAY = Message("TM1638 display")
_KEY = Message("TM1638 key {key}")
_SHOWS_EIGHTS = Message("Do the right six digits show 8.8.8.8.8.8.?")
_NO_DISPLAY = Message("Check the module's 3.3 V and ground, and: {wires}.")
_PRESS = Message("Press {key} on the module. Press Enter if nothing happens.")
_NO_KEY = Message("No response. If all keys fail, check {wire}; otherwise the key is broken.")
_ALWAYS_DOWN = Message("It reads as held down, so the module does not answer. Check {wire}.")
# In this order each key changes the display: four count on, one opens the menu, and one closes it.
_KEYS = {
    "S2": inputs.PANEL_LEFT,
    "S3": inputs.PANEL_RIGHT,
    "S4": inputs.PANEL_MINUS,
    "S5": inputs.PANEL_PLUS,
    "S1": inputs.PANEL_SELECT,
    "S6": inputs.PANEL_ENTER,
}


def panel(bench: Bench) -> None:
    if not bench.board.panel:
        return
    told = about.ask(bench.connection)
    if told and told.silent_parts & PART_PANEL:
        bench.bad(bench.subject("TM1638", *_WIRES), SILENT, wires=bench.label(*_WIRES))
        return
    if bench.board.brake:
        bench.say(_NEEDS_RELAY)
        if bench.ask(RELAY_WARNING) != YES:
            bench.skip("TM1638")
            return
    connection = bench.connection
    connection.begin(messages.MODE_DESK, Setup(cold=True))
    for key in (inputs.PANEL_SELECT, *[inputs.PANEL_PLUS] * 8):
        connection.command(messages.PANEL, key)
    _step(bench)
    bench.judge(bench.ask(_SHOWS_EIGHTS), _DISPLAY(bench.language), _NO_DISPLAY, wires=bench.label(*_WIRES))
    for name, key in _KEYS.items():
        _check_key(bench, name, key)
    connection.begin(messages.MODE_MANUAL)
    if bench.settled().controls & inputs.KEY_PT:
        bench.bad(_KEY(bench.language, key="S8"), _ALWAYS_DOWN, wire=bench.label("panel.data"))
    else:
        bench.say(_PRESS, key="S8")
        _judge(bench, "S8", bench.wait_for_operator(lambda levels: levels.controls & inputs.KEY_PT))


def _check_key(bench: Bench, name: str, key: int) -> None:
    def shown() -> tuple[int, int]:
        status = _step(bench)
        return status.screen_code, status.display_glyphs

    before = shown()
    bench.say(_PRESS, key=name)
    answer = bench.wait_for_operator(lambda levels: shown() != before)
    if answer is not None:
        bench.connection.command(messages.PANEL, key)  # so that the next key finds its screen
    _judge(bench, name, answer)


def _judge(bench: Bench, name: str, answer: str | None) -> None:
    verdict = YES if answer is None else SKIP if answer == SKIP else NO
    bench.judge(verdict, _KEY(bench.language, key=name), _NO_KEY, wire=bench.label("panel.data"))


def _step(bench: Bench) -> Status:
    return bench.connection.run(0, 0, 0, controls=inputs.DIRECTION_0)
