"""Read cells as dates and times, in the spellings that people and spreadsheets use."""

import re
from collections import defaultdict
from collections.abc import Callable, Iterable, Sequence
from contextlib import suppress
from datetime import UTC, datetime

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc
from numpy.typing import NDArray

from dashboard.sources.options import ReadOptions
from dashboard.sources.remarks import Remarks, quoted
from dashboard.sources.values.day_order import Integers, Unordered, day_comes_first
from dashboard.sources.values.reading import Reading, matches, only
from dashboard.sources.values.zones import ZONE, in_one_zone, offset_minutes

_MONTH_NAMES = (
    "jan january januar janvier janv enero ene",
    "feb february februar février févr febrero",
    "mar march märz mär mrz mars marzo",
    "apr april avril avr abril abr",
    "may mai mayo",
    "jun june juni juin junio",
    "jul july juli juillet juil julio",
    "aug august août agosto ago",
    "sep sept september septembre septiembre",
    "oct october oktober okt octobre octubre",
    "nov november novembre noviembre",
    "dec december dezember dez décembre déc diciembre dic",
)
_MONTHS = {name: at for at, names in enumerate(_MONTH_NAMES, 1) for name in names.split()}
_MONTH = rf"(?P<month>{'|'.join(_MONTHS)})\.?"
_DAY = r"(?P<day>\d\d?)(?:st|nd|rd|th|\.)?"
_YEAR = r"(?P<year>\d{4}|\d\d)"
_WEEKDAY = r"(?:(?:mon|tue|wed|thu|fri|sat|sun)[a-z]*\.?,? )?"
_CLOCK = (
    r"(?:(?:T|,? +| at )(?P<hour>\d\d?):(?P<minute>\d\d)(?::(?P<second>\d\d)"
    r"(?:[.,](?P<fraction>\d{1,9}))?)?"
    f"[ \N{NARROW NO-BREAK SPACE}]?(?P<half>[ap][.]?m[.]?)? ?(?P<zone>{ZONE})?)?"
)
# `first` and `next` are the day and month in an order that is yet to be settled.
_SPELLINGS = (
    r"(?P<year>\d{4})[-/.年](?P<month>\d\d?)[-/.月](?P<day>\d\d?)日?",
    r"(?P<first>\d\d?)(?:[-/]|\. ?)(?P<next>\d\d?)(?:[-/]|\. ?)(?P<year>\d{4})",
    r"(?P<first>\d\d?)[-/](?P<next>\d\d?)[-/](?P<year>\d\d)",
    r"(?P<first>\d\d)\.(?P<next>\d\d)\.(?P<year>\d\d)",
    rf"{_DAY}[-/ ]?{_MONTH}[-/, ]*{_YEAR}",
    rf"{_MONTH}[-/ ]{_DAY}[-/, ]+{_YEAR}",
    rf"(?P<year>\d{{4}})[-/ ]{_MONTH}[-/ ]{_DAY}",
    rf"{_MONTH}[- ](?P<year>\d{{4}})",
    r"(?P<year>[12]\d{3})-(?P<month>0[1-9]|1[0-2])",
)
_COMPACT = r"(?P<year>(?:19|20)\d\d)(?P<month>[01]\d)(?P<day>[0-3]\d)"
_STAMP = rf"{_COMPACT}[T:_ ](?P<hour>[0-2]\d):?(?P<minute>[0-5]\d)(?P<second>[0-5]\d)?"
_PATTERNS = (*(f"{_WEEKDAY}{each}{_CLOCK}" for each in _SPELLINGS), _STAMP)
ANY_DATE = re.sub(r"\?P<\w+>", "?:", f"{_WEEKDAY}(?:{'|'.join(_SPELLINGS)}){_CLOCK}|{_STAMP}")
_REMARKED = rf"(?is)^(?P<date>{ANY_DATE})(?P<remark>(?:[,;]? +(?:[-–] +)?\pL|\s*[(\[*†?]).*)$"
_QUALIFIES_A_CLOCK = r" *(?:(?i:[ap]\.?m)|[A-Z]{3,4}|\pL+/\pL+)\b.*"  # as IST or Asia/Tokyo does
_ABSENT = -9999
_LATEST_YEAR, _FAR_AHEAD = 2068, 10
_NANOSECOND_YEARS = (1678, 2261)


