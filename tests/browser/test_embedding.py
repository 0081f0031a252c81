"""Dashboards that Python, another Panel app or another package has a hand in."""

import os
import re
import subprocess
import sys
from contextlib import contextmanager

import pandas as pd
import panel as pn
import pytest
from playwright.sync_api import expect

from dashboard import Explorer
from dashboard.catalog.catalog import Catalog
from dashboard.drawing.theme import LIGHT
from dashboard.server import Server
from tests.browser.page import DashboardPage
from tests.support import CARS, ROOT

CAR_TABLE = pd.read_csv(CARS)
LINES = {"views": {"lines": {"type": "parallel", "axes": ["mpg", "weight"]}}}


@pytest.fixture
def page(browser):
    opened = DashboardPage(browser.new_page(viewport={"width": 1000, "height": 900}))
    yield opened
    opened.page.close()
    assert opened.problems == []


@contextmanager
def running(*command, **environment):
    """The address that a server prints."""
    arguments = {"stdout": subprocess.PIPE, "text": True, "env": os.environ | environment}
    with subprocess.Popen([sys.executable, "-m", *map(str, command)], **arguments) as process:
        try:
            yield re.search(r"http://\S+", process.stdout.readline())[0]
        finally:
            process.terminate()


@contextmanager
def hosting(app, page, monkeypatch):
    """Opens a Panel app in the page."""
    monkeypatch.setattr(pn.state, "_servers", {})
    thread = pn.serve(app, address="127.0.0.1", port=0, show=False, threaded=True, verbose=False)
    try:
        while not pn.state._servers:
            thread.join(0.01)
        ((server, *_),) = pn.state._servers.values()
        page.page.goto(f"http://localhost:{server.port}/")
        yield
    finally:
        page.page.close()
        thread.stop()


def test_python_and_a_notebooks_page_follow_each_other(page):
    explorer, heard = Explorer(CAR_TABLE, LINES), []
    explorer.param.watch(lambda event: heard.append(event.new), "filters")
    page.visit(re.search('src="(.*?)"', explorer._repr_html_())[1])
    page.drag(page.on_tick("mpg", "20"), page.on_tick("mpg", "30"))
    assert heard[-1] == {"mpg": {"min": 20, "max": 30}}
    assert len(explorer.active()) == CAR_TABLE.mpg.between(20, 30).sum()
    explorer.filters = {"weight": {"max": 2000}}
    expect(page.status).to_have_text(f"{(CAR_TABLE.weight <= 2000).sum()} of 392 records")
    page.page.close()
    explorer.close()


def test_single_views_are_linked_in_another_panel_app(page, monkeypatch):
    def app():
        explorer = Explorer(ROOT / "layouts" / "cars.yaml")
        summary = pn.bind(lambda _: f"{len(explorer.active())} cars", explorer.param.filters)
        field = pn.widgets.PasswordInput(placeholder="The app's own")
        return pn.Column(explorer.panel("lines", 360), explorer.panel("rows", 300), summary, field)

    with hosting(app, page, monkeypatch):
        expect(page.axis("mpg")).to_be_attached()
        page.settle()
        page.drag(page.on_tick("mpg", "20"), page.on_tick("mpg", "30"))
        kept = CAR_TABLE.mpg.between(20, 30).sum()
        expect(page.view("rows")).to_contain_text(f"of {kept}")
        expect(page.page.get_by_text(f"{kept} cars")).to_be_visible()
        page.press("Control+z")
        expect(page.page.get_by_text("392 cars")).to_be_visible()

        field = page.page.get_by_placeholder("The app's own")
        field.press_sequentially("kix/n?")  # each is a key of the dashboard too
        expect(field).to_have_value("kix/n?")


def test_marks_come_back_when_another_panel_app_shows_a_view_again(page, monkeypatch):
    def app():
        lines = Explorer(CAR_TABLE, LINES).panel("lines", 360)
        return pn.Tabs(("Cars", lines), ("Other", "Elsewhere"), dynamic=True, width=900)

    def ink():
        expect(page.axis("mpg")).to_be_attached()
        page.settle()
        return page.ink("lines", LIGHT.active)

    with hosting(app, page, monkeypatch):
        first = ink()
        page.page.get_by_text("Other").click()
        expect(page.view("lines")).not_to_be_attached()
        page.page.get_by_text("Cars", exact=True).click()
        assert ink() == first > 1000


