"""Hold delimited text to the stated limits, each at the first moment that it can be judged."""

import mmap
import re
from pathlib import Path

from dashboard.sources.delimited.rows import line_offset
from dashboard.sources.limits import check_cell_length, check_columns, check_size, longest_row
from dashboard.sources.options import ReadOptions


def read_bounded(path: Path, options: ReadOptions) -> bytes:
    """The file's bytes, once a look at a few places has shown that it has lines."""
    size, reach = path.stat().st_size, longest_row()
    check_size(size)
    if size > reach:
        ends = [b"\n", b"\r", *([options.line_end.encode()] if options.line_end else [])]
        with path.open("rb") as file, mmap.mmap(file.fileno(), 0, access=mmap.ACCESS_READ) as data:
            start = 0
            while start + reach < size:
                found = (data.rfind(end, start, start + reach) for end in ends)
                if not (start := next((at + 1 for at in found if at >= 0), 0)):
                    check_cell_length(reach, "a line")
    return path.read_bytes()


def check_first_line(data: bytes, options: ReadOptions) -> None:
    """Refuse a vast first line before each possible dialect is tried on it."""
    start = line_offset(data, options.skip_rows or 0)
    line = data[start : line_offset(data, 1, start)]
    if len(line) > 100_000:
        bare = re.sub(rb'"[^"]*"', b"", line)
        marks = ",;\t|" if options.separator is None else options.separator[:1]
        cells = max((bare.count(mark.encode()) for mark in marks), default=0) + 1
        check_columns(cells)
        check_cell_length(len(line) // cells, "a cell on the first line")
