"""100 million records on two local workers: ten axes are brushed, and sales are dragged through.

The dashboard runs in a process of its own, so that its peak memory is the dashboard's alone.
"""

import json
import os
import sys
from collections.abc import Iterator
from concurrent.futures import ProcessPoolExecutor
from dataclasses import dataclass, field
from multiprocessing import get_context
from pathlib import Path
from tempfile import TemporaryDirectory

import numpy as np
import psutil
import pyarrow as pa
import pyarrow.compute as pc
import pyarrow.parquet as pq
from distributed.deploy.spec import close_clusters

from benchmarks import tables
from benchmarks.dragging import STARTS, SUMS, Hand, in_turns, views_of
from benchmarks.peaks import IS_KNOWN, peak_bytes
from benchmarks.results import MILLION, Measure, Target, Timing, timed
from benchmarks.tables import AXES
from dashboard.catalog import load
from dashboard.model.clauses import Range
from dashboard.page.board import Board, Gesture

_ROWS = 100 * MILLION
_FILE_ROWS, _GROUP_ROWS = 2 * MILLION, 250_000
_BRUSHES = 12
_KEPT, _STEP = 0.3, 0.01
_NAMES = [f"axis{index}" for index in range(AXES)]
_LAYOUT = f"""
data: {{path: parts}}
engine: {{dask: local}}
views: {{lines: {{type: parallel, axes: [{", ".join(_NAMES)}]}}}}
"""


@dataclass
class _Visit:
    """Times are in seconds and peaks in bytes. `counts` has the count shown for each range."""

    opening: list[float] = field(default_factory=list)
    brushes: list[float] = field(default_factory=list)
    steps: list[float] = field(default_factory=list)
    counts: list[tuple[Range, int]] = field(default_factory=list)
    own_peak: int = 0
    worker_peaks: list[int] = field(default_factory=list)


def measures(quick: bool, rows: int = _ROWS) -> Iterator[Measure]:
    if quick:
        return
    if not IS_KNOWN:
        print("The cluster is only measured on Linux.", file=sys.stderr)
        return
    yield from _lines(rows)
    yield sums_step(rows)


