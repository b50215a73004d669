"""The USB protocol's requests as methods."""

from dataclasses import dataclass, field
from datetime import datetime
from functools import cached_property

from pzb.errors import LinkError
from pzb.language import _
from pzb.link import about
from pzb.link.desk import Desk
from pzb.link.transports import FramedTransport, Transport
from pzb.units.status import Counters, Identity, Levels, Status
from pzb_firmware.board import config, reasons
from pzb_firmware.link import messages as m
from pzb_firmware.rules import outputs
from pzb_firmware.rules.lzb import centre
from pzb_firmware.rules.settings import LZB80, Settings


class _UnknownRequestError(LinkError):
    """The firmware is older than this request."""


@dataclass
class Setup:
    """How a unit that the host drives begins."""

    settings: Settings = field(default_factory=Settings)
    cold: bool = False
    speed_kmh: float = 0.0
    dip: bool = False  # this and the acceleration matter only with the signal path
    acceleration_m_s2: float = 0.0


def clock_values(moment: datetime) -> tuple[int, int]:
    seconds = (moment.hour * 60 + moment.minute) * 60 + moment.second
    return (moment.year * 100 + moment.month) * 100 + moment.day, seconds * 1000 + moment.microsecond // 1000


def _reason_name(code: int) -> str:
    return reasons.NAMES[code] if code < len(reasons.NAMES) else f"reason-{code}"


