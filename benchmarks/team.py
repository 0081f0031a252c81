"""Forty viewers of the demos, each with gestures of their own: how many one server answers."""

import asyncio
import shutil
import time
from collections.abc import AsyncIterator, Callable, Iterator
from contextlib import asynccontextmanager
from datetime import date, timedelta
from itertools import count
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Any

import numpy as np
from pyarrow import parquet

from benchmarks.client import Client
from benchmarks.released import released
from benchmarks.results import Measure, Target, Timing, timed
from benchmarks.serving import ROOT, brushline, until

Gesture = dict[str, Any]
Habit = Callable[[np.random.Generator], Iterator[Gesture]]

_ROWS = 336_776
_TEAM, _CROWD = 40, 60
_TURNS, _TURN_SECONDS = 2, 8.0
_PACE_SECONDS, _REPLACED_EVERY = 4.0, 20.0
# The cells of a window of 1366 x 768.
_SIZES = {
    "airport": {"headline": (1340, 140), "daily": (440, 420), "airlines": (440, 420)},
    "flights": {"lines": (900, 380), "delays": (400, 230), "carriers": (360, 230)},
}
_SIZES["airport"] |= {"places": (440, 420)}
_SIZES["flights"] |= {"places": (430, 380), "rows": (560, 230)}


def measures(quick: bool) -> Iterator[Measure]:
    if not quick:
        yield from (asyncio.run(_throughput(demo)) for demo in HABITS)
        yield from asyncio.run(_under_replacement())


def _reading(random: np.random.Generator) -> Iterator[Gesture]:
    """Chooses some weeks, clicks an airline, leaves an airport out, and takes those two back."""
    while True:
        first = date(2013, 2, 1) + timedelta(int(random.integers(280)))
        last = first + timedelta(int(random.integers(14, 43)))
        yield _call("edit_range", dimension="time_hour", index=0, low=f"{first}", high=f"{last}")
        yield _call("pick_group", "airlines", slot=int(random.integers(1, 6)), keys="replace")
        airport = str(random.choice(["EWR", "JFK", "LGA"]))
        yield _call("edit_value", dimension="origin", value=airport, keep=False)
        yield _call("undo")
        yield _call("undo")


def _dragging(random: np.random.Generator) -> Iterator[Gesture]:
    """Draws a range on some axis in eight moves, lets go, and clears it."""
    for drag in count():
        axis, first = int(random.integers(6)), random.uniform(0.05, 0.4)
        for last in first + random.uniform(0.02, 0.06, 8).cumsum():
            span = {"axis": axis, "drag": drag, "first": first, "last": last, "add": False}
            yield _call("draw_range", "lines", **span) | {"live": True, "step": drag}
        yield _call("rest")
        yield _call("clear_all")


HABITS: dict[str, Habit] = {"airport": _reading, "flights": _dragging}


def _call(name: str, view: str | None = None, /, **arguments: Any) -> Gesture:
    return {"view": view, "name": name, "arguments": arguments, "live": False}


class Viewer:
    def __init__(self, port: int, demo: str, seed: int) -> None:
        self.client, self._demo = Client(port), demo
        self._gestures = HABITS[demo](np.random.default_rng(seed))

    async def arrive(self) -> None:
        await self.client.open(_SIZES[self._demo])

    async def act(self) -> None:
        messages = await self.client.perform(next(self._gestures))
        if faults := [each for each in messages if "error" in each or "refusal" in each]:
            raise RuntimeError(f"a gesture failed: {faults}")


@asynccontextmanager
async def team(port: int, demo: str, size: int) -> AsyncIterator[list[Viewer]]:
    """Their first gestures have made every kernel and layer, and left them out of step."""
    await until(port, "readyz", "")
    viewers = [Viewer(port, demo, seed) for seed in range(size)]
    for place, viewer in enumerate(viewers):
        await viewer.arrive()
        for _ in range(5 + place % 5 if place else 20):
            await viewer.act()
    yield viewers
    for viewer in viewers:
        viewer.client.close()


async def rush(viewers: list[Viewer], seconds: float) -> tuple[int, float]:
    """Each acts again as soon as they are answered. Gives the gestures, and the time they took."""

    async def keep_acting(viewer: Viewer) -> int:
        done = 0
        while time.perf_counter() < start + seconds:
            await viewer.act()
            done += 1
        return done

    start = time.perf_counter()
    return sum(await asyncio.gather(*map(keep_acting, viewers))), time.perf_counter() - start


async def _throughput(demo: str) -> Measure:
    layout = released() / "layouts" / f"{demo}.yaml"
    with brushline(layout) as (port, _), brushline(layout, code=released()) as (old_port, _):
        async with team(port, demo, _TEAM) as new, team(old_port, demo, _TEAM) as old:
            turns = [[await rush(e, _TURN_SECONDS) for e in (new, old)] for _ in range(_TURNS)]
    ours, theirs = (Timing.of([spent / done]) for done, spent in np.sum(turns, axis=0))
    figure = theirs.median / ours.median, "x released's gestures a second", ours, theirs
    return Measure(f"{_TEAM} viewers at once", demo, _ROWS, *figure, Target("at least", 3))


async def _under_replacement() -> list[Measure]:
    with TemporaryDirectory() as folder:
        for part in "layouts/airport.yaml", "data/flights.parquet":
            (copy := Path(folder, part)).parent.mkdir()
            shutil.copy(ROOT / part, copy)
        with brushline(Path(folder, "layouts/airport.yaml")) as (port, _):
            async with team(port, "airport", _CROWD) as viewers:
                calm, _ = await at_a_pace(viewers[:_TEAM], _REPLACED_EVERY)
                replacing = asyncio.create_task(keep_replacing(copy))
                busy, dropped = await at_a_pace(viewers[:_TEAM], 2 * _REPLACED_EVERY)
                crowded, lost = await at_a_pace(viewers, 2 * _REPLACED_EVERY)
                replacing.cancel()
    figure = busy.median / calm.median, "x that without", busy, calm, Target("at most", 2)
    losses = len(dropped | lost), "viewers dropped", crowded, None, Target("at most", 0)
    return [
        Measure("answer, file replaced every 20 s", "airport", _ROWS, *figure),
        Measure(f"the same, {_CROWD} viewers", "airport", _ROWS, *losses),
    ]


async def at_a_pace(viewers: list[Viewer], seconds: float) -> tuple[Timing, set[Viewer]]:
    """Gives the times of the answers, and the viewers whose sockets the server closed."""

    async def keep_pace(place: int, viewer: Viewer) -> None:
        for due in np.arange(_PACE_SECONDS * place / len(viewers), seconds, _PACE_SECONDS):
            await asyncio.sleep(start + due - time.perf_counter())
            try:
                with timed(taken):
                    await viewer.act()
            except ConnectionError:
                dropped.add(viewer)
                return

    start, taken, dropped = time.perf_counter(), list[float](), set[Viewer]()
    await asyncio.gather(*(keep_pace(*each) for each in enumerate(viewers)))
    return Timing.of(taken), dropped


async def keep_replacing(path: Path) -> None:
    """Each new file has one record fewer."""
    table, draft = parquet.read_table(path), path.with_name(".draft")
    for turn in count(1):
        await asyncio.to_thread(parquet.write_table, table.slice(turn), draft)
        draft.replace(path)
        await asyncio.sleep(_REPLACED_EVERY)
