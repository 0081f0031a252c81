"""Reads `about`: the columns around which a first dashboard is built."""

import re
from collections.abc import Iterable

from dashboard.layout.draft import within
from dashboard.layout.entry import Entry
from dashboard.model.column import DRAWABLE, find_column
from dashboard.model.errors import UserError
from dashboard.view.settings import Columns

_MOST = 2
_ONLY_NAMING = "about", "title", "description", "data", "dimensions", "order", "controls"


def read_about(section: Entry, columns: Columns | None) -> tuple[str, ...]:
    if columns is None or not section.given:
        return ()
    entries = section.items() if section.is_list else [section]
    return section.read(lambda _: about_columns(columns, (each.text() for each in entries)), ())


def about_columns(columns: Columns, names: Iterable[str]) -> tuple[str, ...]:
    found = tuple(dict.fromkeys(find_column(columns, name, DRAWABLE).name for name in names))
    if len(found) > _MOST:
        raise UserError(f"a dashboard is about one column or two, not {len(found)}. Remove some.")
    return found


def names_column(layout: Entry, name: str) -> bool:
    """Whether a clause, a measure or a setting may rest on a column's values."""
    word = re.compile(rf"(?<!\w){re.escape(name.strip())}(?!\w)", re.IGNORECASE)
    sections = (layout[key] for key in layout.fields() if key not in _ONLY_NAMING)
    entries = (each for section in sections for each in within(section))
    texts = (text for each in entries for text in (each.path[-1], each.value))
    return any(isinstance(text, str) and word.search(text) for text in texts)
