"""The server of `Explorer.show` and of notebooks answers only those who have its key."""

import logging
import re
import stat
from pathlib import Path
from types import SimpleNamespace
from urllib.parse import urlsplit
from urllib.request import url2pathname

import pytest

from dashboard import Explorer
from tests.server.team import Client
from tests.server.test_access import router, routes_of  # noqa: F401


@pytest.fixture
def explorer():
    explorer = Explorer({"salary": [1, 2]}, {"title": "Payroll"})
    yield explorer
    explorer.close()


def visiting(address):
    """A client at the root of the address's port, and the key."""
    parts = urlsplit(address)
    server = SimpleNamespace(url=f"http://{parts.netloc}/", port=parts.port)
    return Client(server), parts.path.split("/")[1]


def test_no_route_answers_without_the_key(router, explorer):  # noqa: F811
    client, key = visiting(explorer.show(open_browser=False))
    token = client.token(f"/{key}/d/dashboard")  # and every cookie that the owner gets
    assert key not in client.cookie_header
    values = dict.fromkeys(["key", "token", "record", "digest", "link", "listed"], lambda: "0")
    values |= {"name": lambda: "dashboard", "file": lambda: "index.js"}
    routes = list(routes_of(router, values))
    assert {("GET", "/"), ("GET", "/metrics"), ("GET", "/healthz")} < set(routes)
    for method, path in routes:
        for start in ("", f"/{key[:-1]}", f"/{key}0", "/"):
            answer = client.ask(method, start + path)
            assert answer.status_code == 403, path
            assert not re.search(f"Payroll|{key}(?!0)", answer.text)
    assert client.socket("/d/dashboard/ws", token) == 403
    assert client.socket(f"/{key}/d/dashboard/ws", token) == 101


def test_the_key_alone_leads_to_the_list(explorer):
    client, key = visiting(explorer.show(open_browser=False))
    assert client.get(f"/{key}").headers["Location"] == f"{key}/dashboards"
    assert client.get(f"/{key}/").headers["Location"] == "dashboards"
    assert "Payroll" in client.get(f"/{key}/dashboards").text


def test_the_key_is_on_no_command_line_and_in_no_log(explorer, monkeypatch, caplog):
    caplog.set_level(logging.DEBUG, "dashboard")
    monkeypatch.setattr("webbrowser.open", (opened := []).append)
    client, key = visiting(address := explorer.show())
    client.get(f"/{key}/d/dashboard")
    (argument,) = opened
    file = Path(url2pathname(urlsplit(argument).path))
    assert key not in argument + caplog.text
    assert "Listening" in caplog.text
    assert stat.S_IMODE(file.stat().st_mode) == 0o600
    assert address in file.read_text()
