"""`pzb cab --class`: the cabs, the teacher's view of them, and who may reach what. All on loopback."""

import asyncio
import json
from contextlib import AsyncExitStack
from urllib.parse import urlsplit

import aiohttp
import pytest
from aiohttp import web
from aiohttp.test_utils import make_mocked_request

from pzb.bench import classroom as bench
from pzb.cab.course import library
from pzb.cab.serving import class_server, classroom
from pzb.cab.serving.classroom import Classroom
from pzb.errors import InputError
from pzb.language import Language
from support.cab import PATIENCE_S
from support.classes import drive, fail_exam, rows, seated, send


@pytest.fixture(scope="module")
def lessons():
    return library.built_in()


@pytest.fixture
def room(lessons, monkeypatch):
    monkeypatch.setattr(classroom, "_OVERVIEW_EVERY_S", 0)
    return Classroom(lessons, None)


def test_the_teacher_sees_whether_a_train_moves(room):
    anna = seated(room, "Anna")
    send(anna, type="load", lesson="start-programme", mode="drive")
    drive(room, anna, lambda state: state["time_s"] > 1)
    assert room.snapshot.state["pupils"][0]["doing"] == "standing"
    send(anna, type="load", lesson="acknowledge", mode="drive")
    drive(room, anna, lambda state: state["time_s"] > 1)
    assert room.snapshot.state["pupils"][0]["doing"] == "driving"


def test_the_teacher_sees_a_failure_with_its_cause_and_a_pass_but_no_demonstration(room):
    anna, ben = seated(room, "Anna"), seated(room, "Ben")
    send(anna, type="load", lesson="acknowledge", mode="drive")
    drive(room, anna, lambda state: state["verdict"])
    send(anna, type="load", lesson="acknowledge", mode="demo")
    drive(room, anna, lambda state: state["verdict"])
    send(anna, type="load", lesson="acknowledge", mode="demo")
    anna.live.session.demonstrated = False  # the demonstration's hands stand in for hers
    drive(room, anna, lambda state: state["verdict"])
    hers, his = room.snapshot.state["pupils"]
    assert (hers["doing"], len(hers["passed"]), hers["failed"]) == ("passed", 1, 1)
    assert hers["brakes"] == [[{"de": "WT nicht zeitgerecht betätigt", "en": "WT not pressed in time"}, 1]]
    assert (his["doing"], ben.snapshot.state["time_s"]) == ("reading", 0)
    assert [(row["name"], row["result"], row["mistake"], row["causes"]) for row in rows(room)] == [
        ("Anna", "failed", "brake", "vigilance"),
        ("Anna", "passed", "", ""),
        ("Ben", "", "", ""),
    ]


def test_a_lesson_is_set_for_all_and_for_latecomers_and_a_fault_for_those_with_its_unit(room):
    anna, ben = seated(room, "Anna"), seated(room, "Ben")
    send(room, type="load", lesson="free-drive", device="i60r")
    send(ben, type="load", lesson="free-drive", device="i60m")
    late = seated(room, "Cem")
    send(room, type="inject", device="i60r", case="odometry-fault")
    assert late.live.session.lesson_name == "free-drive"
    assert [pupil.snapshot.state["unit"]["display"][-2:] == "S3" for pupil in (anna, ben, late)] == [True, False, True]
    assert room.snapshot.state["order"][1] == 2
    drive(room, anna, lambda state: state["time_s"] > 1)
    assert rows(room)[0]["faults"] == "odometry-fault"
    send(room, type="clear")
    assert anna.snapshot.state["faults"] == []


@pytest.mark.parametrize(
    "name",
    [
        "=1+1",
        "+49 30",
        "-2",
        "@A1",
        "007",
        "1-2",
        "\t=A1",
        "\u202e=A1",
        "TRUE",
        "falsch",
        "May 5",
        "Jan-2",
        "5 Mai",
        "März 24",
    ],
)
def test_a_name_that_a_spreadsheet_would_compute_stays_text(room, name):
    seated(room, name)
    assert rows(room)[0]["name"] == "'" + name.strip("\t\u202e")


@pytest.mark.parametrize("name", ["May", "Jan (2)", "Marie 2", "Truus"])
def test_a_name_that_a_spreadsheet_leaves_alone_gets_no_mark(room, name):
    seated(room, name)
    assert rows(room)[0]["name"] == name


@pytest.mark.parametrize("delimiter", [",", ";"])
@pytest.mark.parametrize("language", Language)
def test_a_name_stays_one_cell_wherever_the_line_is_split(room, language, delimiter):
    seated(room, 'Jörg;=1,=2"\n=3')
    (row,) = rows(room, language, delimiter)
    assert next(iter(row.values())).startswith('Jörg;=1,=2" =3')


