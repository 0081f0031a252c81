"""The base of every view."""

from collections.abc import Callable, Container, Hashable, Mapping
from contextlib import suppress
from dataclasses import dataclass, field, replace
from pathlib import Path
from typing import Any, ClassVar, TypeVar

import holoviews as hv
import pandas as pd
import param

from dashboard.drawing.guides import Guide
from dashboard.drawing.marks import Marks
from dashboard.drawing.pane import Layers
from dashboard.drawing.theme import Theme
from dashboard.engine.engine import Engine, Question
from dashboard.model.clauses import Clause
from dashboard.model.errors import UserError
from dashboard.model.state import Settings, State
from dashboard.model.typed_numbers import typed_number
from dashboard.view.cascade import inherited, with_option
from dashboard.view.context import Context
from dashboard.view.gestures import Keys, gesture
from dashboard.view.settings import (
    CLEARED,
    ColumnName,
    Look,
    MeasureName,
    StateColors,
    Trusted,
    can_clear,
    checked,
    settings_of,
)
from dashboard.view.streams import unsubscribe
from dashboard.view.tables import check_few, records_frame
from dashboard.wording.clauses import in_words
from dashboard.wording.formats import sentences
from dashboard.wording.quantities import Quantity

T = TypeVar("T")


@dataclass(frozen=True)
class Frame:
    """One picture of a view.

    `marks` go to its pane by layer, `guides` lie over them, `note` (what is not drawn, and why)
    shows below them, `legend` in its title bar, and `data` is any JSON that its script needs.
    """

    marks: Marks = field(default_factory=dict)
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


