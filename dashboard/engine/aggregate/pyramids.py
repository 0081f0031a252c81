"""A measure's states by group and by runs of strata, from which a range's state is soon merged.

The lowest tier has the shortest runs, and each further one joins them by fours. A range takes the
few runs that it holds wholly, and the rows that are left at its edges. Nothing is ever subtracted,
so the answer is as exact as a scan's.
"""

from collections.abc import Callable, Iterable
from dataclasses import dataclass
from typing import Any

import numpy as np
import pyarrow as pa

from dashboard.engine.aggregate.groupings import Groups
from dashboard.engine.aggregate.measure_base import Compact, Places
from dashboard.engine.aggregate.rows import GroupedRows
from dashboard.engine.strata import Strata, Whole
from dashboard.engine.threads import in_parallel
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


def cells_of(strata: Strata, span: int, groups: Groups, blocks: Iterable[slice]) -> Groups:
    """Each row's cell of the lowest tier."""
    codes = np.empty(len(strata.codes), np.int32)

    def fill(block: slice) -> None:
        np.multiply(strata.codes[block] // span, groups.size, out=codes[block], dtype=np.int32)
        codes[block] += groups.codes[block]

    in_parallel(fill, blocks)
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
    runs: int  # of the lowest tier
    groups: int

    @classmethod
    def of(cls, measure: Compact, cells: GroupedRows, groups: int) -> "Pyramid":
        """From rows that are grouped by `cells_of`."""
        return cls._upon(measure, measure.total(cells), cells.size // groups, groups)

    @classmethod
    def _upon(cls, measure: Compact, lowest: Any, runs: int, groups: int) -> "Pyramid":
        states, left = [lowest], runs
        while left > _FAN:
            places = _cells_in(np.arange(left) // _FAN, groups)
            left = -(-left // _FAN)
            states.append(measure.merge(states[-1:], Places([places]), left * groups))
        return cls(measure, _each_array(lambda *tiers: np.hstack(tiers), *states), runs, groups)

    def rolled_up(self) -> "Pyramid":
        """With all groups as one."""
        places = np.arange(self.runs).repeat(self.groups)
        cells = _each_array(lambda each: each[:, : len(places)], self.state)
        lowest = self.measure.merge([cells], Places([places]), self.runs)
        return self._upon(self.measure, lowest, self.runs, 1)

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
