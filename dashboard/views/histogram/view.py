"""The histogram view: bars of records, or of any measure, along one dimension."""

import math
from collections.abc import Mapping, Sequence
from dataclasses import replace
from functools import cache, partial
from typing import Any, ClassVar

import holoviews as hv
import numpy as np
import pandas as pd
import param

from dashboard.charts.elements.content import Banding, Drawn
from dashboard.charts.elements.making import element_of
from dashboard.charts.lined_up import LinedUp
from dashboard.charts.scene import Scene
from dashboard.charts.slot_order import SlotOrder, cells_of
from dashboard.drawing import stacks
from dashboard.drawing.color import Coloring
from dashboard.drawing.geometry.bars import Bars
from dashboard.drawing.geometry.plane import Plane
from dashboard.drawing.guides import Guide
from dashboard.drawing.layers import Layer
from dashboard.drawing.marks import Tiles
from dashboard.drawing.pane import Layers
from dashboard.drawing.stacks import Series
from dashboard.engine.aggregate.groupings import ByClass
from dashboard.engine.aggregate.measure_base import Measure
from dashboard.engine.aggregate.question import Aggregate
from dashboard.engine.aggregate.stage import Derived, ShareOfBar, Summary, summary_of
from dashboard.engine.engine import Engine
from dashboard.engine.scales import scale_of
from dashboard.model.clauses import Clause
from dashboard.model.column import DRAWABLE, NUMBERS, ORDERED, Column
from dashboard.model.errors import UserError
from dashboard.model.reference import Reference
from dashboard.model.state import Settings, State
from dashboard.suggest.column_choices import drawable_dimensions, telling_dimensions
from dashboard.view import uncertainty
from dashboard.view.player.fixed_scales import over_windows
from dashboard.view.settings import ColumnName, MeasureName, own_color
from dashboard.view.states import own_legend
from dashboard.view.tables import measure_columns
from dashboard.views.histogram.parts import grouped_reading, part_names, share_of_bar
from dashboard.wording.formats import by_words, sentences
from dashboard.wording.quantities import COUNT, Quantity

_LANE, _LABELLED_LANE = 0.5, 1.0  # the least height of a grouped bar, as a share of a row's


