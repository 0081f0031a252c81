from dataclasses import replace
from datetime import date

import numpy as np
import pytest

from dashboard.drawing.marks import packed
from dashboard.engine.engine import Engine
from dashboard.layout.writer import plain_state
from dashboard.model.clauses import Filter, Range, Records
from dashboard.model.state import State
from dashboard.view.context import Context
from dashboard.views.treemap.items import Source
from tests.support import AWKWARD, FLIGHTS, board_of, flights, perform, table_of

AREA = 900 * 400
SALES = {
    "region": ["N", "N", "N", "S", "S", "S"],
    "kind": ["x", "x", "y", "x", "y", "y"],
    "value": [30.0, 10, 20, 25, 10, 5],
    "heat": [0.0, 100, 80, 10, 20, 30],
}
BY_KIND = {"path": ["region", "kind"], "size": "value", "max_records": 0}


def treemap_of(source, layout=None, **keys):
    board = board_of(source, {"views": {"map": {"type": "treemap", **keys}}, **(layout or {})})
    return board, board.views["map"]


def shares(view, layer="active"):
    tiles = view.draw().marks[layer]
    return list(tiles.width * tiles.height / AREA)


def names(view):
    return list(view.draw().marks["active"].names)


def spot(view, index):
    """A point in a leaf, clear of the groups' names."""
    tiles = view.draw().marks["active"]
    x, y = tiles.left + tiles.width * 0.9, tiles.top + tiles.height * 0.9
    return {"x": float(x[index]), "y": float(y[index])}


def reopened(board, source):
    return board_of(source, plain_state(board.viewer.state, board.viewer.columns))


def selected(board):
    return board.viewer.count(board.viewer.state.selected)


def test_group_areas_and_selected_shares_equal_pandas_over_the_active_flights():
    layout = {"filters": {"month": {"max": 6}}}
    board, view = treemap_of(FLIGHTS, layout, path=["origin", "carrier"], size="distance")
    board.viewer.select(Filter("dep_delay", (Range(30),)))
    active = flights().query("month <= 6")
    totals = active.groupby(["origin", "carrier"], observed=True).distance.sum()
    late = active.query("dep_delay >= 30").groupby(["origin", "carrier"], observed=True)
    leaves = view._scene().tiling.leaves
    drawn = {leaf.keys: share for leaf, share in zip(leaves, shares(view), strict=True)}
    named = [leaf.keys for leaf in leaves if not leaf.merged]
    assert len(named) > 25
    assert [drawn[key] for key in named] == pytest.approx(list(totals[named] / totals.sum()))
    assert sum(drawn.values()) == pytest.approx(1)
    assert sum(shares(view, "selected")) == pytest.approx(late.distance.sum().sum() / totals.sum())
    assert view.draw().data["shares"]["active"] == pytest.approx(
        totals.sum() / flights().distance.sum()
    )


def test_totals_are_the_same_across_partitions():
    engine, among = Engine(table_of(SALES), partitions=3), Filter("value", (Range(10),))
    source = Source(Context(engine, State()), ("region", "kind"), None, "value", None)
    assert list(source.groups(among).sizes) == [40, 20, 25, 10]
    assert list(source.records(among).first) == [0, 1, 2, 3, 4]
    assert source.total(among) == 95


@pytest.mark.parametrize("most", [0, 2000])
def test_the_awkward_file_draws_its_four_positive_sizes_and_counts_the_rest(most):
    _, view = treemap_of(AWKWARD, path=["group", "subgroup"], size="size", max_records=most)
    assert shares(view) == pytest.approx([10 / 20, 6 / 20, 1 / 20, 3 / 20])
    assert "3 records with no positive size" in view.draw().note


def test_twins_stay_two_and_one_name_appears_under_both_parents():
    _, view = treemap_of(AWKWARD, path=["group", "subgroup"], name="name", per="record")
    assert shares(view) == pytest.approx([1 / 7] * 7)
    assert names(view).count("twin") == 2
    assert {"<b>bold</b>", "東京", 'Ünï, "quoted"'} <= set(names(view))
    groups = {group.keys for group in view._scene().tiling.groups}
    assert groups >= {(outer, each) for outer in ("North", "South") for each in ("Other", "Coast")}


@pytest.mark.parametrize(
    ("keys", "reason"),
    [
        ({"size": "sum(value)"}, "A measure is a total of a group"),
        ({"color": "mean(heat)"}, "A measure is a total of a group"),
        ({"max_records": 5}, "Too many records"),
    ],
)
def test_the_note_says_why_records_have_no_tiles_of_their_own(keys, reason):
    _, view = treemap_of(SALES, path=["region"], per="record", **keys)
    assert len(names(view)) == 2
    assert reason in view.draw().note


