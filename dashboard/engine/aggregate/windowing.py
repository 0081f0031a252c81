"""Totals along a time, with their windows.

The edges of all windows cut the time into slices. One question totals those, and each group's
window is then a run of slices, whose states are merged.
"""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass, replace
from functools import reduce
from typing import Any

import numpy as np
import pyarrow as pa

from dashboard.engine.aggregate.empty_periods import Mask, with_zeros
from dashboard.engine.aggregate.formulas import Formula
from dashboard.engine.aggregate.grid import Grid, numbered
from dashboard.engine.aggregate.groupings import Every, Grouping, Split
from dashboard.engine.aggregate.measure_base import Measure
from dashboard.engine.aggregate.measures import Share
from dashboard.engine.aggregate.question import (
    MOST_GROUPS,
    Aggregate,
    Counts,
    Totals,
    count_of_groups,
    narrowed,
)
from dashboard.engine.aggregate.reached import Reached, comparing_from_zero
from dashboard.engine.aggregate.rows import Floats
from dashboard.engine.aggregate.runs import merged_runs
from dashboard.engine.aggregate.shares import ShareOfWhole
from dashboard.engine.aggregate.timeline import Stretches
from dashboard.engine.aggregate.timing import Timing, other_keys
from dashboard.engine.aggregate.trees import along, windows_in
from dashboard.engine.aggregate.windows import Earlier, Window
from dashboard.engine.engine import Engine
from dashboard.engine.partition import Partition
from dashboard.model.calendar import Period
from dashboard.model.clauses import Clause
from dashboard.model.column import DAY

Chain = tuple[Window, ...]  # those around a measure, from the outermost in
Stated = tuple[Measure, Any]


@dataclass(frozen=True)
class _Slices(Grouping):
    """A group's key is the number of `edges` that its times have reached. A missing one's is 0."""

    dimension: str
    edges: tuple[float, ...]
    is_numbered = True

    def split(self, part: Partition) -> Split:
        vector, edges = part.vector(self.dimension), np.array(self.edges)
        codes = np.empty(part.size, np.min_scalar_type(len(edges)))
        for block in part.blocks():
            codes[block] = edges.searchsorted(vector.numbers(block), "right")
        if vector.missing is not None:
            codes[vector.missing] = 0
        return codes, pa.array(np.arange(len(edges) + 1))


def with_windows(engine: Engine, question: Aggregate, active: Clause) -> Totals:
    measures = {name: comparing_from_zero(each) for name, each in question.measures}
    leaves = dict.fromkeys(leaf for each in measures.values() for leaf in _leaves(each, ()))
    plain = {repr(each): each for chain, each in leaves if not chain}
    far = {repr(each): each for chain, each in leaves if chain}
    own = engine.ask(narrowed(engine, Aggregate(question.among, question.by, plain), active))
    timing = Timing.of(engine, question, own, active)
    line, periods = timing.line, timing.periods
    reaches = {chain: timing.reach(chain) for chain, _ in leaves if chain}

    ends = [end[each.known] for each in reaches.values() for end in (each.start, each.end)]
    edges = np.unique(np.concatenate(ends).clip(*line.covered))
    others = [each for at, each in enumerate(question.by) if at not in periods.places]
    sliced = _sliced(engine, timing, others, edges, far, may_move=timing.others != question.among)
    (other, sliced_other), keys = numbered(
        [other_keys(own, periods), sliced.keys[:-1]], [len(own.counts), len(sliced.counts)]
    )
    grid = Grid.of(own, periods, other, keys)
    own = grid.holding(own)
    runs = _Runs.of(sliced, sliced_other, edges, grid)

    found: dict[tuple[Chain, Measure], Stated] = {}
    held = own.present
    for chain, each in leaves:
        if not chain:
            found[chain, each] = own.states[repr(each)]
            continue
        found[chain, each], has_records = runs.reached(repr(each), reaches[chain], timing, chain)
        held = held | has_records

    def stated(measure: Measure, chain: Chain) -> Stated:
        if (chain, measure) in found:
            return found[chain, measure]
        if isinstance(measure, Window):
            return stated(measure.of, (*chain, measure))
        if isinstance(measure, Formula):
            parts = [(at, *stated(each, chain)) for at, each in measure.parts]
            formula = replace(measure, parts=tuple((at, each) for at, each, _ in parts))
            return formula, [state for _, _, state in parts]
        assert isinstance(measure, Share)
        part, state = stated(measure.of, chain)
        whole = reduce(lambda inner, window: replace(window, of=inner), chain[::-1], measure.of)
        among = measure.whole if isinstance(measure, ShareOfWhole) else question.among
        asked = Aggregate(among, (), {"": along(line.column.name, whole)})
        return Share(part), (state, with_windows(engine, asked, among).states[""][1])

    totals = replace(own, states={name: stated(each, ()) for name, each in measures.items()})
    if periods.places and isinstance(question.by[periods.places[0]], Every):
        held = with_zeros(totals, grid, held, lambda: timing.own)
    return replace(totals, kept=held, note=timing.note(reaches))


