"""The page in Chromium, used as a pupil and a teacher would."""

import json
from urllib.parse import urlsplit

import pytest
from playwright.sync_api import expect

from pzb import targets
from pzb.cab.serving.viewer import viewing
from pzb.language import Language, Text
from pzb_firmware.link import messages
from pzb_firmware.rules.inputs import KEY_BT, MAGNET_2000
from support.cab import PATIENCE_S, chromium, running_cab, wait_until
from support.desk import SimulatedBoard, serving

pytestmark = pytest.mark.browser
expect.set_options(timeout=PATIENCE_S * 1000)

MARKUP = "<img src=x onerror=alert(1)> {0} {limit} & <b>"
SHORT_LESSON = f"""
title = "{MARKUP}"
aim = "{MARKUP}"
start = {{ at_m = 95, speed_kmh = 80 }}
route = {{ length_m = 1500, signals = [{{ name = "<i>{{0}}", at_m = 1100 }}] }}
[[steps]]
hint = "{MARKUP}"
until.expect = "lamp 1000 on"
demo = ["at 100 m", "press WT"]
"""


@pytest.fixture(scope="module")
def browser():
    with chromium() as browser:
        yield browser


@pytest.fixture
def page(browser):
    """A page on which any script error or blocked request fails the test."""
    page = browser.new_page(viewport={"width": 1280, "height": 800}, has_touch=True, locale="en-GB")
    page.set_default_timeout(PATIENCE_S * 1000)
    errors = []
    page.on("pageerror", lambda error: errors.append(error))
    page.on("console", lambda line: "Content Security Policy" in line.text and errors.append(line.text))
    yield page
    page.close()
    assert errors == []


@pytest.fixture
def short_lesson(tmp_path):
    (tmp_path / "short.toml").write_text(SHORT_LESSON)
    with running_cab(lessons=tmp_path) as running:
        yield running


@pytest.fixture
def free_drive(page):
    with running_cab() as (engine, address):
        page.goto(address)
        page.select_option("#lessons", "free-drive")
        expect(page.locator("#lesson h2")).to_have_text("Free drive")
        yield engine


def lamp(page, name):
    return page.locator(f'[data-lamp="{name}"]')


def hurry(engine):
    engine.receive(0, json.dumps({"type": "pace", "factor": 20}))


def choose_unit(page, device):
    page.click(f"#units [value={device}]")
    page.wait_for_selector(f"#unit.{device}")


def test_a_pupil_passes_by_keyboard_and_a_lessons_text_stays_text(page, short_lesson):
    page.goto(short_lesson[1])
    for place in ("#lesson h2", ".aim", ".steps li span:last-child"):
        expect(page.locator(place)).to_have_text(MARKUP)
    expect(page.locator("#ahead")).to_contain_text("Distant signal <i>{0}: expect stop")
    assert page.locator("aside img, aside b:not(summary b, #faults b), #cab i").count() == 0
    page.click('#pace [value="0.25"]')
    page.click("#start")
    expect(page.locator("#advice")).to_contain_text("Press WT (Wachsam) now")
    page.keyboard.press("w")
    expect(page.locator("#verdict")).to_contain_text("Passed")
    expect(lamp(page, 1000)).to_have_attribute("aria-label", "1000 Hz: lit")
    expect(lamp(page, 85)).to_have_attribute("aria-label", "85: blinking")
    page.click("#tabs [value=magnet]")
    expect(page.locator("#passage")).to_contain_text("1000 Hz at 80 km/h: coupled for 18")


def test_a_pupil_who_does_nothing_is_stopped_told_why_and_can_release_and_save(page, short_lesson, pzb, tmp_path):
    engine, address = short_lesson
    page.goto(address)
    page.click("#start")
    hurry(engine)
    expect(page.locator("#verdict")).to_contain_text("Not passed")
    expect(page.locator("#speed")).to_have_text("0")
    expect(page.locator("#advice")).to_contain_text("WT was due within 4 s")
    expect(page.locator("#advice")).to_contain_text("press FT")
    expect(page.locator("#line")).to_contain_text("Forced brake")
    page.tap("[data-key=FT]")
    expect(lamp(page, "S")).to_have_attribute("data-state", "off")
    page.click("#tabs [value=save]")
    with page.expect_download() as download:
        page.click("#save [value=pzb]")
    download.value.save_as(tmp_path / download.value.suggested_filename)
    assert pzb("replay", tmp_path / download.value.suggested_filename).status == 0


