"""The measures whose states have a fixed size: counts, sums, means, extremes and deviations.

As in SQL, each skips its own missing values. Those of numbers also skip infinities.
Where records have weights, counts, sums, means and deviations go by them.
"""

from collections.abc import Hashable, Sequence
from dataclasses import dataclass
from typing import Any, ClassVar

import numpy as np
import pyarrow.compute as pc
from numpy.typing import NDArray

from dashboard.engine.aggregate import sums
from dashboard.engine.aggregate.measure_base import (
    Compact,
    Composite,
    Measure,
    Places,
    Totalling,
    gathered,
)
from dashboard.engine.aggregate.rows import Block, Floats, GroupedRows, Numbers, Operand
from dashboard.model.classes import Classes

_HUGE = 1e290  # numbers from here on could overflow as they are added
_SHRUNK = 2.0**-64
_NOISE = 2.0**-49  # by which the mean of equal decimals may differ from them, as a share

_LIKELY_ROWS = 10_000  # among which most groups have their first record


def quotient(above: Floats, below: Floats) -> Floats:
    with np.errstate(all="ignore"):
        return np.where(below != 0, above / below, np.nan)


def _weighing(rows: GroupedRows, key: Hashable, weights: Numbers) -> list[Floats]:
    """Two sums: of some weights, and of their squares."""
    return [rows.sums(key, weights), rows.sums((key, "squared"), lambda block: weights(block) ** 2)]


def _where_finite(values: Numbers, weights: Numbers) -> Numbers:
    return lambda block: np.where(np.isfinite(values(block)), weights(block), np.nan)


def _kish(weight: Floats, squares: Floats) -> Floats:
    """The effective sample size."""
    return np.nan_to_num(quotient(weight**2, squares))


def _merged_sums(states: Sequence[Any], places: Places, size: int) -> list[Floats]:
    return [sums.merged(each, places, size) for each in zip(*states, strict=True)]


@dataclass(frozen=True)
class RecordCount(Compact):
    """The records, whatever they weigh."""

    def total(self, rows: GroupedRows) -> Floats:
        return rows.counts[None].astype(np.float64)

    def values(self, state: Floats) -> Floats:
        return state[0]


@dataclass(frozen=True)
class Count(Compact):
    """The records, or those of them that have a value. With weights, its state is a `_weighing`."""

    of: Operand | None = None

    @property
    def operands(self) -> tuple[Operand, ...]:
        return () if self.of is None else (self.of,)

    def total(self, rows: GroupedRows) -> Floats | list[Floats]:
        weights = rows.weights
        if self.of is None:
            return _weighing(rows, self, weights) if weights else RecordCount().total(rows)
        cells = rows.cells(self.of)
        absent = rows.part.by_column.get(
            ("absent", self.of), lambda: pc.is_null(cells, nan_is_null=True).to_numpy()
        )
        if weights:
            return _weighing(rows, self, lambda at: np.where(absent[at], np.nan, weights(at)))
        lacking = np.bincount(rows.codes[absent[rows.block]], minlength=rows.size)
        return (rows.counts - lacking)[None] + 0.0

    def merge(self, states: Sequence[Any], places: Places, size: int) -> Any:
        merge = _merged_sums if isinstance(states[0], list) else super().merge
        return merge(states, places, size)

    def values(self, state: Any) -> Floats:
        return sums.settled(state[0]) if isinstance(state, list) else state[0]

    def effective(self, state: Any) -> Floats:
        return _kish(*map(sums.settled, state)) if isinstance(state, list) else state[0]

    def records(self, state: Any) -> Floats:
        """Whatever they weigh."""
        return state[0][sums.COUNT] if isinstance(state, list) else state[0]


@dataclass(frozen=True)
class Sum(Compact):
    """With `positive`, only of the values above zero, as sizes are."""

    of: Operand
    positive: bool = False

    @property
    def operands(self) -> tuple[Operand, ...]:
        return (self.of,)

    def total(self, rows: GroupedRows) -> Floats:
        return rows.sums_of(self, self.of, 0.0 if self.positive else -np.inf)

    def merge(self, states: Sequence[Floats], places: Places, size: int) -> Floats:
        return sums.merged(states, places, size)

    def values(self, state: Floats) -> Floats:
        return np.where(state[sums.COUNT] > 0, sums.settled(state), np.nan)

    def exact(self, state: Floats) -> NDArray[Any]:
        return sums.with_integers(state, self.values(state))

    def measured(self, state: Floats) -> Floats:
        return state[sums.COUNT]


