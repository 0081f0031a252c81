"""Tells a series or a panel, whose records are all that there is, from a sample of events."""

from functools import cached_property

import numpy as np

from dashboard.defaults.candidates import Candidates
from dashboard.engine.aggregate.question import Aggregate
from dashboard.model.clauses import EVERYTHING

_MOST_READINGS, _MOST_IN_A_PANEL = 20_000, 200_000  # records
_FEWEST_MEMBERS = _FEWEST_TIMES = 3
# Events that filled this much of a panel's cells would often share one.
_FILLED, _ALONE = 0.1, 0.99


class RecordsOverTime:
    def __init__(self, found: Candidates, time: str | None) -> None:
        self._found, self._time, self._size = found, time, found.engine.size

    @cached_property
    def member(self) -> str | None:
        """In a panel, the category whose values have one record for each time, as countries do."""
        if self._time is None or self._size > _MOST_IN_A_PANEL or self._times < _FEWEST_TIMES:
            return None
        for name in self._found.useful:
            count = len(self._found.columns[name].categories)
            could_be = _FILLED * count * self._times <= self._size <= count * self._times / _ALONE
            is_repeated = min(count, self._size / self._times) >= _FEWEST_MEMBERS
            if could_be and is_repeated and self._groups(name, self._time) >= _ALONE * self._size:
                return name
        return None

    @cached_property
    def is_complete(self) -> bool:
        """Whether a period's records are all of it: a panel's, or readings at a steady pace."""
        if self.member:
            return True
        if self._time is None or self._size > _MOST_READINGS:
            return False
        return self._size < _FEWEST_MEMBERS * self._times and self._found.sketch.is_even(self._time)

    @cached_property
    def _times(self) -> int:
        return self._groups(self._time) if self._time else 0

    def _groups(self, *names: str) -> int:
        return int(np.count_nonzero(self._found.engine.ask(Aggregate(EVERYTHING, names)).counts))
