"""The settings and gestures that order, flip, hide and zoom the axes. None of them filters."""

from dataclasses import replace
from typing import TYPE_CHECKING, Annotated, Any, Literal, get_args

import param
from pydantic import Field

from dashboard.drawing.geometry.grid import TITLE
from dashboard.drawing.geometry.ticks import ticks
from dashboard.model.column import DRAWABLE, find_column
from dashboard.model.errors import UserError
from dashboard.model.scale import Scale
from dashboard.view.gestures import gesture
from dashboard.view.jitter import jitter_key, with_jitter
from dashboard.view.parts import Part
from dashboard.view.settings import AxisNames, ColumnNames
from dashboard.views.parallel.axis_layout import MOST_ZOOM, Arrangement, Overflow, Room, Zoom
from dashboard.views.parallel.heads import Slant
from dashboard.views.parallel.scales import Sharing, aligned
from dashboard.wording.shared_starts import differing_parts

if TYPE_CHECKING:
    from dashboard.views.parallel.view import Parallel  # noqa: F401

_LONGEST_LEAD = 160
_MOST_TO_HIDE = 24  # of more axes than this, hiding would leave too small a part

Index = Annotated[int, Field(ge=0)]
AxisKey = Index | str  # the page gives one of `axis_keys`, since a place may be out of date
Share = Annotated[float, Field(ge=0, le=1)]


