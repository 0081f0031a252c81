"""The Panel component that shows one viewer's board in a browser."""

import json
import logging
import math
import time
from collections.abc import Callable
from functools import partial
from queue import SimpleQueue
from typing import Any

import panel as pn
import param
from panel.custom import JSComponent
from panel.viewable import Children
from pydantic import BaseModel, Field

from dashboard.drawing.pane import MarkPane
from dashboard.engine.cancellation import while_wanted
from dashboard.engine.pools import Owner
from dashboard.interpreter import make_parsing_thread_safe
from dashboard.page import assets
from dashboard.page.board import Board, Gesture, Update
from dashboard.page.channel.abridging import Abridger
from dashboard.page.channel.delivery import Delivery
from dashboard.page.channel.gathering import Gathering
from dashboard.page.channel.packing import packed
from dashboard.page.channel.worker import Worker
from dashboard.view.view import View

ANSWERED: list[Callable[[float], None]] = []  # each hears the seconds that a batch took
MOST_BATCH_CHARACTERS = 4 << 20
_MOST_WAITING = 4  # the page's own script has one batch under way at a time
_LOADING = 3.0  # seconds that a browser may take to its first batch, and again to lay out its cells
_PATIENCE = 0.1  # seconds for which a finished view waits for the others
_SLOW_GESTURE = 5.0  # seconds after which acting again gives a gesture up
log = logging.getLogger(__name__)

_Panes = dict[tuple[str, type[View]], MarkPane]


class Batch(BaseModel):
    """The gestures that the browser gathered while the batch before was being answered."""

    number: int
    gestures: list[Gesture] = Field(max_length=1000)


class Page(JSComponent):
    """Make a new one for each viewer."""

    panes = Children()
    bundle = param.String(doc="Empty on a page that links to it as a file.")

    _esm = assets.HERE / "loader.js"
    _render_policy = "manual"  # app.js places the panes, and outlives a change of them
    _carries_bundle = True

    def __init__(self, board: Board, owner: Owner | None = None) -> None:
        """Without an `owner`, as in a host's Panel app, it counts as a dashboard of its own."""
        make_parsing_thread_safe()
        bundle = assets.bundle() if self._carries_bundle else ""
        super().__init__(bundle=bundle, sizing_mode="stretch_both", margin=0)
        self._idle_since: float | None = time.monotonic() + _LOADING
        self._board = board
        self._worker = Worker(owner or Owner(str(self.name), str(self.name)))
        self._abridger = Abridger()
        self._waiting: SimpleQueue[Batch] = SimpleQueue()
        self._newest: Batch | None = None
        self._outdated: Batch | None = None
        self._acted_again = -math.inf  # when
        self._panes: _Panes = {}

    def prepare(self) -> None:
        """Makes the panes while the browser is starting. The first answer places them."""
        self._worker.submit(self._make_panes)

    @property
    def last_busy(self) -> float:
        """By the monotonic clock. A new page counts as busy while it loads."""
        return self._idle_since or time.monotonic()

    def _handle_msg(self, data: Any) -> None:
        assert pn.state.curdoc is not None
        later = Delivery(pn.state.curdoc)
        if data == "outdated":  # see channel.js
            self._outdated, self._acted_again = self._newest, time.monotonic()
            return
        try:
            if len(data) > MOST_BATCH_CHARACTERS or self._waiting.qsize() >= _MOST_WAITING:
                raise ValueError("too large or too many")
            self._newest = Batch.model_validate_json(data)  # it bounds the depth too
            self._waiting.put(self._newest)
        except (ValueError, TypeError):
            log.warning("A page sent a message that is no batch of gestures, or too many")
            refusal = {"refusal": "The server refused that message.", "answered": -1}
            later(partial(self._send, json.dumps(refusal)))
        else:
            self._worker.submit(lambda: self._answer(self._waiting.get(), later))

    def _answer(self, batch: Batch, later: Callable[[Callable[[], None]], object]) -> None:
        answer: Gathering[tuple[Update, str]] = Gathering(
            lambda parts: later(partial(self._show, self._panes, parts)), _PATIENCE
        )

        def post(update: Update) -> None:
            text = json.dumps(self._abridger.abridged(update.message), allow_nan=False)
            answer.add((update, text))
            if "cells" in update.message:  # new panes must be in the page before their marks
                answer.flush()

        start, self._idle_since = time.perf_counter(), None
        try:
            for gesture in batch.gestures:
                self._perform(gesture)
            if batch.number == 1 and self.panes:  # a host shows it again, with no marks in them
                self._panes = {}
            self._make_panes()
            # A batch that waits will draw whatever is still stale.
            with while_wanted(lambda: batch is not self._outdated and self._waiting.empty()):
                for update in self._board.updates():
                    post(update)
                    if not batch.gestures:  # nobody waits for it
                        self._worker.give_way()
        finally:
            post(Update({"answered": batch.number}))
            answer.flush()
            self._idle_since = time.monotonic() + (_LOADING if batch.number == 1 else 0)
            for listener in ANSWERED if batch.gestures else ():
                listener(time.perf_counter() - start)

    def _perform(self, gesture: Gesture) -> None:
        """A quick run of gestures loses none. Only one that has taken long gives way."""
        slow_from = time.monotonic() + _SLOW_GESTURE
        with while_wanted(lambda: self._acted_again < slow_from):
            self._board.perform(gesture)

    def _show(self, panes: _Panes, parts: list[tuple[Update, str]]) -> None:
        fills = []
        for update, _ in parts:
            if update.view and (pane := panes.get(_slot(update.view))):
                paper = update.view.theme.paper
                fills += pane.show(update.marks, *update.size, update.is_draft, paper)
        if (panels := [pane.panel for pane in panes.values()]) != self.panes:
            self.panes = panels
        marks, arrays = packed({"marks": fills})
        self._send(*([marks] if fills else []), *(text for _, text in parts), arrays=arrays)

    def _send(self, *messages: str, arrays: bytes = b"") -> None:
        """The page gets a list of them, as each of Bokeh's events has a cost of its own."""
        self._send_msg([f"[{','.join(messages)}]", arrays or None])

    def _make_panes(self) -> None:
        """A view gets its pane when its tab is first opened."""
        made, visible = self._panes, self._board.viewer.state.visible
        self._panes = {
            _slot(view): made.get(_slot(view)) or MarkPane(view.id, view.layers)
            for view in self._board.views.values()
            if view.layers and (view.id in visible or _slot(view) in made)
        }


def _slot(view: View) -> tuple[str, type[View]]:
    """A view that is made anew for a new table keeps its pane, so that nothing flickers."""
    return view.id, type(view)
