"""The original of a text file or a workbook, which pandas reads once more for comparison.

Brushline's readers mend and drop much that others do not, so nothing is assumed of either.
"""

import hashlib
import warnings
from collections.abc import Callable, Mapping, Sequence
from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass, field, replace
from pathlib import Path
from threading import Lock
from typing import Any

import numpy as np
import pyarrow as pa

from dashboard.model.errors import UserError
from dashboard.sources.locations import Location, on_disk
from dashboard.sources.originals.comparison import MOST_SPELLINGS, comparable, compared
from dashboard.sources.originals.original import IsoText, Language, Original, Stored
from dashboard.sources.originals.rows import marker_of, record_places
from dashboard.sources.originals.typed import sql_names
from dashboard.sources.storage import is_text
from dashboard.sources.table import Table

MOST_BYTES = 250 * 10**6

_READERS = {"csv": "read_csv", "xlsx": "read_excel", "json": "read_json"}
# By reader, the options with which it guesses no more than a database does.
_AS_A_DATABASE: dict[str, dict[str, object]] = {
    "read_csv": {"keep_default_na": False, "na_values": [""], "decimal": ".", "index_col": False},
    "read_excel": {"keep_default_na": False, "na_values": [""]},
    "read_json": {"dtype": False, "precise_float": True},
}
_ONE_AT_A_TIME = Lock()  # each holds a second copy of a table


@dataclass(frozen=True, eq=False)
class Reread:
    """`reader` names a function of pandas. A file too large to read again has no `digest`."""

    path: Location
    digest: bytes | None
    reader: str
    options: Mapping[str, object]
    names: tuple[str, ...]
    _found: dict[Language, Original | None] = field(default_factory=dict)

    def original(self, arrow: pa.Table, language: Language) -> Original:
        with _ONE_AT_A_TIME:
            self._check_file()
            if language not in self._found:
                self._found[language] = self._compared(arrow.select(self.names), language)
        if (found := self._found[language]) is None:
            raise UserError(
                "Other programs do not read this file as the same table, so no code would find "
                "these records in it. Export them instead."
            )
        return found

    def _check_file(self) -> None:
        if self.digest is None:
            raise UserError(
                f"Code is checked against the file, and this one holds over {MOST_BYTES // 10**6} "
                "MB. Convert it to Parquet with `brushline export`, or export the records instead."
            )
        if _digest_of(self.path) != self.digest:
            raise UserError(
                "The file has changed since it was read, so code cannot be checked against it. "
                "Open it again, or export the records instead."
            )

    def _compared(self, arrow: pa.Table, language: Language) -> Original | None:
        if (frame := self._read(arrow, language)) is None:
            return None
        labels = _labels_by_name(list(frame.columns), self.names)
        cells = {name: comparable(arrow[name]) for name in labels}
        places = record_places({name: frame[each] for name, each in labels.items()}, cells)
        if places is None:
            return None
        is_record = np.zeros(len(frame), bool)
        is_record[places] = True
        records, others = frame[is_record], frame[~is_record]
        if len(others) > MOST_SPELLINGS:
            return None
        headings = [str(each).strip() for each in frame.columns]
        named = dict(zip(frame.columns, sql_names(headings), strict=True))
        columns, sources = {}, []
        for name, label in labels.items():
            # pandas has names of its own for blank and repeated headings.
            is_own = str(label).strip() == name
            sources.append(source := Stored(named[label] if is_own else None, label))
            stored = compared(source, records[label], cells[name])
            if stored and _is_safe(stored, cells[name].type, others[label], language):
                columns[name] = stored
        return Original(
            columns,
            dropped=tuple(np.flatnonzero(~is_record).tolist()),
            marker=marker_of(sources, records, others) if len(others) else None,
            reading=self._call() if self.options else None,
        )

    def _read(self, arrow: pa.Table, language: Language) -> Any:
        import pandas as pd  # Slow to import, and few tables come here.

        options = dict(self.options)
        if language == "sql":
            texts = [each.name for each in arrow.schema if is_text(each.type)]
            options |= {"dtype": dict.fromkeys(texts, str)} | _AS_A_DATABASE[self.reader]
        if self.reader == "read_excel":
            options["engine"] = "calamine"
        try:
            with (
                on_disk(self.path) as file,
                warnings.catch_warnings(action="ignore", category=pd.errors.DtypeWarning),
            ):
                return getattr(pd, self.reader)(file, **options)
        except (ValueError, TypeError, OSError, ImportError):
            return None

    def _call(self) -> str:
        options = "".join(f", {key}={value!r}" for key, value in self.options.items())
        return f"pd.{self.reader}(path{options})"


