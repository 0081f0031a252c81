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
