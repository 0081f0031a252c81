"""Views that follow a brush, against DuckDB's queries for the same numbers alone."""

from collections.abc import Callable, Iterator
from typing import Any

import duckdb
import numpy as np
import pyarrow as pa

from benchmarks import tables
from benchmarks.plot import HEIGHT, KEPT, Plot, layout_of
from benchmarks.results import MILLION, Measure, Target, Timing, timed
from dashboard.catalog import dashboard_of
from dashboard.model.clauses import Filter, Range
from dashboard.page.board import Board
from dashboard.sources import table_from_arrow

_ROWS = 10 * MILLION
# As in `brush.py`, none lies near enough to the three before it for their counts to help.
_STARTS = [(1 - KEPT) / 4 * (turn % 4 + turn / 12) for turn in range(12)]
_MEASURES = {
    "sums, ratios and means": (["sum(sales)", "sum(profit) / sum(sales)", "mean(units)"], 4),
    "exact medians": (["median(sales)"], 2),
    "distinct counts": (["count_distinct(customer)"], 4),
}
_BOXES = 20
_BOX_QUERY = """
with kept as (select shop, sales from t where discount between $1 and $2),
boxes as (select shop, quantile_cont(sales, [0.25, 0.5, 0.75]) q from kept group by shop),
fences as (select shop, 2.5 * q[1] - 1.5 * q[3] low, 2.5 * q[3] - 1.5 * q[1] high from boxes),
whiskers as (
  select shop, count(*), min(sales), max(sales) from kept join fences using (shop)
  where sales between low and high group by shop)
select * from boxes join whiskers using (shop)
"""


def measures(quick: bool) -> Iterator[Measure]:
    if not quick:
        yield _pair_counts()
        yield from _totals()


def _pair_counts() -> Measure:
    """DuckDB gets the pixel rows ready-made, and draws nothing."""
    columns = tables.clustered(_ROWS)
    cells = pa.table({f"axis{at}": each for at, each in enumerate(columns)})
    plot = Plot(dashboard_of(table_from_arrow(cells), layout_of(cells.column_names)), columns[0])
    pixels = {f"p{at}": (each * (HEIGHT - 1)).astype(np.uint16) for at, each in enumerate(columns)}
    database = _database(pa.table({"brushed": columns[0], **pixels}))
    queries = [
        f"select p{at}, p{at + 1}, count(*) from t where brushed between $1 and $2 group by all"
        for at in range(len(columns) - 1)
    ]
    spans = {each: np.quantile(columns[0, ::100], [each, each + KEPT]).tolist() for each in _STARTS}

    def theirs(start: float) -> None:
        for query in queries:
            database.execute(query, spans[start]).fetchnumpy()

    return _contest("new brush", "clustered", plot.brush, theirs, 15)


def _totals() -> Iterator[Measure]:
    cells = tables.sales(_ROWS)
    shops = [f"Shop {at + 1}" for at in range(_BOXES)]
    shop = pa.DictionaryArray.from_arrays(cells["customer"].to_numpy() % _BOXES, shops)
    cells = cells.append_column("shop", shop)
    database, table = _database(cells), table_from_arrow(cells)

    def contest(name: str, views: dict[str, Any], queries: list[str], least: int) -> Measure:
        board = Board(dashboard_of(table, {"views": views}))
        for view in board.views.values():
            view.resize(600, 400)

        def ours(start: float) -> None:
            brush = Filter("discount", (Range(start, start + KEPT),))
            board.viewer.session.change(board.viewer.state.with_filter(brush))
            if sum("frame" in each.message for each in board.updates()) != len(board.views):
                raise RuntimeError("a brush did not redraw every view")

        def theirs(start: float) -> None:
            for query in queries:
                database.execute(query, [start, start + KEPT]).fetchnumpy()

        return _contest(name, "sales", ours, theirs, least)

    for name, (totals, least) in _MEASURES.items():
        views = {
            "numbers": {"type": "numbers", "measures": totals},
            "trend": {"type": "trend", "time": "day", "every": "week", "measure": totals[0]},
            "pivot": {"type": "pivot", "rows": ["region"], "columns": ["kind"], "measures": totals},
        }
        sql = [each.replace("count_distinct(", "count(distinct ") for each in totals]
        queries = [
            f"select {', '.join(each)} from t where discount between $1 and $2 group by all"
            for each in (sql, ["date_trunc('week', day)", sql[0]], ["region", "kind", *sql])
        ]
        yield contest(name, views, queries, least)
    box = {"type": "box", "value": "sales", "by": "shop"}
    yield contest(f"a box plot by {_BOXES} groups", {"box": box}, [_BOX_QUERY], 2)


def _database(cells: pa.Table) -> Any:
    database = duckdb.connect()
    database.from_arrow(cells).create("t")
    return database


def _contest(
    name: str,
    data: str,
    ours: Callable[[float], None],
    theirs: Callable[[float], None],
    least: int,
) -> Measure:
    seconds: tuple[list[float], list[float]] = [], []
    for start in _STARTS:
        for contestant, own in zip((ours, theirs), seconds, strict=True):
            with timed(own):
                contestant(start)
    mine, other = (Timing.of(each[1:]) for each in seconds)
    figure = other.median / mine.median, "x faster than DuckDB", mine, other
    return Measure(name, data, _ROWS, *figure, Target("at least", least))
