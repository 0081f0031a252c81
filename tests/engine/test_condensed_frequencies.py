"""A large table's quantiles come from counts by rank, and its distinct counts from bitmaps."""

import numpy as np
import pandas as pd
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from dashboard.engine.aggregate.bitmaps import Bitmaps
from dashboard.engine.aggregate.buckets import BucketCounts
from dashboard.engine.engine import Engine
from dashboard.model.clauses import Filter, Range
from dashboard.model.scale import Scale
from dashboard.views.box.spread import spreads_of
from tests.engine.test_exact_sums import totals_of
from tests.support import board_of, table_of
from tests.views.test_box_numbers import QUARTERS, tukey

ROWS = 120_000
VALUES = "skewed", "tied", "gappy"
SPANS = st.tuples(st.floats(0, 1), st.sampled_from([0, 1e-4, 0.01, 0.3, 1]))
seeded = settings(max_examples=20, deadline=None, derandomize=True)


@pytest.fixture(scope="module")
def frame():
    random = np.random.default_rng(3)
    kind = np.minimum(random.geometric(0.5, ROWS), 16)
    odd = random.choice([np.nan, np.inf, -np.inf, 0, 0, 0], ROWS)
    return pd.DataFrame(
        {
            "brushed": random.random(ROWS),
            "kind": [f"k{each}" for each in kind],
            "shop": random.integers(0, 70, ROWS),
            "day": pd.Timestamp("2024-01-01") + pd.to_timedelta(random.integers(0, 90, ROWS), "D"),
            "skewed": random.lognormal(kind / 4, 1),
            "tied": random.poisson(3, ROWS),
            "gappy": random.normal(size=ROWS).round(2) + odd,
        }
    )


@pytest.fixture(scope="module")
def engine(frame):
    return Engine(table_of(frame))


def brushed(frame, span):
    low, high = span[0], sum(span)
    return frame[frame.brushed.between(low, high)], Filter("brushed", (Range(low, high),))


def finite(frame, name):
    return frame[np.isfinite(frame[name])]


def by_keys(totals, text):
    index = pd.MultiIndex.from_arrays([each.to_pylist() for each in totals.keys])
    return pd.Series(totals[text], index)[totals.present].dropna().to_dict()


def keyed(series):
    return {key if isinstance(key, tuple) else (key,): each for key, each in series.items()}


@seeded
@given(SPANS, st.sampled_from(VALUES), st.sampled_from([0, 0.1, 0.5, 0.999, 1]))
def test_quantiles_and_their_subtotals_equal_pandas(frame, engine, span, name, share):
    (kept, among), text = brushed(frame, span), f"quantile({name}, {share})"
    totals, kept = totals_of(engine, text, by=["kind", "shop"], among=among), finite(kept, name)
    assert isinstance(totals.states[text][1], BucketCounts)
    for own, keys in (totals, ["kind", "shop"]), (totals.rolled_up([1]), ["shop"]):
        assert by_keys(own, text) == pytest.approx(keyed(kept.groupby(keys)[name].quantile(share)))
    for whole in totals.rolled_up([0]).rolled_up([]), totals_of(engine, text, among=among):
        assert whole[text] == pytest.approx([kept[name].quantile(share)], nan_ok=True)


@seeded
@given(SPANS, st.sampled_from([*VALUES, "day"]))
def test_distinct_counts_and_their_subtotals_equal_pandas(frame, engine, span, name):
    (kept, among), text = brushed(frame, span), f"count_distinct({name})"
    totals = totals_of(engine, text, by=["kind", "shop"], among=among)
    assert isinstance(totals.states[text][1], Bitmaps)
    for own, keys in (totals, ["kind", "shop"]), (totals.rolled_up([0]), ["kind"]):
        assert by_keys(own, text) == keyed(kept.groupby(keys)[name].nunique())
    assert totals.rolled_up([])[text] == [kept[name].nunique()]


@seeded
@given(SPANS, st.sampled_from(VALUES))
def test_boxes_from_the_outer_values_alone_equal_those_from_all(frame, engine, span, name):
    (kept, among), text = brushed(frame, span), f"median({name})"
    totals, kept = totals_of(engine, text, by=["kind"], among=among), finite(kept, name)
    groups, state = np.flatnonzero(totals.measured(text)), totals.states[text][1]
    boxes = spreads_of(state, groups, Scale(name))
    whole = spreads_of(state, groups, Scale(name), with_density=True)
    for key, box, full in zip(totals.keys[0].take(groups).to_pylist(), boxes, whole, strict=True):
        own = kept[kept.kind == key][name].to_numpy(float)
        found = [box.count, box.low, box.q1, box.median, box.q3, box.high, box.outliers]
        assert found == pytest.approx(tukey(own, np.quantile(own, QUARTERS)))
        assert full.values.repeat(full.counts).tolist() == sorted(own)
        assert box.values[box.dotted].tolist() == full.values[full.dotted].tolist()
        assert box.undotted == full.undotted


@pytest.mark.parametrize(("total", "how"), [("median", "median"), ("count_distinct", "nunique")])
def test_panels_and_running_totals_equal_pandas(frame, total, how):
    trend = {"type": "trend", "time": "day", "every": "month"}
    layout = {
        "measures": {"m": f"{total}(skewed)", "so_far": "running(m)"},
        "filters": {"brushed": {"min": 0.2, "max": 0.5}},
        "views": {
            "panels": trend | {"measure": "m", "facet": "tied"},
            "running": trend | {"measure": "so_far"},
        },
    }
    frame = frame.assign(tied=frame.tied.mod(3).map("t{}".format))
    views, kept = board_of(frame, layout).views, frame[frame.brushed.between(0.2, 0.5)]
    panels = views["panels"].as_table().sort_values(["tied", "day"])
    wanted = kept.groupby(["tied", kept.day.dt.month]).skewed.agg(how)
    assert panels.m.tolist() == pytest.approx(wanted.tolist())
    so_far = [kept[kept.day.dt.month <= month].skewed.agg(how) for month in (1, 2, 3)]
    assert views["running"].as_table().so_far.tolist() == pytest.approx(so_far)


@pytest.mark.parametrize("rows", [3, ROWS])
def test_float32_decimals_gain_no_digits(rows):
    prices = np.resize([7.35, 12.48, 16.05], rows).astype(np.float32)
    engine = Engine(table_of({"price": prices, "fee": np.full(rows, 0.1, np.float32)}))
    expected = {"quantile(price, 0)": 7.35, "median(price)": 12.48, "std(fee)": 0}
    totals = totals_of(engine, *expected)
    assert {text: totals[text][0] for text in expected} == expected


def test_a_quantile_between_the_widest_numbers_is_finite():
    totals = totals_of(Engine(table_of({"x": [-1e308, 1e308]})), "quantile(x, 0.97)")
    assert totals["quantile(x, 0.97)"][0] == pytest.approx(0.94e308)
