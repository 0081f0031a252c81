"""Tables as their publishers lay them out."""

import json
from datetime import date, datetime, time
from decimal import Decimal
from io import BytesIO, TextIOWrapper

import duckdb
import openpyxl
import pandas as pd
import pyarrow as pa
import pyarrow.parquet as pq
import pytest
from hypothesis import HealthCheck, example, given, settings
from hypothesis import strategies as st
from openpyxl.worksheet.table import Table as SheetTable

from dashboard import Explorer, UserError
from dashboard.catalog import load
from dashboard.cli import main
from dashboard.drawing.geometry.ticks import ticks
from dashboard.page.board import Board
from dashboard.sources import ReadOptions, read_table
from tests.support import ROOT

FILES = ROOT / "tests" / "data" / "published"


def read(name, **options):
    return read_table(FILES / name, ReadOptions(**options))


def written(tmp_path, text, name="a.csv", **options):
    (tmp_path / name).write_text(text)
    return read(tmp_path / name, **options)


@pytest.mark.parametrize(
    ("name", "records", "columns", "warning"),
    [
        ("trailing-semicolons.csv", 400, 2, "header"),
        ("semicolons-in-text.csv", 122, 2, None),
        ("one-column.csv", 7, 1, None),
        ("prose-comments.txt", 48, 5, "header"),
        ("spaces-then-tab.data", 12, 5, "header"),
        ("title-over-spaces.dat", 30, 7, "skip_rows"),
        ("notes-around-spaces.txt", 20, "Year|Jan|Feb|Mar|Apr", "footnotes"),
        ("metadata-above.csv", 80, "Year|Month|GHI|Temperature", "skip_rows"),
        ("legend-below.csv", 72, 3, "footnotes"),
        ("two-tables.csv", 12, "Nth day|New|Returning", "Set table"),
        ("several-tables.csv", 110, "City|Users", "Set table"),
        ("merged-years.xlsx", 6, "Region|Revenue 2023|Revenue 2024|Cost 2023|Cost 2024", None),
        ("survey-two-headings.csv", 20, 6, None),
        ("survey-wide-question.csv", 20, 12, None),
        ("survey-three-headings.csv", 30, 4, "header"),
        ("pandas-groupby.csv", 3, "g|x mean|x max|y mean|y max", None),
        ("account-total.csv", 6, 3, "keep_totals"),
        ("uncached-formulas.xlsx", 8, 7, "no stored result"),
        ("sentinels.csv", 60, 4, "-9999 read as missing"),
        ("weka.arff", 12, "length|width|kind", None),
        ("xmdv.okc", 6, "speed|weight|price", None),
    ],
)
def test_the_table_is_found(name, records, columns, warning):
    table = read(name)
    assert table.arrow.num_rows == records
    assert columns in (len(table.types), "|".join(table.types))
    assert warning in " ".join(table.warnings) if warning else not table.warnings


@pytest.mark.parametrize(
    ("name", "column", "first"),
    [
        ("multiple-choice.csv", "brands_chosen", ["1", "1,3", "2", "2,4", "1,10"]),
        ("seasons.csv", "season", ["2005-06"]),
        ("versions.csv", "python_version", ["3.1", "3.9", "3.10"]),
        ("year-first.csv", "date", [date(2024, 3, 1), date(2024, 3, 2)]),
        ("birth-dates.csv", "birth_date", [date(1955, 3, 14)]),
        ("flagged-values.tsv", "2021", [4.3, 5.3]),
        ("flagged-values.tsv", "2020", [6.2, None]),
        ("debit-credit.csv", "amount", [100.5, -107.5]),
        ("legend-below.csv", "time(UTC)", [datetime(2020, 1, 1), datetime(2020, 1, 1, 1)]),
        ("times-and-durations.csv", "lap", [80.5]),
        ("times-and-durations.csv", "elapsed", [7.5, 67.5]),
        ("survey-wide-question.csv", "Gender", ["Female"]),
    ],
)
def test_values_mean_what_was_typed(name, column, first):
    assert read(name).arrow[column].to_pylist()[: len(first)] == first


