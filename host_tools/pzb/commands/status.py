"""pzb status"""

from pzb import targets
from pzb.language import Language, Message, choose
from pzb.terminal.options import LanguageOption, PortOption
from pzb.units import wording
from pzb.units.status import Status, names_in
from pzb_firmware.link import messages
from pzb_firmware.rules.inputs import CONTROL_NAMES
from pzb_firmware.rules.outputs import LAMP_NAMES
from pzb_firmware.rules.settings import DEVICE_NAMES

_BOARD = Message("Firmware {version}, serial number {serial}")
_ROLES = {
    messages.ROLE_TRACK: Message("Track equipment"),
    messages.ROLE_HALTED: Message("HALTED, with the brake applied"),
    messages.ROLE_SIMULATED: Message("Simulation"),
}
_UNIT = Message(
    "{device}, category {category}, {speed:.0f} km/h\nForced brake: {cause}\nTrouble: {code}\n"
    "Lamps: {lamps}\nClosed contacts: {controls}"
)
_BLINKS = Message(" (blinks)")
_PAST = Message("Last failures, the latest first:")


def command(port: PortOption = "usb", language: LanguageOption = None) -> None:
    """Show what a board is doing, and why it last failed."""
    language = choose(language)
    with targets.connect(port) as connection:
        identity = connection.identity
        print(_BOARD(language, version=identity.version, serial=identity.serial))
        if identity.reason == "no-train" and identity.mode == messages.MODE_OWN:
            print(wording.REASONS[identity.reason](language))
        elif identity.role == messages.ROLE_VEHICLE:
            print(_describe(connection.status(), DEVICE_NAMES[identity.settings.device], language))
        else:
            print(_ROLES[identity.role](language))
    if identity.past_reasons:
        print(_PAST(language))
    for reason in identity.past_reasons:
        print(f"  {reason}: {wording.REASONS.get(reason, Message('', context='status'))(language)}")


def _describe(status: Status, device: str, language: Language) -> str:
    states = {name: status.lamp(name) for name in LAMP_NAMES}
    lamps = [name + _BLINKS(language) * (state == "blink") for name, state in states.items() if state != "off"]
    return _UNIT(
        language,
        device=wording.DEVICES[device],
        category=status.category,
        speed=status.speed_kmh,
        cause=wording.CAUSES[status.cause](language),
        code=status.code if status.trouble_code else "-",
        lamps=", ".join(lamps) or "-",
        controls=", ".join(names_in(status.controls, CONTROL_NAMES)) or "-",
    )
