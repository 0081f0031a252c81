"""Exact values at given ranks. Partitions sort their own values, and only counts are merged.

Each value has a 64-bit key in the same order. A round of counts settles one byte of the key at
every wanted rank, so eight rounds find them all, however many rows there are.
"""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from datetime import timedelta
from fractions import Fraction
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from dashboard.engine.engine import Additive, Engine, Question
from dashboard.engine.partition import Partition
from dashboard.model.clauses import Clause
from dashboard.model.column import DISCRETE, DRAWABLE, Column, find_column
from dashboard.model.dimension import Value

Keys = NDArray[np.uint64]
_SIGN = np.uint64(1 << 63)


def quantiles(
    engine: Engine, among: Clause, column: Column | str, shares: Sequence[float]
) -> list[Value]:
    """The quantiles of the finite values, or an empty list if there are none.

    Between two values they run straight, as in pandas. Of two categories, the first is taken.
    """
    column = find_column(engine.columns, getattr(column, "name", column), DRAWABLE)
    census = engine.ask(_Census(among, column.name))
    if not census.size:
        return []
    places = np.clip(np.array(shares, dtype=np.float64), 0, 1) * (census.size - 1)
    ranks = np.concatenate([np.floor(places), np.ceil(places)]).astype(np.int64)
    found = _at_ranks(engine, among, column.name, ranks, census)
    pairs = zip(found, found[len(places) :], (places % 1).tolist(), strict=False)
    return [_between(column, census, *each) for each in pairs]


def spread(engine: Engine, among: Clause, name: str, most: int) -> NDArray[np.float64]:
    """Axis numbers of up to `most` finite values at even ranks, from the least to the greatest."""
    census = engine.ask(_Census(among, name))
    ranks = np.linspace(0, census.size - 1, min(most, census.size)).round().astype(np.int64)
    numbers = _at_ranks(engine, among, name, ranks, census).astype(np.float64)
    ticks = census.ticks_per_second
    return numbers * 1000 if ticks == 1 else numbers / (ticks // 1000)


class _Stock(NamedTuple):
    size: int
    dtype: np.dtype[Any]
    ticks_per_second: int
    partitions: int = 1


@dataclass(frozen=True)
class _Census(Question[_Stock]):
    among: Clause
    name: str

    def answer(self, part: Partition) -> _Stock:
        vector = part.vector(self.name)
        size = len(_sorted_keys(part, self.among, self.name))
        return _Stock(size, vector.values.dtype, vector.ticks_per_second)

    def merge(self, answers: Sequence[_Stock]) -> _Stock:
        partitions = sum(each.partitions for each in answers)
        return answers[0]._replace(size=sum(each.size for each in answers), partitions=partitions)


@dataclass(frozen=True, eq=False)
class _Below(Additive[NDArray[np.int64]]):
    """How many keys are less than each of `probes`."""

    among: Clause
    name: str
    probes: Keys

    def answer(self, part: Partition) -> NDArray[np.int64]:
        return np.searchsorted(_sorted_keys(part, self.among, self.name), self.probes)


@dataclass(frozen=True, eq=False)
class _At(Additive[Keys]):
    """The keys at `ranks`, of a table in one partition."""

    among: Clause
    name: str
    ranks: NDArray[np.int64]

    def answer(self, part: Partition) -> Keys:
        return _sorted_keys(part, self.among, self.name)[self.ranks]


def _at_ranks(
    engine: Engine, among: Clause, name: str, ranks: NDArray[np.int64], census: _Stock
) -> NDArray[Any]:
    is_whole = census.partitions == 1
    keys = engine.ask(_At(among, name, ranks)) if is_whole else np.zeros(len(ranks), np.uint64)
    for shift in () if is_whole else range(56, -1, -8):
        steps = np.arange(256, dtype=np.uint64) << np.uint64(shift)
        below = engine.ask(_Below(among, name, keys[:, None] + steps))
        keys += steps[(below <= ranks[:, None]).sum(axis=1) - 1]
    if census.dtype.kind == "f":
        return np.where(keys & _SIGN, keys ^ _SIGN, ~keys).view(np.float64).astype(census.dtype)
    return keys if census.dtype.kind == "u" else (keys ^ _SIGN).view(np.int64)


def _sorted_keys(part: Partition, among: Clause, name: str) -> Keys:
    def make() -> Keys:
        vector, wanted = part.vector(name), part.mask(among)
        values = vector.values[wanted if vector.missing is None else wanted & ~vector.missing]
        if values.dtype.kind == "f":
            bits = (values[np.isfinite(values)].astype(np.float64) + 0.0).view(np.uint64)
            keys = np.where(bits & _SIGN, ~bits, bits ^ _SIGN)
        elif values.dtype.kind == "u":
            keys = values.astype(np.uint64)
        else:
            keys = values.astype(np.int64).view(np.uint64) ^ _SIGN
        keys.sort()
        return keys

    return part.by_rank.get((among, name), make)


def _between(column: Column, census: _Stock, low: Any, high: Any, share: float) -> Value:
    if column.type in DISCRETE:
        return column.categories[int(low)]
    # By way of its digits, a float32 is 0.1 rather than 0.10000000149.
    first, last = Fraction(str(low)), Fraction(str(high))
    exact = first + (last - first) * Fraction(share)
    if column.type == "datetime":
        microseconds = math.floor(exact * 10**6 / census.ticks_per_second)
        return column.moment(timedelta(microseconds=microseconds))
    return int(exact) if column.type == "integer" and exact.denominator == 1 else float(exact)
