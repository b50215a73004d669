"""What the gauges show, the page's and a desk's."""

from pzb.cab.simulation.train import Train
from pzb.units.status import Status
from pzb_firmware.rules.inputs import PIPE_FULL_MBAR, PIPE_LOW

_FULL_BAR = PIPE_FULL_MBAR / 1000
_SERVICE_DROP_BAR = 1.5  # of a full application
_FULL_CYLINDER_BAR = 3.8


def pipe_bar(train: Train, status: Status) -> float:
    """At a stand, the lever is the locomotive's own brake, which leaves the pipe full."""
    drop_bar = _SERVICE_DROP_BAR * train.brake / 100 if train.speed_ckmh else 0
    fed_bar = 0 if status.controls & PIPE_LOW else _FULL_BAR - drop_bar
    return fed_bar if status.pipe_bar is None else min(status.pipe_bar, fed_bar)


def cylinder_bar(train: Train, status: Status) -> float:
    by_pipe = (_FULL_BAR - pipe_bar(train, status)) / _SERVICE_DROP_BAR
    return _FULL_CYLINDER_BAR * min(max(by_pipe, train.brake / 100), 1)
