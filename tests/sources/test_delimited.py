"""Text files as people save them give the same table as a clean one."""

import csv
import io

import pandas as pd
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from dashboard.model.errors import UserError
from dashboard.sources import ReadOptions, read_table

CLEAN = "town,people,area\nOslo,700,4.5\nBodø,52,1.25\n"
TOWNS = {"town": ["Oslo", "Bodø"], "people": [700, 52], "area": [4.5, 1.25]}


@pytest.mark.parametrize(
    "text",
    [
        CLEAN.rstrip(),
        CLEAN.replace("\n", "\r\n"),
        CLEAN.replace("\n", "\r"),
        CLEAN.replace("\n", "\r\r\n"),
        CLEAN.replace("\n", "\n\n"),
        CLEAN.replace("\n", ",\n"),
        CLEAN.replace("5\n", "5,\n"),
        CLEAN + "\x1a",
        CLEAN.replace("Bodø", "town,people,area\nBodø"),
        CLEAN + ",,\n  \n",
        *(CLEAN.replace(",", gap) for gap in ("\t", ";", "|", " ", " \t  ", ", ", " ; ")),
        CLEAN.replace(",", ";").replace(".", ","),
        "sep=~\n" + CLEAN.replace(",", "~"),
        "Towns of Norway\n" + CLEAN,
        "Towns of Norway,,\n,,\n" + CLEAN,
        "Towns, by size\nMade on 2024-01-01\n\n" + CLEAN,
        "# made by me, today, here\n# more\n" + CLEAN.replace("Bodø", "# a remark\nBodø"),
        "# town people area\n  Oslo   700  4.5\n  Bodø    52  1.25\n",
        "'town','people','area'\n'Oslo',700,4.5\n'Bodø',52,1.25\n",
        '"town", "people", "area"\n"Oslo", "700", "4.5"\n"Bodø" , "52", "1.25"\n',
    ],
)
def test_a_dialect_gives_the_clean_table_with_no_warning(read, text):
    table = read(text)
    assert table.arrow.to_pydict() == TOWNS
    assert table.warnings == ()


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "utf-32"])
def test_unicode_encodings_need_no_guess(read, encoding):
    table = read(CLEAN.encode(encoding))
    assert (table.arrow.to_pydict(), table.warnings) == (TOWNS, ())


@pytest.mark.parametrize(
    ("encoding", "words"),
    [
        ("cp1252", ["Bodø", "Zürich", "Besançon"]),
        ("cp1252", ["café", "tea", "5 €"]),
        ("cp1250", ["Łódź", "Białystok", "Częstochowa", "Gdańsk"]),
        ("cp1251", ["Москва", "Новосибирск", "Нижний Новгород", "Екатеринбург"]),
        ("cp949", ["서울", "부산 광역시"]),
        ("gb18030", ["北京市的人口", "上海", "中国的城市"]),
        ("cp932", ["東京都の人口", "さいたま市", "つくば市", "ニセコ町"]),
    ],
)
def test_a_code_page_is_guessed_aloud(read, encoding, words):
    table = read("\n".join(["town,n", *(f"{word},1" for word in words)]).encode(encoding))
    assert table.arrow["town"].to_pylist() == words
    assert "set encoding" in table.warnings[0]


def test_a_damaged_byte_in_utf8_is_located(read):
    with pytest.raises(UserError, match="line 4 is not valid utf-8"):
        read("a,b\nBodø,1\nZürich,2\n".encode() + b"x\xff,3\n", encoding="utf-8")


@pytest.mark.parametrize("end", ["\n", "\r\n"])
@pytest.mark.parametrize(
    "cell", ["Springfield, IL", 'say "hi" twice', '{"at": [1.5, 2]}', "two {end}lines", "ʤ", "C:\\"]
)
def test_quoted_cells_come_back_as_typed(read, cell, end):
    cell = cell.replace("{end}", end)
    enclosed = '"' + cell.replace('"', '""') + '"'
    table = read(end.join(["key,text", f"1,{enclosed}", '2,""']))
    assert table.arrow.to_pydict() == {"key": [1, 2], "text": [cell, None]}


@pytest.mark.parametrize("rows_before", [0, 1000])
def test_backslash_escapes_are_found_anywhere(read, rows_before):
    table = read("n,text\n" + '1,"plain"\n' * rows_before + '2,"a \\"b\\", c"\n')
    assert table.arrow["text"][-1].as_py() == 'a "b", c'


def test_a_late_escape_at_the_end_of_a_cell_is_found(read):
    table = read("n,text\n" + '1,"plain"\n' * 1000 + '2,"nail, 5\\""\n3,"plain"\n')
    assert table.arrow["text"][-2:].to_pylist() == ['nail, 5"', "plain"]


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("full name\nAda King\nAlan Turing\n", ["Ada King", "Alan Turing"]),
        ("name\nKing, Ada\nTuring, Alan\n", ["King, Ada", "Turing, Alan"]),
        ("address\n12 High Street\n3 Low Road\n", ["12 High Street", "3 Low Road"]),
        ("price\n1,5\n2,25\n", [1.5, 2.25]),
        ("amount\n49 380\n716 010\n444 420\n", [49380, 716010, 444420]),
        ("size\n1\n2\n\nNA\n", [1, 2, None, None]),
        ("unit price\n1\n\n3\n\n", [1, None, 3]),
    ],
)
def test_one_column_stays_one_column(read, text, expected):
    assert read(text).arrow.to_pydict() == {text.split("\n")[0]: expected}


