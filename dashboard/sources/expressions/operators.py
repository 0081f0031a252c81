"""Arithmetic and comparisons on arrays of equal length."""

import ast

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from dashboard.sources.expressions.kinds import (
    alike,
    is_whole,
    kind_of,
    limit_text,
    real,
    require,
    without,
)

_CHECKED = {ast.Add: pc.add_checked, ast.Sub: pc.subtract_checked, ast.Mult: pc.multiply_checked}
_COMPARISONS = {
    ast.Eq: pc.equal,
    ast.NotEq: pc.not_equal,
    ast.Lt: pc.less,
    ast.LtE: pc.less_equal,
    ast.Gt: pc.greater,
    ast.GtE: pc.greater_equal,
}


def calculate(operator: ast.operator, left: pa.Array, right: pa.Array) -> pa.Array:
    kinds = {kind_of(left), kind_of(right)}
    if "null" in kinds:
        return pa.nulls(len(left))
    if isinstance(operator, ast.Add) and "text" in kinds:
        left, right = alike([left, right])
        limit_text(pc.add(pc.binary_length(left), pc.binary_length(right)))
        return pc.binary_join_element_wise(left, right, pa.scalar("", left.type))
    left, right = require(left, "number"), require(right, "number")
    if isinstance(operator, ast.Div):
        return pc.divide(real(left), _divisor(real(right)))
    if isinstance(operator, ast.Pow):
        by_zero = pc.and_(pc.equal(real(left), 0.0), pc.less(real(right), 0.0))
        return without(pc.power(real(left), real(right)), by_zero)
    left, right = alike([left, right])
    if type(operator) in _CHECKED:
        return _CHECKED[type(operator)](left, right)
    return _floored(left, _divisor(right), remainder=isinstance(operator, ast.Mod))


def compare(operator: ast.cmpop, left: pa.Array, right: pa.Array) -> pa.Array:
    if "null" in (kind_of(left), kind_of(right)):
        return pa.nulls(len(left), pa.bool_())
    return _COMPARISONS[type(operator)](*alike([left, right]))


def _divisor(values: pa.Array) -> pa.Array:
    return without(values, pc.equal(values, 0))


def _floored(left: pa.Array, right: pa.Array, *, remainder: bool) -> pa.Array:
    """Arrow's division rounds towards zero, and NumPy's down, as Python's does."""
    if is_whole(left) and not remainder:
        pc.divide_checked(left, right)  # raises for the one quotient that overflows
    missing = pc.or_(left.is_null(), right.is_null()).to_numpy(zero_copy_only=False)
    operation = np.remainder if remainder else np.floor_divide
    with np.errstate(all="ignore"):
        found = operation(left.fill_null(0).to_numpy(), right.fill_null(1).to_numpy())
    return pa.array(found, mask=missing)
