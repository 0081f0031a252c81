"""`Chart`, HoloViews functions as views, the selection stream and plug-ins."""

import json
import subprocess
import sys
from importlib.metadata import EntryPoint

import holoviews as hv
import numpy as np
import pandas as pd
import param
import pytest

from dashboard import Explorer, UserError, plugin
from dashboard.exports.pictures import picture
from dashboard.model.clauses import Filter
from dashboard.page.board import Board
from dashboard.view.registry import VIEW_TYPES, checked_type, offered_types
from tests.support import ROOT, board_of, perform

random = np.random.default_rng(0)
DAYS = pd.DataFrame(
    {
        "day": pd.Timestamp("2024-01-01") + pd.to_timedelta(random.integers(0, 70, 400), "D"),
        "x": random.random(400),
        "y": random.random(400),
        "kind": random.choice(["a", "b"], 400),
    }
)


@pytest.fixture
def weekly(monkeypatch):
    monkeypatch.syspath_prepend(ROOT / "examples" / "weekly")
    point = EntryPoint("weekly", "brushline_weekly:WeeklyMean", "brushline.views")
    monkeypatch.setitem(VIEW_TYPES, "weekly", checked_type(point.load()))
    board = board_of(DAYS, {"views": {"it": {"type": "weekly", "time": "day", "value": "x"}}})
    return board, board.views["it"]


def test_the_manuals_chart_follows_filters_and_equals_pandas(weekly):
    board, view = weekly
    board.viewer.session.change(board.viewer.state.with_filter(Filter("kind", values=("a",))))
    some = DAYS[DAYS.kind == "a"]
    np.testing.assert_allclose(
        view.as_table()["mean"], some.groupby(some.day.dt.to_period("W")).x.mean()
    )
    assert b"<svg" in picture(board.viewer, "it", "svg", (600, 300), 1, view)


def test_a_drag_across_the_manuals_chart_selects_whole_weeks(weekly):
    board, _ = weekly
    perform(board, "it", "enclose", tool="box", points=[(0, 0), (300, 399)], keys="replace")
    weeks = DAYS.groupby(DAYS.day.dt.to_period("W")).size().cumsum()
    assert board.viewer.count(board.viewer.state.selected) in weeks.tolist()[1:4]


def test_assigning_a_parameter_is_a_step(weekly):
    board, view = weekly
    view.value = "y"
    assert board.viewer.state.views["it"].settings["value"] == "y"
    with pytest.raises(UserError, match="no column"):
        view.value = "z"
    board.viewer.session.undo()
    assert view.value == "x"


def test_a_dynamic_map_follows_the_stream():
    explorer = Explorer(DAYS)
    follower = hv.DynamicMap(
        lambda filters, selection: hv.Points(explorer.active(), ["x", "y"]),
        streams=[explorer.stream],
    )
    assert len(follower[()]) == 400
    explorer.filters = {"x": {"max": 0.5}}
    assert len(follower[()]) == (DAYS.x <= 0.5).sum()


def function_board(frame, function):
    explorer = Explorer(frame)
    explorer.add("own", function)
    assert "own" not in explorer.to_yaml()
    board = Board(explorer._showing("own"))
    board.views["own"].resize(600, 400)
    return board


def test_a_function_of_many_records_is_rasterised():
    frame = pd.DataFrame(random.random((30_000, 2)), columns=["x", "y"])
    board = function_board(frame, lambda df: hv.Points(df, ["x", "y"]))
    assert "rasterised by Datashader" in board.views["own"].draw().note


def test_a_box_on_a_function_selects_records():
    board = function_board(DAYS, lambda df: hv.Points(df, ["x", "y"]))
    perform(board, "own", "enclose_values", tool="box", points=[(0, 0), (0.5, 1)], keys="replace")
    assert board.viewer.count(board.viewer.state.selected) == (DAYS.x <= 0.5).sum()


@pytest.mark.parametrize(
    ("members", "words"),
    [
        ({"caption": None}, "needs a caption"),
        ({"query": plugin.Chart.query}, "needs a method `query`"),
    ],
)
def test_a_faulty_plug_in_is_refused(weekly, members, words):
    with pytest.raises(TypeError, match=words):
        checked_type(type("Faulty", (type(weekly[1]),), members))


def test_a_number_needs_no_bounds(weekly, monkeypatch):
    monkeypatch.setitem(
        VIEW_TYPES, "weekly", type("Free", (type(weekly[1]),), {"gain": param.Number(1.0)})
    )
    board = board_of(DAYS, {"views": {"it": {"type": "weekly", "time": "day", "value": "x"}}})
    perform(board, "it", "configure", key="gain", value=-7)
    assert board.views["it"].gain == -7