@dataclass(frozen=True)
class Mean(Compact):
    """Its state is sums: of the values, of what they weigh, and of any weights' squares."""

    of: Operand

    @property
    def operands(self) -> tuple[Operand, ...]:
        return (self.of,)

    def total(self, rows: GroupedRows) -> list[Floats]:
        if rows.weights:
            weights = _where_finite(rows.numbers(self.of), rows.weights)
            return [Sum(self.of).total(rows), *_weighing(rows, self, weights)]
        vector = rows.vector(self.of)
        if max(-(vector.column.low or 0), vector.column.high or 0) < _HUGE:
            weight, above = 1.0, Sum(self.of).total(rows)
        else:
            weight, above = _SHRUNK, rows.sums(self, lambda block: vector.numbers(block) * _SHRUNK)
        below = np.zeros_like(above)
        below[sums.TOTAL], below[sums.COUNT] = weight * above[sums.COUNT], above[sums.COUNT]
        return [above, below]

    def merge(self, states: Sequence[Any], places: Places, size: int) -> list[Floats]:
        return _merged_sums(states, places, size)

    def values(self, state: list[Floats]) -> Floats:
        return quotient(*map(sums.settled, state[:2]))

    def effective(self, state: list[Floats]) -> Floats:
        return _kish(*map(sums.settled, state[1:])) if state[2:] else self.measured(state)

    def measured(self, state: list[Floats]) -> Floats:
        return state[1][sums.COUNT]


@dataclass(frozen=True)
class WeightedMean(Mean):
    """Of the records that have both a value and a weight. Their own weights multiply that one."""

    weight: Operand

    @property
    def operands(self) -> tuple[Operand, ...]:
        return self.of, self.weight

    def total(self, rows: GroupedRows) -> list[Floats]:
        value, own = rows.numbers(self.of), rows.numbers(self.weight)
        is_same = isinstance(self.weight, str) and rows.part.columns[self.weight].is_weight

        def both(block: Block) -> Floats:
            if rows.weights is None:
                return own(block)
            return rows.weights(block) if is_same else rows.weights(block) * own(block)

        above = rows.sums((self, "weighted"), lambda block: value(block) * both(block))
        return [above, *_weighing(rows, self, _where_finite(value, both))]


@dataclass(frozen=True)
class Min(Compact):
    """Its state is the value and, for a wide integer, what a float lacks of it."""

    of: Operand
    _choose: ClassVar[np.ufunc] = np.fmin

    def total(self, rows: GroupedRows) -> Floats:
        vector, numbers = rows.vector(self.of), rows.numbers(self.of)(rows.block)
        rests = sums.rests(vector.values[rows.block]) if sums.is_wide(vector.column) else None
        return self._chosen(numbers, rests, rows.codes, rows.size)

    def merge(self, states: Sequence[Floats], places: Places, size: int) -> Floats:
        numbers, rests = np.hstack(list(states))
        return self._chosen(numbers, rests, np.concatenate(places), size)

    def values(self, state: Floats) -> Floats:
        return state[0]

    def exact(self, state: Floats) -> NDArray[Any]:
        return sums.joined(state[0], *state)

    def _chosen(
        self, numbers: Floats, rests: Floats | None, groups: NDArray[Any], size: int
    ) -> Floats:
        finite, found = np.isfinite(numbers), np.full((2, size), np.nan)
        self._choose.at(found[0], groups[finite], numbers[finite])
        if rests is not None:
            tied = numbers == found[0, groups]
            self._choose.at(found[1], groups[tied], rests[tied])
        return found


@dataclass(frozen=True)
class Max(Min):
    _choose: ClassVar[np.ufunc] = np.fmax


