"""One column of one partition as NumPy arrays, with exact comparisons."""

import math
from collections.abc import Iterable
from dataclasses import dataclass, replace
from datetime import datetime, timedelta
from fractions import Fraction
from typing import Any

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc
from numpy.typing import NDArray

from dashboard.model.clauses import Range
from dashboard.model.column import DISCRETE, Column
from dashboard.model.dimension import Value

Mask = NDArray[np.bool_]
Rows = NDArray[np.int32]

_ALL = slice(None)
_TICKS_PER_SECOND = {"s": 1, "ms": 10**3, "us": 10**6, "ns": 10**9}


@dataclass(frozen=True, eq=False)
class Vector:
    """`values[n]` are numbers, clock ticks or indices into `column.categories`.

    Where `missing[n]` is set the value means nothing; None says that no value is missing.
    """

    column: Column
    values: NDArray[Any]
    missing: Mask | None
    ticks_per_second: int = 1000
    nbytes: int = 0  # of what it does not share with the table

    @classmethod
    def of(cls, column: Column, cells: pa.ChunkedArray) -> "Vector":
        """Shares the memory of `cells` where they are in one piece and none is missing."""
        ticks, is_shared = 1000, column.type not in DISCRETE and not cells.null_count
        if column.type in DISCRETE:
            cells = _codes(cells, column)
        elif column.type == "datetime":
            cells = cells.cast(pa.timestamp("s")) if column.dates_only else cells
            ticks = _TICKS_PER_SECOND[cells.type.unit]
            cells = cells.cast(pa.int64())
        elif column.type == "real" and not pa.types.is_float32(cells.type):
            cells = cells.cast(pa.float64(), safe=False)
        absent = pc.is_null(cells, nan_is_null=True)
        missing = absent.to_numpy() if pc.any(absent).as_py() else None
        filled = cells.fill_null(0) if cells.null_count else cells
        values = filled.to_numpy()
        own = (0 if missing is None else missing.nbytes) + (0 if is_shared else values.nbytes)
        return cls(column, values, missing, ticks, own)

    def taken(self, rows: Rows) -> "Vector":
        missing = None if self.missing is None else self.missing.take(rows)
        return replace(self, values=self.values.take(rows), missing=missing)

    def numbers(self, rows: Rows | slice) -> NDArray[np.float64]:
        """Axis numbers of some rows, NaN where missing."""
        numbers = _at(self.values, rows).astype(np.float64)
        if self.ticks_per_second > 1000:
            numbers /= self.ticks_per_second // 1000
        elif self.ticks_per_second == 1:
            numbers *= 1000
        if self.missing is not None:
            numbers[_at(self.missing, rows)] = np.nan
        return numbers

    def decimals(self, blocks: Iterable[slice], most: int) -> int | None:
        """The fewest places after the point that say every value. None if `most` do not."""
        places = 0
        for block in blocks:
            finite = self.values[block][np.isfinite(self.values[block])]
            wide = finite.astype(np.float64, copy=False)
            while (wide.round(places).astype(finite.dtype) != finite).any():
                if (places := places + 1) > most:
                    return None
        return places

    def within(self, span: Range, rows: slice = _ALL) -> Mask:
        """Which values lie in `span`. It says nothing about the rows that are missing."""
        values = self.values[rows]
        if span.min is None:
            inside = np.ones(len(values), dtype=bool)
        else:
            inside = values >= self._bound(span.min, upper=False)
        if span.max is not None and span.excludes_max:
            inside &= values < self._bound(span.max, upper=False)
        elif span.max is not None:
            inside &= values <= self._bound(span.max, upper=True)
        return inside

    def ends_of(self, span: Range) -> tuple[float, float] | None:
        """The least and the greatest number that is `within` a span. None if no value can be."""
        low = -math.inf if span.min is None else self._bound(span.min, upper=False)
        high = math.inf if span.max is None else self._bound(span.max, upper=not span.excludes_max)
        is_open = span.max is not None and span.excludes_max
        if self.values.dtype.kind == "f":
            low, high = float(low), float(high)
            if is_open:
                return (low, math.nextafter(high, -math.inf)) if low < high else None
        else:
            kind = np.iinfo(self.values.dtype)
            low, high = max(low, kind.min), min(high - 1 if is_open else high, kind.max)
        return (low, high) if low <= high else None

    def among(self, wanted: tuple[Value, ...]) -> Mask:
        """Which values are one of `wanted`. It says nothing about the rows that are missing."""
        if self.column.type in DISCRETE:
            chosen = set(wanted)
            by_code = np.array([each in chosen for each in self.column.categories] + [False])
            return by_code.take(self.values)
        found = np.zeros(len(self.values), dtype=bool)
        for value in wanted:
            found |= self.within(Range(value, value))
        return found

    def _bound(self, value: Value, *, upper: bool) -> int | float:
        # Whole numbers are compared as such: a float would blur them above 2**53.
        exact: Any = value
        if isinstance(value, datetime):
            microseconds = self.column.since_epoch(value) // timedelta(microseconds=1)
            exact = Fraction(microseconds * self.ticks_per_second, 10**6)
        if self.values.dtype.kind == "f":  # a bound of 0.1 must hold a float32 written as 0.1
            fits = abs(exact) <= float(np.finfo(self.values.dtype).max)
            return self.values.dtype.type(exact) if fits else np.float64(exact)
        if math.isinf(exact):
            return float(exact)
        return math.floor(exact) if upper else math.ceil(exact)


def _at(array: NDArray[Any], rows: Rows | slice) -> NDArray[Any]:
    """`take` is much quicker than indexing with 32-bit rows."""
    return array[rows] if isinstance(rows, slice) else array.take(rows)


def plain(cells: pa.ChunkedArray) -> pa.ChunkedArray:
    """The same cells, without dictionary encoding."""
    return cells.cast(cells.type.value_type) if pa.types.is_dictionary(cells.type) else cells


def _codes(cells: pa.ChunkedArray, column: Column) -> pa.ChunkedArray:
    cells = plain(cells)
    codes = pc.index_in(cells, value_set=pa.array(column.categories, cells.type))
    return codes.cast(pa.int16()) if len(column.categories) < 2**15 else codes


def values_of(cells: pa.ChunkedArray) -> list[Any]:
    """The cells as Python values. A float32 keeps its own digits: 0.1, not 0.10000000149."""
    if pa.types.is_float32(cells.type):
        cells = cells.cast(pa.string()).cast(pa.float64())
    return cells.to_pylist()
