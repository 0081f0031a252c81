"""The ways to group records: by values, by periods or steps, by bins, and by classes."""

from abc import ABC, abstractmethod
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from fractions import Fraction
from functools import reduce
from math import ceil, floor, prod
from operator import or_
from typing import Any, ClassVar

import numpy as np
import pandas as pd
import pyarrow as pa
import pyarrow.compute as pc
from numpy.typing import NDArray

from dashboard.engine.aggregate import periods
from dashboard.engine.partition import ALL, Partition
from dashboard.engine.vector import plain
from dashboard.model.calendar import Calendar, Period
from dashboard.model.classes import Classes
from dashboard.model.clauses import Clause, Filter, Range
from dashboard.model.column import DISCRETE, NUMBERS, Column
from dashboard.model.dimension import Value
from dashboard.model.errors import UserError, did_you_mean
from dashboard.model.scale import Scale

Split = tuple[NDArray[Any], pa.Array]  # for each row an index, and the keys that those index


def one_of(column: Column, keys: Iterable[Any]) -> Filter:
    """The records that have one of these values. None stands for the missing ones."""
    distinct = dict.fromkeys(key if key == key else None for key in keys)
    values = tuple(column.parse(key) for key in distinct if key is not None)
    return Filter(column.name, values=values, missing=None in distinct)


class Grouping(ABC):
    """If it `is_numbered`, its keys are 0, 1, 2 and so on, and the same in every partition."""

    dimension: str
    is_numbered: ClassVar[bool] = False

    @abstractmethod
    def split(self, part: Partition) -> Split:
        """A missing value is a key like any other."""

    def clause(self, column: Column, keys: Sequence[Any]) -> Clause:
        """Exactly the records of these groups."""
        return one_of(column, keys)


@dataclass(frozen=True)
class Values(Grouping):
    """A group for each value. Given `only` some categories, all others make the group `rest`."""

    dimension: str
    only: tuple[str | bool, ...] | None = None
    rest: str = "other"

    def split(self, part: Partition) -> Split:
        column, cells = part.columns[self.dimension], part.cells[self.dimension]
        if column.type not in DISCRETE:
            return encoded(cells)
        vector, kind = part.vector(column.name), plain(cells.slice(0, 0)).type
        kept = set(column.categories if self.only is None else self.only)
        names = [each if each in kept else self.rest for each in column.categories]
        by_code, keys = encoded(pa.chunked_array([[*names, None]], kind))
        codes = by_code.take(vector.values)
        if vector.missing is not None:
            codes[vector.missing] = by_code[-1]
        return codes, keys

    def clause(self, column: Column, keys: Sequence[Any]) -> Clause:
        if self.only is not None and self.rest in keys:
            others = [each for each in column.categories if each not in self.only]
            keys = [*(key for key in keys if key != self.rest), *others]
        return super().clause(column, keys)


