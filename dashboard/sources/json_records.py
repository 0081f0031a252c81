"""Read JSON and JSON Lines."""

import json
import re
from collections.abc import Iterator, Sequence
from dataclasses import replace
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

_MANY_CELLS, _SPARSEST = 5 * 10**7, 100
_USUAL_KEYS = {"data", "records", "rows", "items", "results", "features"}


def read_json(path: Path, options: ReadOptions) -> Table:
    """One document, or one record on each line: the text shows which."""
    remarks = Remarks()
    text = to_utf8(path.read_bytes(), options.encoding, remarks).decode()
    try:
        document, lines = _parse(text, remarks)
        del text
        check_nesting(depth_of(document))
        may_be_features = options.records in (None, "features") and not options.plain_json
        third = options.third_coordinate or THIRD
        if may_be_features and (features := feature_records(document, third)):
            document = {"features": features}
            remarks.notes.append("GeoJSON: each feature's properties, and the place of each point.")
        names, columns = _columns(document, options, remarks)
        return table_from_columns(names, columns, options, remarks, lines)
    except RecursionError:
        raise UserError("is nested too deeply to be read. Export flatter records.") from None
    except UnicodeError as error:
        raise UserError("holds half of a \\u escape pair. Export it again.") from error


def record_keys(path: Path) -> list[str]:
    """The keys that may hold the rows."""
    try:
        return list(dict(_row_lists(json.loads(to_utf8(path.read_bytes(), None, Remarks())))))
    except (UserError, ValueError, RecursionError):
        return []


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


def _columns(
    document: Any, options: ReadOptions, remarks: Remarks
) -> tuple[Sequence[str], list[list[Any]]]:
    if isinstance(document, list):
        return _from_rows(document, options, remarks)
    if not isinstance(document, dict):
        raise UserError("holds no records. It needs a list of objects.")
    values, found = list(document.values()), dict(_row_lists(document))
    usual_keys = () if found else _USUAL_KEYS
    wanted = (options.records,) if options.records else usual_keys
    if not document or any(document.get(key) == [] for key in wanted):
        raise NoRecordsError("holds no records. It needs a list of objects.")
    if options.records is None:
        if _is_split(document):
            remarks.notes.append('Records: "data", with the headings in "columns".')
            rows, index = document["data"], document.get("index") or []
            headed = replace(options, header=True)
            names, columns = _from_rows([document["columns"], *rows], headed, remarks)
            labels = len(index) == len(rows) and index != list(range(len(index)))
            return (["index", *names], [index, *columns]) if labels else (names, columns)
        if all(isinstance(one, list) for one in values) and not found:
            if len(set(map(len, values))) > 1:
                raise UserError("its columns differ in length. Fill the gaps with null.")
            remarks.notes.append("Each key is a column, since each holds a list of values.")
            return list(document), values
        if all(isinstance(one, dict) for one in values) and not found:
            return _from_keyed(document, options, remarks)
        if not found:
            remarks.warnings.append("The file holds no list of records, so it is one record.")
            return _from_rows([document], options, remarks)
    usual = [key for key in found if key.rpartition(".")[2] in _USUAL_KEYS]
    if options.records is None and len(found) > 1 and len(usual) == 1:
        remarks.warnings.append(f'Read only "{usual[0]}". Set records to read another list.')
        return _from_rows(found[usual[0]], options, remarks)
    key = choose("records", options.records, list(found), remarks)
    return _from_rows(found[key], options, remarks)


def _is_split(document: dict[str, Any]) -> bool:
    """Whether it is pandas' `orient="split"`. Web services use the same keys for other shapes."""
    return (
        {"columns", "data"} <= document.keys() <= {"columns", "index", "data"}
        and all(isinstance(document[key], list) for key in ("columns", "data"))
        and isinstance(document.get("index"), list | None)
        and not any(isinstance(row, dict) for row in document["data"])
    )


def _from_keyed(
    document: dict[str, Any], options: ReadOptions, remarks: Remarks
) -> tuple[list[str], list[list[Any]]]:
    """Objects in an object: columns by row number, as pandas writes them, or records by key."""
    inner = list(dict.fromkeys(key for one in document.values() for key in one))
    if all(re.fullmatch(r"\d+", key) for key in inner):
        remarks.notes.append("Each key is a column, since the keys within are numbers.")
        columns = [[one.get(key) for key in inner] for one in document.values()]
        if inner == [str(row) for row in range(len(inner))]:
            return list(document), columns
        return ["index", *document], [inner, *columns]
    remarks.notes.append('Each key is a record, and is kept in the column "key".')
    names, columns = _from_rows(list(document.values()), options, remarks)
    return ["key", *names], [list(document), *columns]


def _from_rows(
    rows: list[Any], options: ReadOptions, remarks: Remarks
) -> tuple[list[str], list[list[Any]]]:
    if not rows:
        raise NoRecordsError("holds no records. Add at least one.")
    if all(isinstance(row, list) for row in rows):
        for number, row in enumerate(rows, 1):
            if len(row) != len(rows[0]):
                raise UserError(f"row {number} is not as long as the first. Fill gaps with null.")
        words = all(isinstance(cell, str) for cell in rows[0])
        names = [f"column {place + 1}" for place in range(len(rows[0]))]
        if words if options.header is None else options.header:
            remarks.notes.append("Headings: the first row. Set header: false if it is a record.")
            names, rows = [str(cell) for cell in rows[0]], rows[1:]
        return names, [[row[place] for row in rows] for place in range(len(names))]
    if not any(isinstance(row, dict) for row in rows):
        return ["value"], [rows]
    for number, row in enumerate(rows, 1):
        if not isinstance(row, dict):
            raise UserError(f"record {number} is not an object like the others. Correct it.")
    flat: list[tuple[str, list[Any]]] = []
    for column in _flattened(rows, ""):
        flat.append(column)
        check_columns(len(flat))
    return [name for name, _ in flat], [values for _, values in flat]


def _flattened(rows: list[dict[str, Any]], prefix: str) -> Iterator[tuple[str, list[Any]]]:
    keys = dict.fromkeys(key for row in rows for key in row)
    check_columns(len(keys))
    if (cells := len(keys) * len(rows)) > _MANY_CELLS and cells > _SPARSEST * sum(map(len, rows)):
        raise UserError(
            f"its {len(rows):,} records have {len(keys):,} different keys, which makes a table "
            "that is nearly all gaps. Export each key and its value as a record instead."
        )
    for key in keys:
        values = [row.get(key) for row in rows]
        if set(map(type, values)) - {type(None)} == {dict} and any(values):
            yield from _flattened([value or {} for value in values], f"{prefix}{key}.")
        else:
            yield prefix + key, values
