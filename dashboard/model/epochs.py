"""Tells the unit of times that are counted from 1970, by the size of the numbers."""

_SECONDS = 3e8, 4.2e9  # 1979 to 2103


def ticks_per_second(low: float | None, high: float | None) -> int | None:
    """1 for seconds, up to 10⁹ for nanoseconds. None if they are no such times in any unit."""
    if low is None or high is None:
        return None
    units = (1000**power for power in range(4))
    return next((u for u in units if _SECONDS[0] * u <= low and high < _SECONDS[1] * u), None)
