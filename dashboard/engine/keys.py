"""Questions that turn records into the values of a key column, and back. Keys are text."""

from collections.abc import Sequence
from dataclasses import dataclass
from itertools import chain

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from dashboard.engine.engine import Question
from dashboard.engine.partition import Partition
from dashboard.engine.vector import plain
from dashboard.model.clauses import Records


class _Pairs(Question[dict[int, str]]):
    """Asks for the keys of some records by their ids, in the table's order."""

    def merge(self, answers: Sequence[dict[int, str]]) -> dict[int, str]:
        return dict(chain.from_iterable(each.items() for each in answers))


@dataclass(frozen=True)
class KeysOf(_Pairs):
    column: str
    records: Records

    def answer(self, part: Partition) -> dict[int, str]:
        return _pairs(part, self.column, part.rows(self.records))


@dataclass(frozen=True)
class WithKeys(_Pairs):
    column: str
    keys: tuple[str, ...]

    def answer(self, part: Partition) -> dict[int, str]:
        wanted = pa.array(self.keys, pa.large_string())
        found = pc.is_in(_texts(part.cells[self.column]), value_set=wanted)
        return _pairs(part, self.column, np.flatnonzero(found.to_numpy()))


def _pairs(part: Partition, column: str, rows: np.typing.NDArray[np.integer]) -> dict[int, str]:
    keys = _texts(part.cells[column].take(rows)).to_pylist()
    return dict(zip((rows.astype(np.int64) + part.offset).tolist(), keys, strict=True))


def _texts(cells: pa.ChunkedArray) -> pa.ChunkedArray:
    return plain(cells).cast(pa.large_string())
