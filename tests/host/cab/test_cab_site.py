"""An exported site in Chromium, on the real Pyodide, from a sub-path of a server that knows no modern types."""

import json
from urllib.parse import urlsplit

import pytest
from playwright.sync_api import expect

from pzb.cab.course import exam, library
from pzb.cab.site import export
from pzb.language import Language
from support.cab import chromium, wait_until
from support.site import cache_pyodide, held_back, web_server

pytestmark = [pytest.mark.browser, pytest.mark.xdist_group("site")]

PATIENCE_MS = 180_000  # Python's start takes seconds, and many more beside other tests
LARGEST_BYTES = 15_000_000
PATH = "kurs/Übung 1/"
TITLE = "<b>Mine</b>"
LESSON = f"""
title = "{TITLE}"
start = {{ at_m = 95, speed_kmh = 80 }}
route = {{ length_m = 1500, signals = [{{ name = "A", at_m = 1100 }}] }}
[[steps]]
hint = "WT"
until.expect = "lamp 1000 on"
demo = ["at 100 m", "press WT"]
"""
SETTLED = """async () => {
    const { installing, waiting, active } = await navigator.serviceWorker.ready;
    return !installing && !waiting && active.state === "activated" && (await caches.keys()).length === 1;
}"""
# The same lines run on the host and in the worker. The units take turns, because Pyodide is slower.
REHEARSE = """
import json
from pzb.cab.course import demo
from pzb.cab.page import live

def rehearse(lessons):
    verdicts = {}
    for index, (name, lesson) in enumerate(lessons.items()):
        if lesson.has_demo:
            session = live.Live.own(lessons, None, name).session
            session.wanted_device = lesson.devices[index % len(lesson.devices)]
            session.load(name, "demo")
            run = session.run
            demo.rehearse(run)
            verdict = run.referee.verdict
            verdicts[name] = [verdict.passed, verdict.kind, verdict.reason, run.steps, round(run.train.position_m, 2)]
    return json.dumps(verdicts)
"""


@pytest.fixture(scope="module")
def site(tmp_path_factory):
    cache_pyodide()
    root = tmp_path_factory.mktemp("www")
    (root / "mine.toml").write_text(LESSON)
    return root, library.with_own(root / "mine.toml")


def export_course(folder, language):
    return export.export(folder, library.built_in(), language, None)


@pytest.fixture(scope="module")
def browser():
    with chromium() as browser:
        yield browser


@pytest.fixture(scope="module")
def page(site, browser):
    """A first visit, a link to a lesson that is just being uploaded, and this visit, with the server gone."""
    context = browser.new_context(viewport={"width": 1280, "height": 800}, locale="de-DE")
    context.set_default_timeout(PATIENCE_MS)
    page, errors, asked = context.new_page(), [], []
    page.on("pageerror", lambda error: errors.append(error))
    page.on("console", lambda line: "Content Security Policy" in line.text and errors.append(line.text))
    context.on("request", lambda request: asked.append(request.url))
    with web_server(site[0]) as (address, served):
        assert export_course(site[0] / PATH, None) < LARGEST_BYTES
        page.goto(address + PATH)
        page.wait_for_selector("#notice progress")
        page.wait_for_selector("#start")
        page.evaluate("navigator.serviceWorker.ready.then(() => true)")
        program = site[0] / PATH / "pzb.zip"
        old = program.read_bytes()
        assert export.export(site[0] / PATH, site[1], Language.EN, None) < LARGEST_BYTES
        new = program.read_bytes()
        program.write_bytes(old)  # the upload has not got this far
        page.evaluate("location.hash = 'own/mine.toml'")
        page.wait_for_selector("#question [value=yes]")
        program.write_bytes(new)
        page.click("#question [value=yes]")
        page.wait_for_selector("#lesson h2:has-text('Mine')")
        wait_until(lambda: page.evaluate(SETTLED), PATIENCE_MS / 1000)
    assert [path for path in served if not path.startswith("/kurs/%C3%9Cbung%201/")] == []
    page.goto(f"{address}{PATH}index.html?from=platform")
    page.wait_for_selector("#start")
    yield page
    assert errors == []
    assert {urlsplit(url.removeprefix("blob:")).netloc for url in asked} == {urlsplit(address).netloc}


