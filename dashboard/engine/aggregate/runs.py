"""Merges runs of neighbouring groups. Runs may overlap, as those of a running total do."""

from typing import Any

import numpy as np

from dashboard.engine.aggregate.frequencies import Condensed, Frequencies
from dashboard.engine.aggregate.measure_base import Measure, Places
from dashboard.engine.aggregate.question import Counts
from dashboard.engine.cancellation import check_wanted
from dashboard.model.errors import UserError

_MOST_VALUES = 20_000_000


def taken(state: Any, groups: Counts) -> Any:
    """The state of some groups, which may repeat."""
    if isinstance(state, list | tuple):
        return [taken(each, groups) for each in state]
    if isinstance(state, Condensed):
        return taken(state.in_full, groups)
    if not isinstance(state, Frequencies):
        return state[:, groups]
    bounds = state.group.searchsorted(np.arange(state.size + 1))
    lengths = np.diff(bounds)[groups]
    if lengths.sum() > _MOST_VALUES:
        raise UserError(
            "A running or moving median, quantile or distinct count keeps every different value "
            "for each period, and these are too many. Choose a longer period, or round the values."
        )
    group = np.arange(len(groups)).repeat(lengths)
    own = np.arange(len(group)) + (bounds[groups] - lengths.cumsum() + lengths)[group]
    weight = None if state.weight is None else state.weight[own]
    return Frequencies(len(groups), group, state.rank[own], state.count[own], state.values, weight)


def merged_runs(
    measure: Measure, state: Any, first: Counts, after: Counts, into: Counts, size: int
) -> Any:
    """The state of `size` groups. The groups `first[n]` up to `after[n]` go `into[n]` one of them.

    Neighbours are merged in pairs, the pairs in pairs and so on. A run then takes at most two
    blocks of each length, so the work does not grow with how long runs are.
    """
    count = int(after.max(initial=0))
    state = taken(state, np.arange(count))
    merged = measure.merge([taken(state, into[:0])], Places([into[:0]]), size)
    while (is_open := first < after).any():
        check_wanted()
        first, after, into = first[is_open], after[is_open], into[is_open]
        heads, tails = first % 2 == 1, after % 2 == 1
        blocks = taken(state, np.concatenate([first[heads], after[tails] - 1]))
        places = Places([np.arange(size), np.concatenate([into[heads], into[tails]])])
        merged = measure.merge([merged, blocks], places, size)
        first, after = (first + 1) // 2, after // 2
        state = measure.merge([state], Places([np.arange(count) // 2]), (count + 1) // 2)
        count = (count + 1) // 2
    return merged
