"""Gives the type of a time to whole numbers that plainly count from 1970."""

import re
from collections.abc import Callable

from dashboard.engine.engine import Engine
from dashboard.model.column import Column
from dashboard.model.dimension import Dimension
from dashboard.model.epochs import ticks_per_second
from dashboard.model.names import is_named_as_code, words_of
from dashboard.model.state import State

_WHEN = re.compile(
    r"(.* )?(\w*time(stamp)?|\w*date|epoch|unix|ts|t|dt|at|on|when|created|updated|modified|seen)"
    r"( (utc|gmt|unix|epoch|stamp|s|secs?|seconds|ms|millis|milliseconds|us|micros|ns|nanos))*"
)
_ELAPSED = {"elapsed", "duration", "total", "cpu", "run", "runtime", "uptime", "lifetime", "wall"}


def with_epoch_times(engine: Engine, state: State, is_used: Callable[[str], bool]) -> State:
    """A column that the layout sets up, or that `is_used` by it, stays the number that it was."""
    for name, column in engine.columns.items():
        dimension = state.dimension(name)
        is_free = dimension == Dimension(label=dimension.label)
        if is_free and _is_epoch(column) and not is_used(name):
            state = state.with_dimension(name, type="datetime")
    return state


def _is_epoch(column: Column) -> bool:
    """Ids, phone numbers and amounts can have the size, so the name must say when, too."""
    if not (column.type == "integer" or column.is_whole):
        return False
    words = words_of(column.name)
    is_named = _WHEN.fullmatch(" ".join(words)) and not _ELAPSED & {*words}
    is_sized = ticks_per_second(column.low, column.high)
    return bool(is_named and is_sized) and not is_named_as_code(column.name)
