"""The share that some records, such as a selection, have of a greater whole."""

from dataclasses import dataclass
from typing import Any

from dashboard.engine.aggregate.groupings import groups_of
from dashboard.engine.aggregate.measures import Measure, Share
from dashboard.engine.aggregate.rows import GroupedRows
from dashboard.engine.aggregate.trees import mapped
from dashboard.model.clauses import Clause


@dataclass(frozen=True)
class ShareOfWhole(Share):
    whole: Clause

    def total(self, rows: GroupedRows) -> tuple[Any, ...]:
        part = rows.part
        whole = GroupedRows.of(part, self.whole, groups_of(part, ()))
        return as_part_of(self.whole, self.of).total(rows), self.of.total(whole)


def as_part_of(whole: Clause, measure: Measure) -> Measure:
    """The measure of some records of `whole`, such as a selection. Its shares are of `whole`."""
    if isinstance(measure, Share):
        return ShareOfWhole(measure.of, whole)
    return mapped(measure, lambda each: as_part_of(whole, each))
