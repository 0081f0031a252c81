"""The bundled tables hold the facts that their sources publish."""

from pathlib import Path

import pandas as pd
import pyarrow as pa
import pyarrow.parquet as pq
import pytest

DATA = Path(__file__).parents[2] / "data"


@pytest.fixture(scope="module")
def flights():
    return pd.read_parquet(DATA / "flights.parquet")


def test_every_flight_is_kept(flights):
    assert len(flights) == 336_776
    assert flights["airline"].notna().all()


def test_delayed_flights_match_the_known_counts(flights):
    delayed = flights["dep_delay"].between(30, 120)
    assert delayed.sum() == 39_690
    assert (delayed & flights["carrier"].isin(["AA", "UA"])).sum() == 9_364


def test_missing_values_stay_missing_in_integer_columns(flights):
    assert flights["arr_delay"].isna().sum() == 9_430
    schema = pq.read_schema(DATA / "flights.parquet")
    for name in ["dep_time", "dep_delay", "arr_time", "arr_delay", "air_time"]:
        assert pa.types.is_integer(schema.field(name).type), name


def test_flights_to_unlisted_airports_have_no_coordinates(flights):
    unplaced = flights[flights["lat"].isna() | flights["lon"].isna()]
    assert len(unplaced) == 7_602
    assert set(unplaced["dest"]) == {"BQN", "PSE", "SJU", "STT"}


def test_a_flight_is_named_by_carrier_and_number(flights):
    first = flights.iloc[0]
    assert (first["flight"], first["origin"], first["dest"]) == ("UA 1545", "EWR", "IAH")


def test_times_are_on_the_new_york_clock(flights):
    times = flights["time_hour"].dt
    assert str(times.tz) == "America/New_York"
    assert (times.hour == flights["sched_dep_time"] // 100).all()
    assert (times.day == flights["day"]).all()


def test_cars_are_complete_with_readable_years_and_origins():
    cars = pd.read_csv(DATA / "cars.csv")
    assert len(cars) == 392
    assert cars.notna().all(axis=None)
    assert (cars["year"].min(), cars["year"].max()) == (1970, 1982)
    assert cars["origin"].value_counts().to_dict() == {
        "North America": 245,
        "Asia": 79,
        "Europe": 68,
    }


def test_every_country_has_every_year():
    countries = pd.read_csv(DATA / "countries.csv")
    years = countries.groupby("country")["year"].agg(list)
    assert len(years) == 185
    assert all(each == list(range(1960, 2017)) for each in years)


def test_countries_keep_their_missing_values_and_gain_gdp_per_person():
    countries = pd.read_csv(DATA / "countries.csv")
    missing = countries.isna().sum()
    assert missing[missing > 0].to_dict() == {
        "population": 185,
        "fertility": 187,
        "infant_mortality": 1_453,
        "gdp": 2_972,
        "gdp_per_capita": 2_972,
    }
    algeria = countries.set_index(["country", "year"]).loc["Algeria", 1960]
    assert algeria["gdp_per_capita"] == pytest.approx(13_828_152_297 / 11_124_892, abs=0.05)
