"""Follows the tutorial's steps, and checks the numbers that it quotes."""

import re

import pandas as pd
from playwright.sync_api import expect

from tests.browser.page import DashboardPage


def tutorial_filter(visit):
    return _filtered(visit).page


def tutorial_explain(visit):
    return _explain_view(_explained(visit))


def tutorial_save(visit):
    return _saved(visit).page


def tutorial_export(visit):
    page = _saved(visit)
    page.press("Escape")
    page.push("Share")
    page.push("Copy")
    expect(page.page.get_by_text("Copied.")).to_be_visible()
    link = page.page.evaluate("navigator.clipboard.readText()")
    page.page.goto("about:blank")
    page = DashboardPage(page.page)
    page.visit(link)
    expect(page.status).to_have_text("49,942 of 336,776 records, 3,873 selected")
    expect(page.page.get_by_role("button", name="Two hours late 3,873")).to_be_visible()

    page.push("Export")
    selected = page.page.get_by_role("group", name="Selected records")
    with page.page.expect_download() as started:
        selected.get_by_role("button", name="CSV").click()
    late = pd.read_csv(started.value.path())
    assert len(late) == 3873
    assert (late.dep_delay.min(), late.sched_dep_time.min()) == (120, 1500)
    assert (late.time_hour.min()[:10], late.time_hour.max()[:10]) == ("2013-04-10", "2013-08-09")
    expect(page.page.locator(".download")).to_have_count(0)
    page.push("Export")
    expect(selected).to_contain_text("3,873")
    assert not page.problems
    return page.page


def _filtered(visit):
    page = visit("flights", permissions=["clipboard-read", "clipboard-write"])
    x, top = page.on_axis("dep_delay", 1)
    page.drag(page.on_tick("dep_delay", "100"), (x, top - 20))
    page.axis("dep_delay").get_by_role("button", name="Departure delay axis").click()
    bound = page.page.get_by_label("Range 1 from")
    expect(bound).to_have_value("100")
    bound.fill("120")
    page.press("Enter")
    page.press("Escape")
    expect(page.status).to_have_text("9,888 of 336,776 records")
    return page


def _explained(visit):
    page = _filtered(visit)
    page.push("Add view")
    page.push("Explain the selection")
    view = _explain_view(page)
    page.push("Turn the filters into a selection")
    expect(view.locator(".term")).to_have_text(["Departure delay ≥ 120 min"])
    page.push(re.compile("^Leave out Departure delay, on"))
    expect(view.locator(".term")).to_have_text(["Arrival delay ≥ 120 min"])
    for label in "Arrival delay", "Departure time", "Arrival time":
        page.push(f"Leave out {label}")
    rule = ["Scheduled departure ≥ 1500", "Date 2013-04-10 to 2013-08-09"]
    expect(view.locator(".term")).to_have_text(rule)
    page.push("Figures")
    for words in "Precision 7.8%", "3,873 of its 49,942", "2.9% of all", "Recall 39.2%":
        expect(view).to_contain_text(words)
    expect(view).to_contain_text(re.compile(r"Scheduled departure0\.\d+.*Month with Day0\."))
    page.page.mouse.move(0, 0)
    page.settle()
    return page


def _saved(visit):
    page = _explained(visit)
    page.push("Name…")
    page.page.get_by_role("textbox", name="Name").fill("Two hours late")
    page.press("Enter")
    page.push("Explain Two hours late")
    page.push("Apply as filters")
    expect(page.status).to_have_text("49,942 of 336,776 records, 3,873 selected")
    page.push("Share")
    page.push("Saved views…")
    for label, text in ("Name", "Late afternoons"), ("Your name", "Ada"):
        page.page.get_by_role("textbox", name=label, exact=True).fill(text)
    page.push("Save")
    expect(page.page.get_by_role("listitem").get_by_text("Late afternoons").first).to_be_visible()
    return page


def _explain_view(page):
    return page.page.get_by_role("region", name="Explain the selection")
