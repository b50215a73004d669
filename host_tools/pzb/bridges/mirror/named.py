"""The mirror of a game whose locomotives have named values and controls, each maker's different."""

from collections.abc import Iterable, Sequence
from pathlib import Path
from typing import Annotated, ClassVar

from pydantic import AfterValidator, BaseModel, ConfigDict, ValidationError

from pzb.bridges.bridge import Say, ServerError
from pzb.bridges.mirror import profile
from pzb.bridges.mirror.desk import KEYS, Mirror, Picture, usual_name
from pzb.bridges.mirror.polling import encode
from pzb.bridges.mirror.profile import Control, Match, Profile, Reading
from pzb.bridges.mirror.rehearsal import Rehearsal
from pzb.errors import shorten
from pzb.language import Message, Text, _
from pzb.targets import Connection
from pzb.units.status import LAMP_BITS
from pzb_firmware.rules import inputs, outputs

_LAMPS = {name.lower(): bit for name, bit in LAMP_BITS.items()}
_CONTACTS = {name: 1 << bit for bit, name in enumerate(inputs.CONTROL_NAMES) if not 1 << bit & inputs.DIRECTIONS}
_LEVERS = ("power", "brake", "reverser")
_CATEGORY_LAMPS = ("55", "70", "85")
_PZB_LAMPS = (*_CATEGORY_LAMPS, "b40", "500", "1000")
_LIT = 0.5

_LOCOMOTIVE = Message("Locomotive: {name}")
_NO_LOCOMOTIVE = Message("No locomotive is being driven, so the desk is dark.")
_FOUND = Message("Found in [{section}]: {parts}")
_MISSING = Message("Not found in [{section}]: {parts}")
_ADVICE = Message("--profile adds what was not found. --record lists the names that this locomotive has.")
_REHEARSED = Message("This locomotive gives only the PZB's state. Its lamps are shown as our I60R would show them.")
_UNUSED = Message("The profile names {part}, which this desk does not have. Check it against the board file.")
_BRAKE = Message("Forced brake in the game.")

_Name = Annotated[str, AfterValidator(lambda name: "".join(filter(str.isprintable, name)))]


class _News(BaseModel):
    model_config = ConfigDict(allow_inf_nan=False)

    locomotive: _Name | None = None
    controls: list[str] | None = None
    readings: list[str] = []
    travels: dict[str, tuple[float, float, float]] | None = None
    values: dict[str, float | None] = {}


