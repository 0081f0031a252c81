"""Viewers in one state share a frame, and nobody gets one that they would not have drawn."""

import pandas as pd
import pytest

from dashboard.catalog import dashboard_of, load
from dashboard.catalog.scopes import seen_by
from dashboard.drawing.color.memory import ColorMemory
from dashboard.model.clauses import Filter, Range
from dashboard.page.board import Board, Gesture
from dashboard.view.view import View
from tests.support import table_of

SALES = pd.DataFrame(
    {
        "day": pd.date_range("2024-01-01", periods=60),
        "region": ["North", "South", "West"] * 20,
        "sales": range(60),
    }
)
VIEWS = {
    "headline": {"type": "numbers", "measures": ["sum(sales)"], "time": "day"},
    "weekly": {"type": "trend", "time": "day", "every": "week", "by": "region"},
    "bars": {"type": "histogram", "dimension": "region", "measure": "sum(sales)"},
    "boxes": {"type": "box", "value": "sales", "by": "region"},
}
COLORS = ColorMemory()


def opened(dashboard):
    board = Board(dashboard)
    board.viewer.color_memory = COLORS
    for view in board.views.values():
        view.resize(600, 300)
    return board


def shown(board, name="rest", view=None, **arguments):
    board.perform(Gesture(view=view, name=name, arguments=arguments))
    return {e.message["view"]: e.message["frame"] for e in board.updates() if "view" in e.message}


def test_a_second_viewer_and_a_step_back_draw_nothing(monkeypatch):
    dashboard = dashboard_of(table_of(SALES), {"views": VIEWS})
    first = shown(opened(dashboard))
    drawn, frame = [], View.frame
    monkeypatch.setattr(View, "frame", lambda view: drawn.append(view.id) or frame(view))
    assert shown(second := opened(dashboard)) == first
    assert not drawn
    assert second.viewer.ahead.asked_by("bars")
    assert shown(second, "pick_group", "bars", slot=1, keys="replace") != first
    assert second.viewer.count(second.viewer.state.selected) == 20
    assert shown(second, "undo") == first
    assert sorted(drawn) == sorted(VIEWS)


def test_the_last_steps_of_a_whole_team_are_kept(monkeypatch):
    board, steps = opened(dashboard_of(table_of(SALES), {"views": VIEWS})), 3 * 40
    for low in range(steps + 1):
        shown(board, "edit_range", dimension="sales", index=0, low=f"{low / 4}", high="59")
    monkeypatch.delattr(View, "frame")
    assert all(shown(board, "undo").keys() == VIEWS.keys() for _ in range(steps))


@pytest.mark.parametrize(
    ("name", "view", "arguments"),
    [
        ("edit_value", None, {"dimension": "region", "value": "West", "keep": False}),
        ("edit_words", None, {"dimension": "sales", "key": "unit", "text": "kg"}),
        ("edit_calendar", None, {"dimension": "day", "week_starts": "sunday"}),
        ("screen", None, {"dark": True, "ratio": 2, "widths": [0.3] * 95}),
        ("configure", "bars", {"key": "labels", "value": True}),
        ("resize", "weekly", {"width": 601, "height": 300}),
    ],
)
def test_a_viewer_who_differs_gets_what_they_would_alone(name, view, arguments):
    together, alone = (dashboard_of(table_of(SALES), {"views": VIEWS}) for _ in range(2))
    others = shown(opened(together))
    own = shown(opened(together), name, view, **arguments)
    assert own == shown(opened(alone), name, view, **arguments)
    assert own != others


def test_no_frame_crosses_to_another_scope(tmp_path):
    SALES.to_csv(tmp_path / "sales.csv", index=False)
    (layout := tmp_path / "sales.yaml").write_text(
        "data: {path: sales.csv}\n"
        "views: {headline: {type: numbers, measures: [sum(sales)]}}\n"
        "access: {rows: [{where: {region: $user}}]}\n"
    )
    whole = load(layout)
    for region, total in SALES.groupby("region").sales.sum().items():
        assert f"'{total}'" in str(shown(opened(seen_by(whole, region, ())))["headline"])


def test_a_drag_keeps_the_panels_of_a_frame_that_was_drawn_earlier():
    bars = {"type": "histogram", "dimension": "day", "facet": "region", "max_panels": 2}
    board = opened(dashboard_of(table_of(SALES), {"views": {"bars": bars}}))
    panels = board.views["bars"].facets
    shown(board)
    shown(board, "edit_value", dimension="region", value="North", keep=False)
    assert panels().names == ("South", "West")
    assert "North" in str(shown(board, "undo")["bars"]["guides"])
    board.perform(Gesture(name="rest", live=True))
    board.viewer.session.change(board.viewer.state.with_filter(Filter("sales", (Range(10),))))
    assert panels().names == ("North", "South")
