"""Reads text formats that declare their columns: Weka's ARFF and XmdvTool's okc."""

import re
from dataclasses import replace
from functools import lru_cache
from pathlib import Path
from typing import Any

from dashboard.model.errors import UserError
from dashboard.sources.cells import table_from_columns
from dashboard.sources.delimited.bounds import read_bounded
from dashboard.sources.delimited.encoding import to_utf8
from dashboard.sources.limits import check_size
from dashboard.sources.options import ReadOptions
from dashboard.sources.remarks import Remarks, counted, quoted
from dashboard.sources.table import Table
from dashboard.sources.values.dates import as_iso

_QUOTED = r"""'(?:\\.|[^'\\])*'|"(?:\\.|[^"\\])*\""""
_TOKEN = re.compile(rf"{_QUOTED}|%.*|[{{}}]|[^,\s{{}}%]+")
# Java's SimpleDateFormat to strptime. Runs of a letter that are not listed go by the letter.
_DATE_FIELDS = {
    "y": "%Y", "yy": "%y", "M": "%m", "MMM": "%b", "MMMM": "%B", "d": "%d", "D": "%j",
    "E": "%a", "EEEE": "%A", "H": "%H", "h": "%I", "a": "%p", "m": "%M", "s": "%S", "S": "%f",
    "Z": "%z", "X": "%z", "z": "%z",
}  # fmt: skip


def read_arff(path: Path, options: ReadOptions, remarks: Remarks) -> Table:
    """A sparse row leaves out zeros, which for a nominal attribute mean its first value."""
    tokenized = (
        (number, [each for each in _TOKEN.findall(line) if each[0] != "%"])
        for number, line in _lines(path, options, remarks)
    )
    lines = [(number, tokens) for number, tokens in tokenized if tokens]
    start = next((at for at, (_, line) in enumerate(lines) if line[0].lower() == "@data"), 0)
    attributes = [
        (_unquoted(line[1]) or "", line[2].lower(), line[3:])
        for _, line in lines[:start]
        if line[0].lower() == "@attribute" and len(line) > 2
    ]
    if not attributes or any(kind == "relational" for _, kind, _ in attributes):
        raise UserError("is no flat ARFF file. It needs @attribute lines, and then @data.")
    names, body = [name for name, _, _ in attributes], lines[start + 1 :]
    zeros = [{"{": [*rest, "?"][0], "date": "?"}.get(kind, "0") for _, kind, rest in attributes]
    check_size(8 * len(lines) * len(names))
    rows: list[list[Any]] = []
    weights: dict[int, str] = {}
    for number, tokens in body:
        cells = tokens
        if len(cells) > 3 and (cells[-3], cells[-1]) == ("{", "}"):
            cells, weights[number] = cells[:-3], cells[-2]
        if cells[0] == "{":
            given = dict(zip(cells[1:-1:2], cells[2:-1:2], strict=False))
            cells = [given.get(str(at), zero) for at, zero in enumerate(zeros)]
        rows.append([_unquoted(each) for each in _checked(cells, names, number)])
    numbers = [number for number, _ in body]
    columns = [[row[at] for row in rows] for at in range(len(names))]
    for at, (_, kind, rest) in enumerate(attributes):
        if kind == "date" and rest:
            pairs, declared = zip(columns[at], numbers, strict=True), _unquoted(rest[0]) or ""
            columns[at] = [cell and _date(cell, declared, number) for cell, number in pairs]
    if weights:
        names.append("instance weight")
        columns.append([weights.get(number, "1") for number in numbers])
        remarks.warnings.append('Records have weights, which are the column "instance weight".')
    words = [name for name, kind, _ in attributes if kind in ("{", "string")]
    options = replace(
        options, missing=options.missing or (), text_columns=(*(options.text_columns or ()), *words)
    )
    return table_from_columns(names, columns, options, remarks, numbers)


def _date(cell: str, declared: str, line: int) -> str:
    pattern = _strptime_pattern(declared)
    if iso := as_iso(re.sub("(UTC|GMT)$", "Z", cell) if "%z" in pattern else cell, pattern):
        return iso
    raise UserError(
        f"line {line}: {quoted(cell)} cannot be read as a date in the format {declared}. "
        "Mend that line, or declare the attribute as a string."
    )


@lru_cache
def _strptime_pattern(declared: str) -> str:
    def translated(found: re.Match[str]) -> str:
        if letter := found[2]:
            return _DATE_FIELDS.get(found[0][:4]) or _DATE_FIELDS.get(letter, found[0])
        return found[1] or "'"

    return re.sub(r"'([^']*)'|([A-Za-z])\2*", translated, declared.replace("%", "%%"))


def read_okc(path: Path, options: ReadOptions, remarks: Remarks) -> Table:
    """Two counts, a name for each column, a range for each, and then the records."""
    lines = _lines(path, options, remarks)
    counts = re.fullmatch(r"(\d{1,6})\s+(\d{1,12})(\s.*)?", lines[0][1]) if lines else None
    if not counts or not int(counts[1]):
        raise UserError("is no okc file. It starts with the numbers of columns and of records.")
    width = int(counts[1])
    names, body = [line for _, line in lines[1 : width + 1]], lines[2 * width + 1 :]
    if len(body) != int(counts[2]):
        remarks.warnings.append(
            f"The first line promises {counts[2]} records, and there are {len(body)}."
        )
    rows = [_checked(line.split(), names, number) for number, line in body]
    columns = [[row[at] for row in rows] for at in range(len(names))]
    return table_from_columns(names, columns, options, remarks, [number for number, _ in body])


def _lines(path: Path, options: ReadOptions, remarks: Remarks) -> list[tuple[int, str]]:
    text = to_utf8(read_bounded(path, options), options.encoding, remarks).decode()
    return [
        (number, line.strip()) for number, line in enumerate(text.splitlines(), 1) if line.strip()
    ]


def _checked(cells: list[str], names: list[str], line: int) -> list[str]:
    if len(cells) != len(names):
        raise UserError(
            f"line {line} has {counted(len(cells), 'value')} where {len(names)} are declared. "
            "Mend that line."
        )
    return cells


def _unquoted(cell: str) -> str | None:
    if cell[0] in "'\"":
        return re.sub(
            r"\\(.)", lambda found: {"n": "\n", "t": "\t"}.get(found[1], found[1]), cell[1:-1]
        )
    return None if cell == "?" else cell
