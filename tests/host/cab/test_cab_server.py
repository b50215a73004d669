"""The server, its guard and the command, on loopback addresses of their own."""

import asyncio
import http.client
import json
import signal
import socket
import subprocess
import sys
from urllib.parse import urlsplit

import aiohttp
import pytest

from pzb.cab.serving import server
from pzb.vectors import parser
from support.cab import PATIENCE_S, running_cab, wait_until

UPGRADE = {
    "Connection": "Upgrade",
    "Upgrade": "websocket",
    "Sec-WebSocket-Version": "13",
    "Sec-WebSocket-Key": "MDEyMzQ1Njc4OWFiY2RlZg==",
}


def get(address, path="/", **headers):
    parts = urlsplit(address)
    connection = http.client.HTTPConnection(parts.hostname, parts.port, timeout=PATIENCE_S)
    connection.request("GET", path, headers=headers)
    response = connection.getresponse()
    response.body = response.read()
    connection.close()
    return response


@pytest.fixture(scope="module")
def cab():
    with running_cab() as running:
        yield running


def test_it_listens_on_loopback_and_serves_a_page_that_may_load_nothing_foreign(cab):
    address = cab[1]
    assert address.startswith("http://127.0.0.1:")
    response = get(address, Host=f"localhost:{urlsplit(address).port}")
    assert response.status == 200
    assert "default-src 'self'" in response.getheader("Content-Security-Policy")
    assert get(address, "/static/main.js").getheader("Content-Type").endswith("/javascript")


def test_the_page_names_no_other_host_and_makes_no_markup_from_text():
    for file in server.assets.stored().values():
        text = file.read_text("utf-8").replace("http://www.w3.org/2000/svg", "")
        assert not any(word in text for word in ("http://", "https://", "innerHTML", "insertAdjacentHTML")), file


@pytest.mark.parametrize("path", ["/", "/link", "/run.pzb", "/signal", "/static/main.js"])
@pytest.mark.parametrize(
    "headers",
    [
        {"Host": "other.example"},
        {"Host": "localhost.other.example"},
        {"Host": "other.example@localhost"},
        {"Host": "["},
        {"Origin": "http://other.example"},
        {"Origin": "http://127.0.0.1:1"},
        {"Origin": "null"},
    ],
)
def test_a_foreign_host_or_origin_is_refused(cab, path, headers):
    assert get(cab[1], path, **UPGRADE, **headers).status == 403


def test_the_pages_own_origin_gets_the_socket(cab):
    assert get(cab[1], "/link", **UPGRADE, Origin=cab[1].rstrip("/")).status == 101


def test_with_a_host_everything_needs_the_token():
    with running_cab(host="127.0.0.2") as (_, address):
        query = urlsplit(address).query
        for path in ("/", "/link", "/run.pzb", "/static/main.js", "/?token=wrong", "/?token=%C3%A4"):
            assert get(address, path, **UPGRADE).status == 403
        entry = get(address, f"/?{query}")
        assert (entry.status, entry.getheader("Location")) == (302, "/")
        cookie = entry.getheader("Set-Cookie").split(";")[0]
        assert get(address, Cookie=cookie).status == 200
        assert get(address, "/link", **UPGRADE, Cookie=cookie).status == 101
        assert get(address, "/link", **UPGRADE, Cookie=cookie, Origin="http://other.example").status == 403


@pytest.mark.parametrize(
    "message",
    [
        "not json",
        '{"type": "lever", "name": "power", "percent": 1000}',
        '{"type": "switch", "name": "main", "position": "sideways"}',
        '{"type": "panel", "key": "12"}',
        '{"type": "pace", "factor": NaN}',
        "x" * 2000,
    ],
    ids=lambda message: message[:20],
)
def test_a_wrong_message_ends_its_socket_but_not_the_cab(cab, message):
    async def talk(text):
        async with aiohttp.ClientSession() as client, client.ws_connect(f"{cab[1]}link") as channel:
            assert "scene" in await channel.receive_json()
            await channel.send_str(text)
            async for _ in channel:
                pass

    asyncio.run(asyncio.wait_for(talk(message), PATIENCE_S))
    assert get(cab[1]).status == 200


@pytest.mark.slow
def test_a_page_that_only_falls_silent_stops_the_train_too():
    async def fall_silent(engine, address):
        async with aiohttp.ClientSession() as client, client.ws_connect(f"{address}link", autoping=False) as channel:
            await channel.send_json({"type": "lever", "name": "power", "percent": 100})
            await asyncio.to_thread(wait_until, lambda: engine.snapshot.state["brake"] == 100)

    with running_cab() as (engine, address):
        asyncio.run(fall_silent(engine, address))
        assert "went away" in engine.snapshot.state["note"]["en"]


def test_the_run_is_saved_as_a_vector_a_recording_and_a_chart(pzb, tmp_path):
    with running_cab() as (engine, address):
        engine.receive(1, json.dumps({"type": "load", "lesson": "acknowledge", "mode": "drive"}))
        engine.receive(1, json.dumps({"type": "pace", "factor": 20}))
        wait_until(lambda: engine.snapshot.state["verdict"])
        engine.receive(1, json.dumps({"type": "pause", "paused": True}))
        wait_until(lambda: engine.snapshot.state["paused"])
        files = {kind: get(address, f"/run.{kind}?lang=de") for kind in ("pzb", "pzblog", "svg")}
    for kind, response in files.items():
        assert response.status == 200
        (tmp_path / f"run.{kind}").write_bytes(response.body)
    assert "expect cause vigilance" in files["pzb"].body.decode()
    assert parser.load(tmp_path / "run.pzb").setup.speed_kmh == 100
    assert pzb("replay", tmp_path / "run.pzb").status == 0
    assert b"Die erste Fahrt" in files["svg"].body
    assert "WT" in pzb("log", tmp_path / "run.pzblog").out


def test_a_port_in_use_is_refused_with_the_mend(pzb):
    with socket.create_server(("127.0.0.1", 0)) as taken:
        outcome = pzb("cab", "--no-browser", "--http-port", taken.getsockname()[1])
    assert outcome.status == 2
    assert "--http-port" in outcome.err


def test_a_board_that_is_not_there_ends_with_status_3(pzb, tmp_path):
    assert pzb("cab", "--no-browser", "--http-port", 0, "--port", tmp_path / "ttyACM0").status == 3


def test_the_command_prints_its_address_and_ends_quietly_on_ctrl_c():
    restore = "import signal; signal.signal(signal.SIGINT, signal.default_int_handler)"  # a background job ignores it
    command = [sys.executable, "-c", f"{restore}; from pzb.cli import main; main()", "cab", "--no-browser"]
    pipes = {"stdout": subprocess.PIPE, "stderr": subprocess.PIPE, "text": True}
    with subprocess.Popen([*command, "--http-port", "0", "--lang", "en"], **pipes) as process:
        try:
            assert get(process.stdout.readline().removeprefix("Cab: ").strip()).status == 200
            process.send_signal(signal.SIGINT)
            assert (process.communicate(timeout=PATIENCE_S)[1], process.returncode) == ("", 0)
        finally:
            process.kill()
