"""The firmware's codes in German and English words."""

from pzb import units
from pzb.language import Language, Message
from pzb.units.status import Status

DEVICES = {name: units.describe(name).title for name in units.NAMES}

# The German ones up to substitute-data are what the real display shows.
TEXTS = {
    "forced-brake": Message("Forced brake"),
    "overspeed": Message("Overspeed"),
    "unauthorised-release": Message("Unauthorised release"),
    "vigilance": Message("WT not pressed in time"),
    "magnet-2000": Message("2000 Hz influence"),
    "supervision": Message("Speed supervision {speed} km/h"),
    "cock-closed": Message("PZB air cock closed"),
    "bypass": Message("PZB brake bypass on"),
    "fault-switch": Message("PZB cut out by the fault switch"),
    "fault-operation": Message("PZB in fault operation"),
    "function-test": Message("Function test running"),
    "enter-data": Message("Enter train data"),
    "substitute-data": Message("Substitute data in force"),
    "test-due": Message("Function test due"),
    "confirm-data": Message("Confirm the train data with WT"),
    "data-implausible": Message("Data implausible – enter them again"),
    "data-timeout": Message("Entry not accepted – timeout"),
    "memory-locked": Message("Short-distance memory locked"),
    "wt-stuck": Message("WT is stuck"),
}

# For Status.speech.
SPEECH = {
    "train-protection": Message("Train protection", context="speech"),
    "forced-brake": TEXTS["forced-brake"],
    "sifa": Message("Sifa", context="speech"),
    "sifa-brake": Message("Sifa, forced brake"),
}

CAUSES = {
    "none": Message("none", context="wording"),
    "vigilance": TEXTS["vigilance"],
    "speed-1000": Message("too fast after 1000 Hz"),
    "speed-500": Message("too fast after 500 Hz"),
    "speed-befehl": Message("too fast under Befehl 40"),
    "magnet-2000": TEXTS["magnet-2000"],
    "unauthorised-release": TEXTS["unauthorised-release"],
    "top-speed": Message("top speed"),
    "no-stop": Message("did not stop"),
    "fault-switch": Message("fault switch while moving"),
    "fault": Message("fault"),
    "function-test": Message("function test"),
    "standing-on-magnet": Message("standing on a magnet"),
    "switched-off": Message("main switch off"),
    "lzb-speed": Message("too fast under LZB"),
    "lzb-overrun": Message("LZB stop overrun"),
    "lzb-end": Message("end of LZB not acknowledged"),
    "lzb-failure": Message("LZB transmission failure"),
    "lzb-no-order": Message("running without an order"),
    "sifa": Message("Sifa not operated"),
}

# Why a board failed, and the mend.
REASONS = {
    "exception": Message("A program error. `mpremote cat pzb-faults.txt` names it; `pzb flash` installs afresh."),
    "interrupted": Message("Stopped by Ctrl-C, as Thonny and mpremote do."),
    "watchdog": Message("The firmware hung, and the watchdog restarted it."),
    "configuration": Message("The settings are missing or damaged. `pzb flash --board …` writes them anew."),
    "no-memory": Message(
        "The parts and the route do not fit this board's memory. Leave some out, or take a plain Pico: "
        "it has 40 KB more than a Pico W."
    ),
    "sampling-stalled": Message("Sampling of the magnet signal stopped."),
    "samples-lost": Message("Samples of the magnet signal were lost."),
    "input-stuck": Message("The magnet input is stuck at 0 V or 3.3 V. Check its bias of 1.65 V."),
    "coil-open": Message("No current flows through the pick-up coil. Check it, its wires and its amplifier."),
    "pipe-sensor": Message("The brake pipe's pressure sensor is outside its range. Check its supply and its wire."),
    "carriers-lost": Message("All three carriers are gone. Check the wire to the vehicle magnet."),
    "wheel": Message("The wheel pulses jumped or stopped. Check the sensor, or raise acceleration_m_s2."),
    "brake-feedback": Message("The brake's feedback did not come. Check the relay and its contact."),
    "host-lost": Message("The host fell silent, or handed back a moving train."),
    "input-noisy": Message("The magnet input was too noisy to judge. `pzb decode --port usb` shows what to shield."),
    "influence-lasts": Message(
        "An influence went along with the train too far. Look for crosstalk with `pzb decode --port usb`, "
        "or for a contact that sticks."
    ),
    "inputs-lost": Message("An expander with keys or switches did not answer. `pzb selftest` says which."),
    "no-train": Message("Its board file lacks [wheel] or [magnets], so it supervises nothing until a computer drives."),
}


def texts_of(status: Status, language: Language) -> list[str]:
    return [TEXTS[name](language, speed=status.text_kmh) for name in status.texts]
