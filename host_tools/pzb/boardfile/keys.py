"""What each key of a board file means, for pin tables, the self-test and the manual."""

from pzb.language import Message, Text
from pzb_firmware.rules.inputs import MAGNET_HZ

_BY_FREQUENCY = {
    "magnets.carrier": Message("Carrier {hz} Hz"),
    "magnets.contact": Message("Track contact {hz} Hz, to ground"),
    "magnets.left_contact": Message("Left track contact {hz} Hz, to ground"),
    "track.coil": Message("Track coil {hz} Hz"),
}
USES = {
    "wheel.pin": Message("Wheel pulses"),
    "magnets.pin": Message("Magnet signal, centred on 1.65 V"),
    "magnets.left_pin": Message("Left magnet's signal, centred on 1.65 V"),
    "pipe_sensor.pin": Message("Brake pipe pressure sensor"),
    "inputs.wt": Message("Key WT (Wachsam)"),
    "inputs.ft": Message("Key FT (Frei)"),
    "inputs.bt": Message("Key BT (Befehl)"),
    "inputs.pt": Message("Key PT (function test)"),
    "inputs.direction_v": Message("Direction switch at V"),
    "inputs.direction_0": Message("Direction switch at 0"),
    "inputs.direction_m": Message("Direction switch at M"),
    "inputs.direction_r": Message("Direction switch at R"),
    "inputs.fault_switch": Message("Fault switch on"),
    "inputs.main_off": Message("Main switch off"),
    "inputs.cock_closed": Message("Air cock closed"),
    "inputs.bypass_on": Message("Brake bypass on"),
    "inputs.cab_locked": Message("Cab locked"),
    "inputs.pipe_low": Message("Brake pipe low"),
    "inputs.brake_acting": Message("Feedback: the brake acts"),
    "inputs.sifa": Message("Sifa pedal"),
    "inputs.lzb_fault_switch": Message("The LZB's fault switch on"),
    "inputs.fallback_display": Message("Fallback display (Ersatzbild) chosen"),
    "inputs.spare_keys": Message("Spare keys chosen"),
    "inputs.cab_2": Message("Cab 2 leads"),
    "inputs.breaker_tripped": Message("The unit's circuit breaker has tripped"),
    "inputs.lamp_breaker_tripped": Message("The lamps' circuit breaker has tripped"),
    "inputs.lamps_dim": Message("Brightness knob at dim"),
    "inputs.lamps_dark": Message("Brightness knob at dark"),
    "inputs.traction_off": Message("Main circuit breaker off, or pantograph down"),
    "lamps.55": Message("Lamp 55 (I60M: 45), blue"),
    "lamps.70": Message("Lamp 70, blue"),
    "lamps.85": Message("Lamp 85, blue"),
    "lamps.b40": Message("Lamp Befehl 40, white"),
    "lamps.500": Message("Lamp 500 Hz, red"),
    "lamps.1000": Message("Lamp 1000 Hz, yellow"),
    "lamps.s": Message("Lamp S"),
    "lamps.g": Message("Lamp G"),
    "lamps.pzb": Message("Lamp PZB"),
    "lamps.b": Message("Lamp B, blue"),
    "lamps.ue": Message("Lamp Ü, blue"),
    "lamps.h": Message("Lamp H, red"),
    "lamps.ende": Message("Lamp ENDE, yellow"),
    "lamps.e40": Message("Lamp E40, white"),
    "lamps.v40": Message("Lamp V40, white"),
    "lamps.el": Message("Lamp EL, blue"),
    "lamps.sifa": Message("Lamp Sifa, white"),
    "lamps.recorder": Message("Recorder lamp"),
    "levers.power": Message("Power lever"),
    "levers.brake": Message("Brake lever"),
    "levers.combined": Message("Combined lever for power and brake"),
    "signal.red": Message("Signal lamp, red"),
    "signal.yellow": Message("Signal lamp, yellow"),
    "signal.green": Message("Signal lamp, green"),
    "signal.distant_yellow": Message("Distant signal's lamp, yellow"),
    "signal.distant_green": Message("Distant signal's lamp, green"),
    "sifa_buzzer.pin": Message("Sifa buzzer"),
    "horn.pin": Message("Horn", context="pintable"),
    "brake.relay": Message("Brake relay: high holds the brake off"),
    "brake.second_relay": Message("Relay of the second brake path"),
    "panel.strobe": Message("TM1638 STB"),
    "panel.clock": Message("TM1638 CLK"),
    "panel.data": Message("TM1638 DIO"),
    "i2c.sda": Message("I²C SDA"),
    "i2c.scl": Message("I²C SCL"),
    "expander.reset": Message("MCP23017 RESET"),
    "speedometer.pin": Message("Speedometer, PWM"),
    "vsoll.pin": Message("Vsoll instrument, PWM"),
    "brake_pipe.pin": Message("Brake pipe gauge, PWM"),
    "brake_cylinder.pin": Message("Brake cylinder gauge, PWM"),
    "ws2812.pin": Message("WS2812 DIN"),
    "track.proceed": Message("Signal shows proceed"),
    "track.slow": Message("Signal shows slow"),
    **{f"{key}_{hz}": use.filled(hz=hz) for key, use in _BY_FREQUENCY.items() for hz in MAGNET_HZ},
}
_CONTACT = Message("{lever}, contact {number}")
_SPARES = {"keys": Message("Spare key {name}"), "lamps": Message("Spare lamp {name}")}


def use_of(wire: str) -> Text:
    """By a wire's name, which may hold one that the user chose."""
    match wire.split("."):
        case ["spare", kind, name]:
            return _SPARES[kind].filled(name=name)
        case ["levers", lever, number]:
            return _CONTACT.filled(lever=USES[f"levers.{lever}"], number=number)
        case ["expanders", _name, key]:
            return USES[f"expander.{key}"]
    return USES[wire]
