"""The base of every view."""

from collections.abc import Callable, Hashable, Mapping
from dataclasses import dataclass, field, replace
from pathlib import Path
from typing import Any, ClassVar, TypeVar

import param

from dashboard.engine.engine import Engine
from dashboard.model.state import Settings, State
from dashboard.views.gestures import gesture
from dashboard.views.guides import Guide
from dashboard.views.marks import Mark
from dashboard.views.pane import Layers
from dashboard.views.settings import HexColor, Trusted, checked, settings_of
from dashboard.views.theme import Theme
from dashboard.views.viewer import Viewer

T = TypeVar("T")


@dataclass(frozen=True)
class Frame:
    """One picture of a view.

    `marks` go to its pane by layer, `guides` lie over them, `note` (what is not drawn, and why)
    shows below them, `legend` in its title bar, and `data` is any JSON that its script needs.
    """

    marks: Mapping[str, Mark | None] = field(default_factory=dict)
    guides: tuple[Guide, ...] = ()
    note: str = ""
    legend: Mapping[str, Any] | None = None
    data: Any = None


@dataclass(frozen=True)
class Focus:
    """How a view points out the focused record. `tip` shows only beside the pointer."""

    guides: tuple[Guide, ...] = ()
    title: str | None = None
    tip: tuple[tuple[str, str], ...] = ()
    data: Any = None


class View(param.Parameterized):
    """Declare settings as parameters, turn gestures into clauses, and `draw` the present state.

    A viewer's gestures and drawing take turns on one thread, away from the event loop.
    """

    caption: ClassVar[str]
    script: ClassVar[Path]  # an ES module whose default export is the view's class in the browser
    styles: ClassVar[tuple[Path, ...]] = ()
    help: ClassVar[tuple[tuple[str, str], ...]] = ()  # (do this, to get that), for the overlay
    layers: ClassVar[Layers] = {}  # none: the view has no pane, and its script draws it

    title = param.String("", doc="The heading of the view.")
    active_color = HexColor(label="Active", doc="The colour of active records.")
    selected_color = HexColor(label="Selected", doc="The colour of selected records.")

    def __init__(self, view_id: str, viewer: Viewer) -> None:
        super().__init__()
        self.id = view_id
        self.viewer = viewer
        self.width = self.height = 0
        self.stale = self.focus_stale = True
        self._kept: dict[Hashable, tuple[Hashable, Any]] = {}
        viewer.changes.add_subscriber(self._on_change)
        viewer.focus_moves.add_subscriber(self._on_focus)
        self._on_change()

    @classmethod
    def suggest(cls, engine: Engine, state: State, given: Settings) -> Settings:
        """Values, chosen from the data, for the settings that a layout leaves out."""
        return {}

    @classmethod
    def warm_up(cls) -> None:
        """Compiles what drawing needs. The server calls it once, in the background."""

    def draw(self) -> Frame:
        raise NotImplementedError

    def point_out(self, record: int | None) -> Focus:
        """Called after each `draw`, and whenever the focus moves."""
        return Focus()

    @property
    def theme(self) -> Theme:
        shared = self.viewer.theme
        active, selected = (
            self.active_color or shared.active,
            self.selected_color or shared.selected,
        )
        return replace(shared, active=active, selected=selected)

    def keep(self, slot: Hashable, depends_on: Hashable, make: Callable[[], T]) -> T:
        """The same object as last time while `depends_on` is equal. A kept mark is not resent."""
        if slot not in self._kept or self._kept[slot][0] != depends_on:
            self._kept[slot] = depends_on, make()
        return self._kept[slot][1]

    def set(self, **settings: Any) -> None:
        """Changes the view's own keys in the state, as a step that can be undone."""
        self.viewer.session.change(self.viewer.state.with_settings(self.id, settings))

    def close(self) -> None:
        for stream in (self.viewer.changes, self.viewer.focus_moves):
            stream._subscribers = [  # HoloViews has no public way to remove one subscriber
                each
                for each in stream._subscribers
                if getattr(each[1], "__self__", None) is not self
            ]

    @gesture
    def resize(self, width: int, height: int) -> None:
        self.width, self.height = min(max(width, 0), 4096), min(max(height, 0), 2160)
        self.stale = True

    @gesture
    def configure(self, key: str, value: Any) -> None:
        """From the settings form."""
        setting = settings_of(type(self)).get(key)
        unset = value is None and setting is not None and not isinstance(setting, Trusted)
        self.set(**{key: None if unset else checked(type(self), key, value, self.viewer.columns)})

    def _on_change(self, **_changed: object) -> None:
        self.stale = True
        state = self.viewer.state
        if self.id in state.views:
            given = state.settings(self.id)
            settings = settings_of(type(self)).items()
            self.param.update({each.name: given.get(key, each.default) for key, each in settings})

    def _on_focus(self, **_changed: object) -> None:
        self.focus_stale = True
