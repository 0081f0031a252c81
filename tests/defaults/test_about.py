"""A first dashboard is built around what its owner says that the table is about."""

import numpy as np
import pandas as pd
import pytest

from dashboard import Explorer
from dashboard.catalog import dashboard_of, load
from dashboard.catalog.carrying import fitted, portable
from dashboard.catalog.scopes import seen_by
from dashboard.cli import main
from dashboard.model.errors import UserError
from dashboard.page.board import Board
from tests.support import board_of, perform, table_of


@pytest.fixture(scope="module")
def shop():
    """Profit follows Discount and Brand, and returns follow Wait and Channel."""
    random, size = np.random.default_rng(0), 1200
    frame = pd.DataFrame({f"noise {at}": random.normal(size=size) for at in range(12)})
    frame["Day"] = pd.Timestamp("2023-01-01") + pd.to_timedelta(random.integers(0, 700, size), "D")
    for name, values in {"Region": "NESW", "Brand": "abc", "Channel": ["web", "shop"]}.items():
        frame[name] = random.choice(list(values), size)
    frame["Country"] = random.choice(["France", "Spain", "Italy", "Peru"], size)
    frame["Discount"], frame["Wait"] = random.uniform(size=size), random.gamma(3, size=size)
    frame["Sales"] = random.gamma(5, 20, size)
    frame["Profit"] = random.normal(90 - 80 * frame.Discount + 40 * (frame.Brand == "a"), 10)
    frame["Profit in cents"] = 100 * frame.Profit
    frame["Outlook"] = pd.cut(frame.Profit, [-99, 30, 70, 999], labels=[*"xyz"]).astype(str)
    frame["Returned"] = random.normal(frame.Wait + 3 * (frame.Channel == "web")) > 6
    return frame


def about(frame, *names, **layout):
    board = board_of(frame, {"about": list(names), **layout})
    assert [each.message["error"] for each in board.updates() if "error" in each.message] == []
    return board, board.viewer.state


def headline(board):
    return board.views["numbers"].as_table().iloc[0, 0]


def test_a_number_gets_what_bears_on_it_and_nothing_that_restates_it(shop):
    board, state = about(shop, "Profit")
    assert headline(board) == pytest.approx(shop.Profit.sum())
    assert state.settings("trend")["measure"] == "sum(Profit)"
    assert state.views["box"].settings == {"value": "Profit", "by": "Brand"}
    assert state.views["scatter"].settings == {"x": "Discount", "y": "Profit", "fit": "linear"}
    assert "sum(Profit)" in state.views["map"].settings.values()
    axes = state.settings("parallel")["axes"]
    assert axes[:2] == ("Profit", "Discount")
    assert "Brand" in axes
    assert not {"Profit in cents", "Outlook"} & {*axes}


@pytest.mark.parametrize("kind", [bool, int])
def test_a_yes_or_no_gets_its_rate(shop, kind):
    board, state = about(shop.astype({"Returned": kind}), "Returned")
    assert headline(board) == pytest.approx(shop.Returned.mean())
    assert state.views["box"].settings == {"value": "Wait", "by": "Returned"}
    bars = board.views["histogram"].as_table().set_index("Channel").iloc[:, 0]
    assert bars.to_dict() == pytest.approx(shop.groupby("Channel").Returned.mean().to_dict())


def test_a_category_gets_its_counts_and_the_number_that_tells_its_values_apart(shop):
    _, state = about(shop.drop(columns="Profit in cents"), "Brand")
    assert state.color.by == state.settings("trend")["by"] == "Brand"
    assert state.settings("histogram")["dimension"] == "Brand"
    assert state.views["box"].settings == {"value": "Profit", "by": "Brand"}


def test_a_time_gets_the_trend_and_what_changes_along_it(shop):
    later = shop.assign(Shipped=shop.Day.to_numpy()[::-1])
    later["Wait"] += later.Shipped.rank() / 200
    _, state = about(later, "Shipped")
    assert state.settings("trend")["time"] == "Shipped"
    assert state.settings("parallel")["axes"][:3] == ("Sales", "Shipped", "Wait")


def test_two_columns_are_set_against_each_other(shop):
    assert about(shop, "Profit", "Wait")[1].settings("scatter")["x"] == "Wait"
    state = about(shop, "Region", "Profit")[1]
    assert state.views["box"].settings == {"value": "Profit", "by": "Region"}
    assert state.settings("trend")["by"] == "Region"


@pytest.mark.parametrize(
    ("name", "total"),
    [
        *((each, "sum") for each in ("Net sales", "order_total", "Quantity", "new_cases")),
        *((each, "mean") for each in ("Unit cost", "sale price", "Profit margin", "score", "age")),
        *((each, "mean") for each in ("total_cholesterol", "cumulative_cases", "cases per 1000")),
    ],
)
def test_only_what_adds_up_is_summed(name, total):
    values = pd.Series([12.5, 40, 7, 90])
    assert headline(about({name: values}, name)[0]) == pytest.approx(values.agg(total))


