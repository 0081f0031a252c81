"""Pages of a sorted list of records. Each partition sorts its own rows; only keys are merged."""

from bisect import bisect_left, bisect_right
from collections import Counter
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from functools import partial
from heapq import merge
from itertools import chain, islice
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from dashboard.engine.bits import first_rows, holds
from dashboard.engine.engine import Additive, Engine, Question
from dashboard.engine.orders import order_of, start_of_order
from dashboard.engine.partition import Partition
from dashboard.engine.search import fold
from dashboard.engine.vector import Rows, values_of
from dashboard.model.classes import Classes
from dashboard.model.clauses import EVERYTHING, Clause

_HEAD = 1024  # so many first rows are found without a pass over all the others
_SAMPLES = 64  # the least that a partition sends in one round of the search for a page
_BACKWARDS = bytes(max(254 - byte, 0) for byte in range(256))  # UTF-8 has no byte above 244


@dataclass(frozen=True)
class Listing:
    """The records `among`, by the column `sort` or else in the table's order.

    In both directions, missing values come last and equal values stay in the table's order.
    Categories go in axis order, and text by the alphabet, whatever its case or accents.
    """

    among: Clause = EVERYTHING
    sort: str | None = None
    descending: bool = False


class Key(NamedTuple):
    """A record's place in a listing. Keys of different partitions can be compared."""

    missing: bool
    value: int | float | bytes
    record: int


@dataclass(frozen=True)
class Row:
    """One record: its exact `cells`, whether each clause asked about `holds`, and its class."""

    key: Key
    cells: tuple[Any, ...]
    holds: tuple[bool, ...]
    color_class: int | None

    @property
    def record(self) -> int:
        return self.key.record


def length(engine: Engine, listing: Listing) -> int:
    return sum(engine.ask(_Lengths(listing.among)).values())


def page(
    engine: Engine,
    listing: Listing,
    start: int,
    size: int,
    names: tuple[str, ...] = (),
    clauses: tuple[Clause, ...] = (),
    classes: Classes | None = None,
) -> list[Row]:
    """Up to `size` rows from place `start`, which counts from 0, with the columns `names`."""
    skips = _skips(engine, listing, start)
    return engine.ask(_Page(listing, skips, size, names, clauses, classes))


def run(engine: Engine, listing: Listing, ends: tuple[int, int], most: int) -> list[int] | None:
    """The ids, ascending, of the listed records between two records, or None if over `most`.

    The ends are included if they are listed. If not, they stand where they would be.
    """
    keys = engine.ask(_Keys(listing, ends))
    found = engine.ask(_Run(listing, min(keys), max(keys), most)) if keys else np.zeros(0, int)
    return None if found is None else np.sort(found).tolist()


def next_place(engine: Engine, listing: Listing, wanted: Clause, start: int) -> int | None:
    """The place of the first `wanted` record from `start` on, or else of the first of all."""
    own = replace(listing, among=listing.among & wanted)
    passed = sum(engine.ask(_Before(own, each.key)) for each in page(engine, listing, start, 1))
    found = page(engine, own, passed, 1) or page(engine, own, 0, 1)
    return engine.ask(_Before(listing, found[0].key)) if found else None


@dataclass(frozen=True)
class _Before(Additive[int]):
    listing: Listing
    key: Key

    def answer(self, part: Partition) -> int:
        rows: Any = _listed(part, self.listing, part.size)
        return bisect_left(rows, self.key, key=partial(_key, part, self.listing))


