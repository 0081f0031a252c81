"""The pictures of the page on publishing. Both need a server of files."""

import atexit
from functools import cache
from pathlib import Path
from tempfile import TemporaryDirectory

from playwright.sync_api import expect

from dashboard.catalog.catalog import Catalog
from dashboard.server import Server


@cache
def _server():
    state = TemporaryDirectory()
    server = Server(Catalog([Path(__file__).parents[2] / "layouts"]), state=Path(state.name))
    server.site.catalog.refresh()
    server.start_in_thread()
    atexit.register(state.cleanup)
    atexit.register(server.stop)
    return server


def publishing(visit):
    page = visit("cars", size=(900, 640))
    page.visit(_server().url_of("countries"))
    dialog = page.page.get_by_role("dialog", name="Publish")

    def offer(change):
        page.push(change)
        page.push("Publish")
        dialog.get_by_role("checkbox").check()

    for version, change in (1, "Clear all"), (2, "Undo"):
        offer(change)
        dialog.get_by_role("button", name="Publish").click()
        expect(dialog).to_contain_text(f"Version {version} is")
        dialog.get_by_role("button", name="Close").click()
    offer("Redo")
    return dialog


def dashboards(visit):
    page = visit("cars", size=(1280, 440)).page
    page.goto(_server().index_url)
    expect(page.locator(".card img")).to_have_count(len(_server().site.catalog.names))
    return page
