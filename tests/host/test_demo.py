import re

import pytest

from pzb import cli, targets
from pzb.language import Language
from pzb.units import wording
from pzb.vectors import parser, runner
from pzb.vectors.explain import BrakeWatcher
from pzb_firmware.board import reasons
from pzb_firmware.rules import outputs


def test_the_demo_ends_in_a_forced_brake_that_it_explains(pzb):
    status, out, _ = pzb("demo")
    assert status == 0
    assert re.search(r"\*85\* .*\[1000\] S +acknowledged", out)
    way_m, limit, speed = map(
        float, re.search(r"(\d+) m after the 500 Hz .* was (\S+) km/h, .* (\S+) km", out).groups()
    )
    assert limit == pytest.approx((65**2 - (65**2 - 45**2) * way_m / 153) ** 0.5, abs=0.3)
    assert speed >= limit


def test_it_speaks_german_on_a_german_system(pzb, monkeypatch):
    monkeypatch.setenv("LC_ALL", "de_DE.UTF-8")
    assert "ZWANGSBREMSUNG" in pzb("demo").out


def test_the_help_lists_every_command(pzb):
    status, out, _ = pzb("--help")
    assert (status, [name for name in cli.COMMANDS if f" {name} " not in out]) == (0, [])


def test_every_code_of_the_firmware_has_its_words():
    assert set(wording.TEXTS) == set(outputs.TEXT_NAMES)
    assert set(wording.CAUSES) == set(outputs.CAUSE_NAMES)
    assert {"none", *wording.REASONS} == set(reasons.NAMES)


@pytest.mark.parametrize(
    ("drive", "english", "german"),
    [
        ("device ebicab500;speed 60;magnet 1000;wait 3 s", "within 2.5 s", "binnen 2,5 s"),
        ("speed 90;magnet 1000;press WT;wait 22 s", "21.8 s and 545 m after", "21,8 s und 545 m"),
        ("speed 70;magnet 500", "0 m after the 500 Hz magnet the limit was 65 km/h", "fuhr 70 km/h"),
        ("magnet 1000;press WT;wait 16 s;speed 50", "restrictive supervision allowed 45", "restriktive"),
        ("start cold;switch direction V;speed 46", "start programme allowed 45", "Startprogramm"),
        ("device i60m;speed 30;magnet 1000;press WT;wait 45 s", "checks for 25 km/h", "auf 25 km/h"),
        ("device i60m;speed 30;magnet 500", "checks for 10 km/h", "auf 10 km/h"),
        ("start cold;switch direction V;speed 45.02", "ran at just over 45 km/h", "knapp über 45 km/h"),
        ("speed 46;hold BT;magnet 2000", "the limit is 40 km/h", "sind 40 km/h"),
        ("speed 30;magnet 2000", "reached it at 30 km/h", "mit 30 km/h"),
        ("start cold;switch direction V;press FT;speed 20;magnet 500", "freed with FT", "befreit"),
        ("speed 170", "supervised at 165 km/h", "mit 165 km/h"),
        ("speed 20;magnet 2000;press FT 16 s", "must stand 15 s after reaching 30", "15 s nach"),
        ("speed 20;switch fault on", "only be moved at a stand", "nur im Stand"),
        ("inject S3", "pzb troubleshoot S3", "Störung S3"),
        ("press PT", "on purpose", "mit Absicht"),
        ("over 1000;press WT;wait 5 s", "stood over", "Dauerbeeinflussung"),
        ("switch main off", "main switch", "Hauptschalter"),
    ],
)
def test_each_forced_brake_is_explained_with_its_figures(drive, english, german):
    vector = parser.parse(drive.replace(";", "\n"), "drive")
    watcher = BrakeWatcher(("i60r", "i60m", "ebicab500")[vector.setup.settings.device])
    with targets.connect("sim") as connection:
        runner.run(vector, connection, observe=watcher.observe)
    assert english in watcher.brakes[-1].explain(Language.EN)
    assert german in watcher.brakes[-1].explain(Language.DE)