def _skips(engine: Engine, listing: Listing, start: int) -> Mapping[int, int]:
    """How many of the first `start` listed records each partition holds, by its offset.

    In each round the partitions send the last key of every block of `stride` rows. Of the rows
    before such a key, each other partition holds under one block more than its own keys show.
    So the first blocks lie before `start` for certain, and the next round looks closer.
    """
    offsets = engine.ask(_Lengths(listing.among))
    if len(offsets) == 1:
        return dict.fromkeys(offsets, start)
    skips = Counter[int]()
    left = min(start, sum(offsets.values()))
    while left:
        stride = max(1, left // max(_SAMPLES, 4 * len(offsets)))
        certain = (left - (len(offsets) - 1) * (stride - 1)) // stride
        for _, offset in engine.ask(_BlockEnds(listing, skips, stride, certain)):
            skips[offset] += stride
            left -= stride
    return skips


@dataclass(frozen=True)
class _Lengths(Question[dict[int, int]]):
    among: Clause

    def answer(self, part: Partition) -> dict[int, int]:
        return {part.offset: part.count(self.among)}

    def merge(self, answers: Sequence[dict[int, int]]) -> dict[int, int]:
        return {offset: count for each in answers for offset, count in each.items()}


@dataclass(frozen=True)
class _BlockEnds(Question[list[tuple[Key, int]]]):
    listing: Listing
    skips: Mapping[int, int]
    stride: int
    blocks: int

    def answer(self, part: Partition) -> list[tuple[Key, int]]:
        start = self.skips.get(part.offset, 0)
        rows = _listed(part, self.listing, start + self.blocks * self.stride)
        ends = rows[start + self.stride - 1 :: self.stride].tolist()
        return [(_key(part, self.listing, row), part.offset) for row in ends]

    def merge(self, answers: Sequence[list[tuple[Key, int]]]) -> list[tuple[Key, int]]:
        return list(islice(merge(*answers), self.blocks))


@dataclass(frozen=True)
class _Page(Question[list[Row]]):
    listing: Listing
    skips: Mapping[int, int]
    size: int
    names: tuple[str, ...]
    clauses: tuple[Clause, ...]
    classes: Classes | None

    def answer(self, part: Partition) -> list[Row]:
        start = self.skips.get(part.offset, 0)
        rows = _listed(part, self.listing, start + self.size)[start:]
        cells = part.cells.select(self.names).take(rows)
        columns = [values_of(each) for each in cells.columns]
        held = [holds(part.bits(clause), rows) for clause in self.clauses]
        classes = None if self.classes is None else part.classes(self.classes)
        return [
            Row(
                _key(part, self.listing, row),
                tuple(column[place] for column in columns),
                tuple(bool(each[place]) for each in held),
                None if classes is None else int(classes[row]),
            )
            for place, row in enumerate(rows.tolist())
        ]

    def merge(self, answers: Sequence[list[Row]]) -> list[Row]:
        return list(islice(merge(*answers, key=lambda row: row.key), self.size))


@dataclass(frozen=True)
class _Keys(Question[list[Key]]):
    listing: Listing
    records: tuple[int, ...]

    def answer(self, part: Partition) -> list[Key]:
        rows = [record - part.offset for record in self.records]
        return [_key(part, self.listing, row) for row in rows if 0 <= row < part.size]

    def merge(self, answers: Sequence[list[Key]]) -> list[Key]:
        return list(chain(*answers))


Ids = NDArray[np.int64] | None


@dataclass(frozen=True)
class _Run(Question[Ids]):
    listing: Listing
    first: Key
    last: Key
    most: int

    def answer(self, part: Partition) -> Ids:
        rows: Any = _listed(part, self.listing, part.size)
        key = partial(_key, part, self.listing)
        rows = rows[bisect_left(rows, self.first, key=key) : bisect_right(rows, self.last, key=key)]
        return None if len(rows) > self.most else rows.astype(np.int64) + part.offset

    def merge(self, answers: Sequence[Ids]) -> Ids:
        found = [each for each in answers if each is not None]
        if len(found) < len(answers) or sum(map(len, found)) > self.most:
            return None
        return np.concatenate(found)


def _listed(part: Partition, listing: Listing, stop: int) -> Rows:
    """The first `stop` of the partition's rows in the listing."""
    if listing.sort is None and stop <= _HEAD:
        return first_rows(part.bits(listing.among), stop)
    if listing.sort is None:
        return part.rows(listing.among)[:stop]
    sorting, enough = (listing.sort, listing.descending), _HEAD if stop <= _HEAD else part.size
    if stop <= _HEAD:
        first = _sifted(part, listing, start_of_order(part, *sorting), enough)
        if len(first) >= min(stop, part.count(listing.among)):
            return first[:stop]
    return _sifted(part, listing, order_of(part, *sorting), enough)[:stop]


def _sifted(part: Partition, listing: Listing, order: Rows, enough: int) -> Rows:
    """The listed rows of `order`: all, or at least `enough`."""

    def sift() -> Rows:
        bits, kept, count = part.bits(listing.among), [order[:0]], 0
        for block in part.blocks():
            kept.append(order[block][holds(bits, order[block])])
            count += len(kept[-1])
            if count >= enough:
                break
        return np.concatenate(kept)

    if listing.among == EVERYTHING:
        return order
    return part.row_lists.get((listing, len(order), enough), sift)


def _key(part: Partition, listing: Listing, row: int) -> Key:
    record, name = part.offset + int(row), listing.sort
    if name is None:
        return Key(False, 0, record)
    if part.columns[name].type == "text":
        cell = part.cells[name][row].as_py()
        if cell is None:
            return Key(True, 0, record)
        text = fold(cell).encode()
        backwards = text.translate(_BACKWARDS) + b"\xff"
        return Key(False, backwards if listing.descending else text, record)
    vector = part.vector(name)
    if vector.missing is not None and vector.missing[row]:
        return Key(True, 0, record)
    value = vector.values[row].item()
    return Key(False, -value if listing.descending else value, record)
