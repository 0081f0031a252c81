"""The gestures that arrange the page: views, their places, tabs, and the words above them."""

from collections.abc import Collection
from dataclasses import dataclass, replace
from itertools import count
from typing import Annotated, Any, Literal

from pydantic import Field, StringConstraints

from dashboard.defaults.completion import NoSuggestionError, completed
from dashboard.layout import tiling
from dashboard.layout.boxes import Floor
from dashboard.model.errors import UserError, did_you_mean
from dashboard.model.numbering import unused
from dashboard.model.state import MOST_VIEWS, Mode, Settings, State, Tab, ViewSpec
from dashboard.view.context import Context
from dashboard.view.gestures import gesture
from dashboard.view.registry import offered_types
from dashboard.view.setting_wording import setting_label
from dashboard.views.registry import VIEW_TYPES
from dashboard.wording.quantities import COUNT

Title = Annotated[str, StringConstraints(strip_whitespace=True, max_length=200)]
Description = Annotated[str, StringConstraints(strip_whitespace=True, max_length=5000)]
Pixels = Annotated[float, Field(ge=-1e5, le=1e5)]
Unit = Annotated[float, Field(ge=1e-4, le=1e8)]

_FIRST_TAB = "Overview"


@dataclass
class Grid:
    viewer: Context

    def describe_arrangement(self) -> dict[str, Any]:
        """What `grid.js`, `strip.js` and `adding.js` show."""
        state = self.viewer.state
        tab = state.open_tab
        return {
            "title": state.title,
            "description": state.description,
            "mode": state.mode,
            "about": state.about,
            "types": [[kind, view.caption] for kind, view in offered_types().items()],
            "tabs": [each.title for each in state.tabs],
            "tab": state.tab,
            "expanded": state.expanded,
            "views": tab.views,
            "grid": tab.grid,
            "heights": tab.heights,
            "widths": tab.widths,
            "gutters": _gutters(Floor(tab)) if tab.grid else [],
        }

    @gesture
    def reword(self, title: Title, description: Description, mode: Mode | None = None) -> None:
        self.viewer.change(
            title=title, description=description, mode=mode or self.viewer.state.mode
        )

    @gesture
    def add_view(self, kind: str) -> None:
        state = self.viewer.state
        if kind not in offered_types():
            raise UserError(
                f'There is no view type "{kind}". {did_you_mean(kind, offered_types())}'
            )
        try:
            spec = completed(ViewSpec(kind), self.viewer.engine, state)
        except UserError as error:
            caption, reason = VIEW_TYPES[kind].caption, str(error)
            if isinstance(error, NoSuggestionError):
                reason = f'"{setting_label(kind, error.key)}" needs one of type {error.types}.'
            raise UserError(f'"{caption}" was not added, as no columns suit it: {reason}') from None
        view = unused(kind, state.views)
        self._add(view, spec, tiling.appended(state.open_tab, view), is_chosen=True)

    @gesture
    def explain_change(self, view: str, measure: str) -> None:
        """Expands the change view of a headline tile's measure, and adds one if there is none."""
        state = self._state_with(view)
        tiles = state.settings(view)
        if state.views[view].type != "numbers" or measure not in (tiles.get("measures") or [COUNT]):
            raise UserError("That tile is gone. Choose another.")
        asked = _comparison(state, {**tiles, "measure": measure})
        changes = (name for name, each in state.views.items() if each.type == "change")
        own = state.views[view].filters
        alike = (name for name in changes if state.views[name].filters == own)
        placed = (name for name in alike if any(name in tab.views for tab in state.all_tabs))
        found = next((e for e in placed if _comparison(state, state.settings(e)) == asked), None)
        if found is None:
            found = unused("change", state.views)
            state = _with_view(state, found, ViewSpec("change", asked, own))
            state = state.with_tab(tiling.appended(state.open_tab, found))
        self._arrange(replace(state, tab=state.tab_of(found), expanded=found))

    @gesture
    def duplicate_view(self, view: str) -> None:
        state = self._state_with(view)
        spec = state.views[view]
        copy = unused(spec.type, state.views)
        try:
            tab = tiling.split(state.open_tab, view, copy, "right")
        except UserError:
            tab = tiling.appended(state.open_tab, copy)
        self._add(copy, spec, tab)

    @gesture
    def remove_view(self, view: str) -> None:
        state = self._state_with(view)
        self._arrange(_without_views(state, [view]).with_tab(tiling.without(state.open_tab, view)))

    @gesture
    def confine_filters(self, view: str) -> None:
        """Makes the dashboard's filters the view's own."""
        state = self._state_with(view)
        if not state.filters:
            raise UserError("No dimension has a filter. Set one, and then give it to the view.")
        own = {**state.views[view].filters, **state.filters}
        self._arrange(replace(state, filters={}).with_view_filters(view, own.values()))

    @gesture
    def release_filters(self, view: str, to_all: bool) -> None:
        """Takes a view's own filters away, and with `to_all` makes them the dashboard's."""
        state = self._state_with(view)
        filters = {**state.filters, **state.views[view].filters} if to_all else state.filters
        self._arrange(replace(state, filters=filters).with_view_filters(view, ()))

    @gesture
    def move_view(self, view: str, target: str, side: tiling.Side | Literal["swap"]) -> None:
        state = self._state_with(view, target)
        if view == target:
            return
        if side == "swap":
            tab = tiling.swapped(state.open_tab, view, target)
        else:
            tab = tiling.split(tiling.without(state.open_tab, view), target, view, side)
        self._arrange(replace(state, expanded=None).with_tab(tab))

    @gesture
    def move_to_tab(self, view: str, tab: int | None) -> None:
        """Opens that tab. None is a new one."""
        state = self._state_with(view)
        if tab != state.tab:
            state = state.with_tab(tiling.without(state.open_tab, view))
            state = _with_new_tab(state) if tab is None else _opened(state, tab)
            self._arrange(state.with_tab(tiling.appended(state.open_tab, view)))

    @gesture
    def move_gutter(
        self, view: str, axis: Literal[0, 1], by: Pixels, unit: Unit | None = None
    ) -> None:
        state = self._state_with(view)
        self._arrange(state.with_tab(tiling.resized(state.open_tab, view, axis, by, unit)))

    @gesture
    def expand(self, view: str | None) -> None:
        state = self.viewer.state if view is None else self._state_with(view)
        self._arrange(replace(state, expanded=view))

    @gesture
    def open_tab(self, tab: int) -> None:
        if tab != self.viewer.state.tab:
            self._arrange(_opened(self.viewer.state, tab))

    @gesture
    def add_tab(self) -> None:
        self._arrange(_with_new_tab(self.viewer.state))

    @gesture
    def rename_tab(self, title: Title) -> None:
        state = self._state_with_tabs()
        if not title:
            raise UserError("A tab needs a name. Type one.")
        if title != state.open_tab.title and title in (tab.title for tab in state.tabs):
            raise UserError(f'There is already a tab "{title}". Choose another name.')
        self._arrange(state.with_tab(replace(state.open_tab, title=title)))

    @gesture
    def shift_tab(self, by: Literal[-1, 1]) -> None:
        state = self._state_with_tabs()
        tabs, to = list(state.tabs), min(max(state.tab + by, 0), len(state.tabs) - 1)
        tabs.insert(to, tabs.pop(state.tab))
        self._arrange(replace(state, tabs=tuple(tabs), tab=to))

    @gesture
    def remove_tab(self) -> None:
        """Removes the open tab with its views. The last tab that is left needs no tab bar."""
        state = self._state_with_tabs()
        tabs = tuple(tab for tab in state.tabs if tab != state.open_tab)
        state = _without_views(state, state.open_tab.views)
        if len(tabs) == 1:
            self._arrange(replace(state, tabs=(), tab=0).with_tab(tabs[0]))
        else:
            self._arrange(replace(state, tabs=tabs, tab=max(state.tab - 1, 0)))

    def _arrange(self, state: State) -> None:
        self.viewer.session.change(state)

    def _add(self, view: str, spec: ViewSpec, tab: Tab, is_chosen: bool = False) -> None:
        state = self.viewer.state.with_chosen(view, spec.settings if is_chosen else {})
        self._arrange(_with_view(state, view, spec).with_tab(tab))

    def _state_with(self, *views: str) -> State:
        for view in views:
            if view not in self.viewer.state.open_tab.views:
                raise UserError("That view is not on this tab. Open its tab first.")
        return self.viewer.state

    def _state_with_tabs(self) -> State:
        if not self.viewer.state.tabs:
            raise UserError("This dashboard has no tabs. Add one first.")
        return self.viewer.state


