"""The dimensions that are tried where a layout names none."""

from itertools import chain, islice

from dashboard.engine.aggregate.measure_base import Measure
from dashboard.engine.aggregate.rows import text_of
from dashboard.engine.aggregate.trees import walk
from dashboard.model.column import DISCRETE, NUMBERS
from dashboard.sources.expressions import Expression
from dashboard.suggest.column_choices import useful_dimensions
from dashboard.suggest.column_sample import Sketch
from dashboard.suggest.roles import role_in
from dashboard.view.context import Context
from dashboard.views.change.sides import Sides

_MOST_TRIED = 24
_SHARED_BY = 10  # records to a code, on average
_DATE_PARTS = "day", "week", "month", "quarter", "year"  # which two periods do not have alike
_RESTATING = 0.3  # an association with a measure's own column


def may_be_an_effect(viewer: Context, name: str) -> bool:
    """A number that is measured, as a delay is, and not set, as a discount is."""
    column = viewer.columns[name]
    return column.type in NUMBERS and role_in(viewer.state, column) in ("amount", "outcome", "time")


def candidates(viewer: Context, measure: Measure, sides: Sides) -> list[str]:
    """Not the measure's own columns, nor amounts that go with them: a delay explains no delay."""
    engine, state, columns = viewer.engine, viewer.state, viewer.columns
    operands = (Expression(text_of(of)) for each in walk(measure) for of in each.operands)
    own = {name for each in operands for name in each.names_among(columns)}
    dating = {name for name in columns if sides.are_times and name.casefold() in _DATE_PARTS}
    sketch = Sketch(engine)

    def restates(name: str) -> bool:
        numbers = (each for each in own if columns[each].type in NUMBERS)
        associations = (sketch.association(name, each) for each in numbers)
        return may_be_an_effect(viewer, name) and any(each > _RESTATING for each in associations)

    useful = (
        name for types in (DISCRETE, NUMBERS) for name in useful_dimensions(engine, state, types)
    )
    codes = (name for name in columns if _is_shared_code(viewer, name))
    tried = (
        name for name in chain(useful, codes) if name not in own | dating and not restates(name)
    )
    return list(islice(tried, _MOST_TRIED))


def _is_shared_code(viewer: Context, name: str) -> bool:
    """Such as a store's number, which suits no axis, and yet can be where a change lies."""
    column, state = viewer.columns[name], viewer.state
    steps = (column.high or 0) - (column.low or 0) if column.type == "integer" else 0
    is_shared = 0 < (len(column.categories) or steps) <= viewer.engine.size / _SHARED_BY
    return is_shared and role_in(state, column) == "code" and not state.dimension(name).hidden
