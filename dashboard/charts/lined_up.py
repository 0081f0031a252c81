"""`LinedUp`, the base of charts whose groups are a dimension's bins, or its categories in rows."""

import math
from collections.abc import Callable, Hashable
from dataclasses import replace
from pathlib import Path
from typing import Any, TypeVar

import param

from dashboard.charts.axis_layout import height_of_rows, rows_that_fit
from dashboard.charts.chart import Chart
from dashboard.charts.elements.content import Banding
from dashboard.charts.scene import Scene
from dashboard.charts.slot_order import SlotOrder, cells_of, lined_up
from dashboard.drawing.geometry.bars import Bars
from dashboard.drawing.layers import Layer
from dashboard.drawing.marks import Box
from dashboard.engine.aggregate.groupings import Values
from dashboard.engine.aggregate.measure_base import Measure
from dashboard.engine.aggregate.measures import Count
from dashboard.engine.aggregate.question import Aggregate
from dashboard.engine.aggregate.stage import Ranking
from dashboard.model.column import Column
from dashboard.view.gestures import gesture
from dashboard.wording.formats import sentences
from dashboard.wording.groups import remainder_text

T = TypeVar("T")

_TOP_OF_TEXT = 20
_MOST_IN_FULL = 60  # categories


class LinedUp(Chart):
    """It cuts a dimension into slots. Many categories are scrolled, or cut to a `top` few."""

    script = Path(__file__).with_name("lined_up.js")
    help = (*Chart.help, ("Scroll, or Page Up and Page Down", "see more categories"))

    top: Any = param.Integer(
        None, bounds=(1, 200), precedence=0, doc="Shows so many categories, and the others as one."
    )
    first_row: Any = param.Integer(
        0, bounds=(0, 10**9), precedence=-1, doc="How many categories are scrolled past."
    )

    @property
    def row_height(self) -> float:
        """At the least, as a multiple of a bar's."""
        return 1

    @property
    def lined_column(self) -> Column:
        raise NotImplementedError

    def binned(self, column: Column) -> Bars:
        """Its slots, where it is not cut to a top few."""
        raise NotImplementedError

    def slot_order(self) -> SlotOrder:
        raise NotImplementedError

    def top_by(self) -> tuple[Measure, bool]:
        """What chooses the top few, and whether it goes by all records rather than the active."""
        return Count(), False

    def remembered(self, slot: Hashable, make: Callable[[], T]) -> T:
        """Until the state changes. The steps to a picture each ask for the same things."""
        return self.keep(slot, self.viewer.state, make)

    @property
    def all_records(self) -> Layer:
        return Layer("context", self.viewer.state.scope, 1, "")

    def slots(self) -> Bars:
        return self.remembered("slots", self._cut)

    def lineup(self) -> SlotOrder:
        return self.remembered("order", self.slot_order)

    def page(self) -> range:
        rows = rows_that_fit(Box(0, 0, self.width, self.height), self.viewer.font, self.facets())
        return self.lineup().page(self.first_row, int(rows / self.row_height))

    def slots_in_sight(self) -> Banding:
        """What all panels share."""
        slots = self.slots()
        given = slots, self.lineup().shown(self.page()), self.viewer.heading(slots.column.name)
        axis, lineup, names = self.keep("lineup", given, lambda: lined_up(*given))
        cells = cells_of(slots, lineup.slots, names.__getitem__)
        return Banding(axis, lineup, cells, names, (), lambda _slot: ())

    def arrange(self) -> Scene:
        """With the place among the categories."""
        scene, page, size = super().arrange(), self.page(), len(self.slots().bins)
        frame, note = scene.frame, ""
        if 0 < len(page) < size:
            note = f"Categories {page.start + 1:,} to {page.stop:,} of {size:,}."
        place = {"page": len(page), "before": page.start > 0, "after": 0 < page.stop < size}
        data = frame.data and frame.data | place
        scene.frame = replace(frame, note=sentences(note, frame.note), data=data)
        return scene

    def full_height(self) -> int:
        """A top N is shown whole, and so are a few dozen categories."""
        slots = self.slots()
        if not slots.named or (len(slots.bins) > _MOST_IN_FULL and not self.top):
            return self.height
        rows = math.ceil((len(slots.bins) + len(self.lineup().asides)) * self.row_height)
        return height_of_rows(rows, self.width, self.viewer.font, self.facets())

    @gesture
    def scroll(self, rows: int) -> None:
        if page := self.page():
            last = len(self.slots().bins) - len(page)
            self.set(first_row=min(max(page.start + rows, 0), last) or None)

    def _cut(self) -> Bars:
        column, most = self.lined_column, self.top
        if column.type == "text":
            return self._top(column, most or _TOP_OF_TEXT)
        own = self._in_scope(column)
        if most and most < len(own.categories):
            return self._top(column, most)
        return self.binned(own)

    def _in_scope(self, column: Column) -> Column:
        """Without the categories that the view's own filters leave no record of."""
        state = self.viewer.state
        if not (state.own_filters and column.categories):
            return column
        totals = self.ask("in scope", Aggregate(state.scope, [Values(column.name)]))
        found = set(totals.keys[0].filter(totals.counts > 0).to_pylist())
        kept = tuple(each for each in column.categories if each in found)
        return replace(column, categories=kept or column.categories)

    def _top(self, column: Column, most: int) -> Bars:
        engine, active = self.viewer.engine, self.viewer.state.active
        measure, of_all = self.top_by()
        ranking = Ranking(column.name, column.categories, measure)
        scope = self.viewer.state.scope
        kept = ranking.top(engine, most, [scope] if of_all else [active, scope])
        return Bars.top(column, kept, remainder_text(kept, ranking.others(engine, active, kept)))
