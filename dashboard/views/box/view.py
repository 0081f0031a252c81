"""The box plot: quartiles, whiskers and outliers of one number, for each group."""

from dataclasses import replace
from functools import cache
from typing import Any, ClassVar
from weakref import WeakKeyDictionary

import holoviews as hv
import numpy as np
import pandas as pd
import param

from dashboard.charts.elements.content import Banding, Reading
from dashboard.charts.elements.scene import PanelsScene
from dashboard.charts.elements.targets import Targets
from dashboard.charts.lined_up import LinedUp
from dashboard.charts.scene import Scene
from dashboard.charts.slot_order import SlotOrder, cells_of
from dashboard.drawing.geometry.bars import Bars
from dashboard.drawing.layers import Layer
from dashboard.drawing.marks import Lines, Markers, Tiles
from dashboard.drawing.pane import Layers
from dashboard.drawing.stacks import Series
from dashboard.drawing.symbols import ring
from dashboard.engine.aggregate.distinct import Quantile
from dashboard.engine.aggregate.once import of_records
from dashboard.engine.aggregate.question import Aggregate, Totals
from dashboard.engine.aggregate.stage import Summary
from dashboard.engine.engine import Engine
from dashboard.engine.scales import scale_of
from dashboard.model.clauses import Clause, Point
from dashboard.model.column import DISCRETE, DRAWABLE, NUMBERS, Column
from dashboard.model.dimension import Dimension
from dashboard.model.errors import UserError
from dashboard.model.state import Settings, State
from dashboard.sources.remarks import counted
from dashboard.suggest.column_choices import telling_dimensions, useful_dimensions
from dashboard.suggest.column_sample import Sketch
from dashboard.view.settings import ColumnName
from dashboard.view.view import Focus
from dashboard.views.box.elements import boxes_of
from dashboard.views.box.spread import FEW, Spread, spreads_of
from dashboard.views.box.targets import PLACE, SLOT, SPREAD, BoxTargets, Dot
from dashboard.wording.formats import by_words, records, sentences, span_text
from dashboard.wording.quantities import Quantity

_MEDIAN = "median()"
_COLUMNS = "count", "low", "q1", "median", "q3", "high", "outliers"
_MOST_BINS, _MOST_CANDIDATES = 14, 8


