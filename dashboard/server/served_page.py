"""A page on a server, whose viewer may leave and whose cluster may fail in mid-frame."""

import json
from collections.abc import Callable
from functools import partial

from dashboard.catalog import Dashboard
from dashboard.engine.cancellation import while_wanted
from dashboard.model.errors import UserError
from dashboard.page.board import Board
from dashboard.page.live import LivePage
from dashboard.page.page import Batch


class ServedPage(LivePage):
    _carries_bundle = False
    _has_left = False

    @property
    def dashboard(self) -> Dashboard:
        return self._board.header.dashboard

    def abandon(self) -> None:
        """Withdraws what the page is still asking."""
        self._has_left = True

    def act(self, job: Callable[[Board], None]) -> None:
        def until_left(board: Board) -> None:
            with while_wanted(lambda: not self._has_left):
                job(board)

        super().act(until_left)

    def _answer(self, batch: Batch, later: Callable[[Callable[[], None]], object]) -> None:
        try:
            with while_wanted(lambda: not self._has_left):
                super()._answer(batch, later)
        except UserError as error:  # views show their own, but the header's counts can fail too
            later(partial(self._send, json.dumps({"refusal": str(error)})))
