"""The change in a headline tile is against the like time before, and says which that is."""

import numpy as np
import pandas as pd
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from tests.model.test_calendar import AWKWARD, DAYS, MONTHS
from tests.support import board_of, guides_styled

WEEKDAYS = ["monday", "tuesday", "wednesday", "thursday", "friday", "saturday", "sunday"]
JUNE = {"min": "2024-06-01", "before": "2024-07-01"}


def said(guide):
    return guide if isinstance(guide, str) else "".join(map(said, guide.children))


def tile(times, when, x=100, compare="period", measure="sum(x)", **layout):
    """The words of its change, if it has one, and the view's note."""
    view = {"type": "numbers", "measures": [measure], "time": "at", "compare": compare}
    layout = {"filters": {"at": when} if when else {}, "views": {"v": view}, **layout}
    frame = board_of(pd.DataFrame({"at": times, "x": x}), layout).views["v"].draw()
    return "".join(map(said, guides_styled(frame.guides, "change"))), frame.note


def dated(first, last, every="D"):
    return pd.date_range(first, last, freq=every)


@pytest.mark.parametrize("every", ["MS", "ME", "WOM-2TUE", "BME"])
@pytest.mark.parametrize(
    ("when", "compare", "on"),
    [
        ({"this": "month"}, "period", "April 2025"),
        ({"this": "month"}, "year", "May 2024"),
        ("March 2024", "period", "February 2024"),
        ({"this": "quarter"}, "period", "1 Jan – 28 Feb"),
        ({"this": "year"}, "period", "1 Jan – 31 May 2024"),
        ("2024", "period", "2023"),
        ({"last": "1 month"}, "period", "April 2025"),
    ],
)
def test_flat_monthly_data_does_not_change_on_whatever_day_it_is_dated(every, when, compare, on):
    assert (
        tile(dated("2023-01", "2025-05-31", every), when, compare=compare)[0]
        == f"No change on {on}"
    )


@pytest.mark.parametrize(
    ("times", "when", "compare", "on"),
    [
        (dated("2023-07", "2024-06", "MS"), {"last": "1 month"}, "period", "May 2024"),
        (dated("2023-07", "2024-07", "ME"), {"last": "3 months"}, "period", "Q1 2024"),
        (dated("2024-04", "2024-06-10"), JUNE, "period", "1–10 May"),
        (dated("2024-04", "2024-06-10"), {"min": "2024-06-01"}, "period", "1–10 May"),
        (dated("2023-04", "2024-06-10"), JUNE, "year", "1–10 Jun 2023"),
        (dated("2024-04", "2024-06-12"), {"this": "week"}, "period", "3–5 Jun"),
        (dated("2023-04", "2024-06-12"), {"this": "week"}, "year", "12–14 Jun 2023"),
        (dated("2024-04", "2024-06-07"), {"last": "7 days"}, "period", "25–31 May"),
        (dated("2023-01", "2024-06-10"), {"in": "2024-02-29"}, "year", "28 Feb 2023"),
        (dated("2023", "2024-06"), ["2024-05", "2024-03"], "year", "parts of 1 Mar – 31 May 2023"),
        (dated("2024-04", "2024-06-10 09:00", "h"), JUNE, "period", "1–10 May, to 10:00"),
        (dated("2024-04", "2024-06-10 23:00", "h"), JUNE, "period", "1–10 May"),
        (
            dated("2024-04", "2024-06-10 09:30", "10min"),
            {"this": "day"},
            "period",
            "9 Jun, to 09:30",
        ),
        (
            dated("2024-06", "2024-06-10 09:00", "h"),
            {"last": "3 hours"},
            "period",
            "10 Jun, 04:00–07:00",
        ),
        (
            dated("2024-01", "2024-12", "W-MON"),
            "2024-07",
            "period",
            "the 5 weeks of 27 May – 24 Jun",
        ),
        (dated("2024-01", "2024-12", "W-SAT"), "2024-07", "period", "the 4 weeks of 8–29 Jun"),
        (dated("2024-01", "2024-12", "W-SAT"), {"last": "1 week"}, "period", "the week of 23 Nov"),
        (dated("2023-01", "2024-12", "W-MON"), "2024-07", "year", "the 5 weeks of 3–31 Jul 2023"),
        (dated("2022-01", "2024-04", "QS"), {"this": "year"}, "period", "1 Jan – 30 Jun 2023"),
    ],
)
def test_flat_data_does_not_change(times, when, compare, on):
    assert tile(times, when, compare=compare)[0] == f"No change on {on}"
    x = np.arange(len(times)) ** 2
    change, _ = tile(times, when, x, compare)
    window = 'earlier(sum(x), "year")' if compare == "year" else "earlier(sum(x))"
    views = {"v": {"type": "numbers", "measures": [window]}}
    board = board_of(pd.DataFrame({"at": times, "x": x}), {"filters": {"at": when}, "views": views})
    assert change.endswith(
        f"({board.viewer.quantity(window).text(board.views['v'].as_table().iloc[0, 0])})"
    )


