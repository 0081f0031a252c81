"""What a table holds and how it was read, for programs and for people."""

from typing import Any

import pyarrow.compute as pc

from dashboard.sources.table import Table


def describe(table: Table) -> dict[str, Any]:
    """The rows, columns and notes of a table as JSON-safe data."""
    columns = []
    for name, kind in table.types.items():
        values = table.arrow[name]
        missing = pc.sum(pc.is_null(values, nan_is_null=True)).as_py() or 0
        low = high = None
        if kind in ("integer", "real"):
            low, high = pc.min_max(values.filter(pc.is_finite(values))).as_py().values()
        columns.append({"name": name, "type": kind, "missing": missing, "min": low, "max": high})
    return {"rows": table.arrow.num_rows, "columns": columns, "notes": list(table.notes)}


def describe_text(table: Table) -> str:
    """The same as lines of text."""
    lines = [f"{c['name']}: {c['type']}" for c in describe(table)["columns"]]
    return "\n".join([f"{table.arrow.num_rows:,} records", *lines, *table.notes])
