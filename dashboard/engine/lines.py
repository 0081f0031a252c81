"""Questions about the lines between two axes."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np
from numba import njit
from numpy.typing import NDArray

from dashboard.engine.engine import Question
from dashboard.engine.pairs import Pairs, count_pairs, distinct_pairs, merge_pairs
from dashboard.engine.partition import Partition, level_of
from dashboard.engine.records import Found, Nearest
from dashboard.engine.vector import Mask
from dashboard.model.classes import Classes
from dashboard.model.clauses import Clause
from dashboard.model.scale import ABOVE, BELOW, BOTTOM, TOP, Scale


@dataclass(frozen=True, eq=False)
class _Gap:
    """The lines of some records on a canvas `height` pixels high. `palette[class]` is RGB."""

    among: Clause
    left: Scale
    right: Scale
    height: int
    classes: Classes | None = None
    palette: NDArray[np.uint8] | None = None

    def arguments(self, part: Partition) -> tuple[Any, ...]:
        classes = None if self.classes is None else part.classes(self.classes)
        ends = part.levels(self.left), part.levels(self.right)
        return *ends, part.rows_unless_all(self.among), self.height, classes, self.palette


class PairCounts(_Gap, Question[NDArray[np.uint32]]):
    """How many lines join each pair of pixel rows."""

    def answer(self, part: Partition) -> NDArray[np.uint32]:
        return count_pairs(*self.arguments(part))

    def merge(self, answers: Sequence[NDArray[np.uint32]]) -> NDArray[np.uint32]:
        return sum(answers[1:], answers[0])


class DistinctPairs(_Gap, Question[Pairs]):
    """The same as a list, for the great heights of a zoomed plot."""

    def answer(self, part: Partition) -> Pairs:
        return distinct_pairs(*self.arguments(part))

    def merge(self, answers: Sequence[Pairs]) -> Pairs:
        return merge_pairs(list(answers))


@dataclass(frozen=True)
class Beyond(Question[tuple[int, int]]):
    """How many of all records lie below an axis, and how many above it."""

    scale: Scale

    def answer(self, part: Partition) -> tuple[int, int]:
        def count() -> tuple[int, int]:
            levels = part.levels(self.scale)
            below, above = (np.count_nonzero(levels == level_of(slot)) for slot in (BELOW, ABOVE))
            return int(below), int(above)

        return part.by_column.get(self, count)

    def merge(self, answers: Sequence[tuple[int, int]]) -> tuple[int, int]:
        return sum(each[0] for each in answers), sum(each[1] for each in answers)


@dataclass(frozen=True)
class NearestLine(Nearest):
    """The line closest, in pixels, to a point `share` of the way across a gap, at `position`.

    The gap is `width` pixels wide, and its axes are `length` pixels long.
    """

    among: Clause
    left: Scale
    right: Scale
    share: float
    position: float
    width: float
    length: float

    def answer(self, part: Partition) -> Found:
        pixels = self.length * (TOP - BOTTOM) / 65536  # per level
        level = (self.position - BOTTOM) * self.length / pixels - 0.5
        ends = part.levels(self.left), part.levels(self.right)
        squared, row = _nearest(
            *ends, part.mask(self.among), self.share, level, pixels / self.width
        )
        return None if row < 0 else (squared**0.5 * pixels, row + part.offset)


@njit(nogil=True, cache=True)
def _nearest(
    left: NDArray[np.uint16],
    right: NDArray[np.uint16],
    among: Mask,
    share: float,
    level: float,
    slope_per_level: float,
) -> tuple[float, int]:
    """The least squared distance, in levels and at right angles to the line, and its row."""
    least, nearest = np.inf, -1
    for row in range(len(left)):
        rise = np.float64(right[row]) - left[row]
        off = left[row] + rise * share - level
        tilt = 1 + (rise * slope_per_level) ** 2
        if off * off < least * tilt and among[row]:
            least, nearest = off * off / tilt, row
    return least, nearest
