"""A measure's states by group and by runs of strata, from which a range's state is soon merged.

The lowest tier has the shortest runs, and each further one joins them by fours. A range takes the
few runs that it holds wholly, and the rows that are left at its edges. Nothing is ever subtracted,
so the answer is as exact as a scan's.
"""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

import numpy as np
import pyarrow as pa
from numpy.typing import NDArray

from dashboard.engine.aggregate.groupings import Groups
from dashboard.engine.aggregate.measure_base import Compact, Places
from dashboard.engine.aggregate.rows import GroupedRows
from dashboard.engine.strata import Strata, Whole
from dashboard.engine.vector import Mask, Rows
from dashboard.model.clauses import Clause

ROWS_A_CELL = 16  # at least, where a cell is one group in one run of the lowest tier
_FAN = 4
_FEWEST_RUNS = 8  # or else the edges would be most of the rows


def span_for(strata: Strata, groups: Groups) -> int | None:
    """The strata in a run of the lowest tier. None if the groups are too many to gain anything."""
    span = 1
    while (runs := -(-strata.size // span)) * groups.size * ROWS_A_CELL > len(strata.codes):
        if runs < _FAN * _FEWEST_RUNS:
            return None
        span *= _FAN
    return span


def cells_of(strata: Strata, span: int, groups: Groups) -> Groups:
    """Each row's cell of the lowest tier."""
    codes: NDArray[Any] = strata.codes // span if span > 1 else strata.codes
    if groups.keys:
        codes = np.multiply(codes, groups.size, dtype=np.int32)
        codes += groups.codes
    return Groups(codes, (pa.nulls(-(-strata.size // span) * groups.size),))


@dataclass(frozen=True, eq=False)
class Cover:
    """Some records, as `runs` of all tiers and the `rows` that lie in none of those, ascending."""

    runs: Whole
    rows: Rows

    @classmethod
    def of(cls, clause: Clause, strata: Strata, span: int) -> "Cover":
        is_held, rows = strata.cut_by(clause)
        tier, is_left = _joined(is_held, span)
        rows, taken = np.sort(np.append(rows, strata.rows_in(is_left))), []
        while len(tier) > _FAN:
            tier, is_left = _joined(tier, _FAN)
            taken.append(is_left)
        return cls(np.flatnonzero(np.concatenate([*taken, tier])), rows)

    @property
    def nbytes(self) -> int:
        return self.runs.nbytes + self.rows.nbytes


def _joined(is_held: Mask, length: int) -> tuple[Mask, Mask]:
    """Which runs of this length are held wholly, and which members are held outside those."""
    is_whole = np.logical_and.reduceat(is_held, np.arange(0, len(is_held), length))
    return is_whole, is_held & ~is_whole.repeat(length)[: len(is_held)]


@dataclass(frozen=True, eq=False)
class Pyramid:
    """Its `state` has each group of each run of each tier, from the lowest tier up."""

    measure: Compact
    state: Any

    @classmethod
    def of(cls, measure: Compact, cells: GroupedRows, groups: int) -> "Pyramid":
        """From rows that are grouped by `cells_of`."""
        states, runs = [measure.total(cells)], cells.size // groups
        while runs > _FAN:
            places = _cells_in(np.arange(runs) // _FAN, groups)
            runs = -(-runs // _FAN)
            states.append(measure.merge(states[-1:], Places([places]), runs * groups))
        return cls(measure, _each_array(lambda *tiers: np.hstack(tiers), *states))

    def total(self, runs: Whole, edges: GroupedRows) -> Any:
        """The state of a `Cover`, whose rows are the `edges`."""
        groups, cells = np.arange(edges.size), _cells_in(runs, edges.size)
        states = [_each_array(lambda each: each[:, cells], self.state), self.measure.total(edges)]
        return self.measure.merge(states, Places([cells % edges.size, groups]), edges.size)

    @property
    def nbytes(self) -> int:
        return int(np.sum(_each_array(lambda each: each.nbytes, self.state)))


def _cells_in(runs: Whole, groups: int) -> Whole:
    return (runs[:, None] * groups + np.arange(groups)).ravel()


def _each_array(change: Callable[..., Any], *states: Any) -> Any:
    if isinstance(states[0], list):
        return [_each_array(change, *alike) for alike in zip(*states, strict=True)]
    return change(*states)
