"""How many records have each combination of classes in a few dimensions."""

import math
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from dashboard.engine.engine import Additive
from dashboard.engine.partition import Partition
from dashboard.model.classes import Classes
from dashboard.model.clauses import Clause

Counts = NDArray[np.int64]


@dataclass(frozen=True)
class Crosstab(Additive[Counts]):
    """The answer has an index for each of `splits`: the class, of which the last is "missing"."""

    among: Clause
    splits: tuple[Classes, ...]

    def answer(self, part: Partition) -> Counts:
        shape = [each.missing + 1 for each in self.splits]
        size = math.prod(shape)

        def cells() -> NDArray[np.unsignedinteger]:
            found = np.zeros(part.size, np.min_scalar_type(size))
            for split, classes in zip(self.splits, shape, strict=True):
                found *= classes
                found += part.classes(split)
            return found

        def count() -> Counts:
            codes = part.by_column.get(("crosstab", self.splits), cells)
            rows = part.rows_unless_all(self.among)
            counts = np.bincount(codes if rows is None else codes.take(rows), minlength=size)
            return counts.astype(np.int64).reshape(shape)

        return part.by_clause.get(self, count)
