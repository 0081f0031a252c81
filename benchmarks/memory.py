"""The peak memory of a server that loads Parquet and is then brushed, hovered over and sorted."""

import asyncio
import sys
from collections.abc import Iterator
from typing import Any

import numpy as np

from benchmarks import tables
from benchmarks.client import Client
from benchmarks.peaks import IS_KNOWN, peak_bytes
from benchmarks.results import MILLION, Measure, Target
from benchmarks.serving import VIEWS, serving, until

_ROWS = 10 * MILLION
_IDLE_ROWS = 1000
_VIEWS = {"peak memory": ["parallel", "records"], "peak memory, with a scatter": VIEWS}
_BRUSHES = 30  # enough to fill the caches


def measures(quick: bool) -> Iterator[Measure]:
    if quick:
        return
    if not IS_KNOWN:
        print("Peak memory is only measured on Linux.", file=sys.stderr)
        return
    with serving(tables.clustered(_IDLE_ROWS)) as (port, server):
        asyncio.run(until(port, "readyz", ""))
        idle = server.memory_info().rss
    columns = tables.clustered(_ROWS)
    unit = f"x the table's {columns.nbytes / 1e6:.0f} MB"
    for name, views in _VIEWS.items():
        with serving(columns) as (port, server):
            asyncio.run(_visit(port, views))
            ratio = (peak_bytes(server.pid) - idle) / columns.nbytes
        yield Measure(name, "clustered", _ROWS, ratio, unit, target=Target("at most", 2.5))


async def _visit(port: int, views: list[str]) -> None:
    await until(port, "readyz", "")
    client = Client(port)
    await client.open(views)
    for view, name, arguments in _gestures():
        for message in await client.perform({"view": view, "name": name, "arguments": arguments}):
            if problem := message.get("error") or message.get("refusal"):
                raise RuntimeError(problem)
    client.close()


def _gestures() -> Iterator[tuple[str, str, dict[str, Any]]]:
    for drag, first in enumerate(np.random.default_rng(0).uniform(0, 0.7, _BRUSHES).tolist()):
        for at in first, first + 0.005:
            span = {"first": at, "last": at + 0.3, "add": False}
            yield "parallel", "draw_range", {"axis": 0, "drag": drag, **span}
        yield "parallel", "hover", {"x": 300.0, "y": 100.0 + 5 * drag}
        if drag == _BRUSHES // 2:
            yield "records", "sort_by", {"column": "axis1"}
        yield "records", "turn", {"to": "last" if drag % 5 else "next"}
