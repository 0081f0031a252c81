"""What only a long table does gives the answers of pandas. Here a short one is taken for long."""

from datetime import datetime
from fractions import Fraction

import numpy as np
import pandas as pd
import pyarrow as pa
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from hypothesis.extra.numpy import arrays

from dashboard.engine import bits, courses, partition, ranges, strata, tallies
from dashboard.engine.aggregate import rows, totaller
from dashboard.engine.aggregate.formulas import MeasureReader
from dashboard.engine.aggregate.question import Aggregate
from dashboard.engine.engine import Engine
from dashboard.engine.questions.lines import PairCounts
from dashboard.model.clauses import Filter, Range
from dashboard.model.column import Column
from dashboard.model.scale import BOTTOM, TOP, Scale
from tests.support import table_of

quick = settings(deadline=None, derandomize=True, max_examples=60)
ROWS, HEIGHT = 4000, 17
NUMBERS = {
    "f8": st.floats(allow_nan=False),
    "f4": st.floats(allow_nan=False, width=32),
    "i8": st.integers(-(2**63), 2**63 - 1) | st.integers(-3, 3),
}


@pytest.fixture(scope="module", autouse=True)
def _as_if_long():
    with pytest.MonkeyPatch.context() as patch:
        for module, name, value in (
            (ranges, "FEWEST_ROWS", 0),
            (courses, "FEWEST_ROWS", 0),
            (totaller, "LONG_SCAN", 0),
            (strata, "ROWS_A_STRATUM", 2),
            (partition, "_BLOCK", 64),
            (rows, "_BLOCK", 64),
        ):
            patch.setattr(module, name, value)
        yield


@pytest.fixture(scope="module")
def frame():
    random = np.random.default_rng(3)
    cents = pd.Series(random.integers(-(10**9), 10**9, ROWS))
    return pd.DataFrame(
        {
            "a": random.random(ROWS),
            "b": random.random(ROWS),
            "tied": random.integers(0, 200, ROWS),
            "time": np.datetime64("2024-01-01", "s") + random.integers(0, 200, ROWS) * 3600,
            "kind": random.choice(list("abc"), ROWS),
            "shop": random.integers(0, 400, ROWS),
            "cents": cents,
            "money": cents / 100,
            "gappy": cents.astype("Int64").mask(random.random(ROWS) < 0.1),
        }
    )


def part_of(values, absent):
    column = Column("x", "integer" if values.dtype.kind == "i" else "real")
    return partition.Partition(pa.table({"x": pa.array(values, mask=absent)}), {"x": column})


@st.composite
def columns(draw):
    kind = draw(st.sampled_from([*NUMBERS]))
    values = draw(arrays(kind, st.integers(1, 700), elements=NUMBERS[kind]))
    return values, draw(arrays(bool, len(values), fill=st.just(False))), NUMBERS[kind]


@quick
@given(columns(), st.booleans(), st.data())
def test_ranges_hold_the_same_rows_as_comparisons(column, missing, data):
    values, absent, numbers = column
    beyond = st.sampled_from([-np.inf, np.inf, -1e300, 1e300, 0.5])
    ends = st.none() | st.sampled_from(values.tolist()) | numbers | beyond
    spans = data.draw(st.lists(st.builds(Range, ends, ends, st.booleans(), st.none()), min_size=1))

    def holds(span, value):
        if span.min is not None and value < span.min:
            return False
        return span.max is None or (value < span.max if span.excludes_max else value <= span.max)

    held = [any(holds(span, each) for span in spans) for each in values.tolist()]
    found = part_of(values, absent).bits(Filter("x", tuple(spans), missing=missing))
    assert found.tolist() == bits.packed(np.where(absent, missing, held)).tolist()


@quick
@given(columns())
def test_each_value_lies_between_the_ends_of_its_stratum(column):
    values, absent, _ = column
    found = strata.Strata.of(part_of(values, absent), "x")
    least, most = found.ends.values.reshape(2, -1)[:, found.codes]
    assert ((found.codes == found.size - 1) == absent).all()
    assert ((least <= values) & (values <= most))[~absent].all()


@quick
@given(arrays(bool, st.tuples(st.just(3), st.integers(1, 200))))
def test_changed_rows_come_with_their_places(masks):
    old, new, among = masks
    entering, leaving = np.flatnonzero(new & ~old), np.flatnonzero(old & ~new)
    found, places, count = bits.changed_rows(*map(bits.packed, masks))
    assert (found.tolist(), count) == ([*entering, *leaving], len(entering))
    assert places.tolist() == [among[:row].sum() for row in found]


@quick
@given(st.sampled_from(["u1", "u2"]), st.integers(0, 700), st.floats(0, 1))
def test_picked_values_are_those_of_the_mask(kind, size, share):
    random = np.random.default_rng(size)
    values, mask = random.integers(0, 2**16, size).astype(kind), random.random(size) < share
    assert bits.picked(values, bits.packed(mask)).tolist() == values[mask].tolist()


def question_of(engine, among, by, texts):
    reader = MeasureReader(engine.columns, {})
    return Aggregate(among, by, {text: reader.read(text) for text in texts})


