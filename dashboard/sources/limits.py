"""The stated limits on what is read, each of which an environment variable can change."""

import os
from collections.abc import Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from dataclasses import dataclass

from dashboard.model.errors import UserError


@dataclass(frozen=True)
class Limit:
    """A ceiling, and the environment variable that moves it."""

    variable: str
    default: int

    @property
    def value(self) -> int:
        """The ceiling now in force."""
        given = os.environ.get(self.variable, str(self.default))
        if not given.isdecimal():
            raise UserError(f'{self.variable}: "{given}" is not a whole number.')
        return int(given)

    def check(self, amount: int, complaint: str) -> None:
        """Refuse an amount above the ceiling, which takes the place of `{}` in the complaint."""
        if amount > self.value:
            said = complaint.replace("{}", f"{self.value:,}")
            raise UserError(f"{said}. If that is intended, raise {self.variable}.")


BYTES = Limit("BRUSHLINE_MAX_BYTES", 4 * 10**9)
COLUMNS = Limit("BRUSHLINE_MAX_COLUMNS", 20_000)
CELL_LENGTH = Limit("BRUSHLINE_MAX_CELL_LENGTH", 10**7)
QUERY_SECONDS = Limit("BRUSHLINE_MAX_QUERY_SECONDS", 300)
STORE_SECONDS = Limit("BRUSHLINE_MAX_STORE_SECONDS", 10)
STORE_POLL_SECONDS = Limit("BRUSHLINE_STORE_POLL_SECONDS", 10)
UPLOAD_SECONDS = Limit("BRUSHLINE_MAX_UPLOAD_SECONDS", 60)
NESTING = Limit("BRUSHLINE_MAX_NESTING", 100)

_lowered: ContextVar[int | None] = ContextVar("lowered", default=None)


@contextmanager
def at_most(max_bytes: int | None) -> Iterator[None]:
    """Lower the limit on size for what is read within."""
    token = _lowered.set(max_bytes)
    try:
        yield
    finally:
        _lowered.reset(token)


def check_size(size: int) -> None:
    """Refuse this many bytes of data, counted after decompression, if they are too many."""
    complaint = "holds more than the limit of {} bytes, uncompressed. Use fewer rows or columns"
    if (lowered := _lowered.get()) is not None and size > lowered:
        raise UserError(complaint.format(f"{lowered:,}") + ".")
    BYTES.check(size, complaint)


def check_columns(count: int) -> None:
    """Refuse a table that is too wide."""
    COLUMNS.check(count, f"has {count:,} columns, and the limit is {{}}")


def check_cell_length(length: int, where: str = "a cell") -> None:
    """Refuse a cell of too many bytes. `where` names it, as in `a cell on line 7`."""
    CELL_LENGTH.check(length, f"{where} is longer than the limit of {{}} bytes")


def longest_row() -> int:
    """In bytes: room for a cell at the limit in any encoding, or for many ordinary ones."""
    return max(4 * CELL_LENGTH.value, 1 << 20)


def check_nesting(depth: int) -> None:
    """Refuse JSON that is nested too deeply."""
    NESTING.check(depth, "is nested deeper than the limit of {} levels")
