"""The title and the views of a dashboard whose layout gives none."""

import re
from contextlib import suppress
from pathlib import Path

from dashboard.engine.engine import Engine
from dashboard.layout.views import completed
from dashboard.model.column import ORDERED
from dashboard.model.errors import UserError
from dashboard.model.state import State, ViewSpec
from dashboard.views.choices import useful_dimensions

_FEWEST_TO_GROUP = 10


def title_of(path: Path) -> str:
    """`sales_by_region.csv` is "Sales by region"."""
    words = re.sub(r"(_|(?<!\d)-|-(?!\d))+", " ", path.absolute().stem).strip()
    return words[:1].upper() + words[1:]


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
