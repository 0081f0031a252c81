"""Searching and sorting text that spans several blocks, against pandas."""

import numpy as np
import pandas as pd
import pyarrow as pa
import pytest

from dashboard.engine.engine import Engine
from dashboard.engine.questions import paging
from dashboard.engine.questions.records import Place
from dashboard.model.clauses import EVERYTHING, Filter, Range, Text
from dashboard.sources import table_from_arrow

ROWS = 150_000


@pytest.fixture(scope="module")
def frame():
    random = np.random.default_rng(0)
    numbers = pd.Series(random.integers(0, 90_000, ROWS))
    word = random.choice(["Émile", "emile", "ZOE", "anna"], ROWS, p=[0.01, 0.33, 0.33, 0.33])
    name = (numbers.astype(str) + " " + word).mask(random.random(ROWS) < 0.1)
    return pd.DataFrame({"name": name, "n": numbers})


@pytest.fixture(scope="module")
def plain(frame):
    return frame.name.str.replace("É", "e").str.lower()


@pytest.fixture(scope="module", params=[pa.string(), pa.large_string()], ids=str)
def table(request, frame):
    return table_from_arrow(pa.table({"name": pa.array(frame.name, request.param), "n": frame.n}))


def test_a_search_ignores_case_and_accents_in_every_block(table, plain):
    found = Engine(table).ask(Place(Text("7 EMI"), ())).ids
    assert found.tolist() == np.flatnonzero(plain.str.contains("7 emi", na=False)).tolist()


@pytest.mark.parametrize("descending", [False, True])
@pytest.mark.parametrize("span", [None, (40_000, 50_000)])
def test_first_pages_and_deep_ones_follow_one_order(table, frame, plain, descending, span):
    engine = Engine(table)
    assert engine.columns["name"].type == "text"
    among = Filter("n", (Range(*span),)) if span else EVERYTHING
    kept = plain[frame.n.between(*span)] if span else plain
    order = kept.sort_values(ascending=not descending, kind="stable").index
    for start in 0, 900, 9000:
        rows = paging.page(engine, paging.Listing(among, "name", descending), start, 30)
        assert [each.record for each in rows] == list(order[start : start + 30])
