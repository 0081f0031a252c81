"""The formats that can be read, and the choice among them for a file."""

import re
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from functools import cache, partial
from pathlib import Path

import pyarrow as pa
import pyarrow.compute as pc

from dashboard.model.errors import NoRecordsError, UserError, did_you_mean
from dashboard.model.plugins import plugins
from dashboard.sources.declared import read_arff, read_okc
from dashboard.sources.delimited.reader import EMPTY, read_delimited
from dashboard.sources.frames import table_from_frame
from dashboard.sources.ipc import read_ipc
from dashboard.sources.json_records import read_json
from dashboard.sources.limits import (
    CELL_LENGTH,
    at_most,
    check_cell_length,
    check_columns,
    check_size,
)
from dashboard.sources.locations import Location, is_several, on_disk
from dashboard.sources.options import ReadOptions
from dashboard.sources.originals.reread import rereadable
from dashboard.sources.packing import packing_of, unpacked
from dashboard.sources.parquet import read_folder, read_parquet
from dashboard.sources.remarks import Remarks
from dashboard.sources.sheets import read_sheet
from dashboard.sources.sqlite import read_sqlite
from dashboard.sources.stores import Address, ChangedError
from dashboard.sources.table import Table
from dashboard.sources.unpivot import unpivoted

Reader = Callable[[Path, ReadOptions, Remarks], Table]
START_BYTES = 2**16


@dataclass(frozen=True)
class Format:
    """A reader, the endings of its files' names, and the bytes that such files start with."""

    read: Reader
    suffixes: tuple[str, ...]
    signatures: tuple[bytes, ...] = ()


FORMATS = {
    "csv": Format(read_delimited, (".csv", ".tsv", ".tab", ".txt", ".dat", ".psv")),
    "parquet": Format(read_parquet, (".parquet", ".parq", ".pq"), (b"PAR1\x15",)),
    "json": Format(read_json, (".json", ".jsonl", ".ndjson", ".geojson")),
    "xlsx": Format(
        read_sheet,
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

    def adapted(read: Callable[[Path], object]) -> Reader:
        return lambda path, _options, _remarks: table_from_frame(read(path))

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
    path: Location,
    options: ReadOptions | None = None,
    max_bytes: int | None = None,
    remarks: Remarks | None = None,
) -> Table:
    """Read a data file, or several of Parquet, whole. `max_bytes` lowers the size limit.

    `remarks` gathers what is learned on the way, even if the file is then refused.
    """
    options = options or ReadOptions()
    with explained(path), at_most(max_bytes):
        read = read_folder if is_several(path) else _read_file
        if read is read_folder and _named(options.format or "parquet") != "parquet":
            raise UserError("is several files, which are read only as Parquet. Name one file.")
        try:
            table = read(path, options, remarks or Remarks())
        except ChangedError:  # what a writer replaces in mid-read gets a second try
            table = read(path, options, Remarks())
        if not table.arrow.num_rows:
            raise NoRecordsError("has headings but no records. Add at least one row.")
        _check_shape(table.arrow)
        return unpivoted(table, options.unpivot) if options.unpivot else table


def _read_file(path: Location, options: ReadOptions, remarks: Remarks) -> Table:
    with on_disk(path) as file, unpacked(file, options.member, remarks) as inner:
        check_size(inner.stat().st_size)
        kind = format_of(inner, options)
        if kind in ("csv", "json"):
            with inner.open("rb") as text:
                remarks.start = text.read(START_BYTES)
        read = partial(formats()[kind].read, inner, options, remarks)
        return rereadable(read, path, file, kind, options.sheet)


def is_layout(path: Path) -> bool:
    """Whether the name is a layout's. Any other file is taken for data."""
    return path.suffix.lower() in (".yaml", ".yml")


def _check_shape(arrow: pa.Table) -> None:
    check_columns(arrow.num_columns)
    for name, column in zip(arrow.column_names, arrow.columns, strict=True):
        if column.type in (pa.string(), pa.large_string()):
            lengths = pc.binary_length(column)
            if (longest := pc.max(lengths).as_py() or 0) > CELL_LENGTH.value:
                record = pc.index(lengths, longest).as_py() + 1
                check_cell_length(longest, f'a cell of "{name}" in record {record:,}')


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


def format_of(path: Path, options: ReadOptions) -> str:
    """By the option, else by the first bytes, else by the name."""
    if options.format is not None:
        return _named(options.format)
    if path.exists() and not path.is_file():
        raise UserError("is a pipe or a device. Save its contents to a file first.")
    with path.open("rb") as file:
        start = file.read(32)
    if not start:
        raise NoRecordsError(EMPTY)
    for name, known in FORMATS.items():
        if start.startswith(known.signatures):
            return name
    ending = path.suffix.lower()[1:]
    if formats().get(ending) is not FORMATS.get(ending):  # a plug-in's
        return ending
    for mark, kind in _FOREIGN_SIGNATURES.items():
        if start.startswith(mark):
            raise UserError(f"is {kind}, which cannot be read. Save the table as CSV or Parquet.")
    if packing_of(path) or ending in ("tar", "tgz"):
        raise UserError("is an archive within an archive. Unpack it first.")
    if _STARTS_AS_JSON.match(start):
        return "json"
    if ending == "xls":
        return "csv"  # Many programs export tab-separated text under this name.
    return _by_suffix(f".{ending}") or "csv"


def _named(given: str) -> str:
    name = given.lower()
    if chosen := name if name in formats() else _by_suffix(f".{name}"):
        return chosen
    raise UserError(f'no format "{given}". {did_you_mean(name, formats())}')


def _by_suffix(suffix: str) -> str | None:
    return next((name for name, known in formats().items() if suffix in known.suffixes), None)


def _neighbour_hint(path: Path) -> str:
    try:
        names = sorted(other.name for other in path.parent.iterdir() if _by_suffix(other.suffix))
    except OSError:
        names = []
    return did_you_mean(path.name, names) if names else "Check the path."
