"""Stand-ins for pzb_firmware.hardware. They run under CPython and MicroPython, and allocate nothing in the loop."""

from array import array

from pzb_firmware import ticks
from pzb_firmware.board import config as configuration
from pzb_firmware.link.frames import CHUNK_BYTES
from pzb_firmware.rules.outputs import BOTH_PATHS
from pzb_firmware.signals.contacts import ContactMagnets
from pzb_firmware.signals.decoder import BLOCK_SAMPLES
from pzb_firmware.signals.magnets import SampledMagnets
from pzb_firmware.signals.rig import signal_block
from pzb_firmware.signals.sides import Sides

RING_BLOCKS = 256


class Timebase:
    """Time passes only while the firmware sleeps, or when a test stalls it. `on_frame` moves the world on."""

    def __init__(self, on_frame, start_us):
        self._on_frame = on_frame
        self.us = start_us
        self.feeds = 0

    def now_us(self):
        return self.us

    def start(self, frame_us):
        return self.us

    def sleep_until(self, due_us):
        while ticks.since(self.us, due_us) >= 1 << 29:
            self.stall(1)
        return ticks.since(self.us, due_us)

    def stall(self, frames):
        for _ in range(frames):
            self.us = ticks.add(self.us, 2000)
            self._on_frame()

    def feed_watchdog(self):
        self.feeds += 1


class Sampler:
    def __init__(self):
        self.ring = array("H", [2048] * (RING_BLOCKS * BLOCK_SAMPLES))
        self.stride = BLOCK_SAMPLES
        self._position = 0
        self.running = True
        self.overflow = False
        self.pin = 0
        self.slow_counts = 0

    def add(self, block):
        if self.running:
            for index in range(BLOCK_SAMPLES):
                self.ring[self._position + index] = block[index]
            self._position = (self._position + BLOCK_SAMPLES) % len(self.ring)

    def position(self):
        return self._position

    def listen(self, pin):
        self.pin = pin

    def read(self, pin):
        return self.slow_counts

    def overflowed(self):
        return self.overflow


class Wheel:
    def __init__(self, pulse_um):
        self._pulse_um = pulse_um
        self._past_um = 0
        self.count = self.edge_us = 0

    def turn(self, moved_um, now_us):
        self._past_um += moved_um
        if self._past_um >= self._pulse_um:
            self.count = ticks.add(self.count, self._past_um // self._pulse_um)
            self._past_um %= self._pulse_um
            self.edge_us = ticks.since(now_us, self._past_um * 2000 // moved_um)

    def read(self):
        pass


class Lamp:
    lit = False

    def value(self, lit):
        self.lit = bool(lit)


class Pins:
    def __init__(self):
        self.paths = BOTH_PATHS
        self.lit = 0
        self.sounding = False
        self.recorder_lamp = Lamp()
        self.tone_hz = self.pulse_hz = self.muted_carriers = 0

    def apply_brake(self):
        self.paths = BOTH_PATHS

    def drive(self, paths, lit, sounding):
        self.paths = paths
        self.lit = lit
        self.sounding = sounding

    def generate(self, tone_hz, pulse_hz, muted_carriers):
        self.tone_hz = tone_hz
        self.pulse_hz = pulse_hz
        self.muted_carriers = muted_carriers


class Console:
    """Both directions are rings, of which the counters only grow."""

    def __init__(self):
        self.to_board = bytearray(8192)
        self.to_host = bytearray(8192)
        self.put = self.taken = self.written = self.fetched = 0

    def read(self):
        if self.taken == self.put:
            return -1
        self.taken += 1
        return self.to_board[(self.taken - 1) % len(self.to_board)]

    def write(self, buffer, offset):
        if self.written - self.fetched + CHUNK_BYTES > len(self.to_host):
            return False
        for index in range(CHUNK_BYTES):
            self.to_host[(self.written + index) % len(self.to_host)] = buffer[offset + index]
        self.written += CHUNK_BYTES
        return True

    def send(self, data):
        assert self.put - self.taken + len(data) <= len(self.to_board)
        for byte in data:
            self.to_board[self.put % len(self.to_board)] = byte
            self.put += 1

    def fetch(self):
        first, self.fetched = self.fetched, self.written
        return bytes(self.to_host[index % len(self.to_host)] for index in range(first, self.fetched))


class FaultLog:
    def __init__(self):
        self.reasons = []

    def add(self, reason, detail=""):
        self.reasons.insert(0, reason)


class Hardware:
    """Set `speed_ckmh`, `over` (magnets) and `controls`; `block` replaces the signal with 32 samples of your own."""

    def __init__(self, config, start_us=0):
        form = config["magnets"]["input"] if config["magnets"] else "contacts"
        self.timebase = Timebase(self._frame, start_us)
        self.pins = Pins()
        self.console = Console()
        self.wheel = Wheel(configuration.pulse_um(config["wheel"])) if config["wheel"] else None
        self.sampler = self.adc = Sampler()
        self.magnets = (
            ContactMagnets(self._contacts) if form == "contacts" else SampledMagnets(self.sampler, form == "dip")
        )
        wiring = config["magnets"] or {}
        if "left_pin" in wiring:
            self.magnets = Sides(self.magnets, self.sampler, [0, 1])
        elif "left_contact_500" in wiring:
            self.magnets = Sides(self.magnets, None, [self._contacts, lambda: self.over_left])
        self.panel = self.desk = self.usb = None
        self._blocks = [signal_block(magnets, form == "dip") for magnets in range(8)]
        self.speed_ckmh = self.over = self.over_left = self.controls = 0
        self.block = None
        self.wiring = None  # a function that gives the contacts instead of `controls`

    def read_controls(self):
        controls = self.wiring() if self.wiring else self.controls
        return self.desk.inputs.complete(controls) if self.desk and self.desk.inputs else controls

    def start(self):
        pass

    def _contacts(self):
        return self.over

    def _frame(self):
        self.sampler.add(self.block or self._blocks[self.over_left if self.sampler.pin else self.over])
        if self.wheel:
            self.wheel.turn(self.speed_ckmh * 50 // 9, self.timebase.us)
