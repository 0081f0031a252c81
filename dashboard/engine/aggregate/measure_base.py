"""What every measure does: it totals the groups of one partition, and merges such totals."""

from abc import ABC, abstractmethod
from collections.abc import Hashable, Iterable, Sequence
from typing import Any, NoReturn, Protocol

import numpy as np
from numpy.typing import NDArray

from dashboard.engine.aggregate.rows import Floats, GroupedRows, Operand
from dashboard.model.clauses import Clause


class Places(list[NDArray[Any]]):
    """For each state of one merge, where each of its groups is in the merged one.

    Measures with the same states leave the result in `shared`, for each other.
    """

    def __init__(self, places: Iterable[NDArray[Any]]) -> None:
        super().__init__(places)
        self.shared: dict[Hashable, Any] = {}


class Totalling(Protocol):
    """Some records of a partition, in groups: see `Totaller`."""

    def total(self, measure: "Measure") -> Any: ...

    def whole(self, among: Clause | None = None) -> "Totalling": ...


class Measure(ABC):
    """A frozen dataclass. Its state is `[n, group]` and adds up, unless it has its own `merge`."""

    @property
    def operands(self) -> tuple[Operand, ...]:
        """What it reads, if a repeated value would change it. A lookup's rows then count once."""
        return ()

    @abstractmethod
    def total(self, rows: GroupedRows) -> Any:
        """The state of some rows of one partition."""

    def state(self, records: Totalling) -> Any:
        """As `total`, in the quickest way that there is for these records."""
        return records.total(self)

    def merge(self, states: Sequence[Any], places: Places, size: int) -> Any:
        """The state of `size` groups. Some of `states` may have been merged already."""
        return gathered(np.add, 0, states, places, size)

    @abstractmethod
    def values(self, state: Any) -> Floats:
        """`[group]`, NaN where a group has no answer. A time is in milliseconds since 1970."""

    def exact(self, state: Any) -> NDArray[Any]:
        """As `values`, but objects if there are integers that a float would blur."""
        return self.values(state)

    def measured(self, state: Any) -> Floats | None:
        """How many records of each group had a value to give, where that is known."""
        return None

    def effective(self, state: Any) -> Floats | None:
        """How many records of equal weight would be as telling as the `measured` ones."""
        return self.measured(state)


class Compact(Measure):
    """Its state is `[n, group]`, or a list of such, so it can be totalled ahead of a drag."""


class Composite(Measure):
    """It reads no rows. Its `state` is made of those of other measures."""

    def total(self, rows: GroupedRows) -> NoReturn:
        raise NotImplementedError


def gathered(how: np.ufunc, blank: float, states: Sequence[Any], places: Places, size: int) -> Any:
    merged = np.full((len(states[0]), size), float(blank))
    for state, place in zip(states, places, strict=True):
        for target, numbers in zip(merged, state, strict=True):  # only flat arrays are quick
            how.at(target, place, numbers)
    return merged
