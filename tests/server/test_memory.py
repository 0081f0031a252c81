"""The memory budget, and what a full disk or a killed server leaves."""

import errno
import sqlite3
import tempfile
from pathlib import Path

import pandas as pd
import pytest

from dashboard.accounts import Account, write_accounts
from dashboard.model.errors import UserError
from dashboard.server import memory
from dashboard.server.identity import stranger
from dashboard.server.store import Store
from dashboard.server.uploads import UploadLimits, Uploads
from tests.deployment import until
from tests.server.team import ACCOUNTS, PASSWORD, QUICK, Client, team_server
from tests.support import board_of, perform


def test_tables_that_nobody_views_are_let_go_and_read_again(tmp_path, monkeypatch):
    monkeypatch.setattr(memory, "_GRACE_SECONDS", 2)
    for name in "abcd":
        pd.DataFrame({"n": range(100_000)}).to_parquet(tmp_path / f"{name}.parquet")
        layout = f"data: {{path: {name}.parquet}}\nviews: {{h: {{type: histogram}}}}"
        (tmp_path / f"{name}.yaml").write_text(layout)
    with team_server(tmp_path, is_watching=True, memory=2_000_000) as server:
        ada, catalog = Client(server, "ada"), server.site.catalog
        until(lambda: ada.metric("dashboards") == 6 and ada.metric("memory_bytes") <= 2_000_000)
        assert ada.get("/dashboards").text.count("100,000 records") == 4
        name = min(catalog.resting)
        waiting = ada.get(f"/d/{name}")
        assert (waiting.status_code, "reading" in waiting.text) == (503, True)
        until(lambda: ada.get(f"/d/{name}").ok)
        server.memory.budget = 1
        until(lambda: list(catalog.dashboards) == [name])  # it has a viewer
        assert Client(server, "bob").get("/d/payroll").status_code == 404


def test_a_viewer_cannot_add_a_view_beyond_the_fiftieth():
    board = board_of({"a": [1]}, {"views": {f"v{at}": {"type": "note"} for at in range(50)}})
    assert "at most 50 views" in str(perform(board, None, "add_view", kind="records"))
    assert len(board.viewer.state.views) == 50


def test_a_full_or_damaged_database_is_logged_and_named(tmp_path, caplog):
    store = Store(tmp_path)
    store._database.execute("PRAGMA max_page_count = 1")
    with pytest.raises(UserError, match="disk is full"):
        store.put("shop", {"title": str([n**n for n in range(500)])}, keep=True)
    store._database.execute("PRAGMA max_page_count = 1000")
    key = store.put("shop", {"title": "Shop"}, keep=True)
    with sqlite3.connect(tmp_path / "sharing.db") as other:
        other.execute("UPDATE states SET body = x'00'")
    other.close()
    with pytest.raises(UserError, match="damaged"):
        store.get("shop", key)
    store.close()
    assert [each.levelname for each in caplog.records] == ["ERROR", "ERROR"]


def upload(client):
    key = client.ask("POST", "/uploads", json={"name": "t.csv", "size": 4}).json()["key"]
    sent = client.ask("PUT", f"/uploads/{key}/content", data=b"a\n1\n")
    if not sent.ok:
        return sent.text
    client.ask("POST", f"/uploads/{key}/reading", json={"options": {}, "types": {}})
    client.ask("POST", f"/uploads/{key}/dashboard", json={})
    return key


def test_a_full_disk_is_named_to_the_uploader_and_counted(tmp_path, monkeypatch):
    real = Path.open

    def opened(path, *arguments, **options):
        if path.name.startswith("upload-"):
            raise OSError(errno.ENOSPC, "No space left on device")
        return real(path, *arguments, **options)

    monkeypatch.setattr(Path, "open", opened)
    with team_server(tmp_path) as server:
        ada = Client(server, "ada")
        assert "No space left" in upload(ada)
        assert ada.metric("errors_total") == 1


def test_an_upload_goes_with_its_pages_and_never_to_the_next_holder_of_a_name(tmp_path):
    with team_server(tmp_path) as server:
        ada = Client(server, "ada")
        first, second = upload(ada), upload(ada)

        def remove():
            ada.ask("DELETE", f"/uploads/{first}")

        assert ada.socket(f"/d/{first}/ws", ada.token(f"/d/{first}"), then=remove) == 1008
        assert Client(server, "ada").get(f"/d/{second}").ok
        write_accounts(tmp_path / "users", ACCOUNTS | {"ada": Account(QUICK.hash(PASSWORD))})
        assert Client(server, "ada").get(f"/d/{second}").status_code == 404


def test_uploads_of_a_killed_server_go_at_the_next_start_and_those_of_a_live_one_stay(
    tmp_path, monkeypatch
):
    monkeypatch.setattr(tempfile, "tempdir", str(tmp_path))
    killed, live = Uploads(UploadLimits()), Uploads(UploadLimits())
    for each in (killed, live):
        each.add(stranger(), "t.csv", 4).path.write_text("a\n1\n")
    killed._mark.close()  # as the system does when a process ends
    Uploads(UploadLimits())
    assert list(tmp_path.iterdir()) == [live.folder]
    live.close()
