"""The histogram view: how records, or a sum or mean of them, spread over one dimension."""

from dataclasses import dataclass, replace
from itertools import chain
from pathlib import Path
from typing import Any, ClassVar

import numpy as np
import param

from dashboard.engine.engine import Engine
from dashboard.model.clauses import EVERYTHING, Clause, Point
from dashboard.model.column import DRAWABLE, NUMBERS, ORDERED
from dashboard.model.errors import UserError
from dashboard.model.state import Settings, State
from dashboard.views.choices import telling_dimensions, useful_dimensions
from dashboard.views.drawing import stacks
from dashboard.views.drawing.guides import rect
from dashboard.views.drawing.legend import own_legend
from dashboard.views.drawing.marks import Box, Tiles
from dashboard.views.drawing.pane import Layers
from dashboard.views.drawing.stacks import Series
from dashboard.views.drawing.states import Layer, state_layers
from dashboard.views.formats import records
from dashboard.views.geometry.binning import Slots
from dashboard.views.geometry.scales import scale_of
from dashboard.views.gestures import Keys, gesture
from dashboard.views.histogram import charts
from dashboard.views.histogram.charts import Chart
from dashboard.views.playing.holding import over_windows
from dashboard.views.plot import Plot
from dashboard.views.settings import ColumnName, own_color
from dashboard.views.view import Focus, Frame


@dataclass(frozen=True)
class _Scene:
    """`rows` are the indices of the categories in sight, among all in their order."""

    slots: Slots
    series: list[Series]
    chart: Chart
    rows: range | None

    @property
    def active(self) -> Series | None:
        return next((each for each in self.series if each.layer.name == "active"), None)

    def pickable(self, slots: list[int]) -> list[int]:
        active = self.active
        return [slot for slot in slots if active and active.heaps.counts[slot].any()]


