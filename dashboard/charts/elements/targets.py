"""The groups that a pointer or a key means in a chart, with their tooltips and their clauses."""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from functools import cached_property, reduce
from operator import and_, or_
from typing import Any

import numpy as np
import pandas as pd
import pyarrow as pa

from dashboard.charts.elements.content import Content
from dashboard.charts.elements.plane import numbers_of
from dashboard.charts.scene import Scene
from dashboard.drawing import stacks
from dashboard.drawing.geometry.bands import Bands
from dashboard.drawing.geometry.plane import Plane
from dashboard.drawing.guides import Guide, line, rect, stops
from dashboard.drawing.marks import Box, Floats
from dashboard.drawing.stacks import Series
from dashboard.drawing.symbols import ring
from dashboard.engine.aggregate.groupings import encoded
from dashboard.engine.vector import values_of
from dashboard.model.clauses import Clause, Point
from dashboard.view.view import Focus, View
from dashboard.wording.groups import group_clause, group_text
from dashboard.wording.quantities import Quantity

_REACH = 16  # pixels from the pointer to a point that it can mean
_MOST_STOPS, _MOST_ROWS = 400, 16


class Targets(Scene):
    """A scene whose marks are groups. `names` are the columns that its axes show."""

    def __init__(self, view: View, content: Content, plane: Plane, names: tuple[str, str]) -> None:
        self.view, self.content, self.plane, self.names = view, content, plane, names
        can_switch = getattr(view, "action", None) == "filter"
        layers = (each for each in content.layers if can_switch or each.layer.name != "context")
        self._pickable = next(layers, None)

    @cached_property
    def _table(self) -> pd.DataFrame:
        """The rows that can be picked."""
        if self._pickable and self.content.by and self.names[0] in self._pickable.table:
            return self._pickable.table
        return pd.DataFrame({self.names[0]: []}, index=np.zeros(0, np.int64))

    def stops(self) -> Guide:
        """For the keyboard."""
        raise NotImplementedError

    def _pixels(self, groups: Any) -> tuple[Floats, Floats]:
        """Along x and along y, where the active records of some groups are drawn."""
        plane, (x, y) = self.plane, self.names
        along = plane.across(numbers_of(self._table[x].reindex(groups), plane.x.column))
        shown = self.content.active.table if self.content.active else self._table
        if y not in shown:
            return along, np.full(len(along), np.nan)
        return along, plane.up(numbers_of(shown[y].reindex(groups), plane.y.column))

    def _rings(self, groups: Any) -> tuple[Guide, ...]:
        places = zip(*self.plane.on_screen(*self._pixels(groups[:_MOST_ROWS])), strict=True)
        seen = (each for each in places if self.plane.box.holds(*each))
        return tuple(one for x, y in seen for one in ring(float(x), float(y), 2))

    def _keys(self, at: int, groups: Any) -> list[Any]:
        return values_of(self.content.layers[0].totals.keys[at].take(pa.array(groups, pa.int64())))

    def _held(self, at: int, groups: Any, *, is_run: bool = False) -> Clause:
        grouping, keys = self.content.question.by[at], list(dict.fromkeys(self._keys(at, groups)))
        column = self.view.viewer.columns[grouping.dimension]
        return group_clause(grouping, column, keys, is_run=is_run)

    def _texts(self, places: Sequence[int], groups: Any) -> list[str]:
        columns, by = self.view.viewer.columns, self.content.question.by
        parts = [
            [group_text(by[at], columns[by[at].dimension], key) for key in self._keys(at, groups)]
            for at in places
        ]
        return [", ".join(each[at] for each in parts) for at in range(len(groups))]

    def _tip(
        self, groups: Any, others: Sequence[int] = (), only: Sequence[Quantity] = ()
    ) -> Iterator[tuple[str, str]]:
        """`others` are the places of the groupings that tell these groups apart."""
        quantities, layers = only or self.content.quantities, self.content.layers
        shown = [each for each in layers if not (others and each.layer.name == "context")]
        for drawn in shown:
            layer, own = drawn.layer, drawn.table.index[drawn.table.index.isin(groups)]
            state = layer.label or (layer.title.lower() if len(shown) > 1 else "")
            for quantity in quantities:
                values, doubts = drawn.summary.exact(quantity.name), drawn.doubts[quantity.name]
                measure = quantity.label if len(quantities) > 1 or not others else ""
                for group in own[:_MOST_ROWS]:
                    names = *self._texts(others, [group]), measure, state
                    yield ", ".join(filter(None, names)), doubts.text(values[group], group)


