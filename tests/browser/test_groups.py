"""Views of groups, controls and HoloViews functions, under a real pointer."""

import holoviews as hv
import pandas as pd
from playwright.sync_api import expect

from dashboard import Explorer
from dashboard.drawing.theme import LIGHT
from tests.browser.page import centre
from tests.support import CARS

SALES = pd.DataFrame(
    {
        "day": pd.date_range("2024-01-01", periods=84),
        "state": ["Texas", "Ohio", "Utah"] * 28,
        "sales": range(84),
    }
)
VIEWS = {
    "trend": {"type": "trend", "time": "day", "every": "week", "measure": "sum(sales)"},
    "table": {"type": "pivot", "rows": ["state"], "measures": ["sum(sales)"]},
    "map": {"type": "map", "place": "state", "fill": "sum(sales)"},
    "lines": {"type": "parallel", "axes": ["state", "sales"]},
}
LAYOUT = {"controls": ["state", "day"], "views": VIEWS, "grid": ["trend table", "map lines"]}


def test_a_control_filters_and_its_chip_edits_the_filter(open_dashboard):
    dashboard = open_dashboard(SALES, LAYOUT)
    page = dashboard.page
    page.get_by_role("group", name="Controls").get_by_role("button", name="state").click()
    page.get_by_role("button", name="Keep only Ohio").click()
    expect(page.locator(".count")).to_have_text("28 of 84 records")
    dashboard.press("Escape")
    page.get_by_role("button", name="state Ohio", exact=True).click()
    page.get_by_role("checkbox", name="Utah").check()
    expect(page.locator(".count")).to_have_text("56 of 84 records")
    dashboard.press("Escape")
    page.get_by_role("group", name="Controls").get_by_role("button", name="day").click()
    page.get_by_label("Up to the newest record").select_option(label="Last 4 weeks")
    expect(page.locator(".count")).to_have_text("19 of 84 records")
    page.get_by_label("First day").fill("2024-03-22")
    expect(page.locator(".count")).to_have_text("2 of 84 records")


def test_a_drag_along_a_trend_and_a_click_on_a_cell_select(open_dashboard):
    dashboard = open_dashboard(SALES, LAYOUT)
    assert dashboard.ink("trend", LIGHT.active) > 100
    assert dashboard.ink("map", "#ffc620") > 100
    dashboard.drag(dashboard.at("trend", 0.3, 0.5), dashboard.at("trend", 0.6, 0.5))
    assert dashboard.counts()[-1] in (21, 28)
    dashboard.click(centre(dashboard.view("table").get_by_text("Utah")))
    assert dashboard.counts()[-1] == 28


def test_a_double_click_on_a_dot_keeps_only_its_category(open_dashboard):
    dashboard = open_dashboard(SALES, LAYOUT)
    dashboard.page.mouse.dblclick(*centre(dashboard.view("lines").get_by_label("state: Ohio")))
    expect(dashboard.page.locator(".count")).to_have_text("28 of 84 records")


def test_a_measure_is_defined_with_a_preview(open_dashboard):
    dashboard = open_dashboard(SALES, LAYOUT)
    page = dashboard.page
    dashboard.push("Measures and columns")
    page.get_by_label("Name", exact=True).fill("middle")
    page.get_by_label("Expression").fill("median(sale)")
    expect(page.locator(".definitions output")).to_contain_text('Did you mean "sales"')
    page.get_by_label("Expression").fill("median(sales)")
    expect(page.locator(".definitions output")).to_have_text("= 41.5")
    page.locator(".definitions").get_by_role("button", name="Save").click()
    expect(page.get_by_role("button", name="middle = median(sales)")).to_be_visible()


def test_the_numbers_behind_a_view_are_downloaded(open_dashboard):
    dashboard = open_dashboard(SALES, LAYOUT)
    dashboard.view("table").get_by_role("button", name="View actions").click()
    with dashboard.page.expect_download() as download:
        dashboard.view("table").get_by_text("Download the numbers").click()
    found = pd.read_csv(download.value.path()).set_index("state")["sum(sales)"]
    assert found.to_dict() == SALES.groupby("state").sales.sum().to_dict()


def test_a_box_on_a_holoviews_function_selects_everywhere(open_dashboard):
    explorer = Explorer(SALES)
    explorer.add("own", lambda df: hv.Scatter(df, "day", "sales"))
    dashboard = open_dashboard(explorer._showing("own"))
    assert dashboard.ink("own", LIGHT.active) > 100
    dashboard.drag(dashboard.at("own", 0.01, 0.01), dashboard.at("own", 0.53, 0.99))
    assert 36 < dashboard.counts()[-1] < 48
    assert dashboard.ink("own", LIGHT.selected) > 100


def test_the_best_trade_offs_are_selected_in_the_editor_and_sent_as_a_report(open_dashboard):
    views = {
        "lines": {"type": "parallel", "axes": ["mpg", "horsepower"]},
        "it": {"type": "scatter", "x": "horsepower", "y": "mpg"},
    }
    dashboard = open_dashboard(CARS, {"dimensions": {"mpg": {"better": "higher"}}, "views": views})
    page = dashboard.page
    dashboard.axis("horsepower").locator(".head").focus()
    dashboard.press("Enter")
    page.get_by_label("Which way is better").select_option(label="Higher")
    dashboard.push("Select the best")
    assert dashboard.counts() == (392, 14)
    dashboard.press("Escape")
    dashboard.push("Export")
    with page.expect_download() as download:
        page.get_by_role("button", name="Report (HTML)").click()
    assert "392 of 392 records, 14 selected" in download.value.path().read_text("utf-8")
