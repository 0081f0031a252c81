"""Rows and columns by viewer on a server: listings, refreshes, changes of rule, and memory."""

import gc
from itertools import repeat

import pandas as pd
import pytest
import requests
from PIL import Image

from dashboard.accounts import Account, write_accounts
from dashboard.page.board import Board
from dashboard.page.export.downloads import Download, offer
from dashboard.page.live import LivePage
from dashboard.server.identity import user
from tests.deployment import until
from tests.server.team import ACCOUNTS, Client, team_server

SALES = "Region,Sales,Secret\nNorth,1,n1\nSouth,2,s2\nNorth,4,n4\nNorth,8,n8\n"
RULES = """access:
  rows:
    - {groups: sales, where: {Region: South}}
    - {groups: finance, where: all}
  columns: {Secret: {groups: finance}}
"""
VIEWS = "views: {bars: {type: histogram, dimension: Region}}\n"
ADA, BOB, CY = user("ada"), user("bob", ["sales"]), user("cy", ["sales", "finance"])


class Shop:
    """By `RULES`, ada has no dashboard, bob sees the South without a column, and cy sees all."""

    def __init__(self, server, folder):
        self.server, self.site, self.folder = server, server.site, folder
        self.write(RULES + VIEWS, SALES)

    def write(self, layout=None, data=None):
        if data:
            (self.folder / "shop.csv").write_text(data)
        if layout:
            (self.folder / "shop.yaml").write_text("data: {path: shop.csv}\n" + layout)
        for _ in range(2):  # a data file is read once it is found still
            self.site.catalog.refresh()

    def sales(self, visitor):
        dashboard = self.site.dashboard_for("shop", visitor)
        return dashboard and sales_in(dashboard)

    def open(self, visitor):
        board = Board(self.site.dashboard_for("shop", visitor))
        return self.site.open("shop", board, visitor, "")


def sales_in(dashboard):
    return dashboard.data.table.arrow["Sales"].to_pylist()


def told(page):
    """What waits for the browser, once the page has done all that it was asked to."""
    done = []
    page.act(lambda board: done.append(str([each.message for each in board.updates()])))
    until(lambda: done)
    return done[0]


@pytest.fixture
def shop(tmp_path, monkeypatch):
    monkeypatch.setattr(LivePage, "act_in_a_pause", LivePage.act)  # so that `told` waits for it
    with team_server(tmp_path) as server:
        yield Shop(server, tmp_path)


def test_each_viewer_gets_their_own_table_and_count(shop):
    assert [shop.sales(each) for each in (ADA, BOB, CY)] == [None, [2], [1, 2, 4, 8]]
    ada, bob = Client(shop.server, "ada"), Client(shop.server, "bob")
    assert ("shop" in ada.listed(), ada.get("/d/shop").status_code) == (False, 404)
    assert bob.get("/d/shop").ok
    assert [sales_in(each.dashboard) for each in shop.site.pages] == [[2]]
    sizes = [shop.site.resolve("shop", each).summary for each in (BOB, CY)]
    assert [(each.records, each.columns) for each in sizes] == [(1, 2), (4, 3)]
    assert "4 records" not in bob.get("/dashboards").text
    shop.site.catalog.let_go("shop")
    assert [shop.site.resolve("shop", each).summary.records for each in (BOB, CY)] == [None, 4]


def test_viewers_of_one_scope_share_a_table_and_its_colours(shop):
    visitors = BOB, user("di", ["sales"]), CY
    pages, viewers = [shop.open(each) for each in visitors], []
    for page in pages:
        page.act(lambda board: viewers.append(board.viewer))
        told(page)
    bob, di, cy = viewers
    assert bob.base is di.base is not cy.base
    assert bob.color_memory is di.color_memory is not cy.color_memory


def test_an_open_page_follows_its_own_rows_and_hears_of_no_others(shop):
    page = shop.open(BOB)
    told(page)
    before = page.dashboard
    shop.write(data=SALES + "North,16,n16\n")
    told(page)
    assert page.dashboard is before
    shop.write(data=SALES + "South,32,s32\nEast,64,e64\n")
    assert "2 of 2 records" in told(page)
    assert sales_in(page.dashboard) == [2, 32]


def start_download(client):
    client.get("/d/shop")
    (header,) = client.server.site.origins
    pieces = repeat((bytes(1 << 20), 1), 1000)
    offer(download := Download("n.csv", pieces, 1, header.dashboard, header))
    running = client.get(f"/download/{download.token}", stream=True)
    assert running.status_code == 200
    return running


def assert_cut_short(running):
    with pytest.raises(requests.exceptions.ChunkedEncodingError):
        sum(map(len, running.iter_content(1 << 20)))


@pytest.mark.parametrize(("least", "region", "sales"), [(4, "North", [8]), (1, "South", [2])])
def test_a_change_of_what_a_rule_rests_on_does_not_wait(shop, monkeypatch, least, region, sales):
    def write(least, region):
        (shop.folder / "heads.csv").write_text(f"Region,Head\n{region},bob\nWest,cy\n")
        rule = "access: {rows: [{where: {large: true, Head: $user}}]}\n" + VIEWS
        rule += f"lookups: [{{path: heads.csv, on: Region}}]\ncomputed: {{large: Sales > {least}}}"
        shop.write(rule if rule not in (shop.folder / "shop.yaml").read_text() else None)

    write(1, "North")
    running = start_download(Client(shop.server, "bob"))
    (page,) = shop.site.pages
    assert sales_in(page.dashboard) == [4, 8]
    monkeypatch.setattr(LivePage, "act_in_a_pause", lambda *_: None)  # as on a busy server
    write(least, region)
    assert ("layout has changed" in told(page)) == (least == 4)
    assert sales_in(page.dashboard) == sales
    assert_cut_short(running)


