"""Totals over sets of rows, each made from an earlier one by the rows that enter and leave."""

from collections.abc import Callable, Hashable
from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import NDArray

from dashboard.engine.bits import Bits, count_of, rows_of, taken
from dashboard.engine.partition import Partition
from dashboard.engine.vector import Rows
from dashboard.model.clauses import EVERYTHING, Clause

Totals = NDArray[np.uint32]

_KEPT = 3  # for each subject: all records, the active ones and the selected ones
_SCATTERED_COST = 1.5  # of a changed row, against one of a fresh count, whose rows lie closer


@dataclass(frozen=True, eq=False)
class _Tally:
    among: Clause
    bits: Bits
    totals: Totals


class _Recent(tuple[_Tally, ...]):
    @property
    def nbytes(self) -> int:
        return sum(each.bits.nbytes + each.totals.nbytes for each in self)


@dataclass(frozen=True, eq=False)
class Change:
    """The first `entering` of `rows` enter a set, and the others leave it."""

    name: Hashable
    rows: Rows
    entering: int

    @property
    def nbytes(self) -> int:
        return self.rows.nbytes

    def of(self, part: Partition, subject: Hashable, values: NDArray[Any]) -> NDArray[Any]:
        """`values[rows]`. Fetching scattered rows is most of a step, so it is done only once."""
        return part.row_lists.get((self.name, subject), lambda: taken(values, self.rows))


def tally(
    part: Partition,
    subject: Hashable,
    among: Clause,
    fresh: Callable[[Rows | None], Totals],
    changed: Callable[[Totals, Change], Totals],
) -> Totals:
    """`fresh` of the rows `among` (None for all), or the same from the closest recent totals.

    `subject` names what is totalled. Totals are whole numbers, so no error builds up in a drag.
    A wide brush starts from the totals of all rows, and so counts only those that it leaves out.
    """
    recent = part.tallies.peek(subject) or _Recent()
    bits = part.bits(among)

    def distance(old: _Tally) -> int:
        key = "distance", old.among, among
        return part.by_clause.get(key, lambda: count_of(old.bits ^ bits))

    base = min(recent, key=distance, default=None)
    if base is None or distance(base) * _SCATTERED_COST > part.count(among):
        base, totals = None, fresh(part.rows_unless_all(among))
    elif distance(base):
        totals = changed(base.totals, _change(part, base, among))
    else:
        totals = base.totals
    totals.flags.writeable = False
    # The totals of all rows stay. Those that a drag has moved on from are of no more use.
    whole = [each for each in recent if each.among == EVERYTHING != among]
    others = [each for each in recent if each.among != EVERYTHING and each is not base]
    part.tallies.put(subject, _Recent([_Tally(among, bits, totals), *whole, *others][:_KEPT]))
    return totals


def _change(part: Partition, old: _Tally, among: Clause) -> Change:
    name = "change", old.among, among

    def compare() -> Change:
        bits = part.bits(among)
        entering, leaving = rows_of(bits & ~old.bits), rows_of(old.bits & ~bits)
        return Change(name, np.concatenate([entering, leaving]), len(entering))

    return part.row_lists.get(name, compare)
