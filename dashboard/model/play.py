"""The layout's `play`: a player that moves one dimension's filter along it."""

from dataclasses import dataclass

SLOWEST, FASTEST = 0.1, 30


@dataclass(frozen=True)
class Play:
    """The window is the dimension's filter. `speed` is in steps a second.

    `step` is a number, a unit of time such as "month", or None to follow the data.
    """

    dimension: str
    step: float | str | None = None
    speed: float = 2
