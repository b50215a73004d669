"""The desk for Train Sim World, against its stand-in."""

import os
from functools import partial
from pathlib import Path

import pytest

from pzb.bridges.lines import Address
from pzb.bridges.mirror import profile
from pzb.bridges.tsw import game as tsw
from support import games
from support.bridge_bench import Bench
from support.lever_desk import LeverDesk

SAMPLE = Path(__file__).with_name("tsw-capture-version-1.txt")
LAMPS = ("55", "70", "85", "B40", "500", "1000", "S", "UE", "SIFA")


@pytest.fixture
def board(tmp_path):
    return LeverDesk(tmp_path)


@pytest.fixture
def start(monkeypatch, tmp_path):
    def start(vehicle, board=None, own=""):
        game = games.TrainSimWorld(vehicle)
        monkeypatch.setattr("http.client.HTTPConnection", game.connection)
        (tmp_path / "own.toml").write_text(own, "utf-8")
        make_desk = partial(tsw.Desk, device=None, own=profile.load(tmp_path / "own.toml"))

        def open_game():
            opened = tsw.Game(Address("stand-in", 1), make_desk(print).patterns())
            assert opened.accepts(games.KEY)
            return opened

        bench = Bench(make_desk, games.Polled(open_game), board)
        bench.run(0.2)
        return game, bench

    return start


def lit(bench):
    bench.run(0.1)
    return {lamp: bench.status.lamp(lamp) for lamp in LAMPS if bench.status.lamp(lamp) != "off"}


def test_the_101s_own_lamps_are_shown(start):
    game, bench = start(games.br101())
    game.show(**{"85_IsActive_TrainData": True, "85_IsFlashing_Grunddaten": True, "Ü_IsActive": True})
    assert lit(bench) == {"85": "on", "UE": "on"}
    game.show(**{"85_IsFlashing_PZB": True, "70_IsFlashing_Inverted": True, "Ü_IsActive": False})
    game.show(WarningStateVisual=True)
    assert lit(bench) == {"85": "blink", "70": "blink", "SIFA": "on"}
    assert bench.status.lamps_opposed == 0b010
    assert not bench.sayings("only the PZB's state")


def test_guidance_shows_only_under_lzb_and_an_undefined_value_is_dark(start):
    game, bench = start(games.br101())
    game.show(HUD_GetSpeed={"Speed (ms)": -10})
    bench.run(0.1)
    assert (bench.status.speed_kmh, bench.status.vsoll_kmh, bench.status.distance_m) == (36, None, None)
    game.show(ULightState=1)
    bench.run(0.1)
    assert (round(bench.status.vsoll_kmh), bench.status.vziel_kmh, bench.status.distance_m) == (160, None, 4000)


@pytest.mark.parametrize(
    ("mode", "active", "lamps"),
    [
        (0, [], {}),
        (3, [], {"85": "on"}),
        (2, ["1000Hz_Active"], {"70": "blink", "1000": "on"}),
        (1, ["1000Hz_Active", "500Hz_Active"], {"55": "on", "500": "on"}),
        (3, ["1000Hz_Active", "isRestricted"], {"70": "blink", "85": "blink", "1000": "on"}),
        (1, ["500Hz_Active", "isRestricted"], {"70": "blink", "85": "blink", "500": "on"}),
        (2, ["isRestricted"], {"70": "blink", "85": "blink"}),
        (3, ["2000Hz_Active"], {"85": "on", "B40": "on"}),
    ],
)
def test_a_state_gets_the_rulebooks_lamps(start, mode, active, lamps):
    game, bench = start(games.br442())
    game.show(ActiveMode=mode, Get_InfluenceState=games.influence(*active))
    assert lit(bench) == lamps


def test_the_pzbs_state_is_not_shown_under_lzb(start):
    game, bench = start(games.br442())
    game.show(ULightState=1, Get_InfluenceState=games.influence("1000Hz_Active"))
    assert lit(bench) == {"UE": "on"}


def test_yellow_lights_after_wt_and_for_700_m_of_which_a_pause_is_no_part(start):
    game, bench = start(games.br442())
    game.show(Get_InfluenceState=games.influence("1000Hz_Active"), _RequiresAcknowledge=True)
    assert lit(bench) == {"85": "on"}
    game.show(_RequiresAcknowledge=False, HUD_GetSpeed={"Speed (ms)": 100})
    bench.run(8)  # only its first second counts
    for second in range(5):
        game.show(HUD_GetSpeed={"Speed (ms)": 100.1 + second % 2 / 10})
        bench.run(1)
    assert lit(bench) == {"85": "blink", "1000": "on"}
    game.show(HUD_GetSpeed={"Speed (ms)": 120})
    bench.run(1)
    assert lit(bench) == {"85": "blink"}


