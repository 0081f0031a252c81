"""Finds the Parquet files that make one table: by a folder, a pattern or a Delta log."""

import re
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from dataclasses import dataclass, field
from pathlib import Path
from urllib.parse import unquote

import numpy as np
import pyarrow as pa

from dashboard.model.errors import NoRecordsError, UserError
from dashboard.sources.delta import LOG, Snapshot, newest_commit, snapshot_of
from dashboard.sources.locations import (
    Listing,
    Location,
    is_several,
    listing,
    matching,
    opened_bytes,
    read_each,
    split_pattern,
)
from dashboard.sources.options import ReadOptions
from dashboard.sources.remarks import Remarks, counted, listed
from dashboard.sources.stores import Address, ChangedError, RefusedError
from dashboard.sources.values.column import table_from_cells

_NULL_FOLDER = "__HIVE_DEFAULT_PARTITION__"
# By kind of table, the folder of its log and the names in that.
_LOGS = {
    "a Delta Lake": (LOG, ""),
    "an Iceberg": ("metadata", r"[^/]*\.metadata\.json$"),
    "a Hudi": (".hoodie", ""),
}


@dataclass(frozen=True, eq=False)
class Folder:
    """`files` are paths within `root`. A store's come from a `snapshot`, or else have `stamps`."""

    root: Location
    files: list[Path]
    stamps: Listing = field(default_factory=dict)
    snapshot: Snapshot | None = None

    @contextmanager
    def expecting(self, file: Path) -> Iterator[None]:
        """Says which file has gone, since the table's own path is there."""
        try:
            yield
        except FileNotFoundError:
            if self.snapshot:
                raise UserError(f"its log names {file}, which is not there. Restore it.") from None
            raise ChangedError from None

    def completed(self, file: Path, stored: pa.Table) -> pa.Table:
        return self.snapshot.completed(file, stored) if self.snapshot else stored

    def keys(self, schema: pa.Schema, options: ReadOptions, remarks: Remarks) -> pa.Table:
        """One row per file, with a column for each `key=value` folder on the way to it."""
        pairs = [
            dict(unquote(part).split("=", 1) for part in file.parent.parts if "=" in part)
            for file in (() if self.snapshot else self.files)
        ]
        cells = {
            key: pa.array([r.get(key, "").replace(_NULL_FOLDER, "") or None for r in pairs], "str")
            for key in dict.fromkeys(key for row in pairs for key in row)
            if key not in schema.names
        }
        remarks.notes += [f'"{name}": taken from the names of the folders.' for name in cells]
        exact = ReadOptions(missing=(), timezone=options.timezone)
        keys, lines = pa.table(cells), np.arange(len(self.files)) + 1
        return table_from_cells(keys, lines, exact, Remarks()).arrow if cells else keys

    def check_unchanged(self) -> None:
        """A store is slow enough for a writer to overtake the reader."""
        if self.stamps:
            now = {name: each for name, each in listing(self.root).items() if name in self.stamps}
            if _exact_stamps(self.root, now) != self.stamps:
                raise ChangedError


def folder_at(path: Location, remarks: Remarks) -> Folder:
    """Without the `_SUCCESS` and `.crc` files that writers leave."""
    root, pattern = split_pattern(path)
    if not pattern and (snapshot := snapshot_of(root)):
        count = counted(len(snapshot.files), "Parquet file")
        remarks.notes.append(f"Delta Lake: version {snapshot.version}, in {count}, oldest first.")
        return Folder(root, list(snapshot.files), snapshot=snapshot)
    everything = listing(root)
    found = _visible(matching(everything, pattern))
    _refuse_logged_tables(root, everything, found)
    verdicts = read_each(root, lambda n: n.suffix == ".parquet" or is_parquet(root / n), found)
    files = {name: found[name] for name, is_one in zip(found, verdicts, strict=True) if is_one}
    if not files:
        is_several(root)  # a store says if the bucket or the prefix is missing
        what = "matches" if pattern else "is a folder with"
        raise NoRecordsError(f"{what} no Parquet files. Name one data file.")
    if others := [str(name) for name in found if name not in files]:
        remarks.notes.append(f"Not Parquet, so left out: {listed(others)}.")
    remarks.notes.append(f"Read {counted(len(files), 'Parquet file')}, in order of name.")
    return Folder(root, list(files), _exact_stamps(root, files))


def is_parquet(file: Location) -> bool:
    with opened_bytes(file) as data:
        return data.read(4) == b"PAR1"


def telling_files(path: Location) -> Listing:
    """Those whose stamps change when the table does. None of them is opened."""
    root, pattern = split_pattern(path)
    commit = {} if pattern else newest_commit(listing(root / LOG))
    return commit or _visible(matching(listing(root), pattern))


def _exact_stamps(root: Location, files: Listing) -> Listing:
    """A store's times are whole seconds, so its newest objects can change and keep theirs."""
    if not isinstance(root, Address):
        return {}
    newest = max((stamp[0] for stamp in files.values()), default=0)
    recent = [name for name, stamp in files.items() if newest - stamp[0] < 10**9]
    versions = read_each(root, lambda name: (root / name).version(), recent)
    return files | dict(zip(recent, versions, strict=True))


def _visible(files: Listing) -> Listing:
    def is_hidden(name: Path) -> bool:
        return any(part.startswith((".", "_")) and "=" not in part for part in name.parts)

    return {name: stamp for name, stamp in files.items() if not is_hidden(name)}


def _refuse_logged_tables(root: Location, everything: Listing, wanted: Listing) -> None:
    """Their folders keep the files of deleted and replaced rows, which only their logs tell."""
    holders = {folder for name in wanted for folder in name.parents} | {Path()}
    above = root.absolute().parents[: 3 + str(root).count("=")]
    for kind, (log, sign) in _LOGS.items():
        logged = re.compile(rf"(|.*/){re.escape(log)}/{sign}")
        tables = {Path(found[1]) for each in everything if (found := logged.match(each.as_posix()))}
        if tables & holders or any(_holds(each / log, sign) for each in above):
            cure = (
                "Name the table's own folder."
                if log == LOG
                else ("Export its present version as plain Parquet, or read it with a query.")
            )
            raise UserError(
                f"has Parquet files of {kind} table, which also hold deleted rows. {cure}"
            )


def _holds(folder: Location, sign: str) -> bool:
    with suppress(RefusedError, OSError):  # access may end at the table's own folder
        return any(re.match(sign, each.as_posix()) for each in listing(folder))
    return False
