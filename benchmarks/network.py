"""The demos in Chromium: flights over a slow link, and cars against the released code."""

import asyncio
import statistics
from collections.abc import Iterator

from playwright.sync_api import Browser

from benchmarks.painting import UNTIMED, Drag, along, chromium, opened, settle
from benchmarks.released import released
from benchmarks.results import Measure, Target, Timing
from benchmarks.serving import ROOT, brushline, until
from benchmarks.slow_link import Relay, slow_link

_ROUND_TRIP, _BITS_A_SECOND = 0.04, 20e6
_WINDOW = {"width": 1440, "height": 900}
_SPAN = 0.35, 0.65
_STEPS = 21
_AXES = "time_hour", "hour", "dep_delay", "arr_delay", "air_time", "distance", "carrier", "origin"
_FLIGHTS, _CARS = ("flights", 336_776), ("cars", 392)


def measures(quick: bool) -> Iterator[Measure]:
    if not quick:
        yield from _flights()
        yield _cars()


def _flights() -> list[Measure]:
    with brushline(ROOT / "layouts" / "flights.yaml") as (port, _):
        asyncio.run(until(port, "readyz", ""))
        with chromium() as browser, slow_link(port, _ROUND_TRIP, _BITS_A_SECOND) as link:
            return [*_visits(browser, link), *_steps(browser, link), _sharp_frame(browser, link)]


def _visits(browser: Browser, link: Relay) -> Iterator[Measure]:
    page = opened(browser, _url(link.port), viewport=_WINDOW)
    settle(page)
    first = link.received
    page.goto("about:blank")
    page.goto(_url(link.port))
    settle(page)
    yield _size("bytes to the first picture", first, 1500)
    yield _size("the same, on a second visit", link.received - first, 600)
    page.close()


def _steps(browser: Browser, link: Relay) -> Iterator[Measure]:
    # Their ranges differ a little, or one would find the other's counts in the shared engine.
    near = Drag(opened(browser, _url(link.target), viewport=_WINDOW), "time_hour", (0.3, 0.6))
    far = Drag(opened(browser, _url(link.port), viewport=_WINDOW), "time_hour", _SPAN)
    seconds, sizes = [], []
    for _ in range(UNTIMED + _STEPS):
        before = link.received
        seconds.append((far.step(), near.step() + _ROUND_TRIP))
        sizes.append(link.received - before)
    ours, ideal = map(Timing.of, zip(*seconds[UNTIMED:], strict=True))
    figure = ours.median / ideal.median, "x loopback and a round trip"
    yield Measure("drag step, 20 Mbit/s", *_FLIGHTS, *figure, ours, ideal, Target("at most", 1.3))
    yield _size("bytes for a drag step", statistics.median(sizes), 90)
    for each in near, far:
        each.page.close()


def _sharp_frame(browser: Browser, link: Relay) -> Measure:
    """The largest, of a first drag on each axis. That brings the filtered-out records too."""
    sizes = []
    for axis in _AXES:
        page = opened(browser, _url(link.port), viewport=_WINDOW, device_scale_factor=2)
        settle(page)
        x, low, high = along(page, axis, (0.05, 0.8))
        page.mouse.move(x, low)
        page.mouse.down()
        page.mouse.move(x, high, steps=2)
        settle(page)
        before = link.received
        page.mouse.up()
        settle(page)
        sizes.append(link.received - before)
        page.close()
    return _size("the sharp frame, pixel ratio 2", max(sizes), 700)


def _cars() -> Measure:
    layout = released() / "layouts" / "cars.yaml"  # the views that both can draw
    with brushline(layout) as new, brushline(layout, code=released()) as old:
        for port, _ in new, old:
            asyncio.run(until(port, "readyz", ""))
        with chromium() as browser:
            pages = (opened(browser, _url(port), viewport=_WINDOW) for port, _ in (new, old))
            drags = [Drag(page, "weight", _SPAN) for page in pages]
            seconds = [[each.step() for each in drags] for _ in range(UNTIMED + _STEPS)]
    ours, theirs = map(Timing.of, zip(*seconds[UNTIMED:], strict=True))
    figure = ours.median / theirs.median, "x the released code"
    return Measure("drag step", *_CARS, *figure, ours, theirs, Target("at most", 0.72))


def _url(port: int) -> str:
    return f"http://127.0.0.1:{port}/"


def _size(name: str, count: float, most: int) -> Measure:
    return Measure(name, *_FLIGHTS, count / 1000, "kB", target=Target("at most", most))
