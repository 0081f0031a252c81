"""Totals over sets of rows, each made from an earlier one by the rows that enter and leave."""

from collections.abc import Callable, Hashable
from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import NDArray

from dashboard.engine.bits import Bits, changed_rows, count_outside, taken
from dashboard.engine.courses import Course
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
    is_step: bool  # from other totals. A second step makes a drag


class _Recent(tuple[_Tally, ...]):
    @property
    def nbytes(self) -> int:
        return sum(each.bits.nbytes + each.totals.nbytes for each in self)


@dataclass(frozen=True, eq=False)
class Change:
    """The first `entering` of `rows` enter a set, and the others leave it.

    If they all lie on a `Course`, `course` is its clause, and they are at `places` in its rows.
    """

    name: Hashable
    rows: Rows
    entering: int
    course: Clause | None = None
    places: Rows | None = None

    @property
    def nbytes(self) -> int:
        return self.rows.nbytes * (1 if self.places is None else 2)

    def of(self, part: Partition, subject: Hashable, values: NDArray[Any]) -> NDArray[Any]:
        """`values[rows]`. Fetching scattered rows is most of a step, so it is done only once."""

        def fetch() -> NDArray[Any]:
            course = Course.of(part)
            copy = (
                course.copy_of(subject, values) if course and course.clause == self.course else None
            )
            if copy is not None and self.places is not None:
                return taken(copy, self.places)
            return taken(values, self.rows)

        return part.row_lists.get((self.name, subject), fetch)


def tally(
    part: Partition,
    subject: Hashable,
    among: Clause,
    fresh: Callable[[], Totals],
    changed: Callable[[Totals, Change], Totals],
) -> Totals:
    """`fresh` totals of the rows `among`, or the same from the closest recent totals.

    `subject` names what is totalled. Totals are whole numbers, so no error builds up in a drag.
    A wide brush starts from the totals of all rows, and so counts only those that it leaves out.
    """
    recent = part.tallies.peek(subject) or _Recent()
    bits = part.bits(among)

    def distance(old: _Tally) -> int:
        def count() -> int:
            return count_outside(old.bits, bits) + count_outside(bits, old.bits)

        return part.by_clause.get(("distance", old.among, among), count)

    base = min(recent, key=distance, default=None)
    if base is None or distance(base) * _SCATTERED_COST > part.count(among):
        base, totals = None, fresh()
    elif distance(base):
        totals = changed(base.totals, _change(part, base, among, distance(base)))
    else:
        totals = base.totals
    totals.flags.writeable = False
    # The totals of all rows stay. Those that a drag has moved on from are of no more use.
    whole = [each for each in recent if each.among == EVERYTHING != among]
    others = [each for each in recent if each.among != EVERYTHING and each is not base]
    new = _Tally(among, bits, totals, is_step=base is not None)
    part.tallies.put(subject, _Recent([new, *whole, *others][:_KEPT]))
    return totals


def _change(part: Partition, old: _Tally, among: Clause, distance: int) -> Change:
    name = "change", old.among, among

    def course_with(changed: Bits) -> Course | None:
        if (course := Course.of(part)) and not count_outside(changed, course.bits):
            return course
        course = Course.set(part, old.among, among, distance) if old.is_step else None
        return course if course and not count_outside(changed, course.bits) else None

    def compare() -> Change:
        bits = part.bits(among)
        course = course_with(old.bits ^ bits)
        rows, places, entering = changed_rows(old.bits, bits, course.bits if course else bits)
        if course is None:
            return Change(name, rows, entering)
        return Change(name, rows, entering, course.clause, places)

    return part.row_lists.get(name, compare)
