"""Two hundred viewers of one table, each with rows of their own: the time and memory of cuts."""

import logging
import time
from collections.abc import Iterator
from pathlib import Path
from tempfile import TemporaryDirectory

import numpy as np
import psutil
import pyarrow as pa
import pyarrow.compute as pc
from pyarrow import parquet

from benchmarks import tables
from benchmarks.results import MILLION, Measure, Target, Timing, timed
from dashboard.catalog.catalog import Catalog
from dashboard.server.identity import user
from dashboard.server.memory import Memory, release_memory
from dashboard.server.setup import Setup
from dashboard.server.site import Site

_VIEWERS = 200
_LAYOUT = """
version: 2
data: {path: trips.parquet, key: trip}
computed: {city_fare: "per(city, mean(fare))"}
access:
  rows: [{where: {manager: $user}}]
  columns: {tip: {groups: finance}}
views:
  lines: {type: parallel, axes: [distance, fare, tip, rating, passengers, city_fare]}
  dots: {type: scatter, x: distance, y: fare}
  cities: {type: histogram, dimension: city, measure: sum(fare)}
  days: {type: trend, time: start}
  rows: {type: records}
"""


def measures(quick: bool) -> Iterator[Measure]:
    if quick:
        return
    with TemporaryDirectory() as folder:
        catalog = Catalog([_layout(Path(folder))])
        catalog.refresh()
        logging.getLogger(Site.__module__).setLevel(logging.ERROR)  # that it has no login
        yield from _cuts(Site(catalog, Setup(), is_local=True))


def _layout(folder: Path) -> Path:
    names = pa.array([f"m{each}" for each in range(_VIEWERS)])
    managers = names.take(np.random.default_rng(1).integers(0, _VIEWERS, MILLION))
    trips = tables.trips(MILLION).append_column("manager", managers)
    parquet.write_table(trips, folder / "trips.parquet")
    (path := folder / "trips.yaml").write_text(_LAYOUT)
    return path


def _cuts(site: Site) -> Iterator[Measure]:
    data, memory = site.catalog.dashboards["trips"].data, Memory(site)
    assert data is not None
    cells, cutting, filtering = data.table.arrow, list[float](), list[float]()
    resident, counted, work = _resident(), memory.used(), 0.0
    for name in (f"m{each}" for each in range(_VIEWERS)):
        start = time.process_time()
        with timed(cutting):
            own = site.dashboard_for("trips", user(name))
        work += time.process_time() - start
        with timed(filtering):
            expected = cells.filter(pc.equal(cells["manager"], name))
        if own is None or own.engine.size != len(expected):
            raise RuntimeError(f"{name} did not get their {len(expected):,} rows")
    ours, baseline = Timing.of(cutting), Timing.of(filtering)
    ratio = ours.median / baseline.median
    yield Measure("one viewer's cut", "trips", MILLION, ratio, "x Arrow's filter", ours, baseline)
    yield Measure(f"{_VIEWERS} viewers' cuts", "trips", MILLION, work, "s of processor time")
    unit = f"x the table's {data.nbytes / 1e6:.0f} MB"
    grown = {"resident": _resident() - resident, "counted": memory.used() - counted}
    for kind, size in grown.items():
        name, most = f"{_VIEWERS} cuts, {kind}", Target("at most", 2)
        yield Measure(name, "trips", MILLION, size / data.nbytes, unit, target=most)


def _resident() -> int:
    release_memory()
    return int(psutil.Process().memory_info().rss)
