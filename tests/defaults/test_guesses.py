"""Whatever a first dashboard guesses must not mislead."""

import json

import numpy as np
import pandas as pd
import pytest

from dashboard import Explorer
from dashboard.catalog import dashboard_of, load
from dashboard.catalog.carrying import fitted
from dashboard.cli import main
from dashboard.model.names import is_named_as_code
from dashboard.page.board import Board
from dashboard.wording.shared_starts import differing_parts
from tests.support import ROOT, board_of, guides_styled, table_of

FILES = ROOT / "tests" / "data" / "unfamiliar"
DAYS = pd.date_range("2024-01-01", periods=60, freq="5D")


def axes(state):
    return state.settings("parallel")["axes"]


def test_currencies_are_totalled_apart():
    board, frame = board_of(FILES / "mixed-currency.csv"), pd.read_csv(FILES / "mixed-currency.csv")
    expected = frame.groupby("currency").amount.sum().to_dict()
    for view in ("pivot", "trend", "histogram"):
        found = board.views[view].as_table().groupby("currency", observed=True).amount_sum.sum()
        assert found.to_dict() == pytest.approx(expected)
    assert "numbers" not in board.views


@pytest.mark.parametrize(
    ("value", "unit", "units"),
    [
        ("Amount", "Currency Code", ["ARS", "CLP"]),
        ("price", "paid in", ["usd", "eur", "gbp"]),
        ("Quantity", "Quantity Unit", ["kg", "l"]),
        ("Value", "Indicator Name", ["GDP", "Births"]),
        ("OBS_VALUE", "UNIT_MEASURE", ["PC", "THS"]),
        ("amount", "currency", ["EUR", "USD", None]),
    ],
)
def test_no_total_mixes_units_even_in_a_view_that_is_added(value, unit, units):
    frame = pd.DataFrame({"day": DAYS, value: np.arange(60) * 7.5 % 41, unit: np.resize(units, 60)})
    frame["country"] = np.resize(["France", "Spain", "Peru", "Chad", "Mali"], 60)
    state = board_of(frame).viewer.state
    assert state.settings("trend")["by"] == state.settings("map")["facet"] == unit
    ((name, measure),) = state.measures.items()
    layout = {"measures": {name: measure.expression}, "views": {"it": {"type": "numbers"}}}
    assert Explorer(frame, layout).totals("it")[name].isna().all()
    one = Explorer(frame, layout | {"filters": {unit: units[:1]}}).totals("it")[name].iloc[0]
    own = frame[value][frame[unit] == units[0]]
    assert one == pytest.approx(own.agg(name.rpartition("_")[2]))


@pytest.mark.parametrize(
    ("value", "other"),
    [("amount_usd", "currency"), ("Quantity", "currency"), ("Sales", "Business unit")],
)
def test_what_has_one_unit_is_added(value, other):
    board = board_of({value: [10.5, 20, 40, 5], other: ["one", "two"] * 2}, {"about": value})
    assert board.views["numbers"].as_table().iloc[0, 0] == 75.5


def test_a_few_orders_get_their_revenue_along_the_fullest_time():
    board, frame = board_of(FILES / "first-orders.csv"), pd.read_csv(FILES / "first-orders.csv")
    trend = board.viewer.state.settings("trend")
    assert (trend["time"], trend["measure"]) == ("Created at", "sum(Total)")
    assert board.views["numbers"].as_table().iloc[0, 0] == frame.Total.sum()
    assert board_of({"day": DAYS[:3], "n": [4, 1, 9]}).viewer.state.settings("trend")["time"]


def test_years_as_columns_get_a_trend_and_circles_of_the_last():
    frame = pd.read_csv(FILES / "first-years.csv", index_col=0)
    board = board_of(FILES / "first-years.csv")
    assert board.viewer.state.settings("map")["size"] == "mean(`2015`)"
    curve = board.views["trend"].as_element()
    assert curve["Year"].tolist() == list(range(2000, 2016))
    np.testing.assert_allclose(curve["Mean"], frame.mean())
    assert board.views["trend"].draw().note == ""


def test_a_trend_along_years_has_a_line_for_each_group():
    frame = {"kind": [*"aab"], "FY 2021": [1, 3, 10], "FY 2020": [2, 6, 20]}
    view = {"type": "trend", "years": ["FY 2021", "FY 2020"], "by": "kind"}
    trend = board_of(frame, {"views": {"it": view}}).views["it"]
    lines = trend.as_element()
    assert {kind: lines[kind]["Mean"].tolist() for kind in "ab"} == {"a": [4, 2], "b": [20, 10]}
    assert trend.draw().marks


def test_margins_of_error_get_no_axis():
    assert {name[-1] for name in axes(load(FILES / "first-wide.csv").state)} == {"E"}


