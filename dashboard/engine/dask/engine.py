"""The engine of a table that a cluster holds. This process knows only its columns."""

import hashlib
from collections.abc import Callable, Hashable, Mapping
from dataclasses import replace
from itertools import accumulate

import pyarrow as pa

from dashboard.engine.aggregate.per import definition_of
from dashboard.engine.computing import Definition
from dashboard.engine.conversion import converted, is_cell_by_cell
from dashboard.engine.dask.connection import UnreachableError
from dashboard.engine.dask.recipes import (
    NOTES,
    UNITS,
    Compute,
    Convert,
    FromEpoch,
    Read,
    Recipe,
    Step,
    Translate,
)
from dashboard.engine.dask.requests import Cluster, cluster_at
from dashboard.engine.dask.surveys import Distinct, Profiles, Surveys, conforming, types_of
from dashboard.engine.engine import Answer, Engine, Question
from dashboard.engine.keyed import Keys, keys_by_column, once_per
from dashboard.engine.variants import AddedColumn
from dashboard.model.column import NUMBERS, Column
from dashboard.model.dimension import DimensionType
from dashboard.model.epochs import ticks_per_second
from dashboard.model.errors import UserError
from dashboard.sources import ReadOptions, Table
from dashboard.sources.folders import is_parquet
from dashboard.sources.formats import explained
from dashboard.sources.locations import Location, is_several
from dashboard.sources.pandas_types import RANGE_INDEX
from dashboard.sources.remarks import once
from dashboard.sources.shards import read_footers

MOST_TRANSLATED = 200_000
_PARTITIONS_A_WORKER = 4


class DaskEngine(Engine):
    """`fingerprint` differs if any cell of the files does."""

    def __init__(self, cluster: Cluster, recipe: Recipe, fingerprint: str) -> None:
        self._begin(recipe.offsets[-1], recipe.columns)
        self._cluster, self._recipe, self.fingerprint = cluster, recipe, fingerprint

    def _answer(self, question: Question[Answer]) -> Answer:
        return self._cluster.ask(self._recipe, question)

    def with_column(self, name: str, expression: str | None) -> "DaskEngine":
        """The engine with one more column: a computed one, or else an empty one."""
        return self._with_defined(name, definition_of(expression or "null", self))

    def with_step(self, name: str, step: Step, keys: Keys | None) -> "DaskEngine":
        """The engine with the column that a step adds, which is totalled once per `keys`."""
        wider = self._recipe.then(step)
        types = types_of(self._cluster.ask(wider, Surveys(name)))
        columns = {**self.columns, name: self._profiled(wider, name, types[name], keys)}
        return DaskEngine(self._cluster, wider.with_columns(columns), self.fingerprint)

    def _with_defined(self, name: str, definition: Definition) -> "DaskEngine":
        keys = once_per([definition.text], keys_by_column(self.columns))
        return self.with_step(name, Compute(name, definition, self.columns), keys)

    def _profiled(
        self, recipe: Recipe, name: str, kind: DimensionType, keys: Keys | None
    ) -> Column:
        column = _profiles(self._cluster, recipe, {name: kind})[name]
        return self.calendar.given_to(replace(column, once_per=keys))

    def _shared_as(self, *origin: Hashable) -> Hashable:
        return object()  # the workers make a column anew for each recipe

    def _with_computed(
        self, name: str, definition: Callable[[], Definition], added: AddedColumn
    ) -> "DaskEngine":
        return self._with_defined(name, definition())

    def _with(
        self, changes: Mapping[str, DimensionType], added: Mapping[Hashable, AddedColumn]
    ) -> "DaskEngine":
        recipe, columns = self._recipe, dict(self.columns)
        for name, kind in changes.items():
            try:
                recipe = recipe.then(self._conversion(name, kind))
                columns[name] = self._profiled(recipe, name, kind, columns[name].once_per)
            except UnreachableError:
                raise
            except UserError as error:
                why = str(error).removesuffix(".")
                raise UserError(f'"{name}" cannot become {kind}: {why}.') from None
        return self._described(columns, recipe)

    def _described(
        self, columns: Mapping[str, Column], cells: Recipe | None = None
    ) -> "DaskEngine":
        recipe = (cells or self._recipe).with_columns(columns, lender=self._recipe)
        engine = DaskEngine(self._cluster, recipe, self.fingerprint)
        engine._base = self._base or self
        return engine

    def _conversion(self, name: str, kind: DimensionType) -> Step:
        column, old = self.columns[name], self.columns[name].type
        is_dated = old in NUMBERS and kind == "datetime"
        if is_dated and (ticks := ticks_per_second(column.low, column.high)):
            return FromEpoch(name, ticks)
        if is_cell_by_cell(old, kind):
            return Convert(name, old, kind)
        # Here, since a decimal mark or an order of day and month must hold in all partitions.
        values = self.ask(Distinct(name, MOST_TRANSLATED))
        if values is None:
            raise UserError(
                f"it has over {MOST_TRANSLATED:,} different values, the most that a cluster "
                "converts. Store it as that type"
            )
        new = converted(pa.chunked_array([values]), old, kind)
        return Translate(name, values, new.combine_chunks())


def open_parquet(
    address: str, path: Location, options: ReadOptions | None = None, partitions: int | None = None
) -> tuple[Table, DaskEngine]:
    """Has the workers read a file or a folder. The table describes it, and has no rows."""
    options = options or ReadOptions()
    with explained(path):
        if not (is_several(path) or is_parquet(path)):
            raise UserError(
                "is not Parquet, and a cluster reads nothing else. "
                "Convert it with `brushline export`, or remove engine."
            )
        footers = read_footers(path, options)
    cluster = cluster_at(address)
    shards = footers.shards(partitions or _PARTITIONS_A_WORKER * len(cluster.connection.seats()))
    sizes = (sum(group.rows for group in shard) for shard in shards)
    stored = Recipe(tuple(accumulate(sizes, initial=0)), Read(footers, shards))
    surveys = cluster.ask(stored, Surveys())
    conform = conforming(surveys)
    types, recipe = types_of(surveys), stored.then(conform)
    recipe = recipe.with_columns(_profiles(cluster, recipe, types))
    notes = *footers.remarks.notes, *surveys[0].noticed(NOTES)
    units = dict.fromkeys(surveys[0].noticed(UNITS), "s")
    empty, warnings = conform.schema.empty_table(), once(footers.remarks.warnings)
    table = Table(empty, types, notes, warnings, units, provenance=footers.provenance)
    implied = {each.name for each in footers.schema if each.metadata == RANGE_INDEX}
    held = {name: kind for name, kind in types.items() if name not in implied}
    storage = [conform.schema.field(name).type for name in held]
    digest = hashlib.sha256(f"{held}{storage}{conform.digests}".encode())
    return table, DaskEngine(cluster, recipe, digest.hexdigest()[:16])


def _profiles(
    cluster: Cluster, recipe: Recipe, types: Mapping[str, DimensionType]
) -> dict[str, Column]:
    return {column.name: column for column, _ in cluster.ask(recipe, Profiles(types))}
