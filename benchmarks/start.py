"""From the command to the first picture in Chromium, with and without compiled kernels."""

import time
from collections.abc import Callable, Iterator
from contextlib import AbstractContextManager
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Any

from playwright.sync_api import Browser, Page

from benchmarks.painting import chromium, opened, settle
from benchmarks.results import Measure, Target, Timing
from benchmarks.serving import ROOT, brushline, python

_CARS = ROOT / "data" / "cars.csv"
_TURNS = 3


def measures(quick: bool) -> Iterator[Measure]:
    if quick:
        return
    bare = [Path(__file__).with_name("bare_start.py"), _CARS]
    with chromium() as browser:
        turns = [
            (
                _to_picture(browser, brushline(_CARS), settle),
                _to_picture(browser, python(bare, ROOT, {}), _await_canvas),
            )
            for _ in range(_TURNS + 1)
        ]
        with TemporaryDirectory() as kernels:
            demos = [
                _to_picture(browser, brushline(NUMBA_CACHE_DIR=kernels), settle) for _ in range(2)
            ]
    ours, theirs = map(Timing.of, zip(*turns[1:], strict=True))  # the first writes bytecode
    figure = ours.median / theirs.median, "x a bare Panel app", ours, theirs
    yield Measure("command to first picture", "cars", 392, *figure, Target("at most", 1.5))
    first, later = (Timing.of([each]) for each in demos)
    figure = first.median / later.median, "x a later start", first, later
    yield Measure("the first start", "demos", 336_776, *figure, Target("at most", 2))


def _to_picture(
    browser: Browser, server: AbstractContextManager[Any], wait: Callable[[Page], None]
) -> float:
    start = time.perf_counter()
    with server as (port, _):
        page = opened(browser, f"http://127.0.0.1:{port}/")
        wait(page)
        seconds = time.perf_counter() - start
        page.close()
    return seconds


def _await_canvas(page: Page) -> None:
    page.locator("canvas").first.wait_for()
