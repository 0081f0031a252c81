"""Confidence intervals: Student's for a mean, and Wilson's for a share of records."""

import ast
from collections.abc import Mapping
from dataclasses import dataclass, replace

import numpy as np

from dashboard.engine.aggregate.formulas import Formula, MeasureReader
from dashboard.engine.aggregate.measure_base import Measure
from dashboard.engine.aggregate.measures import Count, Mean, Share, Std, Sum, quotient
from dashboard.engine.aggregate.once import keys_of
from dashboard.engine.aggregate.rows import Floats, Operand
from dashboard.engine.aggregate.windows import Window
from dashboard.model.column import Column
from dashboard.sources.expressions import Expression

Columns = Mapping[str, Column]


def student(mean: Floats, deviation: Floats, size: Floats, level: float) -> Floats:
    """`[low, high][group]`. One record has none."""
    from scipy.special import stdtrit  # slow to import, and seldom needed

    size = np.where(size > 1, size, np.nan)
    reach = stdtrit(size - 1, (1 + level) / 2) * deviation / np.sqrt(size)
    return np.array([mean - reach, mean + reach])


def wilson(share: Floats, size: Floats, level: float) -> Floats:
    """`[low, high][group]`. It stays between 0 and 1, and has a width even at either."""
    from scipy.special import ndtri

    share, pull = share.clip(0, 1), quotient(ndtri((1 + level) / 2) ** 2, size)
    reach = np.sqrt(pull * share * (1 - share) + pull**2 / 4)
    low, high = ((share + pull / 2 + way * reach) / (1 + pull) for way in (-1, 1))
    return np.array([low.clip(0, share), high.clip(share, 1)])


@dataclass(frozen=True)
class Interval:
    """That of a measure which is `offset` plus `factor` times a mean or a share.

    A mean has a `deviation`, which must be totalled beside it.
    """

    deviation: Measure | None = None
    offset: float = 0.0
    factor: float = 1.0

    def ends(self, values: Floats, deviations: Floats | None, size: Floats, level: float) -> Floats:
        """`[low, high][group]`"""
        if deviations is not None:
            return student(values, abs(self.factor) * deviations, size, level)
        shares = wilson((values - self.offset) / self.factor, size, level)
        return np.sort(self.offset + self.factor * shares, axis=0)

    def then(self, offset: float, factor: float) -> "Interval":
        return replace(self, offset=offset + factor * self.offset, factor=factor * self.factor)


def interval_of(measure: Measure, columns: Columns) -> Interval | None:
    """None if neither kind is right for it, as for a median or a ratio of two sums."""
    if keys_of(measure, columns) is not None:
        return None
    if type(measure) is Mean:
        return Interval(None if _is_flag(measure.of, columns) else Std(measure.of))
    if isinstance(measure, Share):
        return Interval() if _is_count(measure.of, columns) else None
    if isinstance(measure, Formula):
        expression = Expression(measure.text)
        return _Reading(expression, dict(measure.parts), columns).interval(expression.tree)
    if isinstance(measure, Window) and (inner := interval_of(measure.of, columns)):
        return replace(inner, deviation=inner.deviation and replace(measure, of=inner.deviation))
    return None


@dataclass(frozen=True)
class _Reading:
    """Finds the one mean or share that a formula moves and stretches, as `1 - mean(late)` does."""

    expression: Expression
    parts: Mapping[str, Measure]
    columns: Columns

    def interval(self, node: ast.expr) -> Interval | None:
        if part := self._part(node):
            return interval_of(part, self.columns)
        match node:
            case ast.UnaryOp(ast.USub(), inner):
                return self._moved(inner, 0, -1)
            case ast.BinOp(above, ast.Div(), below) if self._part(below):
                return self._rate(above, below)
            case ast.BinOp(left, operator, right):
                return self._with_constant(left, operator, right)
        return None

    def _with_constant(
        self, left: ast.expr, operator: ast.operator, right: ast.expr
    ) -> Interval | None:
        match self._number(left), operator, self._number(right):
            case float(number), ast.Add() | ast.Sub(), None:
                return self._moved(right, number, 1 if isinstance(operator, ast.Add) else -1)
            case None, ast.Add() | ast.Sub(), float(number):
                return self._moved(left, number if isinstance(operator, ast.Add) else -number, 1)
            case float(number), ast.Mult(), None if number:
                return self._moved(right, 0, number)
            case None, ast.Mult() | ast.Div(), float(number) if number:
                return self._moved(
                    left, 0, number if isinstance(operator, ast.Mult) else 1 / number
                )
        return None

    def _rate(self, above: ast.expr, below: ast.expr) -> Interval | None:
        """Some of the records that are counted below, perhaps as in `100 * count(x) / count()`."""
        factor = 1.0
        if isinstance(above, ast.BinOp) and isinstance(above.op, ast.Mult):
            for one, other in (above.left, above.right), (above.right, above.left):
                if number := self._number(one):
                    factor, above = number, other
        some, whole = self._part(above), self._part(below)
        if not (isinstance(some, Count | Sum) and isinstance(whole, Count)):
            return None
        is_flags = isinstance(some, Sum) and _is_flag(some.of, self.columns)
        is_counted = is_flags or isinstance(some, Count)
        is_part = whole.of in (None, some.of) and keys_of(some, self.columns) is None
        return Interval(factor=factor) if is_counted and is_part else None

    def _moved(self, node: ast.expr, offset: float, factor: float) -> Interval | None:
        inner = self.interval(node)
        return inner and inner.then(offset, factor)

    def _part(self, node: ast.expr) -> Measure | None:
        return self.parts.get(self.expression.place(node))

    def _number(self, node: ast.expr) -> float | None:
        value = self.expression.constant(node) if self.expression.is_constant(node) else None
        return float(value) if isinstance(value, int | float) else None


def _is_count(measure: Measure, columns: Columns) -> bool:
    return isinstance(measure, Count) and keys_of(measure, columns) is None


def _is_flag(of: Operand, columns: Columns) -> bool:
    """A condition, or a column of zeros and ones."""
    column = columns.get(of) if isinstance(of, str) else None
    if column and column.type == "integer":
        return (column.low, column.high) == (0, 1)
    return MeasureReader(columns, {}).kind_of(of) == "condition"
