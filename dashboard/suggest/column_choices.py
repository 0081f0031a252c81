"""Chooses the columns that are worth showing when a layout names none."""

from itertools import islice

import pyarrow as pa
import pyarrow.compute as pc

from dashboard.engine.engine import Engine
from dashboard.engine.questions.records import Cells
from dashboard.model.clauses import Records
from dashboard.model.column import DISCRETE, DRAWABLE, ORDERED, Column
from dashboard.model.dimension import DimensionType
from dashboard.model.names import is_named_as_code, words_of
from dashboard.model.state import State
from dashboard.suggest.column_sample import Sketch
from dashboard.suggest.roles import is_study, role_in

MANY_CATEGORIES = 30
_FEW_STEPS = 31
_FIRST_ROWS = 1000
_LONGEST_NAME = 60
_NAME_WORDS = {"name", "title", "label"}


def useful_dimensions(
    engine: Engine, state: State, types: tuple[DimensionType, ...] = DRAWABLE
) -> list[str]:
    """The columns of `types` that tell records apart without naming them, best first.

    In a study, outcomes and inputs lead. Otherwise measures do; then come short codes and few
    categories, mostly missing columns, and last many-valued categories.
    Equals keep the table's order.
    """
    first = _first_rows(engine)
    roles = {name: role_in(state, column) for name, column in engine.columns.items()}
    useful = [
        column
        for column in engine.columns.values()
        if column.type in types
        and not state.dimension(column.name).hidden
        and _varies(column)
        and roles[column.name] not in ("code", "weight", "uncertainty")
        and (state.dimension(column.name).role or not _is_id(column, engine.size, first))
    ]
    leading = {"outcome": -2, "input": -1} if is_study(state, engine.columns) else {}

    def rank(column: Column) -> int:
        studied = leading.get(roles[column.name])
        return (
            studied if studied and 2 * column.missing <= engine.size else _rank(column, engine.size)
        )

    return [column.name for column in sorted(useful, key=rank)]


def drawable_dimensions(engine: Engine, state: State) -> list[str]:
    """The useful ones, numbers and times first, or else any that an axis can show."""
    useful = useful_dimensions(engine, state, ORDERED) + useful_dimensions(engine, state)
    return useful or [name for name, each in engine.columns.items() if each.type in DRAWABLE]


def telling_dimensions(
    engine: Engine, state: State, most: int, types: tuple[DimensionType, ...] = DRAWABLE
) -> list[str]:
    """The first `most` useful dimensions that make a readable picture and repeat no other."""
    sketch = Sketch(engine)
    readable = (
        name
        for name in useful_dimensions(engine, state, types)
        if len(engine.columns[name].categories) <= MANY_CATEGORIES
        and (_is_spread(state, name) or not sketch.is_lopsided(name))
    )
    return list(islice(sketch.distinct(readable), most))


def _is_spread(state: State, name: str) -> bool:
    """Whether its axis has been set up to show a skewed column."""
    dimension = state.dimension(name)
    return dimension.scale != "linear" or dimension.range != (None, None)


def naming_column(engine: Engine, state: State) -> str | None:
    """The column that best names a record: a name, else other short text, else an id."""
    first = _first_rows(engine)

    def names_records(column: Column) -> bool:
        if state.dimension(column.name).hidden or 2 * column.missing >= engine.size:
            return False
        if column.type == "text":
            lengths = pc.utf8_length(first[column.name].cast(pa.string()))
            return (pc.mean(lengths).as_py() or 0) <= _LONGEST_NAME
        if column.type == "category" and 2 * len(column.categories) > engine.size:
            return True
        return _is_id(column, engine.size, first) and _mostly_distinct(first[column.name])

    def rank(column: Column) -> tuple[bool, bool, bool]:
        is_name = bool(_NAME_WORDS.intersection(words_of(column.name)))
        return not is_name, is_named_as_code(column.name), column.type == "integer"

    best = min(filter(names_records, engine.columns.values()), key=rank, default=None)
    return best.name if best else None


def _first_rows(engine: Engine) -> pa.Table:
    """Of the columns that may name records."""
    kinds = "integer", "category", "text"
    names = tuple(name for name, each in engine.columns.items() if each.type in kinds)
    rows = Records(tuple(range(min(engine.size, _FIRST_ROWS))))
    return engine.ask(Cells(rows, names)) if names else pa.table({})


def _varies(column: Column) -> bool:
    if column.type in DISCRETE:
        return len(column.categories) > 1
    return column.low != column.high


def _mostly_distinct(cells: pa.ChunkedArray) -> bool:
    return 2 * len(cells.unique()) > len(cells)


def _is_id(column: Column, size: int, first: pa.Table) -> bool:
    if column.type not in ("integer", "category"):
        return False
    if is_named_as_code(column.name):
        return True
    if column.type == "category":
        return size > 5 and len(column.categories) == size
    if column.missing or column.low is None or column.high is None:
        return False
    cells = first[column.name]
    if len(cells.unique()) < len(cells) or 1800 <= column.low <= column.high <= 2200:  # years
        return False
    counts_rows = column.high - column.low + 1 == size and size >= 10
    is_serial = column.low >= 1e8 and len(f"{column.low:.0f}") == len(f"{column.high:.0f}")
    return counts_rows or (is_serial and size >= 20)


def _rank(column: Column, size: int) -> int:
    if len(column.categories) > MANY_CATEGORIES:
        return 3
    if 2 * column.missing > size or column.name.casefold() in ("minute", "second"):
        return 2
    is_code = column.type == "integer" and (column.high or 0) - (column.low or 0) <= _FEW_STEPS
    return 1 if is_code or column.type in DISCRETE else 0
