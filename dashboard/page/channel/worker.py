"""Runs one page's work in order, away from the event loop."""

import logging
import sysconfig
from collections import deque
from collections.abc import Callable
from threading import Lock

from dashboard.engine.pools import FairPool, Owner
from dashboard.page.channel.turns import Turns

log = logging.getLogger(__name__)
VIEWER_THREADS = FairPool(16, "viewer")
_TURNS = Turns(0 if sysconfig.get_config_var("Py_GIL_DISABLED") else 0.2)


class Worker:
    """Jobs of one worker never overlap, so an older frame cannot overtake a newer one."""

    def __init__(self, owner: Owner) -> None:
        self._owner = owner
        self._jobs: deque[Callable[[], None]] = deque()
        self._lock = Lock()
        self.give_way: Callable[[], None] = lambda: None  # to other pages, from within a job

    def submit(self, job: Callable[[], None]) -> None:
        with self._lock:
            self._jobs.append(job)
            if len(self._jobs) == 1:
                VIEWER_THREADS.submit(self._owner, self._run_next)

    def _run_next(self) -> None:
        try:
            with _TURNS.taken() as self.give_way:
                self._jobs[0]()
        except Exception:
            log.exception("A viewer's job failed")
        with self._lock:
            self._jobs.popleft()
            if self._jobs:
                VIEWER_THREADS.submit(self._owner, self._run_next)
