"""Tell the records in a grid of cells from comments, footnotes, and empty or ragged rows."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import cast

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc
from numpy.typing import NDArray

from dashboard.model.errors import UserError
from dashboard.sources.delimited.rows import Dialect
from dashboard.sources.options import ReadOptions
from dashboard.sources.remarks import Remarks, counted, on_lines, quoted
from dashboard.sources.values.shapes import shape_of

Mask = NDArray[np.bool_]
Lines = NDArray[np.int64]

_JUDGED = 100  # rows


@dataclass(frozen=True)
class Grid:
    """Every row below the headings as strings, null where empty."""

    cells: pa.Table
    lines: Lines
    """The line of the file on which each row starts."""
    ragged: dict[int, int]
    """By row, how many cells it had, if that is not the number of headings."""


def pick_records(
    rows: Grid, headings: list[str], dialect: Dialect, options: ReadOptions, remarks: Remarks
) -> tuple[pa.Table, Sequence[int]]:
    """The rows that are records, under their headings, and the line of each."""
    grid, lines, ragged, width = rows.cells, rows.lines, rows.ragged, len(headings)
    empty = _empty_rows(grid)
    aside = _comments(grid, ragged, lines, options, remarks)
    aside |= (
        _footnotes(grid, empty | aside, lines, remarks) if options.ragged_rows is None else False
    )
    aside |= _repeated_headings(grid, headings, lines, remarks)
    misfits = {row: size for row, size in ragged.items() if not (empty[row] or aside[row])}
    if dialect.separator == "whitespace" and _are_remarks(grid, misfits, width):
        options = replace(options, ragged_rows=options.ragged_rows or "keep")
    aside[_skip_ragged(misfits, width, lines, options, remarks)] = True
    aside |= _unwanted_empty(empty, width, lines, options, remarks)
    if aside.any():
        grid, lines = grid.filter(~aside), lines[~aside]
    is_boxed = dialect.separator == "|" and not (options.basic or options.headings or headings[0])
    if is_boxed and width > 1 and _empty_rows(grid, slice(1)).all():
        grid, headings, remarks.inferred = grid.remove_column(0), headings[1:], True
    return _named(grid, headings, remarks), cast("Sequence[int]", lines)


def _empty_rows(grid: pa.Table, columns: slice = slice(None)) -> Mask:
    """Rows with nothing but spaces in these columns. Each column checks only those still open."""
    open_rows = None
    for column in grid.columns[columns]:
        cells = column if open_rows is None else column.take(open_rows)
        blank = pc.fill_null(pc.utf8_is_space(cells), True).to_numpy()
        open_rows = np.flatnonzero(blank) if open_rows is None else open_rows[blank]
        if not len(open_rows):
            break
    empty = np.zeros(len(grid), bool)
    empty[open_rows] = True
    return empty


def _comments(
    grid: pa.Table, ragged: dict[int, int], lines: Lines, options: ReadOptions, remarks: Remarks
) -> Mask:
    """Rows that start with # and do not fit the table. One that fits may be `#ff0000,red`."""
    found = np.zeros(len(grid), bool)
    if options.comment is None and ragged:
        rows = np.array(list(ragged))
        found[rows] = pc.fill_null(pc.starts_with(grid[0].take(rows), "#"), False).to_numpy()
    if found.any():
        remarks.decided["comment"] = "#"
        remarks.notes.append(
            f"Left out as comments: {on_lines(lines[found].tolist())}. "
            "Set comment: none to keep them."
        )
    return found


def _repeated_headings(grid: pa.Table, headings: list[str], lines: Lines, remarks: Remarks) -> Mask:
    """The rows that joining files end to end leaves."""
    found = np.full(len(grid), len(headings) > 1)
    for column, heading in zip(grid.columns, headings, strict=False):
        found &= pc.fill_null(pc.equal(column, heading), not heading).to_numpy()
        if not found.any():
            return found
    remarks.notes.append(f"Left out as repeats of the headings: {on_lines(lines[found].tolist())}.")
    return found


def _footnotes(grid: pa.Table, gaps: Mask, lines: Lines, remarks: Remarks) -> Mask:
    """Lone cells of text that an empty row sets apart at the foot of the table."""
    found = np.zeros(len(grid), bool)
    if grid.num_columns == 1 or not gaps.any():
        return found
    full = np.flatnonzero(~_empty_rows(grid, slice(1, None)) & ~gaps)
    foot = full[-1] + 1 if len(full) else len(grid)
    if foot < len(grid) and gaps[foot]:
        found[foot:] = ~gaps[foot:]
    texts = grid[0].filter(found).to_pylist()
    if not texts or any(shape_of(text) != "text" for text in texts):
        return np.zeros(len(grid), bool)
    remarks.warnings.append(
        f"Left out as footnotes: {on_lines(lines[found].tolist())}, starting {quoted(texts[0])}. "
        "Set ragged_rows: keep to read them as records."
    )
    return found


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
        others = f" (see also {on_lines(lines[refused[1:]].tolist())})" if refused[1:] else ""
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
                f"{on_lines(lines[rows].tolist())}. {'Left out, as asked.' if skip else outcome}"
            )
    return list(sizes) if skip else []


def _unwanted_empty(
    empty: Mask, width: int, lines: Lines, options: ReadOptions, remarks: Remarks
) -> Mask:
    """With one column, an empty line among the records is the only way to write a missing value."""
    if options.keep_empty_rows or not empty.any():
        return np.zeros(len(empty), bool)
    unwanted = empty
    if width == 1 and options.keep_empty_rows is None and not options.comment:
        unwanted = np.logical_and.accumulate(empty[::-1])[::-1]
    if unwanted.any():
        remarks.notes.append(
            f"Left out {counted(int(unwanted.sum()), 'empty row')}: "
            f"{on_lines(lines[unwanted].tolist())}. Set keep_empty_rows: true to keep them."
        )
    return unwanted


def _named(grid: pa.Table, headings: list[str], remarks: Remarks) -> pa.Table:
    """Name the columns, and drop the void ones that trailing separators make."""
    names = headings + [""] * (grid.num_columns - len(headings))
    while len(names) > 1 and not names[-1] and _empty_rows(grid, slice(-1, None)).all():
        if len(names) <= len(headings):
            remarks.notes.append(f"Left out column {len(names)}, with no heading and no values.")
        names.pop()
        grid = grid.remove_column(len(names))
    return grid.rename_columns(names)
