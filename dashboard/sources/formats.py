"""The formats that can be read, and the choice among them for a file."""

import re
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from dataclasses import dataclass, replace
from functools import cache
from pathlib import Path

import pyarrow as pa
import pyarrow.compute as pc

from dashboard.model.errors import NoRecordsError, UserError, did_you_mean
from dashboard.model.plugins import plugins
from dashboard.sources.declared import read_arff, read_okc
from dashboard.sources.delimited.reader import read_delimited
from dashboard.sources.frames import table_from_frame
from dashboard.sources.ipc import read_ipc
from dashboard.sources.json_records import read_json
from dashboard.sources.limits import at_most, check_cell_length, check_columns, check_size
from dashboard.sources.locations import Location, is_several, on_disk, opened_bytes
from dashboard.sources.options import ReadOptions
from dashboard.sources.originals.footers import ParquetFiles
from dashboard.sources.originals.reread import rereadable
from dashboard.sources.packing import packing_of, unpacked
from dashboard.sources.parquet import read_folder, read_parquet
from dashboard.sources.remarks import Remarks
from dashboard.sources.sqlite import read_sqlite
from dashboard.sources.stores import Address, ChangedError
from dashboard.sources.table import Table
from dashboard.sources.unpivot import unpivoted


@dataclass(frozen=True)
class Format:
    """A reader, the endings of its files' names, and the bytes that such files start with."""

    read: Callable[[Path, ReadOptions], Table]
    suffixes: tuple[str, ...]
    signatures: tuple[bytes, ...] = ()


def _read_sheet(path: Path, options: ReadOptions) -> Table:
    from dashboard.sources.sheets import read_sheet  # Only workbooks need calamine.

    return read_sheet(path, options)


FORMATS = {
    "csv": Format(read_delimited, (".csv", ".tsv", ".tab", ".txt", ".dat", ".psv")),
    "parquet": Format(read_parquet, (".parquet", ".parq", ".pq"), (b"PAR1\x15",)),
    "json": Format(read_json, (".json", ".jsonl", ".ndjson", ".geojson")),
    "xlsx": Format(
        _read_sheet,
        (".xlsx", ".xlsm", ".xlsb", ".xls", ".ods"),
        (b"PK\x03\x04", b"\xd0\xcf\x11\xe0"),
    ),
    "arrow": Format(
        read_ipc, (".arrow", ".arrows", ".feather", ".ipc"), (b"ARROW1\0", b"\xff\xff\xff\xff")
    ),
    "arff": Format(read_arff, (".arff",)),
    "okc": Format(read_okc, (".okc",)),
    "sqlite": Format(read_sqlite, (".sqlite", ".sqlite3", ".db"), (b"SQLite format 3",)),
}
_LATER = {"arff", "okc"}  # a plug-in keeps a name that Brushline has taken since
_STARTS_AS_JSON = re.compile(rb'(\xef\xbb\xbf)?\s*(\{\s*"|\[\s*[{\[])')


@cache
def formats() -> dict[str, Format]:
    """With the readers of other packages: each is named for a suffix, and gives a data frame."""

    def adapted(read: Callable[[Path], object]) -> Callable[[Path, ReadOptions], Table]:
        return lambda path, _options: table_from_frame(read(path))

    added = plugins("brushline.readers").items()
    own = {name: Format(adapted(read), (f".{name}",)) for name, read in added}
    return own | FORMATS | {name: own[name] for name in own.keys() & _LATER}


# Read as delimited text these would give nonsense, not an error.
_FOREIGN_SIGNATURES = {
    b"%PDF-": "a PDF document",
    b"\x89PNG": "a picture",
    b"\xff\xd8\xff": "a picture",
    b"<!DOCTYPE": "a web page",
    b"<!doctype": "a web page",
    b"<html": "a web page",
    b"<?xml": "XML",
}


def read_table(
    path: Location, options: ReadOptions | None = None, max_bytes: int | None = None
) -> Table:
    """Read a data file, or several of Parquet, whole. `max_bytes` lowers the size limit."""
    options = options or ReadOptions()
    with explained(path), at_most(max_bytes):
        table = _read_unchanged(path, options)
        if not table.arrow.num_rows:
            raise NoRecordsError("has headings but no records. Add at least one row.")
        _check_shape(table.arrow)
        return unpivoted(table, options.unpivot) if options.unpivot else table


def _read_unchanged(path: Location, options: ReadOptions) -> Table:
    """What a writer replaces in mid-read gets a second try."""
    read = _read_folder if _is_parquet_folder(path, options) else _read_file
    with suppress(ChangedError):
        return read(path, options)
    return read(path, options)


def _read_folder(path: Location, options: ReadOptions) -> Table:
    return replace(read_folder(path, options), provenance=ParquetFiles(path.absolute(), options))


