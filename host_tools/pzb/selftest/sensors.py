"""The wheel sensor and the magnet signal."""

from pzb.audio import background
from pzb.language import Message, number
from pzb.selftest import contacts
from pzb.selftest.bench import SETTLE_POLLS, SKIP, YES, Bench
from pzb.units.status import Levels
from pzb_firmware import ticks
from pzb_firmware.rules.inputs import CAB_2, DIRECTION_R, MAGNET_HZ
from pzb_firmware.rules.outputs import BOTH_PATHS
from pzb_firmware.signals.decoder import FAULT_NO_CARRIERS, FULL_SCALE
from pzb_firmware.signals.resting_current import is_open

_VOLTS_A_COUNT = 3.3 / 4096
_BIAS_VOLTS = (1.3, 2.0)
_TURN_TOLERANCE = 0.15  # a hand does not stop at exactly one turn
_CLIPPING_SHARES = (0.85, 0.78, 0.6)  # of full scale: what the input stage leaves of an amplifier's whole swing
LEAST_MARGIN = 1.5  # a layout has worse days than that of the test

_RESTLESS = Message(
    "{pulses} pulses while the wheel stands. Shorten or shield the wire, and check the sensor's ground."
)
_TURN = Message("Turn the measuring wheel exactly once, then press Enter.")
_PULSES = Message("{pulses} pulses")
_NO_PULSES = Message("No pulses. Check the sensor's wire, supply and gap; it must pull the pin to ground.")
_FEW_PULSES = Message(
    "{pulses} pulses instead of {wanted}. Check the sensor's gap, and pulses_per_turn in the board file."
)
_MANY_PULSES = Message(
    "{pulses} pulses instead of {wanted}. The contact bounces (10 nF to ground helps), or pulses_per_turn is wrong."
)
VOLTS = Message("rests at {volts} V")
NO_BIAS = Message(
    "It rests at {volts} V instead of 1.65 V. Check the divider between 3.3 V (pin 36) and AGND (pin 33), "
    "and the coupling capacitor."
)
_NOISY = Message("{level} mV at {hz} Hz with no magnet near. {advice}")
_MOTOR_OFF = Message("With the motor off:{backgrounds}")
_MOTOR_ON = Message("With the motor running:{backgrounds}")
_ADVICE = Message("The margin is small. {advice}")
_MOTOR_WARNING = Message(
    "WARNING: to hear the motor, the brake is released. Has the vehicle a motor, and can it run without harm?"
)
_RUN_MOTOR = Message("Away from any magnet, run the motor through all its speeds. Then stop it, and press Enter.")
_NO_CARRIERS = Message(
    "The carriers are missing or unsteady: {levels} mV at 500, 1000 and 2000 Hz. Check the vehicle magnet and its "
    "wire. {wires}"
)
_WEAK_CARRIER = Message(
    "The {hz} Hz carrier is missing: {levels} mV at 500, 1000 and 2000 Hz. Is a track magnet under it? "
    "If not, check its branch. {wires}"
)
_CARRIERS = Message("carriers of {levels} mV")
_MAGNET = Message("{hz} Hz at {place}")
_BRING = Message("Hold the vehicle magnet over an active {hz} Hz magnet. Press Enter if nothing happens.")
_REMOVE = Message("Take it away again.")
LEVEL = Message("{level} mV, threshold {threshold} mV")
_UNHEARD = Message(
    "Not detected: {level} mV, threshold {threshold} mV. Narrow the gap; check the coils, their tuning and the wire."
)
_CLIPS = Message("The signal clips, or is about to. Widen the gap or lower the gain, until the level is half as high.")
_TO_LEFT = Message("Now the left magnet: switch to direction R, or else to cab 2. Press Enter to skip it.")
_NO_CURRENT = Message("It rests at {volts} V instead of 1.65 V. Check the coil, its amplifier, and that C1 is bridged.")
_UNPLUG_COIL = Message("Take one wire off the pick-up coil. Press Enter if nothing happens.")
_OPEN_NOTICED = Message("a coil that has come off is noticed")
_OPEN_UNNOTICED = Message("A coil that has come off is not noticed. Bridge C1, and move R3 to the coil.")
PLUG_IN = Message("Connect it again, then press Enter.")
_OTHER_MAGNET = Message("What was detected is {heard} Hz. The track magnets are swapped, or the input is overdriven.")


