"""Values, totals and filters as a user reads them.

A number is `exact`, `readable`, a share (`share_text`) or `fitted` to a room (`fitting.py`).
"""

import math
from collections.abc import Iterable
from contextlib import suppress
from datetime import datetime
from typing import TypeGuard

from dashboard.model.clauses import Filter, Range
from dashboard.model.column import Column, is_midnight
from dashboard.model.dimension import Value
from dashboard.model.long_text import as_label
from dashboard.model.names import is_named_as_code
from dashboard.model.number_format import number_format
from dashboard.model.typed_numbers import UnclearNumberError
from dashboard.sources.remarks import counted
from dashboard.wording.dates import phrase_text

MISSING = "missing"
COMPUTED_DIGITS = 4
_HOUR = 3_600_000
_NAMED_VALUES = 4
_PLAIN_DIGITS = 7  # a number with no more is shown as it is
_SEPARATED_FROM = 10_000  # so years have no separator


def exact(column: Column, value: object) -> str:
    """A cell, with no digit lost. Long text is cut, and says so."""
    return as_label(uncut(column, value))


def uncut(column: Column, value: object) -> str:
    """As `exact`, however long. Send a page only an `excerpt` of it."""
    if value is None or (isinstance(value, float) and math.isnan(value)):
        return missing_word(column)
    if value in column.named:
        return column.named[value]
    if isinstance(value, bool):
        return (column.words or ("false", "true"))[value]
    if column.format == "time" and isinstance(value, int | float) and math.isfinite(value):
        return number_format("time").text(value)
    if isinstance(value, float):
        return {math.inf: "∞", -math.inf: "-∞"}.get(value) or repr(value).removesuffix(".0")
    if isinstance(value, datetime):
        return _moment(column, value)
    return str(value)


def missing_word(column: Column) -> str:
    """What blanks are called: never the same as one of the column's own categories."""
    return "(blank)" if column.spells_missing else MISSING


def _moment(column: Column, value: datetime) -> str:
    local = value.astimezone(column.zone) if column.zone and value.tzinfo else value
    written = local.replace(tzinfo=None).isoformat(sep=" ")
    if written.endswith(" 00:00:00"):
        return written[:10]
    return written.removesuffix(":00")


def readable(column: Column, value: object, *, computed: bool = False) -> str:
    """A value for reading: in the column's format, or else with separators and without noise.

    One that is `computed`, as a mean is, has only the digits that tell the column's values apart.
    """
    if computed and isinstance(value, datetime) and not 0 < _spread(column) <= _HOUR:
        return exact(column, value)[: 10 if column.dates_only else 16]
    if not _is_number(value) or value in column.named:
        return exact(column, value)
    if column.format:
        written = number_format(column.format)
        return written.share_text(value) if computed else written.text(value)
    if isinstance(value, float):
        value = _without_noise(column, float(value) + 0.0, computed=computed)
        if abs(value) >= 1e15:  # zeros would pass for digits
            return f"{value:.15g}"
    is_separated = abs(value) >= 1000 and has_separators(column, value)
    return (f"{value:,}" if is_separated else repr(value)).removesuffix(".0")


def _without_noise(column: Column, number: float, *, computed: bool) -> float:
    size, spread = abs(number), _spread(column)
    if computed:
        shared = math.ceil(math.log10(size) - math.log10(spread)) - 1 if 0 < spread < size else 0
        digits = min(COMPUTED_DIGITS + shared, 15)
        is_long = 10 ** (digits - 1) <= size < 1e15
        return float(math.copysign(int(size + 0.5), number) if is_long else f"{number:.{digits}g}")
    if len(repr(size).strip("0.").replace(".", "")) <= _PLAIN_DIGITS:
        return number
    return round(number, 2 if size < 1e5 else 0) if 100 <= size < 1e15 else float(f"{number:.5g}")


def _spread(column: Column) -> float:
    return (column.high or 0) - (column.low or 0)


def has_separators(column: Column, value: float = 0) -> bool:
    """Years and codes have none. A column with no name is one of totals, and holds neither."""
    if not column.name:
        return True
    largest = max(-(column.low or 0), column.high or 0, abs(value))
    return largest >= _SEPARATED_FROM and not is_named_as_code(column.name)


