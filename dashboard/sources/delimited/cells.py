"""Split the records of delimited text into columns of strings, accounting for every line."""

import csv
import re
from collections.abc import Sequence
from itertools import zip_longest
from typing import cast

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc
from numpy.typing import NDArray
from pyarrow import csv as arrow_csv

from dashboard.model.errors import UserError
from dashboard.sources.delimited.header import Header, unclosed_quote
from dashboard.sources.delimited.rows import Dialect, line_offset
from dashboard.sources.options import ReadOptions
from dashboard.sources.remarks import Remarks, counted, on_lines, quoted
from dashboard.sources.values.shapes import shape_of

Mask = NDArray[np.bool_]
Lines = NDArray[np.int64]
_BLOCK_SIZES = (1 << 20, 1 << 28)
_TOTAL = re.compile(r"(grand )?totals?:?|sum:?", re.IGNORECASE)


def read_cells(
    data: bytes, dialect: Dialect, header: Header, options: ReadOptions, remarks: Remarks
) -> tuple[pa.Table, Sequence[int]]:
    """A table of strings, null where empty, and the line on which each of its rows starts."""
    start, width = line_offset(data, header.first_line - 1), len(header.headings)
    if start == len(data):
        raise UserError(
            "has headings but no records. Add a row, or set header: false if this line is one."
        )
    if options.comment:
        data, start = _blank_comments(data[start:], dialect, options.comment, remarks), 0
    grid, ragged = _parse(data, start, dialect, width)
    lines = header.first_line + np.arange(len(grid))
    if _may_span_lines(data, start, dialect, len(grid)):
        lines = _starting_lines(data[start:].decode(), dialect, header.first_line)[: len(grid)]
    empty = _empty_rows(grid)
    aside = _comments(grid, ragged, lines, options, remarks)
    aside |= (
        _footnotes(grid, empty | aside, lines, remarks) if options.ragged_rows is None else False
    )
    misfits = {row: size for row, size in ragged.items() if not (empty[row] or aside[row])}
    aside[_skip_ragged(misfits, width, lines, options, remarks)] = True
    aside |= _unwanted_empty(empty, width, lines, options, remarks)
    if aside.any():
        grid, lines = grid.filter(~aside), lines[~aside]
    grid = _named(grid, header.headings, remarks)
    if len(grid) > 2 and _TOTAL.fullmatch(grid[0][-1].as_py() or ""):
        remarks.warnings.append(
            f"Line {lines[-1]} looks like a row of totals but counts as a record. "
            "Delete it from the file if it is not one."
        )
    return grid, cast("Sequence[int]", lines)


def _parse(
    data: bytes, start: int, dialect: Dialect, width: int
) -> tuple[pa.Table, dict[int, int]]:
    """One row for every row of text, even an empty one, and the sizes of the ragged ones."""
    names = [str(place) for place in range(width)]
    odd: dict[int, str] = {}

    def set_aside(row: arrow_csv.InvalidRow) -> str:
        odd[row.number - 1] = row.text
        return "skip"

    def parse(*, careful: bool) -> pa.Table:
        # Arrow numbers ragged rows only on one thread, and no row may outgrow a block.
        return arrow_csv.read_csv(
            pa.BufferReader(pa.py_buffer(data).slice(start)),
            arrow_csv.ReadOptions(
                column_names=names, use_threads=not careful, block_size=_BLOCK_SIZES[careful]
            ),
            arrow_csv.ParseOptions(
                delimiter=dialect.delimiter,
                quote_char=dialect.quote or False,
                escape_char=dialect.escape or False,
                newlines_in_values=_has_quoting(data, start, dialect),
                ignore_empty_lines=False,
                invalid_row_handler=set_aside if careful else None,
            ),
            arrow_csv.ConvertOptions(
                column_types=dict.fromkeys(names, pa.string()),
                null_values=[""],
                strings_can_be_null=True,
                check_utf8=False,
            ),
        )

    try:
        return parse(careful=False), {}
    except pa.ArrowInvalid:
        grid = parse(careful=True)
    rows = {place: _cells_of(text, dialect, width) for place, text in odd.items()}
    return _with_rows(grid, rows), {at: len(row) for at, row in rows.items() if len(row) != width}


def _cells_of(text: str, dialect: Dialect, width: int) -> list[str]:
    """The cells of a ragged row, less those that trailing separators made."""
    cells = next(dialect.split(text), [])
    while len(cells) > width and not cells[-1].strip():
        cells.pop()
    return cells


def _with_rows(grid: pa.Table, rows: dict[int, list[str]]) -> pa.Table:
    """The grid with these rows put back in their places, widened if they need it."""
    if not rows:
        return grid
    columns = zip_longest(*rows.values(), fillvalue="")
    extra = pa.table(
        {
            str(at): pa.array([cell or None for cell in cells], "str")
            for at, cells in enumerate(columns)
        }
    )
    inserted = np.zeros(len(grid) + len(rows), bool)
    inserted[list(rows)] = True
    order = np.where(inserted, len(grid) + inserted.cumsum(), (~inserted).cumsum()) - 1
    return pa.concat_tables([grid, extra], promote_options="default").take(order)


def _has_quoting(data: bytes, start: int, dialect: Dialect) -> bool:
    marks = (dialect.quote, dialect.escape)
    return any(mark and data.find(mark.encode(), start) >= 0 for mark in marks)


def _may_span_lines(data: bytes, start: int, dialect: Dialect, rows: int) -> bool:
    if not _has_quoting(data, start, dialect):
        return False
    text = np.frombuffer(data, np.uint8)[start:-1]
    end = ord("\n" if data.find(b"\n", start) >= 0 else "\r")
    blocks = np.array_split(text, len(text) // _BLOCK_SIZES[0] + 1)
    return sum(int(np.count_nonzero(block == end)) for block in blocks) + 1 != rows


def _starting_lines(text: str, dialect: Dialect, first_line: int) -> Lines:
    """Each row's first line. Refuses a stray quote, by which Arrow would merge rows unseen."""
    reader, starts = dialect.split(text, strict=True), [0]
    while True:
        try:
            next(reader)
        except StopIteration:
            return first_line + np.array(starts)
        except csv.Error as error:
            if reader.line_num > starts[-1] + 1:
                raise UserError(unclosed_quote(first_line + starts[-1])) from error
        starts.append(reader.line_num)


def _blank_comments(data: bytes, dialect: Dialect, comment: str, remarks: Remarks) -> bytes:
    """Empty each comment line, so that later lines keep their numbers and its quotes are void."""
    quote, gap = re.escape(dialect.quote), re.escape(dialect.delimiter)
    enclosed = f"(?:^|(?<={gap})){quote}(?:[^{quote}]|{quote}{quote})*+{quote}" if quote else "(?!)"
    remarks.notes.append(f"Lines that start with {comment} are comments, and count as empty rows.")
    return (
        re.sub(rf"(?m)({enclosed})|^{re.escape(comment)}[^\r\n]*".encode(), rb"\1", data) or b"\n"
    )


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
        remarks.notes.append(
            f"Left out as comments: {on_lines(lines[found].tolist())}. "
            "Set comment: none to keep them."
        )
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
