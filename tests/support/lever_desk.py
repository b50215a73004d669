"""A board with levers, spares and pressure needles, for the bridges."""

from pzb_firmware.rules import inputs
from support.desk import SimulatedBoard

BOARD_FILE = """
[inputs]
wt = 4
ft = 5
bt = 6
sifa = 7
direction_0 = 0
direction_r = 1

[lamps]
55 = 10
70 = 11
85 = 12
B40 = 13
500 = 14
1000 = 15

[horn]
pin = 16

[brake]
relay = 17

[levers]
power = { pin = 27 }
brake = { pin = 28 }

[spare.keys]
Pfeife = 2
kettle = 3

[spare.lamps]
doors = 8

[brake_pipe]
pin = 18
marks_bar = [0, 10]
duty_percent = [0, 100]

[brake_cylinder]
pin = 19
marks_bar = [0, 10]
duty_percent = [0, 100]
"""
SWITCHES_ON_AN_EXPANDER = (
    BOARD_FILE.replace("bt = 6", 'bt = "A0"').replace("direction_r = 1", 'direction_r = "A1"\nfault_switch = "A2"')
    + "[i2c]\nsda = 20\nscl = 21\n[expander]\naddress = 0x20\nreset = 22\n"
)


class LeverDesk(SimulatedBoard):
    def __init__(self, folder, board_file=BOARD_FILE):
        (folder / "desk.toml").write_text(board_file)
        super().__init__(folder / "desk.toml")

    @property
    def pressures_bar(self):
        return self.parts.duties[18] / 10, self.parts.duties[19] / 10

    @property
    def doors_lit(self):
        return self.parts.is_on("spare.lamps.doors")

    def levers(self, power=0, brake=0):
        self.parts.set_lever("power", power)
        self.parts.set_lever("brake", brake)

    def hold(self, **contacts):
        for name, closed in contacts.items():
            if name in inputs.CONTROL_NAMES:
                bit = 1 << inputs.CONTROL_NAMES.index(name)
                self.hardware.controls = self.hardware.controls & ~bit | bit * closed
            else:
                self.parts.set_input(f"spare.keys.{name.lower()}", closed)
