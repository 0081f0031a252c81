"""A State to plain data in the layout's vocabulary: the inverse of `reader.py`.

The data is safe as JSON, in a browser too: infinities, times and huge integers are text.
"""

import math
from collections.abc import Mapping
from contextlib import suppress
from datetime import datetime
from typing import Any

from dashboard.layout.clause_kinds import Keys, Writer, written_clause
from dashboard.layout.schema.sections import VERSION
from dashboard.layout.sections.grid import arranged
from dashboard.layout.sections.keys import set_keys
from dashboard.layout.sections.scales import implied_range
from dashboard.model.clauses import (
    Clause,
    Filter,
    Range,
)
from dashboard.model.column import Column
from dashboard.model.dimension import Dimension
from dashboard.model.keys import declared
from dashboard.model.projection import Term
from dashboard.model.scale import Scale
from dashboard.model.state import Size, State, Tab
from dashboard.view.settings import Columns
from dashboard.views.registry import VIEW_TYPES

_EXACT_IN_JAVASCRIPT = 2**53
_NO_COLUMNS: Columns = {}  # for values that hold no clause


def plain_state(state: State, columns: Columns, keys: Keys = None) -> dict[str, Any]:
    """`columns` are those of the retyped table. A layout file also needs `data.path`.

    The title and the label are always written: left out, they would be chosen anew.
    With `keys`, picked records are named by what it gives, and not by row.
    """
    sections = {key: _plain(getattr(state, key), columns, keys) for key in declared(State)} | {
        "clusters": state.clusters and _plain(vars(state.clusters)),
        "filters": _filters(state.filters, columns),
        "views": {view: _view(state, view, columns) for view in state.views},
    }
    sections["mode"] = state.mode != State.mode and state.mode
    words = {key: text for key in ("title", "description", "mode") if (text := sections.pop(key))}
    head = {"version": VERSION, "title": "", **words, "data": {"label": state.label}}
    places = _arrangement(state) | {"expanded": sections.pop("expanded")}
    return head | {key: section for key, section in (sections | places).items() if section}


def _filters(filters: Mapping[str, Filter], columns: Columns) -> dict[str, Any]:
    return {name: _filter(each, columns[name]) for name, each in filters.items()}


def _view(state: State, view: str, columns: Columns) -> dict[str, Any]:
    """A null keeps a setting unset."""
    spec = state.views[view]
    nulls = dict.fromkeys(VIEW_TYPES[spec.type].open_keys(state.settings(view)))
    own = {"filters": _filters(spec.filters, columns)} if spec.filters else {}
    return {"type": spec.type, **_plain(spec.settings), **nulls, **own}


def _arrangement(state: State) -> dict[str, Any]:
    if state.tabs:
        return {"tab": state.tab and state.open_tab.title}
    return {} if state.open_tab == Tab("", arranged(state.views)) else _plain(state.open_tab)


def _size(size: Size) -> Any:
    return size if isinstance(size, str) or size % 1 else int(size)


def _plain(value: Any, columns: Columns = _NO_COLUMNS, keys: Keys = None) -> Any:
    def plain(part: Any) -> Any:
        return _plain(part, columns, keys)

    match value:
        case Mapping():
            return {key: plain(each) for key, each in value.items()}
        case list() | tuple():
            return [plain(each) for each in value]
        case datetime():
            return value.isoformat(sep=" ").removesuffix(" 00:00:00")
        case float():
            return float(value) if math.isfinite(value) else str(value)
        case int() if abs(value) >= _EXACT_IN_JAVASCRIPT:
            return str(value)
        case Clause():
            writer = Writer(lambda each: _filter(each, columns[each.dimension]), keys)
            return plain(written_clause(value, writer))
        case Scale():
            return plain(_scale(value, columns))
        case Term():
            return plain(vars(value))
        case Dimension(labels=labels) if labels:
            return plain(set_keys(value) | {"labels": {str(plain(k)): v for k, v in labels}})
        case Tab():
            written = {"grid": [" ".join(row) for row in value.grid]}
            written |= {key: [*map(_size, getattr(value, key))] for key in ("heights", "widths")}
            return {key: written.get(key, each) for key, each in set_keys(value).items()}
    return plain(set_keys(value)) if declared(value) else value


def _filter(clause: Filter, column: Column) -> Any:
    parts = [_range(each, column) for each in clause.ranges]
    if clause.values or not (parts or clause.missing):
        parts.append({"in": [_exact(each, column) for each in clause.values]})
    if clause.missing and len(parts) == 1 and "missing" not in parts[0]:
        parts[0]["missing"] = True
    elif clause.missing:
        parts.append({"missing": True})
    return parts[0] if len(parts) == 1 else parts


def _range(span: Range, column: Column) -> dict[str, Any]:
    if span == Range():  # {missing: false} would be read as a list of all the categories
        return {"min": None} if column.categories else {"missing": False}
    if phrase := span.phrase:
        return {phrase.key: phrase.text} | ({"until": "now"} if phrase.until_now else {})
    ends = {"min": span.min, "before" if span.excludes_max else "max": span.max}
    written = {key: _plain(end) for key, end in ends.items() if end is not None}
    return written | ({"max": _exact(span.max, column)} if "max" in written else {})


def _exact(value: Any, column: Column) -> Any:
    """A midnight keeps its time where a date alone would read as the whole day."""
    return value.isoformat(sep=" ") if column.has_times else _plain(value)


def _scale(scale: Scale, columns: Columns) -> dict[str, Any]:
    written: dict[str, Any] = {"dimension": scale.dimension}
    if scale.kind == "category":
        written["categories"] = scale.categories
    elif scale.kind != "linear":
        written["scale"] = scale.kind
    if (ends := (scale.low, scale.high)) != implied_range(scale):
        written["range"] = [_axis_end(end, columns[scale.dimension]) for end in ends]
    if scale.flipped:
        written["flipped"] = True
    if scale.knots:
        written["knots"] = scale.knots
    return written


def _axis_end(number: float, column: Column) -> float | datetime:
    """A time where one says the number exactly."""
    with suppress(OverflowError):
        moment = column.value(number)
        if isinstance(moment, datetime) and column.number(moment) == number:
            return moment
    return float(number)
