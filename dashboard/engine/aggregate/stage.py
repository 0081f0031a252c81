"""The stage after the merge: all that needs several groups at once, such as windows and a top N."""

from abc import ABC, abstractmethod
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace
from typing import Any

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc
from numpy.typing import NDArray

from dashboard.engine.aggregate.empty_periods import with_empty_periods
from dashboard.engine.aggregate.groupings import Every, encoded, joined
from dashboard.engine.aggregate.measure_base import Measure
from dashboard.engine.aggregate.measures import quotient
from dashboard.engine.aggregate.question import Aggregate, Counts, Totals, narrowed
from dashboard.engine.aggregate.rows import Floats
from dashboard.engine.aggregate.samples import Sample, sample_of
from dashboard.engine.aggregate.trees import windows_in
from dashboard.engine.aggregate.windowing import with_windows
from dashboard.engine.engine import Engine
from dashboard.model.clauses import Clause


def totals_of(engine: Engine, question: Aggregate, active: Clause | None = None) -> Totals:
    """The answer to a question, with its windows, and with the zeros of periods with no records.

    Answers about any of the `active` records line up.
    """
    active = question.among if active is None else active
    if windows_in(*(each for _, each in question.measures)):
        return with_windows(engine, question, active)
    if question.by and isinstance(question.by[0], Every):
        return with_empty_periods(engine, question, active)
    return engine.ask(narrowed(engine, question, active))


@dataclass(frozen=True, eq=False)
class Summary:
    """The table that a view draws, labels, sorts and downloads. Index it by a column's name.

    Its columns are the measures of `totals`, and those `derived` from several of its groups.
    `samples` has the records on which those rest.
    """

    totals: Totals
    derived: Mapping[str, Floats]
    samples: Mapping[str, Sample | None] = field(default_factory=dict)

    def __getitem__(self, name: str) -> Floats:
        return self.derived[name] if name in self.derived else self.totals[name]

    def exact(self, name: str) -> NDArray[Any]:
        """See `Totals.exact`."""
        return self.derived[name] if name in self.derived else self.totals.exact(name)

    def sample(self, name: str) -> Sample | None:
        """The records on which a column rests, if it is a mean or a rate."""
        return self.samples.get(name) if name in self.derived else sample_of(self.totals, name)

    @property
    def keys(self) -> tuple[pa.Array, ...]:
        return self.totals.keys

    @property
    def counts(self) -> Counts:
        return self.totals.counts

    @property
    def present(self) -> NDArray[np.bool_]:
        return self.totals.present


class Derived(ABC):
    """A column whose value for one group depends on other groups."""

    @abstractmethod
    def values(self, totals: Totals, level: Sequence[int]) -> Floats:
        """`[group]`. `level` has the place in the question of each grouping that `totals` keeps."""

    def sample(self, totals: Totals, level: Sequence[int]) -> Sample | None:
        """The records on which it rests, if it is a rate."""
        return None


@dataclass(frozen=True)
class ShareWithin(Derived):
    """A measure as a share of its total over the groups that are alike in some groupings."""

    measure: str
    groupings: tuple[int, ...]

    def values(self, totals: Totals, level: Sequence[int]) -> Floats:
        wholes = self._wholes(totals, level)
        return quotient(totals[self.measure], _merged(totals, wholes)[self.measure][wholes])

    def sample(self, totals: Totals, level: Sequence[int]) -> Sample | None:
        return _sample_of_wholes(totals, self.measure, self._wholes(totals, level))

    def _wholes(self, totals: Totals, level: Sequence[int]) -> Counts:
        alike = [keys for at, keys in zip(level, totals.keys, strict=True) if at in self.groupings]
        wholes = np.zeros_like(totals.counts)
        if alike:
            wholes += joined([encoded(pa.chunked_array([keys])) for keys in alike]).codes
        return wholes


