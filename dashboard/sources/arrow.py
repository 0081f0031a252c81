"""Give each column of an Arrow table its dimension type."""

import pyarrow as pa
import pyarrow.compute as pc

from dashboard.model.dimension import DimensionType
from dashboard.sources.table import Table


def table_from_arrow(arrow: pa.Table) -> Table:
    """The typed table that holds the same values."""
    columns, types = {}, {}
    for name, column in zip(arrow.column_names, arrow.columns, strict=True):
        columns[name], types[name] = _typed(column)
    return Table(pa.table(columns), types)


def _typed(column: pa.ChunkedArray) -> tuple[pa.ChunkedArray, DimensionType]:
    kind = column.type
    if pa.types.is_boolean(kind):
        return column, "boolean"
    if pa.types.is_integer(kind):
        return column, "integer"
    if pa.types.is_floating(kind):
        return column, "real"
    if pa.types.is_timestamp(kind) or pa.types.is_date32(kind):
        return column, "datetime"
    column = column.cast(pa.string())
    distinct = pc.count_distinct(column).as_py()
    few = distinct <= 12 or distinct <= min(1000, len(column) / 2)
    return column, "category" if few else "text"
