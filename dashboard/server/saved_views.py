"""One dashboard's named views, and their earlier versions.

Each change names the revision that it means to replace, and puts that one among the versions.
"""

import sqlite3
import time
import zlib
from dataclasses import dataclass
from typing import Literal

from dashboard.model.errors import UserError
from dashboard.model.numbering import unused
from dashboard.server.store import Plain, Store, json_bytes, unpacked

MOST_VIEWS = 1_000
MOST_VERSIONS = 50  # of one view, by one person
MOST_DISCARDED = 1_000  # on one dashboard, that one person both made and replaced or deleted
_SELECT = """SELECT id, name, note, author, saved_at, revision,
    (SELECT count(*) FROM versions WHERE view = views.id) FROM views WHERE dashboard = ?"""
_SELECT_VERSIONS = """SELECT id, view, name, note, author, saved_at, revision, change, changed_by,
    changed_at, (SELECT count(*) FROM versions AS same WHERE same.view = versions.view)
    FROM versions WHERE dashboard = ?"""

Change = Literal["replaced", "renamed", "deleted"]


@dataclass(frozen=True)
class Person:
    """`name` is shown, and may be typed. `id` is the server's own, so nobody can take another's."""

    id: str
    name: str


@dataclass(frozen=True)
class SavedView:
    """`author` and `saved_at`, in seconds since 1970, are those of its present state.

    `versions` counts the earlier ones.
    """

    id: int
    name: str
    note: str
    author: str
    saved_at: float
    revision: int
    versions: int


@dataclass(frozen=True)
class Version:
    """A view as it was until a `change`. `versions` counts all that are kept of that view."""

    id: int
    view: int
    name: str
    note: str
    author: str
    saved_at: float
    revision: int
    change: Change
    changed_by: str
    changed_at: float
    versions: int


class ConflictError(UserError):
    def __init__(self, view: SavedView) -> None:
        super().__init__(f'Someone else has changed "{view.name}". Look at it, then try again.')
        self.view = view