def test_names_are_told_apart_and_empty_or_endless_ones_refused(room):
    assert [seated(room, name).name for name in ("Anna", " anna ", "Anna")] == ["Anna", "anna (2)", "Anna (3)"]
    for name in ("", " \u200b\u200d", "x" * 41, "\u3164", "\u2800\u115f", "\ufe0f", "\u034f \u0301"):
        with pytest.raises(InputError):
            room.admit(name)


def test_a_broken_cab_does_not_stop_the_others(room, capsys):
    anna, ben = seated(room, "Anna"), seated(room, "Ben")
    send(room, type="load", lesson="free-drive")
    anna.live.session.run.step = lambda: 1 / 0
    drive(room, ben, lambda state: state["time_s"] > 1)
    assert capsys.readouterr().err.count("ZeroDivisionError") == 1


class Browser:
    def __init__(self, client, address):
        self.client, self.base = client, address.partition("?")[0]
        self.scene = None

    async def status(self, path):
        async with self.client.get(self.base + path) as response:
            self.text = await response.text(errors="replace")
            return response.status

    async def join(self, name):
        async with self.client.post(f"{self.base}join?lang=de", data=name) as response:
            return response.status, await response.text()

    async def link(self, path=""):
        self.channel = await self.client.ws_connect(f"{self.base}{path}link")
        return self

    async def until(self, condition):
        while True:
            message = await self.channel.receive_json()
            self.scene = message.get("scene", self.scene)
            if condition(message["state"]):
                return message["state"]


@pytest.fixture
def in_class(room):
    """Runs a coroutine with the teacher's browser, and a function that gives a pupil's."""

    async def run(addresses, scenario):
        async with AsyncExitStack() as stack:

            async def browser(name=None, address=addresses.pupils[0]):
                client = aiohttp.ClientSession(cookie_jar=aiohttp.CookieJar(unsafe=True))
                await (await stack.enter_async_context(client)).get(address)
                opened = Browser(client, address)
                if name:
                    assert await opened.join(name) == (204, "")
                return opened

            await asyncio.wait_for(scenario(await browser(None, addresses.teacher), browser), 2 * PATIENCE_S)

    with class_server.serving(room, 0, "127.0.0.1") as addresses:
        yield lambda scenario: asyncio.run(run(addresses, scenario))


def test_each_browser_has_its_own_cab_and_finds_it_again_where_it_stood(in_class):
    async def scenario(teacher, pupil):
        anna, ben = await (await pupil("Anna")).link(), await (await pupil("Ben")).link()
        await anna.channel.send_json({"type": "load", "lesson": "stop-at-red", "mode": "drive"})
        await anna.until(lambda state: state["time_s"] > 0)
        await anna.channel.close()
        await (await teacher.link()).until(lambda state: state["pupils"][0]["doing"] == "away")
        assert await anna.join("Someone else") == (204, "")
        state = await (await anna.link()).until(bool)
        assert (anna.scene["lesson"]["name"], state["paused"], state["speed_kmh"]) == ("stop-at-red", True, 120)
        assert (await ben.until(bool))["waiting"] and ben.scene["lesson"]["name"] != "stop-at-red"
        assert await anna.status("run.pzb") == 200 and "speed 120" in anna.text
        assert await ben.status("run.pzb") == 200 and "speed 120" not in ben.text

    in_class(scenario)


def test_a_pupil_reaches_nothing_of_the_teachers_and_a_stranger_nothing_at_all(in_class, room):
    async def scenario(teacher, pupil):
        anna, stranger = await pupil("Anna"), await pupil(None, room.addresses[0].partition("?")[0])
        token = urlsplit(room.addresses[0]).query
        for path in (
            "",
            "link",
            "results.csv",
            "sheets",
            "code.svg",
            "cab/1/",
            "cab/1/link",
            "cab/1/sheet",
            "cab/1/run.pzb",
        ):
            assert [await anna.status(f"teacher/{path}{query}") for query in ("", f"?{token}")] == [403, 403], path
        assert [await stranger.status(path) for path in ("", "link", "run.pzb", "static/main.js")] == [403] * 4
        assert (await stranger.join("Eve"))[0] == 403
        assert await (await pupil()).status("run.pzb") == 403
        await (await anna.link()).channel.send_json({"type": "remove", "pupil": 1})
        async for _ in anna.channel:
            pass
        assert await teacher.status("results.csv") == 200 and "Anna" in teacher.text

    in_class(scenario)


def test_the_teachers_token_is_of_no_use_on_another_device():
    def request(peer):
        made = make_mocked_request("GET", "/teacher/link?token=right").clone(remote=peer)
        made.get_extra_info = lambda name, default: ("192.168.1.5", 8090)
        return made

    class_server._require_teacher(request("192.168.1.5"), "right")
    with pytest.raises(web.HTTPForbidden):
        class_server._require_teacher(request("192.168.1.6"), "right")


