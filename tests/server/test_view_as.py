"""An editor sees a dashboard as another viewer does, and the log says who took what."""

import logging
from dataclasses import replace

import pytest
from PIL import Image

from dashboard.server.identity import Viewed, user
from tests.server.team import Client, team_server
from tests.server.visits import Visit

TABLE = "region,n,wage,photo\nNorth,1,7,1.png\nSouth,2,8,2.png\nSouth,3,9,3.png\n"
LAYOUT = """
data: {path: t.csv}
views: {bars: {type: histogram, dimension: n}, one: {type: details, image: photo}}
access:
  editors: {users: [ada, cy]}
  rows:
    - {users: [ada], where: all}
    - {groups: [sales], where: {region: South}}
    - {groups: [north], where: {region: North}}
  columns:
    wage: {users: [ada], groups: [finance]}
"""
ADA, CY = user("ada"), user("cy", ["sales", "finance"])
AS_BOB = replace(ADA, viewing=Viewed("bob", ("sales",)))
BOBS = b"region,n,photo\nSouth,2,2.png\nSouth,3,3.png\n"


@pytest.fixture
def server(tmp_path):
    (tmp_path / "t.csv").write_text(TABLE)
    (tmp_path / "d.yaml").write_text(LAYOUT)
    for width in 1, 2, 3:
        Image.new("RGB", (width, 1)).save(tmp_path / f"{width}.png")
    with team_server(tmp_path) as server:
        yield server


def board_of(server, client, path):
    """The board of a page that a client opens, and the token of its socket."""
    before = set(server.site.origins)
    token = client.token(path)
    [page] = (each for each in server.site.pages if each._board.header not in before)
    return page._board, token


def fetched(client, board):
    board.header.exports.export_records("active", "csv")
    return client.get(f"/download/{board.header.outbox[-1]['download']['token']}")


@pytest.mark.parametrize("query", ["as=bob", "groups=sales", "as=new&groups=sales,other"])
def test_the_page_its_socket_and_its_downloads_are_those_of_the_viewed(server, query):
    ada = Client(server, "ada")
    board, token = board_of(server, ada, f"/d/d?{query}")
    assert fetched(ada, board).content == BOBS
    assert fetched(Client(server, "bob"), board).status_code == 404
    assert ada.socket("/d/d/ws", token) == 101


def test_the_pictures_of_records_are_those_of_the_viewed(server, tmp_path):
    ada = Client(server, "ada")
    board, _ = board_of(server, ada, "/d/d?as=bob")
    address = board.viewer.picture_of(0, "photo").removeprefix("..")
    assert ada.get(address).content == (tmp_path / "2.png").read_bytes()


def test_anyone_else_gets_their_own_view(server):
    answer = Client(server, "bob").get("/d/d?as=ada")
    assert (answer.status_code, answer.headers["Location"]) == (303, "/d/d")
    bob = user("bob", ["sales"])
    assert server.site.dashboard_for("d", replace(bob, viewing=Viewed("bob", ("sales",)))) is None
    visit = Visit(server.site, bob)
    assert "viewAs" not in visit.greeting
    assert "does not know" in visit.ask("view_as", user="ada", groups=[])["refusal"]


def test_an_editor_never_gets_more_than_their_own_rows_and_columns(server):
    cy = Client(server, "cy")
    queries = "as=bob", "as=ada", "groups=north", "as=bob&groups=north", "as=nobody"
    assert [cy.get(f"/d/d?{each}").status_code for each in queries] == [200, 403, 403, 403, 403]
    offers = [Visit(server.site, each).greeting["viewAs"]["offered"] for each in (CY, ADA)]
    assert offers == [
        {"users": ["bob"], "groups": ["finance", "sales"]},
        {"users": ["bob", "cy"], "groups": ["finance", "north", "sales"]},
    ]
    visit = Visit(server.site, CY)
    assert "cannot view" in visit.ask("view_as", user="ada", groups=[])["viewAs"]["problem"]
    assert visit.ask("view_as", user="bob", groups=[])["viewAs"]["query"]["as"] == "bob"


