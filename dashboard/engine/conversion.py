"""Gives a column another type, or names a value that would not survive it."""

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from dashboard.engine.vector import plain
from dashboard.model.clock import CLOCK
from dashboard.model.column import NUMBERS
from dashboard.model.dimension import DimensionType
from dashboard.model.epochs import ticks_per_second
from dashboard.model.errors import UserError
from dashboard.model.zones import as_text
from dashboard.sources import ReadOptions
from dashboard.sources.values.booleans import read_booleans
from dashboard.sources.values.clocks import read_clocks
from dashboard.sources.values.dates import read_dates
from dashboard.sources.values.numbers import read_numbers
from dashboard.sources.values.reading import Reading, matches

MOST_CATEGORIES = 20_000
_LONGEST_QUOTE = 60
_TIME_UNITS = {1: "s", 10**3: "ms", 10**6: "us", 10**9: "ns"}


def converted(cells: pa.ChunkedArray, old: DimensionType, new: DimensionType) -> pa.ChunkedArray:
    """The same values, held as `Table` holds the type `new`. What is missing stays so."""
    cells = plain(cells)
    if old == "real":
        cells = pc.if_else(pc.is_nan(cells), pa.scalar(None, cells.type), pc.add(cells, 0))
    if old in (*NUMBERS, "boolean") and new in NUMBERS:
        return pa.chunked_array([_as_number(cells.combine_chunks(), new)])
    is_dated = old in NUMBERS and new == "datetime"
    if is_dated and (ticks := ticks_per_second(*pc.min_max(cells).as_py().values())):
        return from_epoch(cells, ticks)
    if old in ("category", "text"):
        cells = cells.cast(pa.large_string())
        if new == "text":
            return cells
    coded = cells.combine_chunks().dictionary_encode()
    if new == "category":
        return pa.chunked_array([_as_category(coded, old)])
    values = _spelled(coded.dictionary)
    if new != "text":
        values = _read(pc.utf8_trim_whitespace(values), new)
    return pa.chunked_array([values.take(coded.indices)])


def from_epoch(cells: pa.ChunkedArray, ticks: int) -> pa.ChunkedArray:
    """Times in UTC, from numbers that count so many `ticks` a second since 1970."""
    if pa.types.is_floating(cells.type):
        finite = pc.if_else(pc.is_finite(cells), cells.cast(pa.float64()), None)
        cells, ticks = pc.round(pc.multiply(finite, 10**6 / ticks)), 10**6
    return cells.cast(pa.int64()).cast(pa.timestamp(_TIME_UNITS[ticks], "UTC"))


def is_cell_by_cell(old: DimensionType, new: DimensionType) -> bool:
    """Whether the parts of a column convert as the whole does."""
    return new == "text" or (old in (*NUMBERS, "boolean") and new in NUMBERS)


def _spelled(values: pa.Array) -> pa.Array:
    texts = as_text(values)
    if pa.types.is_timestamp(values.type):
        return pc.replace_substring_regex(texts, r"\.0+($|[Z+-])", r"\1")
    return texts


def _as_category(coded: pa.DictionaryArray, old: DimensionType) -> pa.Array:
    if len(coded.dictionary) > MOST_CATEGORIES:
        extra = _quoted(_spelled(coded.dictionary.slice(MOST_CATEGORIES, 1))[0].as_py())
        raise UserError(
            f"it has {len(coded.dictionary):,} different values, and {extra} is the first beyond "
            f"the {MOST_CATEGORIES:,} that a category can have"
        )
    if old in ("category", "text"):
        return coded
    # Numbers and times keep their order, which their spelling would not give.
    order = pc.sort_indices(coded.dictionary)
    places = pc.sort_indices(order).cast(pa.int32())
    labels = _spelled(coded.dictionary.take(order))
    return pa.DictionaryArray.from_arrays(places.take(coded.indices), labels, ordered=True)


def _as_number(values: pa.Array, new: DimensionType) -> pa.Array:
    if pa.types.is_floating(values.type):
        if new == "real":
            return values
        _refuse(
            values,
            pc.or_(pc.is_inf(values), pc.not_equal(pc.floor(values), values)),
            "is not whole",
        )
        _refuse(values, pc.greater_equal(pc.abs(values), 2.0**63), "is too large")
    if new == "integer":
        return values if pa.types.is_integer(values.type) else values.cast(pa.int64(), safe=False)
    reals = values.cast(pa.float64(), safe=False)
    for whole in values.filter(pc.greater_equal(pc.abs(reals), 2.0**53)).to_pylist():
        if whole != int(float(whole)):
            raise UserError(f"{whole} would lose its last digits")
    return reals


def _read(texts: pa.Array, new: DimensionType) -> pa.Array:
    if new == "boolean":
        return _booleans(texts)
    if not len(texts):
        return pa.array([], {"integer": pa.int64(), "real": pa.float64()}.get(new, pa.date32()))
    if new == "datetime":
        compact = bool(matches(texts, r"\d{8}").all())
        dates = read_dates(texts, ReadOptions(), compact=compact)
        return _certain(texts, dates, "date")
    clocks = read_clocks("time", texts) if matches(texts, CLOCK).all() else None
    numbers = clocks or read_numbers(texts, ReadOptions(), None, ",")
    return _as_number(_certain(texts, numbers, "number"), new)


def _certain(texts: pa.Array, reading: Reading, noun: str) -> pa.Array:
    """The values of a reading that has left nothing out and guessed nothing."""
    _refuse(texts, reading.values.is_null(), f"is not a {noun}")
    if pa.types.is_large_string(reading.values.type) or pa.types.is_string(reading.values.type):
        _refuse(texts, matches(texts, r"0\d+"), "would lose its leading zero")
        _refuse(texts, matches(texts, r"[+-]?\d{19,}"), "has too many digits")
        why = [*reading.remarks.warnings, *reading.remarks.notes, "a code"][0]
        raise UserError(f"{_quoted(texts[0].as_py())} is {why.removesuffix('.')}")
    if reading.remarks.warnings:
        raise UserError(reading.remarks.warnings[0].removesuffix("."))
    return reading.values


def _booleans(texts: pa.Array) -> pa.Array:
    if reading := read_booleans(texts, ReadOptions()):
        return reading.values
    true, false = matches(texts, "(?i:true|yes|1)"), matches(texts, "(?i:false|no|0)")
    _refuse(texts, np.logical_not(true | false), "is neither true nor false")
    return pa.array(true, pa.bool_())


def _refuse(values: pa.Array, wrong: object, why: str) -> None:
    if len(found := values.filter(wrong)):
        first = found.slice(0, 1).cast(pa.large_string())[0].as_py()
        raise UserError(f"{first if pa.types.is_floating(values.type) else _quoted(first)} {why}")


def _quoted(text: str) -> str:
    return f'"{text[:_LONGEST_QUOTE]}{"…" * (len(text) > _LONGEST_QUOTE)}"'
