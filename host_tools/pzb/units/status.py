"""What a unit or a board answers, with the firmware's codes turned into names."""

from typing import NamedTuple

from pzb_firmware.rules import inputs, outputs
from pzb_firmware.rules.categories import CATEGORY_NAMES
from pzb_firmware.rules.settings import Settings
from pzb_firmware.rules.units import glyphs

LAMP_BITS = {name: 1 << bit for bit, name in enumerate(outputs.LAMP_NAMES)} | {"45": outputs.LAMP_55}
PZB_LAMPS = outputs.LAMP_NAMES[: outputs.PZB_LAMPS.bit_length()]
LZB_LAMPS = outputs.LAMP_NAMES[len(PZB_LAMPS) :]  # with the Sifa's
SPEECH_NAMES = ("none", "train-protection", "forced-brake", "sifa", "sifa-brake")


def names_in(mask: int, names: tuple[str, ...]) -> list[str]:
    return [name for bit, name in enumerate(names) if mask >> bit & 1]


class Status(NamedTuple):
    """One instant of a unit. The fields are those of the status message, in its order."""

    mode: int
    reason: int
    speed_ckmh: int
    controls: int
    over: int
    paths: int
    cause_code: int
    limit_ckmh: int
    lamps_on: int
    lamps_blink: int
    lamps_opposed: int
    horn_code: int
    flag_bits: int
    trouble_code: int
    text_bits: int
    text_kmh: int
    screen_code: int
    display_glyphs: int
    entry_glyphs: int
    dots: int
    cursor: int
    bra: int
    brh: int
    driver_number: int
    train_number: int
    category_code: int
    # Firmware of the first release ends here.
    lit_values: int = 0
    vsoll_ckmh: int = 0
    vziel_value_kmh: int = 0
    distance_value_m: int = 0
    zl_m: int = 0
    vmz_kmh: int = 0
    later_cause_code: int = 0  # if it is not 0, `cause_code` is only its stand-in
    pipe_mbar: int | None = None  # of the gauge; neither older firmware nor a recording has it

    @property
    def brake(self) -> bool:
        return self.paths != 0

    @property
    def cause(self) -> str:
        return outputs.CAUSE_NAMES[self.later_cause_code or self.cause_code]

    @property
    def speed_kmh(self) -> float:
        return self.speed_ckmh / 100

    @property
    def limit_kmh(self) -> float | None:
        return self.limit_ckmh / 100 if self.limit_ckmh else None

    @property
    def vsoll_kmh(self) -> float | None:
        """This and the next two are None while they are dark."""
        return self.vsoll_ckmh / 100 if self.lit_values & outputs.VALUE_VSOLL else None

    @property
    def vziel_kmh(self) -> int | None:
        return self.vziel_value_kmh if self.lit_values & outputs.VALUE_VZIEL else None

    @property
    def distance_m(self) -> int | None:
        return self.distance_value_m if self.lit_values & outputs.VALUE_DISTANCE else None

    @property
    def horn(self) -> str:
        return outputs.HORN_NAMES[self.horn_code]

    @property
    def speech(self) -> str:
        """One of SPEECH_NAMES: what a unit that speaks says while the horn would sound."""
        if not self.horn_code:
            return "none"
        if self.flag_bits & outputs.FLAG_SIFA_SOUNDS:
            return "sifa-brake" if self.cause == "sifa" else "sifa"
        return "train-protection" if self.cause in ("none", "function-test") else "forced-brake"

    @property
    def pipe_bar(self) -> float | None:
        return None if self.pipe_mbar is None else self.pipe_mbar / 1000

    @property
    def recorder_lamp(self) -> str:
        if self.controls & inputs.UNPOWERED or self.flag_bits & outputs.FLAG_RECORDER_BROKEN:
            return "off"
        return "blink" if self.flag_bits & outputs.FLAG_BATTERY_FLAT else "on"

    @property
    def flags(self) -> list[str]:
        return names_in(self.flag_bits, outputs.FLAG_NAMES)

    @property
    def code(self) -> str:
        return inputs.TROUBLE_NAMES[self.trouble_code - 1] if self.trouble_code else "none"

    @property
    def texts(self) -> list[str]:
        return names_in(self.text_bits, outputs.TEXT_NAMES)

    @property
    def screen(self) -> str:
        return outputs.SCREEN_NAMES[self.screen_code]

    @property
    def display(self) -> str:
        return glyphs.unpack(self.display_glyphs)

    @property
    def entry(self) -> str:
        return glyphs.unpack(self.entry_glyphs)

    @property
    def category(self) -> str:
        return CATEGORY_NAMES[self.category_code]

    def lamp(self, name: str) -> str:
        """`on`, `off` or `blink`."""
        bit = LAMP_BITS[name]
        return "on" if self.lamps_on & bit else "blink" if self.lamps_blink & bit else "off"  # as at the pin


class Identity(NamedTuple):
    version: str
    role: int
    mode: int
    reason: str
    serial: str
    past_reasons: list[str]
    settings: Settings
    has_lzb: bool = True  # and Sifa; firmware of the first release has neither
    has_two_cabs: bool = True  # and the pipe's pressure, the breakers and the rest that came with them


class Levels(NamedTuple):
    """The board's raw inputs. Levels and thresholds are amplitudes in ADC counts, for 500, 1000 and 2000 Hz."""

    levels: tuple[int, ...]
    thresholds: tuple[int, ...]
    mean: int
    present: int
    fault: int
    controls: int
    pulses: int
    speed_ckmh: int
    influences: int  # those that began since the last request
    distance_mm: int  # since power-up, modulo 2**30
    backgrounds: tuple[int, ...] = ()  # older firmware has none
    pipe_counts: int = 0  # of a pressure sensor


class Counters(NamedTuple):
    cycles: int
    busy_us: int
    overruns: int
    worst_late_us: int
    longest_frame_us: int
    sample_losses: int
    heap_used_bytes: int
    heap_free_bytes: int
