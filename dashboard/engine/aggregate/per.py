"""Totals each `per(keys…, total)` of a computed column, which records then look up by their key."""

import ast
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc
from numpy.typing import NDArray

from dashboard.engine.aggregate.distinct import CountDistinct
from dashboard.engine.aggregate.formulas import TOTALS, MeasureReader
from dashboard.engine.aggregate.groupings import Grouping, Split, Values, encoded
from dashboard.engine.aggregate.measure_base import Measure, Places
from dashboard.engine.aggregate.measures import Count, Max, Min, RecordCount, Sum
from dashboard.engine.aggregate.question import Aggregate, GroupCount, Totals
from dashboard.engine.aggregate.rows import Floats, GroupedRows, Operand, text_of
from dashboard.engine.aggregate.trees import windows_in
from dashboard.engine.computing import Definition, PerKey, key_cells, pieces
from dashboard.engine.engine import Engine
from dashboard.engine.keyed import keys_of_call, name_in, per_calls
from dashboard.engine.partition import Partition
from dashboard.engine.questions.records import Cells
from dashboard.model.clauses import NOTHING
from dashboard.model.errors import UserError
from dashboard.sources.expressions import Expression
from dashboard.sources.expressions.functions import FUNCTIONS
from dashboard.sources.expressions.kinds import kind_of

_MOST_CALLS = 10
_BYTES_A_VALUE = 8
_BYTES_A_TOTAL = 64  # of one group, while it is merged


def definition_of(text: str, engine: Engine) -> Definition:
    """A computed column, with what it needs to know of all the engine's records."""
    return Definition(text, {each.place: each.totalled(engine) for each in _read(text, engine)})


def needs_groups(expression: Expression) -> bool:
    """Whether it has `per`. A total that stands outside one is refused."""
    calls = per_calls(expression)
    inside = {node for call in calls for node in ast.walk(call)}
    for node in ast.walk(expression.tree):
        match node:
            case ast.Call(ast.Name(name), arguments) if name in TOTALS and node not in inside:
                if name not in FUNCTIONS or len(arguments) == 1:
                    with expression.at(node):
                        raise UserError(
                            "a record has no total of its own. Give it that of its group, as in "
                            "per(key, sum(x)), or define a measure."
                        )
    return bool(calls)


def working_size(text: str, engine: Engine) -> int:
    """About the bytes that it takes to total a column's groups, and give each record its own."""
    return sum(
        engine.size * _BYTES_A_VALUE
        + engine.ask(GroupCount(each.by)) * len(each.totals) * _BYTES_A_TOTAL
        for each in _read(text, engine)
    )


def _read(text: str, engine: Engine) -> list["_Call"]:
    expression = Expression(text)
    calls = per_calls(expression) if needs_groups(expression) else []
    if len(calls) > _MOST_CALLS:
        raise UserError(f"a column has per at most {_MOST_CALLS} times. Split it into columns.")
    return [_Call(expression, each, engine) for each in calls]


