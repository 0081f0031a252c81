"""A selection made in any view shows in all the others."""

import pytest

from dashboard.views.theme import LIGHT
from tests.support import ROOT

DEMO = ROOT / "layouts" / "flights.yaml"


def select_rows(page):
    rows = page.view("rows").locator("[data-record]")
    rows.nth(0).click()
    rows.nth(5).click(modifiers=["Shift"])
    page.settle()


GESTURES = {
    "lines": lambda page: page.drag(page.at("lines", 0.07, 0.2), page.at("lines", 0.14, 0.95)),
    "delays": lambda page: page.drag(page.at("delays", 0.1, 0.4), page.at("delays", 0.5, 0.85)),
    "rows": select_rows,
}


def shows_selection(page, view):
    if view == "rows":
        return page.view(view).locator('[data-state="selected"]').count() > 0
    return page.ink(view, LIGHT.selected) > 10


@pytest.mark.parametrize("source", GESTURES)
def test_a_selection_appears_in_every_view_until_escape(open_dashboard, source):
    page = open_dashboard(DEMO)
    GESTURES[source](page)
    assert page.counts()[1] > 0
    assert {view: shows_selection(page, view) for view in GESTURES} == dict.fromkeys(GESTURES, True)
    page.press("Escape")
    assert page.counts()[1] == 0
    assert not any(shows_selection(page, view) for view in GESTURES)