@pytest.mark.parametrize("title", ["", "Our clients\n\n"])
@pytest.mark.parametrize(
    ("separator", "cell"),
    [("\t", "High St, Leeds, 10"), (";", "a,b,"), (",", "3|4|"), (",", "+44 20 7946 100")],
)
def test_numbers_within_cells_do_not_outvote_the_headings(read, title, separator, cell):
    rows = [{"name": name, "detail": f"{cell}{at}"} for at, name in enumerate("ABCDE")]
    lines = map(separator.join, [rows[0].keys(), *(row.values() for row in rows)])
    assert read(title + "\n".join(lines)).arrow.to_pylist() == rows


def test_a_rule_shows_the_columns_of_a_short_table(read):
    text = "Col1      Col2 Col3\n---- --------- ----\n 1.2     hello    1\n 2.4 my worlds    2\n"
    expected = {"Col1": [1.2, 2.4], "Col2": ["hello", "my worlds"], "Col3": [1, 2]}
    assert read(text).arrow.to_pydict() == expected


def test_one_space_may_part_the_words_that_pandas_prints(read):
    columns = {
        "client": ["Ann de Vries", "Bo", "Acme Ltd"],
        "region": ["West", "South East", "North"],
        "units": [58, 7, 120],
    }
    assert read(pd.DataFrame(columns).to_string(index=False)).arrow.to_pydict() == columns


@pytest.mark.parametrize(
    ("text", "names", "rows"),
    [
        ("Oslo,1\nRome,2\n", ["column 1", "column 2"], 2),
        ("1,5;2,5\n3,5;4,5\n", ["column 1", "column 2"], 2),
        ("Spectrum, May\n" + "400\t0,5\n410\t0,7\n" * 5, ["column 1", "column 2"], 10),
        ("land,2000,2001\nNO,5,6\nSE,7,8\n", ["land", "2000", "2001"], 2),
        ("a,b\nx,y\n", ["a", "b"], 1),
        (",a\n0,5\n1,6\n", ["column 1", "a"], 2),
        ("a,a,,a (2)\n1,2,3,4\n", ["a", "a (3)", "column 3", "a (2)"], 1),
        ("#,colour\n1,red\n", ["#", "colour"], 1),
        ("code,name\n#f00,red\n#0f0,green\n", ["code", "name"], 2),
        ('"x" "y"\n"r1" 1 2\n"r2" 3 4\n', ["column 1", "x", "y"], 2),
        ("a,b,c\n1,2\n3,4\n5,6\n", ["a", "b", "c"], 3),
    ],
)
def test_headings_are_told_from_records(read, text, names, rows):
    arrow = read(text).arrow
    assert (arrow.column_names, len(arrow)) == (names, rows)


def test_a_short_row_keeps_its_place_and_is_reported_by_line(read):
    table = read('a,b,c\n1,"x\ny",3\n\n4,z\n7,w,9\n')
    assert table.arrow.to_pydict() == {"a": [1, 4, 7], "b": ["x\ny", "z", "w"], "c": [3, None, 9]}
    assert "fewer than 3 cells: line 5." in table.warnings[0]


def test_a_long_row_is_refused_until_the_user_chooses(read):
    text = "a,b\n1,2\n3,4,5\n6,7\n"
    with pytest.raises(UserError, match=r"line 3 has 3 cells where the table has 2.*ragged_rows"):
        read(text)
    skipped, kept = read(text, ragged_rows="skip"), read(text, ragged_rows="keep")
    assert skipped.arrow["a"].to_pylist() == [1, 6]
    assert "line 3" in skipped.warnings[0]
    assert kept.arrow["column 3"].to_pylist() == [None, 5, None]


def test_line_numbers_hold_deep_in_a_large_file(read):
    table = read("a,b\n" + "1000000,2000000\n" * 200_000 + "3\n4,oops\n")
    assert "line 200002." in table.warnings[0]
    assert '"oops" on line 200003' in table.warnings[1]


@pytest.mark.parametrize("rest", ["3,c\n4,d\n", '3,"c"\n4,d\n', ""])
def test_an_unclosed_quote_never_swallows_rows(read, rest):
    text = f'n,text\n1,a\n2,"b\n9,z\n{rest}'
    with pytest.raises(UserError, match="line 3 opens a quote"):
        read(text)
    assert read(text, quote="none").arrow["text"][1].as_py() == '"b'


def test_footnotes_and_totals_are_pointed_out(read):
    table = read(CLEAN + "Total,752,5.75\n\nSource: the census\n")
    assert len(table.arrow) == 2
    assert "footnotes: line 6" in table.warnings[0]
    assert "Left out line 4 as a row of totals" in table.warnings[1]
    assert len(read(CLEAN + "Total,900,9\n").arrow) == 2


