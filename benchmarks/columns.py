"""Real columns: searching and sorting a trip log, its memory, and Explain on wide tables."""

import asyncio
import os
import subprocess
import sys
from collections import defaultdict
from collections.abc import Iterator
from pathlib import Path
from tempfile import TemporaryDirectory

import pyarrow as pa
import pyarrow.compute as pc
from pyarrow import parquet

from benchmarks import explaining, tables
from benchmarks.client import Client
from benchmarks.peaks import IS_KNOWN, peak_bytes
from benchmarks.released import released
from benchmarks.results import MILLION, Measure, Target, Timing, timed
from benchmarks.serving import ROOT, brushline, until
from dashboard.catalog import dashboard_of
from dashboard.page.board import Board, Gesture
from dashboard.sources import table_from_arrow

_FEW, _MANY = 300_000, 3 * MILLION
_NARROW, _WIDE, _WIDE_ROWS = 200, 2000, 20_000
_QUERIES = "driver 12", "receipts/77", "t-10001", "koln", "driver 987", "s/4242"
_TEXTS = "trip", "url", "driver"


def measures(quick: bool) -> Iterator[Measure]:
    if quick:
        return
    trips = tables.trips(_MANY)
    yield from _text(trips)
    with TemporaryDirectory() as folder:
        if IS_KNOWN:
            yield _memory(trips, Path(folder))
        yield from _explain(Path(folder))


def _text(trips: pa.Table) -> Iterator[Measure]:
    seconds: dict[object, list[float]] = defaultdict(list)
    boards = {}
    for rows in _FEW, _MANY:
        table = table_from_arrow(trips.slice(0, rows))
        boards[rows] = Board(dashboard_of(table, {"views": {"rows": {"type": "records"}}}))
        _do(boards[rows], "resize", width=1350, height=400)
    for query in _QUERIES:
        for rows, board in boards.items():
            with timed(seconds["search", rows]):
                _do(board, "find", query=query)
        with timed(seconds["Arrow"]):
            for name in _TEXTS:
                pc.match_substring(trips[name], query)
    for _ in range(4):
        for rows, board in boards.items():
            _do(board, "find", query="")
            _do(board, "configure", key="sort", value=None)
            for cache in board.viewer.engine.caches()[1:]:
                cache.clear()
            _do(board, "turn", to="first")
            with timed(seconds["sort", rows]):
                _do(board, "sort_by", column="url")
    times = {key: Timing.of(each[1:]) for key, each in seconds.items()}
    for name, key, other, unit, most in (
        ("a later search", "search", ("search", _FEW), "x a tenth of the rows", 12),
        ("a later search", "search", "Arrow", "x Arrow's match_substring", 2),
        ("the first page by URL", "sort", ("sort", _FEW), "x a tenth of the rows", 12),
    ):
        ours, baseline = times[key, _MANY], times[other]
        figure = ours.median / baseline.median, unit, ours, baseline
        yield Measure(name, "trips", _MANY, *figure, Target("at most", most))


def _do(board: Board, name: str, **arguments: object) -> None:
    board.perform(Gesture(view="rows", name=name, arguments=arguments))
    for update in board.updates():
        if problem := update.message.get("error") or update.message.get("refusal"):
            raise RuntimeError(problem)


def _memory(trips: pa.Table, folder: Path) -> Measure:
    """The peak of a server with the table's first dashboard, less that of one with 1,000 rows."""

    async def search(port: int, viewer: int) -> None:
        client = Client(port)
        await client.open(["parallel", "records"])
        for query in _QUERIES:
            typed = {"query": f"{query}{viewer}"}
            answers = await client.perform({"view": "records", "name": "find", "arguments": typed})
            if not any("frame" in each for each in answers):
                raise RuntimeError(f"a search brought no page: {answers}")
        client.close()

    async def visit(port: int) -> None:
        await until(port, "readyz", "")
        await asyncio.gather(*(search(port, viewer) for viewer in range(4)))

    peaks = []
    for rows in 1000, _MANY:
        parquet.write_table(trips.slice(0, rows), path := folder / "trips.parquet")
        with brushline(path) as (port, server):
            asyncio.run(visit(port))
            peaks.append(peak_bytes(server.pid))
    figure = (peaks[1] - peaks[0]) / trips.nbytes, f"x the table's {trips.nbytes / 1e6:.0f} MB"
    return Measure("peak, four searching", "trips", _MANY, *figure, target=Target("at most", 3))


def _explain(folder: Path) -> Iterator[Measure]:
    def timing(columns: int, code: Path) -> Timing:
        parquet.write_table(tables.wide(columns, _WIDE_ROWS), path := folder / "wide.parquet")
        command = [sys.executable, "-P", explaining.__file__, str(path)]
        variables = {**os.environ, "PYTHONPATH": str(code)}
        return Timing.of([float(subprocess.check_output(command, env=variables))])

    narrow, ours, theirs = timing(_NARROW, ROOT), timing(_WIDE, ROOT), timing(_WIDE, released())
    for baseline, unit, most in (narrow, "x 200 columns", 12), (theirs, "x the released code", 1.2):
        figure = ours.median / baseline.median, unit, ours, baseline
        yield Measure(
            "Explain, 2,000 columns", "wide", _WIDE_ROWS, *figure, Target("at most", most)
        )
