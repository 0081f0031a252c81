"""The calendar: where hours, days, weeks, months and years begin on a zone's clocks.

Moments are axis numbers, which are milliseconds since 1970. A clock is what the zone's clocks
show at a moment, counted likewise.
"""

from bisect import bisect_right
from collections.abc import Iterable
from dataclasses import dataclass, replace
from datetime import date, datetime, timedelta, tzinfo
from functools import lru_cache
from math import floor
from typing import Any, Self, get_args

import numpy as np
import pandas as pd
import pyarrow as pa
from dateutil.relativedelta import relativedelta
from numpy.typing import NDArray

from dashboard.model.calendar_settings import CalendarSettings, Month, Weekday
from dashboard.model.column import DAY, Column
from dashboard.model.zones import in_zone, ticks_of, wall_clock

Times = NDArray[np.int64]

# The parts of a time that depend on when weeks and years start.
PARTS = ("year", "quarter", "week", "week_year", "weekday", "day_of_year")

_HOUR = DAY // 24
_MONTH = 2_629_800_000  # a twelfth of 365.25 days
_LENGTHS = {
    "millisecond": 1,
    "second": 1000,
    "minute": 60_000,
    "hour": _HOUR,
    "day": DAY,
    "week": 7 * DAY,
    "month": _MONTH,
    "quarter": 3 * _MONTH,
    "year": 12 * _MONTH,
}
_FIRST_MONDAY = 4 * DAY
_EPOCH_MONTH = 1970 * 12
_NO_TIME = np.iinfo(np.int64).min
_PROBES = 4  # to a period, so that one that a change of clocks cuts short is found too
_BLOCK = 64  # periods whose edges are kept together, since finding one costs as much as many


@dataclass(frozen=True)
class Period:
    """Such as a week, 15 minutes or 5 years. One that is shorter than a day must divide it."""

    unit: str
    count: int = 1

    @property
    def length(self) -> int:
        """How many milliseconds it usually lasts."""
        return self.count * _LENGTHS[self.unit]

    @property
    def months(self) -> int:
        """0 unless it is counted in months."""
        return self.length // _MONTH if _LENGTHS[self.unit] >= _MONTH else 0

    @property
    def is_elapsed(self) -> bool:
        """Whether it goes by the time that passes, and so comes twice when clocks go back."""
        return self.length <= _HOUR

    def moved(self, time: datetime, times: int) -> datetime:
        """So many of these later. A day that the month lacks becomes its last."""
        if self.months:
            return time + relativedelta(months=times * self.months)
        return time + timedelta(milliseconds=times * self.length)


