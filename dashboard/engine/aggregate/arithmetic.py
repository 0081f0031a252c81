"""Works out the expression around a formula's totals.

Its + - * and / are done here, innermost first, as Arrow takes ten times as long to start on a few
groups. Totals are added as records are, so that money that cancels is 0 here too.
"""

import ast
from collections.abc import Callable, Container, Iterator, Mapping
from typing import Any

import numpy as np
import pyarrow as pa
from numpy.typing import NDArray

from dashboard.engine.aggregate import sums
from dashboard.engine.aggregate.measures import quotient
from dashboard.engine.aggregate.rows import Floats
from dashboard.model.errors import UserError
from dashboard.sources.expressions import Expression, evaluate
from dashboard.sources.expressions.kinds import NOUNS, kind_of

_OPERATIONS: dict[type, Callable[[Any, Any], Floats]] = {
    ast.Add: np.add,
    ast.Sub: np.subtract,
    ast.Mult: np.multiply,
    ast.Div: quotient,
}


def worked_out(expression: Expression, parts: Mapping[str, Floats]) -> Floats:
    """`[group]`, from the values of the `parts` at some places. NaN is missing."""
    known, groups = dict(parts), len(next(iter(parts.values())))

    def evaluated(node: ast.expr) -> pa.ChunkedArray:
        return evaluate(expression, pa.table(known), node=node, places=known)

    def term(node: ast.expr) -> NDArray[Any] | None:
        """None unless it is real or a number that is written out."""
        match node:
            case _ if expression.place(node) in known:
                return known[expression.place(node)]
            case ast.Constant(int() | float() as number) if abs(number) < sums.WIDEST:
                return None if isinstance(number, bool) else np.full(groups, number)
        found = evaluated(node)
        return found.to_numpy() if pa.types.is_floating(found.type) else None

    for node in _operations(expression, expression.tree, parts):
        left, right = term(node.left), term(node.right)
        if left is not None and right is not None and "f" in (left.dtype.kind, right.dtype.kind):
            known[expression.place(node)] = _calculated(node.op, left, right)
    if (place := expression.place(expression.tree)) in known:
        return known[place]
    found = evaluated(expression.tree)
    if kind_of(found) not in ("number", "condition", "null"):
        raise UserError(f"a measure is a number, and this is {NOUNS[kind_of(found)]}.")
    return found.cast(pa.float64(), safe=False).to_numpy()


def _calculated(operator: ast.operator, left: NDArray[Any], right: NDArray[Any]) -> Floats:
    if isinstance(operator, ast.Add | ast.Sub) and left.dtype == right.dtype:
        return sums.added(left, right if isinstance(operator, ast.Add) else -right)
    with np.errstate(all="ignore"):
        return _OPERATIONS[type(operator)](left, right)


def _operations(
    expression: Expression, node: ast.expr, parts: Container[str]
) -> Iterator[ast.BinOp]:
    """Each that stands around the `parts`, the innermost first."""
    if expression.place(node) in parts:
        return
    for child in ast.iter_child_nodes(node):
        if isinstance(child, ast.expr):
            yield from _operations(expression, child, parts)
    if isinstance(node, ast.BinOp) and type(node.op) in _OPERATIONS:
        yield node
