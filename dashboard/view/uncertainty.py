"""Which of a view's means and rates rest on few records, and their intervals."""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, field, replace
from typing import Any

import numpy as np
import pandas as pd
import param

from dashboard.engine.aggregate.intervals import Interval, interval_of
from dashboard.engine.aggregate.measure_base import Measure
from dashboard.engine.aggregate.question import Counts, Totals
from dashboard.engine.aggregate.rows import Floats
from dashboard.engine.aggregate.stage import Summary
from dashboard.model.column import Column
from dashboard.view.tables import typed
from dashboard.view.view import View
from dashboard.wording.doubts import Doubts, level_text
from dashboard.wording.formats import records, sentences
from dashboard.wording.quantities import Quantity

_ENDS = "low", "high"


class Level(param.Number[Any]):
    """A level of confidence. A layout may give any, and the form offers the `usual` ones."""

    usual = 0.8, 0.9, 0.95, 0.99


def interval() -> Any:
    """The `interval` key of a view of groups."""
    doc = "The confidence of intervals around means and shares, such as 0.95."
    return Level(None, bounds=(0.5, 0.9999), precedence=0, doc=doc)


def few_records() -> Any:
    """The `few_records` key of a view of groups."""
    doc = "A mean or a rate of fewer records is marked as less sure. With 0, none is."
    return param.Integer(30, bounds=(0, 1000), label="Few is under", doc=doc)


@dataclass(frozen=True)
class Uncertainty:
    """It takes at `least` so many records not to be few. With no `level` there are no intervals."""

    columns: Mapping[str, Column] = field(compare=False)
    least: int = 0
    level: float | None = None
    _intervals: dict[Measure, Interval | None] = field(default_factory=dict, compare=False)

    @classmethod
    def of(cls, view: View) -> "Uncertainty":
        """A view with neither key has no doubts. It is kept, as intervals are slow to choose."""
        least, level = getattr(view, "few_records", 0), getattr(view, "interval", None)
        given = view.viewer.columns, least, level
        return view.keep("uncertainty", given, lambda: cls(*given))

    def given(self, active: Totals) -> "Uncertainty":
        """Where each of several groups is one record, values are the records' own, not means."""
        are_records = np.count_nonzero(active.counts) > 1 and active.counts.max() == 1
        return replace(self, least=0) if are_records else self

    def of_colors(self, counts: Counts) -> "Uncertainty":
        """Of tiles or circles with so many records. If all are small they stand for records."""
        return self if (counts >= self.least).any() else replace(self, least=0)

    def asked(self, quantities: Sequence[Quantity]) -> list[Quantity]:
        """With what their intervals need to have totalled."""
        intervals = ((each, self._interval(each)) for each in quantities)
        deviations = (
            replace(each, name=_deviation(each), measure=own.deviation)
            for each, own in intervals
            if own and own.deviation
        )
        return [*quantities, *deviations]

    def doubts(self, groups: Totals | Summary, quantity: Quantity) -> Doubts:
        summary = groups if isinstance(groups, Summary) else Summary(groups, {})
        if (sample := summary.sample(quantity.name)) is None:
            return Doubts(quantity, np.zeros(len(summary.counts), bool))
        values, own = summary[quantity.name], self._interval(quantity)
        few = (sample.records < self.least) & np.isfinite(values) & summary.present
        if not (own and self.level):
            return Doubts(quantity, few, sample.records)
        deviations = summary[_deviation(quantity)] if own.deviation else None
        ends = own.ends(values, deviations, sample.effective, self.level)
        return Doubts(quantity, few, sample.records, ends, self.level)

    def firm(self, groups: Totals | Summary, quantity: Quantity) -> Floats:
        """The values that set a colour scale: not those of few records, if others can."""
        values = groups[quantity.name]
        firm = values[groups.present & ~self.doubts(groups, quantity).few]
        known = firm[np.isfinite(firm)]
        return firm if len(known) and np.ptp(known) else values[groups.present]

    def bounds(self, quantities: Iterable[Quantity]) -> dict[str, Quantity]:
        """The columns that `bounded` adds, by name."""
        bounded = (each for each in quantities if self._interval(each))
        return {f"{each.name} {end}": each for each in bounded for end in _ENDS}

    def bounded(
        self, table: pd.DataFrame, groups: Totals | Summary, quantities: Iterable[Quantity]
    ) -> pd.DataFrame:
        """A table whose index is the groups, with the ends of each interval after its measure."""
        table = table.copy(deep=False)
        for each in quantities:
            if self._interval(each) and (ends := self.doubts(groups, each).ends) is not None:
                after = [*table].index(each.name) + 1
                for at, name in enumerate(self.bounds([each])):
                    table.insert(after + at, name, typed(each, ends[at, table.index]))
        return table

    def note(
        self, cue: str, quantities: Sequence[Quantity], has_few: bool, *, are_drawn: bool = True
    ) -> str:
        """`cue` says how the view marks few records, as "Hatched" does."""
        notes = [f"{cue}: fewer than {records(self.least)}."] if has_few else []
        if self.level:
            lacking = [each.label for each in quantities if not self._interval(each)]
            if len(lacking) < len(quantities):
                where = "" if are_drawn else " in the tooltips"
                notes.append(f"{level_text(self.level)} confidence intervals{where}.")
            if lacking:
                only = "only means and shares of records have one"
                notes.append(f"No interval for {', '.join(lacking)}: {only}.")
        return sentences(*notes)

    def _interval(self, quantity: Quantity) -> Interval | None:
        if self.level and quantity.measure not in self._intervals:
            self._intervals[quantity.measure] = interval_of(quantity.measure, self.columns)
        return self._intervals[quantity.measure] if self.level else None


def _deviation(quantity: Quantity) -> str:
    return f"{quantity.name} deviation"
