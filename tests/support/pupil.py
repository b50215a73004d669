"""A pupil who knows nothing of the rules, sees only what the page is sent, and does just what its one instruction says.

The pupil reads the English words, takes some seconds over each new instruction, and meanwhile goes on as before.
A figure that no instruction names is not known: told to speed up, the pupil does so until told something else.
"""

import json
import math
import re

from pzb.cab.page.live import Live

LOOK_S = 0.5
REFLEX_S = 1.0  # for a sign that was announced, before the next look
LAMPS = {"yellow goes out": ("1000", "off"), "ENDE blinks": ("ENDE", "blink"), "Ü blinks": ("UE", "blink")}
SWITCHES = {
    r"direction switch to (\w)": "direction",
    r"turn the main switch (on|off)|keep the main switch (off)": "main",
    r"(?:pzb's|the) fault switch (?:back )?to “(.+?)”": "fault",
    r"lzb's fault switch to “(.+?)”": "lzb-fault",
    r"(open|close) the air cock": "cock",
    r"turn the (?:brake )?bypass (on|off)": "bypass",
    r"\b(unlock|lock) the cab": "cab",
    r"turn the (fallback) screen on": "display",
    r"turn the circuit breaker (on)": "breaker",
    r"turn the lamp breaker (on)": "lamp-breaker",
    r"brightness to “(\w+)”": "brightness",
    r"(fill) the brake pipe": "pipe",
    r"leading cab to (\d)": "leading-cab",
    r"turn the traction (on|off)": "traction",
    r"turn the (spare) keys on": "keys",
}
POSITIONS = {
    "fill": "full",
    "v": "V",
    "cut out": "on",
    "in service": "off",
    "close": "closed",
    "unlock": "unlocked",
    "lock": "locked",
}
PANEL = {"Select": "select", "Enter": "enter", "E": "enter", "ZDE": "data", "Numbers": "numbers"}
PANEL |= {"Back": "left", "Home": "home"}
ITEMS = ("TF-NR", "ZUGART", "ZUG-NR")