def test_the_demonstration_drives_by_itself_and_the_page_speaks_both_languages(page, short_lesson):
    page.goto(short_lesson[1])
    page.click("#watch")
    expect(page.locator("#verdict")).to_contain_text("End of the demonstration")
    page.click("#language [value=de]")
    expect(page.locator("#verdict")).to_contain_text("Ende der Vorführung")
    expect(page.locator("#advice")).to_contain_text("1000-Hz-Überwachung")
    expect(page.locator("html")).to_have_attribute("lang", "de")


def test_levers_keys_horn_and_clock_answer_mouse_and_keyboard(page, free_drive):
    page.evaluate("""() => {
        const set = AudioParam.prototype.setTargetAtTime;
        AudioParam.prototype.setTargetAtTime = function (...given) { window.gain = given[0]; set.apply(this, given); };
    }""")
    page.locator("#power .gate").click(position={"x": 20, "y": 4})
    expect(page.locator("#power output")).to_have_text("100 %")
    expect(page.locator("#speed")).not_to_have_text("0")
    page.keyboard.press("ArrowDown")
    expect(page.locator("#power output")).to_have_text("75 %")
    page.hover("[data-key=BT]")
    page.mouse.down()
    expect(page.locator("#horn")).to_have_attribute("data-state", "on")
    wait_until(lambda: page.evaluate("window.gain > 0"))
    page.mouse.up()
    wait_until(lambda: page.evaluate("window.gain === 0"))
    page.keyboard.press("p")
    expect(page.locator("#note")).to_contain_text("Paused")
    page.click("#restart")
    expect(page.locator("#power output")).to_have_text("0 %")


def test_a_teacher_changes_a_signal_and_injects_a_fault(page, free_drive):
    expect(page.locator(".magnet[data-hz][data-armed]").first).to_have_attribute("data-hz", "1000")
    page.click("[data-main=A]")
    expect(page.locator("[data-main=A]")).to_contain_text("Hp 1")
    expect(page.locator('.magnet[data-hz="2000"] title').first).to_have_text("2000 Hz: not armed")
    page.click("#tabs [value=faults]")
    page.fill("#faults input", "s3")
    case = page.locator("#faults details:visible")
    case.locator("summary").click()
    expect(case).to_contain_text("Remedy")
    case.get_by_role("button", name="Inject").click()
    expect(page.locator("#display")).to_have_attribute("aria-label", "    S3")
    expect(page.locator("#advice")).to_contain_text("Injected fault")


def test_train_data_are_entered_on_the_ebi_cabs_screen(page, free_drive):
    choose_unit(page, "ebicab500")
    page.click('#pace [value="4"]')
    page.click("[data-panel=data]")
    expect(page.locator("#entry")).to_have_attribute("aria-label", "8150  ")
    page.click('#pace [value="0.25"]')
    page.keyboard.type("809")
    page.click('[data-panel="0"]')
    page.click("[data-panel=enter]")
    expect(page.locator("#texts")).to_contain_text("Confirm the train data with WT")
    page.click("[data-key=WT]")
    expect(lamp(page, 70)).to_have_attribute("data-state", "on")


def test_the_ebi_cabs_memory_unlocks_after_a_readout_and_the_fault_switch_names_its_positions(page, free_drive):
    def enter_code():
        for key in ("memory", *"1234", "enter"):
            page.click(f'[data-panel="{key}"]')

    choose_unit(page, "ebicab500")
    enter_code()
    expect(page.locator("#advice")).to_contain_text("Read it out")
    page.click("#tabs [value=save]")
    with page.expect_download():
        page.click("#readout")
    expect(page.locator("#saved")).to_contain_text("Saved")
    expect(page.locator("#texts")).to_contain_text("memory locked")
    enter_code()
    expect(page.locator("#texts")).not_to_contain_text("memory locked")
    page.click("#language [value=de]")
    expect(page.locator("[data-switch=fault] output")).to_have_text("Betrieb")
    page.click("[data-switch=fault]")
    expect(page.locator("[data-switch=fault] output")).to_have_text("Störbetrieb")


