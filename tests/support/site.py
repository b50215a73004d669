"""An exported site for tests: its runtime, and a plain web server on loopback."""

import shutil
import threading
from contextlib import contextmanager
from functools import partial
from http.server import SimpleHTTPRequestHandler, ThreadingHTTPServer

import pytest

from pzb.cab.site import runtime


def cache_pyodide():
    """Through npm alone, which works wherever packages can be installed."""
    if not (shutil.which("node") and (runtime.cached() or runtime.keep(runtime.from_npm()))):
        pytest.skip("the exported site's tests need Node.js, and npm to fetch Pyodide")


_held: dict[str, threading.Event] = {}


@contextmanager
def held_back(name):
    """Meanwhile the servers keep a request for that file waiting."""
    _held[name] = threading.Event()
    try:
        yield
    finally:
        _held.pop(name).set()


class _Plain(SimpleHTTPRequestHandler):
    """Knows no types but those of 1999, as some learning platforms do."""

    def send_head(self):
        if release := _held.get(self.path.rpartition("/")[2]):
            release.wait()
        del self.headers["If-Modified-Since"]  # it counts whole seconds, and a test changes a file within one
        return super().send_head()

    def guess_type(self, path):
        known = {"html": "text/html", "js": "text/javascript", "css": "text/css", "svg": "image/svg+xml"}
        return known.get(path.rpartition(".")[2], "application/octet-stream")

    def log_message(self, *message):
        self.server.asked.append(self.path)


@contextmanager
def web_server(folder, port=0):
    """Yields the address, and the list of the paths that were asked for."""
    with ThreadingHTTPServer(("127.0.0.1", port), partial(_Plain, directory=folder)) as server:
        server.asked = []
        thread = threading.Thread(target=server.serve_forever, args=(0.02,), daemon=True)
        thread.start()
        try:
            yield f"http://127.0.0.1:{server.server_port}/", server.asked
        finally:
            server.shutdown()
            thread.join()
