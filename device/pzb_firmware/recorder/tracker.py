"""Watches a unit's steps, and queues an entry whenever a straight line from the last one would no longer do."""

from array import array

from ..compat import TYPE_CHECKING, const, micropython, ptr32
from ..link import stand_ins
from ..rules.clock import DAY_MS
from ..rules.inputs import PIPE_FULL_MBAR, PIPE_READY_MBAR, PIPE_TEST_MBAR
from ..rules.lzb.centre import ENTER
from ..rules.outputs import CAUSE_LZB_SPEED, FLAG_SUBSTITUTE_DATA, PZB_LAMPS
from . import layout

if TYPE_CHECKING:
    from ..rules.unit import Unit

# As in layout. Only constants of this module cost viper nothing.
_TIME_MS = const(0)
_DISTANCE_DM = const(1)
_SPEED_CKMH = const(2)
_LIMIT_CKMH = const(3)
_CONTROLS = const(4)
_BRAKE = const(5)
_MAGNETS = const(6)
_LAMPS = const(7)
_FLAGS = const(8)
_TROUBLES = const(9)
_TRAIN_DATA = const(10)
_DRIVER = const(11)
_TRAIN = const(12)
_DATE = const(15)
_LOST = const(23)
_FIELDS = const(24)
_WRAP_MASK = const((1 << 29) - 1)
_OVER = const(0x38)

# The state is the entry for the latest step, followed by these. "Since" is since the last entry for the ring.
_SINCE_MS = const(24)
_SINCE_MM = const(25)
_SINCE_CKMH_MS = const(26)
_THEN_CKMH = const(27)
_THEN_LIMIT_CKMH = const(28)
_UNQUEUED = const(29)
_REST_MM = const(30)
_SINCE_DETAIL_MM = const(31)
_CALM_MS = const(32)
_PUT = const(33)
_QUEUED = const(34)
_FORCED = const(35)
_CELLS = const(36)

_SLOTS = const(24)
_SLOT_CELLS = const(25)  # the last says whether the entry is for the ring too
_QUEUE_CELLS = const(_SLOTS * _SLOT_CELLS)

# A little under the 5 s and 100 m that a power cut may cost, since writing takes three cycles.
_EVERY_MS = const(4850)
_EVERY_MM = const(97_000)
_MOVING_MOST_MS = const(10_000)
_STANDING_MOST_MS = const(600_000)
_DETAIL_MM = const(5000)
_TOLERANCE_CKMH = const(25)  # of the mean speed, plus a 256th of it
_NOISE_CKMH_MS = const(30_000)
_LIMIT_JUMP_CKMH = const(50)
_ROUND_LIMIT_CKMH = const(500)  # curves begin and end at such values

_PIPE_STEP_MBAR = const(500)  # of a measured pressure

_NOTHING = const(0)
_STANDING = const(1)
_DUE = const(2)


@micropython.viper
def _push(state: ptr32, queue: ptr32, for_ring: int) -> int:
    state[_SINCE_DETAIL_MM] = 0
    if for_ring:
        state[_SINCE_MS] = 0
        state[_SINCE_MM] = 0
        state[_SINCE_CKMH_MS] = 0
        state[_THEN_CKMH] = state[_SPEED_CKMH]
        state[_THEN_LIMIT_CKMH] = state[_LIMIT_CKMH]
        state[_UNQUEUED] = 0
    if state[_QUEUED] == _SLOTS:
        state[_LOST] = (state[_LOST] + for_ring) & _WRAP_MASK
        return 0
    put = state[_PUT]
    for field in range(_FIELDS):
        queue[put + field] = state[field]
    queue[put + _FIELDS] = for_ring
    state[_PUT] = put + _SLOT_CELLS if put + _SLOT_CELLS < _QUEUE_CELLS else 0
    state[_QUEUED] = state[_QUEUED] + 1
    return 0


@micropython.viper
def _peek(state: ptr32, queue: ptr32, entry: ptr32) -> int:
    first = state[_PUT] - state[_QUEUED] * _SLOT_CELLS
    if first < 0:
        first += _QUEUE_CELLS
    for field in range(_FIELDS):
        entry[field] = queue[first + field]
    return queue[first + _FIELDS]


