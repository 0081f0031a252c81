"""A real `brushline serve` on loopback, with its default dashboard of a generated table."""

import asyncio
import re
import subprocess
import sys
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from tempfile import TemporaryDirectory

import numpy as np
import psutil
import pyarrow as pa
from pyarrow import parquet
from tornado.httpclient import AsyncHTTPClient

VIEWS = ["parallel", "scatter", "records"]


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
        if reply.code == 200 and re.search(pattern, reply.body.decode(), re.MULTILINE):
            return
        await asyncio.sleep(0.2)
    raise TimeoutError(f"/{path} never showed {pattern}")
