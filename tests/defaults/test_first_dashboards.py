"""What a table shows with no layout."""

import numpy as np
import pandas as pd
import pytest

from dashboard.catalog import load
from dashboard.drawing.geometry.ticks import ticks
from dashboard.page.board import Board
from dashboard.suggest.roles import role_of
from tests.support import ROOT, board_of

FILES = ROOT / "tests" / "data" / "unfamiliar"


def axes(state):
    return state.views["parallel"].settings["axes"]


def test_sales_get_headline_numbers_and_no_codes():
    dashboard = load(FILES / "orders.csv")
    state, board = dashboard.state, Board(dashboard)
    assert {"Sales", "Profit"} <= set(axes(state))
    assert not {"Line", "Postal Code"} & set(axes(state))
    assert board.views["numbers"].as_table().iloc[0, 0] == pytest.approx(656_341.89)
    assert board.views["numbers"].as_table().columns[1] == "sum(Profit)"
    board.views["map"].resize(500, 300)
    assert "Not placed" not in board.views["map"].draw().note
    roles = {name: role_of(each) for name, each in dashboard.engine.columns.items()}
    assert [roles[name] for name in ("Line", "Order Date", "State", "Sales", "Discount")] == [
        "code",
        "time",
        "place",
        "amount",
        "rate",
    ]


def test_a_sweep_gets_its_parameters_and_objectives():
    state = load(FILES / "sweep.csv").state
    assert {name.split("_")[0] for name in axes(state)} == {"params", "values"}
    assert {state.dimension(name).scale for name in ("params_lr", "params_alpha")} == {"log"}
    assert state.label == "number"


def test_diverged_runs_do_not_flatten_the_others():
    state = load(FILES / "diverged-runs.csv").state
    assert state.dimension("lr").scale == "log"
    assert state.dimension("loss").range[1] < 100


def test_years_span_the_table_on_one_scale():
    dashboard = load(FILES / "years-as-columns.csv")
    shown, viewer = axes(dashboard.state), Board(dashboard).viewer
    assert (shown[0], shown[-1]) == ("1960", list(dashboard.engine.columns)[-1])
    assert len({(viewer.scale(name).low, viewer.scale(name).high) for name in shown}) == 1


@pytest.mark.parametrize(
    "order",
    [
        ["January", "February", "April", "December"],
        ["Mon", "Tue", "Fri", "Sun"],
        ["Strongly disagree", "Disagree", "Neutral", "Agree", "Strongly agree", "Don't know"],
        ["low", "medium", "high"],
        ["Under 2,600", "2,600 to 5,200", "5,200 to 10,400", "Above 10,400", "Refused"],
        ["<$900", "$900 - $1k", "$1k - $25k", "$25k or more"],
        ["Less than 1 year", "1-5 years", "10+ years"],
    ],
)
def test_categories_take_their_own_order_and_a_stored_shape_keeps_its_records(order):
    first = 0.9 / len(order)
    lasso = {
        "x": {"dimension": "k"},
        "y": {"dimension": "n", "range": [-1, 9]},
        "points": [[0, 0], [first, 0], [first, 1], [0, 1]],
    }
    viewer = board_of({"k": order, "n": range(len(order))}, {"selection": {"lasso": lasso}}).viewer
    assert list(viewer.columns["k"].categories) == order
    assert viewer.state.selection.x.categories[0] == min(order, key=str.casefold)


def test_numbers_among_words_go_by_size():
    order = ["0.25", "0.5", "2", "10", "sqrt"]
    assert list(board_of({"k": order[::-1]}).viewer.columns["k"].categories) == order


def test_symlog_holds_zero_and_both_signs():
    viewer = board_of({"v": [-1000.0, 0, 1000]}, {"dimensions": {"v": {"scale": "symlog"}}}).viewer
    scale = viewer.scale("v")
    np.testing.assert_allclose(
        scale.position([-1000, 0, 9]), [0, 0.5, 0.5 + np.log(10) / np.log(1001) / 2]
    )
    assert scale.number(float(scale.position(-37))) == pytest.approx(-37)
    assert [each.label for each in ticks(viewer.columns["v"], scale, 7)] == [
        "-1000",
        "-100",
        "-10",
        "0",
        "10",
        "100",
        "1000",
    ]


