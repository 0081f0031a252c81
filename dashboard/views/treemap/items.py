"""What a treemap is made of: its few records, or the engine's totals for the groups of many."""

from collections.abc import Iterable
from dataclasses import dataclass
from functools import reduce
from operator import and_

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc
from numpy.typing import NDArray

from dashboard.drawing.marks import Floats
from dashboard.engine.aggregate.groupings import encoded, one_of
from dashboard.engine.aggregate.measure_base import Measure
from dashboard.engine.aggregate.measures import CommonestClass, Count, FirstRecord, Sum
from dashboard.engine.aggregate.question import MOST_GROUPS, Aggregate, Counts, GroupCount, Totals
from dashboard.engine.aggregate.rows import Computed
from dashboard.engine.engine import Engine
from dashboard.engine.partition import ALL
from dashboard.engine.questions.records import Cells, Place
from dashboard.engine.vector import Vector, plain, values_of
from dashboard.model.classes import Classes
from dashboard.model.clauses import EVERYTHING, NOTHING, Clause
from dashboard.model.column import Column
from dashboard.model.dimension import Value
from dashboard.model.errors import UserError
from dashboard.sources.expressions.syntax import quoted
from dashboard.view.context import Context
from dashboard.wording.quantities import COUNT, Quantity

Key = Value | None  # a group's value on one level
FIRST, _CLASS = "first()", "class()"


@dataclass(frozen=True, eq=False)
class Level:
    """One column of the path: `codes[item]` indexes `values`, and is -1 where it is missing."""

    column: Column
    codes: Counts
    values: pa.Array

    @classmethod
    def of(cls, column: Column, cells: pa.ChunkedArray) -> "Level":
        codes, values = encoded(cells)
        is_missing = values.is_null().to_numpy(zero_copy_only=False)[codes]
        return cls(column, np.where(is_missing, -1, codes.astype(np.int64)), values)

    def key(self, item: int) -> Key:
        code = int(self.codes[item])
        return None if code < 0 else self.column.parse(values_of(self.values[code : code + 1])[0])

    def holds(self, cell: pa.ChunkedArray) -> NDArray[np.bool_]:
        """Which items have the value of one cell."""
        found = pc.index_in(plain(cell), value_set=self.values, skip_nulls=True)[0].as_py()
        return self.codes == (-1 if found is None else found)


@dataclass(frozen=True, eq=False)
class Items:
    """Each array is `[item]`. An item is a record, or a group's records of one colour category.

    `drawn` of its `counts` records have a positive size, and `first` is the id of one of them.
    Groups have their `totals`.
    """

    are_records: bool
    levels: tuple[Level, ...]
    names: Level | None
    sizes: Floats
    counts: Counts
    drawn: Counts
    first: Counts
    classes: Counts
    totals: Totals | None = None