@pytest.mark.parametrize("units", [",thousands,km²", ",-,-", "----,------,----"])
def test_a_row_of_units_is_not_a_record(read, units):
    table = read(CLEAN.replace("\n", f"\n{units}\n", 1))
    assert table.arrow.to_pydict() == TOWNS
    assert "line 2 as units" in table.warnings[0]


def test_quotes_round_part_of_a_cell_are_kept_or_reported(read):
    text = 'who\tn\n"Big" Joe\t1\n5" Al\t2\n'
    assert read(text).arrow["who"].to_pylist() == ['"Big" Joe', '5" Al']
    assert "do not pair up on line 2" in read(text + '"Ann"\t3\n').warnings[0]


def test_excels_way_to_keep_zeros_is_undone(read):
    assert read('zip,n\n="01234",1\n').arrow["zip"].to_pylist() == ["01234"]


def test_a_cell_may_be_megabytes_long(read):
    assert len(read(f"a,b\n1,{'x' * 3_000_000}\n2,y\n").arrow["b"][0].as_py()) == 3_000_000


@pytest.mark.parametrize(
    ("text", "options", "expected"),
    [
        ("a:b\n1:2\n", {"separator": ":"}, {"a": [1], "b": [2]}),
        ("a,b\nx,y\n", {"separator": "none"}, {"a,b": ["x,y"]}),
        ("a,b\n~x,y~,2\n", {"quote": "~"}, {"a": ["x,y"], "b": [2]}),
        ("a,b\nx^,y,2\n", {"escape": "^"}, {"a": ["x,y"], "b": [2]}),
        ('%"it\na,b\n%3,"4\n1,2\n', {"comment": "%"}, {"a": [1], "b": [2]}),
        ("a,b\n#x\ny,2\n", {"comment": "none"}, {"a": ["#x", "y"], "b": [None, 2]}),
        ("a,b~1,2~", {"line_end": "~"}, {"a": [1], "b": [2]}),
        ("x,y\na,b\n1,2\n", {"skip_rows": 1}, {"a": [1], "b": [2]}),
        ("1,2\n3,4\n", {"header": True}, {"1": [3], "2": [4]}),
        ("x,y\n", {"header": False, "headings": ("a", "b")}, {"a": ["x"], "b": ["y"]}),
        ("a,b\n,\n1,2\n", {"keep_empty_rows": True}, {"a": [None, 1], "b": [None, 2]}),
        ("a,b\n x , 2\n", {"trim": False}, {"a": [" x "], "b": [2]}),
        (b"a,b\n\x8e,2\n", {"encoding": "mac_roman"}, {"a": ["é"], "b": [2]}),
    ],
)
def test_each_guess_can_be_overridden(read, text, options, expected):
    assert read(text, **options).arrow.to_pydict() == expected


WORDS = st.text("abø東 ,;|\t\"'\n", max_size=8).map(lambda text: f"w{text}w")
REALS = st.integers(-(10**6), 10**6).map(lambda whole: whole + 0.25)


@settings(max_examples=150, derandomize=True, deadline=None)
@given(
    rows=st.lists(
        st.tuples(st.integers(-(2**63), 2**63 - 1), WORDS, REALS), min_size=2, max_size=8
    ),
    separator=st.sampled_from(",;\t|"),
    quoting=st.sampled_from([csv.QUOTE_MINIMAL, csv.QUOTE_ALL]),
    end=st.sampled_from(["\n", "\r\n"]),
    encoding=st.sampled_from(["utf-8", "utf-8-sig", "utf-16"]),
    decimal=st.sampled_from(".,"),
    title=st.sampled_from(["", "A report\n\n", "# remark\n"]),
)
def test_any_written_dialect_reads_back(
    tmp_path_factory, rows, separator, quoting, end, encoding, decimal, title
):
    text = io.StringIO()
    writer = csv.writer(text, delimiter=separator, quoting=quoting, lineterminator=end)
    writer.writerow(["n", "word", "x"])
    writer.writerows((n, word, str(x).replace(".", decimal)) for n, word, x in rows)
    path = tmp_path_factory.getbasetemp() / "dialect.csv"
    path.write_bytes((title + text.getvalue()).encode(encoding))
    table = read_table(path, ReadOptions(missing=()))  # a number such as 999999 may be a marker
    assert [tuple(row.values()) for row in table.arrow.to_pylist()] == rows


@settings(max_examples=300, derandomize=True, deadline=None)
@given(
    text=st.text("a1,;. \t\"'\\#\n\r-é", max_size=30),
    options=st.sampled_from([{}, {"ragged_rows": "keep"}, {"comment": "#"}, {"skip_rows": 1}]),
)
def test_any_text_gives_records_or_a_message_that_names_the_file(tmp_path_factory, text, options):
    path = tmp_path_factory.getbasetemp() / "noise.csv"
    path.write_bytes(text.encode())
    try:
        outcome = len(read_table(path, ReadOptions(**options)).arrow) > 0
    except UserError as error:
        outcome = str(error).startswith(f"{path}: ") and "cannot be read:" not in str(error)
    assert outcome