def iso_dates(cells: pa.ChunkedArray, sample: pa.Array, options: ReadOptions) -> Reading | None:
    """The fast way, for a column that is ISO 8601 throughout, with offsets or without."""
    for kind in (pa.date32(), pa.timestamp("us"), pa.timestamp("us", "UTC")):
        with suppress(pa.ArrowInvalid):
            sample.cast(kind)
            values, remarks = cells.cast(kind), Remarks()
            if kind != pa.date32():
                stated = np.full(len(values), kind.tz is not None)
                offsets = _iso_offsets(cells) if kind.tz else ()
                utc = values.cast(pa.timestamp("us"))
                values = in_one_zone(utc, stated, offsets, options.timezone, remarks)
            return Reading(values, "date", remarks)
    return None


def _iso_offsets(cells: pa.ChunkedArray) -> set[int]:
    ends = pc.unique(pc.utf8_slice_codeunits(cells, -len("+00:00"))).drop_null()
    zones = pc.unique(pc.replace_substring_regex(ends, "^[^Z+-]*", ""))
    return set(map(offset_minutes, zones.to_pylist()))


def as_iso(cell: str | None, pattern: str) -> str | None:
    """None unless the strptime pattern reads it. Arrow's own would take 30 February for a date."""
    with suppress(ValueError, re.error):
        moment = datetime.strptime(cell or "", pattern)
        return (moment if re.search("%[HIMSTRXcz]", pattern) else moment.date()).isoformat()
    return None


def read_dates(
    cells: pa.Array,
    options: ReadOptions,
    *,
    compact: bool,
    is_past: bool = False,
    of_file: Callable[[], Sequence[Unordered]] = tuple,
) -> Reading:
    """The cells as dates, or as times if any has one. `compact` admits 20240131."""
    remarks = Remarks()
    cells = _without_remarks(cells, remarks)
    parts = _parts(cells, (*_PATTERNS, _COMPACT + _CLOCK) if compact else _PATTERNS)
    year, month, day, first, other = (parts[n] for n in ("year", "month", "day", "first", "next"))
    is_short, unordered = parts["digits"] == 2, _unordered(cells, parts)
    if options.day_first is None and unordered.has_year_first:
        year, month, day = first, other, year
        remarks.warnings.append(
            f"{quoted(unordered.cells[0].as_py())} is read with the year first, "
            "as the dates then lie close together. If the year comes last, set day_first."
        )
    elif len(unordered.cells):
        if (day_first := options.day_first) is None:
            day_first = day_comes_first(unordered, of_file, remarks)
        if day_first is None:
            return Reading(only(cells, year >= 0), "date", remarks)
        day = np.maximum(day, first if day_first else other)
        month = np.maximum(month, other if day_first else first)
    if is_short.any():
        today = datetime.now(UTC).year
        latest = options.latest_year or (today if is_past else _LATEST_YEAR)
        year = np.where(is_short, latest - (latest - year) % 100, year)
        said = f"two-digit years are read as {latest - 99} to {latest}."
        if year[is_short].max() > today + _FAR_AHEAD and not options.latest_year:
            remarks.warnings.append(f"{said} If none lies in the future, set latest_year: {today}.")
        else:
            remarks.notes.append(said)
    months = ((year - 1970) * 12 + month - 1).astype("datetime64[M]")
    days = months.astype("datetime64[D]") + (np.where(day < 0, 1, day) - 1)
    valid = (year > 0) & (month >= 1) & (month <= 12) & (days.astype("datetime64[M]") == months)
    if (parts["hour"] < 0).all():
        return Reading(pa.array(days, mask=~valid), "date", remarks)
    times = _with_clock(days.astype(np.int64), year, parts, valid, remarks)
    stated = parts["zone"] != _ABSENT
    offsets = np.unique(parts["zone"][stated & valid]).tolist()
    return Reading(in_one_zone(times, stated, offsets, options.timezone, remarks), "date", remarks)


