"""The rows that a drag will reach in its next few steps, with their values copied side by side.

One step's scattered rows lie in half of a long column's cache lines, so to copy those of several
steps takes little longer than to read them. Those steps then read only the short copy.
"""

from collections.abc import Hashable, Iterator
from dataclasses import dataclass, field
from typing import Any

import numpy as np
from numpy.typing import NDArray

from dashboard.engine.bits import Bits, picked
from dashboard.engine.partition import Partition
from dashboard.model.clauses import Clause, Filter, Range
from dashboard.model.column import ORDERED
from dashboard.model.dimension import Value

FEWEST_ROWS = 2_000_000  # shorter columns stay in the processor's cache
_SHARE, _MOST_SHARE = 0.12, 0.15  # of all rows: what a course aims at, and what it may have
_SMALLEST_STEP = 0.005  # of all rows. Fewer touch few cache lines
_FEWEST_STEPS = 3
_BYTES_A_ROW = 3.1  # of the partition: room for twelve axes
_PROBES = 8192  # values, among which an end's rank is taken


@dataclass(frozen=True, eq=False)
class Course:
    """A guess at `count` rows, which are in `bits`. A partition keeps the last that was set."""

    clause: Filter
    bits: Bits
    count: int
    nbytes: int  # with the room for its copies
    _copies: dict[Hashable, NDArray[Any]] = field(default_factory=dict)

    @staticmethod
    def of(part: Partition) -> "Course | None":
        return part.row_lists.peek(Course)

    @classmethod
    def set(cls, part: Partition, before: Clause, after: Clause, changed: int) -> "Course | None":
        """From a step that has `changed` so many rows, if that is worth it."""
        is_worthy = _SMALLEST_STEP < changed / part.size < _SHARE / _FEWEST_STEPS
        if part.size < FEWEST_ROWS or not (is_worthy and (clause := _onward(part, before, after))):
            return None
        if (count := part.count(clause)) > _MOST_SHARE * part.size:  # of a very common value
            return None
        course = cls(clause, part.bits(clause), count, int(_BYTES_A_ROW * part.size))
        part.row_lists.put(Course, course)
        return course

    def copy_of(self, subject: Hashable, values: NDArray[Any]) -> NDArray[Any] | None:
        """The `values` of its rows, or None if there is no room for them."""
        if subject not in self._copies:
            held = self.bits.nbytes + sum(each.nbytes for each in [*self._copies.values()])
            if held + self.count * values.itemsize > self.nbytes:
                return None
            self._copies[subject] = picked(values, self.bits)
        return self._copies[subject]


def _onward(part: Partition, before: Clause, after: Clause) -> Filter | None:
    """What each end has passed and will pass. None unless just one filter has moved."""
    old, new = (
        {each for each in one.walk() if isinstance(each, Filter)} for one in (before, after)
    )
    if not len(old - new) == len(new - old) == 1:
        return None
    (was,), (now,) = old - new, new - old
    column = part.columns[now.dimension]
    if was.dimension != column.name or column.type not in ORDERED:
        return None
    probes = part.by_column.get(("probes", column.name), lambda: _probes(part, column.name))
    moves = list(_moves(was, now))
    ranks = probes.searchsorted([[*map(column.number, each)] for each in moves]).reshape(-1, 2)
    if not (passed := abs(np.diff(ranks)).sum()):
        return None

    def stretch(start: Value, first: int, last: int) -> Range:
        reached = int(first + (last - first) * _SHARE * _PROBES / passed)
        end = column.value(probes[reached]) if 0 <= reached < len(probes) else None
        return Range(start, end) if reached >= first else Range(end, start)

    pairs = zip(moves, ranks.tolist(), strict=True)
    return Filter(column.name, tuple(stretch(start, *own) for (start, _), own in pairs))


def _moves(was: Filter, now: Filter) -> Iterator[tuple[Value, Value]]:
    """From where to where each end has gone."""
    for old, new in zip(was.ranges, now.ranges, strict=False):
        for start, end in (old.min, new.min), (old.max, new.max):
            if start is not None and end is not None and start != end:
                yield start, end


def _probes(part: Partition, name: str) -> NDArray[np.float64]:
    """Ascending axis numbers."""
    rows = np.random.default_rng(0).integers(0, part.size, _PROBES, np.int32)
    numbers = part.vector(name).numbers(rows)
    return np.sort(numbers[np.isfinite(numbers)])
