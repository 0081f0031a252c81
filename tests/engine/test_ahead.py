"""Totals that are built ahead of a drag equal pandas and the plain scan, and read few rows."""

from datetime import datetime
from fractions import Fraction
from functools import reduce
from operator import and_

import numpy as np
import pandas as pd
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from dashboard.engine import strata
from dashboard.engine.aggregate import pyramids
from dashboard.engine.aggregate.ahead import preparations
from dashboard.engine.aggregate.formulas import MeasureReader
from dashboard.engine.aggregate.measures import FirstRecord
from dashboard.engine.aggregate.question import Aggregate
from dashboard.engine.aggregate.shares import as_part_of
from dashboard.engine.engine import Engine, Question
from dashboard.engine.questions.records import Count
from dashboard.model.clauses import EVERYTHING, Filter, Range
from tests.support import table_of

ROWS = 6000
BRUSHED = "real", "narrow", "tied", "wide", "time"
OTHERS = Filter("kind", values=("a", "c")), Filter("shop", (Range(3, 30),))
IN_PANDAS = {
    "count(x)": lambda rows: rows.x.count(),
    "sum(cents) / 100": lambda rows: rows.cents.sum() / 100,
    "mean(x)": lambda rows: rows.x.mean(),
    "weighted_mean(cents, w)": lambda rows: np.average(rows.cents, weights=rows.w),
    "min(x)": lambda rows: rows.x.min(),
    "max(x)": lambda rows: rows.x.max(),
    "std(x)": lambda rows: rows.x.std(),
}
SCANNED = "median(x)", "count_distinct(shop)"


@pytest.fixture(scope="module")
def frame():
    random = np.random.default_rng(5)

    def gappy(values):
        return pd.Series(values).mask(random.random(ROWS) < 0.1)

    odd = random.choice([np.inf, -np.inf, *[0] * 60], ROWS)
    cents = random.integers(-(10**9), 10**9, ROWS)
    return pd.DataFrame(
        {
            "real": gappy(random.lognormal(0, 3, ROWS) * random.choice([-1, 0, 1], ROWS) + odd),
            "narrow": gappy(random.normal(size=ROWS).round(1)).astype(np.float32),
            "tied": random.geometric(0.2, ROWS).astype(np.uint8),
            "wide": 2**62 + random.integers(0, 3000, ROWS),
            "time": gappy(np.datetime64("2024-01-01", "s") + random.integers(0, 900, ROWS) * 3600),
            "kind": gappy(random.choice(list("abc"), ROWS)),
            "shop": random.integers(0, 40, ROWS),
            "x": gappy(random.normal(1e6, 1, ROWS)),
            "cents": cents,
            "money": cents / 100,
            "tenth": 0.1,
            "w": random.uniform(0.1, 3, ROWS),
        }
    )


@pytest.fixture(scope="module")
def engines(frame):
    """By their partitions. Strata are so short here that a small table has several tiers."""
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(strata, "ROWS_A_STRATUM", 16)
        patch.setattr(pyramids, "ROWS_A_CELL", 1)
        yield {count: Engine(table_of(frame), count) for count in (1, 3)}


@pytest.fixture(scope="module")
def scanner(frame):
    return Engine(table_of(frame))


class _Scanned(Question[bool]):
    """Whether any partition has listed the rows of a clause."""

    def __init__(self, among):
        self.among = among

    def answer(self, part):
        return part.row_lists.peek(("rows", self.among)) is not None

    def merge(self, answers):
        return any(answers)


def question_of(engine, among, by, texts):
    reader = MeasureReader(engine.columns, {})
    return Aggregate(among, by, {text: reader.read(text) for text in texts})


def asked_ahead(engine, question, dimension):
    for each in preparations([question], dimension, engine.columns):
        engine.ask(each)
    return engine.ask(question)


def by_keys(totals, values):
    keys = zip(*(each.to_pylist() for each in totals.keys), strict=True) if totals.keys else [()]
    return {key: own for key, own, is_in in zip(keys, values, totals.present, strict=True) if is_in}


@st.composite
def brushes(draw, frame):
    """A dimension, a clause on it and the records that it holds. Most ends are records' values."""
    name = draw(st.sampled_from(BRUSHED))
    column = frame[name]
    known = column.dropna().sort_values().tolist()
    ends = st.one_of(st.none(), *[st.integers(0, len(known) - 1)] * 4)

    def value(at):
        own = None if at is None else known[at]
        return own.to_pydatetime() if isinstance(own, datetime) else own

    def one_filter():
        ranges, held = [], pd.Series(False, frame.index)
        for *places, is_open in draw(st.lists(st.tuples(ends, ends, st.booleans()), max_size=2)):
            low, high = map(value, places if None in places else sorted(places))
            ranges.append(Range(low, high, excludes_max=is_open))
            above = True if low is None else column >= low
            below = True if high is None else column < high if is_open else column <= high
            held |= column.notna() & above & below
        values, missing = (
            tuple(map(value, draw(st.lists(ends.filter(bool), max_size=1)))),
            draw(st.booleans()),
        )
        held |= column.isin(values) | (column.isna() & missing)
        return Filter(name, tuple(ranges), values, missing), held

    clause, held = one_filter()
    if how := draw(st.sampled_from([None, None, "add", "subtract"])):
        other, also = one_filter()
        clause, held = (
            (clause | other, held | also) if how == "add" else (clause & ~other, held & ~also)
        )
    return name, clause, held


