"""Questions about records as points on two scales: which show, how dense, and which is nearest."""

from abc import ABC, abstractmethod
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

import datashader as ds
import numpy as np
import pandas as pd
from numba import njit
from numpy.typing import NDArray

from dashboard.engine.bits import Bits, count_of, packed
from dashboard.engine.engine import Question
from dashboard.engine.partition import Partition
from dashboard.engine.records import Found, Nearest
from dashboard.engine.vector import Mask, Rows
from dashboard.model.classes import Classes
from dashboard.model.clauses import EVERYTHING, Clause, Point
from dashboard.model.scale import Scale

Floats = NDArray[np.float64]
Span = tuple[float, float]
Palette = tuple[tuple[int, int, int], ...]


class Window(ABC):
    """A rectangle of a plane on which records lie. Its edges belong to it."""

    across: Span
    up: Span

    @abstractmethod
    def points(self, part: Partition) -> tuple[Floats, Floats]:
        """The positions of all rows, inside or not."""

    def mask(self, part: Partition, among: Clause) -> Mask:
        def inside() -> Mask:
            x, y = self.points(part)
            (left, right), (bottom, top) = self.across, self.up
            return (x >= left) & (x <= right) & (y >= bottom) & (y <= top)

        if among == EVERYTHING:
            return part.by_clause.get(self, inside)
        return part.by_clause.get(
            (self, among), lambda: self.mask(part, EVERYTHING) & part.mask(among)
        )


@dataclass(frozen=True)
class Region(Window):
    """A rectangle of positions on two scales."""

    x: Scale
    y: Scale
    across: Span = (0.0, 1.0)
    up: Span = (0.0, 1.0)

    def points(self, part: Partition) -> tuple[Floats, Floats]:
        return _positions(part, self.x), _positions(part, self.y)


def _positions(part: Partition, scale: Scale) -> Floats:
    return part.by_column.get(("positions", scale), lambda: part.positions(scale))


@dataclass(frozen=True)
class Tally:
    """Each record counts once. One that is `off_scale` is infinite, or has no logarithm."""

    inside: int
    outside: int
    missing: int
    off_scale: int


@dataclass(frozen=True)
class CountPoints(Question[Tally]):
    among: Clause
    region: Region

    def answer(self, part: Partition) -> Tally:
        region, among = self.region, part.bits(self.among)

        def kinds() -> Bits:
            x, y = region.points(part)
            finite, absent = np.isfinite(x) & np.isfinite(y), np.isnan(x) | np.isnan(y)
            return np.stack([packed(finite), packed(absent)])

        finite, absent = part.by_column.get(("finite and absent", region.x, region.y), kinds)
        shown = part.by_clause.get(("bits", region), lambda: packed(region.mask(part, EVERYTHING)))
        placed, missing, inside = (count_of(among & each) for each in (finite, absent, shown))
        total = part.count(self.among)
        return Tally(inside, placed - inside, missing, total - placed - missing)

    def merge(self, answers: Sequence[Tally]) -> Tally:
        return Tally(*map(sum, zip(*(vars(each).values() for each in answers), strict=True)))


@dataclass(frozen=True)
class PointsInside(Question[tuple[int, ...]]):
    """The ids of the records in a region, ascending. Count them first."""

    among: Clause
    region: Region

    def answer(self, part: Partition) -> tuple[int, ...]:
        return tuple((np.flatnonzero(self.region.mask(part, self.among)) + part.offset).tolist())

    def merge(self, answers: Sequence[tuple[int, ...]]) -> tuple[int, ...]:
        return tuple(record for each in answers for record in each)


