"""What must hold on any drive with an LZB 80, whatever the centre says."""

import math

from hypothesis import given
from hypothesis import strategies as st

from pzb_firmware.rules import devices
from pzb_firmware.rules import inputs as i
from pzb_firmware.rules import outputs as o
from pzb_firmware.rules.lzb import centre as c
from pzb_firmware.rules.settings import LZB80, Settings

STEP_MS = 200
SWITCHES = (i.DIRECTION_R, i.FAULT_SWITCH, i.LZB_FAULT_SWITCH, i.MAIN_OFF)

speeds = st.sampled_from((0, 0, 20, 40, 100, 160, 200, 250, 300))
line_speeds = speeds.filter(bool)
distances = st.sampled_from((0, 1, 30, 60, 200, 800, 1800, 5000, 12_000))
steps = st.sampled_from((1, 3, 14, 60, 200))
trains = st.tuples(st.integers(60, 260), st.integers(20, 750), st.sampled_from((80, 160, 200, 250, 300)))
entries = st.tuples(st.just(c.ENTER), line_speeds, st.just(0))
targets = st.tuples(st.just(c.TARGET), speeds, distances)
lines = st.tuples(st.just(c.LINE), line_speeds, st.just(0))
others = st.tuples(st.integers(c.CLEAR, c.LOWER_PANTOGRAPH), st.just(0), distances)
endings = st.tuples(st.sampled_from((c.END, c.FAIL)), st.just(0), distances)
messages = st.one_of(targets, lines, others, endings, entries)


class Train:
    def __init__(self, data, line_kmh):
        settings = Settings()
        settings.device = LZB80
        settings.brh, settings.zl_m, settings.vmz_kmh = data
        self.unit = devices.create(settings)
        self.shows = self.unit.shows
        self.speed_ckmh = self.place_mm = 0
        self.step(0, 0)
        self.tell(c.ENTER, line_kmh, 0)
        assert self.guided

    @property
    def guided(self):
        return bool(self.shows.flags & o.FLAG_GUIDED)

    def tell(self, what, speed_kmh, distance_m):
        self.unit.receive(what, speed_kmh, distance_m * 1000)
        self.step(0, self.speed_ckmh, self.unit.senses.controls)

    def step(self, elapsed_ms, speed_ckmh, controls=0, magnet=0):
        senses = self.unit.senses
        senses.elapsed_ms, senses.speed_ckmh, senses.controls = elapsed_ms, speed_ckmh, controls
        senses.moved_mm, senses.influences = speed_ckmh * elapsed_ms // 360, magnet
        self.speed_ckmh = speed_ckmh
        self.place_mm += senses.moved_mm
        self.unit.step()


@given(
    data=trains, line_kmh=line_speeds, share=st.floats(0.5, 1), story=st.lists(st.tuples(messages, steps), max_size=9)
)
def test_a_driver_who_stays_under_vsoll_and_presses_the_keys_is_never_braked(data, line_kmh, share, story):
    train = Train(data, line_kmh)
    shows = train.shows
    for message, count in story:
        # A centre may lower Vsoll faster than a train can follow, so this train can stop on the spot.
        if message[0] != c.EMERGENCY:
            train.step(0, 0)
        train.tell(*message)
        for _ in range(count):
            asked = shows.flags & (o.FLAG_AWAITING_FT | o.FLAG_FT_HANDS_OVER)
            keys = (i.KEY_FT if asked else 0) | (i.KEY_BT if shows.flags & o.FLAG_AWAITING_BT else 0)
            # 1 km/h spare: at a fixed speed, a step's way must end before the stop.
            speed_ckmh = int(max(shows.vsoll_ckmh - 100, 0) * share) if train.guided else 4000
            train.step(STEP_MS, min(speed_ckmh, 10_000) if shows.lamps_on & o.LAMP_ENDE else speed_ckmh, keys)
            train.step(0, min(train.speed_ckmh, shows.vsoll_ckmh if train.guided else 4000))
            assert not shows.paths, o.CAUSE_NAMES[shows.cause]


