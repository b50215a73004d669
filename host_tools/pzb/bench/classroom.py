"""A class at once: the real server in a process of its own, and scripted pupils who reach it over loopback."""

import asyncio
import multiprocessing
import statistics
import tempfile
import time
from multiprocessing.connection import Connection
from pathlib import Path
from typing import Any

import aiohttp

from pzb.bench.figure import Figure, at_least, at_most
from pzb.cab.course import library
from pzb.cab.course.lesson import FREE_DRIVE
from pzb.cab.serving import class_server, guard
from pzb.cab.serving.archive import Archive
from pzb.cab.serving.classroom import MOST_PUPILS, Classroom
from pzb.cab.serving.pupil import FASTEST_PACE
from pzb.language import _

_USUAL_PUPILS = 30
_DURATION_S = 15
_KEY_EVERY_S = 0.5


def measure() -> list[Figure]:
    return [*one_class(_USUAL_PUPILS, 1), *one_class(MOST_PUPILS, FASTEST_PACE)]


def one_class(pupils: int, pace: float, duration_s: float = _DURATION_S) -> list[Figure]:
    """Everyone accelerates and works a key twice a second, while the teacher's page is open."""
    context = multiprocessing.get_context("spawn")
    ours, theirs = context.Pipe()
    process = context.Process(target=_serve, args=(theirs,))
    process.start()
    theirs.close()
    with ours:
        shares, delays_s, busy = asyncio.run(_lesson(ours, pupils, pace, duration_s))
    process.join()
    case = _("{count} pupils at {pace}×", count=pupils, pace=pace)
    slow_ms = 1000 * statistics.quantiles(delays_s, n=20, method="inclusive")[-1]
    return [
        at_least(_("{case}: pace of the slowest train", case=case), 100 * min(shares), 95, "%"),
        at_most(_("{case}: key to page, 95th percentile", case=case), slow_ms, 150, "ms"),
        at_most(_("{case}: the server's share of one core", case=case), 100 * busy, 90, "%"),
    ]


def _serve(pipe: Connection) -> None:
    """Answers each request on the pipe with its CPU time, until the pipe closes."""
    with (
        tempfile.TemporaryDirectory() as folder,
        class_server.serving(
            Classroom(library.built_in(), None, Archive(Path(folder))), 0, guard.LOOPBACK
        ) as addresses,
    ):
        pipe.send(addresses)
        try:
            while pipe.recv():
                pipe.send(time.process_time())
        except EOFError:
            pass


async def _lesson(pipe: Any, pupils: int, pace: float, duration_s: float) -> tuple[list[float], list[float], float]:
    def server_s() -> float:
        pipe.send(True)
        return float(pipe.recv())

    addresses, delays_s = pipe.recv(), list[float]()
    browsers = [aiohttp.ClientSession(cookie_jar=aiohttp.CookieJar(unsafe=True)) for _seat in range(pupils + 1)]
    try:
        teacher = asyncio.create_task(_read(await _enter(browsers[0], addresses.teacher, None)))
        channels = [await _enter(browser, addresses.pupils[0], "Pupil") for browser in browsers[1:]]
        began_s, used_s = time.monotonic(), server_s()
        drives = (
            _drive(channel, pace, duration_s, _KEY_EVERY_S * index / pupils, delays_s)
            for index, channel in enumerate(channels)
        )
        shares = await asyncio.gather(*drives)
        busy = (server_s() - used_s) / (time.monotonic() - began_s)
        teacher.cancel()
    finally:
        await asyncio.gather(*(browser.close() for browser in browsers))
    return shares, delays_s, busy


async def _enter(browser: aiohttp.ClientSession, address: str, name: str | None) -> aiohttp.ClientWebSocketResponse:
    base = address.partition("?")[0]
    async with browser.get(address, raise_for_status=True):
        pass
    if name:
        async with browser.post(f"{base}join", data=name, raise_for_status=True):
            pass
    return await browser.ws_connect(f"{base}link", compress=15, autoping=True)  # browsers compress, too


async def _read(channel: aiohttp.ClientWebSocketResponse) -> None:
    async for _message in channel:
        pass


async def _drive(
    channel: aiohttp.ClientWebSocketResponse, pace: float, duration_s: float, offset_s: float, delays_s: list[float]
) -> float:
    """Returns the share of its pace that the train kept."""
    await channel.send_json({"type": "load", "lesson": FREE_DRIVE, "mode": "drive"})
    await channel.send_json({"type": "pace", "factor": pace})
    await channel.send_json({"type": "lever", "name": "power", "percent": 30})
    while not (state := (await channel.receive_json())["state"])["power"]:
        pass
    began_s, from_s = time.monotonic(), state["time_s"]
    down, sent_s, due_s = False, None, began_s + offset_s
    while time.monotonic() - began_s < duration_s:
        if sent_s is None and time.monotonic() >= due_s:
            down, sent_s, due_s = not down, time.monotonic(), due_s + _KEY_EVERY_S
            await channel.send_json({"type": "key", "name": "WT", "down": down})
        state = (await channel.receive_json())["state"]
        if sent_s is not None and ("WT" in state["unit"]["keys"]) == down:
            delays_s.append(time.monotonic() - sent_s)
            sent_s = None
    return float(state["time_s"] - from_s) / pace / (time.monotonic() - began_s)
