"""Reads a measure as one sum over another, which is what lets its change be parted."""

import ast
from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any

import numpy as np

from dashboard.engine.aggregate import sums
from dashboard.engine.aggregate.formulas import Formula
from dashboard.engine.aggregate.measure_base import Measure
from dashboard.engine.aggregate.measures import Count, Mean, RecordCount, Sum
from dashboard.engine.aggregate.rows import Floats
from dashboard.sources.expressions import Expression

# A total, and for a mean which of the two sums in its state is meant.
Term = tuple[Measure, int | None]
Terms = tuple[tuple[float, Term], ...]  # each with its factor


@dataclass(frozen=True)
class Ratio:
    """`offset + above / below`. A sum has nothing `below`, and a constant nothing `above`."""

    above: Terms = ()
    below: Terms = ()
    offset: float = 0.0

    def times(self, factor: float) -> "Ratio":
        above = tuple((own * factor, term) for own, term in self.above)
        return Ratio(above, self.below, self.offset * factor)

    def plus(self, other: "Ratio") -> "Ratio | None":
        if self.above and other.above and self.below != other.below:
            return None
        below = self.below or other.below
        return Ratio(self.above + other.above, below, self.offset + other.offset)

    def over(self, other: "Ratio") -> "Ratio | None":
        if not other.above:
            return self.times(1 / other.offset) if other.offset else None
        are_sums = self.above and not (self.below or other.below or self.offset or other.offset)
        return Ratio(self.above, other.above) if are_sums else None


def ratio_of(measure: Measure) -> Ratio | None:
    """None for a measure whose whole does not follow from its groups, such as a median."""
    if isinstance(measure, Count | RecordCount | Sum):
        return Ratio(((1.0, (measure, None)),))
    if isinstance(measure, Mean):
        return Ratio(((1.0, (measure, 0)),), ((1.0, (measure, 1)),))
    if isinstance(measure, Formula):
        expression = Expression(measure.text)
        return _read(expression, expression.tree, dict(measure.parts))
    return None


def summed(terms: Terms, measure: Measure, state: Any) -> Floats:
    """`[group]`, from the state of the measure that the terms are of. No value counts as 0."""
    states = _states_in(measure, state)
    found = (
        factor * (total.values(states[total]) if at is None else sums.settled(states[total][at]))
        for factor, (total, at) in terms
    )
    return np.sum([np.nan_to_num(each) for each in found], axis=0)


def _states_in(measure: Measure, state: Any) -> dict[Measure, Any]:
    if not isinstance(measure, Formula):
        return {measure: state}
    inner = (_states_in(part, own) for (_, part), own in zip(measure.parts, state, strict=True))
    return {total: own for each in inner for total, own in each.items()}


def _read(expression: Expression, node: ast.expr, parts: Mapping[str, Measure]) -> Ratio | None:
    if part := parts.get(expression.place(node)):
        return ratio_of(part)
    match node:
        case ast.Constant(int() | float() as number):
            return Ratio(offset=number)
        case ast.UnaryOp(ast.USub(), inner):
            found = _read(expression, inner, parts)
            return found and found.times(-1)
        case ast.BinOp(left, operator, right):
            one, other = (_read(expression, each, parts) for each in (left, right))
            return one and other and _combined(one, operator, other)
    return None


def _combined(one: Ratio, operator: ast.operator, other: Ratio) -> Ratio | None:
    match operator:
        case ast.Add():
            return one.plus(other)
        case ast.Sub():
            return one.plus(other.times(-1))
        case ast.Div():
            return one.over(other)
        case ast.Mult() if not other.above:
            return one.times(other.offset)
        case ast.Mult() if not one.above:
            return other.times(one.offset)
    return None
