"""The shortcuts that make large tables quick give the same answers as pandas."""

from concurrent.futures import ThreadPoolExecutor
from threading import Barrier

import numpy as np
import pandas as pd
import pyarrow as pa
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from hypothesis.extra.numpy import arrays

from dashboard.engine import bits, courses, pairs, partition
from dashboard.engine.aggregate.measures import Sum
from dashboard.engine.aggregate.question import Aggregate
from dashboard.engine.cache import Cache
from dashboard.engine.engine import Engine
from dashboard.engine.questions import lines, paging
from dashboard.engine.questions.lines import NearestLine, PairCounts
from dashboard.model.classes import Classes
from dashboard.model.clauses import EVERYTHING, Filter, Range
from dashboard.model.scale import BOTTOM, MISSING, TOP, Scale
from tests.support import table_of

quick = settings(deadline=None, derandomize=True, max_examples=60)
ROWS, HEIGHT = 3000, 23
_random = np.random.default_rng(0)
FRAME = pd.DataFrame(_random.random((ROWS, 3)), columns=list("abc"))
FRAME = FRAME.mask(_random.random(FRAME.shape) < 0.1)
ENDS = Scale("a"), Scale("b")
LEVELS = np.floor((FRAME.fillna(MISSING) - BOTTOM) / (TOP - BOTTOM) * 65536).astype(int)
PALETTES = np.array([[[255, 0, 0], [0, 255, 0], [0, 0, 0]], [[0, 0, 255], [255] * 3, [255, 0, 0]]])
HALVES = Classes("c", edges=(0.5,))


