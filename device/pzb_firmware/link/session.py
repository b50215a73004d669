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
from .batch import Batch, unpack
from .drive import Drive
from .reply import Reply
from .status import add_status

if TYPE_CHECKING:
    from array import array

    from ..rules.unit import Unit

_LEAST_DECELERATION_MM_S2 = const(100)
_DECELERATION_FIELD = const(17)  # of BEGIN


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

    def answer(self, kind: int, values: "array[int]", reply: Reply) -> bool:
        """The requests that need hardware. False if this one cannot be served."""
        return False


class Session:
    def __init__(self, board: Board) -> None:
        self._board = board
        self._silent_ms = 0
        self._sequence = -1
        self._batch = Batch()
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

    def handle(self, request: "array[int]", count: int) -> None:
        """Fill `reply`, all in one go."""
        self.accept(request, count)
        while self.proceed():
            pass

    def accept(self, request: "array[int]", count: int) -> None:
        """Begin on a request. Its array is in use, and `reply` unfinished, until `proceed` returns False."""
        version = request[0]
        kind = request[1] if count > 1 else m.REFUSED
        sequence = request[2] if count > 2 else 0
        reply = self.reply
        if sequence == self._sequence and kind == reply.fields[1] and kind != m.HELLO:
            return  # a repeat: the reply was lost, so it goes out again and nothing is done twice
        self._sequence = sequence
        reply.fields[0] = m.PROTOCOL_VERSION
        reply.fields[1] = kind
        reply.fields[2] = sequence
        reply.count = m.HEADER_FIELDS
        reply.lines = 0
        refusal = (
            m.WRONG_VERSION if version != m.PROTOCOL_VERSION else unpack(kind, request, m.HEADER_FIELDS, count, request)
        )
        if kind == m.BATCH:
            self._batch.load(request, count)
        self._refuse(refusal or self._obey(kind, request))

    def proceed(self) -> bool:
        """Do the next piece of the request. False if none was left."""
        batch = self._batch
        if batch.waits():
            self._refuse(batch.take() or self._obey(batch.kind, batch.values))
        elif self._addressed:
            add_status(self.reply, self.mode, self._board.reason, self._addressed)
            self._addressed = None
        else:
            return False
        return True

    def _refuse(self, refusal: int) -> None:
        if refusal:
            self._batch.drop()
            self._addressed = None
            self.reply.fields[1] = m.REFUSED
            self.reply.count = m.HEADER_FIELDS
            self.reply.add(refusal)

    def _obey(self, kind: int, values: "array[int]") -> int:
        """Returns the refusal, if any."""
        board = self._board
        if kind == m.HELLO:
            # A new host greets first, so this must not keep the session of a dead one alive.
            self._hello()
            return 0
        self._silent_ms = 0
        if kind == m.ABOUT or kind == m.CONFIG:
            board.about.answer(kind, values[0], self.reply)
            return 0
        if board.role == m.ROLE_TRACK or board.role == m.ROLE_HALTED:
            return m.NOT_NOW
        if kind == m.END:
            self._end(False)
            return 0
        if kind == m.STRIDE or kind == m.BATCH:
            if not self.drive or self.mode != m.MODE_LOCK_STEP:
                return m.NOT_NOW
            if kind == m.STRIDE:
                if values[0] > m.LARGEST[m.RUN][0] and (values[1] or values[2]):
                    return m.BAD_VALUE
                self.drive.stride(values[0], values[1], values[2])
        elif kind == m.BEGIN:
            if values[0] == m.MODE_OWN or 0 < values[_DECELERATION_FIELD] < _LEAST_DECELERATION_MM_S2:
                return m.BAD_VALUE
            try:
                with heap:
                    self._begin(values)
            except MemoryError:
                self._end(False)
                return m.NO_MEMORY
        elif kind == m.RUN:
            if not self.drive or self.mode == m.MODE_PINS:
                return m.NOT_NOW
            if self.mode == m.MODE_DESK:
                values[5] |= board.take_controls()
                values[6] |= board.troubles
            self.drive.run(values[0], values[1], values[2], values[3], values[4], values[5], values[6])
        elif kind == m.OUTPUTS:
            if self.mode != m.MODE_MANUAL:
                return m.NOT_NOW
            self._set_outputs(values)
        elif kind == m.CENTRE:
            if not self.drive:  # nothing would notice if the centre of the board's own unit fell silent
                return m.NOT_NOW
            self.drive.unit.receive(values[0], values[1], values[2])
        elif kind >= m.GENERATE:
            return 0 if board.answer(kind, values, self.reply) else m.NOT_NOW
        return self._address_unit(kind, values)

    def _address_unit(self, kind: int, values: "array[int]") -> int:
        unit = self.unit()
        if unit is None:
            return m.NOT_NOW
        if kind == m.PANEL:
            unit.press_panel(values[0])
        elif kind == m.THUMBWHEELS:
            unit.thumbwheels = values[0]
        elif kind == m.DATA:
            unit.enter_train(values[2], values[3])
            unit.enter_data(values[0], values[1])
        elif kind == m.READOUT:
            unit.data.memory_read = True
        elif kind == m.CLOCK:
            if not (1 <= values[0] // 100 % 100 <= 12 and 1 <= values[0] % 100 <= 31):
                return m.BAD_VALUE
            unit.clock.date = values[0]
            unit.clock.time_ms = values[1]
        self._addressed = unit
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

    def _begin(self, values: "array[int]") -> None:
        """This allocates a unit, so the brake is applied first."""
        self.mode = m.MODE_MANUAL
        self.drive = None
        self.manual = Indications()
        self.manual_speed_ckmh = 0
        self._board.mode_changed(False)
        if values[0] == m.MODE_MANUAL:
            return
        settings = Settings()
        for index, name in enumerate(Settings.FIELDS):
            setattr(settings, name, values[5 + index])
        devices.make_way_for(settings.device)  # before the rig, which might not fit beside the last unit
        rig = None
        if values[3]:
            from ..signals.rig import SignalRig

            rig = SignalRig(values[3] == m.SIGNAL_DIP, values[4])
        self.drive = Drive(settings, bool(values[1]), values[2], rig)
        self.mode = values[0]
        self._board.mode_changed(False)

    def _end(self, host_lost: bool) -> None:
        if self.mode != m.MODE_OWN:
            self.mode = m.MODE_OWN
            self.drive = None
            with heap:
                self._board.mode_changed(host_lost)

    def _set_outputs(self, values: "array[int]") -> None:
        manual = self.manual
        manual.lamps_on = values[0]
        manual.lamps_blink = values[1]
        manual.lamps_opposed = values[2] & values[1]
        manual.horn = values[3]
        manual.paths = BOTH_PATHS & ~values[4]
        manual.lit_values = values[5]
        manual.vsoll_ckmh = values[6]
        manual.vziel_kmh = values[7]
        manual.distance_m = values[8]
        self.manual_speed_ckmh = values[9]
