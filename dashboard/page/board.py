"""One viewer's dashboard without a browser: gestures go in, and updates for the page come out."""

import logging
from collections.abc import Iterator, Mapping
from dataclasses import dataclass, field
from typing import Any

from pydantic import BaseModel

from dashboard.catalog import Dashboard
from dashboard.catalog.carrying import carrier, up_to_date
from dashboard.drawing.marks import Marks
from dashboard.engine.cancellation import Outdated
from dashboard.engine.engine import Engine
from dashboard.model.errors import UserError, without_place
from dashboard.model.state import State
from dashboard.page.header.header import Header
from dashboard.page.shared_frames import frame_of
from dashboard.view.context import BRUSHED, Context
from dashboard.view.form import form
from dashboard.view.gestures import perform
from dashboard.view.glossary import page_terms, view_terms
from dashboard.view.plot import Plot
from dashboard.view.sheet import Sheet
from dashboard.view.view import View, title_of, title_parts
from dashboard.views.registry import VIEW_TYPES

log = logging.getLogger(__name__)
_MEASURES = ("resize", "sight")  # gestures that say nothing about records


class Gesture(BaseModel):
    """A call from the browser: see `channel.js`. Without a `view` it is the header's."""

    view: str | None = None
    name: str
    arguments: dict[str, Any] = {}
    step: int | None = None
    live: bool | None = None
    table: int | None = None  # how many tables the page had seen replaced


@dataclass(frozen=True)
class Update:
    """A message for `app.js` and, if it is about a view's frame, the marks for that view's pane."""

    message: Mapping[str, Any]
    view: View | None = None
    marks: Marks = field(default_factory=dict)
    size: tuple[int, int] = (0, 0)
    is_draft: bool = False


