"""Gives open pages new data, and tells them when their layout has changed or broken."""

from collections.abc import Callable, Mapping
from dataclasses import replace
from datetime import UTC, datetime
from functools import partial
from typing import Any
from weakref import WeakKeyDictionary

from dashboard.catalog import Dashboard
from dashboard.catalog.carrying import fitted, portable
from dashboard.catalog.catalog import Catalog, Reading
from dashboard.catalog.renewal import has_same_cells, recut, redescribed, renewed, successor
from dashboard.catalog.scopes import grounds_of
from dashboard.drawing.color.memory import ColorMemory
from dashboard.layout.scope import Scope
from dashboard.model.errors import UserError
from dashboard.model.state import State
from dashboard.page.board import Board
from dashboard.page.live import LivePage

Notice = dict[str, Any] | None
_REOPEN = {"reload": "Open the new one"}
_TAKE_EDIT = {**_REOPEN, "gesture": "leave_layout"}


class Freshness:
    """`pages` are the open ones, each with the name of its dashboard.

    `latest` gives what a page's viewer would get now.
    """

    def __init__(
        self,
        catalog: Catalog,
        pages: Mapping[LivePage, str],
        latest: Callable[[LivePage], Dashboard | None],
    ) -> None:
        self.catalog, self.pages, self._latest = catalog, pages, latest
        # Of a page whose table has emptied: its state before, and what was left of that.
        self._parked: WeakKeyDictionary[Board, tuple[dict[str, Any], State]] = WeakKeyDictionary()
        self._colors: dict[tuple[str, Scope], ColorMemory] = {}  # by dashboard
        self._rules: dict[str, object] = {}  # by dashboard, its rules at its last change
        catalog.listeners.append(self._on_change)
        catalog.age_listeners.append(self._on_change)

    def greet(self, page: LivePage) -> None:
        name = self.pages[page]
        if self.catalog.file_of(name):
            self._rules.setdefault(name, self._rule_of(name))
            page.act(partial(self._share_colors, name))
            page.act(partial(self._update, name, page))

    def _on_change(self, name: str) -> None:
        """Redrawing every page at once would hold up all gestures. A new rule does not wait."""
        rule, before = self._rule_of(name), self._rules.get(name)
        self._rules[name] = rule
        for page, its_name in list(self.pages.items()):
            if its_name == name:
                act = page.act_in_a_pause if rule == before else page.act
                act(partial(self._update, name, page))

    def _rule_of(self, name: str) -> object:
        latest = self.catalog.dashboards.get(name)
        return latest and (latest.access, grounds_of(latest))

    def _share_colors(self, name: str, board: Board) -> None:
        viewers = name, board.header.dashboard.scope
        board.viewer.color_memory = self._colors.setdefault(viewers, ColorMemory())

    def _update(self, name: str, page: LivePage, board: Board) -> None:
        """An open page keeps its layout, so that an edit never takes away what someone is doing."""
        mine, latest = board.header.dashboard, self._latest(page)
        if name in self.catalog.dashboards and not (latest and latest.scope == mine.scope):
            return  # its socket is about to be closed
        if latest and latest.access and latest.access != mine.access:  # for downloads and links
            source = {**mine.source, "access": latest.access.plain()}
            mine = board.header.dashboard = replace(mine, access=latest.access, source=source)
        if not (mine.data and mine.edition):
            return
        if not (latest and latest.edition and latest.file == mine.file):
            text = "This dashboard has been removed from the server, and gets no new data."
            gone = _aged(text, mine.data.read_at) | (_REOPEN if latest else {})
            board.header.outbox.append({"notices": {"layout": gone, "data": None}})
            return
        reading = self.catalog.readings.get(name) or Reading()
        problem = self.catalog.problem_for_viewers(name, mine.is_cut)
        is_edited = not mine.edition.is_like(latest.edition)
        notices: dict[str, Notice] = {"layout": None}
        if problem and reading.is_layout_broken:
            text = "The layout has mistakes. This is its last good version."
            notices["layout"], problem = _aged(text, reading.at, problem), None
        elif is_edited:
            notices["layout"] = {"text": "This dashboard's layout has changed.", **_TAKE_EDIT}
        try:
            if is_edited and mine.is_cut:
                new = recut(mine, latest)
            elif is_edited:
                new = renewed(mine, latest.parts, self.catalog.tables)
            else:
                new = mine if has_same_cells(mine, latest) else latest
            notices |= {} if new is mine else self._move(board, new)
        except UserError as error:
            text = "The new data does not fit this page."
            notices["data"] = _aged(text, mine.data.read_at, str(error))
        else:
            is_followed = successor(new.parts[0], latest.parts) is not None
            board.header.date(self.catalog.as_of(name) if is_followed else board.header.as_of)
            left_behind = _left_behind(new, latest) if is_edited else None
            notices["data"] = left_behind or self._about_data(new, reading, problem)
        board.header.outbox.append({"notices": notices})

    def _about_data(self, mine: Dashboard, reading: Reading, problem: str | None) -> Notice:
        if reading.is_being_written:
            return _aged("The data file is still being written.", reading.at)
        if reading.is_slow:
            return _aged("The data is taking long to reload.", reading.at)
        if not mine.engine.size and self.catalog.tables.emptied([mine.parts[0].source]):
            return {"text": "The data has no records at present.", "detail": problem}
        if problem:
            return _aged("The data could not be reloaded.", reading.at, problem)
        if mine.scope.rows is not None and not mine.engine.size:
            return {"text": "No record of this dashboard is open to you. Ask whoever runs it."}
        if not all(each.engine.size for each in mine.parts[1:]):
            return {"text": "A lookup has no rows at present, so its columns are empty."}
        return None

    def _move(self, board: Board, new: Dashboard) -> dict[str, Notice]:
        """Picks outlast a table that is emptied and filled again, if the page is left alone."""
        old, viewer = board.header.dashboard, board.viewer
        before, left = self._parked.pop(board, (None, None))
        before = before if left == viewer.state else None
        if old.engine.size and not new.engine.size:
            before = portable(viewer.state, old)
        losses = board.take(new)
        state, described = viewer.state, partial(redescribed, old=old, new=new)
        if before and new.engine.size:
            state, losses = fitted(before, new)
        if (state := described(state)) != viewer.state:
            viewer.session.rewrite(state, described)
        if before and not new.engine.size:
            self._parked[board] = before, viewer.state
        if losses:
            return {"losses": {"text": "The data has changed.", "detail": "\n".join(losses)}}
        return {"losses": None} if before else {}


def _left_behind(mine: Dashboard, latest: Dashboard) -> Notice:
    """About the first source of a page that the layout has stopped naming."""
    for at, part in enumerate(mine.parts):
        if successor(part, latest.parts) is None:
            what = "a lookup on this page" if at else "this page's data"
            text = f"The new layout reads {what} otherwise or not at all, so it is not updated."
            return _aged(text, part.read_at)
    return None


def _aged(text: str, read_at: datetime | None, detail: str | None = None) -> dict[str, Any]:
    """The page counts on from `age`, since its clock may differ from the server's."""
    age = {"age": (datetime.now(UTC) - read_at).total_seconds()} if read_at else {}
    return {"text": text, "detail": detail, **age}
