"""The rows that an aggregate is about, each with its group, as a measure gets them."""

from collections.abc import Callable, Hashable
from dataclasses import dataclass, field, replace
from functools import partial
from typing import Any, TypeVar

import numpy as np
import pyarrow as pa
from numpy.typing import NDArray

from dashboard.engine.aggregate import sums
from dashboard.engine.aggregate.groupings import Groups
from dashboard.engine.bits import taken
from dashboard.engine.cache import cached_property
from dashboard.engine.cancellation import cancellable
from dashboard.engine.computing import operand
from dashboard.engine.kernels import PatientKernel
from dashboard.engine.lanes import kernel_input
from dashboard.engine.partition import ALL, Partition
from dashboard.engine.threads import CORES, in_parallel
from dashboard.engine.vector import Rows, Vector
from dashboard.model.classes import Classes
from dashboard.model.clauses import Clause
from dashboard.model.column import ORDERED, Column, weight_in
from dashboard.sources.expressions.syntax import quoted

Floats = NDArray[np.float64]
Block = Rows | slice
Numbers = Callable[[Block], Floats]
Codes = NDArray[np.int32]
Adder = Callable[[Any, Any], None]  # of a `Block`, to an array of totals
Shared = TypeVar("Shared")
_BLOCK = 1 << 16  # rows, whose temporary arrays stay in the processor's cache
_WORTH_SHARING = 8  # blocks
_MOST_DECIMALS = 4  # of money
_COUNTS = "counts"


@dataclass(frozen=True)
class Computed:
    """An expression that gives each record a value, in place of a column's name."""

    text: str


Operand = str | Computed


def text_of(of: Operand) -> str:
    """As an expression."""
    return quoted(of) if isinstance(of, str) else of.text


def weights_of(part: Partition) -> Numbers | None:
    """None if totals are not weighted. NaN for a weight that is not a finite one above zero."""
    if (column := weight_in(part.columns)) is None:
        return None
    numbers = part.vector(column.name).numbers

    def weights(block: Block) -> Floats:
        found = numbers(block)
        return np.where((found > 0) & (found < np.inf), found, np.nan)

    return weights


