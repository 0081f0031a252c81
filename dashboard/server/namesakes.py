"""Tells dashboards of one name apart, so that each has its own links and saved views.

The store files them under a key, and remembers the `Traits` of the dashboard that has the key.
No single trait outlasts all that happens to a dashboard, so it is known by those that remain.
"""

import json
import os
import re
import secrets
import sqlite3
from collections.abc import Iterator
from contextlib import suppress
from dataclasses import asdict, dataclass, replace
from pathlib import Path
from typing import Any

from platformdirs import user_data_path

from dashboard.catalog import Dashboard
from dashboard.catalog.carrying import fitted
from dashboard.catalog.catalog import Catalog
from dashboard.model.errors import UserError
from dashboard.server.file_identity import file_identity
from dashboard.server.store import Plain, Store, unpacked
from dashboard.sources.formats import is_layout
from dashboard.sources.origins import FileSource

_MISSING_COLUMN = re.compile(r'no column "(.*?)"')


@dataclass(frozen=True)
class Traits:
    """`file` is the served layout or data file, and `folder` the identity of its folder.

    `data` is the path of the table's file, and `cells` its fingerprint. What is unknown is empty.
    """

    name: str
    columns: list[str]
    file: str = ""
    folder: str = ""
    data: str = ""
    cells: str = ""

    def has_columns_like(self, other: "Traits") -> bool:
        """At least half of the narrower table's."""
        ours, theirs = set(self.columns), set(other.columns)
        return 2 * len(ours & theirs) >= min(len(ours), len(theirs))


