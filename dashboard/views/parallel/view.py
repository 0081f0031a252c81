"""Parallel coordinates: an axis for each dimension, and a line through them for each record."""

from collections import Counter, defaultdict
from collections.abc import Iterator
from pathlib import Path
from typing import Any

import param

from dashboard.engine.engine import Engine
from dashboard.engine.lines import NearestLine
from dashboard.engine.records import Place
from dashboard.model.clauses import Records
from dashboard.model.errors import UserError
from dashboard.model.scale import into_slots
from dashboard.model.state import Settings, State
from dashboard.views.choices import MANY_CATEGORIES, useful_dimensions
from dashboard.views.font import NORMAL
from dashboard.views.guides import Guide, guide, polyline, text
from dashboard.views.marks import Lines, Picture, Shade
from dashboard.views.parallel import raster
from dashboard.views.parallel.arrange import arrange
from dashboard.views.parallel.axis import AxisGuides
from dashboard.views.parallel.filtering import Filtering
from dashboard.views.parallel.geometry import Geometry
from dashboard.views.parallel.lines import LinePainter, Pen
from dashboard.views.settings import ColumnNames
from dashboard.views.states import state_layers
from dashboard.views.view import Focus, Frame
from dashboard.views.viewer import Viewer

_SUGGESTED_AXES, _SUGGESTED_CATEGORIES = 12, 2
_HOVER_PIXELS = 8


class Parallel(Filtering):
    caption = "Parallel coordinates"
    script = Path(__file__).with_name("parallel.js")
    styles = tuple(sorted(Path(__file__).parent.glob("*.css")))
    layers = {
        "context": (Shade, Lines),
        "active": (Shade, Picture, Lines),
        "selected": (Shade, Picture, Lines),
    }

    axes = ColumnNames(default=(), doc="The dimensions that get an axis, in order.")
    opacity = param.Number(0.5, bounds=(0.05, 1), step=0.05, doc="How dark a lone line is.")
    renderer: Any = param.Selector(
        objects=["auto", "datashader"],
        precedence=-1,
        doc="`datashader` draws every layer with Datashader, however few or many its lines.",
    )

    def __init__(self, view_id: str, viewer: Viewer) -> None:
        super().__init__(view_id, viewer)
        self._painters: dict[str, LinePainter] = defaultdict(lambda: LinePainter(viewer.engine))

    @classmethod
    def suggest(cls, engine: Engine, state: State, given: Settings) -> Settings:
        useful = useful_dimensions(engine, state)
        kinds = [
            name for name in useful if 0 < len(engine.columns[name].categories) <= MANY_CATEGORIES
        ]
        best = list(dict.fromkeys([*kinds[:_SUGGESTED_CATEGORIES], *useful]))[:_SUGGESTED_AXES]
        return {"axes": tuple(name for name in engine.columns if name in best)}

    @classmethod
    def warm_up(cls) -> None:
        raster.warm_up()

    def geometry(self) -> Geometry:
        if not self.axes:
            raise UserError("There is no axis to draw. Add some in this view's settings.")
        return arrange([self.viewer.scale(name) for name in self.axes], self.width, self.height)

    def draw(self) -> Frame:
        geometry = self.geometry()
        pen = Pen(self.opacity, self.renderer, self.viewer.sharpness)
        marks = {
            layer.name: self._painters[layer.name].paint(layer, geometry, pen)
            for layer in state_layers(self, self.viewer.coloring())
        }
        ends = {"zero": geometry.along(0.0), "one": geometry.along(1.0)}
        return Frame(marks, tuple(self._axis_guides(geometry)), data=ends)

    def _axis_guides(self, geometry: Geometry) -> Iterator[Guide]:
        seen: Counter[str] = Counter()
        for axis in geometry.axes_in_sight():
            seen[axis.name] += 1
            label = self.viewer.label(axis.name)
            room = min(geometry.spacing, 2 * axis.at, 2 * (self.width - axis.at)) - 6
            name = text("label", 0, 10, self.viewer.font.fit(label, room, NORMAL), label)
            unit = text(
                "",
                0,
                24,
                self.viewer.font.fit(self.viewer.state.dimension(axis.name).unit or "", room),
            )
            guides = AxisGuides(self.viewer, geometry, axis, self.brush(geometry, axis))
            yield guides.group(f"{seen[axis.name]} {axis.name}", name, unit)

    def point_out(self, record: int | None) -> Focus:
        if record is None:
            return Focus()
        geometry = self.geometry()
        scales = tuple(axis.scale for axis in geometry.axes)
        places = into_slots(
            self.viewer.engine.ask(Place(Records((record,)), scales)).positions[:, 0]
        )
        values = self.viewer.read(record, [scale.dimension for scale in scales])
        points, labels = [], []
        for axis, place in zip(geometry.axes, places, strict=True):
            x, y = geometry.xy(axis.at + 0.5, geometry.along(place))
            points.append((x, y))
            words = self.viewer.font.fit(values[axis.name], geometry.spacing - 12)
            half = self.viewer.font.width(words) / 2 + 4
            middle = min(max(x, half), self.width - half)
            tag = guide("rect", "tag", x=middle - half, y=y - 21, width=2 * half, height=16, rx=4)
            labels += [tag, text("value", middle, y - 13, words)]
        line = polyline("focus-halo", points), polyline("focus", points)
        return Focus((*line, *labels), self.viewer.name_of(record))

    def record_at(self, x: float, y: float) -> int | None:
        geometry = self.geometry()
        across, position = geometry.locate(x, y)
        gap = geometry.gap_at(across)
        if gap is None or not gap.left.at - 2 <= across <= gap.right.at + 2:
            return None
        where = gap.share(across), position, geometry.spacing, geometry.axis_length
        found = self.viewer.engine.ask(NearestLine(self.viewer.state.active, *gap.scales, *where))
        return found[1] if found and found[0] <= _HOVER_PIXELS else None
