"""Between moments and what a zone's clocks show, for whole Arrow columns.

Arrow's zones keep no summer time after 2037 (apache/arrow issue 36110), so later times take their
offsets from `zoneinfo`. Nothing else may apply a zone with Arrow.
"""

from collections.abc import Callable
from datetime import datetime, timedelta, tzinfo
from functools import partial

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc
from numpy.typing import NDArray

_EPOCH = datetime(1970, 1, 1)
_SECOND, _DAY = timedelta(seconds=1), 86_400
_LATE = (datetime(2037, 12, 1) - _EPOCH) // _SECOND
_LAST = (datetime(9999, 12, 29) - _EPOCH) // _SECOND  # Python's calendar ends soon after

Offset = Callable[[tzinfo, datetime], timedelta]


def wall_clock(times: pa.Array) -> pa.Array:
    """What the clocks of their own zone show, with no zone. Other values stay as they are."""
    if getattr(times.type, "tz", None) is None:
        return times
    return _mended(pc.local_timestamp(times), times, times.type.tz, _to_clock)


def in_zone(clock: pa.Array, zone: str, *, earlier: bool = True) -> pa.Array:
    """A time that occurs twice is the `earlier` one, and a skipped one the moment of the change."""
    choice = "earliest" if earlier else "latest"
    moments = pc.assume_timezone(clock, zone, ambiguous=choice, nonexistent="latest")
    return _mended(moments, clock, zone, partial(_to_moment, fold=int(not earlier)))


def as_text(values: pa.Array) -> pa.Array:
    """Arrow's spelling of any values, in which a time has its zone's clock and offset."""
    texts = values.cast(pa.large_string())
    if getattr(values.type, "tz", None) in (None, "UTC") or not _has_late(values):
        return texts
    seconds = _seconds(values)
    ahead = (_seconds(wall_clock(values)) - seconds) // 60
    for minutes in np.unique(ahead[seconds >= _LATE]).tolist():
        fixed = values.cast(pa.timestamp(values.type.unit, offset_zone(minutes)))
        texts = pc.if_else((seconds >= _LATE) & (ahead == minutes), fixed.cast(texts.type), texts)
    return texts


def offset_zone(minutes: int) -> str:
    """Arrow's name for the zone that is always this far ahead of UTC."""
    return f"{'-' if minutes < 0 else '+'}{abs(minutes) // 60:02}:{abs(minutes) % 60:02}"


def _to_clock(zone: tzinfo, utc: datetime) -> timedelta:
    return zone.fromutc(utc.replace(tzinfo=zone)).replace(tzinfo=None) - utc


def _to_moment(zone: tzinfo, clock: datetime, fold: int) -> timedelta:
    shown = clock
    while True:
        utc = shown - (zone.utcoffset(shown.replace(fold=fold)) or timedelta())
        if utc + _to_clock(zone, utc) == shown:
            return utc - clock
        shown = shown.replace(second=0) + timedelta(minutes=1)


def _mended(by_arrow: pa.Array, times: pa.Array, zone: str, offset: Offset) -> pa.Array:
    """Asks for the offset at both ends of each late day, and for each time only if they differ."""
    if not _has_late(times):
        return by_arrow
    rules = pa.scalar(0, pa.timestamp("s", zone)).as_py().tzinfo

    def offsets(seconds: NDArray[np.int64]) -> NDArray[np.int64]:
        distinct, places = np.unique(seconds, return_inverse=True)
        found = [offset(rules, _EPOCH + each * _SECOND) // _SECOND for each in distinct.tolist()]
        return np.array(found, np.int64)[places]

    seconds = np.clip(_seconds(times), _LATE - 1, _LAST)
    midnights = seconds - seconds % _DAY
    moves = offsets(midnights)
    changing = moves != offsets(midnights + _DAY - 1)
    moves[changing] = offsets(seconds[changing])
    moved = pc.add(times.cast(pa.int64()), moves * _ticks(times)).cast(by_arrow.type)
    return pc.if_else(seconds >= _LATE, moved, by_arrow)


def ticks_of(times: pa.Array) -> NDArray[np.int64]:
    """Timestamps as counts of their own unit. A missing one is 0."""
    counts = times.view(pa.int64()) if isinstance(times, pa.Array) else times.cast(pa.int64())
    return np.asarray(counts.fill_null(0) if counts.null_count else counts)


def _has_late(times: pa.Array) -> bool:
    return int(ticks_of(times).max(initial=0)) >= _LATE * _ticks(times)


def _seconds(times: pa.Array) -> NDArray[np.int64]:
    return ticks_of(times) // _ticks(times)


def _ticks(times: pa.Array) -> int:
    return int(np.timedelta64(1, "s") // np.timedelta64(1, times.type.unit))