@settings(quick, max_examples=20)
@given(
    st.lists(st.tuples(st.floats(0, 0.9), st.permutations([[], ["kind"], ["shop"]])), max_size=3),
    st.sampled_from([1, 3]),
)
def test_sums_are_exact_in_whichever_order_views_ask(frame, brushes, partitions):
    engine = Engine(table_of(frame), partitions)
    expected = {
        "count()": len,
        "sum(money)": lambda own: float(Fraction(int(own.cents.sum()), 100)),
        "mean(gappy)": lambda own: own.gappy.astype(float).mean(),
        "sum(cents) / sum(tied - 100)": lambda own: (
            own.cents.sum() / below if (below := (own.tied - 100).sum()) else np.nan
        ),
    }
    for low, order in brushes:
        kept = frame[frame.a.between(low, low + 0.3)]
        for by in order:
            among = Filter("a", (Range(low, low + 0.3),))
            totals = engine.ask(question_of(engine, among, by, expected))
            keys = totals.keys[0].to_pylist() if by else [None]
            for at in np.flatnonzero(totals.counts)[:5]:
                own = kept[kept[by[0]] == keys[at]] if by else kept
                found = [totals.counts[at], *(totals[text][at] for text in expected)]
                np.testing.assert_equal(found, [len(own), *(e(own) for e in expected.values())])


def test_a_total_shares_the_pass_of_a_chart_until_that_has_gone(frame, monkeypatch):
    engine, passes, summed = Engine(table_of(frame)), [], rows.GroupedRows._in_shares

    def noting(grouped, *others):
        passes.append(grouped.size)
        return summed(grouped, *others)

    def passes_of(low, *groupings):
        passes.clear()
        for by in groupings:
            engine.ask(question_of(engine, Filter("a", (Range(low),)), by, ["sum(money)"]))
        return passes

    monkeypatch.setattr(rows.GroupedRows, "_in_shares", noting)
    assert passes_of(0.1, [], ["kind"]) == [1, 3]
    assert passes_of(0.2, [], ["kind"]) == [3]
    assert passes_of(0.3, ["kind"], []) == [3]
    assert passes_of(0.4, []) == [1]


def pair_counts(kept):
    left, right = ((kept[["a", "b"]].T - BOTTOM) / (TOP - BOTTOM) * 65536).astype(int).to_numpy()
    left, right, counts = left * HEIGHT >> 16, right * HEIGHT >> 16, np.zeros((HEIGHT, HEIGHT))
    np.add.at(counts, ((right - left) % HEIGHT, left), 1)
    return counts


def dragged(engine, frame, name, shares):
    """Asks for the lines of each range, whose ends are given as shares of the rows."""
    ascending = frame[name].sort_values().tolist()
    for span in shares:
        low, high = (ascending[int(np.clip(each, 0, 1) * (ROWS - 1))] for each in span)
        ends = (e.to_pydatetime() if isinstance(e, datetime) else e for e in (low, high))
        found = engine.ask(
            PairCounts(Filter(name, (Range(*ends),)), Scale("a"), Scale("b"), HEIGHT)
        )
        np.testing.assert_array_equal(found[0], pair_counts(frame[frame[name].between(low, high)]))


@settings(quick, max_examples=30)
@given(
    st.sampled_from(["a", "tied", "time"]),
    st.floats(0, 0.7),
    st.lists(st.tuples(*[st.sampled_from([-0.015, 0, 0.005, 0.01])] * 2), min_size=3, max_size=15),
    st.sampled_from([1, 3]),
)
def test_every_step_along_a_course_has_exact_counts(frame, name, start, moves, partitions):
    shares = np.cumsum([(start, start + 0.4), *moves], axis=0)
    dragged(Engine(table_of(frame), partitions), frame, name, shares)


@pytest.mark.parametrize("name", ["a", "tied", "time"])
@pytest.mark.parametrize("way", [-1, 1])
def test_most_steps_of_a_steady_drag_read_no_whole_column(frame, monkeypatch, name, way):
    reads = []

    def noting(read):
        return lambda values, some: reads.append(len(values)) or read(values, some)

    monkeypatch.setattr(tallies, "taken", noting(bits.taken))
    monkeypatch.setattr(courses, "picked", noting(bits.picked))
    shares = [0.35, 0.65] + way * 0.01 * np.arange(25)[:, None]
    dragged(Engine(table_of(frame)), frame, name, shares)
    assert reads.count(ROWS) <= 2 * 9  # of two axes


def test_a_course_copies_no_more_than_it_counts(frame):
    (part,) = Engine(table_of(frame))._partitions
    steps = (Filter("a", (Range(low, low + 0.3),)) for low in (0.2, 0.21))
    course = courses.Course.set(part, *steps, ROWS // 50)
    copies = [course.copy_of(axis, np.zeros(ROWS, np.uint16)) for axis in range(20)]
    kept = [each for each in copies if each is not None]
    assert 10 <= len(kept) < len(copies)
    assert sum(each.nbytes for each in (*kept, course.bits)) <= course.nbytes
    assert course.nbytes <= part.row_lists.nbytes
