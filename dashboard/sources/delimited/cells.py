"""Split the records of delimited text into columns of strings, accounting for every line."""

import io
import re
from array import array
from contextlib import suppress
from itertools import islice, zip_longest

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc
from pyarrow import csv as arrow_csv

from dashboard.model.errors import NoRecordsError, UserError
from dashboard.sources.delimited.rows import Dialect, line_offset
from dashboard.sources.limits import check_cell_length, check_columns
from dashboard.sources.rows.outline import Outline
from dashboard.sources.rows.records import Grid

_BATCH = 4096  # rows


def read_cells(data: bytes, dialect: Dialect, outline: Outline) -> Grid:
    """All rows from the first record on. Arrow is quick, but cannot say which lines are odd."""
    start, width = line_offset(data, outline.first_line - 1), len(outline.headings)
    if (top := outline.heading_rows[:1]) and top[0].misquoted and top[0].last_line > top[0].line:
        raise UserError(_unclosed_quote(top[0].line))
    check_columns(width)
    check_cell_length(max(len(each.name.encode()) for each in outline.headings), "a heading")
    if start == len(data):
        raise NoRecordsError(
            "has headings but no records. Add a row, or set header: false if this line is one."
        )
    schema = pa.schema((str(place), pa.string()) for place in range(width))
    with suppress(pa.ArrowInvalid):
        cells = _whole_lines(data, start, dialect, schema)
        return Grid(cells, outline.first_line + np.arange(len(cells)))
    return _any_rows(data, start, dialect, schema, outline.first_line)


def _whole_lines(data: bytes, start: int, dialect: Dialect, schema: pa.Schema) -> pa.Table:
    """Raises unless each line is a row of the right width, or empty."""
    marks = filter(None, (dialect.quote, dialect.escape))
    is_quoted = any(data.find(mark.encode(), start) >= 0 for mark in marks)
    cells = arrow_csv.read_csv(
        pa.BufferReader(pa.py_buffer(data).slice(start)),
        arrow_csv.ReadOptions(column_names=schema.names),
        arrow_csv.ParseOptions(
            delimiter=dialect.delimiter,
            quote_char=dialect.quote or False,
            escape_char=dialect.escape or False,
            newlines_in_values=is_quoted,
            ignore_empty_lines=False,
        ),
        arrow_csv.ConvertOptions(
            column_types=schema, null_values=[""], strings_can_be_null=True, check_utf8=False
        ),
    )
    if is_quoted:
        text = np.frombuffer(data, np.uint8)[start:-1]
        end = ord("\n" if data.find(b"\n", start) >= 0 else "\r")
        blocks = np.array_split(text, len(text) // 2**20 + 1)
        if sum(np.count_nonzero(block == end) for block in blocks) + 1 != len(cells):
            raise pa.ArrowInvalid("a row has several lines")
    return cells


def _any_rows(data: bytes, start: int, dialect: Dialect, schema: pa.Schema, first: int) -> Grid:
    """Refuses a stray quote, by which rows would merge unseen."""
    (stream := io.BytesIO(data)).seek(start)
    rows = dialect.split(io.TextIOWrapper(stream, "utf-8", newline=""), first)
    width, parts, lines, ragged = len(schema), [schema.empty_table()], array("q"), {}
    while batch := list(islice(rows, _BATCH)):
        for cells, line, last_line, misquoted in batch:
            if misquoted and last_line > line:
                raise UserError(_unclosed_quote(line))
            while len(cells) > width and not cells[-1].strip():  # from trailing separators
                cells.pop()
            if cells and len(cells) != width:
                ragged[len(lines)] = len(cells)
            lines.append(line)
        check_columns(max(len(each[0]) for each in batch))
        columns = zip_longest(*(each[0] or [""] for each in batch), fillvalue="")
        arrays = (pa.array(each, pa.string()) for each in columns)
        filled = (pc.if_else(pc.equal(each, ""), None, each) for each in arrays)
        parts.append(pa.table({str(place): each for place, each in enumerate(filled)}))
    return Grid(pa.concat_tables(parts, promote_options="default"), np.array(lines), ragged)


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