def unordered_in(columns: Iterable[pa.ChunkedArray]) -> list[Unordered]:
    """Those of a file's columns of dates that may show the order of day and month to the others."""
    distinct = (pc.utf8_trim_whitespace(pc.unique(each).drop_null()) for each in columns)
    bare = (_without_remarks(each, Remarks()) for each in distinct)
    found = (_unordered(each, _parts(each, _PATTERNS)) for each in bare)
    return [each for each in found if len(each.cells) and not each.has_year_first]


def _unordered(cells: pa.Array, parts: dict[str, Integers]) -> Unordered:
    held = parts["first"] >= 0
    return Unordered(cells.filter(held), *(parts[name][held] for name in ("first", "next", "year")))


def _without_remarks(cells: pa.Array, remarks: Remarks) -> pa.Array:
    """If words follow most of the dates, the cells are text that only begins with a date."""
    is_bare = matches(cells, f"(?i){ANY_DATE}")
    dates, rest = pc.extract_regex(only(cells, ~is_bare), _REMARKED).flatten()
    dates = only(dates, ~(matches(dates, ".*:.*") & matches(rest, _QUALIFIES_A_CLOCK)))
    if not 0 < pc.count_distinct(dates).as_py() <= is_bare.sum():
        return cells
    example = quoted(cells.filter(dates.is_valid())[0].as_py())
    remarks.notes.append(f"a remark after a date is left out, as in {example}.")
    return pc.coalesce(dates, cells)


def _parts(cells: pa.Array, patterns: Sequence[str]) -> dict[str, Integers]:
    """By name of group, its number in each cell. `digits` counts those of the year."""
    parts = defaultdict[str, Integers](lambda: np.full(len(cells), _ABSENT))
    waiting = np.arange(len(cells))
    for pattern in patterns:
        fits = matches(cells.take(waiting), f"(?i){pattern}")
        rows, waiting = waiting[fits], waiting[~fits]
        if len(rows):
            found = pc.extract_regex(cells.take(rows), f"(?i)^{pattern}$")
            parts["digits"][rows] = pc.binary_length(found.field("year"))
            for field, texts in zip(found.type, found.flatten(), strict=True):
                coded = pc.dictionary_encode(texts)
                numbers = [_number(field.name, text) for text in coded.dictionary.to_pylist()]
                parts[field.name][rows] = np.take(numbers, coded.indices)
    return parts


def _number(part: str, text: str) -> int:
    if not text:
        return _ABSENT
    if part == "zone":
        return offset_minutes(text)
    if part == "half":
        return 12 if text[0] in "pP" else 0
    if part == "fraction":
        return int(text.ljust(9, "0"))
    return int(text) if text.isdigit() else _MONTHS.get(text.casefold(), _ABSENT)


def _with_clock(
    days: Integers,
    year: Integers,
    parts: dict[str, Integers],
    valid: NDArray[np.bool_],
    remarks: Remarks,
) -> pa.Array:
    """Timestamps with no zone: in UTC where an offset is stated, and by the clock elsewhere."""
    hour, minute, second, nanoseconds = (
        np.maximum(parts[name], 0) for name in ("hour", "minute", "second", "fraction")
    )
    end_of_day = (hour == 24) & (minute + second + nanoseconds == 0)
    halved = parts["half"] >= 0
    valid = valid & np.where(halved, hour <= 12, (hour < 24) | end_of_day)
    valid &= (minute < 60) & (second < 60)
    hour = np.where(halved, hour % 12 + parts["half"], hour)
    minute = minute - np.where(parts["zone"] == _ABSENT, 0, parts["zone"])
    seconds = days * 86_400 + hour * 3600 + minute * 60 + second
    if (nanoseconds % 1000).any():
        if (np.clip(year, *_NANOSECOND_YEARS) == year)[valid].all():
            return pa.array(seconds * 10**9 + nanoseconds, pa.timestamp("ns"), mask=~valid)
        remarks.warnings.append("times are cut to the microsecond, to fit their range of years.")
    return pa.array(seconds * 10**6 + nanoseconds // 1000, pa.timestamp("us"), mask=~valid)
