"""Measures an exported site: its size, and the time to the first lesson in a new Chromium, over loopback.

python3 start.py python tests/site_start.py
"""

import statistics
import tempfile
import time
from pathlib import Path

from pzb.cab.course import library
from pzb.cab.site import export
from support.cab import chromium
from support.site import cache_pyodide, web_server

VISITS = 3


def first_visit_s(address):
    with chromium() as browser:
        page = browser.new_page()
        began_s = time.monotonic()
        page.goto(address)
        page.wait_for_selector("#start", state="attached", timeout=180_000)
        return time.monotonic() - began_s


if __name__ == "__main__":
    cache_pyodide()
    with tempfile.TemporaryDirectory() as folder, web_server(folder) as (address, _):
        print(f"Size: {export.export(Path(folder), library.built_in(), None, None) / 1e6:.1f} MB")
        median_s = statistics.median(first_visit_s(address) for _ in range(VISITS))
        print(f"To the first lesson: {median_s:.1f} s, the median of {VISITS} first visits")
