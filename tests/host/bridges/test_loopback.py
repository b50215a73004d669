"""The commands as users run them, against stand-ins on loopback that split, merge, delay and drop messages."""

import asyncio
import csv
import itertools
import os
import random
import re
import select
import signal
import socket
import subprocess
import sys
import threading
from contextlib import ExitStack, contextmanager

import aiohttp
import pytest

from pzb.bridges.dccex.station import Station as Dccex
from pzb_firmware.rules import inputs, outputs
from support import games
from support.desk import SimulatedBoard, serving
from support.lever_desk import LeverDesk
from support.railway import CLUB, magnet
from support.stand_ins import PATIENCE_S, CommandStation, Server, Simulator, StandIn, wait_for
from support.z21 import Z21, DatagramServer

ADDRESS = 'address = "127.0.0.1:2560"'


class Program:
    def __init__(self, process):
        self.process = process
        self.lines = []
        self._reader = threading.Thread(target=lambda: self.lines.extend(process.stdout), daemon=True)
        self._reader.start()

    def says(self, part, times=1):
        wait_for(lambda: sum(part in line for line in self.lines) >= times or not self._reader.is_alive())
        assert sum(part in line for line in self.lines) >= times, self.lines
        return next(line for line in self.lines if part in line)

    def end(self, number=signal.SIGTERM):
        self.process.send_signal(number)
        self._reader.join(PATIENCE_S)
        assert not any("Traceback" in line for line in self.lines), self.lines
        return self.process.wait(PATIENCE_S)


@contextmanager
def bridge(*arguments, language="en"):
    command = [sys.executable, "-m", "pzb", "bridge", *map(str, arguments), "--lang", language]
    options = {"stdout": subprocess.PIPE, "stderr": subprocess.STDOUT, "encoding": "utf-8"}
    with subprocess.Popen(command, env=os.environ | {"PYTHONUTF8": "1"}, **options) as process:
        try:
            yield Program(process)
        finally:
            process.kill()


@pytest.fixture
def layout_for(tmp_path):
    def write(value, key="address"):
        (tmp_path / "layout.toml").write_text(Dccex.EXAMPLE.read_text().replace(ADDRESS, f'{key} = "{value}"'))
        return tmp_path / "layout.toml"

    return write


@pytest.fixture
def nobody():
    """An address of our own at which nothing listens."""
    with socket.socket() as reserved:
        reserved.bind(("127.0.0.1", 0))
        yield f"127.0.0.1:{reserved.getsockname()[1]}"


def is_stopped_when_it_runs(station):
    station.throttle(64)
    wait_for(lambda: station.step() == 0)


def test_red_signal_stops_and_holds_although_every_third_message_is_lost(layout_for):
    station = CommandStation()
    answers, commands = itertools.count(), itertools.count()
    with Server(station) as server, bridge("dccex", layout_for(server.address), language="de") as program:
        program.says("Verbunden")
        station.throttle(64)
        station.throttle(40, address=4)
        station.drop = lambda message: b"<Q" not in message and next(answers) % 3 == 0
        station.drop_command = lambda command: next(commands) % 3 == 0
        station.axle(13)
        wait_for(lambda: station.step() == 0)
        is_stopped_when_it_runs(station)
        program.says("Ein 2000-Hz-Magnet bedeutet Halt")
        assert program.end() == 0
    assert station.step(4) == 40


def test_ending_stops_a_running_locomotive(layout_for):
    station = CommandStation()
    station.throttle(64)
    with Server(station) as server, bridge("dccex", layout_for(server.address)) as program:
        program.says("Connected")
        assert station.step() == 64
        assert program.end() == 0
        program.says("Locomotive 3 stands")
    assert station.step() == 0


@pytest.mark.slow
def test_silent_station_is_reported_and_retried_and_an_unconfirmed_end_is_exit_3(layout_for):
    station = CommandStation()
    station.throttle(64)
    with ExitStack() as stack:
        with Server(station) as server:
            program = stack.enter_context(bridge("dccex", layout_for(server.address)))
            program.says("Connected")
            server.silent = True
            program.says("link to the command station is lost")
            server.silent = False
            program.says("Release it with FT")
            is_stopped_when_it_runs(station)
        program.says("link to the command station is lost", times=2)
        assert program.end() == 3
        program.says("has not confirmed")


@pytest.mark.parametrize("trouble", ["unplugged", "hanging"])
def test_lost_board_stops_the_locomotive_and_comes_back_braked(layout_for, monkeypatch, trouble):
    station, board = CommandStation(), SimulatedBoard()
    station.throttle(64)
    with Server(station) as server, ExitStack() as cable:
        url = cable.enter_context(serving(board))
        with bridge("dccex", layout_for(server.address), "--port", url) as program:
            program.says("Connected")
            if trouble == "unplugged":
                cable.close()
            else:
                monkeypatch.setattr(board, "write", lambda data: None)
            program.says("link to the board is lost")
            wait_for(lambda: station.step() == 0)
            is_stopped_when_it_runs(station)
            if trouble == "unplugged":
                cable.enter_context(serving(board, int(url.rpartition(":")[2])))
            monkeypatch.undo()
            program.says("Release it with FT")
            is_stopped_when_it_runs(station)
            wait_for(lambda: board.braking)
            assert program.end() == 0


