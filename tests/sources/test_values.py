"""Cells become the numbers, dates, booleans and missing values that their writer meant."""

from datetime import UTC, date, datetime
from math import inf

import pytest


@pytest.fixture
def column(read):
    def column(cells, name="x", separator=",", **options):
        rows = [f"{name}{separator}row", *(f'"{cell}"{separator}1' for cell in cells)]
        table = read("\n".join(rows), **options)
        return table.arrow[name].to_pylist(), " ".join(table.warnings)

    return column


def same(values, expected):
    return values == expected and list(map(type, values)) == list(map(type, expected))


@pytest.mark.parametrize(
    ("cells", "expected"),
    [
        (["１２．５", "3"], [12.5, 3.0]),
        (["9007199254740993.0", "1.00"], [9007199254740993, 1]),
        (["+1", " 2 ", "−3", "(4)", "5-"], [1, 2, -3, -4, -5]),
        (["1e3", ".5", "-Infinity", "inf"], [1000.0, 0.5, -inf, inf]),
        (["1,234.5", "12,34,567", "7"], [1234.5, 1234567.0, 7.0]),
        (["1.234,5", "0,125"], [1234.5, 0.125]),
        (["1 234", "1\u202f000\u202f000", "2'500"], [1234, 1000000, 2500]),
        (["$1,200.50", "-$3", "($4)"], [1200.5, -3.0, -4.0]),
        (["1,5 €", "2 €"], [1.5, 2.0]),
        (["12%", "7.5 %"], [12.0, 7.5]),
        (["9007199254740993", "NaN"], [9007199254740993, None]),
        (["18446744073709551615", "1"], [2**64 - 1, 1]),
        (["1", "NA", "n/a", "-", "null", "?"], [1, None, None, None, None, None]),
        (["1", "#DIV/0!", "#VALUE!"], [1, None, None]),
        (["TRUE", "false", "NA"], [True, False, None]),
        (["Yes", "no"], [True, False]),
        (["Oslo", "NA", "None", "NULL"], ["Oslo", None, "None", None]),
        (["2024-01-31", "2024/2/3", "NA"], [date(2024, 1, 31), date(2024, 2, 3), None]),
        (["01/02/2024", "13/02/2024"], [date(2024, 2, 1), date(2024, 2, 13)]),
        (["1/2/24", "2/13/99"], [date(2024, 1, 2), date(1999, 2, 13)]),
        (
            ["5-Mar-24", "March 5th, 2024", "Tue, 5 Mar 2024", "5. März 2024"],
            [date(2024, 3, 5)] * 4,
        ),
        (["2024-03", "Mar 2024"], [date(2024, 3, 1)] * 2),
        (
            ["1/13/2024 12:05 AM", "1/13/2024 1:05:06.5 pm", "1/14/2024"],
            [
                datetime(2024, 1, 13, 0, 5),
                datetime(2024, 1, 13, 13, 5, 6, 500_000),
                datetime(2024, 1, 14),
            ],
        ),
        (
            ["2024-01-01 12:00 UTC", "2024-01-01T17:30+0530", "1 Jan 2024 07:00 EST"],
            [datetime(2024, 1, 1, 12, tzinfo=UTC)] * 3,
        ),
    ],
)
def test_spellings_are_read_with_no_warning(column, cells, expected):
    values, warnings = column(cells)
    assert same(values, expected)
    assert not warnings


@pytest.mark.parametrize(
    "cells",
    [
        ["01234", "99950"],
        ["0x1F", "0x20"],
        ["123456789012345678901234", "1"],
        ["+4712345678", "+4687654321"],
        ["1.2.10", "1.3.11"],
        ["10.0.0.1", "192.168.100.200"],
        ["NO", "NA", "SE"],
        ["NO", "NA"],
        ["NO", "NO"],
        ["EMEA", "NA", "APAC"],
        ["10:30", "11:45"],
    ],
)
def test_codes_stay_as_typed(column, cells):
    assert column(cells) == (cells, "")


@pytest.mark.parametrize(("last", "expected"), [("2.5", 2.5), ("007", "007"), ("+8", 8)])
def test_the_last_cell_has_a_say_in_the_type(column, last, expected):
    assert same(column(["1"] * 5000 + [last])[0][-1:], [expected])


