"""Writes the layout reference and the JSON Schema from the models: `make reference`."""

import json
import re
from pathlib import Path

from dashboard.layout import text
from dashboard.layout.clause_kinds import CLAUSE_KEYS
from dashboard.layout.schema.clauses import AXIS_KEYS, FILTER_KEYS
from dashboard.layout.schema.forms import keys_of, section
from dashboard.layout.schema.sections import (
    ACCESS,
    COLOR,
    DATA_KEYS,
    DIMENSION,
    LOOKUP_KEYS,
    NAMED,
    PLAY,
    ROW_RULE,
    TAB_KEYS,
    schema_text,
    top_keys,
)
from dashboard.layout.schema.views import OWN_FILTERS, look_keys, view_keys
from dashboard.layout.sections import clauses, computed, scales
from dashboard.model.calendar_settings import CalendarSettings
from dashboard.model.clauses import MOST_NESTING
from dashboard.model.clustering import Clustering
from dashboard.model.measure import NamedMeasure
from dashboard.sources.expressions import syntax
from dashboard.view.registry import offered_types

FOLDER = Path(__file__).parent

OPENING = """\
# Layout reference

Every key of a [layout](layouts.md). `make reference` writes this page and the
[JSON Schema](../layout.schema.json) from the code, so change them there."""

LIMITS = f"""\
## Limits

| what | at most |
|---|---|
| The file, and its text with aliases expanded | {text.MOST_BYTES >> 20} MiB |
| Values, with aliases expanded | {text.MOST_VALUES:,} |
| Levels of nesting | {text.MOST_DEPTH} |
| Clauses in `selection` and `keep` together | {clauses.MOST_CLAUSES:,}, {MOST_NESTING} deep |
| Records that they name | {clauses.MOST_RECORDS:,} |
| Points of a shape | {scales.MOST_POINTS:,} |
| Computed columns | {computed.MOST_COMPUTED} |
| An expression | {syntax.MOST_CHARACTERS:,} characters, {syntax.MOST_DEPTH} deep |"""


def files():
    """The text of each generated file."""
    return {
        FOLDER / "layout.schema.json": schema_text(),
        FOLDER / "building" / "reference.md": _page(),
    }


def _page():
    views = {kind: view_keys(kind) for kind in offered_types()}
    shared = {
        key: form
        for key, form in next(iter(views.values())).items()
        if all(each.get(key) == form for each in views.values())
    }
    shared |= OWN_FILTERS
    sections = [
        ("## Top level", "Only `data` is required.", top_keys()),
        (
            "## Data",
            "Give `path`, or `url` and `query`. The rest is [detected](data.md).",
            DATA_KEYS,
        ),
        ("## Dimensions", "Under a column's name in `dimensions`.", keys_of(DIMENSION)),
        (
            "## Measures",
            "Under a name in [`measures`](measures.md).",
            keys_of(section(NamedMeasure)),
        ),
        (
            "## Lookups",
            "Each entry of [`lookups`](data.md#lookups), with the keys of `data`.",
            {key: LOOKUP_KEYS[key] for key in ("on", "columns")},
        ),
        (
            "## Access",
            "See [`access`](../running/access.md#rows-and-columns). `where` is a key of a rule.",
            keys_of(ACCESS) | {"where": keys_of(ROW_RULE)["where"]},
        ),
        (
            "## Clusters",
            "See [`clusters`](../using/selections.md#clusters-of-records).",
            keys_of(section(Clustering)),
        ),
        (
            "## Colour",
            "Under `color`. See [colour](../using/color.md) for the schemes.",
            keys_of(COLOR),
        ),
        (
            "## Calendar",
            "See [`calendar`](../using/exploring.md#periods-and-the-calendar).",
            keys_of(section(CalendarSettings)),
        ),
        ("## Filters", "A list of these passes a record if any of them does.", FILTER_KEYS),
        ("## Clauses", "A clause has one key, and holds for a record that:", CLAUSE_KEYS),
        ("### Axes", "A position runs from 0 to 1 along the axis of a shape.", AXIS_KEYS),
        (
            "## Named selections",
            "Each entry of [`selections`](../using/selections.md).",
            keys_of(NAMED),
        ),
        ("## Player", "See [`play`](../using/exploring.md#playing-through-time).", keys_of(PLAY)),
        (
            "## Tabs",
            "Each entry of `tabs`. See [arranging](layouts.md#arranging-the-page).",
            TAB_KEYS,
        ),
        (
            "## Options",
            "[`options`](layouts.md#options-and-the-look) also takes keys by view type.",
            look_keys(),
        ),
        ("## Views", "Every view has a `type` and these keys.", shared),
    ]
    places = _places_of_headings()
    for kind, settings in views.items():
        own = {key: form for key, form in settings.items() if key not in shared}
        place = places.get(offered_types()[kind].caption)
        page = f" See [its page](../{place})." if place else ""
        sections.append((f"### {kind}", f"`type: {kind}`.{page}", own))
    parts = [part for heading, lead, keys in sections for part in (heading, lead, _table(keys))]
    return "\n\n".join(filter(None, [OPENING, *parts, LIMITS])) + "\n"


def _places_of_headings():
    """A view is described under its caption. Of two such headings, that under `views` wins."""
    pages = ["building/layouts.md", "using/*.md", "views/*.md"]
    return {
        heading: f"{path.relative_to(FOLDER).as_posix()}#{anchor_of(heading)}"
        for pattern in pages
        for path in sorted(FOLDER.glob(pattern))
        for heading in re.findall(r"^##? (.+)", path.read_text(encoding="utf-8"), re.MULTILINE)
    }


def anchor_of(heading):
    """As GitHub makes it."""
    return re.sub(r"[^\w -]", "", heading.lower()).replace(" ", "-")


def _table(keys):
    rows = [
        (f"`{key}`", _value(form), _code(form.get("default", "")), form["description"])
        for key, form in keys.items()
    ]
    if not rows:
        return ""
    rows = [("key", "value", "default", "meaning"), *rows]
    shown = [0, 1, 2, 3] if any("default" in form for form in keys.values()) else [0, 1, 3]
    cells = (" | ".join(row[at].replace("|", "\\|") for at in shown) for row in rows)
    head, *body = (f"| {line} |" for line in cells)
    return "\n".join([head, "|---" * len(shown) + "|", *body])


def _value(form):
    if "anyOf" in form and form["anyOf"][0].get("title", "choice") == form["title"]:
        return _value(form["anyOf"][0])
    if "enum" in form:
        return ", ".join(map(_code, form["enum"]))
    if "required" in form:
        names = list(form["properties"])
        return f"`{{{', '.join(names if len(names) <= 4 else [*form['required'], '...'])}}}`"
    bounds = {"minimum": "from", "maximum": "to"}
    return " ".join([form["title"], *(f"{w} {form[k]:,}" for k, w in bounds.items() if k in form)])


def _code(value):
    spelled = value if isinstance(value, str) else json.dumps(value)
    return spelled and f"`{spelled}`"


if __name__ == "__main__":
    for path, content in files().items():
        path.write_text(content, encoding="utf-8")
