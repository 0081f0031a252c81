"""Decides, from exact values, for which rows of a partition a clause holds."""

from __future__ import annotations

from collections.abc import Callable
from functools import reduce
from typing import TYPE_CHECKING

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from dashboard.engine import curves, ranges, shapes
from dashboard.engine.bits import Bits, filled, packed
from dashboard.engine.cancellation import cancellable
from dashboard.engine.dominance import Points, lies_on
from dashboard.engine.projecting import places
from dashboard.engine.search import matches
from dashboard.engine.threads import in_parallel
from dashboard.engine.vector import Mask, Rows, Vector
from dashboard.model.clauses import (
    And,
    Angle,
    Clause,
    Crossing,
    Filter,
    Lasso,
    Not,
    OffLine,
    Or,
    Pareto,
    Records,
    Text,
)
from dashboard.model.column import ORDERED
from dashboard.model.projection import Projected
from dashboard.model.scale import into_slots

if TYPE_CHECKING:
    from dashboard.engine.partition import Partition


def evaluate(clause: Clause, part: Partition) -> Bits:
    match clause:
        case And(parts):
            return reduce(np.bitwise_and, map(part.bits, parts), filled(part.size))
        case Or(parts):
            return reduce(np.bitwise_or, map(part.bits, parts), np.zeros_like(filled(part.size)))
        case Not(inner):
            return part.bits(inner) ^ filled(part.size)
        case Text(query):
            return packed(matches(query, part))
        case Records():
            mask = np.zeros(part.size, dtype=bool)
            mask[part.rows(clause)] = True
            return packed(mask)
        case Filter(name) if part.columns[name].type in ORDERED:
            if ranges.suits(clause, part.vector(name)):
                return ranges.bits_in(clause, part.vector(name), part.blocks(8))
    test = _filter(clause, part) if isinstance(clause, Filter) else _geometry(clause, part)
    # A filter is so quick that with short blocks its threads would mostly wait for the GIL.
    runs = part.blocks(4 if isinstance(clause, Filter) else 1)
    blocks = in_parallel(lambda block: packed(test(block)), runs)
    return np.concatenate([filled(0), *blocks])  # they are whole words long


def passing(clause: Clause, vector: Vector) -> Mask:
    """Of some values, for a clause that is made only of filters on their dimension."""
    if isinstance(clause, Filter):
        return _passes(clause, vector)(slice(None))
    if isinstance(clause, Not):
        return ~passing(clause.part, vector)
    join = np.logical_and if isinstance(clause, And) else np.logical_or
    return reduce(join, (passing(each, vector) for each in clause.children))


def rows_named(clause: Records, part: Partition) -> Rows:
    rows = np.array(clause.ids, dtype=np.int64) - part.offset
    return rows[(rows >= 0) & (rows < part.size)].astype(np.int32)


def objective_points(
    objectives: tuple[tuple[str, str], ...], part: Partition, rows: Rows | slice
) -> Points:
    signed = (
        part.vector(name).numbers(rows) * (1 if way == "max" else -1)
        for name, way in cancellable(objectives)
    )
    return np.column_stack(list(signed))


def distances_from(line: OffLine, part: Partition, rows: Rows | slice) -> shapes.Floats:
    """NaN for a record that has no place on one of the axes."""
    x, y = (part.positions(scale, rows) for scale in line.scales)
    with np.errstate(all="ignore"):
        distances = abs(y - line.intercept - line.slope * x)
    return np.where(np.isfinite(distances), distances, np.nan)


def _geometry(clause: Clause, part: Partition) -> Callable[[slice], Mask]:
    at = part.positions
    match clause:
        case Lasso(x, y, points):
            return lambda rows: shapes.inside(at(x, rows), at(y, rows), shapes.corners(points))
        case Projected(terms, points):
            across, up = places(part, terms)
            return lambda rows: shapes.inside(across[rows], up[rows], shapes.corners(points))
        case Crossing(left, right, points, before, after) if before or after:
            course = before or left, left, right, after or right
            return lambda rows: curves.crosses(
                curves.controls(*(into_slots(at(scale, rows)) for scale in course)), points
            )
        case Crossing(left, right, points):
            return lambda rows: shapes.crosses(
                into_slots(at(left, rows)), into_slots(at(right, rows)), shapes.corners(points)
            )
        case Pareto(objectives, front):
            best = np.array(front).reshape(-1, len(objectives))
            return lambda rows: lies_on(objective_points(objectives, part, rows), best)
        case OffLine():
            return lambda rows: distances_from(clause, part, rows) > clause.distance
        case Angle(left, right, least, most):
            return lambda rows: shapes.rises(at(left, rows), at(right, rows), least, most)
    raise TypeError(f"{clause!r} is not a known clause")


def _filter(clause: Filter, part: Partition) -> Callable[[slice], Mask]:
    if part.columns[clause.dimension].type == "text":
        cells = part.cells[clause.dimension]
        found = pc.is_in(cells, pa.array(clause.values, pa.string())).to_numpy()
        passed = np.where(cells.is_null().to_numpy(), clause.missing, found | bool(clause.ranges))
        return lambda rows: passed[rows]
    return _passes(clause, part.vector(clause.dimension))


def _passes(clause: Filter, vector: Vector) -> Callable[[slice], Mask]:
    named = vector.among(clause.values) if clause.values or not clause.ranges else None

    def test(rows: slice) -> Mask:
        masks = [vector.within(span, rows) for span in clause.ranges]
        mask = reduce(np.logical_or, masks if named is None else [named[rows], *masks])
        if vector.missing is not None:
            np.copyto(mask, clause.missing, where=vector.missing[rows])
        return mask

    return test
