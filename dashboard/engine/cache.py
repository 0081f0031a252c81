"""A thread-safe store of derived arrays that keeps within a number of bytes."""

from collections.abc import Callable, Hashable
from threading import Lock
from typing import Any, TypeVar

from cachetools import LRUCache

T = TypeVar("T")
_OVERHEAD = 1024  # so that small answers, too, are bounded in number


class Cache:
    """Forgets what was used least recently. Callers must not change what they get."""

    def __init__(self, budget: int) -> None:
        self._items: LRUCache[Hashable, Any] = LRUCache(budget, getsizeof=_size)
        self._lock = Lock()

    def get(self, key: Hashable, make: Callable[[], T]) -> T:
        with self._lock:
            if key in self._items:
                return self._items[key]
        made = make()
        if _size(made) <= self._items.maxsize:
            with self._lock:
                self._items[key] = made
        return made


def _size(item: object) -> int:
    return getattr(item, "nbytes", 0) + _OVERHEAD
