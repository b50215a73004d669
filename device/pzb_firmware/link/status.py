"""The fields of a status. They are spelt out, since looking each up by its name takes five times as long."""

from ..compat import TYPE_CHECKING
from ..rules.outputs import CAUSE_LZB_SPEED
from . import stand_ins

if TYPE_CHECKING:
    from ..rules.unit import Unit
    from .reply import Reply


def add_status(reply: "Reply", mode: int, reason: int, unit: "Unit") -> None:
    """To a reply that has only its header."""
    senses = unit.senses
    shows = unit.shows
    data = unit.data
    cause = shows.cause
    later = cause >= CAUSE_LZB_SPEED
    fields = reply.fields
    fields[3] = mode
    fields[4] = reason
    fields[5] = senses.speed_ckmh
    fields[6] = senses.controls
    fields[7] = senses.over
    fields[8] = shows.paths
    fields[9] = stand_ins.cause(cause) if later else cause
    fields[10] = shows.limit_ckmh
    fields[11] = shows.lamps_on
    fields[12] = shows.lamps_blink
    fields[13] = shows.lamps_opposed
    fields[14] = shows.horn
    fields[15] = shows.flags
    fields[16] = shows.code
    fields[17] = shows.texts
    fields[18] = shows.text_kmh
    fields[19] = shows.screen
    fields[20] = shows.display
    fields[21] = shows.entry
    fields[22] = shows.dots
    fields[23] = shows.cursor
    fields[24] = data.bra
    fields[25] = data.brh
    fields[26] = data.driver_number
    fields[27] = data.train_number
    fields[28] = data.category.code
    fields[29] = shows.lit_values
    fields[30] = shows.vsoll_ckmh
    fields[31] = shows.vziel_kmh
    fields[32] = shows.distance_m
    fields[33] = data.zl_m
    fields[34] = data.vmz_kmh
    fields[35] = cause if later else 0
    fields[36] = shows.pipe_mbar
    reply.count = 37
