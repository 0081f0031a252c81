"""Files that visitors bring to a running server."""

import asyncio
import gzip
import json
import re
from concurrent.futures import ThreadPoolExecutor
from urllib.error import HTTPError
from urllib.request import HTTPCookieProcessor, ProxyHandler, Request, build_opener

import pytest
from tornado.httpclient import HTTPClientError, HTTPRequest
from tornado.websocket import websocket_connect

from dashboard.server import Server
from dashboard.server.uploads import UploadLimits, Uploads
from dashboard.server.visitor import Visitor

CSV = b"name;price\npear;1,5\nplum;2,25\n"


class Client:
    def __init__(self, server):
        self.url, self.cookies = server.url, HTTPCookieProcessor()
        self.opener, self.xsrf = build_opener(self.cookies, ProxyHandler({})), ""
        self.xsrf = self.ask("GET", "uploads")[1].get("xsrf")

    def ask(self, method, path, body=None):
        data = json.dumps(body).encode() if isinstance(body, dict) else body
        headers = {"X-XSRFToken": self.xsrf, "Content-Type": "application/octet-stream"}
        try:
            response = self.opener.open(Request(self.url + path, data, headers, method=method))
        except HTTPError as refusal:
            response = refusal
        with response:
            text = response.read().decode()
        return response.status, json.loads(text) if text.startswith("{") else text

    def send(self, name="fruit.csv", content=CSV):
        key = self.ask("POST", "uploads", {"name": name, "size": len(content)})[1]["key"]
        assert self.ask("PUT", f"uploads/{key}/content", content)[0] == 200
        return key

    def read(self, key, types=None, **options):
        body = {"options": options, "types": types or {}}
        return self.ask("POST", f"uploads/{key}/reading", body)[1]

    def open(self, key):
        self.read(key)
        return self.ask("POST", f"uploads/{key}/dashboard", {})[1]["path"]

    async def connects(self, token):
        cookie = "; ".join(f"{each.name}={each.value}" for each in self.cookies.cookiejar)
        request = HTTPRequest(f"ws{self.url[4:]}ws", headers={"Cookie": cookie})
        try:
            socket = await websocket_connect(request, subprotocols=["bokeh", token])
        except HTTPClientError:
            return False
        greeting = await socket.read_message()
        socket.close()
        return "ACK" in greeting


@pytest.fixture
def server():
    server = Server({}, uploads=UploadLimits(size=10_000, files_each=2, files_in_all=3))
    server.start_in_thread()
    yield server
    server.stop()


def test_guesses_and_types_can_be_overridden_even_after_a_refusal(server):
    me = Client(server)
    key = me.send()
    assert me.read(key)["columns"][1] == {"name": "price", "type": "real", "cells": ["1.5", "2.25"]}
    refused = me.read(key, skip_rows="9")
    assert refused["error"].startswith("fruit.csv")
    assert "pear;1,5" in refused["raw"]
    assert me.read(key, header="no")["records"] == 3
    assert me.read(key, {"price": "text"})["columns"][1]["cells"] == ["1,5", "2,25"]


def test_only_the_uploader_reaches_the_page_and_its_socket(server):
    me, other = Client(server), Client(server)
    key = me.send()
    path = me.open(key)
    assert key in me.ask("GET", "dashboards")[1]
    assert key not in other.ask("GET", "dashboards")[1]
    assert other.ask("GET", path)[0] == other.ask("DELETE", f"uploads/{key}")[0] == 404
    token = re.search(r'"token":\s*"([^"]+)"', me.ask("GET", path)[1])[1]
    with ThreadPoolExecutor(1) as pool:
        assert not pool.submit(asyncio.run, other.connects(token)).result()
        assert pool.submit(asyncio.run, me.connects(token)).result()


def test_a_change_needs_the_xsrf_token(server):
    me = Client(server)
    me.xsrf = ""
    assert me.ask("POST", "uploads", {"name": "a.csv", "size": 1})[0] == 403


def test_size_and_number_are_limited(server):
    me, other = Client(server), Client(server)

    def refusal(client, size=1):
        return client.ask("POST", "uploads", {"name": "a.csv", "size": size})[1]["error"]

    assert "0.01 MB" in refusal(me, 10_001)
    packed = me.send("a.csv.gz", gzip.compress(b"a\n" + b"1\n" * 20_000))
    assert "limit" in me.read(packed)["error"]
    me.send()
    assert "one visitor" in refusal(me)
    other.send()
    assert "no room" in refusal(other)


def test_a_name_is_only_a_label_and_files_go_when_removed_or_the_server_stops(server):
    me = Client(server)
    first, second = me.send(), me.send("../<b>.yaml", b"title\nx\n")
    assert me.read(second)["records"] == 1
    assert "<b>" not in me.ask("GET", "dashboards")[1]
    me.ask("DELETE", f"uploads/{first}")
    folder = server.site.uploads.folder
    assert [each.name for each in folder.iterdir()] == [f"{second}.yaml"]
    server.stop()
    assert not folder.exists()


def test_idle_files_go_unless_a_page_has_them_open():
    uploads, me = Uploads(UploadLimits(idle_seconds=-1)), Visitor("me")
    kept, _ = uploads.add(me, "a", 1), uploads.add(me, "b", 1)
    uploads.sweep({kept.name})
    assert uploads.of(me) == [kept]
    uploads.close()


def test_a_random_table_has_the_chosen_size_within_bounds(server):
    me = Client(server)
    assert me.ask("POST", "uploads/random", {"records": 10**9, "measures": 3})[0] == 400
    me.ask("POST", "uploads/random", {"records": 120, "measures": 3})
    assert "120 records, 6 columns" in me.ask("GET", "dashboards")[1]


def test_uploads_can_be_turned_off(server):
    me = Client(server)
    server.site.uploads = None
    assert me.ask("POST", "uploads", {"name": "a.csv", "size": 1})[0] == 404
    assert "Choose a file" not in me.ask("GET", "dashboards")[1]