@pytest.mark.slow
def test_an_installed_plug_in_wins_over_a_later_type_and_a_faulty_one_harms_nothing(tmp_path):
    info = tmp_path / "own-1.0.dist-info"
    info.mkdir()
    (info / "METADATA").write_text("Name: own\nVersion: 1.0\n")
    points = (
        "[brushline.views]\ntrend = brushline_weekly:WeeklyMean\nbad = dashboard.plugin:Chart\n"
    )
    (info / "entry_points.txt").write_text(points)
    script = (
        f"import sys; sys.path += {[str(tmp_path), str(ROOT / 'examples' / 'weekly')]}\n"
        "from dashboard.views.registry import VIEW_TYPES as types\n"
        "print(types['trend'].caption, 'bad' in types)"
    )
    done = subprocess.run(
        [sys.executable, "-c", script], capture_output=True, text=True, check=True
    )
    assert done.stdout == "Weekly mean False\n"
    assert 'The plug-in "bad"' in done.stderr


def buttons_in(node):
    if isinstance(node, list):
        if "data-do" in node[1]:
            yield json.loads(node[1]["data-do"])
        for child in node[2]:
            yield from buttons_in(child)


BUTTONED = {
    "box": {},
    "compare": {},
    "heatmap": {},
    "histogram": {},
    "matrix": {},
    "parallel": {"histogram": "left"},
    "pivot": {},
    "stars": {"rays": ["x", "y", "day"]},
    "trend": {},
}


@pytest.mark.parametrize("kind", BUTTONED)
def test_every_kind_of_button_in_a_view_names_a_gesture_that_it_has(kind):
    board = board_of(DAYS, {"views": {"it": {"type": kind, **BUTTONED[kind]}}})
    nodes = (each.plain() for each in board.views["it"].draw().guides)
    buttons = dict(button for node in nodes for button in buttons_in(node))
    assert buttons
    for name, arguments in buttons.items():
        assert not any("refusal" in each for each in perform(board, "it", name, **arguments))


def test_assigning_another_axis_goes_back_to_the_overview():
    zoomed = {"type": "scatter", "x": "x", "y": "y", "zoom_x": [0.2, 0.4]}
    view = board_of(DAYS, {"views": {"it": zoomed}}).views["it"]
    view.opacity = 0.3
    assert view.zoom_x == (0.2, 0.4)
    view.x = "day"
    assert view.zoom_x is None


@pytest.mark.parametrize(
    ("keys", "drawn"),
    [
        ({"dimension": "x", "bins": 8}, "height"),
        ({"dimension": "day", "measure": "mean(x)"}, "height"),
        ({"dimension": "kind", "measure": "sum(y)", "order": "name"}, "width"),
    ],
)
def test_a_histogram_draws_the_values_of_its_element(keys, drawn):
    view = board_of(DAYS, {"views": {"it": {"type": "histogram", **keys}}}).views["it"]
    values = view.as_element().dimension_values(1)
    values, lengths = values[~np.isnan(values)], getattr(view.draw().marks["active"], drawn)
    np.testing.assert_allclose(lengths / lengths.sum(), values / values.sum())


NO_NUMBERS = {"dimensions", "explain", "note"}


@pytest.mark.parametrize("kind", sorted(offered_types().keys() - NO_NUMBERS))
@pytest.mark.parametrize("filters", [{}, {"x": {"min": 2}}], ids=["all", "none"])
def test_every_view_gives_its_numbers_and_an_element_that_holoviews_can_render(kind, filters):
    frame = DAYS.assign(lat=DAYS.x * 50, lon=DAYS.y * 50, name=DAYS.index.map("no. {}".format))
    layout = {"views": {"it": {"type": kind}}, "filters": filters}
    if kind == "change":  # it needs two sides
        layout["views"]["it"]["compare"] = "selection"
        layout["selection"] = {"where": {"x": {"min": 0.5}}}
    explorer = Explorer(frame, layout)
    assert explorer.totals("it").empty == bool(filters and kind != "numbers")
    assert hv.render(explorer.element("it"), backend="bokeh")


def test_only_views_with_numbers_offer_to_download_them():
    board = board_of(DAYS, {"views": {kind: {"type": kind} for kind in ("records", *NO_NUMBERS)}})
    cells = next(board.updates()).message["cells"]
    assert [kind for kind, cell in cells.items() if cell["totals"]] == ["records"]


def test_a_trend_of_no_active_records_says_what_to_do():
    layout = {"filters": {"x": {"min": 9}}, "views": {"v": {"type": "trend", "time": "year"}}}
    board = board_of({"year": [2023, 2024], "x": [1.0, 2.0]}, layout)
    assert "Widen or remove a filter." in str(board.views["v"].draw().guides)
