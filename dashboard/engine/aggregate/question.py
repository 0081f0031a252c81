"""`Aggregate`, the question for grouped totals, and `Totals`, its answer."""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any

import numpy as np
import pandas as pd
import pyarrow as pa
from numpy.typing import NDArray

from dashboard.engine.aggregate.groupings import (
    Bins,
    Grouping,
    Groups,
    Values,
    encoded,
    groups_of,
    joined,
)
from dashboard.engine.aggregate.measure_base import Measure, Places
from dashboard.engine.aggregate.measures import Count, Mean
from dashboard.engine.aggregate.once import counted_once, of_records
from dashboard.engine.aggregate.rows import Floats
from dashboard.engine.aggregate.sums import WIDEST
from dashboard.engine.aggregate.totaller import Totaller
from dashboard.engine.cancellation import cancellable
from dashboard.engine.engine import Additive, Engine, Question
from dashboard.engine.partition import Partition
from dashboard.model.clauses import EVERYTHING, Clause
from dashboard.model.scale import Scale

Counts = NDArray[np.int64]
MOST_GROUPS = 250_000


@dataclass(frozen=True, eq=False)
class Totals:
    """`keys[grouping][group]` and `counts[group]`. Index it by a measure's name for its values.

    It has every group of the table, whichever records were asked about, so answers line up.
    Those that are `kept` have a value, though perhaps no records. `note` is on its windows.
    """

    keys: tuple[pa.Array, ...]
    counts: Counts
    states: Mapping[str, tuple[Measure, Any]]
    kept: NDArray[np.bool_] | None = None
    note: str = ""

    @property
    def present(self) -> NDArray[np.bool_]:
        """`[group]`: which to show."""
        return self.counts > 0 if self.kept is None else self.kept

    def __getitem__(self, name: str) -> Floats:
        """Worked out once, so nothing may change the array."""
        if name not in self._values:
            measure, state = self.states[name]
            self._values[name] = measure.values(state)
        return self._values[name]

    @cached_property
    def _values(self) -> dict[str, Floats]:
        return {}

    def exact(self, name: str) -> NDArray[Any]:
        """A measure's values, with Python integers for sums that a float would blur."""
        (measure, state), values = self.states[name], self[name]
        return measure.exact(state) if (abs(values) >= WIDEST).any() else values

    def measured(self, name: str) -> Counts:
        """How many records of each group gave the measure a value."""
        measure, state = self.states[name]
        found = measure.measured(state)
        return self.counts if found is None else found.astype(np.int64)

    def effective(self, name: str) -> Floats:
        """The effective sample size of each group: `measured`, or less where weights differ."""
        measure, state = self.states[name]
        found = measure.effective(state)
        return self.counts.astype(np.float64) if found is None else found

    def regrouped(self, places: Counts, size: int) -> "Totals":
        """With each group merged into one of `size`. It is as exact as totalling them anew."""
        return _merged([self], Places([places]), (), size)

    def rolled_up(self, kept: Sequence[int]) -> "Totals":
        """By only the groupings at these places."""
        if not kept:
            return self.regrouped(np.zeros_like(self.counts), 1)
        groups = joined([encoded(pa.chunked_array([self.keys[at]])) for at in kept])
        return _merged([self], Places([groups.codes.astype(np.int64)]), groups.keys, groups.size)

    @property
    def nbytes(self) -> int:
        arrays = _arrays([state for _, state in self.states.values()])
        return self.counts.nbytes + sum({id(each): each.nbytes for each in arrays}.values())


def _arrays(state: Any) -> list[Any]:
    """Measures may share one."""
    is_nested = isinstance(state, list | tuple)
    return [array for each in state for array in _arrays(each)] if is_nested else [state]