def test_the_owner_says_what_else_adds_up():
    board, _ = about({"rain": [12.5, 40]}, "rain", dimensions={"rain": {"role": "amount"}})
    assert headline(board) == 52.5


def test_a_rare_value_is_explained_too():
    random = np.random.default_rng(0)
    frame = pd.DataFrame({f"v{at}": random.normal(size=30_000) for at in range(80)})
    frame["stolen"] = frame.v71 > 2.9
    assert about(frame, "stolen")[1].settings("parallel")["axes"][:2] == ("stolen", "v71")


def test_a_change_in_the_page_is_one_step_that_keeps_the_filters_and_lasts(shop):
    dashboard = dashboard_of(table_of(shop), {"filters": {"Region": ["N"]}})
    board = Board(dashboard)
    assert board.header.describe()["about"]["labels"] == ["Sales"]
    perform(board, None, "set_about", names=["returned", "Channel"])
    state = board.viewer.state
    assert (state.about, state.filters) == (("Returned", "Channel"), dashboard.state.filters)
    assert headline(board) == pytest.approx(shop.Returned[shop.Region == "N"].mean())
    assert fitted(portable(state, dashboard), dashboard) == (state, [])
    perform(board, None, "undo")
    assert board.viewer.state == dashboard.state


def test_init_and_a_downloaded_layout_say_the_same(shop, tmp_path, capfd):
    shop.to_csv(data := tmp_path / "shop.csv", index=False)
    explorer = Explorer(data, {"about": "Returned"})
    assert main(["init", str(data), "--about", "Returned"]) == 0
    states = []
    for text in (capfd.readouterr().out, explorer.to_yaml()):
        (layout := tmp_path / "shop.yaml").write_text(text)
        states.append(load(layout).state)
    written, downloaded = ((each.about, each.views, each.measures, each.grid) for each in states)
    assert written == downloaded
    assert written[0] == ("Returned",)
    assert main(["init", str(data), "--about", "Proft"]) != 0
    assert 'Did you mean "Profit"' in capfd.readouterr().err


def test_a_viewer_who_may_not_see_the_subject_gets_another(shop):
    access = {"groups": ["staff", "board"], "columns": {"Profit": {"groups": ["board"]}}}
    whole = dashboard_of(table_of(shop), {"about": "Profit", "access": access})
    assert seen_by(whole, "ada", ["board"]).state.about == ("Profit",)
    assert seen_by(whole, "bob", ["staff"]).state.about == ("Sales",)


def test_three_columns_are_too_many(shop):
    with pytest.raises(UserError, match="about: a dashboard is about one column or two, not 3"):
        about(shop, "Sales", "Profit", "Wait")


def test_any_column_of_an_awkward_table_can_be_the_subject():
    frame = {
        "same": [1.0] * 30,
        "none": pd.array([None] * 30, "float64"),
        "2 `odd` names": ['say "a"', "b\\"] * 15,
        "wild": [np.inf, -1e308, 1e308] * 10,
        "one day": pd.to_datetime(["2024-01-01"] * 30),
        "one word": ["a"] * 30,
        "yes": [True] * 30,
    }
    for name in frame:
        assert about(pd.DataFrame(frame), name)[1].about == (name,)


def test_an_older_layout_that_expands_a_view_without_listing_it_still_has_it(shop):
    state = dashboard_of(table_of(shop), {"expanded": "histogram", "heights": [2, 1]}).state
    assert list(state.views) == ["parallel", "scatter", "histogram", "map", "records"]
    assert (state.expanded, state.heights) == ("histogram", (2, 1))


@pytest.mark.slow
def test_a_cluster_gets_the_same_dashboard(shop, tmp_path):
    seconds = shop.Day.dt.as_unit("s").astype("int64").astype("Int64").mask(shop.index < 400)
    frame = shop.drop(columns="Day").assign(created_at=seconds)
    (tmp_path / "parts").mkdir()
    for at in range(3):
        frame[400 * at : 400 * (at + 1)].to_parquet(tmp_path / "parts" / f"{at}.parquet")
    boards = []
    for engine in ("", "engine: {dask: local}"):
        (layout := tmp_path / "shop.yaml").write_text(f"data: {{path: parts}}\n{engine}")
        boards.append(board := Board(load(layout)))
        perform(board, None, "set_about", names=["Profit"])
    here, there = boards
    assert there.viewer.state.views == here.viewer.state.views
    assert there.viewer.state.settings("trend")["time"] == "created_at"
    pd.testing.assert_frame_equal(*(each.views["trend"].as_table() for each in boards))
