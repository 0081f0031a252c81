"""Follows the tutorial's steps on a server of files, and checks the numbers that it quotes."""

import atexit
from pathlib import Path
from tempfile import TemporaryDirectory

import pandas as pd
from playwright.sync_api import expect

from dashboard.catalog.catalog import Catalog
from dashboard.server import Server
from tests.browser.page import DESKTOP, DashboardPage, centre

CARS = Path(__file__).parents[2] / "data" / "cars.csv"


def tutorial_about(visit):
    return _about(visit).page


def tutorial_filter(visit):
    return _filtered(visit).page


def tutorial_publish(visit):
    page = _arranged(visit)
    page.push("Add view")
    page.push("Title and description…")
    page.page.get_by_role("textbox", name="Title").fill("Engine power")
    page.page.get_by_role("combobox", name="Opens for").select_option(label="reading")
    page.push("Apply")
    page.push("Explore")
    page.push("Publish")
    dialog = page.page.get_by_role("dialog", name="Publish")
    dialog.get_by_role("button", name="Publish").click()
    expect(dialog).to_contain_text("Version 1 is now everyone's start.")

    reader = _opened(visit, page.page.url.partition("#")[0])
    expect(reader.page.get_by_role("heading", name="Engine power")).to_be_visible()
    expect(reader.page.get_by_role("button", name="Add view")).to_be_hidden()
    expect(reader.view("histogram")).to_have_count(0)
    assert not page.problems, page.problems
    return reader.page


def _opened(visit, address):
    browser, (width, height) = visit("cars").page.context.browser, DESKTOP
    tab = browser.new_page(viewport={"width": width, "height": height}, reduced_motion="reduce")
    page = DashboardPage(tab)
    page.visit(address)
    return page


def _about(visit):
    state = TemporaryDirectory()
    server = Server(Catalog([CARS]), state=Path(state.name))
    server.site.catalog.refresh()
    server.start_in_thread()
    atexit.register(state.cleanup)
    atexit.register(server.stop)
    page = _opened(visit, server.url_of("cars"))
    page.push("About: mpg")
    page.page.get_by_role("combobox", name="About", exact=True).select_option("horsepower")
    expect(page.view("numbers")).to_contain_text("104.5")
    page.settle()
    return page


def _filtered(visit):
    cars = pd.read_csv(CARS)
    late = cars[cars.year >= 1978]
    assert (len(late), (late.origin == "Europe").sum()) == (150, 23)

    page = _about(visit)
    page.press("Escape")
    x, top = page.on_axis("year", 1)
    page.drag(page.on_tick("year", "1978"), (x, top - 20))
    expect(page.status).to_have_text("150 of 392 records")
    page.page.get_by_role("group", name="Colours of origin").get_by_text("Europe").click()
    expect(page.status).to_have_text("150 of 392 records, 23 selected")
    page.page.mouse.move(0, 0)
    page.settle()
    return page


def _arranged(visit):
    page = _filtered(visit)
    page.push("Clear all")
    expect(page.status).to_have_text("392 of 392 records")
    page.push("View actions", "histogram")
    page.push("Remove")
    page.push("Add view")
    page.push("Pivot")
    page.view("scatter").scroll_into_view_if_needed()
    page.view("box").scroll_into_view_if_needed()
    page.drag(centre(page.view("scatter").get_by_role("heading")), centre(page.view("box")))
    assert centre(page.view("scatter"))[1] < centre(page.view("box"))[1]
    return page
