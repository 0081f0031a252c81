"""Some records as a SQL condition or a pandas expression that finds them in their source."""

from collections.abc import Iterator, Sequence
from contextlib import suppress
from datetime import date, datetime, time
from typing import Any, Literal, cast, get_args

import numpy as np
from numpy.typing import NDArray

from dashboard.catalog import Dashboard
from dashboard.engine.questions.keys import repeated_key
from dashboard.engine.questions.records import Cells, Place
from dashboard.engine.vector import values_of
from dashboard.exports.code.conditions import Conditions
from dashboard.exports.code.notation import Code, InexactError
from dashboard.exports.code.pandas import Pandas, at_places
from dashboard.exports.code.sql import Sql
from dashboard.model.clauses import EVERYTHING, And, Clause, Filter, Records
from dashboard.model.column import Column
from dashboard.model.dimension import Value
from dashboard.model.errors import UserError, did_you_mean
from dashboard.model.state import State
from dashboard.sources.originals.original import Language
from dashboard.view.context import Context

__all__ = ["Language", "Which", "records_as_code"]

Which = Literal["active", "selected"]

MOST_LISTED = 10_000
_FEW = 20  # records, whose list is as easy to read as any condition
_MOST_TRIED = 5  # columns, as keys


def records_as_code(viewer: Context, dashboard: Dashboard, language: str, which: str) -> str:
    """A condition where one is known to be exact, or else a list of keys or of places."""
    for word, choices in ((language, get_args(Language)), (which, get_args(Which))):
        if word not in choices:
            raise UserError(f'"{word}" is not a choice. {did_you_mean(word, choices)}')
    clause = viewer.state.active if which == "active" else viewer.state.selected
    assert dashboard.data is not None
    table = dashboard.data.table
    original = table.provenance.original(table.arrow, cast(Language, language))
    notation = Sql(original.dialect) if language == "sql" else Pandas()
    conditions = Conditions(viewer, original, notation)
    try:
        code = conditions.of(clause)
    except InexactError as why:
        code = _with_list(clause, conditions, dashboard.key, str(why))
    if language == "pandas" and original.reading:
        return f"# df = {original.reading}\n{code.text}"
    return code.text


def _with_list(clause: Clause, conditions: Conditions, key: str | None, why: str) -> Code:
    """Lists the clause's records or, if they are fewer, those that its exact parts let in too."""
    viewer, notation = conditions.viewer, conditions.notation
    exact = EVERYTHING
    for part in clause.parts if isinstance(clause, And) else ():
        with suppress(InexactError):
            conditions.of(part)
            exact &= part
    surplus = exact & ~clause
    if viewer.count(clause) > max(_FEW, viewer.count(surplus)):
        with suppress(InexactError):
            condition = conditions.of(exact)
            left_out = _listed(surplus, conditions, key, why)
            return notation.all_of([condition, notation.negated(left_out)])
    return _listed(clause, conditions, key, why)


def _listed(clause: Clause, conditions: Conditions, key: str | None, why: str) -> Code:
    """`why` says what keeps the clause from being a condition."""
    viewer, original = conditions.viewer, conditions.original
    if (count := viewer.count(clause)) > MOST_LISTED:
        raise UserError(f"{why}, and {count:,} records are too many to list. Export them instead.")
    ids = viewer.engine.ask(Place(clause, ())).ids
    has_places = isinstance(conditions.notation, Pandas) and original.keeps_order
    # The page may have given a key another type, but not the source.
    untyped = Conditions(Context(viewer.base, State()), original, conditions.notation)
    for name in _keys(untyped, key, search=not has_places):
        cells = viewer.base.ask(Cells(Records(tuple(ids.tolist())), (name,)))[name]
        with suppress(InexactError):
            return untyped.of(Filter(name, values=tuple(map(_as_value, values_of(cells)))))
    if has_places:
        return at_places(_source_places(ids, original.dropped))
    raise UserError(
        f"{why}, so the code needs their keys, and no column of the source was found to tell all "
        "records apart. Name one in data.key, or export the records instead."
    )


def _keys(conditions: Conditions, key: str | None, *, search: bool) -> Iterator[str]:
    """The layout's key, and then columns of whole numbers or text that could be one."""
    if key:
        yield key
    engine = conditions.viewer.base

    def may_be(column: Column) -> bool:
        if column.missing or column.name == key or column.name not in conditions.original.columns:
            return False
        if column.type == "integer":
            return (column.high or 0) - (column.low or 0) + 1 >= engine.size
        return column.type == "text" or len(column.categories) == engine.size

    if search:
        tried = [name for name, each in engine.columns.items() if may_be(each)][:_MOST_TRIED]
        yield from (name for name in tried if repeated_key(engine, name) is None)


def _as_value(cell: Any) -> Value:
    return datetime.combine(cell, time()) if type(cell) is date else cell


def _source_places(ids: NDArray[np.int64], dropped: Sequence[int]) -> list[int]:
    records_before = np.array(dropped, np.int64) - np.arange(len(dropped))
    return (ids + np.searchsorted(records_before, ids, side="right")).tolist()
