"""Time the loading of a clean CSV file against Arrow's own reader, and its reloading."""

import os
import time
from collections.abc import Iterator
from concurrent.futures import ProcessPoolExecutor
from multiprocessing import get_context
from pathlib import Path
from tempfile import TemporaryDirectory

import numpy as np
import pyarrow as pa
from pyarrow import csv

from benchmarks.peaks import IS_KNOWN, peak_bytes
from benchmarks.results import MILLION, Measure, Target, Timing, timed
from dashboard.catalog.catalog import Catalog
from dashboard.sources import read_table

_TARGETS = {MILLION: Target("at most", 2)}
_BATCH = 100_000


def measures(quick: bool) -> Iterator[Measure]:
    times, peaks = [], []
    for rows, repeats in [(MILLION, 7)] if quick else [(MILLION, 7), (10 * MILLION, 3)]:
        seconds: tuple[list[float], list[float]] = [], []
        with TemporaryDirectory() as folder:
            _write(path := Path(folder) / "clean.csv", rows)
            for _ in range(repeats):
                with timed(seconds[0]):
                    read_table(path)
                with timed(seconds[1]):
                    csv.read_csv(path)
            if IS_KNOWN and not quick:
                with ProcessPoolExecutor(1, get_context("spawn")) as fresh:
                    peaks.append(fresh.submit(_memory_to_read, path).result())
            if rows > MILLION or quick:
                yield from _refreshes(path, rows)
        ours, arrow = map(Timing.of, seconds)
        times.append(ours.median)
        ratio, unit = ours.median / arrow.median, "x Arrow's reader"
        yield Measure("load CSV", "mixed", rows, ratio, unit, ours, arrow, _TARGETS.get(rows))
    for what, both in ("time", times), ("peak memory", peaks):
        if len(both) == 2:
            unit = f"x that at {MILLION:,} rows"
            yield Measure(f"load CSV, {what}", "mixed", rows, both[1] / both[0], unit)


def _refreshes(path: Path, rows: int) -> Iterator[Measure]:
    """In processor time, against one that must read the file to find the same cells."""
    catalog = Catalog([path])
    catalog.refresh()

    def refresh() -> Timing:
        start = time.process_time()
        for _ in range(2):  # the first sees the change, and the second finds the file still
            catalog.refresh()
        return Timing.of([time.process_time() - start])

    (dashboard,) = catalog.dashboards.values()
    pool = pa.default_memory_pool()
    before = pool.total_bytes_allocated()
    path.touch()
    touched, taken = refresh(), pool.total_bytes_allocated() - before
    with path.open("ab") as file:
        file.write(b"\n")
    read = refresh()
    figure = touched.median / read.median, "x one that reads it", touched, read
    yield Measure("refresh, file unchanged", "mixed", rows, *figure, Target("at most", 0.1))
    figure = taken / dashboard.parts[0].nbytes, "x the table", None, None
    yield Measure("the same, Arrow's allocations", "mixed", rows, *figure, Target("at most", 0.05))


def _memory_to_read(path: Path) -> int:
    before = peak_bytes(os.getpid())
    read_table(path)
    return peak_bytes(os.getpid()) - before


def _write(path: Path, rows: int) -> None:
    random = np.random.default_rng(0)
    with path.open("wb") as file:
        for start in range(0, rows, _BATCH):
            size = min(_BATCH, rows - start)
            columns = {
                "id": np.arange(start, start + size),
                "count": random.integers(0, 1000, size),
                "day": random.integers(18_000, 20_000, size).astype("datetime64[D]"),
                "region": random.choice(["north", "south", "east", "west"], size),
                **{f"x{axis}": random.normal(0, 100, size).round(4) for axis in range(6)},
            }
            style = csv.WriteOptions(include_header=not start, quoting_style="none")
            csv.write_csv(pa.table(columns), file, style)
