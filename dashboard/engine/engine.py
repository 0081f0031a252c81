"""The engine: it puts a question to every partition of the table and merges the answers."""

from abc import ABC, abstractmethod
from collections.abc import Callable, Hashable, Iterator, Mapping, Sequence
from contextlib import contextmanager
from contextvars import ContextVar
from copy import copy
from dataclasses import dataclass, replace
from functools import partial, reduce
from operator import add
from typing import Any, Generic, TypeVar

import pyarrow as pa

from dashboard.engine.cache import Cache
from dashboard.engine.cancellation import check_wanted
from dashboard.engine.computing import (
    Definition,
    computed,
    counted_size,
    estimated_size,
    with_column,
)
from dashboard.engine.conversion import converted
from dashboard.engine.keyed import keys_by_column, once_per
from dashboard.engine.partition import Partition
from dashboard.engine.profile import profile
from dashboard.engine.threads import in_parallel
from dashboard.engine.variants import AddedColumn, Variants
from dashboard.model.calendar import Calendar
from dashboard.model.column import NUMBERS, Column, find_column
from dashboard.model.dimension import DimensionType, Value
from dashboard.model.errors import UserError
from dashboard.sources.arrow import dimension_type
from dashboard.sources.expressions import Expression, words_in
from dashboard.sources.expressions.syntax import quoted
from dashboard.sources.table import Table
from dashboard.sources.values.booleans import in_words

Answer = TypeVar("Answer")

MOST_ROWS = 100_000_000  # of a partition, whose rows and sums of colours then fit in 32 bits
_DERIVED_BYTES, _FRAMES_BYTES = 1 << 20, 16 << 20
_BITS_A_ROW = {"boolean": 1, "category": 32, "integer": 64, "real": 64, "datetime": 64}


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


@dataclass(frozen=True)
class _Size(Additive[int]):
    """The bytes of an expression's values: estimated, or else counted up to `most`."""

    definition: Definition
    most: int | None = None

    def answer(self, part: Partition) -> int:
        if self.most is None:
            return estimated_size(self.definition, part)
        return counted_size(self.definition, part, self.most)


Listener = Callable[["Engine", Question[Any]], None]
_listener: ContextVar[Listener | None] = ContextVar("listener", default=None)


@contextmanager
def overhearing(listener: Listener) -> Iterator[None]:
    """Tells it of each question that the block asks, and of which engine."""
    token = _listener.set(listener)
    try:
        yield
    finally:
        _listener.reset(token)


