"""A file whose bytes are the same is not read again, and any other is."""

import os
import sqlite3
from contextlib import closing

import pytest

from dashboard.sources.origins import FileSource
from tests.catalog.open_page import OpenPage

CELLS = "a,b\n" + "1,2\n" * 100_000
LAYOUT = "data: {path: t.csv}\ncomputed: {c: a + b}\nviews: {rows: {type: records}}\n"


@pytest.fixture
def readings(monkeypatch):
    found, read = [], FileSource.read
    monkeypatch.setattr(FileSource, "read", lambda self: found.append(self) or read(self))
    return found


def test_a_file_that_is_touched_or_written_again_keeps_its_table(tmp_path, readings):
    (file := tmp_path / "t.csv").write_text(CELLS)
    page = OpenPage(tmp_path, LAYOUT)
    data = page.catalog.dashboards["d"].data
    os.utime(file, (1e9, 1e9))
    page.poll(4)
    assert page.catalog.as_of("d").timestamp() == 1e9
    (tmp_path / "new").write_text(CELLS)
    (tmp_path / "new").replace(file)
    page.layout.write_text(f"{LAYOUT}title: Edited\n")
    page.poll(4)
    assert len(readings) == 1
    assert page.catalog.dashboards["d"].state.title == "Edited"
    assert page.catalog.dashboards["d"].data is data


@pytest.mark.parametrize("place", [4, 200_004, len(CELLS) - 4])
def test_one_other_byte_is_found_though_size_and_time_are_the_same(tmp_path, place):
    (file := tmp_path / "t.csv").write_text(CELLS)
    page, before = OpenPage(tmp_path, LAYOUT), file.stat()
    file.write_text(f"{CELLS[:place]}7{CELLS[place + 1 :]}")
    os.utime(file, ns=(before.st_atime_ns, before.st_mtime_ns))
    page.poll()
    assert page.viewer.engine.columns["c"].high == 9


def test_a_table_is_not_taken_for_bytes_that_changed_before_it_was_read(tmp_path, monkeypatch):
    (file := tmp_path / "t.csv").write_text("a,b\n1,2\n")
    read = FileSource.read
    with monkeypatch.context() as patch:
        patch.setattr(FileSource, "read", lambda it: file.write_text("a,b\n55,2\n") and read(it))
        page = OpenPage(tmp_path, LAYOUT)
    file.write_text("a,b\n1,2\n")
    page.poll()
    assert page.viewer.engine.columns["a"].high == 1


def test_rows_that_are_still_in_sqlites_log_count(tmp_path):
    with closing(sqlite3.connect(tmp_path / "t.sqlite", isolation_level=None)) as database:
        database.executescript(
            "pragma journal_mode = wal; create table t (a); insert into t values (1), (2)"
        )
        page = OpenPage(tmp_path, "data: {path: t.sqlite}\n")
        database.execute("insert into t values (3)")
        page.poll()
        assert page.viewer.engine.size == 3