@dataclass(frozen=True)
class Source:
    """Where items come from: the columns to group `by`, and those that name, size and colour.

    `area` is a measure in place of the column `size`, and `shade` the total that colours groups.
    """

    viewer: Context
    by: tuple[str, ...]
    name: str | None
    size: str | None
    classes: Classes | None
    area: Quantity | None = None
    shade: Quantity | None = None

    @property
    def engine(self) -> Engine:
        return self.viewer.engine

    @property
    def has_measure(self) -> bool:
        return bool(self.area or (self.shade and not self.classes))

    def records(self, among: Clause) -> Items:
        cells = self.engine.ask(Cells(among))
        placed = self.engine.ask(Place(among, (), (self.classes,) if self.classes else ()))
        ones = np.ones(len(cells), dtype=np.int64)
        sizes = self._numbers(cells, self.size) if self.size else ones.astype(np.float64)
        sizes = -sizes if self.is_negative else sizes
        if (weight := self.viewer.state.weight) and not self.sizing.counts_once:
            sizes = sizes * np.fmax(self._numbers(cells, weight), 0)
        drawn = np.isfinite(sizes) & (sizes > 0)
        return Items(
            True,
            self._levels(cells, self.by),
            self._levels(cells, (self.name,))[0] if self.name else None,
            np.where(drawn, sizes, 0.0),
            ones,
            drawn * ones,
            placed.ids,
            placed.classes[0] * ones if self.classes else 0 * ones,
        )

    def groups(self, among: Clause) -> Items:
        """The items line up by index, whichever records they are totalled over."""
        totals, size = self.totals(among), self.sizing.name
        sizes = np.fmax(totals[size], 0)
        keys = pa.table(dict(zip(self.by, totals.keys, strict=False)))
        return Items(
            False,
            self._levels(keys, self.by),
            None,
            sizes,
            totals.counts,
            totals.counts * (sizes > 0) if self.area else totals.measured(size),
            totals[FIRST].astype(np.int64),
            totals[_CLASS].astype(np.int64) if _CLASS in totals.states else 0 * totals.counts,
            totals,
        )

    def totals(self, among: Clause) -> Totals:
        """Of each item: the `quantities`, its first record, and its category's class."""
        viewer = self.viewer
        asked = [*self.quantities, viewer.quantity(FIRST, FirstRecord())]
        if self.classes and not self.shade:
            asked.append(viewer.quantity(_CLASS, CommonestClass(self.classes)))
        return viewer.totals(among, self._split(self.by), asked)

    @property
    def quantities(self) -> list[Quantity]:
        """What a tile shows by its area and its colour."""
        return list(dict.fromkeys(filter(None, (self.sizing, self.shade))))

    @property
    def sizing(self) -> Quantity:
        return self.area or self.viewer.quantity(self.size or COUNT, self._summed)

    @property
    def _summed(self) -> Measure:
        if self.size and self.is_negative:
            return Sum(Computed(f"-number({quoted(self.size)})"), positive=True)
        return Sum(self.size, positive=True) if self.size else Count()

    @property
    def is_negative(self) -> bool:
        """Whether no size in the table is positive, so that areas are magnitudes."""
        column = self.engine.columns.get(self.size or "")
        return bool(column and (column.low or 0) < 0 and (column.high or 0) <= 0)

    def group(self, keys: Iterable[Key]) -> Clause:
        return group_clause((self.engine.columns[name] for name in self.by), keys)

    def total(self, among: Clause) -> float:
        total: float = self.viewer.totals(among, (), [self.sizing]).exact(self.sizing.name).item(0)
        return total

    def adds_records_up(self) -> bool:
        """Whether some group has several records. Groups too many to total count as records."""
        engine, by = self.engine, self.by
        if not by or engine.ask(GroupCount(by)) > MOST_GROUPS:
            return False
        return engine.derived.get(
            ("adds up", by), lambda: len(engine.ask(Aggregate(NOTHING, by)).counts) < engine.size
        )

    def depth_that_fits(self) -> int:
        """How many levels can be totalled before the answer grows as large as a table."""
        for depth in range(len(self.by), 0, -1):
            if self.engine.ask(GroupCount(self._split(self.by[:depth]))) <= MOST_GROUPS:
                return depth
        raise UserError(
            "There are too many records for a tile each. Filter them, or start the path in the "
            f"view's settings with a column that has at most {MOST_GROUPS:,} values."
        )

    def _split(self, by: tuple[str, ...]) -> tuple[str, ...]:
        """With the dimension of the stripes, if their sizes add up to a tile's."""
        is_striped = not (self.shade or self.area) and self.sizing.adds_up
        if is_striped and self.classes and self.classes.dimension not in by:
            return (*by, self.classes.dimension)
        return by

    def _levels(self, cells: pa.Table, names: tuple[str, ...]) -> tuple[Level, ...]:
        return tuple(Level.of(self.engine.columns[name], cells[name]) for name in names)

    def _numbers(self, cells: pa.Table, name: str) -> Floats:
        return Vector.of(self.engine.columns[name], cells[name]).numbers(ALL)


def group_clause(columns: Iterable[Column], keys: Iterable[Key]) -> Clause:
    """The records of the group that has these keys on the first levels."""
    parts = (one_of(column, [key]) for column, key in zip(columns, keys, strict=False))
    return reduce(and_, parts, EVERYTHING)
