"""Cuts a text down to its table, without splitting a large one into rows."""

import re

from dashboard.sources.delimited.rows import Dialect, line_offset, sample_of
from dashboard.sources.options import ReadOptions
from dashboard.sources.remarks import Remarks
from dashboard.sources.rows.outline import Outline, chosen, tables_in
from dashboard.sources.rows.pattern import Row

_SEARCHED_BYTES = 4 << 20  # of a larger file, only the two ends are
_TAIL_BYTES = 8 << 10
_GAP = re.compile(rb"\n[ \t,;]*\r?\n[\s,;]*[^\s,;]")


def only_table(
    data: bytes, dialect: Dialect, options: ReadOptions, remarks: Remarks
) -> tuple[bytes, Outline]:
    """Tidy text without what follows the table, and where in it the records lie."""
    rows, is_whole = _rows(data, dialect)
    unclosed = next((row for row in rows if row.misquoted and row.last_line > row.line), None)
    if unclosed:
        rows, is_whole = rows[: rows.index(unclosed) + 1], False
    found = chosen(tables_in(rows, options, dialect.separator), options, remarks)
    outline = found.outline(options, remarks, is_whole=is_whole)
    return data[: _start_of_line(data, outline.end_line)], outline


def _rows(data: bytes, dialect: Dialect) -> tuple[list[Row], bool]:
    """The rows to judge by, and whether the last is among them."""
    start, first = line_offset(data, dialect.skip_lines), dialect.skip_lines + 1
    head = sample_of(data, start)
    tail_at = line_offset(data, 1, max(len(data) - _TAIL_BYTES, 0))
    if tail_at <= start + len(head) or (len(data) < _SEARCHED_BYTES and _GAP.search(data, start)):
        return dialect.rows(data[start:], first), True
    rows, tail = dialect.rows(head, first), dialect.rows(data[tail_at:])
    rows = rows[:-1] or rows  # the head may end within a cell
    if len({(len(row.cells), row.filled > 1) for row in (*rows[-1:], *tail)}) == 1:
        return rows, False
    if quote := dialect.quote.encode():
        is_quoted = data.count(quote, start, tail_at) % 2
        while is_quoted and tail_at < len(data):
            line, tail_at = tail_at, line_offset(data, 1, tail_at)
            is_quoted ^= data.count(quote, line, tail_at) % 2
    tail = dialect.rows(data[tail_at:], _line_ends(data, tail_at) + 1)
    return rows + tail, bool(tail)


def _line_ends(data: bytes, end: int) -> int:
    feeds, returns = data.count(b"\n", 0, end), data.count(b"\r", 0, end)
    return feeds + (returns and returns - data.count(b"\r\n", 0, end))


def _start_of_line(data: bytes, line: int | None) -> int:
    """In a large file it is near one of the ends."""
    if line is None:
        return len(data)
    start = line_offset(data, 1, max(len(data) - _TAIL_BYTES, 0))
    passed = _line_ends(data, start)
    if line <= passed:
        return line_offset(data, line - 1)
    return line_offset(data, line - 1 - passed, start)