class Pupil:
    def __init__(self, lessons, name, device=None, reaction_s=3.0):
        self.cab = Live.own(lessons, None, name)
        self.send("load", lesson=name, mode="drive", device=device)
        self.reaction_s = reaction_s
        self.heard = []  # each instruction, with what it said of the lamps
        self.misreads = {}  # patterns, and what the pupil takes them for
        self.time_s = self._read_s = 0.0
        self._shown = self._doing = ""
        self._due = []  # messages, with their times
        self._speed_kmh, self._pulls = self.state["speed_kmh"], False
        self._stop_m = self._wt_m = self._glimpsed = None
        self._follows = False

    @property
    def state(self):
        return self.cab.snapshot.state

    @property
    def told(self):
        return self.state["advice"]["action"]["en"]

    @property
    def meaning(self):
        return self.state["advice"]["meaning"]["en"]

    def send(self, kind, **fields):
        self.cab.receive(1, json.dumps({"type": kind} | fields))

    def wait(self, seconds):
        """With the hands off the desk."""
        for _ in range(round(seconds * 10)):
            while self._due and self._due[0][0] <= self.time_s:
                _, kind, fields = self._due.pop(0)
                self.send(kind, **fields)
            self.cab.advance(self.cab.due_s)
            self.time_s += 0.1
        said = self.meaning, self.told
        if said not in self.heard[-1:]:
            self.heard.append(said)

    def obey(self, until=lambda state: state["verdict"], patience_s=600):
        """Returns the verdict."""
        end_s = self.time_s + patience_s
        while not until(self.state):
            assert self.time_s < end_s, f"stranded at {self.state['position_m']} m: {self.heard[-3:]}"
            self._look()
            self.wait(LOOK_S)
        return self.state["verdict"]

    def dawdle(self, seconds):
        """Brakes to a stand, heeding only what is urgent, and stays there."""
        self.misreads = {r"^(?!Press (WT|FT)|Let go of the pedal briefly, and press it again\.).*": "to a stand"}
        self._aim(0)
        self.obey(lambda state: not state["speed_kmh"] or state["verdict"])
        end_s = self.time_s + seconds
        self.obey(lambda _: self.time_s > end_s)
        self.misreads, self._shown, self._doing = {}, "", ""

    def press(self, key, after_s=0.0, for_s=0.4):
        self._later(after_s, "key", name=key, down=True)
        self._later(after_s + for_s, "key", name=key, down=False)

    def _later(self, after_s, kind, **fields):
        self._due.append((self.time_s + after_s, kind, fields))
        self._due.sort(key=lambda due: due[0])

    def _look(self):
        if self._glimpsed and self.time_s >= self._glimpsed[0]:
            self._plan_speed(self._glimpsed[1])
            self._glimpsed = None
        if self.told != self._shown:
            if self._shown != self._doing and not self.misreads:  # replaced while it was being read
                self._glimpsed = self._glimpsed or (self._read_s, self._shown)
            self._shown, self._read_s = self.told, self.time_s + self.reaction_s
        if self.time_s >= self._read_s - 0.01:
            text = self._shown
            for pattern, instead in self.misreads.items():
                text = re.sub(pattern, instead, text)
            self._doing, self._read_s = text, self.time_s + 4  # what still stands there then is tried again
            self._plan_speed(text)
            self._work_desk(text)
            self._work_panel(text)
        if self._wt_m is not None and self.state["position_m"] >= self._wt_m:
            self._wt_m = None
            self.press("WT", REFLEX_S)
        self._work_levers()

    def _ahead(self, places_m):
        return min((at_m for at_m in places_m if at_m > self.state["position_m"]), default=None)

    def _plan_speed(self, text):
        def says(pattern):
            return re.search(pattern, text, re.I)

        if band := says(r"hold (\d+) to (\d+) km/h"):
            self._aim((int(band[1]) + int(band[2])) / 2)
        elif says(r"speed up (beyond|to)"):
            self._aim(math.inf)
        elif says(r"under (vsoll|the (vsoll )?pointer)|(follow|along) vsoll"):
            self._aim(self._speed_kmh, follows=True)
        elif says(r"to a stand(?! over)|stop straight away|for the train to stop|brake at once"):
            self._aim(0)
        elif says("walking pace"):
            self._aim(4)
        elif most := says(r"(?:below|keep to|about) (\d+) km/h|(\d+) km/h at most"):
            most_kmh = int(most[1] or most[2])
            self._aim(most_kmh - min(4, most_kmh / 4), pulls=not says(r"(brake|be) below"))
        elif says(r"move off|drive on"):
            self._aim(math.inf)
        if stop := says(r"stop .*within the last (\d+) m (?:before|of) (.*)"):
            self._stop_m = self._place_of(stop[2])
            self._stop_m = self._stop_m and self._stop_m - int(stop[1]) / 2

    def _aim(self, speed_kmh, pulls=True, follows=False):
        self._speed_kmh, self._pulls, self._follows, self._stop_m = speed_kmh, pulls, follows, None

    def _place_of(self, words):
        scene = self.cab.snapshot.scene
        if "500 Hz" in words:
            return self._ahead(magnet["at_m"] for magnet in scene["magnets"] if magnet["hz"] == 500)
        things = [
            one for kind in ("signals", "shunting_signals", "crossings", "boards") for one in scene["route"][kind]
        ]
        return self._ahead(one["at_m"] for one in things if self.state["aspects"].get(one.get("name")) != "proceed")

    def _work_levers(self):
        state = self.state
        speed_kmh, wanted_kmh, pulls = state["speed_kmh"], self._speed_kmh, self._pulls
        if self._follows and state["unit"]["vsoll_kmh"] is not None:
            wanted_kmh = self._speed_kmh = max(state["unit"]["vsoll_kmh"] - 5, 0)
        if self._stop_m is not None:
            wanted_kmh = min(wanted_kmh, 3.6 * math.sqrt(2 * 0.5 * max(self._stop_m - state["position_m"], 0)))
        gap_kmh = wanted_kmh - speed_kmh
        if gap_kmh < -1 or not wanted_kmh:
            lever = "brake", 100 if gap_kmh < -5 or not wanted_kmh else 50 if speed_kmh > 10 else 25
        else:
            lever = "power", 0 if gap_kmh < 1 or not pulls else 100 if gap_kmh > 6 else 25
        if (state["power"], state["brake"]) != ((0, lever[1]) if lever[0] == "brake" else (lever[1], 0)):
            self.send("lever", name=lever[0], percent=lever[1])

    def _work_desk(self, text):
        unit, route, lower = self.state["unit"], self.cab.snapshot.scene["route"], text.lower()
        found = [(match, name) for pattern, name in SWITCHES.items() if (match := re.search(pattern, lower))]
        for turn, (match, name) in enumerate(sorted(found, key=lambda one: one[0].start())):
            position = match[match.lastindex]
            self._later(turn, "switch", name=name, position=POSITIONS.get(position, position))
        if re.search(r"(after|within 2.5 s of) .*press wt|press wt (again )?(after|within 2)", lower):
            signs_m = [one["at_m"] - one["distant_m"] for one in route["signals"] if one["distant_m"]]
            signs_m += [one["at_m"] - one["warning_m"] for one in route["restrictions"]]
            signs_m += [one["at_m"] - one["signal_m"] for one in route["crossings"]]
            self._wt_m = self._wt_m or self._ahead(signs_m + [one["at_m"] for one in route["boards"]])
        if re.search(r"press wt (\(wachsam\) now|within 20 s)", lower):
            self.press("WT")
        cue = next((LAMPS[words] for words in LAMPS if f"When {words}" in text), None)
        if re.search("press ft|with ft", lower) and "wait for" not in lower:
            if cue is None or unit["lamps"][cue[0]] == cue[1]:
                self.press("FT")
            else:
                self._read_s = self.time_s + 2
        if "press bt" in lower:
            self.press("BT", for_s=1)
        if re.search("(hold|let go of) bt", lower):
            self.send("key", name="BT", down="hold bt" in lower)
        if "start the function test" in lower:
            self.press("PT")
        if "pedal for a second" in lower:
            self.send("key", name="SIFA", down=False)
        elif re.search(r"tap the sifa|press (it|the pedal)\b", lower):
            self.send("key", name="SIFA", down=False)
            self.send("key", name="SIFA", down=True)

    def _work_panel(self, text):
        def press(*keys):
            for key in keys:
                self.send("panel", key=key)

        def shown(name):
            return self.state["unit"][name]

        if text.startswith("Display test"):
            while shown("display")[0] != "9":
                press("plus")
            press("select")
        elif item := re.match(r"Move the dot to (\S+) with ▶", text):
            while shown("dots")[ITEMS.index(item[1])] != "1":
                press("right")
        elif digits := re.match(r"Set the digits to ([\d ]+)", text):
            press(*["left"] * 5)
            for digit in digits[1].replace(" ", ""):
                while shown("display")[shown("cursor") - 1] != digit:
                    press("plus")
                press("right")
        elif digits := re.match(r"Type ([\d ]+)", text):
            press(*digits[1].split())
        if key := re.search(r"[Pp]ress “(\w+)”\.$", text):
            press(PANEL[key[1]])
