"""Running queries, and their cancellation at a time limit or when the process stops."""

import secrets
from collections.abc import Callable, Collection, Iterable, Iterator
from concurrent.futures import Future, wait
from contextlib import suppress
from functools import partial
from threading import Event, Thread
from typing import Any, TypeVar

from dashboard.model.errors import UserError

Result = TypeVar("Result")
Step = TypeVar("Step")

_OWN_CANCELS = "cancel_safe", "cancel", "interrupt"
_CANCELLING_SECONDS = 2.0  # a database that no longer answers must not hold up a stop
_REPEAT_SECONDS = 0.2


class Query:
    """One run of a query, on a thread of its own, which other threads can cancel."""

    def __init__(self) -> None:
        self._outcome: Future[Any] = Future()
        self._cancelled = Event()
        self._interrupt: Callable[[], object] = lambda: None

    def run(self, fetch: Callable[["Query"], Result], seconds: float) -> Result:
        """`fetch` must `attach` its connection, and `check` between its steps."""
        _running.add(self)
        Thread(target=self._fetch, args=[fetch], name="query", daemon=True).start()
        try:
            if not wait([self._outcome], seconds).done:
                raise UserError(
                    f"the query was stopped after {seconds:g} s. See whether it waits for a lock, "
                    "or allow it longer with data.timeout."
                )
            self.check()
            return self._outcome.result()
        finally:
            _cancel([self])  # also after Ctrl-C
            _running.discard(self)

    def attach(self, connection: Any) -> None:
        """Takes a SQLAlchemy connection on which nothing has run yet."""
        self._interrupt = _interruption_of(connection)

    def check(self) -> None:
        if self._cancelled.is_set():
            raise UserError("the query was cancelled, as the server is stopping.")

    def checking(self, steps: Iterable[Step]) -> Iterator[Step]:
        for each in steps:
            self.check()
            yield each

    def _fetch(self, fetch: Callable[["Query"], Any]) -> None:
        try:
            self._outcome.set_result(fetch(self))
        except BaseException as error:
            self._outcome.set_exception(error)

    def _insist(self) -> None:
        """A database ignores a cancel that arrives just before its statement, so it is repeated."""
        for _ in range(round(_CANCELLING_SECONDS / _REPEAT_SECONDS)):
            with suppress(Exception):
                self._interrupt()
            if wait([self._outcome], _REPEAT_SECONDS).done:
                return


_running: set[Query] = set()


def cancel_queries() -> None:
    """A database goes on with a query whose client has gone, so call this before the end."""
    _cancel(_running.copy())


def _cancel(queries: Collection[Query]) -> None:
    unfinished = [each for each in queries if not each._outcome.done()]
    for each in unfinished:
        each._cancelled.set()
        Thread(target=each._insist, name="cancel query", daemon=True).start()
    wait([each._outcome for each in unfinished], _CANCELLING_SECONDS)


def _interruption_of(connection: Any) -> Callable[[], object]:
    """The driver's own way to cancel, or else the database's, through a second connection."""
    from sqlalchemy import event

    if own := _own_cancel(connection.connection.driver_connection):
        return own
    if connection.dialect.name in ("mysql", "mariadb"):
        number = int(connection.exec_driver_sql("select connection_id()").scalar())
        return partial(_execute, connection.engine, f"kill {number}")
    if connection.dialect.name == "postgresql":
        # By name, since behind a pooler a process id may pass to another client.
        name = f"brushline {secrets.token_hex(8)}"
        connection.exec_driver_sql(f"set local application_name = '{name}'")
        ours = f"pg_stat_activity where application_name = '{name}'"
        return partial(_execute, connection.engine, f"select pg_cancel_backend(pid) from {ours}")
    # ODBC and Trino cancel by the cursor.
    cursors: list[Any] = [None]
    event.listen(connection, "before_cursor_execute", lambda _, cursor, *__: cursors.append(cursor))
    return lambda: (cancel := _own_cancel(cursors[-1])) and cancel()


def _own_cancel(handle: Any) -> Callable[[], object] | None:
    return next((getattr(handle, name) for name in _OWN_CANCELS if hasattr(handle, name)), None)


def _execute(engine: Any, statement: str) -> None:
    with engine.connect() as connection:
        connection.exec_driver_sql(statement)
