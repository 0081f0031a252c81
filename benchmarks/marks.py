"""What a frame would cost if its marks were HoloViews elements, for each kind of mark.

Views draw plain arrays. A kind is worth having while its element costs a frame a tenth more.
"""

from collections.abc import Iterator
from typing import Any

import holoviews as hv
import numpy as np
from holoviews.streams import Pipe

from benchmarks import five_views
from benchmarks.results import Measure, Target, Timing, timed
from dashboard.catalog import dashboard_of
from dashboard.drawing.marks import Areas, Lines, Mark, Markers, Picture, Shade, Tiles
from dashboard.drawing.pane import MarkPane, load_backend
from dashboard.model.clauses import Filter, Range
from dashboard.page.board import Board
from dashboard.page.channel.packing import packed

_LINES = {"type": "parallel", "axes": ["distance", "dep_delay", "arr_delay", "air_time"]}
_FEW = {"dest": {"in": ["ANC", "LEX", "PSP", "JAC", "MTJ", "HDN", "BZN", "OAK"]}}
_PLACES = {"type": "map", "latitude": "lat", "longitude": "lon"}
# For each kind, a view of the flights that draws it, and the layout's filters.
_VIEWS: dict[type[Mark], tuple[dict[str, Any], dict[str, Any]]] = {
    Shade: (_LINES, {}),
    Picture: ({**_LINES, "color": "origin"}, {}),
    Lines: (_LINES, _FEW),
    Markers: (_PLACES, {}),
    Tiles: ({"type": "treemap", "path": ["origin", "carrier"]}, {}),
    Areas: ({"type": "trend", "time": "time_hour", "by": "origin", "stacked": True}, {}),
}


def measures(quick: bool) -> Iterator[Measure]:
    load_backend()
    flights = five_views.flights()
    for kind, (view, filters) in _VIEWS.items():
        board = Board(dashboard_of(flights.table, {"views": {"it": view}, "filters": filters}))
        arrays, elements = _times(board, kind, 5 if quick else 21)
        figure = elements.median / arrays.median, "x as an element", arrays, elements
        yield Measure(
            f"a frame of {kind.__name__}", "flights", flights.rows, *figure, Target("at least", 1.1)
        )


def _times(board: Board, kind: type[Mark], repeats: int) -> tuple[Timing, Timing]:
    view, viewer = board.views["it"], board.viewer
    view.resize(900, 400)
    pane, pipe = MarkPane("it", view.layers), Pipe()
    pane.panel.get_root()
    plot = None
    seconds: tuple[list[float], list[float]] = [], []
    for step in range(2 * repeats + 4):
        viewer.session.change(viewer.state.with_filter(Filter("air_time", (Range(30 + step),))))
        with timed(seconds[step % 2]):
            marks: Any = view.draw().marks
            if step % 2 == 0:
                packed(pane.show(marks, view.width, view.height))
                continue
            own = marks["active"] if isinstance(marks["active"], tuple) else [marks["active"]]
            pipe.send(_element(next(each for each in own if isinstance(each, kind))))
        plot = plot or hv.renderer("bokeh").get_plot(
            hv.DynamicMap(lambda data: data, streams=[pipe])
        )
    return Timing.of(seconds[0][2:]), Timing.of(seconds[1][2:])


def _element(mark: Any) -> Any:
    if isinstance(mark, Shade | Picture):
        return hv.Image(mark.opacity) if isinstance(mark, Shade) else hv.RGB(mark.rgba)
    colors = np.array([f"#{each:08x}" for each in mark.color.tolist()])
    if isinstance(mark, Lines):
        element = hv.Segments((mark.x0, mark.y0, mark.x1, mark.y1, colors), vdims="color")
    elif isinstance(mark, Markers):
        element = hv.Points((mark.x, mark.y, colors, mark.size), vdims=["color", "size"])
    elif isinstance(mark, Tiles):
        corners = mark.left, mark.top, mark.left + mark.width, mark.top + mark.height
        element = hv.Rectangles((*corners, colors), vdims="color")
    else:
        shapes = zip(mark.x, mark.y, colors, strict=True)
        element = hv.Polygons([{"x": x, "y": y, "color": c} for x, y, c in shapes], vdims="color")
    return element.opts(color="color", backend="bokeh")
