"""Count the records that join each pair of pixel rows on two neighbouring axes.

An axis arrives as `levels`, uint16[n], from 0 at the bottom of the canvas to 65535 at the top.
Weights have one channel (the count) or four (the count, and sums of red, green and blue).
Those of one partition have 32 bits, and merged ones 64 where any total of them could need more.
"""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from functools import partial, reduce
from typing import Any

import numpy as np
from numpy.typing import NDArray

from dashboard.engine.bits import taken
from dashboard.engine.kernels import kernel
from dashboard.engine.lanes import add_4, kernel_input

COLOR_STEPS = 42
"""Full red, green or blue in a weight: the most that 100 million lines can add up in 32 bits."""

MAX_HEIGHT = 16_384
_BLOCK = 1024

Levels = NDArray[np.uint16]
Rows = NDArray[np.int32] | None
Bytes = NDArray[np.uint8] | None
Weights = NDArray[np.unsignedinteger]


@dataclass(frozen=True, eq=False)
class Pairs:
    """Distinct segments: pixel rows `left[m]` and `right[m]`, and `weights[channels, m]`."""

    left: NDArray[np.int32]
    right: NDArray[np.int32]
    weights: Weights


def count_pairs(
    left: Levels,
    right: Levels,
    rows: Rows,
    height: int,
    classes: Bytes = None,
    colors: Bytes = None,
) -> Weights:
    """Return uint32[channels, height, height], indexed by (right - left) % height, then left.

    `rows` holds sorted row numbers, or None for all. A record's colour is `colors[classes[row]]`.
    Results for disjoint rows merge by `+`, and `-` takes rows out again.
    """
    left, right, classes, palette = _inputs(left, right, rows, height, classes, colors)
    # A cell's channels lie side by side in memory, so a record costs one cache line.
    counts = np.zeros((height, height, 1 if classes is None else 4), np.uint32)
    _count(left, right, height, classes, palette, counts.reshape(-1))
    return counts.transpose(2, 0, 1)


def recount_pairs(
    before: Weights,
    left: Levels,
    right: Levels,
    entering: int,
    classes: Bytes = None,
    colors: Bytes = None,
) -> Weights:
    """Return a result of `count_pairs` after the first `entering` rows enter and the rest leave."""
    counts, height = before.transpose(1, 2, 0).copy(), before.shape[1]
    left, right, classes, palette = _inputs(left, right, None, height, classes, colors)
    for rows, weights in ((slice(entering), palette), (slice(entering, None), -palette)):
        kinds = None if classes is None else classes[rows]
        _count(left[rows], right[rows], height, kinds, weights, counts.reshape(-1))
    return counts.transpose(2, 0, 1)


def distinct_pairs(
    left: Levels,
    right: Levels,
    rows: Rows,
    height: int,
    classes: Bytes = None,
    colors: Bytes = None,
) -> Pairs:
    """Return what `count_pairs` counts as a list, for heights whose square is too large."""
    left, right, classes, palette = _inputs(left, right, rows, height, classes, colors)
    keys = _keys(left, right, height, classes)
    keys.sort()
    return Pairs(*_total_runs(keys, palette, 1 if classes is None else 4))


def merge_counts(parts: Sequence[Weights]) -> Weights:
    """Join the results of `count_pairs` for disjoint sets of rows."""
    return reduce(partial(np.add, dtype=_type_for(parts)), parts)


def merge_pairs(parts: Sequence[Pairs]) -> Pairs:
    """Join the pairs of one or more disjoint sets of rows."""
    if len(parts) == 1:
        return parts[0]
    keys = np.concatenate([part.left * MAX_HEIGHT + part.right for part in parts])
    weights = np.concatenate([part.weights for part in parts], axis=1)
    order = np.argsort(keys, kind="stable")
    keys = keys[order]
    starts = np.flatnonzero(np.diff(keys, prepend=-1))
    left, right = np.divmod(keys[starts], MAX_HEIGHT)
    kind = _type_for([weights])
    return Pairs(left, right, np.add.reduceat(weights[:, order], starts, axis=1, dtype=kind))


def type_holding(total: int) -> type[np.unsignedinteger]:
    return np.uint32 if total < 2**32 else np.uint64


def _type_for(parts: Sequence[Weights]) -> type[np.unsignedinteger]:
    """All their lines may pass through one pixel."""
    lines = sum(int(each[0].sum(dtype=np.uint64)) for each in parts)
    return type_holding(lines * (COLOR_STEPS if len(parts[0]) > 1 else 1))


def digits_of(weights: Weights) -> Iterator[tuple[int, Weights]]:
    """Wide weights as a sum of narrow ones, each with its factor, whose totals fit in 32 bits."""
    bits = 32 - weights[0].size.bit_length()
    for shift in range(0, int(weights.max(initial=1)).bit_length(), bits):
        yield 1 << shift, (weights >> shift & (1 << bits) - 1).astype(np.uint32)


