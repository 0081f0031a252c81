"""Time a new brush on parallel coordinates, and Datashader on the same rows."""

import time
from collections import defaultdict
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass

import datashader
import numpy as np
import pyarrow as pa
from numpy.typing import NDArray

from dashboard.engine.engine import Engine
from dashboard.engine.records import Count
from dashboard.model.clauses import Clause, Filter, Range
from dashboard.model.scale import BOTTOM, TOP, Scale
from dashboard.sources.table import Table
from dashboard.views.color import Coloring, coloring_of
from dashboard.views.marks import Box, Picture, Shade
from dashboard.views.parallel.geometry import Axis, Geometry
from dashboard.views.parallel.lines import LinePainter, Pen
from dashboard.views.states import Layer

WIDTH, HEIGHT = 1350, 400
KEPT = 0.3


@dataclass(frozen=True)
class Timing:
    median_ms: float
    p95_ms: float


@dataclass(frozen=True)
class Result:
    data: str
    rows: int
    canvas: str
    plain: Timing
    colored: Timing
    datashader: Timing

    @property
    def speedup(self) -> float:
        return self.datashader.median_ms / self.plain.median_ms

    @property
    def color_cost(self) -> float:
        return self.colored.median_ms / self.plain.median_ms


class Plot:
    """A table behind the product's engine and painter, with axes that span the canvas."""

    def __init__(self, columns: NDArray[np.float32]) -> None:
        names = [f"axis{index}" for index in range(len(columns))]
        self.cells = pa.table(dict(zip(names, columns, strict=True)))
        self.engine = Engine(Table(self.cells, dict.fromkeys(names, "real")))
        spacing = WIDTH // (len(names) - 1)
        axes = tuple(Axis(index, Scale(name), index * spacing) for index, name in enumerate(names))
        self.geometry = Geometry(axes, spacing, Box(0, 0, WIDTH, HEIGHT), HEIGHT)
        self.painter = LinePainter(self.engine)

    def paint(self, brush: Clause, coloring: Coloring | None, sharpness: int) -> int:
        """Do what the view does for its active layer, and return the number of records."""
        layer = Layer("active", brush, self.engine.ask(Count(brush)), "#1e4682", coloring)
        mark = self.painter.paint(layer, self.geometry, Pen(sharpness=sharpness))
        if not isinstance(mark, Shade | Picture):
            raise ValueError("so few records are drawn as vectors: measure more rows")
        return layer.count


def measure(data: str, columns: NDArray[np.float32], sharpness: int, repeats: int) -> Result:
    """Alternate the three contestants, so that other load on the machine slows them alike."""
    plot = Plot(columns)
    frame = plot.cells.to_pandas()
    names = plot.cells.column_names
    coloring = coloring_of(plot.engine.columns[names[3]], Scale(names[3]))
    size = WIDTH * sharpness, HEIGHT * sharpness
    canvas = datashader.Canvas(*size, x_range=(0, len(names) - 1), y_range=(BOTTOM, TOP))
    places = np.arange(len(names), dtype=np.float32)
    brushes = _brushes(names[0], columns[0], 2 * (repeats + 1))
    seconds: dict[str, list[float]] = defaultdict(list)
    for other, brush in zip(brushes[::2], brushes[1::2], strict=True):
        with _timed(seconds["colored"]):
            plot.paint(other, coloring, sharpness)
        with _timed(seconds["plain"]):
            count = plot.paint(brush, None, sharpness)
        kept = frame[frame[names[0]].between(brush.ranges[0].min, brush.ranges[0].max)]
        if len(kept) != count:
            raise RuntimeError(f"the engine kept {count} rows, and pandas {len(kept)}")
        with _timed(seconds["datashader"]):
            canvas.line(kept, x=places, y=names, agg=datashader.count(), axis=1)
    # The first round compiles the kernels and quantises the columns.
    timings = {name: _summary(each[1:]) for name, each in seconds.items()}
    return Result(data, len(frame), "{} x {}".format(*size), **timings)


def _brushes(name: str, values: NDArray[np.float32], count: int) -> list[Filter]:
    """Return ranges that all differ, in shuffled order, and each keep the same share."""
    starts = np.random.default_rng(0).permutation(np.linspace(0, 1 - KEPT, count))
    lows, highs = np.quantile(values, [starts, starts + KEPT], method="nearest").tolist()
    return [Filter(name, (Range(*ends),)) for ends in zip(lows, highs, strict=True)]


@contextmanager
def _timed(seconds: list[float]) -> Iterator[None]:
    start = time.perf_counter()
    yield
    seconds.append(time.perf_counter() - start)


def _summary(seconds: list[float]) -> Timing:
    return Timing(*np.round(1000 * np.percentile(seconds, [50, 95]), 2).tolist())
