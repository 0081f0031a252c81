"""The grouping of small multiples: which panel each record, and each total, belongs to."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from math import prod
from typing import Any

import numpy as np
import pyarrow as pa
from numpy.typing import NDArray

from dashboard.engine.aggregate.frequencies import Condensed
from dashboard.engine.aggregate.groupings import Bins, Grouping, encoded, groups_of, joined
from dashboard.engine.aggregate.question import Counts, Totals
from dashboard.engine.aggregate.runs import taken
from dashboard.engine.engine import Question
from dashboard.engine.partition import Partition
from dashboard.model.clauses import Clause

Indices = NDArray[np.uint8]


@dataclass(frozen=True)
class Paneling:
    """Some `slots` of `bins` have a panel each. The index after the last is for all others."""

    bins: Bins
    slots: tuple[int, ...]

    def of_slots(self, slots: NDArray[np.integer]) -> Indices:
        by_slot = np.full(self.bins.missing + 1, len(self.slots), np.uint8)
        by_slot[list(self.slots)] = range(len(self.slots))
        return by_slot.take(slots)

    def of_rows(self, part: Partition) -> Indices:
        return part.by_column.get(self, lambda: self.of_slots(groups_of(part, (self.bins,)).codes))

    def parted(self, totals: Totals, by: Sequence[Grouping]) -> list[Totals]:
        """Totals `by` some groupings and then by `bins`, as those of each panel and of the others.

        They all have the same groups.
        """
        codes, keys, size = _without_last(totals, by)
        count = len(self.slots) + 1
        panels = self.of_slots(totals.keys[-1].to_numpy()).astype(np.int64)
        merged = totals.regrouped(panels * size + codes, count * size)

        def own(groups: Counts) -> Totals:
            states = {
                name: (m, _taken(state, groups)) for name, (m, state) in merged.states.items()
            }
            kept = None if merged.kept is None else merged.kept[groups]
            return replace(
                merged, keys=keys, counts=merged.counts[groups], states=states, kept=kept
            )

        return [own(each) for each in np.arange(count * size).reshape(count, size)]


def _taken(state: Any, groups: Counts) -> Any:
    """The whole that a share is of, which is a single group, stays as it is."""
    if isinstance(state, list | tuple):
        return type(state)(_taken(each, groups) for each in state)
    size = state.shape[1] if isinstance(state, np.ndarray) else state.size
    if size == 1:
        return state
    return state.only(groups) if isinstance(state, Condensed) else taken(state, groups)


def _without_last(
    totals: Totals, by: Sequence[Grouping]
) -> tuple[Counts, tuple[pa.Array, ...], int]:
    """The place of each group among those `by` the other groupings, their keys and their number."""
    if not by:
        return np.zeros_like(totals.counts), (), 1
    if not all(each.is_numbered for each in by):
        groups = joined([encoded(pa.chunked_array([each])) for each in totals.keys[:-1]])
        return groups.codes.astype(np.int64), groups.keys, groups.size
    numbers = [each.to_numpy() for each in totals.keys[:-1]]
    shape = [int(each.max()) + 1 for each in numbers]
    keys = tuple(pa.array(each.ravel()) for each in np.indices(shape))
    return np.asarray(np.ravel_multi_index(numbers, shape), np.int64), keys, prod(shape)


@dataclass(frozen=True)
class PanelsOf(Question[Indices]):
    """The panel of each of a few records, in the table's order."""

    among: Clause
    paneling: Paneling

    def answer(self, part: Partition) -> Indices:
        return self.paneling.of_rows(part)[part.rows(self.among)]

    def merge(self, answers: Sequence[Indices]) -> Indices:
        return np.concatenate(answers)