def test_station_on_a_serial_port(layout_for):
    station = CommandStation()
    station.throttle(64)
    ours, theirs = os.openpty()

    def serve_until(condition):
        if select.select([ours], [], [], 0)[0]:
            station.hear(os.read(ours, 4096))
            os.write(ours, station.take())
        return condition

    with ExitStack() as stack:
        stack.callback(os.close, ours)
        stack.callback(os.close, theirs)
        program = stack.enter_context(bridge("dccex", layout_for(os.ttyname(theirs), "serial")))
        wait_for(lambda: serve_until(program.lines))
        station.axle(13)
        wait_for(lambda: serve_until(station.step() == 0))
        program.says("2000 Hz at 78 km/h: Hauptsignal A")


def test_z21_with_two_locomotives_and_a_board_although_datagrams_are_lost_merged_and_repeated(tmp_path):
    station, board, path = Z21(), SimulatedBoard(), tmp_path / "club.toml"
    answers, commands = itertools.count(), itertools.count()
    station.drop = lambda message: message[2] != 0xC4 and next(answers) % 3 == 0
    station.drop_command = lambda command: random.Random(next(commands)).random() < 0.1
    for address in (3, 1234):
        station.throttle(63, address)
    with DatagramServer(station) as server, serving(board) as url:
        club = CLUB.replace("127.0.0.1", server.address).replace("address = 1234", f'address = 1234\nport = "{url}"')
        path.write_text(club + magnet("can 2.3", more="railcom = true"))
        with bridge("z21", path) as program:
            program.says("2000 Hz  can 2.3: always armed")
            station.can(2, 3, True, 1234)
            program.says("Locomotive 1234: Forced brake")
            wait_for(lambda: board.braking and not station.runs(1234))
            assert station.runs(3)
            assert program.end() == 0
    assert not station.runs(3)


def test_z21_that_is_not_there_gives_exit_3(pzb, tmp_path):
    with DatagramServer(Z21()) as server:
        server.stand_in.drop = lambda message: True
        (tmp_path / "club.toml").write_text(
            CLUB.replace("127.0.0.1", server.address) + magnet("can 2.3", more="railcom = true")
        )
        outcome = pzb("bridge", "z21", tmp_path / "club.toml")
    assert (outcome.status, f"No Z21 at {server.address}" in outcome.err) == (3, True)


def test_unreachable_servers_give_exit_3_with_what_to_check(pzb, layout_for, nobody, tmp_path):
    for arguments, advice in (
        (("dccex", layout_for(nobody)), "Check that it is on"),
        (("zusi", nobody), "TCP server started"),
        (("zusi", nobody, "--lang", "de"), "gestartetem TCP-Server"),
    ):
        outcome = pzb("bridge", *arguments)
        assert outcome.status == 3
        assert nobody in outcome.err
        assert advice in outcome.err
    assert pzb("bridge", "dccex", layout_for(tmp_path / "no-port", "serial")).status == 3


def test_refusal_and_another_protocol_give_exit_3(pzb):
    stranger = StandIn()
    stranger.connected, stranger.hear = lambda: None, lambda data: stranger.send(b"<X>\n<X>\n")
    for stand_in, reason in ((Simulator(verdict=1), "refused this client"), (stranger, "not in Zusi 3's protocol")):
        with Server(stand_in) as server:
            outcome = pzb("bridge", "zusi", server.address)
        assert outcome.status == 3
        assert reason in outcome.err


@pytest.mark.parametrize(
    "options", [("--reverser", "VV"), ("--tolerance", "nan"), ("--mode", "desk", "--log", "new"), ("--log", "notes")]
)
def test_bad_options_give_exit_2_and_lose_nothing(pzb, nobody, tmp_path, monkeypatch, options):
    monkeypatch.chdir(tmp_path)
    (tmp_path / "notes").write_text("mine")
    assert pzb("bridge", "zusi", nobody, *options).status == 2
    assert [path.read_text() for path in tmp_path.iterdir()] == ["mine"]


def test_shadow_logs_a_difference_and_goes_on_after_a_lost_link(tmp_path):
    simulator, log = Simulator(), tmp_path / "differences.csv"
    with Server(simulator) as server, bridge("zusi", server.address, "--log", log) as program:
        program.says("Connected")
        server.hang_up = True
        program.says("link to Zusi is lost")
        program.says(" again.", times=2)
        simulator.drive(72)
        simulator.indusi(lm_o="AN")
        frames = itertools.count()
        simulator.drop = lambda message: next(frames) % 3 == 0
        simulator.drive(72, 11.5)
        simulator.drop = lambda message: False
        simulator.indusi(lm_500hz="AN")
        simulator.drive(72, 1)
        program.says("lamp 500: ours off, Zusi's on")
        assert program.end() == 0
        program.says("Differences: 1.")
    (row,) = csv.DictReader(log.read_text().splitlines())
    assert float(row.pop("distance_m")) == pytest.approx(230, abs=0.15)  # Zusi's clock moves in steps of 5 ms
    assert row == {"zusi_time": "12:00:11.5", "speed_kmh": "72.0", "subject": "500", "pzb": "off", "zusi": "on"}