@micropython.viper
def _watch(senses, shows, state: ptr32, queue: ptr32) -> int:  # type: ignore[no-untyped-def]  # noqa: ANN001
    """Take one step into the state. Where a line bends or jumps, the step before it is queued first."""
    elapsed_ms = int(senses.elapsed_ms)
    speed = int(senses.speed_ckmh)
    limit = int(shows.limit_ckmh)
    cause = int(shows.cause)
    magnets = int(senses.influences) | int(senses.over) << 3
    if cause >= int(CAUSE_LZB_SPEED):
        magnets |= cause << 22
        cause = int(stand_ins.cause(cause))
    brake = int(shows.paths) | cause << 2 | int(shows.code) << 7
    last_speed = state[_SPEED_CKMH]
    last_limit = state[_LIMIT_CKMH]
    then_limit = state[_THEN_LIMIT_CKMH]
    step_ckmh_ms = ((speed + last_speed) >> 1) * elapsed_ms

    event = state[_FORCED]
    state[_FORCED] = 0
    bend = 0
    if (speed != last_speed and (speed == 0 or last_speed == 0 or elapsed_ms == 0)) or brake != state[_BRAKE]:
        event = 1
    elif speed:
        # The speed has left the straight line from the last entry once the areas under the two differ.
        span_ms = state[_SINCE_MS] + elapsed_ms
        error = state[_SINCE_CKMH_MS] + step_ckmh_ms - ((speed + state[_THEN_CKMH]) >> 1) * span_ms
        most = (_TOLERANCE_CKMH + (speed >> 8)) * span_ms + _NOISE_CKMH_MS
        if error > most or error + most < 0:
            bend = 1
    if limit > last_limit + _LIMIT_JUMP_CKMH or limit + _LIMIT_JUMP_CKMH < last_limit:
        event = 1
    elif limit != then_limit and (last_limit == limit or last_limit == then_limit):
        bend |= 0 if last_limit % _ROUND_LIMIT_CKMH else 1
    if (event or bend) and state[_UNQUEUED]:
        _push(state, queue, 1)

    controls = int(senses.controls)
    troubles = int(senses.troubles)
    lit = int(shows.lamps_on)
    blinking = int(shows.lamps_blink)
    lamps = lit & int(PZB_LAMPS) | (blinking & int(PZB_LAMPS)) << 9
    magnets |= lit >> 9 << 6 | blinking >> 9 << 14
    flags = int(shows.flags)
    event |= (controls ^ state[_CONTROLS]) | (magnets ^ (state[_MAGNETS] >> 3 << 3)) | (troubles ^ state[_TROUBLES])
    event |= (lamps ^ state[_LAMPS]) | (flags ^ state[_FLAGS])
    state[_SPEED_CKMH] = speed
    state[_LIMIT_CKMH] = limit
    state[_CONTROLS] = controls
    state[_BRAKE] = brake
    state[_MAGNETS] = magnets
    state[_LAMPS] = lamps
    state[_FLAGS] = flags
    state[_TROUBLES] = troubles
    state[_UNQUEUED] = 1

    state[_TIME_MS] = (state[_TIME_MS] + elapsed_ms) & _WRAP_MASK
    since_ms = state[_SINCE_MS] + elapsed_ms
    state[_SINCE_MS] = since_ms
    state[_SINCE_CKMH_MS] = state[_SINCE_CKMH_MS] + step_ckmh_ms
    moved_mm = int(senses.moved_mm)
    if moved_mm:
        state[_SINCE_MM] = state[_SINCE_MM] + moved_mm
        state[_SINCE_DETAIL_MM] = state[_SINCE_DETAIL_MM] + moved_mm
        rest_mm = state[_REST_MM] + moved_mm
        moved_dm = rest_mm // 100
        state[_DISTANCE_DM] = (state[_DISTANCE_DM] + moved_dm) & _WRAP_MASK
        state[_REST_MM] = rest_mm - moved_dm * 100
    if event or speed or moved_mm:
        state[_CALM_MS] = 0
    elif state[_CALM_MS] < _STANDING_MOST_MS:
        state[_CALM_MS] = state[_CALM_MS] + elapsed_ms

    if event or since_ms >= (_MOVING_MOST_MS if speed else _STANDING_MOST_MS):
        return _DUE
    if since_ms >= _EVERY_MS and state[_SINCE_MM] >= _EVERY_MM:
        return _DUE
    if state[_SINCE_DETAIL_MM] >= _DETAIL_MM:
        _push(state, queue, 0)
    if speed or (state[_TIME_MS] ^ (state[_TIME_MS] - elapsed_ms)) >> 7 == 0:
        return _NOTHING
    return _STANDING  # every 128 ms


