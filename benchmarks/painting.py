"""Time a dragged brush in Chromium, from the pointer's move to the last view's painted frame."""

import shutil
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Any

from playwright.sync_api import Browser, Page, expect, sync_playwright

from benchmarks import bare_panel
from benchmarks.five_views import Scene
from benchmarks.results import Timing
from dashboard.page.board import Board

UNTIMED = 3
_WINDOW = {"width": 1440, "height": 1000}
_PATIENCE_MS = 120_000
_SPINE = """axis => {
  const {x1, y1, y2} = axis.querySelector(":scope > .spine"), {e, f} = axis.getScreenCTM();
  return [x1.baseVal.value + e, y1.baseVal.value + f, y2.baseVal.value + f];
}"""


@contextmanager
def chromium() -> Iterator[Browser]:
    with sync_playwright() as playwright:
        browser = playwright.chromium.launch(executable_path=shutil.which("chromium"))
        yield browser
        browser.close()


def opened(browser: Browser, url: str, **screen: Any) -> Page:
    page = browser.new_context(**{"viewport": _WINDOW, **screen}).new_page()
    page.add_init_script(path=Path(__file__).with_suffix(".js"))
    page.goto(url)
    return page


def settle(page: Page) -> None:
    """Returns as soon as every view is painted."""
    page.locator('[data-view][aria-busy="false"]').first.wait_for(timeout=_PATIENCE_MS)


def along(page: Page, axis: str, shares: tuple[float, float]) -> tuple[float, ...]:
    """The x of an axis, and the y of two shares of it."""
    x, *ends = page.locator(f'.axis[data-dimension="{axis}"]').evaluate(_SPINE)
    return x, *(max(ends) - abs(ends[0] - ends[1]) * each for each in shares)


class Drag:
    """Draws a range between two shares of an axis, and presses on it."""

    def __init__(self, page: Page, axis: str, span: tuple[float, float]) -> None:
        settle(page)
        self.page, self._steps = page, 0
        self.x, low, high = along(page, axis, span)
        page.mouse.move(self.x, low)
        page.mouse.down()
        page.mouse.move(self.x, high, steps=2)
        page.mouse.up()
        settle(page)
        self.y = self._middle = (low + high) / 2
        page.mouse.move(self.x, self.y)
        page.mouse.down()
        self._view = page.locator("[data-view]").first.element_handle()

    def step(self) -> float:
        """In seconds. Each stop is new, and on the other side of the start from the one before."""
        self._steps += 1
        self.y = self._middle + (-1) ** self._steps * (5 + 0.75 * self._steps)
        self.page.mouse.move(self.x, self.y)
        timing = "view => timeToPaint(() => view.ariaBusy === 'true')"
        return float(self.page.evaluate(timing, self._view)) / 1000


def time_to_paint(scene: Scene, url: str, repeats: int) -> tuple[Timing, Timing]:
    """The dashboard's times, and a bare Panel app's. They take turns, in one browser."""
    board = Board(scene.dashboard)
    low, high = (scene.position(board, end) for end in sorted(scene.spans(9))[4])
    with chromium() as browser:
        page = opened(browser, url)
        drag = Drag(page, scene.axes[0], (low, high))
        for _ in range(2):
            drag.step()
            rasters = [bare_panel.Raster(**each) for each in page.evaluate("newRasters()")]
        with bare_panel.serving(rasters) as address:
            bare = opened(browser, address)
            expect(bare.locator("canvas")).to_have_count(2 * len(rasters), timeout=_PATIENCE_MS)
            ours, theirs = [], []
            for _ in range(repeats + UNTIMED):
                ours.append(drag.step())
                bare.mouse.move(drag.x, drag.y)
                theirs.append(bare.evaluate("timeToPaint(() => false)") / 1000)
                if any(len(each.evaluate("newRasters()")) != len(rasters) for each in (page, bare)):
                    raise RuntimeError("a move of the pointer did not bring every image")
            bare.close()
    return Timing.of(ours[UNTIMED:]), Timing.of(theirs[UNTIMED:])
