"""What is known about a whole column, and how its values become numbers on an axis."""

import math
from collections.abc import Collection, Mapping
from dataclasses import dataclass, field
from datetime import UTC, date, datetime, timedelta, timezone, tzinfo
from typing import get_args

from dashboard.model.dimension import DimensionType, Value
from dashboard.model.errors import UserError, did_you_mean

EPOCH = datetime(1970, 1, 1, tzinfo=UTC)
MILLISECOND = timedelta(milliseconds=1)
DAY = 86_400_000  # as an axis number

NUMBERS: tuple[DimensionType, ...] = ("integer", "real")
ORDERED: tuple[DimensionType, ...] = (*NUMBERS, "datetime")
DISCRETE: tuple[DimensionType, ...] = ("category", "boolean")
DRAWABLE: tuple[DimensionType, ...] = (*ORDERED, *DISCRETE)
ANY_TYPE: tuple[DimensionType, ...] = get_args(DimensionType)


@dataclass(frozen=True)
class Column:
    """A column's type and extent over all records.

    `low` and `high` are the finite extremes as axis numbers (a datetime is milliseconds since
    1970), and None where there is no finite value. `categories` is in axis order.
    Only clusters have `turns`: for each category, how many take a colour before it.
    """

    name: str
    type: DimensionType
    missing: int = 0
    low: float | None = None
    high: float | None = None
    lowest_positive: float | None = None
    categories: tuple[str | bool, ...] = field(default=(), repr=False)
    frequencies: tuple[int, ...] = field(default=(), repr=False)
    zone: tzinfo | None = None
    dates_only: bool = False
    turns: tuple[int, ...] = field(default=(), repr=False)

    def number(self, value: Value) -> float:
        """Where a value of an ordered column lies on the number line."""
        if isinstance(value, datetime):
            return self.since_epoch(value) / MILLISECOND
        return float(value)

    def since_epoch(self, moment: datetime) -> timedelta:
        """A time without a zone is read in the column's own."""
        return (moment if moment.tzinfo else moment.replace(tzinfo=self.zone or UTC)) - EPOCH

    def moment(self, elapsed: timedelta) -> datetime:
        """The inverse of `since_epoch`."""
        return self._in_zone(EPOCH + elapsed)

    def value(self, number: float) -> Value:
        """The inverse of `number`."""
        if self.type == "datetime":
            return self.moment(number * MILLISECOND)
        return round(number) if self.type == "integer" else float(number)

    def parse(self, given: object) -> Value:
        """The value of this column's type that a layout or a user means by `given`."""
        try:
            if self.type == "datetime":
                return self._parse_time(given)
            if self.type in NUMBERS:
                return _parse_number(given)
            if self.type == "boolean":
                return {"true": True, "false": False}[str(given).strip().lower()]
        except (ValueError, KeyError, OverflowError):
            wanted = {"datetime": "a date such as 2024-03-31 14:30", "boolean": "true or false"}
            raise UserError(
                f'"{given}" does not suit the {self.type} column "{self.name}". '
                f"Give {wanted.get(self.type, 'a number')}."
            ) from None
        return str(given).lower() if isinstance(given, bool) else str(given)

    def _parse_time(self, given: object) -> datetime:
        text = given.isoformat() if isinstance(given, date) else str(given).strip()
        return self._in_zone(EPOCH + self.since_epoch(datetime.fromisoformat(text)))

    def _in_zone(self, moment: datetime) -> datetime:
        if self.zone is None:
            return moment.replace(tzinfo=None)
        # A fixed offset keeps the two readings of the hour that autumn repeats unequal.
        offset = moment.astimezone(self.zone).utcoffset() or timedelta()
        return moment.astimezone(timezone(offset))


def _parse_number(given: object) -> int | float:
    text = str(given).strip().replace("−", "-")
    try:
        return int(text)
    except ValueError:
        number = float(text)
    if math.isnan(number):
        raise ValueError(text)
    return number


def find_name(names: Collection[str], name: object) -> str:
    """The column name that `name` means. Case and outer spaces matter only to tell two apart."""
    if str(name) in names:
        return str(name)
    folded = str(name).strip().casefold()
    alike = [each for each in names if each.strip().casefold() == folded]
    if len(alike) != 1:
        raise UserError(f'no column "{name}". {did_you_mean(name, names)}')
    return alike[0]


def find_column(
    columns: Mapping[str, Column], name: object, types: tuple[DimensionType, ...] | None = None
) -> Column:
    column = columns[find_name(columns, name)]
    if types is not None and column.type not in types:
        raise UserError(
            f'"{column.name}" is a column of type {column.type}. '
            f"Choose one of type {' or '.join(types)}."
        )
    return column
