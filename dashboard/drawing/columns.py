"""Each type of mark as the columns of a Bokeh source.

The plot's y is the negative of a mark's, so that rasters stand upright without being copied.
"""

from dataclasses import astuple
from functools import singledispatch
from typing import Any

import numpy as np

from dashboard.drawing.marks import (
    Areas,
    Box,
    Curves,
    Lines,
    Markers,
    Patches,
    Picture,
    Shade,
    Tiles,
)

Columns = dict[str, Any]


@singledispatch
def columns_of(mark: object) -> Columns:
    """A column is an array, or a list of plain values or of arrays."""
    raise TypeError(f"{type(mark).__name__} is no type of mark")


@columns_of.register
def _shade(mark: Shade) -> Columns:
    return _raster(mark.box, mark.opacity)


@columns_of.register
def _picture(mark: Picture) -> Columns:
    return _raster(mark.box, np.ascontiguousarray(mark.rgba).view(np.uint32)[..., 0])


@columns_of.register
def _areas(mark: Areas) -> Columns:
    rings = {"xs": [_rings(each) for each in mark.x], "ys": [_rings(-each) for each in mark.y]}
    pen = _pen(mark.outline, mark.width)
    return {**rings, **pen, "fill_color": _colors(mark.color)}


@columns_of.register
def _patches(mark: Patches) -> Columns:
    """One row of arrays, which `patches.js` paints. Bokeh asks only for a segment in sight."""
    placings = [(*astuple(e.box), e.scale, e.dx, e.dy, e.panel) for e in mark.placings]
    arrays = {key: getattr(mark.polygons, key) for key in ("points", "rings", "shapes", "bounds")}
    arrays |= {"fill": mark.color, "outline": mark.outline, "hatch": mark.hatch}
    arrays |= {"placings": np.array(placings, np.float64), "order": mark.order.astype(np.int32)}
    arrays |= _floats(width=mark.width)
    segment = {"x0": [0], "y0": [0], "x1": [1], "y1": [-1]}
    return {name: [each.ravel()] for name, each in arrays.items()} | segment


@columns_of.register
def _lines(mark: Lines) -> Columns:
    return _floats(x0=mark.x0, y0=-mark.y0, x1=mark.x1, y1=-mark.y1) | _pen(mark.color, mark.width)


@columns_of.register
def _curves(mark: Curves) -> Columns:
    xs = dict(zip(("x0", "cx0", "cx1", "x1"), mark.x, strict=True))
    ys = dict(zip(("y0", "cy0", "cy1", "y1"), -mark.y, strict=True))
    return _floats(**xs, **ys) | _pen(mark.color, mark.width)


@columns_of.register
def _markers(mark: Markers) -> Columns:
    colors = {"fill_color": _colors(mark.color), "line_color": _colors(mark.outline)}
    return _floats(x=mark.x, y=-mark.y, size=mark.size) | colors | {"marker": mark.shape.tolist()}


@columns_of.register
def _tiles(mark: Tiles) -> Columns:
    across = _floats(left=mark.left, right=mark.left + mark.width)
    down = _floats(top=-mark.top, bottom=-mark.top - mark.height)
    return across | down | {"fill_color": _colors(mark.color)}


def _raster(box: Box, image: Any) -> Columns:
    place = {"x": box.left, "y": -box.bottom, "dw": box.width, "dh": box.height}
    return {"image": [image], **{key: [float(value)] for key, value in place.items()}}


def _floats(**arrays: Any) -> Columns:
    return {key: np.asarray(values, dtype=np.float32) for key, values in arrays.items()}


def _colors(colors: Any) -> Any:
    return np.asarray(colors, dtype=np.uint32)


def _pen(colors: Any, width: Any) -> Columns:
    return {"line_color": _colors(colors), "line_width": np.full(len(colors), width, np.float32)}


def _rings(values: Any) -> list[list[list[float]]]:
    """One polygon of all the rings, which Bokeh fills by the even-odd rule."""
    parts = np.split(values.round(1), np.flatnonzero(np.isnan(values)))
    rings = [each[np.isfinite(each)].tolist() for each in parts]
    return [[each for each in rings if each]] if any(rings) else []
