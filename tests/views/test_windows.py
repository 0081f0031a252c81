"""Windows and empty periods in the views: on screen and in the download."""

import numpy as np
import pandas as pd
import pytest

from dashboard import UserError
from dashboard.engine.aggregate import question
from dashboard.view import tables
from dashboard.view.form import form
from tests.support import ROOT, board_of, guides_styled, perform

FILE = ROOT / "tests" / "data" / "unfamiliar" / "orders.csv"
ORDERS = pd.read_csv(FILE, parse_dates=["Order Date"]).rename(columns={"Order Date": "day"})
ORDERS = ORDERS[["day", "State", "Region", "Product", "Sales", "Profit"]]
MEASURES = {
    "sales": {"expression": "sum(Sales)", "format": "$,.0f"},
    "last_year": 'earlier(sales, "year")',
    "growth": "sales / last_year - 1",
    "to_date": 'running(sales, "year")',
    "smooth": "moving(mean(Sales), 3)",
}
YEAR = {"day": {"min": "2024-01-01", "max": "2024-12-31"}}
JUNE = {"day": {"min": "2024-06-01", "max": "2024-06-30"}}
MONTHLY = {"type": "trend", "time": "day", "every": "month"}


def view_of(settings, table=ORDERS, **layout):
    measures = MEASURES if table is ORDERS else {}
    return board_of(table, {"measures": measures, "views": {"v": settings}, **layout}).views["v"]


def sales(first, last, by):
    return ORDERS[ORDERS.day.between(first, last)].groupby(by).Sales.sum()


def texts(guide):
    return [guide] if isinstance(guide, str) else [t for c in guide.children if c for t in texts(c)]


def test_the_orders_have_their_known_figures():
    before = 'earlier(sales, "month")'
    months = view_of(MONTHLY | {"measure": ["sales", before, "to_date"]}).as_table()
    months = months.set_index("day").round(2)
    assert months.loc["2024-03-01", ["sales", before]].tolist() == [27_202.10, 12_362.70]
    assert months.to_date["2024-06-01"] == 130_362.78
    tiles = {"type": "numbers", "measures": ["sales", "last_year", "to_date"]}
    year = view_of(tiles, filters=YEAR).as_table().round(2)
    assert year.iloc[0].tolist() == [227_225.02, 219_046.67, 227_225.02]
    for settings in tiles, MONTHLY | {"measure": "to_date"}:
        assert view_of(settings, filters=JUNE).as_table().to_date.round(2).tolist() == [130_362.78]
    yearly = MONTHLY | {"every": "year", "measure": "last_year"}
    fiscal = view_of(yearly, calendar={"year_starts": "april"}).as_table().set_index("day")
    assert fiscal.last_year["2024-04-01"] == pytest.approx(
        sales("2023-04-01", "2023-12-31", "Region").sum()
    )
    fiscal = view_of(yearly | {"measure": "to_date"}, calendar={"year_starts": "april"}).as_table()
    assert fiscal.set_index("day").to_date.round(2)["2023-04-01"] == 212_432.56


def test_a_trend_keeps_last_year_beside_this_under_filters():
    filters = YEAR | {"Region": "East"}
    view = view_of(MONTHLY | {"measure": ["sales", "last_year"]}, filters=filters)
    lines, table = view.as_element(), view.as_table()
    for label, name, year in ("Sales", "sales", 2024), ("Last year", "last_year", 2023):
        wanted = sales(f"{year}", f"{year}-12-31", ["Region", ORDERS.day.dt.month])["East"]
        np.testing.assert_allclose(lines[label].dimension_values(1), wanted)
        np.testing.assert_allclose(table[name], wanted)
    assert [each["label"] for each in view.frame().legend["entries"]] == ["Sales", "Last year"]


def test_a_trend_names_its_last_period():
    view = view_of(MONTHLY, filters={"day": {"min": "2024-01-01", "max": "2024-04-30"}})
    ticks = [texts(each)[0] for each in guides_styled(view.draw().guides, "tick-x")]
    assert (ticks[0], ticks[-1]) == ("Jan 2024", "Apr 2024")


