"""Reads any number of records a batch at a time, and measures them for those who write them."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass

import pyarrow as pa
import pyarrow.compute as pc

from dashboard.engine.engine import Engine, Question
from dashboard.engine.partition import Partition
from dashboard.engine.vector import plain
from dashboard.model.clauses import Clause

_MOST_ROWS = 1 << 16
_BATCH_BYTES = 2 << 20
_TIME_UNITS = ("s", "ms", "us", "ns")


def batches(engine: Engine, among: Clause, budget: int = _BATCH_BYTES) -> Iterator[pa.Table]:
    """The exact cells in the table's order, about `budget` bytes at a time.

    There is always a batch, if only an empty one, so that the columns are known.
    """
    shares = engine.ask(_Shares(among))
    for offset, count, row_bytes in [each for each in shares if each[1]] or shares[:1]:
        step = min(max(1, budget // row_bytes), _MOST_ROWS)
        for first in range(0, max(1, count), step):
            yield engine.ask(_Batch(among, offset, first, first + step))


@dataclass(frozen=True)
class _Shares(Question[list[tuple[int, int, int]]]):
    """For each partition: its offset, how many of the records it has, and a row's mean bytes."""

    among: Clause

    def answer(self, part: Partition) -> list[tuple[int, int, int]]:
        row_bytes = sum(map(_mean_bytes, part.cells.columns))
        return [(part.offset, len(part.rows(self.among)), row_bytes)]

    def merge(self, answers: Sequence[list[tuple[int, int, int]]]) -> list[tuple[int, int, int]]:
        return [share for answer in answers for share in answer]


def _mean_bytes(cells: pa.ChunkedArray) -> int:
    held = cells.chunk(0).dictionary if pa.types.is_dictionary(cells.type) and len(cells) else cells
    return max(8, held.nbytes // max(1, len(held)))


@dataclass(frozen=True)
class _Batch(Question[pa.Table]):
    """A run of the records that the partition at `offset` has."""

    among: Clause
    offset: int
    first: int
    stop: int

    def answer(self, part: Partition) -> pa.Table:
        if part.offset != self.offset:
            return part.cells.schema.empty_table()
        return part.cells.take(part.rows(self.among)[self.first : self.stop])

    def merge(self, answers: Sequence[pa.Table]) -> pa.Table:
        return max(answers, key=len)


@dataclass(frozen=True)
class TimeUnit(Question[str]):
    """The coarsest unit that holds each of these records' values in a column of times."""

    among: Clause
    dimension: str

    def answer(self, part: Partition) -> str:
        cells = part.cells[self.dimension]
        if not pa.types.is_timestamp(cells.type):
            return "s"
        ticks = cells.take(part.rows(self.among)).drop_null().cast(pa.int64()).to_numpy()
        own = _TIME_UNITS.index(cells.type.unit)
        return next(
            unit for at, unit in enumerate(_TIME_UNITS) if not (ticks % 1000 ** (own - at)).any()
        )

    def merge(self, answers: Sequence[str]) -> str:
        return max(answers, key=_TIME_UNITS.index)


@dataclass(frozen=True)
class TextSize(Question[tuple[int, int | None]]):
    """The bytes of a text column, and the id of the first record over `limit` UTF-16 units."""

    among: Clause
    dimension: str
    limit: int

    def answer(self, part: Partition) -> tuple[int, int | None]:
        cells, rows = part.cells[self.dimension], part.rows(self.among)
        sizes = pc.binary_length(plain(cells)).take(rows).fill_null(0).to_numpy()
        too_long = (
            part.offset + row
            for row in rows[sizes > self.limit].tolist()
            if len(cells[row].as_py().encode("utf-16-le")) > 2 * self.limit
        )
        return int(sizes.sum()), next(too_long, None)

    def merge(self, answers: Sequence[tuple[int, int | None]]) -> tuple[int, int | None]:
        too_long = (record for _, record in answers if record is not None)
        return sum(size for size, _ in answers), next(too_long, None)
