"""The engine: it puts a question to every partition of the table and merges the answers."""

from abc import ABC, abstractmethod
from collections.abc import Callable, Mapping, Sequence
from copy import copy
from dataclasses import replace
from functools import partial, reduce
from operator import add
from threading import Lock
from typing import Generic, TypeVar

import pyarrow as pa
from cachetools import LRUCache

from dashboard.engine.cache import Cache
from dashboard.engine.cancellation import check_wanted
from dashboard.engine.conversion import converted
from dashboard.engine.partition import Partition
from dashboard.engine.profile import profile
from dashboard.engine.threads import in_parallel
from dashboard.model.column import Column, find_column
from dashboard.model.dimension import DimensionType, Value
from dashboard.model.errors import UserError
from dashboard.sources.arrow import dimension_type
from dashboard.sources.expressions import Expression, evaluate
from dashboard.sources.table import Table
from dashboard.sources.values.booleans import in_words

Answer = TypeVar("Answer")

_RETYPED_ENGINES = 8
_DERIVED_BYTES = 1 << 20
_LEVEL_BYTES = 32 << 10  # a cache counts an engine as 1 KB


class Question(ABC, Generic[Answer]):
    """A frozen dataclass that asks for something small: its size never follows the table's."""

    @abstractmethod
    def answer(self, part: Partition) -> Answer:
        """The answer for the rows of one partition."""

    @abstractmethod
    def merge(self, answers: Sequence[Answer]) -> Answer:
        """One answer from those of two or more partitions, given in the table's order.

        On a cluster, some of `answers` have been merged already.
        """


class Additive(Question[Answer]):
    """Its answers, which are numbers or arrays of one shape, add up."""

    def merge(self, answers: Sequence[Answer]) -> Answer:
        return reduce(add, answers)


class Engine:
    """Answers in this process. It is read-only, and all viewers of a table share it.

    `derived` holds small things that took several questions to find, such as rank scales.
    `levels` holds the engines that add clusters to this one.
    """

    columns: Mapping[str, Column]
    _partitions: list[Partition]

    def __init__(self, table: Table, partitions: int = 1) -> None:
        cells = table.arrow.combine_chunks()
        profiles = in_parallel(
            lambda name: profile(name, table.types[name], cells[name]), cells.column_names
        )
        columns = {each.name: replace(each, words=table.words.get(each.name)) for each in profiles}
        self._begin(cells.num_rows, columns)
        rows = max(1, -(-self.size // partitions))
        self._partitions = [
            Partition(cells.slice(start, rows), self.columns, start)
            for start in range(0, max(1, self.size), rows)
        ]
        self._cells = cells

    def _begin(self, size: int, columns: Mapping[str, Column]) -> None:
        """Sets up what does not depend on where the partitions are."""
        self.size = size
        self._partitions = []
        self.columns = columns
        self.derived, self.levels = Cache(_DERIVED_BYTES), Cache(_LEVEL_BYTES)
        self._base: Engine | None = None
        self._retyped: LRUCache[object, Engine] = LRUCache(_RETYPED_ENGINES)
        self._lock = Lock()

    def ask(self, question: Question[Answer]) -> Answer:
        check_wanted()
        if len(self._partitions) == 1:
            return question.answer(self._partitions[0])
        return question.merge(in_parallel(question.answer, self._partitions))

    def caches(self) -> list[Cache]:
        """All that this process holds for the table and can make again."""
        engines = self, *list(self._retyped.values())
        return [cache for each in engines for part in each._partitions for cache in part.caches]

    def retyped(
        self,
        types: Mapping[str, DimensionType],
        orders: Mapping[str, tuple[Value, ...]] | None = None,
    ) -> "Engine":
        """The engine in which columns have these types and orders, and otherwise their own."""
        if self._base is not None:
            return self._base.retyped(types, orders)
        wanted = {find_column(self.columns, name).name: kind for name, kind in types.items()}
        changes = {name: kind for name, kind in wanted.items() if kind != self.columns[name].type}
        key = frozenset(changes.items())
        typed = self._variant(key, lambda: self._with(changes)) if changes else self
        if not orders:
            return typed
        ordered = {name: typed.columns[name].in_order(each) for name, each in orders.items()}
        return self._variant(
            (key, *orders.items()), lambda: typed._described({**typed.columns, **ordered})
        )

    def _variant(self, key: object, make: Callable[[], "Engine"]) -> "Engine":
        with self._lock:
            if key not in self._retyped:
                self._retyped[key] = make()
            return self._retyped[key]

    def widened(self, computed: Mapping[str, str]) -> "Engine":
        """The engine with further columns, each from an expression."""
        engine = self
        for pair in computed.items():
            engine = engine._variant(pair, partial(engine.with_column, *pair))
        return engine

    def with_column(self, name: str, expression: str) -> "Engine":
        words = {each.name: each.words for each in self.columns.values() if each.words}
        values = evaluate(Expression(expression), self._cells, words)
        values = values.cast(pa.float64()) if pa.types.is_null(values.type) else values
        values = pa.chunked_array([values.combine_chunks()])
        column = profile(name, dimension_type(name, values), values)
        engine = Engine.__new__(Engine)
        engine._begin(self.size, {**self.columns, name: column})
        engine._cells = cells = self._cells.append_column(name, values)
        engine._partitions = [
            Partition(cells.slice(part.offset, part.size), engine.columns, part.offset, part)
            for part in self._partitions
        ]
        return engine

    def _with(self, changes: Mapping[str, DimensionType]) -> "Engine":
        cells, columns = self._cells, dict(self.columns)
        for name, kind in changes.items():
            columns[name], values = self._converted(name, kind)
            cells = cells.set_column(cells.column_names.index(name), name, values)
        return self._described(columns, cells)

    def _described(self, columns: Mapping[str, Column], cells: pa.Table | None = None) -> "Engine":
        """The same rows as other `columns`, and as other `cells` if their types differ."""
        engine, cells = copy(self), self._cells if cells is None else cells
        engine._base, engine._cells, engine.columns = self._base or self, cells, columns
        engine.derived, engine.levels = Cache(_DERIVED_BYTES), Cache(_LEVEL_BYTES)
        engine._partitions = [
            Partition(cells.slice(part.offset, part.size), columns, part.offset, part)
            for part in self._partitions
        ]
        return engine

    def _converted(self, name: str, kind: DimensionType) -> tuple[Column, pa.ChunkedArray]:
        for key, other in self._retyped.items():
            if isinstance(key, frozenset) and (name, kind) in key:
                return other.columns[name], other._cells[name]
        # As a whole, since a decimal mark or an order of day and month must hold in all partitions.
        cells, was = self._cells[name], self.columns[name].type
        words = self.columns[name].words if kind in ("category", "text") else None
        try:
            values = converted(in_words(cells, words), "text" if words else was, kind)
        except UserError as error:
            raise UserError(f'"{name}" cannot become {kind}: {error}.') from None
        return replace(profile(name, kind, values), words=words), values
