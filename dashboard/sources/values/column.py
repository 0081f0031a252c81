"""Decide what each column of strings holds, on all of its cells."""

import re
from collections.abc import Callable, Iterator, Sequence
from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass, field, replace
from functools import cache, partial
from itertools import compress

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc
from numpy.typing import NDArray

from dashboard.model.clock import CLOCK, DURATION
from dashboard.model.column import find_name
from dashboard.model.errors import UserError
from dashboard.sources.arrow import table_from_arrow
from dashboard.sources.options import ReadOptions
from dashboard.sources.remarks import Lines, Remarks, counted, listed, quoted
from dashboard.sources.table import Table
from dashboard.sources.values.booleans import read_booleans
from dashboard.sources.values.clocks import read_clocks
from dashboard.sources.values.codes import are_choices, as_codes
from dashboard.sources.values.dates import ANY_DATE, as_iso, iso_dates, read_dates, unordered_in
from dashboard.sources.values.day_counts import NAMES_A_DATE, with_day_counts
from dashboard.sources.values.day_order import Unordered
from dashboard.sources.values.missing import MARKER, are_values, markers_among_words, spellings_of
from dashboard.sources.values.numbers import decimal_evidence, plain_numbers, read_numbers
from dashboard.sources.values.reading import Reading, matches
from dashboard.sources.values.sentinels import declared_in, without_sentinels
from dashboard.sources.values.shapes import shape_of

_NAMES_A_BIRTH = re.compile(r"(?i)birth|born|(^|[\W_])dob($|[\W_])|geburt|naissance|nacimiento")
_NEARLY_A_NUMBER = re.compile(rf"[\d.,-]*\d\W{{0,2}}\w{{0,2}}\W?|{DURATION}")
_SAMPLE = 200
_STRAY_SHARE = 0.05
_AS_TEXT = '="([^"]*)"'


def table_from_cells(
    cells: pa.Table,
    lines: Lines,
    options: ReadOptions,
    remarks: Remarks,
    separator: str = ",",
    prose: str | None = "",
) -> Table:
    """The table with its strings typed, and its markers such as -999 missing.

    `prose` is what the file says around the table. A database has none, and no markers.
    """
    names = cells.column_names
    try:
        verbatim = {find_name(names, name) for name in options.text_columns or ()}
    except UserError as error:
        raise UserError(f"text_columns: {error}") from error
    samples = [_sample(column) for column in cells.columns]
    marks = {_mark_shown(sample, separator) for sample in samples} - {None}
    mark = marks.pop() if len(marks) == 1 else None
    dated = (2 * matches(each, f"(?i) *(?:{ANY_DATE}) *").sum() > len(each) for each in samples)
    dates = cache(partial(unordered_in, list(compress(cells.columns, dated))))
    columns = [
        _Column(name, column, sample, lines, options, mark, separator, dates)
        for name, column, sample in zip(names, cells.columns, samples, strict=True)
    ]
    declared = declared_in(prose) if prose is not None and options.missing is None else None

    def read(column: _Column) -> Reading:
        reading = column.read(verbatim=column.name in verbatim)
        return reading if declared is None else without_sentinels(column.name, reading, declared)

    with ThreadPoolExecutor(pa.cpu_count()) as pool:
        readings = list(pool.map(read, columns))
    if padded := [quoted(column.name) for column in columns if column.trimmed]:
        remarks.notes.append(f"Removed spaces around the cells of {listed(padded)}.")
    for column, reading in zip(columns, readings, strict=True):
        remarks.extend(column.remarks, about=column.name)
        remarks.extend(reading.remarks, about=column.name)
    table = table_from_arrow(pa.table([each.values for each in readings], names=names), remarks)
    named = list(zip(names, readings, strict=True))
    return replace(
        table,
        units={**table.units, **{name: each.unit for name, each in named if each.unit}},
        words={name: each.words for name, each in named if each.words},
        formats={name: "time" for name, each in named if each.noun == "time"},
    )


