"""Questions about records as such: how many there are, and what a few of them hold."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
import pyarrow as pa
from numpy.typing import NDArray

from dashboard.engine.aggregate.totaller import Totaller
from dashboard.engine.engine import Additive, Question
from dashboard.engine.partition import Partition
from dashboard.model.classes import Classes
from dashboard.model.clauses import Clause
from dashboard.model.scale import Scale


@dataclass(frozen=True)
class Count(Additive[int]):
    among: Clause

    def answer(self, part: Partition) -> int:
        return int(Totaller.of_all(part, self.among).counts()[0])


@dataclass(frozen=True)
class Cells(Question[pa.Table]):
    """The exact cells of a few records, in the table's order: of all columns, or of some."""

    among: Clause
    names: tuple[str, ...] | None = None

    def answer(self, part: Partition) -> pa.Table:
        cells = part.cells.select(list(self.names)) if self.names else part.cells
        return cells.take(part.rows(self.among))

    def merge(self, answers: Sequence[pa.Table]) -> pa.Table:
        return pa.concat_tables(answers)


@dataclass(frozen=True, eq=False)
class Placed:
    """A few records: `ids[n]`, `positions[scale, n]` and `classes[split, n]`."""

    ids: NDArray[np.int64]
    positions: NDArray[np.float64]
    classes: NDArray[np.uint8]

    def shuffled(self) -> "Placed":
        """Always alike. In the order of a sorted table, the last colour would hide the others."""
        order = np.argsort(self.ids.astype(np.uint32) * np.uint32(0x9E3779B1))
        return Placed(self.ids[order], self.positions[:, order], self.classes[:, order])


@dataclass(frozen=True)
class Place(Question[Placed]):
    """Where a few records lie on some scales, to draw a mark for each. Count them first."""

    among: Clause
    scales: tuple[Scale, ...]
    splits: tuple[Classes, ...] = ()

    def answer(self, part: Partition) -> Placed:
        rows = part.rows(self.among)
        positions = [part.positions(scale, rows) for scale in self.scales]
        classes = [part.classes(split)[rows] for split in self.splits]
        return Placed(
            rows.astype(np.int64) + part.offset,
            np.array(positions, dtype=np.float64).reshape(len(positions), len(rows)),
            np.array(classes, dtype=np.uint8).reshape(len(classes), len(rows)),
        )

    def merge(self, answers: Sequence[Placed]) -> Placed:
        return Placed(
            np.concatenate([each.ids for each in answers]),
            np.concatenate([each.positions for each in answers], axis=1),
            np.concatenate([each.classes for each in answers], axis=1),
        )


Found = tuple[float, int] | None


class Nearest(Question[Found]):
    """Asks for the distance and the id of the closest record, or None if there is no record."""

    def merge(self, answers: Sequence[Found]) -> Found:
        return min((each for each in answers if each is not None), default=None)