def _read_file(path: Location, options: ReadOptions) -> Table:
    remarks = Remarks()
    with on_disk(path) as file, unpacked(file, options.member, remarks) as inner:
        check_size(inner.stat().st_size)
        chosen = format_of(inner, options)
        table = chosen.read(inner, options)
        kind = next(name for name, each in formats().items() if each is chosen)
        if kind == "parquet" and inner == file:
            table = replace(table, provenance=ParquetFiles(path.absolute(), options))
        table = rereadable(table, path, file, kind, options.sheet)
    return replace(table, notes=(*remarks.notes, *table.notes))


def _is_parquet_folder(path: Location, options: ReadOptions) -> bool:
    if not is_several(path):
        return False
    if options.format and _named(options.format) is not FORMATS["parquet"]:
        raise UserError("is several files, which are read only as Parquet. Name one file.")
    return True


def is_layout(path: Path) -> bool:
    """Whether the name is a layout's. Any other file is taken for data."""
    return path.suffix.lower() in (".yaml", ".yml")


def is_parquet(path: Location, options: ReadOptions) -> bool:
    """Whether it is a Parquet file that is not in an archive, or several."""
    if _is_parquet_folder(path, options):
        return True
    if isinstance(path, Address):
        with opened_bytes(path) as file:
            return file.read(4) == b"PAR1"
    return not packing_of(path) and format_of(path, options) is FORMATS["parquet"]


def _check_shape(arrow: pa.Table) -> None:
    check_columns(arrow.num_columns)
    for name, column in zip(arrow.column_names, arrow.columns, strict=True):
        if column.type in (pa.string(), pa.large_string()):
            check_cell_length(pc.max(pc.binary_length(column)).as_py() or 0, f'a cell of "{name}"')


@contextmanager
def explained(path: Location) -> Iterator[None]:
    """Turns a failure to read into a UserError that names the file."""
    try:
        yield
    except NoRecordsError as error:
        raise NoRecordsError(f"{path}: {error}") from error
    except UserError as error:
        raise UserError(f"{path}: {error}") from error
    except FileNotFoundError as error:
        if isinstance(path, Address):
            raise UserError(f"{path}: no such object or prefix. Check the address.") from error
        raise UserError(f"{path}: no such file. {_neighbour_hint(path)}") from error
    except PermissionError as error:
        raise UserError(f"{path}: permission denied. Make it readable for this user.") from error
    except MemoryError as error:
        raise UserError(f"{path}: too large for this machine's memory.") from error
    except (OSError, pa.ArrowException) as error:
        reason = getattr(error, "strerror", None) or error
        if "more than 64 bits" in str(error):
            reason = "it has a column of Int128 or UInt128. Cast that to Int64 or text."
        raise UserError(f"{path}: cannot be read: {reason}") from error


def format_of(path: Path, options: ReadOptions) -> Format:
    if options.format is not None:
        return _named(options.format)
    if path.exists() and not path.is_file():
        raise UserError("is a pipe or a device. Save its contents to a file first.")
    with path.open("rb") as file:
        start = file.read(32)
    if not start:
        raise NoRecordsError(
            "the file is empty. It needs a row of headings and at least one record."
        )
    for known in FORMATS.values():
        if start.startswith(known.signatures):
            return known
    suffix = path.suffix.lower()
    if suffix[1:] in formats() and formats()[suffix[1:]] is not FORMATS.get(suffix[1:]):
        return formats()[suffix[1:]]
    foreign = (kind for mark, kind in _FOREIGN_SIGNATURES.items() if start.startswith(mark))
    if kind := next(foreign, None):
        raise UserError(f"is {kind}, which cannot be read. Save the table as CSV or Parquet.")
    if packing_of(path) or suffix in (".tar", ".tgz"):
        raise UserError("is an archive within an archive. Unpack it first.")
    if _STARTS_AS_JSON.match(start):
        return FORMATS["json"]
    if suffix == ".xls":
        return FORMATS["csv"]  # Many programs export tab-separated text under this name.
    return _by_suffix(suffix) or FORMATS["csv"]


def _named(given: str) -> Format:
    name = given.lower()
    if chosen := formats().get(name) or _by_suffix(f".{name}"):
        return chosen
    raise UserError(f'no format "{given}". {did_you_mean(name, formats())}')


def _by_suffix(suffix: str) -> Format | None:
    return next((known for known in formats().values() if suffix in known.suffixes), None)


def _neighbour_hint(path: Path) -> str:
    try:
        names = sorted(other.name for other in path.parent.iterdir() if _by_suffix(other.suffix))
    except OSError:
        names = []
    return did_you_mean(path.name, names) if names else "Check the path."
