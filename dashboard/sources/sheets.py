"""Read a sheet of an Excel or OpenDocument workbook."""

import re
import zipfile
from collections.abc import Iterator, Sequence
from contextlib import contextmanager, suppress
from datetime import datetime, time, timedelta
from itertools import groupby
from pathlib import Path
from typing import Any

import numpy as np
import pyarrow as pa
from python_calamine import CalamineError, CalamineWorkbook

from dashboard.model.errors import NoRecordsError, UserError
from dashboard.sources.choosing import choose
from dashboard.sources.expansion import ods_cells
from dashboard.sources.limits import check_size
from dashboard.sources.options import ReadOptions
from dashboard.sources.packing import whole_archive
from dashboard.sources.remarks import Remarks, counted
from dashboard.sources.rows.outline import Found, chosen, tables_in
from dashboard.sources.rows.pattern import Row
from dashboard.sources.rows.records import Grid, table_of
from dashboard.sources.storage import spelled
from dashboard.sources.table import Table
from dashboard.sources.workbook_parts import SheetFacts, column_number, facts_of

_SAMPLE_ROWS, _SEARCHED_ROWS = 300, 20_000
_DAY_ZERO = datetime(1899, 12, 30)
_BYTES_PER_CELL = 32
_MANY_CELLS, _SPARSEST = 5_000_000, 100
_FILLED_CELL = re.compile(rb'<c r="([A-Z]{1,3})(\d{1,9})"[^>/]*>')


def read_sheet(path: Path, options: ReadOptions, remarks: Remarks) -> Table:
    """Titles and headings are found as in a CSV file. A line is a row of the sheet."""
    with _opened(path) as book:
        sheet = _chosen_sheet(book, options.sheet, remarks)
        rows = [[_value(cell) for cell in row] for row in sheet.to_python(skip_empty_area=False)]
        merged = sheet.merged_cell_ranges or []
    facts = facts_of(path, sheet.name)
    _mend(rows, facts, remarks)
    columns = enumerate(zip(*rows[options.skip_rows or 0 :], strict=True))
    used = [place for place, column in columns if any(cell is not None for cell in column)]
    if not used:
        raise NoRecordsError(
            f'the sheet "{sheet.name}" has no cells to read. Set sheet to another.'
        )
    _fill_merged(rows, merged, len(used), remarks)
    panels = _panels(rows, used, options)
    found = chosen([table for _, tables in panels for table in tables], options, remarks)
    places = next(places for places, tables in panels if found in tables)
    outline = found.outline(options, remarks)
    lines = np.arange(outline.first_line, outline.end_line or len(rows) + 1)
    body = rows[outline.first_line - 1 :][: len(lines)]
    texts = {str(at): pa.array([spelled(row[at]) or None for row in body], "str") for at in places}
    grid = Grid(pa.table(texts), lines, sheet=rows, totals=facts.totals)
    return table_of(grid, outline, options, remarks)


@contextmanager
def _opened(path: Path) -> Iterator[CalamineWorkbook]:
    _check_extent(path)
    try:
        with path.open("rb") as file:
            yield CalamineWorkbook.from_filelike(file)
    except CalamineError as error:
        raise UserError(
            f"is not a workbook, or is damaged or has a password. Save it again. ({error})"
        ) from error


def _check_extent(path: Path) -> None:
    """Calamine fills in the rectangle around a sheet's cells."""
    if not zipfile.is_zipfile(path):
        return
    with whole_archive(), zipfile.ZipFile(path) as archive:
        check_size(sum(part.file_size for part in archive.infolist()))
        for name in filter(re.compile(r"xl/worksheets/[^/]+\.xml").fullmatch, archive.namelist()):
            width = height = filled = 0
            with archive.open(name) as part:
                while block := part.read(2**22):
                    if cells := _FILLED_CELL.findall(block):
                        filled += len(cells)
                        letters, numbers = map(set, zip(*cells, strict=True))
                        width = max(width, *map(column_number, letters))
                        height = max(height, *map(int, numbers))
            check_size(width * height * _BYTES_PER_CELL)
            if width * height > max(_MANY_CELLS, _SPARSEST * filled):
                raise UserError(
                    f"a sheet reaches to row {height:,} and column {width:,} with only "
                    f"{counted(filled, 'cell')} filled. Ctrl+End finds the stray one to delete."
                )
        if "content.xml" in archive.namelist():
            with archive.open("content.xml") as part:
                cells_in_all = ods_cells(part)
            check_size(2 * cells_in_all * _BYTES_PER_CELL)  # calamine holds every sheet twice


