"""The gestures that order the axes for the user, and the correlations shown between them."""

import math
from collections.abc import Iterable, Iterator, Sequence
from functools import partial
from typing import TYPE_CHECKING, Any, Literal

import param

from dashboard.drawing.guides import Guide, guide, rect, text
from dashboard.drawing.marks import Box
from dashboard.engine.analysis.correlations import Correlate, Moments
from dashboard.engine.analysis.differences.ranking import differences
from dashboard.model.errors import UserError
from dashboard.view.context import Context
from dashboard.view.gestures import gesture
from dashboard.view.parts import Part
from dashboard.views.parallel import orders
from dashboard.views.parallel.axis_gestures import AxisList
from dashboard.views.parallel.geometry import Gap, Geometry
from dashboard.wording.formats import records

if TYPE_CHECKING:
    from dashboard.views.parallel.view import Parallel  # noqa: F401

_ROW, _COLUMN = 20, 44  # the room for correlations under upright axes, and beside level ones
_LONGEST_BAR = 44


class Ordering(Part["Parallel"]):
    """An order is a plain change of `axes` and `flipped`: it does not follow later filters."""

    correlations: Any = param.Boolean(
        False, precedence=1, doc="Show the correlation between neighbouring axes."
    )

    @property
    def _list(self) -> AxisList:
        return self.view.axis_list

    def foot(self) -> int:
        return (_COLUMN if self._list.horizontal else _ROW) if self.correlations else 0

    @gesture
    def order_by_correlation(self) -> None:
        names = self._names(self._list.shown())
        found = self._correlations(names)
        order = orders.strongest_order(found)
        flipped = self._flipped(names, orders.flips(found, order))
        axes = self._placed([names[at] for at in order], self._list.shown())
        self.view.set(axes=axes, flipped=flipped)

    @gesture
    def flip_to_agree(self) -> None:
        names = self._names(self._list.shown())
        turned = orders.flips(self._correlations(names), list(range(len(names))))
        self.view.set(flipped=self._flipped(names, turned))

    @gesture
    def order_by_selection(self) -> None:
        """Axes that are short of room take part, so that the telling ones come into view."""
        viewer, names = self.viewer, self._names(self._list.wanted())
        if not 0 < viewer.count(viewer.state.selected) < viewer.count(viewer.state.active):
            raise UserError("There is nothing to separate. Select some of the active records.")
        strength = separations(viewer, names)
        order = sorted(names, key=lambda name: -strength[name])
        self.view.set(axes=self._placed(order, self._list.wanted()), pan_across=None)

    @gesture
    def order_against(self, dimension: str) -> None:
        """Repeats one axis between all the others. What then has no room is scrolled to."""
        names = self._names(self._list.wanted())
        if dimension not in names:
            raise UserError("That dimension has no axis here. Choose another.")
        first, *others = (name for name in names if name != dimension)
        turns = [first, *(name for other in others for name in (dimension, other))]
        axes = (*turns, *(() if others else (dimension,)), *self._switched_off())
        self.view.set(axes=axes, overflow="scroll", pan_across=None)

    @gesture
    def drop_repeats(self) -> None:
        self.view.set(axes=tuple(dict.fromkeys(self._list.axes)), pan_across=None)

    def _switched_off(self) -> list[str]:
        wanted = set(self._list.wanted())
        return [name for index, name in enumerate(self._list.axes) if index not in wanted]

    @gesture
    def step_order(self, by: Literal[-1, 0, 1]) -> None:
        """From an order that is not one of the tour's, any step leads to its first."""
        names = self._names(self._list.shown())
        tour = self._tour(names)
        step = (tour.index(names) + by) % len(tour) if names in tour else 0
        self.view.set(axes=self._placed(tour[step], self._list.shown()))

    def ordering_data(self) -> dict[str, Any]:
        """For the menu. `step` counts from 1, and is None outside the tour."""
        names = list(dict.fromkeys(self._list.axes[index] for index in self._list.shown()))
        tour = self._tour(names)
        step = tour.index(names) + 1 if names in tour else None
        wanted = dict.fromkeys(self._list.axes[index] for index in self._list.wanted())
        return {
            "step": step,
            "steps": len(tour),
            "correlations": self.correlations,
            "dimensions": [[name, self.viewer.label(name)] for name in wanted],
            "repeats": len(wanted) < len(self._list.wanted()),
        }

    def correlation_guides(self, geometry: Geometry) -> Iterator[Guide]:
        first, last = geometry.extent
        gaps = [gap for gap in geometry.gaps() if first + 16 <= _middle(gap) <= last - 16]
        if self.correlations and gaps:
            names = sorted({axis.name for gap in gaps for axis in gap})
            moments = self._moments(names)
            found = moments.correlations()
            for gap in gaps:
                pair = names.index(gap.left.name), names.index(gap.right.name)
                yield self._correlation(geometry, gap, found[pair], int(moments.counts[pair]))

    def _correlation(self, geometry: Geometry, gap: Gap, r: float, count: int) -> Guide:
        box, font, known = geometry.box, self.viewer.font, not math.isnan(r)
        room = _COLUMN if self._list.horizontal else geometry.spacing - 2
        number, rough = (_written(r, digits) if known else "–" for digits in (2, 1))
        spellings = f"r = {number}", number, number.replace("0.", "."), rough.replace("0.", ".")
        words = next((each for each in spellings if font.width(each) <= room), "")
        pair = " and ".join(self.viewer.label(axis.name) for axis in gap)
        hint = f"{pair}: {spellings[0] if known else 'no correlation'} over {records(count)}"
        if any(self.viewer.columns[axis.name].type == "category" for axis in gap):
            hint += ", with categories in the order of their axis"
        x, y = _middle(gap), box.bottom + 8
        if self._list.horizontal:
            x, y = box.right + _COLUMN / 2, _middle(gap)
        whole = min(room - 4, _LONGEST_BAR)
        return guide(
            "g",
            "correlation",
            guide("title", "", hint),
            rect("whole", Box(-whole / 2, 8, whole, 3)),
            rect("part", Box(-whole / 2, 8, whole * abs(r), 3)) if known else None,
            text("", 0, 0, words),
            transform=f"translate({x:.1f} {y:.1f})",
            role="img",
            aria_label=hint,
        )

    def _names(self, indices: Iterable[int]) -> list[str]:
        names = list(dict.fromkeys(self._list.axes[index] for index in indices))
        if len(names) < 2:
            raise UserError("An order needs two axes. Show or add another.")
        return names

    def _moments(self, names: Sequence[str]) -> Moments:
        scales = tuple(map(self.viewer.scale, names))
        return self.viewer.engine.ask(Correlate(self.viewer.state.active, scales))

    def _correlations(self, names: Sequence[str]) -> orders.Floats:
        if self.viewer.count(self.viewer.state.active) < 2:
            raise UserError("A correlation needs two active records. Widen the filters.")
        by_name = sorted(names)  # so that the engine knows the question in any order
        places = [by_name.index(name) for name in names]
        return self._moments(by_name).correlations()[places][:, places]

    def _tour(self, names: Sequence[str]) -> list[list[str]]:
        """It starts from the table's order, so the axes themselves tell which step this is."""
        wanted = set(names)
        start = tuple(name for name in self.viewer.columns if name in wanted)
        return self.view.keep("tour", start, partial(_named_tour, start))

    def _placed(self, order: Sequence[str], indices: Sequence[int]) -> tuple[str, ...]:
        """`axes` with `order` in the places `indices`, followed by the copies of repeated axes."""
        copies = [self._list.axes[index] for index in indices]
        for name in order:
            copies.remove(name)
        moved = dict(zip(indices, [*order, *copies], strict=True))
        return tuple(moved.get(index, name) for index, name in enumerate(self._list.axes))

    def _flipped(self, names: Sequence[str], turned: set[int]) -> tuple[str, ...] | None:
        flipped = {*self._list.flipped} - {*names} | {names[at] for at in turned}
        return tuple(sorted(flipped)) or None


def _named_tour(names: Sequence[str]) -> list[list[str]]:
    return [[names[at] for at in order] for order in orders.tour(len(names))]


def _written(r: float, digits: int) -> str:
    return f"{round(r, digits) + 0.0:.{digits}f}".replace("-", "−")


def _middle(gap: Gap) -> float:
    return (gap.left.at + gap.right.at) / 2


def separations(viewer: Context, names: Iterable[str]) -> dict[str, float]:
    """How strongly each dimension separates the selection from the other active records.

    It is 0 for no more than by chance, for text, and if none or all are selected; 1 is perfectly.
    """
    found = dict.fromkeys(names, 0.0)
    state = viewer.state
    if state.selection is not None:
        ranked = differences(viewer.engine, state.active, state.selection, found)
        found |= {each.dimension: each.strength for each in ranked}
    return found
