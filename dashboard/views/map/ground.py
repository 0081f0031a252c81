"""The quiet base map: land, coasts and borders as one raster."""

import os
from dataclasses import dataclass
from functools import lru_cache
from pathlib import Path
from typing import Any, Literal

import numpy as np
from numpy.typing import NDArray

from dashboard.drawing.marks import Box, Floats, Shade
from dashboard.engine.globe import MILLER, Projection
from dashboard.engine.kernels import kernel
from dashboard.geo import Outline, outline, read_geojson
from dashboard.geo.insets import Insets, moved_paths
from dashboard.geo.outlines import state_borders, states
from dashboard.sources.locations import stamp_of
from dashboard.views.map.camera import Camera
from dashboard.views.map.regions import Matched

Ink = NDArray[np.uint8]

_LAND, _LINE = 26, 92  # opacities, out of 255
_STATES_FROM, _FINE_FROM = 2.5, 5.0  # pixels for each degree


@dataclass(frozen=True, eq=False)
class _Edges:
    """`[edge, end, 2]` longitudes and heights, of the rings to fill and of the lines to draw."""

    rings: Floats
    lines: Floats


def geojson_file(text: str, folder: Path) -> str:
    """The whole path of a layout's `geojson`, which is read now so that mistakes show at once."""
    path = os.path.abspath(folder / os.path.expanduser(text))  # noqa: PTH100, PTH111 (pathlib raises)
    read_geojson(Path(path))
    return path


def ground(
    camera: Camera,
    geojson: str | None,
    insets: Insets,
    filled: Matched | None,
    color: str,
    sharpness: float,
) -> Shade | None:
    """Insets lie where Mexico and the sea would, so with them the bundled land is the US alone.

    That land and a file's leave out the `filled` regions, and may then have nothing to draw.
    """
    if geojson or insets:
        stamp = geojson and stamp_of(Path(geojson))
        edges = _own(geojson, stamp, insets, filled, camera.projection)
        if not len(edges.lines) + len(edges.rings):
            return None
    else:
        detail: Any = "fine" if camera.scale >= _FINE_FROM else "coarse"
        edges = _bundled(detail, camera.projection, camera.scale >= _STATES_FROM)
    box = camera.globe
    width, height = (max(1, round(side * sharpness)) for side in (box.width, box.height))
    left, bottom = camera.to_plane(box.left, box.bottom)
    right, top = camera.to_plane(box.right, box.top)
    scale = np.array([width / (right - left), height / (top - bottom)])
    crossings, ink = np.zeros((2, height, width), dtype=np.uint8)
    for turn in range(int((left + 180) // 360), int((right + 180) // 360) + 1):
        corner = np.array([left - 360 * turn, bottom])
        _cross(edges.rings, corner, scale, crossings)
        _stroke(edges.lines, corner, scale, ink)
    land = np.bitwise_xor.accumulate(crossings, axis=1)
    return Shade(box, np.maximum(ink, land * np.uint8(_LAND)), color)


def warm_up() -> None:
    ground(Camera(MILLER, Box(0, 0, 2, 2)), None, (), None, "#000000", 1.0)
    _bundled("fine", MILLER, True)


@lru_cache(maxsize=6)
def _bundled(
    detail: Literal["coarse", "fine"], projection: Projection, with_states: bool
) -> _Edges:
    world = outline(detail)
    states = state_borders() if with_states else ()
    return _edges(Outline(world.land, world.borders + states), projection)


@lru_cache(maxsize=8)
def _own(
    path: str | None, _stamp: object, insets: Insets, filled: Matched | None, projection: Projection
) -> _Edges:
    shapes = read_geojson(Path(path)) if path else states()
    rings = [ring for each in filled.areas for ring in each] if filled else []
    # A ring may repeat its first point once more than the border round it.
    drawn = {each.tobytes() for ring in rings for each in (ring, ring[:-1])}
    land, borders = (
        tuple(each for each in moved_paths(insets, paths) if each.tobytes() not in drawn)
        for paths in (shapes.land, shapes.borders)
    )
    return _edges(Outline(land, borders), projection)


def _edges(shapes: Outline, projection: Projection) -> _Edges:
    def joined(paths: list[NDArray[Any]]) -> Floats:
        pairs = (np.stack([path[:-1], path[1:]], axis=1) for path in paths)
        return np.concatenate([np.zeros((0, 2, 2)), *pairs])

    rings = joined([np.concatenate([ring, ring[:1]]) for ring in shapes.land])
    inward = np.abs(rings).min(axis=1)
    is_cut = (inward[:, 0] > 179.99) | (inward[:, 1] > 89.99)  # the map's edge is no coast
    lines = np.concatenate([rings[~is_cut], joined(list(shapes.borders))])
    for edges in (rings, lines):
        edges[..., 1] = projection.height(edges[..., 1])
    return _Edges(rings, lines)


@kernel()
def _cross(edges: Floats, corner: Floats, scale: Floats, crossings: Ink) -> None:
    """Flips `crossings[row, column]` at the first pixel to the right of each edge in each row."""
    height, width = crossings.shape
    for edge in edges:
        x0, x1 = (edge[0, 0] - corner[0]) * scale[0], (edge[1, 0] - corner[0]) * scale[0]
        y0, y1 = (edge[0, 1] - corner[1]) * scale[1], (edge[1, 1] - corner[1]) * scale[1]
        first, last = int(np.ceil(min(y0, y1) - 0.5)), int(np.ceil(max(y0, y1) - 0.5))
        for row in range(max(first, 0), min(last, height)):
            column = int(np.ceil(x0 + (row + 0.5 - y0) * (x1 - x0) / (y1 - y0) - 0.5))
            if column < width:
                crossings[row, max(column, 0)] ^= 1


@kernel()
def _stroke(edges: Floats, corner: Floats, scale: Floats, ink: Ink) -> None:
    """Draws each edge a pixel wide, sharing its ink between the two nearest pixels of each step."""
    for edge in edges:
        x0, x1 = (edge[0, 0] - corner[0]) * scale[0], (edge[1, 0] - corner[0]) * scale[0]
        y0, y1 = (edge[0, 1] - corner[1]) * scale[1], (edge[1, 1] - corner[1]) * scale[1]
        steep = abs(y1 - y0) > abs(x1 - x0)
        a0, b0, a1, b1 = (y0, x0, y1, x1) if steep else (x0, y0, x1, y1)
        long, wide = ink.shape if steep else ink.shape[::-1]
        first, last = int(np.ceil(min(a0, a1) - 0.5)), int(np.ceil(max(a0, a1) - 0.5))
        for step in range(max(first, 0), min(last, long)):
            middle = b0 + (step + 0.5 - a0) * (b1 - b0) / (a1 - a0) - 0.5
            below = int(np.floor(middle))
            for side in range(max(below, 0), min(below + 2, wide)):
                at = (step, side) if steep else (side, step)
                ink[at] = max(ink[at], int(_LINE * (1 - abs(side - middle))))
