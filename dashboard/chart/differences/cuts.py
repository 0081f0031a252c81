"""Chooses the round values at which a range on a dimension may begin or end."""

import math
from collections.abc import Collection, Iterable
from datetime import datetime
from decimal import Decimal
from itertools import groupby, takewhile

import numpy as np

from dashboard.chart.formats import plain_range
from dashboard.chart.geometry.scales import plainest, plainest_number
from dashboard.engine.engine import Engine
from dashboard.engine.questions.contrasts import MOST_CUTS, Counts, Cuts
from dashboard.engine.questions.ranks import spread
from dashboard.model.clauses import EVERYTHING, Filter, Range
from dashboard.model.column import DISCRETE, Column
from dashboard.model.scale import Scale

_BY_RANK = 85
_FINER = 60


def cuts_of(engine: Engine, name: str) -> Cuts:
    """Cuts at even ranks resolve the bulk of the values, and cuts at even distances the tails."""
    column = engine.columns[name]
    low, high = column.low, column.high
    if low is None or high is None:
        return Cuts(name)

    def make() -> Cuts:
        if column.type == "integer" and high - low < MOST_CUTS:
            return _cuts(column, (low + step for step in range(int(high - low) + 1)))
        ranked = spread(engine, EVERYTHING, name, _BY_RANK)
        room = np.diff(ranked / 2, prepend=ranked[0] / 2, append=ranked[-1] / 2)
        slacks = np.minimum(room[:-1], room[1:])  # none for a value that many records share
        rounded = map(lambda *each: roundest(column, *each), ranked.tolist(), slacks.tolist())
        return _cuts(column, [*rounded, *_even(column, low, high, MOST_CUTS - _BY_RANK)])

    return engine.derived.get(("cuts", name), make)


def finer(column: Column, cuts: Cuts, bounds: Iterable[float]) -> Cuts:
    """Many cuts around each of one or two bounds, as far as the neighbouring ones of `cuts`."""
    found: list[float] = []
    for bound in bounds:
        low = max((each for each in cuts.numbers if each < bound), default=bound)
        high = min((each for each in cuts.numbers if each > bound), default=bound)
        found += [low, bound, high, *_even(column, low, high, _FINER)]
    return _cuts(column, found)


def filter_of(column: Column, cuts: Cuts, bins: Collection[int], counts: Counts) -> Filter:
    """The filter for these bins. Each run of them ascends, and ends at cuts or is open."""
    discrete = column.type in DISCRETE
    missing = len(column.categories) if discrete else 2 * len(cuts.numbers) + 1
    present = [each for each in bins if each != missing]
    if discrete:
        values = tuple(column.categories[each] for each in present)
        return Filter(column.name, values=values, missing=missing in bins)
    ranges = []
    for _, run in groupby(enumerate(present), key=lambda pair: pair[1] - pair[0]):
        places = [each for _, each in run]
        ends = places[0], places[-1]
        low, high = (column.value(cuts.numbers[end // 2]) if end % 2 else None for end in ends)
        is_taken = counts[:, ends[1]].any()  # some record lies right on the upper end
        ranges.append(Range(low, high) if is_taken else plain_range(column, low, high))
    return Filter(column.name, tuple(ranges), missing=missing in bins)


def fineness(column: Column, number: float) -> float:
    """The less it is, the rounder the value: 100 before 50, and that before 60."""
    value = column.value(number)
    if isinstance(value, datetime):
        fields = (value.microsecond, value.second, value.minute, value.hour, value.day - 1)
        return -len(list(takewhile(lambda each: each == 0, (*fields, value.month - 1))))
    _, digits, exponent = Decimal(repr(value)).normalize().as_tuple()
    return -math.inf if number == 0 else -int(exponent) - 0.3 * (digits[-1] == 5)


def roundest(column: Column, number: float, slack: float) -> float:
    """The plainest axis number within `slack` of another."""
    if abs(number) + slack > 1e300:  # rounding could overflow
        return number
    if column.type == "real":
        return plainest_number(number, number - slack, number + slack)
    return column.number(plainest(column, Scale(column.name), number, slack))


def _even(column: Column, low: float, high: float, count: int) -> list[float]:
    step = high / count - low / count
    shares = ((index + 0.5) / count for index in range(count))
    return [roundest(column, low * (1 - each) + high * each, step / 2) for each in shares]


def _cuts(column: Column, numbers: Iterable[float]) -> Cuts:
    return Cuts(column.name, tuple(sorted(set(numbers))))
