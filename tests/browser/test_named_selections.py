"""Named selections in the page."""

import pandas as pd
from playwright.sync_api import expect

from dashboard.model.named import COLORS
from tests.support import CARS

LAYOUT = {
    "title": "Cars",
    "views": {
        "dots": {"type": "scatter", "x": "weight", "y": "mpg"},
        "dense": {"type": "scatter", "x": "weight", "y": "mpg", "max_markers": 0},
        "rows": {"type": "records"},
    },
    "grid": ["dots dense rows"],
}
NAME = "<b>Light</b>"


def test_selections_are_named_shown_combined_compared_and_exported(open_dashboard):
    dashboard = open_dashboard(CARS, LAYOUT)
    page = dashboard.page

    def inks(color):
        return min(dashboard.ink(view, color, 45) for view in ("dots", "dense"))

    dashboard.drag(dashboard.at("dots", 0.12, 0.06), dashboard.at("dots", 0.5, 0.6))
    light = dashboard.counts()[1]
    dashboard.press("n")
    page.keyboard.type(NAME)
    dashboard.press("Enter")
    chip = page.get_by_role("button", name=f"{NAME} {light}")
    expect(chip).to_have_attribute("aria-pressed", "true")
    assert inks(COLORS[0]) > 100

    dashboard.drag(dashboard.at("dots", 0.4, 0.5), dashboard.at("dots", 0.95, 0.9))
    dashboard.push("Name…")
    dashboard.push("Colour 3")
    dashboard.push("Save")
    assert min(inks(COLORS[0]), inks(COLORS[2])) > 100
    expect(dashboard.view("rows").get_by_role("img", name="in Group").first).to_be_visible()
    chip.click()
    dashboard.settle()
    assert dashboard.ink("dots", COLORS[0], 20) == 0
    dashboard.push("Undo")

    dashboard.push("Combine…")
    page.get_by_role("combobox", name="How", exact=True).select_option("minus: only in the first")
    dashboard.push("Select")
    only = dashboard.counts()[1]
    assert 0 < only < light
    dashboard.push("Compare")
    compare = dashboard.view("compare")
    compare.get_by_role("button", name=f"In {NAME} and Group").click()
    dashboard.settle()
    assert dashboard.counts()[1] == light - only

    dashboard.push(f"Edit {NAME}")
    with page.expect_download() as started:
        dashboard.push("CSV")
    assert len(pd.read_csv(started.value.path())) == light
    dashboard.push("Edit Group")
    page.get_by_role("textbox", name="Name").fill("Heavy")
    dashboard.push("Apply")
    dashboard.push("Edit Heavy")
    dashboard.push("Delete")
    expect(page.locator(".chip.named")).to_have_count(1)
