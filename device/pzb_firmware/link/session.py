"""Answers a host's requests, and keeps track of who is driving: the board itself or the host."""

from .. import VERSION
from ..compat import TYPE_CHECKING, const
from ..heap import heap
from ..rules import devices
from ..rules.outputs import BOTH_PATHS, Indications
from ..rules.settings import Settings
from . import messages as m
from . import stand_ins
from .about import About
from .drive import Drive
from .reply import Reply
from .request import Request
from .status import add_status

if TYPE_CHECKING:
    from array import array

    from ..rules.unit import Unit

_LEAST_DECELERATION_MM_S2 = const(100)
_LONGEST_MOVING_STRIDE_MS = const(1000)


class Board:
    """What a session asks of its surroundings. As it stands, it is a simulation with no hardware."""

    def __init__(self, role: int = m.ROLE_SIMULATED) -> None:
        self.role = role
        self.settings = Settings()
        self.unit: Unit | None = None  # the one that runs on the board's own inputs
        self.serial = bytes(8)
        self.about = About()
        self.reason = 0
        self.troubles = 0  # of its recorder
        self.past_reasons: list[int] = []  # the latest first

    def take_controls(self) -> int:
        """The board's keys and switches, with every key that was down since the last call."""
        return 0

    def mode_changed(self, host_lost: bool) -> None:
        """The session's mode and unit are new."""

    def answer(self, kind: int, values: "list[int]", reply: Reply) -> bool:
        """The requests that need hardware. False if this one cannot be served."""
        return False


