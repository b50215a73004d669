"""A simulated board: the real vehicle firmware on fake hardware, under CPython."""

import io
import select
import socket
import threading
import time
from contextlib import contextmanager

from pzb import boardfile
from pzb import route as routes
from pzb.link.transports import FramedTransport
from pzb.recording.simulated import SimulatedFlash
from pzb.targets import Connection
from pzb_firmware.board import config as configuration
from pzb_firmware.board.vehicle import VehicleBoard
from pzb_firmware.route.board import RouteBoard
from pzb_firmware.route.plan import Plan
from support.fake_hardware import FaultLog, Hardware
from support.fake_parts import FakeParts

CYCLE_S = 0.02


class SimulatedBoard:
    """Inputs are attributes of `hardware`, outputs of `hardware.pins`. It is also a stream for FramedTransport.

    `parts` works and shows what a desk has beyond those: `set_lever`, `set_input`, `on`, `duties`.
    """

    def __init__(self, board="pico", device=None, start_us=0, serial=1, flash=None, run_s=0.2, route=None):
        board = boardfile.load(str(board)).with_device(device)
        self.config = board.config()
        self.hardware = Hardware(self.config, start_us)
        self.flash = self.hardware.flash = flash or SimulatedFlash()
        self.pins = self.hardware.pins
        self.parts = None
        if configuration.has_desk(self.config):
            self.parts = FakeParts(board)
            self.hardware.desk = self.parts.desk
        self.log = FaultLog()
        if route:
            stored = routes.prepare(routes.load(str(route)), board).files[configuration.ROUTE_PATH]
            self.vehicle = RouteBoard(board.config(), self.hardware, self.log, Plan(io.BytesIO(stored)))
        else:
            self.vehicle = VehicleBoard(self.config, self.hardware, self.log)
        self.vehicle.serial = serial.to_bytes(8, "big")
        self.vehicle.about.board_file = io.BytesIO(configuration.encode(self.config))
        self.vehicle.about.parts += self.parts.desk.bus.parts if board.i2c else ()
        self.vehicle.start()
        self.time_s = 0.0
        self.run(run_s)

    @property
    def braking(self):
        return self.pins.paths != 0

    def run(self, duration_s):
        for _ in range(round(duration_s / CYCLE_S)):
            self.vehicle.scheduler.run_cycle()
            self.time_s += CYCLE_S

    def pass_magnet(self, magnet, duration_s=CYCLE_S):
        self.hardware.over = magnet
        self.run(duration_s)
        self.hardware.over = 0

    def press(self, key, duration_s=0.2):
        self.hardware.controls |= key
        self.run(duration_s)
        self.hardware.controls &= ~key
        self.run(3 * CYCLE_S)

    def connect(self):
        """A connection on which the board runs only while a reply is awaited."""
        return Connection(FramedTransport(self, "simulated board", 1.0))

    def write(self, data):
        self.hardware.console.send(data)

    def read(self):
        self.run(CYCLE_S)
        return self.hardware.console.fetch()

    def close(self):
        pass


@contextmanager
def serving(board, port=0):
    """Runs the board in real time in a thread, and yields the socket:// URL of its USB. Leaving pulls the cable."""
    stop = threading.Event()
    with socket.create_server(("127.0.0.1", port)) as listener:
        thread = threading.Thread(target=_serve, args=(board, listener, stop), daemon=True)
        thread.start()
        try:
            yield f"socket://127.0.0.1:{listener.getsockname()[1]}"
        finally:
            stop.set()
            thread.join()


def _serve(board, listener, stop):
    client = None
    while not stop.is_set():
        due = time.monotonic() + CYCLE_S
        try:
            if select.select([client or listener], [], [], 0)[0]:
                if client is None:
                    client = listener.accept()[0]
                    client.setsockopt(socket.IPPROTO_TCP, socket.TCP_NODELAY, 1)
                elif data := client.recv(1024):
                    board.write(data)
                else:
                    raise ConnectionResetError
            reply = board.read()
            if client:
                client.sendall(reply)
        except OSError:
            client.close()
            client = None
        time.sleep(max(due - time.monotonic(), 0))
    if client:
        client.close()
