import numpy as np
import pandas as pd

from tests.support import AWKWARD, CARS, board_of, perform

cars = pd.read_csv(CARS)
ALONE = {"views": {"all": {"type": "dimensions"}}}
LINKED = {"views": {**ALONE["views"], "lines": {"type": "parallel", "axes": ["mpg", "weight"]}}}


def rows_of(board):
    return {row["name"]: row for row in board.views["all"].draw().data["rows"]}


def test_a_row_gives_the_type_range_and_missing_count():
    rows = rows_of(board_of(AWKWARD, ALONE))
    assert [rows["score"][key] for key in ("type", "range", "missing")] == ["real", "-2.25 to 8", 2]
    assert (rows["empty"]["range"], rows["empty"]["missing"]) == ("", 7)


def test_a_histogram_sets_the_active_records_against_all():
    layout = {"views": {"all": {"type": "dimensions", "bins": 7}}, "filters": {"origin": "Asia"}}
    bars = rows_of(board_of(CARS, layout))["mpg"]["bars"]
    counts, edges = np.histogram(cars.mpg.dropna(), 7)
    assert bars["all"] == list(counts)
    assert bars["active"] == list(np.histogram(cars[cars.origin == "Asia"].mpg, edges)[0])


def test_many_categories_share_bars_and_lose_no_record():
    frame = pd.DataFrame({"code": pd.Categorical([f"c{n}" for n in range(1000)])})
    bars = rows_of(board_of(frame, ALONE))["code"]["bars"]["all"]
    assert (len(bars), sum(bars)) == (24, 1000)


def test_evenly_spread_whole_numbers_give_even_bars():
    bars = rows_of(board_of({"n": list(range(59))}, ALONE))["n"]["bars"]["all"]
    assert bars == [3] * 19 + [2]


def test_only_rows_in_sight_get_a_histogram():
    board = board_of({f"x{n}": [1.5, n] for n in range(200)}, ALONE)
    perform(board, "all", "look_at", dimensions=["x150", "x151"])
    assert [name for name, row in rows_of(board).items() if row["bars"]] == ["x150", "x151"]


def test_moving_a_row_moves_its_axis():
    board = board_of(CARS, LINKED)
    perform(board, "all", "move", dimension="mpg", beside="year", after=True)
    order = list(rows_of(board))
    assert order[order.index("year") + 1] == "mpg"
    assert board.views["lines"].axes == ("weight", "mpg")


def test_several_dimensions_are_hidden_in_one_step():
    board = board_of(CARS, LINKED)
    perform(board, "all", "set_hidden", dimensions=["mpg", "year"], hidden=True)
    assert {name for name, row in rows_of(board).items() if row["hidden"]} == {"mpg", "year"}
    board.viewer.session.undo()
    assert not any(row["hidden"] for row in rows_of(board).values())


def test_a_new_axis_is_shown_and_stands_where_its_row_does():
    board = board_of(CARS, {**LINKED, "dimensions": {"year": {"hidden": True}}})
    perform(board, "all", "move", dimension="year", beside="mpg", after=True)
    order = list(rows_of(board))
    perform(board, "all", "set_axes", dimensions=["origin", "year"], wanted=True)
    assert board.views["lines"].axes == ("mpg", "year", "weight", "origin")
    assert (list(rows_of(board)), rows_of(board)["year"]["hidden"]) == (order, False)