def millivolts(counts: int) -> int:
    return round(counts * _VOLTS_A_COUNT * 1000)


def bias(levels: Levels) -> tuple[float, bool]:
    """The voltage at which the input rests, and whether that is near enough to the middle."""
    volts = levels.mean * _VOLTS_A_COUNT
    return volts, _BIAS_VOLTS[0] <= volts <= _BIAS_VOLTS[1]


def frequencies(magnets: int) -> str:
    return " + ".join(str(hz) for bit, hz in enumerate(MAGNET_HZ) if magnets >> bit & 1)


def _pin(bench: Bench) -> str:
    return f"magnets.{bench.magnet_side}pin"


def magnet_label(bench: Bench, channel: int) -> str:
    text = _MAGNET(bench.language, hz=MAGNET_HZ[channel], place=bench.place(_pin(bench)))
    return bench.subject(text, _pin(bench))


def is_dip(bench: Bench) -> bool:
    return bench.board.magnets is not None and bench.board.magnets.input == "dip"


def _has_resting_current(bench: Bench) -> bool:
    return bench.board.magnets is not None and bench.board.magnets.resting_current


def wheel(bench: Bench) -> None:
    if not bench.board.wheel:
        return
    subject = bench.label("wheel.pin")
    readings = bench.watch(SETTLE_POLLS)
    if (pulses := ticks.since(readings[-1].pulses, readings[0].pulses)) > 1:
        bench.bad(subject, _RESTLESS, pulses=pulses)
        return
    bench.say(_TURN)
    answer = bench.wait_for_operator(lambda levels: False)
    pulses = ticks.since(bench.settled().pulses, readings[-1].pulses)
    wanted = bench.board.wheel.pulses_per_turn
    if answer == SKIP:
        bench.skip(subject)
    elif pulses and abs(pulses - wanted) <= max(wanted * _TURN_TOLERANCE, 1):
        bench.good(subject, _PULSES, pulses=pulses)
    else:
        mend = _MANY_PULSES if pulses > wanted else _FEW_PULSES if pulses else _NO_PULSES
        bench.bad(subject, mend, pulses=pulses, wanted=wanted)


def magnets(bench: Bench) -> None:
    if not bench.board.magnets:
        return
    _check_side(bench)
    if left := [wire for wire in bench.wires if wire.startswith("magnets.left_")]:
        bench.say(_TO_LEFT)
        if bench.wait_for_operator(_left_is_active) is not None:
            bench.skip(bench.label(*left))
            return
        bench.magnet_side = "left_"
        _check_side(bench)


def _left_is_active(levels: Levels) -> bool:
    return bool(levels.controls & CAB_2) != bool(levels.controls & DIRECTION_R)


def _check_side(bench: Bench) -> None:
    if not bench.has("magnets.pin"):
        contacts.track_contacts(bench)
        return
    usable = _check_bias(bench) and (not is_dip(bench) or check_carriers(bench)) and _check_quiet(bench)
    for channel in range(len(MAGNET_HZ)):
        if usable:
            _check_magnet(bench, channel)
        else:
            bench.skip(magnet_label(bench, channel))
    if usable and _has_resting_current(bench):
        _check_open_coil(bench)
    if usable and bench.board.brake and bench.ask(_MOTOR_WARNING) == YES:
        _check_motor(bench)


def check_carriers(bench: Bench) -> bool:
    levels = bench.settled()
    subject = bench.label(_pin(bench))
    shown = ", ".join(str(millivolts(level)) for level in levels.levels)
    missing = levels.present or 0b111
    wires = [f"magnets.carrier_{hz}" for bit, hz in enumerate(MAGNET_HZ) if missing >> bit & 1]
    if levels.fault == FAULT_NO_CARRIERS or levels.present:
        mend = _WEAK_CARRIER if levels.present else _NO_CARRIERS
        bench.bad(subject, mend, levels=shown, hz=frequencies(missing), wires=bench.label(*filter(bench.has, wires)))
        return False
    bench.good(subject, _CARRIERS, levels=shown)
    if sum(levels.levels) > FULL_SCALE:
        bench.say(_CLIPS)
    return True


