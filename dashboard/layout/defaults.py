"""The title and the views of a dashboard whose layout gives none."""

import re
from contextlib import suppress
from pathlib import Path

from dashboard.engine.engine import Engine
from dashboard.layout.sections.views import completed
from dashboard.model.column import ORDERED
from dashboard.model.errors import UserError
from dashboard.model.state import State, ViewSpec
from dashboard.views.choices import useful_dimensions
from dashboard.views.registry import VIEW_TYPES
from dashboard.views.settings import ColumnName, settings_of

_FEWEST_TO_GROUP = 10
_SUGGESTED = {
    "parallel": ("axes",),
    "scatter": ("x", "y"),
    "matrix": ("dimensions",),
    "histogram": ("dimension",),
    "treemap": ("path",),
    "map": ("latitude", "longitude", "place"),
    "heatmap": ("name", "columns"),
    "stars": ("rays",),
    "similarity": ("dimensions",),
    "records": (),
    "dimensions": (),
}


def title_of(path: Path) -> str:
    """`sales_by_region.csv` is "Sales by region"."""
    words = re.sub(r"(_|(?<!\d)-|-(?!\d))+", " ", path.absolute().stem).strip()
    return words[:1].upper() + words[1:]


def open_to_suggestion(state: State, view: str) -> list[str]:
    """The keys that a view leaves unset, and that reading it from a layout might fill in.

    A type from another package may suggest any of its columns.
    """
    kind, given = state.views[view].type, state.settings(view)
    if kind == "map" and ("place" in given or {"latitude", "longitude"} <= given.keys()):
        return []
    settings = settings_of(VIEW_TYPES[kind]).items()
    columns = tuple(key for key, each in settings if isinstance(each, ColumnName))
    return [key for key in _SUGGESTED.get(kind, columns) if key not in given]


def default_views(engine: Engine, state: State) -> dict[str, ViewSpec]:
    """The views that suit the columns. A map finds its own, or else refuses."""
    groupings = [
        name
        for name in useful_dimensions(engine, state, ("category",))
        if 2 * len(engine.columns[name].categories) <= engine.size
    ]
    wanted = {
        "parallel": len(useful_dimensions(engine, state)) >= 2,
        "scatter": len(useful_dimensions(engine, state, ORDERED)) >= 2,
        "treemap": len(groupings) >= 2 and engine.size >= _FEWEST_TO_GROUP,
        "map": True,
        "records": True,
    }
    views = {}
    for kind, is_fed in wanted.items():
        if is_fed:
            with suppress(UserError):
                views[kind] = completed(ViewSpec(kind), engine, state)
    return views
