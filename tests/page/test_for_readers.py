"""What a page tells its readers: its mode, what names mean, and each name once."""

import pandas as pd
import pytest

from dashboard.charts.axis_layout import unsaid
from dashboard.exports.pictures import picture
from dashboard.exports.report import report
from dashboard.layout import plain_state
from dashboard.model.errors import UserError
from tests.support import board_of, guides_styled, perform

SALES = pd.DataFrame(
    {
        "day": pd.date_range("2024-01-01", periods=60),
        "region": ["East", "West"] * 30,
        "weight": [1.5 * n for n in range(60)],
    }
)
WORDS = {
    "dimensions": {"weight": {"label": "Weight", "unit": "kg", "description": "Without <box>."}},
    "measures": {"load": {"expression": "sum(weight)", "description": "All that was shipped."}},
}


def board_with(view, **layout):
    return board_of(SALES, {**WORDS, "views": {"v": view}, **layout}, (600, 700))


def first_message(board):
    return next(each.message for each in board.updates() if "header" in each.message)


def headings(board):
    return [each.children[0] for each in guides_styled(board.views["v"].draw().guides, "label")]


def test_the_mode_is_read_changed_and_written():
    board = board_with({"type": "records"}, mode="read")
    viewer = board.viewer
    assert plain_state(viewer.state, viewer.columns)["mode"] == "read"
    assert board.header.describe()["mode"] == "read"
    perform(board, None, "reword", title="", description="", mode="explore")
    assert "mode" not in plain_state(viewer.state, viewer.columns)
    with pytest.raises(UserError, match=r'mode.*Did you mean "read"'):
        board_with({"type": "records"}, mode="reed")


def test_a_filter_that_a_control_shows_is_no_chip():
    filters = {"region": "East", "weight": {"min": 3}}
    board = board_with({"type": "records"}, filters=filters, controls=["region", "day"])
    header = board.header.describe()
    assert [each["label"] for each in header["chips"]] == ["Weight"]
    assert [(e["text"], "remove" in e) for e in header["controls"]] == [
        ("East", True),
        ("All", False),
    ]


def test_a_view_has_the_descriptions_of_what_it_names():
    board = board_with({"type": "numbers", "measures": ["load", "max(weight)", "count()"]})
    terms = first_message(board)["cells"]["v"]["terms"]
    assert [(each["label"], each["description"]) for each in terms] == [
        ("Load", "All that was shipped."),
        (board.viewer.quantity("max(weight)").label, "Weight: Without <box>."),
    ]
    assert b"Weight: Without &lt;box&gt;." in report(board.viewer)


def test_descriptions_are_written_in_the_page():
    board = board_with({"type": "records"})
    perform(board, None, "edit_words", dimension="region", key="description", text="Sold there.")
    answer = perform(
        board, None, "define", kind="measure", name="n", expression="count()", description="Rows."
    )
    glossary = next(each["glossary"] for each in answer if "glossary" in each)
    described = {each["label"]: each["description"] for each in glossary}
    assert (described["region"], described["N"]) == ("Sold there.", "Rows.")


@pytest.mark.parametrize(
    ("view", "expected"),
    [
        ({"type": "histogram", "dimension": "region", "measure": "load"}, ["kg"]),
        ({"type": "histogram", "dimension": "weight"}, ["Weight (kg)"]),
        ({"type": "trend", "time": "day", "measure": "load"}, ["day", "kg"]),
        ({"type": "trend", "time": "day", "measure": "load", "title": "Q1"}, ["day", "Load (kg)"]),
        (
            {"type": "trend", "time": "day", "measure": ["load", "count()"], "title": "Q1"},
            ["day"],
        ),
        ({"type": "box", "value": "weight", "by": "region"}, ["kg"]),
    ],
)
def test_an_axis_does_not_repeat_its_title(view, expected):
    assert headings(board_with(view)) == expected


def test_only_whole_names_count_as_said():
    assert unsaid("Load (kg)", "Downloads by day") == "Load (kg)"
    assert unsaid("Load, Cost", "Load by day") == "Load, Cost"
    assert unsaid("Load (kg), Tare (kg)", "Load and Tare by day") == "kg"


def test_a_picture_under_the_dashboards_title_names_its_measure():
    board = board_with({"type": "trend", "time": "day", "measure": "load"}, title="Shipping")
    assert b"Load (kg)" in picture(board.viewer, "v", "svg", (600, 400))


def test_a_few_boxes_share_the_height_of_a_tall_view():
    board = board_with({"type": "box", "value": "weight", "by": "region"})
    (box,) = board.views["v"].draw().data["boxes"]
    assert box["height"] > 0.9 * 700


def test_a_views_own_filters_stand_apart_from_its_title():
    board = board_with({"type": "records", "title": "Orders", "filters": {"region": "East"}})
    assert first_message(board)["cells"]["v"]["titleParts"] == ("Orders", "(region: East)")
