"""Reserving the recorder's blocks in littlefs."""

import pytest

from pzb.image import builder
from pzb.recording.volume import ImageVolume
from pzb_firmware.recorder import block_map, layout, reserve
from pzb_firmware.recorder.sparing import SparingDevice


class Image:
    def __init__(self, blocks=352, used_blocks=30):
        self.storage = bytearray(b"\xff" * blocks * 4096)
        self.files = builder.file_system(self.storage, mount=False)
        self.files.format()
        self.files.mount()
        self.volume = ImageVolume(self.files, self.storage)
        self.volume.write("firmware", bytes(used_blocks * 4000))

    def provide(self):
        return reserve.provide(self.volume)

    def blocks(self):
        numbers = block_map.decode(self.volume.read(layout.MAP_PATH))[1]
        return [memoryview(self.storage)[number * 4096 :][:4096] for number in numbers]


@pytest.mark.parametrize("used_blocks", [20, 52])
@pytest.mark.parametrize(("blocks", "count"), [(352, 256), (212, 128)])
def test_the_store_has_its_size_whatever_the_firmware_s_and_leaves_that_room_to_grow(blocks, count, used_blocks):
    image = Image(blocks, used_blocks)
    assert image.provide() == "created"
    assert len(image.blocks()) == count
    image.volume.remove("firmware")
    image.volume.write("firmware", bytes(250_000))


def test_the_file_system_and_the_recorder_leave_each_other_alone():
    image = Image()
    image.provide()
    for block in image.blocks():
        block[16:] = bytes(4080)
    recorded = [bytes(block) for block in image.blocks()]
    for round_ in range(30):
        image.volume.write("update", bytes([round_]) * 60_000)
    assert image.provide() == "kept"
    assert [bytes(block) for block in image.blocks()] == recorded
    assert image.volume.read("firmware") == bytes(30 * 4000)


def test_an_erase_that_was_cut_short_is_no_damage():
    image = Image()
    image.provide()
    image.blocks()[7][:] = b"\xf7" * 4096
    image.files.unmount()
    image.files.mount()
    assert image.provide() == "kept"


@pytest.mark.parametrize(
    "harm",
    [
        lambda volume: volume.remove(layout.MAP_PATH),
        lambda volume: volume.write(layout.MAP_PATH, b"x" + volume.read(layout.MAP_PATH)[1:]),
        lambda volume: volume.remove(layout.block_path(40)),
        lambda volume: volume.remove(layout.FOLDER + "/3"),
    ],
)
def test_a_broken_store_is_made_anew(harm):
    image = Image()
    image.provide()
    harm(image.volume)
    assert image.provide() == "replaced"
    assert [layout.classify(block, index, 2) for index, block in enumerate(image.blocks())] == [layout.BLANK] * 256
    assert image.provide() == "kept"


def test_a_full_file_system_gets_no_store():
    assert Image(used_blocks=320).provide() == "no-room"


def test_blank_blocks_are_not_erased_nor_blank_pages_programmed():
    class Device:
        def __init__(self):
            self.blocks = [b"\xff" * 4096, b"\xff" * 4095 + b"\xfe"]
            self.done = []

        def readblocks(self, number, buffer):
            buffer[:] = self.blocks[number]

        def writeblocks(self, number, data, offset):
            self.done.append(("program", offset, len(data)))

        def ioctl(self, operation, argument):
            self.done.append((operation, argument))

    device = Device()
    sparing = SparingDevice(device)
    sparing.ioctl(6, 0)
    sparing.ioctl(6, 1)
    sparing.writeblocks(0, bytearray(b"\xff" * 256 + b"P" + b"\xff" * 767), 512)
    sparing.writeblocks(0, bytearray(b"\xff" * 512), 0)
    assert device.done == [(6, 1), ("program", 512, 512)]
