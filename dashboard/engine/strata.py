"""A partition's rows in strata: short runs of one dimension's values, with about equal counts.

A range holds most strata wholly or not at all, so only the rows of the two that it cuts are read.
"""

from collections.abc import Iterator
from dataclasses import dataclass, replace
from typing import Any

import numpy as np
from numpy.typing import NDArray

from dashboard.engine.kernels import kernel
from dashboard.engine.lanes import kernel_input, prefetch
from dashboard.engine.masks import passing
from dashboard.engine.partition import Partition
from dashboard.engine.threads import in_parallel
from dashboard.engine.vector import Mask, Rows, Vector
from dashboard.model.clauses import Clause, Filter, Range

Whole = NDArray[np.int64]
Codes = NDArray[np.uint16]

ROWS_A_STRATUM = 4096
_MOST_STRATA = 2048
_PROBES = 16  # for each stratum, of the values from which the edges are chosen
_SLOTS = 1 << 13
_SIDE_BY_SIDE = 256  # searches, so that none waits for its own last step


@dataclass(frozen=True, eq=False)
class Strata:
    """`codes[row]` is a row's stratum, and `order[starts[stratum]:]` begins with its rows.

    `ends` has the least value that each may hold, and then the greatest. The last stratum is that
    of missing values.
    """

    vector: Vector
    ends: Vector
    codes: Codes
    order: Rows
    starts: Whole

    @classmethod
    def of(cls, part: Partition, dimension: str) -> "Strata":
        vector = part.vector(dimension)
        edges = _edges(vector)
        size, blocks = len(edges) + 2, list(part.blocks(2))
        codes, order = np.empty(part.size, np.uint16), np.empty(part.size, np.int32)
        index = _Index.of(edges)
        missing = np.zeros(0, np.bool_) if vector.missing is None else vector.missing

        def place(block: slice) -> Whole:
            return index.place(vector.values[block], missing[block], codes[block])

        counts = np.array(in_parallel(place, blocks)).reshape(-1, size)
        starts = np.append(0, counts.sum(axis=0).cumsum())
        firsts = starts[:-1] + counts.cumsum(axis=0) - counts  # [block, stratum]
        in_parallel(
            lambda at: _deal(codes[blocks[at]], blocks[at].start, firsts[at], order),
            range(len(blocks)),
        )
        return cls(vector, _ends(vector, edges), codes, order, starts)

    @property
    def size(self) -> int:
        return len(self.starts) - 1

    @property
    def nbytes(self) -> int:
        return self.codes.nbytes + self.order.nbytes + self.starts.nbytes + self.ends.values.nbytes

    def cut_by(self, clause: Clause) -> tuple[Mask, Rows]:
        """The strata that a clause holds wholly, and the rows that it holds of the others.

        The clause is made only of filters on this dimension.
        """
        is_cut = np.zeros(self.size, np.bool_)
        for bound in _bounds(clause):
            at_low, at_high = self.ends.within(bound).reshape(2, -1)
            is_cut |= at_low != at_high
        rows = self.rows_in(is_cut)
        is_held = passing(clause, self.ends)[: self.size] & ~is_cut
        is_empty = self.starts[1:] == self.starts[:-1]
        return is_held | is_empty, rows[passing(clause, self.vector.taken(rows))]

    def rows_in(self, strata: Mask) -> Rows:
        runs = (self.order[self.starts[at] : self.starts[at + 1]] for at in np.flatnonzero(strata))
        return np.concatenate([self.order[:0], *runs])


def _bounds(clause: Clause) -> Iterator[Range]:
    """Each of its comparisons, as a range that is open on one side."""
    for each in clause.walk():
        if isinstance(each, Filter):
            for span in (*each.ranges, *(Range(value, value) for value in each.values)):
                yield from (Range(span.min), Range(None, span.max, span.excludes_max))


