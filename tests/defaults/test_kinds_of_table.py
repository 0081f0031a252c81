"""Panels, events, coded surveys, trials and indices each get the dashboard that suits them."""

import numpy as np
import pandas as pd
import pytest

from dashboard.catalog import dashboard_of
from dashboard.catalog.carrying import fitted, portable
from dashboard.wording.shared_starts import differing_parts
from tests.support import board_of, table_of

COUNTRIES = ["France", "Spain", "Peru", "Chad", "Mali", "Italy", "Kenya", "Japan"]


@pytest.fixture
def random():
    return np.random.default_rng(0)


@pytest.fixture
def panel(random):
    years = pd.MultiIndex.from_product([COUNTRIES, range(2010, 2016)], names=["country", "year"])
    frame = years.to_frame(index=False).assign(law=random.choice(["old", "new"], 48))
    frame["wage"] = random.normal(30, 5, 48)
    frame["population"] = np.repeat(np.geomspace(1e6, 9e7, 8), 6) * random.uniform(1, 1.1, 48)
    frame["burglaries"] = (frame.population * random.uniform(2e-3, 4e-3, 48)).round()
    frame.loc[3, "burglaries"] = np.nan
    return frame


def headline(board):
    return board.views["numbers"].as_table().iloc[0, 0]


def test_a_panel_ranks_and_names_its_members_and_doubts_none(panel):
    board = board_of(panel)
    state = board.viewer.state
    assert (state.settings("histogram")["dimension"], state.label) == ("country", "country")
    assert "histogram" in state.grid[0]
    for view in ("trend", "histogram", "map"):
        assert "fewer than" not in board.views[view].draw().note
    dashboard = dashboard_of(table_of(panel), {})
    assert fitted(portable(state, dashboard), dashboard) == (state, [])
    assert board_of(panel, {"data": {"label": None}}).viewer.state.label is None


def test_events_at_an_even_pace_are_still_a_sample_of_each_place(random):
    frame = {
        "day": pd.date_range("2024-01-01", periods=100).repeat(6),
        "country": ["Chad", *random.choice(COUNTRIES[:3], 599)],
        "price": random.normal(100, 20, 600),
    }
    board = board_of(frame)
    assert "fewer than 30" in board.views["map"].draw().note
    assert board.viewer.state.label is None


@pytest.mark.parametrize("filters", [{}, {"law": ["new"]}])
def test_what_grows_with_the_population_is_shown_for_each_head(panel, filters):
    board = board_of(panel, {"about": "burglaries", "filters": filters})
    held = panel.dropna()[lambda rows: rows.law.isin(filters.get("law", rows.law))]
    assert headline(board) == pytest.approx(1e5 * held.burglaries.sum() / held.population.sum())
    sums = held.groupby("country")[["burglaries", "population"]].sum()
    bars = board.views["histogram"].as_table().set_index("country").iloc[:, 0].dropna()
    assert bars.to_dict() == pytest.approx((1e5 * sums.burglaries / sums.population).to_dict())
    assert headline(board_of(panel, {"about": "wage"})) == pytest.approx(panel.wage.mean())


def test_people_are_added_over_places_but_not_over_years(panel):
    latest = panel[panel.year == 2015]
    about = {"about": "population"}
    assert headline(board_of(latest, about)) == pytest.approx(latest.population.sum())
    assert headline(board_of(panel, about)) == pytest.approx(panel.population.mean())


def test_the_title_says_what_a_table_is_about(panel):
    assert board_of(panel, {"title": "Burglaries"}).viewer.state.about == ("burglaries",)
    assert board_of(panel, {"title": "Countries"}).viewer.state.about == ("wage",)


def test_a_survey_coded_around_zero_shows_every_question_by_name(random):
    questions = {f"q{at}": random.integers(-2, 3, 300) for at in range(20)}
    frame = {"age": random.integers(18, 90, 300), "party": random.integers(1, 8, 300), **questions}
    state = board_of(frame).viewer.state
    assert state.settings("likert")["questions"] == tuple(questions)
    assert state.settings("histogram")["dimension"] == "party"
    bars = board_of(frame, size=(660, int(state.heights[0].removesuffix("px")) - 60))
    assert "crowded" not in bars.views["likert"].draw().note


@pytest.mark.parametrize(
    ("values", "about"),
    [(["0_placebo", "1_drug"], ("outcome", "group")), (["Quality control", "Sales"], ("outcome",))],
)
def test_a_trial_is_about_its_arms(random, values, about):
    frame = {"group": values * 50, "outcome": random.choice(["ill", "well"], 100)}
    assert board_of(frame).viewer.state.about == about


def test_marks_out_of_ten_are_no_takings_and_the_last_score_is_the_whole(random):
    names = "tax_revenue", "tax_income", "courts", "press", "roads"
    frame = pd.DataFrame({name: [10, *random.uniform(0, 10, 49)] for name in names})
    frame["tax_score"], frame["full_score"] = frame.iloc[:, :2].mean(axis=1), frame.mean(axis=1)
    assert board_of(frame).viewer.state.about == ("full_score",)
    revenue = headline(board_of(frame, {"about": "tax_revenue"}))
    assert revenue == pytest.approx(frame.tax_revenue.mean())


def test_one_site_gets_no_map_and_its_time_one_axis(random):
    frame = {"day": pd.date_range("2024-01-01", periods=60), "ozone": random.normal(size=60)}
    frame |= {"day_decimal": 2024 + np.arange(60) / 366, "latitude": 36.5, "longitude": -78.5}
    state = board_of(pd.DataFrame(frame)).viewer.state
    assert "map" not in state.views
    assert state.settings("parallel")["axes"] == ("ozone", "day")


def test_two_names_among_many_keep_the_start_that_says_what_they_are():
    pair = ["complaints_by_customers", "complaints_by_staff"]
    assert differing_parts([*pair, "year", "shop", "sales"]) == {}
    assert sorted(differing_parts(pair).values()) == ["…customers", "…staff"]


@pytest.mark.parametrize(("by", "means"), [(None, ["6"]), ("kind", ["2", "14"])])
def test_a_trend_along_years_tells_the_nearest_year(by, means):
    frame = {"kind": [*"aab"], "FY 2021": [1, 3, 14], "FY 2020": [2, 6, 20]}
    view = {"type": "trend", "years": ["FY 2021", "FY 2020"], "by": by, "few_records": 0}
    scene = board_of(frame, {"views": {"it": view}}).views["it"].arrange()
    box = scene.plane.box
    focus = scene.focus((box.right - 5, box.top + 5), None)
    assert focus.title == "FY 2021"
    assert [text.split()[0] for _, text in focus.tip] == means