@st.composite
def steps(draw, frame):
    """As `brushes`, perhaps under other filters, with groupings and a number of partitions."""
    name, clause, held = draw(brushes(frame))
    count = draw(st.integers(0, 2))
    for other in [frame.kind.isin(["a", "c"]), frame.shop.between(3, 30)][:count]:
        held = held & other
    by = draw(st.sampled_from([[], ["kind"], ["shop"]]))
    return (
        name,
        reduce(and_, OTHERS[:count], clause),
        frame[held],
        by,
        draw(st.sampled_from([1, 3])),
    )


def groups_in(kept, by):
    if not by:
        return {(): kept} if len(kept) else {}
    return {
        (None if pd.isna(key) else key,): rows for (key,), rows in kept.groupby(by, dropna=False)
    }


@settings(max_examples=120)
@given(data=st.data())
def test_a_step_equals_pandas_and_scans_nothing(frame, engines, data):
    name, among, kept, by, partitions = data.draw(steps(frame))
    engine, groups = engines[partitions], groups_in(kept, by)
    question = question_of(engine, among, by, [*IN_PANDAS, "sum(money)", "std(tenth)"])
    engine._partitions[0].row_lists.clear()
    totals = asked_ahead(engine, question, name)
    assert not _Scanned(among).answer(engine._partitions[0])
    assert engine.ask(Count(among)) == len(kept)
    assert by_keys(totals, totals.counts) == {key: len(rows) for key, rows in groups.items()}
    for text, expect in IN_PANDAS.items():
        expected = {key: expect(rows) for key, rows in groups.items()}
        assert by_keys(totals, totals[text]) == pytest.approx(expected, rel=1e-8, nan_ok=True)
    assert by_keys(totals, totals["sum(money)"]) == {
        key: float(Fraction(int(rows.cents.sum()), 100)) for key, rows in groups.items()
    }
    assert not totals["std(tenth)"][totals.counts > 1].any()


@given(data=st.data(), weight=st.sampled_from([None, "w"]))
def test_a_step_equals_the_plain_scan(frame, engines, scanner, data, weight):
    name, among, _, by, partitions = data.draw(steps(frame))
    same = "count()", "sum(wide)", "max(wide)", "mean(money)", "share(sum(money))", *SCANNED
    close = "corr(x, cents)", "std(cents)"
    read = question_of(scanner, among, by, [*same, *close]).measures
    picked = as_part_of(EVERYTHING, dict(read)["share(sum(money))"])
    question = Aggregate(among, by, [*read, ("first", FirstRecord()), ("picked", picked)])
    ahead = asked_ahead(engines[partitions].weighted(weight), question, name)
    scanned = scanner.weighted(weight).ask(question)
    for text, _ in question.measures:
        found, expected = (by_keys(each, each.exact(text)) for each in (ahead, scanned))
        assert found == pytest.approx(expected, rel=1e-7 * (text in close), abs=0, nan_ok=True)


@settings(max_examples=25)
@given(data=st.data())
def test_totals_of_no_grouping_are_rolled_up_from_those_of_groups(frame, engines, data):
    name, among, kept, _, partitions = data.draw(steps(frame))
    engine = engines[partitions]
    for cache in engine.caches():
        cache.clear()
    asked_ahead(engine, question_of(engine, among, ["kind"], [*IN_PANDAS, "sum(money)"]), name)
    totals = engine.ask(question_of(engine, among, [], [*IN_PANDAS, "sum(money)"]))
    assert not engine.ask(_Scanned(among))
    assert totals.counts.tolist() == [len(kept)]
    if len(kept):
        assert totals["sum(money)"][0] == float(Fraction(int(kept.cents.sum()), 100))
        for text, expect in IN_PANDAS.items():
            assert totals[text][0] == pytest.approx(expect(kept), rel=1e-8, nan_ok=True)


def test_small_amounts_keep_their_digits_beside_huge_ones(engines):
    """A difference of running totals would lose them."""
    at = np.arange(4000)
    engine = Engine(table_of({"at": at, "x": np.where(at < 2000, 1e25, 0.001)}))
    question = question_of(engine, Filter("at", (Range(2500, 3499),)), [], ["sum(x)"])
    assert asked_ahead(engine, question, "at")["sum(x)"].tolist() == [1]


def test_totals_under_other_filters_are_not_taken_for_these(frame, engines):
    engine, brush = engines[1], Filter("tied", (Range(2, 7),))
    asked_ahead(engine, Aggregate(brush & Filter("kind", values=("b",))), "tied")
    among = brush & Filter("kind", values=("a",))
    assert engine.ask(Count(among)) == (frame.tied.between(2, 7) & (frame.kind == "a")).sum()


def test_too_many_groups_are_scanned(frame, engines):
    question = Aggregate(Filter("tied", (Range(2, 7),)), ["cents"])
    totals = asked_ahead(engines[1], question, "tied")
    assert totals.counts.sum() == frame.tied.between(2, 7).sum()
    assert engines[1].ask(_Scanned(question.among))


def test_partitions_anywhere_build_their_own_and_merge_their_steps(engine_of):
    random, rows = np.random.default_rng(0), 160_000
    frame = pd.DataFrame({"at": random.random(rows), "kind": random.integers(0, 5, rows)})
    frame["cents"] = random.integers(0, 10**6, rows)
    engine = engine_of(table_of(frame), 4)
    question = question_of(engine, Filter("at", (Range(0.2, 0.7),)), ["kind"], ["sum(cents)"])
    totals = asked_ahead(engine, question, "at")
    expected = frame[frame["at"].between(0.2, 0.7)].groupby("kind").cents.sum()
    assert by_keys(totals, totals["sum(cents)"]) == {(key,): own for key, own in expected.items()}
    assert not engine.ask(_Scanned(question.among))
