"""Whom each layout file admits at present, whether or not it can be opened."""

import re
from pathlib import Path
from threading import Lock

from dashboard.layout.entry import Entry, KeyPath
from dashboard.layout.sections.access import Access, inner_access_keys, mentions_access, read_access
from dashboard.layout.text import read_layout
from dashboard.layout.upgrade import upgraded_sources
from dashboard.model.errors import UserError


def is_about_scopes(message: str, layout: Path) -> bool:
    return bool(re.match(rf"{re.escape(str(layout))}:\d+: access\.(rows|columns)\b", message))


class Rules:
    """For any thread. It reads no data."""

    def __init__(self) -> None:
        self._lock = Lock()
        self._rules: dict[Path, Access | None] = {}
        self._names: dict[Path, set[KeyPath]] = {}  # where "access" has proved a column or a view
        self._closed: set[Path] = set()

    def of(self, path: Path) -> Access | None:
        return Access() if path in self._closed else self._rules.get(path)

    def read(self, path: Path) -> Entry:
        """The layout, whose rule is noted. Text that is not YAML keeps its last rule."""
        with self._lock:  # so that an older rule cannot replace a newer one
            try:
                layout = upgraded_sources(read_layout(path))
            except UserError:
                if not self._rules.get(path):
                    self._rules[path] = Access() if mentions_access(path) else None
                raise
            self._rules[path] = read_access(layout)
            return layout

    def note_success(self, path: Path, layout: Entry) -> None:
        self._names[path] = {each.path for each in inner_access_keys(layout)}
        self._closed.discard(path)

    def note_failure(self, path: Path, layout: Entry) -> None:
        """A rule that does not fit the table admits nobody.

        A new "access" that does not fit where it stands is taken for such a rule, of any form.
        """
        new = (e for e in inner_access_keys(layout) if e.path not in self._names.get(path, ()))
        places = tuple(f"{layout.report.locate(each.path, '')}: " for each in new)
        mistakes = (message for _, message in layout.report.mistakes)
        if any(each.startswith(places) or is_about_scopes(each, path) for each in mistakes):
            self._closed.add(path)
        else:
            self._closed.discard(path)
