"""The header's legend, colour settings and search box."""

import pandas as pd
from playwright.sync_api import expect

from tests.browser.page import PHONE

FRAME = pd.DataFrame(
    {
        "city": ["São Paulo", "SAO TOME", "Oslo", "Salem"] * 15,
        "group": [f"A rather long name {n % 15:02}" for n in range(60)],
        "a": range(60),
        "b": [n * n % 17 for n in range(60)],
    }
)
VIEWS = {"dots": {"type": "scatter", "x": "a", "y": "b", "color": "city"}}


def test_search_selects_as_one_types_and_follows_undo(open_dashboard):
    page = open_dashboard(FRAME, {"views": VIEWS})
    box = page.page.get_by_role("searchbox", name="Search", exact=True)
    for key, selected in [("/", 0), ("Space", 0), ("s", 60), ("a", 45), ("o", 30)]:
        page.press(key)
        assert page.counts() == (60, selected)
    for keys, text, selected in [
        ("Control+z", "", 0),
        ("Control+Shift+z", " sao", 30),
        ("Escape", "", 0),
        ("Control+z", " sao", 30),
    ]:
        page.press(keys)
        expect(box).to_have_value(text)
        assert page.counts() == (60, selected)


def test_legends_select_and_schemes_apply_on_a_phone(open_dashboard):
    page = open_dashboard(FRAME, {"color": "group", "views": VIEWS}, size=PHONE)
    for entry in page.page.locator(".legend-entry").all():
        expect(entry).to_be_in_viewport(ratio=0.99)
    page.push("other (3 rarest)")
    assert page.counts() == (60, 12)
    page.push("Oslo", "dots")
    page.view("dots").get_by_role("button", name="Salem").focus()
    page.press("Shift+Enter")
    assert page.counts() == (60, 30)
    page.press("Alt+Enter")
    assert page.counts() == (60, 15)
    page.press("Escape")
    page.page.get_by_label("Colour by").select_option("city")
    assert page.ink("dots", "#e41a1c", 40) == 0
    page.push("Colour scheme")
    page.push("Set1")
    page.press("Escape")
    assert page.ink("dots", "#e41a1c", 60) > 0