def sums_step(rows: int) -> Measure:
    """The same workers hold a table of a tenth the size, and the two take turns."""
    with TemporaryDirectory(prefix="brushline-cluster-") as name:
        layouts = [_write_sales(Path(name, str(each)), each) for each in (rows, rows // 10)]
        with ProcessPoolExecutor(1, get_context("spawn")) as dashboard:
            many, few = dashboard.submit(_drag_through, layouts).result()
    figure = many.median / few.median, f"x that at {rows // 10:,} rows", many, few
    return Measure("cluster: drag step of sums", "sales", rows, *figure, Target("at most", 2))


def _write_sales(folder: Path, rows: int) -> Path:
    (folder / "parts").mkdir(parents=True)
    for number, start in enumerate(range(0, rows, _FILE_ROWS)):
        sales = tables.sales(min(_FILE_ROWS, rows - start), seed=number).drop_columns("customer")
        path = folder / "parts" / f"part-{number}.parquet"
        pq.write_table(sales, path, row_group_size=_GROUP_ROWS, compression="none")
    layout = {"data": {"path": "parts"}, "engine": {"dask": "local"}, "views": views_of(SUMS)}
    (folder / "layout.yaml").write_text(json.dumps(layout))
    return folder / "layout.yaml"


def _drag_through(layouts: list[Path]) -> list[Timing]:
    hands = [Hand(Board(load(each))) for each in layouts]
    for each in hands:
        each.arrive()
    timings = in_turns([each.step for each in hands], STARTS)
    close_clusters()
    return timings


def _lines(rows: int) -> Iterator[Measure]:
    with TemporaryDirectory(prefix="brushline-cluster-") as name:
        folder = Path(name)
        sample = _write(folder / "parts", rows)
        (folder / "layout.yaml").write_text(_LAYOUT)
        with ProcessPoolExecutor(1, get_context("spawn")) as dashboard:
            visit = dashboard.submit(_visit, folder / "layout.yaml", sample).result()
        wrong = _wrong_counts(folder / "parts", visit.counts)

    def measure(name: str, value: float, unit: str, **more: object) -> Measure:
        return Measure(f"cluster: {name}", "clustered", rows, value, unit, **more)

    yield measure("wrong counts", wrong, f"of {len(visit.counts)}", target=Target("at most", 0))
    yield measure(
        "dashboard's peak memory", visit.own_peak / 1e9, "GB", target=Target("at most", 1.5)
    )
    held, workers = sum(visit.worker_peaks), len(visit.worker_peaks)
    yield measure(
        "workers' peak memory", held / rows, f"bytes a row; {held / 1e9:.1f} GB in {workers}"
    )
    yield measure("start to first frame", visit.opening[0], "s")
    for what, seconds in ("new brush", visit.brushes), ("drag step", visit.steps):
        timing = Timing.of(seconds)
        yield measure(what, timing.median * 1e6 / rows, "ns a row", ours=timing)


def _write(folder: Path, rows: int) -> np.ndarray:
    """Writes six Gaussian clusters in random order, and returns a sample of the first axis."""
    folder.mkdir()
    random = np.random.default_rng(0)
    centers = random.uniform(0, 1, (AXES, 6)).astype(np.float32)
    for number, start in enumerate(range(0, rows, _FILE_ROWS)):
        size = min(_FILE_ROWS, rows - start)
        columns = centers.take(random.integers(0, 6, size), axis=1)
        columns += 0.07 * random.standard_normal((AXES, size), np.float32)
        table, path = pa.table(list(columns), _NAMES), folder / f"part-{number}.parquet"
        pq.write_table(table, path, use_dictionary=False, compression="none")
    return columns[0, :100_000].copy()


def _visit(layout: Path, sample: np.ndarray) -> _Visit:
    visit = _Visit()
    with timed(visit.opening):
        board = Board(load(layout))
        board.views["lines"].resize(1350, 400)
        _draw(board)
    scale = board.viewer.scale(_NAMES[0])
    starts = np.random.default_rng(0).permutation(np.linspace(0.02, 0.97 - _KEPT, _BRUSHES))
    for drag, start in enumerate(starts):
        # A step of half a percent at each end moves one percent of the rows.
        for share, seconds in (start, visit.brushes), (start + _STEP / 2, visit.steps):
            first, last = scale.position(np.quantile(sample, [share, share + _KEPT])).tolist()
            span = {"axis": 0, "drag": drag, "first": first, "last": last, "add": False}
            with timed(seconds):
                board.perform(Gesture(view="lines", name="draw_range", arguments=span, step=drag))
                _draw(board)
            state = board.viewer.state
            (drawn,) = state.filters[_NAMES[0]].ranges
            visit.counts.append((drawn, board.viewer.count(state.active)))
    visit.own_peak = peak_bytes(os.getpid())
    workers = (each for each in psutil.Process().children() if "spawn_main" in str(each.cmdline()))
    visit.worker_peaks = [peak_bytes(each.pid) for each in workers]
    close_clusters()  # or multiprocessing kills the workers first, and Dask starts new ones
    return visit


def _draw(board: Board) -> None:
    for update in board.updates():
        if problem := update.message.get("error") or update.message.get("refusal"):
            raise RuntimeError(problem)


def _wrong_counts(folder: Path, counts: list[tuple[Range, int]]) -> int:
    """Arrow counts again from the files. Bounds are float32, as a filter's are on this column."""
    expected = np.zeros(len(counts), dtype=np.int64)
    for path in folder.iterdir():
        values = pq.read_table(path, columns=_NAMES[:1])[0]
        for at, (span, _) in enumerate(counts):
            low, high = (pa.scalar(end, pa.float32()) for end in (span.min, span.max))
            inside = pc.and_(pc.greater_equal(values, low), pc.less_equal(values, high))
            expected[at] += pc.sum(inside).as_py()
    return int(np.count_nonzero(expected != [count for _, count in counts]))
