"""The unattended test: the board makes pulses and tones on two borrowed pins, and must measure them again."""

from pzb.boardfile import pintable
from pzb.boardfile.pins import pwm_slice
from pzb.errors import InputError
from pzb.language import Message, number
from pzb.selftest import mfa, sensors
from pzb.selftest.bench import Bench
from pzb.units.status import Levels
from pzb_firmware.board import config
from pzb_firmware.rules.inputs import MAGNET_HZ

# The firmware borrows the first of each that has a pin of the Pico.
_PULSE_SOURCES = ("lamps.55", "speedometer.pin")
_TONE_SOURCES = ("lamps.85", "vsoll.pin")
_SPEED_KMH = 100
_SPEED_TOLERANCE = 0.02
_PATIENCE_POLLS = 50
_STAND_POLLS = 300  # a coarse wheel counts as standing only after 5 s
_HELD_POLLS = 3

_JUMPER = Message("Jumper: {source} to {target}")
_RESISTOR = Message("Jumper: {source} through 10 kΩ to {target}")
_NO_SOURCE = Message("--loopback borrows the pin of {wire}. Give it a pin on the header in the board file.")
_SHARED_SLICE = Message(
    "--loopback borrows the pin of {wire}, which shares a PWM slice with {other}. Move one of the two."
)
_SPEED = Message("measured {seen} km/h of {wanted} km/h")
_NO_PULSES = Message("No pulses. Check the jumper from {source}, and unplug the wheel sensor.")
_WRONG_SPEED = Message(
    "Measured {seen} km/h instead of {wanted} km/h. Check the jumper from {source}, and that --board has the right "
    "wheel."
)
_NO_STAND = Message("The pulses do not stop. Unplug the wheel sensor.")
_UNHEARD = Message("Not detected: {level} mV, threshold {threshold} mV. Check the connection from {source}.")
_OTHER = Message(
    "What was detected is {heard} Hz. Unplug other signal sources, and check the connection from {source}."
)
_LASTS = Message("The influence does not end. Unplug other signal sources.")
_NOTHING = Message("This board has no wheel, magnets or bus that could test itself. Leave --loopback out.")
_BY_HAND = Message("this can be tested only without --loopback")
_AFTERWARDS = Message("Remove the jumpers before you drive.")


def run(bench: Bench) -> None:
    with_tones = bench.has("magnets.pin") and not sensors.is_dip(bench)
    if not (bench.board.wheel or bench.board.magnets or bench.board.i2c):
        raise InputError(_NOTHING(bench.language))
    pulses = _borrowed(bench, _PULSE_SOURCES) if bench.board.wheel else ""
    tone = _borrowed(bench, _TONE_SOURCES) if with_tones else ""
    if pulses:
        bench.say(_JUMPER, source=bench.place(pulses), target=bench.place("wheel.pin"))
    if with_tones:
        bench.say(_RESISTOR, source=bench.place(tone), target=bench.place("magnets.pin"))
    mfa.answers(bench)
    if pulses:
        _check_wheel(bench, pulses)
    can_mute = sensors.is_dip(bench) and sensors.check_carriers(bench) and bench.has("magnets.carrier_500")
    for channel, hz in enumerate(MAGNET_HZ if bench.board.magnets else ()):
        if with_tones:
            _check_influence(bench, channel, tone, tone_hz=hz)
        elif can_mute:
            _check_influence(bench, channel, f"magnets.carrier_{hz}", muted_carriers=1 << channel)
        elif bench.has("magnets.pin"):
            bench.skip(sensors.magnet_label(bench, channel))
        else:
            bench.skip(bench.label(f"magnets.contact_{hz}"), _BY_HAND)
    if pulses or tone:
        bench.say(_AFTERWARDS)


def _borrowed(bench: Bench, sources: tuple[str, str]) -> str:
    wire = next((source for source in sources if source in bench.pins), sources[0])
    if wire not in bench.pins or not pintable.place_of(bench.pins[wire]):
        raise InputError(_NO_SOURCE(bench.language, wire=wire))
    for other, pin, _hz in bench.board.waves():
        if other != wire and pwm_slice(pin) == pwm_slice(bench.pins[wire]):
            raise InputError(_SHARED_SLICE(bench.language, wire=wire, other=other))
    return wire


def _check_wheel(bench: Bench, source: str) -> None:
    assert bench.board.wheel
    pulse_m = config.pulse_um(dict(bench.board.wheel)) / 1e6
    pulse_hz = round(_SPEED_KMH / 3.6 / pulse_m)
    wanted_ckmh = pulse_hz * pulse_m * 360

    def is_right(levels: Levels) -> bool:
        return abs(levels.speed_ckmh - wanted_ckmh) <= wanted_ckmh * _SPEED_TOLERANCE

    bench.connection.generate(pulse_hz=pulse_hz)
    bench.watch(_PATIENCE_POLLS, is_right)
    held = bench.watch(_HELD_POLLS)
    bench.connection.generate()
    # The board would take a train that is handed back in motion for a fault.
    stands = not bench.watch(_STAND_POLLS, lambda levels: not levels.speed_ckmh)[-1].speed_ckmh

    seen_ckmh = max((levels.speed_ckmh for levels in held), key=lambda ckmh: abs(ckmh - wanted_ckmh))
    figures = {
        "seen": number(seen_ckmh / 100, bench.language, 1),
        "wanted": number(wanted_ckmh / 100, bench.language, 1),
        "source": bench.place(source),
    }
    if stands and all(map(is_right, held)):
        bench.good(bench.label("wheel.pin"), _SPEED, **figures)
    else:
        mend = _NO_STAND if not stands else _WRONG_SPEED if seen_ckmh else _NO_PULSES
        bench.bad(bench.label("wheel.pin"), mend, **figures)


def _check_influence(bench: Bench, channel: int, source: str, tone_hz: int = 0, muted_carriers: int = 0) -> None:
    threshold = bench.connection.levels().thresholds[channel]  # which also forgets earlier influences
    bench.connection.generate(tone_hz=tone_hz, muted_carriers=muted_carriers)
    during = bench.watch(_PATIENCE_POLLS, lambda levels: levels.present >> channel & 1) + bench.watch(_HELD_POLLS)
    bench.connection.generate()
    after = bench.watch(_PATIENCE_POLLS, lambda levels: not levels.present)

    heard = 0
    for levels in during + after:
        heard |= levels.influences
    subject = sensors.magnet_label(bench, channel)
    figures = {"level": sensors.millivolts(during[-1].levels[channel]), "threshold": sensors.millivolts(threshold)}
    if heard == 1 << channel and not after[-1].present:
        bench.good(subject, sensors.LEVEL, **figures)
    else:
        mend = _LASTS if after[-1].present else _OTHER if heard else _UNHEARD
        bench.bad(subject, mend, heard=sensors.frequencies(heard), source=bench.place(source), **figures)
