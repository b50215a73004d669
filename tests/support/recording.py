"""A train with the firmware's recorder, and flash that keeps a journal or fails."""

import copy
from array import array

from pzb.recording import trips
from pzb.recording.download import download
from pzb.recording.simulated import SimulatedFlash
from pzb_firmware.link import messages
from pzb_firmware.link.drive import TICK_MS, Drive
from pzb_firmware.link.reply import Reply
from pzb_firmware.recorder import layout
from pzb_firmware.recorder.recorder import Recorder
from pzb_firmware.rules.settings import Settings


class Train:
    """A unit and its recorder, served once a tick as on a board, but without the board's other tasks."""

    def __init__(self, flash):
        self.flash = flash
        self.recorder = Recorder(flash, 0)
        self.drive = Drive(Settings(), False, 0, None)
        self.data = self.drive.unit.data
        self.drive.observer = self.recorder.tracker.observe
        self.recorder.attach(self.drive.unit)
        self.time_s = self.distance_m = self.speed_kmh = 0.0

    def run(self, duration_s, to_kmh=None, influences=0, controls=0):
        ticks = round(duration_s * 1000 / TICK_MS)
        from_kmh = self.speed_kmh
        for tick in range(1, ticks + 1):
            if to_kmh is not None:
                self.speed_kmh = from_kmh + (to_kmh - from_kmh) * tick / ticks
            moved_mm = round(self.speed_kmh * TICK_MS / 3.6)
            self.time_s += TICK_MS / 1000
            self.distance_m += moved_mm / 1000
            self.drive.run(TICK_MS, moved_mm, round(self.speed_kmh * 100), influences, 0, controls, 0)
            influences = 0
            if not self.recorder.write():
                self.recorder.serve(not self.speed_kmh)

    def recording(self):
        return trips.parse(download(self._request).content)

    def _request(self, kind, *values):
        reply = Reply()
        if kind == messages.RECORDER:
            self.recorder.describe(reply)
        else:
            assert self.recorder.fetch(*values, reply)
        return reply.fields[: reply.count].tolist()


class JournalFlash(SimulatedFlash):
    """`before_write` gets the block, and the offset and page of a program or two Nones for an erase."""

    def __init__(self, blocks=layout.MOST_BLOCKS):
        super().__init__(blocks)
        self.before_write = lambda block, offset, page: None

    def program(self, block, offset, page):
        assert offset % 256 == 0 and len(page) == 256
        self.before_write(block, offset, bytes(page))
        super().program(block, offset, page)

    def erase(self, block):
        self.before_write(block, None, None)
        super().erase(block)


def copy_of(flash):
    twin = SimulatedFlash(0)
    twin.blocks, twin.content = flash.blocks, copy.deepcopy(flash.content)
    return twin


def tear(content, offset, page, chance):
    """What a write leaves that is cut short: only some of its bits have moved."""
    if page is None:
        share = chance.choice((0.002, 0.5, 0.999))
        for index in range(len(content)):
            content[index] |= 0xFF if chance.random() < share else chance.getrandbits(8) * (share == 0.5)
        return
    changing = [index for index, byte in enumerate(page) if byte != 0xFF]
    done = chance.randrange(len(changing) + 1)
    in_order = chance.random() < 0.5
    for count, index in enumerate(changing):
        if count < done or not in_order:
            content[offset + index] &= page[index] | (0 if in_order else chance.getrandbits(8))


def use_up(blocks, leave):
    """Make all but the last few blocks of a fresh ring look used, each with one trip of one entry."""
    for sequence, block in enumerate(blocks[layout.SHORT_BLOCKS : len(blocks) - leave], 1):
        entry, cursor = array("i", [0] * layout.FIELDS), array("i", [0] * layout.CURSOR_CELLS)
        entry[layout.POWER_UP] = entry[layout.TRAIN] = sequence
        cursor[layout.POSITION], cursor[layout.NEEDS_KEY] = layout.HEADER_BYTES, 1
        layout.put_sequence(block, sequence)
        layout.append(entry, cursor, block, layout.PAGE_BYTES)