class Connection:
    """While the host drives, it must send something every second, or the board brakes and takes over."""

    def __init__(self, transport: Transport) -> None:
        self.transport = transport
        self._driving = False
        self.holds_brake = False  # this connection keeps the relay dropped
        self.identity = self.hello()

    def request(self, kind: int, *values: int) -> list[int]:
        reply = self.transport.exchange(kind, values)
        if reply[0] != m.PROTOCOL_VERSION:
            raise LinkError(
                _(
                    "{port}: the firmware speaks protocol {theirs}, these tools speak {ours}. "
                    "Run `pzb flash` to install the matching firmware.",
                    port=self.transport.name,
                    theirs=reply[0],
                    ours=m.PROTOCOL_VERSION,
                )
            )
        if reply[1] == m.REFUSED:
            error = _UnknownRequestError if reply[-1] == m.UNKNOWN_KIND else LinkError
            raise error(f"{self.transport.name}: {self._explain(reply[-1])}")
        return reply[m.HEADER_FIELDS :]

    def hello(self) -> Identity:
        fields = self.request(m.HELLO)
        settings = Settings()
        for name, value in zip(Settings.FIELDS, fields[14:], strict=False):
            setattr(settings, name, value)
        device_field = 14 + len(Settings.FIELDS)
        if has_lzb := len(fields) > device_field:
            settings.device = fields[device_field]
        for name, value in zip(Settings.LATER_FIELDS, fields[device_field + 1 :], strict=False):
            setattr(settings, name, value)
        return Identity(
            version=".".join(map(str, fields[:3])),
            role=fields[3],
            mode=fields[4],
            reason=_reason_name(fields[5]),
            serial="".join(f"{part:04x}" for part in fields[6:10]),
            past_reasons=[_reason_name(code) for code in fields[10:14] if code],
            settings=settings,
            has_lzb=has_lzb,
            has_two_cabs=len(fields) > device_field + 1,
        )

    @cached_property
    def source_crc(self) -> int | None:
        """Of a board's firmware. None where there is no board, or one too old to take batches."""
        if self.identity.role != m.ROLE_VEHICLE:
            return None
        try:
            return self.request(m.SOURCE)[0]
        except _UnknownRequestError:
            return None

    @cached_property
    def desk(self) -> Desk | None:
        """None unless a board has levers, spares, signal lamps, pressure needles or a buzzer for the Sifa."""
        if self.identity.role != m.ROLE_VEHICLE or self.transport.exchange(m.DESK, ())[1] == m.REFUSED:
            return None
        return Desk(self.request, config.decode(about.stored_board_file(self) or b""))

    @property
    def gains_from_batches(self) -> bool:
        """A board that takes them does, and so does the unix port. A call in this process costs no round trip."""
        if self.identity.role == m.ROLE_SIMULATED and isinstance(self.transport, FramedTransport):
            return True
        return self.source_crc is not None

    def command(self, kind: int, *values: int) -> Status:
        """Any request that is answered with a status."""
        return Status(*self.request(kind, *values)[: len(Status._fields)])

    def status(self) -> Status:
        return self.command(m.STATUS)

    def begin(self, mode: int, setup: Setup | None = None, signal: bool = False) -> Status:
        setup = setup or Setup()
        if (setup.settings.device >= LZB80 or setup.settings.sifa) and not self.identity.has_lzb:
            raise LinkError(
                _("{port}: this firmware has neither LZB nor Sifa. Run: pzb flash", port=self.transport.name)
            )
        if setup.settings.older_software and not self.identity.has_two_cabs:
            raise LinkError(f"{self.transport.name}: {self._explain(m.UNKNOWN_KIND)}")
        form = (m.SIGNAL_DIP if setup.dip else m.SIGNAL_TONE) if signal else m.SIGNAL_NONE
        start = (mode, setup.cold, round(setup.speed_kmh * 100), form, round(setup.acceleration_m_s2 * 100))
        stated = (getattr(setup.settings, name) for name in Settings.FIELDS + Settings.LATER_FIELDS)
        status = self.command(m.BEGIN, *start, *stated)
        self._driving, self.holds_brake = True, mode == m.MODE_MANUAL
        return status

    def run(
        self,
        span_ms: int,
        moved_mm: int,
        speed_kmh: float,
        influences: int = 0,
        over: int = 0,
        controls: int = 0,
        troubles: int = 0,
    ) -> Status:
        """Advance by up to 100 ms, ending at that speed. A span of 0 only applies the inputs."""
        return self.command(m.RUN, span_ms, moved_mm, round(speed_kmh * 100), influences, over, controls, troubles)

    def tell(self, what: str, speed_kmh: int = 0, distance_m: float = 0) -> Status:
        """Speak as the LZB centre, with one of `centre.NAMES`. It shows after the next `run`."""
        return self.command(m.CENTRE, centre.NAMES.index(what), speed_kmh, round(distance_m * 1000))

    def feed_pipe(self, pressure_bar: float) -> Status:
        """What the driver's valve feeds into the brake pipe. It counts from the next `run`."""
        return self.command(m.PIPE, round(pressure_bar * 1000))

    def end(self) -> None:
        self._driving = self.holds_brake = False
        self.request(m.END)

    def greet(self) -> None:
        """A board is told the time, and loses any session that a dead host has left."""
        if self.identity.role == m.ROLE_VEHICLE:
            self.end()
            self.set_clock(datetime.now())

    def release(self) -> None:
        """End the session, if this connection began one."""
        if self._driving:
            self.end()

    def set_clock(self, moment: datetime) -> Status:
        return self.command(m.CLOCK, *clock_values(moment))

    def set_outputs(
        self,
        lamps_on: int = 0,
        lamps_blink: int = 0,
        lamps_opposed: int = 0,
        horn: int = 0,
        relays: int = 0,
        *,
        vsoll_kmh: float | None = None,
        vziel_kmh: float | None = None,
        distance_m: float | None = None,
        speed_kmh: float = 0,
    ) -> Status:
        """In manual mode. `relays` has a bit for each brake path that is held off. None is a dark value."""
        known = outputs.ALL_LAMPS if self.identity.has_lzb else outputs.PZB_LAMPS
        lit = sum(1 << bit for bit, value in enumerate((vsoll_kmh, vziel_kmh, distance_m)) if value is not None)
        values = ((vsoll_kmh or 0) * 100, vziel_kmh or 0, distance_m or 0, speed_kmh * 100)
        in_range = (
            min(max(round(value), 0), most) for value, most in zip(values, m.LARGEST[m.OUTPUTS][6:], strict=True)
        )
        lamps = (lamps_on & known, lamps_blink & known, lamps_opposed & known)
        self.holds_brake = not relays
        return self.command(m.OUTPUTS, *lamps, horn, relays, lit, *in_range)

    def set_duties(self, speedometer_percent: float = 0, vsoll_percent: float = 0) -> None:
        """In manual mode: drive the needles past their calibration, with all else dark."""
        lit = outputs.VALUE_VSOLL | outputs.VALUE_DUTY
        self.command(m.OUTPUTS, 0, 0, 0, 0, 0, lit, round(vsoll_percent * 100), 0, 0, round(speedometer_percent * 100))

    def generate(self, tone_hz: int = 0, pulse_hz: int = 0, muted_carriers: int = 0) -> None:
        """In manual mode: a square tone on lamp 85's pin, and pulses on lamp 55's; else on the needles'."""
        self.request(m.GENERATE, tone_hz, pulse_hz, muted_carriers)

    def levels(self) -> Levels:
        fields = self.request(m.LEVELS)
        return Levels._make(
            (tuple(fields[:3]), tuple(fields[3:6]), *fields[6:14], tuple(fields[14:17]), sum(fields[17:18]))
        )

    def counters(self, reset: bool = False) -> Counters:
        return Counters(*self.request(m.COUNTERS, reset)[: len(Counters._fields)])

    def _explain(self, refusal: int) -> str:
        if refusal == m.UNKNOWN_KIND or (refusal == m.BAD_VALUE and not self.identity.has_two_cabs):
            return _("the firmware is older than these tools. Run: pzb flash")
        if refusal == m.BAD_VALUE:
            return _("a value is outside what the firmware takes. See docs/reference/protocol.md.")
        if refusal == m.NO_MEMORY:
            return _(
                "the board has too little memory for this, as a Pico W has for --signal with a large unit. "
                "Leave --signal out, or use a plain Pico or --on sim."
            )
        identity = self.hello()
        if identity.role == m.ROLE_TRACK:
            return _("this board is track equipment. Connect a vehicle's board.")
        if identity.role == m.ROLE_HALTED:
            return _("the firmware has halted with the brake on ({reason}). Run: pzb status", reason=identity.reason)
        if identity.role == m.ROLE_SIMULATED:
            return _("this needs a board. Name its port, or `usb`.")
        return _("the host was silent for too long, so the board has braked and returned to its own inputs.")
