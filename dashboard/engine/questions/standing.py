"""Where values lie among all of their column's."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from dashboard.engine.engine import Additive
from dashboard.engine.partition import Partition
from dashboard.engine.threads import in_parallel
from dashboard.model.clauses import Range
from dashboard.model.column import DISCRETE
from dashboard.model.dimension import Value


@dataclass(frozen=True)
class Standing(Additive[NDArray[np.int64]]):
    """For each pair of a column and a value, how many records are lower, and how many equal.

    No category is lower than another.
    """

    values: tuple[tuple[str, Value], ...]

    def answer(self, part: Partition) -> NDArray[np.int64]:
        def count(pair: tuple[str, Value]) -> tuple[int, int]:
            vector, value = part.vector(pair[0]), pair[1]
            present = True if vector.missing is None else ~vector.missing
            equal = int(np.count_nonzero(vector.among((value,)) & present))
            if vector.column.type in DISCRETE:
                return 0, equal
            return int(np.count_nonzero(vector.within(Range(None, value, True)) & present)), equal

        return np.array(in_parallel(count, self.values), np.int64).reshape(-1, 2)
