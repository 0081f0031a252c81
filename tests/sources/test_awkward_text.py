"""Preambles, late quotes, limits, and the record and the overriding of each guess."""

import json
import tracemalloc

import pytest

from dashboard.catalog.loading import load
from dashboard.cli import main
from dashboard.model.errors import UserError
from dashboard.sources import read_table


@pytest.mark.parametrize(
    "preamble",
    [
        "Device,X1\nOperator,Ann\n\n",
        "Device,X1\nRate,100\nDate,2024-01-31\n",
        "Rate,100\n",
        "".join(f"Setting {at},{at}\n" for at in range(40)),
    ],
)
@pytest.mark.parametrize("body", ["t,x\n1,2.5\n2,3.5\n3,4\n", "t,x,y\n1,2,a\n2,3,b\n3,4,c\n"])
@pytest.mark.parametrize("padding", ["\n", ",\n"])
def test_keys_and_values_above_the_table_are_left_out_aloud(read, preamble, body, padding):
    table = read(preamble.replace("\n", padding) + body)
    assert table.arrow.equals(read(body).arrow)
    assert any("skip_rows" in warning for warning in table.warnings)


def test_a_record_with_a_stray_word_is_not_taken_for_headings(read):
    table = read("name,score\nAnn,1\n\nBo,absent\nCy,3\nDi,4\n")
    assert table.arrow["score"].to_pylist() == [1, None, 3, 4]


def test_ids_that_look_like_powers_of_ten_are_kept_until_told_otherwise(read):
    text = "id,n\n12E3,1\n4501,2\n"
    assert read(text).arrow["id"].to_pylist() == ["12E3", "4501"]
    assert "set decimal: point" in read(text).warnings[0]
    assert read(text, decimal="point").arrow["id"].to_pylist() == [12_000, 4501]
    assert read(text + "1.5,3\n").arrow["id"].to_pylist() == [12_000, 4501, 1.5]


@pytest.mark.parametrize(
    ("typed", "cell"),
    [
        ('"a,b"', "a,b"),
        ('"a\nb"', "a\nb"),
        (' "a,b"', "a,b"),
        ("'a,b'", "a,b"),
        ('"Big" Joe', '"Big" Joe'),
        ('5" nail', '5" nail'),
    ],
)
def test_quotes_may_first_appear_late(read, typed, cell):
    table = read("n,text\n" + "1,plain\n" * 150_000 + f"2,{typed}\n3,last\n")
    assert table.arrow["text"][-2:].to_pylist() == [cell, "last"]


def test_late_quotes_that_are_dropped_are_reported(read):
    table = read("n,text\n" + '1,"a,b"\n' * 1000 + '2,"Big" Joe\n')
    assert "do not pair up on line 1002" in table.warnings[0]


def test_too_many_columns_are_refused(read):
    with pytest.raises(UserError, match="300,001 columns, and the limit is 20,000"):
        read("a," * 300_000 + "z\n1\n")


def test_a_cell_beyond_the_limit_is_located(read, monkeypatch):
    monkeypatch.setenv("BRUSHLINE_MAX_CELL_LENGTH", "100")
    assert len(read(f"a,b\n1,x\n2,{'y' * 100}\n").arrow) == 2
    with pytest.raises(UserError, match='"b" in record 2 is longer than the limit of 100'):
        read(f"a,b\n1,x\n2,{'y' * 101}\n")


def test_one_huge_line_is_refused_without_being_loaded(tmp_path):
    path = tmp_path / "line.csv"
    path.write_bytes(b"x" * 41_000_000)
    tracemalloc.start()
    try:
        with pytest.raises(UserError, match="a line is longer than the limit"):
            read_table(path)
        assert tracemalloc.get_traced_memory()[1] < 10_000_000
    finally:
        tracemalloc.stop()


def test_an_unclosed_quote_is_located_in_a_large_file(read, monkeypatch):
    monkeypatch.setenv("BRUSHLINE_MAX_CELL_LENGTH", "1000")
    with pytest.raises(UserError, match="line 1002 opens a quote"):
        read("n,text\n" + "1,a\n" * 1000 + '2,"b\n' + "3,some words\n" * 400_000)


def test_the_guesses_are_recorded_and_give_the_same_table_as_options(read):
    text = "Sales\n\nday;sum\n13/01/2024;1.200,5\n14/01/2024;3,5\n".encode("utf-16")
    table = read(text)
    expected = {"encoding": "utf-16", "separator": ";", "skip_rows": 2, "header": True}
    expected |= {"decimal": ",", "thousands": ".", "day_first": True}
    assert expected.items() <= table.decided.items()
    assert read(text, **table.decided).arrow.equals(table.arrow)


def test_guesses_are_overridden_alike_in_a_layout_and_by_flags(tmp_path, capsys):
    data, layout = tmp_path / "odd.csv", tmp_path / "odd.yaml"
    data.write_text("x:y\n~a:b~:1,234\nc:-9\n")
    options = {"separator": ":", "quote": "~", "decimal": "comma", "skip_rows": 1}
    section = {"path": data.name, "header": False, "missing": ["-9"], **options}
    layout.write_text(json.dumps({"data": section}))
    assert load(layout).data.table.arrow.to_pydict() == {
        "column 1": ["a:b", "c"],
        "column 2": [1.234, None],
    }
    flags = [f"--{name.replace('_', '-')}={value}" for name, value in options.items()]
    assert main(["inspect", str(data), "--json", "--no-header", "--missing=-9", *flags]) == 0
    columns = json.loads(capsys.readouterr().out)["columns"]
    assert (columns[1]["name"], columns[1]["type"], columns[1]["missing"]) == (
        "column 2",
        "real",
        1,
    )
