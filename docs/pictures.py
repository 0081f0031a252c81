"""Makes the manual's pictures by using the product: `make pictures`, or name some to make."""

import shutil
import sys
from itertools import count
from pathlib import Path

from playwright.sync_api import sync_playwright

from dashboard.layout import load
from dashboard.server import Server
from tests.browser.page import DESKTOP, DashboardPage

DOCS = Path(__file__).parent
LAYOUTS = DOCS.parent / "layouts"


def flights(visit):
    page = visit("flights")
    page.drag(page.on_axis("dep_delay", 60 / 330), page.on_axis("dep_delay", 150 / 330))
    x, y = page.on_axis("distance", 0.5)
    page.drag((x - 30, y - 12), (x - 20, y + 12))
    page.page.mouse.move(0, 0)
    return page.page


PICTURES = {each.__name__: each for each in (flights,)}


def main(names):
    dashboards, numbers = {}, count()
    server = Server(dashboards, port=0)
    server.start_in_thread()
    with sync_playwright() as playwright:
        browser = playwright.chromium.launch(executable_path=shutil.which("chromium"))

        def visit(demo, size=DESKTOP, **context):
            name = f"{demo}-{next(numbers)}"
            dashboards[name] = load(LAYOUTS / f"{demo}.yaml")
            viewport = {"width": size[0], "height": size[1]}
            page = DashboardPage(browser.new_page(viewport=viewport, **context))
            page.visit(server.url_of(name))
            return page

        for name in names or PICTURES:
            PICTURES[name](visit).screenshot(path=DOCS / "images" / f"{name}.png")
    server.stop()


if __name__ == "__main__":
    main(sys.argv[1:])
