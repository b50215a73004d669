"""A running cab for tests, and a browser to look at it."""

import os
import shutil
import threading
import time
from contextlib import ExitStack, contextmanager

import pytest

from pzb.cab.course import library
from pzb.cab.serving import downloads, server
from pzb.cab.serving.engine import Engine
from pzb.language import Language

PATIENCE_S = 30
_QUIET = ("gpu", "quic", "background-networking", "component-update", "sync")


def wait_until(condition, patience_s=PATIENCE_S):
    deadline = time.monotonic() + patience_s
    while not condition():
        assert time.monotonic() < deadline, "the condition never came true"
        time.sleep(0.01)


@contextmanager
def running_cab(target="sim", lessons=None, host=None, port=0, language=Language.EN):
    """Yields the engine and the page's address."""
    engine = Engine(target, library.with_own(lessons), language)
    ready = threading.Event()
    thread = threading.Thread(target=engine.work, args=(ready.set,), daemon=True)
    with ExitStack() as stack:
        thread.start()
        stack.callback(thread.join)
        stack.callback(engine.stop)
        assert ready.wait(PATIENCE_S)
        yield engine, stack.enter_context(server.serving(engine, port, host, downloads.routes(engine)))


@contextmanager
def chromium():
    names = ("chromium", "chromium-browser", "google-chrome")
    path = os.environ.get("PZB_CHROMIUM") or next(filter(None, map(shutil.which, names)), None)
    if not path:
        pytest.skip("the cab's browser tests need Chromium: put it on the PATH, or name it in PZB_CHROMIUM")
    from playwright.sync_api import sync_playwright

    with sync_playwright() as playwright:
        browser = playwright.chromium.launch(
            executable_path=path, args=["--no-first-run", *(f"--disable-{name}" for name in _QUIET)]
        )
        yield browser
        browser.close()