@dataclass(frozen=True, eq=False)
class GroupedRows:
    """`rows` is None for all of the partition's. If they are those of a clause, it is `among`."""

    part: Partition
    rows: Rows | None
    groups: Groups
    among: Clause | None = None
    _shared: dict[Hashable, Any] = field(default_factory=dict)

    @classmethod
    def of(cls, part: Partition, among: Clause, groups: Groups) -> "GroupedRows":
        return cls(part, part.rows_unless_all(among), groups, among)

    @property
    def size(self) -> int:
        """The number of groups."""
        return self.groups.size

    @property
    def length(self) -> int:
        """The number of rows."""
        return self.part.size if self.rows is None else len(self.rows)

    @cached_property
    def codes(self) -> Codes:
        """The group of each of the rows."""
        return self._codes(self.block)

    @property
    def block(self) -> Block:
        return ALL if self.rows is None else self.rows

    @cached_property
    def counts(self) -> NDArray[np.int64]:
        if not self.groups.keys:
            return np.array([self.length])
        if (known := self._shared.get(_COUNTS)) is not None:
            return known.astype(np.int64)
        zeros = np.zeros(self.size, np.int64)
        return np.sum(self.added(lambda _, *rest: _count(*rest), zeros), axis=0)

    @cached_property
    def weights(self) -> Numbers | None:
        return weights_of(self.part)

    def counts_by(self, classes: Classes) -> NDArray[np.int64]:
        """`[group, class]`"""
        own, count = self.part.classes(classes), classes.missing + 1

        def add(block: Block, codes: Codes, counts: NDArray[np.int64]) -> None:
            found = own[block] if isinstance(block, slice) else taken(own, block, np.int32)
            _count(codes * np.int32(count) + found, counts)

        zeros = np.zeros(self.size * count, np.int64)
        return np.sum(self.added(add, zeros), axis=0).reshape(-1, count)

    def shared(self, key: Hashable, make: Callable[[], Shared]) -> Shared:
        """Made once, for all the measures that need it."""
        if key not in self._shared:
            self._shared[key] = make()
        return self._shared[key]

    def cells(self, of: Operand) -> pa.ChunkedArray:
        """For all of the partition's rows."""
        part = self.part
        if isinstance(of, str):
            return part.cells[of]
        return part.by_column.get(of, lambda: operand(of.text, part))

    def vector(self, of: Operand) -> Vector:
        """A condition counts as 1 or 0."""
        if isinstance(of, str) and self.part.columns[of].type in ORDERED:
            return self.part.vector(of)

        def make() -> Vector:
            cells = self.cells(of)
            if pa.types.is_temporal(cells.type):
                time = Column("", "datetime", dates_only=pa.types.is_date(cells.type))
                return Vector.of(time, cells)
            if pa.types.is_boolean(cells.type):
                vector = Vector.of(Column("", "integer"), cells.cast(pa.int8()))
                return replace(vector, nbytes=2 * len(cells))
            return Vector.of(Column("", "real"), cells)

        return self.part.by_column.get(("numbers", of), make)

    def sums(self, key: Hashable, numbers: Numbers) -> Floats:
        """The compensated sums of the finite `numbers`."""
        add = self._with_codes(lambda block, codes, own: sums.add(codes, numbers(block), own))
        return self._summed(key, add)

    def weighted_sums(self, key: Hashable, numbers: Numbers) -> Floats:
        """As `sums`, of each number times its record's weight, if records have one."""
        if (weights := self.weights) is None:
            return self.sums(key, numbers)
        return self.sums(key, lambda block: numbers(block) * weights(block))

    def numbers(self, of: Operand) -> Numbers:
        """Gives axis numbers. Those of float32 money are its decimals, so that 0.1 is 0.1."""
        numbers, places = self.vector(of).numbers, self._places(of)
        return numbers if places is None else lambda block: numbers(block).round(places)

    def _places(self, of: Operand) -> int | None:
        """How many decimals a float32 operand has, if it has some and they are few."""
        if (vector := self.vector(of)).values.dtype != np.float32:
            return None
        find = partial(vector.decimals, self.part.blocks(), _MOST_DECIMALS)
        return self.part.by_column.get(("decimals", of), find) or None

    def sums_of(self, key: Hashable, of: Operand, above: float = -np.inf) -> Floats:
        """The compensated `weighted_sums` of an operand's values `above` a bound.

        Where it can, a kernel reads them in place.
        """
        vector = self.vector(of)
        if sums.is_wide(vector.column) and not self.weights:
            return self._summed(key, self._with_codes(partial(_add_wide, vector, above)))
        if self._is_read_in_place(of):
            return self._summed(key, self._adder(vector, above))
        numbers = self.numbers(of)
        if above == -np.inf:
            return self.weighted_sums(key, numbers)
        return self.weighted_sums(
            key, lambda block: np.where((x := numbers(block)) > above, x, np.nan)
        )

    def _is_read_in_place(self, of: Operand) -> bool:
        """A small table needs no compiler, and all of a large one is read as quickly by slices."""
        vector = self.vector(of)
        if self.rows is None or self.part.size < _BLOCK or self.weights or self._places(of):
            return False
        is_plain = vector.ticks_per_second == 1000 and vector.values.dtype in sums.READ_IN_PLACE
        return is_plain and self.groups.codes.dtype in sums.CODES_IN_PLACE

    def _adder(self, vector: Vector, above: float) -> Adder:
        values = kernel_input(vector.values, vector.values.dtype)
        missing = kernel_input(np.zeros(0) if vector.missing is None else vector.missing, np.bool_)
        if not self.groups.keys:
            return lambda rows, own: sums.add_ungrouped(rows, values, missing, above, own)
        codes = kernel_input(self.groups.codes, self.groups.codes.dtype)
        return lambda rows, own: sums.add_rows(rows, codes, values, missing, above, own)

    def _summed(self, key: Hashable, add: Adder) -> Floats:
        def make() -> Floats:
            first, *others = self._in_shares(add, sums.blank(self.size))
            for each in others:
                sums.add_sums(np.arange(self.size, dtype=np.int32), each, first)
            if first[:, sums.COUNT].sum() == self.length:  # which spares `counts` its own pass
                self._shared[_COUNTS] = first[:, sums.COUNT]
            return first.T

        return self.shared(key, make)

    def _codes(self, block: Block) -> Codes:
        """In one type, so that one compiled kernel serves every grouping."""
        codes = self.groups.codes
        if isinstance(block, slice):
            return codes[block].astype(np.int32, copy=False)
        if not self.groups.keys:
            return np.zeros(len(block), np.int32)
        return taken(codes, block, np.int32)

    def added(self, add: Callable[[Block, Codes, Any], None], zeros: NDArray[Any]) -> list[Any]:
        """What each thread has added to its own copy of `zeros`."""
        return self._in_shares(self._with_codes(add), zeros)

    def _with_codes(self, add: Callable[[Block, Codes, Any], None]) -> Adder:
        def with_codes(block: Block, own: Any) -> None:
            if isinstance(block, slice):
                return add(block, self._codes(block), own)
            return add(block, self.shared(("codes", block[0]), lambda: self._codes(block)), own)

        return with_codes

    def _in_shares(self, add: Adder, zeros: NDArray[Any]) -> list[Any]:
        starts = range(0, self.length, _BLOCK)
        shares = CORES if len(starts) >= _WORTH_SHARING else 1

        def total(share: int) -> NDArray[Any]:
            own = zeros.copy()
            for start in cancellable(starts[share::shares]):
                block = slice(start, start + _BLOCK)
                add(block if self.rows is None else self.rows[block], own)
            return own

        return [total(0)] if shares == 1 else in_parallel(total, range(shares))


def _add_wide(vector: Vector, above: float, block: Block, codes: Codes, own: Floats) -> None:
    values = vector.values[block]
    wanted = values > above if vector.missing is None else (values > above) & ~vector.missing[block]
    sums.add_integers(codes[wanted], values[wanted], own)


def listed_rows(block: Block, size: int) -> Rows:
    """A block of a partition of `size` rows, for a kernel."""
    return np.arange(*block.indices(size), dtype=np.int32) if isinstance(block, slice) else block


def warm_up() -> None:
    _count.compiled(np.zeros(1, np.int32), np.zeros(1, np.int64))
    sums.warm_up()


@PatientKernel
def _count(codes: Codes, counts: NDArray[np.int64]) -> None:
    for code in codes:
        counts[np.uint32(code)] += 1  # unsigned indices need no check for wrapping
