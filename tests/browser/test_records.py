import pytest
from playwright.sync_api import expect

from tests.browser.page import DESKTOP, PHONE, centre
from tests.support import AWKWARD, FLIGHTS, flights

LATE = {"dep_delay": {"min": 30, "max": 120}}


def layout(filters=None, **views):
    views = {name: {"type": "records", **each} for name, each in (views or {"rows": {}}).items()}
    return {"filters": filters or {}, "views": views, "grid": list(views)}


def rows(dashboard, state=None, view="rows"):
    return dashboard.view(view).locator(f'tr[data-state="{state}"]' if state else "tr[data-record]")


def ids(dashboard, state=None, view="rows"):
    return rows(dashboard, state, view).evaluate_all("all => all.map(row => +row.dataset.record)")


def middle(dashboard, place):
    return centre(rows(dashboard).nth(place).locator("td").first)


def headings(dashboard, measure):
    script = "(all, measure) => all.map(each => each.getBoundingClientRect()[measure])"
    return dashboard.view("rows").locator("th").evaluate_all(script, measure)


def test_a_selection_means_the_same_records_after_sorting_paging_and_searching(open_dashboard):
    late = flights()[flights().dep_delay.between(30, 120)]
    order = list(late.arr_delay.sort_values(ascending=False, kind="stable").index)
    dashboard = open_dashboard(FLIGHTS, layout(LATE))
    view, size, before = dashboard.view("rows"), len(ids(dashboard)), headings(dashboard, "width")
    expect(view).to_contain_text(f"1–{size} of 39,690")

    for direction in ("ascending", "descending"):
        dashboard.push("arr_delay", "rows")
        expect(view.locator(f'th[aria-sort="{direction}"]')).to_have_text("arr_delay")
    assert ids(dashboard) == order[:size]
    dashboard.click(middle(dashboard, size - 3))
    dashboard.push("Next page")
    dashboard.click(middle(dashboard, 3), "Shift")
    dashboard.click(middle(dashboard, 0), "Alt")
    dashboard.click(middle(dashboard, 1), "Control")
    dashboard.click(middle(dashboard, 6), "Control")
    picked = sorted(order[size + each] for each in (-3, -2, -1, 2, 3, 6))
    assert dashboard.counts() == (39_690, 6)

    dashboard.push("Last page")
    assert ids(dashboard)[-1] == order[-1]
    dashboard.push("arr_delay", "rows")
    expect(view.locator("th[aria-sort]")).to_have_count(0)
    assert headings(dashboard, "width") == before

    view.get_by_role("searchbox").click()
    dashboard.page.keyboard.type("JETblue")
    dashboard.settle()
    expect(view).to_contain_text(f"of {(late.carrier == 'B6').sum():,}")
    assert dashboard.counts() == (39_690, 6)
    dashboard.push("Undo")
    expect(view.get_by_role("searchbox")).to_have_value("")

    view.get_by_label("Records to show").select_option("Selected")
    dashboard.settle()
    assert ids(dashboard) == ids(dashboard, "selected") == picked


def test_the_wheel_and_the_keyboard_move_through_the_rows(open_dashboard):
    dashboard = open_dashboard({"n": list(range(200))}, layout())
    size = len(ids(dashboard))
    dashboard.click(middle(dashboard, size - 2))
    for key in ("ArrowDown", "ArrowDown", "Shift+Enter"):
        dashboard.press(key)
    assert ids(dashboard)[0] == 1
    assert ids(dashboard, "selected") == [size - 2, size - 1, size]
    for key in ("PageDown", "ArrowUp", "Space"):
        dashboard.press(key)
    assert ids(dashboard, "selected") == [2 * size - 1]
    for key in ("End", "Enter", "Escape"):  # Enter also shows the record in full
        dashboard.press(key)
    assert ids(dashboard, "selected") == [199]
    dashboard.press("Home")
    dashboard.page.mouse.wheel(0, 5.5 * rows(dashboard).first.bounding_box()["height"])
    expect(rows(dashboard).first).to_have_attribute("data-record", "5")


def test_states_and_focus_are_shared_and_filtered_rows_cannot_be_selected(open_dashboard):
    views = layout({"n": {"min": 2}}, rows={"show": "all"}, other={"sort": "n", "descending": True})
    source = {"n": [0, 1, 2, 3], "kind": ["a", "b", "a", "b"]}
    dashboard = open_dashboard(source, {**views, "color": {"by": "kind"}})
    assert ids(dashboard, "filtered") == [0, 1]
    dashboard.click(middle(dashboard, 1))
    assert dashboard.counts() == (2, 0)
    dashboard.click(middle(dashboard, 3))
    assert ids(dashboard, "selected", "other") == [3]
    dashboard.page.mouse.move(*middle(dashboard, 2))
    focused = dashboard.view("other").locator("tr[data-focused]")
    expect(focused).to_have_attribute("data-record", "2")
    dashboard.page.mouse.move(5, 5)
    expect(focused).to_have_count(0)
    swatches = rows(dashboard).locator(".swatch")
    a, b, *others = swatches.evaluate_all("all => all.map(each => each.style.background)")
    assert a != b
    assert others == [a, b]


@pytest.mark.parametrize("size", [DESKTOP, PHONE])
def test_awkward_text_stays_text_and_no_number_is_cut_short(open_dashboard, size):
    dashboard = open_dashboard(AWKWARD, layout(), size)
    view = dashboard.view("rows")
    for text in ("<b>bold</b>", "$$a^2$$", "9007199254740993", "<i>tag</i> $$x$$"):
        expect(view.get_by_text(text, exact=True)).to_have_count(1)
    expect(view.locator("b, i")).to_have_count(0)
    cut = "all => all.filter(each => each.scrollWidth > each.clientWidth).length"
    assert view.locator("td").evaluate_all(cut) == 0


def test_rows_fit_a_phone_and_scroll_sideways_under_their_label(open_dashboard):
    story = "A long story. " * 30
    source = {
        "name": [f"{each} {story}" for each in range(40)],
        **{k * 9: [1] * 40 for k in "abcd"},
    }
    dashboard = open_dashboard(source, {**layout(), "data": {"label": "name"}}, PHONE)
    last, sheet = rows(dashboard).last.bounding_box(), dashboard.view("rows").locator(".sheet")
    room = sheet.bounding_box()
    assert 0 <= room["y"] + room["height"] - last["y"] - last["height"] < last["height"]
    label, before = rows(dashboard).first.locator("td").first, headings(dashboard, "x")
    dashboard.page.mouse.move(*middle(dashboard, 0))
    expect(label).to_have_attribute("title", source["name"][0])
    dashboard.page.mouse.wheel(100, 0)
    expect(sheet).to_have_js_property("scrollLeft", 100)
    assert headings(dashboard, "x") == [before[0], *(each - 100 for each in before[1:])]
    fade = "sheet => getComputedStyle(sheet.parentElement, '::after').width"
    assert sheet.evaluate(fade) == "44px"  # says that more columns follow
    dashboard.page.mouse.wheel(2000, 0)
    dashboard.page.wait_for_function(f"it => ({fade})(it) === '0px'", arg=sheet.element_handle())
