import pytest

from pzb import boardfile, selftest
from pzb.emulator.wired import WiredPico
from pzb.language import Language

# Through the resistor, against the input stage's bias.
LOW_COUNTS, HIGH_COUNTS = 600, 3500


class NoOne:
    def __init__(self):
        self.said = []
        self.say = self.said.append

    def pause(self, duration_s):
        """The emulated board's time passes while it answers."""


@pytest.mark.emulator
def test_the_loopback_passes_through_the_real_pwm_pio_and_adc():
    pico = WiredPico("pico")
    pico.boot()
    pico.chip.gpio[10].add_listener(lambda *states: pico.set_level(2, pico.is_high(10)))
    pico.analog = lambda time_s: HIGH_COUNTS if pico.is_high(12) else LOW_COUNTS
    connection, operator = pico.connect(), NoOne()

    passed = selftest.run(connection, boardfile.load("pico"), operator, Language.EN, unattended=True)

    assert passed, operator.said
    assert operator.said[-1] == "4 ok, 0 failed, 0 untested"
    assert pico.braking
    connection.set_outputs(lamps_on=0b101)
    pico.run(0.03)
    assert pico.lit("55") and pico.lit("85"), "the borrowed pins are lamps again"
