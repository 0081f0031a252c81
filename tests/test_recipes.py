"""Each recipe of the manual gives the numbers that pandas does."""

import re

import pandas as pd
import pytest

from dashboard.catalog import load
from dashboard.catalog.scopes import seen_by
from dashboard.page.board import Board
from tests.support import ROOT

PAGE = (ROOT / "docs" / "building" / "recipes.md").read_text()


@pytest.fixture
def answer(tmp_path):
    def of(heading, user=None):
        layout = re.search(f"## .*{heading}.*\n\n```yaml\n((?s:.*?))```", PAGE)[1]
        (path := tmp_path / "recipe.yaml").write_text(
            layout.replace("path: ", f"path: {ROOT}/data/")
        )
        dashboard = load(path)
        dashboard = seen_by(dashboard, user, ()) if user else dashboard
        table = Board(dashboard).views["answer"].as_table()
        return table.set_index(table.columns[0])

    return of


@pytest.fixture(scope="module")
def countries():
    return pd.read_csv(ROOT / "data" / "countries.csv")


@pytest.fixture(scope="module")
def flights():
    return pd.read_parquet(ROOT / "data" / "flights.parquet")


def assert_same(found, wanted):
    assert found[wanted.index.tolist()].tolist() == pytest.approx(wanted.tolist())


def test_growth_on_last_year(answer, countries):
    people = countries.groupby(["year", "continent"]).population.sum()
    assert_same(answer("last year").growth, people[2010] / people[2009] - 1)


def test_the_gap_to_a_target(answer, flights):
    arrived = flights.dropna(subset="arr_delay")
    on_time = (arrived.arr_delay <= 15).groupby(arrived.origin, observed=True).mean()
    assert_same(answer("target").gap, on_time - 0.8)


def test_a_rate_for_each_head(answer, countries):
    known = countries[countries.year == 2010].dropna(subset="gdp").groupby("continent")
    assert_same(answer("each head").per_head, known.gdp.sum() / known.population.sum())


def test_cohorts(answer, flights):
    first = flights.groupby("tailnum", observed=True).month.transform("min")
    wanted = flights[flights.month - first == 2].groupby(first).tailnum.nunique()
    table = answer("started together")
    assert_same(table[table.months_since == 2].aircraft, wanted)


def test_a_weighted_mean(answer, countries):
    year = countries[countries.year == 2010]
    years = (year.life_expectancy * year.population).groupby(year.continent).sum()
    wanted = years / year.groupby("continent").population.sum()
    assert_same(answer("weighted survey")["mean(life_expectancy)"], wanted)


def test_a_managers_own_rows(answer, flights):
    wanted = flights[flights.carrier == "UA"].groupby("origin", observed=True).size()
    assert_same(answer("manager", "UA")["count()"], wanted)
