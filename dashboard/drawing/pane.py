"""Shows marks on the screen, as a HoloViews overlay in a Panel pane.

HoloViews builds the plot once, as rendering its elements again would take a hundred milliseconds.
Frames then send only the columns that have changed, which `marks.js` puts in its Bokeh sources.
"""

from collections.abc import Callable, Iterable, Mapping
from dataclasses import dataclass, field
from functools import cache
from importlib import import_module
from threading import Lock
from typing import Any, get_args

import holoviews as hv
import numpy as np
import panel as pn
from bokeh.models import Bezier, ColumnDataSource
from bokeh.models.renderers.glyph_renderer import GlyphRenderer

from dashboard.drawing.columns import Columns, columns_of
from dashboard.drawing.drafts import draft, final
from dashboard.drawing.marks import (
    Areas,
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
from dashboard.drawing.theme import LIGHT

Layers = Mapping[str, tuple[type[Mark], ...]]
Fill = dict[str, Any]  # for one renderer: see `marks.js`

NAMED = "named"  # the layers of named selections are "named 1", "named 2" and so on

_RENDERING = Lock()  # HoloViews keeps options in one store for the whole process
_ELEMENTS: dict[type[Mark], Callable[[], hv.Element]] = {
    Shade: lambda: hv.Image(np.zeros((2, 2), dtype=np.uint8)).opts(
        clim=(0, 256), cmap=["#00000000"], backend="bokeh"
    ),
    Picture: lambda: hv.RGB(np.zeros((2, 2, 4), dtype=np.uint8)),
    Areas: lambda: hv.Polygons([[(0, 0), (0, 1), (1, 0)]]).opts(backend="bokeh"),
    Patches: lambda: hv.Segments([]),
    Lines: lambda: hv.Segments([]),
    Markers: lambda: hv.Points([]),
    Tiles: lambda: hv.Rectangles([]).opts(line_color=None, backend="bokeh"),
}


@cache
def load_backend() -> None:
    """Not at import, since the first backend to load becomes the default of the whole process."""
    import_module("holoviews.plotting.bokeh")
    hv.Store.set_current_backend(hv.Store.current_backend)  # which makes `hv.opts.Curve` and so on


def figure_of(element: Any) -> Any:
    """As `hv.render`, whose figures Bokeh's global document would keep for good."""
    plot = hv.renderer("bokeh").get_plot(element)
    plot.document = None
    return plot.state


@dataclass
class _Slot:
    """A renderer for one type of mark in one layer, and what the browser has been sent for it."""

    renderer: Any
    mark: Mark | None = None
    is_draft: bool = False
    columns: Columns = field(default_factory=dict)

    def fill(self, mark: Mark | None, is_draft: bool, paper: str) -> Fill | None:
        """None if the browser shows that already."""
        if mark is self.mark and (is_draft or not self.is_draft):
            return None
        sent = mark and (draft(mark) if is_draft else final(mark, paper))
        self.mark, self.is_draft = mark, is_draft and sent is not mark
        columns = columns_of(sent) if sent else {}
        if not any(map(len, columns.values())):
            return {"renderer": self.renderer.id}
        if not self.columns and not isinstance(mark, Patches):
            self.renderer.data_source.data = {name: [] for name in columns}
            self.renderer.glyph.update(**{name: {"field": name} for name in columns})
        before, self.columns = self.columns, columns
        changed = {name: e for name, e in columns.items() if not _is_same(e, before.get(name))}
        ink = {"ink": mark.color} if isinstance(mark, Shade) else {}
        return {"renderer": self.renderer.id, "columns": changed, **ink}


def _is_same(column: Any, before: Any) -> bool:
    if before is None or len(column) != len(before):
        return False
    if isinstance(column, np.ndarray):
        return column.shape == before.shape and column.tobytes() == before.tobytes()
    is_row_of_arrays = isinstance(column[0], np.ndarray)
    return all(map(_is_same, column, before)) if is_row_of_arrays else bool(column == before)


class MarkPane:
    """`layers` names each layer from the lowest up, with the types of mark that it may hold.

    The overlay has the first of them. Any other gets its renderer when it is first drawn, as
    each would delay a page's first picture. Only `Patches` must be there for the page to find.
    """

    def __init__(self, name: str, layers: Layers) -> None:
        self._name, self._layers = name, layers
        self._build()
        _glyphs()  # now, rather than on the document's thread

    def _build(self) -> None:
        keys = [(layer, kind) for layer, kinds in self._layers.items() for kind in kinds]
        built = [each for at, each in enumerate(keys) if not at or each[1] is Patches]
        self._figure = _figure(tuple(kind for _, kind in built))
        self._size: tuple[int, int] | None = None
        self._slots = dict(zip(built, map(_Slot, self._figure.renderers), strict=True))
        for (_, kind), slot in self._slots.items():
            if kind is Patches:
                slot.renderer.glyph.name = "patches"
        self._hold(self._figure)

    def _hold(self, figure: Any) -> None:
        figure.name = self._name  # by which the page's script finds it
        self.panel = pn.pane.Bokeh(figure, sizing_mode="stretch_both", margin=0)

    def show(
        self,
        marks: Marks,
        width: int,
        height: int,
        is_draft: bool = False,
        paper: str = LIGHT.paper,
    ) -> list[Fill]:
        """Gives what the page must be sent. Call it on the document's thread."""
        given = {(name, type(one)): one for name, held in marks.items() for one in each_mark(held)}
        rendered = next((each for each in given.values() if isinstance(each, Rendered)), None)
        if rendered and self.panel.object is not rendered.figure:
            self._hold(rendered.figure)
        if given and not rendered and self.panel.object is not self._figure:
            self._build()  # the browser forgot the overlay as it left the page
        figure = self._figure
        if self.panel.object is not figure:
            return []
        if (width, height) != self._size:  # Bokeh is slow to find a value unchanged
            self._size = width, height
            figure.x_range.update(start=0, end=width)
            figure.y_range.update(start=-height, end=0)
        new = {key: _Slot(_renderer(key[1])) for key in given if key not in self._slots}
        self._slots |= new
        fills = [slot.fill(given.get(key), is_draft, paper) for key, slot in self._slots.items()]
        if new:
            order, kinds = stacked(self._layers, [name for name, _ in self._slots]), get_args(Mark)
            keys = sorted(self._slots, key=lambda key: (order.index(key[0]), kinds.index(key[1])))
            figure.renderers = [self._slots[key].renderer for key in keys]
        return [each for each in fills if each]


@cache
def _glyphs() -> dict[type[Mark], Any]:
    """HoloViews has no element for many curves in their own colours."""
    glyphs = (each.glyph for each in _figure(tuple(_ELEMENTS)).renderers)
    return {**dict(zip(_ELEMENTS, glyphs, strict=True)), Curves: Bezier()}


def _renderer(kind: Any) -> Any:
    model = _glyphs()[kind]
    glyph = model.clone(**{"color_mapper": model.color_mapper.clone()} if kind is Shade else {})
    return GlyphRenderer(glyph=glyph, data_source=ColumnDataSource(), visible=False)


def stacked(layers: Layers, drawn: Iterable[str]) -> list[str]:
    """A view's layers from the lowest up, with the named ones of `drawn` just under "selected"."""
    named = sorted(set(filter(_is_named, drawn)), key=lambda name: (len(name), name))
    own = list(layers)
    at = own.index("selected") if "selected" in own else len(own)
    return [*own[:at], *named, *own[at:]]


def _is_named(layer: str) -> bool:
    return layer.startswith(f"{NAMED} ")


def _figure(kinds: tuple[Any, ...]) -> Any:
    """With a hidden renderer for each, and nothing else."""
    with _RENDERING:
        load_backend()
        figure = figure_of(_overlay(kinds))
    _strip(figure)
    return figure


@cache
def _overlay(kinds: tuple[Any, ...]) -> hv.Overlay:
    bare = {"default_tools": [], "backend": "bokeh"}
    return hv.Overlay([_ELEMENTS[kind]().opts(**bare) for kind in kinds]).opts(
        responsive=True,
        border=0,
        toolbar=None,
        xaxis=None,
        yaxis=None,
        show_legend=False,
        shared_axes=False,
        title="",
        **bare,
    )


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
        tags=["marks"],  # see shortcuts.js
        syncable=False,  # or the browser would report its size at each layout
    )
    for side in (figure.left, figure.below, figure.center):
        side.clear()
    for renderer in figure.renderers:
        renderer.visible = False
