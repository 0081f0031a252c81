"""Measures as the stage leaves them, for groups that may have no records of their own."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import NDArray

from dashboard.engine.aggregate.formulas import Formula
from dashboard.engine.aggregate.measure_base import Compact, Measure, Places, gathered
from dashboard.engine.aggregate.measures import RecordCount, Sum
from dashboard.engine.aggregate.rows import Floats, GroupedRows
from dashboard.engine.aggregate.trees import mapped, windows_in


@dataclass(frozen=True)
class _OrZero(Compact):
    """The sum of no records is 0. That of records which all lack a value stays missing."""

    of: Sum

    def total(self, rows: GroupedRows) -> list[Any]:
        return [self.of.total(rows), RecordCount().total(rows)]

    def merge(self, states: Sequence[Any], places: Places, size: int) -> list[Any]:
        own, counts = zip(*states, strict=True)
        return [self.of.merge(own, places, size), RecordCount().merge(counts, places, size)]

    def values(self, state: Any) -> Floats:
        return np.where(state[1][0], self.of.values(state[0]), 0.0)

    def exact(self, state: Any) -> NDArray[Any]:
        return np.where(state[1][0], self.of.exact(state[0]), 0)

    def measured(self, state: Any) -> Floats | None:
        return self.of.measured(state[0])


def comparing_from_zero(measure: Measure) -> Measure:
    """In a formula of windows a sum of no records is 0, so a group that has gone falls by 100%."""
    if isinstance(measure, Formula) and windows_in(measure):
        return _from_zero(measure)
    return mapped(measure, comparing_from_zero)


def _from_zero(measure: Measure) -> Measure:
    return _OrZero(measure) if isinstance(measure, Sum) else mapped(measure, _from_zero)


@dataclass(frozen=True)
class Reached(Measure):
    """A window's value. Its state is that of the records which it reaches, and `marks`."""

    of: Measure

    @staticmethod
    def marks(period: NDArray[Any], known: NDArray[Any], adds: NDArray[Any]) -> Floats:
        """Of groups with a `period`, or -1 to count for nothing. Merging keeps each row's highest.

        Groups of several periods have a total only if each `adds` to its neighbours.
        """
        return np.where(period < 0, np.nan, np.array([period, -period, ~known, ~adds], np.float64))

    def total(self, rows: GroupedRows) -> Any:
        raise NotImplementedError

    def merge(self, states: Sequence[Any], places: Places, size: int) -> list[Any]:
        own, marks = zip(*states, strict=True)
        return [self.of.merge(own, places, size), gathered(np.fmax, np.nan, marks, places, size)]

    def values(self, state: Any) -> Floats:
        return np.where(self._is_known(state[1]), self.of.values(state[0]), np.nan)

    def exact(self, state: Any) -> NDArray[Any]:
        return np.where(self._is_known(state[1]), self.of.exact(state[0]), np.nan)

    @staticmethod
    def _is_known(marks: Floats) -> NDArray[np.bool_]:
        last, minus_first, unknown, stands_alone = marks
        return (unknown == 0) & ((last == -minus_first) | (stands_alone == 0))
