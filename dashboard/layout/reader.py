"""Plain data in the layout's vocabulary to a State, wherever the data came from."""

from collections.abc import Mapping
from dataclasses import replace

from dashboard.engine.engine import Engine
from dashboard.layout.columns import read_dimensions, read_filters
from dashboard.layout.data import DATA_KEYS
from dashboard.layout.defaults import default_views
from dashboard.layout.entry import Entry
from dashboard.layout.grid import arranged, read_grid
from dashboard.layout.views import completed, read_options, read_views
from dashboard.model.column import DRAWABLE, find_column
from dashboard.model.dimension import DimensionType
from dashboard.model.state import Color, State
from dashboard.views.choices import naming_column
from dashboard.views.settings import Columns

VERSION = 1
_KEYS = ("version", "title", "data", "dimensions", "color", "filters", "options", "views", "grid")


def read_state(
    layout: Entry, engine: Engine | None, title: str = "", units: Mapping[str, str] | None = None
) -> State:
    """Opens no file. The state is sound only if the layout's report has no mistakes afterwards.

    Without an engine, as when the data could not be read, it checks what needs no columns.
    """
    columns = engine.columns if engine else None
    layout.fields(_KEYS)
    layout["data"].fields(DATA_KEYS)
    _check_version(layout["version"])
    if layout["title"].given:
        with layout["title"].checking():
            title = layout["title"].text()
    dimensions = read_dimensions(layout["dimensions"], columns)
    state = State(
        title=title,
        label=_column(layout["data"]["label"], columns),
        dimensions=dimensions,
        color=_color(layout["color"], columns),
        filters=read_filters(layout["filters"], columns),
        options=read_options(layout["options"], columns),
        views=read_views(layout["views"], columns),
    )
    view_ids = list(layout["views"].fields())
    if engine:
        state = _complete(state, layout["views"], engine, units or {})
        view_ids = view_ids or list(state.views)
    if layout["grid"].given and view_ids:
        return replace(state, grid=read_grid(layout["grid"], view_ids))
    return replace(state, grid=arranged(state.views))


def _complete(state: State, section: Entry, engine: Engine, units: Mapping[str, str]) -> State:
    with_units = {
        name: replace(state.dimension(name), unit=unit)
        for name, unit in units.items()
        if state.dimension(name).unit is None
    }
    state = replace(state, dimensions={**state.dimensions, **with_units})
    state = replace(state, label=state.label or naming_column(engine, state))
    views = {} if section.value else default_views(engine, state)
    for view_id, spec in state.views.items():
        with section[view_id].checking():
            views[view_id] = completed(spec, engine, state)
    return replace(state, views=views)


def _check_version(entry: Entry) -> None:
    if entry.given:
        with entry.checking():
            if (version := entry.whole_number()) > VERSION:
                entry.refuse(f"{version} is newer than this Brushline reads ({VERSION}). Upgrade.")
            elif version < 1:
                entry.refuse(f"there is no version {version}. Write {VERSION}.")


def _color(entry: Entry, columns: Columns | None) -> Color:
    if entry.is_mapping:
        entry.fields(("by",))
        entry = entry["by"]
    return Color(_column(entry, columns, DRAWABLE))


def _column(
    entry: Entry, columns: Columns | None, types: tuple[DimensionType, ...] | None = None
) -> str | None:
    if entry.given and columns is not None:
        with entry.checking():
            return find_column(columns, entry.text(), types).name
    return None
