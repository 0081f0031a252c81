"""The records on which a mean or a rate rests. A count, a sum or an extreme needs none."""

import ast
from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from functools import lru_cache
from typing import Any

import numpy as np

from dashboard.engine.aggregate.comoments import Correlation
from dashboard.engine.aggregate.distinct import Quantile
from dashboard.engine.aggregate.formulas import Formula
from dashboard.engine.aggregate.measure_base import Measure
from dashboard.engine.aggregate.measures import Count, Mean, Share, Std
from dashboard.engine.aggregate.once import Once
from dashboard.engine.aggregate.question import Counts, Totals
from dashboard.engine.aggregate.reached import Reached
from dashboard.engine.aggregate.rows import Floats
from dashboard.sources.expressions import Expression


@dataclass(frozen=True, eq=False)
class Sample:
    """`[group]`. As many records of equal weight as `effective` would be just as sure."""

    records: Counts
    effective: Floats

    def taken(self, groups: Counts) -> "Sample":
        return Sample(self.records[groups], self.effective[groups])

    def or_less(self, other: "Sample") -> "Sample":
        records = np.minimum(self.records, other.records)
        return Sample(records, np.minimum(self.effective, other.effective))


def sample_of(totals: Totals, name: str, *, as_base: bool = False) -> Sample | None:
    """A mean rests on its values, a rate on what it divides by, and a formula on its weakest part.

    `as_base` gives any measure one, for something else that is divided by it.
    """
    return _least(_samples(*totals.states[name], totals.counts, as_base), len(totals.counts))


def _samples(measure: Measure, state: Any, counts: Counts, is_base: bool) -> Iterator[Sample]:
    if isinstance(measure, Share):
        yield from _samples(measure.of, state[-1], counts.sum(keepdims=True), True)
    elif isinstance(measure, Reached):
        yield from _samples(measure.of, state[0], counts, is_base)
    elif isinstance(measure, Formula):
        for (place, part), own in zip(measure.parts, state, strict=True):
            yield from _samples(part, own, counts, is_base or place in _divisors(measure.text))
    elif is_base or _is_estimate(measure):
        found: Any = measure.measured(state)
        if found is None:
            found = measure.records(state) if isinstance(measure, Count) else counts
        effective = measure.effective(state)
        yield Sample(found.astype(np.int64), found + 0.0 if effective is None else effective)


def _is_estimate(measure: Measure) -> bool:
    own = measure.measure if isinstance(measure, Once) else measure
    return isinstance(own, Mean | Quantile | Std | Correlation)


def _least(samples: Iterable[Sample], size: int) -> Sample | None:
    least = None
    for each in samples:
        least = each.or_less(least) if least else each
    if least and len(least.records) != size:  # that of the whole, for a share
        return least.taken(np.zeros(size, np.int64))
    return least


@lru_cache(256)
def _divisors(text: str) -> set[str]:
    """The places in an expression of all that stands below a division."""
    expression = Expression(text)
    divisions = (each for each in ast.walk(expression.tree) if isinstance(each, ast.BinOp))
    below = (each.right for each in divisions if isinstance(each.op, ast.Div))
    nodes = (node for each in below for node in ast.walk(each) if isinstance(node, ast.expr))
    return set(map(expression.place, nodes))
