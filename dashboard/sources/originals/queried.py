"""The original of a query's result, from the values and the types that its driver gave."""

from collections.abc import Callable, Sequence
from dataclasses import replace
from decimal import Decimal
from typing import Any
from uuid import UUID

import pyarrow as pa
import pyarrow.compute as pc

from dashboard.sources.originals.comparison import comparable, compared
from dashboard.sources.originals.original import Form, Original, Position, Stored
from dashboard.sources.originals.typed import sql_names
from dashboard.sources.table import Table

# By dialect and a driver's type code, the types that do not compare as their Python values do.
# None is for those on which no condition is known to be exact.
_UNLIKE_PYTHON: dict[str, dict[str, Form | None]] = {
    "postgresql": {
        "700": "printed",  # real
        **dict.fromkeys(["114", "3802", "142", "790"]),  # json, jsonb, xml and money
        **dict.fromkeys(["1560", "1562"]),  # strings of bits
    },
    "duckdb": {
        "FLOAT": "single",
        **dict.fromkeys(["JSON", "TIMESTAMP_S", "TIMESTAMP_MS", "TIMESTAMP_NS"]),
    },
    "mysql": {"4": None, "245": None},  # FLOAT and JSON
}


def with_original(
    table: Table,
    dialect: str,
    headings: Sequence[str],
    columns: Sequence[Sequence[Any]],
    type_codes: Sequence[object] | None = None,
) -> Table:
    """`table` was made of these columns. Without `type_codes` they are a table of SQLite's."""
    dialect = {"mariadb": "mysql", "postgres": "postgresql"}.get(dialect, dialect)
    unlike, found = _UNLIKE_PYTHON.get(dialect, {}), {}
    in_sql = sql_names(headings)
    for at, (name, values) in enumerate(zip(table.types, columns, strict=True)):
        form = unlike.get(str(type_codes[at]), "plain") if type_codes else "plain"
        label = headings[at] if headings.count(headings[at]) == 1 else Position(at)
        if form:
            found[name] = _stored(Stored(in_sql[at], label, form), values, table.arrow[name])
    known = {name: each for name, each in found.items() if each}
    return replace(table, provenance=Original(known, dialect, keeps_order=type_codes is None))


def _stored(column: Stored, values: Sequence[Any], cells: pa.ChunkedArray) -> Stored | None:
    kinds = set(map(type, values)) - {type(None)}
    if kinds & {float, Decimal}:
        column = replace(column, has_nan=any(each != each for each in values))
    if kinds == {UUID}:
        return _converted(replace(column, form="printed"), values, str, cells)
    if kinds == {Decimal} and pa.types.is_integer(cells.type):
        return _converted(replace(column, form="boxed"), values, _whole, cells)
    if kinds == {Decimal}:
        is_rounded = any(each and Decimal(repr(float(each))) != each for each in values)
        column = replace(column, form="printed" if is_rounded else "boxed")
        return _converted(column, values, float, cells)
    found = compared(column, values, cells)
    if found is None or column.form not in ("plain", found.form):
        return None
    if found.form == "spelled":
        texts = pa.array([each for each in found.spellings if type(each) is str], pa.string())
        return replace(found, has_twins=_has_twins(texts))
    if kinds == {str} and found.form in ("plain", "trimmed"):
        return replace(found, has_twins=_has_twins(pc.unique(comparable(cells))))
    return found


def _converted(
    column: Stored, values: Sequence[Any], convert: Callable[[Any], object], cells: pa.ChunkedArray
) -> Stored | None:
    """The column, if the table has just what `convert` makes of its values."""
    found = compared(column, [None if each is None else convert(each) for each in values], cells)
    return found if found == column else None


def _whole(number: Decimal) -> int | float:
    return int(number) if number.is_finite() and number == int(number) else float(number)


def _has_twins(texts: pa.Array) -> bool:
    """`texts` all differ."""
    bare = pc.replace_substring_regex(pc.utf8_normalize(texts, "NFKD"), r"\pM| +$", "")
    return len(pc.unique(pc.utf8_lower(bare))) < len(texts)
