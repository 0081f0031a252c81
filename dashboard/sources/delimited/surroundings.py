"""Cuts a text down to its table, without splitting a large one into rows."""

import re
from dataclasses import replace

from dashboard.sources.delimited.blocks import find_table
from dashboard.sources.delimited.rows import Dialect, Row, line_offset, sample_of
from dashboard.sources.options import ReadOptions
from dashboard.sources.remarks import Remarks

_SEARCHED_BYTES = 4 << 20  # of a larger file, only the two ends are
_TAIL_BYTES = 8 << 10
_GAP = re.compile(rb"\n[ \t,;]*\r?\n[\s,;]*[^\s,;]")


def only_table(
    data: bytes, dialect: Dialect, options: ReadOptions, remarks: Remarks
) -> tuple[bytes, Dialect]:
    """Tidy text without what follows the table, and the dialect that skips what precedes it."""
    above, last, _ = find_table(_rows(data, dialect), options, remarks)
    end = len(data) if last is None else _end_of_line(data, last)
    return data[:end], replace(dialect, skip_lines=max(dialect.skip_lines, above))


def _rows(data: bytes, dialect: Dialect) -> list[Row]:
    start, first = line_offset(data, dialect.skip_lines), dialect.skip_lines + 1
    head = sample_of(data, start)
    tail_at = data.find(b"\n", max(len(data) - _TAIL_BYTES, 0)) + 1
    if tail_at <= start + len(head) or (len(data) < _SEARCHED_BYTES and _GAP.search(data, start)):
        rows = list(dialect.rows(data[start:].decode(), first)) if tail_at else []
        return [] if any(row.misquoted and row.last_line > row.line for row in rows) else rows
    rows, tail = (list(dialect.rows(text.decode(), first)) for text in (head, data[tail_at:]))
    if any(row.misquoted or row.last_line > row.line for row in (*rows, *tail)):
        return []
    is_plain = len({(len(row.cells), row.filled > 1) for row in (*rows[-1:], *tail)}) == 1
    if is_plain and all(row.filled for row in rows):
        return []
    return [*rows, *dialect.rows(data[tail_at:].decode(), data.count(b"\n", 0, tail_at) + 1)]


def _end_of_line(data: bytes, line: int) -> int:
    """In a large file it is near one of the ends."""
    if len(data) < _SEARCHED_BYTES or line < 1000:
        return line_offset(data, line)
    at = len(data)
    for _ in range(data.count(b"\n") - line + 1):
        at = data.rfind(b"\n", 0, at)
    return at + 1