class Engine:
    """Answers in this process. It is read-only, and all viewers of a table share it.

    `derived` holds small things that took several questions to find, such as rank scales.
    `frames` has what was drawn from its answers, for other viewers to show.
    `variants` has the engines with other columns, types or clusters that viewers are using.
    `formulas` are those of the layout's computed columns, which the table holds by the usual
    calendar. Every time column has the engine's `calendar`.
    """

    columns: Mapping[str, Column]
    formulas: Mapping[str, str] = {}
    calendar = Calendar()
    _partitions: list[Partition]

    def __init__(self, table: Table, partitions: int = 1) -> None:
        cells = table.arrow.combine_chunks()
        profiles = in_parallel(
            lambda name: profile(name, table.types[name], cells[name]), cells.column_names
        )
        columns = {
            name: replace(each, words=table.words.get(name), once_per=table.once_per.get(name))
            for name, each in zip(cells.column_names, profiles, strict=True)
        }
        self._begin(cells.num_rows, columns)
        partitions = max(partitions, -(-self.size // MOST_ROWS))
        rows = max(1, -(-self.size // partitions))
        self._partitions = [
            Partition(cells.slice(start, rows), self.columns, start, is_whole=partitions == 1)
            for start in range(0, max(1, self.size), rows)
        ]
        self._cells = cells

    def _begin(self, size: int, columns: Mapping[str, Column]) -> None:
        """Sets up what does not depend on where the partitions are."""
        self.size = size
        self._partitions = []
        self.columns = columns
        self.derived, self.frames = Cache(_DERIVED_BYTES), Cache(_FRAMES_BYTES)
        self.variants: Variants[Engine] = Variants()
        self._base: Engine | None = None
        self._added: Mapping[Hashable, AddedColumn] = {}  # a computed one by its name

    def ask(self, question: Question[Answer]) -> Answer:
        check_wanted()
        if listener := _listener.get():
            listener(self, question)
        return self._answer(question)

    def _answer(self, question: Question[Answer]) -> Answer:
        if len(self._partitions) == 1:
            return question.answer(self._partitions[0])
        return question.merge(in_parallel(question.answer, self._partitions))

    def caches(self) -> list[Cache]:
        """All that this process holds for the table and can make again."""
        engines = {self, *self.variants.engines()}
        parts = (part for each in engines for part in each._partitions)
        return [*(each.frames for each in engines), *(one for p in parts for one in p.caches)]

    def with_calendar(self, calendar: Calendar) -> "Engine":
        """Its `formulas` are not worked out again: `widening.dated` does both."""

        def make() -> Engine:
            engine = self._described({n: calendar.given_to(c) for n, c in self.columns.items()})
            engine._base = None  # so that other types are made from it, and keep its calendar
            return engine

        return self.variant(calendar, make, calendar)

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
        typed = self.variant(key, partial(self._retyped, changes)) if changes else self
        if not orders:
            return typed
        ordered = {name: typed.columns[name].in_order(each) for name, each in orders.items()}
        return typed.variant(
            ("orders", *orders.items()), lambda: typed._described({**typed.columns, **ordered})
        )

    def weighted(self, name: str | None) -> "Engine":
        """The engine whose totals are weighted by this column. Retype it first."""
        if name is None:
            return self
        weight = replace(find_column(self.columns, name, NUMBERS), is_weight=True)
        return self.variant(
            ("weight", name), lambda: self._described({**self.columns, weight.name: weight})
        )

    def variant(
        self, key: Hashable, make: Callable[[], "Engine"], calendar: Calendar | None = None
    ) -> "Engine":
        """An engine that is made from this one, and shared for as long as anyone holds it."""

        def joined() -> Engine:
            engine = make()
            engine.variants, engine._added = self.variants, {**self._added, **engine._added}
            engine.calendar = calendar or self.calendar
            return engine

        return self.variants.engine((self, key), joined)

    def of_cells(self, cells: pa.Table) -> "Engine":
        """An engine in this process for a few records, which `Cells` has fetched from this one."""
        engine = Engine.__new__(Engine)
        engine._begin(cells.num_rows, self.columns)
        engine._cells, engine.calendar = cells.combine_chunks(), self.calendar
        engine._partitions = [Partition(engine._cells, self.columns)]
        return engine

    def with_computed(
        self, name: str, text: str, definition: Callable[[], Definition], size: Callable[[int], int]
    ) -> "Engine":
        """See `widening.widened`, and for `size`, `Variants.column`."""
        # Keyed by the columns that it reads, so that it outlasts the removal of any other.
        read = tuple(map(self._added.get, Expression(text).names_among(self.columns)))
        added = self.variants.column(self._shared_as(name, text, read), size, self._added.values())
        engine = self._with_computed(name, definition, added)
        engine._added = {name: added}
        return engine

    def _retyped(self, changes: Mapping[str, DimensionType]) -> "Engine":
        added: dict[Hashable, AddedColumn] = dict(self._added)
        for name, kind in changes.items():
            key = self._shared_as(name, kind, self._added.get(name))
            size = partial(self._size_as, name, kind)
            try:
                added[name, kind] = self.variants.column(key, size, added.values())
            except UserError as error:
                raise UserError(f'"{name}" cannot become {kind}. {error}') from None
        engine = self._with(changes, added)
        engine._added = added
        return engine

    def _shared_as(self, *origin: Hashable) -> Hashable:
        """The key by which other engines find a column of this origin."""
        return self.calendar, *origin

    def size_of(self, definition: Definition, most: int) -> int:
        """The bytes of a column's values. It may stop counting beyond `most`."""
        estimate = self.ask(_Size(definition))
        return estimate if estimate > most else self.ask(_Size(definition, most))

    def _size_as(self, name: str, kind: DimensionType, most: int) -> int:
        if kind == "text":
            return self.size_of(Definition(f"text({quoted(name)})"), most)
        return self.size * _BITS_A_ROW[kind] // 8

    def _with_computed(
        self, name: str, definition: Callable[[], Definition], added: AddedColumn
    ) -> "Engine":
        def make() -> tuple[Column, pa.ChunkedArray]:
            text, values = definition().text, computed(definition(), self._cells, self.columns)
            known = {each.name: each.words for each in self.columns.values() if each.words}
            words = words_in(Expression(text), self.columns, known)
            column = profile(name, dimension_type(name, values), values)
            keys = once_per([text], keys_by_column(self.columns))
            return self.calendar.given_to(replace(column, words=words, once_per=keys)), values

        column, values = added.filled(make)
        engine = Engine.__new__(Engine)
        engine._begin(self.size, {**self.columns, name: column})
        engine._cells = cells = with_column(self._cells, name, values)
        engine._partitions = [
            Partition(cells.slice(part.offset, part.size), engine.columns, part.offset, part)
            for part in self._partitions
        ]
        return engine

    def _with(
        self, changes: Mapping[str, DimensionType], added: Mapping[Hashable, AddedColumn]
    ) -> "Engine":
        cells, columns = self._cells, dict(self.columns)
        for name, kind in changes.items():
            columns[name], values = added[name, kind].filled(partial(self._converted, name, kind))
            cells = with_column(cells, name, values)
        return self._described(columns, cells)

    def _described(self, columns: Mapping[str, Column], cells: pa.Table | None = None) -> "Engine":
        """The same rows as other `columns`, and as other `cells` if their types differ."""
        engine, cells = copy(self), self._cells if cells is None else cells
        engine._base, engine._cells, engine.columns = self._base or self, cells, columns
        engine.derived, engine.frames = Cache(_DERIVED_BYTES), Cache(_FRAMES_BYTES)
        engine._partitions = [
            Partition(cells.slice(part.offset, part.size), columns, part.offset, part)
            for part in self._partitions
        ]
        return engine

    def _converted(self, name: str, kind: DimensionType) -> tuple[Column, pa.ChunkedArray]:
        # As a whole, since a decimal mark or an order of day and month must hold in all partitions.
        cells, was = self._cells[name], self.columns[name].type
        words = self.columns[name].words if kind in ("category", "text") else None
        try:
            values = converted(in_words(cells, words), "text" if words else was, kind)
        except UserError as error:
            raise UserError(f'"{name}" cannot become {kind}: {error}.') from None
        keys = self.columns[name].once_per
        column = replace(profile(name, kind, values), words=words, once_per=keys)
        return self.calendar.given_to(column), values
