"""Read a Parquet file, or a folder of them."""

from base64 import b64decode
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from itertools import chain
from pathlib import Path

import pyarrow as pa
from pyarrow import parquet

from dashboard.model.errors import UserError
from dashboard.sources.arrow import table_from_arrow
from dashboard.sources.expansion import repeated_text_bytes
from dashboard.sources.folders import folder_at
from dashboard.sources.limits import check_columns, check_size
from dashboard.sources.locations import Location, on_disk, opened_bytes, read_each
from dashboard.sources.options import ReadOptions
from dashboard.sources.pandas_types import headings_of, pandas_type, with_range_index
from dashboard.sources.remarks import Remarks, listed
from dashboard.sources.table import Table

_MANY_ROWS = 1_000_000


def read_parquet(path: Path, options: ReadOptions, remarks: Remarks) -> Table:
    arrow = _read_file(path, "the file", remarks)
    return table_from_arrow(arrow, remarks, names_in(arrow.schema, options))


def read_folder(path: Location, options: ReadOptions, remarks: Remarks) -> Table:
    """The tables of its files, one below another."""
    folder, parts, size = folder_at(path, remarks), [], 0

    def read(name: Path) -> pa.Table:
        with folder.expecting(name), on_disk(folder.root / name) as file:
            return folder.completed(name, _read_file(file, str(name), remarks))

    for part in read_each(folder.root, read, folder.files):
        parts.append(part)
        check_size(size := size + part.nbytes)
    folder.check_unchanged()
    schema = common_schema(folder.files, [part.schema for part in parts], remarks)
    arrow = stacked(parts, schema, keys := folder.keys(schema, options, remarks))
    return table_from_arrow(arrow, remarks, names_in(arrow.schema, options), keys)


def names_in(schema: pa.Schema, options: ReadOptions) -> list[str]:
    # pandas stores an index that has no name under this one.
    names = headings_of(schema, options.headings)
    return ["index" if name == "__index_level_0__" else name for name in names]


@contextmanager
def opened(path: Location, called: str) -> Iterator[tuple[parquet.ParquetFile, pa.NativeFile]]:
    """As Parquet, and as bytes."""
    try:
        with (
            opened_bytes(path) as raw,
            parquet.ParquetFile(raw, coerce_int96_timestamp_unit="us") as file,
        ):
            check_columns(file.metadata.num_columns)
            yield file, raw
    except (FileNotFoundError, PermissionError):
        raise
    except (pa.ArrowInvalid, OSError, UnicodeError) as error:
        raise UserError(
            f"{called} is not Parquet, or is damaged or half written. Export it again. "
            f"({str(error).strip()})"
        ) from error


def _read_file(path: Path, called: str, remarks: Remarks) -> pa.Table:
    with opened(path, called) as (file, _):
        about = file.metadata
        groups = map(about.row_group, range(about.num_row_groups))
        stored = sum(group.total_byte_size for group in groups)
        # Runs of one value take next to no room in the file, but a byte each once read.
        check_size(max(stored, about.num_rows * about.num_columns))
        check_size(repeated_text_bytes(path, about, harmless=10**8))
        return as_written(_read_columns(file), file, remarks)


def as_written(
    arrow: pa.Table, file: parquet.ParquetFile, remarks: Remarks, start: int = 0
) -> pa.Table:
    """The rows from `start`, with what the file's notes say of their types and their index.

    Arrow reads categories of durations as bare ticks, and those of zoned times in UTC.
    """
    stored = (file.metadata.metadata or {}).get(b"ARROW:schema")
    declared = pa.ipc.read_schema(pa.py_buffer(b64decode(stored))).types if stored else []
    for at, (field, kind) in enumerate(zip(arrow.schema, declared, strict=False)):
        meant = kind.value_type if pa.types.is_dictionary(kind) else pa.null()
        if pa.types.is_duration(meant):
            arrow = arrow.set_column(at, field.name, arrow[at].cast(meant))
        elif pa.types.is_timestamp(meant) and meant.tz:
            zoned = pa.timestamp(field.type.unit, meant.tz)
            arrow = arrow.set_column(at, field.name, arrow[at].cast(zoned))
    return with_range_index(arrow, file.metadata.num_rows, remarks, start)


def _read_columns(file: parquet.ParquetFile) -> pa.Table:
    """Joins each column's pieces before it reads the next, so the table is never held twice."""
    schema = file.schema_arrow
    # Arrow finds a column by its name, in which a dot means nesting.
    named = len(set(schema.names)) == len(schema) and not any("." in each for each in schema.names)
    if not named or file.metadata.num_rows < _MANY_ROWS:
        return file.read()
    columns = []
    for name in schema.names:
        columns.append(file.read([name]).combine_chunks().column(0))
        pa.default_memory_pool().release_unused()
    return pa.Table.from_arrays(columns, schema=schema)


def common_schema(files: list[Path], schemas: Sequence[pa.Schema], remarks: Remarks) -> pa.Schema:
    """The columns of all the files, each with a type that holds the values of them all."""
    with _as_one_table():
        schemas = _coded_alike(schemas)
        schema = pa.unify_schemas(schemas, promote_options="permissive")
        marks = {field.name: pandas_type(field) for field in schema}
        for field in chain.from_iterable(schemas):
            if pandas_type(field) != marks[field.name]:
                raise pa.ArrowTypeError(f'"{field.name}" has different pandas types')
    short = [str(file) for file, own in zip(files, schemas, strict=True) if len(own) < len(schema)]
    if short:
        remarks.warnings.append(f"Some columns are absent from {listed(short)}: missing there.")
    return schema


def _coded_alike(schemas: Sequence[pa.Schema]) -> list[pa.Schema]:
    """Codes get room for the categories of all the files. What some leave uncoded is decoded."""
    fields = list(chain.from_iterable(schemas))
    plain = {
        each.name
        for each in fields
        if not (pa.types.is_dictionary(each.type) or pa.types.is_null(each.type))
    }

    def alike(field: pa.Field) -> pa.Field:
        if not pa.types.is_dictionary(kind := field.type):
            return field
        wide = pa.dictionary(pa.int32(), kind.value_type, kind.ordered)
        return field.with_type(kind.value_type if field.name in plain else wide)

    return [pa.schema(map(alike, each), each.metadata) for each in schemas]


def stacked(parts: list[pa.Table], schema: pa.Schema, keys: pa.Table) -> pa.Table:
    """The parts one below another. `keys` has a row for each, to be repeated along it."""
    parts = [
        part.cast(own) if own != part.schema else part
        for part in parts
        for own in _coded_alike([part.schema, schema])[:1]
    ]
    if all(part.schema == schema for part in parts):
        arrow = pa.concat_tables(parts)
    else:
        with _as_one_table():
            arrow = pa.concat_tables([schema.empty_table(), *parts], promote_options="permissive")
    for name, values in zip(keys.column_names, keys.columns, strict=True):
        runs = [pa.repeat(key, len(part)) for key, part in zip(values, parts, strict=True)]
        arrow = arrow.append_column(name, pa.chunked_array(runs))
    return arrow


@contextmanager
def _as_one_table() -> Iterator[None]:
    try:
        yield
    except (pa.ArrowInvalid, pa.ArrowTypeError) as error:
        raise UserError(
            f"its Parquet files do not form one table. Name a single file. ({error})"
        ) from error