@dataclass(frozen=True, init=False)
class Aggregate(Question[Totals]):
    """Groups the records `among` some, and measures each. In `by`, a name means its values.

    The answer has the groups of the records `within` some, which must hold those that it is among.
    """

    among: Clause
    by: tuple[Grouping, ...]
    measures: tuple[tuple[str, Measure], ...]
    within: Clause

    def __init__(
        self,
        among: Clause = EVERYTHING,
        by: Iterable[Grouping | str] = (),
        measures: Mapping[str, Measure] | Iterable[tuple[str, Measure]] = (),
        within: Clause = EVERYTHING,
    ) -> None:
        groupings = tuple(Values(each) if isinstance(each, str) else each for each in by)
        named = tuple(dict(measures).items())
        vars(self).update(among=among, by=groupings, measures=named, within=within)

    def answer(self, part: Partition) -> Totals:
        def total() -> Totals:
            groups = _groups_within(part, self.by, self.within)
            by = self.by if self.within == EVERYTHING else None
            totaller = Totaller(part, self.among, groups, by)
            counted = [(name, counted_once(each, part.columns)) for name, each in self.measures]
            states = {name: (each, each.state(totaller)) for name, each in cancellable(counted)}
            return Totals(groups.keys, totaller.counts(), states)

        return part.by_clause.get(self, total)

    def merge(self, answers: Sequence[Totals]) -> Totals:
        keys, size = answers[0].keys, len(answers[0].counts)
        places = [np.arange(size)] * len(answers)
        if not all(each.is_numbered for each in self.by):
            alike = zip(*(each.keys for each in answers), strict=True)
            groups = joined([encoded(pa.chunked_array(each)) for each in alike])
            keys, size = groups.keys, groups.size
            ends = np.cumsum([len(each.counts) for each in answers])
            places = np.split(groups.codes.astype(np.int64), ends[:-1])
        return _merged(answers, Places(places), keys, size)


def _groups_within(part: Partition, by: tuple[Grouping, ...], within: Clause) -> Groups:
    """The codes of other rows mean nothing."""
    groups = groups_of(part, by)
    if within == EVERYTHING or all(each.is_numbered for each in by):
        return groups
    rows, codes = part.rows(within), np.zeros(part.size, np.int32)
    codes[rows], held = pd.factorize(groups.codes[rows])
    return Groups(codes, tuple(each.take(held) for each in groups.keys))


def _merged(
    answers: Sequence[Totals], places: Places, keys: tuple[pa.Array, ...], size: int
) -> Totals:
    counts = np.zeros(size, np.int64)
    for each, place in zip(answers, places, strict=True):
        np.add.at(counts, place, each.counts)
    states = {
        name: (measure, measure.merge([each.states[name][1] for each in answers], places, size))
        for name, (measure, _) in answers[0].states.items()
    }
    if answers[0].kept is None:
        return Totals(keys, counts, states)
    kept = np.bincount(places[0], answers[0].kept, size) > 0
    return Totals(keys, counts, states, kept, answers[0].note)


@dataclass(frozen=True)
class GroupCount(Additive[int]):
    """At least the number of groups, and at most that times the partitions. Ask it first."""

    by: tuple[Grouping | str, ...]
    among: Clause = EVERYTHING

    def answer(self, part: Partition) -> int:
        return _groups_within(part, Aggregate(by=self.by).by, self.among).size


def count_of_groups(engine: Engine, by: tuple[Grouping | str, ...]) -> int:
    """The whole table's `GroupCount`, which is asked only once."""
    return engine.derived.get(GroupCount(by), lambda: engine.ask(GroupCount(by)))


def narrowed(engine: Engine, question: Aggregate, active: Clause) -> Aggregate:
    """If the table has too many groups, to those of its own records and the `active` ones."""
    keyed = tuple(each for each in question.by if not each.is_numbered)
    if not keyed or count_of_groups(engine, keyed) <= MOST_GROUPS:
        return question
    return Aggregate(question.among, question.by, question.measures, active | question.among)


@dataclass(frozen=True)
class Histogram(Additive[Counts]):
    """The counts of an `Aggregate` by `Bins`, from position 0 to 1, without the outer slots."""

    among: Clause
    scale: Scale
    bins: int

    @property
    def aggregate(self) -> Aggregate:
        return Aggregate(self.among, [Bins(replace(self.scale, flipped=False), self.bins)])

    def answer(self, part: Partition) -> Counts:
        counts = self.aggregate.answer(part).counts[1:-2]
        return counts[::-1] if self.scale.flipped else counts


def mean_of(engine: Engine, among: Clause, name: str) -> float | None:
    """Of the records' values, as an axis number. None if no record has a finite one."""
    measure = Mean(of_records(engine.columns[name]))
    (mean,) = engine.ask(Aggregate(among, measures={"mean": measure}))["mean"]
    return None if np.isnan(mean) else float(mean)


def commonest_of(engine: Engine, among: Clause, scale: Scale) -> int | None:
    """The place of a category on its scale, or None if no record has one."""
    by = Bins(replace(scale, flipped=False), max(len(scale.categories), 1))
    counts = engine.ask(Aggregate(among, [by], {"": Count()}))[""][1:-2]
    return int(counts.argmax()) if counts.any() else None
