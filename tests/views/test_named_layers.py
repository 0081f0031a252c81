"""How each view shows named selections."""

from xml.etree.ElementTree import fromstring

import numpy as np
import pytest
from bokeh.models import Plot

from dashboard.drawing.layers import POINT_LAYERS
from dashboard.drawing.marks import Box, Lines, Markers, Shade
from dashboard.drawing.pane import MarkPane
from dashboard.exports.pictures import picture
from tests.support import board_of, perform

RED, GREEN = "#cc0000", "#00aa00"
NAMED = [
    {"name": "<Few>", "color": RED, "clause": {"where": {"x": {"min": 4, "max": 5}}}},
    {"name": "Many", "color": GREEN, "clause": {"where": {"x": {"max": 4}}}},
    {"name": "Hidden", "color": "#0000ff", "clause": {"records": "1-8"}, "shown": False},
]
TABLE = {"x": range(8), "y": [3, 1, 4, 1, 5, 9, 2, 6], "kind": list("aaaabbbb")}


def view_of(view, table=TABLE, **layout):
    layout = {"selections": NAMED, "filters": {"x": {"min": 1}}, "views": {"v": view}, **layout}
    board = board_of(table, layout)
    return board, board.views["v"]


def colors(mark):
    return [f"#{each >> 8:06x}" for each in mark.color]


@pytest.mark.parametrize(
    "view", [{"type": "scatter", "x": "x", "y": "y"}, {"type": "parallel", "axes": ["x", "y"]}]
)
def test_plots_draw_the_active_records_of_each_with_the_smallest_on_top(view):
    marks = view_of(view, color="kind", selection={"records": "8"})[1].draw().marks
    assert list(marks) == ["context", "active", "named 1", "named 2", "selected"]
    assert isinstance(marks["named 1"], Markers | Lines)
    assert (colors(marks["named 1"]), colors(marks["named 2"])) == ([GREEN] * 4, [RED] * 2)

    x = np.linspace(0, 8, 60_000)
    board, dense = view_of(view, {"x": x, "y": np.sin(x * 999)})
    before = dense.draw().marks
    assert [(type(before[name]), before[name].color) for name in ("named 1", "named 2")] == [
        (Shade, GREEN),
        (Shade, RED),
    ]
    assert 0 < (before["named 2"].opacity > 0).sum() < (before["named 1"].opacity > 0).sum()
    perform(board, None, "select_named", name="Many")
    assert dense.draw().marks["named 1"] is before["named 1"]


def test_each_gets_a_mean_line():
    board, _ = view_of({"type": "parallel", "axes": ["x", "y"], "means": True})
    drawn = fromstring(picture(board.viewer, "v", "svg", (600, 400)))
    centres = {each[0].text: each.get("fill") for each in drawn.findall(".//{*}circle[{*}title]")}
    assert centres["x, <Few> records: mean 4.5"] == RED
    assert centres["y, Many records: mean 2.75"] == GREEN


def test_on_a_map_no_circle_hides_a_smaller_one_of_another_selection():
    table = {"x": range(8), "lat": [0.0] * 4 + [9.0] * 4, "lon": [0.0] * 8}
    _, view = view_of({"type": "map", "latitude": "lat", "longitude": "lon"}, table)
    circles = view.draw().marks["named circles"]
    assert colors(circles) == [GREEN, RED, GREEN]
    assert circles.size**2 / circles.size[-1] ** 2 == pytest.approx([3, 2, 1])
    view.hover(circles.x[1], circles.y[1])
    tip = dict(view.point_out(view.viewer.session.focus).tip)
    assert (tip["Many"], tip["<Few>"]) == ("1 record", "2 records")


@pytest.mark.parametrize("most", [0, 100], ids=["groups", "records"])
def test_a_treemap_gives_each_record_one_colour_and_says_so(most):
    treemap = {"type": "treemap", "path": ["kind"], "size": "y", "max_records": most}
    frame = view_of(treemap, selection={"records": "2"})[1].draw()
    areas = {name: (each.width * each.height).sum() for name, each in frame.marks.items()}
    sizes = {name: round(area / areas["active"] * 28, 6) for name, area in areas.items()}
    assert (sizes["selected"], sizes["named 1"], sizes["named 2"]) == (1, 4 + 1, 5 + 9)
    assert frame.note == "In several selections, so coloured by the smallest: 1 record."


def test_a_heatmap_fills_a_gauge_by_each_groups_share():
    _, view = view_of({"type": "heatmap", "name": "kind", "rows": "groups", "columns": ["y"]})
    (rows,) = (each for each in view.draw().guides if each.attributes.get("key") == "rows")
    full = view.draw().data["rowHeight"] - 3
    gauges = [
        (name.attributes["aria-label"], each.attributes["fill"], each.attributes["height"] / full)
        for name, *parts in (row.children for row in rows.children if row.children)
        for each in parts
        if each.attributes.get("class") == "lane"
    ]
    assert gauges == [("a", GREEN, 1), ("b", RED, 0.5), ("b", GREEN, 0.25)]


def test_the_records_view_says_which_hold_each_record():
    page = view_of({"type": "records", "show": "all"})[1].draw().data
    assert page["named"] == [["<Few>", RED], ["Many", GREEN]]
    assert [row["named"] for row in page["rows"]] == [
        [4 <= x <= 5, 1 <= x <= 4] for x in TABLE["x"]
    ]


def test_a_picture_has_their_layers_under_the_selection_and_a_legend():
    board, _ = view_of({"type": "scatter", "x": "x", "y": "y"}, selection={"records": "8"})
    drawn = fromstring(picture(board.viewer, "v", "svg", (600, 400)))
    layers = [each.get("data-layer") for each in drawn.findall(".//*[@data-layer]")]
    assert layers == ["context", "active", "named 1", "named 2", "selected"]
    words = set(drawn.itertext())
    assert {"<Few> (2)", "Many (4)"} <= words
    assert not any("Hidden" in each for each in words)


def test_a_pane_gains_renderers_only_once_one_is_shown():
    pane = MarkPane("v", POINT_LAYERS)
    root = pane.panel.get_root()
    figure, box = root.select_one({"type": Plot}), Box(0, 0, 2, 2)
    built, last = len(figure.renderers), {}

    def show(**inks):
        pixels = np.zeros((2, 2), np.uint8)
        fills = pane.show({name: Shade(box, pixels, ink) for name, ink in inks.items()}, 2, 2)
        last.update({each["renderer"]: each.get("ink") for each in fills})
        shown = [last[each.id] for each in figure.renderers if last.get(each.id)]
        return shown, len(figure.renderers) - built

    assert show(selected=RED) == ([RED], 1)
    assert show(selected=RED, **{"named 10": GREEN}) == ([GREEN, RED], 2)
    assert show(**{"named 10": GREEN, "named 2": RED}) == ([RED, GREEN], 3)
    assert show() == ([], 3)