def expected(kept, palette):
    left, right = (LEVELS[name][kept].to_numpy() * HEIGHT // 65536 for name in "ab")
    weights = np.ones((len(left), 1))
    if palette is not None:
        color = FRAME.c[kept]
        classes = np.where(color.isna(), HALVES.missing, color >= 0.5)
        weights = np.hstack([weights, palette[classes] / 255 * pairs.COLOR_STEPS])
    counts = np.zeros((HEIGHT, HEIGHT, weights.shape[1]))
    np.add.at(counts, ((right - left) % HEIGHT, left), weights)
    return counts.transpose(2, 0, 1)


def ask(engine, among, palette=None):
    coloring = () if palette is None else (HALVES, palette.astype(np.uint8))
    return engine.ask(PairCounts(among, *ENDS, HEIGHT, *coloring))


moves = st.tuples(st.floats(-0.05, 0.05), st.booleans(), st.sampled_from([None, 0.9, 0.95]))


@quick
@given(
    st.lists(st.tuples(st.floats(0, 0.7), st.floats(0, 0.9)), min_size=1, max_size=3),
    st.lists(st.tuples(moves, st.sampled_from([None, *PALETTES])), min_size=2, max_size=12),
    st.integers(1, 3),
)
def test_every_step_of_a_drag_has_exact_counts(spans, steps, partitions):
    engine, shift = Engine(table_of(FRAME), partitions), 0.0
    answers = [(ask(engine, EVERYTHING), expected(FRAME.index, None))]
    for (distance, missing, most), palette in steps:
        shift += distance
        ranges = tuple(Range(low + shift, low + shift + length) for low, length in spans)
        among = Filter("a", ranges, missing=missing)
        kept = np.any([FRAME.a.between(each.min, each.max) for each in ranges], axis=0)
        kept |= FRAME.a.isna().to_numpy() & missing
        if most:
            among, kept = among & Filter("c", (Range(None, most),)), kept & (FRAME.c <= most)
        answers.append((ask(engine, among, palette), expected(kept, palette)))
    for found, wanted in answers:  # at the end, since no step may change an earlier answer
        np.testing.assert_array_equal(found, wanted)


@pytest.mark.parametrize(
    ("before", "after", "visited"),
    [
        (Filter("a", (Range(0.2, 0.5),)), (0.21, 0.51), "0.2 <= a < 0.21 or 0.5 < a <= 0.51"),
        (Filter("a", (Range(0.2, 0.5),)), (0.6, 0.9), "0.6 <= a <= 0.9"),
        (EVERYTHING, (0.05, 1.0), "not a >= 0.05"),
    ],
)
def test_a_brush_visits_the_fewest_rows(monkeypatch, before, after, visited):
    engine, seen, count = Engine(table_of(FRAME)), [], pairs._count
    ask(engine, before)

    def spy(left, *others):
        seen.extend(left)
        count(left, *others)

    monkeypatch.setattr(pairs, "_count", spy)
    ask(engine, Filter("a", (Range(*after),)))
    assert sorted(seen) == sorted(LEVELS.a[FRAME.eval(visited)])


def test_a_long_partition_anywhere_follows_a_drag_exactly(engine_of):
    random, size = np.random.default_rng(1), courses.FEWEST_ROWS
    frame = pd.DataFrame({"a": random.random(size), "b": random.integers(0, 2, size)})
    engine, level = engine_of(table_of(frame), 1), (frame - BOTTOM) / (TOP - BOTTOM) * 65536
    left, right = (level[name].to_numpy().astype(int) * HEIGHT >> 16 for name in "ab")
    for low in 0.2, 0.21, 0.22, 0.23:
        among, kept = Filter("a", (Range(low, low + 0.3),)), frame.a.between(low, low + 0.3)
        cells = (right[kept] - left[kept]) % HEIGHT * HEIGHT + left[kept]
        assert ask(engine, among).ravel().tolist() == [*np.bincount(cells, minlength=HEIGHT**2)]
        for by in [], ["b"]:
            totals = engine.ask(Aggregate(among, by, {"b": Sum("b")}))
            assert (totals["b"].sum(), totals.counts.sum()) == (frame.b[kept].sum(), kept.sum())


@quick
@given(arrays(bool, st.integers(0, 200)))
def test_bits_hold_the_same_rows_as_a_mask(mask):
    packed, rows = bits.packed(mask), np.arange(len(mask), dtype=np.int32)
    assert bits.rows_of(packed).tolist() == rows[mask].tolist()
    assert bits.rows_of(packed ^ bits.filled(len(mask))).tolist() == rows[~mask].tolist()
    assert bits.first_rows(packed, 2).tolist() == rows[mask][:2].tolist()
    assert bits.count_of(packed) == mask.sum()
    assert bits.holds(packed, rows).tolist() == mask.tolist()
    assert bits.unpacked(packed, len(mask)).tolist() == mask.tolist()


@quick
@given(st.floats(0, 1), st.floats(0, 1), st.floats(0, 1))
def test_the_nearest_line_is_found_across_blocks_and_threads(share, position, most):
    width, length, kept = 150, 340, FRAME.index[FRAME.c <= most]
    left, right = (((LEVELS[n][kept] + 0.5) / 65536 * (TOP - BOTTOM) + BOTTOM) for n in "ab")
    upright = (left + (right - left) * share - position) * length
    distances = upright.abs() * width / np.hypot(width, (right - left) * length)
    question = NearestLine(Filter("c", (Range(None, most),)), *ENDS, share, position, width, length)
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(lines, "_ROWS_FOR_A_THREAD", 100)
        patch.setattr(partition, "_BLOCK", 128)
        found = Engine(table_of(FRAME)).ask(question)
    if kept.empty:
        assert found is None
    else:
        assert [found[0], distances[found[1]]] == pytest.approx([distances.min()] * 2, abs=1e-6)


def test_threads_that_want_the_same_array_make_it_once():
    cache, together, made = Cache(1 << 24), Barrier(4), []

    def make():
        made.append(np.sort(np.random.default_rng(0).random(1 << 20)))
        return made[-1]

    def want(_):
        together.wait()
        return cache.get("key", make)

    with ThreadPoolExecutor(4) as pool:
        assert all(each is made[0] for each in list(pool.map(want, range(4))))
    assert len(made) == 1


@quick
@given(st.sampled_from(["f4", "i4", "u4", "i1"]), st.booleans(), st.data())
def test_narrow_numbers_sort_as_in_pandas(kind, descending, data):
    values = data.draw(arrays(kind, st.integers(1, 150)))
    absent = data.draw(arrays(bool, len(values)))
    order = pd.Series(values, dtype=float).mask(absent)
    order = order.sort_values(ascending=not descending, kind="stable")
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(partition, "_BLOCK", 64)
        engine = Engine(table_of({"x": pa.array(values, mask=absent)}))
        rows = paging.page(engine, paging.Listing(EVERYTHING, "x", descending), 0, len(values))
    assert [row.record for row in rows] == list(order.index)