def counted_pairs(counts: Weights) -> Pairs:
    """List the occupied cells of a result of `count_pairs`."""
    height = counts.shape[1]
    slope, left = np.divmod(np.flatnonzero(counts[0] != 0).astype(np.int32), height)
    return Pairs(left, (left + slope) % height, counts[:, slope, left])


def tabulated_pairs(pairs: Pairs, height: int) -> Weights:
    """The inverse of `counted_pairs`."""
    counts = np.zeros((height * height, len(pairs.weights)), pairs.weights.dtype)
    counts[(pairs.right - pairs.left) % height * height + pairs.left] = pairs.weights.T
    return counts.reshape(height, height, -1).transpose(2, 0, 1)


def _inputs(
    left: Levels, right: Levels, rows: Rows, height: int, classes: Bytes, colors: Bytes
) -> tuple[Levels, Levels, Bytes, Weights]:
    """Check what the kernels do not, fetch the `rows`, and turn `colors` into weights."""
    if not 1 <= height <= MAX_HEIGHT:
        raise ValueError(f"height must be from 1 to {MAX_HEIGHT}, not {height}")
    if len(right) != len(left) or (classes is not None and len(classes) != len(left)):
        raise ValueError("levels and classes must have the same length")
    if (classes is None) != (colors is None):
        raise ValueError("give both classes and colors, or neither")
    if rows is not None and len(rows) and not 0 <= rows[0] <= rows[-1] < len(left):
        raise ValueError(f"rows must be sorted and below {len(left)}")
    palette = np.zeros((256, 4), np.uint32)
    palette[:, 0] = 1
    if colors is not None:
        palette[: len(colors), 1:] = np.rint(colors * (COLOR_STEPS / 255))

    def fetched(values: NDArray[Any], kind: type) -> NDArray[Any]:
        return kernel_input(values if rows is None else taken(values, rows), kind)

    kinds = None if classes is None else fetched(classes, np.uint8)
    return fetched(left, np.uint16), fetched(right, np.uint16), kinds, palette.reshape(-1)


@kernel()
def _count(
    left: Levels, right: Levels, height: int, classes: Bytes, palette: Weights, counts: Weights
) -> None:
    """Add each row's weights to the flat `counts`, where sums wrap around.

    A block of rows is turned into cells and counted in two tight loops: the first vectorises, and
    the second keeps many cache misses in flight. Unsigned indices spare Numba's test for negative
    ones.
    """
    cells, side, one = np.empty(_BLOCK, np.uint32), np.uint32(height), palette[0]
    for first in range(0, len(left), _BLOCK):
        lefts, rights = left[first : first + _BLOCK], right[first : first + _BLOCK]
        size = len(lefts)
        for index in range(size):
            start = np.uint32(lefts[index] * side) >> np.uint32(16)
            end = np.uint32(rights[index] * side) >> np.uint32(16)
            cells[index] = (end - start + (side if end < start else np.uint32(0))) * side + start
        for index in range(size):
            if classes is None:
                counts[cells[index]] += one
            else:
                kind = np.int64(classes[np.uint64(first + index)])
                add_4(counts, 4 * np.int64(cells[index]), palette, (4 * kind,))


@kernel()
def _keys(left: Levels, right: Levels, height: int, classes: Bytes) -> NDArray[Any]:
    """Pack each row's left pixel row, right pixel row and class into 16, 16 and 8 bits."""
    keys = np.empty(len(left), np.int64)
    for row in range(len(keys)):
        start = (np.int64(left[row]) * height) >> 16
        end = (np.int64(right[row]) * height) >> 16
        keys[row] = start << 24 | end << 8 | (0 if classes is None else np.int64(classes[row]))
    return keys


@kernel()
def _total_runs(
    keys: NDArray[np.int64], palette: Weights, channels: int
) -> tuple[NDArray[np.int32], NDArray[np.int32], Weights]:
    """Sum the weights of each run of sorted keys that share their pixel rows."""
    size = min(len(keys), 1)
    for index in range(1, len(keys)):
        size += keys[index] >> 8 != keys[index - 1] >> 8
    left, right = np.empty(size, np.int32), np.empty(size, np.int32)
    weights = np.zeros((channels, size), np.uint32)
    pair, previous = -1, -1
    for key in keys:
        pair += key >> 8 != previous
        previous = key >> 8
        left[pair], right[pair] = key >> 24, previous & 0xFFFF
        for channel in range(channels):
            weights[channel, pair] += palette[4 * (key & 0xFF) + channel]
    return left, right, weights
