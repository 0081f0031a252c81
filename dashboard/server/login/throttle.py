"""Limits how often passwords can be guessed."""

import time
from collections.abc import Callable
from ipaddress import ip_network

from cachetools import TTLCache

WINDOW_SECONDS = 15 * 60
# The first limit is the lowest, so that one guesser cannot lock a user out everywhere.
_FOR_BOTH, _FOR_ADDRESS, _FOR_NAME = 5, 30, 50

Key = tuple[str | None, str | None]


class Throttle:
    """An attempt counts as failed from its start, so that many at once gain nothing."""

    def __init__(self, clock: Callable[[], float] = time.monotonic) -> None:
        self._clock = clock
        self._failures: TTLCache[Key, list[float]] = TTLCache(100_000, WINDOW_SECONDS, clock)

    def attempt(self, name: str, address: str) -> float:
        """Counts an attempt and returns 0, or else the seconds until one is allowed."""
        now, limits = self._clock(), _limits(name, address)
        recent = {
            key: [at for at in self._failures.get(key, ()) if at > now - WINDOW_SECONDS]
            for key in limits
        }
        if full := [times[0] for key, times in recent.items() if len(times) >= limits[key]]:
            return max(full) + WINDOW_SECONDS - now
        self._failures.update({key: [*times, now] for key, times in recent.items()})
        return 0

    def forgive(self, name: str, address: str) -> None:
        """Forgets the attempts at this name from this address, and no others."""
        both, *wider = _limits(name, address)
        for at in self._failures.pop(both, ()):
            for key in wider:
                if at in self._failures.get(key, ()):
                    self._failures[key].remove(at)


def _limits(name: str, address: str) -> dict[Key, int]:
    if ":" in address and "." not in address:  # one IPv6 machine has a whole network to use
        address = str(ip_network((address.partition("%")[0], 64), strict=False))
    return {(name, address): _FOR_BOTH, (None, address): _FOR_ADDRESS, (name, None): _FOR_NAME}
