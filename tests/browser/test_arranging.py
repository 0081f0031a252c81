import pytest
from playwright.sync_api import expect

from tests.browser.page import PHONE
from tests.support import CARS

LAYOUT = {
    "description": "Cars <b>of old</b>",
    "options": {"active_color": "#008000"},
    "views": {"dots": {"type": "scatter"}, "rows": {"type": "records"}},
    "grid": ["dots rows"],
}


def box(dashboard, view):
    return dashboard.view(view).bounding_box()


def grip(dashboard, view):
    title = dashboard.view(view).locator("h2").bounding_box()
    return title["x"] + 10, title["y"] + 8


def choose(dashboard, view, action):
    dashboard.push("View actions", view)
    dashboard.push(action, view)


def test_views_are_moved_resized_and_expanded_by_pointer_and_keys(open_dashboard):
    d = open_dashboard(CARS, LAYOUT)
    left = box(d, "dots")
    d.drag(grip(d, "dots"), d.at("rows", 0.5, 0.5))
    assert box(d, "rows") == left
    assert d.ink("dots", "#008000") > 200

    edge = left["x"] + left["width"] + 4
    d.drag((edge, 400), (edge - 200, 400))
    assert box(d, "rows")["width"] == pytest.approx(left["width"] - 200, abs=1.5)
    d.page.get_by_role("separator", name="Width of Records").focus()
    d.press("ArrowRight")
    assert box(d, "rows")["width"] == pytest.approx(left["width"] - 176, abs=1.5)

    d.drag(grip(d, "dots"), d.at("rows", 0.5, 0.95))
    assert box(d, "dots")["x"] == box(d, "rows")["x"]
    assert box(d, "dots")["y"] > box(d, "rows")["y"]
    d.push("Expand", "dots")
    expect(d.view("rows")).to_be_hidden()
    d.push("Undo")
    expect(d.view("rows")).to_be_visible()

    choose(d, "dots", "Remove")
    expect(d.view("dots")).to_have_count(0)
    d.push("Undo")
    assert d.ink("dots", "#008000") > 200


def test_a_phone_arranges_views_and_tabs_by_menu(open_dashboard):
    d = open_dashboard(CARS, LAYOUT, size=PHONE, has_touch=True)
    expect(d.page.locator(".description")).to_have_text("Cars <b>of old</b>")
    choose(d, "dots", "Move later")
    assert box(d, "rows")["y"] < box(d, "dots")["y"]
    choose(d, "dots", "Move to a new tab")
    expect(d.view("rows")).to_be_hidden()
    d.push("Tab actions")
    d.push("Rename…")
    d.page.keyboard.type("Plots")
    d.press("Enter")
    d.push("Add view")
    d.push("Parallel coordinates")
    assert d.ink("parallel", "#008000") > 200

    d.page.get_by_role("tab", name="Overview").click()
    expect(d.view("rows")).to_be_visible()
    d.page.get_by_role("tab", name="Plots").click()
    d.settle()
    assert d.ink("dots", "#008000") > 200
    assert d.page.locator(".app > header").evaluate("top => top.scrollWidth") <= PHONE[0]


def test_a_tab_opens_at_its_first_view(open_dashboard):
    views = {name: {"type": "records"} for name in "abcdef"}
    tabs = [{"title": "One", "grid": ["a b c"]}, {"title": "Two", "grid": ["d e f"]}]
    d = open_dashboard(CARS, {"views": views, "tabs": tabs}, size=PHONE)
    top = box(d, "a")["y"]
    d.view("c").scroll_into_view_if_needed()
    assert box(d, "a")["y"] < top
    d.page.get_by_role("tab", name="Two").click()
    expect(d.view("d")).to_be_visible()
    assert box(d, "d")["y"] == top
