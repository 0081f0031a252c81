"""The selection's menu and keys, and the help overlay."""

import pandas as pd
from playwright.sync_api import expect

from tests.browser.page import PHONE

FRAME = pd.DataFrame({"a": range(50), "b": [n * n % 17 for n in range(50)]})
LAYOUT = {"selection": {"where": {"b": {"max": 4}}}}
PICKED = int((FRAME.b <= 4).sum())


def test_the_selection_is_kept_excluded_and_inverted_by_menu_and_keys(open_dashboard):
    page = open_dashboard(FRAME, LAYOUT)
    page.push("Selection actions")
    page.press("ArrowDown")
    page.press("Enter")
    assert page.counts() == (50 - PICKED, 0)
    page.press("Control+z")
    page.press("i")
    assert page.counts() == (50, 50 - PICKED)
    page.press("i")
    page.press("k")
    assert page.counts() == (PICKED, 0)
    page.push(f"Remove Only {PICKED} records")
    assert page.counts() == (50, 0)


def test_help_and_the_menu_work_on_a_phone(open_dashboard):
    page = open_dashboard(FRAME, LAYOUT, size=PHONE, has_touch=True)
    dialog = page.page.get_by_role("dialog", name="Help")
    page.page.get_by_role("button", name="Help").tap()
    expect(dialog).to_contain_text("keep only the selection")
    box = dialog.bounding_box()
    assert 0 <= box["x"] < box["x"] + box["width"] <= PHONE[0]
    assert 0 <= box["y"] < box["y"] + box["height"] <= PHONE[1]
    page.press("Escape")
    expect(dialog).to_be_hidden()
    page.press("?")
    expect(dialog).to_be_visible()
    page.push("Close")
    page.page.get_by_role("button", name="Selection actions").tap()
    page.page.get_by_role("button", name="Keep only these").tap()
    page.settle()
    assert page.counts() == (PICKED, 0)
