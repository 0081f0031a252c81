"""Headings, units, totals and notes are told from records, in text and in sheets alike."""

import csv
import io

import openpyxl
import pytest

from dashboard.sources import ReadOptions, read_table
from tests.support import ROOT

FILES = ROOT / "tests" / "data" / "rows"


def sample(name, **options):
    return read_table(FILES / name, ReadOptions(**options))


@pytest.fixture(params=["text", "sheet"])
def table_of(request, read):
    """Reads lines that are parted by slashes, as a CSV file or as a workbook."""

    def table_of(lines, **options):
        text = lines.replace(" / ", "\n") + "\n"
        if request.param == "text":
            return read(text, **options)
        book = openpyxl.Workbook()
        for row in csv.reader(io.StringIO(text)):
            book.active.append([int(each) if each.isdecimal() else each or None for each in row])
        book.save(file := io.BytesIO())
        return read(file.getvalue(), "a.xlsx", **options)

    return table_of


@pytest.mark.parametrize(
    ("name", "records", "names"),
    [
        ("best-seller.csv", 7, "product|units"),
        ("total-a-little-off.csv", 4, "region|sales"),
        ("total-that-differs.csv", 8, "Date|Item|Amount"),
        ("several-totals.csv", 5, "Status|Ad|Clicks|Cost"),
        ("footnotes.xlsx", 30, "Depot|Spring|Summer|Autumn"),
        ("three-heading-rows.csv", 1, "Began|Seconds|Q1|Q2"),
        ("two-headings.csv", 5, "Region|Sales 2023|Sales 2024"),
        ("sections.txt", 12, "Well|Well Place|Sample Name|Cycle Threshold|Melt Point"),
        ("touching-stars.txt", 41, "Year|Q1|Q2|Q3|Q4|Year (2)"),
        ("comment-headings.txt", 12, "year|month|mean level|days seen"),
        ("units-as-labels.csv", 15, "Sample|Total|Alive|Total density|Alive density|Width"),
    ],
)
def test_the_samples_give_their_records(name, records, names):
    table = sample(name)
    assert (len(table.arrow), "|".join(table.types)) == (records, names)


def test_the_samples_give_their_values():
    assert sum(sample("several-totals.csv").arrow["Cost"].to_pylist()) == 23
    last = sample("touching-stars.txt").arrow.to_pylist()[-1]
    assert list(last.values()) == [2020, 12, 22, None, None, 2020]
    cells = sample("units-as-labels.csv")
    assert (cells.labels, cells.units["Width"]) == ({}, "microns")
    assert cells.units["Total density"] == "/ml (x10^6)"
    assert "Net Signal" in sample("sections.txt").warnings[0]
    assert len(sample("sections.txt", table="2").arrow) == 8


