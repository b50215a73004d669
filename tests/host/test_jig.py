"""The jig's logic against a simulated board, on a clock that takes no time."""

from contextlib import nullcontext
from functools import partial

import pytest

from pzb import boardfile, jig, resources
from pzb.errors import InputError, LinkError
from pzb.jig import jigfile
from pzb.vectors import parser
from support.jig_bench import FakeJig

U2IF = jigfile.EXAMPLES["u2if"].read_text()
PI = jigfile.EXAMPLES["raspberry-pi"].read_text()
DESK = U2IF.replace('"pico"', '"pico-desk"').replace('pt = "GP7"', "direction_0 = 0\nbrake_acting = 28")
ACKNOWLEDGED = "speed 100\nexpect lamp 85 on\nmagnet 1000\npress WT\nwait 1 s\n"
# With no USB, a cold start spares the minute that it takes to drive off the start programme.
COLD = "start cold\nswitch direction V\nspeed 20 in 2 s\n"


@pytest.fixture
def load(tmp_path):
    def run(text, board_text=None):
        if board_text:
            (tmp_path / "mine.toml").write_text(board_text)
            text = text.replace('"pico"', '"mine.toml"')
        (tmp_path / "jig.toml").write_text(text)
        return jigfile.load(str(tmp_path / "jig.toml"))

    return run


class Stand:
    def __init__(self, wiring=None, board="pico", linked=True, cut=(), call_s=0.001):
        self.wiring = wiring or jigfile.load("u2if")
        self.fake = FakeJig(self.wiring, board, call_s)
        self.fake.cut = set(cut)
        self.connection = self.fake.board.connect() if linked else None
        self.runner = jig.Runner(self.wiring, self.fake, self.connection, self.fake)

    def run(self, text):
        vector = parser.parse(text, "v.pzb")
        jig.check([vector], self.wiring, self.connection is not None)
        result = self.runner.run(vector)
        assert result.error or result.expectations == text.count("expect ")
        return result

    def seen(self, text):
        return [failure.seen for failure in self.run(text).failures]


def test_examples_pass_one_after_another_and_leave_the_board_without_a_fault():
    stand = Stand()
    for name in ("missed-acknowledgement", "passing-red-with-befehl"):
        assert stand.run((resources.EXAMPLES / f"{name}.pzb").read_text()).problems == []
    stand.connection.end()
    stand.fake.sleep(0.2)
    assert not stand.fake.board.braking
    assert stand.fake.board.log.reasons == []


def test_the_header_and_the_first_speed_reach_the_board():
    text = "device ebicab500\ncategory M\nspeed 120\nexpect limit 125\nexpect lamp 70 on\nexpect brake off\n"
    assert Stand().run(text + "magnet 2000\nexpect text magnet-2000\nexpect brake on").problems == []


def test_a_failure_has_the_vectors_line_time_and_place():
    (problem,) = Stand().run("speed 36\nwait 0.9 s\nexpect cause vigilance").problems
    assert problem == "v.pzb:3: at 1.00 s, 10.0 m, 36.0 km/h: expected cause vigilance, saw none"


@pytest.mark.parametrize(
    ("wire", "expectation"),
    [("lamps.1000", "lamp 1000 on"), ("lamps.85", "lamp 85 blink"), ("brake.relay", "brake off")],
)
def test_what_the_board_reports_does_not_excuse_a_dead_pin(wire, expectation):
    text = f"speed 100\nmagnet 1000\npress WT\nwait 1 s\nexpect {expectation}"
    assert Stand().seen(text) == []
    stand = Stand(cut=[wire])
    (seen,) = stand.seen(text)
    assert f"at the jig's {stand.wiring.pins[wire]}, while the board says" in seen


@pytest.mark.parametrize("wait_ms", [1000, 1250, 1500, 1750])
def test_blinking_is_told_from_steady_light_at_any_phase_by_the_pins_alone(wait_ms):
    lines = [f"expect lamp {lamp} {state}" for lamp in (70, 55) for state in ("blink", "on", "off")]
    result = Stand(linked=False).run(f"{COLD}wait {wait_ms} ms\n" + "\n".join(lines))
    assert [(failure.subject, failure.wanted, failure.seen) for failure in result.failures] == [
        ("lamp 70", "on", "blink"),
        ("lamp 70", "off", "blink"),
        ("lamp 55", "blink", "off"),
        ("lamp 55", "on", "off"),
    ]


def test_without_usb_a_run_up_ends_the_start_programme_and_watching_shifts_no_time():
    text = (
        "speed 167\nwait 1 s\nexpect horn intermittent\nexpect horn on\nspeed 150 in 2 s\nexpect lamp 85 on\n"
        "magnet 1000\nwait 3.7 s\nexpect lamp 500 off\nexpect brake off\nwait 0.2 s\nexpect brake on\n"
        "expect horn on\nexpect lamp 500 blink"
    )
    (failure,) = Stand(linked=False).run(text).failures
    assert (failure.line, failure.time_s, failure.seen) == (4, pytest.approx(1.1), "intermittent")