def regroup_bob(shop):
    write_accounts(shop.folder / "users", {"bob": Account(ACCOUNTS["bob"].hash, ("finance",))})


CHANGES = {
    "rows": lambda shop: shop.write(RULES.replace("South", "North") + VIEWS),
    "columns": lambda shop: shop.write(RULES.replace("Secret", "Sales") + VIEWS),
    "groups": regroup_bob,
    "vanished column": lambda shop: shop.write(data=SALES.replace("Region", "Area")),
}


@pytest.mark.parametrize("change", CHANGES)
def test_a_change_of_scope_ends_an_open_page_and_a_running_download(shop, change):
    bob = Client(shop.server, "bob")
    running, token = start_download(bob), bob.token("/d/shop")
    assert bob.socket("/d/shop/ws", token, lambda: CHANGES[change](shop)) == 1008
    assert_cut_short(running)


def test_a_first_rule_closes_a_page_that_has_all_rows(shop):
    shop.write(VIEWS)
    mine, theirs = shop.open(BOB), shop.open(CY)
    (shop.folder / "shop.yaml").write_text("data: {path: shop.csv}\n" + RULES + VIEWS)
    shop.site.catalog.list_files()  # the rule is known, and the table not yet read with it
    assert not shop.site.admits("shop", BOB, mine.dashboard)
    assert (shop.sales(BOB), shop.site.resolve("shop", BOB).is_coming) == (None, True)
    shop.write(data=SALES + "North,16,n16\n")
    told(mine), told(theirs)
    assert (sales_in(mine.dashboard)[-1], sales_in(theirs.dashboard)[-1]) == (8, 16)
    assert shop.site.admits("shop", CY, theirs.dashboard)
    assert shop.sales(BOB) == [2]


@pytest.mark.parametrize(
    ("layout", "data"),
    [
        (RULES.replace("Region", "Regoin"), None),
        (RULES.replace("Region: South", "Sales: {min: much}"), None),
        (RULES.replace("\n  columns", "\ncolumns"), None),
        ("description: >\n  Sales\n" + RULES.replace("\n", "\n  ").replace("acc", "  acc"), None),
        (RULES + "engine: {dask: 'tcp://${NO_SUCH_CLUSTER}'}", None),
        (None, SALES.replace("Secret", "Private")),
        (None, SALES.replace("Region", "Area")),
    ],
)
def test_a_broken_rule_admits_nobody_until_it_is_mended(shop, layout, data):
    shop.write(layout, data)
    assert [shop.site.resolve("shop", each) or shop.sales(each) for each in (BOB, CY)] == [None] * 2
    shop.write(RULES + VIEWS, SALES + "South,16,s16\n")
    assert shop.sales(BOB) == [2, 16]


def test_a_viewer_whom_no_row_names_is_told_so_until_one_does(shop):
    shop.write(RULES.replace("South", "$user") + VIEWS)
    page = shop.open(BOB)
    assert "No record of this dashboard is open to you" in told(page)
    shop.write(data=SALES + "bob,16,b16\n")
    assert "'data': None" in told(page)


def test_dask_is_refused_by_name(shop):
    shop.write(RULES + "engine: {dask: 'tcp://${NO_SUCH_CLUSTER}'}")
    assert "access.rows: does not work with engine.dask" in shop.site.catalog.problems["shop"]


def test_a_mistake_that_quotes_a_cell_reaches_only_who_sees_all(shop):
    pages = shop.open(BOB), shop.open(CY)
    shop.write(RULES + VIEWS + "dimensions: {Secret: {type: integer}}")
    assert ["n1" in told(each) for each in pages] == [False, True]
    assert ["n1" in shop.site.resolve("shop", each).problem for each in (BOB, CY)] == [False, True]
    assert shop.sales(BOB) == [2]


def test_a_picture_is_of_the_viewers_own_record(shop):
    for name, size in ("n1", 1), ("s2", 2):
        Image.new("L", (size, size)).save(shop.folder / name, "PNG")
    views = "views: {rows: {type: details, image: Secret}}"
    shop.write(RULES.replace("Secret: {groups: finance}", "Sales: {users: [bob, cy]}") + views)
    bob, path = Client(shop.server, "bob"), "/d/shop/pictures/{}?column=Secret"
    assert bob.get(path.format(0)).content == (shop.folder / "s2").read_bytes()
    assert bob.get(path.format(1)).status_code == 404
    shop.write(RULES + views)
    assert bob.get(path.format(0)).status_code == 404


def test_cuts_count_in_the_budget_and_are_let_go_and_made_again(shop):
    frame = pd.DataFrame({"Region": ["ada", "bob", "cy"] * 100_000, "Sales": range(300_000)})
    shop.write("access: {rows: [{where: {Region: $user}}]}\n" + VIEWS, frame.to_csv(index=False))
    memory, cuts = shop.server.memory, shop.site.cuts
    before, page = memory.used(), shop.open(BOB)
    assert [sum(shop.sales(each)) for each in (ADA, CY)] == [
        frame["Sales"][start::3].sum() for start in (0, 2)
    ]
    assert memory.used() - before > frame["Sales"].nbytes
    memory.budget = 1
    until(lambda: cuts.kept() == [page.dashboard.data])
    until(lambda: gc.collect() >= 0 and list(cuts.tables()) == [page.dashboard.data])
    assert sum(shop.sales(ADA)) == frame["Sales"][::3].sum()
