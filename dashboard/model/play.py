"""The layout's `play`: a player that moves one dimension's filter along it."""

from dataclasses import dataclass

from dashboard.model.dimension import Value
from dashboard.model.keys import ColumnKey, key

SLOWEST, FASTEST = 0.1, 30


@dataclass(frozen=True)
class Play:
    """The window is the dimension's filter. `speed` is in steps a second.

    `step` is a number, a unit of time such as "month", or None to follow the data.
    """

    dimension: ColumnKey = key(
        "The dimension to play through. Its filter is the window.", required=True, bare=True
    )
    step: float | str | None = key(
        "How far the window moves. By default a value, a round number or a unit of time."
    )
    speed: float = key("Steps a second, at most.", 2, bounds=(SLOWEST, FASTEST))
    last: Value | None = key("The last number or time to play. By default the data's.")
