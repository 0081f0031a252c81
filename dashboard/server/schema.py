"""The tables of the sharing database, and the steps that bring an older one up to date."""

import sqlite3
from collections.abc import Sequence

from dashboard.model.errors import UserError

# Step n makes version n + 1. A released step is never edited: add another.
MIGRATIONS: Sequence[Sequence[str]] = (
    (
        """CREATE TABLE states (
            dashboard TEXT NOT NULL,
            id TEXT NOT NULL,
            kept INTEGER NOT NULL,
            used_at REAL NOT NULL,
            body BLOB NOT NULL,
            PRIMARY KEY (dashboard, id)
        )""",
        "CREATE INDEX states_by_use ON states (kept, used_at)",
        """CREATE TABLE views (
            id INTEGER PRIMARY KEY AUTOINCREMENT,
            dashboard TEXT NOT NULL,
            name TEXT NOT NULL,
            note TEXT NOT NULL,
            author TEXT NOT NULL,
            saved_at REAL NOT NULL,
            revision INTEGER NOT NULL,
            body BLOB NOT NULL,
            UNIQUE (dashboard, name)
        )""",
    ),
)


def migrate(database: sqlite3.Connection, name: str) -> None:
    """Call it in a transaction, so that a step that fails leaves the old version whole."""
    (version,) = database.execute("PRAGMA user_version").fetchone()
    if version > len(MIGRATIONS):
        raise UserError(
            f"{name} has schema version {version}, and this Brushline reads up to "
            f"{len(MIGRATIONS)}. Upgrade Brushline, or restore an older backup."
        )
    for reached, step in enumerate(MIGRATIONS[version:], version + 1):
        for statement in step:
            database.execute(statement)
        database.execute(f"PRAGMA user_version = {reached}")
