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
    parser.add_argument(
        "--about",
        action="append",
        metavar="COLUMN",
        help="The column that the dashboard is built around. Repeat the flag for a second.",
    )
    add_read_options(parser)


def run(given: argparse.Namespace) -> None:
    if is_layout(given.file):
        raise UserError(f"{given.file}: is a layout. Name a data file: init my.csv > my.yaml")

    from dashboard.catalog.loading import Loader
    from dashboard.catalog.starter import starter
    from dashboard.layout.entry import Entry, Report

    options = read_options(given)
    dashboard = open_dashboard(given.file, options)
    if given.about:
        layout, title = Entry({"about": given.about}, Report()), dashboard.state.title
        dashboard = Loader().build(layout, dashboard.data, title, Path())
    # An absolute path holds wherever the layout is saved, which this command cannot know.
    data = {"path": str(location_of(given.file).absolute()), **options.given}
    # A layout is UTF-8 whatever the terminal's encoding.
    sys.stdout.buffer.write(starter(dashboard.engine, dashboard.state, data).encode())
