"""Quantiles of a large table, from counts by rank and a scan of the few ranks that matter.

The rows are sorted by value once, and cut into buckets of one length. A brush then only counts each
group's rows in each bucket. That tells which bucket holds a quantile, and only that one is read.
"""

from dataclasses import dataclass, replace
from functools import cached_property, reduce
from typing import Any

import numpy as np
import pyarrow as pa
from numpy.typing import NDArray

from dashboard.engine.aggregate.frequencies import Condensed, Frequencies, Whole, merged_cells
from dashboard.engine.aggregate.rows import (
    Block,
    Codes,
    Floats,
    GroupedRows,
    Numbers,
    Operand,
    listed_rows,
)
from dashboard.engine.bits import Bits
from dashboard.engine.kernels import kernel
from dashboard.engine.lanes import kernel_input
from dashboard.engine.partition import ALL
from dashboard.engine.threads import CORES, in_parallel
from dashboard.engine.vector import Mask, Rows
from dashboard.model.clauses import EVERYTHING

Tallies = NDArray[np.int32]
_FINEST = 12  # bits of a bucket's number
_CELLS = 1 << 17  # counts that stay in the processor's cache. More groups get longer buckets
_MOST_GROUPS = 1 << 13
_MOST_CELLS = 1 << 21


@dataclass(frozen=True, eq=False)
class Buckets:
    """`order` has the rows with a finite value, from the lowest up, in buckets of `length`.

    `of_row[row]` is a row's bucket, or one past the last that there could be.
    """

    numbers: Numbers
    order: Rows
    length: int
    of_row: NDArray[np.uint16]

    @classmethod
    def of(cls, read: Numbers) -> "Buckets":
        numbers = read(ALL)
        is_finite = np.isfinite(numbers)
        numbers[~is_finite] = np.inf  # NaN would sort far more slowly
        order = numbers.argsort()[: np.count_nonzero(is_finite)].astype(np.int32)
        length = (len(order) >> _FINEST) + 1
        of_row = np.full(len(numbers), 1 << _FINEST, np.uint16)
        of_row[order] = np.arange(1 << _FINEST, dtype=np.uint16).repeat(length)[: len(order)]
        return cls(read, order, length, of_row)

    @property
    def nbytes(self) -> int:
        return self.order.nbytes + self.of_row.nbytes