@pytest.mark.parametrize(
    ("cells", "expected", "warning"),
    [
        (["1", "2", "oops", "4"], [1, 2, None, 4], '"oops" on line 4'),
        (["1", "2", "3", "4", "a", "b", "c"], None, "kept as text: 3 cells that are not numbers"),
        (["1,234", "5,678"], [1234, 5678], "set decimal: comma"),
        (["$1", "€2"], None, "mixes $, €"),
        (["5%", "0.5"], None, "only some"),
        (["5%", "7"], [5, 7], "only some"),
        (["9007199254740993", "0.5"], [2.0**53, 0.5], "lose their last digits"),
        (["01/02/2024"], None, "set day_first: true"),
        (["13/01/2024", "01/13/2024"], None, '"13/01/2024" shows the day first'),
        (["2024-02-28"] * 3 + ["2024-02-30"], [date(2024, 2, 28)] * 3 + [None], "on line 5"),
        (
            ["2024-01-01T01:00+01:00", "2024-01-01T01:00"],
            [datetime(2024, 1, 1, tzinfo=UTC)] * 2,
            "Set timezone",
        ),
    ],
)
def test_a_doubt_or_a_loss_is_a_warning(column, cells, expected, warning):
    values, warnings = column(cells)
    assert same(values, expected or cells)
    assert warning in warnings


def test_ids_with_a_few_letters_are_not_lost(column):
    cells = [*map(str, range(100)), "C1", "C2", "C3"]
    assert column(cells)[0] == cells


def test_other_columns_settle_the_decimal_mark(read):
    table = read("a;b\n1.234;0,5\n5.678;1,5\n")
    assert (table.arrow["a"].to_pylist(), table.warnings) == ([1234, 5678], ())


def test_codes_under_a_heading_that_names_a_time_stay_as_typed(column):
    assert column(["0930", "1415"], name="time") == (["0930", "1415"], "")


def test_signs_become_units(read):
    assert read("a,b,c\n5%,€3,1\n").units == {"a": "%", "b": "€"}


def test_eight_digits_are_dates_only_under_a_heading_that_says_so(column):
    assert column(["20240131"], name="order_date")[0] == [date(2024, 1, 31)]
    assert column(["20240131"], name="order")[0] == [20240131]


@pytest.mark.parametrize(
    ("cells", "options", "expected"),
    [
        (["1,234"], {"decimal": "comma"}, [1.234]),
        (["1.234"], {"thousands": "."}, [1234]),
        (["1_234"], {"thousands": "_"}, [1234]),
        (["1 234"], {"thousands": "none"}, ["1 234"]),
        (["5%"], {"strip_symbols": False}, ["5%"]),
        (["-999", "1"], {"missing": ("-999",)}, [None, 1]),
        (["NA", "Oslo"], {"missing": ()}, ["NA", "Oslo"]),
        (["1", "0"], {"true_values": ("1",), "false_values": ("0",)}, [True, False]),
        (["01/02/2024"], {"day_first": True}, [date(2024, 2, 1)]),
        (["2024 day 32"], {"date_format": "%Y day %j"}, [date(2024, 2, 1)]),
        (["2024-07-01 14:00"], {"timezone": "Europe/Oslo"}, [datetime(2024, 7, 1, 12, tzinfo=UTC)]),
        (["1", "NA"], {"text_columns": (" X",)}, ["1", "NA"]),
    ],
)
def test_each_guess_can_be_overridden(column, cells, options, expected):
    values, warnings = column(cells, **options)
    assert same(values, expected)
    assert not warnings


def test_a_time_that_occurs_twice_is_pointed_out(column):
    values, warnings = column(["2024-10-27 02:30"], timezone="Europe/Oslo")
    assert values[0].astimezone(UTC) == datetime(2024, 10, 27, 0, 30, tzinfo=UTC)
    assert "change of the clocks" in warnings


def test_a_spreadsheets_day_counts_are_pointed_out_and_read_on_request(column):
    values, warnings = column(["45292"], name="date")
    assert values == [45292]
    assert "date_format: excel" in warnings
    assert column(["45292"], name="date", date_format="excel") == ([date(2024, 1, 1)], "")
    assert column(["45292.5"], name="date", date_format="excel")[0] == [datetime(2024, 1, 1, 12)]
    assert column(["45292"], name="candidates") == ([45292], "")
