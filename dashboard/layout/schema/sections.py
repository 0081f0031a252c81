"""The schema of a layout's top-level keys, and of those under `data`, `dimensions` and `color`."""

from typing import get_args

from dashboard.chart.color.schemes import scheme_names
from dashboard.layout.boxes import LEAST_WEIGHT, MOST_WEIGHT
from dashboard.layout.schema.clauses import DEFINITIONS
from dashboard.layout.schema.forms import (
    COLUMN,
    END,
    FLAG,
    HEX_COLOR,
    NUMBER,
    TEXT,
    WHOLE,
    Schema,
    about,
    by_name,
    defined,
    keys,
    keys_of,
    list_of,
    one_or_more,
    or_null,
)
from dashboard.layout.schema.play import PLAY
from dashboard.layout.schema.views import options_schema, views_schema
from dashboard.model.clustering import MOST_CLUSTERS, Clustering
from dashboard.model.dimension import Dimension
from dashboard.model.measure import NamedMeasure
from dashboard.model.named import MOST_NAMED
from dashboard.model.state import Color, ColorKind
from dashboard.sources import ReadOptions

VERSION = 1

DATA_KEYS = {
    "path": about(TEXT, "The data file, relative to the layout."),
    "url": about(
        TEXT, "A SQLAlchemy URL, in place of `path`. `${NAME}` comes from the environment."
    ),
    "query": about(TEXT, "The SQL that gives the table from `url`."),
    "refresh": about(TEXT, "How often the query is run again, such as `30s`, `5m` or `1h`."),
    "timeout": about(TEXT, "How long the query may take, such as `30s`. By default `5m`."),
    "key": about(
        COLUMN, "The column by which picked records are found again when the data changes."
    ),
    "label": about(
        or_null(COLUMN),
        "The column that names a record. By default a name, other short text, or an id. "
        "With `null`, a record goes by its number.",
    ),
    **keys_of(ReadOptions),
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

MEASURE_KEYS = keys_of(NamedMeasure)

ENGINE_KEYS = {
    "dask": about(
        TEXT,
        "A scheduler such as `tcp://scheduler:8786`, or `local` to start workers on this machine. "
        "`${NAME}` comes from the environment.",
    ),
}

ACCESS_KEYS = {
    "users": about(one_or_more(TEXT), "Users, by the name that their login gives them."),
    "groups": about(one_or_more(TEXT), "Groups, all of whose members are let in."),
}

NAMED_KEYS = {
    "name": about(TEXT, "What the legend calls the selection. No other may have it."),
    "color": about(HEX_COLOR, "The colour of its records. By default one that no other has."),
    "clause": about(defined("clause"), "The records that it holds."),
    "shown": about(FLAG, "Whether views draw it.") | {"default": True},
}

DIMENSION_KEYS = keys_of(
    Dimension,
    range=list_of(END, 2),
    order=one_or_more(TEXT),
    labels=by_name("value", TEXT),
)

CLUSTER_KEYS = keys_of(
    Clustering,
    dimensions=one_or_more(COLUMN),
    count={**WHOLE, "minimum": 1, "maximum": MOST_CLUSTERS},
)

_SCHEMES = [name for kind in get_args(ColorKind) for name in scheme_names(kind)]
COLOR_KEYS = keys_of(
    Color,
    by=COLUMN,
    scheme={**TEXT, "examples": _SCHEMES},
)

_WEIGHT = {**NUMBER, "title": "weight", "minimum": LEAST_WEIGHT, "maximum": MOST_WEIGHT}
_HEIGHT = {"title": "height", "anyOf": [_WEIGHT, {"type": "string", "pattern": "^[0-9]+ ?px$"}]}
_GRID_KEYS = {
    "grid": about(
        {**list_of(one_or_more(TEXT)), "title": "list of rows"},
        "Rows of view ids. Repeat an id to enlarge its view; `.` is an empty cell.",
    ),
    "heights": about(one_or_more(_HEIGHT), "For each row, a weight or pixels such as `380px`."),
    "widths": about(one_or_more(_WEIGHT), "For each column, its share of the width."),
}
TAB_KEYS = {"title": about(TEXT, "The tab's name."), **_GRID_KEYS}


TOP_KEYS = {
    "version": about({"enum": list(range(1, VERSION + 1))}, "The format's version."),
    "title": about(TEXT, "The page's heading. By default the file's name."),
    "description": about(TEXT, "A few words on the dashboard, shown with its title."),
    "data": about(keys(DATA_KEYS), "The data file or query, and how to read it."),
    "engine": about(
        {**keys(ENGINE_KEYS, "dask"), "type": "object"},
        "`{dask: ADDRESS}` or `{dask: local}` keeps Parquet data on a Dask cluster. "
        "By default the server holds the table.",
    ),
    "access": about(
        {**keys(ACCESS_KEYS), "type": "object", "minProperties": 1},
        "The `users` and `groups` who may open the dashboard. By default all who reach it.",
    ),
    "lookups": about(
        {**list_of(keys(LOOKUP_KEYS, "on")), "title": "list of lookups"},
        "Adds columns from other files or queries, where many records match one row.",
    ),
    "computed": about(
        by_name("name", {**TEXT, "title": "expression"}),
        "New columns, such as `speed: distance / time`.",
    ),
    "dimensions": about(
        by_name("column", keys(DIMENSION_KEYS)), "How columns are named, typed and scaled."
    ),
    "measures": about(
        by_name(
            "name",
            {"title": "expression, or keys", "anyOf": [TEXT, keys(MEASURE_KEYS, "expression")]},
        ),
        "Totals of groups that views can name, such as `margin: sum(profit) / sum(sales)`.",
    ),
    "clusters": about(
        keys(CLUSTER_KEYS, "dimensions"),
        "Groups alike records, and adds their cluster as a dimension.",
    ),
    "order": about(
        one_or_more(COLUMN),
        "Columns in the order in which tables list them; the others follow. "
        "Those with an axis stand in the order of their axes.",
    ),
    "color": about(
        {"title": "column, or keys", "anyOf": [COLUMN, keys(COLOR_KEYS)]},
        "What colours the records, and how. By default they have one colour.",
    ),
    "filters": about(
        by_name("column", defined("filter")), "A record is active if it passes all of these."
    ),
    "controls": about(one_or_more(COLUMN), "Columns with a filter in a bar under the header."),
    "keep": about(one_or_more(defined("clause")), "An active record must meet these as well."),
    "selection": about(defined("clause"), "The active records that start out selected."),
    "selections": about(
        {
            **list_of(keys(NAMED_KEYS, "name", "clause")),
            "title": "list of named selections",
            "maxItems": MOST_NAMED,
        },
        "Selections that are kept under a `name` and a `color`, each with its `clause`. "
        "Every view draws those that are `shown`.",
    ),
    "play": PLAY,
    "options": about({}, "Settings for all views, and under a type's name for that type."),
    "views": about({}, "The views. By default, those that suit the data."),
    **_GRID_KEYS,
    "tabs": about(
        {**list_of(keys(TAB_KEYS)), "title": "list of tabs"}, "Several grids, in place of one."
    ),
    "tab": about(TEXT, "The title of the tab that is open. By default the first."),
    "expanded": about(TEXT, "The id of a view that starts out filling the page."),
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
        "definitions": DEFINITIONS,
    }