def test_the_options_that_warnings_name_work():
    assert read("account-total.csv", keep_totals=True).arrow.num_rows == 7
    assert list(read("two-tables.csv", table="1").types) == ["City", "Users"]
    assert read("several-tables.csv", table="2").arrow.num_rows == 40
    assert read("birth-dates.csv", latest_year=2068).arrow["birth_date"][0].as_py().year == 2055


def test_labels_versions_and_times_reach_the_page():
    assert (
        load(FILES / "survey-three-headings.csv").state.dimension("Q1").label == "How old are you?"
    )
    order = load(FILES / "versions.csv").engine.columns["python_version"].categories
    assert order.index("3.9") < order.index("3.11")
    viewer = Board(load(FILES / "times-and-durations.csv")).viewer
    labels = [each.label for each in ticks(viewer.columns["time"], viewer.scale("time"), 5)]
    assert labels == ["06:00", "08:00", "10:00", "12:00", "14:00"]


ABOVE = [
    "",
    "A report\n",
    "# made by hand\n# on a Monday\n",
    "Monthly figures, by site\n\nFrom two sources\n\n",
]
BELOW = [
    "",
    "\nSource: our own count\n",
    "-" * 20 + "\n",
    "```\n",
    "\nx: metres (east, north)\n\nAll rights kept, 2020\n",
    "Figures for the last month are provisional.\n",
]


@settings(derandomize=True, deadline=None, max_examples=120, suppress_health_check=HealthCheck)
@given(
    st.sampled_from(ABOVE),
    st.sampled_from(BELOW),
    st.sampled_from([",", ";", "\t", "   "]),
    st.sampled_from([6, 30, 3000]),
    st.integers(3, 5),
    st.booleans(),
)
@example(above="A report\n", below=BELOW[4], gap="   ", size=6, width=3, has_total=True)
def test_a_table_survives_its_surroundings(tmp_path, above, below, gap, size, width, has_total):
    names = ["site", "x", "y", "z", "w"][:width]
    rows = [[f"s{n}", *(n * 7 % 13 + at for at in range(1, width))] for n in range(size)]
    total = [["Everything", *map(sum, list(zip(*rows, strict=True))[1:])]] * has_total
    lines = "".join(gap.join(map(str, row)) + "\n" for row in [names, *rows, *total])
    table = written(tmp_path, above + lines + below)
    assert table.arrow.to_pylist() == [dict(zip(names, row, strict=True)) for row in rows]


def test_fixed_width_cells_may_hold_spaces_or_nothing(tmp_path):
    rows = [
        ("New York", 10, "a b"),
        ("Oslo", None, "c"),
        ("Rio de Janeiro", 7, "d"),
        ("Lima", 12, "e"),
    ] * 2
    lines = [
        f"{city:<16}{n or '':>5}   {note}" for city, n, note in [("city", "count", "note"), *rows]
    ]
    table = written(tmp_path, "\n".join(lines), "a.txt")
    assert [tuple(each.values()) for each in table.arrow.to_pylist()] == rows


def test_a_row_of_units_gives_units(tmp_path):
    assert written(tmp_path, "a,b\nm/s,[kg]\n1,2\n3,5\n5,9\n").units == {"a": "m/s", "b": "kg"}


def test_a_sum_by_chance_stays_a_record(tmp_path):
    assert written(tmp_path, "name,n\na,1\nb,2\nc,3\nd,6\n").arrow.num_rows == 4


