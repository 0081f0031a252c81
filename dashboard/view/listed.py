"""The base of views that list records in rows: what is listed, in which order, and from where."""

from collections.abc import Hashable
from dataclasses import replace
from typing import Any, ClassVar

import param

from dashboard.drawing.message import none_active
from dashboard.engine.questions import paging
from dashboard.model.clauses import EVERYTHING, Clause, Records
from dashboard.model.column import ANY_TYPE
from dashboard.model.errors import UserError
from dashboard.model.state import State
from dashboard.view.context import Context
from dashboard.view.gestures import Keys, gesture
from dashboard.view.settings import ColumnName, checked
from dashboard.view.view import View
from dashboard.wording.formats import records

LONGEST_RUN = 1_000_000  # a run is kept as record ids, which every undo step holds


class Listed(View):
    """The first row shown is the viewer's place, not a setting: scrolling is no step to undo."""

    sort: Any = ColumnName(
        ANY_TYPE, label="Sort by", doc="The column to sort by. With none, the table's own order."
    )
    descending: Any = param.Boolean(False, doc="Sort from the largest value down.")
    show: Any = param.Selector(
        default="active", objects=["all", "active", "selected"], doc="Which records are listed."
    )

    scrolling: ClassVar[tuple[str, ...]] = ("_start",)

    def __init__(self, view_id: str, viewer: Context) -> None:
        self._start = 0
        self._started_in: Hashable = None
        self._listed_under: State = viewer.state
        self._watched_row: int | None = None  # of the window, where a player's pick was in sight
        self._anchor: int | None = None  # where a run that Shift adds begins
        self._led_to, self._seeks = viewer.state.selection, False
        super().__init__(view_id, viewer)

    @gesture
    def sort_by(self, column: str) -> None:
        self.set(**self._next_sort(column))

    @gesture
    def seek(self) -> None:
        """Goes on to the next selected row that is out of sight."""
        self._seeks = self.stale = True

    def _next_selected(self, start: int) -> int | None:
        """The place of the first selected row from `start` on, or else of the first of all."""
        return None

    def _can_seek(self) -> bool:
        return self.show != "selected" and bool(self.viewer.count(self.viewer.state.selected))

    def _lead(self, total: int, size: int) -> None:
        """A selection that is made elsewhere is brought into sight, unless some of it is."""
        selection, seeks = self.viewer.state.selection, self._seeks
        if seeks or (selection is not self._led_to and not self.viewer.dragging):
            self._led_to, self._seeks = selection, False
            start = self._start + size * seeks
            place = self._next_selected(start) if self._can_seek() else None
            if place is not None and not self._start <= place < self._start + size:
                self._start = max(min(place, total - size), 0)

    def _follow(self, total: int, size: int) -> None:
        """A pick that was in sight stays in sight when the player moves it along the list."""
        if self._watched_row is None or self._selected_row(size) is not None:
            return
        if (place := self._next_selected(max(self._start - size, 0))) is not None:
            self._start = max(min(place - self._watched_row, total - size), 0)

    def _selected_row(self, size: int) -> int | None:
        """The first of the window's rows that is selected."""
        place = self._next_selected(self._start)
        row = -1 if place is None else place - self._start
        return row if 0 <= row < size else None

    def _select(self, picked: Clause | None, keys: Keys) -> None:
        """The list stays where it is for its own picks."""
        self.viewer.select(picked, keys)
        self._led_to = self.viewer.state.selection

    def _next_sort(self, column: str) -> dict[str, Any]:
        """Ascending, then descending, then not at all."""
        name = checked(type(self), "sort", column, self.viewer.columns, self.viewer.state.measures)
        if name != self.sort:
            return {"sort": name, "descending": None}
        return {"sort": None, "descending": None} if self.descending else {"descending": True}

    def among(self) -> Clause:
        state = self.viewer.state
        return {"all": state.scope, "active": state.active, "selected": state.selected}[self.show]

    def in_order(self, among: Clause) -> paging.Listing:
        return paging.Listing(among, self.sort, self.descending and self.sort is not None)

    def _first_row(self, total: int, size: int, kind: Hashable) -> int:
        """Where a window of `size` rows starts. Another `kind` of list starts at its top.

        A step of the player makes no other list.
        """
        # Taking a record out of a listed selection must not lose the page.
        state, before = self.viewer.state, self._listed_under
        identity = self.show, kind, self.in_order(EVERYTHING)
        is_refiltered = self.show != "all" and not _filters_alike(before, state)
        if self._started_in and (is_refiltered or identity != self._started_in):
            self._start_over()
        self._started_in, self._listed_under = identity, state
        if self._start >= total:
            self._start = max(total - size, 0)
        if state.play and state.active != before.active:
            self._follow(total, size)
        self._lead(total, size)
        if not state.play or state.selection is None:
            self._watched_row = None
        elif self._can_seek():
            self._watched_row = self._selected_row(size)
        return self._start

    def _start_over(self) -> None:
        self._start, self._watched_row = 0, None

    def _why_empty(self) -> dict[str, Any]:
        viewer = self.viewer
        if not viewer.count(viewer.state.active):
            button = ("Show all records", "show", "all") if viewer.engine.size else None
            return empty(*none_active(viewer.engine.size), button)
        advice = "Click or drag in another view to select records."
        return empty("Nothing is selected.", advice, ("Show active records", "show", "active"))


def _filters_alike(before: State, after: State) -> bool:
    """Whether the filters are the same, but for a player's window."""
    if play := after.play or before.play:
        before, after = (each.without_filter(play.dimension) for each in (before, after))
    return before.active == after.active


def empty(why: str, advice: str, button: tuple[str, str, str | None] | None) -> dict[str, Any]:
    """What happened, what to do, and a button with the setting that would bring rows back."""
    return {"why": why, "advice": advice, "button": button}


def active_run(viewer: Context, listing: paging.Listing, first: int, last: int) -> Records:
    """The active records that are listed from one record to another."""
    selectable = replace(listing, among=listing.among & viewer.state.active)
    ids = paging.run(viewer.engine, selectable, (first, last), LONGEST_RUN)
    if ids is None:
        raise UserError(
            f"Shift-click adds at most {records(LONGEST_RUN)} at a time. "
            "Filter first, or select them in a plot."
        )
    return Records(tuple(ids))
