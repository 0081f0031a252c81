"""How a worker makes a partition. Any worker can follow a recipe, so none is irreplaceable."""

from abc import ABC, abstractmethod
from collections.abc import Mapping
from dataclasses import dataclass, field
from itertools import count

import pyarrow as pa
import pyarrow.compute as pc

from dashboard.engine.computing import Definition, computed, with_column
from dashboard.engine.conversion import converted, from_epoch
from dashboard.engine.vector import plain
from dashboard.model.column import Column
from dashboard.model.dimension import DimensionType
from dashboard.model.errors import UserError
from dashboard.sources import table_from_arrow
from dashboard.sources.formats import explained
from dashboard.sources.lookups import Join
from dashboard.sources.pandas_types import holds_intervals
from dashboard.sources.shards import Footers, Shard

DIGEST, NOTES, UNITS, CLOCKS, INTERVALS = b"digest", b"notes", b"units", b"clocks", b"intervals"
_serials = count()


class Step(ABC):
    @abstractmethod
    def cells(self, before: pa.Table, shard: int) -> pa.Table:
        """The cells of a partition after this step."""


@dataclass(frozen=True, eq=False)
class Recipe:
    """`step` applied to the cells of `parent`. `offsets` has each partition's, then the size.

    `columns` is empty until they have been measured. `lender` is the `base` of the partitions.
    """

    offsets: tuple[int, ...]
    step: Step | None
    parent: "Recipe | None" = None
    columns: Mapping[str, Column] = field(default_factory=dict)
    lender: "Recipe | None" = None
    serial: int = field(default_factory=lambda: next(_serials))

    def then(self, step: Step) -> "Recipe":
        return Recipe(self.offsets, step, self)

    def with_columns(
        self, columns: Mapping[str, Column], lender: "Recipe | None" = None
    ) -> "Recipe":
        return Recipe(self.offsets, None, self, columns, lender)

    def lineage(self) -> list["Recipe"]:
        """This and all that it is made from, the first step first. A lender is among them."""
        recipes = [self]
        while recipes[-1].parent:
            recipes.append(recipes[-1].parent)
        return recipes[::-1]


@dataclass(frozen=True, eq=False)
class Read(Step):
    """What was noticed on the way is left in the schema's metadata."""

    footers: Footers
    shards: list[Shard]

    def cells(self, before: pa.Table, shard: int) -> pa.Table:
        with explained(self.footers.path):
            stored, digest = self.footers.read(self.shards[shard])
        table = table_from_arrow(stored)
        clocks = [
            name
            for name, kind in zip(stored.column_names, stored.schema.types, strict=True)
            if pa.types.is_time(kind) and name in table.types
        ]
        intervals = [each.name for each in stored.schema if holds_intervals(each)]
        noticed = {NOTES: table.notes, UNITS: table.units, CLOCKS: clocks, INTERVALS: intervals}
        said = {key: "\0".join(each) for key, each in noticed.items()}
        return table.arrow.combine_chunks().replace_schema_metadata({DIGEST: digest, **said})


@dataclass(frozen=True, eq=False)
class Conform(Step):
    """Gives all partitions one schema, and each coded column one dictionary.

    By their `digests`, it refuses rows that have been read again from files that have changed.
    """

    schema: pa.Schema
    dictionaries: Mapping[str, pa.Array]
    digests: tuple[bytes, ...]

    def cells(self, before: pa.Table, shard: int) -> pa.Table:
        if before.schema.metadata[DIGEST] != self.digests[shard]:
            raise UserError("The data has changed since it was read. Reload the page.")
        for wanted in self.schema:
            if wanted.name in self.dictionaries:
                cells = _recoded(before[wanted.name], self.dictionaries[wanted.name], wanted.type)
            else:
                cells = before[wanted.name].cast(wanted.type)
            before = with_column(before, wanted.name, cells)
        return before.replace_schema_metadata()


def _recoded(cells: pa.ChunkedArray, labels: pa.Array, kind: pa.DataType) -> pa.Array:
    coded = cells.combine_chunks()
    codes = pc.index_in(coded.dictionary, labels).cast(kind.index_type).take(coded.indices)
    return pa.DictionaryArray.from_arrays(codes, labels, ordered=kind.ordered)


@dataclass(frozen=True, eq=False)
class Compute(Step):
    """`columns` are those that it may read."""

    name: str
    definition: Definition
    columns: Mapping[str, Column]

    def cells(self, before: pa.Table, shard: int) -> pa.Table:
        values = computed(self.definition, before, self.columns)
        return with_column(before, self.name, values)


@dataclass(frozen=True, eq=False)
class LookUp(Step):
    name: str
    join: Join

    def cells(self, before: pa.Table, shard: int) -> pa.Table:
        values = self.join.rows[self.name].take(self.join.places(before))
        return before.append_column(self.name, values.combine_chunks())


@dataclass(frozen=True)
class Convert(Step):
    """Changes a column's type where no cell depends on another."""

    name: str
    old: DimensionType
    new: DimensionType

    def cells(self, before: pa.Table, shard: int) -> pa.Table:
        return with_column(before, self.name, converted(before[self.name], self.old, self.new))


@dataclass(frozen=True)
class FromEpoch(Step):
    """The whole column has told the unit, which a partition with no value could not."""

    name: str
    ticks: int

    def cells(self, before: pa.Table, shard: int) -> pa.Table:
        return with_column(before, self.name, from_epoch(before[self.name], self.ticks))


@dataclass(frozen=True, eq=False)
class Translate(Step):
    """Puts `new[n]` in place of `old[n]` throughout a column."""

    name: str
    old: pa.Array
    new: pa.Array

    def cells(self, before: pa.Table, shard: int) -> pa.Table:
        places = pc.index_in(plain(before[self.name]), self.old)
        return with_column(before, self.name, self.new.take(places.combine_chunks()))
