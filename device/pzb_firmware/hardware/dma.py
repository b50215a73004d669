"""Two DMA channels that start each other in turn, so that they run for ever with no help from the core."""

from rp2 import DMA

from ..compat import TYPE_CHECKING, const
from ..heap import startup_only

if TYPE_CHECKING:
    from typing import Any

HALF_WORDS = const(1)
WORDS = const(2)
# A channel's registers:
READ_ADDRESS = const(0)
WRITE_ADDRESS = const(4)
COUNT = const(8)
_DMA_BASE = const(0x50000000)
_CHANNEL_BYTES = const(0x40)


class ChannelPair:
    @startup_only
    def __init__(self) -> None:
        self.paced: Any = DMA()  # the stubs lack its registers
        self._follower: Any = DMA()
        self._stop()  # a channel that an earlier run left busy would ignore its trigger

    def start(
        self,
        request: int,
        size: int,
        source: object,
        target: object,
        count: int,
        word_from: object,
        word_to: object,
    ) -> None:
        """Move `count` items at the pace of `request`, then copy one word, and again. A number is a register."""
        paced = self.paced
        follower = self._follower
        control = follower.pack_ctrl(inc_read=False, inc_write=False, chain_to=paced.channel)
        follower.config(read=word_from, write=word_to, count=1, ctrl=control)
        control = paced.pack_ctrl(
            size=size,
            inc_read=not isinstance(source, int),
            inc_write=not isinstance(target, int),
            treq_sel=request,
            chain_to=follower.channel,
        )
        paced.config(read=source, write=target, count=count, ctrl=control, trigger=True)

    def register(self, offset: int) -> int:
        """The address of one of the paced channel's."""
        channel: int = self.paced.channel
        return _DMA_BASE + _CHANNEL_BYTES * channel + offset

    def close(self) -> None:
        self._stop()
        self.paced.close()
        self._follower.close()

    def _stop(self) -> None:
        # Both are disabled first, or one could start the other again.
        self.paced.ctrl = self._follower.ctrl = 0
        self.paced.active(False)
        self._follower.active(False)
