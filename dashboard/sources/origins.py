"""Where a table comes from: files or a query. Its stamp changes when it should be read again."""

import os
from collections.abc import Iterable
from dataclasses import dataclass, field
from datetime import UTC, datetime
from pathlib import Path
from time import monotonic
from typing import Any

from dashboard.model.errors import UserError
from dashboard.sources.database import database_file, read_query
from dashboard.sources.folders import telling_files
from dashboard.sources.formats import read_table
from dashboard.sources.limits import STORE_POLL_SECONDS
from dashboard.sources.locations import Location, is_several, stamp_of
from dashboard.sources.options import ReadOptions
from dashboard.sources.packing import packing_of
from dashboard.sources.stores import Address
from dashboard.sources.table import Table

_USUAL_REFRESH = 3600.0
_REST = 3  # times as long as a store took to answer


@dataclass(frozen=True)
class Stamp:
    """What tells readings apart: the state of `files`, and the `intervals` that queries are in.

    `modified` is when the source was last written, where it can tell.
    """

    files: tuple[object, ...] = ()
    intervals: tuple[float, ...] = ()
    modified: datetime | None = field(default=None, compare=False)

    @classmethod
    def joined(cls, stamps: Iterable["Stamp"]) -> "Stamp":
        parts = list(stamps)
        files = tuple(file for each in parts for file in each.files)
        return cls(files, tuple(interval for each in parts for interval in each.intervals))


@dataclass(frozen=True)
class FileSource:
    """On a disk or in a store. Two spellings of one path are equal."""

    path: Location = field(compare=False)
    options: ReadOptions
    real_path: str = field(init=False)

    def __post_init__(self) -> None:
        real = os.path.realpath(self.path) if isinstance(self.path, Path) else str(self.path)
        object.__setattr__(self, "real_path", real)

    @property
    def is_remote(self) -> bool:
        """Whether a failure to read may pass by itself."""
        return isinstance(self.path, Address)

    def read(self) -> Table:
        return read_table(self.path, self.options)

    def stamp(self) -> Stamp:
        if isinstance(self.path, Address):
            return _polls.setdefault(self.path, _Poll(self.path)).stamp()
        try:
            return _stamp_at(self.path)
        except OSError:
            return Stamp((None,))

    def lacks_line_end(self) -> bool | None:
        """As a file of no bytes does too. None if it is packed, remote or unreadable."""
        if isinstance(self.path, Address):
            return None  # an object appears whole
        try:
            if not self.path.is_file() or packing_of(self.path):
                return None
            with self.path.open("rb") as file:
                file.seek(max(file.seek(0, os.SEEK_END) - 1, 0))
                return file.read(1) not in (b"\r", b"\n")
        except OSError:
            return None


@dataclass(frozen=True)
class DaskSource(FileSource):
    """Parquet that the workers of a Dask cluster read. `address` is as the layout wrote it."""

    address: str


@dataclass(frozen=True)
class QuerySource:
    """`url` is as the layout wrote it, with its variables unfilled. Times are in seconds.

    With no `refresh` it is run each hour, and whenever its database changes if that is a file.
    """

    url: str = field(repr=False)
    query: str
    folder: Path
    options: ReadOptions
    refresh: float | None = None
    timeout: float | None = None
    is_remote = True

    def read(self) -> Table:
        return read_query(self.url, self.query, self.folder, self.options, self.timeout)

    def stamp(self) -> Stamp:
        file = None if self.refresh else database_file(self.url, self.folder)
        interval = monotonic() // (self.refresh or _USUAL_REFRESH)
        return Stamp((_stamp_with_log(file),) if file else (), (interval,))


Source = FileSource | QuerySource


@dataclass
class _Poll:
    """A store charges for each request, so all who watch an address share a recent stamp."""

    address: Address
    last: Stamp = field(default_factory=Stamp)
    is_failing: bool = False
    due: float = 0

    def stamp(self) -> Stamp:
        if (started := monotonic()) >= self.due:
            try:
                self.last, self.is_failing = _stamp_at(self.address), False
            except (UserError, OSError):
                # Each outage has a stamp of its own, under which no earlier table is kept.
                if not self.is_failing:
                    self.last, self.is_failing = Stamp((object(),)), True
            self.due = monotonic() + max(STORE_POLL_SECONDS.value, _REST * (monotonic() - started))
        return self.last


_polls: dict[Address, _Poll] = {}


def _stamp_at(path: Location) -> Stamp:
    if is_several(path):
        files = telling_files(path)
        return Stamp((tuple(files.items()),), modified=_newest(files.values()))
    stamp = (path.version(),) if isinstance(path, Address) else _stamp_with_log(path)
    return Stamp((stamp,), modified=_newest(stamp))


def _newest(stamps: Iterable[tuple[Any, ...] | None]) -> datetime | None:
    """Each of them starts with its file's modification time."""
    times = [each[0] for each in stamps if each]
    return datetime.fromtimestamp(max(times) / 1e9, UTC) if times else None


def _stamp_with_log(path: Path) -> tuple[tuple[int, ...] | None, ...]:
    """SQLite may hold its newest rows in a log beside the file, which readers also touch."""
    log = stamp_of(Path(f"{os.path.realpath(path)}-wal"))
    return stamp_of(path), (log[0], log[2]) if log and log[2] else None