class Tracker:
    def __init__(self, power_up: int, vehicle_number: int) -> None:
        self._state = array("i", [0] * _CELLS)
        self._queue = array("i", bytes(4 * _QUEUE_CELLS))
        self._state[layout.POWER_UP] = power_up
        self._state[layout.VEHICLE] = vehicle_number
        self._trips = 0
        self._train = 0  # ZL and VMZ as last noted
        self._pipe_mbar = PIPE_FULL_MBAR
        self._listener = self._note_message

    def begin_trip(self, unit: "Unit", origin: int) -> None:
        """Its first entry comes with the next call of `observe`."""
        self.end_trip()
        state = self._state
        settings = unit.settings
        self._trips += 1
        state[_TIME_MS] = state[_DISTANCE_DM] = state[_REST_MM] = 0
        state[_FORCED] = 1
        state[layout.TRIP] = (self._trips << 2 | origin) & _WRAP_MASK
        self._train = 0
        self._pipe_mbar = PIPE_FULL_MBAR
        unit.listener = self._listener
        kind = stand_ins.device(settings.device) | settings.thumbwheels << 2 | settings.brake_feedback << 3
        if kind & 3 != settings.device:
            kind |= settings.device << 23
        kind |= settings.sifa << 27 | settings.older_software << 28
        state[layout.UNIT] = kind | settings.vehicle_kmh << 4 | settings.vehicle_class << 13
        state[layout.SUBSTITUTE_DATA] = settings.substitute_bra * 1000 + settings.substitute_brh
        state[layout.BRAKE_TIME_MS] = settings.brake_time_ms

    def end_trip(self) -> None:
        if self._state[_UNQUEUED]:
            _push(self._state, self._queue, 1)

    def observe(self, unit: "Unit") -> None:
        """Call it after every step."""
        outcome = _watch(unit.senses, unit.shows, self._state, self._queue)
        if unit.senses.pipe_mbar != self._pipe_mbar and self._note_pipe(unit):
            outcome = _DUE
        if outcome == _STANDING:
            state = self._state
            data = unit.data  # entries are made at a stand; what a host changes on the move waits for the next entry
            if (
                data.bra * 1000 + data.brh != state[_TRAIN_DATA]
                or data.driver_number != state[_DRIVER]
                or data.train_number != state[_TRAIN]
                or unit.clock.date != state[_DATE]
                or data.zl_m << 9 | data.vmz_kmh != self._train
            ):
                self._queue_all(unit)
        elif outcome:
            self._queue_all(unit)

    def note_reason(self, reason: int) -> None:
        """A failure of the board; its entry comes with the next step."""
        self._state[layout.REASON] = reason
        self._state[_FORCED] = 1

    def calm_ms(self) -> int:
        """For how long the train has stood with nothing happening."""
        return self._state[_CALM_MS]

    def waiting(self) -> int:
        return self._state[_QUEUED]

    def peek(self, entry: "array[int]") -> bool:
        """Copy the oldest entry. Returns whether it is for the ring, and not only for the short-distance memory."""
        return _peek(self._state, self._queue, entry) != 0

    def drop(self) -> None:
        self._state[_QUEUED] -= 1

    def _queue_all(self, unit: "Unit") -> None:
        self._take_data(unit)
        _push(self._state, self._queue, 1)

    def _take_data(self, unit: "Unit") -> None:
        state = self._state
        data = unit.data
        clock = unit.clock
        state[_TRAIN_DATA] = data.bra * 1000 + data.brh
        state[_DRIVER] = data.driver_number
        state[_TRAIN] = data.train_number
        state[layout.CREW_CHANGES] = data.crew_changes
        state[_DATE] = clock.date
        state[layout.CLOCK_OFFSET_MS] = (clock.time_ms - state[_TIME_MS]) % DAY_MS if clock.date else 0
        if data.zl_m << 9 | data.vmz_kmh != self._train:
            self._train = data.zl_m << 9 | data.vmz_kmh
            self._note(layout.NOTE_TRAIN, self._train)
            self._note(layout.NOTE_DECELERATION, unit.settings.deceleration_mm_s2)

    def _note_pipe(self, unit: "Unit") -> bool:
        """A sensor's reading is noted only in coarse steps, and wherever a rule would judge it otherwise."""
        now = unit.senses.pipe_mbar
        then = self._pipe_mbar
        alike = (now > PIPE_READY_MBAR) == (then > PIPE_READY_MBAR) and (now < PIPE_TEST_MBAR) == (
            then < PIPE_TEST_MBAR
        )
        if unit.senses.pipe_measured and alike and abs(now - then) < _PIPE_STEP_MBAR:
            return False
        self._pipe_mbar = now
        self._note(layout.NOTE_PIPE, now)
        return True

    def _note_message(self, unit: "Unit", what: int, speed_kmh: int, distance_mm: int) -> None:
        """It is queued at once, for the instant of the last step."""
        state = self._state
        state[_MAGNETS] &= ~7  # that step's influences have their entry
        if not unit.data.substitute:  # data entered since that step count for the message
            state[_FLAGS] &= ~FLAG_SUBSTITUTE_DATA
        if what == ENTER:  # the train is noted anew, in case the trip's start gets overwritten
            self._train = 0
        self._take_data(unit)
        if distance_mm:
            self._note(layout.NOTE_DISTANCE, distance_mm // 100)
        if distance_mm % 100:
            self._note(layout.NOTE_DISTANCE_REST, distance_mm % 100)
        self._note(layout.NOTE_MESSAGE, what << 9 | speed_kmh)
        _push(state, self._queue, 1)

    def _note(self, kind: int, value: int) -> None:
        state = self._state
        magnets = state[_MAGNETS]
        state[_MAGNETS] = layout.NOTE | kind << 26 | value << 6 | magnets & _OVER
        _push(state, self._queue, 1)
        state[_MAGNETS] = magnets
