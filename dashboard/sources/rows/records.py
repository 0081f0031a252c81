"""Labels the rows below the headings, a column at a time, and makes a table of the records."""

from collections.abc import Collection, Sequence
from copy import deepcopy
from dataclasses import dataclass, field, replace
from itertools import chain, repeat

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from dashboard.model.column import NUMBERS
from dashboard.model.errors import UserError
from dashboard.sources.cells import cells_of
from dashboard.sources.headings import replace_headings, unique_headings
from dashboard.sources.options import ReadOptions
from dashboard.sources.remarks import Lines, Remarks, counted, on_lines
from dashboard.sources.rows.heading_rows import Heading
from dashboard.sources.rows.outline import Label, Outline, left_out
from dashboard.sources.rows.totals import Mask, find_totals
from dashboard.sources.table import Table
from dashboard.sources.values.column import table_from_cells
from dashboard.sources.values.shapes import shape_of

_JUDGED = 100  # rows


@dataclass(frozen=True)
class Grid:
    """Every row below the headings as strings, null where empty. Columns go by their places."""

    cells: pa.Table
    lines: Lines
    ragged: dict[int, int] = field(default_factory=dict)
    """By row, how many cells it had, if that is not the number of headings."""
    sheet: Sequence[Sequence[object]] = ()
    """The rows of the sheet whose values the cells spell, if there is one."""
    totals: Collection[int] = ()
    """The lines that a workbook declares to be totals."""


def table_of(grid: Grid, outline: Outline, options: ReadOptions, remarks: Remarks) -> Table:
    """The records alone, named and typed. Totals show only once the numbers are read."""
    cells, lines = grid.cells, grid.lines
    if (aside := _no_records(grid, outline, options, remarks)).any():
        cells, lines = cells.filter(~aside), lines[~aside]
    headings = _headings(cells, outline, options, remarks, is_sheet=bool(grid.sheet))
    found = [each.name for each in headings.values()]
    names = unique_headings(replace_headings(found, options.headings), remarks)
    cells = cells.select(list(headings)).rename_columns(names)

    def typed(cells: pa.Table, lines: Lines, said: Remarks) -> Table:
        if rows := grid.sheet and [grid.sheet[line - 1] for line in lines.tolist()]:
            columns = zip(names, map(int, headings), strict=True)
            cells = pa.table({n: cells_of(n, [r[at] for r in rows], options) for n, at in columns})
        return table_from_cells(cells, lines, options, said, outline.separator, outline.prose)

    table = typed(cells, lines, deepcopy(remarks))
    if not options.keep_totals:
        totals = find_totals(cells, table.arrow, np.isin(lines, list(grid.totals)))
        if totals.any() and not totals.all():
            left_out("total", lines[totals], remarks.warnings)
            table = typed(cells.filter(~totals), lines[~totals], remarks)
    named = dict(zip(names, headings.values(), strict=True))
    labels = {name: each.label for name, each in named.items() if each.label}
    units = {n: each.unit for n, each in named.items() if each.unit and table.types[n] in NUMBERS}
    return replace(table, labels=labels, units={**units, **table.units})


def _no_records(grid: Grid, outline: Outline, options: ReadOptions, remarks: Remarks) -> Mask:
    """The comments, rules, repeated headings, and empty or unwanted ragged rows."""
    cells, lines, width = grid.cells, grid.lines, len(outline.headings)
    blank = empty = _empty_rows(cells.columns)
    if width == 1 and options.keep_empty_rows is None and not (options.comment or grid.sheet):
        # With one column, an empty line among the records is the only way to write a gap.
        blank = np.logical_and.accumulate(empty[::-1])[::-1]
    labelled: dict[Label, Mask] = {
        "comment": _comments(grid, options, remarks),
        "rule": np.isin(lines, outline.rules),
        "heading": _repeated_headings(cells, outline),
        "blank": blank & (not options.keep_empty_rows),
    }
    for label, found in labelled.items():
        left_out(label, lines[found], remarks.notes)
    aside: Mask = np.logical_or.reduce(list(labelled.values()))
    misfits = {row: size for row, size in grid.ragged.items() if not (empty[row] or aside[row])}
    if outline.separator == "whitespace" and _are_remarks(cells, misfits, width):
        options = replace(options, ragged_rows=options.ragged_rows or "keep")
    aside[_skip_ragged(misfits, width, lines, options, remarks)] = True
    return aside


