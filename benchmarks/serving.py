"""A real `brushline serve` on loopback, of files or of a generated table."""

import asyncio
import json
import os
import re
import subprocess
import sys
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Any

import numpy as np
import psutil
import pyarrow as pa
from pyarrow import parquet
from tornado.httpclient import AsyncHTTPClient

ROOT = Path(__file__).resolve().parent.parent
VIEWS = ["parallel", "scatter", "records"]


@contextmanager
def serving(columns: np.ndarray) -> Iterator[tuple[int, psutil.Process]]:
    with TemporaryDirectory() as folder:
        path = Path(folder, "table.parquet")
        parquet.write_table(pa.table({f"axis{n}": each for n, each in enumerate(columns)}), path)
        axes = [f"axis{n}" for n in range(len(columns))]
        views = {each: {"type": each} for each in VIEWS}
        layout = {"data": {"path": path.name}, "views": views}
        layout["options"] = {"parallel": {"axes": axes}}
        path.with_suffix(".yaml").write_text(json.dumps(layout))
        with brushline(path.with_suffix(".yaml")) as running:
            yield running


@contextmanager
def brushline(
    *paths: Path, code: Path = ROOT, **environment: str
) -> Iterator[tuple[int, psutil.Process]]:
    """Gives the port once it is announced. `code` is the folder that holds the package."""
    with TemporaryDirectory() as state:
        flags = "--port", "0", "--state", state, "--log-level", "warning"
        with python(["-m", "dashboard", "serve", *paths, *flags], code, environment) as running:
            yield running


@contextmanager
def python(
    arguments: list[Any], folder: Path, environment: dict[str, str]
) -> Iterator[tuple[int, psutil.Process]]:
    """A program that prints its address. It keeps its bytecode, as an installed one does."""
    variables = {**os.environ, "PYTHONDONTWRITEBYTECODE": "", **environment}
    with subprocess.Popen(
        [sys.executable, *arguments], stdout=subprocess.PIPE, text=True, cwd=folder, env=variables
    ) as server:
        try:
            found = (re.search(r"http://127\.0\.0\.1:(\d+)", line) for line in server.stdout or ())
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
