"""Split the records of delimited text into columns of strings, accounting for every line."""

import io
import re
from array import array
from collections.abc import Iterator
from itertools import zip_longest

import numpy as np
import pyarrow as pa
from pyarrow import csv as arrow_csv

from dashboard.model.errors import NoRecordsError, UserError
from dashboard.sources.delimited.rows import Dialect, line_offset, unlimited_csv
from dashboard.sources.limits import check_cell_length, check_columns, longest_row
from dashboard.sources.remarks import Lines
from dashboard.sources.rows.outline import Outline
from dashboard.sources.rows.records import Grid

_BLOCK_SIZES = (1 << 20, 1 << 28)


def read_cells(data: bytes, dialect: Dialect, outline: Outline) -> Grid:
    """All rows from the first record on."""
    start, width = line_offset(data, outline.first_line - 1), len(outline.headings)
    if (top := outline.heading_rows[:1]) and top[0].misquoted and top[0].last_line > top[0].line:
        raise UserError(_unclosed_quote(top[0].line))
    check_columns(width)
    check_cell_length(max(len(each.name.encode()) for each in outline.headings), "a heading")
    if start == len(data):
        raise NoRecordsError(
            "has headings but no records. Add a row, or set header: false if this line is one."
        )
    grid, ragged = _parse(data, start, dialect, outline)
    lines = outline.first_line + np.arange(len(grid))
    if _may_span_lines(data, start, dialect, len(grid)):
        lines = _starting_lines(data, start, dialect, outline.first_line)[: len(grid)]
    return Grid(grid, lines, ragged)


def _parse(
    data: bytes, start: int, dialect: Dialect, outline: Outline
) -> tuple[pa.Table, dict[int, int]]:
    """One row for every row of text, even an empty one, and the sizes of the ragged ones."""
    width = len(outline.headings)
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
    except pa.ArrowInvalid as error:
        if "straddl" in str(error) and _has_quoting(data, start, dialect):
            # A row outgrew a block: rule out an unclosed quote before trying far larger ones.
            _starting_lines(data, start, dialect, outline.first_line)
        grid = parse(careful=True)
    rows = {place: _cells_of(text, dialect, width) for place, text in odd.items()}
    return _with_rows(grid, rows), {at: len(row) for at, row in rows.items() if len(row) != width}


def _cells_of(text: str, dialect: Dialect, width: int) -> list[str]:
    """The cells of a ragged row, less those that trailing separators made."""
    cells: list[str] = next(dialect.split(text), [])
    while len(cells) > width and not cells[-1].strip():
        cells.pop()
    check_columns(len(cells))
    return cells


def _with_rows(grid: pa.Table, rows: dict[int, list[str]]) -> pa.Table:
    """The grid with these rows put back in their places, widened if they need it."""
    if not rows:
        return grid
    columns = zip_longest(*rows.values(), fillvalue="")
    arrays = [pa.array([cell or None for cell in cells], "str") for cells in columns]
    extra = pa.table(arrays, names=[str(at) for at in range(len(arrays))])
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


def _starting_lines(data: bytes, start: int, dialect: Dialect, first_line: int) -> Lines:
    """Each row's first line. Refuses a stray quote, by which Arrow would merge rows unseen."""
    starts, reach, length = array("q", [0]), longest_row(), 0

    def lines() -> Iterator[str]:
        nonlocal length
        stream = io.BytesIO(data)
        stream.seek(start)
        for line in io.TextIOWrapper(stream, "utf-8", newline=""):
            length += len(line)
            if length > reach:
                raise UserError(_unclosed_quote(first_line + starts[-1]))
            yield line

    reader = dialect.split(lines(), strict=True)
    while True:
        try:
            next(reader)
        except StopIteration:
            return first_line + np.array(starts)
        except unlimited_csv.Error as error:
            if reader.line_num > starts[-1] + 1:
                raise UserError(_unclosed_quote(first_line + starts[-1])) from error
        starts.append(reader.line_num)
        length = 0


def _unclosed_quote(line: int) -> str:
    return (
        f"line {line} opens a quote that is not closed properly. "
        "Close it, or set quote: none if quotes are plain text in this file."
    )


def blank_comments(data: bytes, dialect: Dialect, comment: str) -> bytes:
    """Empty each comment line, so that later lines keep their numbers and its quotes are void."""
    quote, gap = re.escape(dialect.quote), re.escape(dialect.delimiter)
    enclosed = f"(?:^|(?<={gap})){quote}(?:[^{quote}]|{quote}{quote})*+{quote}" if quote else "(?!)"
    return re.sub(rf"(?m)({enclosed})|^{re.escape(comment)}[^\r\n]*".encode(), rb"\1", data)