@dataclass(frozen=True)
class PointBins(Question[NDArray[np.float32]]):
    """`sums[plane, height, width]` over a region, row 0 at its bottom.

    Plane 0 counts the records. With `classes`, three more add up the red, green and blue that
    `palette` gives to each record's class.

    Datashader bins the whole table. A brush asks about ever new records in one region, so for it
    the pixel of each row is found once, and a kernel only counts.
    """

    among: Clause
    region: Window
    width: int
    height: int
    classes: Classes | None = None
    palette: Palette = ()

    def answer(self, part: Partition) -> NDArray[np.float32]:
        region, width, height = self.region, self.width, self.height
        if self.among == EVERYTHING and self.classes is None:
            canvas = ds.Canvas(width, height, region.across, region.up)
            return _aggregate(canvas, *region.points(part))
        pixels = part.by_clause.get(
            ("pixels", region, width, height),
            lambda: _pixels(*region.points(part), _edges(region), width, height),
        )
        classes = part.classes(self.classes) if self.classes else np.zeros(0, np.uint8)
        palette = np.array(self.palette, dtype=np.int64).reshape(-1, 3)
        # The last pixel takes the rows outside, and whole numbers stay exact beyond 2**24.
        sums = np.zeros((width * height + 1, 4 if self.classes else 1), np.int64)
        _add_points(part.rows(self.among), pixels, classes, palette, sums)
        return sums[:-1].T.astype(np.float32, order="C").reshape(-1, height, width)

    def merge(self, answers: Sequence[NDArray[np.float32]]) -> NDArray[np.float32]:
        return sum(answers[1:], start=answers[0])


def _aggregate(canvas: Any, x: Floats, y: Floats) -> NDArray[np.float32]:
    counts = canvas.points(pd.DataFrame({"x": x, "y": y}, copy=False), "x", "y", ds.count())
    return counts.data[np.newaxis].astype(np.float32)


def _edges(region: Window) -> Floats:
    return np.array([*region.across, *region.up], dtype=np.float64)


@njit(nogil=True, cache=True)
def _pixels(x: Floats, y: Floats, edges: Floats, width: int, height: int) -> NDArray[np.uint32]:
    """`row * width + column` of each point, by Datashader's rule, or `width * height` outside."""
    left, right, bottom, top = edges
    wide, tall = width / (right - left), height / (top - bottom)
    pixels = np.full(len(x), width * height, np.uint32)
    for at in range(len(x)):
        if left <= x[at] <= right and bottom <= y[at] <= top:
            column = min(int(x[at] * wide - left * wide), width - 1)
            pixels[at] = min(int(y[at] * tall - bottom * tall), height - 1) * width + column
    return pixels


@njit(nogil=True, cache=True)
def _add_points(
    rows: Rows,
    pixels: NDArray[np.uint32],
    classes: NDArray[np.uint8],
    palette: NDArray[np.int64],
    sums: NDArray[np.int64],
) -> None:
    """Adds 1 to `sums[pixel, 0]` for each row, and its class's colour to any further planes."""
    if sums.shape[1] == 1:
        counts = sums.reshape(-1)
        for row in rows:
            counts[pixels[np.uint32(row)]] += 1
        return
    for row in rows:
        pixel = pixels[row]
        sums[pixel, 0] += 1
        for channel in range(3):
            sums[pixel, 1 + channel] += palette[classes[row], channel]


@dataclass(frozen=True)
class NearestPoint(Nearest):
    """The record in a region that is closest to the position `at`, if any is within `reach`.

    Distances are in pixels, of which a whole axis has `pixels` across and up.
    """

    among: Clause
    region: Window
    at: Point
    pixels: tuple[float, float]
    reach: float

    def answer(self, part: Partition) -> Found:
        aim = np.array([*self.at, *self.pixels, self.reach], dtype=np.float64)
        distance, row = _nearest(*self.region.points(part), self.region.mask(part, self.among), aim)
        return None if row < 0 else (distance, row + part.offset)


@njit(nogil=True, cache=True)
def _nearest(x: Floats, y: Floats, among: Mask, aim: Floats) -> tuple[float, int]:
    """`x[n]`, `y[n]` and `among[n]`; `aim` is a position, pixels per position, and the reach."""
    at_x, at_y, wide, tall, reach = aim
    least, found = reach * reach, -1
    for row in range(len(x)):
        squared = ((x[row] - at_x) * wide) ** 2 + ((y[row] - at_y) * tall) ** 2
        if squared < least and among[row]:
            least, found = squared, row
    return least**0.5, found


def warm_up() -> None:
    """Compiles what these questions need, which takes Datashader seconds in every process."""
    x, y = np.zeros((2, 2))
    _aggregate(ds.Canvas(2, 2, (0.0, 1.0), (0.0, 1.0)), x, y)
    pixels = _pixels(x, y, np.array([0.0, 1.0, 0.0, 1.0]), 2, 2)
    no_colors = np.zeros(0, np.uint8), np.zeros((0, 3), np.int64)
    _add_points(np.zeros(0, np.int32), pixels, *no_colors, np.zeros((5, 1), np.int64))
    _nearest(x, y, np.ones(2, dtype=bool), np.ones(5))
