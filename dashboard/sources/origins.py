"""Where a table comes from: a file or a query. Its stamp changes when it should be read again."""

import os
from collections.abc import Iterable
from dataclasses import dataclass, field
from datetime import UTC, datetime
from pathlib import Path
from time import monotonic

from dashboard.sources.database_files import database_file
from dashboard.sources.formats import read_table
from dashboard.sources.options import ReadOptions
from dashboard.sources.packing import packing_of
from dashboard.sources.table import Table

_USUAL_REFRESH = 3600.0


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
    """Two spellings of one path are equal."""

    path: Path = field(compare=False)
    options: ReadOptions
    real_path: str = field(init=False)

    def __post_init__(self) -> None:
        object.__setattr__(self, "real_path", os.path.realpath(self.path))

    def read(self) -> Table:
        return read_table(self.path, self.options)

    def stamp(self) -> Stamp:
        if os.path.isdir(self.path):  # noqa: PTH112 (pathlib raises where it may not search)
            inside = sorted(self.path.rglob("[!._]*"))
            stamps = tuple((each, stamp_of(each)) for each in inside)
            return Stamp((stamps,), modified=_newest(stamp for _, stamp in stamps))
        stamp = _stamp_with_log(self.path)
        return Stamp((stamp,), modified=_newest(stamp))

    def lacks_line_end(self) -> bool | None:
        """As a file of no bytes does too. None if it is packed or cannot be read."""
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

    def read(self) -> Table:
        from dashboard.sources.database import read_query

        return read_query(self.url, self.query, self.folder, self.options, self.timeout)

    def stamp(self) -> Stamp:
        file = None if self.refresh else database_file(self.url, self.folder)
        interval = monotonic() // (self.refresh or _USUAL_REFRESH)
        return Stamp((_stamp_with_log(file),) if file else (), (interval,))


Source = FileSource | QuerySource


def _newest(stamps: Iterable[tuple[int, ...] | None]) -> datetime | None:
    """Each of them starts with its file's modification time."""
    times = [each[0] for each in stamps if each]
    return datetime.fromtimestamp(max(times) / 1e9, UTC) if times else None


def _stamp_with_log(path: Path) -> tuple[tuple[int, ...] | None, ...]:
    """SQLite may hold its newest rows in a log beside the file, which readers also touch."""
    log = stamp_of(Path(f"{os.path.realpath(path)}-wal"))
    return stamp_of(path), (log[0], log[2]) if log and log[2] else None


def stamp_of(path: Path) -> tuple[int, ...] | None:
    """Changes whenever the file does. None if it is not there."""
    try:
        status = path.stat()
    except (OSError, ValueError):
        return None
    return status.st_mtime_ns, status.st_ctime_ns, status.st_size, status.st_ino
