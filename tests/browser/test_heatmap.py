import pandas as pd
from playwright.sync_api import expect

from tests.browser.page import PHONE, centre
from tests.support import CARS

VIEW = {"type": "heatmap", "name": "name", "columns": ["mpg", "weight", "horsepower"]}
LAYOUT = {"views": {"heat": VIEW}}


def test_rows_are_sorted_moved_selected_and_scrolled(open_dashboard):
    dashboard = open_dashboard(CARS, LAYOUT)
    view, page = dashboard.view("heat"), dashboard.page
    rows, headings = view.locator(".heat-row"), view.locator("[data-column]")
    by_weight = list(pd.read_csv(CARS).sort_values("weight", kind="stable").name)

    dashboard.click(centre(headings.nth(1)))
    expect(headings.nth(1)).to_have_attribute("data-sorted", "ascending")
    dashboard.drag(centre(headings.nth(1)), centre(headings.nth(0)))
    expect(headings.first).to_have_attribute("aria-label", "Sort by weight")
    dashboard.drag(*(centre(rows.nth(at).locator(".name")) for at in (4, 0)))
    names = rows.locator(".name")
    expect(names.first).to_have_accessible_name(by_weight[4])

    dashboard.drag(centre(rows.nth(0)), centre(rows.nth(2)))
    assert dashboard.counts() == (392, 3)
    page.mouse.move(*centre(rows.nth(1)))
    expect(view.get_by_role("tooltip")).to_contain_text(by_weight[0])
    page.mouse.wheel(0, 300)
    expect(names.first).not_to_have_accessible_name(by_weight[4])
    dashboard.settle()
    dashboard.drag(centre(view.locator(".thumb")), dashboard.at("heat", 0.99, 0.99))
    expect(names.last).to_have_accessible_name(by_weight[-1])

    view.get_by_role("listbox").focus()
    for key in ("Home", "ArrowDown", "Control+Enter"):
        dashboard.press(key)
    view.get_by_label("Records to show").select_option(label="Selected")
    expect(rows).to_have_count(2)


def test_a_finger_scrolls_under_the_header(open_dashboard):
    dashboard = open_dashboard(CARS, LAYOUT, PHONE, has_touch=True)
    view = dashboard.view("heat")
    before = view.locator("[data-column]").first.bounding_box()
    dashboard.touch([dashboard.at("heat", 0.6, 0.8), dashboard.at("heat", 0.6, 0.3)])
    assert not view.locator(".place").text_content().startswith("1–")
    assert view.locator("[data-column]").first.bounding_box() == before
    assert dashboard.counts() == (392, 0)


def test_tab_never_stops_on_the_bare_surface_of_a_heatmap_or_of_stars(open_dashboard):
    dashboard = open_dashboard(CARS, {"views": {"heat": VIEW, "stars": {"type": "stars"}}})
    for view in ("heat", "stars"):
        dashboard.view(view).get_by_role("button", name="View actions").focus()
        dashboard.press("Tab")
        expect(dashboard.view(view).locator(".surface :focus")).to_have_count(1)