def _is_number(value: object) -> TypeGuard[int | float]:
    return isinstance(value, int | float) and not isinstance(value, bool) and math.isfinite(value)


def bound(column: Column, value: object) -> str:
    """In the column's format, with whatever further digits it takes to be exact."""
    if column.format and _is_number(value):
        text = number_format(column.format).exact_text(value)
        with suppress(UnclearNumberError):  # as "5m" is, where the unit is m
            if text and column.parse(text) == value:
                return text
    return exact(column, value)


def with_unit(text: str, unit: str | None) -> str:
    """A percent format has written its unit already."""
    return f"{text} {unit}" if unit and not (unit == "%" and "%" in text) else text


def by_words(what: str, by: Iterable[str]) -> str:
    """A title such as "Distance by origin and carrier"."""
    names = [each[:1].lower() + each[1:] if each[1:].islower() else each for each in by]
    listed = " and ".join(filter(None, (", ".join(names[:-1]), *names[-1:])))
    return f"{what} by {listed}" if names else what


def records(count: int) -> str:
    return counted(count, "record")


def share_text(part: float, whole: float = 1) -> str:
    """To a tenth of a percent. Only none is 0%, and only all is 100%."""
    return number_format(".1~%").share_text(part / whole if whole else 0)


def sentences(*notes: str) -> str:
    return " ".join(filter(None, notes))


def reasons(heading: str, *counts: tuple[int, str]) -> str:
    """A note such as "Not drawn: 3 missing x or y.", or nothing if every count is zero."""
    listed = ", ".join(f"{count:,} {reason}" for count, reason in counts if count)
    return listed and f"{heading}: {listed}."


def span_text(low: str, high: str) -> str:
    """A dash between the ends, unless it could be misread beside a minus sign or a date."""
    return f"{low}{' to ' if '-' in low + high else '–'}{high}"


def filter_text(column: Column, clause: Filter, unit: str | None = None) -> str:
    """What a filter lets pass, such as "30–120 min" or "AA, UA"."""
    parts = [phrase_text(column, each) or range_text(column, each, unit) for each in clause.ranges]
    kept = set(clause.values)
    left_out = [each for each in column.categories if each not in kept]
    if 0 < len(left_out) <= _NAMED_VALUES < len(clause.values):
        parts.append("not " + ", ".join(exact(column, each) for each in left_out))
    else:
        parts += [_with_its_time(column, each) for each in clause.values[:_NAMED_VALUES]]
        if len(clause.values) > _NAMED_VALUES:
            parts[-1] += f" and {len(clause.values) - _NAMED_VALUES:,} more"
    return ", ".join(parts + [missing_word(column)] * clause.missing) or "none"


def _with_its_time(column: Column, value: Value) -> str:
    """A date alone would stand for the whole day."""
    text = exact(column, value)
    return f"{text} 00:00" if column.has_times and is_midnight(value) else text


def range_text(column: Column, span: Range, unit: str | None = None) -> str:
    """Typed back, its ends hold the same records."""
    is_written = unit == "%" and (column.format or "").endswith("%")
    low, suffix = bound(column, span.min), f" {unit}" if unit and not is_written else ""
    if span.max is None:
        return f"not {missing_word(column)}" if span.min is None else f"≥ {low}{suffix}"
    high = upper_text(column, span)
    is_short = high.startswith("<")
    if span.min is None:
        return f"{'' if is_short else '≤ '}{high}{suffix}"
    if low == high or (span.min == span.max and not is_short):
        return high + suffix
    return (f"{low} to {high}" if is_short else span_text(low, high)) + suffix


def upper_text(column: Column, span: Range) -> str:
    """A day stands for all of it, so a bound at its very start shows the time."""
    if span.excludes_max and is_midnight(span.max) and span.max.toordinal() > 1:
        return exact(column, column.day_after(span.max, -1))[:10]
    text = bound(column, span.max)
    if span.excludes_max:
        return f"< {text}"
    return _with_its_time(column, span.max) if is_midnight(span.max) else text
