"""Read JSON and JSON Lines."""

import json
from collections.abc import Iterator
from pathlib import Path
from typing import Any

from dashboard.model.errors import NoRecordsError, UserError
from dashboard.sources.cells import table_from_columns
from dashboard.sources.choosing import choose
from dashboard.sources.delimited.encoding import to_utf8
from dashboard.sources.geojson import THIRD, feature_records
from dashboard.sources.limits import check_columns, check_nesting
from dashboard.sources.options import ReadOptions
from dashboard.sources.remarks import Remarks
from dashboard.sources.table import Table

Columns = list[tuple[str, list[Any]]]

_MANY_CELLS, _SPARSEST = 5 * 10**7, 100
_USUAL_KEYS = {"data", "records", "rows", "items", "results", "features"}


def read_json(path: Path, options: ReadOptions, remarks: Remarks) -> Table:
    """One document, or one record on each line: the text shows which."""
    text = to_utf8(path.read_bytes(), options.encoding, remarks).decode()
    try:
        document, lines = _parse(text, remarks)
        del text
        check_nesting(depth_of(document))
        if keys := list(dict(_row_lists(document))):
            remarks.offered["records"] = keys
        may_be_features = options.records in (None, "features") and not options.plain_json
        third = options.third_coordinate or THIRD
        if may_be_features and (features := feature_records(document, third)):
            document = {"features": features}
            remarks.notes.append("GeoJSON: each feature's properties, and the place of each point.")
        columns = _columns(document, options, remarks)
        names, values = [name for name, _ in columns], [each for _, each in columns]
        return table_from_columns(names, values, options, remarks, lines)
    except RecursionError:
        raise UserError("is nested too deeply to be read. Export flatter records.") from None
    except UnicodeError as error:
        raise UserError("holds half of a \\u escape pair. Export it again.") from error


def _parse(text: str, remarks: Remarks) -> tuple[Any, list[int] | None]:
    try:
        return ([] if text.isspace() else json.loads(text)), None
    except json.JSONDecodeError as error:
        if error.msg != "Extra data" or "\n" in text[: error.pos].strip():
            raise _invalid(error.lineno, error) from error
    except ValueError as error:
        raise UserError("holds a number of thousands of digits. Put it in quotes.") from error
    records, lines = [], []
    for number, line in enumerate(text.split("\n"), 1):
        if line.strip():
            try:
                records.append(json.loads(line))
            except ValueError as error:
                raise _invalid(number, error) from error
            lines.append(number)
    remarks.notes.append("Read as JSON Lines, since each line is a value of its own.")
    return records, lines


def _invalid(line: int, error: ValueError) -> UserError:
    return UserError(
        f"line {line} is not valid JSON ({getattr(error, 'msg', error)}). "
        "Correct it or, if the file is half written, export it again."
    )


def depth_of(document: Any) -> int:
    """How deeply its lists and objects are nested."""
    level, depth = [document], 0
    while level := [one for one in level if isinstance(one, dict | list)]:
        depth += 1
        level = [item for one in level for item in (one.values() if type(one) is dict else one)]
    return depth


def _row_lists(node: Any, prefix: str = "") -> Iterator[tuple[str, list[Any]]]:
    for key, value in node.items() if isinstance(node, dict) else ():
        if isinstance(value, list) and value and isinstance(value[0], dict | list):
            yield prefix + key, value
        yield from _row_lists(value, f"{prefix}{key}.")


