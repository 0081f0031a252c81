"""Exported records, read back by other libraries."""

import csv
import io
import json
import math
from datetime import date, datetime

import numpy as np
import openpyxl
import pandas as pd
import pyarrow as pa
import pyarrow.parquet as pq
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from openpyxl.utils.escape import unescape

from dashboard.engine.engine import Engine
from dashboard.engine.questions.batches import batches
from dashboard.exports.records import record_file
from dashboard.model.clauses import EVERYTHING, NOTHING, Records
from dashboard.model.errors import UserError
from tests.support import table_of

HARD = {
    "id": pa.array([2**64 - 1, 7, None], pa.uint64()),
    "zip": ["00501", "", None],
    "single": pa.array([0.1, -2.25, math.nan], pa.float32()),
    "double": [0.1 + 0.2, -math.inf, 3.0],
    "=heading": ["=1+1", '@a,"b"\n', "-2.25"],
    "flag": [True, False, None],
    "day": [date(2024, 2, 29), date(1850, 1, 1), None],
    "time": pa.array([1_700_000_000_250_000_000, 1, None], pa.timestamp("ns")),
    "zoned": pa.array(
        [1_720_000_000_000, -4 * 10**12, None], pa.timestamp("ms", "America/New_York")
    ),
}


def exported(columns, kind, among=EVERYTHING, partitions=2):
    file = record_file(Engine(table_of(columns), partitions), among, kind)
    pieces = list(file.pieces())
    assert sum(piece.records for piece in pieces) == file.count
    return b"".join(piece.data for piece in pieces)


def rows_of(data):
    return list(csv.reader(io.StringIO(data.decode(), newline="")))


def sheet_of(data):
    return openpyxl.load_workbook(io.BytesIO(data)).active


def test_csv_spells_exact_values_and_disarms_only_formulas():
    found = {name: cells for name, *cells in zip(*rows_of(exported(HARD, "csv")), strict=True)}
    zoned = found.pop("zoned")
    assert found == {
        "id": ["18446744073709551615", "7", ""],
        "zip": ["00501", "", ""],
        "single": ["0.1", "-2.25", ""],
        "double": ["0.30000000000000004", "-inf", "3.0"],
        "'=heading": ["'=1+1", '\'@a,"b"\n', "-2.25"],
        "flag": ["true", "false", ""],
        "day": ["2024-02-29", "1850-01-01", ""],
        "time": ["2023-11-14T22:13:20.250000000", "1970-01-01T00:00:00.000000001", ""],
    }
    assert zoned[0] == "2024-07-03T05:46:40-04:00"
    assert datetime.fromisoformat(zoned[1]).timestamp() == -4e9


def test_a_missing_value_in_a_single_column_is_no_blank_line():
    assert len(pd.read_csv(io.BytesIO(exported({"a": [1, None, 3]}, "csv")))) == 3


def test_json_is_strict_and_leaves_text_alone():
    first, second, third = json.loads(exported(HARD, "json"), parse_constant=pytest.fail)
    assert list(first) == list(HARD)
    assert list(first.values())[:6] == [2**64 - 1, "00501", 0.1, 0.1 + 0.2, "=1+1", True]
    assert (second["double"], second["zip"]) == ("-Infinity", "")
    assert [third[name] for name in ("id", "zip", "single", "zoned")] == [None] * 4


def test_parquet_keeps_the_types_and_values():
    found = pq.read_table(io.BytesIO(exported(HARD, "parquet", Records((0, 1)))))
    assert found.equals(table_of(HARD).arrow.slice(0, 2))


def test_parquet_holds_no_label_of_other_records():
    columns = {"who": pa.array(["ann", "bob", "cy"]).dictionary_encode()}
    found = pq.read_table(io.BytesIO(exported(columns, "parquet", Records((1,)))))
    assert found["who"].chunk(0).dictionary.to_pylist() == ["bob"]


def test_xlsx_has_numbers_and_dates_where_exact_and_text_elsewhere():
    sheet = sheet_of(exported(HARD, "xlsx"))
    found = {name: cells for name, *cells in sheet.iter_cols(values_only=True)}
    assert found.pop("zoned")[0] == "2024-07-03T05:46:40-04:00"
    assert found == {
        "id": ["18446744073709551615", 7, None],
        "zip": ["00501", "", None],
        "single": [0.1, -2.25, None],
        "double": [0.1 + 0.2, "-inf", 3.0],
        "=heading": ["=1+1", '@a,"b"\n', "-2.25"],
        "flag": [True, False, None],
        "day": [datetime(2024, 2, 29), "1850-01-01", None],
        "time": [datetime(2023, 11, 14, 22, 13, 20, 250000), "1970-01-01T00:00:00.000000001", None],
    }
    assert [(sheet[at].data_type, sheet[at].quotePrefix) for at in ("E1", "E2")] == [
        ("s", True)
    ] * 2


@settings(max_examples=30, derandomize=True, deadline=None)
@given(st.lists(st.tuples(st.text(), st.floats(allow_nan=False)), min_size=1, max_size=6))
def test_any_text_and_real_survives(rows):
    rows = [*rows, ("_x0041_x0042\x00\r\\<&", 5e-324)]
    columns = {"text": [text for text, _ in rows], "real": [real for _, real in rows]}
    objects = json.loads(exported(columns, "json"))
    assert [(each["text"], float(each["real"])) for each in objects] == rows
    _, *cells = sheet_of(exported(columns, "xlsx")).values
    assert [(unescape(text), float(real)) for text, real in cells] == rows
    for (text, real), line in zip(rows, rows_of(exported(columns, "csv"))[1:], strict=True):
        assert line[0] in (text, f"'{text}")
        assert not line[0].startswith(("=", "+", "@", "\t", "\r"))
        assert float(line[1]) == real


def test_no_records_give_a_file_with_the_columns():
    assert len(rows_of(exported(HARD, "csv", NOTHING))) == 1
    assert json.loads(exported(HARD, "json", NOTHING)) == []
    assert list(sheet_of(exported(HARD, "xlsx", NOTHING)).values) == [tuple(HARD)]
    assert pq.read_table(io.BytesIO(exported(HARD, "parquet", NOTHING))).column_names == list(HARD)


@pytest.mark.parametrize("partitions", [1, 7])
def test_batches_are_bounded_and_in_order(partitions):
    engine = Engine(table_of({"n": np.arange(1000)}), partitions)
    found = list(batches(engine, Records(tuple(range(300, 1000, 3))), budget=160))
    assert max(map(len, found)) == 20
    assert pa.concat_tables(found)["n"].to_pylist() == list(range(300, 1000, 3))


def test_xlsx_refuses_one_row_too_many():
    engine = Engine(table_of({"n": np.zeros(1_048_576, np.int8)}))
    assert record_file(engine, ~Records((0,)), "xlsx").count == 1_048_575
    with pytest.raises(UserError, match="at most 1,048,575 records, and these are 1,048,576"):
        record_file(engine, EVERYTHING, "xlsx")


def test_xlsx_refuses_too_many_columns(monkeypatch):
    monkeypatch.setattr("dashboard.exports.records.workbook._MOST_COLUMNS", 8)
    with pytest.raises(UserError, match="at most 8 columns, and the table has 9"):
        exported(HARD, "xlsx")


def test_xlsx_refuses_a_long_cell_only_among_the_records():
    columns = {"note": ["é" * 32_767, "a", "😀" * 16_384]}
    assert sheet_of(exported(columns, "xlsx", Records((0,))))["A2"].value == "é" * 32_767
    with pytest.raises(UserError, match='"note" has more in record 3'):
        exported(columns, "xlsx")