def test_desk_carries_lamps_and_keys_and_lets_go_at_the_end():
    simulator, board = Simulator(), SimulatedBoard()
    with Server(simulator) as server, serving(board) as url, bridge("zusi", server.address, "--port", url) as program:
        program.says("Connected")
        simulator.indusi(lm_500hz="AN", hupe="HUPE")
        wait_for(lambda: (board.pins.lit, board.pins.sounding) == (outputs.LAMP_500, True))
        board.hardware.controls = inputs.KEY_BT
        wait_for(lambda: simulator.inputs)
        assert program.end() == 0
        wait_for(lambda: simulator.inputs[-1]["tastatur_kommando"] == "PZBBefehl_Up")


def cab_state(program, wanted):
    """The first state that the cab's page would get and that is wanted."""

    async def watch(address):
        async with aiohttp.ClientSession() as session, session.ws_connect(f"{address}/link", origin=address) as link:
            while not wanted(state := (await link.receive_json())["state"]):
                pass
            return state

    address = program.says("http://").split()[-1].rstrip("/")
    return asyncio.run(asyncio.wait_for(watch(address), PATIENCE_S))


def test_cab_shows_a_layouts_forced_brake_with_its_explanation(layout_for):
    station = CommandStation()
    station.throttle(64)
    with Server(station) as server, bridge("dccex", layout_for(server.address), "--cab", "--no-browser") as program:
        cab_state(program, lambda state: round(state["speed_kmh"]) == 78)
        station.axle(13)
        state = cab_state(program, lambda state: state["speed_kmh"] == 0)
        assert state["advice"]["level"] == "brake"
        assert "Ein 2000-Hz-Magnet bedeutet Halt" in state["note"]["de"]
        assert program.end() == 0


@pytest.mark.parametrize("mode", ["desk", "shadow"])
def test_cab_shows_zusis_train(mode):
    simulator = Simulator()
    with (
        Server(simulator) as server,
        bridge("zusi", server.address, "--mode", mode, "--cab", "--no-browser") as program,
    ):
        program.says("Connected")
        simulator.drive(72)
        simulator.indusi(lm_o="AN")
        assert cab_state(program, lambda state: state["unit"])["speed_kmh"] == 72


@pytest.mark.slow
@pytest.mark.parametrize("kind", ["dccex", "z21"])
def test_a_bridge_that_is_killed_or_hangs_leaves_no_locomotive_running(pzb, tmp_path, kind):
    board, path = LeverDesk(tmp_path), tmp_path / "layout.toml"
    station = CommandStation() if kind == "dccex" else Z21()
    with (Server if kind == "dccex" else DatagramServer)(station) as server, serving(board) as url:
        pzb("bridge", "example", path, "--station", kind)
        path.write_text(re.sub(r'address = ".*?"', f'address = "{server.address}"', path.read_text(), count=1))
        with bridge(kind, path, "--port", url) as program:
            program.says("Connected")
            wait_for(lambda: station.speed_bytes.get(3) == 128)  # the desk has taken it over
            board.levers(power=1)
            wait_for(lambda: station.speed_bytes[3] > 131)
            program.process.send_signal(signal.SIGKILL if kind == "dccex" else signal.SIGSTOP)
            wait_for(lambda: station.speed_bytes[3] == 129)


@pytest.mark.slow
def test_train_sim_world_is_restarted_with_another_key_and_the_capture_holds_neither(pzb, tmp_path):
    game, board = games.TrainSimWorld(games.br101()), LeverDesk(tmp_path)
    key_file, drive = tmp_path / "CommAPIKey.txt", tmp_path / "drive.txt"
    key_file.write_text(game.key)
    game.show(**{"500Hz_IsActive": True})
    with (
        games.serving_http(game) as address,
        serving(board) as url,
        bridge("tsw", address, "--key-file", key_file, "--port", url, "--record", drive) as program,
    ):
        wait_for(lambda: board.pins.lit == outputs.LAMP_500)
        game.running = False
        program.says("link to the game is lost")
        wait_for(lambda: board.pins.lit == 0)
        game.vehicle, game.key, game.subscriptions, game.running = games.br442(), "second", {}, True
        key_file.write_text(game.key)
        board.hold(wt=True)
        wait_for(lambda: board.pins.lit == outputs.LAMP_85 and game.held)
        assert program.end() == 0
    assert (game.inputs, game.held, game.subscriptions) == ({"PZB_Acknowledge_L": 0.5}, set(), {})
    assert not re.search(f"{re.escape(games.KEY)}|second|personal|127.0", drive.read_text())
    assert re.findall(r"Lit: (\S+)\.", pzb("bridge", "tsw", "--replay", drive).out) == ["500", "-", "85"]
