"""Reads the log of a Delta table, which says which Parquet files hold its present rows."""

import re
import shutil
from dataclasses import dataclass
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Any
from urllib.parse import unquote

import pyarrow as pa

from dashboard.model.errors import NoRecordsError, UserError
from dashboard.sources.locations import Listing, Location, listing, on_disk, read_each
from dashboard.sources.remarks import listed

LOG = "_delta_log"
_COMMIT = re.compile(r"\d{20}\.json")
_WHOLE_CHECKPOINT = re.compile(
    r"\d{20}\.checkpoint\.([\da-f-]{36}\.json|[\da-f-]{36}\.parquet|parquet)"
)
_LAST_OF_CHECKPOINT = re.compile(r"\d{20}\.checkpoint\.(\d{10})\.\1\.parquet")
# The first two are refused only where the table makes use of them.
_KNOWN_FEATURES = {
    *("columnMapping", "deletionVectors"),
    *("timestampNtz", "typeWidening", "v2Checkpoint", "vacuumProtocolCheck"),
}


@dataclass(frozen=True, eq=False)
class Snapshot:
    """One version. `files` has the oldest first, each with the values of its partition."""

    version: int
    schema: pa.Schema
    files: dict[Path, dict[str, Any]]

    def completed(self, file: Path, stored: pa.Table) -> pa.Table:
        """A file's rows with the table's columns, which may have changed since it was written."""
        places = {name.lower(): at for at, name in enumerate(stored.column_names)}
        partition = self.files[file]

        def column(field: pa.Field) -> pa.Array:
            if field.name in partition or field.name.lower() not in places:
                return pa.repeat(pa.scalar(partition.get(field.name), field.type), len(stored))
            return stored[places[field.name.lower()]].cast(field.type)

        return pa.table([column(field) for field in self.schema], names=self.schema.names)


def newest_commit(log: Listing) -> Listing:
    """Of the files in a log, the one that tells its version, if there is any."""
    commits = [name for name in log if _COMMIT.fullmatch(str(name))]
    return {name: log[name] for name in commits[-1:]}


def snapshot_of(folder: Location) -> Snapshot | None:
    """None if it has no log. `deltalake` gets a copy of that, so it never speaks to a store."""
    if not (log := listing(folder / LOG)):
        return None
    try:
        import deltalake
    except ImportError:
        raise UserError(
            'is a Delta Lake table, and needs deltalake. Install Brushline with the extra "delta".'
        ) from None
    with TemporaryDirectory(prefix="brushline-") as copy:

        def fetch(name: Path) -> None:
            target = Path(copy, LOG, name)
            target.parent.mkdir(parents=True, exist_ok=True)
            with on_disk(folder / LOG / name) as file:
                shutil.copyfile(file, target)

        list(read_each(folder, fetch, _needed(log)))
        try:
            return _snapshot(deltalake.DeltaTable(copy))
        except (deltalake.exceptions.DeltaError, OSError) as error:
            reason = str(error).replace(copy, "").splitlines()[0]
            raise UserError(f"its Delta Lake log cannot be read. ({reason})") from error


def _needed(log: Listing) -> list[Path]:
    """The newest checkpoint with its sidecars, and all that follows it."""
    names = [str(each) for each in log]
    ends = (n for n in names if _WHOLE_CHECKPOINT.fullmatch(n) or _LAST_OF_CHECKPOINT.fullmatch(n))
    start = max(ends, default="")[:20]
    wanted = re.compile(r"\d{20}\.(json|checkpoint\.[\w.-]+)|_sidecars/\w[\w.-]*")
    return [each for each in log if wanted.fullmatch(each.as_posix()) and str(each) >= start]


def _snapshot(table: Any) -> Snapshot:
    if unknown := set(table.protocol().reader_features or ()) - _KNOWN_FEATURES:
        raise _unsupported(f"the feature {listed(sorted(unknown))}")
    if table.metadata().configuration.get("delta.columnMapping.mode", "none") != "none":
        raise _unsupported("column mapping")
    added = pa.table(table.get_add_actions())
    if not added.num_rows:
        raise NoRecordsError("has headings but no records. Add at least one row.")
    kept = {"path", "modification_time", "partition", "deletion_vector"} & {*added.column_names}
    oldest_first = [("modification_time", "ascending"), ("path", "ascending")]
    files = {}
    for each in added.select(list(kept)).sort_by(oldest_first).to_pylist():
        path = Path(unquote(each["path"]))
        if each.get("deletion_vector"):
            raise _unsupported("deletion vectors")
        if path.is_absolute() or ".." in path.parts or re.match(r"\w+:/", each["path"]):
            raise _unsupported("files outside its folder, as a shallow clone does")
        files[path] = each.get("partition") or {}
    return Snapshot(table.version(), pa.schema(table.schema().to_arrow()), files)


def _unsupported(what: str) -> UserError:
    return UserError(
        f"is a Delta Lake table that uses {what}, which Brushline does not read. "
        "Write a copy without that, or read it with a query."
    )
