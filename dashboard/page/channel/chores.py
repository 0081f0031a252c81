"""Work for many pages that nobody has asked for, done in the pauses between gestures."""

import logging
from collections.abc import Callable, Hashable
from threading import Event, Lock, Thread, main_thread

from dashboard.engine.pools import FairPool

Chore = Callable[[Event], None]  # it starts some work, and sets the event once that is done

log = logging.getLogger(__name__)


class Chores:
    """One at a time, each once the `pool` is idle.

    None waits over `patience` seconds for that, or ten times as long for the one before.
    """

    def __init__(self, pool: FairPool, patience: float = 0.2) -> None:
        self._pool, self._patience = pool, patience
        self._waiting: dict[Hashable, Chore] = {}
        self._is_running = False
        self._lock = Lock()

    def add(self, whose: Hashable, chore: Chore) -> None:
        """It takes the place of one of theirs that still waits."""
        with self._lock:
            self._waiting[whose] = chore
            if not self._is_running:
                self._is_running = True
                Thread(target=self._run, name="chores", daemon=True).start()

    def _run(self) -> None:
        while True:
            self._pool.await_idle(self._patience)
            with self._lock:
                if not self._waiting:
                    self._is_running = False
                    return
                chore = self._waiting.pop(next(iter(self._waiting)))
            try:
                chore(done := Event())
            except Exception:
                if not main_thread().is_alive():
                    return  # the program is ending, and its pools take no more work
                log.exception("A page's update could not be started")
            else:
                done.wait(10 * self._patience)