def test_the_teachers_lesson_is_driven_saved_and_explained_offline(page, pzb, tmp_path):
    expect(page.locator("#lesson h2")).to_have_text(TITLE)
    page.click("#start")
    page.wait_for_selector("#verdict:has-text('WT was due within 4 s')")
    page.click("#tabs [value=magnet]")
    page.wait_for_selector("#passage:has-text('1000 Hz at 80 km/h')")
    page.click("#tabs [value=faults]")
    assert "Ril 483" in page.locator("#faults").text_content()
    page.click("#tabs [value=save]")
    for kind in ("pzb", "pzblog", "svg", "png"):
        with page.expect_download() as download:
            page.click(f"#save [value={kind}]")
        assert download.value.suggested_filename.endswith(f".{kind}")
        download.value.save_as(tmp_path / f"run.{kind}")
    assert "expect cause vigilance" in (tmp_path / "run.pzb").read_text()
    assert pzb("replay", tmp_path / "run.pzb").status == 0
    assert "WT" in pzb("log", tmp_path / "run.pzblog").out
    assert "&lt;b&gt;Mine" in (tmp_path / "run.svg").read_text("utf-8")
    assert (tmp_path / "run.png").read_bytes().startswith(b"\x89PNG")


def test_each_demonstration_ends_as_on_the_host(page, site):
    there = page.workers[-1].evaluate(
        """async (code) => {
            const { pyodide, cab } = await self.started;
            return pyodide.runPython(code + "rehearse")(cab.live.session.lessons);
        }""",
        REHEARSE,
    )
    here = {}
    exec(REHEARSE, here)
    verdicts = json.loads(here["rehearse"](site[1]))
    assert len(verdicts) > 16
    assert json.loads(there) == verdicts


def test_a_link_to_a_new_lesson_waits_for_the_new_version_over_a_slow_line(site, browser, tmp_path):
    export_course(tmp_path, Language.EN)
    with web_server(tmp_path) as (address, _), browser.new_context() as context:
        context.set_default_timeout(PATIENCE_MS)
        page = context.new_page()
        page.goto(address + "static/icon.svg")  # a first visit, without the wait for Python
        page.evaluate("navigator.serviceWorker.register('../offline.js').then(() => true)")
        wait_until(lambda: page.evaluate(SETTLED), PATIENCE_MS / 1000)
        export.export(tmp_path, site[1], Language.EN, None)
        with held_back("pzb.zip"):
            page.goto(address + "#own/mine.toml")
            page.click("#question p:has-text('Looking for')")  # a touch must not keep the old version
        page.wait_for_selector("#lesson h2:has-text('Mine')")


def test_a_site_that_was_not_uploaded_whole_says_so(site, browser, tmp_path):
    export_course(tmp_path, Language.DE)
    (tmp_path / "runtime" / "pyodide.asm.wasm").unlink()
    with web_server(tmp_path) as (address, _):
        page = browser.new_page()
        page.goto(address)
        failure = page.wait_for_selector("#notice [role=alert]", timeout=PATIENCE_MS).text_content()
        page.close()
    assert "konnte nicht starten" in failure
    assert "pyodide.asm.wasm: HTTP 404" in failure


def test_a_link_opens_the_hosts_exam_with_its_sheet_and_a_real_run_plays(page):
    page.evaluate("location.hash = 'exam/lzb-7b'")
    expect(page.locator("#lesson h2")).to_have_text("Exam LZB-7B", timeout=PATIENCE_MS)
    there = page.workers[-1].evaluate(
        """async () => {
            const { pyodide, cab } = await self.started;
            return pyodide.runPython("lambda run: repr(run.lesson.route)")(cab.live.session.run);
        }"""
    )
    assert there == repr(exam.lesson_for("exam/lzb-7b").route)
    page.workers[-1].evaluate(
        """async (code) => {
            const { pyodide, cab } = await self.started;
            pyodide.runPython(code)(cab.live.session.run);
        }""",
        "def doze(run):\n"
        "    run.line.aspects['N1'], run.train.speed_ckmh = 'stop', 3000\n"
        "    run.train.position_m = 245\n"
        "doze",
    )
    page.click("#start")
    expect(page.locator("#sheet tbody tr").last).to_contain_text("signal N1 at stop", timeout=PATIENCE_MS)
    page.click("#close-sheet")
    page.evaluate("location.hash = 'real-gladbeck'")
    page.get_by_role("button", name="Leave the exam").click()  # its sheet would be lost
    page.click("#replay")
    expect(page.locator("#advice")).to_contain_text("1000 Hz supervision", timeout=PATIENCE_MS)