@dataclass(frozen=True, eq=False)
class BucketCounts(Condensed):
    """`counts[group, bucket]`, of the rows in `bits`. A bucket here may be a run of `buckets`.

    A row's group is `group_of[codes[row]]`, which is -1 if it has none.
    """

    counts: Tallies
    buckets: Buckets
    bits: Bits
    codes: NDArray[Any]
    group_of: Whole

    @classmethod
    def of(cls, rows: GroupedRows, of: Operand) -> "BucketCounts | None":
        """None if there are too many groups."""
        if rows.size > _MOST_GROUPS:
            return None
        part = rows.part
        buckets = part.by_rank.get((Buckets, of), lambda: Buckets.of(rows.numbers(of)))
        coarser = ((rows.size << _FINEST) // _CELLS).bit_length()

        def count(block: Block, codes: Codes, counts: Tallies) -> None:
            _count(listed_rows(block, part.size), codes, buckets.of_row, coarser, counts)

        zeros = np.zeros((rows.size, (1 << _FINEST - coarser) + 1), np.int32)
        counts = reduce(np.add, rows.added(count, zeros))[:, :-1]
        codes = rows.groups.codes if rows.groups.keys else np.zeros(0, np.uint8)
        bits = part.bits(rows.among or EVERYTHING)
        return cls(counts, buckets, bits, codes, np.arange(rows.size))

    @property
    def size(self) -> int:
        return len(self.counts)

    @cached_property
    def sizes(self) -> Floats:
        """`[group]`: how many values each has."""
        return self.counts.sum(axis=1).astype(float)

    @property
    def edges(self) -> Floats:
        """`[bucket + 1]`: a bucket's values lie between its own and the next, or on them."""
        order, starts = self.buckets.order, np.arange(self.counts.shape[1] + 1) * self._length
        return self.buckets.numbers(order.take(starts, mode="clip"))

    @property
    def nbytes(self) -> int:
        return self.counts.nbytes + self.bits.nbytes

    @property
    def _length(self) -> int:
        return (self.buckets.length << _FINEST) // self.counts.shape[1]

    def only(self, groups: Whole) -> "BucketCounts":
        places = np.full(self.size, -1)
        places[groups] = np.arange(len(groups))
        return self._moved(places, self.counts[groups])

    def regrouped(self, places: Whole, size: int) -> "BucketCounts | None":
        if size * self.counts.shape[1] > _MOST_CELLS:
            return None
        return self._moved(places, merged_cells(np.add, self.counts, places, size))

    def _moved(self, places: Whole, counts: Tallies) -> "BucketCounts":
        group_of = np.where(self.group_of < 0, -1, places.astype(np.int64)[self.group_of])
        return replace(self, counts=counts, group_of=group_of)

    def value_at(self, places: Floats) -> Floats:
        """As if all values were listed, by group and then from the lowest up."""
        counts, places = self.counts.ravel(), places.astype(np.int64)
        ends = counts.cumsum()
        cells = ends.searchsorted(places, side="right")
        is_wanted = np.zeros(len(counts), bool)
        is_wanted[cells] = True
        wanted, own = np.unique(cells, return_inverse=True)
        skipped = ends[wanted] - counts[wanted].cumsum()
        return self.listed(is_wanted.reshape(self.counts.shape)).value_at(places - skipped[own])

    def listed(self, is_wanted: Mask | None = None) -> Frequencies:
        """The values in the cells that `is_wanted[group, bucket]` says, or else in all."""
        is_wanted = self.counts > 0 if is_wanted is None else is_wanted & (self.counts > 0)
        runs = np.array_split(np.flatnonzero(is_wanted.any(axis=0)), CORES)
        groups, numbers = zip(
            *in_parallel(lambda run: self._read(run, is_wanted), runs), strict=True
        )
        ascending = np.concatenate(numbers)
        is_new = _starts(ascending)
        group = np.concatenate(groups)
        by_group = group.astype(np.min_scalar_type(self.size)).argsort(kind="stable")  # by radix
        group, rank = group[by_group].astype(np.int64), (is_new.cumsum() - 1)[by_group]
        first = np.flatnonzero(_starts(group) | _starts(rank))
        count = np.diff(first, append=len(rank))
        return Frequencies(self.size, group[first], rank[first], count, pa.array(ascending[is_new]))

    def _read(self, run: Whole, is_wanted: Mask) -> tuple[Codes, Floats]:
        """The group and the value of each wanted row in some buckets, from the lowest up."""
        size = int((self.counts[:, run] * is_wanted[:, run]).sum())
        rows, groups = np.empty(size, np.int32), np.empty(size, np.int32)
        bits, codes = kernel_input(self.bits, np.uint64), kernel_input(self.codes, self.codes.dtype)
        order, wanted = self.buckets.order, np.ascontiguousarray(is_wanted)
        _list(run, self._length, order, bits, codes, self.group_of, wanted, rows, groups)
        return groups, self.buckets.numbers(rows)


def _starts(values: NDArray[Any]) -> Mask:
    """Where each run of equal values starts."""
    return np.append(True, values[1:] != values[:-1])[: len(values)]


def warm_up() -> None:
    none, whole, wanted = np.zeros(0, np.int32), np.zeros(0, np.int64), np.zeros((1, 1), bool)
    _count(none, none, np.zeros(0, np.uint16), 0, np.zeros((1, 1), np.int32))
    for kind in np.uint8, np.uint16:
        bits, codes = kernel_input(none, np.uint64), kernel_input(none, kind)
        _list(whole, 1, none, bits, codes, whole, wanted, none, none)


@kernel()
def _count(
    rows: Rows, codes: Codes, of_row: NDArray[np.uint16], coarser: int, counts: Tallies
) -> None:
    """Adds each of `rows[n]` to `counts[codes[n], bucket]`, with `2**coarser` buckets as one."""
    for at in range(len(rows)):
        counts[np.uint32(codes[at]), np.uint32(of_row[np.uint32(rows[at])] >> coarser)] += 1


@kernel()
def _list(
    run: Whole,
    length: int,
    order: Rows,
    bits: Bits,
    codes: NDArray[Any],
    group_of: Whole,
    is_wanted: Mask,
    rows: Rows,
    groups: Codes,
) -> None:
    """Fills `rows` and `groups` from a `run` of buckets. With no `codes` there is one group."""
    found, held = 0, np.empty(length, np.int32)
    for bucket in run:
        count: Any = 0
        for row in order[bucket * length : (bucket + 1) * length]:
            held[count] = row  # with no branch, which would often be mispredicted
            count += np.int64(bits[np.uint32(row >> 6)] >> np.uint64(row & 63) & np.uint64(1))
        for row in held[:count]:
            group = group_of[codes[np.uint32(row)] if len(codes) else 0]
            if group >= 0 and is_wanted[group, bucket]:
                rows[found], groups[found] = row, group
                found += 1
