"""Charts of trips and vectors. matplotlib is loaded only to draw one."""

from pathlib import PurePath

from pzb.charts.options import Axis, Options, Style
from pzb.errors import require_extra
from pzb.language import Language
from pzb.recording import record_vector, trips
from pzb.vectors.model import Vector

__all__ = ["SUFFIXES", "Axis", "Options", "Style", "render", "render_vector"]

SUFFIXES = (".svg", ".png", ".pdf")


def render(trip: trips.Trip, suffix: str, options: Options) -> bytes:
    """Any thread may call it."""
    require_extra("charts", "matplotlib")
    from pzb.charts import page

    return page.render(trip, suffix, options)


def render_vector(vector: Vector, suffix: str, language: Language, origin_m: float = 0) -> bytes:
    trip = trips.parse(record_vector(vector)).trip(None)
    return render(trip, suffix, Options(PurePath(vector.name).stem, language, origin_m=origin_m))