@dataclass(frozen=True, eq=False)
class ShareOfBar(Derived):
    """A measure as a share of `bars[slot]`, where the slot is the key of the first grouping.

    The bars are those of the records of `wholes`, which has the same groups.
    """

    measure: str
    bars: Floats
    wholes: Totals

    def values(self, totals: Totals, level: Sequence[int]) -> Floats:
        return quotient(totals[self.measure], self.bars[totals.keys[0].to_numpy()])

    def sample(self, totals: Totals, level: Sequence[int]) -> Sample | None:
        slots = totals.keys[0].to_numpy().astype(np.int64)
        return _sample_of_wholes(self.wholes, self.measure, slots)


def _merged(totals: Totals, wholes: Counts) -> Totals:
    return totals.regrouped(wholes, int(wholes.max(initial=0)) + 1)


def _sample_of_wholes(totals: Totals, measure: str, wholes: Counts) -> Sample | None:
    """For each group, that of the whole which it is a part of."""
    sample = sample_of(_merged(totals, wholes), measure, as_base=True)
    return sample and sample.taken(wholes)


def summary_of(
    totals: Totals, derived: Mapping[str, Derived], level: Sequence[int] | None = None
) -> Summary:
    """With a `level`, the subtotals by only the groupings at those places."""
    level = range(len(totals.keys)) if level is None else level
    if len(level) < len(totals.keys):
        totals = totals.rolled_up(level)
    values = {name: each.values(totals, level) for name, each in derived.items()}
    samples = {name: each.sample(totals, level) for name, each in derived.items()}
    return Summary(totals, values, samples)


def combined(totals: Totals, into: Counts, size: int, precedence: Counts) -> Totals:
    """Each group merged `into` one of `size`, or for -1 into a further one that has no keys.

    A merged group takes the keys of its member with the lowest `precedence`.
    """
    members = np.argsort(precedence, kind="stable")[::-1]
    members = members[into[members] >= 0]
    naming = np.full(size + 1, -1)
    naming[into[members]] = members
    keys = tuple(each.take(pa.array(naming, mask=naming < 0)) for each in totals.keys)
    return replace(totals.regrouped(np.where(into < 0, size, into), size + 1), keys=keys)


@dataclass(frozen=True)
class Ranking:
    """A dimension's `categories`, in order of how far from zero their `measure` is.

    Text has none, and then all of its values are ranked.
    """

    dimension: str
    categories: tuple[str | bool, ...]
    measure: Measure

    def top(self, engine: Engine, most: int, by: Sequence[Clause]) -> tuple[str | bool, ...]:
        """In their own order. The records of the first clause decide, and later ones break ties."""
        keys: list[Any] = []
        for among in by:
            present, values = self._totals(engine, among)
            keys += [~present, -abs(values)]
        return tuple(self._values(engine).take(np.sort(np.lexsort(keys[::-1])[:most])).to_pylist())

    def others(self, engine: Engine, among: Clause, kept: Sequence[str | bool]) -> int:
        """How many categories these records have, besides those `kept`."""
        present = self._values(engine).filter(self._totals(engine, among)[0])
        return len(present) - pc.is_in(present, pa.array(kept, present.type)).true_count

    def _values(self, engine: Engine) -> pa.Array:
        def listed() -> pa.Array:
            (keys,) = engine.ask(Aggregate(by=[self.dimension])).keys
            return (
                pa.array(self.categories, keys.type) if self.categories else keys.drop_null().sort()
            )

        return engine.derived.get(("ranked", self.dimension, self.categories), listed)

    def _totals(self, engine: Engine, among: Clause) -> tuple[NDArray[np.bool_], Floats]:
        totals = totals_of(engine, Aggregate(among, [self.dimension], {"": self.measure}))
        own = pc.index_in(self._values(engine), totals.keys[0]).fill_null(-1).to_numpy()
        return np.append(totals.present, False)[own], np.append(totals[""], np.nan)[own]
