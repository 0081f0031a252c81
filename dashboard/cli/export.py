"""Write records, or the numbers behind a view, to a file."""

import argparse
import sys
from collections.abc import Iterable
from dataclasses import replace
from pathlib import Path
from typing import TYPE_CHECKING, BinaryIO, get_args

from dashboard.cli.opening import add_viewer_options, open_dashboard, viewer_of, warn
from dashboard.cli.reading import add_read_options, read_options
from dashboard.exports.files import new_file
from dashboard.model.clauses import EVERYTHING
from dashboard.model.column import NUMBERS
from dashboard.model.dimension import Dimension
from dashboard.model.errors import UserError
from dashboard.sources import read_table
from dashboard.sources.formats import is_layout
from dashboard.sources.locations import location_of

if TYPE_CHECKING:
    from dashboard.exports.records import Format, RecordFile

OPERANDS = "PATH -o OUT [options]"


def configure(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("path", type=Path, metavar="PATH", help="A layout or a data file.")
    parser.add_argument(
        "-o",
        "--output",
        type=Path,
        required=True,
        metavar="OUT",
        help="The file to write: .csv, .parquet, .json or .xlsx.",
    )
    which = parser.add_mutually_exclusive_group()
    which.add_argument(
        "--selected", action="store_true", help="Only the records in the layout's selection."
    )
    which.add_argument(
        "--named", metavar="NAME", help="The records of a named selection, whatever the filters."
    )
    which.add_argument(
        "--view", metavar="ID", help="The numbers behind a view: a row for each group, unrounded."
    )
    parser.add_argument("--force", action="store_true", help="Replace OUT if it exists.")
    add_viewer_options(parser)
    add_read_options(parser)


def run(given: argparse.Namespace) -> None:
    from dashboard.exports.records import Format
    from dashboard.wording.formats import records

    kind = given.output.suffix.lower().removeprefix(".")
    if kind not in get_args(Format):
        raise UserError(
            f"{given.output}: the name gives the format. "
            "End it with .csv, .parquet, .json or .xlsx."
        )
    is_whole = not given.selected and given.named is None and given.view is None
    with new_file(given.output, overwrite=given.force) as file:
        source = _of_table if is_whole and not is_layout(given.path) else _of_dashboard
        export = source(given, kind)
        _write(export.pieces(), export.count, file)
    rows = records(export.count).replace("record", "row" if given.view else "record")
    print(f"Wrote {rows} to {given.output}", file=sys.stderr)


def _of_table(given: argparse.Namespace, kind: "Format") -> "RecordFile":
    """All records of a data file need no views, whose imports would take most of the time."""
    from dashboard.engine.engine import Engine
    from dashboard.exports.records import record_file

    path = location_of(given.path)
    table = read_table(path, read_options(given))
    warn(str(path), table.warnings)
    table = replace(table, arrow=table.arrow.combine_chunks())
    engine, shown = Engine(table), {}
    for name, column in engine.columns.items():
        written = table.formats.get(name) if column.type in NUMBERS else None
        shown[name] = column.shown_as(Dimension(unit=table.units.get(name), format=written))
    return record_file(engine, EVERYTHING, kind, shown)


def _of_dashboard(given: argparse.Namespace, kind: "Format") -> "RecordFile":
    from dashboard.exports.records import record_file
    from dashboard.exports.totals import opened, totals_file
    from dashboard.model.named import find_named
    from dashboard.view.context import Context

    dashboard = open_dashboard(given.path, read_options(given), viewer_of(given))
    viewer = Context(dashboard.engine, dashboard.state)
    state = viewer.state
    if given.view is not None:
        with opened(viewer, given.view) as view:
            return totals_file(view, kind)
    if given.selected and state.selection is None:
        raise UserError(f"{given.path}: has no selection. Add one, or leave out --selected.")
    among = state.selected if given.selected else state.active
    if given.named is not None:
        among = find_named(state.selections, given.named).clause
    return record_file(viewer.engine, among, kind, viewer.columns)


def _write(pieces: Iterable[tuple[bytes, int]], total: int, file: BinaryIO) -> None:
    done, line = 0, ""
    try:
        for data, count in pieces:
            file.write(data)
            done += count
            if count and sys.stderr.isatty():
                line = f"{done:,} of {total:,} records ({done / total:.0%})"
                print(f"\r{line}", end="", file=sys.stderr, flush=True)
    finally:
        if line:
            print(f"\r{' ' * len(line)}\r", end="", file=sys.stderr)
