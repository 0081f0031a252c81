"""A dialect of delimited text, and the splitting of a few rows by it in Python."""

import csv
import io
import re
import struct
from collections.abc import Iterator
from dataclasses import dataclass
from importlib.util import find_spec, module_from_spec
from typing import Any

import pyarrow as pa

from dashboard.sources.delimited.fixed_width import Gutters, aligned, cut
from dashboard.sources.rows.pattern import Row

# Real cells, such as outlines of countries, are longer than the 128 KB that Python's reader allows.
# `csv.field_size_limit` would change that for the whole process, but each instance has its own.
_spec: Any = find_spec("_csv")
unlimited_csv = module_from_spec(_spec)
_spec.loader.exec_module(unlimited_csv)
unlimited_csv.field_size_limit(2**31 - 1)

LINE_END = re.compile(rb"\r\n|\r|\n")
_SAMPLE_LINES = 300
_NO_SEPARATOR = "\x1f"


@dataclass(frozen=True)
class Dialect:
    """How cells are marked off. An empty string means that the file has no such character."""

    separator: str
    quote: str = '"'
    escape: str = ""
    padded_quotes: bool = False
    skip_lines: int = 0
    gutters: Gutters = ()

    @property
    def delimiter(self) -> str:
        """The single character between cells, once the text is tidy."""
        if self.separator == "fixed":
            return _NO_SEPARATOR
        return " " if self.separator == "whitespace" else self.separator or _NO_SEPARATOR

    def tidy(self, data: bytes) -> bytes:
        """The same lines without the padding that Arrow's parser cannot see past."""
        quote, gap = re.escape(self.quote), re.escape(self.delimiter)
        escaped = f"{re.escape(self.escape)}.|" if self.escape else ""
        enclosed = f"{quote}(?:{escaped}[^{quote}]|{quote}{quote})*+{quote}"
        if self.separator == "fixed":
            lines = (cut(line.decode(), self.gutters) for line in data.splitlines())
            return "\n".join(map(self.delimiter.join, lines)).encode()
        if self.separator == "whitespace":
            split = bytes.split
            if self.quote and self.quote.encode() in data:
                split = re.compile(rf"{enclosed}|\S+".encode()).findall  # type: ignore[assignment]
            return b"\n".join(map(b" ".join, aligned(data.splitlines(), split)))
        if self.padded_quotes:
            cell = rf"(^|{gap}) *({enclosed}) *(?={gap}|\r|$)"
            return re.sub(cell.encode(), rb"\1\2", data, flags=re.MULTILINE)
        return data

    def split(self, text: str | Iterator[str], *, strict: bool = False) -> Any:
        """Python's reader of tidy text, which agrees with Arrow's on where cells end."""
        return unlimited_csv.reader(
            io.StringIO(text, newline="") if isinstance(text, str) else text,
            delimiter=self.delimiter,
            quotechar=self.quote or None,
            quoting=csv.QUOTE_MINIMAL if self.quote else csv.QUOTE_NONE,
            escapechar=self.escape or None,
            strict=strict,
        )

    def rows(self, text: bytes, first_line: int = 1) -> list[Row]:
        """The rows of tidy text. One whose quotes do not pair up is marked as misquoted."""
        lines = io.StringIO(text.decode(), newline="").readlines()
        reader, rows = self.split(iter(lines), strict=True), []
        while (done := reader.line_num) < len(lines):
            try:
                cells, misquoted = next(reader), False
            except unlimited_csv.Error:
                cells, misquoted = next(self.split(iter(lines[done : reader.line_num]))), True
            span = first_line + done, first_line + reader.line_num - 1
            rows.append(Row([cell.strip() for cell in cells], *span, misquoted))
        return rows


def as_one_cell(data: bytes, kind: pa.DataType, start: int = 0) -> pa.Array:
    """The bytes from `start` as an array of a large type, not copied, for Arrow to search."""
    ends = pa.py_buffer(struct.pack("=qq", start, len(data)))
    return pa.Array.from_buffers(kind, 1, [None, ends, pa.py_buffer(data)])


def line_offset(data: bytes, lines: int, start: int = 0) -> int:
    """Where the text goes on after so many lines."""
    for _ in range(lines):
        end = LINE_END.search(data, start)
        if end is None:
            return len(data)
        start = end.end()
    return start


def sample_of(data: bytes, start: int) -> bytes:
    """Enough whole lines from `start` to judge the file by: fewer if they are long."""
    enough = line_offset(data, 1, line_offset(data, 10, start) + 100_000)
    text = data[start:enough]
    return text[: line_offset(text, _SAMPLE_LINES)]
