"""Print a commented starter layout for a data file."""

import argparse
import sys
from pathlib import Path

from dashboard.cli.opening import open_dashboard
from dashboard.cli.reading import add_read_options, read_options
from dashboard.model.errors import UserError
from dashboard.sources.formats import is_layout
from dashboard.sources.locations import location_of

OPERANDS = "FILE [options] > LAYOUT"


def configure(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("file", type=Path, metavar="FILE", help="A data file.")
    add_read_options(parser)


def run(given: argparse.Namespace) -> None:
    if is_layout(given.file):
        raise UserError(f"{given.file}: is a layout. Name a data file: init my.csv > my.yaml")

    from dashboard.catalog.starter import starter

    options = read_options(given)
    dashboard = open_dashboard(given.file, options)
    # An absolute path holds wherever the layout is saved, which this command cannot know.
    data = {"path": str(location_of(given.file).absolute()), **options.given}
    # A layout is UTF-8 whatever the terminal's encoding.
    sys.stdout.buffer.write(starter(dashboard.engine, dashboard.state, data).encode())
