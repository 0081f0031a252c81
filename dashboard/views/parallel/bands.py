"""A cluster's mean line and band across the axes: where they lie, and their guides."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from itertools import pairwise
from typing import Any, NamedTuple

import numpy as np

from dashboard.views.guides import Guide, guide
from dashboard.views.parallel.geometry import Axis, Geometry

_LINE_PIXELS = 6


class Stop(NamedTuple):
    """The positions at which a band's two edges and its mean line meet an axis."""

    low: float
    mean: float
    high: float


@dataclass(frozen=True)
class Band:
    """`stops` lacks the axes on which no active member has a value. `size` counts all members."""

    name: str
    color: str
    size: int
    active: int
    selected: int
    stops: dict[Axis, Stop]

    def outline(self, geometry: Geometry, width: float) -> Iterator[Guide]:
        """The band, the line over a clearing, and a dot on each axis, in the current colour."""

        def point(axis: Axis, position: float) -> str:
            return "{:.1f} {:.1f}".format(*geometry.xy(axis.at + 0.5, geometry.along(position)))

        spans = [
            (left, self.stops[left], right, self.stops[right])
            for left, right in pairwise(geometry.axes)
            if left in self.stops and right in self.stops
        ]
        area = "".join(
            f"M{point(a, one.low)}L{point(b, other.low)} "
            f"{point(b, other.high)} {point(a, one.high)}z"
            for a, one, b, other in spans
        )
        course = "".join(
            f"M{point(a, one.mean)}L{point(b, other.mean)}" for a, one, b, other in spans
        )
        dots = "".join(f"M{point(axis, stop.mean)}h.01" for axis, stop in self.stops.items())
        paints: dict[str, dict[str, Any]] = {
            "spread": {"d": area, "fill": self.color},
            "clearing": {"d": course, "stroke_width": width + 2},
            "course": {"d": course, "stroke": self.color, "stroke_width": width},
            "dots": {"d": dots, "stroke": self.color, "stroke_width": width + 3},
        }
        return (guide("path", style, **paint) for style, paint in paints.items())


def band_at(bands: Sequence[Band], geometry: Geometry, x: float, y: float) -> Band | None:
    """Of those whose line or band lies at a point, the one whose line is nearest."""
    across, position = geometry.locate(x, y)
    gap = geometry.gap_at(across)
    if not (gap and gap.left.at <= across <= gap.right.at and geometry.box.holds(x, y)):
        return None
    found = []
    for band in bands:
        if gap.left in band.stops and gap.right in band.stops:
            left, right = np.array(band.stops[gap.left]), np.array(band.stops[gap.right])
            low, mean, high = left + (right - left) * gap.share(across)
            slope = (right[1] - left[1]) * geometry.axis_length / geometry.spacing
            pixels = abs(position - mean) * geometry.axis_length / np.hypot(1, slope)
            if pixels <= _LINE_PIXELS or low <= position <= high:
                found.append((pixels, band))
    return min(found, key=lambda each: each[0])[1] if found else None
