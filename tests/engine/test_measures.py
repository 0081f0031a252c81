import numpy as np
import pandas as pd
import pytest
from hypothesis import HealthCheck, given, settings
from hypothesis import strategies as st

from dashboard.engine.aggregate.formulas import MeasureReader
from dashboard.engine.aggregate.groupings import Bins, Every, Values
from dashboard.engine.aggregate.question import Aggregate
from dashboard.engine.engine import Engine
from dashboard.model.clauses import EVERYTHING, Filter, Range
from dashboard.model.errors import UserError
from dashboard.model.scale import Scale
from tests.support import table_of

ZONE = "America/New_York"


def total(values):
    return values.sum(min_count=1)


def ratio(above, below):
    return above / below if below else np.nan


EXPECTED = {
    "count()": lambda rows, _: len(rows),
    "count(x)": lambda rows, _: rows.x.count(),
    "count_distinct(kind)": lambda rows, _: rows.kind.nunique(),
    "sum(x)": lambda rows, _: total(rows.x),
    "mean(x)": lambda rows, _: rows.x.mean(),
    "min(x)": lambda rows, _: rows.x.min(),
    "max(x)": lambda rows, _: rows.x.max(),
    "median(x)": lambda rows, _: rows.x.median(),
    "quantile(x, 0.9)": lambda rows, _: rows.x.quantile(0.9),
    "std(x)": lambda rows, _: rows.x.std(),
    "mean(x > 0)": lambda rows, _: (rows.x.dropna() > 0).mean(),
    "sum(x) / sum(w)": lambda rows, _: ratio(total(rows.x), total(rows.w)),
    "weighted_mean(x, w)": lambda rows, _: ratio(
        total(rows.x * rows.w), rows.w[rows.x.notna()].sum()
    ),
    "share(sum(w))": lambda rows, whole: ratio(total(rows.w), total(whole.w)),
}


def period(code):
    return lambda frame: frame.at_.dt.tz_localize(None).dt.to_period(code).dt.start_time


GROUPINGS = [
    (Values("kind"), lambda frame: frame.kind),
    (Every("w", 2), lambda frame: frame.w // 2 * 2),
    (Bins(Scale("w", low=0, high=8), 4), lambda frame: (frame.w // 2 + 1).fillna(6)),
    (Every("at_", "hour"), lambda frame: frame.at_.dt.tz_convert("UTC").dt.floor("h")),
    *[
        (Every("at_", step), period(code))
        for step, code in {
            "day": "D",
            "week": "W",
            "month": "M",
            "quarter": "Q",
            "year": "Y",
        }.items()
    ],
]


def frame_of(seed, start):
    random, size = np.random.default_rng(seed), 60
    minutes = pd.to_timedelta(random.integers(0, 60 * 60, size), "min")
    frame = pd.DataFrame(
        {
            "x": random.integers(-20, 20, size) / 4,
            "w": random.integers(0, 7, size) + 0.0,
            "kind": random.choice(["a", "b", "c"], size),
            "at_": pd.Timestamp(start, tz=ZONE) + minutes,
        }
    )
    return frame.mask(random.random(frame.shape) < 0.15)


def check(engine, frame, grouping, keys_of, least):
    among = EVERYTHING if least is None else Filter("w", (Range(least),))
    reader = MeasureReader(engine.columns, {})
    totals = engine.ask(
        Aggregate(among, [grouping], {text: reader.read(text) for text in EXPECTED})
    )
    keys = totals.keys[0].to_pandas()
    if getattr(grouping, "step", "") in ("day", "week", "month", "quarter", "year"):
        keys = keys.dt.tz_localize(None)
    whole = frame if least is None else frame[frame.w >= least]
    assert totals.counts.sum() == len(whole)
    for key, rows in whole.groupby(keys_of(whole), dropna=False):
        (at,) = np.flatnonzero(keys.isna() if pd.isna(key) else keys == key)
        found = {text: totals[text][at] for text in EXPECTED}
        wanted = {text: each(rows, whole) for text, each in EXPECTED.items()}
        assert found == pytest.approx(wanted, nan_ok=True, abs=1e-9)


@pytest.mark.filterwarnings("ignore:Mean of empty slice")
@settings(max_examples=40, derandomize=True, deadline=None, suppress_health_check=HealthCheck)
@given(
    st.integers(0, 999),
    st.sampled_from(["2023-03-11", "2023-11-04", "2023-12-30"]),
    st.sampled_from(GROUPINGS),
    st.sampled_from([1, 2, 5]),
    st.sampled_from([None, 3]),
)
def test_every_measure_by_every_grouping_equals_pandas(seed, start, grouping, partitions, least):
    frame = frame_of(seed, start)
    check(Engine(table_of(frame), partitions), frame, *grouping, least)


@pytest.mark.filterwarnings("ignore:Mean of empty slice")
def test_partitions_merge_every_measure(engine_of):
    frame = frame_of(1, "2023-11-04")
    engine = engine_of(table_of(frame), 3)
    for grouping in GROUPINGS:
        check(engine, frame, *grouping, 1)


@pytest.mark.parametrize(
    ("text", "words"),
    [
        ("x", "Say how to total it"),
        ("sum(kind)", "needs a number"),
        ("summ(x)", 'Did you mean "sum"'),
        ("quantile(x, 90)", "from 0 to 1"),
        ("loop", "defined by itself"),
        ("1 + 2", "totals nothing"),
    ],
)
def test_a_mistake_in_a_measure_is_named(text, words):
    columns = Engine(table_of(frame_of(0, "2023-01-01"))).columns
    with pytest.raises(UserError, match=words):
        MeasureReader(columns, {"loop": "loop + 1"}).read(text)
