"""What every benchmark reports: timings, the figure made from them, and its target."""

import time
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass
from typing import Literal, Self

import numpy as np

MILLION = 1_000_000


@dataclass(frozen=True)
class Timing:
    """The median and the 95th percentile, in milliseconds."""

    median: float
    p95: float

    @classmethod
    def of(cls, seconds: Sequence[float]) -> Self:
        return cls(*np.round(1000 * np.percentile(seconds, [50, 95]), 3).tolist())


@dataclass(frozen=True)
class Target:
    side: Literal["at least", "at most"]
    limit: float


@dataclass(frozen=True)
class Measure:
    """One line of the table. `unit` completes `value`, as in 30 "x faster than Datashader"."""

    name: str
    data: str
    rows: int
    value: float
    unit: str
    ours: Timing | None = None
    baseline: Timing | None = None
    target: Target | None = None

    @property
    def met(self) -> bool | None:
        """Whether the value reaches the target, or None without one."""
        if self.target is None:
            return None
        if self.target.side == "at least":
            return bool(self.value >= self.target.limit)
        return bool(self.value <= self.target.limit)


@contextmanager
def timed(seconds: list[float]) -> Iterator[None]:
    """Append the duration of the block to `seconds`."""
    start = time.perf_counter()
    yield
    seconds.append(time.perf_counter() - start)
