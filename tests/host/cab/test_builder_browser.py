"""The builder's page of an exported site in Chromium, with Web Serial joined to a simulated and an emulated board."""

import threading
from contextlib import contextmanager

import pytest
from playwright.sync_api import expect

from pzb import boardfile
from pzb.cab.course import library
from pzb.cab.site import export
from pzb.emulator import server
from pzb.emulator.wired import WiredPico
from pzb.image import micropython, uf2
from pzb.recording import trips
from support.browsers import Chromium
from support.cab import chromium, wait_until
from support.desk import SimulatedBoard, serving
from support.site import cache_pyodide, web_server
from support.web_serial import joined

pytestmark = [pytest.mark.browser, pytest.mark.xdist_group("builder")]

PATIENCE_MS = 180_000
HIDE = """(hidden) => {
    Object.defineProperty(document, "hidden", { value: hidden, configurable: true });
    document.dispatchEvent(new Event("visibilitychange"));
}"""


@pytest.fixture(scope="module")
def site(tmp_path_factory):
    cache_pyodide()
    root = tmp_path_factory.mktemp("www")
    export.export(root / "kurs", library.built_in(), None, None, micropython.load(None))
    with web_server(root) as (address, _asked), chromium() as browser:
        yield browser, f"{address}kurs/"


@contextmanager
def visit(site, locale="en-GB", **options):
    browser, _address = site
    errors = []
    with browser.new_context(viewport={"width": 1280, "height": 900}, locale=locale, **options) as context:
        context.set_default_timeout(PATIENCE_MS)
        page = context.new_page()
        page.on("pageerror", lambda error: errors.append(error))
        yield page
    assert errors == []


class PatientBoard(SimulatedBoard):
    """Its time stands half a second after each request, so that a busy computer is not taken for a silent host."""

    cycles = 0

    def write(self, data):
        self.cycles = 25
        super().write(data)

    def read(self):
        self.cycles = max(self.cycles - 1, 0)
        return super().read() if self.cycles else b""


def saved(page, selector, path):
    with page.expect_download() as download:
        page.click(selector)
    download.value.save_as(path)
    return path


def skip_until(page, words):
    while True:
        step = page.wait_for_selector("#answers [value=s]:enabled")
        if words in page.text_content("#texts"):
            return
        step.click()
        step.wait_for_element_state("hidden")


@pytest.mark.emulator
def test_the_downloaded_image_starts_on_the_emulated_pico_and_the_page_tests_it(site, tmp_path):
    with visit(site) as page:
        page.add_init_script("delete Navigator.prototype.serial")
        page.goto(site[1] + "builder.html")
        expect(page.locator("#missing")).to_contain_text("no Web Serial")
        expect(page.locator("#selftest")).to_be_disabled()
        page.select_option("#units", "ebicab500")
        page.click("#uf2")
        expect(page.locator("#question")).to_contain_text("erases all that is on it: recorded trips")
        flash = uf2.read(saved(page, "#question [value=yes]", tmp_path / "pzb.uf2"))
    pico, running = WiredPico(boardfile.load("pico"), bytes(flash)), [True]
    pico.boot()
    with server.listen(0) as listener, visit(site, bypass_csp=True) as page:
        thread = threading.Thread(target=server.serve, args=(pico, listener, lambda: bool(running)))
        thread.start()
        try:
            with joined(page.context, f"socket://127.0.0.1:{listener.getsockname()[1]}"):
                page.goto(site[1] + "builder.html")
                page.click("#connect")
                page.wait_for_selector(".report:has-text('Connected: EBI Cab 500')")
                page.click("#selftest")
                skip_until(page, "Is only this lit")
                wait_until(lambda: pico.lit("55"))
                assert pico.braking and not pico.lit("85")
                page.close()
        finally:
            running.clear()
            thread.join()
    pico.run(2)
    assert pico.braking and not pico.lit("55")


def test_a_builder_tests_drives_and_reads_out_in_german(site, tmp_path):
    board = PatientBoard("pico-cab")
    with serving(board) as url, visit(site, "de-DE", bypass_csp=True) as page, joined(page.context, url):
        page.goto(site[1] + "builder.html")
        page.click("#selftest")
        page.click("#answers [value=y]")
        page.wait_for_selector("#verdicts .ok")
        page.click("#answers [value=n]")
        page.wait_for_selector("#verdicts .fail:has-text('Vorwiderstand')")
        page.wait_for_selector("#answers [value=n]:enabled")
        expect(page.locator(".pico .marked")).to_have_count(1)
        assert Chromium(page).serious_findings() == []
        page.click("#stop")
        page.wait_for_selector(".report:has-text('Vorzeitig beendet')")

        page.click("#drive")
        page.wait_for_selector("#board")
        board.parts.set_input("inputs.direction_v", True)
        board.parts.set_lever("brake", 0)
        board.parts.set_lever("power", 0)
        wait_until(lambda: not board.braking)
        began_s = board.time_s
        wait_until(lambda: board.time_s > began_s + 3)  # the lever must be seen at zero
        board.parts.set_lever("power", 1)
        page.wait_for_function("document.querySelector('#speed').textContent > 12")
        board.parts.set_lever("power", 0)
        page.click("#tabs [value=save]")
        assert trips.load(saved(page, "#save [value=pzblog]", tmp_path / "run.pzblog")).trip(None).distance_m
        assert not board.braking
        page.evaluate(HIDE, True)
        page.wait_for_selector("#notice:has-text('verdeckt')")
        wait_until(lambda: board.braking)
        page.evaluate(HIDE, False)
        page.click("#connect")
        wait_until(lambda: not board.braking)
        page.goto(site[1] + "builder.html")
        board.cycles = 100
        wait_until(lambda: board.braking)

        recording = trips.load(saved(page, "#download", tmp_path / "trips.pzblog"))
        assert recording.trip(None).distance_m
        page.wait_for_function("document.querySelector('#chart').naturalWidth")
        expect(page.locator("#trips option")).to_have_count(len(recording.trips))
