"""List every mistake in layouts."""

import argparse
from pathlib import Path

from dashboard.cli.reading import add_site_options, loader_of, warn

OPERANDS = "LAYOUT ..."


def configure(parser: argparse.ArgumentParser) -> None:
    parser.add_argument(
        "paths", nargs="+", type=Path, metavar="LAYOUT", help="A layout or a folder of layouts."
    )
    add_site_options(parser)


def run(given: argparse.Namespace) -> int:
    from dashboard.layout.catalog import Catalog

    catalog = Catalog(given.paths, loader_of(given))
    catalog.refresh()
    for name, dashboard in catalog.dashboards.items():
        warn(name, dashboard.warnings)
    # The mistakes are this command's output.
    print(
        "\n".join(
            catalog.problems.values() or [f"{name}: no mistakes" for name in catalog.dashboards]
        )
    )
    return 1 if catalog.problems else 0
