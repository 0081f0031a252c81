"""Packed files, JSON, workbooks, Arrow and SQLite give the table that clean CSV gives."""

import bz2
import gzip
import io
import json
import lzma
import sqlite3
import zipfile
from contextlib import closing
from datetime import UTC, date, datetime, timedelta, timezone
from decimal import Decimal

import openpyxl
import pyarrow as pa
import pytest
from pyarrow import feather, parquet

from dashboard.model.errors import UserError
from dashboard.sources import ReadOptions, read_table
from dashboard.sources.cells import table_from_columns
from dashboard.sources.peeking import attempt

CSV = b"code,n,day\n007,1.5,2024-03-01\n010,2,2024-03-02\n"
COLUMNS = {"code": ["007", "010"], "n": [1.5, 2], "day": [date(2024, 3, 1), date(2024, 3, 2)]}
ROWS = [list(row) for row in zip(*COLUMNS.values(), strict=True)]
RECORDS = [dict(zip(COLUMNS, row, strict=True)) for row in ROWS]


def written(write):
    write(file := io.BytesIO())
    return file.getvalue()


def zipped(**members):
    def write(file):
        with zipfile.ZipFile(file, "w", zipfile.ZIP_DEFLATED) as archive:
            for name, content in members.items():
                archive.writestr(name, content)

    return written(write)


def workbook(**sheets):
    book = openpyxl.Workbook()
    for name, rows in sheets.items():
        sheet = book.create_sheet(name)
        for row in rows:
            sheet.append(row)
    return written(book.save)


def as_json(value):
    return json.dumps(value, default=str).encode()


FILES = {
    "a.csv.gz": gzip.compress(CSV),
    "a.csv.bz2": bz2.compress(CSV),
    "a.csv.xz": lzma.compress(CSV),
    "a.csv.zst": pa.compress(CSV, "zstd", asbytes=True),
    "a.zip": zipped(data=CSV, README="Hello"),
    "records.json": as_json(RECORDS),
    "columns.json": as_json(COLUMNS),
    "split.json": as_json({"columns": list(COLUMNS), "data": ROWS}),
    "split_no_index.json": as_json({"columns": list(COLUMNS), "index": None, "data": ROWS}),
    "listed_columns.json": as_json({"columns": list(COLUMNS), "data": RECORDS}),
    "counted_columns.json": as_json({"columns": len(COLUMNS), "data": RECORDS}),
    "under.json.gz": gzip.compress(as_json({"count": 2, "page": {"hits": RECORDS}})),
    "a.jsonl": b"\n".join(map(as_json, RECORDS)),
    "a.xlsx": workbook(sales=[["Sales"], [], list(COLUMNS), ROWS[0], [], ROWS[1]]),
    "a.feather": written(lambda file: feather.write_feather(pa.table(COLUMNS), file)),
}


@pytest.mark.parametrize("name", FILES)
def test_each_format_gives_the_same_table_and_refuses_a_cut_file(read, name):
    assert read(FILES[name], name).arrow.to_pydict() == COLUMNS
    with pytest.raises(UserError):
        read(FILES[name][:-9], name)


def test_nested_json_is_flattened_and_big_integers_are_exact(read):
    table = read(as_json([{"id": 2**63 - 1, "at": {"x": 1}, "tags": ["a"]}, {"id": 1}]), "a.json")
    expected = {"id": [2**63 - 1, 1], "at.x": [1, None], "tags": ['["a"]', None]}
    assert table.arrow.to_pydict() == expected


def test_a_bad_json_line_is_named(read):
    with pytest.raises(UserError, match="line 3 is not valid JSON"):
        read('{"a":1}\n\n{"a":\n{"a":2}\n', "a.jsonl")


def test_several_members_are_offered(read, tmp_path):
    with pytest.raises(UserError, match=r'"a", "b"\. Set member'):
        read(zipped(a=CSV, b="x\n1\n"), "a.zip")
    assert attempt(tmp_path / "a.zip", ReadOptions()).offered == {"member": ["a", "b"]}
    assert attempt(tmp_path / "a.zip", ReadOptions(member="b")).raw == "x\n1"


def test_a_sheet_is_chosen_and_its_errors_are_reported(read):
    book = workbook(a=[["x"], [1]], b=[["y", "z"], [2, "#DIV/0!"], [3, 4]])
    table = read(book, "a.xlsx", sheet="B")
    assert table.arrow.to_pydict() == {"y": [2, 3], "z": [None, 4]}
    assert "1 error cell" in table.warnings[0]


