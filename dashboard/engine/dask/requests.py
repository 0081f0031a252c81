"""Puts questions to a cluster's workers, again if one is lost, and withdraws the outdated ones."""

import logging
import pickle
import uuid
import weakref
from bisect import bisect_left
from concurrent.futures import Future, wait
from contextlib import suppress
from dataclasses import replace
from functools import cache
from itertools import count, pairwise
from queue import SimpleQueue
from threading import Event, Thread
from typing import Any

from dashboard.engine.cancellation import check_wanted
from dashboard.engine.dask import worker
from dashboard.engine.dask.connection import Connection, check_address
from dashboard.engine.dask.recipes import Recipe
from dashboard.engine.dask.worker import Reply, Request
from dashboard.engine.engine import Answer, Question
from dashboard.engine.threads import gives_way
from dashboard.model.errors import UserError

log = logging.getLogger(__name__)
_ATTEMPTS = 4
_POLL_SECONDS = 0.05
_POLLS_A_ROLL_CALL = 10
_RENEWAL_SECONDS = 5.0


class Cluster:
    """This process's use of one cluster. It is thread-safe."""

    def __init__(self, connection: Connection) -> None:
        self.connection = connection
        self._server = uuid.uuid4().hex
        self._numbers = count()
        self._known: weakref.WeakSet[Recipe] = weakref.WeakSet()
        self._unused: SimpleQueue[int] = SimpleQueue()
        self._closed = Event()
        self._renewals: Thread | None = None
        self.connection.closing.callback(self._leave)

    def ask(self, recipe: Recipe, question: Question[Answer]) -> Answer:
        """An answer is made of one reply for each run of partitions, or there is none."""
        self._follow(recipe)
        for attempt in range(_ATTEMPTS):
            check_wanted()
            runs = _runs(recipe.offsets, self.connection.seats(recount=attempt > 0))
            request = Request(question, recipe.serial, runs)
            with suppress(OSError):
                replies = self._send(request, list(runs))
                if lacking := [address for address in runs if replies[address].lacks_recipe]:
                    replies |= self._send(replace(request, recipe=recipe), lacking)
                break
        else:
            raise UserError(
                "The cluster's workers keep stopping. See their log: they may need more memory."
            )
        for address in runs:
            if error := replies[address].error:
                raise error
        answers = [replies[address].answer for address in runs]
        return answers[0] if len(answers) == 1 else question.merge(answers)

    def _send(self, request: Request, workers: list[str]) -> dict[str, Reply]:
        """Raises OSError if a worker is lost."""
        import cloudpickle  # comes with Dask, and carries questions that a notebook has defined

        number, pickled = next(self._numbers), cloudpickle.dumps(request)
        replies = self.connection.start(
            worker.answer, self._server, number, pickled, gives_way(), on=workers
        )
        try:
            self._await(replies, workers)
        except BaseException:
            replies.cancel()
            with suppress(UserError):
                self.connection.start(worker.cancel, self._server, number, on=workers)
            raise
        return {address: pickle.loads(each) for address, each in replies.result().items()}

    def _await(self, replies: Future[Any], workers: list[str]) -> None:
        polls = count(1)
        while wait([replies], _POLL_SECONDS).not_done:
            check_wanted()
            if next(polls) % _POLLS_A_ROLL_CALL == 0:
                self._call_roll(workers)
        try:
            replies.result()
        except Exception as error:  # a question's own failure comes as a reply, so this is Dask's
            if "ModuleNotFoundError" in repr(error):  # the scheduler passes on only its text
                raise UserError(
                    "The cluster's workers lack Brushline. Install there what the server has."
                ) from error
            log.warning("A request to the cluster failed: %r", error)
            raise ConnectionError from error

    def _call_roll(self, workers: list[str]) -> None:
        if lost := set(workers).difference(self.connection.present()):
            raise ConnectionError(f"lost {lost}")

    def _follow(self, recipe: Recipe) -> None:
        """The workers keep a recipe's partitions for as long as this process keeps the recipe."""
        for each in recipe.lineage():
            if each not in self._known:
                self._known.add(each)
                weakref.finalize(each, self._unused.put, each.serial)
        if self._renewals is None:
            self._renewals = Thread(target=self._renew, name="brushline-cluster", daemon=True)
            self._renewals.start()

    def _renew(self) -> None:
        while not self._closed.wait(_RENEWAL_SECONDS):
            with suppress(UserError):
                if self._known or not self._unused.empty():
                    workers = self.connection.present()
                    unused = [self._unused.get() for _ in range(self._unused.qsize())]
                    self.connection.start(worker.keep, self._server, unused, on=workers)

    def _leave(self) -> None:
        self._closed.set()
        with suppress(UserError):
            workers = self.connection.present()
            wait([self.connection.start(worker.leave, self._server, on=workers)], 1)


def cluster_at(written: str) -> Cluster:
    """All dashboards that name an address share its connection."""
    return _shared(written, check_address(written))


@cache
def _shared(written: str, address: str) -> Cluster:
    return Cluster(Connection(written, address))


def _runs(offsets: tuple[int, ...], workers: list[str]) -> dict[str, range]:
    """Neighbouring partitions for each worker, so that it can merge their answers itself."""
    middles = [(start + stop) / 2 for start, stop in pairwise(offsets)]
    shares = (offsets[-1] * seat / len(workers) for seat in range(len(workers) + 1))
    runs = (range(*ends) for ends in pairwise(bisect_left(middles, each) for each in shares))
    return {address: run for address, run in zip(workers, runs, strict=True) if run}