class View(StateColors):
    """Declare settings as parameters, turn gestures into clauses, and `draw` the present state.

    A viewer's gestures and drawing take turns on one thread, away from the event loop.
    """

    caption: ClassVar[str]
    script: ClassVar[Path]  # an ES module whose default export is the view's class in the browser
    styles: ClassVar[tuple[Path, ...]] = ()
    help: ClassVar[tuple[tuple[str, str], ...]] = ()  # (do this, to get that), for the overlay
    arranging_help: ClassVar[tuple[tuple[str, str], ...]] = ()  # the same, but not for readers
    layers: ClassVar[Layers] = {}  # none: the view has no pane, and its script draws it
    shows_records: ClassVar[bool] = True  # or else its form offers no state colours
    shows_fields: ClassVar[bool] = False  # of the selected records, so no other view need
    scrolling: ClassVar[tuple[str, ...]] = ()  # the attributes that say how far it is scrolled
    suggested: ClassVar[tuple[str, ...] | None] = None  # the keys that `suggest` may fill in
    resets: ClassVar[Mapping[str, tuple[str, ...]]] = {}  # keys, and those whose change unsets them
    is_wide: ClassVar[bool] = False  # it gets a row of its own where a layout has no grid
    shares_frames: ClassVar[bool] = False  # they follow from state and screen alone; not inherited
    is_offered: ClassVar[bool] = True  # to layouts, and under "Add view"
    to_write: ClassVar[tuple[str, ...]] = ("draw",)  # the methods that a view type must have

    title = param.String("", doc="The heading of the view.")

    def __init__(self, view_id: str, viewer: Context) -> None:
        super().__init__()
        self.id = view_id
        self.viewer = viewer.of_view(view_id)
        self.width = self.height = 0
        self.stale = self.focus_stale = self.in_sight = True
        self.is_titled = True  # or else a picture of it has the dashboard's title
        self._kept: dict[Hashable, tuple[object, Any, list[str]]] = {}
        self._kept_for: Engine | None = None
        self._given: Settings | None = None
        self._labels: object = {}
        self._is_following = False
        self.gesture_parts: list[object] = [self]
        viewer.stream.add_subscriber(self._on_brush)
        viewer.changes.add_subscriber(self._on_change)
        viewer.focus_moves.add_subscriber(self._on_focus)
        self._on_change()
        self.param.watch(self._on_assign, [each.name for each in settings_of(type(self)).values()])

    @classmethod
    def suggest(cls, engine: Engine, state: State, given: Settings) -> Settings:
        """Values, chosen from the data, for the settings that a layout leaves out."""
        return {}

    @classmethod
    def open_keys(cls, given: Settings) -> list[str]:
        """The keys that are left unset, and that reading the view from a layout might fill in."""
        columns = (key for key, each in settings_of(cls).items() if isinstance(each, ColumnName))
        return [
            key for key in (columns if cls.suggested is None else cls.suggested) if key not in given
        ]

    @classmethod
    def averaged(cls, given: Settings, state: State) -> list[str]:
        """The columns whose means the view shows, other than by a measure."""
        return []

    @classmethod
    def conflicts(cls, given: Settings, columns: Container[str]) -> list[tuple[str, str]]:
        """Each key that does not suit the others, with the reason and the fix."""
        return []

    @classmethod
    def warm_up(cls) -> None:
        """Compiles what drawing and gestures need. The server calls it before any page draws."""

    def draw(self) -> Frame:
        raise NotImplementedError

    def draw_still(self) -> Frame:
        """For an exported picture, which lacks whatever the view's script adds."""
        return self.draw()

    def full_height(self) -> int:
        """How high a picture must be to hold what the view is about, where it scrolls."""
        return self.height

    def frame(self, still: bool = False) -> Frame:
        """What it draws, with the notes on the totals that it asked for."""
        self.viewer.notes = []
        frame = self.draw_still() if still else self.draw()
        parts = self.viewer.state.weight and self.unweighted()
        warning = f"Not weighted: {parts}." if parts else ""
        return replace(frame, note=sentences(warning, frame.note, *self.viewer.notes))

    def settle(self) -> None:
        """Notes what a drag will hold on to. Called in place of `draw` where a frame is shared."""

    def unweighted(self) -> str:
        """What it shows that counts each record once though they have weights, such as "ranks"."""
        return ""

    def point_out(self, record: int | None) -> Focus:
        """Called after each `draw`, and whenever the focus moves."""
        return Focus()

    def default_title(self) -> str:
        """What the view shows, in a few words."""
        return self.caption

    def as_table(self) -> pd.DataFrame:
        """The numbers behind the view: here, the active records in the columns that it names."""
        viewer, names = self.viewer, self.shown_columns()
        if not names:
            raise UserError(f'The view "{title_of(self)}" shows no numbers. Choose another.')
        check_few(viewer.count(viewer.state.active))
        return records_frame(viewer.engine, viewer.state.active, names)

    def derived_quantities(self) -> list[Quantity]:
        """The columns of `as_table` that the view works out from its measures."""
        return []

    def as_element(self) -> Any:
        """The view as a HoloViews object in data space."""
        return hv.Table(self.as_table())

    def shown_columns(self) -> list[str]:
        settings = (e for e in settings_of(type(self)).values() if isinstance(e, ColumnName))
        values = (getattr(self, str(each.name)) for each in settings if (each.precedence or 0) >= 0)
        names = (name for each in values for name in (each if isinstance(each, tuple) else [each]))
        return [name for name in dict.fromkeys(names) if name in self.viewer.columns]

    def pick_as(self, action: str, picked: Clause | None, keys: Keys) -> None:
        (self.viewer.filter_to if action == "filter" else self.viewer.select)(picked, keys)

    @property
    def theme(self) -> Theme:
        return self.viewer.theme.recolored(lambda key: getattr(self, key))

    def look(self) -> dict[str, str]:
        """The CSS custom properties of the view's cell."""
        return self.theme.properties()

    def keep(self, slot: Hashable, depends_on: object, make: Callable[[], T]) -> T:
        """The same object as last time while `depends_on` is equal. A kept mark is not resent."""
        if (engine := self.viewer.engine) is not self._kept_for:  # equal questions then differ
            self._kept_for, self._kept = engine, {}
        if slot not in self._kept or self._kept[slot][0] != depends_on:
            before, self.viewer.notes = self.viewer.notes, []
            self._kept[slot] = depends_on, make(), self.viewer.notes
            self.viewer.notes = before
        _, kept, notes = self._kept[slot]
        self.viewer.notes += [each for each in notes if each not in self.viewer.notes]
        return kept

    def ask(self, slot: Hashable, question: Question[T]) -> T:
        """The engine's answer, which is kept."""
        return self.keep(slot, question, lambda: self.viewer.engine.ask(question))

    def sharpness_of(self, slot: Hashable, content: object) -> float:
        """A picture that is already sharp stays so, and is not sent again, while a handle moves."""
        sharpest = self.keep((slot, "sharpest"), content, lambda: [0.0])
        sharpest[0] = max(sharpest[0], self.viewer.sharpness)
        return sharpest[0]

    def set(self, **settings: Any) -> None:
        """Changes the view's own keys in the state, as a step that can be undone.

        None asks for the parameter's default, even where the options give something else.
        """
        self._store({k: self._blank(k) if new is None else new for k, new in settings.items()})

    def refresh(self) -> None:
        """Has the view drawn again, though the state is the same."""
        self.stale = True

    def scroll_like(self, other: "View") -> None:
        """Takes the place of a view of the same type."""
        for name in self.scrolling:
            setattr(self, name, getattr(other, name))

    def close(self) -> None:
        for stream in (self.viewer.stream, self.viewer.changes, self.viewer.focus_moves):
            unsubscribe(stream, self)

    @gesture
    def resize(self, width: int, height: int) -> None:
        self.width, self.height = min(max(width, 0), 4096), min(max(height, 0), 2160)
        self.stale = True

    @gesture
    def sight(self, in_sight: bool) -> None:
        """A view that is scrolled out of sight is not drawn until a drag ends."""
        self.in_sight = in_sight

    @gesture
    def configure(self, key: str, value: Any) -> None:
        """From the settings form."""
        setting = settings_of(type(self)).get(key)
        if isinstance(setting, param.Number) and isinstance(value, str):
            with suppress(ValueError):  # `checked` says what is wanted
                value = typed_number(value)
        if value is not None or setting is None or isinstance(setting, Trusted):
            value = checked(type(self), key, value, self.viewer.columns, self.viewer.state.measures)
        elif can_clear(setting) and self._suggestion(key):
            value = CLEARED  # left out, it would be chosen anew when the layout is loaded
        self.set(**{key: value})

    @gesture
    def reset(self, key: str) -> None:
        """Back to what the options give, or else to what a layout without the key would get."""
        self._require_settable(key)
        above = inherited(self.viewer.state, self._kind, key)
        value = None if above else self._suggestion(key)
        setting = settings_of(type(self))[key]
        if not (above or value) and getattr(setting, "required", False):
            raise UserError(
                f'No column suggests itself for "{setting.label}". Choose one in the settings.'
            )
        self._store({key: value})

    @gesture
    def make_default(self, key: str) -> None:
        """Moves the view's own value to the options for its type."""
        self._require_settable(key)
        state = self.viewer.state
        if (value := state.views[self.id].settings.get(key)) is not None:
            state = with_option(state, self._kind, key, value)
            self.viewer.session.change(state.with_settings(self.id, {key: None}))

    @gesture
    def set_option(self, key: str, value: Any) -> None:
        """Changes the whole dashboard's look. None goes back to the server's or the default."""
        if value is not None or key not in settings_of(Look):
            value = checked(Look, key, value, {})
        self.viewer.session.change(with_option(self.viewer.state, None, key, value))

    @property
    def _kind(self) -> str:
        return self.viewer.state.views[self.id].type

    def _store(self, own: Settings) -> None:
        state = self.viewer.state
        now, new = state.settings(self.id), state.with_settings(self.id, own).settings(self.id)
        changed = {key for key in own if new.get(key) != now.get(key)}
        unset = {key: self._blank(key) for key, by in self.resets.items() if changed & {*by}}
        self.viewer.session.change(state.with_settings(self.id, {**unset, **own}))

    def _require_settable(self, key: str) -> None:
        setting = settings_of(type(self)).get(key)
        if setting is None or isinstance(setting, Trusted):
            checked(type(self), key, None, {})  # which says why not

    def _blank(self, key: str) -> Any:
        """The own value that gives a setting its default: none, unless the options set it."""
        above = inherited(self.viewer.state, self._kind, key)
        setting = settings_of(type(self))[key]
        blank = CLEARED if can_clear(setting) else setting.default
        return None if above is None or above.value == blank else blank

    def _suggestion(self, key: str) -> Any:
        state, settings = self.viewer.state, settings_of(type(self))
        if isinstance(settings[key], ColumnName | MeasureName) or key in (self.suggested or ()):
            others = settings.keys() - {key}
            given = {name: each for name, each in state.settings(self.id).items() if name in others}
            with suppress(UserError):
                return self.suggest(self.viewer.engine, state, given).get(key)
        return None

    def _on_assign(self, *events: Any) -> None:
        """Assigning a parameter is a step like any other. A mistake changes nothing."""
        if not self._is_following:
            try:
                with self.viewer.session.step(object()):
                    for name, value in [(each.name, each.new) for each in events]:
                        self.configure(name.removesuffix("_"), value)
            finally:
                self._given = None
                self._on_change()

    def _on_brush(self, **_changed: object) -> None:
        self.stale = True

    def _on_change(self, **_changed: object) -> None:
        self.stale = True
        state = self.viewer.state
        labels = {name: each.labels for name, each in state.dimensions.items() if each.labels}
        if labels != self._labels:  # any kept text may name a value
            self._labels = labels
            self._kept.clear()
        if self.id in state.views and (given := state.settings(self.id)) != self._given:
            self._given = given
            values = {
                each.name: each.default if given.get(key, CLEARED) == CLEARED else given[key]
                for key, each in settings_of(type(self)).items()
            }
            self._is_following = True
            try:
                self.param.update(values)
            finally:
                self._is_following = False

    def _on_focus(self, **_changed: object) -> None:
        self.focus_stale = True


def title_of(view: View) -> str:
    """With the view's own filters."""
    return " ".join(filter(None, title_parts(view)))


def title_parts(view: View) -> tuple[str, str]:
    """What it shows, and its own filters in brackets."""
    with suppress(UserError, KeyError):  # the view itself says what is wrong
        title = str(view.title or view.default_title())
        own = "; ".join(in_words(view.viewer, each) for each in view.viewer.state.own_filters)
        return title, own and f"({own})"
    return view.caption, ""
