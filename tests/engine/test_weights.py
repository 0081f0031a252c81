"""Weighted totals equal NumPy's, however the records are cut into partitions."""

import pickle

import numpy as np
import pandas as pd
import pyarrow as pa
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from dashboard.engine.aggregate import frequencies
from dashboard.engine.aggregate.formulas import MeasureReader
from dashboard.engine.aggregate.groupings import Every
from dashboard.engine.aggregate.question import Aggregate
from dashboard.engine.aggregate.stage import totals_of
from dashboard.engine.engine import Engine
from dashboard.model.clauses import EVERYTHING, Filter, Range
from dashboard.sources import Table

TYPES = {"kind": "category", "x": "real", "units": "integer", "w": "real"}
WEIGHTS = st.sampled_from([np.nan, np.inf, 0.0, -2.0]) | st.integers(1, 30).map(lambda n: n / 10)
VALUES = st.just(np.nan) | st.integers(-40, 40).map(lambda n: n / 4)
RECORDS = st.lists(
    st.tuples(st.sampled_from("abc"), VALUES, st.integers(1, 9), WEIGHTS), min_size=1, max_size=30
)


def weighing(records):
    return records[(records.w > 0) & np.isfinite(records.w)]


def of_values(total, least=1):
    def expected(records):
        own = weighing(records).dropna(subset="x")
        return total(own) if len(own) >= least else np.nan

    return expected


def quantile(share):
    """Of a table that has each record once for each tenth of its weight."""

    def total(own):
        listed = own.x.repeat((10 * own.w).round().astype(int))
        return np.quantile(listed, share, method="averaged_inverted_cdf")

    return of_values(total)


EXPECTED = {
    "records()": len,
    "count()": lambda records: weighing(records).w.sum(),
    "count(x)": lambda records: weighing(records).dropna(subset="x").w.sum(),
    "sum(x)": of_values(lambda own: own.x @ own.w),
    "mean(x)": of_values(lambda own: np.average(own.x, weights=own.w)),
    "mean(x > 0)": of_values(lambda own: np.average(own.x > 0, weights=own.w)),
    "weighted_mean(x, w)": of_values(lambda own: np.average(own.x, weights=own.w)),
    "weighted_mean(x, units)": of_values(lambda own: np.average(own.x, weights=own.w * own.units)),
    "std(x)": of_values(lambda own: np.sqrt(np.cov(own.x, aweights=own.w)), least=2),
    "median(x)": quantile(0.5),
    "quantile(x, 0.25)": quantile(0.25),
    "quantile(x, 0)": quantile(0),
    "quantile(x, 1)": quantile(1),
    "max(x)": lambda records: records.x.max(),
    "count_distinct(x)": lambda records: records.x.nunique(),
}


def weighted(frame, partitions=1, types=TYPES, **more):
    cells = pa.Table.from_pandas(frame, preserve_index=False)
    return Engine(Table(cells, types, **more), partitions).weighted("w")


def ask(engine, texts, by=(), among=EVERYTHING):
    reader = MeasureReader(engine.columns, {})
    return totals_of(engine, Aggregate(among, by, {text: reader.read(text) for text in texts}))


def near(expected):
    return pytest.approx(expected, nan_ok=True, abs=1e-7)


@settings(max_examples=40, deadline=None, derandomize=True)
@given(RECORDS, st.integers(1, 4), st.integers(1, 4))
def test_weighted_totals_equal_numpy_by_group_and_rolled_up(records, partitions, least):
    frame = pd.DataFrame(records, columns=list(TYPES))
    active = frame[frame.units >= least]
    texts = [*EXPECTED, "share(count())"]
    totals = ask(weighted(frame, partitions), texts, ["kind"], Filter("units", (Range(least),)))
    groups = [active[active.kind == kind] for kind in totals.keys[0].to_pylist()]
    whole = totals.rolled_up([])
    assert totals.counts.tolist() == [len(each) for each in groups]
    for text, expected in EXPECTED.items():
        assert totals[text] == near([expected(each) for each in groups]), text
        assert whole[text] == near([expected(active)]), text
    all_weight = weighing(active).w.sum() or np.nan
    assert totals["share(count())"] == near([weighing(e).w.sum() / all_weight for e in groups])
    kish = of_values(lambda own: own.w.sum() ** 2 / (own.w**2).sum())
    for text in ("count(x)", "mean(x)", "std(x)"):
        assert totals.effective(text) == near(np.nan_to_num([kish(each) for each in groups])), text


@pytest.mark.parametrize("partitions", [1, 3])
def test_many_different_values_have_numpys_weighted_quantiles(partitions, monkeypatch):
    monkeypatch.setattr(frequencies, "_MOST_TABULATED", 0)
    random, size = np.random.default_rng(1), 3000
    kinds = random.integers(0, 40, size)
    frame = pd.DataFrame({"kind": kinds, "x": random.normal(size=size)})
    frame["w"] = random.lognormal(size=size) * 10.0 ** (kinds - 20)
    engine = weighted(frame, partitions, {"kind": "integer", "x": "real", "w": "real"})
    totals = pickle.loads(pickle.dumps(ask(engine, ["quantile(x, 0.9)"], ["kind"])))
    groups = (frame[frame.kind == kind] for kind in totals.keys[0].to_pylist())
    expected = [np.quantile(e.x, 0.9, weights=e.w, method="inverted_cdf") for e in groups]
    assert totals["quantile(x, 0.9)"].tolist() == expected


def test_a_weighted_count_has_no_binary_noise():
    frame = pd.DataFrame({"w": [0.1] * 30})
    assert ask(weighted(frame, 7, {"w": "real"}), ["count()"])["count()"].tolist() == [3]


def test_windows_are_weighted_and_an_empty_period_counts_zero():
    days = pd.to_datetime(["2024-01-01", "2024-01-01", "2024-01-02", "2024-01-04"])
    frame = pd.DataFrame({"day": days, "x": [1.0, 2, 3, 4], "w": [0.5, 1, 4, 10]})
    engine = weighted(frame, 2, {"day": "datetime", "x": "real", "w": "real"})
    expected = {
        "count()": [1.5, 4, 0, 10],
        "sum(x)": [2.5, 12, np.nan, 40],
        "running(count())": [1.5, 5.5, 5.5, 15.5],
        "running(median(x))": [2, 3, 3, 4],
        "running(mean(x))": [2.5 / 1.5, 14.5 / 5.5, 14.5 / 5.5, 54.5 / 15.5],
    }
    totals = ask(engine, expected, [Every("day", "day")])
    order = np.argsort(totals.keys[0].to_pylist())
    for text, values in expected.items():
        assert totals[text][order] == near(values), text


@pytest.mark.parametrize(
    ("looked_up", "mean_rent"), [(["rent"], 25), (["rent", "w"], (10 * 3 + 40 * 1) / 4)]
)
def test_a_lookups_row_counts_once_and_by_a_weight_only_if_that_is_its_own(looked_up, mean_rent):
    frame = pd.DataFrame({"home": [1, 1, 2], "rent": [10.0, 10, 40], "w": [3.0, 3, 1]})
    types = {"home": "integer", "rent": "real", "w": "real"}
    engine = weighted(frame, 2, types, once_per=dict.fromkeys(looked_up, ("home",)))
    totals = ask(engine, ["mean(rent)", "count()", "sum(each(rent))"])
    assert [totals[name][0] for name in totals.states] == [mean_rent, 7, 100]