def _gutters(floor: Floor) -> list[dict[str, Any]]:
    """Places are the numbers of grid lines, from 0."""
    return [
        {
            "view": gutter.view,
            "axis": gutter.axis,
            "line": floor.lines[gutter.axis].index(gutter.at),
            "span": [floor.lines[1 - gutter.axis].index(end) for end in gutter.span],
            "percent": round(100 * gutter.at / floor.lines[gutter.axis][-1]),
        }
        for gutter in tiling.gutters(floor)
        if gutter.view
    ]


def _comparison(state: State, settings: Settings) -> Settings:
    """The keys of a change view that say what it compares, with their defaults."""
    keys = {
        "measure": settings.get("measure") or COUNT,
        "time": settings.get("time") or state.calendar.time,
        "compare": settings.get("compare", "period"),
    }
    return {key: each for key, each in keys.items() if each}


def _with_view(state: State, view: str, spec: ViewSpec) -> State:
    if len(state.views) >= MOST_VIEWS:
        raise UserError(f"A dashboard has at most {MOST_VIEWS} views. Remove one first.")
    return replace(state, views={**state.views, view: spec}, expanded=None)


def _without_views(state: State, gone: Collection[str]) -> State:
    views = {view: spec for view, spec in state.views.items() if view not in gone}
    if not views:
        raise UserError("A dashboard needs at least one view. Add another first.")
    return replace(state, views=views, expanded=None)


def _opened(state: State, tab: int) -> State:
    if not 0 <= tab < len(state.all_tabs):
        raise UserError("That tab is gone. Choose another.")
    return replace(state, tab=tab, expanded=None)


def _with_new_tab(state: State) -> State:
    tabs = state.tabs or (replace(state.open_tab, title=_FIRST_TAB),)
    titles = (f"Tab {number}" for number in count(len(tabs) + 1))
    new = Tab(next(title for title in titles if all(tab.title != title for tab in tabs)))
    return _opened(replace(state, tabs=(*tabs, new), grid=(), heights=(), widths=()), len(tabs))
