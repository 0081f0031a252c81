"""Time brushes, drags, hovers and page turns, and Datashader on the same rows and canvas."""

from collections import defaultdict
from collections.abc import Iterator
from dataclasses import dataclass, replace
from itertools import product
from pathlib import Path

import datashader
import numpy as np
import pandas as pd
import pyarrow as pa

from benchmarks import tables
from benchmarks.plot import HEIGHT, KEPT, STEP, WIDTH, Plot, layout_of
from benchmarks.results import MILLION, Measure, Target, Timing, timed
from dashboard.catalog import dashboard_of
from dashboard.engine.partition import Partition
from dashboard.engine.threads import in_parallel
from dashboard.model.clauses import Filter
from dashboard.model.scale import BOTTOM, TOP, into_slots
from dashboard.sources import read_table, table_from_arrow
from dashboard.sources.table import Table
from dashboard.views.parallel.view import Parallel

_FLIGHTS = Path(__file__).parent.parent / "data" / "flights.parquet"
_FLIGHT_AXES = (
    "sched_dep_time dep_time dep_delay distance air_time arr_delay arr_time sched_arr_time "
    "month day"
)
_TARGETS = {
    (MILLION, "new brush"): Target("at least", 25),
    (MILLION, "new brush, coloured"): Target("at most", 3),
    (10 * MILLION, "new brush"): Target("at least", 60),
    (10 * MILLION, "new brush, coloured"): Target("at most", 3),
    (10 * MILLION, "drag step"): Target("at least", 150),
    (10 * MILLION, "drag step, coloured"): Target("at most", 3),
    (10 * MILLION, "plain read"): Target("at most", 6),
    (10 * MILLION, "hover"): Target("at most", 1),
    (10 * MILLION, "page turn"): Target("at most", 1),
}
# Each is what was timed, what it is compared with, and the unit of the ratio.
_COMPARISONS = (
    ("new brush", "Datashader", "x faster than Datashader"),
    ("drag step", "Datashader", "x faster than Datashader"),
    ("new brush, coloured", "new brush", "x the uncoloured time"),
    ("drag step, coloured", "drag step", "x the uncoloured time"),
    ("hover", "drag step", "x a drag step"),
    ("page turn", "drag step", "x a drag step"),
    ("new brush", "plain read", "x a plain read"),
)
_ZOOMS = 2, 4, 8


@dataclass(frozen=True)
class Case:
    """`baselines` is how many of the repetitions Datashader takes part in."""

    data: str
    rows: int
    repeats: int
    baselines: int

    def table(self) -> tuple[Table, list[str]]:
        if self.data == "flights":
            return read_table(_FLIGHTS), _FLIGHT_AXES.split()
        columns = getattr(tables, self.data)(self.rows)
        cells = pa.table({f"axis{index}": each for index, each in enumerate(columns)})
        return table_from_arrow(cells), cells.column_names


_QUICK = [Case("clustered", MILLION, 11, 2)]
_FULL = [
    Case("clustered", MILLION, 41, 7),
    Case("uniform", MILLION, 41, 5),
    Case("flights", 0, 41, 7),
    Case("clustered", 10 * MILLION, 41, 3),
    Case("uniform", 10 * MILLION, 21, 2),
]


def measures(quick: bool) -> Iterator[Measure]:
    Parallel.warm_up()
    for case in _QUICK if quick else _FULL:
        yield from measure(case, zooms=not quick and case.rows == MILLION)
    if not quick:
        yield _growth_of_a_step()


def _growth_of_a_step() -> Measure:
    """One long drag over 1M rows and one over 10M take turns."""
    plots, seconds = [], (list[float](), list[float]())
    for rows in 10 * MILLION, MILLION:
        table, axes = Case("clustered", rows, 0, 0).table()
        plots.append(Plot(dashboard_of(table, layout_of(axes)), table.arrow[axes[0]].to_numpy()))
    for step in range(1, 60):
        for plot, own in zip(plots, seconds, strict=True):
            with timed(own):
                plot.brush(step * STEP)
    large, small = (Timing.of(each[1:]) for each in seconds)
    figure = large.median / small.median, "x that at 1M rows", large, small
    return Measure("drag step", "clustered", 10 * MILLION, *figure, Target("at most", 1.5))


