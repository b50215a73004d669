"""Flash for the firmware's recorder where there is no board."""

from pzb_firmware.recorder import layout


class SimulatedFlash:
    """NOR flash: programming only clears bits. It begins as `pzb build` leaves it."""

    def __init__(self, blocks: int = layout.MOST_BLOCKS) -> None:
        self.blocks = blocks
        self.store_id = 1
        self.content = [bytearray(b"\xff" * layout.BLOCK_BYTES) for _ in range(blocks)]
        for index, block in enumerate(self.content):
            layout.put_mark(block, index, self.store_id)

    def read(self, block: int, offset: int, buffer: bytearray) -> None:
        buffer[:] = self.content[block][offset : offset + len(buffer)]

    def program(self, block: int, offset: int, page: bytearray) -> None:
        place = slice(offset, offset + len(page))
        self.content[block][place] = (int.from_bytes(self.content[block][place]) & int.from_bytes(page)).to_bytes(
            len(page)
        )

    def erase(self, block: int) -> None:
        self.content[block][:] = b"\xff" * layout.BLOCK_BYTES

    def owns(self, block: int) -> bool:
        return True
