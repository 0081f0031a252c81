"""What is served, and at which path."""

from collections.abc import Callable
from functools import partial
from ipaddress import ip_address
from urllib.parse import quote

from dashboard.layout.catalog import Catalog
from dashboard.page.board import Board
from dashboard.page.live import LivePage

INDEX = "dashboards"


class Site:
    """`home` names the dashboard that opens at `/`. `pages` are the open ones, with their names."""

    def __init__(self, catalog: Catalog, home: str | None, is_local: bool) -> None:
        self.catalog, self.home, self.is_local = catalog, home, is_local
        self.pages: dict[LivePage, str] = {}
        self.on_visit: list[Callable[[LivePage], None]] = []
        catalog.listeners.append(self._on_change)

    def resolve(self, name: str | None) -> str | None:
        """The name, if it can be opened. Without one: the home dashboard, or the only one."""
        names = list(self.catalog.dashboards)
        if name is None:
            name = (
                names[0] if len({*names, *self.catalog.problems}) == len(names) == 1 else self.home
            )
        return name if name in names else None

    def open(self, name: str) -> LivePage:
        page = LivePage(Board(self.catalog.dashboards[name]))
        self.pages[page] = name
        page.act(partial(self._notify, name))
        for listener in self.on_visit:
            listener(page)
        return page

    def close(self, page: LivePage) -> None:
        self.pages.pop(page, None)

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


def path_of(name: str) -> str:
    """From the site's root."""
    return f"d/{quote(name, safe='', errors='replace')}"


def is_loopback(host: str) -> bool:
    try:
        return ip_address(host.strip("[]")).is_loopback
    except ValueError:
        return host.lower() == "localhost" or host.lower().endswith(".localhost")