def _chosen_sheet(book: CalamineWorkbook, wanted: str | None, remarks: Remarks) -> Any:
    names = book.sheet_names
    if wanted is not None and wanted not in names:
        wanted = {str(number): name for number, name in enumerate(names, 1)}.get(wanted, wanted)
    for about in book.sheets_metadata if wanted is None else ():
        shown = str(about.visible).endswith(".Visible") and str(about.typ).endswith("WorkSheet")
        if shown and (sheet := book.get_sheet_by_name(about.name)).height > 1:
            choose("sheet", None, names, remarks, first_table=about.name)
            return sheet
    return book.get_sheet_by_name(choose("sheet", wanted, names, remarks))


def _value(cell: Any) -> Any:
    """A sheet has one kind of number, so a whole one stands for an integer."""
    if type(cell) is float and cell.is_integer() and abs(cell) <= 2**53:
        return int(cell)
    return None if cell == "" else cell


def _fill_merged(rows: list[list[Any]], merged: list[Any], width: int, remarks: Remarks) -> None:
    """Repeat a value down the rows it spans, and a heading across the columns it spans."""
    for (top, left), (bottom, right) in merged:
        if top >= len(rows) or left >= len(rows[top]):
            continue
        value = rows[top][left]
        for row in rows[top + 1 : bottom + 1]:
            row[left] = value
        is_title = sum(cell is not None for cell in rows[top]) == 1 or right - left + 1 >= width
        if isinstance(value, str) and not is_title:
            rows[top][left : right + 1] = [value] * len(rows[top][left : right + 1])
    if merged:
        remarks.notes.append("A merged cell's value is repeated in the cells that it covers.")


def _mend(rows: list[list[Any]], facts: SheetFacts, remarks: Remarks) -> None:
    """Calamine gives a date before 1900 as a time of day, and an error or no result as blank."""
    for (row, place), days in facts.negatives.items():
        if days < 0 and row < len(rows) and isinstance(rows[row][place], time):
            moment = _DAY_ZERO + timedelta(days=max(days, -693_000))
            rows[row][place] = moment if days % 1 else moment.date()
    if facts.errors:
        errors = counted(facts.errors, "error cell")
        remarks.warnings.append(f"The sheet has {errors}, such as #DIV/0!, read as missing.")
    if facts.uncomputed:
        remarks.warnings.append(
            f"The sheet has {counted(facts.uncomputed, 'formula')} with no stored result, "
            "read as missing. Open the workbook in a spreadsheet program, and save it."
        )


def _panels(
    rows: list[list[Any]], used: list[int], options: ReadOptions
) -> list[tuple[list[int], list[Found]]]:
    """The tables, by their columns. Empty columns part those that end on different rows."""
    lines: Sequence[int] = range((options.skip_rows or 0) + 1, len(rows) + 1)
    if len(lines) > _SEARCHED_ROWS:
        lines = [*lines[:_SAMPLE_ROWS], *lines[-_SAMPLE_ROWS:]]

    def tables(places: list[int]) -> list[Found]:
        cells = (
            [" ".join(spelled(rows[n - 1][at]).splitlines()).strip() for at in places]
            for n in lines
        )
        return tables_in([Row(each, n, n) for each, n in zip(cells, lines, strict=True)], options)

    runs = [[*run] for is_used, run in groupby(range(used[-1] + 1), used.__contains__) if is_used]
    if len(runs) > 1 and min(map(len, runs)) > 1:
        with suppress(NoRecordsError):
            panels = [(places, tables(places)) for places in runs]
            lasts = [found[-1] for _, found in panels]
            are_tables = all(len(each.rows) > 2 and each.span.pattern.reach > 1 for each in lasts)
            name_their_own = not any(0 in each.span.pattern.typed for each in lasts[1:])
            if are_tables and name_their_own and len({each.rows[-1].line for each in lasts}) > 1:
                return panels
    return [(used, tables(used))]