@pytest.mark.parametrize(("every", "newest"), [("BME", "2024-06-30"), ("WOM-2TUE", "2024-10-31")])
@pytest.mark.parametrize("months", [1, 3, 12])
def test_the_last_months_of_monthly_data_hold_as_many_records(every, newest, months):
    table = {"at": dated("2023-01", newest, every)}
    views = {"v": {"type": "numbers", "measures": ["count()"]}}
    board = board_of(table, {"filters": {"at": {"last": f"{months} months"}}, "views": views})
    assert board.views["v"].as_table().iloc[0, 0] == months


def test_a_month_that_ends_late_in_its_last_day_is_whole():
    times = dated("2024-06", "2024-08-31 23:30", "10min")
    assert tile(times, "2024-08")[0] == "▼ <0.1% on July 2024 (446,400)"


@settings(max_examples=25, deadline=None, derandomize=True)
@given(
    st.sampled_from(AWKWARD[:9]),
    st.sampled_from(["week", "month", "quarter", "year"]),
    st.sampled_from(["this", "previous"]),
    st.integers(0, 10**6),
)
def test_the_earlier_total_is_that_of_pandas_periods(place, unit, relation, seed):
    random = np.random.default_rng(seed)
    weekday, month = random.integers(7), random.integers(12)
    end = pd.Timestamp(place[1]) + pd.Timedelta(days=random.integers(200), hours=12)
    days = pd.date_range(end=end, periods=1200)
    x = pd.Series(random.integers(1, 9, len(days)), days)
    ends = MONTHS[month - 1]
    frequency = {"week": f"W-{DAYS[weekday - 1]}", "month": "M", "quarter": f"Q-{ends}"}
    period = end.to_period(frequency.get(unit, f"Y-{ends}")) - int(relation == "previous")
    before = x[days.to_period(period.freq) == period - 1]
    if relation == "this" and unit == "week":
        before = before[: end - pd.Timedelta(weeks=1)]
    elif relation == "this":
        last = end - pd.DateOffset(months={"month": 1, "quarter": 3, "year": 12}[unit])
        before = before[: last + pd.offsets.MonthEnd(0) if end.is_month_end else last]
    starts = pd.Timestamp(2000, month + 1, 1).month_name()
    calendar = {"week_starts": WEEKDAYS[weekday], "year_starts": starts}
    change, _ = tile(days.tz_localize(place[0]), {relation: unit}, x.to_numpy(), calendar=calendar)
    is_equal = x[days.to_period(period.freq) == period].sum() == before.sum()
    assert change.startswith("No change") if is_equal else change.endswith(f"({before.sum():,})")


@pytest.mark.parametrize(
    ("when", "note"),
    [
        (None, "To compare, filter at to a period"),
        ("2024-04", "There is no earlier data"),
        ("2024-05", "The data covers only a part of April 2024"),
        ("2024-07", "The data does not reach this time"),
        ({"this": "month", "missing": True}, "Leave out records with no at"),
    ],
)
def test_what_cannot_be_compared_fairly_has_no_change_but_a_reason(when, note):
    change, found = tile([*dated("2024-04-15", "2024-06-10"), pd.NaT], when)
    assert not change
    assert found.startswith(note)


def test_a_year_whose_records_start_after_a_holiday_is_whole():
    days = dated("2023-01-03", "2024-12-31", "B")
    before = 100 * (days.year == 2023).sum()
    assert tile(days, "2024")[0].endswith(f"on 2023 ({before:,})")


def test_the_change_obeys_other_filters_and_is_not_the_selections():
    days = dated("2024-04", "2024-05-31")
    picks = {"keep": [{"where": {"x": {"max": 10}}}], "selection": {"where": {"x": {"max": 2}}}}
    change, note = tile(days, "2024-05", days.day + days.month - 4, **picks)
    assert change == "Overall: ▼ 1.8% on April 2024 (55)"
    assert note.startswith("Compares May 2024 with April 2024.")


def test_a_tile_with_no_time_goes_by_the_calendars():
    views = {"v": {"type": "numbers", "measures": ['running(sum(x), "year")'], "compare": "year"}}
    change, _ = tile(dated("2023-01", "2024-06-10"), JUNE, views=views, calendar={"time": "at"})
    assert change == "▲ 0.6% on 1–10 Jun 2023 (16,100)"


def test_a_moving_total_of_an_unfinished_month_is_set_against_as_many_months():
    change, _ = tile(dated("2023-01", "2024-06-10"), JUNE, measure="moving(sum(x), 3)")
    assert change == "No change on 1–10 May"