def test_a_split_trend_dashes_its_second_measure():
    view = view_of(MONTHLY | {"measure": ["sales", "last_year"], "by": "Region"}, filters=YEAR)
    assert view.frame().note == "Solid: Sales. Dashed: Last year."
    found = view.as_table().groupby("Region").last_year.sum()
    assert dict(found) == pytest.approx(dict(sales("2023", "2023-12-31", "Region")))


def test_the_settings_form_adds_and_removes_a_trends_measures():
    layout = {"measures": MEASURES, "views": {"v": MONTHLY | {"measure": "sales"}}}
    board = board_of(ORDERS, layout)
    view = board.views["v"]
    (field,) = (e for e in form(view, {name: name for name in ORDERS}) if e["key"] == "measure")
    assert (field["control"], field["value"]) == ("list", ("sales",))
    perform(board, "v", "configure", key="measure", value=["sales", "last_year"])
    assert list(view.as_table()) == ["day", "sales", "last_year"]
    perform(board, "v", "configure", key="measure", value=["last_year"])
    assert board.viewer.state.views["v"].settings["measure"] == "last_year"


def test_a_period_with_no_records_counts_zero_and_has_no_sum_or_mean():
    days = pd.to_datetime(["2024-01-05", "2024-01-09", "2024-03-02", "2024-04-20"])
    table = {"day": days, "shop": list("abab"), "x": [1, 2, None, 8]}
    view = view_of(MONTHLY | {"measure": ["count()", "sum(x)", "mean(x)"]}, table)
    wanted = [[2, 3, 1.5], [0, np.nan, np.nan], [1, np.nan, np.nan], [1, 8, 8]]
    np.testing.assert_array_equal(view.as_table().iloc[:, 1:], wanted)
    np.testing.assert_array_equal(
        [e.dimension_values(1) for e in view.as_element()], np.array(wanted).T
    )
    view = view_of(MONTHLY | {"by": "shop"}, table)
    assert view.as_table()["count()"].tolist() == [1, 1, 0, 0, 1, 0, 0, 1]
    assert view.as_element()["b"].dimension_values(1).tolist() == [1, 0, 0, 1]


def test_a_period_that_is_filtered_out_or_finer_than_the_data_is_no_zero():
    table = {"day": pd.date_range("2024-01-01", periods=4, freq="MS")}
    assert len(view_of(MONTHLY | {"every": "day"}, table).as_table()) == 4
    ends = {"day": [{"max": "2024-01-31"}, {"min": "2024-04-01"}]}
    assert view_of(MONTHLY, table, filters=ends).as_table().day.dt.month.tolist() == [1, 4]


def test_the_limit_on_groups_counts_the_active_ones(monkeypatch):
    monkeypatch.setattr(question, "MOST_GROUPS", 500)
    monkeypatch.setattr(tables.check_groups, "__defaults__", (500, question.EVERYTHING))
    daily = MONTHLY | {"every": "day", "by": "Region", "measure": ["sales", "last_year"]}
    with pytest.raises(UserError, match="over 500 groups"):
        view_of(daily).draw()
    view = view_of(daily, filters=JUNE, selection={"where": {"Sales": {"min": 300}}})
    assert view.draw().marks.keys() == {"active", "selected"}
    found = view.as_table().groupby("Region")[["sales", "last_year"]].sum()
    assert dict(found.sales) == pytest.approx(dict(sales("2024-06-01", "2024-06-30", "Region")))
    assert dict(found.last_year) == pytest.approx(dict(sales("2023-06-01", "2023-06-30", "Region")))


def test_a_selection_of_months_reaches_outside_itself():
    view = view_of(
        {"type": "numbers", "measures": ["last_year"]}, filters=YEAR, selection={"where": JUNE}
    )
    wanted = sales("2023-06-01", "2023-06-30", "Region").sum()
    assert f"${wanted:,.0f}" in " ".join(texts(view.frame().guides[0]))


def test_a_window_says_when_it_has_no_time_to_go_by():
    tile = {"type": "numbers", "measures": ["last_year"]}
    view = view_of(tile)
    assert view.as_table().last_year.isna().all()
    advice = "To compare, filter day to a period."
    assert view.frame().note == advice
    assert view_of(tile | {"time": "day"}).frame().note == f"Lines by month. {advice}"
    tied = {"or": [{"where": JUNE}, {"where": {"Region": "East"}}]}
    view = view_of(tile, keep=[tied])
    assert view.as_table().last_year.isna().all()
    assert "cannot reach outside" in view.frame().note