def _check_bias(bench: Bench) -> bool:
    volts, centred = bias(bench.settled())
    verdict, text = (
        (bench.good, VOLTS) if centred else (bench.bad, _NO_CURRENT if _has_resting_current(bench) else NO_BIAS)
    )
    verdict(bench.label(_pin(bench)), text, volts=number(volts, bench.language, 2))
    return centred


def _check_open_coil(bench: Bench) -> None:
    """The board file may promise a resting current that the circuit lacks."""
    subject = bench.label(_pin(bench))
    bench.say(_UNPLUG_COIL)
    answer = bench.wait_for_operator(lambda levels: is_open(levels.mean))
    if answer == SKIP:
        bench.skip(subject)
    elif is_open(bench.settled().mean):
        bench.good(subject, _OPEN_NOTICED)
    else:
        bench.bad(subject, _OPEN_UNNOTICED)
    if answer != SKIP:
        bench.say(PLUG_IN)
        bench.wait_for_operator(lambda levels: False)


def _check_quiet(bench: Bench) -> bool:
    """A tone's input should be all but silent at rest."""
    channels = background.judge(bench.watch(SETTLE_POLLS))
    return _judge(bench, channels, LEAST_MARGIN if is_dip(bench) else background.GOOD_MARGIN, motor=False)


def _check_motor(bench: Bench) -> None:
    seen = background.Extremes(between_magnets=False)
    heard = 0

    def listen(levels: Levels) -> None:
        nonlocal heard
        heard |= levels.influences
        seen.add(levels)

    bench.connection.set_outputs(relays=BOTH_PATHS)
    bench.say(_RUN_MOTOR)
    bench.connection.levels()  # which forgets earlier influences
    answer = bench.wait_for_operator(listen)
    bench.connection.set_outputs()
    if answer != SKIP:
        bench.watch(background.READINGS, listen)
        # What passes for a magnet has no margin, whatever its average.
        channels = [
            channel._replace(limit_counts=0, counts=max(channel.counts, 1)) if heard >> bit & 1 else channel
            for bit, channel in enumerate(seen.noisiest)
        ]
        _judge(bench, channels, LEAST_MARGIN, motor=True)


def _judge(bench: Bench, channels: list[background.Channel], least_margin: float, motor: bool) -> bool:
    summaries = "".join(f"\n    {channel.summary(bench.language)}" for channel in channels)
    bench.say(_MOTOR_ON if motor else _MOTOR_OFF, backgrounds=summaries)
    if not (advice := background.advice(channels, motor)):
        return True
    worst = min(channels, key=lambda channel: channel.margin)
    if worst.margin >= least_margin:
        bench.say(_ADVICE, advice=advice)
        return True
    bench.bad(bench.label(_pin(bench)), _NOISY, hz=worst.hz, level=millivolts(round(worst.counts)), advice=advice)
    return False


def _check_magnet(bench: Bench, channel: int) -> None:
    subject = magnet_label(bench, channel)
    farthest = min if is_dip(bench) else max
    before = bench.connection.levels()  # which also forgets earlier influences
    level, heard = before.levels[channel], 0

    def done(levels: Levels) -> int:
        nonlocal level, heard
        level = farthest(level, levels.levels[channel])
        heard |= levels.influences
        return heard

    bench.say(_BRING, hz=MAGNET_HZ[channel])
    answer = bench.wait_for_operator(done)
    if heard:
        for levels in bench.watch(SETTLE_POLLS):  # the coil is still coming closer
            done(levels)
    figures = {"level": millivolts(level), "threshold": millivolts(before.thresholds[channel])}
    if answer == SKIP:
        bench.skip(subject)
    elif heard == 1 << channel:
        bench.good(subject, LEVEL, **figures)
    else:
        bench.bad(subject, _OTHER_MAGNET if heard else _UNHEARD, heard=frequencies(heard), **figures)
    if level > _CLIPPING_SHARES[channel] * FULL_SCALE:
        bench.say(_CLIPS)
    if heard:
        bench.say(_REMOVE)
        bench.wait_for_operator(lambda levels: not levels.present)
