"""A drag through headline numbers, a trend and a pivot: at two sizes, and against Mosaic's method.

Mosaic totals each view by its groups and the brush's pixel when the pointer arrives, and a step
then sums those cells. Here DuckDB does that alone: it rounds the edges, and draws nothing.
"""

from collections.abc import Callable, Iterable, Iterator, Sequence
from typing import Any

import duckdb
import pyarrow as pa

from benchmarks import tables
from benchmarks.results import MILLION, Measure, Target, Timing, timed
from dashboard.catalog import dashboard_of
from dashboard.engine.aggregate.question import Aggregate
from dashboard.model.clauses import Filter, Range
from dashboard.page.board import Board, Gesture
from dashboard.server import Server
from dashboard.sources import Table, table_from_arrow

SUMS = ["sum(sales)", "sum(profit) / sum(sales)", "mean(units)"]
KEPT = 0.3
STARTS = [0.2 + 0.00503 * step for step in range(61)]  # one percent of the rows change at each
_ARRIVALS, _PAINTS, _PIXELS = 4, 24, 600
_SUMS_IN_SQL = "sum(sales), sum(profit) / sum(sales), sum(units) / sum(counted)"
_CELLS = "sum(sales) sales, sum(profit) profit, sum(units) units, count(units) counted"
_MOSAIC = {  # a table's columns, and the query of a step
    "numbers": (_CELLS, _SUMS_IN_SQL),
    "trend": ("date_trunc('week', day) period, sum(sales) sales", "period, sum(sales)"),
    "crossed": (f"region, kind, {_CELLS}", f"region, kind, {_SUMS_IN_SQL}"),
}


def measures(quick: bool, sizes: tuple[int, int] = (MILLION, 10 * MILLION)) -> Iterator[Measure]:
    if quick:
        return
    few, many = (table_from_arrow(tables.sales(rows)) for rows in sizes)
    small, large = (
        Hand(Board(dashboard_of(each, {"views": views_of(SUMS)}))) for each in (few, many)
    )
    mosaic, smaller = _Mosaic(many.arrow), f"x that at {sizes[0]:,} rows"

    def ratio(name: str, timings: Sequence[Timing], unit: str, most: float | None) -> Measure:
        figure = timings[0].median / timings[1].median, unit, timings[0], timings[1]
        return Measure(name, "sales", sizes[1], *figure, Target("at most", most) if most else None)

    arrivals = _arrivals(large, mosaic)
    yield ratio("arrival to a prepared step", arrivals[:2], "x building Mosaic's tables", 0.5)
    yield ratio("a step while it is prepared", arrivals[2:], "x a step with no preparing", None)
    small.arrive()
    ours, own, theirs, bare = in_turns([large.step, small.step, mosaic.step, large.ask], STARTS)
    yield ratio("drag step of sums", [ours, own], smaller, 1.3)
    yield ratio("drag step of sums", [ours, theirs], "x DuckDB on Mosaic's tables", 1)
    yield ratio("its totals, with no drawing", [bare, theirs], "x DuckDB on Mosaic's tables", None)
    del small, large, mosaic
    yield ratio("a median, pointer to paint", _paints(many, few), smaller, 1.5)


def views_of(in_pivot: list[str]) -> dict[str, Any]:
    return {
        "numbers": {"type": "numbers", "measures": SUMS},
        "trend": {"type": "trend", "time": "day", "every": "week", "measure": SUMS[0]},
        "pivot": {"type": "pivot", "rows": ["region"], "columns": ["kind"], "measures": in_pivot},
    }


