"""Dates that look like any other numbers: a spreadsheet's count of days, and Unix time."""

import re
from dataclasses import replace

import pyarrow as pa
import pyarrow.compute as pc

from dashboard.sources.options import ReadOptions
from dashboard.sources.remarks import Remarks
from dashboard.sources.values.reading import Reading

NAMES_A_DATE = re.compile(r"(^|[\W_])(?i:date|datetime|datum|fecha)($|[\W_])|Date$|^(?i:day)$")
_NAMES_A_TIME = re.compile(r"(?i)time|date|epoch|unix|created|updated|(^|[\W_])(ts|at|t|dt|utc)$")
_EPOCH_SECONDS = 1e8, 1e10  # 1973 to 2286
_EPOCH_UNITS = {"seconds": 1, "milliseconds": 1000}  # told apart by the size of the numbers
_UNIX_EPOCH = 25_569
_PLAUSIBLE = (18_264, 73_051)  # 1950 to 2100
_POSSIBLE = (61, 2_958_466)  # March 1900, after Excel's false leap day, to 9999


def with_day_counts(name: str, reading: Reading, options: ReadOptions) -> Reading:
    """Under a heading that names a date, convert such numbers if asked, and else point them out."""
    if reading.noun != "number" or reading.unit:
        return reading
    if not (_NAMES_A_TIME.search(name) or NAMES_A_DATE.search(name)):
        return reading
    low, high = pc.min_max(reading.values).as_py().values()
    if low is None:
        return reading
    for unit, ticks in _EPOCH_UNITS.items() if _NAMES_A_TIME.search(name) else ():
        if _EPOCH_SECONDS[0] <= low / ticks and high / ticks < _EPOCH_SECONDS[1]:
            return _from_epoch(reading, unit, options)
    days, asked = reading.values, options.date_format == "excel"
    earliest, latest = _POSSIBLE if asked else _PLAUSIBLE
    if not NAMES_A_DATE.search(name) or low < earliest or high >= latest:
        return reading
    if not asked:
        reading.remarks.warnings.append(
            f"{low} may be a spreadsheet's count of days. To read dates, set date_format: excel."
        )
        return reading
    days = pc.subtract(days, _UNIX_EPOCH)
    if pa.types.is_integer(days.type):
        dates = days.cast(pa.int32()).cast(pa.date32())
    else:
        dates = pc.round(pc.multiply(days, 86_400)).cast(pa.int64()).cast(pa.timestamp("s"))
    return replace(reading, values=dates, remarks=Remarks(["counts of days, read as dates."]))


def _from_epoch(reading: Reading, unit: str, options: ReadOptions) -> Reading:
    if options.date_format != "epoch":
        note = f"may be {unit} since 1970. To read dates, set date_format: epoch."
        reading.remarks.notes.append(note)
        return reading
    micro = pc.round(pc.multiply(reading.values.cast(pa.float64()), 1e6 / _EPOCH_UNITS[unit]))
    times = micro.cast(pa.int64()).cast(pa.timestamp("us", options.timezone or "UTC"))
    return Reading(times, "date", Remarks([f"{unit} since 1970, read as times."]))
