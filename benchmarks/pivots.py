"""A brush on a pivot of very many rows, of which few show, against a pivot of few."""

from collections.abc import Iterator
from typing import Any

import numpy as np
import pyarrow as pa

from benchmarks.results import Measure, Target, Timing, timed
from dashboard.catalog import dashboard_of
from dashboard.page.board import Board, Gesture
from dashboard.sources import table_from_arrow

_RECORDS, _MANY, _FEW, _COLUMNS = 200_000, 97_000, 100, 100
_WARM_UPS = 3
_PIVOTS: dict[str, dict[str, Any]] = {
    "100 columns": {"columns": ["week"]},
    "the same, sorted": {"columns": ["week"], "sort": "sum(sales)", "descending": True},
    "no columns": {},
}


def measures(quick: bool) -> Iterator[Measure]:
    for name, keys in _PIVOTS.items():
        boards = [_board(rows, keys) for rows in (_MANY, _FEW)]
        seconds: list[list[float]] = [[], []]
        for low in np.linspace(0, 0.5, _WARM_UPS + (5 if quick else 20)):
            bounds = {"dimension": "sales", "index": 0, "low": f"{low}", "high": f"{low + 0.5}"}
            for board, own in zip(boards, seconds, strict=True):
                with timed(own):
                    board.perform(Gesture(name="edit_range", arguments=bounds))
                    if not any("frame" in each.message for each in list(board.updates())):
                        raise RuntimeError("a brush did not draw the pivot")
        many, few = (Timing.of(each[_WARM_UPS:]) for each in seconds)
        figure = many.median / few.median, f"x {_FEW} rows", many, few, Target("at most", 3)
        yield Measure(f"{_MANY:,} rows, {name}", "orders", _RECORDS, *figure)


def _board(rows: int, keys: dict[str, Any]) -> Board:
    random = np.random.default_rng(0)
    cells = {
        "customer": [f"Customer {each % rows}" for each in random.permutation(_RECORDS)],
        "week": random.integers(0, _COLUMNS, _RECORDS),
        "sales": random.random(_RECORDS),
    }
    pivot = {"type": "pivot", "rows": ["customer"], "measures": ["sum(sales)"], **keys}
    board = Board(dashboard_of(table_from_arrow(pa.table(cells)), {"views": {"it": pivot}}))
    board.views["it"].resize(1350, 400)
    return board
