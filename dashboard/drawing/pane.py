"""Shows marks on the screen, as a HoloViews overlay in a Panel pane.

HoloViews builds the plot once. Frames then replace the data of its Bokeh sources, which takes
a few milliseconds where rendering the elements again would take a hundred.
"""

import weakref
from collections.abc import Callable, Iterable, Mapping
from dataclasses import astuple, dataclass
from functools import cache, partial
from importlib import import_module
from typing import Any, get_args

import holoviews as hv
import numpy as np
import panel as pn
from bokeh.core.serialization import Serializable, Serializer
from bokeh.models import Bezier, ColumnDataSource
from bokeh.models.renderers.glyph_renderer import GlyphRenderer

from dashboard.drawing.drafts import draft, final
from dashboard.drawing.marks import (
    Areas,
    Box,
    Curves,
    Lines,
    Mark,
    Markers,
    Marks,
    Patches,
    Picture,
    Rendered,
    Shade,
    Tiles,
    each_mark,
)
from dashboard.drawing.polygons import Polygons
from dashboard.drawing.theme import LIGHT

Layers = Mapping[str, tuple[type[Mark], ...]]
Columns = dict[str, Any]

NAMED = "named"  # the layers of named selections are "named 1", "named 2" and so on
_SHORT, _INLINE = 64, 5000  # values


@dataclass(frozen=True)
class _Kind:
    """How one type of mark becomes an element, and the columns of that element's source."""

    element: Callable[[], hv.Element]
    columns: Callable[[Any], Columns]


def _raster(box: Box, image: Any) -> Columns:
    place = {"x": box.left, "y": -box.bottom, "dw": box.width, "dh": box.height}
    return {"image": [image], **{key: [value] for key, value in place.items()}}


def _floats(**arrays: Any) -> Columns:
    return {key: np.asarray(values, dtype=np.float32) for key, values in arrays.items()}


def _curves(mark: Curves) -> Columns:
    xs = dict(zip(("x0", "cx0", "cx1", "x1"), mark.x, strict=True))
    ys = dict(zip(("y0", "cy0", "cy1", "y1"), -mark.y, strict=True))
    widths = np.full(len(mark.color), mark.width)
    return {**_floats(**xs, **ys, line_width=widths), "line_color": mark.color}


def _patches(mark: Patches) -> Columns:
    """One row of arrays, which `patches.js` paints."""
    placings = [(*astuple(e.box), e.scale, e.dx, e.dy, e.panel) for e in mark.placings]
    arrays = {"fill": mark.color, "outline": mark.outline, "width": mark.width.astype(np.float32)}
    arrays["hatch"] = mark.hatch
    arrays |= {"placings": np.array(placings, np.float64), "order": mark.order.astype(np.int32)}
    return {name: [each.ravel()] for name, each in arrays.items()}


def _polygons(polygons: Polygons) -> Columns:
    """With a segment that is in sight, or Bokeh would paint nothing."""
    names = "points", "rings", "shapes", "bounds"
    segment = {"x0": [0], "y0": [0], "x1": [1], "y1": [-1]}
    return {name: [getattr(polygons, name).ravel()] for name in names} | segment


# The plot's y is the negative of a mark's, so that rasters stand upright without being copied.
_KINDS: dict[type[Mark], _Kind] = {
    Shade: _Kind(
        lambda: hv.Image(np.zeros((2, 2), dtype=np.uint8)).opts(
            clim=(0, 256), cmap=["#00000000"], backend="bokeh"
        ),
        lambda mark: _raster(mark.box, mark.opacity),
    ),
    Picture: _Kind(
        lambda: hv.RGB(np.zeros((2, 2, 4), dtype=np.uint8)),
        lambda mark: _raster(mark.box, np.ascontiguousarray(mark.rgba).view(np.uint32)[..., 0]),
    ),
    Areas: _Kind(
        lambda: hv.Polygons([[(0, 0), (0, 1), (1, 0)]]).opts(backend="bokeh"),
        lambda mark: {
            **_floats(line_width=np.full(len(mark.x), mark.width)),
            "fill_color": mark.color,
            "line_color": mark.outline,
        },
    ),
    Patches: _Kind(lambda: hv.Segments([]), _patches),
    Lines: _Kind(
        lambda: hv.Segments([]),
        lambda mark: {
            **_floats(x0=mark.x0, y0=-mark.y0, x1=mark.x1, y1=-mark.y1),
            **_floats(line_width=np.full(len(mark.x0), mark.width)),
            "line_color": mark.color,
        },
    ),
    Markers: _Kind(
        lambda: hv.Points([]),
        lambda mark: {
            **_floats(x=mark.x, y=-mark.y, size=mark.size),
            "marker": mark.shape.tolist(),
            "fill_color": mark.color,
            "line_color": mark.outline,
        },
    ),
    Tiles: _Kind(
        lambda: hv.Rectangles([]).opts(line_color=None, backend="bokeh"),
        lambda mark: {
            **_floats(left=mark.left, right=mark.left + mark.width),
            **_floats(top=-mark.top, bottom=-mark.top - mark.height),
            "fill_color": mark.color,
        },
    ),
}


