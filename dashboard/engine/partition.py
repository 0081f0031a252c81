"""A run of the table's rows, and the arrays derived from it that all viewers share."""

import math
from collections.abc import Hashable, Iterable, Iterator, Mapping
from typing import Any

import numpy as np
import pyarrow as pa
from numpy.typing import ArrayLike, NDArray

from dashboard.engine.bits import Bits, count_of, picked, rows_of, taken, unpacked
from dashboard.engine.cache import Cache
from dashboard.engine.cancellation import cancellable
from dashboard.engine.jitter import jittered
from dashboard.engine.masks import evaluate, rows_named
from dashboard.engine.vector import Mask, Rows, Vector
from dashboard.model.classes import Classes
from dashboard.model.clauses import EVERYTHING, Clause, Records
from dashboard.model.column import DISCRETE, Column
from dashboard.model.scale import BOTTOM, TOP, Scale, into_slots

ALL = slice(None)
_BLOCK = 1 << 17  # rows handled at a time, so that temporary arrays stay in the processor's cache
_SPARSE = 0.02  # a share of rows, below which most cache lines have none
_SMALLEST_CACHE = 64 << 20


class Partition:
    """Rows are numbered from 0 here; a record's id is `offset` plus its row.

    `base` has the same rows before a change of types. It lends the arrays of unchanged columns.
    If it `is_whole`, it has all of the table, and its answers are merged with no others.
    """

    def __init__(
        self,
        cells: pa.Table,
        columns: Mapping[str, Column],
        offset: int = 0,
        base: "Partition | None" = None,
        *,
        is_whole: bool = False,
    ) -> None:
        self._base = base
        self.is_whole: bool = base.is_whole if base else is_whole
        self.cells = cells
        self.columns = columns
        self.offset = offset
        self.size: int = cells.num_rows
        self.caches: list[Cache] = []
        self._vectors = self._cache(math.inf)
        # What follows from a column outlives what follows from a brush, so they do not compete.
        self.by_column = self._cache(16 + 4 * len(columns))
        self.by_clause = self._cache(12)
        self.by_rank = self._cache(17)
        self.tallies = self._cache(12)
        self.ahead = self._cache(24)  # of a drag: see `aggregate/ahead.py`
        # A drag soon fills these two. Masks and rows are quickly made again from the bits.
        self._bits = self._cache(2, _SMALLEST_CACHE // 8)
        self.row_lists = self._cache(4.5, _SMALLEST_CACHE // 2)

    def _cache(self, bytes_per_row: float, least: int = _SMALLEST_CACHE) -> Cache:
        self.caches.append(Cache(max(least, (self.size or 1) * bytes_per_row)))
        return self.caches[-1]

    def vector(self, name: str) -> Vector:
        if lender := self._lender(name):
            return lender.vector(name)
        return self._vectors.get(name, lambda: Vector.of(self.columns[name], self.cells[name]))

    def _lender(self, name: str) -> "Partition | None":
        base = self._base
        return base if base and base.columns.get(name) is self.columns[name] else None

    def before_retyping(self) -> "Partition":
        """The same rows, with every column in the type that expressions see."""
        part = self
        while (base := part._base) is not None:
            if any(each.type != part.columns[name].type for name, each in base.columns.items()):
                return base
            part = base
        return self

    def mask(self, clause: Clause) -> Mask:
        return self.row_lists.get(("mask", clause), lambda: unpacked(self.bits(clause), self.size))

    def rows(self, clause: Clause) -> Rows:
        """The rows for which `clause` holds, ascending."""
        if isinstance(clause, Records):
            return self.row_lists.get(("rows", clause), lambda: rows_named(clause, self))
        return self.row_lists.get(("rows", clause), lambda: rows_of(self.bits(clause)))

    def picked(self, clause: Clause, subject: Hashable, values: NDArray[Any]) -> NDArray[Any]:
        """`values[rows(clause)]`, for levels or classes, which `subject` names."""

        def pick() -> NDArray[Any]:
            if self.count(clause) < _SPARSE * self.size:
                return taken(values, self.rows(clause))
            return picked(values, self.bits(clause))

        return self.row_lists.get((clause, subject), pick)

    def bits(self, clause: Clause) -> Bits:
        return self._bits.get(clause, lambda: evaluate(clause, self))

    def count(self, clause: Clause) -> int:
        return self._bits.get(("count", clause), lambda: count_of(self.bits(clause)))

    def rows_unless_all(self, clause: Clause) -> Rows | None:
        return None if clause == EVERYTHING else self.rows(clause)

    def blocks(self, times: int = 1) -> Iterator[slice]:
        """A loop over them ends once its work is no longer wanted."""
        length = times * _BLOCK
        return cancellable(slice(start, start + length) for start in range(0, self.size, length))

    def positions(self, scale: Scale, rows: Rows | slice = ALL) -> NDArray[np.float64]:
        """See `Scale.position`. A category that the scale leaves out lies beyond its end."""
        if scale.jitter:
            ids = np.arange(*rows.indices(self.size)) if isinstance(rows, slice) else rows
            return jittered(self.positions(scale.exact, rows), self.offset, ids, scale)
        vector = self.vector(scale.dimension)
        if scale.kind != "category":
            return scale.position(vector.numbers(rows))
        by_code = self.by_column.get(("codes", scale), lambda: _by_code(scale, vector.column))
        positions = by_code.take(vector.values[rows])
        if vector.missing is not None:
            positions[vector.missing[rows]] = np.nan
        return positions

    def levels(self, scale: Scale) -> NDArray[np.uint16]:
        """Where each row meets the axis, from 0 at a picture's bottom to 65535 at its top."""
        if lender := self._lender(scale.dimension):
            return lender.levels(scale)

        def quantise() -> NDArray[np.uint16]:
            levels = np.empty(self.size, dtype=np.uint16)
            for block in self.blocks():
                levels[block] = level_of(into_slots(self.positions(scale, block)))
            return levels

        return self.by_column.get(("levels", scale), quantise)

    def classes(self, classes: Classes) -> NDArray[np.uint8]:
        """The class of each row."""
        return self.by_column.get(
            classes, lambda: _classify(self.vector(classes.dimension), classes, self.blocks())
        )


def level_of(places: ArrayLike) -> NDArray[np.uint16]:
    return ((np.asarray(places) - BOTTOM) * (65536 / (TOP - BOTTOM))).astype(np.uint16)


def _by_code(scale: Scale, column: Column) -> NDArray[np.float64]:
    index = {value: float(place) for place, value in enumerate(scale.categories)}
    numbers, outside = [], -np.inf
    for value in column.categories:
        numbers.append(index.get(value, outside))
        outside = np.inf if value in index else outside
    return scale.position([*numbers, np.nan])


def _classify(vector: Vector, classes: Classes, blocks: Iterable[slice]) -> NDArray[np.uint8]:
    if vector.column.type in DISCRETE:
        index = {value: place for place, value in enumerate(classes.values)}
        by_code = [index.get(value, len(index)) for value in vector.column.categories]
        found = np.array([*by_code, 0], dtype=np.uint8).take(vector.values)
    else:
        found = np.empty(len(vector.values), dtype=np.uint8)
        for block in blocks:
            found[block] = np.searchsorted(classes.edges, vector.numbers(block), side="right")
    if vector.missing is not None:
        found[vector.missing] = classes.missing
    return found
