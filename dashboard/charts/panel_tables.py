"""The tables of a chart's panels, end to end in one, since a frame of pandas is slow to make."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, replace
from itertools import pairwise

import numpy as np
import pandas as pd

from dashboard.charts.elements.shapes import GROUP
from dashboard.engine.aggregate.question import Aggregate, Counts
from dashboard.engine.aggregate.stage import Summary
from dashboard.model.column import Column
from dashboard.view.tables import may_have_gaps, typed, with_gaps
from dashboard.wording.quantities import Quantity


@dataclass(frozen=True, eq=False)
class PanelTables:
    """`every` has a row for each group of any panel. Each panel has some `rows` of it.

    Those are in `joined`, with the panel's own values.
    """

    every: pd.DataFrame
    rows: Sequence[Counts]
    joined: pd.DataFrame

    @classmethod
    def of(
        cls,
        summaries: Sequence[Summary],
        quantities: Sequence[Quantity],
        tabulated: Callable[[Summary], pd.DataFrame],
    ) -> "PanelTables":
        """The `summaries` have the same groups."""
        first, *others = summaries
        if not others:
            table = tabulated(first)
            return cls(table, [np.arange(len(table))], table)
        present = np.array([each.present for each in summaries])
        anywhere = replace(first.totals, kept=np.logical_or.reduce(present))
        every = tabulated(replace(first, totals=anywhere))
        groups = every.index.to_numpy()
        rows = [np.flatnonzero(each) for each in present[:, groups]]
        joined = every.take(np.concatenate(rows))
        for each in quantities:
            values = np.array([summary.exact(each.name)[groups] for summary in summaries])
            joined[each.name] = typed(each, values[present[:, groups]])
        return cls(every, rows, joined)

    def traced(self) -> "PanelTables":
        """With a column that says which group each row is."""
        return replace(self, joined=self.joined.assign(**{GROUP: self.joined.index}))

    def parted(self) -> list[pd.DataFrame]:
        if len(self.rows) == 1:
            return [self.joined]
        ends = np.cumsum([0, *map(len, self.rows)]).tolist()
        return [self.joined.iloc[start:stop] for start, stop in pairwise(ends)]

    def gapped(
        self, question: Aggregate, columns: Mapping[str, Column]
    ) -> tuple[pd.DataFrame, list[int]]:
        """Each panel's table `with_gaps`, end to end, and their lengths."""
        if len(self.rows) == 1:
            table = with_gaps(self.joined, question, columns)
            return table, [len(table)]
        if not may_have_gaps(question, columns) or self._is_unbroken(question, columns):
            return self.joined.reset_index(drop=True), [*map(len, self.rows)]
        tables = [with_gaps(each, question, columns) for each in self.parted()]
        return pd.concat(tables, ignore_index=True), [*map(len, tables)]

    def _is_unbroken(self, question: Aggregate, columns: Mapping[str, Column]) -> bool:
        if any((np.diff(each) > 1).any() for each in self.rows):
            return False
        return with_gaps(self.every, question, columns).equals(self.every.reset_index(drop=True))
