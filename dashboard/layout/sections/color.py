"""Reads a layout's `color`: the dimension that colours records, and the scheme."""

from typing import Any, get_args

from dashboard.layout.entry import Entry
from dashboard.model.column import DRAWABLE, find_column
from dashboard.model.state import Color, ColorKind, ColorMethod
from dashboard.views.color.choices import misfits
from dashboard.views.color.schemes import scheme_kind
from dashboard.views.settings import Columns


def read_color(section: Entry, columns: Columns | None) -> Color:
    """A bare name is short for `{by: name}`."""
    entries = section.fields(vars(Color())) if section.is_mapping else {"by": section}
    given: dict[str, Any] = {}
    for key, entry in entries.items():
        if entry.given:
            with entry.checking():
                given[key] = _key(key, entry, columns)
    color = Color(**given)
    if columns and color.by is not None:
        for key, problem in misfits(color, columns[color.by]):
            section[key].refuse(problem)
    elif section.is_mapping and not section["by"].given and color != Color():
        section.refuse("name the dimension to colour by, as in {by: price, scheme: Blues}")
    return color


def _key(key: str, entry: Entry, columns: Columns | None) -> Any:
    match key:
        case "by":
            return find_column(columns, entry.text(), DRAWABLE).name if columns else None
        case "kind":
            return entry.choice("kind", get_args(ColorKind))
        case "method":
            return entry.choice("method", get_args(ColorMethod))
        case "scheme":
            scheme_kind(entry.text())
            return entry.text()
        case "classes":
            return entry.whole_number()
        case "midpoint":
            return entry.number()
    return entry.flag()
