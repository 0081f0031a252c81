from itertools import pairwise

import numpy as np
import pandas as pd
import pytest
from playwright.sync_api import expect

from tests.browser.page import DESKTOP, PHONE, centre
from tests.support import CARS, ROOT

DEMO = ROOT / "layouts" / "cars.yaml"


def order(page):
    return page.page.locator(".axis").evaluate_all("all => all.map(a => a.dataset.dimension)")


def head(page, dimension):
    return page.axis(dimension).locator(".head")


def test_axes_move_flip_and_hide_by_mouse_and_keys(open_dashboard):
    page = open_dashboard(DEMO)
    page.drag(centre(head(page, "mpg")), centre(head(page, "displacement")))
    assert order(page)[:3] == ["cylinders", "displacement", "mpg"]
    headings = page.view("rows").get_by_role("columnheader")
    expect(headings.nth(3)).to_contain_text("Economy")
    page.push("Flip Economy")
    assert page.on_tick("mpg", "40")[1] > page.on_tick("mpg", "20")[1]
    page.drag(page.on_tick("mpg", "20"), page.on_tick("mpg", "30"))
    assert page.counts()[0] == pd.read_csv(CARS).mpg.between(20, 30).sum()
    head(page, "mpg").focus()
    page.press("ArrowLeft")
    page.press("ArrowLeft")
    assert order(page)[0] == "mpg"
    for dimension in ("mpg", "weight"):
        page.click(centre(head(page, dimension)), key="Shift")
    page.click(centre(head(page, "year")))
    page.push("Hide 3 axes")
    assert order(page) == ["cylinders", "displacement", "horsepower", "acceleration", "origin"]
    expect(headings.filter(has_text="Weight")).to_have_count(0)
    expect(page.page.locator(".chip").first).to_contain_text("Economy 20–30")


def test_the_plot_zooms_in_one_step_of_undo(open_dashboard):
    page = open_dashboard(DEMO)
    before = order(page)
    page.page.mouse.move(*page.at("lines", 0.5, 0.5))
    with page.holding("Control"):
        for _ in range(3):
            page.page.mouse.wheel(0, -200)
    expect(page.axis("mpg")).to_have_count(0)
    page.press("Control+z")
    expect(page.page.locator(".axis")).to_have_count(len(before))


def test_on_a_phone_axes_hide_and_are_toggled_flipped_and_moved_by_touch(open_dashboard):
    page = open_dashboard(DEMO, size=PHONE, has_touch=True, is_mobile=True)
    first = order(page)
    places = [page.on_axis(name, 0)[0] for name in first]
    assert len(first) < 8
    assert min(np.diff(places)) >= 50
    page.view("lines").get_by_role("button", name="Origin", exact=True).tap()
    expect(page.page.locator(".axis")).to_have_count(len(first) + 1)
    page.axis("mpg").locator(".flip").tap()
    expect(page.axis("mpg").locator(".flip")).to_have_attribute("aria-pressed", "true")
    x, y = centre(head(page, "mpg"))
    page.touch([(x, y), (x + places[1] - places[0], y)])
    assert order(page)[:2] == ["cylinders", "mpg"]


@pytest.mark.parametrize(("size", "angle"), [(DESKTOP, None), (DESKTOP, 10), (PHONE, None)])
def test_the_labels_of_52_axes_neither_overlap_nor_clip(open_dashboard, size, angle):
    table = {f"Measurement of week {n}": [0.0, n + 1.0] for n in range(52)}
    view = {"type": "parallel", "axes": list(table), "label_angle": angle}
    page = open_dashboard(table, {"views": {"p": view}}, size=size)
    body = page.view("p").locator(".body").bounding_box()
    labels = page.view("p").locator(".head .label")
    for box in (each.bounding_box() for each in labels.all()):
        assert body["y"] <= box["y"]
        assert box["x"] + box["width"] <= body["x"] + body["width"]
    measure = "t => [t.getScreenCTM().e, -t.getScreenCTM().b, t.getComputedTextLength()]"
    for (x0, sine, length), (x1, *_) in pairwise(labels.evaluate_all(f"all => all.map({measure})")):
        assert (x1 - x0) * sine >= 13 or length < x1 - x0
    page.view("p").get_by_role("slider", name="Scroll through the axes").press("End")
    expect(page.axis("Measurement of week 51")).to_have_count(1)


@pytest.mark.parametrize(("motion", "animates"), [("no-preference", True), ("reduce", False)])
def test_a_flip_animates_unless_motion_is_reduced(open_dashboard, motion, animates):
    page = open_dashboard(DEMO, reduced_motion=motion)
    page.page.evaluate(
        """() => { const real = Element.prototype.animate; window.animated = false;
          Element.prototype.animate = function (...all) {
            window.animated = true; return real.apply(this, all); }; }"""
    )
    page.push("Flip Economy")
    assert page.page.evaluate("animated") == animates
