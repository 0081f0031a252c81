"""A State to plain data in the layout's vocabulary: the inverse of `reader.py`.

The data is safe as JSON, in a browser too: infinities, times and huge integers are text.
"""

import math
from collections.abc import Callable, Mapping
from contextlib import suppress
from datetime import datetime
from itertools import groupby
from typing import Any

from dashboard.chart.settings import Columns
from dashboard.layout.schema.sections import VERSION
from dashboard.layout.sections.clustering import plain_clusters
from dashboard.layout.sections.grid import arranged
from dashboard.layout.sections.keys import set_keys
from dashboard.layout.sections.scales import implied_range
from dashboard.model.clauses import (
    And,
    Angle,
    Clause,
    Crossing,
    Filter,
    Lasso,
    Not,
    Or,
    Pareto,
    Range,
    Records,
    Text,
)
from dashboard.model.column import Column
from dashboard.model.dimension import Dimension
from dashboard.model.named import NamedSelection
from dashboard.model.projection import Projected
from dashboard.model.scale import Scale
from dashboard.model.state import Size, State, Tab
from dashboard.views.registry import VIEW_TYPES

_EXACT_IN_JAVASCRIPT = 2**53

Keys = Callable[[Records], list[str]] | None


def plain_state(state: State, columns: Columns, keys: Keys = None) -> dict[str, Any]:
    """`columns` are those of the retyped table. A layout file also needs `data.path`.

    The title and the label are always written: left out, they would be chosen anew.
    With `keys`, picked records are named by what it gives, and not by row.
    """
    sections = {
        "computed": dict(state.computed),
        "dimensions": {
            name: _dimension(each) for name, each in state.dimensions.items() if each != Dimension()
        },
        "measures": {name: set_keys(each) for name, each in state.measures.items()},
        "clusters": plain_clusters(state.clusters),
        "order": list(state.order),
        "color": set_keys(state.color),
        "filters": {name: _filter(each, columns[name]) for name, each in state.filters.items()},
        "controls": list(state.controls),
        "keep": [_clause(each, columns, keys) for each in state.keep],
        "selection": state.selection and _clause(state.selection, columns, keys),
        "selections": [_named(each, columns, keys) for each in state.selections],
        "play": state.play and _plain(set_keys(state.play)),
        "options": _plain(state.options),
        "views": {view: _view(state, view) for view in state.views},
        **_arrangement(state),
    }
    words = {"description": state.description} if state.description else {}
    head = {"version": VERSION, "title": state.title, **words, "data": {"label": state.label}}
    return head | {key: section for key, section in sections.items() if section}


def _dimension(dimension: Dimension) -> Any:
    labels = {str(_plain(value)): label for value, label in dimension.labels}
    return _plain(set_keys(dimension) | ({"labels": labels} if labels else {}))


def _view(state: State, view: str) -> dict[str, Any]:
    """A null keeps a setting unset."""
    spec = state.views[view]
    nulls = dict.fromkeys(VIEW_TYPES[spec.type].open_keys(state.settings(view)))
    return {"type": spec.type, **_plain(spec.settings), **nulls}


def _arrangement(state: State) -> dict[str, Any]:
    if state.tabs:
        tabs = [{"title": tab.title, **_grid(tab)} for tab in state.tabs]
        places = {"tabs": tabs, "tab": state.tab and state.open_tab.title}
    else:
        is_implied = state.open_tab == Tab("", arranged(state.views))
        places = {} if is_implied else _grid(state.open_tab)
    return {**places, "expanded": state.expanded}


def _grid(tab: Tab) -> dict[str, Any]:
    keys = {
        "grid": [" ".join(row) for row in tab.grid],
        "heights": [_size(each) for each in tab.heights],
        "widths": [_size(each) for each in tab.widths],
    }
    return {key: each for key, each in keys.items() if each}


def _size(size: Size) -> Size:
    return size if isinstance(size, str) or size % 1 else int(size)


def _plain(value: Any) -> Any:
    match value:
        case Mapping():
            return {key: _plain(each) for key, each in value.items()}
        case list() | tuple():
            return [_plain(each) for each in value]
        case datetime():
            return value.isoformat(sep=" ").removesuffix(" 00:00:00")
        case float():
            return float(value) if math.isfinite(value) else str(value)
        case int() if abs(value) >= _EXACT_IN_JAVASCRIPT:
            return str(value)
    return value


def _filter(clause: Filter, column: Column) -> Any:
    parts = [_range(each, column) for each in clause.ranges]
    if clause.values or not (parts or clause.missing):
        parts.append({"in": _plain(clause.values)})
    if clause.missing and len(parts) == 1 and "missing" not in parts[0]:
        parts[0]["missing"] = True
    elif clause.missing:
        parts.append({"missing": True})
    return parts[0] if len(parts) == 1 else parts


def _range(span: Range, column: Column) -> dict[str, Any]:
    if span == Range():  # {missing: false} would be read as a list of all the categories
        return {"min": None} if column.categories else {"missing": False}
    if span.last:
        return {"last": span.last.length} | ({"until": "now"} if span.last.until_now else {})
    ends = {"min": span.min, "before" if span.excludes_max else "max": span.max}
    written = {key: _plain(end) for key, end in ends.items() if end is not None}
    if "max" in written and column.has_times and isinstance(span.max, datetime):
        written["max"] = span.max.isoformat(sep=" ")  # a day alone would read as all of it
    return written


def _clause(clause: Clause, columns: Columns, keys: Keys) -> dict[str, Any]:
    match clause:
        case And(parts) | Or(parts):
            key = "and" if isinstance(clause, And) else "or"
            return {key: [_clause(each, columns, keys) for each in parts]}
        case Not(part):
            return {"not": _clause(part, columns, keys)}
        case Filter(dimension):
            return {"where": {dimension: _filter(clause, columns[dimension])}}
        case Pareto(objectives):
            return {"pareto": dict(objectives)}
        case Text(query):
            return {"text": query}
        case Records(ids):
            return {"keys": keys(clause)} if keys else {"records": _runs(ids)}
        case Projected(terms, points):
            written = [{**vars(each), "axis": _scale(each.axis, columns)} for each in terms]
            return {"projected": {"terms": written, "points": _plain(points)}}
        case Lasso() | Crossing() | Angle():
            body = {
                key: _scale(each, columns) if isinstance(each, Scale) else _plain(each)
                for key, each in vars(clause).items()
                if each not in (-math.inf, math.inf, None)
            }
            return {type(clause).__name__.lower(): body}
    raise TypeError(f"{clause!r} is not a known clause")


def _named(named: NamedSelection, columns: Columns, keys: Keys) -> dict[str, Any]:
    hidden = {} if named.shown else {"shown": False}
    clause = _clause(named.clause, columns, keys)
    return {"name": named.name, "color": named.color, **hidden, "clause": clause}


def _runs(ids: tuple[int, ...]) -> str:
    words = []
    for _, run in groupby(enumerate(ids), lambda pair: pair[1] - pair[0]):
        first, *others = (record + 1 for _, record in run)
        words.append(f"{first}-{others[-1]}" if others else str(first))
    return " ".join(words)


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
    return {key: _plain(each) for key, each in written.items()}


def _axis_end(number: float, column: Column) -> float | datetime:
    """A time where one says the number exactly."""
    with suppress(OverflowError):
        moment = column.value(number)
        if isinstance(moment, datetime) and column.number(moment) == number:
            return moment
    return float(number)
