"""Arrow columns from Python values, as databases, sheets, JSON and data frames give them."""

from collections.abc import Collection, Sequence
from contextlib import suppress
from dataclasses import replace
from datetime import date, datetime, time, timedelta
from decimal import Decimal
from typing import Any

import numpy as np
import pyarrow as pa

from dashboard.sources.headings import replace_headings, unique_headings
from dashboard.sources.limits import check_columns
from dashboard.sources.options import ReadOptions
from dashboard.sources.remarks import Lines, Remarks
from dashboard.sources.storage import REFUSALS, spelled
from dashboard.sources.table import Table
from dashboard.sources.values.column import table_from_cells
from dashboard.sources.values.shapes import shape_of

_READ_TEXT = "decimal", "thousands", "date_format", "true_values", "missing"
_FAMILIES: dict[str, tuple[type, ...]] = {
    "boolean": (bool, np.bool_),
    "duration": (timedelta,),
    "number": (int, float, Decimal, np.integer, np.floating),
    "bytes": (bytes, bytearray),
    "instant": (date,),
    "text": (str,),
    "time": (time,),
    "record": (dict,),
    "list": (list, tuple, set, np.ndarray),
}


def table_from_columns(
    names: Sequence[str],
    columns: Sequence[Sequence[object]],
    options: ReadOptions,
    remarks: Remarks | None = None,
    lines: Sequence[int] | Lines | None = None,
    prose: str | None = "",
) -> Table:
    """Values of one type keep it. Text and mixtures are typed as the cells of a CSV file are.

    `prose` is what a file says around its table. A database has none, nor markers such as -999.
    """
    remarks = remarks or Remarks()
    check_columns(len(names))
    names = unique_headings(replace_headings(names, options.headings), remarks)
    pairs = zip(names, columns, strict=True)
    cells = pa.table({name: cells_of(name, values, options) for name, values in pairs})
    lines = np.arange(len(cells)) + 1 if lines is None else np.asarray(lines)
    return table_from_cells(cells, lines, options, remarks, prose=prose)


def declared_table(
    names: Sequence[str],
    columns: Sequence[Sequence[Any]],
    options: ReadOptions,
    remarks: Remarks,
    *,
    dates_as_text: bool,
    untyped: Collection[str] = (),
) -> Table:
    """Text stays text unless an option says how to read it, or its column is `untyped`."""
    names = unique_headings(replace_headings(names, options.headings), remarks)
    texts = list(options.text_columns or ())
    if not any(getattr(options, each) for each in _READ_TEXT):
        for name, values in zip(names, columns, strict=True):
            if name not in untyped and kinds_of(values) == {str}:
                first = next(each for each in values if each is not None)
                texts += [] if dates_as_text and shape_of(first) == "date" else [name]
    options = replace(options, text_columns=tuple(texts))
    return table_from_columns(names, columns, options, remarks, prose=None)


def cells_of(name: str, values: Sequence[object], options: ReadOptions) -> pa.Array:
    """As text, unless Arrow holds these values as they are and no option applies to them."""
    kept = {"boolean", "duration", "bytes", "instant"}
    if not (options.missing or options.true_values or options.date_format in ("excel", "epoch")):
        kept.add("number")
    is_text = name.casefold() in {each.strip().casefold() for each in options.text_columns or ()}
    is_kept = not is_text and family_of(values) in kept
    if is_kept and (array := array_of(values, options.timezone)) is not None:
        return array
    mark = "." if is_text else options.decimal or "."
    return pa.array([spelled(one, mark) or None for one in values], "str")


def kinds_of(values: Sequence[object]) -> set[type]:
    return set(map(type, values)) - {type(None)}


def family_of(values: Sequence[object]) -> str | None:
    """None for a mixture, and for types that Arrow lacks."""
    found = {
        next((name for name, family in _FAMILIES.items() if issubclass(kind, family)), None)
        for kind in kinds_of(values)
    }
    return found.pop() if len(found) == 1 else None


def array_of(values: Sequence[Any], timezone: str | None = None) -> pa.Array | None:
    """Values of one family in one type. None if that would change any of them.

    Left to itself, Arrow takes the first value's type and bends the rest to it: it drops the time
    of a datetime that follows a date, and reads a number among datetimes as an instant in 1970.
    """
    family, kinds = family_of(values), kinds_of(values)
    if family is None or (family == "time" and any(each and each.tzinfo for each in values)):
        return None
    with suppress(*REFUSALS):
        if family == "instant" and kinds != {date}:
            return _instants(values, timezone)
        if Decimal in kinds and kinds != {Decimal}:
            return pa.array(None if each is None else Decimal(str(each)) for each in values)
        is_vast = kinds == {int} and max(filter(None, values), default=0) >= 2**63
        return pa.array(values, pa.uint64() if is_vast else None, from_pandas=family != "number")
    return None


def _instants(values: Sequence[Any], timezone: str | None) -> pa.Array | None:
    values = [datetime.combine(each, time()) if type(each) is date else each for each in values]
    one_of_each = {id(each.tzinfo): each for each in values if each}.values()
    zones = {pa.scalar(each).type.tz for each in one_of_each}
    if None in zones and (len(zones) > 1 or timezone):
        return None
    zone = timezone or (zones.pop() if len(zones) == 1 else "UTC")
    return pa.array(values, pa.timestamp("us", zone))
