"""Chips that name groups, explain's list of goals, and records in full on a phone."""

from playwright.sync_api import expect

from tests.browser.page import DESKTOP, PHONE

WIDE = {"name": list("ABCDE")} | {
    f"a rather long heading {n}": [1234567.125 + n + at for at in range(5)] for n in range(30)
}


def test_the_chip_names_clicked_legend_entries_and_pivot_cells(open_dashboard):
    table = {"region": ["East", "West", "North"] * 4, "kind": ["Pen", "Ink"] * 6}
    views = {"sums": {"type": "pivot", "rows": ["region"], "columns": ["kind"]}}
    page = open_dashboard(table, {"color": {"by": "region"}, "views": views})
    chip = page.page.locator(".chip.selection")
    entries = page.page.locator(".legend")
    entries.get_by_text("East").click()
    expect(chip).to_have_text("Selection region: East")
    entries.get_by_text("West").click(modifiers=["Shift"])
    expect(chip).to_have_text("Selection region: East, West")
    page.view("sums").locator("tbody td[data-do]").first.click()
    expect(chip).to_have_text("Selection region: East and kind: Ink")


def test_a_rare_value_can_be_explained(open_dashboard):
    names = [f"v{n}" for n in range(9) for _ in range(20 - n)]
    table = {"kind": names, "x": [1.5 * at for at in range(len(names))]}
    page = open_dashboard(table, {"views": {"why": {"type": "explain", "target": "kind"}}}, PHONE)
    page.page.get_by_role("combobox", name="Aim at").select_option("v8")
    expect(page.view("why")).to_contain_text("describes all of the targeted")
    page.push("Apply as filters")
    assert page.counts() == (12, 0)


def test_close_stays_in_sight_while_a_record_scrolls(open_dashboard):
    page = open_dashboard(WIDE, {"views": {"rows": {"type": "records"}}}, PHONE, has_touch=True)
    page.page.locator('tr[data-record="0"] td').first.tap()
    record = page.page.get_by_role("dialog", name="Record in full")
    record.locator("tr").last.scroll_into_view_if_needed()
    expect(record.locator("thead")).not_to_be_in_viewport()
    expect(close := record.get_by_role("button", name="Close")).to_be_in_viewport(ratio=1)
    assert record.evaluate("each => each.scrollWidth - each.clientWidth") == 0
    close.tap()
    expect(record).to_be_hidden()


def test_details_never_scroll_sideways(open_dashboard):
    layout = {"selection": {"records": "1-4"}, "views": {"card": {"type": "details"}}}
    page = open_dashboard(WIDE | {"link": ["https://example.org/" + "x" * 90] * 5}, layout)
    sheet = page.view("card").locator(".written")
    for width in (DESKTOP[0], 660, 500, PHONE[0], 320):
        page.page.set_viewport_size({"width": width, "height": PHONE[1]})
        page.settle()
        assert sheet.evaluate("each => each.scrollWidth - each.clientWidth") == 0
        heads, values = (
            sheet.locator(cells).evaluate_all("all => all.map(each => each.offsetLeft)")
            for cells in ("thead th", "tbody tr:nth-child(2) td")
        )
        assert heads == values