def test_a_magnet_does_not_overtake_a_key_and_is_not_lost_at_speed():
    text = "speed 30\nhold BT\nmagnet 2000\nexpect brake off\nexpect lamp B40 on"
    assert Stand().seen(text) == []
    assert Stand().seen("speed 400\nhold BT\nmagnet 2000\nexpect lamp B40 on") == []


@pytest.mark.parametrize("speed_kmh", [2, 6.9, 7.2, 160])
def test_the_board_measures_the_vectors_speed_above_and_below_pwm(speed_kmh):
    stand = Stand()
    speeds_kmh = []
    status = stand.connection.status
    stand.connection.status = lambda: (speeds_kmh.append((answer := status()).speed_kmh), answer)[1]
    stand.run(f"speed {speed_kmh}\nwait 1 s\nexpect brake off")
    assert speeds_kmh[-8:] == pytest.approx([speed_kmh] * 8, abs=0.8 if speed_kmh < 7 else 0.2)


def test_panel_keys_go_over_usb_and_take_no_time():
    assert Stand().seen("panel select" + " plus" * 28 + "\nexpect display 888888") == []


def test_a_dip_board_gets_its_carriers_and_forgets_that_they_were_missing(load):
    stand = Stand(load(U2IF.replace('"pico"', '"pico-resonant"')), "pico-resonant")
    stand.fake.sleep(0.5)
    assert stand.fake.board.braking
    assert stand.seen(ACKNOWLEDGED + "expect lamp 1000 on\nexpect brake off\nexpect code none") == []


def test_a_dip_board_that_misses_a_carrier_runs_nothing(load):
    stand = Stand(load(U2IF.replace('"pico"', '"pico-resonant"')), "pico-resonant", cut=["magnets.500"])
    with pytest.raises(LinkError, match="a fault or a magnet"):
        stand.run("expect brake off")


def test_a_layout_board_gets_contacts(load, tmp_path):
    board_text = boardfile.locate("pico-layout").read_text().replace("distance_factor = 4", "")
    stand = Stand(load(U2IF, board_text), tmp_path / "mine.toml")
    assert stand.seen(ACKNOWLEDGED + "expect lamp 1000 on\nspeed 0\nmagnet 2000\nexpect cause magnet-2000") == []


def test_the_jig_stands_in_for_switches_and_the_brakes_feedback(load):
    stand = Stand(load(DESK), "pico-desk")
    cold = "start cold\nwait 1 s\nexpect lamp 85 off\nswitch direction V\nexpect lamp 85 on\n"
    braked = "speed 20\nwait 0.5 s\nmagnet 2000\nwait 4 s\nexpect code none\n"
    assert stand.seen(cold + braked + "inject feedback\nwait 4 s\nexpect code S2") == []


def test_two_relays_show_the_brake_paths_at_the_pins(load, tmp_path):
    wiring = load(U2IF + "second_relay = 18\n", boardfile.locate("pico").read_text() + "second_relay = 18\n")
    stand = Stand(wiring, tmp_path / "mine.toml", linked=False)
    assert stand.seen(COLD + "expect path none\nmagnet 2000\nexpect path 1\nexpect path both") == ["both"]


@pytest.mark.parametrize(
    ("linked", "wire", "message"),
    [
        (True, "wheel", "measures 0 km/h where the jig makes 100"),
        (False, "reset", "RUN"),
        (False, "brake.relay", "GP17"),
    ],
)
def test_a_missing_wire_that_the_start_needs_is_named(linked, wire, message):
    with pytest.raises(LinkError, match=message):
        Stand(linked=linked, cut=[wire]).run("speed 100\nexpect brake off")


def test_a_slow_jig_looks_less_often_and_one_that_falls_behind_fails():
    text = "speed 100\nmagnet 2000\nwait 2 s\nexpect brake on"
    assert Stand(call_s=0.006).run(text).passed
    (problem,) = Stand(call_s=0.05).run("wait 1 s\nexpect brake off").problems
    assert "s late" in problem


@pytest.mark.parametrize(
    ("text", "linked", "message"),
    [
        ("wait 1 s\nswitch main off\nwait 1 s", True, ":2: this needs a wire for inputs.main_off"),
        ("start cold\nwait 1 s", True, ":1: this needs a wire for inputs.direction_0"),
        ("inject S4", True, ":1: no pin can inject S4"),
        ("inject feedback", True, ":1: this needs a wire for inputs.brake_acting"),
        ("press WT\npress WT", True, ":2: wt changes twice too fast"),
        (
            "speed 100\nspeed 0",
            True,
            ":2: the board would take so sudden a change for fault S3. Write `speed 0 in 6 s`",
        ),
        ("wait 61 min", True, ":1: a jig takes the true time"),
        ("setting acceleration 3", True, ": at its pins a board keeps its own bound"),
        ("expect cause none", False, ":1: no pin of this jig shows the cause"),
        ("expect lamp S off", False, ":1: no pin of this jig shows the lamp S"),
        ("expect path none", False, ":1: no pin of this jig shows the path"),
        ("data 8 120", False, ":1: this goes to the unit over USB"),
        ("category M", False, ": its header differs from the board file in category"),
    ],
)
def test_what_a_jig_cannot_do_is_refused_beforehand(text, linked, message):
    with pytest.raises(InputError) as refusal:
        jig.check([parser.parse(text, "v.pzb")], jigfile.load("u2if"), linked)
    assert str(refusal.value).startswith("v.pzb" + message)
    assert "\n" not in str(refusal.value)