def _sliced(
    engine: Engine,
    timing: Timing,
    others: list[Grouping],
    edges: Floats,
    measures: Mapping[str, Measure],
    *,
    may_move: bool,
) -> Totals:
    """By the `others` and then by slice. It is put together from days where that is quicker.

    Partitions keep their grouping by days, while a drag of the time moves the edges at each step.
    """
    line, name = timing.line, timing.line.column.name
    by_day = (
        (may_move or not all(each.is_numbered for each in others))
        and line.column.type == "datetime"
        and (line.starts(edges, Period("day")) == edges).all()
        and (line.covered.end - line.covered.start) / DAY * count_of_groups(engine, (*others,))
        <= MOST_GROUPS
    )
    cut = Every(name, "day") if by_day else _Slices(name, (*edges.tolist(),))
    question = Aggregate(timing.others, [*others, cut], measures)
    totals = engine.ask(narrowed(engine, question, timing.active_others))
    if not by_day:
        return totals
    days = 1000.0 * totals.keys[-1].cast(pa.int64()).to_numpy(zero_copy_only=False)
    slices = np.where(np.isnan(days), 0, edges.searchsorted(days, "right"))
    return replace(totals, keys=(*totals.keys[:-1], pa.array(slices)))


def _leaves(measure: Measure, chain: Chain) -> Iterator[tuple[Chain, Measure]]:
    """What partitions can total, each with the windows around it.

    A window of a formula or a share is that formula or share of windows.
    """
    if isinstance(measure, Window):
        yield from _leaves(measure.of, (*chain, measure))
    elif isinstance(measure, Formula | Share) and (chain or windows_in(measure)):
        inner = (
            [each for _, each in measure.parts] if isinstance(measure, Formula) else [measure.of]
        )
        for each in inner:
            yield from _leaves(each, chain)
    else:
        yield chain, measure


@dataclass(frozen=True, eq=False)
class _Runs:
    """Totals of slices, in the order of their other keys and then of time, as `codes` has it."""

    totals: Totals
    codes: Counts
    edges: Floats
    grid: Grid

    @classmethod
    def of(cls, sliced: Totals, other: Counts, edges: Floats, grid: Grid) -> "_Runs":
        codes = other * (len(edges) + 2) + sliced.keys[-1].to_numpy()
        ordered, places = np.unique(codes, return_inverse=True)
        return cls(sliced.regrouped(places, len(ordered)), ordered, edges, grid)

    def reached(
        self, name: str, reach: Stretches, timing: Timing, chain: Chain
    ) -> tuple[Stated, Mask]:
        """A measure over each group's window, and which of those have records."""
        grid, (measure, state) = self.grid, self.totals.states[name]
        whole = reach.joined()
        used = np.isin(reach.owner, whole.owner[whole.known])
        owner, end = reach.owner[used], reach.end[used]
        # Two stretches of one period can move onto one day, which must count once.
        before = np.where(np.diff(owner, prepend=-1) == 0, np.roll(end, 1), -np.inf)
        first, after = (self._places(each) for each in (np.maximum(reach.start[used], before), end))
        into = grid.groups_in(owner).ravel()
        counts = np.append(0, self.totals.counts.cumsum())
        has_records = np.isin(np.arange(grid.size), into[counts[after] > counts[first]])
        is_shift = all(isinstance(each, Earlier) for each in chain)
        marks = Reached.marks(
            np.where(np.isin(grid.period, reach.owner), grid.period, -1),
            np.isin(grid.period, owner),
            is_shift & ~np.isin(grid.period, timing.at_seams(reach) if is_shift else []),
        )
        merged = merged_runs(measure, state, first, after, into, grid.size)
        return (Reached(measure), [merged, marks]), has_records

    def _places(self, moments: Floats) -> Counts:
        """`[moment × other]`: where the slices from each moment on begin."""
        slices = np.minimum(self.edges.searchsorted(moments) + 1, len(self.edges))
        others = np.arange(self.grid.others) * (len(self.edges) + 2)
        return self.codes.searchsorted((slices[:, None] + others).ravel())
