"""Every renderer draws the same lines, and they are the lines that Datashader draws."""

import threading

import datashader
import numpy as np
import pandas as pd
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from benchmarks.tables import clustered, uniform
from dashboard.engine.pairs import count_pairs, counted_pairs, distinct_pairs
from dashboard.views.parallel.painting import dense, raster, slopes

quick = settings(deadline=None, derandomize=True, max_examples=60)
ORANGE = np.array([[255, 128, 0]], np.uint8)


def levels_of(values):
    return np.minimum(np.asarray(values) * 65536, 65535).astype(np.uint16)


def random_counts(size, height, color=False, seed=0):
    random = np.random.default_rng(seed)
    left, right = levels_of(random.random((2, size)) ** random.uniform(0.2, 3, (2, 1)))
    palette = random.integers(0, 256, (5, 3), np.uint8)
    coloring = (random.integers(0, 5, size, np.uint8), palette) if color else ()
    return count_pairs(left, right, None, height, *coloring)


def one_line(start, end, *coloring):
    return count_pairs(levels_of([start]), levels_of([end]), None, 400, *coloring)


@pytest.fixture(scope="module")
def warm():
    raster.warm_up()


@pytest.mark.parametrize("table", [clustered, uniform])
def test_the_dense_picture_is_within_two_percent_of_datashaders(table):
    columns = table(100_000)
    frame = pd.DataFrame(columns.T, columns=list("abcdefghij"))
    canvas = datashader.Canvas(1350, 400, x_range=(0, 9), y_range=(0, 1))
    theirs = canvas.line(frame, np.arange(10.0), list(frame), datashader.count(), axis=1).data
    levels = levels_of(columns)
    gaps = [count_pairs(levels[gap], levels[gap + 1], None, 400) for gap in range(9)]
    ours = np.hstack([dense.draw_counts(counts, 150)[0] for counts in gaps])
    assert np.abs(ours - theirs).sum() / theirs.sum() < 0.02


@quick
@given(
    st.sampled_from([0, 1, 30, 3000]),
    st.integers(1, 150),
    st.integers(1, 90),
    st.booleans(),
    st.integers(0, 99),
)
def test_drawing_by_slope_equals_drawing_each_segment(size, height, width, color, seed):
    counts = random_counts(size, height, color, seed)
    pairs = counted_pairs(counts)
    rise = (pairs.right - pairs.left)[:, None]
    path = pairs.left[:, None] + slopes.slope_offsets(height, width)[rise[:, 0] + height - 1]
    here, there = path[:, :-1], path[:, 1:]
    low = np.where(rise < -width, there, here)
    high = np.where(abs(rise) > width, np.maximum(here, there), here + 1)
    rows = np.arange(height)[:, None]
    covered = (low[:, None] <= rows) & (rows < high[:, None])
    expected = np.tensordot(pairs.weights.astype(float), covered, 1)
    expected[1:] *= 255 / 42
    np.testing.assert_allclose(dense.draw_counts(counts, width), expected, rtol=1e-6)


@quick
@given(st.integers(0, 199), st.integers(1, 200), st.integers(1, 90), st.booleans())
def test_a_window_is_a_crop_of_the_whole_picture(bottom, size, width, color):
    pairs = counted_pairs(random_counts(300, 200, color))
    top = min(bottom + size, 200)
    whole = dense.draw_pairs(pairs, (0, 200), width)
    window = dense.draw_pairs(pairs, (bottom, top), width)
    np.testing.assert_array_equal(window, whole[:, bottom:top])


@pytest.mark.parametrize("draw", [dense.draw_counts, raster.draw_gap])
def test_position_is_honest(warm, draw):
    share = (541 - 466) / (610 - 466)
    picture = draw(one_line(share, share), 150)[0]
    assert np.flatnonzero(picture.any(axis=1)).tolist() == [int(0.521 * 400)]
    np.testing.assert_allclose(picture.sum(axis=0), 1)


@pytest.mark.parametrize(("start", "end"), [(0, 1), (1, 0), (0.2, 0.3), (0.9, 0.52)])
def test_every_renderer_gives_a_line_the_same_course_weight_and_colour(warm, start, end):
    counts = one_line(start, end, np.zeros(1, np.uint8), ORANGE)
    course = 400 * (start + (end - start) * (np.arange(150) + 0.5) / 150)
    for picture in (
        dense.draw_counts(counts, 150),
        dense.draw_pairs(counted_pairs(counts), (0, 400), 150),
        raster.draw_gap(counts, 150, "datashader"),
    ):
        ink = picture[0]
        centers = (np.arange(400) + 0.5) @ ink / ink.sum(axis=0)
        assert np.abs(centers - course).max() < max(1.5, abs(end - start) * 400 / 150)
        assert ink.sum() == pytest.approx(max(150, abs(end - start) * 400), rel=0.1)
        np.testing.assert_allclose(picture[1:].sum(axis=(1, 2)) / ink.sum(), ORANGE[0], atol=3.1)


def test_forced_datashader_draws_a_crowd_with_the_same_weight():
    counts = random_counts(50_000, 200, color=True)
    ours, theirs = raster.draw_gap(counts, 80), raster.draw_gap(counts, 80, "datashader")
    assert not np.array_equal(ours, theirs)
    np.testing.assert_allclose(theirs.sum(axis=(1, 2)), ours.sum(axis=(1, 2)), rtol=0.02)
    assert np.abs(ours - theirs).sum() / ours.sum() < 0.06


def test_gaps_join_without_a_seam():
    ink = dense.draw_counts(random_counts(100_000, 400), 100)[0].sum(axis=0)
    np.testing.assert_allclose(ink, ink.mean(), rtol=0.07)


def test_a_zoomed_line_stays_one_pixel_thin(warm):
    pairs = distinct_pairs(levels_of([0.5, 0.1]), levels_of([0.5, 0.2]), None, 16_384)
    picture = raster.draw_window(pairs, 16_384, (8000, 8400), 150)
    assert picture.shape == (1, 400, 150)
    assert np.flatnonzero(picture[0].any(axis=1)).tolist() == [192]
    assert not raster.draw_window(pairs, 16_384, (0, 400), 150).any()


@pytest.mark.parametrize("height", [300, 3000])
def test_a_zoomed_crowd_matches_datashader(height):
    left, right = levels_of(clustered(50_000)[:2])
    pairs = distinct_pairs(left, right, None, height, np.zeros(50_000, np.uint8), ORANGE)
    rows = (height // 2, height // 2 + 100)
    ours, theirs = (raster.draw_window(pairs, height, rows, 150, way) for way in raster.RENDERERS)
    assert np.abs(ours - theirs).sum() / theirs.sum() < 0.06


def test_auto_smooths_few_lines_but_never_waits_for_the_compiler(warm, monkeypatch):
    def is_smooth(counts):
        return (raster.draw_gap(counts, 150) % 1).any()

    assert is_smooth(random_counts(50, 400))
    assert not is_smooth(random_counts(5000, 400))
    monkeypatch.setattr(raster, "_datashader_compiled", threading.Event())
    assert not is_smooth(random_counts(50, 400))


@pytest.mark.parametrize("renderer", raster.RENDERERS)
def test_no_lines_give_an_empty_picture(renderer):
    picture = raster.draw_gap(random_counts(0, 40, color=True), 15, renderer)
    np.testing.assert_array_equal(picture, np.zeros((4, 40, 15)))
