from datetime import datetime

import numpy as np
import pandas as pd
import pyarrow as pa
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from dashboard.engine.questions import paging
from dashboard.engine.questions.paging import Listing
from dashboard.engine.questions.widest import Widest
from dashboard.model.clauses import EVERYTHING, Filter, Range, Records
from dashboard.sources.table import Table
from tests.support import FLIGHTS, flights, table_of

# The values of each type in ascending order. Those in one tuple are equal.
LADDERS = {
    "integer": [(-(2**63),), (0,), (2**53,), (2**53 + 1,), (2**63 - 1,)],
    "real": [(-np.inf,), (-1.5,), (-0.0, 0.0), (1e-300,), (np.inf,)],
    "text": [("",), ("a", "A"), ("ab",), ("école", "Ecole"), ("Zoo",), ("東京",)],
    "category": [("Gate 2",), ("gate 10",), ("Hall",)],
    "boolean": [(False,), (True,)],
    "datetime": [(datetime(1900, 1, 1),), (datetime(2024, 1, 1, microsecond=1),)],
}


def column_of(kind, cells):
    return Table(pa.table({"x": cells}), {"x": kind})


@st.composite
def listings(draw):
    kind = draw(st.sampled_from(list(LADDERS)))
    rungs = [(rank, each) for rank, equal in enumerate(LADDERS[kind]) for each in equal]
    cells = draw(st.lists(st.sampled_from([*rungs, (None, None)]), min_size=1, max_size=40))
    ranks, values = zip(*cells, strict=True)
    kept = draw(st.sets(st.sampled_from(range(len(cells)))))
    sort, descending = draw(st.sampled_from([(None, False), ("x", False), ("x", True)]))
    order = pd.Series(ranks, dtype=float)
    if sort:
        order = order.sort_values(ascending=not descending, kind="stable")
    column = pa.array(values, pa.scalar(rungs[0][1]).type)
    split = column_of(kind, column), draw(st.integers(1, 5))
    return split, Listing(Records(tuple(kept)), sort, descending), list(order.index), values


@settings(max_examples=200, derandomize=True, deadline=None)
@given(listings(), st.integers(0, 20), st.integers(1, 12))
def test_a_page_is_a_slice_of_a_stable_sort_with_missing_values_last(engine_of, case, start, size):
    split, listing, order, values = case
    engine = engine_of(*split)
    listed = [each for each in order if each in listing.among.ids]
    rows = paging.page(engine, listing, start, size, ("x",))
    assert paging.length(engine, listing) == len(listed)
    assert [row.record for row in rows] == listed[start : start + size]
    assert [row.cells for row in rows] == [(values[row.record],) for row in rows]


@settings(max_examples=100, derandomize=True, deadline=None)
@given(listings(), st.data())
def test_a_run_holds_the_listed_records_between_its_ends(engine_of, case, data):
    split, listing, order, _ = case
    engine = engine_of(*split)
    ends = data.draw(st.sampled_from(order)), data.draw(st.sampled_from(order))
    first, last = sorted(map(order.index, ends))
    expected = sorted(set(order[first : last + 1]) & set(listing.among.ids))
    assert paging.run(engine, listing, ends, len(expected)) == expected
    assert paging.run(engine, listing, ends, len(expected) - 1) is None


@pytest.mark.parametrize("partitions", [1, 7])
def test_deep_pages_of_the_flights_agree_with_pandas(engine_of, partitions):
    engine, frame = engine_of(table_of(FLIGHTS), partitions), flights()
    late = Filter("dep_delay", (Range(30, 120),))
    for among, kept in ((EVERYTHING, frame), (late, frame[frame.dep_delay.between(30, 120)])):
        for name, descending in (("arr_delay", True), ("month", False)):
            order = kept[name].sort_values(ascending=not descending, kind="stable").index
            for start in (0, 1020, 12_345, len(order) // 2, len(order) - 5):
                listing = Listing(among, name, descending)
                rows = paging.page(engine, listing, start, 12, clauses=(late,))
                expected = order[start : start + 12]
                assert [row.record for row in rows] == list(expected)
                is_late = frame.dep_delay[expected].between(30, 120).fillna(False)
                assert [row.holds[0] for row in rows] == list(is_late)


def test_a_single_precision_cell_keeps_its_own_digits(engine_of):
    engine = engine_of(column_of("real", pa.array([0.1, np.inf], pa.float32())))
    assert [row.cells for row in paging.page(engine, Listing(), 0, 2, ("x",))] == [
        (0.1,),
        (np.inf,),
    ]


@pytest.mark.parametrize(
    ("kind", "cells", "widest"),
    [
        ("integer", [5, None, -120], "-120"),
        ("real", [1.5, np.nan, 0.125, np.inf], "0.125"),
        ("real", [-0.00012345678901234567], "-0.00012345678901234567"),
        ("text", ["ab", None, "abcd"], "abcd"),
        ("text", pa.array([None], pa.string()), ""),
        ("boolean", [True, False], "false"),
        ("datetime", [datetime(2024, 1, 1), None], "2024-01-01"),
        ("datetime", [datetime(2024, 1, 1), datetime(2024, 1, 1, 5)], "2024-01-01 05:00"),
    ],
)
def test_a_column_has_room_for_its_widest_cell(engine_of, kind, cells, widest):
    assert len(engine_of(column_of(kind, cells), 2).ask(Widest("x"))) == len(widest)
