import re
from itertools import pairwise

import pytest
from playwright.sync_api import expect

from dashboard.drawing.theme import LIGHT
from dashboard.views.scatter.view import Scatter
from tests.browser.page import PHONE
from tests.support import AWKWARD, ROOT, flights

DEMO = ROOT / "layouts" / "flights.yaml"


def brush_delay(page):
    page.drag(page.on_axis("dep_delay", 60 / 330), page.on_axis("dep_delay", 150 / 330))


def test_filters_narrow_the_flights_and_can_be_removed_undone_and_cleared(open_dashboard):
    page = open_dashboard(DEMO)
    brush_delay(page)
    expect(page.status).to_have_text("39,690 of 336,776 records")
    for carrier, key in (("AA", None), ("UA", "Shift")):
        x, y = page.on_tick("carrier", carrier)
        page.drag((x - 10, y + 3), (x - 10, y - 3), key=key)
    expect(page.status).to_have_text("9,364 of 336,776 records")
    page.push(re.compile("Remove .* 30–120 min"))
    assert page.counts()[0] == flights().carrier.isin(["AA", "UA"]).sum()
    page.press("Control+z")
    assert page.counts()[0] == 9364
    page.push("Clear all")
    assert page.counts()[0] == 336_776
    page.push("Undo")
    page.press("Control+Shift+z")
    assert page.counts()[0] == 336_776


def test_two_viewers_do_not_affect_each_other(open_dashboard):
    one, other = open_dashboard(DEMO), open_dashboard(DEMO)
    brush_delay(one)
    other.drag(other.at("delays", 0.2, 0.5), other.at("delays", 0.5, 0.8))
    assert one.counts() == (39_690, 0)
    assert other.counts()[0] == 336_776
    assert other.counts()[1] > 0


def test_a_filter_that_leaves_nothing_says_so(open_dashboard):
    page = open_dashboard(AWKWARD, {"filters": {"size": {"min": 500}}})
    expect(page.status).to_have_text("0 of 7 records")
    expect(page.page.get_by_text("No record passes these filters")).to_be_visible()
    expect(page.page.locator(".failure p")).to_have_count(0)


@pytest.mark.parametrize(
    "table",
    [{"a": [1.5], "b": [2], "c": ["x"]}, {"a": [1.5, 2, 7]}, {"note": ["one", "two", "three"]}],
    ids=["one row", "one column", "only text"],
)
def test_a_tiny_table_gives_a_working_page(open_dashboard, table):
    page = open_dashboard(table)
    first = str(next(iter(table.values()))[0])
    expect(page.page.get_by_role("gridcell", name=first).first).to_be_visible()
    expect(page.page.locator(".failure p")).to_have_count(0)


def test_a_view_that_fails_shows_its_error_and_the_others_go_on(
    open_dashboard, monkeypatch, caplog
):
    monkeypatch.setattr(Scatter, "draw", lambda _: 1 / 0)
    page = open_dashboard(DEMO)
    brush_delay(page)
    expect(page.view("delays").get_by_role("alert")).to_contain_text("This view failed")
    expect(page.view("rows")).to_contain_text("39,690")
    assert "ZeroDivisionError" in caplog.text
    caplog.clear()


def test_markup_in_a_heading_stays_text(open_dashboard):
    name = "<i>tag</i> $$x$$"
    layout = {"filters": {name: {"min": 1}}, "views": {"v": {"type": "parallel", "axes": [name]}}}
    page = open_dashboard(AWKWARD, layout)
    expect(page.view("v").locator(".label")).to_contain_text(name)
    expect(page.page.locator(".chip").first).to_contain_text(name)
    expect(page.page.locator("i")).to_have_count(0)


def test_views_stack_in_one_column_on_a_phone(open_dashboard):
    page = open_dashboard(DEMO, size=PHONE)
    boxes = [each.bounding_box() for each in page.page.locator("[data-view]").all()]
    assert len({box["x"] for box in boxes}) == 1
    assert all(340 < box["width"] <= PHONE[0] for box in boxes)
    assert {round(b["y"] - a["y"] - a["height"]) for a, b in pairwise(boxes)} == {8}
    assert page.ink("lines", LIGHT.active) > 500


def test_on_a_phone_a_lone_view_fills_the_screen_and_a_note_takes_only_its_room(open_dashboard):
    views = {"rows": {"type": "records"}}
    box = open_dashboard(AWKWARD, {"views": views}, PHONE).view("rows").bounding_box()
    assert box["y"] + box["height"] == pytest.approx(PHONE[1] - 8, abs=1)
    views |= {"more": {"type": "records"}, "words": {"type": "note", "text": "One line."}}
    page = open_dashboard(AWKWARD, {"views": views}, PHONE)
    assert page.view("words").bounding_box()["height"] < 150


@pytest.mark.parametrize("demo", ["flights", "countries"])
def test_a_demo_keeps_its_titles_and_notes_whole_on_a_small_screen(open_dashboard, demo):
    page = open_dashboard(DEMO.with_stem(demo), size=(1024, 768))
    words = page.page.locator("[data-view] :is(.bar > h2, .bar > h2 > span, .note)")
    expect(words.filter(has_text="Not drawn")).to_have_count(1)
    is_cut = "it.scrollWidth > it.clientWidth || it.scrollHeight > it.clientHeight + 1"
    assert words.evaluate_all(f"all => all.filter(it => {is_cut}).map(it => it.textContent)") == []
