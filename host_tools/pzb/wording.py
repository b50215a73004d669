"""The firmware's codes in German and English words."""

from pzb.language import Language, Text
from pzb.status import Status

DEVICES = {"i60r": "I60R", "i60m": "I60M", "ebicab500": "EBI Cab 500"}

# The German ones up to substitute-data are what the real display shows.
TEXTS = {
    "forced-brake": Text("Zwangsbremsung", "Forced brake"),
    "overspeed": Text("Geschwindigkeitsüberschreitung", "Overspeed"),
    "unauthorised-release": Text("Unberechtigtes Befreien", "Unauthorised release"),
    "vigilance": Text("WT nicht zeitgerecht betätigt", "WT not pressed in time"),
    "magnet-2000": Text("2000 Hz-Beeinflussung", "2000 Hz influence"),
    "supervision": Text("v-Überwachung {speed} km/h", "Speed supervision {speed} km/h"),
    "cock-closed": Text("PZB Luftabsperrhahn zu", "PZB air cock closed"),
    "bypass": Text("PZB Überbrückung Bremse betätigt", "PZB brake bypass on"),
    "fault-switch": Text("PZB mit Störschalter abgeschaltet", "PZB cut out by the fault switch"),
    "fault-operation": Text("PZB-Störbetrieb aktiv", "PZB in fault operation"),
    "function-test": Text("Funktionsprüfung läuft", "Function test running"),
    "enter-data": Text("Zugdaten eingeben", "Enter train data"),
    "substitute-data": Text("Ersatzdaten wirksam", "Substitute data in force"),
    "test-due": Text("Funktionsprüfung fällig", "Function test due"),
    "confirm-data": Text("Zugdaten mit WT bestätigen", "Confirm the train data with WT"),
    "data-implausible": Text("Daten unplausibel – neu eingeben", "Data implausible – enter them again"),
    "data-timeout": Text("Eingabe nicht akzeptiert – Timeout", "Entry not accepted – timeout"),
    "memory-locked": Text("Kurzzeitspeicher gesperrt", "Short-distance memory locked"),
    "wt-stuck": Text("WT nicht in Grundstellung", "WT is stuck"),
}

CAUSES = {
    "none": Text("keine", "none"),
    "vigilance": TEXTS["vigilance"],
    "speed-1000": Text("zu schnell nach 1000 Hz", "too fast after 1000 Hz"),
    "speed-500": Text("zu schnell nach 500 Hz", "too fast after 500 Hz"),
    "speed-befehl": Text("zu schnell bei Befehl 40", "too fast under Befehl 40"),
    "magnet-2000": TEXTS["magnet-2000"],
    "unauthorised-release": TEXTS["unauthorised-release"],
    "top-speed": Text("Höchstgeschwindigkeit", "top speed"),
    "no-stop": Text("nicht angehalten", "did not stop"),
    "fault-switch": Text("Störschalter während der Fahrt", "fault switch while moving"),
    "fault": Text("Störung", "fault"),
    "function-test": Text("Funktionsprüfung", "function test"),
    "standing-on-magnet": Text("Dauerbeeinflussung", "standing on a magnet"),
    "switched-off": Text("Hauptschalter aus", "main switch off"),
}

# Why a board failed, and the mend.
REASONS = {
    "exception": Text(
        "Programmfehler. `mpremote cat pzb-faults.txt` nennt ihn; `pzb flash` installiert neu.",
        "A program error. `mpremote cat pzb-faults.txt` names it; `pzb flash` installs afresh.",
    ),
    "interrupted": Text(
        "Mit Strg-C angehalten, etwa von Thonny oder mpremote.",
        "Stopped by Ctrl-C, as Thonny and mpremote do.",
    ),
    "watchdog": Text(
        "Die Firmware hing, und der Watchdog hat neu gestartet.",
        "The firmware hung, and the watchdog restarted it.",
    ),
    "configuration": Text(
        "Die Einstellungen fehlen oder sind beschädigt. `pzb flash --board …` schreibt sie neu.",
        "The settings are missing or damaged. `pzb flash --board …` writes them anew.",
    ),
    "sampling-stalled": Text("Die Abtastung des Magnetsignals blieb stehen.", "Sampling of the magnet signal stopped."),
    "samples-lost": Text("Abtastwerte des Magnetsignals gingen verloren.", "Samples of the magnet signal were lost."),
    "input-stuck": Text(
        "Der Magneteingang hängt bei 0 V oder 3,3 V. Vorspannung auf 1,65 V prüfen.",
        "The magnet input is stuck at 0 V or 3.3 V. Check its bias of 1.65 V.",
    ),
    "carriers-lost": Text(
        "Alle drei Träger fehlen. Leitung zum Fahrzeugmagneten prüfen.",
        "All three carriers are gone. Check the wire to the vehicle magnet.",
    ),
    "wheel": Text(
        "Die Radimpulse sprangen oder blieben aus. Geber prüfen, oder acceleration_m_s2 erhöhen.",
        "The wheel pulses jumped or stopped. Check the sensor, or raise acceleration_m_s2.",
    ),
    "brake-feedback": Text(
        "Die Rückmeldung der Bremse blieb aus. Relais und Kontakt prüfen.",
        "The brake's feedback did not come. Check the relay and its contact.",
    ),
    "host-lost": Text(
        "Der Rechner verstummte, oder gab einen fahrenden Zug zurück.",
        "The host fell silent, or handed back a moving train.",
    ),
}


def texts_of(status: Status, language: Language) -> list[str]:
    return [TEXTS[name](language, speed=status.text_kmh) for name in status.texts]
