"""The menu that orders the axes, curves and ribbons, with a real pointer."""

import pandas as pd
from playwright.sync_api import expect

from tests.support import CARS


def names(page):
    return page.page.locator(".axis").evaluate_all("all => all.map(a => a.dataset.dimension)")


def test_the_menu_orders_the_axes_and_steps_through_their_pairs(open_dashboard):
    view = {"type": "parallel", "axes": ["weight", "year", "horsepower", "mpg"]}
    page = open_dashboard(CARS, {"views": {"lines": view}})
    for action in ("Order by correlation", "Show correlations"):
        page.push("Order the axes")
        page.push(action)
    assert names(page) in (
        ["horsepower", "weight", "mpg", "year"],
        ["year", "mpg", "weight", "horsepower"],
    )
    expect(page.page.get_by_role("img", name="r = −0.83 over 392 records")).to_be_visible()
    page.push("Order the axes")
    page.push("Step through all pairs (2 orders)")
    expect(page.page.get_by_role("button", name="Next order")).to_be_focused()
    first = names(page)
    page.press("Enter")
    expect(page.view("lines")).to_contain_text("Order 2 of 2")
    assert names(page) != first
    page.push("Stop stepping")
    expect(page.page.get_by_role("button", name="Order the axes")).to_be_visible()
    page.push("Order the axes")
    page.push("One against all…")
    page.page.get_by_role("dialog").get_by_label("Dimension").select_option("mpg")
    page.push("Set beside each of the others")
    assert names(page)[1::2] == ["mpg", "mpg"]


def test_curves_are_painted_and_a_ribbon_selects_on_click(open_dashboard):
    cars = pd.read_csv(CARS).assign(heavy=lambda cars: cars.weight > 3000)
    axes = ["mpg", "weight", "origin", "heavy"]
    view = {"type": "parallel", "axes": axes, "curves": True, "ribbons": True}
    page = open_dashboard(cars, {"views": {"lines": view}})
    x, y = page.on_tick("origin", "Asia")
    page.page.mouse.move(x + 20, y)
    expect(page.page.get_by_role("tooltip")).to_contain_text("Asia → false")
    page.click((x + 20, y))
    assert page.counts()[1] == ((cars.origin == "Asia") & ~cars.heavy).sum()
    left = page.pixels("lines")[:, : int(x) - 100]
    assert (left[..., 0] - left[..., 2] > 80).sum() > 2000  # the selected curves are orange