def _edges(vector: Vector) -> NDArray[Any]:
    """Where each stratum but the first begins. A very common value gets one to itself."""
    rows = len(vector.values)
    probes = _PROBES * min(rows // ROWS_A_STRATUM, _MOST_STRATA)
    sample = vector.taken(np.random.default_rng(0).integers(0, rows, probes, np.int32))
    known = sample.values if sample.missing is None else sample.values[~sample.missing]
    edges, times = np.unique(np.sort(known)[::_PROBES], return_counts=True)
    return np.union1d(edges, _beside(edges[times > 1], 1))


def _ends(vector: Vector, edges: NDArray[Any]) -> Vector:
    kind = edges.dtype
    extremes = (-np.inf, np.inf) if kind.kind == "f" else (np.iinfo(kind).min, np.iinfo(kind).max)
    least, most = np.array(extremes, kind)[:, None]
    values = np.concatenate([least, edges, most, _beside(edges, -1), most, most])
    is_last = np.arange(len(edges) + 2) == len(edges) + 1
    return replace(vector, values=values, missing=np.tile(is_last, 2))


def _beside(values: NDArray[Any], way: int) -> NDArray[Any]:
    """The next ones up or down. At the end of their type they only make an empty stratum."""
    if values.dtype.kind != "f":
        return values + 1 if way > 0 else values - 1
    with np.errstate(all="ignore"):
        return np.nextafter(values, values.dtype.type(way * np.inf))


def warm_up() -> None:
    codes = np.zeros(1, np.uint16)
    for kind in np.float64, np.int64:
        _Index.of(np.zeros(1, kind)).place(np.zeros(1), np.zeros(0, np.bool_), codes)
    _deal(codes, 0, np.zeros(3, np.int64), np.zeros(1, np.int32))


@dataclass(frozen=True, eq=False)
class _Index:
    """A head start for searches among `edges`. Their span is cut into slots of one width.

    `reached[slot]` counts the edges of earlier slots, and `steps` settle those of any one slot.
    """

    edges: NDArray[Any]
    low: float
    scale: float
    reached: NDArray[np.uint32]
    steps: int

    @classmethod
    def of(cls, edges: NDArray[Any]) -> "_Index":
        wide = {"f": np.float64, "i": np.int64, "u": np.uint64}[edges.dtype.kind]
        edges, finite = kernel_input(edges, wide), edges[np.isfinite(edges)]
        low, high = (float(finite[0]), float(finite[-1])) if len(finite) else (0.0, 0.0)
        scale = _SLOTS / (high - low) if low < high else 0.0
        slots = np.empty(len(edges), np.uint32)
        _find_slots(edges, low, scale, slots)
        counts = np.bincount(slots, minlength=_SLOTS)
        reached = (counts.cumsum() - counts).astype(np.uint32)
        return cls(edges, low, scale, reached, int(counts.max()).bit_length())

    def place(self, values: NDArray[Any], missing: Mask, codes: Codes) -> Whole:
        """Sets `codes[n]` to how many edges each value has reached, and counts `[stratum]`."""
        given = kernel_input(values, self.edges.dtype), kernel_input(missing, np.bool_), self.edges
        return _place(*given, self.low, self.scale, self.reached, self.steps, codes)


@kernel()
def _find_slots(values: NDArray[Any], low: float, scale: float, slots: NDArray[np.uint32]) -> None:
    """However it rounds or overflows, a greater value never gets an earlier slot."""
    for at in range(len(values)):
        slot = (values[at] - low) * scale
        if not slot < _SLOTS - 1:
            slot = _SLOTS - 1.0 if values[at] > low else 0.0
        slots[at] = np.int32(max(slot, 0.0))


@kernel()
def _place(
    values: NDArray[Any],
    missing: Mask,
    edges: NDArray[Any],
    low: float,
    scale: float,
    reached: NDArray[np.uint32],
    steps: int,
    codes: Codes,
) -> Whole:
    """The search finds one bit at a time, with no branch to mispredict. `missing` may be empty."""
    padded = (
        edges[np.minimum(np.arange(len(edges) + (1 << steps)), len(edges) - 1)]
        if steps
        else edges.copy()
    )
    counts, found = np.zeros(len(edges) + 2, np.int64), np.empty(_SIDE_BY_SIDE, np.uint32)
    for start in range(0, len(values), _SIDE_BY_SIDE):
        own = values[start : start + _SIDE_BY_SIDE]
        _find_slots(own, low, scale, found)
        for at in range(len(own)):
            found[at] = reached[found[at]]
        for bit in range(steps - 1, -1, -1):
            middles = padded[(1 << bit) - 1 :]
            for at in range(len(own)):
                found[at] += np.uint32(middles[found[at]] <= own[at]) << np.uint32(bit)
        for at in range(len(own)):
            is_missing = len(missing) and missing[start + at]
            code: Any = len(edges) + 1 if is_missing else min(np.int64(found[at]), len(edges))
            codes[start + at] = code
            counts[np.uint32(code)] += 1
    return counts


@kernel()
def _deal(codes: Codes, first: int, places: Whole, order: Rows) -> None:
    """Lists the rows from `first` on, each at the next of its stratum's `places` in `order`."""
    for at in range(len(codes)):
        prefetch(order, places[codes[at]] + 16)  # the stratum's next cache line
        order[np.uint64(places[codes[at]])] = first + at
        places[codes[at]] += 1
