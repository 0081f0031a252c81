"""What pandas adds to Arrow, in memory and in files: periods, intervals and a range as index."""

import json
import re
from collections.abc import Sequence
from typing import Any

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from dashboard.model.errors import UserError
from dashboard.sources.headings import replace_headings
from dashboard.sources.remarks import Remarks
from dashboard.sources.storage import REFUSALS

RANGE_INDEX = {b"brushline": b"range index"}
"""The metadata of a column that its file describes but does not hold."""

_OLD_FREQUENCIES = {"A": "Y", "H": "h", "T": "min", "S": "s", "L": "ms", "U": "us", "N": "ns"}
_TICKS = {"h": (3600, "s"), "min": (60, "s"), **{u: (1, u) for u in ("s", "ms", "us", "ns")}}
_INTERVAL = re.compile(r"[(\[](.+), (.+)[)\]]")


def pandas_type(field: pa.Field) -> tuple[str, dict[str, Any]] | None:
    """Its name and parameters. Until pandas registers a type, Arrow leaves these in the field."""
    kind = field.type.value_type if pa.types.is_dictionary(field.type) else field.type
    said = field.metadata or {}
    name = said.get(b"ARROW:extension:name", b"").decode(errors="replace")
    is_registered = isinstance(kind, pa.ExtensionType)
    if (name := kind.extension_name if is_registered else name) not in _READERS:
        return None
    try:
        text = (
            kind.__arrow_ext_serialize__() if is_registered else said[b"ARROW:extension:metadata"]
        )
        return name, json.loads(text)
    except (KeyError, ValueError) as error:
        raise UserError(f'column "{field.name}" has a damaged type. Export it again.') from error


def without_pandas_types(arrow: pa.Table, remarks: Remarks) -> pa.Table:
    """Periods become their starts. Intervals become labels, and their ends two more columns."""
    for at, field in reversed(list(enumerate(arrow.schema))):
        if (found := pandas_type(field)) is None:
            continue
        (name, parameters), chunks = found, arrow[at].chunks or [pa.nulls(0, field.type)]
        read, note = _READERS[name]
        try:
            if pa.types.is_dictionary(field.type):
                plain = [_recoded(c, read(_stored(c.dictionary), parameters)) for c in chunks]
            else:
                stored = pa.concat_arrays([_stored(chunk) for chunk in chunks])
                plain = [read(stored, parameters)]
                if pa.types.is_struct(stored.type):
                    arrow = arrow.add_column(at + 1, f"{field.name}.left", stored.flatten()[:1])
                    arrow = arrow.add_column(at + 2, f"{field.name}.right", stored.flatten()[1:])
        except (*REFUSALS, KeyError) as error:
            raise UserError(
                f'column "{field.name}" of type {name} cannot be read: {error}. '
                "Convert it to dates or text."
            ) from error
        arrow = arrow.set_column(at, field.name, pa.chunked_array(plain))
        remarks.notes.append(f'"{field.name}": {note}')
    return arrow


def _stored(values: pa.Array) -> pa.Array:
    return values.storage if isinstance(values, pa.ExtensionArray) else values


def _recoded(coded: pa.DictionaryArray, labels: pa.Array) -> pa.Array:
    is_ordered = coded.type.ordered or pa.types.is_dictionary(labels.type)
    if pa.types.is_dictionary(labels.type):
        labels = labels.dictionary_decode()
    return pa.DictionaryArray.from_arrays(coded.indices, labels, ordered=is_ordered)


def _period_starts(ordinals: pa.Array, parameters: dict[str, Any]) -> pa.Array:
    import pandas as pd  # Slow to import, and few files need it.

    unit, dash, anchor = parameters["freq"].lstrip("0123456789").partition("-")
    unit = _OLD_FREQUENCIES.get(unit, unit)
    if unit in _TICKS:
        ticks, tick = _TICKS[unit]
        return pc.multiply_checked(ordinals, ticks).cast(pa.timestamp(tick))
    numbers = ordinals.fill_null(0).to_numpy()
    if unit == "B":  # pandas is giving up periods of a business day.
        days = np.busday_offset(np.datetime64(0, "D"), numbers).astype(np.int64)
    else:
        periods = pd.PeriodIndex.from_ordinals(numbers, freq=unit + dash + anchor)
        days = periods.asfreq("D", "start").astype("int64").to_numpy()
    missing = ordinals.is_null().to_numpy(zero_copy_only=False)
    return pa.array(days, pa.int32(), mask=missing).cast(pa.date32())


def _interval_labels(ends: pa.Array, parameters: dict[str, Any]) -> pa.Array:
    import pandas as pd

    left, right = (end.to_pandas() for end in ends.drop_null().flatten())
    intervals = pd.arrays.IntervalArray.from_arrays(left, right, parameters["closed"])
    places, different = pd.factorize(intervals, sort=True)
    codes = np.full(len(ends), -1, np.int32)
    codes[ends.is_valid().to_numpy(zero_copy_only=False)] = places
    labels = pa.array(map(str, different), pa.large_string())
    return pa.DictionaryArray.from_arrays(codes, labels, mask=codes < 0, ordered=True)


_READERS = {
    "pandas.period": (_period_starts, "periods, each read as its start."),
    "pandas.interval": (_interval_labels, "intervals, read as labels in order."),
}


def holds_intervals(field: pa.Field) -> bool:
    return (found := pandas_type(field)) is not None and found[0] == "pandas.interval"


def in_interval_order(labels: pa.Array) -> pa.Array:
    """The labels of intervals, gathered from several parts of a column, sorted by their ends."""
    ends = [_INTERVAL.fullmatch(label) for label in labels.to_pylist()]
    keys = [(_end_value(found[1]), _end_value(found[2])) for found in ends if found]
    return labels.take(pa.array(sorted(range(len(keys)), key=keys.__getitem__), pa.int64()))


def _end_value(text: str) -> Any:
    import pandas as pd

    if "days" in text:
        return pd.Timedelta(text)
    return pd.Timestamp(text) if ":" in text else float(text)


def with_range_index(part: pa.Table, rows: int, remarks: Remarks, start: int = 0) -> pa.Table:
    """Adds a named RangeIndex, of which pandas writes only the bounds.

    The file has so many `rows`, and this `part` of them begins at `start`.
    """
    try:
        (index,) = part.schema.pandas_metadata["index_columns"]
        name, values = index["name"], range(index["start"], index["stop"], index["step"])
    except (KeyError, TypeError, ValueError):
        return part
    if name is None or str(name) in part.column_names:
        return part
    if len(values) != rows:
        remarks.warnings.append(
            f'The pandas index "{name}" does not fit the rows, and is left out. '
            "Write the data with index=True."
        )
        return part
    column = values.start + values.step * np.arange(start, start + len(part))
    return part.append_column(pa.field(str(name), pa.int64(), metadata=RANGE_INDEX), [column])


def headings_of(schema: pa.Schema, given: Sequence[str] | None) -> list[str]:
    """The user's `given` headings are for the columns that the file holds."""
    held = [field.name for field in schema if field.metadata != RANGE_INDEX]
    names = iter(replace_headings(held, given))
    return [field.name if field.metadata == RANGE_INDEX else next(names) for field in schema]