# In these tables, ! marks the rows that are no records.
TOTALS = [
    "k,n / a,1 / b,2 / !Total,9",
    "k,n / !TOTAL:,9 / a,1 / b,2",
    "k,n / a,1 / b,2 / !Subtotal,4 / c,3 / d,5 / !Sub-total,8 / !Grand Total,12",
    "k,n / a,1 / b,2 / c,4 / !Total (net),9 / !Average,3",
    "k,n / a,1 / b,2 / c,4 / !Account Total,9",
    "k,n / a,1 / b,2 / c,4 / !Total Revenue,7",
    "k,sales / a,1 / b,2 / c,4 / !Total sales,9",
    "k,n / a,1 / b,2 / c,4 / !All regions,7",
    "k,n / a,1 / b,2 / c,4 / !,7",
    "k,n / a,1 / b,2 / c,4 / ! / !Summe,8",
    "k,n / a,1 / b,2 / c,4 / !-----,---- / !合計,8",
    "k,n / a,1 / !Total,1",
    "k,n / a,1 / b,2 / c,4 / !Sum of sales,8",
    "brand,n / Crest,40 / Elmex,31 / Colgate Total,9 / !Total,80",
    "k,n / a,40 / b,31 / c,17 / !Total units sold,90",
    "k,n / a,40 / b,-31 / c,17 / !Account Total,27",
    "k,n / a,40 / b,31 / c,17 / !Market Total,500",
    "k,n / a,40 / b,31 / !North Total,71 / c,9 / d,5 / !South Total,15 / !Grand Total,86",
    "k,n / !Total population,7 / a,1 / b,2 / c,4",
    "year,n / 2020,3 / 2021,4 / 2022,9 / !Total 2020-2022,17",
    *(
        f"k,n / a,1 / b,2 / c,4 / !{name},3"
        for name in ("Gesamtergebnis", "Eindtotaal", "Total Geral", "総計", "Общий итог")
    ),
    "year,n / 2001,1 / 2002,2 / 2003,4 / !Total,8",
    "day,k,n / 2024-01-01,a,1 / 2024-01-02,b,2 / !,Total,9 / 2024-01-03,c,4",
    "day,k,n / 2024-01-01,a,1 / 2024-01-02,b,2 / !2024-01-31,Total,9",
    "id,k,n / 1,a,1 / 2,b,2 / 3,c,4 / !4,Total,9",
    "n,k / 1,a / 2,b / 4,c / !9,Total",
    "r,k,n / N,a,1 / N,b,2 / !N,Total,4 / S,a,3 / S,b,5 / !S,Total,9",
    "r,k,n / !N,Total,4 / N,a,1 / N,b,2 / !S,Total,9 / S,a,3 / S,b,5",
    "r,k,n / N,a,1 / N,b,2 / !N Total,,4 / S,a,3 / !S Total,,3 / !Grand Total,,7",
    "r,k,n / N,a,1 / N,b,2 / !Total N,,4 / S,a,3 / S,b,4 / !Total S,,8",
    "r,k,n / N,a,1 / N,b,2 / !Total,2 items,4 / S,a,3 / S,b,4",
    "r,k,n / N,a,1 / N,b,2 / !Total,2 items,4 / S,a,3 / S,b,4 / !Total,2 items,8",
    "k,note / a,x / b,y / c,z / d,w / !Total,4 names",
]
NEAR_MISSES = [
    "film,n / Alien,9 / Total Recall,5 / Up,2",
    "film,n / Alien,9 / Up,2 / Total Recall,5",
    "film,n / Total Recall,14 / Alien,9 / Up,2 / Heat,3",
    "film,by,n / Alien,Scott,9 / Total Recall,,5 / Up,Docter,2",
    "film,n / Alien,9 / Sum of All Fears,5 / Up,2",
    "firm,n / Shell,3 / BP,2 / Eni,4 / TotalEnergies,9",
    "team,n / Lions,3 / Pumas,2 / Boks,4 / All Blacks,9",
    "team,n / All Blacks,9 / Lions,3 / Pumas,2 / Boks,4",
    "brand,n / Crest,3 / Colgate Total,2 / Elmex,4",
    "brand,n / Crest,40 / Elmex,31 / Oral-B,17 / Colgate Total,9",
    "brand,n / Crest,40 / Elmex,31 / Oral-B,17 / Colgate Total,55",
    "dish,price / Rice,4.5 / Noodles,7 / Soup,5 / Dim Sum,8",
    'test,n / Iron,3 / Total protein,7 / Zinc,5 / "Bilirubin, total",2',
    "k,n,price / a,60,600 / b,25,250 / c,15,150 / d,12,120 / e,8,80",
    "k,n / a,1 / b,2 / c,3 / d,4 / e,5 / f,6 / g,21",
    "day,kind,n / 2021-12-04,Total,114 / 2023-10-14,Annular,317 / 2024-04-08,Total,268",
    "day,kind,n / 2021-06-10,Annular,231 / 2021-12-04,Total,114 / 2023-10-14,Annular,317",
    "land,sex,n / NO,Total,5 / SE,Total,10 / DK,Total,6",
    "test,n / Protein,3 / Total protein,7 / Zinc,5",
    "code,k / A1,x / B2,y / C3,z / 4,a / 5,b / 6,c / 7,d / 8,e",
    "k,m,n / a,, / b,, / c,1,2 / d,2,3 / e,5,7",
    "land,1960,1961 / a,, / b,1,2 / c,2,3 / d,5,7",
    "k,n / Summer,1 / Sumatra,2 / Max,4",
    "k,m,n / a,x,1 / b,y,2 / c,z,4 / Rio de Janeiro,,",
    "k,m,n / a,pending, / b,pending,3 / c,1,2 / d,2,3 / e,5,7 / f,1,1 / g,2,2",
    "k,m,n / a,1,2 / b,n.d.,n.d. / c,1,2 / d,2,3 / e,5,7",
    "k,m,n / a,1,2 / c,1,2 / d,2,3 / e,5,7 / f,4,4 / g,6,1 / h,9,1 / i,3,3 / b,n.d.,n.d.",
    "text,by / Hello,Ann / Lunch,Bo / Plans,Cy / Re: lunch,Di",
    "question,n / Why,1 / How,3 / Who,7 / What would you change first,",
    "k,m,n / a,-,- / c,1,2 / d,2,3 / e,5,7",
    "k,m,n / a,1,2 / b,3,4 / ! / Europe,, / c,1,2 / d,2,3",
]
SURROUNDED = [
    "a,b,c,d,e,f / !,,,$,-, / x,y,1,2,3,z / y,x,4,5,7,w",
    "k,m,n / !,kg,% / a,1,2",
    "k,m,n / !text,m/s,- / a,1,2 / b,3,5",
    "!Report,, / !Made by,Ann, / ! / k,m,n / a,1,2 / b,3,5",
    "!,Report, / k,m,n / ! / a,1,2 / b,3,5 / c,4,4",
    "k,m,n / a,1,2 / b,3,5 / !Source: our count,, / !* provisional,,",
    "k,m,n / a,1,2 / b,3,5 / ! / !Notes,, / !m,in metres,",
    "k,m,n / a,1,2 / b,3,5 / ! / !k,m,n / c,1,2 / d,3,5",
    "!Staff,, / ! / k,m,n / a,x,y / b,y,z / c,x,z / ! / !Kept by the office,,",
    "k,n / a,1 / b,3 / c,7 / !* provisional,",
    "k,m,n / a,1,2 / b,3,5 / c,7,7 / !(3 rows),,",
    "!Device,X1 / !Operator,Ann / t,x / 1,2 / 2,3 / 3,7",
    "!Station,Oslo, / !Owner,MET, / ! / k,m,n / a,x,y / b,y,z / c,x,z / d,x,x",
]


