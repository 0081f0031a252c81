"""Measures, formats and the views of groups, against pandas and worked figures."""

import json

import holoviews as hv
import numpy as np
import openpyxl
import pandas as pd
import pytest

from dashboard import Explorer, UserError
from dashboard.catalog import dashboard_of
from dashboard.cli import main
from dashboard.exports.pictures import picture
from dashboard.layout import plain_state, state_of
from dashboard.model.number_format import number_format
from tests.support import FLIGHTS, ROOT, board_of, flights, perform, table_of

SALES = pd.DataFrame(
    {
        "day": pd.to_datetime(["2024-01-01", "2024-01-02", "2024-01-03", "2024-01-22"] * 2),
        "state": ["Maine", "Maine", "Oregon", "OR", "Texas", "Texas", "Atlantis", None],
        "city": ["Portland"] * 4 + ["Austin", "Paris", "Austin", "Austin"],
        "kind": list("abababab"),
        "sales": [1000.0, 10, 200, 300, 50, 50, 5, 5],
        "profit": [100.0, -10, 20, 80, -25, -5, 1, None],
    }
)
MARGIN = {"margin": {"expression": "sum(profit) / sum(sales)", "format": ".1%", "better": "higher"}}


def shown(view, **layout):
    board = board_of(SALES, {"measures": MARGIN, "views": {"it": view}, **layout})
    return board, board.views["it"]


def words(guides):
    return " ".join(
        each if isinstance(each, str) else words(each.children) for each in guides if each
    )


def test_the_flights_have_their_known_figures():
    some = ["count_distinct(tailnum)", "median(dep_delay)", "quantile(dep_delay, 0.9)", "on_time"]
    views = {
        "all": {"type": "numbers", "measures": some, "time": "time_hour"},
        "by": {"type": "pivot", "rows": ["origin"], "measures": ["on_time"]},
        "weekly": {"type": "trend", "time": "time_hour", "every": "week"},
    }
    layout = {"measures": {"on_time": "mean(arr_delay <= 15)"}, "views": views}
    explorer = Explorer(FLIGHTS, layout)
    assert explorer.totals("all").iloc[0].round(3).tolist() == [4043, -2, 49, 0.763]
    assert explorer.totals("by").on_time.round(3).tolist() == [0.744, 0.770, 0.776]
    weeks = explorer.totals("weekly")
    assert (len(weeks), weeks.iloc[0, 1], weeks.time_hour[0].day_name()) == (53, 5166, "Monday")
    assert isinstance(explorer.element("weekly"), hv.Curve)


def test_the_last_days_are_compared_with_those_before():
    views = {"it": {"type": "numbers", "measures": ["count()"], "time": "time_hour"}}
    board = board_of(FLIGHTS, {"filters": {"time_hour": {"last": "7 days"}}, "views": views})
    days = flights().time_hour.dt.day_of_year
    assert ((days > 358).sum(), days.between(352, 358).sum()) == (6064, 6362)
    text = words(board.views["it"].draw().guides)
    assert "6,064" in text
    assert "▼ 4.7%  on 18–24 Dec (6,362)" in text


def test_a_headlines_line_names_its_own_extremes_and_not_its_scales():
    months = pd.date_range("2024-01-01", periods=3, freq="MS")
    view = {"type": "numbers", "measures": ["sum(sales)"], "time": "month"}
    board = board_of(
        pd.DataFrame({"month": months, "sales": [70, 90, 50]}), {"views": {"it": view}}
    )
    assert "between 50 and 90" in words(board.views["it"].draw().guides)


def test_a_weighted_mean_is_not_the_mean():
    frame = pd.read_csv(ROOT / "data" / "countries.csv").query("year == 2010")
    life = next(name for name in frame if "life" in name)
    region = next(name for name in frame if (frame[name] == "Oceania").any())
    both = [f"weighted_mean({life}, population)", f"mean({life})"]
    views = {"it": {"type": "pivot", "rows": [region], "measures": both}}
    totals = Explorer(frame, {"views": views}).totals("it").set_index(region)
    assert totals.loc["Oceania"].round(2).tolist() == [76.43, 69.87]


@pytest.mark.parametrize(
    ("spec", "number", "text"),
    [
        ("$,.0f", -1234.5, "-$1,235"),
        (".1%", 0.1745, "17.5%"),
        (".3s", 41222875, "41.2M"),
        (".3~s", 1500, "1.5k"),
        ("($,.2f", -3, "($3.00)"),
        ("+.2e", 12345, "+1.23e+4"),
        ("d", 2024, "2024"),
    ],
)
def test_formats_are_those_of_d3(spec, number, text):
    assert number_format(spec).text(number) == text


