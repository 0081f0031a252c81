"""The formats that can be read, and the choice among them for a file."""

from collections.abc import Callable
from dataclasses import dataclass
from functools import cache
from pathlib import Path

import pyarrow as pa

from dashboard.model.errors import UserError, did_you_mean
from dashboard.model.plugins import plugins
from dashboard.sources.delimited.reader import read_delimited
from dashboard.sources.frames import table_from_frame
from dashboard.sources.options import ReadOptions
from dashboard.sources.parquet import read_parquet
from dashboard.sources.table import Table


@dataclass(frozen=True)
class Format:
    """A reader, the endings of its files' names, and the bytes that such files start with."""

    read: Callable[[Path, ReadOptions], Table]
    suffixes: tuple[str, ...]
    signatures: tuple[bytes, ...] = ()


FORMATS = {
    "csv": Format(read_delimited, (".csv", ".tsv", ".tab", ".txt", ".dat", ".psv")),
    "parquet": Format(read_parquet, (".parquet", ".parq", ".pq"), (b"PAR1\x15",)),
}


@cache
def formats() -> dict[str, Format]:
    """With the readers of other packages: each is named for a suffix, and gives a data frame."""

    def adapted(read: Callable[[Path], object]) -> Callable[[Path, ReadOptions], Table]:
        return lambda path, _options: table_from_frame(read(path))

    added = plugins("brushline.readers").items()
    return {name: Format(adapted(read), (f".{name}",)) for name, read in added} | FORMATS


# Read as delimited text these would give nonsense, not an error.
_FOREIGN_SIGNATURES = {
    b"PK\x03\x04": "a zip archive or a spreadsheet",
    b"\xd0\xcf\x11\xe0": "an Excel workbook",
    b"\x1f\x8b": "compressed with gzip",
    b"SQLite format 3": "an SQLite database",
    b"ARROW1\0": "an Arrow file",
    b"%PDF-": "a PDF document",
    b"\x89PNG": "a picture",
    b"\xff\xd8\xff": "a picture",
    b"<!DOCTYPE": "a web page",
    b"<!doctype": "a web page",
    b"<html": "a web page",
    b"<?xml": "XML",
    b'{"': "JSON",
    b"[{": "JSON",
}
_FOREIGN_SUFFIXES = {".json": "JSON", ".jsonl": "JSON Lines", ".ndjson": "JSON Lines"}


def read_table(path: Path, options: ReadOptions | None = None) -> Table:
    """Read a data file, or a folder of Parquet files, whole."""
    options = options or ReadOptions()
    try:
        table = _format_of(path, options).read(path, options)
    except UserError as error:
        raise UserError(f"{path}: {error}") from error
    except FileNotFoundError as error:
        raise UserError(f"{path}: no such file. {_neighbour_hint(path)}") from error
    except PermissionError as error:
        raise UserError(f"{path}: permission denied. Make it readable for this user.") from error
    except MemoryError as error:
        raise UserError(f"{path}: too large for this machine's memory.") from error
    except (OSError, pa.ArrowException) as error:
        reason = getattr(error, "strerror", None) or error
        raise UserError(f"{path}: cannot be read: {reason}") from error
    if not table.arrow.num_rows:
        raise UserError(f"{path}: has headings but no records. Add at least one row.")
    return table


def _format_of(path: Path, options: ReadOptions) -> Format:
    if options.format is not None:
        name = options.format.lower()
        if chosen := formats().get(name) or _by_suffix(f".{name}"):
            return chosen
        raise UserError(f'no format "{options.format}". {did_you_mean(name, formats())}')
    if path.is_dir():
        return FORMATS["parquet"]
    if path.exists() and not path.is_file():
        raise UserError("is a pipe or a device. Save its contents to a file first.")
    with path.open("rb") as file:
        start = file.read(32)
    if not start:
        raise UserError("the file is empty. It needs a row of headings and at least one record.")
    for known in FORMATS.values():
        if start.startswith(known.signatures):
            return known
    suffix = path.suffix.lower()
    if suffix[1:] in formats().keys() - FORMATS.keys():
        return formats()[suffix[1:]]
    foreign = (kind for mark, kind in _FOREIGN_SIGNATURES.items() if start.startswith(mark))
    if kind := next(foreign, _FOREIGN_SUFFIXES.get(suffix)):
        raise UserError(f"is {kind}, which cannot be read. Save the table as CSV or Parquet.")
    return _by_suffix(suffix) or FORMATS["csv"]


def _by_suffix(suffix: str) -> Format | None:
    return next((known for known in formats().values() if suffix in known.suffixes), None)


def _neighbour_hint(path: Path) -> str:
    try:
        names = sorted(other.name for other in path.parent.iterdir() if _by_suffix(other.suffix))
    except OSError:
        names = []
    return did_you_mean(path.name, names) if names else "Check the path."