@dataclass(frozen=True)
class Every(Grouping):
    """A group for each period of a time, on its own clock, or for each step along a number.

    The key is where it starts.
    """

    dimension: str
    step: str | float

    def check(self, column: Column) -> None:
        if column.type == "datetime" and self.step not in periods.PERIODS:
            advice = did_you_mean(self.step, periods.PERIODS)
            raise UserError(f'"{self.step}" is no period of "{column.name}". {advice}')
        is_step = column.type in NUMBERS and not isinstance(self.step, str) and self.step > 0
        if not (is_step or column.type == "datetime"):
            raise UserError(
                f'"{column.name}" cannot be cut into steps of {self.step}. '
                "Give a time and a period, or a number and a step above 0."
            )

    def split(self, part: Partition) -> Split:
        column = part.columns[self.dimension]
        self.check(column)
        if isinstance(self.step, str):
            codes, starts = Calendar.of(column).split(part.cells[column.name], Period(self.step))
            return codes, starts.cast(pa.timestamp("s", starts.type.tz))
        numbers = part.vector(column.name).numbers(ALL)
        codes, steps = pd.factorize(periods.steps_below(numbers, self.step), use_na_sentinel=False)
        starts = pa.array(periods.step_starts(steps, self.step), from_pandas=True)
        is_whole = column.type == "integer" and not self.step % 1
        return codes, starts.cast(pa.int64(), safe=False) if is_whole else starts

    def edges(self, column: Column, low: float, high: float) -> list[Any]:
        """The axis numbers at which the steps over a span start, and that at which the last ends.

        A span of reals that ends on an edge gets no further step for that one value.
        """
        if isinstance(self.step, str):
            return Calendar.of(column).edges(low, high, Period(self.step))
        step, start, end = (Fraction(str(each)) for each in (self.step, low, high))
        first = start // step
        if column.type == "integer":
            return [ceil(step * at) for at in range(first, end // step + 2)]
        return [float(step * at) for at in range(first, max(ceil(end / step), first + 1) + 1)]

    def span(self, column: Column, key: Any) -> Range:
        """The values of one group."""
        if isinstance(self.step, str):
            start = column.parse(key)
            _, after = Calendar.of(column).span(column.number(start), Period(self.step))
            try:
                return Range(start, column.value(after), excludes_max=True)
            except OverflowError:  # the last period of the year 9999
                return Range(start, None, excludes_max=True)
        end = periods.step_starts(np.array([round(key / self.step) + 1]), self.step)[0]
        if column.type == "integer" and not self.step % 1:
            return Range(int(key), int(end) - 1)
        return Range(float(key), float(end), excludes_max=True)

    def clause(self, column: Column, keys: Sequence[Any]) -> Clause:
        """Everything from the first of these groups to the last."""
        present = [key for key in keys if key is not None]
        spans = [self.span(column, end(present)) for end in (min, max) if present]
        whole = (Range(spans[0].min, spans[1].max, spans[1].excludes_max),) if spans else ()
        return Filter(column.name, whole, missing=None in keys)


@dataclass(frozen=True)
class Bins(Grouping):
    """The keys are slots: below the scale, `count` equal bins, above the scale, and missing.

    A value on an edge belongs to the higher bin. A category scale needs a bin for each category.
    """

    scale: Scale
    count: int
    is_numbered = True
    below: ClassVar[int] = 0

    @property
    def dimension(self) -> str:  # type: ignore[override]
        return self.scale.dimension

    @property
    def above(self) -> int:
        """Also the key of the categories that the scale leaves out."""
        return self.count + 1

    @property
    def missing(self) -> int:
        return self.count + 2

    def split(self, part: Partition) -> Split:
        scale, count = self.scale, self.count
        slots = np.zeros(part.size, np.min_scalar_type(count + 2))
        if part.columns[self.dimension].type == "text":
            cells = plain(part.cells[self.dimension])
            places = pc.index_in(cells, value_set=pa.array(scale.categories, cells.type))
            slots[:] = places.fill_null(count).to_numpy() + 1
            slots[cells.is_null().to_numpy()] = self.missing
            return slots, pa.array(np.arange(count + 3))
        vector = part.vector(self.dimension)
        if scale.kind == "category":
            index = {value: place for place, value in enumerate(scale.categories)}
            by_code = [min(index.get(each, count), count) + 1 for each in vector.column.categories]
            np.array([*by_code, 0], slots.dtype).take(vector.values, out=slots)
        else:
            # The comparisons are those of a filter, so a bin and its clause cannot disagree.
            whole = self.span(vector.column, 1, count)
            inner = (self._edge(vector.column, at) for at in range(1, count))
            for edge in (whole.min, *inner):
                slots += vector.within(Range(edge))
            slots[~vector.within(Range(None, whole.max))] = self.above
        if vector.missing is not None:
            slots[vector.missing] = self.missing
        return slots, pa.array(np.arange(count + 3))

    def span(self, column: Column, first: int, last: int) -> Range:
        """The values of a run of ordered bins. Of whole numbers, the first and last in it."""
        scale, is_top = self.scale, last == self.count
        low: Any = self._edge(column, first - 1)
        high: Any = self._edge(column, last)
        if column.type == "integer":
            high = floor(scale.high) if is_top else high - 1
        if column.type != "real" and column.low is not None and column.high is not None:
            # As axis numbers, the extremes of long integers and of nanoseconds are rounded.
            low = None if first == 1 and scale.low <= column.low else low
            high = None if is_top and scale.high >= column.high else high
        return Range(low, high, excludes_max=column.type != "integer" and not is_top)

    def clause(self, column: Column, keys: Sequence[Any]) -> Clause:
        """Of ordered bins, also all from the first of these to the last."""
        name, has_missing = column.name, self.missing in keys
        bins = sorted(key for key in keys if self.below < key < self.above)
        if self.scale.kind == "category":
            shown = self.scale.categories
            values = tuple(shown[key - 1] for key in bins)
            if self.above in keys and (
                column.type == "text" or len(column.categories) > len(shown)
            ):
                unpicked = tuple(each for each in shown if each not in values)
                return ~Filter(name, values=unpicked, missing=not has_missing)
            return Filter(name, values=values, missing=has_missing)
        parts: list[Clause] = []
        whole = self.span(column, 1, self.count)
        if bins:
            parts.append(Filter(name, (self.span(column, bins[0], bins[-1]),)))
        if self.below in keys and whole.min is not None:
            parts.append(Filter(name, (Range(None, whole.min, excludes_max=True),)))
        if self.above in keys and whole.max is not None:
            parts.append(Filter(name, (Range(whole.max),)) & ~Filter(name, values=(whole.max,)))
        if has_missing:
            parts.append(Filter(name, missing=True))
        return reduce(or_, parts or [Filter(name)])

    def _edge(self, column: Column, at: int) -> Value:
        """The least value that lies above so many bins."""
        scale, share = self.scale, at / max(self.count, 1)
        number = scale.high if share else scale.low
        if 0 < share < 1:
            number = scale.number(1 - share if scale.flipped else share)
            short = float(f"{number:.12g}")  # 0.3 belongs above an edge of 0.30000000000000004
            number = short if abs(short - number) < (scale.high - scale.low) * 1e-9 else number
        return ceil(number) if column.type == "integer" else column.value(number)


@dataclass(frozen=True)
class ByClass(Grouping):
    """The keys are the classes, of which the last is for missing values."""

    classes: Classes
    is_numbered = True

    @property
    def dimension(self) -> str:  # type: ignore[override]
        return self.classes.dimension

    def split(self, part: Partition) -> Split:
        return part.classes(self.classes), pa.array(np.arange(self.classes.missing + 1))


@dataclass(frozen=True, eq=False)
class Groups:
    """`codes[row]` is a row's group, and `keys[grouping][group]` are that group's keys."""

    codes: NDArray[Any]
    keys: tuple[pa.Array, ...]

    @property
    def size(self) -> int:
        return len(self.keys[0]) if self.keys else 1

    @property
    def nbytes(self) -> int:
        return self.codes.nbytes + sum(each.nbytes for each in self.keys)


def groups_of(part: Partition, by: tuple[Grouping, ...]) -> Groups:
    """Every combination if all are numbered. Otherwise those that occur, as they first do."""
    if not by:
        return Groups(np.broadcast_to(np.uint8(0), part.size), ())
    join = _crossed if all(each.is_numbered for each in by) else joined
    return part.by_column.get(("groups", by), lambda: join([each.split(part) for each in by]))


def known_groups(part: Partition, by: tuple[Grouping, ...]) -> Groups | None:
    """As `groups_of`, if that takes no work."""
    return part.by_column.peek(("groups", by))


def _crossed(splits: Sequence[Split]) -> Groups:
    shape = [len(keys) for _, keys in splits]
    kind = np.min_scalar_type(prod(shape))
    codes = reduce(
        lambda outer, split: outer * len(split[1]) + split[0].astype(kind, copy=False),
        splits[1:],
        splits[0][0].astype(kind, copy=False),
    )
    return Groups(codes, tuple(pa.array(each.ravel()) for each in np.indices(shape)))


def joined(splits: Sequence[Split]) -> Groups:
    codes = np.zeros(len(splits[0][0]), np.int64)
    for own, keys in splits:
        codes = pd.factorize(codes * len(keys) + own)[0]
    first = np.flatnonzero(np.diff(np.maximum.accumulate(codes), prepend=-1))
    kind = np.min_scalar_type(len(first)) if len(first) < 2**16 else np.int32
    return Groups(codes.astype(kind), tuple(keys.take(own[first]) for own, keys in splits))


def encoded(cells: pa.ChunkedArray) -> Split:
    """NaN is missing, and -0 is 0, as they are to a filter."""
    if pa.types.is_floating(cells.type):
        cells = pc.if_else(pc.is_nan(cells), None, pc.add(cells, pa.scalar(0, cells.type)))
    coded = plain(cells).combine_chunks().dictionary_encode(null_encoding="encode")
    return coded.indices.to_numpy(), coded.dictionary
