"""The gestures by which parallel coordinates filter and select."""

from typing import Annotated

from pydantic import Field

from dashboard.model.clauses import Clause, Filter, Point
from dashboard.views.gestures import gesture
from dashboard.views.parallel.brush import Brush, End
from dashboard.views.parallel.geometry import Axis, Geometry
from dashboard.views.parallel.picks import crossing_box
from dashboard.views.plot import Plot

Index = Annotated[int, Field(ge=0)]


class Filtering(Plot):
    tools = ("box", "pan")
    _held: tuple[int, Brush] | None = None

    def geometry(self) -> Geometry:
        raise NotImplementedError

    def clause_in(self, tool: str, points: list[Point]) -> Clause | None:
        geometry = self.geometry()
        return crossing_box(geometry, geometry.locate(*points[0]), geometry.locate(*points[-1]))

    def brush(self, geometry: Geometry, axis: Axis) -> Brush:
        column, now = self.viewer.columns[axis.name], self.viewer.state.filters.get(axis.name)
        return Brush(column, axis.scale, now, slack=0.5 / geometry.axis_length)

    def _hold(self, axis: int, drag: int | None = None) -> Brush:
        """The axis's brush as it was when the drag began: every move of a drag starts from that."""
        if self._held is None or drag is None or self._held[0] != drag:
            geometry = self.geometry()
            self._held = drag or 0, self.brush(geometry, geometry.axes[axis])
        return self._held[1]

    def _apply(self, brush: Brush, new: Filter | None) -> None:
        state = self.viewer.state
        changed = state.without_filter(brush.column.name) if new is None else state.with_filter(new)
        self.viewer.session.change(changed)

    @gesture
    def draw_range(self, axis: Index, drag: int, first: float, last: float, add: bool) -> None:
        brush = self._hold(axis, drag)
        self._apply(brush, brush.drawn(first, last, add=add))

    @gesture
    def move_handle(self, axis: Index, drag: int, index: Index, end: End, position: float) -> None:
        brush = self._hold(axis, drag)
        self._apply(brush, brush.moved(index, end, position))

    @gesture
    def slide_range(self, axis: Index, drag: int, index: Index, distance: float) -> None:
        brush = self._hold(axis, drag)
        self._apply(brush, brush.slid(index, distance))

    @gesture
    def nudge(self, axis: Index, index: Index, end: End, steps: int) -> None:
        brush = self._hold(axis)
        self._apply(brush, brush.nudged(index, end, steps))
