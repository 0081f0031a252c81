"""Pools of threads in which no one viewer and no one dashboard can hold every thread."""

from collections import Counter
from collections.abc import Callable
from concurrent.futures import Future, ThreadPoolExecutor
from contextvars import ContextVar
from dataclasses import dataclass
from threading import Condition
from time import monotonic
from typing import Any, TypeVar

Result = TypeVar("Result")


@dataclass(frozen=True)
class Owner:
    """Whom work is for: a dashboard by name, and a viewer by an id that their pages share."""

    dashboard: str
    viewer: str


_owner: ContextVar[Owner] = ContextVar("owner", default=Owner("", ""))  # noqa: B039


def current_owner() -> Owner:
    """That of the job that this thread is running, so that work it starts counts as theirs too."""
    return _owner.get()


@dataclass(eq=False)
class _Job:
    owner: Owner
    work: Callable[[], Any]
    outcome: Future[Any]


class FairPool:
    """A dashboard or a viewer gets three quarters of the `threads`, which are at least four.

    One viewer on one dashboard gets a quarter. A free thread goes to the dashboard that holds the
    fewest, there to the viewer who does, and then to the job that has waited longest.
    """

    def __init__(self, threads: int, name: str) -> None:
        self._size = threads
        self._threads = ThreadPoolExecutor(threads, thread_name_prefix=name)
        self._waiting: list[_Job] = []
        self._running: dict[_Job, float] = {}  # since when
        self._lock = Condition()

    def submit(self, owner: Owner, work: Callable[[], Result]) -> Future[Result]:
        job = _Job(owner, work, Future())
        with self._lock:
            self._waiting.append(job)
            self._start_next()
        return job.outcome

    def held_up(self, dashboard: str) -> float:
        """For how many seconds the jobs that keep a new viewer of it waiting have all run, or 0."""
        with self._lock:
            starts = list(self._running.values())
            own = [at for job, at in self._running.items() if job.owner.dashboard == dashboard]
        if len(own) >= self._size * 3 // 4:
            return monotonic() - max(own)
        return monotonic() - max(starts) if len(starts) == self._size else 0.0

    def await_idle(self, most: float) -> None:
        """Waits for at most so many seconds until no job runs."""
        with self._lock:
            self._lock.wait_for(lambda: not self._running, most)

    def _start_next(self) -> None:
        while self._waiting and len(self._running) < self._size and (job := self._next()):
            self._waiting.remove(job)
            if job.outcome.set_running_or_notify_cancel():
                self._running[job] = monotonic()
                self._threads.submit(self._run, job)

    def _next(self) -> _Job | None:
        owners = [job.owner for job in self._running]
        dashboards = Counter(each.dashboard for each in owners)
        viewers = Counter(each.viewer for each in owners)

        def held(job: _Job) -> tuple[int, int]:
            return dashboards[job.owner.dashboard], viewers[job.owner.viewer]

        def has_room(job: _Job) -> bool:
            quarter = self._size // 4
            return max(held(job)) < self._size * 3 // 4 and owners.count(job.owner) < quarter

        return min(filter(has_room, self._waiting), key=held, default=None)

    def _run(self, job: _Job) -> None:
        _owner.set(job.owner)
        try:
            job.outcome.set_result(job.work())
        except BaseException as error:
            job.outcome.set_exception(error)
        with self._lock:
            del self._running[job]
            self._start_next()
            if not self._running:
                self._lock.notify_all()
