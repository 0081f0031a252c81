"""Tells open pages when their layout has changed or broken."""

from collections.abc import Mapping
from functools import partial

from dashboard.layout.catalog import Catalog
from dashboard.page.board import Board
from dashboard.page.live import LivePage


class Freshness:
    """`pages` are the open ones, each with the name of its dashboard."""

    def __init__(self, catalog: Catalog, pages: Mapping[LivePage, str]) -> None:
        self.catalog, self.pages = catalog, pages
        catalog.listeners.append(self._on_change)

    def greet(self, page: LivePage) -> None:
        if self.pages[page] in self.catalog.dashboards:
            page.act(partial(self._notify, self.pages[page]))

    def _on_change(self, name: str) -> None:
        for page, its_name in list(self.pages.items()):
            if its_name == name:
                page.act(partial(self._notify, name))

    def _notify(self, name: str, board: Board) -> None:
        """An open page keeps its layout, so that an edit never takes away what someone is doing."""
        latest, notice = self.catalog.dashboards.get(name), None
        if problem := self.catalog.problem_for_viewers(name):
            notice = {
                "text": "The layout has mistakes. This is its last good version.",
                "detail": problem,
            }
        elif latest is None:
            notice = {"text": "This dashboard's layout has been removed from the server."}
        elif latest is not board.header.dashboard:
            notice = {"text": "This dashboard's layout has changed.", "reload": "Open the new one"}
        board.header.outbox.append({"notices": {"layout": notice}})
