"""Decides, from exact values, for which rows of a partition a clause holds."""

from __future__ import annotations

from collections.abc import Callable
from typing import TYPE_CHECKING

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from dashboard.engine import shapes
from dashboard.engine.search import matches
from dashboard.engine.vector import Mask, Rows
from dashboard.model.clauses import (
    And,
    Angle,
    Clause,
    Crossing,
    Filter,
    Lasso,
    Not,
    Or,
    Records,
    Text,
)
from dashboard.model.scale import into_slots

if TYPE_CHECKING:
    from dashboard.engine.partition import Partition


def evaluate(clause: Clause, part: Partition) -> Mask:
    match clause:
        case And(parts) | Or(parts):
            every = isinstance(clause, And)
            join = np.logical_and if every else np.logical_or
            mask = np.full(part.size, every)
            for each in parts:
                join(mask, part.mask(each), out=mask)
            return mask
        case Not(inner):
            return ~part.mask(inner)
        case Filter():
            return _filter(clause, part)
        case Text(query):
            return matches(query, part)
        case Records():
            mask = np.zeros(part.size, dtype=bool)
            mask[part.rows(clause)] = True
            return mask
    test = _geometry(clause, part)
    return np.concatenate([np.zeros(0, dtype=bool), *map(test, part.blocks())])


def rows_named(clause: Records, part: Partition) -> Rows:
    rows = np.array(clause.ids, dtype=np.int64) - part.offset
    return rows[(rows >= 0) & (rows < part.size)].astype(np.int32)


def _geometry(clause: Clause, part: Partition) -> Callable[[slice], Mask]:
    at = part.positions
    match clause:
        case Lasso(x, y, points):
            return lambda rows: shapes.inside(at(x, rows), at(y, rows), shapes.corners(points))
        case Crossing(left, right, points):
            return lambda rows: shapes.crosses(
                into_slots(at(left, rows)), into_slots(at(right, rows)), shapes.corners(points)
            )
        case Angle(left, right, least, most):
            return lambda rows: shapes.rises(at(left, rows), at(right, rows), least, most)
    raise TypeError(f"{clause!r} is not a known clause")


def _filter(clause: Filter, part: Partition) -> Mask:
    if part.columns[clause.dimension].type == "text":
        cells = part.cells[clause.dimension]
        found = pc.is_in(cells, pa.array(clause.values, pa.string())).to_numpy()
        return np.where(cells.is_null().to_numpy(), clause.missing, found | bool(clause.ranges))
    vector = part.vector(clause.dimension)
    mask = vector.among(clause.values) if clause.values else np.zeros(part.size, dtype=bool)
    for block in part.blocks():
        for span in clause.ranges:
            mask[block] |= vector.within(span, block)
    if vector.missing is not None:
        np.copyto(mask, clause.missing, where=vector.missing)
    return mask
