"""Read CSV, TSV and space-separated text."""

import re
from dataclasses import replace
from pathlib import Path

from dashboard.model.errors import NoRecordsError
from dashboard.sources.delimited.bounds import check_first_line, read_bounded
from dashboard.sources.delimited.cells import blank_comments, read_cells
from dashboard.sources.delimited.dialect import find_dialect
from dashboard.sources.delimited.encoding import to_utf8
from dashboard.sources.delimited.surroundings import only_table
from dashboard.sources.options import ReadOptions
from dashboard.sources.remarks import Remarks
from dashboard.sources.rows.records import table_of
from dashboard.sources.table import Table

EMPTY = "the file is empty. It needs a row of headings and at least one record."


def read_delimited(path: Path, options: ReadOptions, remarks: Remarks) -> Table:
    """Settle the encoding, the dialect, the rows and each column's type, in that order."""
    data = to_utf8(read_bounded(path, options), options.encoding, remarks)
    if options.line_end and options.line_end.strip("\r\n"):
        data = re.sub(re.escape(options.line_end.encode()) + rb"(?:\r?\n)?", b"\n", data)
    if not data or data.isspace():
        raise NoRecordsError(EMPTY)
    check_first_line(data, options)
    dialect = find_dialect(data, options, remarks)
    data = dialect.tidy(data)
    if options.comment:
        data = blank_comments(data, dialect, options.comment)
        remarks.notes.append(
            f"Lines that start with {options.comment} are comments, and count as empty rows."
        )
    data, outline = only_table(data, dialect, options, remarks)
    grid = read_cells(data, dialect, outline)
    del data  # The bytes and the grid are each as large as the file.
    table = table_of(grid, outline, options, remarks)
    decided = {"format": "csv", "decimal": ".", **table.decided, **options.given}
    return replace(table, decided=decided)