class Hand:
    """Drags a range along `discount`."""

    def __init__(self, board: Board) -> None:
        self.board = board
        for view in board.views.values():
            view.resize(600, 400)
        list(board.updates())

    def arrive(self, *, waits: bool = True) -> None:
        self.board.perform(Gesture(name="approach", arguments={"dimension": "discount"}))
        list(self.board.updates())
        if waits:
            self.board.viewer.ahead.wait()

    def step(self, start: float, *, live: bool = True) -> None:
        viewer = self.board.viewer
        viewer.dragging, brush = live, Filter("discount", (Range(start, start + KEPT),))
        viewer.session.change(viewer.state.with_filter(brush))
        if sum("frame" in each.message for each in self.board.updates()) != len(self.board.views):
            raise RuntimeError("a step did not redraw every view")

    def ask(self, start: float) -> None:
        """What a step would ask, of a range that no step has had."""
        viewer, brush = self.board.viewer, Filter("discount", (Range(start / 2, start / 2 + KEPT),))
        for asked in (each for view in self.board.views for each in viewer.ahead.asked_by(view)):
            totals = viewer.engine.ask(Aggregate(brush, asked.by, asked.measures))
            for name in totals.states:
                totals.exact(name)

    def forget(self) -> None:
        """Leaves the engine with only what any brush has made."""
        for cache in self.board.viewer.engine.caches():
            cache.clear()
        self.step(0, live=False)


class _Mosaic:
    def __init__(self, cells: pa.Table) -> None:
        self._database = duckdb.connect()
        self._database.from_arrow(cells).create("t")

    def build(self) -> None:
        pixel = f"floor(discount * {_PIXELS})::integer pixel"
        for name, (columns, _) in _MOSAIC.items():
            query = f"select {pixel}, {columns} from t group by all"
            self._database.execute(f"create or replace table {name} as {query}")

    def step(self, start: float) -> None:
        pixels = [int(each * _PIXELS) for each in (start, start + KEPT)]
        for name, (_, columns) in _MOSAIC.items():
            query = f"select {columns} from {name} where pixel between $1 and $2 group by all"
            self._database.execute(query, pixels).fetchnumpy()


def in_turns(
    contestants: Sequence[Callable[[float], None]], starts: Iterable[float]
) -> list[Timing]:
    """Without the first round, which may compile."""
    seconds: list[list[float]] = [[] for _ in contestants]
    for start in starts:
        for contestant, own in zip(contestants, seconds, strict=True):
            with timed(own):
                contestant(start)
    return [Timing.of(each[1:]) for each in seconds]


def _arrivals(hand: Hand, mosaic: _Mosaic) -> list[Timing]:
    """Until a step is answered from what was built; Mosaic's building; and a step that is made at
    once, with one that follows no arrival."""
    seconds: list[list[float]] = [[], [], [], []]
    for turn in range(_ARRIVALS):
        hand.forget()
        with timed(seconds[3]):
            hand.step(STARTS[turn], live=False)
        hand.arrive(waits=False)
        with timed(seconds[2]):
            hand.step(STARTS[turn] + KEPT, live=False)
        hand.board.viewer.ahead.wait()
        hand.forget()
        with timed(seconds[0]):
            hand.arrive()
            hand.step(STARTS[turn])
        with timed(seconds[1]):
            mosaic.build()
    return [Timing.of(each[1:]) for each in seconds]


def _paints(*sizes: Table) -> list[Timing]:
    """In Chromium, where the range is dragged on one of two parallel axes."""
    from benchmarks.painting import Drag, chromium, opened  # only the full run needs Playwright

    lines = {"type": "parallel", "axes": ["discount", "profit"]}
    views = {"lines": lines, **views_of(["median(sales)"])}
    layout = {"views": views, "grid": ["lines numbers", "trend pivot"]}
    server = Server({f"d{at}": dashboard_of(each, layout) for at, each in enumerate(sizes)})
    server.start_in_thread()
    try:
        server.monitor.ready.wait()
        with chromium() as browser:
            pages = (opened(browser, server.url_of(f"d{at}")) for at in range(len(sizes)))
            drags = [Drag(page, "discount", (0.35, 0.35 + KEPT)) for page in pages]
            rounds = [[each.step() for each in drags] for _ in range(_PAINTS)]
    finally:
        server.stop()
    return [Timing.of(each[3:]) for each in zip(*rounds, strict=True)]