def _sample(cells: pa.ChunkedArray) -> pa.Array:
    """Cells from all over the column. They pick what to try; all cells decide what holds."""
    if cells.type != pa.string():
        return pa.array([], pa.string())
    present = cells.drop_null() if cells.null_count > len(cells) / 2 else cells
    rows = np.random.default_rng(0).choice(len(present), min(len(present), _SAMPLE), replace=False)
    # One by one, because `take` would first copy all the chunks into one.
    return pa.array([present[row] for row in sorted(rows.tolist())], pa.string()).drop_null()


def _mark_shown(sample: pa.Array, separator: str) -> str | None:
    if are_choices(sample.to_pylist(), separator):
        return None
    cells = sample[::4].to_pylist() if len(sample) > 50 else sample.to_pylist()
    return None if any(shape_of(cell) == "text" for cell in cells) else decimal_evidence(cells)


@dataclass
class _Column:
    """One column on its way from strings to values."""

    name: str
    cells: pa.ChunkedArray
    sample: pa.Array
    lines: Lines
    options: ReadOptions
    file_mark: str | None
    separator: str
    file_dates: Callable[[], list[Unordered]]
    remarks: Remarks = field(default_factory=Remarks)
    trimmed: bool = False

    def read(self, *, verbatim: bool) -> Reading:
        """Try the cheap readings first, and end with text."""
        if self.cells.type != pa.string():
            return Reading(self.cells, "value")
        self._blank(self.options.missing or ())
        as_typed = self.cells
        if verbatim:
            self._trim()
        elif codes := as_codes(self.name, self.cells, self.sample, self.options, self.separator):
            return codes
        elif reading := self._plain() or self._typed():
            return with_day_counts(self.name, reading, self.options)
        if self.options.trim is False:
            self.cells, self.trimmed = as_typed, False
        if not verbatim and len(self.sample) and matches(self.sample, _AS_TEXT).all():
            self.cells = pc.replace_substring_regex(self.cells, f"^{_AS_TEXT}$", r"\1")
            self.remarks.notes.append('read without the ="…" that keeps it as text in Excel.')
        if not verbatim and self.options.missing is None:
            markers, is_code = markers_among_words(self.name, self.cells)
            self._blank(markers)
            if is_code:
                self.remarks.notes.append("NA is kept, as a code like the others, not as missing.")
        return Reading(self.cells, "text")

    def _plain(self) -> Reading | None:
        options = self.options
        is_reworded = options.true_values or options.date_format not in (None, "epoch")
        if is_reworded or not len(self.sample):
            return None
        if not self._may_be_compact_dates():
            mark = options.decimal or self.file_mark or ("," if self.separator == ";" else ".")
            point = mark == "." and options.thousands != "."
            if (numbers := plain_numbers(self.cells, self.sample, point=point)) is not None:
                return Reading(numbers, "number")
        return iso_dates(self.cells, self.sample, options)

    def _may_be_compact_dates(self) -> bool:
        return bool(NAMES_A_DATE.search(self.name) and matches(self.sample, r"\d{8}").all())

    def _trim(self) -> None:
        bare = pc.utf8_trim_whitespace(self.cells)
        if not bare.equals(self.cells):
            self.cells = pc.if_else(pc.equal(bare, ""), None, bare)
            self.sample, self.trimmed = _sample(self.cells), True
            self._blank(self.options.missing or ())

    def _blank(self, markers: Sequence[str]) -> None:
        """Make these cells missing, and say so."""
        if not markers:
            return
        marked = pc.is_in(self.cells, pa.array(spellings_of(markers)))
        if count := pc.sum(marked).as_py():
            found = [quoted(text) for text in pc.unique(self.cells.filter(marked)).to_pylist()]
            self.remarks.notes.append(
                f"{listed(found)} read as missing in {counted(count, 'cell')}."
            )
            self.cells = pc.if_else(marked, pa.scalar(None, pa.string()), self.cells)
            self.sample = _sample(self.cells)

    def _typed(self) -> Reading | None:
        """Numbers, dates or booleans, once spaces and the markers for missing are set aside."""
        self._trim()
        if not len(self.sample) or self._is_plainly_words():
            return None
        trial = replace(self, remarks=Remarks())
        if self.options.missing is None:
            short = pc.unique(self.cells.filter(pc.less(pc.binary_length(self.cells), 8)))
            trial._blank(short.filter(matches(short, MARKER)).to_pylist())
        reading = trial._plain() or trial._by_distinct_cells()
        if reading:
            self.remarks.notes += trial.remarks.notes
        self.remarks.warnings += trial.remarks.warnings
        return reading

    def _is_plainly_words(self) -> bool:
        """Whether the sample rules out all else, which spares hashing a column of free text."""
        options = self.options
        if options.date_format or options.thousands or options.true_values or options.false_values:
            return False
        cells = self.sample.to_pylist()
        words = [cell for cell in cells if shape_of(cell) == "text"]
        words = [cell for cell in words if not _NEARLY_A_NUMBER.fullmatch(cell)]
        return len(words) > 0.75 * len(cells) and len({word.lower() for word in words}) > 2

    def _readings(self, distinct: pa.Array) -> Iterator[Reading | None]:
        options = self.options
        pattern = options.date_format
        if pattern and any(as_iso(cell, pattern) for cell in self.sample.to_pylist()):
            iso = pa.array([as_iso(cell, pattern) for cell in distinct.to_pylist()], pa.string())
            yield read_dates(iso, options, compact=False)
        yield read_booleans(distinct, options)
        compact = self._may_be_compact_dates()
        if compact or any(shape_of(cell) == "date" for cell in self.sample.to_pylist()):
            is_past = bool(_NAMES_A_BIRTH.search(self.name))
            yield read_dates(
                distinct, options, compact=compact, is_past=is_past, of_file=self.file_dates
            )
        if matches(self.sample, f"{CLOCK}|{DURATION}").any():
            yield read_clocks(self.name, distinct)
        yield read_numbers(distinct, options, self.file_mark, self.separator)

    def _by_distinct_cells(self) -> Reading | None:
        """The first reading that fits all cells but a few stray words, which it reports."""
        present = len(self.cells) - self.cells.null_count
        if not present:
            return None
        coded = pc.dictionary_encode(self.cells.cast(pa.large_string())).combine_chunks()
        near_miss = None
        for reading in filter(None, self._readings(coded.dictionary)):
            unread = reading.values.is_null()
            strays = np.flatnonzero(pc.fill_null(unread.take(coded.indices), False))
            if 2 * len(strays) >= present:
                continue
            if pa.types.is_large_string(reading.values.type):
                return replace(reading, values=self.cells, noun="text")
            few = len(strays) <= max(_STRAY_SHARE * present, min(2, present // 4))
            if not few or are_values(coded.dictionary.filter(unread), reading):
                near_miss = near_miss or f"kept as text: {self._strays(strays, reading.noun)}."
                continue
            if len(strays):
                self.remarks.warnings.append(
                    f"read as missing: {self._strays(strays, reading.noun)}. "
                    "To keep the text, list the column in text_columns."
                )
            return replace(reading, values=reading.values.take(coded.indices))
        if near_miss:
            self.remarks.warnings.append(
                f"{near_miss} If they mean that there is no value, list them in missing."
            )
        return None

    def _strays(self, rows: NDArray[np.intp], noun: str) -> str:
        shown = [
            f"{quoted(self.cells[row].as_py())} on line {self.lines[row]}"
            for row in rows[:5].tolist()
        ]
        what = f"is not a {noun}" if len(rows) == 1 else f"are not {noun}s"
        return f"{counted(len(rows), 'cell')} that {what} ({listed(shown, len(rows))})"
