"""Tables that are already in memory: pandas, Polars, Arrow, or a mapping of columns."""

from typing import Any

import pyarrow as pa

from dashboard.model.errors import UserError
from dashboard.sources.arrow import table_from_arrow
from dashboard.sources.table import Table


def table_from_frame(frame: Any) -> Table:
    """A pandas index becomes columns if it has a name or holds more than row numbers."""
    try:
        if hasattr(frame, "iloc"):
            index = frame.index
            numbers_rows = index.nlevels == 1 and index.name is None and index.dtype.kind in "iu"
            frame = frame.reset_index(drop=numbers_rows).rename(columns=str)
            arrow = pa.Table.from_pandas(frame, preserve_index=False)
        else:
            arrow = pa.table(frame)
    except (pa.ArrowException, TypeError, ValueError) as error:
        raise UserError(
            f"this {type(frame).__name__} cannot be read as a table: {error}. Give a pandas, "
            "Polars or Arrow table whose columns each hold one type."
        ) from error
    return table_from_arrow(arrow)
