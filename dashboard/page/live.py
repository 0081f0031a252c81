"""A page that the server, too, can act on: for notices, for colleagues and for Python."""

from collections.abc import Callable
from threading import Event

from dashboard.engine.pools import Owner
from dashboard.page.board import Board
from dashboard.page.channel.chores import Chores
from dashboard.page.channel.worker import VIEWER_THREADS
from dashboard.page.page import Batch, Page

_CHORES = Chores(VIEWER_THREADS)
_NO_HEADER = ".app > header { display: none !important; }"


class LivePage(Page):
    def __init__(self, board: Board, header: bool = True, owner: Owner | None = None) -> None:
        super().__init__(board, owner)
        self._later: Callable[[Callable[[], None]], object] | None = None
        if not header:
            self.stylesheets = [*self.stylesheets, _NO_HEADER]

    def act(self, job: Callable[[Board], None]) -> None:
        """Runs `job` in turn with the viewer's gestures, and sends what it changes. Any thread."""

        def run() -> None:
            job(self._board)
            if self._later:  # until the browser speaks, the changes wait in the board
                self._answer(Batch(number=0, gestures=[]), self._later)

        self._worker.submit(run)

    def act_in_a_pause(self, job: Callable[[Board], None]) -> None:
        """As `act`, but after everyone's gestures, and in place of such a job that still waits."""

        def start(done: Event) -> None:
            self.act(job)
            self._worker.submit(done.set)

        _CHORES.add(self, start)

    def _answer(self, batch: Batch, later: Callable[[Callable[[], None]], object]) -> None:
        self._later = later
        super()._answer(batch, later)
