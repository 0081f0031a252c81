"""The data gets the screen, and what is folded away can be reached."""

from playwright.sync_api import expect

from tests.browser.page import centre
from tests.support import ROOT

LAPTOP = 1366, 768
TABLE = {"size": ["venti", "short", "grande"], "n": [3, 1, 2]}
LAYOUT = {"views": {"lines": {"type": "parallel", "axes": ["size", "n"]}}}


def test_the_flights_axes_get_two_thirds_of_their_cell_and_every_carrier_a_dot(open_dashboard):
    page = open_dashboard(ROOT / "layouts" / "flights.yaml", size=LAPTOP)
    length = page.on_axis("hour", 0)[1] - page.on_axis("hour", 1)[1]
    assert length >= page.view("lines").bounding_box()["height"] * 2 / 3
    expect(page.axis("carrier").locator(".dot")).to_have_count(16)


def test_the_row_of_axes_unfolds_once_one_is_hidden(open_dashboard):
    page = open_dashboard(TABLE, LAYOUT)
    row = page.page.get_by_role("group", name="Axes", exact=True)
    expect(row).to_have_count(0)
    page.push("n axis")
    page.push("Hide")
    expect(row.get_by_role("button", name="n", exact=True)).to_have_attribute(
        "aria-pressed", "false"
    )


def test_categories_are_ordered_by_a_drag_or_by_keys(open_dashboard):
    page = open_dashboard(TABLE, LAYOUT)
    ticks = page.axis("size").locator(".tick text")
    page.push("size axis")
    short, grande = (page.page.get_by_role("button", name=f"Move {n}") for n in ("short", "grande"))
    page.drag(centre(short), centre(grande))
    expect(ticks).to_have_text(["short", "grande", "venti"])
    grande.focus()
    page.press("ArrowDown")
    expect(ticks).to_have_text(["short", "venti", "grande"])
    expect(page.status).to_contain_text("3 of 3")
