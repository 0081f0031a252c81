"""How one group's values are spread: Tukey's box, the values that get a dot, and their density."""

from collections.abc import Mapping
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any

import numpy as np

from dashboard.drawing.marks import Floats
from dashboard.engine.aggregate.buckets import BucketCounts
from dashboard.engine.aggregate.distinct import quantiles
from dashboard.engine.aggregate.frequencies import Frequencies, Whole, in_full
from dashboard.model.scale import Scale

FEW = 30  # records, under which each gets a dot
MOST_DOTS = 200  # different values in a box

_REACH = 1.5  # box lengths
_POINTS, _BINS = 64, 256  # of a density


@dataclass(frozen=True, eq=False)
class Spread:
    """`values` are distinct and ascending. Each is that of `counts` records, which have `weights`.

    Of all `count` records, some between the whiskers may not be among them.
    Lengths are measured as an axis with this `scale` draws them.
    """

    values: Floats
    counts: Whole
    weights: Floats
    count: int
    q1: float
    median: float
    q3: float
    scale: Scale

    @property
    def low(self) -> float:
        return min(float(self.values[self._inside][0]), self.q1) if self._has_inside else self.q1

    @property
    def high(self) -> float:
        return max(float(self.values[self._inside][-1]), self.q3) if self._has_inside else self.q3

    @property
    def outliers(self) -> int:
        return int(self.counts.sum() - self.counts[self._inside].sum())

    @cached_property
    def dotted(self) -> Whole:
        """Which of `values` get a dot. Of too many, the outermost in each step of their span."""
        if self.count < FEW:
            return np.arange(len(self.values))
        below, above = np.arange(self._inside.start), np.arange(self._inside.stop, len(self.values))
        outer = np.append(below, above[::-1])
        if len(outer) <= MOST_DOTS:
            return outer
        along = self._straight(self.values[outer]) / 2  # halves cannot overflow
        ends = self._straight(np.array([self.low, self.high])) / 2
        span = np.append(along[np.isfinite(along)], ends)
        steps = np.clip((along - span.min()) / np.ptp(span) * MOST_DOTS, 0, MOST_DOTS - 1)
        return outer[np.unique(steps.astype(int), return_index=True)[1]]

    @property
    def undotted(self) -> int:
        """The outliers that have no dot."""
        return max(self.outliers - int(self.counts[self.dotted].sum()), 0)

    def density(self) -> tuple[Floats, Floats] | None:
        """Values from whisker to whisker, and a Gaussian estimate at each, whose peak is 1."""
        low, q1, q3, high = self._straight(np.array([self.low, self.q1, self.q3, self.high]))
        if self.count < FEW or not 0 < high - low < np.inf:
            return None
        along, at = self._straight(self.values), np.linspace(low, high, _POINTS)
        silverman = 0.9 * (q3 - q1) / 1.34 * self.count**-0.2
        spacing = np.diff(along[self._inside]).min(initial=high - low)
        width = max(silverman, spacing / 2, at[1] - at[0])
        reach = low - 4 * width, high + 4 * width
        binned, edges = np.histogram(along, _BINS, reach, weights=self.weights)
        apart = (at[:, None] - (edges[:-1] + edges[1:]) / 2) / width
        heights = np.exp(-(apart**2) / 2) @ binned
        return np.array([*map(self._unbent, at)]), heights / heights.max()

    def between_fences(self, ascending: Floats) -> slice:
        """Which of some values lie between Tukey's fences."""
        q1, q3 = self._straight(np.array([self.q1, self.q3])).tolist()
        along, reach = self._straight(ascending), _REACH * (q3 - q1)
        return slice(along.searchsorted(q1 - reach), along.searchsorted(q3 + reach, "right"))

    @cached_property
    def _inside(self) -> slice:
        return self.between_fences(self.values)

    @property
    def _has_inside(self) -> bool:
        return bool(self._inside.start < self._inside.stop)

    @property
    def _is_bent(self) -> bool:
        """A box that reaches down to zero has no length on a log axis."""
        return self.scale.kind == "symlog" or (self.scale.kind == "log" and self.q1 > 0)

    def _straight(self, values: Floats) -> Floats:
        return self.scale.position(values) if self._is_bent else values

    def _unbent(self, along: Any) -> float:
        return self.scale.number(along) if self._is_bent else float(along)


def spreads_of(
    state: Frequencies | BucketCounts, groups: Any, scale: Scale, *, with_density: bool = False
) -> list[Spread]:
    """Of some groups, which must have values. A density needs every one of those."""
    if not len(groups):
        return []
    quartiles = quantiles(state, (0.25, 0.5, 0.75))
    none = np.zeros(0)

    def box(group: int) -> Spread:
        q1, median, q3 = quartiles[:, group].tolist()
        return Spread(none, none.astype(int), none, int(state.sizes[group]), q1, median, q3, scale)

    boxes = {group: box(group) for group in groups}
    if isinstance(state, BucketCounts) and not with_density:
        table = _outer_values(state, boxes)
    else:
        table = in_full(state)
    values, weights = table.values.to_numpy(), table.count if table.weight is None else table.weight

    def filled(group: int) -> Spread:
        own = slice(*table.group.searchsorted([group, group + 1]))
        listed, weighed = values[table.rank[own]], weights[own].astype(np.float64)
        return replace(boxes[group], values=listed, counts=table.count[own], weights=weighed)

    return [*map(filled, groups)]


def _outer_values(state: BucketCounts, boxes: Mapping[int, Spread]) -> Frequencies:
    """All that get a dot, and enough of the others to find where the whiskers end."""
    is_wanted, edges = np.zeros(state.counts.shape, bool), state.edges
    for group, box in boxes.items():
        inside = box.between_fences(edges)
        wholly_inside = np.arange(inside.start, inside.stop - 1)
        occupied = wholly_inside[state.counts[group, wholly_inside] > 0]
        is_wanted[group] = True
        is_wanted[group, occupied[1:-1]] = box.count < FEW
    return state.listed(is_wanted)
