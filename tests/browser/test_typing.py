"""Dates and numbers that are typed key by key."""

import pandas as pd
import pytest
from playwright.sync_api import expect

DAYS = pd.DataFrame({"day": pd.date_range("2013-01-01", "2013-12-31"), "n": range(0, 3650, 10)})
MARCH = {"min": "2013-03-01", "max": "2013-03-31"}


@pytest.fixture
def edit(open_dashboard):
    """Opens a dimension's control on a filter."""

    def open_editor(name, ranges):
        views = {"all": {"type": "dimensions"}}
        layout = {"controls": [name], "filters": {name: ranges}, "views": views}
        dashboard = open_dashboard(DAYS, layout, locale="en-US")
        dashboard.page.get_by_role("group", name="Controls").get_by_role("button").first.click()
        dashboard.settle()
        return dashboard, dashboard.page

    return open_editor


def counts_while_typing(dashboard, label, keys):
    """The different counts of records, in turn, with each key answered before the next."""
    dashboard.page.get_by_label(label).click(position={"x": 12, "y": 10})
    counts = []
    for key in keys:
        dashboard.press(key)
        counts.append(dashboard.counts()[0])
    return list(dict.fromkeys(counts))


def test_only_a_whole_date_is_applied(edit):
    dashboard, page = edit("day", MARCH)
    first, last = page.get_by_label("First day"), page.get_by_label("Last day")
    assert counts_while_typing(dashboard, "Last day", "12152013") == [31, 290]
    expect(last).to_have_value("2013-12-15")
    assert counts_while_typing(dashboard, "Last day", "11/15/2024") == [290, 306]
    expect(last).to_have_value("2024-11-15")
    for half in ("060113", "02302013"):
        assert counts_while_typing(dashboard, "First day", [*half, "Enter"]) == [306]
        assert "whole date" in first.evaluate("input => input.validationMessage")
        page.locator(".editor:popover-open h3").click()
        dashboard.settle()
        expect(first).to_have_value("2013-03-01")
    assert counts_while_typing(dashboard, "First day", [*"04", "Enter"]) == [306, 275]
    expect(page.locator(".toast")).to_be_empty()


def test_dates_move_later_start_first_and_other_ranges_stay(edit):
    dashboard, page = edit("day", [MARCH, {"min": "2013-01-01", "max": "2013-01-10"}])
    preset = page.get_by_label("Up to the newest record")
    expect(preset).to_have_value("Custom")
    expect(page.get_by_role("button", name="Q1")).to_have_count(0)
    assert counts_while_typing(dashboard, "First day", "06012013") == [41, 224]
    assert counts_while_typing(dashboard, "Last day", "06302013") == [224, 40]
    expect(page.locator(".toast")).to_be_empty()
    preset.select_option(label="Last 7 days")
    expect(page.get_by_label("First day")).to_have_value("2013-12-25")
    expect(preset).to_have_value("Last 7 days")
    period = page.get_by_label("Named period")
    period.press_sequentially("Q3 2013")
    expect(page.locator(".count")).to_have_text("92 of 365 records")
    preset.focus()
    preset.select_option(label="This year")
    expect(period).to_have_value("")
    page.get_by_label("Years start in").select_option(label="November")
    expect(page.locator(".count")).to_have_text("61 of 365 records")
    preset.select_option(label="Any time")
    expect(page.locator(".count")).to_have_text("365 of 365 records")


def test_numbers_move_later_start_first_and_a_mended_refusal_goes(edit):
    dashboard, page = edit("n", {"min": 50, "max": 100})
    expect(page.get_by_text("Quartiles of all records")).to_be_visible()
    page.get_by_label("Range 1 from").fill("1K")
    for key in ("Enter", "Tab", "Control+a", *"$1,2", "Enter"):  # without waiting for answers
        page.keyboard.press(key)
    expect(page.locator(".toast")).to_contain_text('"$1,2" has a comma')
    page.keyboard.type("00")
    dashboard.press("Enter")
    assert dashboard.counts()[0] == DAYS.n.between(1000, 1200).sum()
    assert page.locator(".toast").text_content() == ""
