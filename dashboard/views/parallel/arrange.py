"""Shares out a cell between the axes, their labels and the margins."""

from collections.abc import Sequence

from dashboard.model.scale import Scale
from dashboard.views.marks import Box
from dashboard.views.parallel.geometry import Axis, Geometry

_LABELS = 34
_FOOT = 6


def arrange(scales: Sequence[Scale], width: int, height: int) -> Geometry:
    margin = min(max(width // (2 * len(scales)), 44), 90)
    spacing = max(1, (width - 2 * margin) // max(1, len(scales) - 1))
    first = (width - spacing * (len(scales) - 1)) // 2
    axes = tuple(Axis(index, scale, first + index * spacing) for index, scale in enumerate(scales))
    length = max(20, height - _LABELS - _FOOT)
    return Geometry(axes, spacing, Box(0, _LABELS, width, length), length)
