"""Show how a data file is read."""

import argparse
import json
from pathlib import Path

from dashboard.cli.reading import add_read_options, read_options
from dashboard.model.errors import UserError
from dashboard.sources import describe, describe_text, read_table
from dashboard.sources.formats import is_layout

OPERANDS = "FILE [options]"


def configure(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("file", type=Path, metavar="FILE", help="A data file.")
    parser.add_argument("--json", action="store_true", help="Print JSON.")
    add_read_options(parser)


def run(given: argparse.Namespace) -> None:
    if is_layout(given.file):
        raise UserError(f"{given.file}: is a layout. Inspect its data file, or use `check`.")
    table = read_table(given.file, read_options(given))
    print(json.dumps(describe(table), indent=2) if given.json else describe_text(table))
