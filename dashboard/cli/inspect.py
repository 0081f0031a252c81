"""Show how a data file is read."""

import argparse
import json
import sys
from pathlib import Path

from dashboard.cli.opening import warn
from dashboard.cli.reading import add_read_options, read_options
from dashboard.model.errors import UserError
from dashboard.sources import Table, describe, describe_text, read_table
from dashboard.sources.formats import is_layout
from dashboard.sources.locations import location_of
from dashboard.sources.remarks import quoted

OPERANDS = "FILE [options]"


def configure(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("file", type=Path, metavar="FILE", help="A data file.")
    parser.add_argument("--json", action="store_true", help="Print JSON.")
    add_read_options(parser)


def run(given: argparse.Namespace) -> None:
    path = location_of(given.file)
    if is_layout(given.file):
        raise UserError(f"{path}: is a layout. Inspect its data file, or use `check`.")
    table = read_table(path, read_options(given))
    roles = _roles(table)
    if given.json or not sys.stdout.isatty():  # on a screen, the description shows them
        warn(str(path), table.warnings)
    if given.json:
        print(json.dumps(describe(table, roles), indent=2))
    else:
        print(describe_text(table), "", "Roles:", sep="\n")
        for role in dict.fromkeys(roles.values()):
            names = [quoted(name) for name, own in roles.items() if own == role]
            print(f"  {role}: {', '.join(names)}")


def _roles(table: Table) -> dict[str, str]:
    from dashboard.engine.profile import profile
    from dashboard.suggest.roles import role_of

    columns = (profile(name, kind, table.arrow[name]) for name, kind in table.types.items())
    return {each.name: role_of(each, table.units.get(each.name)) for each in columns}
