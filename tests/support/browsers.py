"""Chromium and Firefox behind one small interface, with real fingers and axe-core.

Playwright drives only its own build of Firefox, so the system's is driven over WebDriver BiDi.
"""

import itertools
import json
import os
import shutil
import socket
import subprocess
import tarfile
import tempfile
from contextlib import contextmanager, suppress
from functools import cache
from pathlib import Path

import pytest
from playwright.sync_api import Error as PlaywrightError
from websockets.sync.client import connect

from pzb.cab.site import runtime
from support.cab import chromium, wait_until

AXE_VERSION = "4.14.1"
_PATIENCE_S = 120
_QUIET_FIREFOX = {
    "app.update.disabledForTesting": True,
    "app.normandy.enabled": False,
    "browser.region.update.enabled": False,
    "browser.safebrowsing.provider.mozilla.updateURL": "",
    "datareporting.policy.dataSubmissionEnabled": False,
    "datareporting.healthreport.uploadEnabled": False,
    "extensions.update.enabled": False,
    "media.gmp-manager.updateEnabled": False,
    "network.captive-portal-service.enabled": False,
    "network.connectivity-service.enabled": False,
    "network.dns.disablePrefetch": True,
    "network.trr.mode": 5,
    "toolkit.telemetry.enabled": False,
    "dom.ipc.processPrelaunch.enabled": False,
    "dom.w3c_touch_events.enabled": 1,
}


@cache
def axe_source():
    path = runtime.cache_path().with_name(f"axe-core-{AXE_VERSION}.js")
    if not path.exists():
        if not shutil.which("npm"):
            pytest.skip("the accessibility tests need npm to fetch axe-core")
        path.parent.mkdir(parents=True, exist_ok=True)
        with tempfile.TemporaryDirectory(dir=path.parent) as folder:
            command = ["npm", "pack", "--ignore-scripts", f"axe-core@{AXE_VERSION}"]
            subprocess.run(command, cwd=folder, capture_output=True, timeout=_PATIENCE_S, check=True)
            with tarfile.open(next(Path(folder).glob("*.tgz"))) as archive:
                (Path(folder) / "axe.js").write_bytes(archive.extractfile("package/axe.min.js").read())
            (Path(folder) / "axe.js").replace(path)
    return path.read_text("utf-8")


class Browser:
    """A subclass has go, resize, evaluate and finger."""

    def call(self, function, *arguments):
        """Arguments and result are JSON."""
        call = f"({function})(...{json.dumps(arguments)})"
        return json.loads(self.evaluate(f"(async () => JSON.stringify((await {call}) ?? null))()"))

    def wait_for(self, selector, text=""):
        shown = """(selector, text) => [...document.querySelectorAll(selector)]
            .some((element) => element.getClientRects().length && element.textContent.includes(text))"""
        wait_until(lambda: self.call(shown, selector, text))

    def wait_for_page(self, selector):
        """A script that runs just as one page gives way to the next fails."""
        with suppress(AssertionError, PlaywrightError):
            self.wait_for(selector)
        self.wait_for(selector)

    def place(self, selector, down=0.5):
        self.wait_for(selector)
        box = self.call("(s) => document.querySelector(s).getBoundingClientRect()", selector)
        return round(box["x"] + box["width"] / 2), round(box["y"] + box["height"] * down)

    def tap(self, selector):
        place = self.place(selector)
        self.finger(0, "down", place)
        self.finger(0, "up", place)

    def serious_findings(self):
        if not self.call("() => 'axe' in window"):
            self.evaluate(f"{axe_source()}\n;'loaded'")
        return self.call("""async () => (await axe.run({ resultTypes: ["violations"], preload: false })).violations
            .filter(({ impact }) => ["serious", "critical"].includes(impact))
            .flatMap(({ id, nodes }) => nodes.map((node) => `${id}: ${node.html} ${node.failureSummary}`))""")


