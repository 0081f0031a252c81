"""The scatter view: a marker for each of a few records, and density for many."""

from dataclasses import dataclass
from pathlib import Path
from typing import Annotated, Any, ClassVar

import param
from pydantic import Field

from dashboard.engine.engine import Engine
from dashboard.engine.points import CountPoints, NearestPoint, PointsInside, Region, Tally
from dashboard.model.clauses import Clause, Point, Records
from dashboard.model.column import DRAWABLE, NUMBERS, ORDERED
from dashboard.model.errors import UserError
from dashboard.model.state import Settings, State
from dashboard.views import axes, density
from dashboard.views.axes import Axis
from dashboard.views.choices import useful_dimensions
from dashboard.views.gestures import gesture
from dashboard.views.guides import Guide
from dashboard.views.legend import legend
from dashboard.views.marks import Box, Mark
from dashboard.views.pane import Layers
from dashboard.views.picks import box_clause, lasso_clause
from dashboard.views.plot import Plot
from dashboard.views.scatter.encoding import Encoding, Spots, shaping_of
from dashboard.views.scatter.keys import key_guides
from dashboard.views.settings import ColumnName
from dashboard.views.states import POINT_LAYERS, Layer, state_layers
from dashboard.views.symbols import ring
from dashboard.views.view import Focus, Frame
from dashboard.views.viewer import Viewer
from dashboard.views.viewport import Viewport, padded

_REACH = 12.0  # pixels from the pointer to a record that it can mean
_SMALLEST_PLOT = 16


@dataclass(frozen=True)
class _Scene:
    """Where everything lies, whatever the filters and the selection."""

    x: Axis
    y: Axis
    encoding: Encoding
    viewport: Viewport
    guides: tuple[Guide, ...]
    moved: bool

    @property
    def region(self) -> Region:
        return self.viewport.region(self.x.scale, self.y.scale)


