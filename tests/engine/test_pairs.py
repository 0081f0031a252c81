"""Counts of pixel-row pairs agree with plain NumPy."""

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from hypothesis.extra.numpy import arrays

from dashboard.engine.pairs import (
    COLOR_STEPS,
    count_pairs,
    counted_pairs,
    distinct_pairs,
    merge_pairs,
)

quick = settings(deadline=None, derandomize=True, max_examples=60)


@st.composite
def records(draw):
    size = draw(st.integers(0, 60))
    left, right = draw(arrays(np.uint16, (2, size)))
    classes = draw(arrays(np.uint8, size, elements=st.integers(0, 2)))
    coloring = (classes, draw(arrays(np.uint8, (3, 3)))) if draw(st.booleans()) else ()
    return left, right, np.flatnonzero(draw(arrays(bool, size))).astype(np.int32), coloring


def expected(left, right, rows, height, coloring):
    ends = np.floor(np.column_stack([left, right])[rows] / 65536 * height).astype(int)
    weights = np.ones((len(rows), 1))
    if coloring:
        classes, colors = coloring
        weights = np.hstack([weights, np.round(colors[classes[rows]] / 255 * COLOR_STEPS)])
    return [
        (*pair, *weights[(ends == pair).all(axis=1)].sum(axis=0))
        for pair in np.unique(ends, axis=0)
    ]


def listed(pairs):
    return sorted(zip(pairs.left, pairs.right, *pairs.weights, strict=True))


@quick
@given(records(), st.integers(1, 300))
def test_counts_equal_numpy(case, height):
    left, right, rows, coloring = case
    counts = count_pairs(left, right, rows, height, *coloring)
    assert counts.dtype == np.uint32
    assert listed(counted_pairs(counts)) == expected(left, right, rows, height, coloring)


@quick
@given(records(), st.sampled_from([1, 3, 400, 16_384]))
def test_distinct_pairs_equal_numpy(case, height):
    left, right, rows, coloring = case
    pairs = distinct_pairs(left, right, rows, height, *coloring)
    assert listed(pairs) == expected(left, right, rows, height, coloring)


@quick
@given(records(), st.integers(1, 40))
def test_rows_can_be_added_and_taken_out(case, height):
    left, right, rows, coloring = case
    rest = np.setdiff1d(np.arange(len(left)), rows)
    some, others, everything = (
        count_pairs(left, right, part, height, *coloring) for part in (rows, rest, None)
    )
    np.testing.assert_array_equal(some + others, everything)
    np.testing.assert_array_equal(everything - others, some)


@quick
@given(records(), st.sampled_from([2, 16_384]))
def test_pairs_of_partitions_merge_into_those_of_the_table(case, height):
    left, right, rows, coloring = case
    rest = np.setdiff1d(np.arange(len(left)), rows)
    parts = [distinct_pairs(left, right, part, height, *coloring) for part in (rows, rest)]
    whole = distinct_pairs(left, right, None, height, *coloring)
    assert listed(merge_pairs(parts)) == listed(whole)


@pytest.mark.parametrize("rows", [None, np.arange(1, 5000, 2, dtype=np.int32)])
def test_thousands_of_rows_equal_numpy(rows):
    random = np.random.default_rng(0)
    left, right = random.integers(0, 65536, (2, 5000), np.uint16)
    coloring = random.integers(0, 9, 5000, np.uint8), random.integers(0, 256, (9, 3), np.uint8)
    counts = count_pairs(left, right, rows, 12, *coloring)
    kept = np.arange(5000) if rows is None else rows
    assert listed(counted_pairs(counts)) == expected(left, right, kept, 12, coloring)


def test_a_hundred_million_white_lines_fit_in_one_cell():
    level, white = np.zeros(1, np.uint16), np.full((1, 3), 255, np.uint8)
    one = count_pairs(level, level, None, 1, np.zeros(1, np.uint8), white)
    assert int(one.max()) * 100_000_000 < 2**32


@pytest.mark.parametrize("count", [count_pairs, distinct_pairs])
def test_input_that_would_be_read_out_of_bounds_is_refused(count):
    levels = np.zeros(3, np.uint16)
    with pytest.raises(ValueError, match="below 3"):
        count(levels, levels, np.array([1, 3], np.int32), 10)
    with pytest.raises(ValueError, match="same length"):
        count(levels, levels[:2], None, 10)
    with pytest.raises(ValueError, match="height"):
        count(levels, levels, None, 0)
