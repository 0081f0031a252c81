"""Writes a commented layout for a data file, with the views that it would get without one."""

from collections.abc import Iterator, Mapping
from typing import Any

from dashboard.engine.engine import Engine
from dashboard.layout.printing import inline
from dashboard.layout.schema.sections import VERSION
from dashboard.layout.sections.keys import set_keys
from dashboard.model.column import DISCRETE, NUMBERS, Column
from dashboard.model.state import State
from dashboard.suggest.column_choices import useful_dimensions
from dashboard.suggest.roles import role_in

_LONGEST_PLAIN_KEY = 1000  # YAML looks 1,024 characters ahead for the colon
_SHOWN_CATEGORIES = 3


def starter(engine: Engine, state: State, data: Mapping[str, Any]) -> str:
    """`data` holds the path and any reading options. The examples work once uncommented."""
    return "".join(f"{line}\n" for line in _lines(engine, state, data))


def _lines(engine: Engine, state: State, data: Mapping[str, Any]) -> Iterator[str]:
    yield "# A Brushline layout. Only data.path is required; the rest can be chosen from the data."
    yield "# Find mistakes with `brushline check FILE`, and open it with `brushline serve FILE`."
    yield f"version: {VERSION}"
    yield f"title: {inline(state.title)}"
    if state.about:
        yield "\n# The views are built around this. To build anew, remove views, grid and heights."
        yield f"about: {inline(state.about)}"
    yield "\n# A relative path starts at this file's folder. The label names a record."
    yield "data:"
    yield from _entries({**data, "label": state.label})
    yield "\n# Each takes label, unit, type, scale (linear, log, symlog, rank), range and hidden."
    yield "dimensions:"
    for name, column in engine.columns.items():
        keys = {"label": _label(name), **set_keys(state.dimension(name))}
        yield f"  {_key(name)}: {inline(keys)}  # {_summary(column)}"
    if state.measures:
        yield "\n# Totals that the views name."
        yield "measures:"
        yield from _entries({name: set_keys(each) for name, each in state.measures.items()})
    weights = (name for name, each in engine.columns.items() if role_in(state, each) == "weight")
    if weight := next(weights, None):
        yield "\n# This looks like a survey's weight. To weight every total by it:"
        yield f"# weight: {inline(weight)}"
    yield from _examples(engine, state)
    yield "\n# Each view has an id of your choice, a type, and that type's settings."
    yield "views:"
    for view_id, spec in state.views.items():
        yield f"  {view_id}:"
        yield from (f"  {line}" for line in _entries({"type": spec.type, **spec.settings}))
    yield "\n# A row a line. Repeat an id to make its view wider or taller; . is an empty cell."
    yield "grid:"
    yield from (f"  - {' '.join(row)}" for row in state.grid)
    yield from (
        f"{key}: {inline(own)}" for key in ("heights", "controls") if (own := getattr(state, key))
    )


def _examples(engine: Engine, state: State) -> Iterator[str]:
    numbers = [engine.columns[name] for name in useful_dimensions(engine, state, NUMBERS)]
    groups = [engine.columns[name] for name in useful_dimensions(engine, state, DISCRETE)]
    filters: dict[str, Any] = {each.name: {"in": each.categories[:2]} for each in groups[:1]}
    filters |= {each.name: {"min": each.value(each.low or 0)} for each in numbers[:1]}
    if numbers and "doubled" not in engine.columns and numbers[0].name.isprintable():
        name = numbers[0].name.replace("`", "``")
        yield "\n# New columns, from expressions."
        yield f"# computed: {inline({'doubled': f'`{name}` * 2.0'})}"
    if filters:
        by = state.color.by
        yield "\n# The dimension that colours records in every view, and the filters to start with."
        yield f"{'' if by else '# '}color: {inline({'by': by or next(iter(filters))})}"
        yield f"# filters: {inline(filters)}"
    yield "\n# The look of the page and, under a type's name, settings for the views of that type."
    yield '# options: {selected_color: "#1f6feb"}'


def _label(name: str) -> str:
    words = name.replace("_", " ").strip() or name
    return words[0].upper() + words[1:] if words.islower() else words


def _summary(column: Column) -> str:
    parts: list[str] = [column.type]
    if column.type in NUMBERS and column.low is not None:
        parts.append(f"{column.low:.6g} to {column.high:.6g}")
    if column.type == "category" and (count := len(column.categories)):
        few = count <= _SHOWN_CATEGORIES
        parts.append(inline(column.categories) if few else f"{count:,} values")
    if column.missing:
        parts.append(f"{column.missing:,} missing")
    return ", ".join(parts)


def _entries(keys: Mapping[str, Any]) -> Iterator[str]:
    return (f"  {key}: {inline(value)}" for key, value in keys.items())


def _key(name: str) -> str:
    key = inline(name)
    return key if len(key) <= _LONGEST_PLAIN_KEY else f"? {key}\n  "
