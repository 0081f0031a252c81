"""From the command to the first picture in Chromium, and to an exported file."""

import os
import subprocess
import sys
import time
from collections.abc import Iterator
from contextlib import AbstractContextManager
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Any

from playwright.sync_api import Browser

from benchmarks.painting import chromium, opened
from benchmarks.results import Measure, Target, Timing, timed
from benchmarks.serving import ROOT, brushline, python

_CARS = ROOT / "data" / "cars.csv"
_TURNS = 5
_PAINTED = '[data-view][aria-busy="false"]'
_PATIENCE_SECONDS = 120


def measures(quick: bool) -> Iterator[Measure]:
    if not quick:
        yield from _pictures()
        yield _export()


def _export() -> Measure:
    seconds: list[list[float]] = [[], []]
    variables = {**os.environ, "PYTHONDONTWRITEBYTECODE": ""}
    with TemporaryDirectory() as folder:
        small = Path(folder, "small.csv")
        small.write_text("".join(_CARS.read_text().splitlines(keepends=True)[:9]))
        commands = ["export", small, "-o", Path(folder, "out.csv"), "--force"], ["inspect", small]
        for _ in range(_TURNS + 1):
            for command, own in zip(commands, seconds, strict=True):
                with timed(own):
                    line = [sys.executable, "-m", "dashboard", *command]
                    subprocess.run(line, cwd=ROOT, env=variables, capture_output=True, check=True)
    ours, theirs = (Timing.of(each[1:]) for each in seconds)
    figure = ours.median / theirs.median, "x inspect", ours, theirs
    return Measure("export", "cars", 8, *figure, Target("at most", 2))


def _pictures() -> Iterator[Measure]:
    bare = [Path(__file__).with_name("bare_start.py"), _CARS]
    with chromium() as browser:
        turns = [
            (
                _to_picture(browser, brushline(_CARS), _PAINTED),
                _to_picture(browser, python(bare, ROOT, {}), "canvas"),
            )
            for _ in range(_TURNS + 1)
        ]
        with TemporaryDirectory() as kernels:
            demos = [
                _to_picture(browser, brushline(NUMBA_CACHE_DIR=kernels), _PAINTED) for _ in range(2)
            ]
    ours, theirs = map(Timing.of, zip(*turns[1:], strict=True))  # the first writes bytecode
    figure = ours.median / theirs.median, "x a bare Panel app", ours, theirs
    yield Measure("command to first picture", "cars", 392, *figure, Target("at most", 1.5))
    first, later = (Timing.of([each]) for each in demos)
    figure = first.median / later.median, "x a later start", first, later
    yield Measure("the first start", "demos", 336_776, *figure, Target("at most", 2))


def _to_picture(browser: Browser, server: AbstractContextManager[Any], awaited: str) -> float:
    start = time.perf_counter()
    with server as (port, _):
        page = opened(browser, f"http://127.0.0.1:{port}/")
        while not page.locator(awaited).count():  # `wait_for` may look only twice a second
            if time.perf_counter() - start > _PATIENCE_SECONDS:
                raise TimeoutError(f"the page never showed {awaited}")
            page.wait_for_timeout(25)
        seconds = time.perf_counter() - start
        page.close()
    return seconds