@pytest.mark.parametrize("lines", TOTALS + NEAR_MISSES + SURROUNDED)
def test_only_the_records_are_read(table_of, lines):
    names, *records = csv.reader(each for each in lines.split(" / ") if each[0] != "!")
    table = table_of(lines.replace("!", ""))
    assert list(table.types) == names
    assert list(map(str, table.arrow[0].to_pylist())) == [row[0] for row in records]
    assert any("keep_totals" in each for each in table.warnings) == (lines in TOTALS)


def test_totals_and_notes_are_found_in_a_large_file(read):
    records = '2024-01-01,"a shop,\nby the sea",2\n' * 70_000
    text = f"day,shop,n\n{records},Total,5\n{records}Total for May,,7\n\nSource: the tills\n"
    table = read(text)
    assert (len(table.arrow), table.types["day"]) == (140_000, "datetime")
    notes, totals = table.warnings
    assert "footnotes: line 280005" in notes
    assert "lines 140002, 280003 as rows of totals" in totals


def test_a_short_aligned_row_keeps_its_columns(read):
    table = read("year   rain   sun\n2001     10    20\n2002           21\n2003     12    22\n")
    assert table.arrow.to_pylist()[1] == {"year": 2002, "rain": None, "sun": 21}


def test_a_marker_may_be_declared_above_the_table(table_of):
    table = table_of("# missing value: -1 / k,n / a,5 / b,-1 / c,7 / d,6")
    assert table.arrow["n"].to_pylist() == [5, None, 7, 6]


def test_a_value_among_words_starts_no_table(table_of):
    table = table_of("x,k / 2 hours,a / 45 minutes,b / 1 day,c / 250 us,d")
    assert table.arrow["k"].to_pylist() == ["a", "b", "c", "d"]


def test_an_empty_comment_may_follow_commented_headings(read):
    assert list(read("# x y\n#\n1 2\n3 5\n4 4\n").types) == ["x", "y"]


def test_headings_need_not_be_joined():
    table = sample("two-headings.csv", join_headings=False, keep_totals=True)
    assert (list(table.types), len(table.arrow)) == (["Region", "Sales", "Sales (2)"], 7)