class PointTargets(Targets):
    """Each group is a point of its own."""

    def focus(self, pointer: Point | None, record: int | None) -> Focus:
        if pointer is None:
            return Focus(() if record is None else self._rings(self.content.holding(record)))
        if not len(groups := self._at(pointer)):
            return Focus()
        title = self._texts(range(len(self.content.by)), groups)[0]
        return Focus(self._rings(groups), title, tuple(self._tip(groups)))

    def clause_at(self, point: Point) -> Clause | None:
        return self._clause(self._at(point))

    def clause_in(self, points: list[Point]) -> Clause | None:
        groups, x, y = self._points
        return self._clause(groups[Box.around(points).holds(x, y)])

    def clause_of(self, stop: int, panel: int = 0) -> Clause | None:
        return self._clause([stop] if stop in self._points[0] else [])

    def stops(self) -> Guide:
        groups, xs, ys = (each[:: len(each) // _MOST_STOPS + 1] for each in self._points)
        names = self._texts(range(len(self.content.by)), groups)
        boxes = (Box(x - 4, y - 4, 8, 8) for x, y in zip(xs, ys, strict=True))
        return stops(zip(groups.tolist(), names, boxes, strict=True), panel=self.content.panel)

    @cached_property
    def _points(self) -> tuple[Any, Floats, Floats]:
        groups = self._table.index.to_numpy()
        x, y = self.plane.on_screen(*self._pixels(groups))
        seen = self.plane.box.holds(x, y)
        return groups[seen], x[seen], y[seen]

    def _at(self, point: Point) -> Any:
        groups, x, y = self._points
        distance = np.hypot(x - point[0], y - point[1])
        is_near = self.plane.box.holds(*point) and (distance <= _REACH).any()
        return groups[[distance.argmin()]] if is_near else groups[:0]

    def _clause(self, groups: Any) -> Clause | None:
        places = range(len(self.content.by))
        each = [reduce(and_, (self._held(at, [one]) for at in places)) for one in groups]
        return reduce(or_, each) if each else None


class BandTargets(Targets):
    """Only x is a dimension of the groups, so a pointer means all the groups in one band.

    `bars` are those that are drawn. Along a line, a band has no width.
    """

    def __init__(
        self,
        view: View,
        content: Content,
        plane: Plane,
        names: tuple[str, str],
        bars: Sequence[Series],
    ) -> None:
        super().__init__(view, content, plane, names)
        self._bars, self._along = bars, content.by.index(names[0])
        self._is_wide = bool(bars) or plane.x.scale.kind == "category"

    def focus(self, pointer: Point | None, record: int | None) -> Focus:
        guides = () if record is None else self._pointed_out(self.content.holding(record))
        slot = self._at(pointer) if pointer else None
        if slot is None:
            return Focus(guides)
        band, name = self._aim.whole(slot), self._names([slot])[0]
        if banding := self.content.banding:
            title = f"{self.plane.x.heading}: {name}"
            return Focus((rect("hovered", band), *guides), title, banding.reading(slot))
        groups = self._table.index[self._codes[self._table.index] == self._codes[slot]]
        others = [at for at in range(len(self.content.by)) if at != self._along]
        rule = line("rule", band.left, band.top, band.right, band.bottom)
        marked = (rect("hovered", band),) if self._is_wide else (rule, *self._rings(groups))
        return Focus(marked, name, tuple(self._tip(groups, others)))

    def clause_at(self, point: Point) -> Clause | None:
        slot = self._at(point)
        return None if slot is None else self.clause_of(slot)

    def clause_in(self, points: list[Point]) -> Clause | None:
        return self._clause(self._aim.between(*points))

    def clause_of(self, stop: int, panel: int = 0) -> Clause | None:
        return self._clause([stop])

    def stops(self) -> Guide:
        """They stay as they are during a drag, which they would slow down."""
        viewer, content = self.view.viewer, self.content
        layout: list[Any] = [content.question.by, self.plane.box, viewer.columns[self.names[0]]]
        if not viewer.dragging:
            if content.banding:
                return self._stops()
            bands = self._aim.bands
            layout += self._filled, self._keys(self._along, self._filled), self.plane.turned
            layout += bands.start.tolist(), bands.end.tolist()
        return self.view.keep(("stops", content.panel), layout, self._stops)

    def _stops(self) -> Guide:
        """A banding's also say what they hold."""
        banding, bands = self.content.banding, self._aim.bands
        slots = self._filled[:: len(self._filled) // _MOST_STOPS + 1]
        names = self._names(slots)
        if banding and not self.view.viewer.dragging:
            said = ([banding.names[at], *map(" ".join, banding.reading(at))] for at in slots)
            names = [*map("; ".join, said)]
        spread = 0 if self._is_wide else 2
        wide = replace(bands, start=bands.start - spread, end=bands.end + spread)
        named = dict(zip(slots, names, strict=True))
        return replace(self._aim, bands=wide).stops(named, panel=self.content.panel)

    @cached_property
    def _aim(self) -> Plane:
        return self.plane if self.content.banding else replace(self.plane, bands=self._own_bands())

    def _own_bands(self) -> Bands:
        """One for each x in the table. Its slot is the first group there."""
        plane, groups = self.plane, self._table.index.to_numpy()
        numbers = numbers_of(self._table[self.names[0]], plane.x.column)
        numbers, firsts = np.unique(numbers, return_index=True)
        bands = replace(plane, pitch=plane.pitch * self._is_wide).bands_at(numbers)
        return replace(bands, slots=groups[firsts]).within(*plane.reach)

    @cached_property
    def _codes(self) -> Any:
        """By group. It is the same for those of one band, and is the slot of a banding."""
        keys = self.content.layers[0].totals.keys[self._along]
        return keys.to_numpy() if self.content.banding else encoded(pa.chunked_array([keys]))[0]

    @cached_property
    def _filled(self) -> list[int]:
        """The slots that can be picked."""
        slots = self._aim.bands.slots
        if self.content.banding:
            slots = slots[np.isin(slots, self._codes[self._table.index])]
        return slots.tolist()

    def _names(self, slots: list[int]) -> list[str]:
        if banding := self.content.banding:
            return [banding.names[each] for each in slots]
        return self._texts([self._along], slots)

    def _at(self, point: Point) -> int | None:
        """All of a band stands for its groups, and so does a row's name, as a bar may be tiny."""
        aim, box = self._aim, self._aim.box
        box = replace(box, left=0, width=box.right) if aim.turned else box
        if not (box.holds(*point) and len(aim.bands.slots)):
            return None
        if self._is_wide:
            return next(iter(aim.between(point)), None)
        return int(aim.bands.slots[abs(aim.bands.start - aim.on_screen(*point)[0]).argmin()])

    def _pointed_out(self, groups: Any) -> tuple[Guide, ...]:
        if not (self.content.banding and len(groups)):
            return self._rings(groups)
        return stacks.outline(self.plane, int(self._codes[groups[0]]), self._bars)

    def _clause(self, slots: list[int]) -> Clause | None:
        if not set(slots).intersection(self._filled):
            return None
        groups = np.searchsorted(self._codes, slots) if self.content.banding else slots
        return self._held(self._along, groups, is_run=not self.content.banding)