@dataclass(frozen=True)
class Calendar:
    """`week_starts` counts from Monday as 0, and `year_starts` from January as 1.

    A period starts at its first moment that exists. Those of several units are counted from a
    fixed origin, so they lie alike whatever span is asked for.
    """

    zone: tzinfo | None = None
    week_starts: int = 0
    year_starts: int = 1

    @classmethod
    def of(cls, column: Column) -> Self:
        """The calendar by which everything cuts a column."""
        return cls(column.zone, column.week_starts, column.year_starts)

    @classmethod
    def among(cls, columns: Iterable[Column]) -> Self:
        """What the calendars of a table's times share, which is all but the zone."""
        times = (cls.of(each) for each in columns if each.type == "datetime")
        return replace(next(times, cls()), zone=None)

    @classmethod
    def set_by(cls, settings: CalendarSettings) -> Self:
        day = get_args(Weekday).index(settings.week_starts)
        return cls(None, day, get_args(Month).index(settings.year_starts) + 1)

    def given_to(self, column: Column) -> Column:
        """A time with these weeks and years, and its own zone. Any other column as it is."""
        if column.type != "datetime":
            return column
        return replace(column, week_starts=self.week_starts, year_starts=self.year_starts)

    def year_name(self, day: date) -> str:
        """Such as "2024", or "FY2025" for a year that starts later than January of 2024."""
        return str(day.year) if self.year_starts == 1 else f"FY{self._year(day.year, day.month)}"

    def quarter_name(self, day: date) -> str:
        return f"Q{self._quarter(day.month)} {self.year_name(day)}"

    def numbered(self, times: pa.Array, part: str) -> pa.Array:
        """One of the `PARTS` of each time, on its own clock.

        A week belongs to the year that holds its fourth day, as in ISO 8601.
        """
        clocks = _milliseconds(times if pa.types.is_date(times.type) else wall_clock(times))
        if part in ("week", "week_year"):
            clocks = self._floored(clocks, Period("week")) + 3 * DAY
        if part in ("year", "week_year", "quarter"):
            years, months = np.divmod(_months(clocks), 12)
            numbers = (
                self._quarter(months + 1) if part == "quarter" else self._year(years, months + 1)
            )
        else:
            days = (
                clocks - self._floored(clocks, Period("week" if part == "weekday" else "year"))
            ) // DAY
            numbers = (days // 7 if part == "week" else days) + 1
        return pa.array(numbers, mask=times.is_null().to_numpy(zero_copy_only=False))

    def span(self, moment: float, period: Period) -> tuple[int, int]:
        """The start of the period that holds a moment, and that of the next."""
        edges = _block(self, period, floor(moment) // (_BLOCK * period.length))
        after = bisect_right(edges, moment)
        return edges[after - 1], edges[after]

    def starts(self, moments: Times, period: Period) -> Times:
        """Of the periods that hold some moments."""
        return self._starts(self._pieces(moments, period), period)

    def edges(self, low: float, high: float, period: Period) -> list[int]:
        """The starts of the periods that cover a span, and the end of the last, beyond `high`."""
        return list(_edges(self, floor(low), floor(high), period))

    def split(self, cells: pa.ChunkedArray, period: Period) -> tuple[NDArray[Any], pa.Array]:
        """For each time the index of its period, and when each of those starts, or null."""
        pieces = self._pieces(_milliseconds(cells), period)
        if cells.null_count:
            pieces[cells.is_null().to_numpy()] = _NO_TIME
        codes, found = pd.factorize(pieces)
        is_known = found != _NO_TIME
        found[is_known] = self._starts(found[is_known], period)
        merged, starts = pd.factorize(found)
        kind = pa.timestamp("ms", getattr(cells.type, "tz", None))
        return merged.take(codes), pa.array(starts, kind, mask=starts == _NO_TIME)

    def _year(self, year: Any, month: Any) -> Any:
        return year + (month >= self.year_starts) * (self.year_starts > 1)

    def _quarter(self, month: Any) -> Any:
        return (month - self.year_starts) % 12 // 3 + 1

    def _pieces(self, moments: Times, period: Period) -> Times:
        """A quick first cut, which leaves few different values and never joins two periods.

        A piece of an elapsed period is a moment, and any other is a clock.
        """
        clocks, length = self.clocks(moments), min(period.length, DAY)
        return moments - clocks % length if period.is_elapsed else clocks // length * length

    def _starts(self, pieces: Times, period: Period) -> Times:
        if not period.is_elapsed:
            return self.moments(self._floored(pieces, period))
        # Where clocks change by half an hour, an hour is cut short or drawn out.
        is_askew = self.clocks(pieces) % period.length != 0
        if not is_askew.any():
            return pieces
        clocks = self.clocks(pieces + period.length - 1)
        return np.where(is_askew, self.moments(self._floored(clocks, period)), pieces)

    def _floored(self, clocks: Times, period: Period) -> Times:
        if not period.months:
            origin = _FIRST_MONDAY + self.week_starts * DAY if period.unit == "week" else 0
            return clocks - (clocks - origin) % period.length
        months = _months(clocks)
        since_year_zero = months + (1 - self.year_starts) % 12
        firsts = months - since_year_zero % period.months - _EPOCH_MONTH
        return firsts.astype("M8[M]").astype("M8[ms]").astype(np.int64)

    def clocks(self, moments: Times) -> Times:
        """What the zone's clocks show."""
        if self.zone is None:
            return moments
        return _milliseconds(wall_clock(pa.array(moments, _moment_type(self.zone))))

    def moments(self, clocks: Times) -> Times:
        """When they first show that, or skip it."""
        if self.zone is None:
            return clocks
        name = _moment_type(self.zone).tz
        return _milliseconds(in_zone(pa.array(clocks, pa.timestamp("ms")), name))


@lru_cache(maxsize=64)
def _moment_type(zone: tzinfo) -> pa.DataType:
    """To name a zone, Arrow searches the disk for pytz each time."""
    return pa.timestamp("ms", zone)


@lru_cache(maxsize=32)
def _edges(calendar: Calendar, first: int, last: int, period: Period) -> list[int]:
    probes = np.arange(first, last + 3 * period.length, max(period.length // _PROBES, 1))
    starts = np.unique(calendar.starts(probes, period))
    return starts[: np.searchsorted(starts, last, "right") + 1].tolist()


@lru_cache(maxsize=256)
def _block(calendar: Calendar, period: Period, index: int) -> list[int]:
    size = _BLOCK * period.length
    return calendar.edges(index * size, (index + 1) * size, period)


def _months(clocks: Times) -> Times:
    """Since the January of the year 0."""
    return clocks.astype("M8[ms]").astype("M8[M]").astype(np.int64) + _EPOCH_MONTH


def _milliseconds(times: pa.Array | pa.ChunkedArray) -> Times:
    """Rounded down. A missing time is 0."""
    stamps = times.cast(pa.timestamp("ms")) if pa.types.is_date(times.type) else times
    counts = ticks_of(stamps)
    if stamps.type.unit == "s":
        return counts * 1000
    return counts // {"ms": 1, "us": 1000, "ns": 1_000_000}[stamps.type.unit]
