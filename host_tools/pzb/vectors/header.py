"""The header lines of a vector."""

from pzb import units
from pzb.language import _
from pzb.link.connection import Setup
from pzb.vectors.words import SECONDS, LineError, Words
from pzb_firmware.rules.categories import category_for
from pzb_firmware.rules.settings import DEVICE_NAMES, Settings

VERBS = ("device", "category", "start", "setting")
CATEGORY_DATA = {"O": (8, 150), "M": (8, 90), "U": (8, 50), "none": (0, 0)}

_SETTINGS = (
    "vehicle-speed",
    "brake-time",
    "substitute",
    "panel",
    "vehicle-class",
    "acceleration",
    "input",
    "deceleration",
    "sifa",
    "software",
)
_LONGEST_BRAKE_S = 600
_DECELERATION_M_S2 = (0.1, 2)


class Header:
    def __init__(self) -> None:
        self.setup = Setup()
        self._given: set[str] = set()
        self._category: str | None = None

    def read(self, verb: str, words: Words) -> None:
        name = words.choice(_("a setting"), _SETTINGS) if verb == "setting" else verb
        if name in self._given:
            raise LineError(_("'{name}' is given twice. Remove one of the two lines.", name=name))
        self._given.add(name)
        self._apply(name, words)
        unit = units.describe(self.setup.settings.device)
        if not unit.pzb90 and self._category not in (None, "U"):
            raise LineError(
                _("the {unit} has only category U. Write 'category U', or leave the line out.", unit=unit.title)
            )

    def _apply(self, name: str, words: Words) -> None:
        setup = self.setup
        settings = setup.settings
        match name:
            case "device":
                settings.device = DEVICE_NAMES.index(words.choice(_("a device"), DEVICE_NAMES))
            case "category":
                self._category = words.choice(_("a category"), CATEGORY_DATA)
                settings.bra, settings.brh = CATEGORY_DATA[self._category]
            case "start":
                setup.cold = words.choice(_("a way to start"), ("running", "cold")) == "cold"
            case "vehicle-speed":
                settings.vehicle_kmh = round(words.speed_kmh())
            case "brake-time":
                time_s = words.quantity(_("a time"), SECONDS)
                if time_s > _LONGEST_BRAKE_S:
                    raise LineError(
                        _("that is too long for a forced brake. The limit is {limit} s.", limit=_LONGEST_BRAKE_S)
                    )
                settings.brake_time_ms = round(time_s * 1000)
            case "substitute":
                settings.substitute_bra, settings.substitute_brh = read_train_data(words)
                if not category_for(settings.substitute_bra, settings.substitute_brh):
                    raise LineError(_("these data are implausible. Use BRA 1, or BRA 8 with a BRH above 0."))
            case "panel":
                settings.thumbwheels = int(words.choice(_("a form of panel"), ("keys", "thumbwheels")) != "keys")
            case "vehicle-class":
                settings.vehicle_class = words.whole(_("a vehicle class"), 999)
            case "acceleration":
                setup.acceleration_m_s2 = words.number(_("an acceleration in m/s²"), 100)
                words.skip("m/s2", "m/s²")
            case "input":
                setup.dip = words.choice(_("a form of signal"), ("tone", "dip")) == "dip"
            case "deceleration":
                least, most = _DECELERATION_M_S2
                deceleration_m_s2 = words.number(_("a deceleration in m/s²"), most)
                words.skip("m/s2", "m/s²")
                if deceleration_m_s2 < least:
                    raise LineError(_("that is too weak for a braking curve. Write at least {least}.", least=least))
                settings.deceleration_mm_s2 = round(deceleration_m_s2 * 1000)
            case "sifa":
                settings.sifa = int(words.choice(_("on or off"), ("on", "off")) == "on")
            case "software":
                settings.older_software = int(
                    words.choice(_("a version of the software"), ("current", "older")) == "older"
                )


def read_train_data(words: Words) -> tuple[int, int]:
    return words.whole(_("a BRA"), 99), words.whole(_("a BRH"), 999)


def setting_lines(settings: Settings) -> list[str]:
    """The `setting` lines for what differs from the usual."""
    usual = Settings()
    lines = {
        ("vehicle_kmh",): f"vehicle-speed {settings.vehicle_kmh}",
        ("brake_time_ms",): f"brake-time {settings.brake_time_ms / 1000:g} s",
        ("substitute_bra", "substitute_brh"): f"substitute {settings.substitute_bra} {settings.substitute_brh}",
        ("thumbwheels",): "panel thumbwheels",
        ("vehicle_class",): f"vehicle-class {settings.vehicle_class}",
        ("deceleration_mm_s2",): f"deceleration {settings.deceleration_mm_s2 / 1000:g}",
        ("sifa",): "sifa on",
        ("older_software",): "software older",
    }
    return [
        f"setting {line}"
        for fields, line in lines.items()
        if any(getattr(settings, field) != getattr(usual, field) for field in fields)
    ]
