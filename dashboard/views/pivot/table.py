"""The cells of a pivot at every level of its rows, with their totals."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from itertools import product
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from dashboard.engine.aggregate.question import Counts, Totals
from dashboard.engine.aggregate.stage import Derived, Summary, summary_of
from dashboard.view.uncertainty import Uncertainty
from dashboard.views.pivot.outline import Outline, Path
from dashboard.wording.doubts import Doubts
from dashboard.wording.formats import records
from dashboard.wording.quantities import Quantity


class Line(NamedTuple):
    """A row or a column: the subgroup of this `number` in its level of the outline."""

    path: Path = ()
    number: int = 0


@dataclass(frozen=True)
class Cell:
    """It is the `group` of the summary at its level, to which the `doubts` belong."""

    count: int
    values: Mapping[str, float]
    group: int
    doubts: Mapping[str, Doubts]

    def is_few(self, name: str) -> bool:
        return bool(self.doubts[name].few[self.group])

    def backing(self, name: str) -> str:
        """Words for the records behind a value, and for its interval."""
        return self.doubts[name].backing(self.group) or f"from {records(self.count)}"


Cells = dict[tuple[Path, Path], Cell]  # by row and column


class Crossing:
    """All stays in arrays but for the `cells` that are asked for, as few of many rows show."""

    def __init__(self, totals: Totals, outline: Outline, derived: Mapping[str, Derived]) -> None:
        self.outline, self._totals, self._derived = outline, totals, derived
        self._summaries: dict[tuple[int, ...], tuple[Summary, Counts]] = {}

    def summary(self, depth: int, *, across: bool = False) -> tuple[Summary, Counts]:
        """Of a level of the outline, with the group that it has for each subgroup."""
        kept = self.outline.groupings(depth, across=across)
        if kept not in self._summaries:
            totals, groups = self.outline.rolled_up(self._totals, depth, across=across)
            self._summaries[kept] = summary_of(totals, self._derived, kept), groups
        return self._summaries[kept]

    def present(self, depth: int, *, across: bool = False) -> NDArray[np.bool_]:
        """`[subgroup]`."""
        summary, groups = self.summary(depth, across=across)
        return summary.present[groups]

    def values(self, depth: int, column: Line, name: str) -> NDArray[Any]:
        """`[row]`: what the rows of a level show in one column, or NaN."""
        outline, across = self.outline, bool(column.path)
        summary, groups = self.summary(depth, across=across)
        rows, cells = outline.level(depth), outline.level(depth, across=across)
        is_there = summary.present[groups]
        if across:
            is_there &= outline.outer(cells, outline.level(0, across=True)) == column.number
        exact = summary.exact(name)
        values = np.full(len(rows.members), np.nan, np.result_type(exact, float))
        values[outline.outer(cells, rows)[is_there]] = exact[groups[is_there]]
        return values

    def cells(
        self,
        rows: Sequence[Line],
        columns: Sequence[Line],
        quantities: Sequence[Quantity],
        uncertainty: Uncertainty,
    ) -> Cells:
        """Those that are present."""
        names, cells = [each.name for each in quantities], {}
        for depth, across in product({len(e.path) for e in rows}, {bool(e.path) for e in columns}):
            down = {each.number: each.path for each in rows if len(each.path) == depth}
            along = {each.number: each.path for each in columns if bool(each.path) == across}
            summary, _ = self.summary(depth, across=across)
            groups, *numbers = self._crossings(depth, [*down], [*along], across=across)
            doubts = {each.name: uncertainty.doubts(summary, each) for each in quantities}
            values = np.array([summary.exact(name)[groups] for name in names]).T
            found = (each.tolist() for each in (groups, summary.counts[groups], values, *numbers))
            for group, count, own, row, column in zip(*found, strict=True):
                cell = Cell(count, dict(zip(names, own, strict=True)), group, doubts)
                cells[down[row], along[column]] = cell
        return cells

    def _crossings(
        self, depth: int, rows: list[int], columns: list[int], *, across: bool
    ) -> tuple[Counts, Counts, Counts]:
        """The group, the row and the column of each cell that is present where these meet."""
        outline, (summary, groups) = self.outline, self.summary(depth, across=across)
        level = outline.level(depth, across=across)
        in_row = outline.outer(level, outline.level(depth))
        in_column = outline.outer(level, outline.level(0, across=across))
        runs = map(np.arange, in_row.searchsorted(rows), in_row.searchsorted(rows, "right"))
        cells = np.concatenate(list(runs))
        cells = cells[np.isin(in_column[cells], columns) & summary.present[groups[cells]]]
        return groups[cells], in_row[cells], in_column[cells]

    def lacks(self, name: str, beside: str) -> bool:
        """Whether some cell has a value of `beside`, and none of `name`."""
        levels = product(range(self.outline.depth + 1), (False, True))
        summaries = (self.summary(depth, across=across)[0] for depth, across in levels)
        return any((e.present & np.isnan(e[name]) & ~np.isnan(e[beside])).any() for e in summaries)
