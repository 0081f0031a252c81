"""Time a dragged brush in Chromium, from the pointer's move to the last view's painted frame."""

import shutil
from pathlib import Path

from playwright.sync_api import Browser, Page, expect, sync_playwright

from benchmarks import bare_panel
from benchmarks.five_views import SIZES, Scene
from benchmarks.results import Timing
from dashboard.page.board import Board

_WINDOW = {"width": 1440, "height": 1000}
_UNTIMED = 3
_PATIENCE_MS = 120_000
_SPINE = """axis => {
  const {x1, y1, y2} = axis.querySelector(":scope > .spine"), {e, f} = axis.getScreenCTM();
  return [x1.baseVal.value + e, y1.baseVal.value + f, y2.baseVal.value + f];
}"""


def time_to_paint(scene: Scene, url: str, repeats: int) -> tuple[Timing, Timing]:
    """The dashboard's times, and a bare Panel app's. They take turns, in one browser."""
    with sync_playwright() as playwright:
        browser = playwright.chromium.launch(executable_path=shutil.which("chromium"))
        page = _open(browser, url)
        x, stops = _grip_a_range(page, scene, repeats + _UNTIMED + 2)
        view = page.locator("[data-view]").first.element_handle()

        def slide(y: float) -> float:
            page.mouse.move(x, y)
            return page.evaluate("view => timeToPaint(() => view.ariaBusy === 'true')", view)

        for _ in range(2):
            slide(stops.pop())
            rasters = [bare_panel.Raster(**each) for each in page.evaluate("newRasters()")]
        with bare_panel.serving(rasters) as address:
            bare = _open(browser, address)
            expect(bare.locator("canvas")).to_have_count(2 * len(rasters), timeout=_PATIENCE_MS)
            ours, theirs = [], []
            for y in stops:
                ours.append(slide(y) / 1000)
                bare.mouse.move(x, y)
                theirs.append(bare.evaluate("timeToPaint(() => false)") / 1000)
                if any(len(each.evaluate("newRasters()")) != len(rasters) for each in (page, bare)):
                    raise RuntimeError("a move of the pointer did not bring every image")
            browser.close()
    return Timing.of(ours[_UNTIMED:]), Timing.of(theirs[_UNTIMED:])


def _open(browser: Browser, url: str) -> Page:
    page = browser.new_context(viewport=_WINDOW).new_page()
    page.add_init_script(path=Path(__file__).with_suffix(".js"))
    page.goto(url)
    return page


def _grip_a_range(page: Page, scene: Scene, count: int) -> tuple[float, list[float]]:
    """Draw a range and press on it. Return the pointer's x, and heights to slide the range to."""
    settled = expect(page.locator('[data-view][aria-busy="false"]'))
    settled.to_have_count(len(SIZES), timeout=_PATIENCE_MS)
    x, *ends = page.locator(f'.axis[data-dimension="{scene.axes[0]}"]').evaluate(_SPINE)
    bottom, length = max(ends), abs(ends[0] - ends[1])
    board = Board(scene.dashboard)
    spans = sorted(scene.spans(9))
    low, high = (bottom - length * scene.position(board, end) for end in spans[4])
    page.mouse.move(x, low)
    page.mouse.down()
    page.mouse.move(x, high, steps=2)
    page.mouse.up()
    settled.to_have_count(len(SIZES), timeout=_PATIENCE_MS)
    middle = (low + high) / 2
    page.mouse.move(x, middle)
    page.mouse.down()
    # Each stop is new, and lies on the other side of the start from the one before.
    return x, [middle + (-1) ** step * (5 + 0.75 * step) for step in range(count)]