def test_the_teacher_watches_without_driving(in_class):
    async def scenario(teacher, pupil):
        anna = await (await pupil("Anna")).link()
        await (await teacher.link("cab/1/")).channel.send_json({"type": "key", "name": "FT", "down": True})
        await anna.channel.send_json({"type": "key", "name": "BT", "down": True})
        state = await teacher.until(lambda state: "BT" in state["unit"]["keys"])
        await teacher.channel.close()
        later = await anna.until(lambda later: later["time_s"] > state["time_s"] + 0.2)
        assert (later["unit"]["keys"], later["paused"]) == (["BT"], False)
        assert await teacher.status("cab/1/run.pzblog") == 200
        assert await teacher.status("cab/2/") == 404

    in_class(scenario)


def test_a_full_class_refuses_clearly_until_the_teacher_frees_a_cab(in_class, monkeypatch):
    monkeypatch.setattr(classroom, "MOST_PUPILS", 1)

    async def scenario(teacher, pupil):
        anna, ben = await (await pupil("Anna")).link(), await pupil()
        status, text = await ben.join("Ben")
        assert (status, text.startswith("Die Klasse ist voll")) == (409, True)
        await (await teacher.link()).channel.send_json({"type": "remove", "pupil": 1})
        async for _ in anna.channel:
            pass
        assert anna.channel.close_code == 4001
        assert await anna.status("") == 200 and "join.js" in anna.text
        assert await ben.join("Ben") == (204, "")

    in_class(scenario)


@pytest.mark.slow
def test_the_benchmark_drives_a_small_class():
    pace, delay, load = bench.one_class(2, 1, duration_s=1.5)
    assert all(float(figure.value.split()[0]) > 0 for figure in (pace, load))
    assert delay.value.endswith(" ms")


def test_an_unfinished_exam_keeps_its_mistakes_and_the_class_is_ranked_by_rule(room):
    anna, ben = seated(room, "Anna"), seated(room, "Ben")
    for _ in range(3):
        fail_exam(room, anna)
    for pupil in (anna, ben):
        send(pupil, type="load", lesson="exam/7b", mode="drive")
        pupil.live.session.run.train.speed_ckmh = 17000
        drive(room, pupil, lambda state: state["time_s"] > 0.3)
    assert (rows(room)[-1]["result"], "speed" in rows(room)[-1]["mistake"].split()) == ("unfinished", True)
    ranked = [(one["rule"]["en"], one["pupils"], one["times"]) for one in room.snapshot.state["rules"]]
    assert ranked[0][1:] == (2, 2)
    assert next(counts for rule, *counts in ranked if rule.startswith("Stop before a signal at stop")) == [1, 3]


def test_an_injected_fault_is_recorded_as_the_teachers_doing_and_no_failure(room):
    anna = seated(room, "Anna")
    send(anna, type="load", lesson="acknowledge", mode="drive")
    send(room, type="inject", device="i60r", case="odometry-fault")
    drive(room, anna, lambda state: state["time_s"] > 3)
    (seen,) = room.snapshot.state["pupils"]
    assert (anna.snapshot.state["unit"]["brake"], seen["doing"], seen["brakes"]) == (True, "mending", [])
    send(room, type="clear")
    (row,) = rows(room)
    assert (row["result"], row["mistake"], row["brakes"], row["faults"]) == ("fault-removed", "", "0", "odometry-fault")
    assert (room.snapshot.state["pupils"][0]["failed"], room.snapshot.state["rules"]) == (0, [])


def test_an_exam_runs_on_the_teachers_unit_or_the_teacher_is_told(room):
    anna = seated(room, "Anna")
    send(room, type="load", lesson="exam/7B", device="ebicab500")
    send(anna, type="load", lesson="exam/7b", device="i60r")
    assert (anna.snapshot.scene["lesson"]["devices"], room.snapshot.state["order"][2]) == (["ebicab500"], None)
    send(room, type="load", lesson="exam/7b", device="i60m")
    assert room.snapshot.state["order"][2]["en"] == "This is not written for the I60M, so the cabs have the I60R."


@pytest.mark.parametrize(("device", "case"), [("i60r", "odometry-fault"), ("lzb80", "brake-all-dark")])
def test_a_phone_is_not_sent_to_the_command_line_for_a_remedy(room, device, case):
    anna = seated(room, "Anna")
    send(anna, type="load", lesson="free-drive-lzb" if device == "lzb80" else "acknowledge", mode="drive")
    send(room, type="inject", device=device, case=case)
    drive(room, anna, lambda state: state["time_s"] > 2)
    assert anna.snapshot.state["advice"]["action"]
    assert next(row["stages"] for row in anna.snapshot.scene["cases"] if row["id"] == case)
    assert "troubleshoot" not in json.dumps(anna.snapshot.state)
