"""Numba kernels that draw very many weighted segments between two axes.

A shallow segment has one pixel in each column. A steep one has a run of pixels, so only the
boundaries between its runs are recorded: a column is the running sum of its own boundaries less
those of the next column. Sums wrap around in 32 bits, and the finished totals are exact.
"""

from functools import lru_cache

import numpy as np
from numba import njit
from numpy.typing import NDArray

from dashboard.engine.lanes import add_4, add_16, kernel_input
from dashboard.engine.pairs import COLOR_STEPS, Pairs, Weights

Picture = NDArray[np.float32]
Indices = NDArray[np.int64]

_LANES = 16
_BATCH = 8  # slopes added in one pass down a column
_SCATTER_COST = 32  # adding one cell alone takes as long as this many numbers in a vector
_EASE = 6  # columns


def draw_counts(counts: Weights, width: int) -> Picture:
    """Draw a result of `count_pairs` as float32[channels, height, width]."""
    channels, height, _ = counts.shape
    cells = kernel_input(counts.transpose(1, 2, 0), np.uint32).reshape(-1)
    sums, stride = _blank_sums(channels, height, width)
    _add_slopes(cells, _offsets(height, width), channels, sums, stride)
    return _finish(sums, stride, channels, height, width)


def draw_pairs(pairs: Pairs, rows: tuple[int, int], width: int) -> Picture:
    """Draw the pixel rows from `rows[0]` up to `rows[1]` as float32[channels, rows, width]."""
    channels, height = len(pairs.weights), rows[1] - rows[0]
    sums, stride = _blank_sums(channels, height, width)
    left, right = (kernel_input(end - rows[0], np.int32) for end in (pairs.left, pairs.right))
    weights = kernel_input(pairs.weights.T, np.uint32).reshape(-1)
    _add_clipped(left, right, weights, channels, height, width, sums, stride)
    return _finish(sums, stride, channels, height, width)


