"""Many viewers on one server, which this script starts on loopback: `python -m benchmarks.load`."""

import asyncio
import re
import subprocess
import sys
import time
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from tempfile import TemporaryDirectory

import numpy as np
import psutil
import pyarrow as pa
from pyarrow import parquet
from tornado.httpclient import AsyncHTTPClient

from benchmarks import tables
from benchmarks.client import Client

ROWS, VIEWERS, VISITS, BRUSHES, EVERY = 1_000_000, 20, 200, 8, 2.0
VIEWS = ["parallel", "scatter", "records"]
MB = 1 << 20


@contextmanager
def serving(columns: np.ndarray) -> Iterator[tuple[int, psutil.Process]]:
    with TemporaryDirectory() as folder:
        path = Path(folder, "table.parquet")
        parquet.write_table(pa.table({f"axis{n}": each for n, each in enumerate(columns)}), path)
        command = [sys.executable, "-m", "dashboard", "serve", path, "--port", "0"]
        command += ["--state", folder, "--log-level", "warning"]
        with subprocess.Popen(command, stdout=subprocess.PIPE, text=True) as server:
            try:
                found = (re.search(r"http://127\.0\.0\.1:(\d+)", line) for line in server.stdout)
                yield int(next(filter(None, found))[1]), psutil.Process(server.pid)
            finally:
                server.terminate()


async def until(port: int, path: str, pattern: str) -> None:
    for _ in range(600):
        reply = await AsyncHTTPClient().fetch(f"http://127.0.0.1:{port}/{path}", raise_error=False)
        if reply.code == 200 and re.search(pattern, reply.body.decode(), re.M):
            return
        await asyncio.sleep(0.2)
    raise TimeoutError(f"/{path} never showed {pattern}")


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


async def brushing(clients: list[Client], values: np.ndarray, seed: int) -> np.ndarray:
    async def one(place: int, client: Client) -> list[float]:
        random, start, seconds = np.random.default_rng([seed, place]), time.perf_counter(), []
        for turn in range(BRUSHES):
            await asyncio.sleep(start + EVERY * (turn + place / len(clients)) - time.perf_counter())
            seconds.append(await brush(client, values, random))
        return seconds

    taken = await asyncio.gather(*(one(*each) for each in enumerate(clients)))
    return 1000 * np.percentile(taken, [50, 95])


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


async def measure(port: int, server: psutil.Process, values: np.ndarray) -> dict[str, bool]:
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
    return {
        "{} viewers got only their own counts: median {:.0f} ms, p95 {:.0f}".format(
            VIEWERS, *calm
        ): True,
        f"each viewer adds at most 60 MB: {each:.0f} MB": each <= 60,
        "an export leaves the others within their pace: median {:.0f} ms, p95 {:.0f}".format(
            *busy
        ): busy[1] < 1000 * EVERY,
        f"memory after {VISITS} visits within 10% of that after {VIEWERS}: {late:.0f} and {early:.0f} MB": late
        <= 1.1 * early,
    }


def main() -> int:
    columns = tables.clustered(ROWS)
    with serving(columns) as (port, server):
        targets = asyncio.run(measure(port, server, columns[0]))
    for target, met in targets.items():
        print(f"{'met' if met else 'MISSED':<7}{target}")
    return 0 if all(targets.values()) else 1


if __name__ == "__main__":
    sys.exit(main())
