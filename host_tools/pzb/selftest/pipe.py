"""The brake pipe's pressure sensor: empty, full, and unplugged."""

from pzb.language import Message, number
from pzb.selftest.bench import SKIP, Bench
from pzb.selftest.sensors import PLUG_IN, millivolts
from pzb_firmware.rules.inputs import PIPE_TEST_MBAR
from pzb_firmware.signals.pipe_sensor import PipeSensor

_BROKEN = -1
_READS = Message("{bar} bar")
_NO_SIGNAL = Message("{level} mV is outside the sensor's range. Check its supply, its wire and the divider.")
# What to do, the mbar that must follow, and the mend if they do not.
_STEPS = (
    (
        Message("Vent the brake pipe, then press Enter."),
        range(300),
        Message("The empty pipe reads {bar} bar, at {level} mV. Correct zero_volts in the board file."),
    ),
    (
        Message("Fill the brake pipe to 5 bar, then press Enter. With no air, skip this."),
        range(PIPE_TEST_MBAR, 5500),
        Message("The full pipe reads {bar} bar, at {level} mV. Correct full_volts or full_bar in the board file."),
    ),
    (
        Message("Unplug the pressure sensor, then press Enter."),
        range(_BROKEN, 0),
        Message("Unplugged, it still reads {bar} bar. The divider's resistor to ground belongs at the Pico's pin."),
    ),
)
_NOTICED = Message("a broken sensor is noticed")


def check(bench: Bench) -> None:
    if not bench.board.pipe_sensor:
        return
    subject = bench.label("pipe_sensor.pin")
    sensor = PipeSensor(dict(bench.board.pipe_sensor), lambda pin: 0)
    for request, wanted_mbar, mend in _STEPS:
        bench.say(request)
        if bench.wait_for_operator(lambda levels: False) == SKIP:
            bench.skip(subject)
            continue
        counts = bench.settled().pipe_counts
        mbar = sensor.to_mbar(counts)
        figures = {"bar": number(mbar / 1000, bench.language, 1), "level": millivolts(counts)}
        if mbar in wanted_mbar:
            bench.good(subject, _NOTICED if mbar == _BROKEN else _READS, **figures)
        else:
            bench.bad(subject, _NO_SIGNAL if mbar == _BROKEN else mend, **figures)
        if _BROKEN in wanted_mbar:
            bench.say(PLUG_IN)
            bench.wait_for_operator(lambda levels: False)