def test_ids_margins_and_empty_columns_are_not_chosen():
    random = np.random.default_rng(0)
    shunned = "countyid", "statefips", "GEOID", "income_moe", "rent_se", "Std. Error", "lower_ci"
    frame = {name: random.integers(1, 900, 200) for name in (*shunned, "paid", "humid")}
    frame["sales"] = np.where(np.arange(200) % 5, np.nan, random.normal(size=200))
    state = board_of(frame).viewer.state
    assert {*axes(state), *state.about} == {"paid", "humid"}


@pytest.mark.parametrize("name", ["unpaid", "fatty acid", "is_valid", "hybrid", "turkey", "covid"])
def test_a_word_that_ends_like_an_id_is_none(name):
    assert not is_named_as_code(name)


def test_a_sweep_has_its_inputs_and_then_its_value():
    assert axes(load(FILES / "first-sweep.csv").state) == ("params_kind", "params_depth", "value")


def test_long_questions_go_by_the_parts_that_differ():
    desserts = ["Apple pie", "Sorbet", "Trifle", "Flan", "Brownie", "Cheesecake"]

    def heads(layout):
        guides = board_of(FILES / "long-questions.csv", layout).views["parallel"].draw().guides
        return [each.children[0] for each in guides_styled(guides, "label")]

    assert heads({}) == [*desserts, "Age"]
    listed = heads({"views": {"parallel": {"type": "parallel"}}})
    assert listed == ["Age", *(f"…{each}" for each in desserts)]
    likert = load(FILES / "long-questions.csv").state.settings("likert")
    assert likert["title"].endswith("the one you like least.")


@pytest.mark.parametrize(
    ("names", "parts"),
    [
        (["How good is it? [Price]", "How good is it? [Print]"], ["…Price", "…Print"]),
        (["Estimate!!Pay band 1", "Estimate!!Pay band 2"], ["…band 1", "…band 2"]),
        (["params_learning_rate", "params_depth"], []),
        (["bill_length", "bill_length2"], []),
    ],
)
def test_only_a_long_shared_start_is_left_out(names, parts):
    assert sorted(differing_parts(names).values()) == parts


@pytest.mark.parametrize(("scale", "is_offered"), [(1, True), (3, False)])
def test_a_weight_that_averages_one_is_offered_and_not_applied(scale, is_offered, tmp_path, capfd):
    random = np.random.default_rng(0)
    weights = random.gamma(3, size=300)
    frame = pd.DataFrame({"weight": scale * weights / weights.mean(), "x": random.normal(size=300)})
    board = board_of(frame)
    assert (board.header.describe()["weighting"] == "Not weighted") == is_offered
    frame.to_csv(tmp_path / "t.csv", index=False)
    main(["init", str(tmp_path / "t.csv")])
    assert ("\n# weight: weight\n" in capfd.readouterr().out) == is_offered


@pytest.mark.parametrize(
    ("name", "unit"), [("time", "s"), ("createdAt", "ms"), ("event_ts", "us"), ("timestamp", "ns")]
)
def test_epoch_numbers_become_times(name, unit):
    numbers = DAYS.as_unit(unit).asi8
    explorer = Explorer(pd.DataFrame({name: numbers, "n": np.arange(60) % 7}))
    assert explorer.active()[name].tolist() == DAYS.tz_localize("UTC").tolist()
    assert explorer.totals("trend").columns[0] == name


@pytest.mark.parametrize("name", ["phone", "order_id", "revenue", "time_id", "cpu_time", "format"])
def test_other_large_numbers_stay_numbers(name):
    assert board_of({name: DAYS.as_unit("s").asi8}).viewer.columns[name].type == "integer"


def test_what_was_stored_about_epoch_numbers_keeps_its_records():
    seconds = DAYS.as_unit("s").asi8
    table, picks = table_of({"ts": seconds}), {"filters": {"ts": {"min": int(seconds[50])}}}
    bare = dashboard_of(table, {})
    link, lost = fitted(picks | {"views": {"rows": {"type": "records"}}}, bare)
    assert not lost
    for state in (dashboard_of(table, picks).state, link):
        board = Board(bare)
        board.viewer.session.change(state)
        assert board.viewer.count(state.active) == 10


def test_a_third_coordinate_is_z_but_for_those_who_named_it_elevation(tmp_path):
    points = [{"geometry": {"type": "Point", "coordinates": [9, 50, z]}} for z in (5, 30, 70)]
    path = tmp_path / "quakes.geojson"
    path.write_text(json.dumps({"type": "FeatureCollection", "features": points}))
    bare = load(path)
    assert list(bare.engine.columns) == ["latitude", "longitude", "z"]
    (layout := tmp_path / "old.yaml").write_text(
        "data: {path: quakes.geojson}\ncomputed: {m: elevation * 1000}\nfilters: {m: {min: 9000}}"
    )
    assert Explorer(layout).active()["elevation"].tolist() == [30, 70]
    link, lost = fitted({"filters": {"elevation": {"min": 50}}}, bare)
    board = Board(bare)
    board.viewer.session.change(link)
    assert (lost, board.viewer.count(link.active)) == ([], 1)
