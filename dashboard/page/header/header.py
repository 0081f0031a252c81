"""The page's header: what it shows, and the gestures that belong to no single view."""

from collections.abc import Mapping
from datetime import datetime
from typing import Annotated, Any

from pydantic import Field

from dashboard.catalog import Dashboard
from dashboard.drawing.font import Font
from dashboard.drawing.theme import DARK, LIGHT
from dashboard.page.export.export_menu import ExportMenu
from dashboard.page.grid.grid_gestures import Grid
from dashboard.page.header.about import About
from dashboard.page.header.chips import Chips
from dashboard.page.header.color_controls import ColorControls
from dashboard.page.header.definitions import Definitions
from dashboard.page.header.help import help_sections
from dashboard.page.header.named_selections import NamedSelections
from dashboard.page.header.search import SearchBox
from dashboard.page.player.player import Player
from dashboard.view.changes.clustering import sample_notices
from dashboard.view.context import Context
from dashboard.view.editor.gestures import Editor
from dashboard.view.gestures import gesture
from dashboard.view.view import View
from dashboard.view.weighting import weighting_note, weighting_words
from dashboard.wording.formats import records

Widths = Annotated[list[Annotated[float, Field(ge=0, le=4)]], Field(max_length=128)]


class Header:
    """`outbox` takes messages that answer a gesture once, for the tools of `header.js`."""

    def __init__(self, viewer: Context, dashboard: Dashboard, views: Mapping[str, View]) -> None:
        self.viewer, self.dashboard, self.views = viewer, dashboard, views
        self.stale = True
        self.as_of = dashboard.as_of
        self.outbox: list[dict[str, Any]] = []
        if dashboard.losses:
            text = "The data has changed since this layout was written."
            notice = {"text": text, "detail": "\n".join(dashboard.losses)}
            self.outbox.append({"notices": {"losses": notice}})
        self.grid, self.player, self.exports = Grid(viewer), Player(viewer), ExportMenu(self)
        self._chips, self._named = Chips(viewer, self.player), NamedSelections(viewer)
        self._colors, self._search = ColorControls(viewer), SearchBox(viewer)
        self._editor, self._about = Editor(viewer, self.refresh), About(viewer)
        self.gesture_parts: list[object] = [
            *(self, self.grid, self.player, self.exports, self._chips, self._named, self._colors),
            *(self._search, self._editor, self._about, Definitions(viewer, self.outbox)),
        ]

    def refresh(self, **_changed: object) -> None:
        self.stale = True

    def date(self, as_of: datetime | None) -> None:
        """Gives the data a new age, which it may have with the same cells."""
        self.stale |= as_of != self.as_of
        self.as_of = as_of

    def describe(self) -> dict[str, Any]:
        """What `header.js` shows."""
        viewer, state = self.viewer, self.viewer.state
        active, selected = viewer.count(state.active), viewer.count(state.selected)
        status = f"{active:,} of {records(viewer.engine.size)}"
        weightless = filter(None, [state.weight and weighting_note(viewer)])
        return {
            "title": state.title,
            "description": state.description,
            "mode": state.mode,
            "status": status if state.selection is None else f"{status}, {selected:,} selected",
            "asOf": self.as_of and self.as_of.isoformat(timespec="seconds"),
            "about": self._about.describe_about(),
            "weighting": weighting_words(viewer),
            "empty": active == 0 < viewer.engine.size,
            "chips": self._chips.describe(selected),
            "controls": self._chips.controls(),
            "editor": self._editor.editor_data(),
            "named": self._named.describe_named(),
            "canUndo": viewer.session.can_undo,
            "canRedo": viewer.session.can_redo,
            "query": self._search.query,
            **self._colors.describe_color(),
            **self.player.describe_player(),
            "warnings": (*self.dashboard.viewers_warnings, *sample_notices(viewer), *weightless),
            "offersCode": not self.dashboard.is_cut,
            "help": help_sections(state),
        }

    @gesture
    def screen(self, dark: bool, ratio: Annotated[float, Field(gt=0)], widths: Widths) -> None:
        self.viewer.screen_theme = DARK if dark else LIGHT
        self.viewer.pixel_ratio = ratio
        self.viewer.screen_font = Font(tuple(widths))
        self.viewer.redraw()

    @gesture
    def rest(self) -> None:
        """A drag has ended. That it is no live gesture brings the sharp frames back."""

    @gesture
    def undo(self) -> None:
        self.viewer.session.undo()

    @gesture
    def redo(self) -> None:
        self.viewer.session.redo()