def test_a_formula_of_windows_names_the_values_that_it_leaves_out():
    table = {"day": pd.date_range("2024-01-01", periods=3), "x": [1, None, 3]}
    view = view_of(
        MONTHLY | {"every": "day", "measure": ["sum(x)", "sum(x) - earlier(sum(x))"]}, table
    )
    assert view.frame().note == "Left out: 1 record with no finite x."


def test_a_pivot_keeps_groups_of_either_year():
    pivot = {"type": "pivot", "rows": ["Product"], "measures": ["sales", "last_year", "growth"]}
    view = view_of(pivot, filters=JUNE | {"Region": "East"})
    now, before = (
        sales(f"{year}-06-01", f"{year}-06-30", ["Region", "Product"])["East"]
        for year in (2024, 2023)
    )
    wanted = pd.concat({"sales": now, "last_year": before}, axis=1).sort_index()
    assert wanted.isna().any().all()
    found = view.as_table().set_index("Product")
    np.testing.assert_allclose(found[["sales", "last_year"]], wanted)
    np.testing.assert_allclose(found.growth, wanted.sales.fillna(0) / wanted.last_year - 1)
    _, body, foot = view.draw().guides[0].children
    shown = [texts(row)[:3] for row in (*body.children, *foot.children)]
    wanted.loc["Total"] = wanted.sum()
    words = wanted.map(lambda each: "–" if np.isnan(each) else f"${each:,.0f}")
    assert shown == words.reset_index().to_numpy().tolist()


@pytest.mark.parametrize(("share", "axis"), [("row", 1), ("column", 0), ("total", None)])
def test_a_pivots_share_of_a_window_is_of_that_windows_total(share, axis):
    pivot = {"type": "pivot", "rows": ["Region"], "columns": ["Product"], "share": share}
    view = view_of(pivot | {"measures": ["last_year", "to_date"]}, filters=JUNE)
    table = view.as_table().set_index(["Region", "Product"])
    spans = ("2023-06-01", "2023-06-30"), ("2024-01-01", "2024-06-30")
    for name, span in zip(table.columns.difference(MEASURES, sort=False), spans, strict=True):
        cells = sales(*span, ["Region", "Product"])
        whole = cells.sum() if axis is None else cells.groupby(level=1 - axis).transform("sum")
        assert dict(table[name].dropna()) == pytest.approx(dict(cells / whole))


def test_last_years_total_to_date_does_not_restart_in_the_last_week():
    table = {"day": pd.date_range("2023-01-01", "2025-03-01")}
    weekly = MONTHLY | {"every": "week", "measure": 'earlier(running(count(), "year"), "year")'}
    found = view_of(weekly, table, filters=YEAR).as_table().iloc[:, 1]
    assert found.tolist() == [*range(8, 365, 7), 365, 365]


def test_an_earlier_month_that_the_data_covers_in_part_is_blank():
    table = {"day": pd.date_range("2024-01-15", "2024-03-31")}
    view = view_of(MONTHLY | {"measure": ["count()", "earlier(count())"]}, table)
    np.testing.assert_array_equal(view.as_table().iloc[:, 2], [np.nan, np.nan, 29])
    assert "covers only in part is left blank" in view.frame().note


PARTS = {"computed": {"year": "year(day)", "m": "month(day)"}}


def test_a_pivot_by_year_and_month_takes_them_as_periods():
    measures = ["last_year", "earlier(sales)", "to_date", "smooth"]
    view = view_of({"type": "pivot", "rows": ["year", "m"], "measures": measures}, **PARTS)
    months = ORDERS.set_index("day").Sales.resample("MS")
    sums, counts = months.sum(), months.count()
    smooth = sums.rolling(3, min_periods=1).sum() / counts.rolling(3, min_periods=1).sum()
    wanted = [sums.shift(12), sums.shift(1), sums.groupby(sums.index.year).cumsum(), smooth]
    np.testing.assert_allclose(view.as_table()[measures].T, wanted)
    _, body, foot = view.draw().guides[0].children
    rows = {each[0]: each[1:] for each in map(texts, (*body.children, *foot.children))}
    before = sums["2023-12":"2024-11"].sum()
    assert rows["2024"] == ["$219,047", f"${before:,.0f}", "–", "–"]
    assert rows["2022"] == rows["Total"] == ["–"] * 4


