"""A page for readers: reading mode, quiet cards, descriptions and the data's age."""

import os
import time

import pandas as pd
import pytest
from playwright.sync_api import expect

from dashboard.catalog import load
from tests.browser.page import PHONE, centre
from tests.support import ROOT

TABLE = pd.DataFrame({"a": range(60), "b": range(0, 120, 2), "kind": [*"xyz"] * 20})
MARKUP = "What <b>a</b> means"
LAYOUT = {
    "mode": "read",
    "dimensions": {"a": {"label": "Age", "description": MARKUP}, "kind": {"description": "Sort."}},
    "measures": {"total": {"expression": "sum(b)", "description": "All of b."}},
    "controls": ["kind"],
    "color": {"by": "kind"},
    "views": {
        "lines": {"type": "parallel", "axes": ["a", "b"]},
        "tiles": {"type": "numbers", "measures": ["total"]},
        "rows": {"type": "records"},
    },
    "tabs": [{"title": "One", "grid": ["lines tiles", "rows rows"]}, {"title": "Two", "grid": []}],
}


def test_a_reader_filters_but_arranges_nothing_until_they_explore(open_dashboard):
    d = open_dashboard(TABLE, LAYOUT)
    page, head = d.page, d.axis("a").locator(".head")
    tools = "Add view", "Measures and columns", "Settings", "Add tab", "Order the axes", "Flip Age"
    for name in tools:
        expect(page.get_by_role("button", name=name, exact=True)).to_have_count(0)
    expect(page.get_by_role("separator")).to_have_count(0)
    d.drag(centre(d.view("tiles").locator("h2")), d.at("lines", 0.5, 0.5))
    d.drag(centre(head), d.at("lines", 0.99, 0.05))
    for key in "ArrowRight", "Delete":
        head.press(key)
    page.get_by_role("tab", name="One").dblclick()
    d.settle()
    expect(page.locator(":popover-open")).to_have_count(0)
    expect(page.get_by_role("button", name="Undo")).to_be_disabled()
    d.push("View actions", "lines")
    expect(page.locator(":popover-open button")).to_have_text(
        ["Save as SVG", "Save as PNG", "Download the numbers"]
    )
    d.press("Escape")

    head.press("Enter")
    page.get_by_label("Range 1 from").fill("50")
    expect(page.get_by_role("textbox", name="Label")).to_have_count(0)
    d.press("Enter")
    d.press("Escape")
    expect(d.status).to_have_text("10 of 60 records")

    d.push("Explore")
    page.reload()
    for name in tools:
        expect(page.get_by_role("button", name=name, exact=True).first).to_be_visible()
    d.push("Read")
    expect(page.get_by_role("button", name="Add view")).to_have_count(0)


def test_a_description_shows_as_text_wherever_its_name_stands(open_dashboard):
    d = open_dashboard(TABLE, LAYOUT, has_touch=True)
    tip, header = d.page.locator(".glossary"), d.page.locator("header")
    names = [
        (d.axis("a").locator(".head"), MARKUP),
        (d.view("tiles").locator("h3"), "All of b."),
        (d.view("rows").get_by_role("button", name="Age", exact=True), MARKUP),
        (header.get_by_role("group", name="Controls").get_by_role("button"), "Sort."),
        (d.view("tiles").locator("h2"), "All of b."),
        (header.locator(".legend-title"), "Sort."),
    ]
    for name, words in names:
        name.hover()
        expect(tip).to_contain_text(words)
        expect(tip).to_be_visible()
        d.status.hover()
        expect(tip).to_be_hidden()
    d.view("tiles").get_by_role("button", name="Expand").press("Shift+Tab")
    expect(tip.filter(visible=True)).to_contain_text("All of b.")
    d.press("Escape")
    expect(tip).to_be_hidden()
    d.view("tiles").locator("h3").tap()
    expect(tip).to_be_visible()


def test_a_cards_icons_show_on_hover_focus_or_touch(open_dashboard):
    d = open_dashboard(TABLE, LAYOUT, has_touch=True)
    icon = d.view("tiles").get_by_role("button", name="Expand")
    for show in d.view("tiles").hover, icon.focus, d.view("tiles").locator(".figure").tap:
        d.status.click()
        expect(icon).to_have_css("opacity", "0")
        show()
        expect(icon).to_have_css("opacity", "1")


def test_the_age_of_the_data_grows_while_the_page_is_open(open_dashboard, tmp_path):
    TABLE.to_csv(file := tmp_path / "t.csv", index=False)
    os.utime(file, (time.time() - 2.5 * 3600,) * 2)
    page = open_dashboard(load(file)).page
    page.clock.install()
    page.reload()
    expect(page.locator("header time")).to_have_text("Updated 2 hours ago")
    page.clock.fast_forward("01:00:00")
    expect(page.locator("header time")).to_have_text("Updated 3 hours ago")


@pytest.mark.parametrize(("size", "most"), [((1366, 768), 90), (PHONE, 125)])
def test_the_airport_demo_gives_the_data_the_screen(open_dashboard, size, most):
    d = open_dashboard(ROOT / "layouts" / "airport.yaml", size=size, has_touch=size == PHONE)
    expect(d.page.locator("header .chip", has_text="last 4 weeks")).to_have_count(1)
    for button in "Explore", "Read":
        assert d.page.locator(".grid").bounding_box()["y"] <= most
        d.push(button)