def test_a_click_selects_a_tile_a_name_its_group_and_a_box_all_that_it_touches():
    board, view = treemap_of(SALES, **BY_KIND)
    perform(board, "map", "click", **spot(view, 0), keys="replace")
    assert selected(board) == 2
    assert shares(view, "selected") == pytest.approx([0.4])
    perform(board, "map", "click", x=8, y=10, keys="replace")
    assert board.viewer.state.selection == Filter("region", values=("N",))
    perform(board, "map", "enclose", tool="box", points=[(1, 1), (899, 399)], keys="replace")
    assert selected(board) == 6


@pytest.mark.parametrize("most", [0, 2000])
def test_a_remainder_selects_the_records_that_it_stands_for(most):
    columns = {"key": list(range(301)), "value": [1e5] + [1.0] * 300}
    board, view = treemap_of(columns, path=["key"], size="value", max_records=most)
    assert names(view)[1] == "300 more"
    perform(board, "map", "click", **spot(view, 1), keys="replace")
    assert selected(board) == 300


def test_a_double_click_zooms_in_one_step_and_leaves_the_selection_alone():
    board, view = treemap_of(SALES, **BY_KIND)
    at, before = spot(view, 0), board.viewer.state
    perform(board, "map", "click", **at, keys="replace")
    perform(board, "map", "double_click", **at)
    assert board.viewer.state == before.with_settings("map", {"zoom": ("N",)})
    assert shares(view) == pytest.approx([2 / 3, 1 / 3])
    board.viewer.session.undo()
    assert board.viewer.state == before


@pytest.mark.parametrize(
    "keys", [[2020, 2021], [0.1, 0.2], [True, False], [date(2024, 1, 1), None], [None, "b"]]
)
def test_a_group_of_any_type_can_be_selected_and_zoomed_into(keys):
    columns = {"key": [keys[0], keys[0], keys[1]], "value": [3.0, 1, 1]}
    board, view = treemap_of(columns, path=["key"], size="value", max_records=2)
    perform(board, "map", "click", **spot(view, 0), keys="replace")
    assert selected(board) == 2
    assert selected(reopened(board, columns)) == 2
    perform(board, "map", "double_click", **spot(view, 0))
    assert shares(view) == pytest.approx([0.75, 0.25])
    assert shares(reopened(board, columns).views["map"]) == pytest.approx([0.75, 0.25])


def test_a_layout_sets_the_zoom_and_a_new_path_drops_it():
    board, view = treemap_of(SALES, **BY_KIND, zoom=["S"])
    assert board.viewer.state.settings("map")["zoom"] == ("S",)  # as a gesture would set it
    assert shares(view) == pytest.approx([25 / 40, 15 / 40])
    perform(board, "map", "configure", key="path", value=["kind"])
    assert shares(view) == pytest.approx([0.65, 0.35])
    _, view = treemap_of(SALES, **BY_KIND, zoom="West")
    said = [each.children[0] for each in view.draw().guides]
    assert said == ["No active records in this group.", "Zoom out, or widen a filter."]


@pytest.mark.parametrize("most", [0, 2000])
def test_focus_goes_both_ways_and_passes_over_filtered_out_records(most):
    board, view = treemap_of(SALES, **BY_KIND | {"max_records": most})
    outline = view.point_out(2).guides[0].attributes
    assert (outline["width"] + 2) * (outline["height"] + 2) / AREA == pytest.approx(0.2, abs=1e-3)
    index = int(np.argmin(np.abs(np.array(shares(view)) - 0.25)))
    (*_, message) = perform(board, "map", "hover", **spot(view, index))
    assert board.viewer.session.focus == 3
    assert ("value", "25") in message["focus"]["tip"]
    assert view.point_out(2).guides[0].attributes == outline
    perform(board, "map", "leave")
    board.viewer.session.change(replace(board.viewer.state, keep=(~Records((2,)),)))
    assert view.point_out(2).guides == ()


def test_a_group_is_striped_by_category_in_proportion_and_coloured_by_a_mean():
    board, view = treemap_of(SALES, **BY_KIND | {"path": ["region"]}, color="kind")
    assert shares(view, "stripes") == pytest.approx([0.2, 0.15])
    assert set(view.draw().marks["stripes"].color) == {
        packed(board.viewer.coloring("kind").colors)[1]
    }
    perform(board, "map", "configure", key="color", value="heat")
    frame = view.draw()
    ramp = frame.legend["ramp"]
    assert ramp["ends"] == ("20", "60")
    assert list(frame.marks["active"].color) == list(packed(ramp["colors"])[[-1, 0]])


def test_a_path_is_suggested_with_the_fewest_categories_outermost():
    columns = {"many": list("abcd") * 10, "few": list("xxxy") * 10}
    assert treemap_of(columns)[1].path == ("few", "many")
