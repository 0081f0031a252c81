"""List every mistake in layouts."""

import argparse
from pathlib import Path

from dashboard.cli.reading import warn
from dashboard.model.errors import UserError

OPERANDS = "LAYOUT ..."


def configure(parser: argparse.ArgumentParser) -> None:
    parser.add_argument(
        "paths", nargs="+", type=Path, metavar="LAYOUT", help="A layout or a folder of layouts."
    )


def run(given: argparse.Namespace) -> int:
    from dashboard.layout import load_all

    try:
        dashboards = load_all(given.paths)
    except UserError as error:
        print(error)  # the mistakes are this command's output
        return 1
    for name, dashboard in dashboards.items():
        warn(name, dashboard.warnings)
        print(f"{name}: no mistakes")
    return 0