def test_the_page_closes_once_its_viewer_is_no_editor(server, tmp_path):
    def demote():
        (tmp_path / "d.yaml").write_text(LAYOUT.replace("[ada, cy]", "[cy]"))
        server.site.catalog.refresh()

    ada = Client(server, "ada")
    assert ada.socket("/d/d/ws", ada.token("/d/d?as=bob"), then=demote) == 1008


def test_new_data_arrives_as_the_viewed_gets_it(server, tmp_path):
    visit = Visit(server.site, AS_BOB)
    (tmp_path / "t.csv").write_text(TABLE + "North,4,1,1.png\nSouth,5,1,1.png\n")
    for _ in range(2):
        server.site.catalog.refresh()
    assert (
        visit.download("export_records", which="active", format="csv") == BOBS + b"South,5,1.png\n"
    )


def test_an_editor_does_nothing_in_the_name_of_the_viewed(server):
    bob, viewing = Visit(server.site, user("bob", ["sales"])), Visit(server.site, AS_BOB)
    view = bob.ask("add_saved", name="Bob's")["saved"]["added"]
    assert viewing.ask("open_saved", view=view)["saved"]["opened"] == view
    for gesture, arguments in {
        "add_saved": {"name": "New"},
        "update_saved": {"view": view},
        "rename_saved": {"view": view, "revision": 1, "name": "New", "note": ""},
        "delete_saved": {"view": view, "revision": 1},
    }.items():
        answer = viewing.ask(gesture, **arguments)["saved"]
        assert "viewing as someone else" in answer["problem"]
        assert [(each["name"], each["revision"]) for each in answer["views"]] == [("Bob's", 1)]
    assert "does not know" in viewing.ask("join_room")["refusal"]
    assert (bob.ask("join_room") | bob.answer())["colleagues"] == []


def logged(caplog, word):
    return [each for each in caplog.messages if word in each]


def test_viewing_and_every_kind_of_export_are_logged(server, caplog):
    caplog.set_level(logging.INFO, "dashboard")
    visit = Visit(server.site, AS_BOB)
    visit.ask("search", query="3.png")
    visit.ask("name_selection", name="Last", color="#123456")
    visit.download("export_records", which="active", format="parquet")
    visit.download("export_named", name="Last", format="csv")
    visit.download("export_totals", view="bars")
    visit.download("save_picture", view="bars", format="svg", width=800, height=500)
    visit.download("export_report", link="")
    visit.download("export_layout")
    Visit(server.site, ADA).ask("export_code", which="active", language="pandas")
    who = "'ada', viewing as 'bob' with the groups ['sales'],"
    assert logged(caplog, " opened ") == [f"{who} opened 'd'", "'ada' opened 'd'"]
    assert logged(caplog, " exported ") == [
        f"{who} exported active records (parquet), 2 records, from 'd'",
        f"{who} exported a named selection (csv), 1 record, from 'd'",
        f"{who} exported totals (csv) of the view 'bars', 2 records, from 'd'",
        f"{who} exported a picture (svg) of the view 'bars', 2 records, from 'd'",
        f"{who} exported a report (html), 2 records, from 'd'",
        f"{who} exported the layout (yaml), 2 records, from 'd'",
        "'ada' exported active records as code (pandas), 3 records, from 'd'",
    ]


def test_a_typed_name_cannot_forge_a_line_of_the_log(server, caplog):
    caplog.set_level(logging.INFO, "dashboard")
    forged = "x\n2027-01-01 INFO 'bob' exported\r\u2028\x1b[2K"
    answer = Client(server, "ada").get("/d/d", params={"as": forged, "groups": f"sales,{forged}"})
    [line] = logged(caplog, "viewing as")
    assert (answer.status_code, line.isprintable()) == (200, True)
