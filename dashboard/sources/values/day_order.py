"""Whether dates such as 01/02/2024 have the day or the month first."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass

import numpy as np
import pyarrow as pa
from numpy.typing import NDArray

from dashboard.sources.remarks import Remarks, quoted
from dashboard.sources.table import UNCLEAR_DATE
from dashboard.sources.values.reading import matches

Integers = NDArray[np.int64]
Clues = dict[bool, str]
"""By whether the day comes first, a reason to think so."""

_WORKING_WEEK, _QUARTERS, _TIMES_A_DAY = 5, 4, 4
_FILLED = 0.75


@dataclass(frozen=True)
class Unordered:
    """A column's distinct dates of that kind, and the three numbers in each."""

    cells: pa.Array
    first: Integers
    second: Integers
    last: Integers

    @property
    def has_year_first(self) -> bool:
        """Whether `24-03-01` and its like are valid that way, and span far fewer years."""
        first, last = self.first, self.last
        if len(first) < 3 or not matches(self.cells, r"\d\d\D\d\d\D\d\d(?:\D.*)?").all():
            return False
        is_valid = first.max() > 12 >= self.second.max() and 1 <= last.min() <= last.max() <= 31
        return bool(is_valid and (first.max() > 31 or np.ptp(last) >= 5 * (np.ptp(first) + 1)))


def day_comes_first(
    own: Unordered, of_file: Callable[[], Sequence[Unordered]], remarks: Remarks
) -> bool | None:
    """None, with a warning, if nothing settles it. A guess would flip when later days arrive."""
    if not len(doubtful := own.cells.filter(own.first != own.second)):
        return True
    if len(both := _by_size(own)) > 1:
        remarks.warnings.append(
            f"kept as text, because {both[True]} the day first and {both[False]} the month. "
            "Mend the dates, or set day_first."
        )
        return None
    for clues_in in _by_size, _by_points, _by_spacing:
        clues = clues_in(own) or {k: why for c in of_file() for k, why in clues_in(c).items()}
        if len(clues) == 1:
            remarks.decided["day_first"] = day_first = True in clues
            part = "day" if day_first else "month"
            remarks.notes.append(f"the {part} comes first, as {clues[day_first]}.")
            return day_first
    example = remarks.decided[UNCLEAR_DATE] = doubtful[0].as_py()
    remarks.warnings.append(
        f"kept as text, because nothing shows whether {quoted(example)} has the day or the "
        "month first. For the day, set day_first: true; for the month, set day_first: false."
    )
    return None


def _by_size(dates: Unordered) -> Clues:
    ways = (True, dates.first, dates.second), (False, dates.second, dates.first)
    return {
        day_first: f"{quoted(shown[0].as_py())} shows"
        for day_first, day, month in ways
        if len(shown := dates.cells.filter((day > 12) & (day <= 31) & (month <= 12)))
    }


def _by_points(dates: Unordered) -> Clues:
    has_points = matches(dates.cells, r"\D*\d+\..*").all()
    return {True: "it does in dates with points"} if has_points else {}


def _by_spacing(dates: Unordered) -> Clues:
    ways = (True, dates.first, dates.second), (False, dates.second, dates.first)
    for is_first, fixed, moving in ways:
        if not np.ptp(fixed) and (is_day := _is_the_day(fixed[0], moving, dates.last)) is not None:
            return {is_day == is_first: "the spacing of the dates shows"}
    return {}


def _is_the_day(fixed: int, moving: Integers, year: Integers) -> bool | None:
    """Whether the number that all dates share is a day of each month, or the month of all days."""
    months = np.unique(12 * year + moving)
    if not np.ptp(year):
        if len(moving) >= _TIMES_A_DAY * len(months) > _TIMES_A_DAY:
            return False
        if fixed == 1:  # the first days of January are spelled as the firsts of the months are
            return True if np.diff(months).tolist() == [3] * (_QUARTERS - 1) else None
        return False if len(months) >= _WORKING_WEEK else None
    step = np.gcd.reduce(np.diff(months))
    is_series = step < 12 and len(months) >= max(_QUARTERS, _FILLED * (np.ptp(months) / step + 1))
    return True if is_series else None