@pytest.mark.parametrize(("width", "height"), [(1440, 900), (1024, 768), (820, 1180)])
def test_every_unit_fits_the_screen_with_no_control_over_another(page, free_drive, width, height):
    page.set_viewport_size({"width": width, "height": height})
    page.click("#language [value=de]")
    for device in ("i60m", "i60r", "ebicab500", "lzb80"):
        choose_unit(page, device)
        assert page.evaluate("[document.documentElement.scrollWidth, document.documentElement.scrollHeight]") == [
            width,
            height,
        ]
        overlaps = page.evaluate("""() => {
            const boxes = [...document.querySelectorAll("#desk button, .lever, header button, #tabs button")]
                .map((element) => [element.textContent, element.getBoundingClientRect()]);
            return boxes.flatMap(([one, a], index) => boxes.slice(index + 1).filter(([, b]) =>
                a.right - b.left > 1 && b.right - a.left > 1 && a.bottom - b.top > 1 && b.bottom - a.top > 1
            ).map(([other]) => [one, other]));
        }""")
        assert overlaps == []


def test_the_train_stops_when_the_page_goes_and_the_page_says_so_on_its_return(page, free_drive):
    address = page.url
    page.keyboard.press("ArrowUp")
    wait_until(lambda: free_drive.snapshot.state["speed_kmh"] > 1)
    page.goto("about:blank")
    wait_until(lambda: free_drive.snapshot.state["speed_kmh"] == 0)
    page.goto(address)
    expect(page.locator("#note")).to_contain_text("The page went away")


def test_the_page_says_that_the_server_is_gone_and_finds_it_again(page):
    with running_cab(language=Language.DE) as (_, address):
        page.goto(address)
        expect(lamp(page, 85)).to_have_attribute("data-state", "on")
    expect(page.locator("#lost")).to_contain_text("Keine Verbindung zu pzb")
    expect(lamp(page, 85)).to_have_attribute("data-state", "off")
    with running_cab(port=urlsplit(address).port):
        expect(page.locator("#lost")).to_be_hidden()
        expect(lamp(page, 85)).to_have_attribute("data-state", "on")


def test_a_tablet_with_the_token_sees_the_desks_keys_and_the_loss_of_the_board(page):
    board = SimulatedBoard()
    cable = serving(board)
    with running_cab(cable.__enter__(), host="127.0.0.2") as (_, address):
        page.goto(address)
        expect(page.locator("#board")).to_be_visible()
        assert page.locator("#pause").count() == 0
        assert "token" not in page.url
        board.hardware.controls |= KEY_BT
        expect(page.locator("[data-key=BT]")).to_have_attribute("aria-pressed", "true")
        cable.__exit__(None, None, None)
        expect(page.locator("#lost")).to_contain_text("No connection to the board")


def test_a_board_with_thumbwheels_gets_them_on_the_page(page):
    board = SimulatedBoard()
    board.vehicle.settings.thumbwheels = 1
    with serving(board) as url, running_cab(url) as (engine, address):
        page.goto(address)
        page.click("[data-panel=select]")
        page.click('[data-wheel="5"]', click_count=3)
        wait_until(lambda: engine.snapshot.state["unit"]["screen"] == "menu")
        page.click("[data-panel=enter]")
        expect(page.locator("#display")).to_have_attribute("aria-label", "000003")


def test_the_viewer_shows_a_unit_and_has_no_levers_or_line(page, capsys, monkeypatch):
    monkeypatch.setenv("LC_ALL", "C.UTF-8")
    with viewing(0, False) as viewer, targets.connect("sim") as connection:
        assert viewer.address in capsys.readouterr().out
        page.goto(viewer.address)
        viewer.show("i60m", None, 0, Text("Warte", "Waiting for the simulator"))
        expect(page.locator("#note")).to_have_text("Waiting for the simulator")
        connection.begin(messages.MODE_LOCK_STEP)
        viewer.show("i60r", connection.run(20, 300, 57, MAGNET_2000), 57, None)
        expect(page.locator("#speed")).to_have_text("57")
        expect(page.locator("#advice")).to_contain_text("Forced brake: 2000 Hz influence")
        assert page.locator(".lever, #line, aside, #desk button:enabled").count() == 0
