"""What is served, and at which path."""

from collections.abc import Mapping
from dataclasses import dataclass
from ipaddress import ip_address
from urllib.parse import quote

from dashboard.layout import Dashboard

INDEX = "dashboards"


@dataclass(frozen=True)
class Site:
    """`dashboards` is read at each visit. `home` names the one that opens at `/`."""

    dashboards: Mapping[str, Dashboard]
    home: str | None
    is_local: bool

    def find(self, name: str | None) -> Dashboard | None:
        """Without a name: the home dashboard, or the only one."""
        if name is None:
            name = next(iter(self.dashboards)) if len(self.dashboards) == 1 else self.home
        return None if name is None else self.dashboards.get(name)


def path_of(name: str) -> str:
    """From the site's root."""
    return f"d/{quote(name, safe='', errors='replace')}"


def is_loopback(host: str) -> bool:
    try:
        return ip_address(host.strip("[]")).is_loopback
    except ValueError:
        return host.lower() == "localhost" or host.lower().endswith(".localhost")
