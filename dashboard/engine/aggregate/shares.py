"""The share that some records, such as a selection, have of a greater whole."""

from dataclasses import dataclass
from typing import Any

from dashboard.engine.aggregate.measure_base import Measure, Totalling
from dashboard.engine.aggregate.measures import Share
from dashboard.engine.aggregate.trees import mapped
from dashboard.model.clauses import Clause


@dataclass(frozen=True)
class ShareOfWhole(Share):
    whole: Clause

    def state(self, records: Totalling) -> tuple[Any, ...]:
        own = as_part_of(self.whole, self.of).state(records)
        return own, self.of.state(records.whole(self.whole))


def as_part_of(whole: Clause, measure: Measure) -> Measure:
    """The measure of some records of `whole`, such as a selection. Its shares are of `whole`."""
    if isinstance(measure, Share):
        return ShareOfWhole(measure.of, whole)
    return mapped(measure, lambda each: as_part_of(whole, each))