def test_sqlites_declared_text_stays_text(tmp_path):
    with closing(sqlite3.connect(path := tmp_path / "a.db")) as database:
        database.executescript("CREATE TABLE t (v TEXT); INSERT INTO t VALUES ('1.10'), ('1.1')")
    assert read_table(path).arrow["v"].to_pylist() == ["1.10", "1.1"]


def test_sqlite_is_typed_by_its_values(tmp_path):
    with closing(sqlite3.connect(path := tmp_path / "a.db")) as database:
        database.executescript(
            "CREATE TABLE t (n); INSERT INTO t VALUES (1), ('2'), ('NA');"
            "CREATE VIEW v AS SELECT * FROM t"
        )
    assert attempt(path, ReadOptions()).offered == {"table": ["t", "v"]}
    assert read_table(path, ReadOptions(table="v")).arrow["n"].to_pylist() == [1, 2, None]


def test_python_values_keep_their_meaning():
    noon = datetime(2024, 1, 1, 12, tzinfo=timezone(timedelta(hours=2)))
    table = table_from_columns(["t", "d"], [[noon], [Decimal("1.25")]], ReadOptions())
    assert table.arrow.to_pylist() == [{"t": datetime(2024, 1, 1, 10, tzinfo=UTC), "d": 1.25}]


@pytest.mark.parametrize(
    "make",
    [
        lambda: gzip.compress(b"1\n" * 10**6),
        lambda: zipped(a=b"1\n" * 10**6),
        lambda: workbook(a=[["x"], *[[]] * 2000, {"ZZ": 1}]),
        lambda: written(lambda file: parquet.write_table(pa.table({"a": [0] * 10**6}), file)),
    ],
)
def test_a_small_file_that_holds_too_much_is_refused(tmp_path, make):
    (path := tmp_path / "small").write_bytes(make())
    assert path.stat().st_size < 100_000
    with pytest.raises(UserError, match="limit of 100,000 bytes"):
        read_table(path, max_bytes=100_000)


@pytest.mark.parametrize("limit", ["BYTES", "COLUMNS", "CELL_LENGTH", "NESTING"])
def test_a_refusal_names_the_variable_that_moves_the_limit(read, monkeypatch, limit):
    monkeypatch.setenv(f"BRUSHLINE_MAX_{limit}", "1")
    with pytest.raises(UserError, match=f"raise BRUSHLINE_MAX_{limit}"):
        read(FILES["records.json"], "a.json")


def test_merged_headings_are_joined_to_those_below(read):
    book = openpyxl.Workbook()
    for row in (["town", "Sales"], [None, "Q1", "Q2"], ["Oslo", 1, 2], ["Rome", 3, 4]):
        book.active.append(row)
    book.active.merge_cells("A1:A2")
    book.active.merge_cells("B1:C1")
    expected = {"town": ["Oslo", "Rome"], "Sales Q1": [1, 3], "Sales Q2": [2, 4]}
    assert read(written(book.save), "a.xlsx").arrow.to_pydict() == expected


def test_an_open_document_sheet_is_chosen_by_name(tmp_path):
    def cell(value):
        kind = {str: "string", date: "date"}.get(type(value), "float")
        held = {"date": f'office:date-value="{value}"', "float": f'office:value="{value}"'}
        opening = f'<table:table-cell office:value-type="{kind}" {held.get(kind, "")}>'
        return f"{opening}<text:p>{value}</text:p></table:table-cell>"

    def sheet(name, rows):
        lines = (f"<table:table-row>{''.join(map(cell, row))}</table:table-row>" for row in rows)
        return f'<table:table table:name="{name}">{"".join(lines)}</table:table>'

    spaces = " ".join(
        f'xmlns:{each}="urn:oasis:names:tc:opendocument:xmlns:{each}:1.0"'
        for each in ("office", "table", "text")
    )
    sheets = sheet("Other", [["x"], [1]]) + sheet("Sales", [["A title"], list(COLUMNS), *ROWS])
    body = f"<office:body><office:spreadsheet>{sheets}</office:spreadsheet></office:body>"
    with zipfile.ZipFile(tmp_path / "t.ods", "w") as file:
        file.writestr("mimetype", "application/vnd.oasis.opendocument.spreadsheet")
        file.writestr("META-INF/manifest.xml", "<manifest/>")
        file.writestr(
            "content.xml", f"<office:document-content {spaces}>{body}</office:document-content>"
        )
    assert attempt(tmp_path / "t.ods", ReadOptions()).offered == {"sheet": ["Other", "Sales"]}
    assert read_table(tmp_path / "t.ods", ReadOptions(sheet="Sales")).arrow.to_pydict() == COLUMNS