@cache
def load_backend() -> None:
    """Not at import, since the first backend to load becomes the default of the whole process."""
    import_module("holoviews.plotting.bokeh")
    hv.Store.set_current_backend(hv.Store.current_backend)  # which makes `hv.opts.Curve` and so on


class MarkPane:
    """`layers` names each layer from the lowest up, with the types of mark that it may hold.

    The overlay has the first of them. Any other gets its renderer when it is first drawn, as
    each would delay a page's first picture. Only `Patches` must be there for the page to find.
    """

    def __init__(self, name: str, layers: Layers) -> None:
        slots = [(layer, kind) for layer, kinds in layers.items() for kind in kinds]
        self._slots = [each for at, each in enumerate(slots) if not at or each[1] is Patches]
        self._layers = layers
        self._figure: Any = None
        self._size: tuple[int, int] | None = None
        self._renderers: dict[tuple[str, type[Mark]], Any] = {}
        self._shown: dict[Any, Mark | None] = {}
        self._drafted: dict[Any, bool] = {}
        load_backend()
        # HoloViews caches options globally, so a plain method would keep its document alive.
        hook = partial(_call_if_alive, weakref.WeakMethod(self._adopt))
        self._own = pn.pane.HoloViews(
            _overlay([kind for _, kind in self._slots], hook),
            backend="bokeh",
            linked_axes=False,
            sizing_mode="stretch_both",
            name=name,
        )
        self.panel: pn.viewable.Viewable = self._own

    def _adopt(self, figure: Any) -> None:
        _strip(figure)
        figure.name = self._own.name  # by which the page's script finds it
        self._figure, self._size = figure, None
        self._renderers = dict(zip(self._slots, figure.renderers, strict=True))
        for (_, kind), renderer in self._renderers.items():
            if kind is Patches:
                renderer.glyph.name = "patches"

    def show(
        self,
        marks: Marks,
        width: int,
        height: int,
        is_draft: bool = False,
        paper: str = LIGHT.paper,
    ) -> None:
        """Sends only the marks that are new objects. Call it on the document's thread."""
        given = {(name, type(one)): one for name, held in marks.items() for one in each_mark(held)}
        rendered = next((each for each in given.values() if isinstance(each, Rendered)), None)
        if rendered and getattr(self.panel, "object", None) is not rendered.figure:
            rendered.figure.name = self._own.name
            self.panel = pn.pane.Bokeh(rendered.figure, sizing_mode="stretch_both", margin=0)
        if rendered or (not given and self.panel is not self._own):
            return
        figure = self._figure
        if (width, height) != self._size:  # Bokeh is slow to find a value unchanged
            self._size = width, height
            figure.x_range.update(start=0, end=width)
            figure.y_range.update(start=-height, end=0)
        new = {slot: _renderer(slot[1]) for slot in given if slot not in self._renderers}
        self._renderers |= new
        for slot, renderer in self._renderers.items():
            mark, before = given.get(slot), self._shown.get(renderer)
            if mark is not before or (self._drafted.get(renderer) and not is_draft):
                self._shown[renderer] = mark
                sent = mark and (draft(mark) if is_draft else final(mark, paper))
                self._drafted[renderer] = is_draft and sent is not mark
                _fill(renderer, sent, before)
        if new:
            order, kinds = stacked(self._layers, [n for n, _ in self._renderers]), get_args(Mark)
            slots = sorted(self._renderers, key=lambda s: (order.index(s[0]), kinds.index(s[1])))
            figure.renderers = [self._renderers[slot] for slot in slots]

    def restore(self, marks: Marks) -> None:
        """After a figure of HoloViews' own, marks need their overlay back in the page."""
        shown = [one for held in marks.values() for one in each_mark(held)]
        if shown and self.panel is not self._own and not isinstance(shown[0], Rendered):
            self.panel, self._shown = self._own, {}


