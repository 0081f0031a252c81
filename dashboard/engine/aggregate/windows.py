"""Windows: measures of another stretch of time than their group's own."""

from abc import abstractmethod
from dataclasses import dataclass, field, replace
from typing import Any, NoReturn

import numpy as np

from dashboard.engine.aggregate.like_for_like import earlier
from dashboard.engine.aggregate.measure_base import Measure
from dashboard.engine.aggregate.rows import GroupedRows
from dashboard.engine.aggregate.timeline import Stretches, Timeline
from dashboard.model.calendar import Period
from dashboard.model.errors import UserError


@dataclass(frozen=True)
class Window(Measure):
    """No partition can total it: `stage.totals_of` does, after the merge.

    It goes by `time` where the groups have none of their own. `named` is the name of `of`, if any.
    """

    of: Measure
    period: Period | None = None
    time: str | None = field(default=None, kw_only=True)
    named: str = field(default="", kw_only=True, compare=False)

    @abstractmethod
    def reach(self, line: Timeline, own: Stretches) -> Stretches:
        """The time whose records it totals, for groups that have this time."""

    def total(self, rows: GroupedRows) -> NoReturn:
        raise UserError(
            "This view cannot show an earlier, running or moving total. Choose another measure."
        )

    def values(self, state: Any) -> NoReturn:
        raise NotImplementedError


@dataclass(frozen=True)
class Earlier(Window):
    """A `period` back. With none, as far back as the group's own period is long."""

    def reach(self, line: Timeline, own: Stretches) -> Stretches:
        return earlier(line, own, self.period)


@dataclass(frozen=True)
class Running(Window):
    """Up to the end of the group's time, from the start of that `period`, or else of the data."""

    def reach(self, line: Timeline, own: Stretches) -> Stretches:
        own = own.joined()
        if self.period is None:
            return replace(own, start=np.full_like(own.start, -np.inf))
        return line.to_date(own, self.period)


@dataclass(frozen=True)
class Moving(Window):
    """Over `count` periods, of which the last is the group's. They are its own, or `period`s."""

    count: int = 1

    def reach(self, line: Timeline, own: Stretches) -> Stretches:
        own, period = own.joined(), self.period or own.period
        if period is None and len(own.owner) > 1:
            raise UserError(
                f'A moving total needs periods or whole steps of "{line.column.called}". '
                'Group by those, or name the period, as in moving(sum(x), 7, "day").'
            )
        if period is None:
            return own
        last = line.starts(own.end - 1, period) if self.period or own.aligned else own.start
        if self.count == 1:
            return replace(own, start=last)
        back = replace(period, count=period.count * (self.count - 1))
        return replace(own, start=line.moved(last, back))
