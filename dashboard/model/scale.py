"""The map from a dimension's values to positions along an axis, where 0 and 1 are its ends."""

from dataclasses import dataclass, field, replace
from typing import Any, Literal

import numpy as np
from numpy.typing import ArrayLike, NDArray

# Slots off the ends of an axis, for values beyond its range and for missing values.
BELOW, ABOVE, MISSING = -0.04, 1.04, -0.11
# The stretch of positions that a picture covers: the axis and its slots.
BOTTOM, TOP = -0.125, 1.055


@dataclass(frozen=True)
class Scale:
    """A frozen scale. Clauses carry their own, so a later change of the axis cannot move them.

    It works on axis numbers: see `Column.number`; a category's number is its index in
    `categories`. A rank scale runs straight between its `knots`, each (number, position).
    With `jitter`, each record is drawn up to that far from its position.
    """

    dimension: str
    kind: Literal["linear", "log", "symlog", "rank", "category"] = "linear"
    low: float = 0.0
    high: float = 1.0
    flipped: bool = False
    categories: tuple[str | bool, ...] = field(default=(), repr=False)
    knots: tuple[tuple[float, float], ...] = field(default=(), repr=False)
    jitter: float = field(default=0.0, repr=False)

    @property
    def exact(self) -> "Scale":
        """For clauses, which go by true values."""
        return replace(self, jitter=0.0) if self.jitter else self

    def position(self, numbers: ArrayLike) -> NDArray[np.float64]:
        """True positions: outside 0..1 beyond the range, and NaN where a value is missing."""
        given = np.asarray(numbers, dtype=np.float64)
        with np.errstate(all="ignore"):
            if self.kind == "rank":
                at, ranks = np.transpose(self.knots)
                upward = np.interp(given, at, ranks, left=-np.inf, right=np.inf)
                upward = np.where(np.isnan(given), np.nan, upward)
            else:
                low, high = self._straighten(self.low), self._straighten(self.high)
                upward = (self._straighten(given) - low) / (high - low)
        return 1 - upward if self.flipped else upward

    def number(self, position: float) -> float:
        """The inverse of `position`."""
        upward = 1 - position if self.flipped else position
        if self.kind == "rank":
            at, ranks = np.transpose(self.knots)
            return float(np.interp(upward, ranks, at))
        low, high = self._straighten(self.low), self._straighten(self.high)
        straight = low + upward * (high - low)
        if self.kind == "symlog":
            return float(np.sign(straight) * np.expm1(min(abs(straight), 709)))
        return float(10.0 ** min(straight, 308) if self.kind == "log" else straight)

    def _straighten(self, numbers: Any) -> Any:
        if self.kind == "symlog":
            return np.sign(numbers) * np.log1p(np.abs(numbers))
        # Zero and negative numbers have no logarithm: they lie infinitely far below the axis.
        return np.log10(np.maximum(numbers, 0.0)) if self.kind == "log" else numbers


def into_slots(positions: ArrayLike) -> NDArray[np.float64]:
    """Where a line meets its axis: at its position, or in the slot that stands in for it."""
    places = np.array(positions, dtype=np.float64)
    rounding = 1e-12
    places[places < -rounding] = BELOW
    places[places > 1 + rounding] = ABOVE
    places[np.isnan(places)] = MISSING
    return places
