"""Pools of threads, a thread per core, for kernels that release the interpreter lock."""

import os
import sys
from collections.abc import Callable, Iterable
from concurrent.futures import Future, ThreadPoolExecutor
from contextlib import suppress
from contextvars import copy_context
from queue import Empty, SimpleQueue
from threading import get_native_id, local
from typing import TypeVar

from dashboard.engine.cancellation import check_wanted

Item = TypeVar("Item")
Result = TypeVar("Result")

CORES = len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1

_NICENESS = 10  # a tenth of a busy core. With less, others would wait for its interpreter lock
_thread = local()


def give_way() -> None:
    """From now on this thread, and the work that it shares out, take only spare time.

    Only Linux gives a thread a priority of its own.
    """
    _thread.gives_way = True
    if sys.platform == "linux":
        with suppress(OSError):
            usual = os.getpriority(os.PRIO_PROCESS, os.getpid())
            os.setpriority(os.PRIO_PROCESS, get_native_id(), usual + _NICENESS)


def gives_way() -> bool:
    return getattr(_thread, "gives_way", False)


_pool = ThreadPoolExecutor(CORES, "brushline-kernel")
SPARE = ThreadPoolExecutor(CORES, "brushline-spare", initializer=give_way)


def in_parallel(function: Callable[[Item], Result], items: Iterable[Item]) -> list[Result]:
    """Return `function` of each item, in order, or raise the error of the first that fails.

    The caller works through the items too, and only ever waits for an item that another thread
    has started. So a nested call cannot deadlock, and a busy pool cannot starve a viewer.
    """
    jobs = [(item, Future[Result]()) for item in items]
    waiting: SimpleQueue[tuple[Item, Future[Result]]] = SimpleQueue()
    for job in jobs:
        waiting.put(job)

    def work() -> None:
        while True:
            try:
                item, outcome = waiting.get_nowait()
            except Empty:
                return
            try:
                check_wanted()
                outcome.set_result(function(item))
            except BaseException as error:
                outcome.set_exception(error)

    for _ in range(min(CORES, len(jobs)) - 1):
        (SPARE if gives_way() else _pool).submit(copy_context().run, work)
    work()
    return [outcome.result() for _, outcome in jobs]
