"""What is known about a whole column, and how its values become numbers on an axis."""

import re
from collections.abc import Collection, Iterable, Mapping, Sequence
from dataclasses import dataclass, field, replace
from datetime import UTC, date, datetime, time, timedelta, timezone, tzinfo
from functools import cached_property
from typing import Any, TypeGuard, get_args

from dashboard.model.dimension import Dimension, DimensionType, Value
from dashboard.model.errors import UserError, did_you_mean
from dashboard.model.long_text import LONGEST_LABEL, as_label
from dashboard.model.number_format import NumberFormat, for_points, number_format

EPOCH = datetime(1970, 1, 1, tzinfo=UTC)
MILLISECOND = timedelta(milliseconds=1)
DAY = 86_400_000  # as an axis number
_UNIT_IN_NAME = re.compile(r"[(\[]([^\d()\[\]]+)[)\]]$")  # as in "Weight (kg)"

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
    `dates_only` says how times are held, and `has_times` whether any is not at midnight.
    `words` are the file's own for false and true. Only a viewer's own copy has a `format`,
    a `unit`, a `label` and `labels`. A real column `is_whole` if no value has a fraction.
    Categories that run from less to more, as weekdays do, make a column that `is_ordered`.
    That order `is_declared` if the data itself gives it.
    Times of which no two lie within three weeks, as in monthly data, are all in `far_apart`.
    A time has the dashboard's `week_starts` and `year_starts`, which `Calendar.of` reads.
    A column from a lookup or from `per` is totalled `once_per` its keys, which are expressions.
    The one that `is_weight` says how much each record counts in totals.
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
    has_times: bool = False
    words: tuple[str, str] | None = None
    format: str | None = None
    is_ordered: bool = False
    is_declared: bool = False
    is_whole: bool = False
    labels: tuple[tuple[Value, str], ...] = field(default=(), repr=False)
    unit: str | None = None
    label: str | None = None
    week_starts: int = 0
    year_starts: int = 1
    once_per: tuple[str, ...] | None = None
    far_apart: tuple[float, ...] = field(default=(), repr=False)
    is_weight: bool = False

    @property
    def called(self) -> str:
        """Its name in a message."""
        return self.label or self.name

    def shown_as(self, dimension: Dimension) -> "Column":
        """With the dimension's format, unit, label and labels."""
        unit, written = dimension.unit, dimension.format
        written = for_points(written) if unit == "%" else written
        label, labels = dimension.label, dimension.labels
        return replace(self, format=written, unit=unit, label=label, labels=labels)

    @cached_property
    def named(self) -> dict[Any, str]:
        """The label of each coded value."""
        return dict(self.labels)

    def labelled(self, pairs: Iterable[tuple[str, str]]) -> "Column":
        """From each value as it is typed, and its label. No two values may come to read alike."""
        if self.type not in (*DISCRETE, *NUMBERS):
            raise UserError(f"labels are for categories and numbers, not a {self.type} column.")
        plain = replace(self, labels=())
        labels = {plain.parse(value): label for value, label in pairs}
        own = {str(each): each for each in (*self.categories, *labels)}
        for value, label in labels.items():
            if own.setdefault(label, value) != value:
                raise UserError(f'"{label}" would stand for two values. Give each its own label.')
        return replace(self, labels=tuple(labels.items()))

    def in_order(self, first: Sequence[Value]) -> "Column":
        """With these categories first, and any others after them as they were."""
        places = {value: at for at, value in enumerate(first)}
        counts = dict(zip(self.categories, self.frequencies, strict=True))
        order = tuple(sorted(counts, key=lambda each: places.get(each, len(places))))
        frequencies = tuple(counts[each] for each in order)
        return replace(self, categories=order, frequencies=frequencies, is_ordered=True)

    @cached_property
    def spells_missing(self) -> bool:
        return any(str(each).casefold() == "missing" for each in self.categories)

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
        for value, label in self.labels:
            if label == given:
                return value
        try:
            if self.type == "datetime":
                return self._parse_time(given)
            if self.type in NUMBERS:
                return self._parse_number(given)
            if self.type == "boolean":
                return self._truths[str(given).strip().lower()]
        except (ValueError, KeyError, OverflowError):
            truths = " or ".join(reversed(self.words or ("false", "true")))
            wanted = {"datetime": "a date such as 2024-03-31 14:30", "boolean": truths}
            raise UserError(
                f'"{str(given)[:60]}" does not suit the {self.type} column "{self.called}". '
                f"Give {wanted.get(self.type, 'a number')}."
            ) from None
        text = str(given).lower() if isinstance(given, bool) else str(given)
        text = self.long_categories.get(text, text)
        return (
            self.words[self._truths[text.lower()]]
            if self.words and text.lower() in self._truths
            else text
        )

    @cached_property
    def long_categories(self) -> dict[str, str]:
        """By the labels that stand for them in a page."""
        texts = (each for each in self.categories if isinstance(each, str))
        return {as_label(each): each for each in texts if len(each) > LONGEST_LABEL}

    def day_after(self, day: datetime, days: int = 1) -> datetime:
        """The same time of day on the column's own clock, which a change of clocks may move."""
        return self._parse_time(day.replace(tzinfo=None) + timedelta(days=days))

    @property
    def _truths(self) -> dict[str, bool]:
        spellings = ("false", "true"), self.words or ()
        return {word.lower(): bool(at) for pair in spellings for at, word in enumerate(pair)}

    def _parse_number(self, given: object) -> int | float:
        written = number_format(self.format) if self.format else NumberFormat()
        named = _UNIT_IN_NAME.search(self.name)
        number = written.number(str(given), self.unit or (named[1] if named else ""))
        is_bare_share = written.kind in "%p" and isinstance(given, str) and "%" not in given
        if is_bare_share and max(1, -(self.low or 0), self.high or 0) < abs(number) <= 100:
            raise UserError(
                f'"{given}" could mean {number:g}% or {100 * number:,g}%. Write it with its % sign.'
            )
        return number

    def _parse_time(self, given: object) -> datetime:
        text = given.isoformat() if isinstance(given, date) else str(given).strip()
        return self._in_zone(EPOCH + self.since_epoch(datetime.fromisoformat(text)))

    def _in_zone(self, moment: datetime) -> datetime:
        if self.zone is None:
            return moment.replace(tzinfo=None)
        # A fixed offset keeps the two readings of the hour that autumn repeats unequal.
        offset = moment.astimezone(self.zone).utcoffset() or timedelta()
        return moment.astimezone(timezone(offset))


def weight_in(columns: Mapping[str, Column]) -> Column | None:
    return next((each for each in columns.values() if each.is_weight), None)


def is_midnight(value: object) -> TypeGuard[datetime]:
    return isinstance(value, datetime) and value.time() == time()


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
            f'"{column.called}" is a column of type {column.type}. '
            f"Choose one of type {' or '.join(types)}."
        )
    return column
