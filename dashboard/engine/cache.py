"""A thread-safe store of derived arrays that keeps within a number of bytes."""

import functools
from collections.abc import Callable, Hashable
from contextlib import nullcontext
from threading import Lock, RLock
from typing import Any, TypeVar
from weakref import WeakValueDictionary

from cachetools import LRUCache

from dashboard.engine.cancellation import holding

T = TypeVar("T")
_OVERHEAD = 1024  # so that small answers, too, are bounded in number
_ABSENT: Any = object()


class Cache:
    """Forgets what was used least recently. Callers must not change what they get."""

    def __init__(self, budget: float) -> None:
        self._items: LRUCache[Hashable, Any] = LRUCache(budget, getsizeof=_size)
        self._making: WeakValueDictionary[Hashable, RLock] = WeakValueDictionary()
        self._lock = Lock()

    def get(self, key: Hashable, make: Callable[[], T]) -> T:
        """A thread that wants what another is making waits for it."""
        with self._lock:
            if (item := self._items.get(key, _ABSENT)) is not _ABSENT:
                return item
            turn = self._making.setdefault(key, RLock())
        with holding(turn):
            if (item := self.peek(key, _ABSENT)) is _ABSENT:
                self.put(key, item := make())
            return item

    @property
    def nbytes(self) -> int:
        return int(self._items.currsize)

    @property
    def budget(self) -> int:
        return int(self._items.maxsize)

    def forget(self, is_unwanted: Callable[[Hashable], bool]) -> None:
        """Drops the items with such keys."""
        with self._lock:
            for key in list(filter(is_unwanted, self._items)):
                del self._items[key]

    def clear(self) -> None:
        with self._lock:
            self._items.clear()

    def peek(self, key: Hashable, default: Any = None) -> Any:
        with self._lock:
            return self._items.get(key, default)

    def put(self, key: Hashable, item: object) -> None:
        if _size(item) <= self._items.maxsize:
            with self._lock:
                self._items[key] = item


class cached_property(functools.cached_property[T]):  # noqa: N801
    """For long work. In Python 3.11 all instances of a class would wait for one lock."""

    def __init__(self, func: Callable[[Any], T]) -> None:
        super().__init__(func)
        self.lock = nullcontext()


def _size(item: object) -> int:
    if type(item) is list:
        return sum(map(_size, item), _OVERHEAD)
    return getattr(item, "nbytes", 0) + _OVERHEAD