def _blank_sums(channels: int, height: int, width: int) -> tuple[Weights, int]:
    """Return flat zeros for [2 * width + 1 columns, rows, channels], and a column's length.

    The first `width` columns take shallow segments, and the others the steep ones' boundaries.
    Each starts on a cache line, and an odd number of lines spreads them over the cache's sets.
    """
    stride = ((height + 1) * channels // _LANES + 1 | 1) * _LANES
    sums = np.zeros((2 * width + 1) * stride + _LANES, np.uint32)
    return sums[-sums.ctypes.data // 4 % _LANES :], stride


@lru_cache(maxsize=16)
def _offsets(height: int, width: int) -> NDArray[np.int32]:
    """Return [slope + height - 1, column]: how far above its left end a segment is recorded.

    These are the pixels of Bresenham's line, as Datashader draws it. That line has only half a run
    in the column of an axis, so the runs ease into whole ones there and gaps join without a seam.
    """
    slope = np.arange(1 - height, height)[:, None]
    rise, column = np.abs(slope), np.arange(width + 1)
    shallow = np.sign(slope) * ((2 * rise * column + width) // (2 * width))
    edge = column - np.minimum(np.minimum(column, width - column) / _EASE, 1) / 2
    steps = np.where(slope > 0, np.ceil(rise * edge / width), np.floor(rise * edge / width) + 1)
    steps[:, :1], steps[:, -1:] = 0, rise + 1
    steep = np.where(slope > 0, steps, 1 - steps)
    return kernel_input(np.where(rise > width, steep, shallow), np.int32)


@njit(nogil=True, cache=True)
def _add_slopes(
    cells: Weights, offsets: NDArray[np.int32], channels: int, sums: Weights, stride: int
) -> None:
    """Add each slope's row of `cells` to every column of `sums`, shifted by its offset."""
    height, width = (offsets.shape[0] + 1) // 2, offsets.shape[1] - 1
    length = height * channels
    # A staged row has zeros on both sides, so it can be read at any shift.
    margin = length + 2 * _LANES
    staged = np.zeros((_BATCH + 1) * 2 * margin, np.uint32)
    batch = np.zeros((4, _BATCH), np.int64)
    origins, slopes, lows, highs = batch[0], batch[1], batch[2], batch[3]
    origins[:] = margin + 2 * margin * np.arange(_BATCH)
    occupied = np.empty(height + 1, np.int64)
    for steep in (False, True):
        columns = sums[width * stride :] if steep else sums
        size = 0
        for slope in range(1 - height, height):
            if (abs(slope) > width) == steep:
                row = cells[slope % height * length :]
                found = 0
                for at in range(max(0, -slope) * channels, length - max(0, slope) * channels, channels):
                    occupied[np.uint64(found)] = at
                    found += row[np.uint64(at)] != 0
                if found:
                    low, high = occupied[0], occupied[found - 1] + channels
                    stage, source = staged[origins[size] + low :], row[low:high]
                    sign = np.uint32(0xFFFFFFFF if steep and slope < 0 else 1)
                    for at in range(high - low):
                        stage[at] = source[at] * sign
                    if found * _SCATTER_COST < high - low:
                        shifts = offsets[slope + height - 1, : width + steep]
                        alone = staged[origins[size] :]
                        _scatter(alone, occupied[:found], shifts, channels, columns, stride)
                        stage[: high - low] = 0
                    else:
                        slopes[size], lows[size], highs[size] = slope + height - 1, low, high
                        size += 1
            if size == _BATCH or (size and slope == height - 1):
                _gather(staged, batch, size, offsets, width + steep, channels, columns, stride)
                for slot in range(size):
                    staged[origins[slot] + lows[slot] : origins[slot] + highs[slot]] = 0
                size = 0


@njit(nogil=True, cache=True)
def _scatter(
    row: Weights,
    occupied: Indices,
    shifts: NDArray[np.int32],
    channels: int,
    sums: Weights,
    stride: int,
) -> None:
    """Add the few occupied cells of one slope, one by one."""
    for column in range(len(shifts)):
        shift = column * stride + shifts[column] * channels
        for at in occupied:
            if channels == 1:
                sums[np.uint64(shift + at)] += row[np.uint64(at)]
            else:
                add_4(sums, shift + at, row, (at,))


@njit(nogil=True, cache=True)
def _gather(
    staged: Weights,
    batch: Indices,
    size: int,
    offsets: NDArray[np.int32],
    columns: int,
    channels: int,
    sums: Weights,
    stride: int,
) -> None:
    """Add `size` staged slopes in one pass, which loads and stores each sum only once."""
    origins, slopes, lows, highs = batch[0], batch[1], batch[2], batch[3]
    starts = np.empty((_BATCH, columns), np.int64)
    first, last = np.full(columns, stride), np.zeros(columns, np.int64)
    for slot in range(_BATCH):
        like = min(slot, size - 1)  # a spare slot holds zeros
        shifts, origin, low, high = offsets[slopes[like]], origins[slot], lows[like], highs[like]
        for column in range(columns):
            shift = shifts[column] * channels
            starts[slot, column] = origin - shift
            first[column] = min(first[column], low + shift)
            last[column] = max(last[column], high + shift)
    for column in range(columns):
        a, b, c, d = starts[0, column], starts[1, column], starts[2, column], starts[3, column]
        e, f, g, h = starts[4, column], starts[5, column], starts[6, column], starts[7, column]
        for at in range(first[column] & -_LANES, last[column], _LANES):
            sources = (a + at, b + at, c + at, d + at, e + at, f + at, g + at, h + at)
            add_16(sums, column * stride + at, staged, sources)


@njit(nogil=True, cache=True)
def _add_clipped(
    left: NDArray[np.int32],
    right: NDArray[np.int32],
    weights: Weights,
    channels: int,
    height: int,
    width: int,
    sums: Weights,
    stride: int,
) -> None:
    """Add segments whose ends may lie outside the rows, visiting only the columns that show them.

    Heights have 32 bits of fraction. A boundary below the picture counts as its first row, and
    one above it goes to a spare row.
    """
    weight = np.zeros(4, np.uint32)
    # Boundaries below the picture in a whole range of columns: added at its start, taken off after.
    below = np.zeros((width + 2, channels), np.uint32)
    for pair in range(len(left)):
        start, slope = np.int64(left[pair]), np.int64(right[pair]) - left[pair]
        if max(start, start + slope) < 0 or min(start, start + slope) >= height:
            continue
        steep = abs(slope) > width
        first, last = 0, width + steep
        if slope:
            enter, leave = (-2 - start) * width / slope, (height + 1 - start) * width / slope
            first = max(first, int(min(enter, leave)))
            last = min(last, int(max(enter, leave)) + 2)
        sign = np.uint32(0xFFFFFFFF if steep and slope < 0 else 1)
        for channel in range(channels):
            weight[channel] = weights[pair * channels + channel] * sign
            if steep:
                below[0 if slope > 0 else last, channel] += weight[channel]
                below[first if slope > 0 else width + 1, channel] -= weight[channel]
        step = (slope << 32) // width
        level = (start << 32) + (1 << 31) + first * step
        for column in range(first, last):
            row = level >> 32
            level += step
            if steep:
                row = min(max(row, 0), height)
            elif not 0 <= row < height:
                continue
            at = (column + steep * width) * stride + row * channels
            if channels == 1:
                sums[np.uint64(at)] += weight[0]
            else:
                add_4(sums, at, weight, (0,))
    weight[:] = 0
    for column in range(width + 1):
        for channel in range(channels):
            weight[channel] += below[column, channel]
            sums[(width + column) * stride + channel] += weight[channel]


@njit(nogil=True, cache=True)
def _finish(sums: Weights, stride: int, channels: int, height: int, width: int) -> Picture:
    """Fill the steep runs, add the shallow pixels, and scale colours to 255 for each record."""
    picture = np.empty((channels, height, width), np.float32)
    runs = np.empty(width + 1, np.uint32)
    totals = np.empty(width, np.uint32)
    for channel in range(channels):
        scale = np.float32(255 / COLOR_STEPS if channel else 1)
        runs[:] = 0
        for row in range(height):
            at = row * channels + channel
            for column in range(width + 1):
                runs[column] += sums[np.uint64((width + column) * stride + at)]
            for column in range(width):
                totals[column] = sums[np.uint64(column * stride + at)]
            line = picture[channel, row]
            for column in range(width):
                total = np.uint32(totals[column] + runs[column] - runs[column + 1])
                line[column] = np.float32(total) * scale
    return picture
