import os
import sqlite3
from contextlib import closing
from datetime import UTC, datetime

import pandas as pd

from dashboard.catalog import load
from dashboard.exports.report import report
from dashboard.sources import origins
from tests.catalog.open_page import OpenPage
from tests.support import board_of

MARCH, APRIL = datetime(2024, 3, 1, 8, 30, tzinfo=UTC), datetime(2024, 4, 2, 9, 0, tzinfo=UTC)


def dated(path, moment):
    os.utime(path, (moment.timestamp(),) * 2)


def said(page):
    return datetime.fromisoformat(page.board.header.describe()["asOf"])


def test_a_page_has_the_age_of_its_file_also_when_the_same_cells_are_written_again(tmp_path):
    (file := tmp_path / "t.csv").write_text("a\n1\n2\n")
    dated(file, MARCH)
    page = OpenPage(tmp_path, "data: {path: t.csv}\n")
    assert said(page) == MARCH
    assert b"Data as of 2024-03-01 08:30 UTC." in report(page.viewer, page.board.header.as_of)
    dated(file, APRIL)
    page.poll()
    assert said(page) == APRIL
    page.catalog.let_go("d")
    assert page.catalog.as_of("d") == APRIL


def test_a_file_that_cannot_be_read_leaves_the_age_of_what_is_shown(tmp_path):
    pd.DataFrame({"a": [1, 2]}).to_parquet(file := tmp_path / "t.parquet")
    dated(file, MARCH)
    page = OpenPage(tmp_path, "data: {path: t.parquet}\n")
    file.write_text("broken")
    page.poll()
    assert page.catalog.problems
    assert said(page) == MARCH


def test_a_folder_is_as_old_as_its_newest_file(tmp_path):
    (folder := tmp_path / "t.parquet").mkdir()
    for name, moment in (("a", APRIL), ("b", MARCH)):
        pd.DataFrame({"a": [1, 2]}).to_parquet(folder / f"{name}.parquet")
        dated(folder / f"{name}.parquet", moment)
    assert load(folder).as_of == APRIL


def test_a_query_is_as_old_as_its_last_run(tmp_path, monkeypatch):
    with closing(sqlite3.connect(tmp_path / "t.db")) as database:
        database.executescript("create table t(a); insert into t values (1), (2);")
    dated(tmp_path / "t.db", MARCH)
    start, later = datetime.now(UTC), origins.monotonic() + 7200
    page = OpenPage(tmp_path, "data: {url: 'sqlite:///t.db', query: select * from t}\n")
    first = page.board.header.as_of
    monkeypatch.setattr(origins, "monotonic", lambda: later)
    page.poll()
    assert start <= first < page.board.header.as_of


def test_a_frame_has_no_age():
    assert board_of({"a": [1, 2]}, {}).header.describe()["asOf"] is None
