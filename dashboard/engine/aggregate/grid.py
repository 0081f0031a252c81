"""Every period crossed with every other group, also where the table has no record of the pair."""

from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np
import pyarrow as pa

from dashboard.engine.aggregate.groupings import Bins, Every, Grouping, encoded, joined
from dashboard.engine.aggregate.periods import step_starts, steps_below
from dashboard.engine.aggregate.question import MOST_GROUPS, Counts, Totals
from dashboard.engine.aggregate.rows import Floats
from dashboard.engine.aggregate.timeline import Span, Timeline
from dashboard.engine.partition import ALL
from dashboard.engine.vector import Vector
from dashboard.model.calendar import Calendar, Period

Keys = tuple[pa.Array, ...]


@dataclass(frozen=True, eq=False)
class Periods:
    """In the order of time, each with its `keys` in a question's groupings at some `places`."""

    places: tuple[int, ...]
    keys: Keys
    start: Floats
    end: Floats
    length: Period | None


def periods_of(
    line: Timeline, by: Grouping, place: int, keys: pa.Array, scope: Span, others: int
) -> Periods | None:
    """Those of the whole table or, if they would make too many groups, of the `scope`, or None."""
    if isinstance(by, Every):
        within = Span(*np.clip(scope, *line.covered))
        step = by.step if not isinstance(by.step, str) else Period(by.step).length
        for low, high in line.covered, within:
            if (high - low) / step * others <= MOST_GROUPS:
                return _steps(line, by, place, keys.type, Span(low, max(low, high - 1e-3)))
        return None
    if isinstance(by, Bins):
        return _bins(line, by, place)
    keys = keys.drop_null().unique().sort()
    start, end, length = line.around(Vector.of(line.column, pa.chunked_array([keys])).numbers(ALL))
    for kept in np.isfinite(start), (end > scope.start) & (start < scope.end):
        if kept.sum() * others <= MOST_GROUPS:
            return Periods((place,), (keys.filter(kept),), start[kept], end[kept], length)
    return None


def _steps(line: Timeline, by: Every, place: int, kind: pa.DataType, span: Span) -> Periods:
    length: Period | None
    if isinstance(by.step, str):
        length = Period(by.step)
        times = np.array(Calendar.of(line.column).edges(*span, length))
        keys, edges = pa.array(times[:-1] // 1000, kind), times.astype(np.float64)
    else:
        low, high = steps_below(np.array(span), by.step)
        edges = step_starts(np.arange(low, high + 3), by.step)
        keys = pa.array(edges[:-1]).cast(kind, safe=False)
        length = None if by.step % 1 else Period("year", int(by.step))
    return Periods((place,), (keys,), edges[:-1], edges[1:], length)


def _bins(line: Timeline, by: Bins, place: int) -> Periods:
    """With those below and above the scale."""
    column, top = replace(line.column, low=None), by.scale.high
    lows = (by.span(column, at, at).min for at in range(1, by.count + 1))
    last = line.after(top) if line.column.high == top else top
    edges = np.array([-np.inf, *(column.number(each or 0) for each in lows), last, np.inf])
    keys = pa.array(np.arange(by.missing))
    return Periods((place,), (keys,), edges[:-1], edges[1:], line.period_of(Span(*edges[1:3])))


def numbered(tables: Sequence[Keys], sizes: Sequence[int]) -> tuple[list[Counts], Keys]:
    """A number for each row of some tables of keys, alike where the keys are, and their keys."""
    if not tables[0]:
        return [np.zeros(size, np.int64) for size in sizes], ()
    groups = joined([encoded(pa.chunked_array(each)) for each in zip(*tables, strict=True)])
    return np.split(groups.codes.astype(np.int64), np.cumsum(sizes)[:-1]), groups.keys


@dataclass(frozen=True, eq=False)
class Grid:
    """`period[group]` is -1 for a group with none. `other[group]` numbers its other keys.

    The table's own groups come first, in their order, so that answers still line up.
    """

    keys: Keys
    period: Counts
    other: Counts
    others: int
    periods: Periods

    @classmethod
    def of(cls, totals: Totals, periods: Periods, other: Counts, other_keys: Keys) -> "Grid":
        """`other` numbers the groups of `totals` by `other_keys`."""
        count, others = len(periods.start), len(other_keys[0]) if other_keys else 1
        own = tuple(totals.keys[at] for at in periods.places)
        period = numbered([periods.keys, own], [count, len(other)])[0][1]
        period = np.where(period < count, period, -1)
        lacking = np.ones((count, others), bool)
        lacking[period[period >= 0], other[period >= 0]] = False
        new_period, new_other = np.nonzero(lacking)
        timed, rest = iter(periods.keys), iter(other_keys)
        added = (
            next(timed).take(new_period) if at in periods.places else next(rest).take(new_other)
            for at in range(len(totals.keys))
        )
        keys = tuple(pa.concat_arrays(pair) for pair in zip(totals.keys, added, strict=True))
        period, other = np.append(period, new_period), np.append(other, new_other)
        return cls(keys, period, other, others, periods)

    @property
    def nbytes(self) -> int:
        own = self.periods
        return sum(e.nbytes for e in (*self.keys, self.period, self.other, own.start, own.end))

    @property
    def size(self) -> int:
        return len(self.period)

    def holding(self, totals: Totals) -> Totals:
        """With the added groups, which have no records."""
        if len(totals.counts) < self.size:
            totals = totals.regrouped(np.arange(len(totals.counts)), self.size)
        return replace(totals, keys=self.keys)

    def groups_in(self, periods: Counts) -> Counts:
        """`[n, other]`: the groups of some periods."""
        cells = np.zeros((self.period.max(initial=0) + 1, self.others), np.int64)
        groups = np.flatnonzero(self.period >= 0)
        cells[self.period[groups], self.other[groups]] = groups
        return cells[periods]