def test_a_forced_brake_drops_the_relay_and_sounds(start, board):
    game, bench = start(games.br442(), board)
    assert (board.braking, board.pins.sounding) == (False, False)
    game.show(_InEmergency=True)
    assert lit(bench) == {"S": "on", "500": "blink", "1000": "blink"}
    assert (board.braking, board.pins.sounding, len(bench.sayings("Forced brake"))) == (True, True, 1)


def test_pressures_and_a_spare_lamp_reach_the_board(start, board):
    game, bench = start(games.br101(), board)
    game.vehicle.values["/Simulation/BrakeCylinder_1.Pressure_BAR_G"] = 3.8
    assert not board.doors_lit
    game.show(DoorLockSignal=False)
    bench.run(0.4)
    assert (board.pressures_bar, board.doors_lit) == (pytest.approx((5, 3.8), abs=0.05), True)


def test_a_sprung_key_is_held_and_returns_to_its_middle(start, board):
    game, bench = start(games.br101(), board)
    board.hold(wt=True, bt=True, Pfeife=True)
    bench.run(0.2)
    assert game.inputs == dict.fromkeys(game.held, 1) == {"PZB_Acknowledge_F": 1, "PZB_Override_F": 1, "Horn_F": 1}
    board.hold(wt=False, bt=False, Pfeife=False)
    bench.run(0.2)
    assert (game.inputs, game.held) == ({"PZB_Acknowledge_F": 0.5, "PZB_Override_F": 0, "Horn_F": 0.5}, set())


def test_levers_are_sent_once_they_move_and_a_lost_board_brakes(start, board):
    game, bench = start(games.br101(), board)
    assert game.written == []
    board.levers(power=0.5, brake=0.25)
    board.hold(direction_r=True, wt=True)
    bench.run(0.4)
    assert game.inputs == {"MasterController_F": 0.5, "TrainBrake_F": 0.25, "Reverser_F": 0, "PZB_Acknowledge_F": 1}
    bench.pull_unit()
    bench.run(0.2)
    assert game.inputs == {"MasterController_F": 0, "TrainBrake_F": 1, "Reverser_F": 0, "PZB_Acknowledge_F": 0.5}


def test_two_levers_share_a_combined_one_and_the_brake_wins(start, board):
    game, bench = start(games.br442(), board)
    for power, brake, position in ((0.5, 0, 0.75), (0.5, 0.5, 0.25), (0, 0, 0.5)):
        board.levers(power, brake)
        bench.run(0.3)
        assert game.inputs == {"ThrottleAndBrake_F": position}


def test_it_says_what_it_found_and_what_not(start, board):
    _game, bench = start(games.br442(), board)
    assert bench.sayings("in [controls]") == [
        "Found in [controls]: wt, power",
        "Not found in [controls]: ft, bt, sifa, brake, reverser, kettle, pfeife",
    ]
    assert bench.sayings("Locomotive: RVM_DLG_DB_BR442_T1_C") and bench.sayings("only the PZB's state")


def test_one_request_a_round_reads_everything(start):
    game, bench = start(games.br101())
    game.requests.clear()
    bench.run(2)
    assert sum(url.startswith("/subscription?") for _method, url in game.requests) == 40
    assert len(game.requests) == 44


def test_menu_another_locomotive_and_a_forgotten_subscription_are_survived(start, board):
    game, bench = start(games.br101(), board)
    game.show(**{"500Hz_IsActive": True})
    assert lit(bench) == {"500": "on"}
    game.vehicle = None
    bench.run(0.2)
    assert (board.pins.lit, board.braking) == (0, True)
    game.vehicle = games.br442()
    board.hold(wt=True)
    bench.run(1.2)
    assert (lit(bench), game.inputs) == ({"85": "on"}, {"PZB_Acknowledge_L": 1})
    game.subscriptions.clear()
    game.show(ActiveMode=1)
    bench.run(0.1)
    assert lit(bench) == {"55": "on"}


def test_changing_ends_moves_the_keys_to_the_other_cab(start, board):
    game, bench = start(games.br442(), board)
    game.vehicle.controls = {"PZB_Acknowledge_B": None}
    bench.run(1.2)
    board.hold(wt=True)
    bench.run(0.2)
    assert game.inputs == {"PZB_Acknowledge_B": 1}


def test_a_key_that_was_let_go_while_the_game_was_lost_does_not_stay_down(start, board):
    game, bench = start(games.br101(), board)
    board.hold(bt=True)
    game.show(**{"500Hz_IsActive": True})
    bench.run(0.2)
    bench.unlink()
    board.hold(bt=False)
    bench.run(0.1)
    assert (board.pins.lit, board.braking, board.pressures_bar[0] < 5) == (0, True, True)
    bench.link()
    bench.run(0.3)
    assert (game.inputs, game.held) == ({"PZB_Override_F": 0}, set())


def test_a_release_that_was_lost_with_the_link_is_sent_again(start, board, monkeypatch):
    game, bench = start(games.br101(), board)
    board.hold(bt=True)
    bench.run(0.2)
    with monkeypatch.context() as stalled:
        stalled.setattr(bench.stand_in, "advance", lambda elapsed_ms: None)
        board.hold(bt=False)
        bench.run(0.2)
    bench.unlink()
    bench.link()
    bench.run(0.3)
    assert (game.inputs, game.held) == ({"PZB_Override_F": 0}, set())


