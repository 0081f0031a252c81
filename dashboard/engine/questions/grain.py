"""How finely the values of an ordered dimension are spaced."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from dashboard.engine.engine import Question
from dashboard.engine.partition import Partition


class Spacing(NamedTuple):
    """`values` are the distinct finite axis numbers, ascending, or None if there are too many."""

    values: tuple[float, ...] | None
    whole_seconds: bool


@dataclass(frozen=True)
class Grain(Question[Spacing]):
    dimension: str
    most: int

    def answer(self, part: Partition) -> Spacing:
        vector = part.vector(self.dimension)
        present = slice(None) if vector.missing is None else ~vector.missing
        is_time = vector.column.type == "datetime"
        whole = is_time and not (vector.values[present] % vector.ticks_per_second).any()
        found = np.empty(0)
        for block in part.blocks():
            numbers = vector.numbers(block)
            found = np.union1d(found, numbers[np.isfinite(numbers)])
            if len(found) > self.most:
                return Spacing(None, whole)
        if vector.values.dtype == np.float32:  # by way of its digits, 0.1 stays 0.1
            found = found.astype(np.float32).astype(str).astype(np.float64)
        return Spacing(tuple(found.tolist()), whole)

    def merge(self, answers: Sequence[Spacing]) -> Spacing:
        values = sorted({value for each in answers for value in each.values or ()})
        few = len(values) <= self.most and all(each.values is not None for each in answers)
        return Spacing(tuple(values) if few else None, all(each.whole_seconds for each in answers))
