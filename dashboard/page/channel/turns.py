"""Lets pages' jobs run one after another.

They are mostly Python. Side by side they would hand the interpreter's lock from core to core at
every array operation, and take twice as long in all.
"""

from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass, field
from threading import Event, Lock
from time import monotonic


@dataclass
class _Turn:
    begun: Event = field(default_factory=Event)
    ended: Event = field(default_factory=Event)
    deadline: float = 0.0


class Turns:
    """In order of arrival. A job that lasts over `seconds` goes on beside the next."""

    def __init__(self, seconds: float) -> None:
        self._seconds = seconds
        self._last: _Turn | None = None
        self._lock = Lock()

    @contextmanager
    def taken(self) -> Iterator[None]:
        turn = _Turn()
        with self._lock:
            before, self._last = self._last, turn
        if before:
            before.begun.wait()
            before.ended.wait(before.deadline - monotonic())
        turn.deadline = monotonic() + self._seconds
        turn.begun.set()
        try:
            yield
        finally:
            turn.ended.set()