class Namesakes:
    """Unless its `folder` is the account's default, a store belongs to one site."""

    def __init__(self, store: Store, folder: Path | None, catalog: Catalog) -> None:
        self._store, self._catalog = store, catalog
        default = user_data_path("brushline", appauthor=False)
        self._is_one_site = folder is None or folder.resolve() != default.resolve()

    def key_of(self, name: str, file: Path | None, dashboard: Dashboard) -> str:
        """A dashboard that is not recognised gets a new one. All its scopes share it."""
        dashboard = self._catalog.dashboards.get(name, dashboard) if dashboard.is_cut else dashboard
        traits = self._traits(name, file, dashboard)
        with self._store.transaction() as database:
            if key := self._recognised(database, traits):
                return key
        unclaimed = self._unclaimed_views(name, dashboard)  # too slow for a transaction
        with self._store.transaction() as database:
            if key := self._recognised(database, traits):
                return key
            key = secrets.token_hex(16)
            database.execute("INSERT INTO dashboards VALUES (?, ?, ?)", (key, name, _text(traits)))
            self._inherit(database, name, key, unclaimed)
            return key

    def possible_keys(self, name: str, file: Path) -> list[str]:
        """All that `key_of` may recognise. Unlike that, it does not read the table."""
        with self._store.transaction() as database:
            rows = database.execute("SELECT key, traits FROM dashboards").fetchall()
        known = {key: Traits(**json.loads(text)) for key, text in rows}
        return [
            key
            for key, each in known.items()
            if each.name == name or Path(each.file).name == file.name
        ]

    def _traits(self, name: str, file: Path | None, dashboard: Dashboard) -> Traits:
        data = dashboard.data and (dashboard.data.base or dashboard.data)
        traits = Traits(name, sorted((data or dashboard).engine.columns))
        if file is None:
            return traits
        with suppress(OSError):  # it was moved while it is served
            traits = replace(traits, folder=file_identity(Path(_path_text(file)).parent))
        if data and isinstance(data.source, FileSource):
            traits = replace(traits, data=data.source.real_path)
        cells = "" if self._is_one_site else dashboard.fingerprint
        return replace(traits, file=_path_text(file), cells=cells)

    def _recognised(self, database: sqlite3.Connection, traits: Traits) -> str | None:
        """The key of the best match, whose traits are brought up to date."""
        rows = database.execute("SELECT key, traits FROM dashboards").fetchall()
        known = {key: Traits(**json.loads(text)) for key, text in rows}
        signs = {key: self._signs(traits, before) for key, before in known.items()}
        key = max(signs, key=signs.__getitem__, default=None)
        if key is None or not any(signs[key]):
            return None
        traits = replace(traits, folder=traits.folder or known[key].folder)
        if traits != known[key]:
            change = "UPDATE dashboards SET name = ?, traits = ? WHERE key = ?"
            database.execute(change, (traits.name, _text(traits), key))
        return key

    def _signs(self, now: Traits, before: Traits) -> tuple[bool, ...]:
        """Reasons to take the two for one dashboard, the surest first. Any one is enough."""
        file, old_file = Path(now.file), Path(before.file)
        same_file_name, same_name = file.name == old_file.name, now.name == before.name
        if not (same_name or (now.file and same_file_name)):
            return ()
        alike = now.has_columns_like(before)
        same_path = now.file == before.file
        same_folder = bool(now.folder) and now.folder == before.folder
        same_table = any(
            ours and ours == theirs
            for ours, theirs in ((now.cells, before.cells), (now.data, before.data))
        )
        has_gone = not os.path.lexists(old_file)
        is_edited_layout = is_layout(file) and (
            now.data == before.data or not set(now.columns).isdisjoint(before.columns)
        )
        return (
            same_folder and same_file_name and (alike or is_edited_layout),
            same_path and same_name and (alike or self._is_one_site),
            same_folder and alike and (same_table or has_gone),  # sales.csv became sales.yaml
            same_file_name and same_table and has_gone,  # it was moved by copying
            self._is_one_site and same_name and alike and not self._serves(before.file),
        )

    def _serves(self, file: str) -> bool:
        files = map(self._catalog.file_of, self._catalog.names)
        return file in {_path_text(each) for each in files if each}

    def _unclaimed_views(self, name: str, dashboard: Dashboard) -> dict[int, bool]:
        """Those filed under the bare name that may be its own, and whether they surely are."""
        with self._store.transaction() as database:
            query = "SELECT id, body FROM views WHERE dashboard = ?"
            bodies = database.execute(query, (name,)).fetchall()
        found = {}
        for view, body in bodies:
            with suppress(UserError):
                plain = unpacked(body)
                if "fingerprint" in plain and plain["fingerprint"] == dashboard.fingerprint:
                    found[view] = True
                elif self._is_one_site:
                    found[view] = _fits(plain, dashboard)
                elif _fits(plain, dashboard):
                    found[view] = False
        return found

    def _inherit(
        self, database: sqlite3.Connection, name: str, key: str, views: dict[int, bool]
    ) -> None:
        """Schema 1 knew only names. What may also be a namesake's is copied, so nobody loses it."""
        move = "UPDATE views SET dashboard = ? WHERE dashboard = ? AND id = ?"
        copy = """INSERT INTO views (dashboard, name, note, author, saved_at, revision, body)
            SELECT ?, name, note, author, saved_at, revision, body
            FROM views WHERE dashboard = ? AND id = ?"""
        for view, is_sure in views.items():
            database.execute(move if is_sure else copy, (key, name, view))
        database.execute(
            """INSERT INTO states
            SELECT ?, id, viewer, kept, used_at, body FROM states WHERE dashboard = ?""",
            (key, name),
        )


def _path_text(file: Path) -> str:
    """A symbolic link stays in it, since what that leads to may change with each release."""
    return os.path.abspath(file)  # noqa: PTH100


def _text(traits: Traits) -> str:
    return json.dumps(asdict(traits))


def _fits(plain: Plain, dashboard: Dashboard) -> bool:
    """Whether the table has at least half of the columns that a state names."""
    _, losses = fitted(plain, dashboard)
    missing = {name for loss in losses for name in _MISSING_COLUMN.findall(loss)}
    return len(missing) <= len(dashboard.engine.columns.keys() & set(_words(plain)))


def _words(plain: Any) -> Iterator[str]:
    if isinstance(plain, str):
        yield plain
    elif isinstance(plain, dict | list):
        for each in [*plain, *plain.values()] if isinstance(plain, dict) else plain:
            yield from _words(each)