def _headings(
    cells: pa.Table, outline: Outline, options: ReadOptions, remarks: Remarks, *, is_sheet: bool
) -> dict[str, Heading]:
    """By column, but for those that only trailing separators, a box or a sheet's spacing make."""
    headings = outline.headings
    if not (outline.heading_rows or is_sheet):
        headings = [Heading(f"column {place + 1}") for place in range(len(headings))]
    found = dict(zip(cells.column_names, chain(headings, repeat(Heading(""))), strict=False))
    is_boxed = outline.separator == "|" and not options.headings
    for at, place in reversed(list(enumerate(cells.column_names))):
        is_loose = is_sheet or at == len(found) - 1 or (is_boxed and at == 0)
        is_nameless = not found[place].name and len(found) > 1
        if is_loose and is_nameless and _empty_rows([cells[place]]).all():
            del found[place]
            if at < len(headings):
                remarks.notes.append(f"Left out column {at + 1}, with no heading and no values.")
    return found


def _empty_rows(columns: Sequence[pa.ChunkedArray]) -> Mask:
    """Rows with nothing but spaces in these columns."""
    empty = np.ones(len(columns[0]), bool)
    for column in columns:
        if empty.any():
            empty &= pc.fill_null(pc.utf8_is_space(column), True).to_numpy()
    return empty


def _comments(rows: Grid, options: ReadOptions, remarks: Remarks) -> Mask:
    """Rows that start with # and do not fit the table. One that fits may be `#ff0000,red`."""
    found = np.zeros(len(rows.cells), bool)
    if options.comment is None and rows.ragged:
        odd = np.array(list(rows.ragged))
        found[odd] = pc.fill_null(pc.starts_with(rows.cells[0].take(odd), "#"), False).to_numpy()
    if found.any():
        remarks.decided["comment"] = "#"
    return found


def _repeated_headings(grid: pa.Table, outline: Outline) -> Mask:
    """The rows that joining files end to end leaves."""
    repeats = np.zeros(len(grid), bool)
    for row in outline.heading_rows:
        found = np.full(len(grid), len(row.cells) > 1 and row.filled > 0)
        for column, heading in zip(grid.columns, row.cells, strict=False):
            if found.any():
                found &= pc.fill_null(pc.equal(column, heading), not heading).to_numpy()
        repeats |= found
        if not found.any():
            break
    return repeats


def _are_remarks(grid: pa.Table, sizes: dict[int, int], width: int) -> bool:
    """Whether the odd rows are whole rows of numbers, with words after them."""
    rows = grid.take(pa.array(list(sizes)[:_JUDGED], pa.int64())).to_pylist()
    shapes = [[shape_of(cell or "") for cell in row.values()] for row in rows]
    return bool(sizes) and all(
        "text" not in each[:width] and each[width : width + 1] == ["text"] for each in shapes
    )


def _skip_ragged(
    sizes: dict[int, int], width: int, lines: Lines, options: ReadOptions, remarks: Remarks
) -> list[int]:
    """Report rows of the wrong size, and give those to leave out."""
    long = [row for row, size in sizes.items() if size > width]
    short = [row for row, size in sizes.items() if size < width]
    refused = {None: long, "refuse": list(sizes)}.get(options.ragged_rows, [])
    if refused:
        first = refused[0]
        others = f" (see also {on_lines(lines[refused[1:]])})" if refused[1:] else ""
        raise UserError(
            f"line {lines[first]} has {counted(sizes[first], 'cell')} where the table has {width}"
            f"{others}. Put quotes round any cell that holds the separator, "
            "or set ragged_rows to skip or keep."
        )
    skip = options.ragged_rows == "skip"
    for rows, fault, outcome in (
        (short, "fewer", "The last values are missing there; set ragged_rows: skip to leave out."),
        (long, "more", "The extra cells are in columns of their own."),
    ):
        if rows:
            remarks.warnings.append(
                f"{counted(len(rows), 'row')} with {fault} than {width} cells: "
                f"{on_lines(lines[rows])}. {'Left out, as asked.' if skip else outcome}"
            )
    return list(sizes) if skip else []
