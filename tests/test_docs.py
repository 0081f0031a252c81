"""Every layout and Python snippet in the manual runs."""

import re
from functools import cache

import pytest

from dashboard.catalog.loading import Loader
from dashboard.catalog.tables import data_of
from dashboard.layout.sections.data import read_source
from dashboard.layout.sections.engine import on_engine
from dashboard.layout.site import read_site_options
from dashboard.layout.text import read_layout
from dashboard.model.errors import UserError
from dashboard.page.board import Board
from docs.reference import anchor_of
from tests.support import ROOT, table_of

PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").rglob("*.md"))]
DEMO_TABLES = "cars.csv", "countries.csv", "flights.parquet", "orders"
ORDERS = {"order": ["A-17", "A-20"], "total": [12.5, 30.0]}  # no demo has a key


def snippets(language):
    return [
        pytest.param(code, id=f"{page.name}-{number}")
        for page in PAGES
        for number, code in enumerate(
            re.findall(f"```{language}\n(.*?)```", page.read_text(), re.DOTALL)
        )
    ]


@cache
def demo(name):
    return data_of(table_of(ORDERS if name == "orders" else ROOT / "data" / name))


@pytest.mark.parametrize("code", snippets("yaml"))
def test_a_layout_draws_on_one_of_the_demo_tables(code, tmp_path):
    (tmp_path / "layout.yaml").write_text(code)
    if code.startswith("# options.yaml"):
        assert read_site_options(tmp_path / "layout.yaml")
        return
    if "  url: " in code:  # its database is not at hand
        assert read_source(read_layout(tmp_path / "layout.yaml")["data"], tmp_path, {})
        return
    if "\nengine: " in code:  # nor is its cluster
        layout = read_layout(tmp_path / "layout.yaml")
        assert on_engine(layout["engine"], read_source(layout["data"], tmp_path, {}))
        return
    (tmp_path / "districts.geojson").write_text(
        '{"type": "LineString", "coordinates": [[0, 0], [1, 1]]}'
    )
    mistakes = []
    for name in DEMO_TABLES:
        try:
            board = Board(
                Loader().build(read_layout(tmp_path / "layout.yaml"), demo(name), "", tmp_path)
            )
        except UserError as error:
            mistakes.append(str(error))
            continue
        for view in board.views.values():
            view.resize(500, 300)
        assert [each.message["error"] for each in board.updates() if "error" in each.message] == []
        return
    pytest.fail(min(mistakes, key=len))


@pytest.mark.parametrize("code", snippets("python"))
def test_a_python_snippet_runs(code, monkeypatch):
    monkeypatch.chdir(ROOT)
    exec(code, {"__name__": "snippet"})


def prose(page):
    return re.sub("```.*?```", "", page.read_text(encoding="utf-8"), flags=re.DOTALL)


def links(page):
    """Each file of the project that the page links to, with the anchor in it, if any."""
    found = re.findall(r"\]\((?!https?:)([^)#]*)#?([^)]*)\)", prose(page))
    return [(page.parent / path if path else page, anchor) for path, anchor in found]


def anchors(page):
    return set(map(anchor_of, re.findall(r"^#+ (.+)", prose(page), re.MULTILINE)))


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_links_and_pictures_lead_somewhere(page):
    assert [target for target, _ in links(page) if not target.exists()] == []


@pytest.mark.parametrize("page", [*PAGES, ROOT / "CHANGELOG.md"], ids=lambda page: page.name)
def test_every_anchor_is_a_heading(page):
    linked = [(target, anchor) for target, anchor in links(page) if anchor]
    assert [f"{to.name}#{anchor}" for to, anchor in linked if anchor not in anchors(to)] == []


def test_the_reference_leads_from_each_view_to_its_description():
    lines = re.findall(r"^`type: .*", prose(ROOT / "docs/building/reference.md"), re.MULTILINE)
    assert "`type: scatter`. See [its page](../views/scatter.md#scatter)." in lines
    assert [each for each in lines if "[its page]" not in each] == []


def test_the_readme_lists_every_page():
    readme = PAGES[0].read_text()
    assert [
        page.name for page in PAGES[1:] if f"({page.relative_to(ROOT).as_posix()})" not in readme
    ] == []
