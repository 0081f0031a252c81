"""A dashboard's first screen as one small PNG: each view's picture, in its place in the grid."""

from contextlib import closing, suppress
from dataclasses import replace
from xml.etree.ElementTree import Element, tostring

from dashboard.drawing.theme import DARK, LIGHT
from dashboard.engine.cancellation import cancellable
from dashboard.engine.engine import Engine
from dashboard.exports.pictures.drawing import graphical_views
from dashboard.exports.pictures.nodes import legible, node
from dashboard.exports.pictures.raster import families
from dashboard.exports.pictures.resvg import png_aside
from dashboard.exports.pictures.still import Still
from dashboard.exports.places import column_widths, places, row_heights
from dashboard.model.errors import UserError
from dashboard.model.state import State, Tab
from dashboard.view.context import Context
from dashboard.view.view import title_of

_WIDTH, _HEIGHT, _GAP, _SCALE = 1280, 720, 12, 0.5
_ROW = 26  # of the grey lines that stand for text


def overview(engine: Engine, state: State, dark: bool = False) -> bytes:
    """Rows that a laptop's screen would not show are left out."""
    viewer = Context(engine, replace(state, title=""))  # each picture takes its view's title
    viewer.screen_theme = DARK if dark else LIGHT
    tab = Tab(grid=((state.expanded,),)) if state.expanded else state.open_tab
    heights, widths = row_heights(tab), column_widths(tab)
    stretch = max(1, _HEIGHT / (sum(heights) or 1))
    size = {"width": _WIDTH, "height": _HEIGHT}
    root = node("svg", {"xmlns": "http://www.w3.org/2000/svg", **size})
    for place in cancellable(places(tab)):
        left = _WIDTH * sum(widths[: place.columns.start]) / sum(widths)
        top = stretch * sum(heights[: place.rows.start])
        if top < _HEIGHT:
            room = round(_WIDTH * place.share) - _GAP, round(stretch * place.height) - _GAP
            card = _card(viewer, place.view, room)
            card.attrib |= {"x": f"{left + _GAP / 2:.0f}", "y": f"{top + _GAP / 2:.0f}"}
            root.append(card)
    return png_aside(tostring(root, "unicode"), _SCALE)


def _card(viewer: Context, view: str, size: tuple[int, int]) -> Element:
    with closing(Still(viewer, view, pixel_ratio=1.0)) as still:
        if view in graphical_views(viewer.state):
            with suppress(UserError):  # it has too little room, or only a browser can draw it
                return still.svg(still.within(size), f"plot{list(viewer.state.views).index(view)}")
        return _sketch(viewer, title_of(still.view), size)


def _sketch(viewer: Context, title: str, size: tuple[int, int]) -> Element:
    """For a view that has no picture: its title, over lines as of text."""
    width, height = (max(side, 1) for side in size)
    theme, whole = viewer.theme, {"width": width, "height": height}
    card = node("svg", whole)
    card.append(node("rect", {**whole, "fill": theme.paper}))
    font = {"font-family": families(viewer.font), "font-size": "15", "font-weight": "600"}
    card.append(node("text", {"x": _GAP, "y": _ROW, "fill": theme.focus, **font}))
    card[-1].text = legible(title)
    line = {"x": _GAP, "width": max(width - 2 * _GAP, 0), "height": 8, "rx": 4, "opacity": 0.4}
    for top in range(2 * _ROW, height - _GAP, _ROW):
        card.append(node("rect", {**line, "y": top, "fill": theme.context}))
    return card
