"""Counts selected records and the others in the same fine bins, along several dimensions."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import NDArray

from dashboard.engine.cancellation import check_wanted
from dashboard.engine.engine import Additive, Question
from dashboard.engine.kernels import kernel
from dashboard.engine.partition import Partition
from dashboard.engine.threads import in_parallel
from dashboard.engine.vector import Rows, Vector
from dashboard.model.clauses import Clause
from dashboard.model.column import DISCRETE

# `[0, bin]` counts selected records and `[1, bin]` the others. The last bin is for missing values.
Counts = NDArray[np.int64]

MOST_CUTS = 127  # so that a bin fits a byte
BANDS = 17  # of a dimension in a pair; the last is for missing values
_BLOCK = 1 << 15
_FEW = 2000  # rows, for which no kernel is worth loading


@dataclass(frozen=True)
class Cuts:
    """Ascending axis numbers. Bin 2n + 1 holds values equal to cut n, and bin 2n those below it.

    So a range from one cut to another, ends included, is a run of bins. A category needs no cuts:
    each of its values is a bin.
    """

    dimension: str
    numbers: tuple[float, ...] = ()


@dataclass(frozen=True)
class Contrast(Question[list[Counts]]):
    """The counts for each of `cuts`, among some records. Cuts that are used `once` are not kept."""

    among: Clause
    selection: Clause
    cuts: tuple[Cuts, ...]
    once: bool = False

    def answer(self, part: Partition) -> list[Counts]:
        sides = part.rows(self.among & self.selection), part.rows(self.among & ~self.selection)
        return [self._count(part, each, sides) for each in self.cuts]

    def merge(self, answers: Sequence[list[Counts]]) -> list[Counts]:
        return [sum(each[1:], each[0]) for each in zip(*answers, strict=True)]

    def _count(self, part: Partition, cuts: Cuts, sides: tuple[Rows, Rows]) -> Counts:
        vector = part.vector(cuts.dimension)
        counts = np.zeros((2, _last_bin(vector, cuts) + 1), np.int64)
        for rows, into in zip(sides, counts, strict=True):
            if self.once or part.size <= _FEW:
                into[:] = np.bincount(_bins(vector, cuts, rows), minlength=len(into))
            else:
                _tally(_kept_bins(part, cuts), rows, into)
        return counts


@dataclass(frozen=True, eq=False)
class PairContrast(Additive[Counts]):
    """`counts[pair, side, row, column]` for every two of `cuts`, in the order of `combinations`.

    `bands[dimension][bin]` is a number below `BANDS`.
    """

    among: Clause
    selection: Clause
    cuts: tuple[Cuts, ...]
    bands: tuple[NDArray[np.uint8], ...]

    def answer(self, part: Partition) -> Counts:
        sides = part.rows(self.among & self.selection), part.rows(self.among & ~self.selection)
        binned = [_kept_bins(part, each) for each in self.cuts]
        pairs = len(binned) * (len(binned) - 1) // 2

        def count(rows: Rows) -> Counts:
            counts = np.zeros((pairs, BANDS * BANDS), np.int64)
            for start in range(0, len(rows), _BLOCK):
                check_wanted()
                some = rows[start : start + _BLOCK]
                bands = (
                    own.take(bins.take(some)) for own, bins in zip(self.bands, binned, strict=True)
                )
                _tally_pairs(np.stack(list(bands)), counts)
            return counts.reshape(pairs, BANDS, BANDS)

        return np.stack(in_parallel(count, sides), axis=1)


def _kept_bins(part: Partition, cuts: Cuts) -> NDArray[Any]:
    return part.by_column.get(cuts, lambda: _bins(part.vector(cuts.dimension), cuts))


def _last_bin(vector: Vector, cuts: Cuts) -> int:
    column = vector.column
    return len(column.categories) if column.type in DISCRETE else 2 * len(cuts.numbers) + 1


def _bins(vector: Vector, cuts: Cuts, rows: Rows | slice = slice(None)) -> NDArray[Any]:
    last = _last_bin(vector, cuts)
    if vector.column.type in DISCRETE:
        bins = vector.values[rows].astype(np.uint8 if last < 256 else np.uint32)
    else:
        # As in a filter, a cut at 0.1 meets a float32 written as 0.1.
        precision = vector.values.dtype if vector.values.dtype.kind == "f" else np.float64
        padded = np.full(MOST_CUTS + 1, np.nan)
        with np.errstate(over="ignore"):
            padded[: len(cuts.numbers)] = np.array(cuts.numbers).astype(precision)
        numbers = vector.numbers(rows)
        bins = (_search if len(numbers) > _FEW else _search_few)(padded, numbers)
    if vector.missing is not None:
        bins[vector.missing[rows]] = last
    return bins


def _search_few(cuts: NDArray[np.float64], numbers: NDArray[np.float64]) -> NDArray[np.uint8]:
    below = np.searchsorted(cuts, numbers)
    bins: NDArray[np.uint8] = (2 * below + (cuts[below] == numbers)).astype(np.uint8)
    return bins


@kernel()
def _search(cuts: NDArray[np.float64], numbers: NDArray[np.float64]) -> NDArray[np.uint8]:
    """`cuts[128]` is padded with NaN, so that the search takes seven steps and has no branches."""
    bins = np.empty(len(numbers), np.uint8)
    for row in range(len(numbers)):
        below = 0
        for step in (64, 32, 16, 8, 4, 2, 1):
            below += step * (cuts[np.uint64(below + step - 1)] < numbers[row])
        bins[row] = 2 * below + (cuts[np.uint64(below)] == numbers[row])
    return bins


@kernel()
def _tally(bins: NDArray[Any], rows: Rows, counts: NDArray[np.int64]) -> None:
    for row in rows:
        counts[bins[np.uint64(row)]] += 1


@kernel()
def _tally_pairs(bands: NDArray[np.uint8], counts: Counts) -> None:
    pair = 0
    for first in range(len(bands)):
        for second in range(first + 1, len(bands)):
            rows, columns, cells = bands[first], bands[second], counts[pair]
            for at in range(len(rows)):
                cells[np.uint64(rows[at]) * np.uint64(BANDS) + np.uint64(columns[at])] += 1
            pair += 1


def warm_up() -> None:
    _tally_pairs(np.zeros((2, 2), np.uint8), np.zeros((1, BANDS * BANDS), np.int64))
    _search(np.zeros(MOST_CUTS + 1), np.zeros(1))
    for kind in (np.uint8, np.uint32):
        _tally(np.zeros(1, kind), np.zeros(1, np.int32), np.zeros(1, np.int64))
