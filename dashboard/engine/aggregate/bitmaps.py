"""Distinct counts of a large table, from one bit for each group and value."""

from dataclasses import dataclass

import numpy as np
import pyarrow as pa
from numpy.typing import NDArray

from dashboard.engine.aggregate.frequencies import (
    Condensed,
    Frequencies,
    Ranked,
    Whole,
    merged_cells,
)
from dashboard.engine.aggregate.rows import Block, Codes, Floats, GroupedRows, listed_rows
from dashboard.engine.bits import Bits, rows_of
from dashboard.engine.kernels import kernel
from dashboard.engine.vector import Rows

_MOST_GROUPS = 1 << 14
_MOST_WORDS = 1 << 21  # 16 MB


@dataclass(frozen=True, eq=False)
class Bitmaps(Condensed):
    """Bit n of `words[group]` is set if the group has `values[n]`."""

    words: Bits
    values: pa.Array

    @classmethod
    def of(cls, rows: GroupedRows, ranked: Ranked) -> "Bitmaps | None":
        """None if there are too many groups for so many values."""
        count = len(ranked.values)
        if not _fits(rows.size, width := count // 64 + 1):
            return None

        def mark(block: Block, codes: Codes, words: Bits) -> None:
            _mark(listed_rows(block, rows.part.size), codes, ranked.ranks, words)

        words = np.bitwise_or.reduce(rows.added(mark, np.zeros((rows.size, width), np.uint64)))
        words[:, -1] &= np.uint64((1 << count % 64) - 1)  # the last rank is that of missing values
        return cls(words, ranked.values)

    @property
    def size(self) -> int:
        return len(self.words)

    @property
    def distinct(self) -> Floats:
        """`[group]`: how many different values each has."""
        return np.bitwise_count(self.words).sum(axis=1).astype(float)

    @property
    def nbytes(self) -> int:
        return self.words.nbytes

    def only(self, groups: Whole) -> "Bitmaps":
        return Bitmaps(self.words[groups], self.values)

    def regrouped(self, places: Whole, size: int) -> "Bitmaps | None":
        if not _fits(size, self.words.shape[1]):
            return None
        return Bitmaps(merged_cells(np.bitwise_or, self.words, places, size), self.values)

    def listed(self) -> Frequencies:
        """Each value counts once."""
        size, width = self.words.shape
        group, rank = np.divmod(rows_of(self.words.ravel()).astype(np.int64), 64 * width)
        return Frequencies(size, group, rank, np.ones_like(rank), self.values)


def _fits(groups: int, width: int) -> bool:
    return groups <= _MOST_GROUPS and groups * width <= _MOST_WORDS


def warm_up() -> None:
    zero = np.zeros(1, np.int32)
    _mark(zero, zero, zero, np.zeros((1, 1), np.uint64))


@kernel()
def _mark(rows: Rows, codes: Codes, ranks: NDArray[np.int32], words: Bits) -> None:
    """Sets bit `ranks[rows[n]]` of `words[codes[n]]`."""
    for at in range(len(rows)):
        rank = np.uint64(ranks[np.uint32(rows[at])])
        words[np.uint32(codes[at]), rank >> np.uint64(6)] |= np.uint64(1) << (rank & np.uint64(63))
