"""Totals that are built ahead of a drag, so that each of its steps reads only a few rows."""

from collections import defaultdict
from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass
from functools import partial, reduce
from operator import and_

from dashboard.engine.aggregate.formulas import Formula
from dashboard.engine.aggregate.groupings import groups_of
from dashboard.engine.aggregate.measure_base import Compact, Measure
from dashboard.engine.aggregate.measures import Share
from dashboard.engine.aggregate.once import counted_once
from dashboard.engine.aggregate.pyramids import Pyramid, cells_of, span_for
from dashboard.engine.aggregate.question import Aggregate
from dashboard.engine.aggregate.rows import GroupedRows
from dashboard.engine.aggregate.totaller import RECORDS, By, Sweep
from dashboard.engine.cancellation import cancellable
from dashboard.engine.engine import Question
from dashboard.engine.partition import Partition
from dashboard.engine.strata import Strata
from dashboard.model.clauses import EVERYTHING
from dashboard.model.column import Column


@dataclass(frozen=True)
class Prepare(Question[None]):
    """Has each partition build a `Pyramid` of each measure, for a `Totaller` to find there.

    Where it can, it rolls each up as well, and so spares a later one with no `by` its passes.
    """

    sweep: Sweep
    by: By
    measures: frozenset[Compact]

    def answer(self, part: Partition) -> None:
        sweep, groups = self.sweep, groups_of(part, self.by)
        strata = part.ahead.get(sweep.dimension, lambda: Strata.of(part, sweep.dimension))
        keys = {each: (sweep, self.by, each) for each in self.measures}
        lacking = [each for each, key in keys.items() if part.ahead.peek(key) is None]
        if not (lacking and groups.size and (span := span_for(strata, groups))):
            return
        among = reduce(and_, sweep.others, EVERYTHING)
        # Records come last, as a sum may have counted them by then.
        cells = GroupedRows.of(part, among, cells_of(strata, span, groups, part.blocks(2)))
        for each in cancellable(sorted(lacking, key=lambda each: each == RECORDS)):
            pyramid = part.ahead.get(keys[each], partial(Pyramid.of, each, cells, groups.size))
            if self.by and span == span_for(strata, groups_of(part, ())):
                part.ahead.get((sweep, (), each), pyramid.rolled_up)

    def merge(self, answers: Sequence[None]) -> None:
        return None


def preparations(
    questions: Iterable[Aggregate], dimension: str, columns: Mapping[str, Column]
) -> list[Prepare]:
    """What makes these questions quick, with any ranges on a dimension in place of their own."""
    needs: defaultdict[tuple[Sweep, By], set[Compact]] = defaultdict(set)
    for question in (each for each in questions if each.within == EVERYTHING):
        sweep = Sweep.of(question.among, dimension)
        measures = (counted_once(each, columns) for _, each in question.measures)
        for by, measure in _needs(question.by, measures):
            needs[sweep, by].add(measure)
    return [Prepare(*key, frozenset(measures)) for key, measures in needs.items()]


def _needs(by: By, measures: Iterable[Measure]) -> Iterator[tuple[By, Compact]]:
    """The pyramids from which a `Totaller` would count records, and total these measures."""
    yield from ((by, RECORDS), ((), RECORDS))
    for measure in measures:
        if isinstance(measure, Compact):
            yield by, measure
        elif isinstance(measure, Formula):
            yield from _needs(by, (each for _, each in measure.parts))
        elif isinstance(measure, Share):
            yield from (*_needs(by, [measure.of]), *_needs((), [measure.of]))
