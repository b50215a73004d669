"""The driver's phone."""

import asyncio
import json
import re
from urllib.parse import urlsplit

import aiohttp
import pytest
from playwright.sync_api import expect

from pzb.bridges.dccex.station import Station
from pzb.bridges.railway.phone import Phone, phones
from pzb.cab.serving import joining
from pzb.language import Message
from pzb_firmware.rules.inputs import KEY_BT, KEY_WT
from support.cab import chromium
from support.railway import CLUB, Railway, loaded, magnet
from support.stand_ins import PATIENCE_S, CommandStation, wait_for

MAGNETS = magnet("11", 1000, more="locomotive = 3") + magnet("12", more="locomotive = 3")
MAGNETS += magnet("13", more="locomotive = 1234")


@pytest.fixture
def station():
    return CommandStation()


@pytest.fixture
def bench(station, tmp_path):
    bench = Railway(loaded(tmp_path, Station, CLUB + MAGNETS), station)
    station.throttle(30)
    return bench


def keys(*names):
    return json.dumps({"keys": names})


def test_tap_between_two_ticks_acknowledges(bench, station):
    phone = Phone(bench.trains[0])
    station.axle(11)
    bench.run(1)
    phone.receive(1, keys("WT"))
    phone.receive(1, keys())
    bench.run(4)
    assert (bench.status.lamp("1000"), bench.status.controls, station.step()) == ("on", 0, 30)


@pytest.mark.parametrize(("silent_s", "leaves", "step"), [(0.9, False, 30), (1.1, False, 0), (0, True, 0)])
def test_phone_that_is_gone_does_not_hold_bt(bench, station, silent_s, leaves, step):
    now_s = 0
    phone = Phone(bench.trains[0], lambda: now_s)
    phone.receive(1, keys("BT"))
    bench.run(0.1)
    now_s = silent_s
    if leaves:
        phone.leave(1)
    bench.run(0.1)
    station.axle(12)
    bench.run(0.1)
    assert station.step() == step


def test_alarm_for_a_locomotive_that_will_not_stop_lasts_until_it_stands(bench, station):
    phone = Phone(bench.trains[0])
    station.throttle(15)
    station.followers = {3}
    station.axle(12)
    bench.run(1)
    for _ in range(10):
        bench.run(1)
        phone.show()
        state = phone.snapshot.state
        assert (state["alarm"], state["note"], state["key"]) == (True, None, None)
        assert "does not stop locomotive 3" in state["action"]["en"]
    assert ("ft-releases" in bench.status.flags, bench.sayings("FT now releases")) == (False, [])
    station.followers = set()
    bench.run(1)
    phone.show()
    assert (station.step(), "alarm" in phone.snapshot.state, len(bench.sayings("FT now releases"))) == (0, False, 1)


@pytest.mark.parametrize("message", ["", "[]", "7", '{"keys": 1}', '{"keys": [[]]}', keys("PT"), "[" * 1000])
def test_other_messages_are_refused(bench, message):
    with pytest.raises(ValueError):
        Phone(bench.trains[0]).receive(1, message)


def test_each_locomotive_has_its_own_code_and_token(bench, monkeypatch):
    codes = []
    monkeypatch.setattr(joining, "announce", lambda line, address: codes.append(address))

    async def statuses(*addresses):
        async with aiohttp.ClientSession(cookie_jar=aiohttp.CookieJar(unsafe=True)) as session:
            return [(await session.get(address)).status for address in addresses]

    with phones(bench.trains, "127.0.0.1", 0):
        (page, token), (other_page, other_token) = (code.split("?") for code in codes)
        refused = (page, f"{page}link", f"{page}phone.js", f"{page}?{other_token}")
        assert asyncio.run(statuses(*refused)) == [403] * 4
        assert asyncio.run(statuses(f"{page}?{token}", f"{page}phone.js", other_page)) == [200, 200, 403]


def test_keys_need_no_functions_with_cab(pzb, tmp_path):
    path = tmp_path / "club.toml"
    text = re.sub(r'(?m)^.t = "F.*', "", Station.EXAMPLE.read_text())
    path.write_text(text.replace('address = "127.0.0.1:2560"', f"serial = '{tmp_path / 'no-port'}'"))
    assert "give --cab" in pzb("bridge", "dccex", path).err
    assert "No DCC-EX command station" in pzb("bridge", "dccex", path, "--cab", "--no-browser").err


@pytest.mark.browser
def test_page_on_a_german_phone(bench, station, capsys):
    expect.set_options(timeout=PATIENCE_S * 1000)
    with phones(bench.trains, "127.0.0.1", 0) as show, chromium() as browser:
        address = re.search(r"http://\S+", capsys.readouterr().out)[0]
        page = browser.new_page(viewport={"width": 360, "height": 640}, has_touch=True, locale="de-DE")
        errors = []
        page.on("pageerror", lambda error: errors.append(error))
        page.on("console", lambda line: line.type == "error" and errors.append(line.text))

        def run(duration_s, note=None):
            bench.run(duration_s)
            show("", None, 0, note)

        def arrives(key):
            wait_for(lambda: page.evaluate("1") and bench.trains[0].phone_keys() == key)

        page.goto(address)
        assert not urlsplit(page.url).query
        expect(page.locator("h1")).to_have_text("218 <b>")
        station.axle(11)
        run(0.1)
        expect(page.locator("#speed")).to_have_text("38")
        expect(page.locator("#note")).to_contain_text("1000 Hz bei 38 km/h")
        page.tap("[data-key=WT]")
        arrives(KEY_WT)
        page.hover("[data-key=BT]")
        page.mouse.down()
        arrives(KEY_BT)
        page.mouse.move(5, 5)
        page.mouse.up()
        arrives(0)
        station.axle(12)
        run(0.1)
        expect(page.locator("body")).to_have_class(re.compile("braking"))
        run(0, Message("The board is back."))
        expect(page.locator("#note")).to_have_text("Die Platine ist wieder da.")
        bench.trains[0].hold.alarm = Message("The board is back.")
        show("", None, 0, None)
        expect(page.locator(".alarm [role=alert]")).to_have_text("Die Platine ist wieder da.")
        assert errors == []
