"""What the members of each leaf are like in one dimension. Any level's bands follow from that."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np
import pyarrow as pa

from dashboard.engine.aggregate.groupings import Grouping, Split
from dashboard.engine.aggregate.measure_base import Compact, Places, gathered
from dashboard.engine.aggregate.measures import Std
from dashboard.engine.aggregate.rows import Codes, Floats, GroupedRows, Operand
from dashboard.engine.analysis.clusters.partition import LevelPartition
from dashboard.engine.kernels import kernel
from dashboard.engine.partition import Partition
from dashboard.model.clustering import MOST_CLUSTERS


@dataclass(frozen=True)
class ByLeaf(Grouping):
    """For an engine that has clusters. The keys are the same at every level."""

    dimension = ""
    is_numbered = True

    def split(self, part: Partition) -> Split:
        assert isinstance(part, LevelPartition)
        return part.leaves, pa.array(np.arange(MOST_CLUSTERS))


@dataclass(frozen=True)
class Spread(Compact):
    """In one pass: the start of `Std`'s state, the least value, and the negative of the greatest.

    A band stands for lines, so each record counts once, whatever its weight or its lookup.
    """

    of: Operand

    def total(self, rows: GroupedRows) -> Floats:
        return _moments(rows.codes, rows.vector(self.of).numbers(rows.block), rows.size).T

    def merge(self, states: Sequence[Floats], places: Places, size: int) -> Floats:
        moments = Std(self.of).merge([each[:3] for each in states], places, size)
        ends = gathered(np.fmin, np.inf, [each[3:] for each in states], places, size)
        return np.vstack([moments, ends])

    def values(self, state: Floats) -> Floats:
        """`[group, 3]`: the mean between a deviation to each side, within the extremes."""
        sums, counts, squares, least, most = state
        with np.errstate(all="ignore"):
            mean = np.clip(sums / counts, least, -most)
            deviation = np.sqrt(squares / counts)
            band = np.fmax(mean - deviation, least), mean, np.fmin(mean + deviation, -most)
        return np.column_stack(band)


@kernel()
def _moments(codes: Codes, numbers: Floats, size: int) -> Any:
    """`codes[n]` and `numbers[n]` to `[group, 5]`. Sums start from each group's first value."""
    found, first = np.zeros((size, 5)), np.zeros(size)
    found[:, 3:] = np.inf
    for at in range(len(codes)):
        code, number = codes[at], numbers[at]
        if np.isfinite(number):
            if found[code, 1] == 0:
                first[code] = number
            step = number - first[code]
            found[code, 0] += step
            found[code, 1] += 1
            found[code, 2] += step * step
            found[code, 3] = min(found[code, 3], number)
            found[code, 4] = min(found[code, 4], -number)
    for code in range(size):
        found[code, 2] = max(found[code, 2] - found[code, 0] ** 2 / max(found[code, 1], 1), 0.0)
        found[code, 0] += first[code] * found[code, 1]
    return found


def warm_up() -> None:
    _moments(np.zeros(1, np.int32), np.zeros(1), 1)
