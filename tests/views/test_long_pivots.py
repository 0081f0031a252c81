"""Pivots of more rows than show, against pandas."""

import numpy as np
import pandas as pd
import pytest

from dashboard.views.pivot import table
from tests.support import board_of, perform

RANDOM = np.random.default_rng(0)
ORDERS = pd.DataFrame(
    {
        "shop": RANDOM.choice(["North", "South", "West"], 9000),
        "customer": RANDOM.integers(0, 3000, 9000),
        "week": RANDOM.integers(0, 4, 9000),
        "sales": RANDOM.integers(1, 200, 9000),
    }
)
KEPT = ORDERS[ORDERS.sales >= 50]


def pivot(**keys):
    view = {"type": "pivot", "measures": ["sum(sales)"], "totals": False, **keys}
    board = board_of(ORDERS, {"views": {"it": view}, "filters": {"sales": {"min": 50}}})
    return board, board.views["it"]


def rows_of(view):
    """The name and then the cells of each."""
    body = view.draw().guides[0].children[1]
    texts = ([cell.children[-1].replace(",", "") for cell in row.children] for row in body.children)
    return list(texts)


def test_only_the_rows_in_sight_become_cells(monkeypatch):
    _, view = pivot(rows=["customer"], columns=["week"])
    made, cell = [], table.Cell
    monkeypatch.setattr(table, "Cell", lambda *given: made.append(given) or cell(*given))
    sums = KEPT.pivot_table("sales", "customer", "week", "sum").head(100)
    expected = [
        [str(name), *("–" if np.isnan(each) else f"{each:.0f}" for each in row)]
        for name, row in sums.iterrows()
    ]
    assert rows_of(view) == expected
    assert len(made) == sums.count().sum()
    assert f"100 of {KEPT.customer.nunique():,} rows" in view.draw().note


@pytest.mark.parametrize("descending", [False, True])
def test_the_rows_in_sight_are_the_first_of_all_by_one_column(descending):
    keys = {"sort": "sum(sales)", "sort_column": ["2"], "descending": descending}
    _, view = pivot(rows=["customer"], columns=["week"], **keys)
    sums = KEPT[KEPT.week == 2].groupby("customer").sales.sum()
    expected = sums.sort_values(ascending=not descending, kind="stable").index[:100]
    assert [int(row[0]) for row in rows_of(view)] == list(expected)
    assert list(view.as_table().customer.unique()[:100]) == list(expected)


def test_an_opened_row_counts_its_own_and_more_rows_reach_those_after_it():
    board, view = pivot(rows=["shop", "customer"], descending=True)
    assert [row[0] for row in rows_of(view)] == ["West", "South", "North"]
    perform(board, "it", "toggle_row", path=["South"])
    perform(board, "it", "toggle_row", path=["North"])
    south, north = (sorted({*KEPT.customer[KEPT.shop == e]})[::-1] for e in ("South", "North"))
    expected = ["West", "South", *map(str, south), "North", *map(str, north)]
    assert [row[0] for row in rows_of(view)] == expected[:100]
    assert f"100 of {len(expected):,} rows" in view.draw().note
    perform(board, "it", "show_more")
    assert [row[0] for row in rows_of(view)] == expected[:3000]
