"""A view that waits for its first frame says so."""

from threading import Event

from playwright.sync_api import expect

from dashboard.views.pivot.view import Pivot

WORDS = "(body) => getComputedStyle(body, '::after').content"


def test_only_a_view_that_has_never_drawn_says_that_it_is_prepared(open_dashboard, monkeypatch):
    table = {"shop": list("aabb"), "n": [1, 2, 3, 4]}
    dashboard = open_dashboard(table, {"views": {"rows": {"type": "records"}}})
    page, released, draw = dashboard.page, Event(), Pivot.draw

    def stalled(view):
        released.wait(30)
        return draw(view)

    def words(kind):
        return page.locator(f'.cell[data-type="{kind}"] > .body').evaluate(WORDS)

    monkeypatch.setattr(Pivot, "draw", stalled)
    dashboard.push("Add view")
    page.get_by_text("Pivot", exact=True).click()
    expect(page.locator('.slow .cell[data-type="pivot"]')).to_be_visible()
    waiting = words("pivot"), words("records")
    released.set()
    dashboard.settle()
    assert waiting == ('"Preparing this view…"', "none")
    expect(page.locator(".undrawn")).to_have_count(0)
