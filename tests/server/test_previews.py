"""The list's pictures are each viewer's own, and cost a server as little as they can."""

import io
from base64 import b64decode
from time import monotonic

import pytest
from PIL import Image

from dashboard.engine.cancellation import check_wanted
from dashboard.server import previews
from tests.server.team import Client, team_server

SALES = """\
title: Sales
data: {path: sales.txt}
views: {bars: {type: histogram, dimension: Region}, rows: {type: records}}
access:
  groups: [sales]
  rows: [{users: [bob], where: {Region: South}}, {groups: [finance], where: all}]
"""
PATH = "/dashboards/sales/preview"


def sell(server, folder, *regions):
    rows = "".join(f"{each},1\n" for each in regions)
    (folder / "sales.txt").write_text(f"Region,n\n{rows}")
    (folder / "sales.yaml").write_text(SALES)
    for _ in range(2):
        server.site.catalog.refresh()


@pytest.fixture
def server(tmp_path):
    with team_server(tmp_path) as server:
        sell(server, tmp_path, "South", "South", "North")
        yield server


@pytest.fixture
def drawings(monkeypatch):
    """The size of each table that is drawn."""
    sizes, draw = [], previews.overview

    def counting(engine, *rest):
        sizes.append(engine.size)
        return draw(engine, *rest)

    monkeypatch.setattr(previews, "overview", counting)
    return sizes


def test_a_picture_is_of_the_viewers_rows_and_is_drawn_once(server, tmp_path, drawings):
    bob, cy = Client(server, "bob"), Client(server, "cy")
    whole, own = cy.get(PATH), bob.get(PATH)
    assert own.headers["Cache-Control"] == "private, no-store"
    assert (whole.json()["size"], own.json()["size"]) == (
        "3 records, 2 columns",
        "2 records, 2 columns",
    )
    assert "2 records, 2 columns" in bob.get("/dashboards").text
    picture = Image.open(io.BytesIO(b64decode(own.json()["picture"].partition(",")[2])))
    assert picture.size == (640, 360)
    assert whole.json()["picture"] != own.json()["picture"]
    assert (bob.get(PATH).text, cy.get(PATH).text, drawings) == (own.text, whole.text, [3, 2])
    assert Client(server, "ada").get(PATH).status_code == 404

    sell(server, tmp_path, "South", "East", "South", "West", "West")
    assert cy.get(PATH).json()["size"] == "5 records, 2 columns"
    assert bob.get(PATH).text == own.text
    assert bob.get(PATH, params={"theme": "dark"}).text != own.text


def test_a_resting_table_is_not_read_for_its_picture(server, drawings):
    bob, cy, catalog = Client(server, "bob"), Client(server, "cy"), server.site.catalog
    whole = cy.get(PATH).json()
    catalog.let_go("sales")
    assert (cy.get(PATH).json(), bob.get(PATH).json()) == (whole, {})
    assert (drawings, catalog.readings["sales"].is_wanted) == ([3], False)


def test_drawing_gives_way_to_a_gesture_and_begins_again(server, monkeypatch):
    busy, attempts, draw = [0.0], [], previews.overview

    def interrupted_once(*arguments):
        attempts.append("begun")
        busy[0] = busy[0] or monotonic()
        check_wanted()
        attempts.append("ended")
        return draw(*arguments)

    monkeypatch.setattr(previews, "last_busy", lambda _: busy[0])
    monkeypatch.setattr(previews, "overview", interrupted_once)
    assert Client(server, "cy").get(PATH).json()["picture"]
    assert attempts == ["begun", "begun", "ended"]