class Chromium(Browser):
    def __init__(self, page):
        self._page = page
        self._devtools = page.context.new_cdp_session(page)
        self._fingers = {}

    def go(self, address):
        self._page.goto(address)

    def resize(self, width, height):
        self._page.set_viewport_size({"width": width, "height": height})

    def evaluate(self, expression):
        return self._page.evaluate(expression)

    def finger(self, number, action, place):
        self._fingers[number] = {"id": number, "x": place[0], "y": place[1]}
        points = [self._fingers.pop(number)] if action == "up" else list(self._fingers.values())
        kind = {"down": "touchStart", "move": "touchMove", "up": "touchEnd"}[action]
        self._devtools.send("Input.dispatchTouchEvent", {"type": kind, "touchPoints": points})


class Firefox(Browser):
    def __init__(self, link):
        self._link = link
        self._numbers = itertools.count()
        self._command("session.new", capabilities={})
        self._context = self._command("browsingContext.getTree")["contexts"][0]["context"]

    def _command(self, method, **params):
        number = next(self._numbers)
        self._link.send(json.dumps({"id": number, "method": method, "params": params}))
        while (answer := json.loads(self._link.recv(_PATIENCE_S))).get("id") != number:
            pass
        assert answer["type"] == "success", answer
        return answer["result"]

    def go(self, address):
        self._command("browsingContext.navigate", context=self._context, url=address, wait="complete")

    def resize(self, width, height):
        self._command("browsingContext.setViewport", context=self._context, viewport={"width": width, "height": height})

    def evaluate(self, expression):
        target = {"context": self._context}
        answer = self._command("script.evaluate", expression=expression, target=target, awaitPromise=True)
        assert answer["type"] == "success", answer["exceptionDetails"]["text"]
        return answer["result"].get("value")

    def finger(self, number, action, place):
        move = {"type": "pointerMove", "x": place[0], "y": place[1]}
        down, up = ({"type": kind, "button": 0} for kind in ("pointerDown", "pointerUp"))
        source = {"type": "pointer", "id": f"finger {number}", "parameters": {"pointerType": "touch"}}
        actions = {"down": [move, down], "move": [move], "up": [up]}[action]
        self._command("input.performActions", context=self._context, actions=[{**source, "actions": actions}])


@contextmanager
def chromium_phone():
    errors = []
    with chromium() as browser:
        page = browser.new_page(has_touch=True, is_mobile=True, locale="de-DE")
        page.on("pageerror", lambda error: errors.append(error))
        yield Chromium(page)
    assert not errors, [error.stack for error in errors]


@contextmanager
def firefox():
    path = os.environ.get("PZB_FIREFOX") or shutil.which("firefox-esr") or shutil.which("firefox")
    if not path:
        pytest.skip("the cab's browser tests need Firefox: put it on the PATH, or name it in PZB_FIREFOX")
    with tempfile.TemporaryDirectory(ignore_cleanup_errors=True) as profile, socket.socket() as dead_end:
        dead_end.bind(("127.0.0.1", 0))  # the proxy for all but loopback, so that nothing leaves the computer
        settings = _QUIET_FIREFOX | {"network.proxy.type": 1, "network.proxy.failover_direct": False}
        settings["network.proxy.allow_bypass"] = False
        for scheme in ("http", "ssl"):
            settings[f"network.proxy.{scheme}"], settings[f"network.proxy.{scheme}_port"] = dead_end.getsockname()
        lines = (f"user_pref({json.dumps(name)}, {json.dumps(value)});\n" for name, value in settings.items())
        (Path(profile) / "user.js").write_text("".join(lines))
        command = [
            path,
            "--headless",
            "--no-remote",
            "--profile",
            profile,
            "--remote-debugging-port",
            "0",
            "about:blank",
        ]
        quiet = {"stdout": subprocess.DEVNULL, "stderr": subprocess.DEVNULL}
        with subprocess.Popen(command, env=os.environ | {"HOME": profile}, **quiet) as process:
            try:
                wait_until(lambda: _bidi_address(profile), _PATIENCE_S)
                with connect(_bidi_address(profile), max_size=None, proxy=None, open_timeout=_PATIENCE_S) as link:
                    yield Firefox(link)
            finally:
                process.terminate()


def _bidi_address(profile):
    with suppress(OSError, ValueError):
        return "ws://{ws_host}:{ws_port}/session".format(
            **json.loads(Path(profile, "WebDriverBiDiServer.json").read_text())
        )
