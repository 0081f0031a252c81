"""Finds a survey's battery, the questions that are answered on one scale, and its weight."""

from collections import defaultdict

from dashboard.engine.engine import Engine
from dashboard.model.column import Column
from dashboard.model.names import words_of
from dashboard.model.ordering import run_of
from dashboard.model.state import State
from dashboard.suggest.column_choices import useful_dimensions
from dashboard.suggest.column_sample import Sketch

_LONGEST_SCALE = 10
_WEIGHTS = {"weight", "weights", "wt", "wgt", "wght"}
_FEWEST_WEIGHTS = 20


def battery_of(engine: Engine, state: State) -> list[str]:
    """The largest, in the table's order."""
    useful, by_scale = set(useful_dimensions(engine, state)), defaultdict(list)
    for name, column in engine.columns.items():
        if name in useful and (scale := _scale_of(column)) is not None:
            by_scale[scale].append(name)
    return max(by_scale.values(), key=len, default=[])


def survey_weight(engine: Engine, state: State) -> str | None:
    """A column that is called a weight and averages 1, as that of a parcel or a person does not."""
    for name, column in engine.columns.items():
        is_named = _WEIGHTS & {*words_of(name)} and not state.dimension(name).role
        if is_named and column.type == "real" and 0 <= (column.low or 0) < 1 < (column.high or 0):
            values = Sketch(engine).values(name)
            slack = 0.02 + (3 * values.sem() if len(values) < engine.size else 0)
            if len(values) >= _FEWEST_WEIGHTS and abs(values.mean() - 1) <= min(slack, 0.2):
                return name
    return None


def _scale_of(column: Column) -> object:
    """What questions on one scale have in common, or None if the column is no such question."""
    if column.is_ordered:
        return run_of(column.categories) or column.categories
    if not 2 < _count(column) <= _LONGEST_SCALE + 1 or column.low is None:
        return None
    if -column.low == column.high:
        return column.low, column.high
    return column.high if column.low in (0, 1) else None


def _count(column: Column) -> float:
    """How many different values a category or a whole number can have."""
    if column.type == "integer" or column.is_whole:
        return (column.high or 0) - (column.low or 0) + 1
    return len(column.categories)
