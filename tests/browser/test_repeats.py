"""Repeated input, with 200 ms of delay on the socket and with none, means what it names."""

import re

import numpy as np
import pandas as pd
import pytest
from playwright.sync_api import expect

from benchmarks.slow_link import slow_link
from tests.browser.page import PHONE, centre

TABLE = pd.DataFrame(np.random.default_rng(2).uniform(0, 100, (600, 4)), columns=list("abcd"))
VIEWS = {"lines": {"type": "parallel", "axes": list("abcd")}, "why": {"type": "explain"}}
KEPT = [{"where": {name: {"min": 10}}} for name in "abc"]


@pytest.fixture(params=[0.2, 0])
def dashboard(request, open_dashboard, served):
    selection = {"where": {"d": {"min": 50}}}
    opened = open_dashboard(TABLE, {"views": VIEWS, "keep": KEPT, "selection": selection})
    port = served[0].port
    with slow_link(port, request.param) as relay:
        opened.visit(opened.page.url.replace(f":{port}/", f":{relay.port}/"))
        opened.problems.clear()  # the relay is another host to the first visit
        yield opened
        opened.problems[:] = [each for each in opened.problems if f":{relay.port}/" not in each]
        opened.page.goto("about:blank")


def double_click(dashboard, locator):
    """The second click comes once the first has been answered, if the link is quick."""
    mouse = dashboard.page.mouse
    mouse.move(*centre(locator))
    for count in (1, 2):
        mouse.down(click_count=count)
        mouse.up(click_count=count)
        dashboard.page.evaluate("() => new Promise((done) => requestAnimationFrame(done))")
    dashboard.settle()


def test_each_gesture_acts_once_and_on_its_own_target(dashboard):
    page = dashboard.page
    dashboard.axis("a").locator(".head").focus()
    for _ in range(3):
        page.keyboard.down("ArrowRight")
    page.keyboard.up("ArrowRight")
    dashboard.settle()
    assert sorted("abcd", key=lambda name: dashboard.on_axis(name, 0)[0]) == list("bcda")

    only = page.get_by_role("button", name=re.compile("Remove [abc]: ≥ 10"))
    double_click(dashboard, only.first)
    expect(only).to_have_count(2)
    assert dashboard.counts()[0] == ((TABLE.b >= 10) & (TABLE.c >= 10)).sum()
    expect(page.locator(".chips :focus")).to_have_count(1)

    double_click(dashboard, page.get_by_role("button", name="Apply as filters"))
    expect(page.locator(".chip")).to_have_count(4)
    expect(page.get_by_role("alert").filter(visible=True)).to_have_count(0)

    dashboard.push("Share")
    dashboard.push("Saved views…")
    page.get_by_label("Name", exact=True).fill("Mine")
    page.get_by_label("Your name").fill("Me")
    double_click(dashboard, page.get_by_role("button", name="Save", exact=True))
    expect(page.locator(".outcome")).to_have_text('Saved "Mine".')


def test_closing_an_editor_gives_the_focus_back_to_its_label(open_dashboard):
    dashboard = open_dashboard(TABLE, {"views": VIEWS})
    head = dashboard.axis("b").locator(".head")
    dashboard.click(centre(head))
    dashboard.push("Close")
    expect(head).to_be_focused()


def test_a_swipe_down_a_phones_page_scrolls_and_one_across_selects(open_dashboard):
    views = {name: {"type": "scatter"} for name in ("one", "two", "three")}
    dashboard = open_dashboard(TABLE, {"views": views}, size=PHONE, has_touch=True)
    dashboard.touch([dashboard.at("one", 0.3, 0.3), dashboard.at("one", 0.8, 0.5)])
    selected = dashboard.counts()[1]
    assert selected > 0
    top = dashboard.view("one").bounding_box()["y"]
    dashboard.touch([dashboard.at("one", 0.5, 0.9), dashboard.at("one", 0.6, 0.1)])
    assert dashboard.counts()[1] == selected
    assert dashboard.view("one").bounding_box()["y"] < top
