"""What is served, and at which path."""

from collections.abc import Callable
from ipaddress import ip_address
from urllib.parse import quote

from dashboard.layout.catalog import Catalog
from dashboard.page.board import Board
from dashboard.page.live import LivePage
from dashboard.server.freshness import Freshness

INDEX = "dashboards"


class Site:
    """`home` names the dashboard that opens at `/`. `pages` are the open ones, with their names."""

    def __init__(self, catalog: Catalog, home: str | None, is_local: bool) -> None:
        self.catalog, self.home, self.is_local = catalog, home, is_local
        self.pages: dict[LivePage, str] = {}
        self.on_visit: list[Callable[[LivePage], None]] = []
        self.on_visit.append(Freshness(catalog, self.pages).greet)

    def resolve(self, name: str | None) -> str | None:
        """The name, if it can be opened. Without one: the home dashboard, or the only one."""
        names = list(self.catalog.dashboards)
        if name is None:
            name = (
                names[0] if len({*names, *self.catalog.problems}) == len(names) == 1 else self.home
            )
        return name if name in names else None

    def open(self, name: str) -> LivePage:
        board = Board(self.catalog.dashboards[name])
        board.header.served = True
        page = LivePage(board)
        self.pages[page] = name
        for listener in self.on_visit:
            listener(page)
        return page

    def close(self, page: LivePage) -> None:
        self.pages.pop(page, None)


def path_of(name: str) -> str:
    """From the site's root."""
    return f"d/{quote(name, safe='', errors='replace')}"


def is_loopback(host: str) -> bool:
    try:
        return ip_address(host.strip("[]")).is_loopback
    except ValueError:
        return host.lower() == "localhost" or host.lower().endswith(".localhost")
