"""What real tables of several shapes show with no layout."""

import numpy as np
import pandas as pd
import pytest
from sklearn.datasets import load_breast_cancer

from dashboard.catalog import dashboard_of, load
from dashboard.layout.reader import state_of
from dashboard.layout.writer import plain_state
from tests.support import ROOT, table_of

DATA = ROOT / "tests" / "data"


@pytest.fixture(scope="module")
def tumours():
    source = load_breast_cancer(as_frame=True)
    return source.data.assign(diagnosis=source.target_names[source.target])


def test_a_wide_table_is_coloured_by_its_class_and_repeats_no_axis(tumours):
    state = dashboard_of(table_of(tumours), {}).state
    assert list(state.views) == ["numbers", "histogram", "parallel", "scatter", "box", "records"]
    assert state.color.by == "diagnosis"
    first, *measures = state.settings("parallel")["axes"]
    assert (len(measures), first) == (8, "diagnosis")
    assert tumours["mean radius"].corr(tumours["mean perimeter"]) > 0.99
    assert np.triu(tumours[measures].corr().abs(), 1).max() < 0.98


@pytest.mark.parametrize("layout", [{"color": None}, {"views": {"rows": {"type": "records"}}}])
def test_a_layout_with_its_own_colour_or_views_gets_no_default_colour(tumours, layout):
    assert dashboard_of(table_of(tumours), layout).state.color.by is None


def test_categories_stand_together_with_ribbons():
    dashboard = load(DATA / "birdstrikes.csv.gz")
    lines = dashboard.state.settings("parallel")
    are_categories = [bool(dashboard.engine.columns[name].categories) for name in lines["axes"]]
    assert lines["ribbons"]
    assert are_categories == sorted(are_categories)
    assert dashboard.state.settings("trend")["time"] == "Flight Date"
    assert dashboard.state.settings("map")["place"] == "Origin State"


def test_dates_and_places_get_a_trend_and_a_map_and_no_scatter_of_either():
    state = load(DATA / "bird-migration.csv.gz").state
    assert "scatter" not in state.views
    assert (state.settings("trend")["time"], state.settings("trend")["by"]) == ("date", "species")
    assert state.views["map"].settings == {"latitude": "lat", "longitude": "lon"}
    assert state.color.by == "species"


def test_a_daily_series_shows_a_mean_over_time_and_not_its_flat_count():
    days = pd.date_range("2020-01-01", periods=700, tz="Europe/Paris")
    frame = pd.DataFrame({"day": days, "warmth": 9 * np.sin(np.arange(700) / 58)})
    settings = dashboard_of(table_of(frame), {}).state.views["trend"].settings
    assert (settings["time"], settings["measure"]) == ("day", "mean(warmth)")


def test_a_code_and_its_name_are_not_both_chosen():
    rows = np.arange(120)
    frame = pd.DataFrame({"dept": rows % 3, "team": rows % 3, "shift": rows // 40}).map(
        "v{}".format
    )
    state = dashboard_of(table_of(frame), {"about": "shift"}).state
    assert state.settings("parallel")["axes"] == ("shift", "dept")


def test_a_default_dashboard_survives_being_written_and_read():
    dashboard = load(DATA / "birdstrikes.csv.gz")
    plain = plain_state(dashboard.state, dashboard.engine.columns)
    assert state_of(plain, dashboard.engine) == dashboard.state