class Board:
    """Not thread-safe: one thread at a time calls `perform` and `updates`."""

    def __init__(self, dashboard: Dashboard) -> None:
        self.viewer = viewer = Context(dashboard.engine, up_to_date(dashboard.state, dashboard))
        self.views: dict[str, View] = {}
        self.header = Header(viewer, dashboard, self.views)
        self._touched: str | None = None
        self.services: list[object] = []  # what the server adds to the header's gestures
        self._table = 0
        self._arranged: tuple[tuple[int, Engine], State] | None = None
        self._refusal: str | None = None
        self._refused: Gesture | None = None  # the last one, until it is mended
        self._is_mended = False
        self._is_interrupted = False  # in a gesture, of whose change some views may not have heard
        viewer.stream.add_subscriber(self.header.refresh)
        viewer.changes.add_subscriber(self._on_change)
        self._on_change()

    def perform(self, gesture: Gesture) -> None:
        target = self.header if gesture.view is None else self.views.get(gesture.view)
        if target is None:
            return  # the view was removed while its gesture was on the way
        is_outdated = gesture.table not in (None, self._table)
        if gesture.view and is_outdated and gesture.name not in _MEASURES:
            self._refuse(gesture, "The data changed under that gesture. Please make it again.")
            return
        self._touched = gesture.view
        if gesture.live is not None:
            has_ended = self.viewer.dragging and not gesture.live
            self.viewer.dragging = gesture.live
            for view in self.views.values() if has_ended else ():
                view.stale |= bool(view.layers)  # what was drawn in a hurry is now drawn in full
        before = self.viewer.state
        try:
            with self.viewer.session.step(gesture.step):
                services = [*self.services, self.viewer.ahead] if gesture.view is None else []
                perform([*services, *target.gesture_parts], gesture.name, gesture.arguments)
        except Outdated:
            self._refusal = "Your earlier action was taking long, and gave way to the next."
            self._is_interrupted = True
            raise
        except Exception as error:
            self._refuse(gesture, _explain(error, "That action", gesture.name))
            self.viewer.redraw()
        else:
            self._note_success(gesture, has_changed=self.viewer.state is not before)

    def _refuse(self, gesture: Gesture, words: str) -> None:
        self._refusal, self._refused, self._is_mended = words, gesture, False

    def _note_success(self, gesture: Gesture, *, has_changed: bool) -> None:
        """A refusal is past once the same kind of gesture works, or the state moves on."""
        refused = self._refused
        if refused and (has_changed or refused.name == gesture.name):
            self._refused, self._is_mended = None, True

    def take(self, dashboard: Dashboard) -> list[str]:
        """Moves to a new table with the same state, and returns a notice for each loss.

        The views are made anew, so that nothing they have kept can outlive its rows.
        """
        carry = carrier(self.header.dashboard, dashboard)
        state, notices = carry(self.viewer.state)
        old = dict(self.views)
        self.views.clear()
        for view in old.values():
            view.close()
        self.header.dashboard = dashboard
        self._table += 1
        self._arranged = None
        self.viewer.take(dashboard.engine)
        self.viewer.session.rewrite(state, lambda step: carry(step)[0])
        self._on_change()
        for view_id, view in self.views.items():
            if before := old.get(view_id):
                view.scroll_like(before)
                view.resize(before.width, before.height)
                view.sight(before.in_sight)
        return notices

    def updates(self) -> Iterator[Update]:
        """What has changed since the last call. The view under the user's hand comes first."""
        if self._is_interrupted:
            self.viewer.redraw()
            self._is_interrupted = False
        if self._refusal:
            yield Update({"refusal": self._refusal})
            self._refusal = None
        if self._is_mended:
            yield Update({"mended": True})
            self._is_mended = False
        while self.header.outbox:
            yield Update(self.header.outbox.pop(0))
        if self.header.stale:
            header = {"header": self.header.describe(), "table": self._table}
            self.header.stale = False
            yield Update(header | self._arrangement() if self._is_rearranged() else header)
        visible = (self.views[view_id] for view_id in self.viewer.state.visible)
        for view in sorted(visible, key=lambda view: view.id != self._touched):
            shows = view.width and view.height and (view.in_sight or not self.viewer.dragging)
            if shows and (view.stale or view.focus_stale):
                yield self._update(view)
        self.viewer.ahead.follow(self.viewer.engine, self.viewer.state, self.viewer.dragging)

    def _is_rearranged(self) -> bool:
        """Whether more than filters and the selection has changed since the last call."""
        viewer, before = self.viewer, self._arranged
        self._arranged = subject, state = (viewer.redraws, viewer.engine), viewer.state
        if before is None or before[0] != subject:
            return True
        return bool(state.keys_changed_from(before[1]) - BRUSHED)

    def _arrangement(self) -> dict[str, Any]:
        state = self.viewer.state
        labels = {name: self.viewer.label(name) for name in self.viewer.columns}
        terms = [vars(each) for each in page_terms(self.viewer)]
        cells = {
            view.id: {
                "type": state.views[view.id].type,
                "title": title_of(view),
                "titleParts": title_parts(view),
                "terms": [vars(each) for each in view_terms(self.viewer, view.id)] if terms else [],
                "totals": type(view).as_table is not View.as_table or bool(view.shown_columns()),
                "picture": isinstance(view, Plot | Sheet),
                "filtered": bool(state.views[view.id].filters),
                "tools": getattr(view, "tools", ()),
                "form": form(view, labels),
                "look": view.look(),
            }
            for view in self.views.values()
        }
        arrangement = {
            **self.header.grid.describe_arrangement(),
            "playable": self.header.player.playable(),
        }
        look = self.viewer.look()
        return {"look": look, "cells": cells, "arrangement": arrangement, "glossary": terms}

    def _update(self, view: View) -> Update:
        stale, view.stale, view.focus_stale = view.stale, False, False
        message: dict[str, Any] = {"view": view.id}
        try:
            marks, frame = frame_of(view) if stale else ({}, None)
            focus = view.point_out(self.viewer.session.focus)
            message["focus"] = {**vars(focus), "guides": [each.plain() for each in focus.guides]}
            if focus.title is not None and (record := self.viewer.session.focus) is not None:
                for column in list(self.viewer.pictures)[:1]:
                    message["focus"]["image"] = self.viewer.picture_of(record, column)
        except Outdated:
            view.stale = view.focus_stale = True
            raise
        except Exception as error:
            marks, message["error"] = {}, _explain(error, "This view", view.id)
        else:
            if frame is None:
                return Update(message)
            message["frame"] = frame
        return Update(message, view, marks, (view.width, view.height), self.viewer.dragging)

    def _on_change(self, **_changed: object) -> None:
        self.header.refresh()
        specs = self.viewer.state.views
        for view_id, view in list(self.views.items()):
            if view_id not in specs or type(view) is not VIEW_TYPES[specs[view_id].type]:
                self.views.pop(view_id).close()
        for view_id, spec in specs.items():
            if view_id not in self.views:
                self.views[view_id] = VIEW_TYPES[spec.type](view_id, self.viewer)


def _explain(error: Exception, subject: str, name: str) -> str:
    """For the viewer. The `name` of the gesture or view, and any traceback, are for the log."""
    if isinstance(error, UserError):
        return without_place(str(error))
    log.error("%s failed: %s", subject, name, exc_info=error)
    return f"{subject} failed through a fault in the program. The server's log has the details."
