"""A chart that HoloViews renders itself, and the records in a box or a lasso on its axes."""

from collections.abc import Collection, Sequence
from dataclasses import dataclass
from datetime import datetime, timedelta
from functools import reduce
from operator import and_, mul
from typing import Any

import holoviews as hv
from bokeh import models
from bokeh.models.annotations.labels import Title
from bokeh.models.annotations.legends import Legend

from dashboard.charts.elements.options import options_of
from dashboard.charts.elements.shapes import leaves
from dashboard.charts.scene import Scene
from dashboard.drawing.geometry.picks import range_filter
from dashboard.drawing.layers import Layer
from dashboard.drawing.marks import Box, Rendered
from dashboard.drawing.message import message, none_active
from dashboard.drawing.pane import figure_of, load_backend
from dashboard.drawing.theme import Theme
from dashboard.engine.scales import scale_of
from dashboard.model.clauses import Clause, Filter, Lasso, Point
from dashboard.model.column import DISCRETE, NUMBERS, ORDERED, Column
from dashboard.model.errors import UserError
from dashboard.model.scale import Scale
from dashboard.view.view import Frame, View
from dashboard.wording.formats import sentences

_FADED = 0.3
_SLACK = 1 / 4000  # of a box's side, so less than a pixel, by which a bound may become round
_COLORS = "color", "box_fill_color", "violin_fill_color"
_OPACITIES = "alpha", "box_fill_alpha", "violin_fill_alpha"


@dataclass(frozen=True)
class _Side:
    """An axis that shows a column. Bokeh puts the first of the `factors` at 0.5."""

    column: Column
    factors: tuple[Any, ...] = ()
    is_log: bool = False

    @property
    def scale(self) -> Scale:
        if self.factors:
            return Scale(self.column.name, "category", -0.5, 0.5, categories=self.factors)
        return Scale(self.column.name, "log", 1, 10) if self.is_log else Scale(self.column.name)

    def position(self, coordinate: float) -> float:
        """On `scale`. Bokeh's times are those on the column's own clock."""
        if self.column.type == "datetime":
            return self.column.number(datetime.min + timedelta(milliseconds=coordinate - _YEAR_ONE))
        return float(self.scale.position(coordinate)) if self.is_log else coordinate

    def between(self, first: float, last: float) -> Filter:
        low, high = self.position(first), self.position(last)
        if self.factors:
            held = (each for at, each in enumerate(self.factors) if low <= at + 0.5 <= high)
            return Filter(self.column.name, values=(*held,))
        return range_filter(self.column, self.scale, low, high, (high - low) * _SLACK)


_YEAR_ONE = -62_135_596_800_000  # in milliseconds since 1970


class RenderedScene(Scene):
    """`plots` has what to draw for each layer. An axis selects if it shows one of the `exact`."""

    def __init__(
        self, view: View, plots: Sequence[tuple[Layer, Any]], exact: Collection[str], note: str = ""
    ) -> None:
        self._sides: list[_Side | None] = []
        if not plots:
            whole, font = Box(0, 0, view.width, view.height), view.viewer.font
            guides = message(whole, font, *none_active(view.viewer.engine.size))
            self.frame = Frame({"active": Rendered(models.Spacer())}, guides)
            return
        load_backend()
        first = plots[0][1]
        if not isinstance(first, hv.core.Dimensioned):
            raise UserError(f"The plot is a {type(first).__name__}. Return a HoloViews object.")
        can_overlay = all(
            isinstance(each, hv.Element) and not isinstance(each, hv.Table)
            for each, _ in leaves(first)
        )
        layered = [_tinted(plot, layer) for layer, plot in (plots if can_overlay else plots[:1])]
        whole = reduce(mul, layered)
        figure = figure_of(_scaled(whole, view, exact) if can_overlay else whole)
        _fit(figure, view.theme)
        if can_overlay and isinstance(figure, models.Plot):
            self._sides = _sides(next(leaves(first))[0], figure, view, exact)
        notes = sentences(
            note, "No axis is a column, so nothing is picked here." * (not any(self._sides))
        )
        data = {"figure": figure.id if any(self._sides) else None, "lasso": all(self._sides)}
        self.frame = Frame({"active": Rendered(figure)}, note=notes, data=data)

    def clause_among(self, tool: str, points: list[Point]) -> Clause | None:
        """Only the browser knows where the axes lie, so it sends values instead of pixels."""
        if not any(self._sides):
            return None
        x, y = self._sides
        if tool == "lasso" and x and y:
            return Lasso(x.scale, y.scale, tuple((x.position(a), y.position(b)) for a, b in points))
        spans = zip(self._sides, zip(*points, strict=True), strict=True)
        return reduce(and_, (side.between(min(each), max(each)) for side, each in spans if side))


