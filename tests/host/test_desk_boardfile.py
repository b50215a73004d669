"""The wiring of real desks in a board file: polarity, expanders, pixels, levers, spares and references."""

import re

import pytest

from pzb import boardfile
from pzb.bench import FULL_DESK
from pzb.boardfile import editing
from pzb.errors import InputError
from pzb.userfiles import files
from pzb_firmware.board import config

KEYS = "[inputs]\nwt = 4\nft = 5\n"
BUS = "[i2c]\nsda = 20\nscl = 21\n"
TWO = f"{BUS}[expanders.left]\nreset = 18\n[expanders.right]\nchip = 'PCF8574'\naddress = 0x38\n"
PIXELS = "[ws2812]\npin = 22\n"


@pytest.fixture
def saved(tmp_path):
    def save(text):
        (tmp_path / "mine.toml").write_text(text, "utf-8")
        return str(tmp_path / "mine.toml")

    return save


@pytest.mark.parametrize(
    ("more", "key", "mend"),
    [
        ("[brake]\nrelay = { pin = 17, invert = true }", "brake.relay", "must brake. Use a relay module"),
        ("[brake]\nrelay = 17\nsecond_relay = { pin = 16, INVERT = true }", "brake.second_relay", "must brake"),
        ("[brake]\nrelay = 17\ninvert = true", "brake.invert", "must brake"),
        ("[brake]\nrelay_nc = 17", "brake.relay_nc", "must brake"),
        (f"{TWO}[brake]\nrelay = 'left.A0'", "brake.relay", "would hold it"),
        ("bt = { pin = 6, invrt = true }", "inputs.bt.invrt", "Did you mean 'invert'?"),
        ("bt = { invert = true }", "inputs.bt.pin", "Add it"),
        ("bt = { pin = 6, invert = 7 }", "inputs.bt.invert", "true or false"),
        ("bt = { pin = 4, invert = true }", "inputs.bt", "GP4 is already used by inputs.wt"),
        ("bt = { pin = 31, invert = true }", "inputs.bt", "the GP number"),
        ("bt = 'A0'", "inputs.bt", "Add the section [expander]"),
        (f"bt = 'A0'\n{TWO}", "inputs.bt", 'Say which: "left.A0"'),
        (f"bt = 'lft.A0'\n{TWO}", "inputs.bt", "Did you mean 'left'?"),
        (f"bt = 'right.A0'\n{TWO}", "inputs.bt", "P0 … P7"),
        (f"bt = 'left.3'\n{TWO}", "inputs.bt", "Use A0 to A7"),
        (f"bt = 'A0'\npt = 'k.A0'\n{BUS}[expanders.k]", "inputs.pt", "already used by inputs.bt"),
        (f"{TWO}[lamps]\n85 = 'right.P0'", "lamps.85", '{ pin = "right.P0", invert = true }'),
        (f"{BUS}[expander]\n[lamps]\n85 = 'A0'", "expander.reset", "puts its lamps out"),
        (f"{BUS}[expanders.a]\n[expanders.b]", "expanders.b.address", "Give each its own"),
        (f"{TWO}[expander]", "expander", "has a name"),
        (f"{TWO}reset = 3", "expanders.right.reset", "no reset"),
        (f"{TWO}[horn]\npin = 'left.A0'\ntone_hz = 700", "horn.pin", "cannot make a tone"),
        (f"{TWO}[panel]\nstrobe = 'left.A0'\nclock = 1\ndata = 2", "panel.strobe", "of the Pico itself"),
        ("[lamps]\n85 = 'ws2812.0'", "lamps.85", "Add the section [ws2812]"),
        (f"{PIXELS}[lamps]\n85 = 'ws2812.30'", "lamps.85", '"ws2812.29"'),
        (f"{PIXELS}[lamps]\n85 = {{ pin = 'ws2812.0', colour = 'blu' }}", "lamps.85.colour", "'blue'?"),
        (f"{PIXELS}[horn]\npin = 'ws2812.0'", "horn.pin", "only a lamp"),
        (PIXELS, "ws2812", "no lamp is a pixel"),
        ("[levers]\npower = { pin = 22 }", "levers.power.pin", "26, 27 or 28"),
        ("[levers]\npower = 27\nbrake = 27", "levers.brake.pin", "already used by levers.power"),
        ("[levers]\npower = 27\ncombined = 28", "levers", "combined alone"),
        ("[levers.power]\npin = 27\ncontacts = [1, 2]", "levers.power", "one of the two"),
        ("[levers.power]\npin = 27\nfull_percent = 15", "levers.power.full_percent", "--calibrate"),
        ("[levers.power]\npin = 27\nvalid_percent = [20, 98]", "levers.power.valid_percent", "enclose"),
        ("[levers.power]\npin = 27\nnotches_percent = [30, 90]", "levers.power.notches_percent", "at zero_percent"),
        ("[levers.power]\ncontacts = [1, 2]\nnotches = ['10', '00']", "levers.power.notches", "a broken wire"),
        ("[levers.brake]\ncontacts = [1, 2]\nnotches = ['10', '10']", "levers.brake.notches", "different"),
        ("[levers.brake]\ncontacts = [1, 4]", "levers.brake.contacts[2]", "already used"),
        ("[levers.combined]\ncontacts = [1, 2, 3]", "levers.combined.zero_notch", "which notch is zero"),
        ("[levers.combined]\npin = 27\nfull_brake_percent = 70", "levers.combined.zero_percent", "between"),
        ("[spare.keys]\n'my doors' = 7", "spare.keys", "cannot be a name"),
        ("[brake_pipe]\npin = 8\nmarks_bar = [0, 10]", "brake_pipe.duty_percent", "pulse_us for a servo"),
        ("[vsoll]\npin = 8\nmarks_kmh = [0, 9, 99]\npulse_us = [900, 800, 900]", "vsoll.pulse_us", "all fall"),
        (
            "[vsoll]\npin = 8\nmarks_kmh = [0, 99]\npulse_us = [900, 2000]\n"
            "[brake_pipe]\npin = 9\nmarks_bar = [0, 10]\nduty_percent = [0, 90]",
            "brake_pipe.pin",
            "shares a PWM slice",
        ),
        ("[references]\ninputs.wtt = 'S1'", "references.inputs.wtt", "Did you mean 'inputs.wt'?"),
    ],
)
def test_an_error_names_the_key_and_the_mend(saved, more, key, mend):
    with pytest.raises(InputError, match=rf"mine\.toml:\d+: {re.escape(key)}: .*{re.escape(mend)}"):
        boardfile.load(saved(KEYS + more))


