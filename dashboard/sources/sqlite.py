"""Read a table or view of an SQLite file, which is never written to."""

import os
import re
import sqlite3
from collections.abc import Iterable, Iterator, Sequence
from contextlib import closing, contextmanager
from functools import partial
from pathlib import Path

from dashboard.model.errors import UserError
from dashboard.sources.cells import declared_table
from dashboard.sources.choosing import choose
from dashboard.sources.limits import CELL_LENGTH, check_size
from dashboard.sources.options import ReadOptions
from dashboard.sources.originals.queried import with_original
from dashboard.sources.remarks import Remarks
from dashboard.sources.table import Table

_NO_SIDE_FILES = sqlite3.SQLITE_READONLY_DIRECTORY, sqlite3.SQLITE_CANTOPEN


def read_sqlite(path: Path, options: ReadOptions, remarks: Remarks) -> Table:
    """But for declared text, types come from the values, as SQLite enforces none."""
    with opened(path) as database:
        found = database.execute("SELECT name FROM sqlite_master WHERE type IN ('table', 'view')")
        tables = [name for (name,) in found if not name.startswith("sqlite_")]
        name = choose("table", options.table, tables, remarks)
        cursor = database.execute('SELECT * FROM "{}"'.format(name.replace('"', '""')))
        names = [column[0] for column in cursor.description]
        columns = columns_of(iter(partial(cursor.fetchmany, 100), []), len(names))
        declared = database.execute("SELECT name, type FROM pragma_table_info(?)", [name])
        untyped = [own for own, kind in declared if not re.search("(?i)text|char|clob", kind)]
    table = declared_table(names, columns, options, remarks, dates_as_text=True, untyped=untyped)
    return with_original(table, "sqlite", names, columns)


def columns_of(batches: Iterable[Sequence[Sequence[object]]], width: int) -> list[list[object]]:
    """Stops at the limit of size, since a view or a query can give far more than a file holds."""
    columns: list[list[object]] = [[] for _ in range(width)]
    size = 0
    for rows in batches:
        for column, values in zip(columns, zip(*rows, strict=True), strict=True):
            column.extend(values)
            size += sum(len(one) if isinstance(one, str | bytes) else 8 for one in values)
        check_size(size)
    return columns


@contextmanager
def opened(path: Path) -> Iterator[sqlite3.Connection]:
    """A connection that only reads, also in a folder that cannot be written."""
    path = path.resolve()
    before = _written(path)
    try:
        is_locking = _can_lock(path)
        with closing(_connect(path) if is_locking else _connect_without_locks(path)) as database:
            database.setlimit(sqlite3.SQLITE_LIMIT_LENGTH, min(CELL_LENGTH.value + 10**6, 10**9))
            yield database
    except sqlite3.Error as error:
        raise UserError(f"SQLite cannot read it: {error}. Export it again.") from error
    if not is_locking and _written(path) != before:
        raise UserError("the database was written to while it was read. Try again.")


def _connect(path: Path, more: str = "") -> sqlite3.Connection:
    return sqlite3.connect(f"{path.as_uri()}?mode=ro{more}", uri=True)


def _can_lock(path: Path) -> bool:
    """In WAL mode even a reader needs two files beside the database, or the right to make them."""
    with closing(_connect(path)) as database:
        try:
            database.execute("PRAGMA schema_version")
        except sqlite3.OperationalError as error:
            if error.sqlite_errorcode in _NO_SIDE_FILES:
                return False
            raise
    return True


def _connect_without_locks(path: Path) -> sqlite3.Connection:
    """No writer has it open, or the files would be there. One may still come meanwhile."""
    if not Path(f"{path}-wal").exists():
        return _connect(path, "&immutable=1")
    # `immutable` would pass over the rows in the log. This way its index is kept in memory.
    database = _connect(path, f"&vfs={'win32' if os.name == 'nt' else 'unix'}-none")
    database.execute("PRAGMA locking_mode = EXCLUSIVE")
    return database


def _written(path: Path) -> list[int]:
    return [each.stat().st_mtime_ns for each in (path, Path(f"{path}-wal")) if each.exists()]