class HostSession:
    def __init__(self, board: Board) -> None:
        self._board = board
        self._silent_ms = 0
        self._request = Request()
        self._addressed: Unit | None = None  # the unit whose status the reply still lacks
        self.reply = Reply()
        self.mode = m.MODE_OWN
        self.drive: Drive | None = None
        self.manual = Indications()
        self.manual_speed_ckmh = 0  # for a speedometer

    def unit(self) -> "Unit | None":
        return self.drive.unit if self.drive else self._board.unit

    def advance(self, elapsed_ms: int) -> None:
        self._silent_ms += elapsed_ms
        if self._silent_ms > m.HOST_TIMEOUT_MS:
            self._end(True)

    def handle(self, fields: "array[int]", count: int) -> None:
        """Fill `reply`, all in one go."""
        self.accept(fields, count)
        while self.proceed():
            pass

    def accept(self, fields: "array[int]", count: int) -> None:
        """Begin on a request. Its array is in use, and `reply` unfinished, until `proceed` returns False."""
        version = fields[0]
        kind = fields[1] if count > 1 else m.REFUSED
        sequence = fields[2] if count > 2 else 0
        if self.reply.answers(kind, sequence) and kind != m.HELLO:
            return  # a repeat: the reply was lost, so it goes out again and nothing is done twice
        self.reply.begin(kind, sequence)
        self._take(self._request.load(kind, fields, count) if version == m.PROTOCOL_VERSION else m.WRONG_VERSION)

    def proceed(self) -> bool:
        """Do the next piece of the request. False if none was left."""
        if self._request.has_more():
            self._take(self._request.next_in_batch())
        elif self._addressed:
            add_status(self.reply, self.mode, self._board.reason, self._addressed)
            self._addressed = None
        else:
            return False
        return True

    def _take(self, refusal: int) -> None:
        request = self._request
        refusal = refusal or self._obey(request.kind, request.values)
        if refusal:
            request.drop()
            self._addressed = None
            self.reply.refuse(refusal)

    def _obey(self, kind: int, values: "list[int]") -> int:
        """Returns the refusal, if any, as do the methods that it calls."""
        board = self._board
        if kind == m.HELLO:
            # A new host greets first, so this must not keep the session of a dead one alive.
            self._hello()
            return 0
        self._silent_ms = 0
        if kind == m.ABOUT or kind == m.CONFIG:
            board.about.answer(kind, values, self.reply)
            return 0
        if board.role == m.ROLE_TRACK or board.role == m.ROLE_HALTED:
            return m.NOT_NOW
        if kind == m.END:
            self._end(False)
            return 0
        if kind == m.STRIDE or kind == m.BATCH or kind == m.RUN or kind == m.CENTRE or kind == m.PIPE:
            refusal = self._move(kind, values)
        elif kind == m.BEGIN:
            refusal = self._begin(values)
        elif kind == m.OUTPUTS:
            refusal = self._set_outputs(values)
        elif kind >= m.GENERATE:
            return 0 if board.answer(kind, values, self.reply) else m.NOT_NOW
        else:
            refusal = self._operate(kind, values)
        self._addressed = self.unit()
        return refusal if refusal or self._addressed else m.NOT_NOW

    def _move(self, kind: int, values: "list[int]") -> int:
        """Only for a host's unit: nothing would notice if the centre of the board's own fell silent."""
        drive = self.drive
        if not drive:
            return m.NOT_NOW
        if kind == m.CENTRE:
            message, speed_kmh, distance_mm = values
            drive.unit.receive(message, speed_kmh, distance_mm)
        elif kind == m.PIPE:
            (drive.unit.senses.pipe_mbar,) = values
        elif kind == m.RUN:
            if self.mode == m.MODE_PINS:
                return m.NOT_NOW
            span_ms, moved_mm, speed_ckmh, influences, over, controls, troubles = values
            if self.mode == m.MODE_DESK:
                controls |= self._board.take_controls()
                troubles |= self._board.troubles
            drive.run(span_ms, moved_mm, speed_ckmh, influences, over, controls, troubles)
        elif self.mode != m.MODE_LOCK_STEP:
            return m.NOT_NOW
        elif kind == m.STRIDE:
            span_ms, moved_mm, speed_ckmh = values
            if span_ms > _LONGEST_MOVING_STRIDE_MS and (moved_mm or speed_ckmh):
                return m.BAD_VALUE
            drive.stride(span_ms, moved_mm, speed_ckmh)
        return 0

    def _operate(self, kind: int, values: "list[int]") -> int:
        """What a driver or a workshop does at the unit itself."""
        unit = self.unit()
        if unit is None:
            return m.NOT_NOW
        if kind == m.PANEL:
            (key,) = values
            unit.press_panel(key)
        elif kind == m.THUMBWHEELS:
            (unit.thumbwheels,) = values
        elif kind == m.DATA:
            bra, brh, zl_m, vmz_kmh = values
            unit.enter_train(zl_m, vmz_kmh)
            unit.enter_data(bra, brh)
        elif kind == m.READOUT:
            unit.data.memory_read = True
        elif kind == m.CLOCK:
            date, time_ms = values
            if not (1 <= date // 100 % 100 <= 12 and 1 <= date % 100 <= 31):
                return m.BAD_VALUE
            unit.clock.date = date
            unit.clock.time_ms = time_ms
        return 0

    def _hello(self) -> None:
        board = self._board
        reply = self.reply
        for part in VERSION:
            reply.add(part)
        reply.add(board.role)
        reply.add(self.mode)
        reply.add(board.reason)
        for index in range(4):
            reply.add(board.serial[2 * index] << 8 | board.serial[2 * index + 1])
        for index in range(4):
            reply.add(board.past_reasons[index] if index < len(board.past_reasons) else 0)
        device_field = reply.count
        reply.add_attributes(board.settings, Settings.FIELDS)
        reply.fields[device_field] = stand_ins.device(board.settings.device)
        reply.add(board.settings.device)
        reply.add_attributes(board.settings, Settings.LATER_FIELDS)

    def _begin(self, values: "list[int]") -> int:
        """This allocates a unit, so the brake is applied first."""
        try:
            with heap:
                mode, cold, speed_ckmh, signal, acceleration_cm_s2, *stated = values
                settings = Settings()
                for name, value in zip(Settings.FIELDS + Settings.LATER_FIELDS, stated):
                    setattr(settings, name, value)
                if mode == m.MODE_OWN or 0 < settings.deceleration_mm_s2 < _LEAST_DECELERATION_MM_S2:
                    return m.BAD_VALUE
                self.manual = Indications()
                self.manual_speed_ckmh = 0
                self._change_mode(m.MODE_MANUAL, None, False)
                if mode != m.MODE_MANUAL:
                    devices.make_way_for(settings.device)  # before the rig, which might not fit beside the last unit
                    rig = None
                    if signal:
                        from ..signals.rig import SignalRig

                        rig = SignalRig(signal == m.SIGNAL_DIP, acceleration_cm_s2)
                    self._change_mode(mode, Drive(settings, bool(cold), speed_ckmh, rig), False)
        except MemoryError:
            self._end(False)
            return m.NO_MEMORY
        return 0

    def _end(self, host_lost: bool) -> None:
        if self.mode != m.MODE_OWN:
            with heap:
                self._change_mode(m.MODE_OWN, None, host_lost)

    def _change_mode(self, mode: int, drive: "Drive | None", host_lost: bool) -> None:
        self.mode = mode
        self.drive = drive
        self._board.mode_changed(host_lost)

    def _set_outputs(self, values: "list[int]") -> int:
        if self.mode != m.MODE_MANUAL:
            return m.NOT_NOW
        on, blinking, opposed, horn, released, lit_values, vsoll_ckmh, vziel_kmh, distance_m, speed_ckmh = values
        manual = self.manual
        manual.lamps_on = on
        manual.lamps_blink = blinking
        manual.lamps_opposed = opposed & blinking
        manual.horn = horn
        manual.paths = BOTH_PATHS & ~released
        manual.lit_values = lit_values
        manual.vsoll_ckmh = vsoll_ckmh
        manual.vziel_kmh = vziel_kmh
        manual.distance_m = distance_m
        self.manual_speed_ckmh = speed_ckmh
        return 0
