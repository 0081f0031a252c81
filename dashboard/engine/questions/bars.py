"""What the bars of a histogram hold: counts and sums, by class, with no record left out."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import NDArray

from dashboard.engine.engine import Question
from dashboard.engine.partition import ALL, Partition
from dashboard.engine.questions.summaries import Counts, Histogram, bin_range
from dashboard.model.classes import Classes
from dashboard.model.clauses import EVERYTHING, Clause, Range
from dashboard.model.scale import Scale


@dataclass(frozen=True, eq=False)
class Heaps:
    """Each array is `[slot, class]`. `sums` adds up `measured` finite values of a measure.

    With no measure, each record counts as 1.
    """

    counts: Counts
    measured: Counts
    sums: NDArray[np.float64]

    @property
    def nbytes(self) -> int:
        return 3 * self.counts.nbytes


@dataclass(frozen=True)
class BarTotals(Question[Heaps]):
    """The slots are: below the scale, each bin of `Histogram`, above the scale, and missing.

    The scale is not flipped. Without `classes`, all records are in one class.
    """

    among: Clause
    scale: Scale
    bins: int
    classes: Classes | None = None
    measure: str | None = None

    def answer(self, part: Partition) -> Heaps:
        return part.by_clause.get(self, lambda: self._total(part))

    def merge(self, answers: Sequence[Heaps]) -> Heaps:
        alike = zip(*(vars(each).values() for each in answers), strict=True)
        return Heaps(*(np.sum(arrays, axis=0) for arrays in alike))

    def _total(self, part: Partition) -> Heaps:
        shape = self.bins + 3, self.classes.missing + 1 if self.classes else 1
        key = "slots", self.scale, self.bins, self.classes
        heaps = part.by_column.get(key, lambda: self._heaps(part, shape))
        rows = part.rows_unless_all(self.among)
        heaps = heaps if rows is None else heaps.take(rows)

        def total(of: NDArray[Any], weights: NDArray[np.float64] | None = None) -> NDArray[Any]:
            return np.bincount(of, weights, minlength=shape[0] * shape[1]).reshape(shape)

        counts = total(heaps)
        if self.measure is None:
            return Heaps(counts, counts, counts.astype(np.float64))
        numbers = part.vector(self.measure).numbers(ALL if rows is None else rows)
        finite = np.isfinite(numbers)
        sums = total(heaps, np.where(finite, numbers, 0)).astype(np.float64)
        return Heaps(counts, counts - total(heaps[~finite]), sums)

    def _heaps(self, part: Partition, shape: tuple[int, int]) -> NDArray[Any]:
        """`slot * classes + class` of each row."""
        vector, bins = part.vector(self.scale.dimension), self.bins
        codes = Histogram(EVERYTHING, self.scale, bins).codes(part)
        slots = codes.astype(np.min_scalar_type(shape[0] * shape[1])) + 1
        if self.scale.kind != "category":
            least = bin_range(vector.column, self.scale, 1, 0).min
            slots[~vector.within(Range(least))] = 0
        if vector.missing is not None:
            slots[vector.missing] = bins + 2
        return slots * shape[1] + part.classes(self.classes) if self.classes else slots