def test_the_table_is_readable_and_keeps_the_exact_value():
    cells = {"rate": [0.03008204193254327], "people": [41222875], "year": [2024], "price": [3.5]}
    layout = {"dimensions": {"price": {"format": "$.2f"}}, "views": {"it": {"type": "records"}}}
    (row,) = board_of(cells, layout).views["it"].draw().data["rows"]
    assert row["cells"] == ["1", "0.030082", "41,222,875", "2024", "$3.50"]
    assert row["exact"][1] == "0.03008204193254327"


def test_a_pivot_totals_records_and_a_click_selects_a_cell():
    board, view = shown(
        {"type": "pivot", "rows": ["state"], "columns": ["kind"], "measures": ["margin"]}
    )
    assert f"{SALES.profit.sum() / SALES.sales.sum():.1%}" in words(view.draw().guides)
    perform(board, "it", "pick_cell", row=["Texas"], column=["a"], keys="replace")
    assert board.viewer.count(board.viewer.state.selected) == 1
    perform(board, "it", "configure", key="action", value="filter")
    perform(board, "it", "pick_cell", row=["Maine"], column=[], keys="replace")
    chip = board.header.describe()["chips"][0]
    assert (chip["label"], chip["text"]) == ("state", "Maine")


@pytest.mark.parametrize(
    ("measure", "wanted"),
    [("sum(sales)", [1315, np.nan, 305]), ("min(count(), 1)", [1, 0, 0, 1])],
)
def test_a_trend_has_a_gap_only_where_there_is_no_answer(measure, wanted):
    _, view = shown({"type": "trend", "time": "day", "every": "week", "measure": measure})
    np.testing.assert_array_equal(view.as_element().dimension_values(1), wanted)


def test_the_remainder_of_a_ranking_is_totalled_from_its_records():
    _, view = shown({"type": "histogram", "dimension": "city", "measure": "margin", "top": 1})
    rest = SALES[SALES.city != "Austin"]
    assert view.as_table().margin.tolist() == pytest.approx(
        [-24 / 60, rest.profit.sum() / rest.sales.sum()]
    )


def test_a_treemap_colours_groups_on_their_own_scale_with_losses_red():
    _, view = shown({"type": "treemap", "path": ["city"], "size": "sales", "color": "margin"})
    frame = view.draw()
    assert frame.legend["ramp"]["ends"] == ("-40.0%", "12.6%")
    tiles = frame.marks["active"]
    red, _, blue, _ = dict(zip(tiles.names, tiles.color, strict=True))["Austin"].tobytes()[::-1]
    assert red > blue


def test_a_heatmap_takes_measures():
    board, view = shown({"type": "heatmap", "name": "kind", "columns": ["sales", "margin"]})
    assert "7.6%" in words(view.draw().guides)
    sums = SALES.groupby("kind")[["profit", "sales"]].sum()
    assert view.as_table().margin.tolist() == pytest.approx((sums.profit / sums.sales).tolist())
    assert not any(
        "error" in each or "refusal" in each
        for each in perform(board, "it", "sort_by", column="margin")
    )


def test_a_map_fills_states_and_lists_the_unmatched():
    board, view = shown({"type": "map", "place": "state", "fill": "margin"})
    frame = view.draw()
    assert set(frame.marks["regions"].names) == {"Maine: 8.9%", "Oregon: 20.0%", "Texas: -30.0%"}
    assert ["Atlantis", "an unknown place", "1"] in frame.data["unplaced"]["rows"]
    (x,), (y,) = view.canvas.camera().to_pixels([-120.5], [44.0])
    perform(board, "it", "click", x=x, y=y, keys="replace")
    assert board.viewer.count(board.viewer.state.selected) == 2
    assert b"<title>Texas: -30.0%" in picture(board.viewer, "it", "svg", (600, 400), 1, view)


