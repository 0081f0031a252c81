"""Measure a brush on five linked views: the server's time, the time to paint, and the bytes."""

import asyncio
import json
import math
import statistics
from collections.abc import Iterator
from contextlib import contextmanager

from benchmarks import five_views, tables
from benchmarks.client import Client
from benchmarks.five_views import SIZES, Scene
from benchmarks.link_selections import LinkedPlots
from benchmarks.results import MILLION, Measure, Target, Timing, timed
from dashboard.page.board import Board, Gesture
from dashboard.server import Server

_FEW_ROWS = 100_000


def measures(quick: bool) -> Iterator[Measure]:
    clustered = five_views.synthetic(tables.clustered, MILLION)
    yield server_time(clustered, 5 if quick else 21, Target("at least", 10))
    if quick:
        yield frame_bytes(clustered, None)
        return
    from benchmarks.painting import time_to_paint  # only the full run needs Playwright

    others = five_views.synthetic(tables.uniform, MILLION), five_views.flights()
    yield from (server_time(scene, 9, None) for scene in others)
    for scene in (clustered, *others):
        with _serving(scene) as server:
            ours, bare = time_to_paint(scene, server.url, 41 if scene is clustered else 15)
        yield Measure(
            "five views, pointer to paint",
            scene.name,
            scene.rows,
            ours.median / bare.median,
            "x a bare Panel round trip",
            ours,
            bare,
            None if scene is others[0] else Target("at most", 1.4),
        )
    yield frame_bytes(five_views.synthetic(tables.clustered, 10 * MILLION), Target("at most", 2))


def server_time(scene: Scene, repeats: int, target: Target | None) -> Measure:
    """Alternate the two contestants, so that other load on the machine slows them alike."""
    board, plots = five_views.opened(scene), LinkedPlots(scene)
    spans = scene.spans(repeats + 1)
    seconds: tuple[list[float], list[float]] = [], []
    for gesture, span in zip(five_views.brushes(scene, board, len(spans)), spans, strict=True):
        with timed(seconds[0]):
            _brush(board, gesture)
        with timed(seconds[1]):
            plots.brush(*span)
        plots.check(*span)
    ours, theirs = (Timing.of(each[1:]) for each in seconds)  # the first round compiles
    figure = theirs.median / ours.median, "x faster than link_selections"
    return Measure("five views, server time", scene.name, scene.rows, *figure, ours, theirs, target)


def _brush(board: Board, gesture: Gesture) -> None:
    board.perform(gesture)
    messages = [update.message for update in board.updates()]
    json.dumps(messages)
    if {each["view"] for each in messages if "frame" in each} != set(SIZES):
        raise RuntimeError(f"a brush did not redraw all five views: {messages}")


def frame_bytes(scene: Scene, target: Target | None) -> Measure:
    many, few = map(bytes_per_frame, (scene, five_views.synthetic(tables.clustered, _FEW_ROWS)))
    unit = f"x at {_FEW_ROWS:,} rows ({many / 1000:.0f}/{few / 1000:.0f} kB)"
    name = "five views, bytes per frame"
    return Measure(name, scene.name, scene.rows, many / few, unit, target=target)


def bytes_per_frame(scene: Scene, repeats: int = 7) -> float:
    """The median of what a real websocket receives for a brush."""
    gestures = five_views.brushes(scene, Board(scene.dashboard), repeats)

    async def listen(port: int) -> float:
        client, sizes = Client(port), []
        await client.open([])
        for view, (width, height) in SIZES.items():
            size = {"width": width, "height": height}
            await client.perform({"view": view, "name": "resize", "arguments": size})
        for gesture in gestures:
            before = client.received
            await client.perform(gesture.model_dump())
            sizes.append(client.received - before)
        client.close()
        if min(sizes) < math.prod(SIZES["lines"]) / 2:
            raise RuntimeError("the rasters were not among the bytes that the socket received")
        return statistics.median(sizes)

    with _serving(scene) as server:
        return asyncio.run(listen(server.port))


@contextmanager
def _serving(scene: Scene) -> Iterator[Server]:
    server = Server({scene.name: scene.dashboard})
    server.start_in_thread()
    try:
        server.monitor.ready.wait()
        yield server
    finally:
        server.stop()
