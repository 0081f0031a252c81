import pandas as pd
from playwright.sync_api import expect

from tests.browser.page import PHONE, centre
from tests.support import CARS

cars = pd.read_csv(CARS)
ALONE = {"views": {"all": {"type": "dimensions"}}}


def names(dashboard):
    return dashboard.page.locator(".entry").evaluate_all("rows => rows.map(r => r.dataset.name)")


def test_a_filter_is_typed_refused_mended_and_extended(open_dashboard):
    dashboard = open_dashboard(CARS, ALONE)
    page = dashboard.page
    dashboard.push("Edit mpg")
    page.get_by_label("Range 1 from").fill("30")
    dashboard.press("Tab")
    page.keyboard.type("3x")
    dashboard.press("Enter")
    expect(page.locator(".toast")).to_contain_text('"3x"')
    expect(page.get_by_label("Range 1 from")).to_have_value("30")
    dashboard.press("Backspace")
    page.keyboard.type("5")
    dashboard.press("Enter")
    assert dashboard.counts()[0] == cars.mpg.between(30, 35).sum()

    dashboard.push("Add a range")
    page.keyboard.type("40")
    dashboard.press("Enter")
    assert dashboard.counts()[0] == (cars.mpg.between(30, 35) | (cars.mpg >= 40)).sum()
    dashboard.push("Remove range 1")
    expect(page.get_by_label("Range 1 from")).to_have_value("40")

    page.get_by_label("Label", exact=True).fill("<b>Economy</b>")
    page.mouse.click(5, 5)
    expect(page.locator('.entry[data-name="mpg"] .name')).to_have_text("<b>Economy</b>")
    dashboard.push("Edit origin")
    page.get_by_role("checkbox", name="Europe").click()
    dashboard.settle()
    assert dashboard.counts()[0] == ((cars.mpg >= 40) & (cars.origin != "Europe")).sum()


def test_two_hundred_rows_are_moved_hidden_and_found_on_a_phone(open_dashboard):
    columns = {f"x{number}": [0.5, number] for number in range(200)}
    dashboard = open_dashboard(columns, ALONE, size=PHONE)
    page = dashboard.page
    grip, target = (page.get_by_label(f"Move {name}", exact=True) for name in ("x0", "x2"))
    dashboard.drag(centre(grip), centre(target))
    assert names(dashboard)[:4] == ["x1", "x2", "x0", "x3"]
    grip.focus()
    dashboard.press("ArrowUp")
    assert names(dashboard)[:4] == ["x1", "x0", "x2", "x3"]
    dashboard.press("End")
    expect(grip).to_be_in_viewport()
    assert names(dashboard)[-2:] == ["x199", "x0"]
    expect(page.get_by_label("Histogram of x199")).to_be_visible()

    page.get_by_label("Find a dimension").fill("x19")
    page.get_by_label("Mark all").click()
    dashboard.push("Hide 11")
    expect(dashboard.view("all").locator(".note")).to_have_text("11 of 200 hidden")


def test_a_run_is_marked_from_the_last_marked_row_after_a_search(open_dashboard):
    page = open_dashboard({name: [0.5, 1] for name in ("a", "b", "x1", "x2", "x3")}, ALONE).page
    page.get_by_label("Find a dimension").fill("x")
    for _ in range(2):
        page.get_by_label("Mark x1").click()
    page.get_by_label("Find a dimension").fill("")
    page.get_by_label("Mark x3").click(modifiers=["Shift"])
    expect(page.locator(".entry.marked .name")).to_have_text(["x1", "x2", "x3"])