class Scatter(Plot):
    caption = "Scatter"
    styles = (Path(__file__).with_name("scatter.css"),)
    tools = ("box", "lasso", "pan")
    layers: ClassVar[Layers] = POINT_LAYERS

    x = ColumnName(required=True, doc="The dimension of the horizontal axis.")
    y = ColumnName(required=True, doc="The dimension of the vertical axis.")
    size = ColumnName(NUMBERS, doc="The dimension that gives each marker its area.")
    color = ColumnName(label="Colour", doc="Colours this view, in place of the dashboard's choice.")
    shape = ColumnName(doc="The dimension that gives each marker its shape.")
    opacity = param.Number(0.6, bounds=(0.05, 1), step=0.05, doc="How dark a single record is.")
    marker_size = param.Number(
        6, bounds=(2, 30), doc="The diameter of a marker in pixels, where no dimension sets it."
    )
    max_size = param.Number(
        24,
        bounds=(6, 80),
        label="Largest size",
        doc="The diameter for the highest size, in pixels.",
    )
    max_markers = param.Integer(
        3000,
        bounds=(0, 20_000),
        step=500,
        label="Most markers",
        doc="More records than this in the window are drawn as density.",
    )
    zoom_x: Any = param.Range(
        None, precedence=-1, doc="The stretch of x in view, where 0 and 1 are the axis's ends."
    )
    zoom_y: Any = param.Range(
        None, precedence=-1, doc="The stretch of y in view, where 0 and 1 are the axis's ends."
    )

    def __init__(self, view_id: str, viewer: Viewer) -> None:
        self._engine = viewer.engine
        super().__init__(view_id, viewer)

    @classmethod
    def suggest(cls, engine: Engine, state: State, given: Settings) -> Settings:
        useful = [
            name
            for types in (ORDERED, DRAWABLE)
            for name in useful_dimensions(engine, state, types)
        ]
        useful = useful or [name for name, each in engine.columns.items() if each.type in DRAWABLE]
        taken = [given[key] for key in ("x", "y") if given.get(key)]
        spare = [name for name in dict.fromkeys(useful) if name not in taken]
        wanted = [key for key in ("x", "y") if not given.get(key)]
        return dict(zip(wanted, spare + useful, strict=False))

    @classmethod
    def warm_up(cls) -> None:
        super().warm_up()
        density.warm_up()

    def draw(self) -> Frame:
        scene, viewer = self._scene(), self.viewer
        coloring = viewer.coloring(self.color)
        layers = state_layers(self, coloring)
        own_colors = coloring if self.color not in (None, viewer.state.color.by) else None
        return Frame(
            {layer.name: self._mark(scene, layer) for layer in layers},
            scene.guides,
            self._note(scene),
            legend(viewer.heading(self.color), own_colors) if own_colors else None,
            {"moved": scene.moved},
        )

    def point_out(self, record: int | None) -> Focus:
        if record is None:
            return Focus()
        scene, viewer = self._scene(), self.viewer
        spots = scene.encoding.spots(viewer.engine, Records((record,)), scene.viewport)
        x, y = float(spots.x[0]), float(spots.y[0])
        guides = ring(x, y, float(spots.diameter[0])) if scene.viewport.box.holds(x, y) else ()
        if self.pointer is None:
            return Focus(guides)
        shown = (self.x, self.y, self.size, self.color or viewer.state.color.by, self.shape)
        cells = viewer.read(record, filter(None, shown))
        tip = tuple((viewer.label(name), value) for name, value in cells.items())
        return Focus(guides, viewer.name_of(record), tip)

    def record_at(self, x: float, y: float) -> int | None:
        if not (self.x and self.y):
            return None
        scene = self._scene()
        viewport, active = scene.viewport, self.viewer.state.active
        if not viewport.box.holds(x, y):
            return None
        if spots := self._active_spots(scene):
            return spots.at(x, y, _REACH)
        at = viewport.to_positions(x, y)
        found = self.viewer.engine.ask(
            NearestPoint(active, scene.region, at, viewport.pixels, _REACH)
        )
        return None if found is None else found[1]

    def clause_in(self, tool: str, points: list[Point]) -> Clause | None:
        scene = self._scene()
        clause = lasso_clause if tool == "lasso" else box_clause
        return clause(scene.x, scene.y, scene.viewport, points)

    @gesture
    def move(self, zoom: Annotated[float, Field(gt=0)], dx: float, dy: float) -> None:
        scene = self._scene()
        moved = scene.viewport.moved(zoom, dx, dy, (scene.x.extent, scene.y.extent))
        across, up = (tuple(round(end, 12) for end in span) for span in (moved.across, moved.up))
        self.set(zoom_x=across, zoom_y=up)

    @gesture
    def home(self) -> None:
        self.set(zoom_x=None, zoom_y=None)

    def set(self, **settings: Any) -> None:
        """Another dimension on an axis starts from the overview."""
        if any(settings.get(key, now) != now for key, now in (("x", self.x), ("y", self.y))):
            settings = {"zoom_x": None, "zoom_y": None, **settings}
        super().set(**settings)

    def _scene(self) -> _Scene:
        viewer = self.viewer
        if not (self.x and self.y):
            raise UserError(
                "A scatter needs a number, date or category for both x and y. "
                "Choose them in the view's settings."
            )
        if viewer.engine is not self._engine:  # equal questions have other answers in other types
            self._engine = viewer.engine
            self._kept.clear()
        x, y = (
            Axis(viewer.columns[name], viewer.scale(name), viewer.heading(name))
            for name in (self.x, self.y)
        )
        size = viewer.columns[self.size] if self.size else None
        shaping = None
        if self.shape:
            shaping = shaping_of(viewer.columns[self.shape], viewer.scale(self.shape))
        diameter = self.max_size if size else self.marker_size
        encoding = Encoding(x.scale, y.scale, diameter, size, shaping)
        screen = self.width, self.height, viewer.font, self.zoom_x, self.zoom_y
        depends_on = x, y, encoding, screen, tuple(viewer.state.dimensions.items())
        return self.keep("scene", depends_on, lambda: self._arrange(x, y, encoding))

    def _arrange(self, x: Axis, y: Axis, encoding: Encoding) -> _Scene:
        font = self.viewer.font
        keys, keys_height = key_guides(encoding, self.viewer.heading, self.width, font)
        padding = encoding.diameter * (0.85 if encoding.shaping else 0.5) + 4
        top = keys_height + axes.ABOVE
        height = max(self.height - top - axes.BELOW, _SMALLEST_PLOT)
        overview = padded(height, padding)
        up = self.zoom_y or overview
        left = axes.left_margin(y, [overview, up], height, self.width, font)
        width = max(self.width - left - axes.BESIDE, _SMALLEST_PLOT)
        across = self.zoom_x or padded(width, padding)
        viewport = Viewport(Box(left, top, width, height), across, up)
        frame = axes.axis_guides(x, y, viewport, Box(0, 0, self.width, self.height), font)
        return _Scene(x, y, encoding, viewport, (*frame, *keys), bool(self.zoom_x or self.zoom_y))

    def _tally(self, scene: _Scene, name: str, among: Clause) -> Tally:
        question = CountPoints(among, scene.region)
        return self.keep((name, "tally"), question, lambda: self.viewer.engine.ask(question))

    def _spots(self, scene: _Scene, name: str, among: Clause) -> Spots | None:
        """None if the window holds too many of these records for markers."""
        if self._tally(scene, name, among).inside > self.max_markers:
            return None
        engine = self.viewer.engine
        coloring = None if name == "context" else self.viewer.coloring(self.color)

        def place() -> Spots:
            inside = Records(engine.ask(PointsInside(among, scene.region)))
            return scene.encoding.spots(engine, inside, scene.viewport, coloring)

        return self.keep((name, "spots"), (among, scene.encoding, scene.viewport, coloring), place)

    def _active_spots(self, scene: _Scene) -> Spots | None:
        return self._spots(scene, "active", self.viewer.state.active)

    def _mark(self, scene: _Scene, layer: Layer) -> Mark:
        opacity = (1 + self.opacity) / 2 if layer.is_picked else self.opacity
        if spots := self._spots(scene, layer.name, layer.among):
            look = spots, layer, opacity, self.theme.paper
            return self.keep(layer.name, look, lambda: scene.encoding.markers(*look))
        return density.raster(self, layer, scene.region, scene.viewport.box, opacity)

    def _note(self, scene: _Scene) -> str:
        """What the picture leaves out of the active records."""
        tally = self._tally(scene, "active", self.viewer.state.active)
        log = "log" in (scene.x.scale.kind, scene.y.scale.kind)
        reasons = (
            (tally.missing, "missing x or y"),
            (tally.off_scale, "infinite or not positive on a log scale" if log else "infinite"),
            (tally.outside, "outside the window"),
        )
        left_out = ", ".join(f"{count:,} {reason}" for count, reason in reasons if count)
        notes = [f"Not drawn: {left_out}."] if left_out else []
        spots = self._active_spots(scene)
        if spots is None and (unseen := [key for key in ("size", "shape") if getattr(self, key)]):
            notes.append(f"Zoom in or filter to see {' and '.join(unseen)}.")
        if spots is not None and (hollow := int(spots.sizeless.sum())):
            notes.append(f"Hollow: {hollow:,} with no positive, finite size.")
        return " ".join(notes)