def _columns(document: Any, options: ReadOptions, remarks: Remarks) -> Columns:
    if isinstance(document, list):
        return _from_rows(document, options.header, remarks)
    found = dict(_row_lists(document))
    wanted = [options.records] if options.records else () if found else _USUAL_KEYS
    if not (isinstance(document, dict) and document) or [] in map(document.get, wanted):
        raise NoRecordsError("holds no records. It needs a list of objects.")
    if options.records is None:
        match document:  # pandas' `orient="split"`. Web services use its keys for other shapes.
            case {"columns": [*names], "data": [[*_], *_] as rows, **rest} if {*rest} <= {"index"}:
                remarks.notes.append('Records: "data", with the headings in "columns".')
                index = _index(rest.get("index"), len(rows))
                return index + _from_rows([names, *rows], True, remarks)
        if not found:
            return _from_keys(document, remarks)
        usual = [key for key in found if key.rpartition(".")[2] in _USUAL_KEYS]
        if len(found) > 1 and len(usual) == 1:
            remarks.warnings.append(f'Read only "{usual[0]}". Set records to read another list.')
            return _from_rows(found[usual[0]], options.header, remarks)
    key = choose("records", options.records, list(found), remarks)
    return _from_rows(found[key], options.header, remarks)


def _index(labels: Any, rows: int) -> Columns:
    """The labels that pandas gave so many rows, unless they only number them."""
    is_whole = isinstance(labels, list) and len(labels) == rows
    says_more = is_whole and any(str(each) != str(at) for at, each in enumerate(labels))
    return [("index", labels)] if says_more else []


def _from_keys(document: dict[str, Any], remarks: Remarks) -> Columns:
    """An object that holds no list of rows: its keys name columns, or records, or cells."""
    values = list(document.values())
    if all(isinstance(one, list) for one in values):
        if len(set(map(len, values))) > 1:
            raise UserError("its columns differ in length. Fill the gaps with null.")
        remarks.notes.append("Each key is a column, since each holds a list of values.")
        return list(document.items())
    if not all(isinstance(one, dict) for one in values):
        remarks.warnings.append("The file holds no list of records, so it is one record.")
        return _flattened([document])
    inner = list(dict.fromkeys(key for one in values for key in one))
    if all(key.isdecimal() for key in inner):
        remarks.notes.append("Each key is a column, since the keys within are numbers.")
        columns = [(name, [one.get(key) for key in inner]) for name, one in document.items()]
        return _index(inner, len(inner)) + columns
    remarks.notes.append('Each key is a record, and is kept in the column "key".')
    return [("key", list(document)), *_flattened(values)]


def _from_rows(rows: list[Any], header: bool | None, remarks: Remarks) -> Columns:
    if not rows:
        raise NoRecordsError("holds no records. Add at least one.")
    if all(isinstance(row, list) for row in rows):
        for number, row in enumerate(rows, 1):
            if len(row) != len(rows[0]):
                raise UserError(f"row {number} is not as long as the first. Fill gaps with null.")
        names = [f"column {place + 1}" for place in range(len(rows[0]))]
        if all(isinstance(cell, str) for cell in rows[0]) if header is None else header:
            remarks.notes.append("Headings: the first row. Set header: false if it is a record.")
            names, rows = [str(cell) for cell in rows[0]], rows[1:]
        return [(name, [row[place] for row in rows]) for place, name in enumerate(names)]
    if not any(isinstance(row, dict) for row in rows):
        return [("value", rows)]
    for number, row in enumerate(rows, 1):
        if not isinstance(row, dict):
            raise UserError(f"record {number} is not an object like the others. Correct it.")
    return _flattened(rows)


def _flattened(rows: list[dict[str, Any]], prefix: str = "") -> Columns:
    keys, columns = dict.fromkeys(key for row in rows for key in row), Columns()
    check_columns(len(keys))
    if (cells := len(keys) * len(rows)) > _MANY_CELLS and cells > _SPARSEST * sum(map(len, rows)):
        raise UserError(
            f"its {len(rows):,} records have {len(keys):,} different keys, which makes a table "
            "that is nearly all gaps. Export each key and its value as a record instead."
        )
    for key in keys:
        values = [row.get(key) for row in rows]
        if set(map(type, values)) - {type(None)} == {dict} and any(values):
            columns += _flattened([value or {} for value in values], f"{prefix}{key}.")
            check_columns(len(columns))
        else:
            columns.append((prefix + key, values))
    return columns