def test_an_open_page_hears_of_edits_to_its_layout(page, tmp_path):
    layout, data = (
        tmp_path / "cars.yaml",
        f"data: {{path: {CARS}}}\nviews: {{r: {{type: records}}}}\n",
    )
    layout.write_text(data)
    catalog = Catalog([tmp_path])
    catalog.refresh()
    server = Server(catalog)
    server.start_in_thread()
    page.visit(server.url)
    layout.write_text(data + "filters: {mpgg: {min: 40}}")
    expect(page.page.locator(".notice")).to_contain_text("cars.yaml:3: filters.mpgg: no column")
    layout.write_text(data + "filters: {mpg: {min: 40}}")
    page.page.get_by_role("button", name="Open the new one").click()
    expect(page.status).to_have_text(f"{(CAR_TABLE.mpg >= 40).sum()} of 392 records")
    page.page.close()
    server.stop()


def test_an_open_page_takes_new_data_and_keeps_its_pick(page, tmp_path):
    (tmp_path / "t.csv").write_text("id,n\na,1\nb,2\n")
    (tmp_path / "t.yaml").write_text("data: {path: t.csv, key: id}\nviews: {r: {type: records}}")
    catalog = Catalog([tmp_path])
    catalog.refresh()
    server = Server(catalog)
    server.start_in_thread()
    page.visit(server.url)
    page.page.get_by_role("gridcell", name="b", exact=True).click()
    (tmp_path / "t.csv").write_text("id,n\nb,5\nc,6\nd,7\n")
    expect(page.status).to_have_text("3 of 3 records, 1 selected")
    expect(page.view("r").locator('[data-state="selected"]')).to_contain_text("b")
    (tmp_path / "t.csv").write_text("")
    expect(page.page.locator(".notice")).to_be_visible()
    page.page.get_by_role("gridcell", name="c", exact=True).click(modifiers=["Control"])
    expect(page.status).to_have_text("3 of 3 records, 2 selected")
    page.page.close()
    server.stop()


def test_the_dimensions_in_sight_keep_their_histograms_on_new_data(page, tmp_path):
    def write(records, columns):
        table = pd.DataFrame({f"x{number}": range(records) for number in columns})
        table.to_csv(tmp_path / "t.csv", index=False)

    write(2, range(60))
    (tmp_path / "t.yaml").write_text("data: {path: t.csv}\nviews: {d: {type: dimensions}}")
    catalog = Catalog([tmp_path])
    catalog.refresh()
    server = Server(catalog)
    server.start_in_thread()
    page.visit(server.url)
    page.page.get_by_label("Mark x0", exact=True).click()
    page.page.get_by_label("Mark x1", exact=True).click()
    page.page.mouse.wheel(0, 5000)
    last = page.page.get_by_label("Histogram of x59")
    expect(last).to_be_visible()
    write(3, range(60))
    expect(page.status).to_have_text("3 of 3 records")
    expect(page.page.locator('[data-name="x59"] .range')).to_contain_text("2")
    expect(last).to_be_visible()
    write(3, range(1, 60))
    expect(page.page.get_by_role("button", name="Hide 1", exact=True)).to_be_visible()
    page.page.close()
    server.stop()


def test_the_manuals_plug_in_installs_and_links(page, tmp_path):
    example = ROOT / "examples" / "histogram"
    source = (example / "brushline_bars.py").read_text()
    assert source in (ROOT / "docs" / "building/plugins.md").read_text()
    assert len(source.splitlines()) < 80
    install = [
        "pip",
        "install",
        "--quiet",
        "--no-deps",
        "--no-build-isolation",
        "--no-index",
        "--target",
    ]
    subprocess.run([sys.executable, "-m", *install, tmp_path / "site", example], check=True)
    (tmp_path / "t.fwf").write_text("   a\n   0\n   1\n   2\n  10\n")
    views = "{h: {type: bars, column: a, bins: 2}, r: {type: records}}"
    (tmp_path / "t.yaml").write_text(f"data: {{path: t.fwf}}\nviews: {views}")
    serve = "dashboard", "serve", tmp_path / "t.yaml", "--port", "0"
    with running(*serve, PYTHONPATH=str(tmp_path / "site")) as address:
        page.visit(address)
        page.click(page.at("h", 0.25, 0.8))
        expect(page.view("r").locator('[data-state="selected"]')).to_have_count(3)
        assert page.ink("h", "#ea580c") > 1000
        page.page.close()