class AxisList(Part["Parallel"]):
    axes: Any = AxisNames(
        default=(), doc="The dimensions that get an axis, in order. One may repeat."
    )
    flipped: Any = ColumnNames(default=(), precedence=-1, doc="The axes that run from high to low.")
    collapsed: Any = ColumnNames(
        default=(), precedence=-1, doc="The axes that are switched off in this view alone."
    )
    scales: Any = param.Selector(
        objects=list(get_args(Sharing)),
        doc="Axes of numbers have their `own` scales, one that is `shared`, or `standard` ones "
        "on which means and standard deviations line up.",
    )
    jitter: Any = jitter_key()
    horizontal: Any = param.Boolean(
        False, doc="Lay the axes on their side, for a tall, narrow cell."
    )
    label_angle: Any = param.Number(
        None, bounds=(0, 90), doc="The slant of the labels in degrees. With none, what fits."
    )
    min_spacing: Any = param.Integer(
        50, bounds=(16, 400), label="Least spacing", doc="The least pixels between two axes."
    )
    overflow: Any = param.Selector(
        objects=["auto", *get_args(Overflow)],
        label="Too many axes",
        precedence=1,
        doc="For axes that do not fit. `auto` hides the last, or scrolls if there are over 24.",
    )
    toggles: Any = param.Boolean(
        True, precedence=1, doc="A button for each axis under the plot, once one is hidden."
    )
    zoom: Any = param.Number(1, bounds=(1, MOST_ZOOM), precedence=-1, doc="Enlarges the plot.")
    pan_across: Any = param.Number(
        0, bounds=(0, 1), precedence=-1, doc="How far the plot is scrolled towards its last axis."
    )
    pan_along: Any = param.Number(
        0, bounds=(0, 1), precedence=-1, doc="How far a zoomed plot is scrolled up its axes."
    )

    _carried: tuple[int, int, tuple[str, ...], list[int]] | None = None

    def arrangement(self) -> tuple[Arrangement, Slant]:
        viewer = self.viewer
        depends_on = (
            (viewer.state.dimensions, viewer.font),
            (self.view.width, self.view.height, self.horizontal, self.min_spacing, self.overflow),
            (self.axes, self.flipped, self.collapsed, self.label_angle, self.view.ordering.foot()),
            (self.zoom, self.pan_across, self.pan_along, self.scales, self.jitter, self.view.facet),
        )
        return self.view.keep("arrangement", depends_on, self._arranged)

    def _arranged(self) -> tuple[Arrangement, Slant]:
        viewer, wanted = self.viewer, self.wanted()
        if not wanted:
            raise UserError("There is no axis to draw. Show or add one.")
        view, foot = self.view, self.view.ordering.foot()
        room = Room(
            view.width, view.height, self.horizontal, self.min_spacing, self._overflow(), foot=foot
        )
        room = replace(room, title=TITLE if view.facet else 0)
        slant, shown = Slant(), wanted[: room.holds(len(wanted))]
        short = differing_parts(viewer.label(self.axes[index]) for index in wanted)
        if not self.horizontal:
            room = replace(room, lead=self._lead(self.axes[wanted[0]]))
            shown = shown[: room.holds(len(shown))]
            labels = [viewer.label(self.axes[index]) for index in shown]
            labels = [short.get(each, each) for each in labels]
            spacing = room.spacing(len(shown))
            slant = Slant.of(labels, viewer.font, spacing, self.view.height, self.label_angle)
            room = replace(room, head=slant.head, tail=slant.tail(labels[-1], viewer.font))
            shown = shown[: room.holds(len(shown))]
        by_name = self.scales_of([self.axes[index] for index in shown])
        scales = {index: by_name[self.axes[index]] for index in shown}
        zoom = Zoom(self.zoom, self.pan_across, self.pan_along)
        return Arrangement(scales, room, zoom), replace(slant, shortened=short)

    def scales_of(self, names: list[str]) -> dict[str, Scale]:
        viewer = self.viewer
        return {
            name: replace(
                with_jitter(viewer, own) if self.jitter else own, flipped=name in self.flipped
            )
            for name, own in aligned(viewer, names, self.scales).items()
        }

    def _lead(self, name: str) -> int:
        """The room that the first axis's ticks need on its left."""
        marks = ticks(self.viewer.columns[name], self.viewer.scale(name), self.view.height // 13)
        widest = max((self.viewer.font.width(each.label[:100]) for each in marks), default=0)
        return min(round(widest) + 15, self.view.width // 5, _LONGEST_LEAD)

    def shown(self) -> list[int]:
        """The indices of the axes that are neither switched off nor short of room."""
        return list(self.arrangement()[0].scales) if self.wanted() else []

    def wanted(self) -> list[int]:
        return [
            index
            for index, name in enumerate(self.axes)
            if name not in self.collapsed and not self.viewer.state.dimension(name).hidden
        ]

    def _overflow(self) -> Overflow:
        if self.overflow != "auto":
            return self.overflow
        return "hide" if len(self.wanted()) <= _MOST_TO_HIDE else "scroll"

    def axis_keys(self) -> list[str]:
        """What each axis is called, wherever it stands: "2 price" is the second one of price."""
        return [f"{self.axes[:at].count(name) + 1} {name}" for at, name in enumerate(self.axes)]

    def index_of(self, axis: int | str) -> int:
        keys = self.axis_keys()
        if axis not in (keys if isinstance(axis, str) else range(len(keys))):
            raise UserError("That axis is no longer there. Try again.")
        return keys.index(axis) if isinstance(axis, str) else axis

    @gesture
    def carry(self, axis: AxisKey, drag: int, slot: Index) -> None:
        """Puts an axis in a slot among those shown. Every move of a drag starts from its start."""
        if self._carried is None or self._carried[0] != drag:
            self._carried = drag, self.index_of(axis), self.axes, self.shown()
        _, index, axes, shown = self._carried
        moved = list(axes)
        moved.insert(shown[min(slot, len(shown) - 1)], moved.pop(index))
        self.view.set(axes=tuple(moved))

    @gesture
    def shift_axis(self, axis: AxisKey, by: Literal[-1, 1]) -> None:
        index, shown, moved = self.index_of(axis), self.shown(), list(self.axes)
        if index in shown and 0 <= (slot := shown.index(index) + by) < len(shown):
            moved.insert(shown[slot], moved.pop(index))
            self.view.set(axes=tuple(moved))

    @gesture
    def flip(self, dimension: str) -> None:
        flipped = {*self.flipped} ^ {find_column(self.viewer.columns, dimension, DRAWABLE).name}
        self.view.set(flipped=tuple(sorted(flipped)))

    @gesture
    def repeat(self, axis: AxisKey) -> None:
        """The copy stands after the next axis, since beside its twin it would show nothing."""
        own = self.index_of(axis)
        after = next((index for index in self.shown() if index > own), own) + 1
        self.view.set(axes=(*self.axes[:after], self.axes[own], *self.axes[after:]))

    @gesture
    def hide(self, axes: list[AxisKey]) -> None:
        """A repeated axis loses this copy. Any other's dimension is hidden, in tables too."""
        state, left = self.viewer.state, list(self.axes)
        for axis in sorted(set(map(self.index_of, axes)), reverse=True):
            name = self.axes[axis]
            if left.count(name) > 1:
                del left[axis]
            else:
                state = state.with_dimension(name, hidden=True)
        self.viewer.session.change(state.with_settings(self.view.id, {"axes": tuple(left)}))

    @gesture
    def toggle(self, dimension: str) -> None:
        """Shows, hides or adds an axis, and ends the automatic hiding."""
        name = find_column(self.viewer.columns, dimension, DRAWABLE).name
        shown = {self.axes[index] for index in self.shown()}
        crowded = {self.axes[index] for index in self.wanted()} - shown
        settings: dict[str, Any] = {
            "axes": self.axes if name in self.axes else (*self.axes, name),
            "collapsed": tuple(sorted({*self.collapsed, *crowded} - {name})),
        }
        if self._overflow() == "hide":
            settings["overflow"] = "squeeze"
        state = self.viewer.state.with_dimension(name, hidden=name in shown)
        self.viewer.session.change(state.with_settings(self.view.id, settings))

    @gesture
    def move(self, zoom: Annotated[float, Field(gt=0)], dx: float, dy: float) -> None:
        moved = self.arrangement()[0].moved(zoom, dx, dy)
        if moved != Zoom(self.zoom, self.pan_across, self.pan_along):
            self.view.set(zoom=moved.factor, pan_across=moved.across, pan_along=moved.along)

    @gesture
    def scroll(self, share: Share) -> None:
        self.view.set(pan_across=share)

    @gesture
    def home(self) -> None:
        self.view.set(zoom=1, pan_across=0, pan_along=0)
