"""Values and filters as a user reads them."""

import math
from datetime import datetime

from dashboard.model.clauses import Filter, Range
from dashboard.model.column import Column

MISSING = "missing"
_NAMED_VALUES = 4


def exact(column: Column, value: object) -> str:
    """A cell, with no digit lost."""
    if value is None or (isinstance(value, float) and math.isnan(value)):
        return MISSING
    if isinstance(value, bool):
        return str(value).lower()
    if isinstance(value, float):
        return {math.inf: "∞", -math.inf: "-∞"}.get(value) or repr(value).removesuffix(".0")
    if isinstance(value, datetime):
        return _moment(column, value)
    return str(value)


def _moment(column: Column, value: datetime) -> str:
    local = value.astimezone(column.zone) if column.zone and value.tzinfo else value
    written = local.replace(tzinfo=None).isoformat(sep=" ")
    if written.endswith(" 00:00:00"):
        return written[:10]
    return written.removesuffix(":00")


def brief(column: Column, value: object) -> str:
    """A value in little room: a real number keeps six digits."""
    if isinstance(value, float) and math.isfinite(value):
        value = float(f"{value:.6g}") if abs(value) < 1e6 else float(round(value))
    return exact(column, value)


def records(count: int) -> str:
    return f"{count:,} record{'' if count == 1 else 's'}"


def filter_text(column: Column, clause: Filter, unit: str | None = None) -> str:
    """What a filter lets pass, such as "30–120 min" or "AA, UA"."""
    parts = [_range_text(column, each, unit) for each in clause.ranges]
    kept = set(clause.values)
    left_out = [each for each in column.categories if each not in kept]
    if 0 < len(left_out) <= _NAMED_VALUES < len(clause.values):
        parts.append("not " + ", ".join(exact(column, each) for each in left_out))
    else:
        parts += [exact(column, each) for each in clause.values[:_NAMED_VALUES]]
        if len(clause.values) > _NAMED_VALUES:
            parts[-1] += f" and {len(clause.values) - _NAMED_VALUES:,} more"
    return ", ".join(parts + [MISSING] * clause.missing) or "none"


def _range_text(column: Column, span: Range, unit: str | None) -> str:
    low, high = exact(column, span.min), exact(column, span.max)
    suffix = f" {unit}" if unit else ""
    if span.min is None:
        return "not missing" if span.max is None else f"≤ {high}{suffix}"
    if span.max is None:
        return f"≥ {low}{suffix}"
    if span.min == span.max:
        return low + suffix
    return f"{low}{' to ' if '-' in low + high else '–'}{high}{suffix}"