def measure(case: Case, *, zooms: bool = False) -> Iterator[Measure]:
    table, axes = case.table()
    contest = _Contest(table, axes)
    timings, rows = contest.run(case.repeats, case.baselines), table.arrow.num_rows
    for name, other, unit in _COMPARISONS:
        ours, baseline = timings[name], timings[other]
        ratio = (ours.median / baseline.median) ** (-1 if other == "Datashader" else 1)
        key = rows, other if other == "plain read" else name
        target = _TARGETS.get(key) if case.data == "clustered" else None
        yield Measure(name, case.data, rows, ratio, unit, ours, baseline, target)
    for zoom, is_dragged in product(_ZOOMS if zooms else (), (True, False)):
        ours, whole = contest.zoomed(zoom, is_dragged), timings["new brush, coloured"]
        name = f"coloured, zoom {zoom}, {'dragged' if is_dragged else 'at rest'}"
        figure = ours.median / whole.median, "x the unzoomed time", ours, whole
        is_judged = case.data == "clustered" and zoom == _ZOOMS[-1]
        yield Measure(name, case.data, rows, *figure, Target("at most", 3) if is_judged else None)


class _Contest:
    """The contestants take turns, so that other load on the machine slows them alike."""

    def __init__(self, table: Table, axes: list[str]) -> None:
        self.values = table.arrow[axes[0]].to_numpy()
        plain = dashboard_of(table, layout_of(axes))
        self.plain = Plot(plain, self.values)
        color = replace(plain.state.color, by=axes[3])
        self.colored = Plot(replace(plain, state=replace(plain.state, color=color)), self.values)
        self.part = Partition(table.arrow.combine_chunks(), plain.engine.columns)
        self.scales = [axis.scale for axis in self.plain.view.geometry().axes]

    def run(self, repeats: int, baselines: int) -> dict[str, Timing]:
        seconds: dict[str, list[float]] = defaultdict(list)
        levels = [self.part.levels(scale) for scale in self.scales]
        starts = _starts(repeats + 1)
        for turn, start in enumerate(starts):
            # Half a step apart, or one would find the other's masks in the shared engine.
            for plot, kind, at in (self.colored, ", coloured", STEP / 2), (self.plain, "", 0):
                with timed(seconds["new brush" + kind]):
                    plot.brush(start + at)
                with timed(seconds["drag step" + kind]):
                    plot.brush(start + at + STEP)
            with timed(seconds["hover"]):
                self.plain.hover(start + STEP)
            with timed(seconds["plain read"]):
                in_parallel(np.max, levels)
            if turn <= baselines:
                self._datashader(seconds["Datashader"], warming=not turn)
        self.plain.do("table", "resize", width=WIDTH, height=HEIGHT)
        for to in ["next"] * (repeats // 2 + 1) + ["last"] + ["previous"] * (repeats // 2):
            with timed(seconds["page turn"]):
                self.plain.do("table", "turn", to=to)
        # The first round compiles Datashader's kernels and classifies the colours.
        return {name: Timing.of(each[1:]) for name, each in seconds.items()}

    def zoomed(self, zoom: int, is_dragged: bool) -> Timing:
        self.colored.viewer.dragging = is_dragged
        self.colored.view.set(zoom=zoom, pan_across=0.5, pan_along=0.5)
        seconds: list[float] = []
        for start in _starts(6):
            with timed(seconds):
                self.colored.brush(start + is_dragged * STEP)
        return Timing.of(seconds[1:])

    def _datashader(self, seconds: list[float], *, warming: bool) -> None:
        """Only the drawing is timed: the rows are picked and placed beforehand."""
        viewer = self.plain.viewer
        brush = viewer.state.active
        assert isinstance(brush, Filter)
        low, high = brush.ranges[0].min, brush.ranges[0].max
        bounds = -np.inf if low is None else low, np.inf if high is None else high
        rows = np.flatnonzero((self.values >= bounds[0]) & (self.values <= bounds[1]))
        if len(rows) != viewer.count(brush):
            raise RuntimeError(f"the engine kept {viewer.count(brush)} rows, and NumPy {len(rows)}")
        picked = rows[: 1000 if warming else None].astype(np.int32)
        places = {
            each.dimension: into_slots(self.part.positions(each, picked)) for each in self.scales
        }
        kept, across = pd.DataFrame(places, dtype=np.float32), np.arange(len(places), dtype="f4")
        canvas = datashader.Canvas(WIDTH, HEIGHT, x_range=(0, across[-1]), y_range=(BOTTOM, TOP))
        with timed(seconds):
            canvas.line(kept, x=across, y=list(places), agg=datashader.count(), axis=1)


def _starts(count: int) -> list[float]:
    """Quantiles at which ranges start. None overlaps the few before it enough to be updated.

    The engine starts from one of its last three ranges if under a third of the rows is new. These
    visit four parts of the axis in turn, and drift so that none recurs.
    """
    part = (1 - KEPT - 2 * STEP) / 4
    return [part * (turn % 4 + turn / count) for turn in range(count)]
