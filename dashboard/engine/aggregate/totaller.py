"""Totals some records: from each `Pyramid` that a partition has ready, or else by a scan."""

from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from dashboard.engine.aggregate.groupings import Grouping, Groups, groups_of, known_groups
from dashboard.engine.aggregate.measure_base import Measure, Places
from dashboard.engine.aggregate.measures import Mean, RecordCount, Sum
from dashboard.engine.aggregate.pyramids import Cover, span_for
from dashboard.engine.aggregate.rows import GroupedRows
from dashboard.engine.bits import holds
from dashboard.engine.cache import cached_property
from dashboard.engine.partition import Partition
from dashboard.engine.strata import Strata, Whole
from dashboard.model.clauses import And, Clause, Filter

By = tuple[Grouping, ...]
RECORDS = RecordCount()
LONG_SCAN = 500_000  # rows, from which the states of a scan are worth sharing between questions
_MOST_ROLLED_UP = 4096  # groups. A pass by more takes far longer than one by none


def parts_of(clause: Clause) -> tuple[Clause, ...]:
    """Those that must all hold."""
    return clause.parts if isinstance(clause, And) else (clause,)


def filtered_by(clause: Clause) -> str | None:
    """The dimension, if the clause is made only of filters on one."""
    if isinstance(clause, Filter):
        return clause.dimension
    names = set(map(filtered_by, clause.children))
    return names.pop() if len(names) == 1 else None


@dataclass(frozen=True)
class Sweep:
    """Ranges move along a `dimension`, over the records for which all the `others` hold."""

    dimension: str
    others: frozenset[Clause]

    @classmethod
    def of(cls, among: Clause, dimension: str) -> "Sweep":
        fixed = (each for each in parts_of(among) if filtered_by(each) != dimension)
        return cls(dimension, frozenset(fixed))


@dataclass(frozen=True, eq=False)
class _Step:
    """One step of a sweep: whole `runs` of its pyramids, and the rows at the edges."""

    sweep: Sweep
    runs: Whole
    edges: GroupedRows


@dataclass(frozen=True, eq=False)
class Totaller:
    """Of the records `among` some. `by` is None unless the `groups` are all of the partition's.

    It never waits for one that is being built.
    """

    part: Partition
    among: Clause
    groups: Groups
    by: By | None

    @classmethod
    def of_all(cls, part: Partition, among: Clause) -> "Totaller":
        """As one group."""
        return cls(part, among, groups_of(part, ()), ())

    def whole(self, among: Clause | None = None) -> "Totaller":
        """Its own records or some others, as one group."""
        if among is not None and among != self.among:
            return self.of_all(self.part, among)
        return self._ungrouped if self.groups.keys else self

    def counts(self) -> Whole:
        """`[group]`"""
        if self._step:
            return self.total(RECORDS)[0].astype(np.int64)
        if not self.groups.keys:
            return np.array([self.part.count(self.among)])
        if self.by is None or self.part.size < LONG_SCAN:
            return self._scanned.counts
        return self.part.by_clause.get((self.among, self.by), lambda: self._scanned.counts)

    def total(self, measure: Measure) -> Any:
        """The same as the measure's `total` of the rows."""
        step = self._step
        if step and (pyramid := self.part.ahead.peek((step.sweep, self.by, measure))):
            return step.edges.shared(pyramid, lambda: pyramid.total(step.runs, step.edges))
        if isinstance(measure, Sum | Mean) and self.by is not None and self.part.size >= LONG_SCAN:
            return self._shared_scan(measure)
        return measure.total(self._scanned)

    def _shared_scan(self, measure: Measure) -> Any:
        """Headline numbers mostly repeat the sums of a chart, and one pass then serves both.

        Whichever asks first, the pass goes by the groups that the sum last had, and is rolled up
        for the total. Each total uses that note up, so it soon forgets a chart that has gone.
        """
        notes, note = self.part.by_column, ("last grouped", measure)
        if self.by and self.groups.size <= _MOST_ROLLED_UP:
            notes.put(note, self.by)

        def scan() -> Any:
            if self.by or not (finer := self._finer(notes.peek(note))):
                return measure.total(self._scanned)
            state = finer.total(measure)
            finer.counts()  # which that pass has mostly found too
            notes.put(note, None)
            return measure.merge([state], Places([np.zeros(finer.groups.size, np.int64)]), 1)

        return self.part.by_clause.get((self.among, self.by, measure), scan)

    def _finer(self, by: By | None) -> "Totaller | None":
        """Of the same records, if those groups are still known."""
        if by is None or (groups := known_groups(self.part, by)) is None:
            return None
        return self._scanned.shared(by, lambda: Totaller(self.part, self.among, groups, by))

    @cached_property
    def _ungrouped(self) -> "Totaller":
        return self.of_all(self.part, self.among)

    @cached_property
    def _scanned(self) -> GroupedRows:
        return GroupedRows.of(self.part, self.among, self.groups)

    @cached_property
    def _step(self) -> _Step | None:
        ahead = self.part.ahead
        for dimension in filter(None, map(filtered_by, parts_of(self.among))):
            if (strata := ahead.peek(dimension)) is None:
                continue
            sweep = Sweep.of(self.among, dimension)
            if ahead.peek((sweep, self.by, RECORDS)) and (span := span_for(strata, self.groups)):
                cover = self._cover(sweep, strata, span)
                return _Step(sweep, cover.runs, GroupedRows(self.part, cover.rows, self.groups))
        return None

    def _cover(self, sweep: Sweep, strata: Strata, span: int) -> Cover:
        def make() -> Cover:
            moving = And(tuple(e for e in parts_of(self.among) if e not in sweep.others))
            cover = Cover.of(moving, strata, span)
            for each in sweep.others:
                cover = replace(cover, rows=cover.rows[holds(self.part.bits(each), cover.rows)])
            return cover

        return self.part.row_lists.get(("cover", self.among, sweep.dimension, span), make)
