"""Totals along a time, with a count of 0 for a period that has no records."""

from collections.abc import Callable
from dataclasses import replace
from functools import reduce

import numpy as np
from numpy.typing import NDArray

from dashboard.engine.aggregate.grid import Grid, numbered
from dashboard.engine.aggregate.question import Aggregate, Totals, narrowed
from dashboard.engine.aggregate.timeline import ALL_TIME, Span, Stretches, Timeline
from dashboard.engine.aggregate.timing import other_keys, own_periods, scope_of
from dashboard.engine.engine import Engine
from dashboard.model.clauses import EVERYTHING, Clause

Mask = NDArray[np.bool_]


def with_empty_periods(engine: Engine, question: Aggregate, active: Clause) -> Totals:
    """For a question with no windows, whose first grouping is `Every`."""
    question, among = narrowed(engine, question, active), question.among
    found, line = engine.ask(question), Timeline.of(engine, question.by[0].dimension)

    def grid_within(scope: Span) -> Grid | None:
        """None if the periods are too many, or finer than the data."""
        periods = own_periods(line, question.by, 0, found, scope)
        if periods is None or line.is_coarser_than(periods.length):
            return None
        (other,), keys = numbered([other_keys(found, periods)], [len(found.counts)])
        return Grid.of(found, periods, other, keys)

    grid = None
    if question.within == EVERYTHING:  # all answers then have the same groups
        grid = engine.derived.get(("grid", question.by), lambda: grid_within(ALL_TIME))
    grid = grid or grid_within(scope_of(among, line.parted(among)[0], line.parted(active)[0]))
    if grid is None:
        return found
    totals, periods = grid.holding(found), grid.periods

    def filtered() -> Stretches:
        spans = line.parted(among)[0]
        to = [ALL_TIME] if spans is None else spans
        return line.cut(periods.start, periods.end, periods.length, to)

    return replace(totals, kept=with_zeros(totals, grid, totals.present, filtered))


def with_zeros(totals: Totals, grid: Grid, held: Mask, filtered: Callable[[], Stretches]) -> Mask:
    """The `held` groups, and those with a value that lie between the first and the last.

    `filtered` gives what the filter on the time leaves of each period.
    """
    periods = grid.period[held & (grid.period >= 0)]
    if not len(periods):
        return held
    between = ~held & (grid.period >= periods.min()) & (grid.period <= periods.max())
    between &= np.bincount(grid.other[held], minlength=grid.others).astype(bool)[grid.other]
    if not between.any():
        return held
    has_value = reduce(np.logical_or, (np.isfinite(totals[name]) for name in totals.states), held)
    return held | (has_value & between & np.isin(grid.period, filtered().owner))
