"""Opens dashboards for the commands, and prints what is wrong with them."""

import argparse
import sys
from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import TYPE_CHECKING

from dashboard.model.errors import UserError
from dashboard.sources import ReadOptions
from dashboard.sources.locations import location_of

if TYPE_CHECKING:
    from dashboard.catalog.catalog import Catalog
    from dashboard.catalog.loading import Dashboard, Loader


@dataclass(frozen=True)
class Viewer:
    """With no `name`, any member of the groups."""

    name: str
    groups: tuple[str, ...]

    def sees(self, dashboard: "Dashboard", called: str) -> "Dashboard":
        from dashboard.catalog.scopes import seen_by

        try:
            return seen_by(dashboard, self.name, self.groups)
        except UserError as error:
            advice = "" if self.groups else " If they are in any groups, name those with --groups."
            raise UserError(f"{called}: {error}{advice}") from None


def open_dashboard(path: Path, options: ReadOptions, viewer: Viewer | None = None) -> "Dashboard":
    from dashboard.catalog import load

    dashboard, name = load(path, options), str(location_of(path))
    dashboard = viewer.sees(dashboard, name) if viewer else dashboard
    warn(name, dashboard.warnings)
    return dashboard


def add_viewer_options(parser: argparse.ArgumentParser) -> None:
    group = parser.add_argument_group(
        "viewer", "Only the rows and columns that `access` gives one."
    )
    group.add_argument("--as", dest="user", metavar="USER", help="The viewer's name.")
    group.add_argument("--groups", metavar="A,B", help="The viewer's groups.")


def viewer_of(given: argparse.Namespace) -> Viewer | None:
    """An empty flag still names one, so that a script's unset variable never gives all rows."""
    if given.user is None and given.groups is None:
        return None
    groups = map(str.strip, (given.groups or "").split(","))
    return Viewer(given.user or "", tuple(filter(None, groups)))


def add_site_options(parser: argparse.ArgumentParser) -> None:
    parser.add_argument(
        "--options", type=Path, metavar="FILE", help="Options that all layouts start from."
    )


def loader_of(given: argparse.Namespace, options: ReadOptions | None = None) -> "Loader":
    from dashboard.catalog.loading import Loader
    from dashboard.layout.site import read_site_options

    return Loader(options, read_site_options(given.options) if given.options else None)


def warn(name: str, warnings: Sequence[str]) -> None:
    for warning in warnings:
        print(f"{name}: warning: {warning}", file=sys.stderr)


def report(catalog: "Catalog", name: str) -> None:
    if name in catalog.problems:
        print(catalog.problems[name], file=sys.stderr)
    elif name in catalog.dashboards:
        warn(name, catalog.dashboards[name].warnings)
