"""Reads plain data with a table that it may not fit, and drops the least that must go."""

from collections.abc import Callable, Mapping
from dataclasses import replace
from typing import Any

from dashboard.layout import tiling
from dashboard.layout.entry import Entry, Findings, KeyPath
from dashboard.model.errors import UserError
from dashboard.model.state import State
from dashboard.view.settings import ColumnName, MeasureName, settings_of
from dashboard.views.registry import VIEW_TYPES

_DROPPED = object()


class Pruning:
    """`layout` is a copy of the data, which shrinks. `report` is that of the last reading."""

    def __init__(self, plain: Mapping[str, Any], spellings: Mapping[KeyPath, str] = {}) -> None:
        self.layout: dict[str, Any] = _swept(plain)
        self.report = Findings(spellings=dict(spellings))
        self._lost_views: list[str] = []

    def state(
        self, read: Callable[[Entry], State], on_drop: Callable[[Any, KeyPath, str], None]
    ) -> State:
        """`on_drop` gets the data as it was read, and the path and reason of each loss."""
        while True:
            self._sweep()
            state = read(Entry(self.layout, self.report))
            lost = [("views", view) for view in self._lost_views]
            if not (found := [each for each in self.report.found if each[0][:2] not in lost]):
                break
            as_read = _swept(self.layout)
            for path, reason in found:
                if self.drop(path, reason):
                    on_drop(as_read, path, reason)
        for view in self._lost_views:
            state = without_view(state, view)
        return state

    def drop(self, path: KeyPath, reason: str = "") -> bool:
        """Marks the least that must go for a mistake. False if it has gone already."""
        match path:
            case () | ("version", *_):
                raise UserError(f"The state cannot be read: {reason}")
            case ("views", str(view), *_) if view in self._lost_views:
                return False
            case ("views", str(view)) | ("views", str(view), "type"):
                self._lost_views.append(view)
                self.layout["views"][view] = {}  # it holds its place until the grid has been read
                return True
        path = self._least_part(path)
        holder: Any = self.layout
        key = path[0]
        for step in path[1:]:
            inner = holder.get(key) if isinstance(holder, dict) else holder[key]
            is_item = isinstance(inner, list) and isinstance(step, int)
            if not (is_item or (isinstance(inner, dict) and step in inner)):
                break
            holder, key = inner, step
        if isinstance(holder, dict) and key not in holder:
            raise UserError(f"The state cannot be read: {reason}")
        was, holder[key] = holder[key], _DROPPED
        is_setting = path[0] in ("views", "options")
        if is_setting and isinstance(holder, list) and all(each is _DROPPED for each in holder):
            self.drop(path[:-1], reason)  # so that other columns are suggested
        return was is not _DROPPED

    def follow_up(self, as_read: Mapping[str, Any], path: KeyPath) -> None:
        """A view that has lost what it is about goes. Another loses a title that may be untrue."""
        if path[0] not in ("views", "options") or len(path) < 3:
            return
        key = str(path[2])
        if key != "filters" and not self.has_dropped(path[:3]):
            return  # a list has become shorter
        for view, spec in (as_read.get("views") or {}).items():
            takes_option = path[:2] == ("options", spec.get("type")) and key not in spec
            kind = VIEW_TYPES.get(str(spec.get("type")))  # its plug-in may have been removed
            if not (kind and (path[:2] == ("views", view) or takes_option)):
                continue
            setting = settings_of(kind).get(key)
            if getattr(setting, "required", False):
                self.drop(("views", view))
            elif "title" in spec and isinstance(setting, ColumnName | MeasureName | None):
                self.drop(("views", view, "title"))

    def has_dropped(self, path: KeyPath) -> bool:
        """Since the last reading."""
        return _moved(self.layout, path) is None

    def _least_part(self, path: KeyPath) -> KeyPath:
        match path:
            case ("selection" | "clusters" | "grid" | "tabs" | "heights" | "widths", *_):
                return path[:1]
            case ("play", "dimension") | ("color", "by"):
                return path[:1]
            case ("keep", *_):
                return path[: 2 if isinstance(self.layout["keep"], list) else 1]
            case ("selections", int(), *_) | ("filters" | "measures" | "computed", *_):
                return path[:2]
            case ("views", _, "filters", *_):
                return path[:4]
            case ("dimensions", *_):
                return path[:3]
        return path

    def _sweep(self) -> None:
        moves = ((_moved(self.layout, at), typed) for at, typed in self.report.spellings.items())
        self.report = Findings(spellings={at: typed for at, typed in moves if at})
        self.layout = _swept(self.layout)


def without_view(state: State, view: str) -> State:
    if not any(view in tab.views for tab in state.all_tabs) and view not in state.views:
        return state
    home = replace(state, tab=state.tab_of(view))
    return replace(
        home.with_tab(tiling.without(home.open_tab, view)),
        views={name: spec for name, spec in state.views.items() if name != view},
        tab=state.tab,
        expanded=None if state.expanded == view else state.expanded,
    )


def _swept(value: Any) -> Any:
    """A deep copy without what is marked as dropped."""
    if isinstance(value, Mapping):
        return {str(key): _swept(each) for key, each in value.items() if each is not _DROPPED}
    if isinstance(value, list | tuple):
        return [_swept(each) for each in value if each is not _DROPPED]
    return value


def _moved(holder: Any, path: KeyPath) -> KeyPath | None:
    """Where an entry stands once the lists have closed their gaps. None if it is not there."""
    moved: list[str | int] = []
    for step in path:
        if isinstance(holder, list) and isinstance(step, int) and step < len(holder):
            moved.append(sum(each is not _DROPPED for each in holder[:step]))
        elif isinstance(holder, dict) and step in holder:
            moved.append(step)
        else:
            return None
        if (holder := holder[step]) is _DROPPED:
            return None
    return tuple(moved)
