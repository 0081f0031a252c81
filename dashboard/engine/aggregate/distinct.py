"""Exact distinct counts and quantiles."""

from abc import abstractmethod
from collections.abc import Hashable, Sequence
from dataclasses import dataclass
from typing import ClassVar

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from dashboard.engine.aggregate.bitmaps import Bitmaps
from dashboard.engine.aggregate.buckets import BucketCounts
from dashboard.engine.aggregate.frequencies import Condensed, Frequencies, Ranked, in_full
from dashboard.engine.aggregate.measure_base import Measure, Places
from dashboard.engine.aggregate.rows import Floats, GroupedRows, Operand
from dashboard.engine.partition import ALL

State = Frequencies | Condensed


class OfFrequencies(Measure):
    """Those of one type and `subject` share a single table, which is made and merged once."""

    weighs: ClassVar[bool] = False

    @property
    @abstractmethod
    def subject(self) -> Hashable: ...

    @abstractmethod
    def ranked(self, rows: GroupedRows) -> Ranked: ...

    def condensed(self, rows: GroupedRows) -> Condensed | None:
        """A quicker state, if there is one for these rows."""
        return None

    def total(self, rows: GroupedRows) -> State:
        def make() -> State:
            return (Condensed.suits(rows) and self.condensed(rows)) or self._counted(rows)

        return rows.shared((type(self), self.subject), make)

    def merge(self, states: Sequence[State], places: Places, size: int) -> State:
        key, first = tuple(states), states[0]
        if key not in places.shared:
            quick = None
            if len(states) == 1 and isinstance(first, Condensed):
                quick = first.regrouped(places[0], size)
            places.shared[key] = quick or self._merged([*map(in_full, states)], places, size)
        return places.shared[key]

    def _kept_ranks(self, rows: GroupedRows) -> Ranked:
        return rows.part.by_rank.get((type(self), self.subject), lambda: self.ranked(rows))

    def _counted(self, rows: GroupedRows) -> Frequencies:
        ranked = self._kept_ranks(rows)
        ranks = ranked.ranks if rows.rows is None else ranked.ranks.take(rows.rows)
        weights = rows.weights(rows.block) if self.weighs and rows.weights else None
        if weights is not None:
            ranks = np.where(np.isnan(weights), len(ranked.values), ranks)
        groups = rows.codes.astype(np.int64)
        return Frequencies.of(rows.size, groups, ranks, ranked.values, None, weights)

    def _merged(self, states: Sequence[Frequencies], places: Places, size: int) -> Frequencies:
        if all(each.values is states[0].values for each in states):  # a roll-up, or a window
            ranks = np.concatenate([each.rank for each in states], dtype=np.int32)
            ranked = Ranked(ranks, states[0].values)
        else:
            held = pa.chunked_array([each.values.take(each.rank) for each in states])
            if pa.types.is_struct(held.type):
                ranked = Ranked.of_rows(held.flatten())
            elif pa.types.is_float64(held.type) and pc.all(pc.is_finite(held)).as_py():
                ranked = Ranked.of_numbers(held.to_numpy())
            else:
                ranked = Ranked.of(held)
        groups = [place[each.group] for each, place in zip(states, places, strict=True)]
        counts = np.concatenate([each.count for each in states])
        weighed = [each.weight for each in states if each.weight is not None]
        weights = np.concatenate(weighed) if weighed else None
        return Frequencies.of(
            size, np.concatenate(groups), ranked.ranks, ranked.values, counts, weights
        )


@dataclass(frozen=True)
class CountDistinct(OfFrequencies):
    of: Operand

    @property
    def subject(self) -> Hashable:
        return self.of

    def ranked(self, rows: GroupedRows) -> Ranked:
        return Ranked.of(rows.cells(self.of))

    def condensed(self, rows: GroupedRows) -> Bitmaps | None:
        return Bitmaps.of(rows, self._kept_ranks(rows))

    def values(self, state: Frequencies | Bitmaps) -> Floats:
        return state.distinct


@dataclass(frozen=True)
class Quantile(OfFrequencies):
    """Between two values it runs straight, as in pandas. Left out, `share` gives the median.

    With weights it is the value that has that share of them at or below it, or halfway to the next
    where the share is met exactly, as in statsmodels. The weights' own scale does not matter.
    """

    of: Operand
    share: float = 0.5
    weighs = True

    @property
    def subject(self) -> Hashable:
        return self.of

    @property
    def operands(self) -> tuple[Operand, ...]:
        return (self.of,)

    def ranked(self, rows: GroupedRows) -> Ranked:
        return Ranked.of_numbers(rows.numbers(self.of)(ALL))

    def condensed(self, rows: GroupedRows) -> BucketCounts | None:
        return None if rows.weights else BucketCounts.of(rows, self.of)

    def values(self, state: Frequencies | BucketCounts) -> Floats:
        return quantiles(state, [self.share])[0]

    def measured(self, state: Frequencies | BucketCounts) -> Floats:
        return state.sizes


def quantiles(state: Frequencies | BucketCounts, shares: Sequence[float]) -> Floats:
    """`[share, group]`, as `Quantile` defines them."""
    sizes, found = state.sizes, np.full((len(shares), state.size), np.nan)
    if isinstance(state, Frequencies) and state.weight is not None:
        found[:, sizes > 0] = [low / 2 + high / 2 for low, high in map(state.around, shares)]
        return found
    places = np.outer(shares, sizes[sizes > 0] - 1)
    before = (sizes.cumsum() - sizes)[sizes > 0]
    nearest = np.array([before + np.floor(places), before + np.ceil(places)])
    low, high = state.value_at(nearest.ravel()).reshape(nearest.shape)
    nearer, share = np.where(places % 1 > 0.5, [high, places % 1 - 1], [low, places % 1])
    found[:, sizes > 0] = nearer + (high / 2 - low / 2) * (2 * share)  # halves cannot overflow
    return found
