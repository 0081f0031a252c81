"""Explain with a target, and effects that show only in a pair."""

import numpy as np
import pandas as pd
import pytest

from dashboard.exports.pictures import picture
from tests.support import board_of, perform


def noise(rows=4000, seed=0):
    random = np.random.default_rng(seed)
    frame = pd.DataFrame({name: random.random(rows) for name in ("x", "y", "z", "w")})
    kinds = pd.Categorical(random.choice(list("abcde"), rows))
    return frame.assign(kind=kinds, twin=frame.z + random.normal(0, 0.05, rows)), random


def aimed(frame, target="error", **keys):
    views = {"why": {"type": "explain", "target": target, **keys}, "dots": {"type": "scatter"}}
    board = board_of(frame, {"views": views}, (900, 700))
    return board, board.views["why"]


def words(view):
    return str(view.draw().guides)


@pytest.mark.parametrize(("goal", "share"), [("low", 0.25), ("high", 0.75)])
def test_a_target_needs_no_selection_and_is_a_quarter_of_the_active_records(goal, share):
    frame, random = noise(4001)
    frame["error"] = frame.y + random.normal(0, 0.02, len(frame))
    board, view = aimed(frame, goal=goal)
    bound = frame.error.quantile(share)
    chosen = frame.error <= bound if goal == "low" else frame.error >= bound
    rule = view.rule()
    assert (rule.selected, rule.active) == (chosen.sum(), len(frame))
    assert [each.dimension for each in rule.filters] == ["y"]
    assert [each.dimension for each in view.differences() if each.stands_out] == ["y"]
    assert view.interactions() == []
    assert board.viewer.state.selection is None


def test_records_without_the_target_take_no_part():
    frame, _ = noise()
    frame["error"] = frame.y.mask(frame.x > 0.5)
    _, view = aimed(frame)
    assert view.rule().active == frame.error.count()
    assert [each.dimension for each in view.differences() if each.stands_out] == ["y"]


@pytest.mark.parametrize("goal", ["low", "high"])
def test_a_target_that_is_mostly_zero_still_has_two_sides(goal):
    frame, _ = noise()
    frame["error"] = np.where(frame.x > 0.9, frame.y + 1, 0)
    _, view = aimed(frame, goal=goal)
    assert view.rule().selected == ((frame.error > 0) == (goal == "high")).sum()


def test_a_category_is_aimed_at_its_rarest_value_until_another_is_chosen():
    frame, _ = noise()
    frame["verdict"] = pd.Categorical(np.where(frame.x > 0.8, "failed", "passed"))
    board, view = aimed(frame, "verdict")
    assert view.rule().selected == (frame.x > 0.8).sum()
    perform(board, "why", "aim", name="verdict", goal="passed")
    assert view.rule().selected == (frame.x <= 0.8).sum()
    perform(board, None, "undo")
    assert view.rule().selected == (frame.x > 0.8).sum()


@pytest.mark.parametrize("squares", [2, 3, 4, 8])
def test_a_chessboard_shows_only_in_its_pair(squares):
    frame, random = noise()
    dark = ((frame.x * squares).astype(int) + (frame.w * squares).astype(int)) % 2
    frame["error"] = dark + random.normal(0, 0.1, len(frame))
    board, view = aimed(frame)
    assert [set(each.dimensions) for each in view.interactions()] == [{"x", "w"}]
    assert b"x with w" in picture(board.viewer, "why", "svg", (900, 700))
    perform(board, "why", "plot_pair", names=["x", "w"])
    assert (board.views["dots"].x, board.views["dots"].y) == ("x", "w")


@pytest.mark.parametrize("rows", [40, 400, 20_000])
@pytest.mark.parametrize("seed", range(5))
def test_nothing_drives_a_random_target(rows, seed):
    frame, random = noise(rows, seed)
    _, view = aimed(frame.assign(error=random.lognormal(size=rows)))
    assert "Nothing stands out" in words(view)
    assert view.interactions() == []


def test_two_effects_that_merely_add_up_are_no_pair():
    frame, random = noise(50_000)
    _, view = aimed(frame.assign(error=frame.x + frame.y + random.normal(0, 0.1, len(frame))))
    assert view.interactions() == []


@pytest.mark.parametrize("goal", ["low", "high"])
@pytest.mark.parametrize("kept", [1, 2, 3, 4])
def test_a_target_may_have_fewer_records_than_quarters(goal, kept):
    frame = pd.DataFrame({"x": range(9), "error": [*range(kept), *[None] * (9 - kept)]})
    board, view = aimed(frame.astype(float), goal=goal)
    chosen, others = map(board.viewer.count, view.subject().sides)
    assert chosen + others == kept
    assert kept == 1 or 0 < chosen < kept
