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

from dashboard.engine.engine import Question
from dashboard.engine.partition import Partition
from dashboard.engine.records import Found, Nearest
from dashboard.engine.vector import Mask
from dashboard.model.classes import Classes
from dashboard.model.clauses import EVERYTHING, Clause, Point
from dashboard.model.scale import Scale

Floats = NDArray[np.float64]
Span = tuple[float, float]
Palette = tuple[tuple[int, int, int], ...]

_CHANNELS = ("red", "green", "blue")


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
        x, y = self.region.points(part)
        scales = self.region.x, self.region.y
        absent = part.by_column.get(("absent", scales), lambda: np.isnan(x) | np.isnan(y))
        finite = part.by_column.get(("finite", scales), lambda: np.isfinite(x) & np.isfinite(y))
        among = part.mask(self.among)
        total, placed, missing, inside = (
            int(np.count_nonzero(each))
            for each in (among, among & finite, among & absent, self.region.mask(part, self.among))
        )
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
    """

    among: Clause
    region: Window
    width: int
    height: int
    classes: Classes | None = None
    palette: Palette = ()

    def answer(self, part: Partition) -> NDArray[np.float32]:
        x, y = self.region.points(part)
        rows = np.flatnonzero(self.region.mask(part, self.among))
        columns: dict[str, NDArray[Any]] = {"x": x.take(rows), "y": y.take(rows)}
        if self.classes is not None:
            classes = part.classes(self.classes).take(rows).astype(np.intp)
            levels = np.array(self.palette, dtype=np.float32).T
            columns |= {name: levels[at].take(classes) for at, name in enumerate(_CHANNELS)}
        canvas = ds.Canvas(self.width, self.height, self.region.across, self.region.up)
        return _aggregate(canvas, columns)

    def merge(self, answers: Sequence[NDArray[np.float32]]) -> NDArray[np.float32]:
        return sum(answers[1:], start=answers[0])


def _aggregate(canvas: Any, columns: dict[str, NDArray[Any]]) -> NDArray[np.float32]:
    totals = {"records": ds.count()} | {name: ds.sum(name) for name in _CHANNELS if name in columns}
    found = canvas.points(pd.DataFrame(columns, copy=False), "x", "y", ds.summary(**totals))
    sums = np.empty((len(totals), canvas.plot_height, canvas.plot_width), dtype=np.float32)
    for plane, name in zip(sums, totals, strict=True):
        plane[:] = found[name].data
    return np.fmax(sums, 0, out=sums)  # Datashader's sum of nothing is NaN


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
    columns: dict[str, NDArray[Any]] = {"x": np.zeros(2), "y": np.zeros(2)}
    canvas = ds.Canvas(2, 2, (0.0, 1.0), (0.0, 1.0))
    _aggregate(canvas, columns)
    _aggregate(canvas, columns | {name: np.zeros(2, dtype=np.float32) for name in _CHANNELS})
    _nearest(np.zeros(2), np.zeros(2), np.ones(2, dtype=bool), np.ones(5))
