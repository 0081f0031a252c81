"""Time the loading of a clean CSV file against Arrow's own reader, and see how it scales."""

import argparse
import resource
import sys
import time
from concurrent.futures import ProcessPoolExecutor
from dataclasses import dataclass
from multiprocessing import get_context
from pathlib import Path
from statistics import median
from tempfile import TemporaryDirectory

import numpy as np
import pyarrow as pa
from pyarrow import csv

from dashboard.sources import read_table

MILLION = 1_000_000
MOST_SLOWDOWN = 2
_BATCH = 100_000


@dataclass(frozen=True)
class Loading:
    """Median times, and what one load adds to the peak memory of a new process."""

    rows: int
    file_mb: float
    seconds: float
    arrow_seconds: float
    peak_mb: float

    @property
    def slowdown(self) -> float:
        return self.seconds / self.arrow_seconds


def measure(rows: int = MILLION, repeats: int = 5) -> Loading:
    """Load a file of ten columns with each reader in turn."""
    with TemporaryDirectory() as folder:
        path = Path(folder) / "clean.csv"
        _write(path, rows)
        with ProcessPoolExecutor(1, get_context("spawn")) as process:
            return process.submit(_load, path, rows, repeats).result()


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


def _load(path: Path, rows: int, repeats: int) -> Loading:
    idle, peak = _peak_mb(), 0.0
    ours: list[float] = []
    arrows: list[float] = []
    for _ in range(repeats):
        for read, times in ((read_table, ours), (csv.read_csv, arrows)):
            start = time.perf_counter()
            read(path)
            times.append(time.perf_counter() - start)
            peak = peak or _peak_mb()
    return Loading(rows, path.stat().st_size / 1e6, median(ours), median(arrows), peak - idle)


def _peak_mb() -> float:
    unit = 1 if sys.platform == "darwin" else 1024
    return resource.getrusage(resource.RUSAGE_SELF).ru_maxrss * unit / 1e6


def main() -> int:
    parser = argparse.ArgumentParser("python -m benchmarks.loading", description=__doc__)
    parser.add_argument("--quick", action="store_true", help="only 1M rows")
    sizes = [(MILLION, 5)] if parser.parse_args().quick else [(MILLION, 5), (10 * MILLION, 1)]
    results = []
    for rows, repeats in sizes:
        results.append(result := measure(rows, repeats))
        print(
            f"{rows:>10,} rows, {result.file_mb:.0f} MB: {result.seconds:.2f} s, "
            f"Arrow {result.arrow_seconds:.2f} s, {result.slowdown:.2f}x, "
            f"peak {result.peak_mb:.0f} MB",
            flush=True,
        )
    met = results[0].slowdown <= MOST_SLOWDOWN
    print(f"{'met' if met else 'MISSED':<7}1M rows within {MOST_SLOWDOWN} times of Arrow")
    return 0 if met else 1


if __name__ == "__main__":
    sys.exit(main())
