"""Divides Parquet into runs of row groups, which other processes read for themselves."""

import hashlib
from dataclasses import dataclass
from itertools import accumulate, groupby
from pathlib import Path
from typing import NamedTuple

import pyarrow as pa
from pyarrow import parquet

from dashboard.model.errors import NoRecordsError, UserError
from dashboard.sources.folders import Folder, folder_at
from dashboard.sources.locations import Location, is_several, read_each
from dashboard.sources.options import ReadOptions
from dashboard.sources.originals.typed import Typed
from dashboard.sources.parquet import as_written, common_schema, names_in, opened, stacked
from dashboard.sources.remarks import Remarks
from dashboard.sources.stores import ChangedError, RefusedError, tag_of

_MOST_ROWS = 1 << 22


class RowGroup(NamedTuple):
    file: int
    number: int
    rows: int
    start: int
    """The place of its first row in the file."""


Shard = tuple[RowGroup, ...]


@dataclass(frozen=True, eq=False)
class Footers:
    """What Parquet files say about themselves. `keys` and `tags` go by file."""

    path: Location
    folder: Folder
    groups: list[RowGroup]
    schema: pa.Schema
    keys: pa.Table
    tags: tuple[bytes, ...]
    options: ReadOptions
    remarks: Remarks

    @property
    def provenance(self) -> Typed:
        schema = pa.schema([*self.schema, *self.keys.schema], self.schema.metadata)
        keys = None if self.folder.files == [Path()] else self.keys
        return Typed(schema, names_in(schema, self.options), keys)

    def shards(self, wanted: int) -> list[Shard]:
        """About `wanted` runs, or more where they would be long. A row group is never split."""
        total = sum(group.rows for group in self.groups)
        most = min(_MOST_ROWS, -(-total // wanted))
        runs: list[list[RowGroup]] = []
        rows = most
        for group in self.groups:
            if rows + group.rows > most:
                runs.append([])
                rows = 0
            runs[-1].append(group)
            rows += group.rows
        return [tuple(run) for run in runs]

    def read(self, shard: Shard) -> tuple[pa.Table, str]:
        """A shard's rows with the columns of the whole, and a digest of the bytes behind them."""
        parts, places, digest = [], [], hashlib.sha256()
        for at, run in groupby(shard, lambda group: group.file):
            try:
                part, read = self._read_groups(at, list(run))
            except (FileNotFoundError, PermissionError):
                raise UserError(
                    f"a worker cannot see {(self.folder.root / self.folder.files[at]).name}. "
                    "Give every worker the data, readable and at the same path."
                ) from None
            except RefusedError as error:
                raise UserError(f"on a worker, which has its own environment, {error}") from None
            parts.append(part)
            places.append(at)
            digest.update(read)
        arrow = stacked(parts, self.schema, self.keys.take(places))
        digest.update(str(self.keys.take(places).to_pylist()).encode())
        return arrow.rename_columns(names_in(arrow.schema, self.options)), digest.hexdigest()

    def _read_groups(self, at: int, groups: list[RowGroup]) -> tuple[pa.Table, bytes]:
        name, numbers = self.folder.files[at], [group.number for group in groups]
        path = self.folder.root / name
        with opened(path, path.name) as (file, raw):
            if tag_of(raw) != self.tags[at]:
                raise ChangedError
            sizes = dict(enumerate(_sizes(file)))
            if any(sizes.get(group.number) != group.rows for group in groups):
                raise UserError(
                    "a worker sees other rows than the server. Give both the same files."
                )
            part = file.read_row_groups(numbers, use_threads=False)
            part = as_written(part, file, Remarks(), groups[0].start)
            # An object's tag spares fetching its bytes a second time.
            digest = self.tags[at] or _digest(raw, file.metadata, numbers)
        if snapshot := self.folder.snapshot:
            digest += str(snapshot.files[name]).encode()
        return self.folder.completed(name, part), digest


def read_footers(path: Location, options: ReadOptions) -> Footers:
    """Reads no rows."""
    remarks, groups = Remarks(), []
    is_folder = is_several(path)
    whole = path.absolute()  # a worker has another working folder
    folder = folder_at(whole, remarks) if is_folder else Folder(whole, [Path()])

    def footer(name: Path) -> tuple[pa.Schema, list[int], bytes]:
        called = str(name) if is_folder else "the file"
        with folder.expecting(name), opened(folder.root / name, called) as (file, raw):
            empty = as_written(file.schema_arrow.empty_table(), file, remarks)
            return folder.completed(name, empty).schema, _sizes(file), tag_of(raw)

    schemas, all_sizes, tags = zip(*read_each(folder.root, footer, folder.files), strict=True)
    for at, sizes in enumerate(all_sizes):
        starts = [0, *accumulate(sizes)]
        groups += [RowGroup(at, n, rows, starts[n]) for n, rows in enumerate(sizes) if rows]
    folder.check_unchanged()
    if not groups:
        raise NoRecordsError("has headings but no records. Add at least one row.")
    schema = common_schema(folder.files, schemas, remarks) if is_folder else schemas[0]
    keys = folder.keys(schema, options, remarks)
    return Footers(path, folder, groups, schema, keys, tags, options, remarks)


def _sizes(file: parquet.ParquetFile) -> list[int]:
    return [file.metadata.row_group(n).num_rows for n in range(file.num_row_groups)]


def _digest(raw: pa.NativeFile, about: parquet.FileMetaData, numbers: list[int]) -> bytes:
    digest = hashlib.sha256()
    for group in map(about.row_group, numbers):
        for chunk in map(group.column, range(group.num_columns)):
            start = chunk.dictionary_page_offset or chunk.data_page_offset
            digest.update(raw.read_at(chunk.total_compressed_size, start))
    return digest.digest()
