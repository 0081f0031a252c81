"""Who gets which dashboard, by every route, and for how long."""

import re
import time
from itertools import repeat
from types import SimpleNamespace

import pytest
import requests
from tornado.web import RequestHandler

from dashboard.accounts import Account, write_accounts
from dashboard.catalog import load
from dashboard.exports.layout import layout_text
from dashboard.layout import plain_state
from dashboard.model.errors import UserError
from dashboard.page.export.downloads import Download, offer
from dashboard.server.open_pages import Socket
from dashboard.server.routes import Routes
from tests.server.team import ACCOUNTS, QUICK, RULE, Client, team_server, write_layout

OPEN = "/healthz", "/readyz", "/metrics", "/static/", "/server/scripts/", "/login", "/logout"
FOR_ANY_USER = "/", "/dashboards", "/uploads", "/uploads/random"


@pytest.fixture
def router(monkeypatch):
    """The rules of the next server to start."""
    found, build = SimpleNamespace(), Routes.__init__

    def noting(routes, *arguments):
        build(routes, *arguments)
        found.rules = routes.wildcard_router.rules

    monkeypatch.setattr(Routes, "__init__", noting)
    return found


@pytest.fixture
def server(tmp_path):
    with team_server(tmp_path) as server:
        yield server


def change_payroll(server, folder, extra):
    write_layout(folder, "payroll", extra)
    server.site.catalog.refresh()


def download_of(client, pieces=((b"payroll", 1),)):
    client.get("/d/payroll")
    header = list(client.server.site.origins)[-1]
    offer(download := Download("n.csv", pieces, 1, header.dashboard, header))
    return download.token


def routes_of(router, values):
    """Each method of each registered route. A new kind of address fails until it has a value."""
    for rule in router.rules:
        pattern = rule.matcher.regex
        path = re.sub(r"\(\?P<(\w+)>.*?\)", lambda found: values[found[1]](), pattern.pattern)
        path = re.sub(r"\(\?:([^|]*).*?\)", r"\1", path).replace("(.*)", "x")
        path = path.removesuffix("$").removesuffix("/?")
        assert pattern.match(path)
        for method in map(str.lower, RequestHandler.SUPPORTED_METHODS):
            if getattr(rule.target, method) is not getattr(RequestHandler, method):
                yield method.upper(), path


@pytest.mark.parametrize("name", [None, "bob"], ids=["stranger", "wrong user"])
def test_no_route_gives_away_what_is_someone_elses(router, server, name):
    ada = Client(server, "ada")
    key = ada.ask("POST", "/uploads", json={"name": "payroll.csv", "size": 2}).json()["key"]
    values = {
        "name": lambda: "payroll",
        "listed": lambda: "payroll",
        "key": lambda: key,
        "token": lambda: download_of(ada),
        "record": lambda: "0",
        "digest": lambda: "0",
        "file": lambda: "index.js",
        "link": lambda: server.sharing._store.put("payroll", {}, keep=False),
    }
    token, routes = ada.token("/d/payroll"), list(routes_of(router, values))
    assert {("GET", "/d/payroll"), ("DELETE", f"/uploads/{key}"), ("GET", "/ws")} < set(routes)
    for method, path in routes:
        client = Client(server, name)
        if path.endswith("/ws"):
            assert client.socket(path, token) == (404 if name else 401), path
            continue
        answer = client.ask(method, path, params={"bokeh-token": token})
        assert "payroll" not in answer.text.lower(), path
        if path.startswith(OPEN) or (name and path in FOR_ANY_USER):
            continue
        if name:
            assert answer.status_code == 404, path
        else:
            is_sent_to_login = answer.headers.get("Location", "").startswith("/login?")
            assert answer.status_code == 401 or is_sent_to_login, path
    assert ada.socket("/d/payroll/ws", token) == 101
    assert ada.get(f"/download/{download_of(ada)}").text == "payroll"
    assert ada.ask("DELETE", f"/uploads/{key}").status_code == 200


def test_the_index_lists_dashboards_by_user_and_by_group(server):
    listed = {name: Client(server, name).listed() for name in ACCOUNTS}
    assert listed == {"ada": ["lunch", "payroll"], "bob": ["lunch"], "cy": ["lunch", "payroll"]}