def _tinted(plot: Any, layer: Layer) -> Any:
    """Active records keep the colours that the plot gives them, and fade under a selection."""

    def tint(element: Any) -> Any:
        options = hv.Store.options("bokeh")
        name = type(element).__name__
        allowed = options[name].groups["style"].allowed_keywords if name in options else ()
        own = element.opts.get("style", backend="bokeh", defaults=False).kwargs
        look: dict[str, Any] = dict.fromkeys(_OPACITIES, _FADED) if layer.fade < 1 else {}
        if layer.is_picked or not own.keys() & {*_COLORS, "cmap", "fill_color"}:
            look |= dict.fromkeys(_COLORS, layer.color)
            is_raster = isinstance(element, hv.Image)
            look |= {"cmap": [f"{layer.color}70", f"{layer.color}ff"]} if is_raster else {}
        look = {key: value for key, value in look.items() if key in allowed}
        return element.opts(backend="bokeh", clone=True, **look) if look else element

    is_keyed = isinstance(plot, hv.NdOverlay) and not layer.is_picked and layer.fade == 1
    return plot if is_keyed else plot.map(tint, hv.Element)


def _scaled(plot: Any, view: View, exact: Collection[str]) -> Any:
    """With its columns' log scales and ranges, unless the plot has its own."""
    elements = [each for each, _ in leaves(plot)]
    if not elements:
        return plot
    own = {name: value for each in plot.traverse(options_of) for name, value in each.items()}
    is_raster = any(isinstance(each, hv.Raster) for each in elements)  # Bokeh cannot bend one
    sides = "yx" if own.get("invert_axes") else "xy"
    options: dict[str, Any] = {}
    for axis, side, name in zip("xy", sides, _axis_names(elements[0]), strict=True):
        if name not in exact or (column := view.viewer.columns[name]).type not in NUMBERS:
            continue
        dimension = view.viewer.state.dimension(name)
        scale = scale_of(column, dimension)
        if scale.kind == "log" and not is_raster:
            options[f"log{side}"] = True
        if dimension.range != (None, None) and elements[0].get_dimension(name).range == (
            None,
            None,
        ):
            options[f"{axis}lim"] = scale.low, scale.high
    options = {name: value for name, value in options.items() if name not in own}
    return plot.opts(backend="bokeh", clone=True, **options) if options else plot


def _axis_names(element: Any) -> tuple[str, str]:
    """A box plot of one column has that upright."""
    names = [each.name for each in element.dimensions()[:2]]
    x, y = [*(names if element.kdims else ["", *names]), "", ""][:2]
    return x, y


def _fit(figure: Any, theme: Theme) -> None:
    ink = "#9ba5b4" if theme.dark else "#5b6575"
    figure.update(sizing_mode="stretch_both", width=None, height=None, margin=0)
    for plot in figure.select({"type": models.Plot}):
        plot.update(background_fill_color=None, border_fill_color=None, outline_line_color=None)
        plot.update(toolbar_location=None, tools=[], output_backend="canvas", min_border=8)
        plot.update(sizing_mode="stretch_both", frame_width=None, frame_height=None)
    for axis in figure.select({"type": models.Axis}):
        axis.update(axis_label_text_color=ink, major_label_text_color=ink, axis_line_color=ink)
        axis.update(major_tick_line_color=ink, minor_tick_line_color=None)
        axis.axis_label_text_font_style = "bold"
    for key in figure.select({"type": Legend}):
        key.update(label_text_color=ink, title_text_color=ink, background_fill_color=theme.paper)
    for title in figure.select({"type": Title}):
        title.text_color = ink


def _sides(element: Any, figure: Any, view: View, exact: Collection[str]) -> list[_Side | None]:
    x, y = _axis_names(element)
    if element.opts.get("plot", backend="bokeh").kwargs.get("invert_axes"):
        x, y = y, x

    def side(name: str, extent: Any, scale: Any) -> _Side | None:
        column, factors = view.viewer.columns.get(name), getattr(extent, "factors", ())
        if column is None or name not in exact:
            return None
        if column.type in DISCRETE and factors and isinstance(factors[0], str):
            by_text = {str(each): each for each in column.categories}
            return _Side(column, tuple(by_text.get(each, each) for each in factors))
        if factors or column.type not in ORDERED:
            return None
        return _Side(column, is_log=isinstance(scale, models.LogScale))

    return [side(x, figure.x_range, figure.x_scale), side(y, figure.y_range, figure.y_scale)]
