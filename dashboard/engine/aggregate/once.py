"""Totals of a lookup's own columns, which count each of its rows once."""

from collections.abc import Hashable, Mapping
from dataclasses import dataclass, fields, is_dataclass, replace
from typing import Any

import numpy as np
import pyarrow as pa
from numpy.typing import NDArray

from dashboard.engine.aggregate.distinct import OfFrequencies
from dashboard.engine.aggregate.frequencies import Frequencies, Ranked
from dashboard.engine.aggregate.groupings import Groups
from dashboard.engine.aggregate.measure_base import Measure
from dashboard.engine.aggregate.rows import Computed, Floats, GroupedRows, Operand, text_of
from dashboard.engine.computing import key_cells
from dashboard.engine.keyed import Keys, keys_by_column, once_per
from dashboard.engine.partition import Partition
from dashboard.model.column import Column, weight_in
from dashboard.sources.expressions import Expression
from dashboard.sources.expressions.syntax import quoted


@dataclass(frozen=True)
class Once(OfFrequencies):
    """A measure of the lookup's rows that a group's records match, however many match each.

    Its state says which those are, so a row that two groups or partitions share is one row when
    they merge. A row is a struct of its `keys` and then the `columns` that the measure reads.
    """

    measure: Measure
    keys: Keys
    columns: tuple[Column, ...]

    @property
    def subject(self) -> Hashable:
        return self.keys, *(each.name for each in self.columns)

    def ranked(self, rows: GroupedRows) -> Ranked:
        read = rows.part.before_retyping()
        keys = [key_cells(each, read) for each in self.keys]
        return Ranked.of_rows([*keys, *(rows.cells(each.name) for each in self.columns)])

    def values(self, state: Frequencies) -> Floats:
        return self.measure.values(self._total(state, state.group, state.size))

    def exact(self, state: Frequencies) -> NDArray[Any]:
        return self.measure.exact(self._total(state, state.group, state.size))

    def measured(self, state: Frequencies) -> Floats | None:
        entries = len(state.group)
        has_value = self.measure.measured(self._total(state, np.arange(entries), entries))
        if has_value is None:
            return None
        return np.bincount(state.group, state.count * has_value, state.size).astype(float)

    def _total(self, state: Frequencies, groups: NDArray[np.int64], size: int) -> Any:
        """The measure's own state, from a table with a row for each entry of this one."""
        columns = {each.name: each for each in self.columns}
        cells = pa.table(state.values.flatten()[len(self.keys) :], list(columns))
        part = Partition(cells.take(state.rank), columns)
        numbered = Groups(groups, (pa.array(np.arange(size)),))
        return self.measure.total(GroupedRows(part, None, numbered))


def keys_of(measure: Measure, columns: Mapping[str, Column]) -> Keys | None:
    """Those for each of which a total counts one value. None if it counts each record's."""
    return once_per(map(text_of, measure.operands), keys_by_column(columns))


def counted_once(measure: Measure, columns: Mapping[str, Column]) -> Measure:
    """With `Once` around each total in it that reads only a lookup's own columns."""

    def within(held: Any) -> Any:
        if isinstance(held, Measure):
            return counted_once(held, columns)
        return tuple(map(within, held)) if type(held) is tuple else held

    if all(each.once_per is None for each in columns.values()):
        return measure
    if (keys := keys_of(measure, columns)) is not None:
        expressions = (Expression(text_of(each)) for each in measure.operands)
        read = [name for each in expressions for name in each.names_among(columns)]
        if (weight := weight_in(columns)) and weight.once_per == keys:  # the rows' own weight
            read.append(weight.name)
        return Once(measure, keys, tuple(columns[name] for name in dict.fromkeys(read)))
    if isinstance(measure, Once) or not is_dataclass(measure):
        return measure
    old = {each.name: getattr(measure, each.name) for each in fields(measure)}
    changes = {name: new for name, held in old.items() if (new := within(held)) != held}
    return replace(measure, **changes) if changes else measure


def of_records(column: Column) -> Operand:
    """A column as the records have it, so that a looked-up value counts for each of them."""
    return column.name if column.once_per is None else Computed(f"each({quoted(column.name)})")