def _digest_of(path: Location) -> bytes | None:
    """Of its bytes, since a table is kept when its file is saved again with no change."""
    try:
        with on_disk(path) as copy, copy.open("rb") as file:
            return hashlib.file_digest(file, "sha256").digest()
    except OSError:
        return None


def rereadable(
    read: Callable[[], Table], path: Location, file: Path, kind: str, sheet: str | None
) -> Table:
    """The table of `read`, to be compared with pandas' if that reads `kind`. `file` is on disk."""
    if kind not in _READERS:
        return read()
    with ThreadPoolExecutor(1) as pool:  # a reader's first steps leave a processor idle
        hashing = pool.submit(_digest_of, file) if file.stat().st_size <= MOST_BYTES else None
        table = read()
    digest = hashing.result() if hashing and table.arrow.nbytes <= MOST_BYTES else None
    options = _csv_options(table) if kind == "csv" else {}
    if kind == "xlsx" and sheet:
        options["sheet_name"] = int(sheet) - 1 if sheet.isdecimal() else sheet
    if kind == "json" and {".jsonl", ".ndjson"} & set(file.suffixes):
        options["lines"] = True
    reread = Reread(path.absolute(), digest, _READERS[kind], options, tuple(table.types))
    return replace(table, provenance=reread)


def _csv_options(table: Table) -> dict[str, object]:
    """Those without which pandas would not find the cells. Each stands beside pandas' default."""
    decided, separator = table.decided, table.decided["separator"] or ","
    has_gaps = table.arrow.num_columns == 1 and table.arrow[0].null_count
    options = {
        "sep": (r"\s+" if separator in ("whitespace", "fixed") else separator, ","),
        "encoding": (str(decided["encoding"]).removesuffix("-sig"), "utf-8"),
        "skiprows": (decided["skip_rows"], 0),
        "header": (0 if decided["header"] else None, 0),
        "decimal": ("." if separator == "," else decided["decimal"], "."),
        "on_bad_lines": ("skip" if decided.get("ragged_rows") == "skip" else "error", "error"),
        "skip_blank_lines": (not has_gaps, True),
    }
    return {name: value for name, (value, default) in options.items() if value != default}


def _labels_by_name(labels: Sequence[Any], names: Sequence[str]) -> dict[str, Any]:
    """Which of pandas' columns may be which of the table's. Their cells will tell."""
    by_text = {str(each).strip(): each for each in labels}
    found = {name: by_text[name] for name in names if name in by_text}
    return (dict(zip(names, labels, strict=True)) if len(labels) == len(names) else {}) | found


def _is_safe(column: Stored, kind: pa.DataType, others: Any, language: Language) -> bool:
    """Whether its form holds beyond what was compared. `others` are its cells in dropped rows."""
    if language == "pandas":  # converting a cell such as "Total" would fail
        return column.form in ("plain", "trimmed", "spelled") or not others.notna().any()
    if isinstance(column.form, IsoText):
        return len(column.form.separators) < 2
    # One database would read other spellings of dates, and another keep them as text.
    return not (column.form == "spelled" and pa.types.is_temporal(kind))
