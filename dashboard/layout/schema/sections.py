"""The schema of a layout's top-level keys, and of those under `data`, `dimensions` and `color`."""

import json
from typing import get_args

from dashboard.drawing.color.schemes import scheme_names
from dashboard.layout.boxes import LEAST_WEIGHT, MOST_WEIGHT
from dashboard.layout.clause_kinds import ANY_CLAUSE
from dashboard.layout.schema.clauses import DEFINITIONS
from dashboard.layout.schema.forms import (
    COLUMN,
    END,
    HEX_COLOR,
    NUMBER,
    TEXT,
    Schema,
    about,
    by_name,
    defined,
    keys,
    keys_of,
    list_of,
    one_or_more,
    or_null,
    section,
)
from dashboard.layout.schema.views import options_schema, views_schema
from dashboard.layout.sections.access import Access, RowRule
from dashboard.model.dimension import Dimension
from dashboard.model.named import MOST_NAMED, NamedSelection
from dashboard.model.play import Play
from dashboard.model.state import Color, ColorKind, State, Tab
from dashboard.sources import ReadOptions
from dashboard.view.player.steps import TIME_UNITS

VERSION = 2

ORIGIN_KEYS = {
    "path": about(TEXT, "The data file or folder, relative to the layout, or an s3:// address."),
    "url": about(
        TEXT, "A SQLAlchemy URL, in place of `path`. `${NAME}` comes from the environment."
    ),
    "query": about(TEXT, "The SQL that gives the table from `url`."),
    "refresh": about(
        TEXT,
        "How often the query is run again, such as `30s` or `5m`, or `never`. By default `1h`.",
    ),
    "timeout": about(TEXT, "How long the query may take, such as `30s`. By default `5m`."),
}
DATA_KEYS = {
    **ORIGIN_KEYS,
    "key": about(
        COLUMN, "The column by which picked records are found again when the data changes."
    ),
    "label": about(
        or_null(COLUMN),
        "The column that names a record. By default a name, other short text, or an id. "
        "With `null`, a record goes by its number.",
    ),
    **keys_of(section(ReadOptions)),
}

LOOKUP_KEYS = {
    "on": about(
        {
            "title": "column, or column: its column",
            "anyOf": [one_or_more(COLUMN), by_name("column", COLUMN)],
        },
        "The columns that must agree: the table's, and the lookup's if they are named otherwise.",
    ),
    "columns": about(one_or_more(COLUMN), "The columns to add. By default all but the keys."),
    **{name: form for name, form in DATA_KEYS.items() if name not in ("key", "label")},
}


ENGINE_KEYS = {
    "dask": about(
        TEXT,
        "A scheduler such as `tcp://scheduler:8786`, or `local` to start workers on this machine. "
        "`${NAME}` comes from the environment.",
    ),
}

_SCHEMES = [name for kind in get_args(ColorKind) for name in scheme_names(kind)]
_STEPS = [{**NUMBER, "exclusiveMinimum": 0}, {"enum": list(TIME_UNITS)}]
_WEIGHT = {**NUMBER, "title": "weight", "minimum": LEAST_WEIGHT, "maximum": MOST_WEIGHT}
_HEIGHT = {"title": "height", "anyOf": [_WEIGHT, {"type": "string", "pattern": "^[0-9]+ ?px$"}]}
_ROWS = {**list_of(one_or_more(TEXT)), "title": "list of rows"}

COLOR = section(Color, scheme={**TEXT, "examples": _SCHEMES})
DIMENSION = section(
    Dimension, range=list_of(END, 2), order=one_or_more(TEXT), labels=by_name("value", TEXT)
)
NAMED = section(NamedSelection, color=HEX_COLOR)
PLAY = section(Play, step={"title": "number, or unit of time", "anyOf": _STEPS}, last=END)
_WHERE = {
    "title": "column: filter, or all",
    "anyOf": [{"enum": ["all"]}, {**by_name("column", defined("filter")), "type": "object"}],
}
ROW_RULE = keys(keys_of(section(RowRule, where=_WHERE)), "where")
ACCESS = section(Access, rows={**one_or_more(ROW_RULE), "title": "list of rules"})
TAB_KEYS = keys_of(
    section(Tab, grid=_ROWS, heights=one_or_more(_HEIGHT), widths=one_or_more(_WEIGHT))
)
GRID_KEYS = {key: form for key, form in TAB_KEYS.items() if key != "title"}

_STATE = section(
    State,
    dimensions=by_name("column", DIMENSION),
    color=COLOR,
    selections={**list_of(NAMED), "title": "list of named selections", "maxItems": MOST_NAMED},
    play=PLAY,
    options={"title": "keys"},
    views={"title": "id: view"},
    tabs={**list_of(keys(TAB_KEYS)), "title": "list of tabs"},
    tab=TEXT,
)
TOP_KEYS = {
    "version": about(
        {"enum": list(range(1, VERSION + 1))},
        "The format's version. `brushline upgrade` brings a file to the newest.",
    ),
    "data": about(keys(DATA_KEYS), "The data file or query, and how to read it."),
    "engine": about(
        {**keys(ENGINE_KEYS, "dask"), "type": "object"},
        "`{dask: ADDRESS}` or `{dask: local}` keeps a Parquet or Delta table on a Dask cluster. "
        "By default the server holds the table.",
    ),
    "access": about(
        {**ACCESS, "type": "object", "minProperties": 1},
        "The `users` and `groups` who may open the dashboard, their `rows` and `columns`, and its "
        "`editors`. By default all who reach it see all of it.",
    ),
    "lookups": about(
        {**list_of(keys(LOOKUP_KEYS, "on")), "title": "list of lookups"},
        "Adds columns from other files or queries, where many records match one row.",
    ),
    "fingerprint": about(
        TEXT,
        "Written by a download that picks records by row. In another table those picks are "
        "cleared, with a notice.",
    ),
    "cluster_fit": about(
        TEXT,
        "Written by a download that names clusters. If the data gives other clusters, what names "
        "them is cleared, with a notice.",
    ),
    **keys_of(_STATE),
    **GRID_KEYS,
}


def top_keys() -> dict[str, Schema]:
    """With the keys of the view types that are installed."""
    forms = {"options": options_schema(), "views": views_schema()}
    return {key: forms.get(key, {}) | form for key, form in TOP_KEYS.items()}


def layout_schema() -> Schema:
    """Draft 7 is the one that every editor reads."""
    return {
        "$schema": "http://json-schema.org/draft-07/schema#",
        **keys(top_keys(), "data"),
        "title": "Brushline layout",
        "definitions": {**DEFINITIONS, "clause": ANY_CLAUSE},
    }


def schema_text() -> str:
    return json.dumps(layout_schema(), indent=1) + "\n"