def test_a_map_fills_the_areas_of_a_geojson_by_a_key(tmp_path):
    def square(code, left):
        ring = [[left, 0], [left + 1, 0], [left + 1, 1], [left, 1], [left, 0]]
        return {
            "type": "Feature",
            "properties": {"code": code},
            "geometry": {"type": "Polygon", "coordinates": [ring]},
        }

    path = tmp_path / "zones.geojson"
    path.write_text(
        json.dumps(
            {
                "type": "FeatureCollection",
                "features": [square("01", 0), square("02", 1), square("03", 2)],
            }
        )
    )
    view = {"type": "map", "place": "zone", "fill": "sum(n)", "geojson": str(path), "key": "code"}
    frame = (
        board_of({"zone": [1, 1, 2, 9], "n": [1, 2, 4, 8]}, {"views": {"it": view}})
        .views["it"]
        .draw()
    )
    assert frame.marks["regions"].names == ("1: 3", "2: 4")
    assert "1 with an unknown place" in frame.note


def test_a_state_settles_a_citys_name():
    board, view = shown({"type": "map", "place": "city", "size": "sum(profit)", "color": "margin"})
    where = view.whereabouts()
    east = dict(zip(where.names, where.longitude.round(), strict=True))
    assert [
        east[where.APART.join(each)]
        for each in [("Portland", "Maine"), ("Portland", "OR"), ("Paris", "Texas")]
    ] == [-70, -123, -96]
    circles = view.draw().marks["active"]
    assert (circles.size[1] / circles.size[0]) ** 2 == pytest.approx(90 / 100)
    perform(board, "it", "click", x=circles.x[1], y=circles.y[1], keys="replace")
    assert board.viewer.count(board.viewer.state.selected) == 2


def test_what_is_defined_in_the_page_is_previewed_saved_and_undone():
    board, _ = shown({"type": "numbers"}, controls=["kind"], filters={"day": {"last": "4 weeks"}})

    def answer(name, /, **arguments):
        return next(
            each["definitions"]
            for each in perform(board, None, name, **arguments)
            if "definitions" in each
        )

    assert (
        answer("preview_definition", kind="measure", expression="sum(sales)", format="$,d")[
            "preview"
        ]
        == "$1,620"
    )
    assert (
        "sales" in answer("preview_definition", kind="measure", expression="sum(sale)")["problem"]
    )
    answer("define", kind="column", name="cost", expression="sales - profit")
    answer("define", kind="measure", name="costs", expression="sum(cost)")
    assert "in use" in answer("undefine", kind="column", name="cost")["problem"]
    viewer = board.viewer
    assert state_of(plain_state(viewer.state, viewer.columns), viewer.base) == viewer.state
    perform(board, None, "undo")
    assert list(viewer.state.measures) == ["margin"]


def test_an_averaged_ratio_is_warned_of():
    views = {"it": {"type": "histogram", "dimension": "kind", "measure": "mean(rate)"}}
    (warning,) = dashboard_of(
        table_of(SALES), {"computed": {"rate": "profit / sales"}, "views": views}
    ).warnings
    assert "sum(profit) / sum(sales)" in warning


def test_the_numbers_of_a_view_are_exported_unrounded_and_in_their_format(tmp_path):
    SALES.to_csv(tmp_path / "sales.csv", index=False)
    views = {"it": {"type": "pivot", "rows": ["kind"], "measures": ["margin"]}}
    (tmp_path / "a.yaml").write_text(
        json.dumps({"data": {"path": "sales.csv"}, "measures": MARGIN, "views": views})
    )
    main(["export", str(tmp_path / "a.yaml"), "--view", "it", "-o", str(tmp_path / "out.xlsx")])
    sheet = openpyxl.load_workbook(tmp_path / "out.xlsx").active
    assert list(sheet.values) == [("kind", "margin"), ("a", 96 / 1255), ("b", 65 / 365)]
    assert sheet["B2"].number_format == "0.0%"


def test_a_measure_cannot_take_a_columns_name():
    with pytest.raises(UserError, match="no column has"):
        dashboard_of(table_of(SALES), {"measures": {"sales": "sum(sales)"}})


def test_a_bars_value_stands_at_the_active_bar_and_not_at_that_of_all_records():
    layout = {
        "filters": {"n": {"max": 0}},
        "views": {"it": {"type": "histogram", "dimension": "kind", "labels": True}},
    }
    frame = board_of({"kind": ["a"] * 9, "n": range(9)}, layout).views["it"].draw()
    (label,) = (g for g in frame.guides if "value-label" in str(g.attributes.get("class")))
    bar = frame.marks["active"]
    assert 0 < label.attributes["x"] - (bar.left[0] + bar.width[0]) < 10
