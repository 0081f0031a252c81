"""Numba kernels that draw very many weighted segments between two axes.

A shallow segment has one pixel in each column. A steep one has a run of pixels, so only the
boundaries between its runs are recorded: a column is the running sum of its own boundaries less
those of the next column. Sums wrap around in 32 bits, and the finished totals are exact.
"""

from collections.abc import Callable
from dataclasses import replace
from functools import reduce

import numpy as np
from numpy.typing import NDArray

from dashboard.engine.kernels import kernel
from dashboard.engine.lanes import add_4, kernel_input
from dashboard.engine.pairs import COLOR_STEPS, Pairs, Weights, digits_of
from dashboard.views.parallel.painting.slopes import LANES, add_slopes, slope_offsets

Picture = NDArray[np.float32]

_BUNDLE = 16_384  # segments
_STRIP = 16  # columns


def draw_counts(counts: Weights, width: int) -> Picture:
    """Draw a result of `count_pairs` as float32[channels, height, width]."""
    if counts.dtype != np.uint32:
        return _digit_by_digit(counts, lambda each: draw_counts(each, width))
    channels, height, _ = counts.shape
    cells = kernel_input(counts.transpose(1, 2, 0), np.uint32).reshape(-1)
    sums, stride = _blank_sums(channels, height, width)
    add_slopes(cells, slope_offsets(height, width), channels, sums, stride)
    return _finish(sums, stride, channels, height, width)


def draw_pairs(pairs: Pairs, rows: tuple[int, int], width: int) -> Picture:
    """Draw the pixel rows from `rows[0]` up to `rows[1]` as float32[channels, rows, width]."""
    if pairs.weights.dtype != np.uint32:
        return _digit_by_digit(
            pairs.weights, lambda each: draw_pairs(replace(pairs, weights=each), rows, width)
        )
    channels, height = len(pairs.weights), rows[1] - rows[0]
    sums, stride = _blank_sums(channels, height, width)
    left, right = (kernel_input(end - rows[0], np.int32) for end in (pairs.left, pairs.right))
    weights = kernel_input(pairs.weights.T, np.uint32).reshape(-1)
    _add_clipped(left, right, weights, channels, height, width, sums, stride)
    return _finish(sums, stride, channels, height, width)


def _digit_by_digit(weights: Weights, draw: Callable[[Weights], Picture]) -> Picture:
    return reduce(np.add, (np.float32(factor) * draw(each) for factor, each in digits_of(weights)))


def _blank_sums(channels: int, height: int, width: int) -> tuple[Weights, int]:
    """Return flat zeros for [2 * width + 1 columns, rows, channels], and a column's length.

    The first `width` columns take shallow segments, and the others the steep ones' boundaries.
    Each starts on a cache line, and an odd number of lines spreads them over the cache's sets.
    """
    stride = ((height + 1) * channels // LANES + 1 | 1) * LANES
    sums = np.zeros((2 * width + 1) * stride + LANES, np.uint32)
    return sums[-sums.ctypes.data // 4 % LANES :], stride


@kernel()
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
    courses, size = np.empty((_BUNDLE, 5), np.int64), 0
    signed = np.zeros((_BUNDLE, 4), np.uint32)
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
        for at, number in enumerate(
            (first, last, (start << 32) + (1 << 31), step, np.int64(steep))
        ):
            courses[size, at] = number
        for channel in range(channels):
            signed[size, channel] = weight[channel]
        size += 1
        if size == _BUNDLE:
            _add_courses(courses, signed.reshape(-1), channels, height, width, sums, stride)
            size = 0
    _add_courses(courses[:size], signed.reshape(-1), channels, height, width, sums, stride)
    weight[:] = 0
    for column in range(width + 1):
        for channel in range(channels):
            weight[channel] += below[column, channel]
            sums[(width + column) * stride + channel] += weight[channel]


@kernel()
def _add_courses(
    courses: NDArray[np.int64],
    weights: Weights,
    channels: int,
    height: int,
    width: int,
    sums: Weights,
    stride: int,
) -> None:
    """Add segments to one strip of columns after another, so that its sums stay in the cache.

    A course is its first and last column, its height in column 0, its step, and if it is steep.
    """
    for strip in range(0, width + 1, _STRIP):
        for index in range(len(courses)):
            first, last = max(courses[index, 0], strip), min(courses[index, 1], strip + _STRIP)
            step, steep = courses[index, 3], courses[index, 4]
            level, column = courses[index, 2] + first * step, (first + steep * width) * stride
            for _ in range(first, last):
                # What a shallow segment has outside the picture goes to the spare row.
                row = max(level >> 32, 0) if steep else level >> 32
                at = column + np.int64(min(np.uint64(row), np.uint64(height))) * channels
                if channels == 1:
                    sums[np.uint64(at)] += weights[np.uint64(4 * index)]
                else:
                    add_4(sums, at, weights, (4 * index,))
                level += step
                column += stride


@kernel()
def _finish(sums: Weights, stride: int, channels: int, height: int, width: int) -> Picture:
    """Fill the steep runs, add the shallow pixels, and scale colours to 255 for each record."""
    picture = np.empty((channels, height, width), np.float32)
    boundaries = np.zeros((channels, width + 1), np.uint32)
    totals = np.empty(width, np.uint32)
    for row in range(height):
        for channel in range(channels):
            at, runs = row * channels + channel, boundaries[channel]
            for column in range(width + 1):
                runs[column] += sums[np.uint64((width + column) * stride + at)]
            for column in range(width):
                totals[column] = sums[np.uint64(column * stride + at)]
            line, scale = picture[channel, row], np.float32(255 / COLOR_STEPS if channel else 1)
            for column in range(width):
                total = np.uint32(totals[column] + runs[column] - runs[column + 1])
                line[column] = np.float32(total) * scale
    return picture