@dataclass(frozen=True)
class Std(Compact):
    """The standard deviation of a sample, as in pandas. Weights are NumPy's `aweights`."""

    of: Operand

    @property
    def operands(self) -> tuple[Operand, ...]:
        return (self.of,)

    def total(self, rows: GroupedRows) -> Floats:
        """The sum, the weight, the squared distances from the mean, the count, the weights², and
        the sum's `INEXACT`."""
        summed, numbers = Sum(self.of).total(rows), rows.numbers(self.of)
        totals = sums.settled(summed)
        weight = counts = squared = summed[sums.COUNT]
        if rows.weights:
            weight, squared = map(sums.settled, Mean(self.of).total(rows)[1:])
        means, codes = quotient(totals, weight), rows.groups.codes
        squares = rows.weighted_sums(self, lambda at: (numbers(at) - means[codes[at]]) ** 2)
        return np.array(
            [totals, weight, squares[sums.TOTAL], counts, squared, summed[sums.INEXACT]]
        )

    def merge(self, states: Sequence[Floats], places: Places, size: int) -> Floats:
        merged = super().merge(states, places, size)
        means = quotient(merged[0], merged[1])
        for (totals, weight, *_), place in zip(states, places, strict=True):
            apart = np.nan_to_num(quotient(totals, weight) - means[place])
            np.add.at(merged[2], place, weight * apart**2)
        return merged

    def values(self, state: Floats) -> Floats:
        _, weight, squares, counts, squared, inexact = state
        freedom = np.where(counts > 1, weight - quotient(squared, weight), 0)
        is_constant = np.sqrt(squares * weight) < _NOISE * inexact
        return np.sqrt(quotient(np.where(is_constant, 0, squares), np.maximum(freedom, 0)))

    def measured(self, state: Floats) -> Floats:
        return state[3]

    def effective(self, state: Floats) -> Floats:
        return _kish(state[1], state[4])


@dataclass(frozen=True)
class Share(Composite):
    """A group's measure as a share of the same measure of all the records that were asked about.

    Its state is that of the groups and that of the whole. A single group is its own whole, and has
    only the one, or a share of shares would double its work at each level.
    """

    of: Measure

    def state(self, records: Totalling) -> tuple[Any, ...]:
        groups, whole = self.of.state(records), records.whole()
        return (groups,) if whole is records else (groups, self.of.state(whole))

    def merge(self, states: Sequence[Any], places: Places, size: int) -> tuple[Any, ...]:
        groups = self.of.merge([each[0] for each in states], places, size)
        if size == 1 and all(len(each) == 1 for each in states):
            return (groups,)
        together = Places([np.zeros(1, np.int64)] * len(states))
        return groups, self.of.merge([each[-1] for each in states], together, 1)

    def values(self, state: Any) -> Floats:
        values = [self.of.values(each) for each in state]
        return quotient(values[0], values[-1])

    def measured(self, state: Any) -> Floats | None:
        return self.of.measured(state[0])

    def effective(self, state: Any) -> Floats | None:
        return self.of.effective(state[0])


@dataclass(frozen=True)
class FirstRecord(Compact):
    """The id of a group's first record, or -1."""

    def total(self, rows: GroupedRows) -> Floats:
        first = np.full(rows.size, np.nan)
        numbered = np.arange(rows.part.size) if rows.rows is None else rows.rows
        for some in (numbered[:_LIKELY_ROWS], numbered):
            first[rows.groups.codes[some][::-1]] = some[::-1]
            if not rows.counts[np.isnan(first)].any():
                break
        return first[None] + rows.part.offset

    def merge(self, states: Sequence[Floats], places: Places, size: int) -> Floats:
        return gathered(np.fmin, np.nan, states, places, size)

    def values(self, state: Floats) -> Floats:
        return np.nan_to_num(state[0], nan=-1)


@dataclass(frozen=True)
class CommonestClass(Compact):
    """That of missing values only where there is no other. Its state is `[class, group]`."""

    classes: Classes

    def total(self, rows: GroupedRows) -> Floats:
        return rows.counts_by(self.classes).T.astype(float)

    def values(self, state: Floats) -> Floats:
        known = state[:-1]
        return np.where(known.any(axis=0), known.argmax(axis=0), len(known)) + 0.0
