"""Give each column of an Arrow table its dimension type."""

import re
from collections.abc import Sequence

import pyarrow as pa
import pyarrow.compute as pc

from dashboard.model.dimension import DimensionType
from dashboard.model.errors import UserError
from dashboard.sources.headings import unique_headings
from dashboard.sources.originals.typed import Typed
from dashboard.sources.pandas_types import RANGE_INDEX, without_pandas_types
from dashboard.sources.remarks import Remarks, once
from dashboard.sources.storage import supported_storage
from dashboard.sources.table import Table

_MOST_CATEGORIES = 1000
_ALWAYS_FEW = 12
_PROSE_LENGTH = 80
_NAMES_A_RECORD = re.compile(
    r"(^|[\W_])(id|uuid|name|title|comment|description|note|email|url)s?$", re.IGNORECASE
)


def table_from_arrow(
    stored: pa.Table,
    remarks: Remarks | None = None,
    headings: Sequence[str] | None = None,
    folder_keys: pa.Table | None = None,
) -> Table:
    """The typed table that holds the same values. A reader passes the remarks it has so far."""
    remarks, headings = remarks or Remarks(), headings or stored.column_names
    arrow = without_pandas_types(stored.rename_columns(headings), remarks)
    while any(pa.types.is_struct(kind) and kind.num_fields for kind in arrow.schema.types):
        arrow = without_pandas_types(arrow.flatten(), remarks)
        remarks.notes.append('Each field of a nested column is a column, named "parent.field".')
    if not arrow.num_columns:
        raise UserError("the table has no columns.")
    columns, units = {}, {}
    fields = dict(zip(unique_headings(arrow.column_names, remarks), arrow.schema, strict=True))
    for name, column in zip(fields, arrow.columns, strict=True):
        columns[name] = supported_storage(column, said := Remarks())
        remarks.extend(said, about=name)
        kind = column.type.value_type if pa.types.is_dictionary(column.type) else column.type
        if pa.types.is_duration(kind) and not pa.types.is_dictionary(columns[name].type):
            units[name] = "s"
    return Table(
        pa.table(columns),
        {name: dimension_type(name, column) for name, column in columns.items()},
        tuple(remarks.notes),
        once(remarks.warnings),
        units,
        remarks.decided,
        frozenset(name for name, field in fields.items() if field.metadata == RANGE_INDEX),
        provenance=Typed(stored.schema, headings, folder_keys),
    )


def dimension_type(name: str, column: pa.ChunkedArray) -> DimensionType:
    """The one place that decides what kind of dimension a column is."""
    kind = column.type
    if pa.types.is_boolean(kind):
        return "boolean"
    if pa.types.is_integer(kind):
        return "integer"
    if pa.types.is_floating(kind):
        return "real"
    if pa.types.is_temporal(kind):
        return "datetime"
    present = len(column) - column.null_count
    return string_type(name, labels_of(column), present, pa.types.is_dictionary(kind))


def labels_of(column: pa.ChunkedArray) -> pa.Array | None:
    """The different values of a column of strings, or None if they are too many for a category."""
    # The first rows usually rule out an id column, which is the costly one to hash.
    if len(pc.unique(column.slice(0, 20 * _MOST_CATEGORIES)).drop_null()) > _MOST_CATEGORIES:
        return None
    labels = pc.unique(column).drop_null()
    return None if len(labels) > _MOST_CATEGORIES else labels


def string_type(name: str, labels: pa.Array | None, present: int, is_coded: bool) -> DimensionType:
    """A category has a few short labels that records share, and text has ids or prose.

    `present` counts the values that are not missing, and `is_coded` means a dictionary.
    """
    if labels is None:
        return "text"
    if len(labels) <= 1 or is_coded:
        return "category"
    if pc.mean(pc.utf8_length(labels)).as_py() > _PROSE_LENGTH:
        return "text"
    is_few = len(labels) <= _ALWAYS_FEW and not _NAMES_A_RECORD.search(name)
    return "category" if is_few or 2 * len(labels) <= present else "text"