def test_a_sheet_has_tables_declared_totals_and_early_dates(tmp_path):
    book = openpyxl.Workbook()
    for row in [
        ("day", "n"),
        (date(1850, 5, 1), 4),
        (date(1950, 5, 1), 8),
        (date(1960, 1, 1), 3),
        (None, 5),
    ]:
        book.active.append(row)
    book.active.add_table(SheetTable(displayName="t", ref="A1:B5", totalsRowCount=1))
    for row in [(), ("other", "m"), ("a", 1), ("b", 5)]:
        book.active.append(row)
    book.save(tmp_path / "a.xlsx")
    assert read(tmp_path / "a.xlsx").arrow["day"].to_pylist() == [
        date(1850, 5, 1),
        date(1950, 5, 1),
        date(1960, 1, 1),
    ]
    assert read(tmp_path / "a.xlsx", table="2").arrow.to_pydict() == {
        "other": ["a", "b"],
        "m": [1, 5],
    }


def test_epoch_times_are_dates_on_request(tmp_path):
    text = "created,ts,n\n1700000000,1700000000500,1\n1700000060,1700000001500,2\n"
    assert set(written(tmp_path, text).types.values()) == {"integer"}
    row = written(tmp_path, text, date_format="epoch").arrow.to_pylist()[0]
    assert (row["created"].timestamp(), row["ts"].timestamp(), row["n"]) == (1.7e9, 1.7e9 + 0.5, 1)


def test_years_as_columns_become_records(tmp_path):
    text = "land,2019,2020\nA,1,2.5\nB,3,\n"
    found = written(tmp_path, text, unpivot=("years",)).arrow.to_pandas()
    wanted = (
        pd.read_csv(tmp_path / "a.csv")
        .melt("land", var_name="year")
        .sort_values("land", kind="stable")
    )
    pd.testing.assert_frame_equal(
        found, wanted.astype({"year": int}).reset_index(drop=True), check_dtype=False
    )


def test_geojson_points_have_a_place(tmp_path):
    point = {
        "type": "Feature",
        "properties": {"name": "Oslo"},
        "geometry": {"type": "Point", "coordinates": [10.7, 59.9]},
    }
    table = written(
        tmp_path, json.dumps({"type": "FeatureCollection", "features": [point]}), "a.geojson"
    )
    assert table.arrow.to_pylist() == [{"name": "Oslo", "latitude": 59.9, "longitude": 10.7}]


@pytest.mark.parametrize(
    ("log", "name"),
    [("metadata/v1.metadata.json", "Iceberg"), (".hoodie/x", "Hudi")],
)
def test_a_table_format_is_refused_by_name(tmp_path, log, name):
    pq.write_table(pa.table({"n": [1]}), tmp_path / "a.parquet")
    (tmp_path / log).parent.mkdir()
    (tmp_path / log).write_text("{}")
    with pytest.raises(UserError, match=name):
        read(tmp_path)


def test_sparks_times_and_long_decimals_keep_their_values(tmp_path):
    last, third = datetime(9999, 12, 31), Decimal("0.333333333333333333")
    arrow = pa.table({"at": [last], "share": pa.array([third], pa.decimal128(38, 18))})
    pq.write_table(
        arrow, tmp_path / "a.parquet", use_deprecated_int96_timestamps=True, store_schema=False
    )
    assert read(tmp_path / "a.parquet").arrow.to_pylist() == [{"at": last, "share": float(third)}]


@pytest.mark.parametrize("last", ["category", "str"])
def test_a_folders_files_may_code_categories_each_in_their_own_way(tmp_path, last):
    values = [[f"{part}-{n}" for n in range(100)] for part in range(3)]
    for at, kind in enumerate(["category", "category", last]):
        pd.DataFrame({"k": values[at]}).astype(kind).to_parquet(tmp_path / f"{at}.parquet")
    assert read(tmp_path).arrow["k"].to_pylist() == [each for part in values for each in part]