def test_a_filter_on_the_year_is_one_on_the_time():
    pivot = {"type": "pivot", "rows": ["m"], "measures": ["earlier(sales)"]}
    found = view_of(pivot, filters={"year": {"in": [2024]}}, **PARTS).as_table()
    months = ORDERS.set_index("day").Sales.resample("MS").sum()
    np.testing.assert_allclose(found.iloc[:, 1], months["2023-12":"2024-11"])
    with pytest.raises(UserError, match='"m" comes again each year'):
        view_of(pivot, **PARTS).as_table()


@pytest.mark.parametrize(("month", "has_total"), [("02", False), ("05", True)])
def test_a_total_that_would_count_a_day_twice_is_blank(month, has_total):
    table = {"day": pd.date_range("2023-01-01", "2024-12-31")}
    pivot = {"type": "pivot", "rows": ["day"], "measures": ['earlier(count(), "year")']}
    days = {"day": {"min": f"2024-{month}-20", "max": f"2024-{month}-29"}}
    _, _, foot = view_of(pivot, table, filters=days).draw().guides[0].children
    assert texts(foot) == ["Total", "10" if has_total else "–"]


def test_tiles_with_a_time_show_what_they_download():
    measures = ["last_year", "to_date", "smooth"]
    view = view_of({"type": "numbers", "measures": measures, "time": "day"}, filters=JUNE)
    before = sales("2023-06-01", "2023-06-30", "Region").sum()
    smooth = ORDERS.Sales[ORDERS.day.between("2024-04-01", "2024-06-30")].mean()
    np.testing.assert_allclose(view.as_table().iloc[0], [before, 130_362.78, smooth])
    shown = {each for guide in view.draw().guides for each in texts(guide)}
    assert {f"${before:,.0f}", "$130,363", f"{smooth:.4g}"} <= shown


@pytest.mark.parametrize(
    ("settings", "by"),
    [
        ({"type": "histogram", "dimension": "Product", "measure": "last_year"}, "Product"),
        ({"type": "map", "place": "State", "fill": "last_year"}, "State"),
        ({"type": "map", "place": "State", "size": "last_year"}, "State"),
        ({"type": "treemap", "path": ["Product"], "size": "last_year"}, "Product"),
    ],
)
def test_bars_maps_and_treemaps_keep_what_only_last_year_had(settings, by):
    view = view_of(settings, filters={"day": {"min": "2024-06-01", "max": "2024-06-05"}})
    wanted, now = (sales(f"{year}-06-01", f"{year}-06-05", by) for year in (2023, 2024))
    assert set(wanted.index) - set(now.index)
    found = view.as_table().set_index(by).last_year
    assert dict(found[found > 0]) == pytest.approx(dict(wanted))
    if "size" not in settings or by == "Product":
        marks = view.draw().marks
        names = marks["regions" if by == "State" else "active"].names
        assert set(wanted.index) <= {each.split(":")[0] for each in names}


def test_bars_along_the_time_run_on():
    view = view_of({"type": "histogram", "dimension": "day", "measure": "running(count())"})
    counts = view_of({"type": "histogram", "dimension": "day"}).as_table()["count()"]
    assert view.as_table()["running(count())"].tolist() == counts.cumsum().tolist()


def test_a_window_counts_a_value_of_a_group_once():
    view = view_of(
        MONTHLY | {"every": "year", "measure": "running(sum(whole))"},
        computed={"whole": "per(State, sum(Sales))"},
    )
    assert view.as_table().iloc[:, 1].tolist() == pytest.approx([ORDERS.Sales.sum()] * 3)


def test_a_window_takes_the_label_and_the_format_of_its_measure():
    viewer = view_of(MONTHLY).viewer
    for text, label in {
        'earlier(to_date, "month", 3)': "To date, 3 months earlier",
        'running(sales, "year")': "Sales, year to date",
        "moving(sales, 7)": "Sales, over 7 periods",
    }.items():
        assert (viewer.quantity(text).label, viewer.quantity(text).text(1200)) == (label, "$1,200")