@pytest.mark.parametrize("name", ["desk-interface", "trainer"])
@pytest.mark.parametrize(
    "lacking",
    [r"^pt = .*", r"^b40 = .*", r"^\[(horn|speedometer|signal|spare\.keys)\].*(\n.+)+", r"^\[levers.*(\n.+)+"],
)
def test_what_a_printed_board_lacks_can_be_struck_out_and_its_references_left(saved, name, lacking):
    text, struck = re.subn(lacking, "", boardfile.locate(name).read_text("utf-8"), flags=re.MULTILINE)
    assert struck
    assert boardfile.load(saved(text)).references == boardfile.load(name).references


def test_a_file_is_found_by_the_name_that_windows_shows(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    (tmp_path / "mein-pult.toml").write_text('description = "mine"\n' + KEYS)
    assert boardfile.load("mein-pult").description == "mine"


@pytest.mark.parametrize(
    "headings", ["[expander]\n[expander]", "[expander]\n[[expander]]", "[[expander]]\n[[Expander]]"]
)
def test_a_second_expander_is_told_to_take_a_name(saved, headings):
    with pytest.raises(InputError, match=r"toml:8: .*\[expanders\.left\]"):
        boardfile.load(saved(KEYS + BUS + headings))


@pytest.mark.parametrize(
    ("typed", "meant"), [("main_on", "main_off"), ("Cock-Open", "cock_closed"), ("bypass_off", "bypass_on")]
)
def test_the_hint_for_an_opposite_inverts_it(saved, typed, meant):
    with pytest.raises(InputError) as refusal:
        boardfile.load(saved(f"{KEYS}{typed} = 8"))
    board = boardfile.load(saved(KEYS + str(refusal.value).partition("Write: ")[2]))
    assert [wire.name for wire in board.wires() if wire.invert and wire.pin == 8] == [f"inputs.{meant}"]


@pytest.mark.parametrize(
    "typed",
    ["direction_f", "direction_forward", "direction", "mian_on", "main", "main_not_off", "fault_switch_off", "pipe_ok"],
)
def test_no_other_state_is_offered_as_a_spelling(saved, typed):
    with pytest.raises(InputError, match="What a closed contact means") as refusal:
        boardfile.load(saved(f"{KEYS}{typed} = 8"))
    assert "Did you mean" not in str(refusal.value)


def test_a_mere_slip_still_gets_its_spelling(saved):
    with pytest.raises(InputError, match="Did you mean 'main_off'"):
        boardfile.load(saved(f"{KEYS}mian_off = 8"))


@pytest.mark.parametrize(
    ("one", "other"),
    [
        ("bt = { pin = 'GP6', invert = false }", "bt = 6"),
        (f"bt = ' Left.gpa0'\n{TWO}", f"bt = 'left.A0'\n{TWO}"),
        ("[horn]\npin = 16\ninvert = true", "[horn]\npin = { pin = 16, invert = true }"),
        ("[brake]\nrelay = { pin = 17, invert = false }", "[brake]\nrelay = 17"),
        ("[levers]\npower = 'GP27'", "[levers.power]\npin = 27\nzero_percent = 10\nfull_percent = 90"),
        ("[levers.power]\npin = 27\ninvert = true", "[levers.power]\npin = 27\nzero_percent = 90\nfull_percent = 10"),
        ("[references]\ninputs.wt = 'S1'", "[references]\n'inputs.WT' = 'S1'"),
    ],
)
def test_other_spellings_mean_the_same(saved, one, other):
    assert boardfile.load(saved(KEYS + one)) == boardfile.load(saved(KEYS + other))


def test_every_kind_of_part_comes_back_from_its_stored_form():
    board = boardfile.load(str(FULL_DESK))
    stored = boardfile.Board.model_validate(config.decode(config.encode(board.config())))
    assert (stored.config(), list(stored.wires())) == (board.config(), list(board.wires()))


@pytest.mark.parametrize(
    ("more", "said"),
    [
        ("direction_r = 1", "direction is V.\nA neutral position without a contact then counts as forward"),
        ("direction_r = 1\ndirection_v = 0", "direction is 0"),
        ("", "Without [wheel], [magnets] the board supervises nothing"),
        ("[lamps]\n85 = { pin = 12, invert = true }", "4.7 kΩ"),
        (f"bt = 'left.B7'\n{TWO}", "outputs only"),
        (f"bt = 'right.P4'\n{TWO}", "PCF8574 right: 9"),
        ("[vehicle]\ndevice = 'lzb80'\n[magnets]\npin = 26\n[levers]\npower = 27", "Take a plain Pico"),
        ("[levers]\npower = 27", "Power lever: not every broken wire"),
        ("[spare.keys]\n'Türen' = { pin = 7, invert = true }", "Spare key türen, inverted"),
    ],
)
def test_showing_a_board_says_what_its_wiring_means(pzb, saved, more, said):
    assert said in pzb("boards", saved(KEYS + more)).out


FIGURES = {("levers", "power"): {"zero_percent": 12.5, "full_percent": 80.0, "invert": None}}


@pytest.mark.parametrize(
    "lever",
    [
        "[levers]\npower = 27  # links\n",
        "[LEVERS]\nPower = { pin = 27, Zero-Percent = 10,5 }  # links\n",
        "[levers]\npower.pin = 27  # links\nbrake.pin = 28\n",
        "[levers.power]\npin = 27\ninvert = TRUE  # links\n",
        "[levers.power]\npin = 27\nzero_percent = 10,5  # links\n",
    ],
)
@pytest.mark.parametrize(("encoding", "newline"), [("utf-8", "\n"), ("cp1252", "\r\n"), ("utf-16", "\r\n")])
def test_figures_are_written_and_all_else_stays_as_typed(tmp_path, lever, encoding, newline):
    path = tmp_path / "mine.toml"
    before, after = "# Pult für Jörg\n[vehicle]\nbrake_time_s = 7,5  # gemessen\n\n", f"\n# Tasten\n{KEYS}"
    path.write_text(before + lever + after, encoding, newline=newline)
    with files.one_command():
        boardfile.load(str(path))
        editing.write(path, FIGURES)
    text = path.read_text("utf-8")
    assert text.startswith(before) and text.endswith(after) and "# links" in text
    assert (b"\r\n" in path.read_bytes()) == (newline == "\r\n")
    power = boardfile.load(str(path)).levers.power
    assert (power.pin, power.zero_percent, power.full_percent) == (27, 12.5, 80)


def test_figures_that_do_not_fit_leave_the_file_alone(tmp_path):
    path = tmp_path / "mine.toml"
    path.write_text(text := f"{KEYS}[levers.power]\npin = 27\nvalid_percent = [5, 95]\n")
    with pytest.raises(InputError, match="left as it is"):
        editing.write(path, {("levers", "power"): {"zero_percent": 1.0}})
    assert path.read_text() == text
