"""Reads the result of a query from any database that SQLAlchemy knows."""

import re
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager, suppress
from dataclasses import replace
from datetime import UTC, datetime
from functools import partial
from pathlib import Path
from typing import Any

from dashboard.model.errors import NoRecordsError, UserError
from dashboard.sources.cells import declared_table
from dashboard.sources.limits import QUERY_SECONDS
from dashboard.sources.options import ReadOptions
from dashboard.sources.originals.queried import with_original
from dashboard.sources.queries import Query
from dashboard.sources.remarks import Remarks, counted
from dashboard.sources.secrets import filled, scrubbed, secrets_in
from dashboard.sources.sqlite import columns_of, opened
from dashboard.sources.table import Table

_ENDLESS = object()
# What a semicolon may stand within, and then the semicolon that ends a statement.
_TOKEN = re.compile(r"""'[^']*'|"[^"]*"|--[^\n]*|/\*.*?\*/|(\$\w*\$).*?\1|(;)""", re.DOTALL)
_BATCH = 10_000
_CONNECT_SECONDS = 10

Result = tuple[list[str], list[object], list[list[object]]]
"""The columns' names, the driver's codes for their types, and their values."""


def read_query(
    url: str, query: str, folder: Path, options: ReadOptions, timeout: float | None = None
) -> Table:
    """Nothing is committed. Errors are not chained, since a driver's own may hold a secret."""
    address, secrets, timeout = _address_of(url), secrets_in(url), timeout or QUERY_SECONDS.value
    try:
        names, type_codes, columns = Query().run(partial(_fetch, address, folder, query), timeout)
    except UserError:
        raise
    except ImportError as error:
        raise UserError(f'the database driver "{error.name}" is missing. Install it.') from None
    except Exception as error:
        reason = " ".join(scrubbed(str(getattr(error, "orig", None) or error), secrets).split())
        raise UserError(f"the query failed: {reason} Check data.url and data.query.") from None
    if not columns[0]:
        raise NoRecordsError("the query gave no records. Check its conditions.")
    remarks, finite = Remarks(), list(columns)
    for at, (name, values) in enumerate(zip(names, columns, strict=True)):
        if count := sum(each is _ENDLESS for each in values):
            finite[at] = [None if each is _ENDLESS else each for each in values]
            remarks.warnings.append(
                f'"{name}": {counted(count, "date")} such as infinity, read as missing.'
            )
    # A database has its own NULL, so no word stands for a missing value unless the layout says so.
    options = replace(options, missing=options.missing or ())
    dialect = address.get_backend_name()
    table = declared_table(names, finite, options, remarks, dates_as_text=dialect == "sqlite")
    return with_original(table, dialect, names, columns, type_codes)


def database_file(url: str, folder: Path) -> Path | None:
    """None for a database that is no file, or a mistake, which running the query explains."""
    with suppress(UserError):
        return _file_of(_address_of(url), folder)
    return None


def _address_of(url: str) -> Any:
    """SQLAlchemy's URL, with the variables filled."""
    try:
        from sqlalchemy import exc, make_url
    except ImportError:
        raise UserError(
            'a query needs SQLAlchemy. Install Brushline with the extra "sql".'
        ) from None
    try:
        return make_url(filled(url))
    except (exc.ArgumentError, ValueError):
        raise UserError(
            "this is no database URL. Write dialect://user:${PASSWORD}@host/name."
        ) from None


def _file_of(address: Any, folder: Path) -> Path | None:
    """That of SQLite or DuckDB, if the URL has a plain path. It starts at the layout's folder."""
    name = address.database or ""
    is_plain = {"sqlite": "uri" not in address.query, "duckdb": ":" not in name}
    return (folder / name).absolute() if name and is_plain.get(address.get_backend_name()) else None


@contextmanager
def _connected(address: Any, folder: Path) -> Iterator[Any]:
    """A database in a file is opened only to read."""
    from sqlalchemy import NullPool, create_engine

    if address.drivername in ("postgres", "postgresql"):
        address = address.set(drivername="postgresql+psycopg")  # the driver of the "sql" extra
    if address.drivername == "postgresql+psycopg" and "connect_timeout" not in address.query:
        address = address.update_query_dict({"connect_timeout": str(_CONNECT_SECONDS)})
    file, settings = _file_of(address, folder), dict[str, Any]()
    if file and not file.is_file():
        raise UserError(f'there is no file "{address.database}" beside the layout.')
    with ExitStack() as stack:
        if file and address.get_backend_name() == "sqlite":
            database = stack.enter_context(opened(file))
            settings["creator"] = lambda: database
        elif file:
            address, settings["connect_args"] = address.set(database=str(file)), {"read_only": True}
        yield stack.enter_context(create_engine(address, poolclass=NullPool, **settings).connect())


def _statements(query: str) -> list[str]:
    """Only the last can give the records, but those before it may set things up."""
    ends = [found.end() for found in _TOKEN.finditer(query) if found[2]]
    parts = [query[a:b] for a, b in zip([0, *ends], [*ends, None], strict=True)]
    return [each for each in parts if _TOKEN.sub("", each).strip()] or [query]


def _allow_endless_dates(adapters: Any) -> None:
    import psycopg

    class Lenient(psycopg.adapt.Loader):
        def __init__(self, oid: int, context: Any = None) -> None:
            usual: Any = psycopg.adapters.get_loader(oid, self.format)
            self._usual = usual(oid, context)

        def load(self, data: Any) -> Any:
            try:
                value = self._usual.load(data)
            except psycopg.DataError:
                return _ENDLESS
            # Psycopg gives UTC for a session whose zone is an offset with no name. The text has it.
            is_utc = getattr(value, "tzinfo", None) is UTC
            return datetime.fromisoformat(str(data, "ascii")) if is_utc else value

    for name in ("date", "timestamp", "timestamptz"):
        adapters.register_loader(name, Lenient)


def _fetch(address: Any, folder: Path, sql: str, query: Query) -> Result:
    with _connected(address, folder) as connection:
        # Without parameters, a % or a colon in the query means only itself.
        connection.execution_options(no_parameters=True)
        query.attach(connection)
        if connection.dialect.driver == "psycopg":
            _allow_endless_dates(connection.connection.driver_connection.adapters)
        *earlier, last = _statements(sql)
        for each in query.checking(earlier):
            connection.exec_driver_sql(each)
        query.check()
        result = connection.execution_options(stream_results=True).exec_driver_sql(last)
        names = list(result.keys())
        type_codes = [each[1] for each in result.cursor.description]
        return names, type_codes, columns_of(query.checking(result.partitions(_BATCH)), len(names))