@cache
def _glyph(kind: type[Mark]) -> Any:
    if kind is Curves:  # HoloViews has no element for many curves in their own colours
        return Bezier()
    return hv.render(_KINDS[kind].element(), backend="bokeh").renderers[0].glyph


def _renderer(kind: Any) -> Any:
    own = {"color_mapper": _glyph(kind).color_mapper.clone()} if kind is Shade else {}
    glyph = _glyph(kind).clone(**own)
    return GlyphRenderer(glyph=glyph, data_source=ColumnDataSource(), visible=False)


def stacked(layers: Layers, drawn: Iterable[str]) -> list[str]:
    """A view's layers from the lowest up, with the named ones of `drawn` just under "selected"."""
    named = sorted(set(filter(_is_named, drawn)), key=lambda name: (len(name), name))
    own = list(layers)
    at = own.index("selected") if "selected" in own else len(own)
    return [*own[:at], *named, *own[at:]]


def _is_named(layer: str) -> bool:
    return layer.startswith(f"{NAMED} ")


def _overlay(kinds: list[type[Mark]], hook: Callable[..., None]) -> hv.Overlay:
    return hv.Overlay([_KINDS[kind].element() for kind in kinds]).opts(
        backend="bokeh",
        hooks=[hook],
        responsive=True,
        border=0,
        toolbar=None,
        xaxis=None,
        yaxis=None,
        show_legend=False,
        shared_axes=False,
        title="",
    )


def _call_if_alive(method: weakref.WeakMethod[Any], plot: Any, _element: object) -> None:
    if adopt := method():
        adopt(plot.state)


def _strip(figure: Any) -> None:
    figure.update(
        tools=[],
        title=None,
        min_border=0,
        min_width=1,
        min_height=1,
        margin=0,
        outline_line_color=None,
        background_fill_color=None,
        border_fill_color=None,
        context_menu=None,
    )
    for side in (figure.left, figure.below, figure.center):
        side.clear()
    for renderer in figure.renderers:
        renderer.visible = False


def _columns(mark: Mark) -> Columns:
    return _curves(mark) if isinstance(mark, Curves) else _KINDS[type(mark)].columns(mark)


class _Inline(np.ndarray[Any, Any], Serializable):
    def to_serializable(self, _serializer: Serializer) -> Any:
        return Serializer(deferred=False).encode(np.asarray(self))


def _light(name: str, values: Any) -> Any:
    """An array costs two messages of its own on the socket, so a short one goes in the text."""
    if not isinstance(values, np.ndarray) or len(values) > _INLINE:
        return values
    if len(values) > _SHORT:
        return values.view(_Inline)
    return [f"#{each:08x}" for each in values.tolist()] if "color" in name else values.tolist()


def _rings(values: Any) -> list[list[list[float]]]:
    """One polygon of all the rings, which Bokeh fills by the even-odd rule."""
    parts = np.split(values.round(1), np.flatnonzero(np.isnan(values)))
    rings = [each[~np.isnan(each)].tolist() for each in parts]
    return [[each for each in rings if each]] if any(rings) else []


def _fill(renderer: Any, mark: Mark | None, before: Mark | None) -> None:
    columns = {} if mark is None else _columns(mark)
    was_visible, renderer.visible = renderer.visible, any(map(len, columns.values()))
    if not renderer.visible:
        return
    data = {name: _light(name, each) for name, each in columns.items()}
    if isinstance(mark, Patches):
        if isinstance(before, Patches) and mark.polygons is before.polygons:
            renderer.data_source.data.update(data)
        else:
            renderer.data_source.data = data | _polygons(mark.polygons)
        return
    if isinstance(mark, Areas):  # as lists, since each array would cost messages of its own
        data["xs"] = [_rings(each) for each in mark.x]
        data["ys"] = [_rings(-each) for each in mark.y]
    renderer.data_source.data = data
    if not was_visible:
        renderer.glyph.update(**{name: {"field": name} for name in data})
    # Bokeh takes milliseconds to check a palette, even an unchanged one.
    if isinstance(mark, Shade) and renderer.glyph.color_mapper.palette[-1] != f"{mark.color}ff":
        renderer.glyph.color_mapper.palette = [f"{mark.color}{level:02x}" for level in range(256)]
