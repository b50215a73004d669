"""The board's stored configuration: the board file as JSON, behind a line with its CRC-32."""

import binascii
import json
import math

from ..compat import TYPE_CHECKING, const
from ..heap import startup_only
from ..rules.settings import DEVICE_NAMES, Settings

if TYPE_CHECKING:
    from typing import Any

    Config = dict[str, Any]

PATH = "pzb-config.json"
ROUTE_PATH = "pzb-route.bin"  # see route.plan
FORMAT = const(1)
NEEDLES = ("speedometer", "vsoll", "brake_pipe", "brake_cylinder")


@startup_only
def encode(config: "Config") -> bytes:
    body = json.dumps({"format": FORMAT, "board": config}).encode()
    return f"{binascii.crc32(body):08x}\n".encode() + body


@startup_only
def decode(content: bytes) -> "Config":
    """Raises ValueError if it is damaged."""
    body = content[9:]
    if int(content[:8].decode(), 16) != binascii.crc32(body):
        raise ValueError("wrong checksum")
    stored = json.loads(body)
    if stored["format"] != FORMAT:
        raise ValueError("unknown format")
    config: Config = stored["board"]
    return config


@startup_only
def settings_of(config: "Config") -> Settings:
    vehicle = config["vehicle"]
    settings = Settings()
    settings.device = DEVICE_NAMES.index(vehicle["device"])
    settings.bra = vehicle["bra"]
    settings.brh = vehicle["brh"]
    settings.substitute_bra = vehicle["substitute_bra"]
    settings.substitute_brh = vehicle["substitute_brh"]
    settings.vehicle_kmh = vehicle["top_speed_kmh"] or 0
    settings.brake_time_ms = round(vehicle["brake_time_s"] * 1000)
    settings.vehicle_class = vehicle["vehicle_class"]
    settings.brake_feedback = int(config["inputs"]["brake_acting"] is not None)
    # Keys that came after the first release are stored only when they are used, so that its tools can read the rest.
    settings.zl_m = vehicle.get("zl_m", 0)
    settings.vmz_kmh = vehicle.get("vmz_kmh", 0)
    settings.deceleration_mm_s2 = round(vehicle.get("deceleration_m_s2", 0) * 1000)
    settings.older_software = int(vehicle.get("older_software", False))
    settings.sifa = int(vehicle.get("sifa", False))
    return settings


@startup_only
def has_desk(config: "Config") -> bool:
    """Whether anything is fitted that `hardware.parts.desk` serves."""
    sections = NEEDLES + ("i2c", "ws2812", "levers", "spare", "signal", "sifa_buzzer")
    return "direction_v" in config["inputs"] or any(section in config for section in sections)


def pin_of(wire: "Any") -> "Any":
    """A GP number, or a text for a line elsewhere. A wire is a table if it is inverted or has a colour."""
    return wire["pin"] if isinstance(wire, dict) else wire


@startup_only
def pulse_um(wheel: "Config") -> int:
    """The distance of one wheel pulse, at full size."""
    distance_um: float = math.pi * wheel["diameter_mm"] * wheel["scale"] * 1000 / wheel["pulses_per_turn"]
    return round(distance_um)
