"""Which measures are in percentage points, as a column read from "12.5%" is."""

import ast
import math
from collections.abc import Callable, Mapping

from dashboard.engine.aggregate.distinct import CountDistinct
from dashboard.engine.aggregate.formulas import Formula
from dashboard.engine.aggregate.measure_base import Measure
from dashboard.engine.aggregate.measures import Count, Share
from dashboard.engine.aggregate.windows import Window
from dashboard.model.column import NUMBERS, Column, find_name
from dashboard.sources.expressions import Expression


def is_in_points(measure: Measure, columns: Mapping[str, Column]) -> bool:
    """A mean, a difference and a weighted mean of such columns are. A ratio of two is not."""
    return _power(measure, columns) == 1


def _power(measure: Measure, columns: Mapping[str, Column]) -> float:
    """Of the unit `%` in the measure's own unit. NaN if a constant may have rescaled it."""

    def of_column(name: str) -> float:
        column = columns[find_name(columns, name)]
        return float(column.unit == "%" and column.type in NUMBERS)

    if isinstance(measure, Formula):
        formula, parts = Expression(measure.text), dict(measure.parts)

        def of_part(node: ast.expr) -> float | None:
            part = parts.get(formula.place(node))
            return None if part is None else _power(part, columns)

        return _combined(formula.tree, of_part)
    if isinstance(measure, Window):
        return _power(measure.of, columns)
    operand = getattr(measure, "of", None)
    if operand is None or isinstance(measure, Count | CountDistinct | Share):
        return 0
    if isinstance(operand, str):
        return of_column(operand) if operand in columns else 0
    expression = Expression(operand.text)

    def of_name(node: ast.expr) -> float | None:
        if isinstance(node, ast.Name) and not expression.is_constant(node):
            return of_column(expression.name(node))
        return None

    return _combined(expression.tree, of_name)


def _combined(node: ast.expr, of_leaf: Callable[[ast.expr], float | None]) -> float:
    if (own := of_leaf(node)) is not None:
        return own
    match node:
        case ast.BinOp(left, ast.Mult(), right):
            return _combined(left, of_leaf) + _combined(right, of_leaf)
        case ast.BinOp(left, ast.Div(), right):
            return _combined(left, of_leaf) - _combined(right, of_leaf)
        case ast.BinOp(left, ast.Add() | ast.Sub(), right) | ast.IfExp(_, left, right):
            first = _combined(left, of_leaf)
            return _combined(right, of_leaf) if math.isnan(first) else first
        case ast.UnaryOp(_, inner) | ast.Call(
            ast.Name("abs" | "round" | "coalesce" | "each"), [inner, *_]
        ):
            return _combined(inner, of_leaf)
    return math.nan
