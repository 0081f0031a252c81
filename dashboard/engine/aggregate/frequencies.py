"""How often each group has each value, from which distinct counts and quantiles are exact."""

from abc import ABC, abstractmethod
from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import Any, Self

import numpy as np
import pandas as pd
import pyarrow as pa
import pyarrow.compute as pc
from numpy.typing import NDArray

from dashboard.engine.aggregate.groupings import encoded, joined
from dashboard.engine.aggregate.rows import Floats, GroupedRows

Whole = NDArray[np.int64]
_MOST_TABULATED = 1 << 22  # pairs of a group and a value that are counted without sorting
_LEAST_CONDENSED = 100_000  # rows. Fewer are quickly listed, and need no compiler
_ROUNDING = 1e-12  # of a running share of weights


@dataclass(frozen=True, eq=False)
class Ranked:
    """`values` are distinct and ascending. `ranks[row]` indexes them, or is one more if missing."""

    ranks: NDArray[np.int32]
    values: pa.Array

    @classmethod
    def of(cls, cells: pa.ChunkedArray) -> "Ranked":
        codes, values = encoded(cells)
        order = pc.sort_indices(values).to_numpy()  # the null comes last
        ranks = np.empty(len(order), np.int32)
        ranks[order] = np.arange(len(order))
        return cls(ranks.take(codes), values.take(order).drop_null())

    @classmethod
    def of_numbers(cls, numbers: Floats) -> "Ranked":
        """Of the finite ones. Most differ, and then sorting is quicker than hashing."""
        finite = np.isfinite(numbers)
        values, places = np.unique(numbers[finite], return_inverse=True)
        ranks = np.full(len(numbers), len(values), np.int32)
        ranks[finite] = places
        return cls(ranks, pa.array(values))

    @classmethod
    def of_rows(cls, columns: Sequence[pa.ChunkedArray]) -> "Ranked":
        """The values are structs with a field for each column, in no order. None is missing."""
        groups = joined([encoded(each) for each in columns])
        names = [str(at) for at in range(len(columns))]
        return cls(groups.codes.astype(np.int32), pa.StructArray.from_arrays(groups.keys, names))

    @property
    def nbytes(self) -> int:
        return self.ranks.nbytes + self.values.nbytes


@dataclass(frozen=True, eq=False)
class Frequencies:
    """`group` has `values[rank]` `count` times. All are `[n]`, ordered by group and then by rank.

    Where records have weights, `weight` is what those weigh.
    Unlike other answers, it grows with the number of different values.
    """

    size: int
    group: Whole
    rank: Whole
    count: Whole
    values: pa.Array
    weight: Floats | None = None

    @classmethod
    def of(
        cls,
        size: int,
        groups: Whole,
        ranks: NDArray[np.int32],
        values: pa.Array,
        times: Whole | None,
        weights: Floats | None = None,
    ) -> "Frequencies":
        """From entries that each stand for one record, or for `times` as many."""
        width = len(values) + 1
        pairs, weight = groups.astype(np.int64) * width + ranks, None
        if size * width <= max(_MOST_TABULATED, 8 * len(pairs)):
            table, places = np.bincount(pairs, times), pairs
            pairs = np.flatnonzero(table)
            counts = table[pairs]
            weight = None if weights is None else np.bincount(places, weights)[pairs]
        elif weights is None and (times is None or times.sum() < 2 * len(times)):
            listed = pairs if times is None else pairs.repeat(times)
            pairs, counts = np.unique(listed, return_counts=True)
        else:
            pairs, places = np.unique(pairs, return_inverse=True)
            counts = np.bincount(places, times)
            weight = None if weights is None else np.bincount(places, weights)
        group = pairs // width  # several times as fast as `divmod`
        rank = pairs - group * width
        kept = rank < len(values)
        weighed = None if weight is None else weight[kept].astype(np.float64)
        return cls(size, group[kept], rank[kept], counts[kept].astype(np.int64), values, weighed)

    @cached_property
    def _shares(self) -> Floats:
        """`[n]`: how much of its group's weight lies at or below each value."""
        running = pd.Series(self.weight).groupby(self.group).cumsum().to_numpy()
        return running / running[self.group.searchsorted(self.group, "right") - 1]

    def around(self, share: float) -> tuple[Floats, Floats]:
        """For each group with values, the first that reaches a share of its weight, and the first
        that passes it."""
        lengths = np.bincount(self.group, minlength=self.size)
        first, last = lengths.cumsum() - lengths, lengths.cumsum() - 1

        def after(passed: NDArray[np.bool_]) -> Floats:
            entries = np.minimum(first + np.bincount(self.group[passed], minlength=self.size), last)
            return self.values.take(self.rank[entries[lengths > 0]]).to_numpy()

        return after(self._shares < share - _ROUNDING), after(self._shares <= share + _ROUNDING)

    @cached_property
    def _ends(self) -> Whole:
        """`[n]`: the running sum of `count`."""
        return self.count.cumsum()

    @cached_property
    def sizes(self) -> Floats:
        """`[group]`: how many values each has."""
        return np.bincount(self.group, self.count, self.size).astype(float)

    @property
    def distinct(self) -> Floats:
        """`[group]`: how many different values each has."""
        return np.bincount(self.group, minlength=self.size).astype(float)

    def value_at(self, places: Floats) -> Floats:
        """As if each value were listed `count` times."""
        entries = self._ends.searchsorted(places.astype(np.int64), side="right")
        return self.values.take(self.rank[entries]).to_numpy()

    @property
    def nbytes(self) -> int:
        return (4 if self.weight is None else 6) * self.group.nbytes

    def __reduce__(self) -> tuple[type, tuple[object, ...]]:
        """Only the values that occur leave a cluster's worker."""
        used, rank = np.unique(self.rank, return_inverse=True)
        values = self.values.take(used)
        return Frequencies, (self.size, self.group, rank, self.count, values, self.weight)


class Condensed(ABC):
    """Stands in for the `Frequencies` of a large table, and is far quicker to make and roll up.

    It has a row of cells for each group. To merge with another state, it is listed in full.
    """

    @staticmethod
    def suits(rows: GroupedRows) -> bool:
        """Whether these rows are all that an answer is about, and their table is large."""
        return rows.among is not None and rows.part.is_whole and rows.part.size >= _LEAST_CONDENSED

    @property
    @abstractmethod
    def size(self) -> int:
        """The number of groups."""

    @abstractmethod
    def only(self, groups: Whole) -> Self:
        """Of some groups, of which none repeats."""

    @abstractmethod
    def regrouped(self, places: Whole, size: int) -> Self | None:
        """With each group merged into one of `size`. None if that takes too many cells."""

    @abstractmethod
    def listed(self) -> Frequencies: ...

    @cached_property
    def in_full(self) -> Frequencies:
        return self.listed()


def in_full(state: Frequencies | Condensed) -> Frequencies:
    return state.in_full if isinstance(state, Condensed) else state


def merged_cells(how: np.ufunc, cells: NDArray[Any], places: Whole, size: int) -> NDArray[Any]:
    """`[size, cell]`, from `cells[group, cell]` and the place of each group."""
    merged = np.zeros((size, cells.shape[1]), cells.dtype)
    for own, place in zip(cells, places.tolist(), strict=True):
        how(merged[place], own, out=merged[place])
    return merged
