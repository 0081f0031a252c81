"""Add counts of pixel-row pairs to a gap's columns, a whole slope at a time.

`cells` is flat [slope % height, left row, channel]; `sums` is flat, laid out as `dense` describes.
"""

from functools import lru_cache

import numpy as np
from numpy.typing import NDArray

from dashboard.engine.kernels import kernel
from dashboard.engine.lanes import add_4, add_16, kernel_input
from dashboard.engine.pairs import Weights

Indices = NDArray[np.int64]

LANES = 16
_GROUP = 4  # neighbouring slopes that are summed before they are drawn
_PATTERNS = 1 << (_GROUP - 1)
_BATCH = 8  # groups added in one pass down a column
_SCATTER_COST = 24  # adding one cell alone takes as long as this many numbers in a vector
_EASE = 6  # columns


@lru_cache(maxsize=16)
def slope_offsets(height: int, width: int) -> NDArray[np.int32]:
    """Return [slope + height - 1, column]: how far above its left end a segment is recorded.

    These are the pixels of Bresenham's line, as Datashader draws it. That line has only half a run
    in the column of an axis, so the runs ease into whole ones there and gaps join without a seam.
    """
    slope = np.arange(1 - height, height)[:, None]
    rise, column = np.abs(slope), np.arange(width + 1)
    shallow = np.sign(slope) * ((2 * rise * column + width) // (2 * width))
    inland = np.minimum(np.minimum(column, width - column) / _EASE, 1)
    exact = rise * (column - inland / 2) / width + inland / 2
    steep = np.where(slope > 0, np.ceil(exact - 0.5), 1 - np.floor(exact + 0.5))
    return kernel_input(np.where(rise > width, steep, shallow), np.int32)


@kernel()
def add_slopes(
    cells: Weights, offsets: NDArray[np.int32], channels: int, sums: Weights, stride: int
) -> None:
    """Add each slope's row of `cells` to every column of `sums`, shifted by its offset.

    In any column the offsets of neighbouring slopes differ by 0 or 1. So four slopes can line up
    in only eight patterns: each is summed once, and a column adds one row instead of four.
    """
    height, width = (offsets.shape[0] + 1) // 2, offsets.shape[1] - 1
    length = height * channels
    # Rows of the current group, then the patterns of a batch of groups. There are zeros between
    # the rows, so each can be read at any shift.
    pitch = (2 * length // LANES + 5 | 1) * LANES
    staged = np.zeros((1 + _GROUP + _BATCH * _PATTERNS) * pitch, np.uint32)
    batch = np.zeros((_BATCH, 4), np.int64)  # first and last row of offsets, and extent
    flattest = min(width, height - 1)
    for start, stop in ((1 - height, -flattest), (-flattest, flattest + 1), (flattest + 1, height)):
        steep = abs(start) > width
        target, columns = sums[steep * width * stride :], width + steep
        size = np.int64(0)  # for a plain 0, Numba would compile each callee twice
        for first in range(start, stop, _GROUP):
            members = min(_GROUP, stop - first)
            found, low, high = _stage(cells, first, members, height, steep, staged, pitch)
            index = first + height - 1
            if found * _SCATTER_COST < (high - low) * channels:
                for member in range(members):
                    row = staged[(1 + member) * pitch :]
                    shifts = offsets[index + member, :columns]
                    _scatter(row, low, high, shifts, channels, target, stride)
            elif found:
                reach = high + (members - 1) * channels
                _combine(staged, pitch, size, low, reach, channels)
                # Assigning a tuple to the row would take Numba two seconds longer to compile.
                batch[size, 0], batch[size, 1] = index, index + members - 1
                batch[size, 2], batch[size, 3] = low, reach
                size += 1
            _clear(staged, pitch, np.int64(0), members, low, high)
            if size == _BATCH or (size and first + members == stop):
                _gather(staged, pitch, batch[:size], offsets, columns, channels, target, stride)
                for slot in range(size):
                    row_number = _GROUP + slot * _PATTERNS
                    _clear(staged, pitch, row_number, _PATTERNS, batch[slot, 2], batch[slot, 3])
                size = np.int64(0)


@kernel()
def _stage(
    cells: Weights, first: int, members: int, height: int, steep: bool, staged: Weights, pitch: int
) -> tuple[int, int, int]:
    """Copy a group's slopes, and return how many numbers are not zero and the span they lie in."""
    length = len(cells) // height
    channels = length // height
    sign = np.uint32(0xFFFFFFFF if steep and first < 0 else 1)
    found, low, high = 0, length, 0
    for member in range(members):
        slope = first + member
        skip = max(0, -slope) * channels
        source, row = cells[slope % height * length + skip :], staged[(1 + member) * pitch + skip :]
        for at in range(length - abs(slope) * channels):
            value = source[at]
            row[at] = value * sign
            found += value != 0
            low = min(low, skip + at if value else length)
            high = max(high, skip + at + 1 if value else 0)
    return (found, low & -channels, high) if found else (0, 0, 0)


@kernel()
def _clear(staged: Weights, pitch: int, first: int, rows: int, low: int, high: int) -> None:
    for number in range(first, first + rows):
        row = staged[(1 + number) * pitch + low :]
        for at in range(high - low):
            row[at] = 0


@kernel()
def _scatter(
    row: Weights,
    low: int,
    high: int,
    shifts: NDArray[np.int32],
    channels: int,
    sums: Weights,
    stride: int,
) -> None:
    """Add the few occupied cells of one slope, one by one."""
    for at in range(low, high, channels):
        if row[np.uint64(at)]:
            for column in range(len(shifts)):
                place = column * stride + shifts[column] * channels + at
                if channels == 1:
                    sums[np.uint64(place)] += row[np.uint64(at)]
                else:
                    add_4(sums, place, row, (at,))


@kernel()
def _combine(staged: Weights, pitch: int, slot: int, low: int, high: int, channels: int) -> None:
    """Sum the staged slopes in each pattern, whose bits say which lie above the one before."""
    for pattern in range(_PATTERNS):
        b = 2 * pitch - (pattern & 1) * channels
        c = b + pitch - (pattern >> 1 & 1) * channels
        d = c + pitch - (pattern >> 2) * channels
        origin = (1 + _GROUP + slot * _PATTERNS + pattern) * pitch
        for at in range(low & -LANES, high, LANES):
            add_16(staged, origin + at, staged, (pitch + at, b + at, c + at, d + at))


@kernel()
def _gather(
    staged: Weights,
    pitch: int,
    batch: Indices,
    offsets: NDArray[np.int32],
    columns: int,
    channels: int,
    sums: Weights,
    stride: int,
) -> None:
    """Add a batch of groups in one pass, which loads and stores each sum only once."""
    starts = np.empty((_BATCH, columns), np.int64)
    first, last = np.full(columns, stride), np.zeros(columns, np.int64)
    for slot in range(_BATCH):
        index, final, low, high = batch[min(slot, len(batch) - 1)]  # a spare slot holds zeros
        one, two = offsets[index], offsets[min(index + 1, final)]
        three, four = offsets[min(index + 2, final)], offsets[min(index + 3, final)]
        for x in range(columns):
            pattern = two[x] - one[x] + 2 * (three[x] - two[x]) + 4 * (four[x] - three[x])
            shift = one[x] * channels
            starts[slot, x] = (1 + _GROUP + slot * _PATTERNS + pattern) * pitch - shift
            first[x], last[x] = min(first[x], low + shift), max(last[x], high + shift)
    for x in range(columns):
        a, b, c, d = starts[0, x], starts[1, x], starts[2, x], starts[3, x]
        e, f, g, h = starts[4, x], starts[5, x], starts[6, x], starts[7, x]
        for at in range(max(first[x], 0) & -LANES, min(last[x], stride), LANES):
            sources = (a + at, b + at, c + at, d + at, e + at, f + at, g + at, h + at)
            add_16(sums, x * stride + at, staged, sources)