def test_a_treemap_of_negative_amounts_draws_magnitudes():
    layout = {"views": {"it": {"type": "treemap", "path": ["kind"], "size": "amount"}}}
    frame = board_of({"kind": list("aab"), "amount": [-1, -2, -1]}, layout).views["it"].draw()
    areas = frame.marks["active"].width * frame.marks["active"].height
    assert areas[0] / areas[1] == pytest.approx(3)
    assert "magnitudes" in frame.note


def test_a_survey_gets_its_questions_and_controls_for_who_answered():
    random = np.random.default_rng(0)
    words = ["Strongly disagree", "Disagree", "Neutral", "Agree", "Strongly agree"]
    questions = {f"q{at}": random.choice(words, 200) for at in range(5)}
    state = board_of({"team": random.choice(list("ab"), 200), **questions}).viewer.state
    assert axes(state) == (*questions, "team")
    assert state.settings("likert")["questions"] == tuple(questions)
    assert (state.controls, state.color.by) == (("team",), "q0")


def test_places_over_time_get_a_filled_map_and_a_trend():
    state = load(ROOT / "data" / "countries.csv").state
    assert state.settings("map")["place"] == "country"
    assert state.settings("map")["fill"] == state.settings("trend")["measure"]
    assert state.controls[0] == "year"


def test_a_wide_table_shows_its_price_and_what_goes_with_it():
    random = np.random.default_rng(0)
    frame = {f"part {at}": random.normal(size=400) for at in range(20)}
    frame["sale price"] = frame["part 17"] + random.normal(size=400)
    state = board_of(frame).viewer.state
    assert {"part 17", "sale price"} <= set(axes(state))
    assert state.views["scatter"].settings == {"x": "part 17", "y": "sale price", "fit": "linear"}


def test_numbers_that_name_things_or_tell_the_time_are_no_measures():
    random = np.random.default_rng(0)
    leaving, wait = random.integers(0, 2360, 300), random.normal(size=300)
    frame = {
        "flight": random.integers(1, 6000, 300),
        "dep_time": [2359, *leaving[1:]],
        "arr_time": [2359, *np.clip(leaving + random.integers(0, 900, 300), 0, 2359)[1:]],
        "wait": wait,
        "wt": wait + random.normal(size=300),
    }
    state = board_of(frame).viewer.state
    assert {*axes(state)} == {"dep_time", "arr_time", "wait", "wt"}
    assert state.views["scatter"].settings == {"x": "wt", "y": "wait", "fit": "linear"}


def test_one_family_of_measures_does_not_take_every_axis():
    random = np.random.default_rng(0)
    crowd = random.normal(size=400)
    frame = {f"stop {at}": crowd + random.normal(size=400) / 4 for at in range(15)}
    frame |= {name: random.normal(size=400) for name in ("heat", "wind")} | {"kind": [*"ab"] * 200}
    assert {"stop 0", "heat", "wind"} <= set(axes(board_of(frame).viewer.state))


def test_counts_that_are_mostly_small_get_symlog():
    counts = np.random.default_rng(0).lognormal(4, 2.5, 2000).astype(int)
    assert board_of({"cases": counts}).viewer.state.dimension("cases").scale == "symlog"


def test_months_get_no_ticks_between_them():
    viewer = board_of({"month": pd.date_range("2024-01-01", periods=3, freq="MS")}).viewer
    marks = ticks(viewer.columns["month"], viewer.scale("month"), 10)
    assert [each.label for each in marks] == ["Jan 2024", "Feb 2024", "Mar 2024"]


def test_the_last_colour_of_a_sorted_table_does_not_cover_the_others():
    frame = {"kind": np.repeat([*"ab"], 100), "x": range(200), "y": range(200)}
    layout = {"color": {"by": "kind"}, "views": {"it": {"type": "parallel", "axes": ["x", "y"]}}}
    lines = board_of(frame, layout).views["it"].draw().marks["active"]
    assert len(set(lines.color[-10:])) == 2
    assert len(set(lines.color[np.argsort(lines.y0)][:100])) == 1