class Histogram(Plot):
    caption = "Histogram"
    script = Path(__file__).with_name("histogram.js")
    styles = (stacks.STYLES,)
    layers: ClassVar[Layers] = {"context": (Tiles,), "active": (Tiles,), "selected": (Tiles,)}
    help = (
        ("Click a bar, or drag along bars", "select their records"),
        ("Arrow keys, then Enter", "go to a bar and select it"),
        ("Scroll, or Page Up and Page Down", "see more categories"),
    )

    dimension = ColumnName(required=True, doc="The dimension to make bars of.")
    value = ColumnName(NUMBERS, doc="The number to add up or average. None counts records.")
    aggregate: Any = param.Selector(
        objects=["sum", "mean"], doc="What a bar shows of the value of its records."
    )
    color = own_color()
    bins: Any = param.Integer(
        40, bounds=(2, 200), precedence=0, doc="The most bins of a number or a date."
    )
    round_edges = param.Boolean(
        True, precedence=1, doc="Bins end on round values. Otherwise they part the axis evenly."
    )
    order: Any = param.Selector(
        objects=["total", "active", "name"],
        doc="Sorts categories by the bars of all records, by those of active ones, or by name.",
    )
    show_filtered = param.Boolean(
        True, label="Filtered out too", doc="Without the grey bars, active ones fill the view."
    )
    first_row: Any = param.Integer(
        0, bounds=(0, 10**9), precedence=-1, doc="How many categories are scrolled past."
    )

    @classmethod
    def suggest(cls, engine: Engine, state: State, given: Settings) -> Settings:
        telling = telling_dimensions(engine, state, 1, ORDERED)
        useful = (
            name
            for types in (ORDERED, DRAWABLE)
            for name in useful_dimensions(engine, state, types)
        )
        drawable = (name for name, each in engine.columns.items() if each.type in DRAWABLE)
        return {"dimension": next(chain(telling, useful, drawable), None)}

    def draw(self) -> Frame:
        scene, viewer = self._scene(), self.viewer
        strips, rows = scene.chart.strips, scene.rows
        names = {slot: scene.slots.text(slot) for slot in strips.slots.tolist()}
        arrange = stacks.nested if self._adds_up else stacks.abreast
        pieces = list(arrange(strips, scene.series, self.theme.paper))
        spoken = {
            slot: "; ".join([names[slot], *map(" ".join, self._reading(scene, slot))])
            for slot in scene.pickable([*names])
        }
        paging = rows and {"first": rows.start, "shown": len(rows), "of": len(scene.slots.bins)}
        return Frame(
            stacks.tiles_of(pieces, names),
            (*scene.chart.guides, strips.stops(spoken)),
            self._note(scene),
            own_legend(viewer, self.color) if self._adds_up else None,
            {"box": vars(strips.box), "level": strips.level, "rows": paging or None},
        )

    def point_out(self, record: int | None) -> Focus:
        if record is None and self.pointer is None:
            return Focus()
        scene = self._scene()
        strips, viewer = scene.chart.strips, self.viewer
        held = None if record is None else scene.slots.holding(viewer.engine, record)
        guides = () if held is None else strips.outline(held, scene.series)
        slot = self._slot_at(scene, self.pointer) if self.pointer else None
        if slot is None:
            return Focus(guides)
        title = f"{viewer.heading(self.dimension)}: {scene.slots.text(slot)}"
        hovered = rect("hovered", strips.whole(slot))
        return Focus((hovered, *guides), title, self._reading(scene, slot))

    def clause_at(self, x: float, y: float) -> Clause | None:
        scene = self._scene()
        slot = self._slot_at(scene, (x, y))
        return self._clause(scene, [] if slot is None else [slot])

    def clause_in(self, tool: str, points: list[Point]) -> Clause | None:
        scene = self._scene()
        return self._clause(scene, scene.chart.strips.between(*points))

    @gesture
    def pick_bar(self, slot: int, keys: Keys) -> None:
        scene = self._scene()
        if slot in scene.chart.strips.slots:
            self.pick(self._clause(scene, [slot]), keys)

    @gesture
    def scroll(self, rows: int) -> None:
        scene = self._scene()
        if scene.rows is not None:
            last = len(scene.slots.bins) - len(scene.rows)
            self.set(first_row=min(max(scene.rows.start + rows, 0), last) or None)

    def set(self, **settings: Any) -> None:
        """Other categories, or another order of them, start from the top."""
        if self.first_row and settings.keys() & {"dimension", "value", "aggregate", "order"}:
            settings = {"first_row": None, **settings}
        super().set(**settings)

    @property
    def _is_mean(self) -> bool:
        return bool(self.value) and self.aggregate == "mean"

    @property
    def _adds_up(self) -> bool:
        """Whether the bar of some records can never exceed the bar of all."""
        is_signed = self.value and (self.viewer.columns[self.value].low or 0) < 0
        return not (self._is_mean or is_signed)

    def _scene(self) -> _Scene:
        viewer = self.viewer
        if not self.dimension:
            raise UserError(
                "A histogram needs a number, date or category. Choose one in the view's settings."
            )
        screen = self.width, self.height, viewer.font, self.theme
        # A state holds mappings, which compare but do not hash.
        depends_on: Any = viewer.engine, viewer.state, screen
        return self.keep("scene", depends_on, self._arrange)

    def _arrange(self) -> _Scene:
        viewer, column = self.viewer, self.viewer.columns[self.dimension]
        # On a rank scale all bars would be equally tall, and `scale_of` gives a linear one.
        axis = scale_of(column, viewer.state.dimension(column.name))
        cut = Slots.round if self.round_edges or axis.kind == "category" else Slots.even
        slots = self.keep(
            "slots", (column, axis, self.bins, cut), lambda: cut(column, axis, self.bins)
        )
        layers = state_layers(self, viewer.coloring(self.color) if self._adds_up else None)
        layers = [each for each in layers if self.show_filtered or each.name != "context"]
        everything = Layer("context", EVERYTHING, viewer.engine.size, "")
        whole, *series = stacks.series_of(
            viewer.engine, slots, [everything, *layers], self.value, mean=self._is_mean
        )
        shown, rows = np.flatnonzero(whole.heaps.counts).tolist(), None
        if slots.named:
            missing = [slots.missing] * bool(column.missing)
            size = min(
                charts.rows_that_fit(self.height, viewer.font) - len(missing), len(slots.bins)
            )
            first = min(self.first_row, len(slots.bins) - size)
            rows = range(first, first + size)
            shown = self._in_order(slots, whole, series)[rows.start : rows.stop] + missing
        values = np.array([each.values[shown] for each in series])
        what = (
            f"{self.aggregate.title()} of {viewer.heading(self.value)}" if self.value else "Records"
        )
        value = charts.value_axis(
            np.append(values, self._played(slots)), what, whole=not self.value
        )
        place = charts.level if slots.named else charts.upright
        screen = Box(0, 0, self.width, self.height)
        chart = place(slots, shown, viewer.heading(column.name), value, screen, viewer.font)
        return _Scene(slots, series, chart, rows)

    def _played(self, slots: Slots) -> list[float]:
        """The least and the greatest bar of each of a player's windows, if these can differ."""
        if self._adds_up and self.show_filtered:
            return []

        def ends(among: Clause) -> tuple[float, float]:
            layers = [Layer("active", among, 1, "")]
            engine = self.viewer.engine
            values = stacks.series_of(engine, slots, layers, self.value, mean=self._is_mean)[
                0
            ].values
            values = values[np.isfinite(values)]
            return values.min(initial=0), values.max(initial=0)

        found = over_windows(self, (slots, self.value, self._is_mean), ends)
        return [end for pair in found for end in pair]

    def _in_order(self, slots: Slots, whole: Series, series: list[Series]) -> list[int]:
        """The largest first. Categories that have no value come last."""
        if self.order == "name":
            return list(slots.bins)
        active = [each for each in series if each.layer.name == self.order]
        keys = [-each.values[1 : slots.above] for each in (whole, *active)]
        return (np.lexsort(keys) + 1).tolist()

    def _slot_at(self, scene: _Scene, point: Point) -> int | None:
        """All of a bar's strip stands for it, and so does its name, as the bar may be tiny."""
        strips = scene.chart.strips
        box = replace(strips.box, left=0, width=strips.box.right) if strips.level else strips.box
        return next(iter(strips.between(point)), None) if box.holds(*point) else None

    def _clause(self, scene: _Scene, slots: list[int]) -> Clause | None:
        return scene.slots.clause(slots) if scene.pickable(slots) else None

    def _reading(self, scene: _Scene, slot: int) -> tuple[tuple[str, str], ...]:
        return stacks.reading(scene.series, slot, measured=bool(self.value))

    def _note(self, scene: _Scene) -> str:
        notes, rows, size = [], scene.rows, len(scene.slots.bins)
        if rows is not None and len(rows) < size:
            notes.append(f"Categories {rows.start + 1:,} to {rows.stop:,} of {size:,}.")
        active = scene.active
        if active and (lacking := int((active.heaps.counts - active.heaps.measured).sum())):
            notes.append(
                f"Left out: {records(lacking)} with no finite {self.viewer.label(self.value)}."
            )
        if active and not np.isfinite(active.heaps.sums).all():
            notes.append("Not drawn: sums too large for a number.")
        if not self._adds_up and (self.color or self.viewer.state.color.by):
            what = "Means" if self._is_mean else "Sums with negative values"
            notes.append(f"{what} are not split by colour.")
        return " ".join(notes)
