"""Publishing and the list of dashboards, on a server that is open to one machine."""

import pytest
from playwright.sync_api import expect

from tests.browser.page import DESKTOP, PHONE, DashboardPage
from tests.browser.test_accessibility import problems  # noqa: F401
from tests.server.publishers import edit, serving

LAYOUT = """\
title: Staff <b>list</b>
description: Everyone, by région
data: {path: staff.csv}
views: {lines: {type: parallel, axes: [Age, Salary]}}
filters: {Region: South}
"""


@pytest.fixture
def server(tmp_path):
    with serving(tmp_path, LAYOUT, has_login=False) as server:
        (tmp_path / "site" / "lunch.yaml").write_text("data: {path: staff.csv}\n")
        server.site.catalog.refresh()
        server.site.catalog.watch = lambda _stopped: None
        server.start_in_thread()
        yield server


@pytest.fixture
def new_page(browser):
    contexts = []

    def new(size, **options):
        viewport = {"width": size[0], "height": size[1]}
        contexts.append(browser.new_context(viewport=viewport, reduced_motion="reduce", **options))
        return contexts[-1].new_page()

    yield new
    for each in contexts:
        each.close()


def test_a_start_is_published_overruled_by_the_file_and_restored(server, new_page, problems):  # noqa: F811
    editor, reader = DashboardPage(new_page(PHONE)), DashboardPage(new_page(DESKTOP))
    for each in editor, reader:
        each.visit(server.url_of("staff"))
    editor.push("Clear all")
    editor.push("Publish")
    dialog = editor.page.get_by_role("dialog", name="Publish")
    expect(dialog).to_contain_text("Only your filters or your selection differ.")
    dialog.get_by_label("Replace the start's filters and selection with mine").check()
    dialog.get_by_role("button", name="Publish").click()
    expect(dialog.get_by_role("listitem").first).to_contain_text("Removed the filters.")
    assert problems(dialog) == []
    editor.push("Close")

    expect(reader.status).to_have_text("3 of 5 records")
    reader.page.get_by_role("button", name="Open the new one").click()
    expect(reader.status).to_have_text("5 of 5 records")

    edit(server, LAYOUT.replace("South", "North"))
    reader.visit(server.url_of("staff"))
    expect(reader.status).to_have_text("2 of 5 records")
    reader.push("Show the history")
    reader.push("Restore version 1")
    expect(reader.status).to_have_text("5 of 5 records")
    expect(reader.page.get_by_role("button", name="Show the history")).to_have_count(0)
    assert editor.problems == reader.problems == []


def test_the_list_has_pictures_ages_and_a_search(server, new_page, problems):  # noqa: F811
    page = new_page(PHONE)
    page.goto(server.index_url)
    cards = page.get_by_role("listitem")
    expect(cards.locator("img")).to_have_count(2)
    expect(cards.first).to_contain_text("Staff <b>list</b>")
    expect(cards.first.locator("time")).to_have_text("Updated just now")
    assert page.evaluate("document.documentElement.scrollWidth <= innerWidth")
    assert problems(page.locator("main")) == []
    search = page.get_by_role("searchbox")
    search.fill("REGION staff")
    expect(cards).to_have_count(1)
    expect(page.locator("#found")).to_have_text("1 of 2 dashboards")
    search.fill("lunch staff")
    expect(page.locator("#found")).to_have_text("No dashboard has all of these words.")