class _Call:
    """One `per`, which is checked as it is made. `totals` are named by their places in it."""

    def __init__(self, expression: Expression, call: ast.Call, engine: Engine) -> None:
        self._expression, self._call, self._columns = expression, call, engine.columns
        self._no_cells = engine.ask(Cells(NOTHING))
        self.place = expression.place(call)
        with expression.at(call):
            if not call.args:
                raise UserError("write it as per(key, sum(x)).")
            if {*per_calls(expression)} & {*ast.walk(call)} != {call}:
                raise UserError("one per cannot hold another. Give the inner one its own column.")
            for key in call.args[:-1]:
                self._evaluated(key, self._no_cells)
            self.totals = dict(MeasureReader(self._columns, {}).parts(expression, call.args[-1]))
            if not self.totals:
                raise UserError("this totals nothing. End it with count(), or such as sum(x).")
            if windows_in(*self.totals.values()):
                raise UserError("a window has no value here. Define it as a measure.")
        self._keys = keys_of_call(expression, call, self._columns)
        self.by = tuple(map(self._grouping, self._keys))

    def totalled(self, engine: Engine) -> PerKey:
        measures = {place: self._exact(each) for place, each in self.totals.items()}
        totals = engine.ask(Aggregate(by=self.by, measures=measures))
        typed = pa.table({place: self._typed(totals, place) for place in measures})
        with self._expression.at(self._call):
            if kind_of(self._evaluated(self._call.args[-1], typed.slice(0, 0))) == "text":
                raise UserError(
                    "this gives a number, a time or a condition. Choose the text outside it, as "
                    'in "many" if per(key, count()) > 1 else "one".'
                )
            values = self._evaluated(self._call.args[-1], typed)
        return PerKey(dict(zip(self._keys, totals.keys, strict=True)), values)

    def _grouping(self, key: str) -> Grouping:
        name = name_in(key, self._columns)
        return _ByExpression(key) if name is None else Values(name)

    def _evaluated(self, node: ast.expr, cells: pa.Table) -> pa.Array:
        places = () if cells is self._no_cells else cells.column_names
        found = pieces(self._expression, cells, self._columns, node, places)
        return pa.concat_arrays(list(found))

    def _storage(self, measure: Measure) -> pa.DataType:
        """Of what it totals."""
        if (of := getattr(measure, "of", None)) is None or isinstance(of, Measure):
            return pa.float64()
        return next(pieces(Expression(text_of(of)), self._no_cells, self._columns)).type

    def _exact(self, measure: Measure) -> Measure:
        if isinstance(measure, Min) and not pa.types.is_floating(self._storage(measure)):
            return _WholeExtreme(measure.of, "max" if isinstance(measure, Max) else "min")
        return measure

    def _typed(self, totals: Totals, place: str) -> pa.Array:
        """A count is whole, and so is a sum of whole numbers. A total of times is a time."""
        measure = self.totals[place]
        storage, (used, state) = self._storage(measure), totals.states[place]
        if isinstance(used, _WholeExtreme):
            return state.cast(storage)
        is_whole = pa.types.is_integer(storage) or pa.types.is_boolean(storage)
        is_count = isinstance(measure, Count | CountDistinct | RecordCount)
        if is_count or (is_whole and isinstance(measure, Sum)):
            return _integers(totals.exact(place))
        if pa.types.is_temporal(storage):
            microseconds = _integers(np.rint(1000 * totals[place]))
            return microseconds.cast(pa.timestamp("us", getattr(storage, "tz", None)))
        return pa.array(totals[place], from_pandas=True)


def _integers(numbers: NDArray[np.float64 | np.object_]) -> pa.Array:
    missing = np.isnan(numbers.astype(np.float64))
    try:
        return pa.array(np.where(missing, 0, numbers).astype(np.int64), mask=missing)
    except OverflowError:
        raise UserError("a sum is too large to hold exactly. Write sum(number(x)).") from None


@dataclass(frozen=True)
class _ByExpression(Grouping):
    dimension: str

    def split(self, part: Partition) -> Split:
        return encoded(key_cells(self.dimension, part))


@dataclass(frozen=True)
class _WholeExtreme(Measure):
    """`Min` or `Max` as integers, since a record must equal its group's to the last digit."""

    of: Operand
    function: str

    def total(self, rows: GroupedRows) -> pa.Array:
        cells = rows.cells(self.of)
        if pa.types.is_temporal(cells.type):
            cells = cells.cast(pa.int32() if pa.types.is_date32(cells.type) else pa.int64())
        own = cells if rows.rows is None else cells.take(rows.rows)
        return self._chosen(own, rows.codes, rows.size)

    def merge(self, states: Sequence[pa.Array], places: Places, size: int) -> pa.Array:
        return self._chosen(pa.chunked_array(states), np.concatenate(places), size)

    def values(self, state: pa.Array) -> Floats:
        return state.cast(pa.float64(), safe=False).to_numpy(zero_copy_only=False)

    def _chosen(self, cells: pa.ChunkedArray, groups: NDArray[np.integer], size: int) -> pa.Array:
        grouped = pa.table({"group": groups, "cell": cells}).group_by("group", use_threads=False)
        found = grouped.aggregate([("cell", self.function)])
        places = pc.index_in(np.arange(size, dtype=groups.dtype), found["group"].combine_chunks())
        return found[f"cell_{self.function}"].take(places).combine_chunks()
