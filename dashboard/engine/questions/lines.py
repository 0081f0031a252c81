"""Questions about the lines between two axes."""

from collections.abc import Callable, Hashable, Sequence
from dataclasses import dataclass
from functools import partial
from typing import Any

import numpy as np
from numpy.typing import NDArray

from dashboard.engine.engine import Additive, Question
from dashboard.engine.kernels import kernel
from dashboard.engine.lanes import kernel_input
from dashboard.engine.pairs import (
    Bytes,
    Levels,
    Pairs,
    Weights,
    count_pairs,
    distinct_pairs,
    merge_counts,
    merge_pairs,
    recount_pairs,
)
from dashboard.engine.partition import Partition, level_of
from dashboard.engine.questions.records import Found, Nearest
from dashboard.engine.questions.tiled import Tiers, levels_in
from dashboard.engine.tallies import Change, tally
from dashboard.engine.threads import CORES, in_parallel
from dashboard.engine.vector import Mask
from dashboard.model.classes import Classes
from dashboard.model.clauses import EVERYTHING, Clause
from dashboard.model.scale import ABOVE, BELOW, BOTTOM, TOP, Scale

_BLOCK = 512
_ROWS_FOR_A_THREAD = 500_000


@dataclass(frozen=True, eq=False)
class _Gap:
    """The lines of some records on a canvas `height` pixels high. `palette[class]` is RGB."""

    among: Clause
    left: Scale
    right: Scale
    height: int
    classes: Classes | None = None
    palette: NDArray[np.uint8] | None = None
    tiers: Tiers | None = None

    def ends(self, part: Partition) -> tuple[Levels, Levels]:
        return levels_in(part, self.left, self.tiers), levels_in(part, self.right, self.tiers)

    def colors(self, part: Partition) -> tuple[Bytes, Bytes]:
        return None if self.classes is None else part.classes(self.classes), self.palette


class PairCounts(_Gap, Question[Weights]):
    """How many lines join each pair of pixel rows."""

    def answer(self, part: Partition) -> Weights:
        ends, colors = self.ends(part), self.colors(part)
        palette = None if self.palette is None else self.palette.tobytes()

        def fetched(fetch: Callable[[Hashable, Any], Any]) -> tuple[Levels, Levels, Bytes]:
            # The right first, or it would wait while the gap before it fetches the same left one.
            right = fetch((self.right, self.tiers), ends[1])
            left = fetch((self.left, self.tiers), ends[0])
            return left, right, None if colors[0] is None else fetch(self.classes, colors[0])

        def recount(before: Weights, change: Change) -> Weights:
            left, right, classes = fetched(partial(change.of, part))
            return recount_pairs(before, left, right, change.entering, classes, self.palette)

        def count() -> Weights:
            if self.among == EVERYTHING:
                return count_pairs(*ends, None, self.height, *colors)
            left, right, classes = fetched(partial(part.picked, self.among))
            return count_pairs(left, right, None, self.height, classes, self.palette)

        subject = self.left, self.right, self.height, self.classes, palette, self.tiers
        return tally(part, subject, self.among, count, recount)

    def merge(self, answers: Sequence[Weights]) -> Weights:
        return merge_counts(answers)


class DistinctPairs(_Gap, Question[Pairs]):
    """The same as a list, for the great heights of a zoomed plot."""

    def answer(self, part: Partition) -> Pairs:
        rows = part.rows_unless_all(self.among)
        return distinct_pairs(*self.ends(part), rows, self.height, *self.colors(part))

    def merge(self, answers: Sequence[Pairs]) -> Pairs:
        return merge_pairs(list(answers))


@dataclass(frozen=True)
class Beyond(Additive[NDArray[np.int64]]):
    """How many of all records lie below an axis, and how many above it."""

    scale: Scale

    def answer(self, part: Partition) -> NDArray[np.int64]:
        ends = (part.levels(self.scale) == level_of(slot) for slot in (BELOW, ABOVE))
        return part.by_column.get(self, lambda: np.array([*map(np.count_nonzero, ends)]))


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
        among = part.mask(self.among)
        length = max(_ROWS_FOR_A_THREAD, -(-part.size // CORES))

        def search(first: int) -> tuple[float, int]:
            rows = slice(first, first + length)
            aim = self.share, level, pixels / self.width
            squared, row = nearest_line(ends[0][rows], ends[1][rows], among[rows], *aim)
            return squared, first + row

        squared, row = min(in_parallel(search, range(0, part.size, length)), default=(np.inf, 0))
        return None if squared == np.inf else (squared**0.5 * pixels, row + part.offset)


def nearest_line(
    left: Levels, right: Levels, among: Mask, share: float, level: float, slope_per_level: float
) -> tuple[float, int]:
    """The least squared distance, in levels and at right angles to the line, and its first row."""
    ends = kernel_input(left, np.uint16), kernel_input(right, np.uint16)
    aim = float(share), float(level), float(slope_per_level)
    return _nearest(*ends, kernel_input(among, np.bool_).view(np.uint8), *aim)


@kernel()
def _nearest(
    left: Levels,
    right: Levels,
    among: NDArray[np.uint8],
    share: float,
    level: float,
    slope_per_level: float,
) -> tuple[float, int]:
    """Few blocks hold a closer line than those before, and a loop that only asks so vectorises."""
    least, nearest = np.inf, -1
    for first in range(0, len(left), _BLOCK):
        stop = first + _BLOCK
        lefts, rights, wanted = left[first:stop], right[first:stop], among[first:stop]
        closer = 0
        for row in range(len(lefts)):
            squared, tilt = _apart(lefts[row], rights[row], share, level, slope_per_level)
            closer += (squared < least * tilt) & (wanted[row] != 0)
        for row in range(len(lefts) if closer else 0):
            squared, tilt = _apart(lefts[row], rights[row], share, level, slope_per_level)
            if wanted[row] and squared / tilt < least:
                least, nearest = squared / tilt, first + row
    return least, nearest


@kernel()
def _apart(
    left: int, right: int, share: float, level: float, slope_per_level: float
) -> tuple[float, float]:
    """The squared upright distance of a line, and the factor by which that overstates it."""
    rise = float(right) - float(left)
    off, slope = left + rise * share - level, rise * slope_per_level
    return off * off, 1 + slope * slope
