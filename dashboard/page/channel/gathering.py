"""Gathers the parts of an answer, so that a quick answer costs the browser a single frame."""

from collections.abc import Callable
from threading import Lock, Timer
from typing import Generic, TypeVar

Part = TypeVar("Part")


class Gathering(Generic[Part]):
    """Hands parts to `send` in order. None waits longer than `patience` seconds for the next."""

    def __init__(self, send: Callable[[list[Part]], object], patience: float) -> None:
        self._send, self._patience = send, patience
        self._parts: list[Part] = []
        self._timer: Timer | None = None
        self._lock = Lock()

    def add(self, part: Part) -> None:
        with self._lock:
            self._parts.append(part)
            if self._timer is None:
                self._timer = Timer(self._patience, self.flush)
                self._timer.start()

    def flush(self) -> None:
        with self._lock:
            if self._timer is not None:
                self._timer.cancel()
                parts, self._parts, self._timer = self._parts, [], None
                self._send(parts)