@given(
    data=trains.filter(lambda data: data[0] > 110),  # category O, which may pass the end at 160 km/h
    line_kmh=line_speeds,
    ahead=st.lists(st.tuples(speeds, st.sampled_from((0, 100, 3000))), max_size=3),
    last=st.sampled_from((c.END, c.FAIL, c.EMERGENCY)),
)
def test_a_train_with_real_brakes_can_follow_a_centre_that_warns_in_time(data, line_kmh, ahead, last):
    """It gains 0.9 m/s² and loses 1 m/s², and its driver sees only the display."""
    train = Train(data, line_kmh)
    shows = train.shows

    def drive_until(done):
        for _ in range(10_000):
            if done():
                return
            assert not shows.paths, o.CAUSE_NAMES[shows.cause]
            keys = i.KEY_FT if shows.flags & (o.FLAG_AWAITING_FT | o.FLAG_FT_HANDS_OVER) else 0
            keys |= i.KEY_BT if shows.flags & o.FLAG_AWAITING_BT else 0
            speed_ckmh = max(min(shows.vsoll_ckmh - 300, train.speed_ckmh + 162), train.speed_ckmh - 180, 0)
            train.step(500, speed_ckmh, keys & ~train.unit.senses.controls)
        raise AssertionError("the train never gets there")

    for target_kmh, spare_m in ahead:
        distance_m = round((train.speed_ckmh / 360) ** 2 / (2 * 0.33)) + spare_m + 1
        place_mm = train.place_mm + distance_m * 1000
        train.tell(c.TARGET, target_kmh, distance_m)
        drive_until(lambda place_mm=place_mm: train.place_mm > place_mm)
    train.tell(last, 0, 11_000)
    drive_until(lambda: not train.guided or (shows.lamps_on & o.LAMP_B40 and last == c.EMERGENCY))
    assert not shows.paths


@given(
    data=trains,
    stop_m=st.sampled_from((0, 1, 30, 200, 800)),
    story=st.lists(
        st.tuples(
            st.sampled_from((c.LINE, c.FAIL, c.MAIN_SWITCH_OFF, c.EMERGENCY, c.NO_ORDER)),
            st.sampled_from((0, 0, i.KEY_FT, i.KEY_FT, i.KEY_WT, i.KEY_PT, i.DIRECTION_0, i.DIRECTION_M)),
            st.sampled_from((0, 3, 8, 8, 30, 100)),
            steps,
        ),
        max_size=12,
    ),
)
def test_no_train_passes_a_stop_unbraked_without_bt(data, stop_m, story):
    train = Train(data, 200)
    train.tell(c.TARGET, 0, stop_m)
    for what, controls, speed_kmh, count in [*story, (c.LINE, 0, 8, 1), (c.LINE, i.KEY_FT, 100, 150)]:
        train.tell(what, 200, 0)
        for _ in range(count):
            train.step(STEP_MS, speed_kmh * 100, controls)
            assert train.shows.paths or train.place_mm <= stop_m * 1000
    assert train.place_mm > stop_m * 1000


@given(data=trains, switch=st.sampled_from(SWITCHES), speed_kmh=st.integers(1, 60), count=steps)
def test_no_switch_sheds_the_guidance_of_a_moving_train_unbraked(data, switch, speed_kmh, count):
    train = Train(data, 100)
    for controls in [switch] * count + [i.KEY_BT, 0]:
        train.step(STEP_MS, speed_kmh * 100, controls)
        assert train.shows.paths


@given(
    data=trains,
    line_kmh=line_speeds,
    story=st.lists(
        st.tuples(messages, st.sampled_from((0, 0, i.KEY_FT, i.KEY_FT, i.KEY_BT, i.LZB_FAULT_SWITCH)), speeds, steps),
        max_size=12,
    ),
    last_ms=st.sampled_from((0, STEP_MS)),
)
def test_no_moment_lies_under_neither_lzb_nor_pzb(data, line_kmh, story, last_ms):
    """In every step there is a limit. And either Vsoll is supervised, or a 2000 Hz magnet brakes."""
    train = Train(data, line_kmh)
    shows = train.shows
    for message, controls, speed_kmh, count in story:
        train.tell(*message)
        for _ in range(count):
            train.step(STEP_MS, speed_kmh * 100, controls)
            assert shows.limit_ckmh
            assert train.guided == bool(shows.lit_values)
            assert shows.paths or train.speed_ckmh <= shows.limit_ckmh + 400
    train.step(last_ms, train.speed_ckmh, i.KEY_FT if train.speed_ckmh > 3000 else 0, i.MAGNET_2000)
    assert train.guided or shows.paths


@given(
    deceleration=st.integers(100, 2000),
    line_kmh=st.integers(5, 400),
    target_kmh=st.integers(0, 400),
    distance_mm=st.integers(1, 100_000_000) | st.integers(1, 3_000_000),
)
def test_the_integer_curve_is_the_formula_to_a_twentieth_of_a_km_h(deceleration, line_kmh, target_kmh, distance_mm):
    settings = Settings()
    settings.device, settings.vmz_kmh, settings.deceleration_mm_s2 = LZB80, 400, deceleration
    unit = devices.create(settings)
    unit.step()
    unit.receive(c.ENTER, line_kmh, 0)
    unit.receive(c.TARGET, target_kmh, distance_mm)
    unit.step()
    curve_kmh = 3.6 * math.sqrt((target_kmh / 3.6) ** 2 + 2 * deceleration / 1000 * distance_mm / 1000)
    assert 0 <= min(line_kmh, curve_kmh) - unit.shows.vsoll_ckmh / 100 + 1e-9 <= 0.05
