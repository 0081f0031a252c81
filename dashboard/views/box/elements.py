"""Boxes, whiskers, violins and dots as HoloViews elements. Along x, box n has the place n."""

from collections.abc import Mapping
from typing import Any

import holoviews as hv
import numpy as np
import pandas as pd

from dashboard.charts.elements.making import element_of
from dashboard.views.box.spread import FEW, Spread

Placed = Mapping[int, Spread]

MOST_ABREAST = 5  # records of one value. More share one dot
_FEWEST = 5  # records that make a box
_WIDE, _NARROW, _APART = 0.36, 0.1, 0.17  # of a lane
_Y = "value()"


def dots_of(spreads: Placed) -> pd.DataFrame:
    """A dot is the `nth` of `ties` records with one value, or all of them if they are many."""
    own = (
        [np.full(len(each.dotted), place), each.values[each.dotted], each.counts[each.dotted]]
        for place, each in spreads.items()
    )
    distinct = np.hstack([np.zeros((3, 0)), *own])
    abreast = np.where(distinct[2] > MOST_ABREAST, 1, distinct[2]).astype(int)
    place, y, ties = distinct.repeat(abreast, axis=1)
    nth = np.arange(len(y)) - (abreast.cumsum() - abreast).repeat(abreast)
    x = place + _APART * (nth - (abreast.repeat(abreast) - 1) / 2)
    return pd.DataFrame({"place": place, "x": x, "y": y, "nth": nth, "ties": ties})


def boxes_of(spreads: Placed, x: str, color: str | None, *, as_violins: bool) -> list[Any]:
    """With no `color`, they have their record state's."""
    densities = {at: own for at, e in spreads.items() if as_violins and (own := e.density())}
    boxes, whiskers, medians = [], [], []
    for at, each in spreads.items():
        half = _NARROW if at in densities else _WIDE
        medians.append((at - _WIDE, each.median, at + _WIDE, each.median))
        if each.count >= _FEWEST:
            boxes.append((at - half, each.q1, at + half, each.q3, 0.1 if each.count < FEW else 0.4))
            whiskers += [(at, each.low, at, each.q1), (at, each.q3, at, each.high)]

    def made(element: Any, rows: Any, keys: list[str], *further: str) -> Any:
        names = [*keys, *further]
        table = pd.DataFrame(np.reshape(rows, (-1, len(names))), columns=names)
        return element_of(element, table, keys, further)

    dots, ends = dots_of(spreads), [x, _Y, "x end()", "y end()"]
    places, ties = dots.place.to_numpy(int), dots.ties.to_numpy()
    is_crowded = np.bincount(places)[places] > FEW
    sizes = np.where(is_crowded, 3.5, 5) * np.where(ties > MOST_ABREAST, 1.4, 1)
    points = made(hv.Scatter, np.transpose([dots.x, dots.y, sizes]), [x], _Y, "size()")
    parts: list[tuple[Any, dict[str, Any]]] = [
        (made(hv.Rectangles, boxes, ends, "ink()"), {"fill_alpha": "ink()", "line_width": 1}),
        (made(hv.Segments, whiskers, ends), {"line_width": 1}),
        (made(hv.Segments, medians, ends), {"line_width": 2.5}),
        (points, {"size": "size()", "alpha": 0.7}),
    ]
    if densities:
        outlines = [_violin(at, *each) for at, each in densities.items()]
        parts.append((hv.Polygons(outlines, [x, _Y]), {"fill_alpha": 0.25, "line_width": 1}))
    inked = {"color": color} if color else {}
    return [each.opts(backend="bokeh", **look, **inked) for each, look in parts]


def _violin(place: int, values: Any, heights: Any) -> Any:
    across = place + np.append(heights, -heights[::-1]) * 0.48
    return np.column_stack([across, np.append(values, values[::-1])])