def test_a_relative_duckdb_file_is_beside_the_layout_and_is_never_created(tmp_path, monkeypatch):
    (elsewhere := tmp_path / "elsewhere").mkdir()
    monkeypatch.chdir(elsewhere)
    layout = tmp_path / "a.yaml"
    layout.write_text("data: {url: 'duckdb:///shop.duckdb', query: select * from t}")
    with pytest.raises(UserError, match=r"shop\.duckdb"):
        load(layout)
    with duckdb.connect(tmp_path / "shop.duckdb") as database:
        database.execute("create table t as select * from range(3)")
    assert load(layout).engine.size == 3
    assert list(elsewhere.iterdir()) == []


def test_inspect_prints_any_heading_to_any_output(tmp_path, monkeypatch):
    (path := tmp_path / "a.csv").write_text("気温,n\n1,2\n3,5\n", encoding="utf-8")
    monkeypatch.setattr("sys.stdout", TextIOWrapper(printed := BytesIO(), "cp1252"))
    assert main(["inspect", str(path)]) == 0
    assert rb"\u6c17\u6e29" in printed.getvalue()


def lines_of(rows, gap=","):
    return "".join(gap.join(map(str, row)) + "\n" for row in rows)


SALES = [
    [region, f"item {n}", 101 + 37 * n * at, 7 + n * n]
    for at, region in enumerate("NSE", 1)
    for n in range(4)
]


def total_of(rows, name):
    return [name, "", sum(row[2] for row in rows), sum(row[3] for row in rows)]


GROUPS = [SALES[at : at + 4] for at in (0, 4, 8)]
CLOSED = [row for group in GROUPS for row in (*group, total_of(group, group[0][0]))]


@pytest.mark.parametrize(
    "rows",
    [
        [total_of(SALES, "Everywhere"), *SALES],
        [*SALES, total_of(SALES, "Shop"), total_of(SALES, "Account")],
        [*SALES, total_of(SALES, "Insgesamt"), ["Mittel", "", 212, 10.5]],
        CLOSED,
        [*CLOSED, total_of(SALES, "Together")],
    ],
)
def test_totals_are_known_wherever_they_stand(tmp_path, rows):
    text = lines_of([["region", "item", "sales", "cost"], *rows])
    table = written(tmp_path, text)
    assert [list(each.values()) for each in table.arrow.to_pylist()] == SALES
    assert ["keep_totals" in each for each in table.warnings] == [True]
    assert written(tmp_path, text, keep_totals=True).arrow.num_rows == len(rows)


def test_the_second_entry_of_a_booking_is_no_subtotal(tmp_path):
    rows = [row for n in range(1, 9) for row in ([f"order {n}", 13 * n], ["", 13 * n])]
    assert written(tmp_path, lines_of([["what", "amount"], *rows])).arrow.num_rows == 16


BODY = [[1990 + n, 3 + n % 5, 20.5 + n] for n in range(20)]


@pytest.mark.parametrize(
    ("above", "row", "below", "names"),
    [
        ("#y n t\n#yr days degC\n", "{} {} {}", "", "y|n|t"),
        ("Oslo, 94 m\nyear  n  t\n   days  degC\n", "{}  {}  {}", "", "year|n|t"),
        ("# Notes\n#\n#  of days\n", "{} {} {}", "", "column 1|column 2|column 3"),
        (" y | n | t\n---+---+---\n", " {} | {} | {}", "(20 rows)\n", "y|n|t"),
        ("| y | n | t |\n|--:|---:|:---|\n", "| {} | {} | {} |", "", "y|n|t"),
        ("y;On;\n;1.2.2020;1.2.2021\n", "{};{};{}", "", "y|On 1.2.2020|On 1.2.2021"),
        ("y,n,t\n" + lines_of([c, f"of {c}", "x"] for c in "abcdefg"), "{},{},{}", "", "y|n|t"),
        ("year\t2020\t2021\n", "{}\t{} p\t{} e", "", "year|2020|2021"),
    ],
)
def test_headings_are_told_from_records_in_any_dress(tmp_path, above, row, below, names):
    table = written(tmp_path, above + "".join(row.format(*each) + "\n" for each in BODY) + below)
    assert "|".join(table.types) == names
    assert [list(each.values()) for each in table.arrow.to_pylist()] == BODY