class NamedMirror(Mirror):
    """Its line is `polling`'s."""

    KNOWN: ClassVar[Path]  # a profile with the names that we know
    SERVER_LOST = Message("The link to the game is lost, so the desk is dark. Trying again.")

    def __init__(self, say: Say, device: str | None, own: Profile | None) -> None:
        super().__init__(say, device)
        self._own = own or Profile()
        self._known = profile.load(self.KNOWN)
        self._locomotive = ""
        self._cabs = 0
        self._ready = self._braking = False
        self._controls: dict[str, Match[Control]] = {}
        self._travels: dict[str, tuple[float, float, float]] = {}
        self._state: dict[str, float] = {}  # the section [values]
        self._reported: list[Text] = []
        self._forget_cab()

    def patterns(self) -> set[str]:
        """Of all that might be read, on any locomotive."""
        return {reading.name for names in (*self._own.layers(), self._known) for reading in names.readings()}

    def server_opened(self) -> None:
        self._forget_cab()

    def receive(self, data: bytes, elapsed_ms: int) -> None:
        for line in data.splitlines():
            try:
                self._hear(_News.model_validate_json(line))
            except ValidationError:
                raise ServerError(_("this is no message from the game")) from None
            self.online = True
        if data:
            self._state = self._read("values")
        self._rehearsal.advance(self._state, elapsed_ms)
        braking = any(self._state.get(name) for name in ("brake", "sifa_brake", "lzb_brake"))
        if braking and not self._braking:
            self.say(_BRAKE)
        self._braking = braking

    def unit_opened(self, connection: Connection) -> None:
        super().unit_opened(connection)
        if self.has_board:
            for names in self._own.layers():
                unused = {*names.lamps, *names.blinking, *names.opposed} - {*_LAMPS, *_spellings(self.spare_lamps)}
                unused |= {*names.controls} - {*_CONTACTS, *_LEVERS, *_spellings(self.spare_keys)}
                for part in sorted(unused):
                    self.say(_UNUSED.filled(part=shorten(part)))

    def vehicle(self) -> int | None:
        return self._cabs if self._ready else None

    def picture(self) -> Picture:
        state = self._state
        if all(value is None for value in self._values.values()):
            return Picture()
        lit, blinking, opposed = (
            {part for part, value in self._read(section).items() if value >= _LIT}
            for section in ("lamps", "blinking", "opposed")
        )
        blinking |= opposed
        lamps = (_mask(lit - blinking), _mask(blinking), _mask(opposed))
        if self._rehearsed:
            on, blink, in_turn = self._rehearsal.lamps(state)
            lamps = ((lamps[0] | on) & ~(lamps[1] | blink), lamps[1] | blink, lamps[2] | in_turn)
        guidance = {name: value for name, value in state.items() if value >= 0 and state.get("lzb_guides", True)}
        return Picture(
            protected=self._rehearsed or any(lamp in self._found["lamps"] for lamp in _PZB_LAMPS),
            has_lzb="vsoll_kmh" in self._found["values"],
            lamps=lamps,
            horn=bool(state.get("horn")),
            sifa_horn=bool(state.get("sifa_horn")),
            brake=self._braking,
            cause_code=outputs.CAUSE_SIFA if state.get("sifa_brake") else outputs.CAUSE_NONE,
            speed_kmh=abs(state.get("speed_kmh", 0)),
            vsoll_kmh=guidance.get("vsoll_kmh"),
            vziel_kmh=guidance.get("vziel_kmh"),
            distance_m=guidance.get("distance_m"),
            pipe_bar=state.get("pipe_bar", 0),
            cylinder_bar=state.get("cylinder_bar", 0),
            spare_on=frozenset(lit - blinking),
            spare_blinking=frozenset(blinking),
        )

    def operate(self, changed: int, controls: int) -> None:
        for part, bit in _CONTACTS.items():
            if changed & bit:
                self._set(part, bool(controls & bit), bool(controls & bit) if bit & KEYS else None)
        if changed & inputs.DIRECTIONS:
            self._set("reverser", {0: 1, inputs.DIRECTION_R: -1}.get(controls & inputs.DIRECTIONS, 0))

    def press(self, spare: str, down: bool) -> None:
        self._set(spare if spare in self._controls else usual_name(spare), down, down)

    def move(self, changed: set[str], power: float, brake: float) -> None:
        if "brake" not in self._controls and changed:  # the power lever may have a braking side
            self._set("power", -brake or power)
            return
        for part, position in (("power", power), ("brake", brake)):
            if part in changed:
                self._set(part, position)

    def _forget_cab(self) -> None:
        """The controls stay, so that a key can still be let go in a paused game."""
        self._ready = self._rehearsed = False
        self._found: dict[str, dict[str, Match[Reading]]] = {"lamps": {}, "blinking": {}, "opposed": {}, "values": {}}
        self._values: dict[str, float | None] = {}
        self._state = {}
        self._rehearsal = Rehearsal()

    def _hear(self, news: _News) -> None:
        if news.locomotive is not None:
            self._forget_cab()
            self._locomotive = news.locomotive
            self.say(_LOCOMOTIVE.filled(name=news.locomotive) if news.locomotive else _NO_LOCOMOTIVE)
        if news.controls is not None:
            self._match(news.controls, news.readings)
        if news.travels is not None:
            self._travels, self._ready = news.travels, bool(self._locomotive)
            self._cabs += 1
        self._values |= {name.lower(): value for name, value in news.values.items()}

    def _match(self, controls: Sequence[str], readings: Sequence[str]) -> None:
        layers = [*self._own.layers(self._locomotive), self._known]
        self._controls = profile.match([names.controls for names in layers], controls)
        for section in self._found:
            self._found[section] = profile.match([getattr(names, section) for names in layers], readings)
        has_lamps = any(lamp in self._found["lamps"] for lamp in _CATEGORY_LAMPS)
        self._rehearsed = "mode" in self._found["values"] and not has_lamps
        watched = {name for table in self._found.values() for found in table.values() for name in found.names}
        moved = {found.names[0] for found in self._controls.values()}
        self.outbox += encode(watch=sorted(watched), move=sorted(moved))
        report = [_LOCOMOTIVE.filled(name=self._locomotive), *self._report()]
        if report != self._reported:  # and not again after each pause
            self._reported = report
            for line in report[1:]:
                self.say(line)

    def _report(self) -> Iterable[Text]:
        lamps = [*self._found["lamps"], *self._found["blinking"], *(_PZB_LAMPS if self._rehearsed else ())]
        sections = {
            "lamps": (lamps, [*_PZB_LAMPS, "sifa", *self.spare_lamps]),
            "values": ([*self._found["values"]], [*profile.NEEDLES, "horn", "brake"]),
            "controls": ([*self._controls], ["wt", "ft", "bt", "sifa", *_LEVERS, *self.spare_keys]),
        }
        complete = True
        for section, (found, wanted) in sections.items():
            missing = [part for part in wanted if not _spellings([part]) & set(found)]
            complete &= not missing
            for message, parts in ((_FOUND, found), (_MISSING, missing)):
                if parts:
                    yield message.filled(section=section, parts=", ".join(dict.fromkeys(parts)))
        if self._rehearsed:
            yield _REHEARSED
        if not complete:
            yield _ADVICE

    def _read(self, section: str) -> dict[str, float]:
        """Where a pattern fits several names, the greatest value counts."""
        parts = {}
        for part, (reading, names) in self._found[section].items():
            keys = (f"{name}:{reading.member}" if reading.member else name for name in names)
            values = [value for key in keys if (value := self._values.get(key.lower())) is not None]
            if values:
                parts[part] = max(values) * reading.times if reading.equals is None else reading.equals in values
        return parts

    def _set(self, part: str, position: float, held: bool | None = None) -> None:
        """From -1 through its rest at 0 to 1."""
        found = self._controls.get(part)
        if not found or found.names[0] not in self._travels:
            return
        control, (name, *_others) = found
        least, rest, most = self._travels[name]
        if control.rest is not None:
            rest = control.rest
        elif part == "brake":
            rest = least  # a game's brake lever begins applied
        end, usual_end = (control.back, least) if position < 0 else (control.full, most)
        value = rest + abs(position) * ((usual_end if end is None else end) - rest)
        self.outbox += encode(control=name, value=round(value, 4), held=held)


def _mask(parts: set[str]) -> int:
    return sum({_LAMPS[part] for part in parts if part in _LAMPS})


def _spellings(spares: Iterable[str]) -> set[str]:
    return {name for spare in spares for name in (spare, usual_name(spare))}
