"""One dashboard's named views. Each change names the revision that it means to replace."""

import sqlite3
import time
import zlib
from dataclasses import dataclass

from dashboard.model.errors import UserError
from dashboard.server.store import Plain, Store, json_bytes, unpacked

MOST_VIEWS = 1_000
_SELECT = "SELECT id, name, note, author, saved_at, revision FROM views WHERE dashboard = ?"


@dataclass(frozen=True)
class SavedView:
    """`author` and `saved_at`, in seconds since 1970, are those of its present state."""

    id: int
    name: str
    note: str
    author: str
    saved_at: float
    revision: int


class ConflictError(UserError):
    def __init__(self, view: SavedView) -> None:
        super().__init__(f'Someone else has changed "{view.name}". Look at it, then try again.')
        self.view = view


class SavedViews:
    def __init__(self, store: Store, dashboard: str) -> None:
        self._store, self._dashboard = store, dashboard

    def listed(self) -> list[SavedView]:
        """The newest first."""
        with self._store.transaction() as database:
            rows = database.execute(f"{_SELECT} ORDER BY saved_at DESC", (self._dashboard,))
            return [SavedView(*row) for row in rows]

    def read(self, view_id: int) -> tuple[SavedView, Plain]:
        with self._store.transaction() as database:
            view = self._find(database, view_id)
            (body,) = database.execute("SELECT body FROM views WHERE id = ?", (view_id,)).fetchone()
        return view, unpacked(body)

    def add(self, name: str, note: str, author: str, plain: Plain) -> SavedView:
        body = zlib.compress(json_bytes(plain))
        with self._store.transaction() as database:
            self._check_free(database, name)
            counting = "SELECT count(*) FROM views WHERE dashboard = ?"
            if database.execute(counting, (self._dashboard,)).fetchone()[0] >= MOST_VIEWS:
                raise UserError(f"This dashboard has {MOST_VIEWS:,} saved views. Delete some.")
            added = database.execute(
                """INSERT INTO views (dashboard, name, note, author, saved_at, revision, body)
                VALUES (?, ?, ?, ?, ?, 1, ?)""",
                (self._dashboard, name, note, author, time.time(), body),
            )
            return self._find(database, added.lastrowid)

    def update(self, view_id: int, revision: int, author: str, plain: Plain) -> SavedView:
        body = zlib.compress(json_bytes(plain))
        with self._store.transaction() as database:
            self._claim(database, view_id, revision)
            change = "UPDATE views SET author = ?, saved_at = ?, body = ? WHERE id = ?"
            database.execute(change, (author, time.time(), body, view_id))
            return self._find(database, view_id)

    def rename(self, view_id: int, revision: int, name: str, note: str) -> SavedView:
        with self._store.transaction() as database:
            if name != self._claim(database, view_id, revision).name:
                self._check_free(database, name)
            change = "UPDATE views SET name = ?, note = ? WHERE id = ?"
            database.execute(change, (name, note, view_id))
            return self._find(database, view_id)

    def delete(self, view_id: int, revision: int) -> None:
        with self._store.transaction() as database:
            self._claim(database, view_id, revision)
            database.execute("DELETE FROM views WHERE id = ?", (view_id,))

    def _find(self, database: sqlite3.Connection, view_id: int | None) -> SavedView:
        row = database.execute(f"{_SELECT} AND id = ?", (self._dashboard, view_id)).fetchone()
        if row is None:
            raise UserError("That saved view has been deleted. You can save yours as a new one.")
        return SavedView(*row)

    def _claim(self, database: sqlite3.Connection, view_id: int, revision: int) -> SavedView:
        view = self._find(database, view_id)
        if view.revision != revision:
            raise ConflictError(view)
        database.execute("UPDATE views SET revision = revision + 1 WHERE id = ?", (view_id,))
        return view

    def _check_free(self, database: sqlite3.Connection, name: str) -> None:
        if database.execute(f"{_SELECT} AND name = ?", (self._dashboard, name)).fetchone():
            raise UserError(f'There is already a view named "{name}". Choose another name.')