def test_a_first_record_with_a_stray_word_is_no_title(tmp_path):
    text = "Yearly means, by site\n\ny n t\n1989 none? 1.5\n" + lines_of(BODY, " ")
    assert written(tmp_path, text).arrow["y"].to_pylist() == list(range(1989, 2010))


def test_a_remark_after_aligned_numbers_gets_a_column(tmp_path):
    table = written(tmp_path, lines_of([["y", "n", "t"], *BODY, [2010, 1, 2, "Provisional"]], "  "))
    assert table.arrow[3].to_pylist() == [None] * 20 + ["Provisional"]


def test_a_title_alone_parts_two_tables(tmp_path):
    text = lines_of([["y", "n", "t"], *BODY, ["By shop"], ["r", "item", "sales", "cost"], *SALES])
    assert [written(tmp_path, text, table=each).arrow.num_rows for each in "12"] == [20, 12]


@pytest.mark.parametrize(("height", "columns"), [(4, ["team", "budget"]), (20, None)])
def test_tables_may_stand_side_by_side_in_a_sheet(tmp_path, height, columns):
    book = openpyxl.Workbook()
    book.active.append(["y", "n", "t", None, "team", "budget"])
    for at, row in enumerate(BODY):
        book.active.append([*row, None, f"team {at}", at * at] if at < height else row)
    book.save(tmp_path / "a.xlsx")
    table = read(tmp_path / "a.xlsx", table="2")
    assert list(table.types) == (columns or ["y", "n", "t", "team", "budget"])
    assert table.arrow.num_rows == height


def test_durations_may_be_spelled_with_units(tmp_path):
    spelled = ["PT5M30S", "P1DT2H", "1h 20m", "3m 7.5s"]
    found = written(tmp_path, lines_of([["n", "took"], *enumerate(spelled)])).arrow["took"]
    assert found.to_pylist() == [pd.Timedelta(each).total_seconds() for each in spelled]


def test_typed_times_of_day_become_an_axis_on_request():
    frame = pd.DataFrame({"at": [time(9, 5), time(23, 0, 1)]})
    layout = {
        "dimensions": {"at": {"type": "real", "format": "time"}},
        "filters": {"at": {"min": "10:00"}},
    }
    assert Explorer(frame, layout).active()["at"].tolist() == [23 * 3600 + 1]


@pytest.mark.parametrize(("below", "gap"), [("", "   "), (BELOW[4], ",")])
def test_two_columns_are_told_from_prose_with_a_comma(tmp_path, below, gap):
    rows = [[f"s{n}", n * 7 % 13] for n in range(12)]
    table = written(tmp_path, ABOVE[3] + lines_of([["site", "x"], *rows], gap) + below)
    assert table.arrow.to_pylist() == [{"site": site, "x": x} for site, x in rows]


def test_a_pick_by_row_counts_only_the_records(tmp_path):
    rows = [["region", "item", "sales", "cost"], total_of(SALES, "Everywhere"), *SALES]
    (tmp_path / "a.csv").write_text(lines_of(rows))
    (layout := tmp_path / "a.yaml").write_text("data: {path: a.csv}\nselection: {records: 3}")
    assert Explorer(layout).selected().sales.tolist() == [SALES[2][2]]

    fresh = Explorer(tmp_path / "a.csv")
    fresh.selection = {"records": 3}
    layout.write_text(fresh.to_yaml())
    assert Explorer(layout).selected().sales.tolist() == [SALES[2][2]]
    assert len(Explorer(layout).active()) == len(SALES)


def test_flagged_gaps_stay_on_request():
    assert read("flagged-values.tsv", text_columns=("2020",)).arrow["2020"][1].as_py() == ":"
