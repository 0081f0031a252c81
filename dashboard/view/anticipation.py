"""Has the totals of a viewer's views built ahead, for a drag that is coming or under way."""

import logging
from collections.abc import Iterable, Iterator
from concurrent.futures import Future, wait
from contextlib import contextmanager
from functools import partial
from threading import main_thread
from typing import Any

from dashboard.engine.aggregate.ahead import Prepare, preparations
from dashboard.engine.aggregate.question import Aggregate, Histogram
from dashboard.engine.aggregate.totaller import filtered_by, parts_of
from dashboard.engine.cancellation import while_wanted
from dashboard.engine.engine import Engine, Question, overhearing
from dashboard.engine.pools import FairPool, current_owner
from dashboard.engine.threads import give_way
from dashboard.model.clauses import Clause
from dashboard.model.column import ORDERED
from dashboard.model.errors import UserError
from dashboard.model.state import State
from dashboard.view.gestures import gesture

FEWEST_ROWS = 500_000  # fewer are scanned about as quickly
log = logging.getLogger(__name__)
_builders = FairPool(4, "ahead")


class Anticipation:
    """It learns what views ask as they draw, and `follow` acts on that once they all have.

    A drag needs no `approach` before it. Its first steps are then scans.
    """

    def __init__(self) -> None:
        self._engine: Engine | None = None
        self._asked: dict[str, list[Aggregate]] = {}  # by view
        self._approached: str | None = None
        self._dimension: str | None = None
        self._clauses: set[Clause] = set()
        self._needed: set[Prepare] = set()
        self._jobs: dict[Prepare, Future[None]] = {}

    @gesture
    def approach(self, dimension: str) -> None:
        """The pointer or the keyboard's focus has come to something that drags along it."""
        self._approached = dimension

    @contextmanager
    def hearing(self, view: str, engine: Engine) -> Iterator[None]:
        """Around a view's drawing. One that asks nothing has kept what it asked before."""
        heard: list[Aggregate] = []

        def hear(asked: Engine, question: Question[Any]) -> None:
            question = question.aggregate if isinstance(question, Histogram) else question
            if asked is engine and isinstance(question, Aggregate):
                heard.append(question)

        with overhearing(hear):
            yield
        self.note(view, engine, heard)

    def note(self, view: str, engine: Engine, asked: list[Aggregate]) -> None:
        """What a view's frame took, whoever drew it."""
        self._take(engine)
        if asked:
            self._asked[view] = asked

    def asked_by(self, view: str) -> list[Aggregate]:
        return self._asked.get(view, [])

    def follow(self, engine: Engine, state: State, is_dragging: bool) -> None:
        """Starts what is newly needed, and gives up what no longer is."""
        self._take(engine)
        approached, self._approached = self._approached, None
        if engine.size < FEWEST_ROWS:
            return
        before, self._clauses = self._clauses, {*parts_of(state.active), *parts_of(state.selected)}
        moved = {*map(filtered_by, before ^ self._clauses)} - {None} if is_dragging else set()
        dragged = moved.pop() if len(moved) == 1 else None
        self._dimension = dragged or approached or self._dimension
        earlier, self._needed = self._needed, set(self._preparations(engine, state))
        if approached:  # the memory budget may have let some go since they were built
            self._jobs = {each: job for each, job in self._jobs.items() if not job.done()}
        self._jobs = {each: job for each, job in self._jobs.items() if each in self._needed}
        # What changes with every step, as the slices of a window may, is not worth building.
        due = self._needed if approached else self._needed & earlier if dragged else set()
        # They run in turn. Totals of no grouping come last, as most are rolled up from the others.
        for each in sorted(due - self._jobs.keys(), key=lambda each: not each.by):
            self._jobs[each] = _builders.submit(current_owner(), partial(self._build, engine, each))

    def wait(self) -> None:
        """Until all that has been started is built."""
        wait(list(self._jobs.values()))

    def _take(self, engine: Engine) -> None:
        if engine is not self._engine:
            self._engine, self._asked, self._needed, self._jobs = engine, {}, set(), {}

    def _preparations(self, engine: Engine, state: State) -> Iterable[Prepare]:
        column = engine.columns.get(self._dimension or "")
        if column is None or column.type not in ORDERED:
            return []
        active = set(parts_of(state.active))

        def follows(among: Clause) -> bool:
            return column.name in among.dimensions or active.issubset(parts_of(among))

        asked = (each for view in state.visible for each in self._asked.get(view, ()))
        return preparations((e for e in asked if follows(e.among)), column.name, engine.columns)

    def _build(self, engine: Engine, question: Prepare) -> None:
        def is_wanted() -> bool:
            return engine is self._engine and question in self._needed and main_thread().is_alive()

        give_way()
        try:
            with while_wanted(is_wanted):
                engine.ask(question)
        except UserError:
            pass  # the view meets it too, and says so
        except Exception:
            if is_wanted():
                log.exception("Building totals ahead of a drag failed")
