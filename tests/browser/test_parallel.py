from threading import Event

import numpy as np
import pytest
from playwright.sync_api import expect

from dashboard.views.registry import VIEW_TYPES
from tests.support import CARS, FLIGHTS, flights

DELAYS = {
    "dimensions": {"dep_delay": {"range": [-30, 300]}},
    "views": {"lines": {"type": "parallel", "axes": ["carrier", "dep_delay", "arr_delay"]}},
}


def minutes(page, delay):
    return page.on_axis("dep_delay", (delay + 30) / 330)


def test_the_picture_follows_a_drag_before_it_ends(open_dashboard):
    page = open_dashboard(FLIGHTS, DELAYS)
    before = page.ink("lines", "#28609e")
    page.page.mouse.move(*minutes(page, 200))
    page.page.mouse.down()
    page.page.mouse.move(*minutes(page, 250), steps=5)
    page.settle()
    assert page.counts() == (flights().dep_delay.between(200, 250).sum(), 0)
    assert page.ink("lines", "#28609e") != before
    page.page.mouse.up()
    page.press("Control+z")
    assert page.counts() == (len(flights()), 0)


def test_handles_filter_by_pointer_and_by_keys(open_dashboard):
    page = open_dashboard(FLIGHTS, DELAYS)
    delay = flights().dep_delay
    page.drag(minutes(page, -30), minutes(page, 100))
    assert page.counts()[0] == (delay >= 100).sum()
    page.drag(minutes(page, 300), minutes(page, 200))
    expect(page.slider("dep_delay maximum")).to_have_attribute("aria-valuenow", "200")
    page.slider("dep_delay minimum").focus()
    page.press("ArrowUp")
    expect(page.slider("dep_delay minimum")).to_have_attribute("aria-valuenow", "110")
    assert page.counts()[0] == delay.between(110, 200).sum()
    page.press("Home")
    assert page.counts()[0] == (delay <= 200).sum()
    page.drag(minutes(page, 200), minutes(page, 305))
    assert page.counts()[0] == len(delay)


def test_flights_without_an_arrival_delay_are_drawn_into_the_missing_slot(open_dashboard):
    page = open_dashboard(FLIGHTS, DELAYS)
    expect(page.axis("arr_delay").locator(".missing")).to_contain_text("9,430 records")
    x, y = page.on_axis("arr_delay", -0.11)
    left, top = page.at("lines", 0, 0)
    row, column = int(y - top), int(x - left)
    assert page.pixels("lines")[row - 1 : row + 2, column - 200].min() < 180
    page.drag((x - 200, y - 3), (x - 190, y + 3))
    assert page.counts()[1] == flights().dep_delay.isna().sum()


@pytest.mark.parametrize("copies", [1, 5000], ids=["vectors", "raster"])
@pytest.mark.parametrize("ratio", [1, 2])
def test_a_value_is_drawn_at_its_share_of_the_axis(open_dashboard, copies, ratio):
    values = [466, 541, 610] * copies
    layout = {"views": {"lines": {"type": "parallel", "axes": ["a", "b"]}}}
    page = open_dashboard({"a": values, "b": values}, layout, device_scale_factor=ratio)
    top = page.at("lines", 0, 0)[1]
    zero, one = (page.on_axis("a", end)[1] - top for end in (0, 1))
    pixels = page.pixels("lines")
    darkness = 255 - pixels[:, pixels.shape[1] // 2, 0]
    rows = np.arange(int(one + 20) * ratio, int(zero - 20) * ratio)
    drawn = np.average(rows + 0.5, weights=darkness[rows]) / ratio
    assert drawn == pytest.approx(zero + 0.521 * (one - zero), abs=1)


def test_hovering_reads_the_nearest_line_at_every_axis(open_dashboard):
    random = np.random.default_rng(0)
    table = {name: [*random.uniform(0, 50, 200_000), 100.0, 80.5] for name in "abc"}
    page = open_dashboard(table, {"views": {"lines": {"type": "parallel", "axes": list("abc")}}})
    x, y = page.on_axis("a", 0.81)
    page.page.mouse.move(x + 100, y)
    expect(page.page.get_by_role("tooltip")).to_have_text("Record 200,002")
    expect(page.view("lines").locator(".value")).to_have_text(["80.5"] * 3)


def test_shift_adds_to_a_selection_and_alt_takes_from_it(open_dashboard):
    values = np.linspace(0, 1, 11)
    layout = {"views": {"lines": {"type": "parallel", "axes": ["a", "b"]}}}
    page = open_dashboard({"a": values, "b": values}, layout)

    def box(low, high, key=None):
        (x, y0), (_, y1) = page.on_axis("a", low), page.on_axis("a", high)
        page.drag((x + 100, y0), (x + 200, y1), key=key)
        return page.counts()[1]

    assert [box(0.05, 0.35), box(0.55, 0.95, "Shift"), box(0.25, 0.65, "Alt")] == [3, 7, 5]
    x, y = page.on_axis("a", 0.5)
    page.click((x + 100, y), key="Control")
    assert page.counts()[1] == 6
    page.click((x + 100, y), key="Control")
    assert page.counts()[1] == 5


def test_gestures_before_the_first_frame_do_no_harm(open_dashboard, monkeypatch):
    page = open_dashboard(CARS, {"views": {"lines": {"type": "parallel"}}})
    may_draw, draw = Event(), VIEW_TYPES["parallel"].draw
    monkeypatch.setattr(VIEW_TYPES["parallel"], "draw", lambda v: may_draw.wait(30) and draw(v))
    page.page.reload()
    page.view("lines").locator(".surface").hover()
    page.page.mouse.wheel(0, 100)
    page.page.mouse.down()
    page.page.mouse.move(*page.at("lines", 0.7, 0.7), steps=3)
    page.page.mouse.up()
    may_draw.set()
    expect(page.axis("mpg")).to_be_attached()
    assert page.problems == []
