"""Runs one viewer's work in order, away from the event loop."""

import logging
from collections import deque
from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor
from threading import Lock

log = logging.getLogger(__name__)
_POOL = ThreadPoolExecutor(max_workers=8, thread_name_prefix="viewer")


class Worker:
    """Jobs of one worker never overlap, so an older frame cannot overtake a newer one."""

    def __init__(self) -> None:
        self._jobs: deque[Callable[[], None]] = deque()
        self._lock = Lock()

    def submit(self, job: Callable[[], None]) -> None:
        with self._lock:
            self._jobs.append(job)
            if len(self._jobs) == 1:
                _POOL.submit(self._run_next)

    def _run_next(self) -> None:
        try:
            self._jobs[0]()
        except Exception:
            log.exception("A viewer's job failed")
        with self._lock:
            self._jobs.popleft()
            if self._jobs:
                _POOL.submit(self._run_next)
