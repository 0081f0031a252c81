"""Lets pages' jobs run one after another.

They are mostly Python. Side by side they would hand the interpreter's lock from core to core at
every array operation, and take twice as long in all.
"""

from collections.abc import Callable, Iterator
from contextlib import contextmanager
from dataclasses import dataclass, field
from threading import Event, Lock
from time import process_time

_POLL_SECONDS = 0.03
_IDLE = 0.1  # of a core


@dataclass(eq=False)
class _Turn:
    begun: Event = field(default_factory=Event)
    ended: Event = field(default_factory=Event)
    deadline: float = 0.0

    def wait(self) -> None:
        """Until it ends, is past its deadline, or itself waits for something such as a cluster."""
        self.begun.wait()
        while (before := process_time()) < self.deadline and not self.ended.wait(_POLL_SECONDS):
            if process_time() - before < _IDLE * _POLL_SECONDS:
                return


class Turns:
    """In order of arrival. A job that works for over `seconds` goes on beside the next.

    Those are of the processor, and shared among the jobs that run. By the clock, a busy machine
    would end each turn early, and so make the next job slower still.
    """

    def __init__(self, seconds: float) -> None:
        self._seconds = seconds
        self._last: _Turn | None = None
        self._running: set[_Turn] = set()
        self._lock = Lock()

    @contextmanager
    def taken(self) -> Iterator[Callable[[], None]]:
        """Gives a function by which the job lets those that wait go first."""
        turn = self._begin()

        def give_way() -> None:
            nonlocal turn
            self._end(turn)
            turn = self._begin()

        try:
            yield give_way
        finally:
            self._end(turn)

    def _begin(self) -> _Turn:
        turn = _Turn()
        with self._lock:
            before, self._last = self._last, turn
        if before:
            before.wait()
        self._running.add(turn)
        turn.deadline = process_time() + self._seconds * len(self._running)
        turn.begun.set()
        return turn

    def _end(self, turn: _Turn) -> None:
        self._running.remove(turn)
        turn.ended.set()