class SavedViews:
    def __init__(self, store: Store, dashboard: str, most_versions: int | None = None) -> None:
        self._store, self._dashboard = store, dashboard
        self._most_versions = most_versions or MOST_VERSIONS

    def listed(self) -> list[SavedView]:
        """The newest first."""
        with self._store.transaction() as database:
            rows = database.execute(f"{_SELECT} ORDER BY saved_at DESC", (self._dashboard,))
            return [SavedView(*row) for row in rows]

    def deleted(self) -> list[Version]:
        """The last version of each deleted view, the newest first."""
        last = """id IN (SELECT max(id) FROM versions WHERE dashboard = ?
            AND view NOT IN (SELECT id FROM views) GROUP BY view)"""
        with self._store.transaction() as database:
            return self._versions(database, last, self._dashboard)

    def versions(self, view_id: int) -> list[Version]:
        """The newest first."""
        with self._store.transaction() as database:
            return self._versions(database, "view = ?", view_id)

    def read(self, view_id: int) -> tuple[SavedView, Plain]:
        with self._store.transaction() as database:
            view = self._find(database, view_id)
            (body,) = database.execute("SELECT body FROM views WHERE id = ?", (view_id,)).fetchone()
        return view, unpacked(body)

    def read_version(self, version_id: int) -> tuple[Version, Plain]:
        with self._store.transaction() as database:
            version, body = self._find_version(database, version_id)
        return version, unpacked(body)

    def add(self, name: str, note: str, person: Person, plain: Plain) -> SavedView:
        body = zlib.compress(json_bytes(plain))
        with self._store.transaction() as database:
            self._check_free(database, name)
            self._check_room(database)
            added = database.execute(
                "INSERT INTO views VALUES (NULL, ?, ?, ?, ?, ?, 1, ?, ?)",
                (self._dashboard, name, note, person.name, time.time(), body, person.id),
            )
            return self._find(database, added.lastrowid)

    def update(
        self, view_id: int, revision: int, person: Person, plain: Plain, note: str | None = None
    ) -> SavedView:
        body = zlib.compress(json_bytes(plain))
        with self._store.transaction() as database:
            self._retire(database, view_id, revision, "replaced", person)
            database.execute(
                """UPDATE views SET author = ?, saved_at = ?, body = ?, note = coalesce(?, note)
                WHERE id = ?""",
                (person.name, time.time(), body, note, view_id),
            )
            return self._find(database, view_id)

    def rename(
        self, view_id: int, revision: int, person: Person, name: str, note: str
    ) -> SavedView:
        with self._store.transaction() as database:
            if name != self._retire(database, view_id, revision, "renamed", person).name:
                self._check_free(database, name)
            change = "UPDATE views SET name = ?, note = ? WHERE id = ?"
            database.execute(change, (name, note, view_id))
            return self._find(database, view_id)

    def delete(self, view_id: int, revision: int, person: Person) -> None:
        with self._store.transaction() as database:
            self._retire(database, view_id, revision, "deleted", person)
            database.execute("DELETE FROM views WHERE id = ?", (view_id,))

    def restore(self, version_id: int, revision: int | None, person: Person) -> SavedView:
        """`revision` is None for a deleted view. A name that has been taken since gets a number."""
        with self._store.transaction() as database:
            old, body = self._find_version(database, version_id)
            if database.execute("SELECT 1 FROM views WHERE id = ?", (old.view,)).fetchone():
                self._retire(database, old.view, revision, "replaced", person)
                database.execute("DELETE FROM views WHERE id = ?", (old.view,))
            else:
                self._check_room(database)
            names = "SELECT name FROM views WHERE dashboard = ?"
            taken = {name for (name,) in database.execute(names, (self._dashboard,))}
            shown = unused(old.name, taken, " "), old.note, old.author, old.saved_at
            database.execute(
                """INSERT INTO views SELECT view, dashboard, ?, ?, ?, ?, max(revision) + 1, ?, ?
                FROM versions WHERE view = ?""",
                (*shown, body, person.id, old.view),
            )
            return self._find(database, old.view)

    def _retire(
        self,
        database: sqlite3.Connection,
        view_id: int,
        revision: int | None,
        change: Change,
        person: Person,
    ) -> SavedView:
        """Keeps the view as it is, and makes `person` the maker of its next revision."""
        view = self._find(database, view_id)
        if view.revision != revision:
            raise ConflictError(view)
        database.execute(
            """INSERT INTO versions SELECT NULL, dashboard, id, revision, name, note, author,
                saved_at, maker, ?, ?, ?, ?, body FROM views WHERE id = ?""",
            (change, person.name, time.time(), person.id, view_id),
        )
        advance = "UPDATE views SET revision = revision + 1, maker = ? WHERE id = ?"
        database.execute(advance, (person.id, view_id))
        # Only a person's own acts count towards these limits, and only their own versions go.
        for among, value, most in (
            ("view = ?", view_id, self._most_versions),
            ("changer = maker AND dashboard = ?", self._dashboard, MOST_DISCARDED),
        ):
            database.execute(
                f"""DELETE FROM versions WHERE id IN (SELECT id FROM versions
                WHERE maker = ? AND {among} ORDER BY id DESC LIMIT -1 OFFSET ?)""",
                (person.id, value, most),
            )
        return view

    def _find(self, database: sqlite3.Connection, view_id: int | None) -> SavedView:
        row = database.execute(f"{_SELECT} AND id = ?", (self._dashboard, view_id)).fetchone()
        if row is None:
            raise UserError("That saved view has been deleted. Restore it, or save a new one.")
        return SavedView(*row)

    def _versions(self, database: sqlite3.Connection, test: str, value: object) -> list[Version]:
        query = f"{_SELECT_VERSIONS} AND {test} ORDER BY id DESC"
        return [Version(*row) for row in database.execute(query, (self._dashboard, value))]

    def _find_version(self, database: sqlite3.Connection, version_id: int) -> tuple[Version, bytes]:
        if not (found := self._versions(database, "id = ?", version_id)):
            raise UserError("That version is not kept any more. Choose another.")
        query = "SELECT body FROM versions WHERE id = ?"
        return found[0], database.execute(query, (version_id,)).fetchone()[0]

    def _check_free(self, database: sqlite3.Connection, name: str) -> None:
        if database.execute(f"{_SELECT} AND name = ?", (self._dashboard, name)).fetchone():
            raise UserError(f'There is already a view named "{name}". Choose another name.')

    def _check_room(self, database: sqlite3.Connection) -> None:
        counting = "SELECT count(*) FROM views WHERE dashboard = ?"
        if database.execute(counting, (self._dashboard,)).fetchone()[0] >= MOST_VIEWS:
            raise UserError(f"This dashboard has {MOST_VIEWS:,} saved views. Delete some.")