def test_a_magnet_needs_its_pin_and_a_run_without_usb_the_reset(load):
    with pytest.raises(InputError, match=r"Add `reset`(.|\n)*wire for magnets\.500"):
        wiring = load(U2IF.replace('500 = "GP20"', "").replace('reset = "GP21"', ""))
        jig.check([parser.parse("magnet 500", "v.pzb")], wiring, False)


def test_pins_are_read_as_people_write_them(load):
    text = (
        PI.replace('"D18"', "18").replace('"D17"', '"gpio17"').replace("b40", "B40").replace("raspberry", "Raspberry")
    )
    assert load(text).pins == jigfile.load("raspberry-pi").pins


@pytest.mark.parametrize(
    ("text", "old", "new", "message"),
    [
        (U2IF, '"GP22"', '"GP3"', "magnets.1000: GP3 and wheel are on one PWM slice"),
        (U2IF, '"GP22"', '"GP18"', "magnets.1000: GP18 and wheel are on one PWM slice"),
        (U2IF, '"GP22"', '"GP25"', r"toml:\d+: magnets.1000: u2if has no pin 'GP25'"),
        (U2IF, '"GP5"', '"GP4"', "inputs.ft: GP4 is already used by inputs.wt"),
        (U2IF, "wt =", "wtt =", "inputs.wtt: unknown key. Did you mean 'wt'"),
        (U2IF, "pt =", "main_off =", "inputs.main_off: the board has no such pin"),
        (U2IF, '"pico"', '"pico-layout"', "distance_factor = 1"),
        (U2IF, '"pico"', '"pico-track"', "track equipment"),
        (U2IF, '"pico"', '"piko"', "board: There is no board 'piko'"),
        (U2IF.replace('"pico"', '"pico-resonant"'), '500 = "GP20"', "", "needs all three carriers"),
        (PI.replace('pin = "D12"', ""), '"D20"', '"D12"', "magnets.500: D12 and wheel are on one PWM channel"),
        (PI, '"D19"', '"D2"', "brake.relay: D2 has a fixed pull-up"),
        (PI, '"D19"', "35", "not the pin's place"),
    ],
)
def test_a_jig_file_is_checked_against_its_adapter_and_board(load, text, old, new, message):
    with pytest.raises(InputError, match=message):
        load(text.replace(old, new))


@pytest.fixture
def replay(pzb, monkeypatch, tmp_path):
    fake = FakeJig(jigfile.load("u2if"))
    monkeypatch.setattr("pzb.jig.driver.BlinkaDriver", lambda wiring: fake)
    monkeypatch.setattr("pzb.jig.Runner", partial(jig.Runner, clock=fake))
    monkeypatch.setattr("pzb.targets.connect", lambda port: nullcontext(fake.board.connect()))

    def run(text, *options):
        (tmp_path / "v.pzb").write_text(text)
        return pzb("replay", tmp_path / "v.pzb", *options)

    run.fake = fake
    return run


@pytest.mark.parametrize(("options", "suite"), [((), "jig"), (("--on", "usb"), "0000000000000001")])
@pytest.mark.parametrize(("wanted", "status"), [("on", 0), ("off", 1)])
def test_the_command_reports_like_any_replay_and_lets_go_of_the_pins(replay, tmp_path, options, suite, wanted, status):
    report = tmp_path / "report.xml"
    outcome = replay(f"{COLD}magnet 2000\nexpect brake {wanted}", "--jig", "u2if", "--junit", report, *options)
    assert outcome.status == status
    assert outcome.out.endswith(f"{1 - status} passed, {status} failed\n")
    assert f'<testsuite name="{suite}" tests="1" failures="{status}"' in report.read_text()
    assert replay.fake.closed


@pytest.mark.parametrize(
    ("options", "message"),
    [
        (("--jig", "u2if"), "v.pzb:1: no pin of this jig shows the cause"),
        (("--jig", "u2if", "--on", "all"), "one real board"),
        (("--jig", "u2if", "--signal"), "Leave out --signal"),
        (("--jig", "raspberry"), "Did you mean 'raspberry-pi'"),
    ],
)
def test_the_command_refuses_before_it_touches_a_pin(replay, options, message):
    outcome = replay("expect cause none", *options)
    assert (outcome.status, replay.fake.monotonic()) == (2, 0)
    assert message in outcome.err
