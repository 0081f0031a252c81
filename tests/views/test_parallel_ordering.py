"""Ordering the axes of parallel coordinates for the user."""

from collections import Counter
from itertools import combinations, pairwise, permutations
from math import ceil

import numpy as np
import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st

from dashboard.views.parallel.orders import flips, strongest_order, tour
from tests.support import CARS, board_of, perform

FRAME = pd.read_csv(CARS)
AXES = ["mpg", "year", "weight", "acceleration", "horsepower"]


def lines_of(source=CARS, axes=AXES, layout=None, **keys):
    view = {"type": "parallel", "axes": list(axes), **keys}
    board = board_of(source, {"views": {"lines": view}, **(layout or {})})
    return board, board.views["lines"]


def total(matrix, order):
    return sum(abs(matrix[a][b]) for a, b in pairwise(order))


def chain(size, rows=3000):
    """Each dimension follows the one before it, or runs against it. They come shuffled."""
    random = np.random.default_rng(0)
    values = [random.normal(size=rows)]
    for sign in random.choice([-1, 1], size - 1):
        values.append(sign * 0.8 * values[-1] + 0.6 * random.normal(size=rows))
    return pd.DataFrame({f"d{at}": values[at] for at in random.permutation(size)})


@given(st.integers(1, 60) | st.just(200))
def test_a_tour_makes_every_pair_adjacent(size):
    orders = tour(size)
    assert len(orders) == ceil(size / 2)
    assert orders[0] == list(range(size))
    assert all(sorted(order) == orders[0] for order in orders)
    met = Counter(tuple(sorted(pair)) for order in orders for pair in pairwise(order))
    assert set(met) == set(combinations(range(size), 2))
    assert met.total() - len(met) == (size // 2 if size % 2 else 0)


@given(st.integers(2, 6), st.integers(0, 1000))
def test_no_order_of_a_few_axes_is_stronger(size, seed):
    matrix = np.corrcoef(np.random.default_rng(seed).normal(size=(size, 6)))
    order = strongest_order(matrix)
    assert sorted(order) == list(range(size))
    best = max(total(matrix, each) for each in permutations(order))
    assert total(matrix, order) == pytest.approx(best)
    flipped = flips(matrix, order)
    assert all((matrix[a, b] < 0) == ((a in flipped) != (b in flipped)) for a, b in pairwise(order))
    assert len(flipped) <= size // 2


@pytest.mark.parametrize("size", [12, 52, 200])
def test_a_planted_chain_is_found_and_straightened(size):
    data = chain(size)
    board, view = lines_of(data, data.columns)
    perform(board, "lines", "order_by_correlation")
    planted = tuple(f"d{at}" for at in range(size))
    assert view.axes in (planted, planted[::-1])
    data[list(view.flipped)] *= -1
    assert all(data[a].corr(data[b]) > 0.7 for a, b in pairwise(planted))


def test_the_order_is_that_of_the_active_records_and_is_undone_in_one_step():
    board, view = lines_of(layout={"filters": {"weight": {"max": 2300}}})
    perform(board, "lines", "order_by_correlation")
    matrix = FRAME[FRAME.weight <= 2300][AXES].corr()
    best = max(total(matrix, each) for each in permutations(AXES))
    assert total(matrix, view.axes) == pytest.approx(best)
    ordered = board.viewer.state
    perform(board, "lines", "order_by_correlation")
    assert board.viewer.state == ordered
    board.viewer.session.undo()
    assert (list(view.axes), view.flipped) == (AXES, ())


def test_flipping_keeps_the_order():
    board, view = lines_of(axes=["weight", "mpg", "horsepower"], flipped=["weight"])
    perform(board, "lines", "flip_to_agree")
    assert (view.axes, view.flipped) == (("weight", "mpg", "horsepower"), ("mpg",))


def test_hidden_repeated_and_constant_axes_are_kept():
    axes = ["mpg", "year", "one", "mpg", "weight", "horsepower"]
    board, view = lines_of(FRAME.assign(one=1), axes, collapsed=["year"])
    perform(board, "lines", "order_by_correlation")
    assert sorted(view.axes) == sorted(axes)
    assert (view.axes[1], view.axes[-1]) == ("year", "mpg")


def test_the_axis_that_separates_the_selection_comes_first():
    board, view = lines_of(layout={"selection": {"where": {"acceleration": {"max": 13}}}})
    perform(board, "lines", "order_by_selection")
    assert view.axes[:2] == ("acceleration", "horsepower")


@pytest.mark.parametrize(
    ("gesture", "axes", "layout", "advice"),
    [
        ("order_by_selection", AXES, {}, "Select some"),
        ("order_by_correlation", ["mpg", "mpg"], {}, "needs two axes"),
        ("order_by_correlation", AXES, {"filters": {"mpg": {"min": 99}}}, "Widen the filters"),
    ],
)
def test_an_order_that_cannot_be_found_is_refused(gesture, axes, layout, advice):
    board, _ = lines_of(axes=axes, layout=layout)
    assert advice in perform(board, "lines", gesture)[0]["refusal"]


def test_steps_go_round_the_tour_both_ways():
    board, view = lines_of()
    assert view.ordering.ordering_data()["step"] is None
    met, steps = set(), []
    for by in (0, 1, 1, 1, -1):
        perform(board, "lines", "step_order", by=by)
        met |= set(map(frozenset, pairwise(view.axes)))
        steps.append(view.ordering.ordering_data()["step"])
    assert steps == [1, 2, 3, 1, 3]
    assert met == set(map(frozenset, combinations(AXES, 2)))


def test_neighbours_show_the_correlation_of_their_values_on_their_scales():
    data = FRAME.assign(mpg=FRAME.mpg.where(FRAME.year != 1975), one=1)
    layout = {"filters": {"year": {"max": 1978}}, "dimensions": {"weight": {"scale": "log"}}}
    _, view = lines_of(data, ["weight", "mpg", "one"], layout, correlations=True, flipped=["mpg"])
    rows = data[data.year <= 1978].dropna(subset="mpg")
    r = -np.log(rows.weight).corr(rows.mpg)
    assert [
        each.attributes["aria-label"] for each in view.ordering.correlation_guides(view.geometry())
    ] == [
        f"weight and mpg: r = −{r:.2f} over {len(rows)} records",
        f"mpg and one: no correlation over {len(rows)} records",
    ]


def test_one_axis_is_set_beside_each_of_the_others_and_back():
    board, lines = lines_of(layout={"filters": {"weight": {"min": 3000}}})
    for dimension in ("mpg", "weight"):
        perform(board, "lines", "order_against", dimension=dimension)
        pairs = {frozenset(each) for each in pairwise(lines.axis_list.axes)}
        assert pairs == {frozenset((dimension, other)) for other in AXES if other != dimension}
    assert board.viewer.count(board.viewer.state.active) == (FRAME.weight >= 3000).sum()
    perform(board, "lines", "drop_repeats")
    assert sorted(lines.axis_list.axes) == sorted(AXES)
