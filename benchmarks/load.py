"""Many viewers on one server: their answers, their pace and the memory that they take."""

import asyncio
import time
from collections.abc import Iterator

import numpy as np
import psutil
from tornado.httpclient import AsyncHTTPClient

from benchmarks import tables
from benchmarks.client import Client
from benchmarks.results import MILLION, Measure, Target, Timing
from benchmarks.serving import VIEWS, serving, until

ROWS, VIEWERS, VISITS, BRUSHES, EVERY = MILLION, 20, 200, 8, 2.0
MB = 1 << 20


def measures(quick: bool) -> Iterator[Measure]:
    if not quick:
        columns = tables.clustered(ROWS)
        with serving(columns) as (port, server):
            yield from asyncio.run(measure(port, server, columns[0]))


async def brush(client: Client, values: np.ndarray, random: np.random.Generator) -> float:
    """Return the seconds that a new brush took, and raise unless its count is this viewer's own."""
    low = round(random.uniform(0, 0.6), 4)
    bounds = {"dimension": "axis0", "index": 0, "low": str(low), "high": str(round(low + 0.3, 4))}
    start = time.perf_counter()
    messages = await client.perform({"view": "parallel", "name": "edit_range", "arguments": bounds})
    seconds = time.perf_counter() - start
    expected = np.count_nonzero((values >= low) & (values <= float(bounds["high"])))
    status = [each["header"]["status"] for each in messages if "header" in each]
    faults = [each for each in messages if "error" in each or "refusal" in each]
    if faults or status[-1:] != [f"{expected:,} of {ROWS:,} records"]:
        raise RuntimeError(f"expected {expected:,} records, and got {status} {faults}")
    return seconds


async def brushing(clients: list[Client], values: np.ndarray, seed: int) -> Timing:
    async def one(place: int, client: Client) -> list[float]:
        random, start, seconds = np.random.default_rng([seed, place]), time.perf_counter(), []
        for turn in range(BRUSHES):
            await asyncio.sleep(start + EVERY * (turn + place / len(clients)) - time.perf_counter())
            seconds.append(await brush(client, values, random))
        return seconds

    taken = await asyncio.gather(*(one(*each) for each in enumerate(clients)))
    return Timing.of(np.ravel(taken))


async def exporting(client: Client, stop: asyncio.Event) -> None:
    """Download the whole table as CSV, again and again."""
    await client.perform({"name": "clear_all"})
    while not stop.is_set():
        arguments = {"which": "active", "format": "csv"}
        messages = await client.perform({"name": "export_records", "arguments": arguments})
        token = next(each["download"]["token"] for each in messages if "download" in each)
        await AsyncHTTPClient(force_instance=True, max_body_size=1 << 30).fetch(
            f"http://{client.address}/download/{token}",
            headers=client.headers,
            streaming_callback=lambda _piece: None,
            request_timeout=300,
        )
        await client.perform({"name": "follow_download", "arguments": {"token": token}})


async def measure(port: int, server: psutil.Process, values: np.ndarray) -> list[Measure]:
    async def visitor() -> Client:
        client = Client(port)
        await client.open(VIEWS)
        await brush(client, values, random)
        return client

    async def memory_when_all_have_left() -> float:
        await until(port, "metrics", r"^brushline_viewers 0")
        await asyncio.sleep(5)  # the server gives memory back once it is idle
        return server.memory_info().rss / MB

    random = np.random.default_rng(0)
    await until(port, "readyz", "")
    clients = [await visitor()]
    alone = server.memory_info().rss / MB
    clients += [await visitor() for _ in range(VIEWERS - 1)]
    calm = await brushing(clients, values, 1)
    each = (server.memory_info().rss / MB - alone) / (VIEWERS - 1)
    stop = asyncio.Event()
    export = asyncio.create_task(exporting(clients[0], stop))
    busy = await brushing(clients[1:], values, 2)
    stop.set()
    await export
    for client in clients:
        client.close()
    early = await memory_when_all_have_left()
    for _ in range(VISITS - VIEWERS):
        (await visitor()).close()
    late = await memory_when_all_have_left()

    def line(
        name: str, value: float, unit: str, most: float, ours: Timing | None = None
    ) -> Measure:
        return Measure(name, "clustered", ROWS, value, unit, ours, target=Target("at most", most))

    pace = "s at the 95th percentile"
    return [
        line(f"brush, {VIEWERS} viewers", calm.p95 / 1000, pace, EVERY, calm),
        line("the same, during an export", busy.p95 / 1000, pace, EVERY, busy),
        line("memory of a further viewer", each, "MB", 60),
        line(f"memory after {VISITS} visits", late / early, f"x that after {VIEWERS}", 1.1),
    ]
