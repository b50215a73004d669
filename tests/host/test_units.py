"""Every unit of the one table has all its parts, and a board loads no other."""

import subprocess
from pathlib import Path

import pytest

from pzb import boardfile, cab, troubleshooting, units
from pzb.language import Language
from pzb.recording import trips
from pzb.recording.vector_recorder import record_vector
from pzb.targets import unix_port
from pzb.terminal.options import Device
from pzb.vectors import parser
from pzb_firmware.rules import devices, outputs
from pzb_firmware.rules.settings import Settings
from support.tools import needs_micropython


@pytest.mark.parametrize("name", units.NAMES)
def test_a_unit_is_found_everywhere_by_its_name(name):
    unit = units.describe(name)
    settings = Settings()
    settings.device = units.NAMES.index(name)
    assert type(devices.create(settings)).__module__.endswith(f".{name}")
    assert boardfile.Vehicle(device=name).device == Device(name)
    assert set(unit.faults) <= {case.id for case in troubleshooting.cases(name)}
    assert (Path(cab.__file__).parent / "static" / "units" / f"{name}.js").is_file()
    assert set(unit.lamps) <= set(outputs.LAMP_NAMES)
    assert troubleshooting.search(f"{unit.title} Zwangsbremsung")[0].unit == unit.fault_table


def loaded_after(*created):
    script = f"""
from pzb_firmware.rules import devices, settings
for name, sifa in {created!r}:
    wanted = settings.Settings()
    wanted.device, wanted.sifa = settings.DEVICE_NAMES.index(name), sifa
    devices.create(wanted).step()
print(*(name.split(".")[-1] for name in sys.modules))
"""
    process = subprocess.run(unix_port.command(script), capture_output=True, text=True, check=True)
    return {name for name in process.stdout.split() if name in (*units.NAMES, "sifa", "guidance")}


@needs_micropython
def test_only_the_own_unit_and_the_latest_of_a_host_are_loaded():
    assert loaded_after(("i60r", 0)) == {"i60r"}
    assert loaded_after(("i60m", 0), ("lzb80", 1)) == {"i60m", "i60r", "lzb80", "guidance", "sifa"}
    assert loaded_after(("i60m", 0), ("lzb80", 1), ("ebicab500", 0)) == {"i60m", "ebicab500"}
    assert loaded_after(("i60r", 0), ("lzb80", 0), ("i60r", 0)) == {"i60r"}


@pytest.mark.parametrize(
    ("steps", "english", "german"),
    [
        ("lzb enter 100; speed 110", "Vsoll was 100 km/h and the LZB brakes from 9", "Vsoll war 100 km/h"),
        ("lzb enter 100; lzb target 0 in 1 m; speed 7", "passed it at 7 km/h", "überfuhr ihn mit 7 km/h"),
        ("lzb enter 100; lzb end in 1500 m; wait 10 s", "ENDE blinked for 10 s", "ENDE blinkte 10 s"),
        ("lzb enter 100; lzb fail; wait 13 s", "Ü blinked for 10 s", "Ü blinkte 10 s"),
        ("inject befehl-40-blinks; speed 30; drive 200 m", "ran 200 m", "200 m weit"),
        ("lzb enter 100; speed 20; switch direction R", "went to R", "auf R"),
        ("inject brake-all-dark", "troubleshoot lzb brake-all-dark", "wurde dunkel"),
        ("inject S4", "troubleshoot S4", "Störung S4"),
        ("setting sifa on; speed 50; wait 5 s", "every 30 s", "alle 30 s"),
    ],
)
def test_each_brake_of_lzb_and_sifa_is_explained_from_its_recording(steps, english, german):
    vector = parser.parse(f"device lzb80; {steps}; wait 1 s".replace("; ", "\n"), "vector")
    (brake,) = trips.parse(record_vector(vector)).trips[0].brakes.values()
    assert english in brake.explain(Language.EN)
    assert german in brake.explain(Language.DE)
