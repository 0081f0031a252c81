"""What a viewer has made outlasts a reload, an edit, new data and a restart."""

import re
from threading import Event

import pytest
from playwright.sync_api import expect

from dashboard.catalog import dashboard_of
from dashboard.catalog.catalog import Catalog
from dashboard.server import Server
from dashboard.views.numbers.view import Numbers
from tests.browser.page import DashboardPage
from tests.support import ROOT, table_of

SHOP = {"id": [f"r{n}" for n in range(6)], "n": list(range(6))}
ROWS = {"views": {"rows": {"type": "records"}}}


@pytest.fixture
def new_page(browser):
    pages = []

    def new(url):
        pages.append(DashboardPage(browser.new_page(reduced_motion="reduce")))
        pages[-1].visit(url)
        return pages[-1]

    yield new
    for each in pages:
        each.page.context.close()


@pytest.fixture
def serve(tmp_path):
    servers = []

    def start(dashboards=None, port=0):
        if dashboards is None:
            dashboards = Catalog([tmp_path])
            dashboards.refresh()
        servers.append(Server(dashboards, port=port))
        servers[-1].start_in_thread()
        return servers[-1]

    yield start
    for each in servers:
        each.stop()


def pick(dashboard, name):
    dashboard.page.get_by_role("gridcell", name=name, exact=True).click()
    dashboard.settle()


def test_the_table_and_the_heatmap_keep_a_picked_country_in_sight(open_dashboard):
    dashboard = open_dashboard(ROOT / "layouts" / "countries.yaml")
    dashboard.page.mouse.move(*dashboard.at("health", 0.5, 0.5))
    dashboard.page.mouse.wheel(0, 1500)
    expect(dashboard.view("health").get_by_text("Albania")).to_have_count(0)
    dashboard.click(dashboard.at("health", 0.2, 0.5))
    row = dashboard.view("rows").locator('[data-state="selected"]')
    country = row.get_by_role("gridcell").first.inner_text()
    dashboard.push("Step back")
    expect(row).to_contain_text(re.compile(f"{country}.*2009"))
    expect(dashboard.view("health").locator('[aria-selected="true"]')).to_contain_text(country)


def test_the_edited_layout_opens_with_the_viewers_selection(serve, new_page, tmp_path):
    (tmp_path / "t.csv").write_text("id,n\na,1\nb,2\nc,3\n")
    layout = "data: {path: t.csv}\nviews: {rows: {type: records}}\n"
    (tmp_path / "t.yaml").write_text(layout)
    dashboard = new_page(serve().url)
    pick(dashboard, "c")
    (tmp_path / "t.yaml").write_text(layout + "title: Edited\nfilters: {n: {min: 2}}")
    dashboard.page.get_by_role("button", name="Open the new one").click()
    expect(dashboard.page.get_by_role("heading", name="Edited")).to_be_visible()
    expect(dashboard.status).to_have_text("2 of 3 records, 1 selected")
    dashboard.page.wait_for_function("history.state.brushline.oldLayout === null")
    dashboard.page.reload()
    expect(dashboard.status).to_have_text("2 of 3 records, 1 selected")
    expect(dashboard.page.locator(".notice")).to_have_count(0)


def test_new_data_keeps_the_place_and_the_colours_on_every_page(serve, new_page, tmp_path):
    def write(kinds):
        rows = (f"r{at},{kinds[at % len(kinds)]}\n" for at in range(40 * len(kinds)))
        (tmp_path / "t.csv").write_text("id,kind\n" + "".join(rows))

    def colors(dashboard):
        entries = (dashboard.page.locator(".legend button", has_text=each) for each in kinds)
        return [re.search(r"#\w{6}|rgb\(.*?\)", each.inner_html())[0] for each in entries]

    write(kinds := ["pear", "plum"])
    layout = "data: {path: t.csv}\ncolor: kind\nviews: {rows: {type: records}}"
    (tmp_path / "t.yaml").write_text(layout)
    dashboard = new_page(url := serve().url)
    before = colors(dashboard)
    dashboard.push("Next page")
    place = re.search(r"\d+–\d+", dashboard.view("rows").inner_text())[0]
    write(["apple", *kinds])
    expect(dashboard.view("rows")).to_contain_text(f"{place} of 120")
    assert not place.startswith("1–")
    assert colors(dashboard) == colors(new_page(url)) == before


def test_views_are_busy_while_only_the_header_has_new_data(serve, new_page, tmp_path, monkeypatch):
    (tmp_path / "t.csv").write_text("n\n1\n2\n")
    views = "views: {total: {type: numbers, measures: [sum(n)]}}"
    (tmp_path / "t.yaml").write_text(f"data: {{path: t.csv}}\n{views}")
    dashboard, may_draw, draw = new_page(serve().url), Event(), Numbers.draw
    monkeypatch.setattr(Numbers, "draw", lambda view: may_draw.wait(60) and draw(view))
    (tmp_path / "t.csv").write_text("n\n1\n2\n40\n")
    expect(dashboard.status).to_have_text("3 of 3 records")
    expect(dashboard.view("total")).to_have_attribute("aria-busy", "true")
    may_draw.set()
    dashboard.settle()
    assert "43" in dashboard.view("total").inner_text()


def test_following_goes_on_after_a_restart(serve, new_page):
    dashboards = {"shop": dashboard_of(table_of(SHOP), ROWS)}
    first = Server(dashboards, port=0)
    first.start_in_thread()
    try:
        lead, other = new_page(first.url_of("shop")), new_page(first.url_of("shop"))
        other.push("Also here: Guest 1")
        other.push("Follow Guest 1")
        expect(other.page.get_by_text("Following Guest 1")).to_be_visible()
    finally:
        first.stop()
    for each in (lead, other):
        expect(each.page.locator(".lost")).to_be_visible()
    serve(dashboards, first.port)
    for each in (lead, other):
        expect(each.page.locator(".lost")).to_be_hidden()
    expect(other.page.get_by_text("Following Guest")).to_be_visible()
    pick(lead, "r3")
    expect(other.status).to_have_text("6 of 6 records, 1 selected")


@pytest.mark.parametrize(
    ("kind", "old", "new"),
    [("Measure of a group", "sum(n)", "max(n)"), ("Column of each record", "n + 1", "n + 2")],
)
def test_a_definition_is_replaced_only_when_asked(open_dashboard, kind, old, new):
    dashboard = open_dashboard(SHOP, ROWS)
    dialog = dashboard.page.locator(".definitions")
    dashboard.push("Measures and columns")
    for expression in (old, new):
        dialog.get_by_label("Kind").select_option(label=kind)
        dialog.get_by_label("Name", exact=True).fill("mine")
        dialog.get_by_label("Expression").fill(expression)
        dashboard.push("Save")
        expect(dialog.locator(".defined")).to_have_text(f"mine = {old}")
    expect(dialog.locator("output")).to_contain_text("There is already a")
    dashboard.push("Replace")
    dashboard.push(f"mine = {new}")
    dialog.get_by_label("Expression").fill(old)
    dashboard.push("Save")
    expect(dialog.locator(".defined")).to_have_text(f"mine = {old}")
