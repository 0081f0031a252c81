import numpy as np
import pandas as pd
import pytest
from playwright.sync_api import expect

from tests.browser.page import DESKTOP, PHONE

random = np.random.default_rng(3)
# Values are whole tens and gestures aim between them, so a pixel either way changes no count.
TABLE = pd.DataFrame({name: random.integers(0, 11, 400) * 10 for name in "abc"})
TABLE["kind"] = random.choice(["x", "y", "z", None], 400)
A, B, C, KIND = (TABLE[name] for name in TABLE)
ALL = len(TABLE)


def layout(**settings):
    return {"views": {"lines": {"type": "parallel", "axes": list(TABLE), **settings}}}


def between(page, left, right, share, position):
    ends = np.array([page.on_axis(name, position) for name in (left, right)])
    return tuple((ends[0] + share * (ends[1] - ends[0])).tolist())


def undo(page):
    page.press("Control+z")
    assert page.counts() == (ALL, 0)


@pytest.mark.parametrize(
    ("size", "horizontal"),
    [(PHONE, False), (DESKTOP, False), (PHONE, True)],
    ids=["phone", "desktop", "horizontal"],
)
def test_fingers_filter_and_select(open_dashboard, size, horizontal):
    page = open_dashboard(TABLE, layout(horizontal=horizontal), size, has_touch=True)
    on = page.on_axis

    page.touch([on("a", 0.4), on("a", 0.25)], [on("a", 0.6), on("a", 0.75)])
    assert page.counts() == (A.between(25, 75).sum(), 0)
    page.touch([on("b", 0.5)], [on("c", 0.85)], [on("c", 0.15), on("c", 0.55)])
    assert page.counts()[1] == (A.between(25, 75) & (C - B).between(5, 35)).sum()
    page.press("Control+z")
    undo(page)

    page.touch([on("a", 0.15)], [on("c", 0.45)], [on("a", 0.55)], [on("c", 0.6), on("c", 0.85)])
    assert page.counts()[0] == (A.between(15, 55) & C.between(45, 85)).sum()
    undo(page)

    page.touch([on("a", 0.25), between(page, "c", "kind", 0.3, 0.75)])
    assert page.counts()[0] == (A.between(25, 75) & B.between(25, 75) & C.between(25, 75)).sum()
    undo(page)

    page.touch([on("b", 0.15), on("b", 0.35)])
    page.touch([on("b", 0.65), on("b", 0.85)])
    page.touch([page.on_tick("kind", "y")])
    assert page.counts()[0] == (B.isin([20, 30, 70, 80]) & (KIND != "y")).sum()


def test_two_fingers_away_from_an_axis_zoom_and_do_not_filter(open_dashboard):
    page = open_dashboard(TABLE, layout(), has_touch=True)
    page.touch(
        *([between(page, "a", "b", 0.5, at) for at in path] for path in [(0.4, 0.2), (0.6, 0.8)])
    )
    expect(page.page.get_by_role("button", name="Back to the overview")).to_be_visible()
    assert page.counts() == (ALL, 0)


@pytest.mark.parametrize("size", [PHONE, DESKTOP], ids=["phone", "desktop"])
def test_the_mouse_edits_ranges_and_selects_with_each_tool(open_dashboard, size):
    page = open_dashboard(TABLE, layout(flipped=["c"]), size)
    on = page.on_axis

    use = page.use
    page.drag(on("a", 0.05), on("a", 0.25))
    page.drag(on("a", 0.55), on("a", 0.75), key="Shift")
    page.drag(on("a", 0.65), on("a", 0.85))
    assert page.counts()[0] == A.isin([10, 20, 80, 90]).sum()
    page.page.mouse.dblclick(*on("a", 0.15))
    page.settle()
    active = A.isin([80, 90])
    assert page.counts()[0] == active.sum()

    use("Select with a stroke across lines")
    page.drag(between(page, "a", "b", 0.5, 0.425), between(page, "a", "b", 0.5, 0.675))
    assert page.counts()[1] == (active & ((A + B) / 2).between(42.5, 67.5)).sum()

    use("Select by angle")
    page.drag(on("a", 0.8), on("b", 0.95), on("b", 0.45))
    assert page.counts()[1] == (active & (B - A).between(-35, 15)).sum()
    expect(page.view("lines").locator(".wedge")).to_be_visible()

    use("Filter with a bounding box")
    page.drag(between(page, "a", "b", 0.5, 0.15), between(page, "c", "kind", 0.5, 0.65))
    assert page.counts()[0] == (active & B.between(15, 65) & C.between(35, 85)).sum()


def test_the_keyboard_reaches_dots_ranges_and_angles(open_dashboard):
    page = open_dashboard(TABLE, layout())
    page.axis("a").locator(".track").focus()
    page.press("r")
    page.press("Shift+PageUp")
    assert page.counts()[0] == A.between(43, 77).sum()
    page.press("Delete")
    page.press("a")
    expect(page.slider("Least slope from a to b")).to_be_focused()
    page.press("PageDown")
    page.press("ArrowDown")
    page.slider("Greatest slope from a to b").press("ArrowUp")
    page.settle()
    assert page.counts() == (ALL, (B - A).between(-21, 11).sum())
    page.press("Delete")
    for key in ["ArrowRight"] * 3 + ["ArrowUp", "Enter", "ArrowUp", "Space"]:
        page.press(key)
    assert page.counts() == (KIND.isin(["y", "z"]).sum(), 0)
    expect(page.axis("kind").locator('.toggle[tabindex="0"]')).to_have_count(1)