class Histogram(LinedUp):
    caption = "Histogram"
    shares_frames = True
    layers: ClassVar[Layers] = {"context": (Tiles,), "active": (Tiles,), "selected": (Tiles,)}
    suggested = ("dimension",)
    resets = {"first_row": ("dimension", "measure", "order", "top")}

    dimension = ColumnName((*DRAWABLE, "text"), required=True, doc="The dimension to make bars of.")
    measure = MeasureName(doc="What a bar shows. With none, it counts records.")
    color = own_color()
    bins: Any = param.Integer(
        40, bounds=(2, 200), precedence=0, doc="The most bins of a number or a date."
    )
    round_edges = param.Boolean(
        True, precedence=1, doc="Bins end on round values. Otherwise they part the axis evenly."
    )
    order: Any = param.Selector(
        objects=["auto", "total", "active", "name"],
        doc="Sorts categories by the bars of all records, of active ones, or as on an axis.",
    )
    labels = param.Boolean(False, label="Values", doc="Writes each bar's value at its end.")
    percent = param.Boolean(False, label="100% stacks", doc="Stretches each bar to its own total.")
    grouped = param.Boolean(
        False, label="Side by side", doc="Colours stand side by side, and are not stacked."
    )
    interval = uncertainty.interval()
    few_records = uncertainty.few_records()

    @classmethod
    def suggest(cls, engine: Engine, state: State, given: Settings) -> Settings:
        best = telling_dimensions(engine, state, 1, ORDERED) or drawable_dimensions(engine, state)
        return {"dimension": next(iter(best), None)}

    def default_title(self) -> str:
        split = [self._part_heading] if self._is_grouped else []
        names = map(self.viewer.label, [self.lined_column.name, *split])
        return by_words(self._quantity.label, [*names, *self.facet_labels()])

    def query(self) -> Aggregate:
        quantity, coloring = self._quantity, self._coloring()
        by = [self.slots().grouping, *([ByClass(coloring.classes)] if coloring else [])]
        return Aggregate(by=by, measures={quantity.name: quantity.measure})

    def derived_quantities(self) -> list[Quantity]:
        return [share_of_bar(self._quantity)] if self._is_stretched else []

    def derivations(self, panel: int) -> Mapping[str, Derived]:
        return self._shares(panel)

    def tabulated(
        self, question: Aggregate, summary: Summary, in_sight: Banding | None
    ) -> pd.DataFrame:
        """A row for each bar, or for each part of a stack, in the order in which they are drawn."""
        slots, parts = self.slots(), self._parts()
        cells = in_sight.cells if in_sight else cells_of(slots, self.lineup().shown(), slots.text)
        groups = np.arange(len(summary.counts)).reshape(-1, len(parts) or 1)[list(cells)]
        bars, classes = np.nonzero(summary.present[groups])
        groups = groups[bars, classes]
        data = {self.dimension: np.array([*cells.values()], object)[bars]}
        data |= {self._part_heading: np.array(parts, object)[classes]} if parts else {}
        index = pd.Index(groups)
        keys = {name: pd.Series(each, index, object, copy=False) for name, each in data.items()}
        measures = measure_columns(summary, self._columns(question), groups)
        return pd.DataFrame(keys | measures, index, copy=False)

    def element(self, totals: pd.DataFrame) -> Any:
        keys = [self.dimension, *([self._part_heading] if self._coloring() else [])]
        shown = [self._quantity, *self.derived_quantities()][-1]
        return element_of(hv.Bars, totals, keys, [shown.name])

    @property
    def is_row_by_row(self) -> bool:
        return True

    def as_element(self) -> Any:
        """With options by which HoloViews itself draws it as the view does."""
        bars, is_stacked = super().as_element(), bool(self._coloring()) and not self._is_grouped
        return bars.opts(
            "Bars", backend="bokeh", stacked=is_stacked, invert_axes=self.slots().named
        )

    def shown_layers(self, coloring: Any = None) -> list[Layer]:
        layers = super().shown_layers(self._coloring())
        lacks_room = self._is_stretched or (self._is_grouped and not self._quantity.nests)
        return [each for each in layers if not (lacks_room and each.name == "context")]

    def banding(self, question: Aggregate, panel: int) -> Banding:
        is_plain = self._quantity.name == COUNT and not self.viewer.state.weight
        counted = None if is_plain else self._quantity
        layers = partial(super().shown_layers, self._coloring())
        series = cache(lambda: [self._series(each, panel) for each in layers()])
        shared = self.keep(
            "banding",
            (self.viewer.state, self.page(), self.facets(), self.viewer.dragging),
            self._banding,
        )
        named = {at: shared.parts[at] for at in shared.grouped}
        read = partial(grouped_reading, named) if named else stacks.reading
        return replace(shared, reading=lambda slot: read(series(), slot, counted))

    def remarks(self, plane: Plane, active: Drawn) -> tuple[tuple[Guide, ...], str]:
        quantity, notes = self._quantity, []
        if np.isinf(active.summary[quantity.name]).any():
            notes.append("Not drawn: sums too large for a number.")
        is_unsplit = (self.color or self.viewer.state.color.by) and not self._is_grouped
        if not quantity.nests and (is_unsplit or self.percent):
            what = "These values do not add up, and"
            what = "Sums with negative values" if quantity.adds_up else what
            notes.append(f"{what} are not {'stacked' if self.percent else 'split by colour'}.")
        return (), sentences(*notes)

    def arrange(self) -> Scene:
        """With the legend of its own colours."""
        scene = super().arrange()
        legend = own_legend(self.viewer, self.color) if self._coloring() else None
        scene.frame = replace(scene.frame, legend=legend)
        return scene

    def binned(self, column: Column) -> Bars:
        # On a rank scale all bars would be equally tall, and `scale_of` gives a linear one.
        axis = scale_of(column, self.viewer.state.dimension(column.name))
        cut = Bars.round if self.round_edges or axis.kind == "category" else Bars.even
        return self.keep(
            "cut", (column, axis, self.bins, cut), lambda: cut(column, axis, self.bins)
        )

    def top_by(self) -> tuple[Measure, bool]:
        return self._quantity.measure, self.order == "total"

    @property
    def lined_column(self) -> Column:
        if not self.dimension:
            raise UserError(
                "A histogram needs a number, date or category. Choose one in the view's settings."
            )
        return self.viewer.columns[self.dimension]

    @property
    def _quantity(self) -> Quantity:
        return self.viewer.quantity(self.measure or COUNT)

    @property
    def _is_stretched(self) -> bool:
        return bool(self.percent and self._quantity.nests)

    @property
    def _part_heading(self) -> str:
        name = str(self.color or self.viewer.state.color.by)
        return f"{name} colour" if name == self.dimension else name

    @property
    def row_height(self) -> float:
        return max(len(self._lanes()) * (_LABELLED_LANE if self.labels else _LANE), 1)

    @property
    def _is_grouped(self) -> bool:
        """Values that cannot be stacked are grouped by the view's own colour. A ramp is not."""
        is_wanted = self.grouped or (self.color and not self._quantity.nests)
        if not is_wanted or self._is_stretched or (coloring := self._colors()) is None:
            return False
        return coloring.ends is None and coloring.classes.dimension != self.dimension

    def _references(self) -> list[Reference]:
        """Among bars of counts, a number that the dimension spans is one of its values."""
        low, high = self.lined_column.low, self.lined_column.high
        counts_numbers = self._quantity.name == COUNT and self.lined_column.type in NUMBERS
        if not counts_numbers or low is None or high is None:
            return super()._references()
        return [
            replace(each, axis=each.axis or "x")
            if not isinstance(each.at, str) and low <= each.at <= high
            else each
            for each in super()._references()
        ]

    def _colors(self) -> Coloring | None:
        return self.remembered("coloring", lambda: self.viewer.coloring(self.color))

    def _coloring(self) -> Coloring | None:
        """That which splits the bars."""
        return self._colors() if self._quantity.nests or self._is_grouped else None

    def _lanes(self) -> list[int]:
        """The classes that stand side by side: those that any record has."""
        if not self._is_grouped:
            return []
        return np.flatnonzero(self._series(self.all_records).totals.counts.any(axis=0)).tolist()

    def _parts(self) -> Sequence[str]:
        if (coloring := self._coloring()) is None:
            return ()
        column = self.viewer.columns[coloring.classes.dimension]
        return self.keep("parts", (column, coloring), lambda: part_names(column, coloring))

    def _series(self, layer: Layer, panel: int | None = None) -> Series:
        """The measure itself, whatever is drawn of it."""
        question = self.query()
        totals, doubt = self.totals(question, layer, panel), self.uncertainty(question)
        shown = [self._quantity, *self.derived_quantities()][-1]

        def series() -> Series:
            doubts = doubt.doubts(summary_of(totals, self._shares(panel)), shown)
            return Series(layer, self.slots().shaped(totals, self._quantity.name), doubts)

        return self.keep(("series", layer.name, panel), (layer, totals, doubt, shown), series)

    def _whole_bars(self, layer: Layer) -> Series:
        """As they would be with no colours, by which grouped ones are sorted."""
        if not self._is_grouped:
            return self._series(layer)
        question, classes = self.query(), len(self._parts())
        split = self.totals(question, layer)
        slots = np.arange(len(split.counts)) // classes
        totals = split.regrouped(slots, len(slots) // classes)
        doubts = self.uncertainty(question).doubts(totals, self._quantity)
        return Series(layer, self.slots().shaped(totals, self._quantity.name), doubts)

    def _shares(self, panel: int | None) -> dict[str, ShareOfBar]:
        """In every record state, a part is a share of the active records' bar."""
        if not self._is_stretched:
            return {}
        name, wholes = self._quantity.name, self.totals(self.query(), self._active, panel)

        def share() -> ShareOfBar:
            bars = Series(self._active, self.slots().shaped(wholes, name))
            return ShareOfBar(name, bars.values, wholes)

        return {share_of_bar(self._quantity).name: self.keep(("share", panel), wholes, share)}

    def slot_order(self) -> SlotOrder:
        order = self.order
        if order == "auto":
            is_ranking = self.measure or self.top or self.lined_column.type == "text"
            order = "name" if self.lined_column.is_ordered else "active" if is_ranking else "total"
        whole = self.all_records
        layers = {"name": [], "total": [whole], "active": [whole, self._active]}[order]
        keys = [self._whole_bars(each) for each in layers]
        few_last = self.order == "auto" and not self._is_stretched
        return SlotOrder(self.slots(), self._series(whole), keys, few_last)

    def _banding(self) -> Banding:
        """What all panels share."""
        slots, in_sight = self.slots(), self.slots_in_sight()
        return replace(
            in_sight,
            lineup=replace(in_sight.lineup, depth=math.ceil(self.row_height)),
            grouped=self._lanes(),
            parts=self._parts(),
            span=self._played(),
            loose=slots.above if slots.named else None,
            labels="none" if not self.labels else "parts" if self._is_stretched else "ends",
        )

    def _played(self) -> list[float]:
        """The least and the greatest bar of each of a player's windows, if these can differ."""
        slots, quantity = self.slots(), self._quantity
        if quantity.nests and (self.show_filtered or self.percent):
            return []
        paneling = self.facets().paneling
        by = (slots.grouping, paneling.bins) if paneling else (slots.grouping,)

        def ends(among: Clause) -> tuple[float, float]:
            values = self.viewer.totals(among, by, [quantity])[quantity.name]
            values = values.reshape(slots.grouping.missing + 1, -1)
            values = values[:, paneling.slots] if paneling else values
            values = np.delete(values, slots.above, 0) if slots.named else values
            values = values[np.isfinite(values)]
            return values.min(initial=0), values.max(initial=0)

        return [
            end
            for pair in over_windows(self, (slots, paneling, quantity.measure), ends)
            for end in pair
        ]
