"""How two numbers vary together in each group: the state behind correlations and fitted lines.

Comoments are `[11, group]`, by the rows below. Means count from an origin, which is one of the
group's own values, so they keep their digits far from zero and a constant has no spread at all.
"""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np

from dashboard.engine.aggregate.measure_base import Compact, Places
from dashboard.engine.aggregate.measures import quotient
from dashboard.engine.aggregate.rows import Block, Codes, Floats, GroupedRows, Numbers, Operand
from dashboard.engine.kernels import PatientKernel
from dashboard.engine.lanes import kernel_input
from dashboard.model.scale import Scale

# XX, YY and XY add up the weighted products of the distances from the means.
COUNT, WEIGHT, XX, YY, XY, MEAN_X, MEAN_Y, ORIGIN_X, ORIGIN_Y, LOW_X, HIGH_X = range(11)
_MEANS, _ORIGINS = slice(MEAN_X, ORIGIN_X), slice(ORIGIN_X, LOW_X)


@dataclass(frozen=True)
class Correlation(Compact):
    """Pearson's r, over the records that have both values. A scale stands for positions on it."""

    x: Operand | Scale
    y: Operand | Scale

    @property
    def operands(self) -> tuple[Operand, ...]:
        return tuple(each for each in (self.x, self.y) if not isinstance(each, Scale))

    def total(self, rows: GroupedRows) -> Floats:
        readers = _reader(rows, self.x), _reader(rows, self.y), rows.weights or _no_weights
        state = _blank(rows.size)
        for piece in rows.part.blocks():
            if not len(codes := rows.codes[piece]):
                break
            block = piece if rows.rows is None else rows.rows[piece]
            _add(codes, *(kernel_input(read(block), np.float64) for read in readers), state)
        return state.T

    def merge(self, states: Sequence[Floats], places: Places, size: int) -> Floats:
        return pooled(np.hstack(list(states)), np.concatenate(places), size)

    def values(self, state: Floats) -> Floats:
        spread = np.sqrt(state[XX]) * np.sqrt(state[YY])
        return np.clip(quotient(state[XY], np.where(np.isfinite(spread), spread, 0)), -1, 1)

    def measured(self, state: Floats) -> Floats:
        return state[COUNT]


def means(state: Floats) -> Floats:
    """`[x and y, group]`"""
    return state[_ORIGINS] + state[_MEANS]


def pooled(state: Floats, into: Any, size: int) -> Floats:
    """The comoments of `size` groups, `into` one of which each of these goes."""
    is_held = state[COUNT] > 0
    state, into, merged = state[:, is_held], into[is_held].astype(np.intp), _blank(size).T

    def summed(terms: Floats) -> Any:
        return np.bincount(into, terms, size)

    merged[_ORIGINS, into] = state[_ORIGINS]
    merged[COUNT], merged[WEIGHT] = summed(state[COUNT]), summed(state[WEIGHT])
    np.fmin.at(merged[LOW_X], into, state[LOW_X])
    np.fmax.at(merged[HIGH_X], into, state[HIGH_X])
    with np.errstate(all="ignore"):
        own = state[_ORIGINS] - merged[_ORIGINS, into] + state[_MEANS]
        merged[_MEANS] = [summed(each * state[WEIGHT] / merged[WEIGHT, into]) for each in own]
        x, y = own - merged[_MEANS, into]
        for row, product in ((XX, x * x), (YY, y * y), (XY, x * y)):
            merged[row] = summed(state[row] + state[WEIGHT] * product)
    return merged


def warm_up() -> None:
    x, y, weights = (kernel_input(each, np.float64) for each in np.ones((3, 1)))
    _add.compiled(np.zeros(1, np.int32), x, y, weights, _blank(1))


def _blank(size: int) -> Floats:
    """`[group, 11]`, as the kernel adds to it."""
    state = np.zeros((size, HIGH_X + 1))
    state[:, ORIGIN_X:] = np.nan
    return state


def _reader(rows: GroupedRows, of: Operand | Scale) -> Numbers:
    if isinstance(of, Scale):
        return lambda block: rows.part.positions(of, block)
    return rows.numbers(of)


def _no_weights(_: Block) -> Floats:
    return np.zeros(0)


@PatientKernel
def _add(codes: Codes, x: Floats, y: Floats, weights: Floats, state: Floats) -> None:
    """West's update of `state[group, 11]`. The others are `[n]`, but `weights` may be empty."""
    for at in range(len(codes)):
        weight = weights[at] if len(weights) else 1.0
        if not (np.isfinite(x[at]) and np.isfinite(y[at]) and weight > 0):
            continue
        own = state[codes[at]]
        if own[COUNT] == 0:
            own[ORIGIN_X] = own[LOW_X] = own[HIGH_X] = x[at]
            own[ORIGIN_Y] = y[at]
        across, up = x[at] - own[ORIGIN_X] - own[MEAN_X], y[at] - own[ORIGIN_Y] - own[MEAN_Y]
        share = weight / (own[WEIGHT] + weight)
        own[XX] += own[WEIGHT] * share * across * across
        own[YY] += own[WEIGHT] * share * up * up
        own[XY] += own[WEIGHT] * share * across * up
        own[MEAN_X] += share * across
        own[MEAN_Y] += share * up
        own[COUNT] += 1
        own[WEIGHT] += weight
        own[LOW_X], own[HIGH_X] = min(own[LOW_X], x[at]), max(own[HIGH_X], x[at])