def test_a_download_is_only_for_the_user_who_asked(server):
    token = download_of(Client(server, "ada"))
    assert Client(server, "cy").get(f"/download/{token}").status_code == 404


ENDINGS = {
    "removal": lambda _server, folder: write_accounts(folder / "users", {}),
    "new password": lambda _server, folder: write_accounts(
        folder / "users", {"ada": Account(QUICK.hash("another one"))}
    ),
    "new rule": lambda server, folder: change_payroll(server, folder, "access: {users: cy}"),
}


@pytest.mark.parametrize("ending", ENDINGS)
def test_access_ends_for_an_open_page_and_a_running_download(server, tmp_path, ending):
    ada = Client(server, "ada")
    token = download_of(ada, repeat((bytes(1 << 20), 1), 1000))
    running = ada.get(f"/download/{token}", stream=True)
    assert running.status_code == 200
    token = ada.token("/d/payroll")
    assert ada.socket("/d/payroll/ws", token, lambda: ENDINGS[ending](server, tmp_path)) == 1008
    with pytest.raises(requests.exceptions.ChunkedEncodingError):
        sum(map(len, running.iter_content(1 << 20)))
    assert ada.get("/d/payroll").status_code in (303, 404)


@pytest.mark.parametrize(
    ("extra", "for_ada"),
    [
        (f"{RULE}\ncolor: salary", True),
        (f"{RULE}\ncolor: [", False),
        ("acess: {users: ada}", False),
        ("access: {user: ada}", False),
        ("access:", False),
    ],
)
def test_a_broken_layout_with_a_rule_stays_hidden(server, tmp_path, extra, for_ada):
    for name in ("lunch", "new"):  # one that was open to all, and one that never worked
        write_layout(tmp_path, name, extra)
    server.site.catalog.refresh()
    bob = Client(server, "bob")
    assert (bob.listed(), bob.get("/d/new").status_code) == ([], 404)
    assert ("new" in Client(server, "ada").listed()) == for_ada


def test_a_layout_that_breaks_keeps_its_last_rule(server, tmp_path):
    change_payroll(server, tmp_path, "color: [")
    assert [Client(server, name).get("/d/payroll").status_code for name in ACCOUNTS] == [
        200,
        404,
        200,
    ]


def test_without_a_login_a_layout_with_a_rule_is_closed(tmp_path, caplog):
    with team_server(tmp_path, login=None) as server:
        assert Client(server).listed() == ["lunch"]
    assert 'Nobody can open "payroll"' in caplog.text


def test_the_rule_is_in_a_downloaded_layout_but_not_in_the_state(tmp_path):
    (tmp_path / "n.csv").write_text("n\n1\n")
    write_layout(tmp_path, "payroll", "access: {users: 007}")
    dashboard = load(tmp_path / "payroll.yaml")
    (tmp_path / "copy.yaml").write_text(layout_text(dashboard, dashboard.state))
    assert load(tmp_path / "copy.yaml").access.users == ("007",)
    assert "access" not in plain_state(dashboard.state, dashboard.engine.columns)
    write_layout(tmp_path, "payroll", "access: {group: a}")
    with pytest.raises(UserError, match=r'yaml:4: access.group: no key "group". Did you mean'):
        load(tmp_path / "payroll.yaml")


@pytest.mark.parametrize("ping_fails", [False, True])
def test_a_full_server_refuses_politely_until_someone_leaves(tmp_path, monkeypatch, ping_fails):
    def on_close(socket, as_usual=Socket.on_close):
        if ping_fails:
            socket.application.client_lost(socket.connection)
        as_usual(socket)

    monkeypatch.setattr(Socket, "on_close", on_close)
    with team_server(tmp_path, max_viewers=1) as server:
        ada, bob = Client(server, "ada"), Client(server, "bob")
        token, refusal = ada.token("/d/lunch"), bob.get("/d/lunch")
        assert (refusal.status_code, refusal.headers["Retry-After"]) == (503, "60")
        assert "Please try again" in refusal.text
        ada.socket("/d/lunch/ws", token)
        deadline = time.monotonic() + 10
        while bob.get("/d/lunch").status_code != 200:
            assert time.monotonic() < deadline
