"""The clauses that shapes drawn over the lines stand for."""

from dashboard.model.clauses import NOTHING, Clause, Crossing, Point
from dashboard.views.parallel.geometry import Geometry


def crossing_box(geometry: Geometry, one: Point, other: Point) -> Clause | None:
    """The lines that cross the box between two corners, each (pixel across, position)."""
    first, last = sorted((one[0], other[0]))
    picked = NOTHING
    for gap in geometry.gaps_between(first, last):
        corners = tuple(
            (gap.share(at), position) for at in (first, last) for _, position in (one, other)
        )
        picked |= Crossing(*gap.scales, corners)
    return None if picked == NOTHING else picked