class BoxPlot(LinedUp):
    caption = "Box plot"
    shares_frames = True
    layers: ClassVar[Layers] = {"context": (), "active": (Tiles, Lines, Markers), "selected": ()}
    suggested = ("value", "by")
    resets = {"first_row": ("value", "by", "order", "top")}
    row_height = 1.5
    help = (
        ("Click a group or a dot", "select its records"),
        ("Drag along the values", "select that range in the groups that you cross"),
        *LinedUp.help[1:],
    )

    value = ColumnName(NUMBERS, required=True, doc="The number whose spread is shown.")
    by = ColumnName((*DRAWABLE, "text"), doc="Each of its groups gets a box.")
    order: Any = param.Selector(
        objects=["auto", "total", "active", "name"],
        doc="Sorts categories by the median of all records, of active ones, or as on an axis.",
    )
    violin = param.Boolean(False, doc="Draws the density of the values around each box.")

    @classmethod
    def suggest(cls, engine: Engine, state: State, given: Settings) -> Settings:
        """Where no value is given, also the category whose groups differ most in it."""
        if given.get("value"):
            return {}
        numbers = telling_dimensions(engine, state, 2, NUMBERS)
        numbers += useful_dimensions(engine, state, NUMBERS)
        numbers += [name for name, each in engine.columns.items() if each.type in NUMBERS]
        if (value := next((each for each in numbers if each != given.get("by")), None)) is None:
            return {}
        sketch, groups = (
            Sketch(engine),
            telling_dimensions(engine, state, _MOST_CANDIDATES, DISCRETE),
        )
        by = max(groups, key=lambda each: sketch.separation(each, value), default=None)
        return {"value": value, "by": by}

    def default_title(self) -> str:
        by = [self.viewer.label(self.by)] if self.by else []
        return by_words(self.viewer.label(self._values.name), [*by, *self.facet_labels()])

    def query(self) -> Aggregate:
        """The state of a median has all that a box needs."""
        median = Quantile(of_records(self._values))
        return Aggregate(by=[self.slots().grouping], measures={_MEDIAN: median})

    def tabulated(
        self, question: Aggregate, summary: Summary, in_sight: Banding | None
    ) -> pd.DataFrame:
        slots = self.slots()
        cells = in_sight.cells if in_sight else cells_of(slots, self.lineup().shown(), slots.text)
        spreads = self._spreads(summary.totals, list(cells))
        name, places = self.lined_column.name, {slot: at for at, slot in enumerate(cells)}
        data: dict[str, Any] = {}
        if self.by or in_sight:
            keys = pd.Series([cells[at] for at in spreads], list(spreads), object)
            data[f"{name} group" if name in _COLUMNS else name] = keys
        data |= {key: [getattr(each, key) for each in spreads.values()] for key in _COLUMNS}
        data |= {SLOT: [*spreads], PLACE: [places[at] for at in spreads]}
        return pd.DataFrame(data | {SPREAD: [*spreads.values()]}, np.array([*spreads], np.int64))

    def element(self, totals: pd.DataFrame) -> Any:
        name, colors = self.lined_column.name, self._colors()
        by_color: dict[str | None, dict[int, Spread]] = {} if len(totals) else {None: {}}
        for slot, place, spread in zip(totals[SLOT], totals[PLACE], totals[SPREAD], strict=True):
            by_color.setdefault(colors.get(slot), {})[place] = spread
        parts = (boxes_of(own, name, ink, as_violins=self.violin) for ink, own in by_color.items())
        overlay = hv.Overlay([element for each in parts for element in each])
        return overlay.opts(invert_axes=True, ylabel=self.viewer.heading(self.value))

    def as_table(self) -> pd.DataFrame:
        return super().as_table().drop(columns=[SLOT, PLACE, SPREAD])

    def as_element(self) -> Any:
        names = map(self.slots().text, self.lineup().shown()) if self.by else ["All"]
        return super().as_element().opts("Overlay", backend="bokeh", yticks=[*enumerate(names)])

    def banding(self, question: Aggregate, panel: int) -> Banding:
        shared = self.slots_in_sight()
        if not self.by:
            lineup = replace(shared.lineup, names=("All",))
            axis = replace(shared.axis, heading="Records")
            shared = replace(shared, axis=axis, lineup=lineup, names={1: "All"})

        @cache
        def spreads() -> dict[Layer, dict[int, Spread]]:
            totals = {each: self.totals(question, each, panel) for each in self.shown_layers()}
            return {layer: self._spreads(own, [*shared.cells]) for layer, own in totals.items()}

        def reading(slot: int) -> Reading:
            held = ((layer, own[slot]) for layer, own in spreads().items() if slot in own)
            return tuple(row for each in held for row in _reading(*each, self._quantity))

        return replace(shared, reading=reading)

    def arrange(self) -> Scene:
        """A drag is a box, since both of its directions count."""
        scene = super().arrange()
        shown = (each.content.active for each in _panels_of(scene) if isinstance(each, Targets))
        hidden = sum(own.undotted for drawn in shown if drawn for own in drawn.table[SPREAD])
        note = f"Not drawn: {counted(hidden, 'outlier')} close to others." if hidden else ""
        frame = scene.frame
        data = frame.data and frame.data | {"band": None}
        scene.frame = replace(frame, note=sentences(frame.note, note), data=data)
        return scene

    def record_at(self, x: float, y: float) -> int | None:
        dot = self._dot_at((x, y))
        return dot.record if dot else None

    def clause_at(self, x: float, y: float) -> Clause | None:
        if (dot := self._dot_at((x, y))) is None:
            return super().clause_at(x, y)
        return dot.clause if dot.count == 1 else self._narrowed((x, y), dot.clause)

    def clause_in(self, tool: str, points: list[Point]) -> Clause | None:
        targets = self._targets(self._panel_at(points[0]))
        if picked := targets and targets.range_in(points):
            return self._narrowed(points[0], picked)
        return super().clause_in(tool, points)

    def point_out(self, record: int | None) -> Focus:
        viewer = self.viewer
        if self.pointer is None:
            targets = None if record is None else self._targets(self.panel_of(record))
            return Focus(targets.rings(record) if targets and record is not None else ())
        if (dot := self._dot_at(self.pointer)) is None:
            return super().point_out(None)
        if dot.record is None:
            value = viewer.label(self.value), self._quantity.in_full(dot.value)
            return Focus(ring(*dot.point, 7), records(dot.count), (value,))
        tip = viewer.tip(dot.record, [self.value, self.by, self.facet])
        return Focus(ring(*dot.point, 5), viewer.name_of(dot.record), tip)

    @property
    def lined_column(self) -> Column:
        return self.viewer.columns[self.by] if self.by else self._values

    def binned(self, column: Column) -> Bars:
        """With no `by`, one bin holds all values."""
        if not self.by:
            return Bars(column, scale_of(column, Dimension()), 1)
        axis = scale_of(column, self.viewer.state.dimension(column.name))
        return Bars.round(column, axis, _MOST_BINS)

    def slot_order(self) -> SlotOrder:
        order = self.order
        order = "name" if order == "auto" and self.lined_column.is_ordered else order
        everything = self.all_records
        layers = {"name": [], "total": [everything]}.get(order, [everything, self._active])
        whole = self._ranks(everything)
        boxed = replace(whole, totals=replace(whole.totals, counts=whole.totals.measured))
        return SlotOrder(self.slots(), boxed, [*map(self._ranks, layers)])

    @property
    def _values(self) -> Column:
        if not self.value:
            raise UserError("A box plot needs a number. Choose one in the view's settings.")
        return self.viewer.columns[self.value]

    @property
    def _quantity(self) -> Quantity:
        return self.quantities(self.query())[0]

    def _colors(self) -> dict[int, str]:
        """By slot, where the groups are the categories that colour the dashboard."""
        slots = self.slots()
        coloring = self.viewer.coloring() if self.by == self.viewer.state.color.by else None
        if coloring is None or not slots.named:
            return {}
        usual = dict(zip(coloring.classes.values, coloring.colors, strict=False))
        named = enumerate(slots.scale.categories, 1)
        colors = {slot: usual.get(each, coloring.colors[-2]) for slot, each in named}
        return colors | {slots.above: coloring.colors[-2], slots.missing: coloring.colors[-1]}

    def _ranks(self, layer: Layer) -> Series:
        """Of the medians. Unless the order is chosen, those of few records rank lowest."""
        totals = self.slots().shaped(self.totals(self.query(), layer), _MEDIAN)
        medians, sizes = totals.values[:, 0], totals.measured[:, 0]
        ranks = np.unique(medians, return_inverse=True)[1] + 1.0
        ranks += len(ranks) * ((sizes >= FEW) & (self.order == "auto"))
        return Series(layer, replace(totals, values=np.where(sizes, ranks, np.nan)[:, None]))

    def _spreads(self, totals: Totals, slots: list[int]) -> dict[int, Spread]:
        """Of those that have values. Each is found once, whichever others are in sight."""
        state, sizes = totals.states[_MEDIAN][1], totals.measured(_MEDIAN)
        filled = [each for each in slots if sizes[each]]
        scale = scale_of(self._values, self.viewer.state.dimension(self.value))
        by_state: WeakKeyDictionary[object, dict[int, Spread]] = self.keep(
            "spreads", (scale, self.violin), WeakKeyDictionary
        )
        known = by_state.setdefault(state, {})
        lacking = [each for each in filled if each not in known]
        spreads = spreads_of(state, lacking, scale, with_density=self.violin)
        known |= zip(lacking, spreads, strict=True)
        return {each: known[each] for each in filled}

    def _panel_at(self, point: Point) -> int:
        scene = self.scene()
        return scene.panels.index_at(point) if isinstance(scene, PanelsScene) else 0

    def _narrowed(self, point: Point, picked: Clause) -> Clause | None:
        return self.facets().panels[self._panel_at(point)].narrowed(picked)

    def _dot_at(self, point: Point) -> Dot | None:
        targets = self._targets(self._panel_at(point))
        return targets.dot_at(point) if targets else None

    def _targets(self, panel: int | None) -> BoxTargets | None:
        own = dict(enumerate(_panels_of(self.scene()))).get(-1 if panel is None else panel)
        if not isinstance(own, Targets):
            return None
        given = own.content, own.plane, self.slots() if self.by else None, self._values
        return self.keep(("targets", panel), own, lambda: BoxTargets(self.viewer, *given))


def _reading(layer: Layer, box: Spread, quantity: Quantity) -> Reading:
    """The grey box of all records gives only its median."""
    q1, q3, low, high = map(quantity.text, (box.q1, box.q3, box.low, box.high))
    rows = (
        (layer.title, records(box.count)),
        ("– Median", quantity.in_full(box.median)),
        ("– Quartiles", span_text(q1, q3)),
        ("– Whiskers", span_text(low, high)),
        ("– Outliers", f"{box.outliers:,}"),
    )
    return rows[:2] if layer.name == "context" else rows


def _panels_of(scene: Scene) -> list[Scene]:
    return list(scene.scenes) if isinstance(scene, PanelsScene) else []
