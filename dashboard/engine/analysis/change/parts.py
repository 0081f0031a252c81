"""Each group's part in a change, and for a ratio how much of that is mix and how much rate."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np
import pyarrow as pa
from numpy.typing import NDArray

from dashboard.engine.aggregate.groupings import Grouping, Split
from dashboard.engine.aggregate.measures import quotient
from dashboard.engine.aggregate.question import Totals
from dashboard.engine.aggregate.rows import Floats
from dashboard.engine.analysis.change.ratios import Ratio, summed
from dashboard.engine.partition import Partition

_FOLD_BITS = 5
FOLDS = 1 << _FOLD_BITS


@dataclass(frozen=True)
class Folds(Grouping):
    """Deals the records out as if at random. How the folds differ tells what chance can do."""

    dimension: str = ""
    is_numbered = True

    def split(self, part: Partition) -> Split:
        def dealt() -> NDArray[np.uint8]:
            mixed = np.arange(part.size, dtype=np.uint32) + np.uint32(part.offset % 2**32)
            for odd in (0x9E3779B1, 0x85EBCA6B, 0xC2B2AE35):
                mixed ^= mixed >> 15
                mixed *= np.uint32(odd)
            return (mixed >> (32 - _FOLD_BITS)).astype(np.uint8)

        return part.by_column.get(self, dealt), pa.array(np.arange(FOLDS))


@dataclass(frozen=True, eq=False)
class Parts:
    """Each array is `[side, group, fold]`, with the side before first. A sum has no `below`."""

    counts: Floats
    above: Floats
    below: Floats | None

    @classmethod
    def of(cls, ratio: Ratio, sides: Sequence[Totals], name: str) -> "Parts":
        """From each side's totals by a numbered grouping and then by `Folds`."""
        above, below = (
            np.reshape([summed(terms, *each.states[name]) for each in sides], (2, -1, FOLDS))
            if terms
            else None
            for terms in (ratio.above, ratio.below)
        )
        assert above is not None
        return cls(np.reshape([each.counts for each in sides], above.shape) + 0.0, above, below)

    @cached_property
    def records(self) -> Floats:
        """`[side, group]`"""
        return self.counts.sum(axis=2)

    @cached_property
    def part(self) -> Floats:
        """`[group]`. They add up to the change."""
        before, after = self.above.sum(axis=2)
        return after - before if self.below is None else self.mix + self.rate

    @property
    def mix(self) -> Floats:
        """What a group's change of weight does, by how far its rate is from the whole's."""
        return self._mix_and_rate[0]

    @property
    def rate(self) -> Floats:
        """What the change in a group's own rate does, at its mean weight."""
        return self._mix_and_rate[1]

    @cached_property
    def size(self) -> Floats:
        """`[group]`: the share of the change that each would have if all had changed alike."""
        sizes = (self.above if self.below is None else self.below).sum(axis=2)
        both = (sizes if (sizes >= 0).all() and sizes.any() else self.records).sum(axis=0)
        return both / max(both.sum(), np.finfo(float).tiny)

    @cached_property
    def weights(self) -> Floats:
        """`[side, group]`: each one's share of what a ratio is divided by."""
        below = (self.counts if self.below is None else self.below).sum(axis=2)
        return quotient(below, below.sum(axis=1, keepdims=True))

    @cached_property
    def _mix_and_rate(self) -> tuple[Floats, Floats]:
        """Kitagawa's. A group on one side only has no change of rate, so it is all mix."""
        assert self.below is not None
        above, below = self.above.sum(axis=2), self.below.sum(axis=2)
        wholes = below.sum(axis=1, keepdims=True)
        usual = quotient(above.sum(axis=1, keepdims=True), wholes).mean()
        own = quotient(above, below)
        rates = np.nan_to_num(np.where(np.isnan(own), own[::-1], own), nan=usual)
        weightless = quotient(np.where(below == 0, above, 0), wholes)  # a cost with no sales
        mix = (self.weights[1] - self.weights[0]) * (rates.mean(axis=0) - usual)
        rate = self.weights.mean(axis=0) * (rates[1] - rates[0]) + weightless[1] - weightless[0]
        return mix + 0.0, rate + 0.0

    def opened(self, group: int, inner: "Parts") -> "Parts":
        """The `inner` groups that make up one of these, and last all of the others as one."""

        def joined(own: Floats, within: Floats) -> Floats:
            others = np.delete(own, group, axis=1).sum(axis=1, keepdims=True)
            return np.concatenate([within, others], axis=1)

        counts, above = joined(self.counts, inner.counts), joined(self.above, inner.above)
        if self.below is None or inner.below is None:
            return Parts(counts, above, None)
        return Parts(counts, above, joined(self.below, inner.below))


def apportioned(numbers: Floats, total: float) -> Floats:
    """Whole numbers close to these that add up to `total`, by the largest remainders."""
    rounded = np.rint(numbers)
    lacking = total - rounded.sum()
    way = np.sign(lacking)
    rounded[np.argsort(way * (rounded - numbers), kind="stable")[: int(abs(lacking))]] += way
    return rounded + 0.0