def test_a_profile_overrides_and_adds_and_never_runs_an_unnamed_function(start, board):
    own = """
        [lamps]
        B40 = "CurrentFormation/0/Wiper_F.InputValue"
        H = "PZB_V3.F*"
        500 = "NoSuchNode.Property.On"
        dors = "Wiper_F.InputValue"
        [controls]
        kettle = "DriverInput/HornPedal_F"
        power = []
        [locomotives.br101.controls]
        brake = { name = "TrainBrake_F", rest = 0.1, full = 0.9 }
        [locomotives.br146.controls]
        kettle = "Horn_F"
    """
    game, bench = start(games.br101(), board, own)
    game.show(InputValue=1, **{"500Hz_IsActive": True})
    board.levers(power=1, brake=0.5)
    board.hold(kettle=True)
    bench.run(0.3)
    assert (lit(bench), game.inputs) == ({"B40": "on", "500": "on"}, {"HornPedal_F": 1, "TrainBrake_F": 0.5})
    assert bench.sayings("The profile names 'dors'")


@pytest.mark.parametrize(
    ("content", "advice"),
    [
        ('[values]\nspeed = "x"', ":2: values.speed: there is no value 'speed'. Did you mean 'speed_kmh'?"),
        ('[lamp]\n55 = "x"', "Did you mean 'lamps'?"),
        ('[lamps]\n55 = { name = "x", equal = 1 }', "equals"),
        ("[lamps]\n55 = 3", ":2: lamps.55"),
    ],
)
def test_a_wrong_profile_is_refused(pzb, tmp_path, content, advice):
    (tmp_path / "own.toml").write_text(content)
    outcome = pzb("bridge", "tsw", "--replay", SAMPLE, "--profile", tmp_path / "own.toml")
    assert (outcome.status, advice in outcome.err) == (2, True), outcome.err


@pytest.fixture
def home(tmp_path, monkeypatch):
    for name in ("HOME", "USERPROFILE"):
        monkeypatch.setenv(name, str(tmp_path))
    monkeypatch.setenv("XDG_DOCUMENTS_DIR", str(tmp_path / "Documents"))
    monkeypatch.setenv("OneDrive", str(tmp_path / "OneDrive - Verein"))
    return tmp_path


def key_file(folder, edition, key, time_s=0):
    path = folder / "My Games" / edition / "Saved" / "Config" / "CommAPIKey.txt"
    path.parent.mkdir(parents=True)
    path.write_text(key + "\r\n", "utf-8-sig")
    os.utime(path, (time_s, time_s))


def test_the_key_of_the_running_edition_is_found_under_onedrive(home, monkeypatch):
    game = games.TrainSimWorld(games.br442())
    monkeypatch.setattr("http.client.HTTPConnection", game.connection)
    key_file(home / "Documents", "TrainSimWorld7", "newer", 2000)
    key_file(home / "OneDrive - Verein" / "Dokumente", "TrainSimWorld6EGS", games.KEY, 1000)
    with tsw.connect(Address("stand-in", 1), [], None) as connected:
        assert connected.cab().locomotive == "RVM_DLG_DB_BR442_T1_C"
    assert game.subscriptions == {}


@pytest.mark.parametrize(
    ("key", "running", "advice"),
    [(None, True, "no CommAPIKey.txt"), ("old", True, "refuses the key"), (games.KEY, False, "-HTTPAPI")],
)
def test_it_says_how_to_start_the_game(pzb, home, monkeypatch, key, running, advice):
    game = games.TrainSimWorld(None)
    game.running = running
    monkeypatch.setattr("http.client.HTTPConnection", game.connection)
    if key:
        key_file(home / "Documents", "TrainSimWorld6", key)
    outcome = pzb("bridge", "tsw", "stand-in")
    assert (outcome.status, advice in outcome.err) == (3, True)


def test_the_sample_of_version_1_replays(pzb):
    outcome = pzb("bridge", "tsw", "--replay", SAMPLE)
    assert outcome.status == 0
    assert "Locomotive: RVM_DLG_DB_BR442_T1_C" in outcome.out
    assert "72 km/h. Lit: 1000. Blinking: 85." in outcome.out


@pytest.mark.parametrize("line", ['5 tsw {"values": {"a": "b"}}', '5 tsw {"locomo', '5 tsw {"values": {"a": NaN}}'])
def test_a_damaged_capture_is_refused(pzb, tmp_path, line):
    (tmp_path / "drive.txt").write_text(f"pzb tsw capture 1\n0 open\n{line}\n")
    outcome = pzb("bridge", "tsw", "--replay", tmp_path / "drive.txt")
    assert (outcome.status, "fails at 5 ms" in outcome.err) == (2, True)
