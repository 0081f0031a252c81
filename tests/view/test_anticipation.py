"""Totals are built when the pointer arrives or a drag begins, and every view then uses them."""

from dataclasses import replace
from datetime import datetime
from threading import Event

import numpy as np
import pandas as pd
import pytest

from dashboard.engine.aggregate.rows import GroupedRows
from dashboard.engine.strata import Strata
from dashboard.model.clauses import Filter, Range
from dashboard.page.board import Gesture
from dashboard.view import anticipation
from tests.support import board_of, perform

ROWS = 200_000
TREND = {"type": "trend", "time": "day", "every": "month"}
VIEWS = {
    "numbers": {"type": "numbers", "measures": ["sales", "share(sales)"], "time": "day"},
    "running": {**TREND, "measure": "running(sales)", "facet": "kind"},
    "trend": {**TREND, "measure": "mean(x)", "interval": 0.95, "references": [{"at": "mean(x)"}]},
    "pivot": {
        "type": "pivot",
        "rows": ["kind"],
        "measures": ["sales"],
        "filters": {"x": {"max": 90}},
    },
    "top": {"type": "histogram", "dimension": "shop", "measure": "sales", "top": 3},
    "bins": {"type": "histogram", "dimension": "at"},
}


@pytest.fixture(scope="module")
def frame():
    random = np.random.default_rng(1)
    return pd.DataFrame(
        {
            "at": random.random(ROWS),
            "day": pd.Timestamp("2024-01-01") + pd.to_timedelta(random.integers(0, 365, ROWS), "D"),
            "kind": random.choice(list("abc"), ROWS),
            "shop": random.choice(list("ABCDEFG"), ROWS, p=np.arange(1, 8) / 28),
            "x": random.integers(0, 10_000, ROWS) / 100,
            "w": random.integers(1, 4, ROWS),
        }
    )


@pytest.fixture(autouse=True)
def _as_if_large(monkeypatch):
    monkeypatch.setattr(anticipation, "FEWEST_ROWS", ROWS)


@pytest.fixture
def scans(monkeypatch):
    """The clauses whose rows have been listed for totals."""
    found, of = [], GroupedRows.of

    def noting(part, among, groups):
        found.append(among)
        return of(part, among, groups)

    monkeypatch.setattr(GroupedRows, "of", noting)
    return found


def opened(frame, views=VIEWS, **keys):
    board = board_of(frame, {"measures": {"sales": "sum(x)"}, "views": views, **keys})
    assert not any("error" in each.message for each in board.updates())
    return board


def brush(low):
    return Filter("at", (Range(low, low + 0.4),))


def step(board, low, *, selects=False):
    state = board.viewer.state
    moved = replace(state, selection=brush(low)) if selects else state.with_filter(brush(low))
    board.viewer.session.change(moved)
    frames = {each.message.get("view"): each.message.get("frame") for each in board.updates()}
    board.viewer.ahead.wait()
    return frames


def built(board):
    return sum(part.ahead.nbytes for part in board.viewer.engine._partitions)


@pytest.mark.parametrize("keys", [{}, {"weight": "w", "filters": {"kind": ["a", "b"]}}])
@pytest.mark.parametrize("selects", [False, True])
def test_after_an_approach_a_step_draws_the_same_with_no_scan(frame, scans, keys, selects):
    views = {name: each for name, each in VIEWS.items() if not (selects and name == "numbers")}
    board, plain = opened(frame, views, **keys), opened(frame, views, **keys)
    expected = step(plain, 0.31, selects=selects)
    assert any("at" in each.dimensions for each in scans)
    perform(board, None, "approach", dimension="at")
    board.viewer.ahead.wait()
    scans.clear()
    assert step(board, 0.31, selects=selects) == expected
    assert not [each for each in scans if "at" in each.dimensions]


def test_a_drag_of_the_time_scans_nothing_for_its_windows(frame, scans):
    board = opened(frame, {"trend": {**TREND, "measure": 'earlier(sales, "month")'}})
    perform(board, None, "approach", dimension="day")
    for day in 3, 9:
        board.viewer.ahead.wait()
        scans.clear()
        days = Filter("day", (Range(datetime(2024, 4, day), datetime(2024, 7, day), True),))
        board.viewer.session.change(board.viewer.state.with_filter(days))
        list(board.updates())
    assert not scans
    earlier = frame[frame.day.between("2024-03-09", "2024-03-30")].x.sum()
    assert board.views["trend"].as_table().iloc[0, 1] == pytest.approx(earlier)


def test_a_step_asks_no_question_twice(frame):
    board, asked = opened(frame, {name: VIEWS[name] for name in ("trend", "pivot")}), []
    answer = board.viewer.engine._answer
    board.viewer.engine._answer = lambda question: asked.append(question) or answer(question)
    step(board, 0.1)
    assert len(asked) == len(set(asked)) > 3


def test_a_drag_needs_no_approach(frame, scans):
    board = opened(frame, {"trend": VIEWS["trend"]})
    board.perform(Gesture(name="rest", live=True))
    for low in 0.1, 0.2:
        step(board, low)
    scans.clear()
    step(board, 0.3)
    assert not scans


def test_the_pointer_on_a_chart_approaches_its_dimension(frame, scans):
    board = opened(frame, {name: VIEWS[name] for name in ("bins", "pivot")})
    perform(board, "bins", "hover", x=300, y=200)
    board.viewer.ahead.wait()
    scans.clear()
    step(board, 0.3, selects=True)
    assert not scans


@pytest.mark.parametrize(
    ("views", "dimension", "rows"),
    [
        ({kind: {"type": kind} for kind in ("parallel", "scatter", "records")}, "at", ROWS),
        (VIEWS, "at", ROWS - 1),
        (VIEWS, "kind", ROWS),
        (VIEWS, "no such column", ROWS),
    ],
)
def test_nothing_is_built_where_it_would_not_help(frame, views, dimension, rows):
    board = opened(frame[:rows], views)
    perform(board, None, "approach", dimension=dimension)
    step(board, 0.1)
    assert not built(board)


def test_a_step_does_not_wait_for_the_building_which_ends_when_unwanted(frame, monkeypatch):
    has_begun, may_go_on, of = Event(), Event(), Strata.of

    def held_up(part, dimension):
        has_begun.set()
        assert may_go_on.wait(60)
        return of(part, dimension)

    monkeypatch.setattr(Strata, "of", held_up)
    board = opened(frame, {"pivot": VIEWS["pivot"]})
    perform(board, None, "approach", dimension="at")
    assert has_begun.wait(60)
    jobs = list(board.viewer.ahead._jobs.values())
    board.viewer.session.change(board.viewer.state.with_filter(brush(0.1)))
    header, pivot = (each.message for each in board.updates())
    assert header["header"]["status"].startswith(f"{frame['at'].between(0.1, 0.5).sum():,} of")
    assert "frame" in pivot
    perform(board, None, "approach", dimension="kind")
    may_go_on.set()
    assert [each.result(60) for each in jobs] == [None, None]
    assert not built(board)


def test_what_is_built_counts_among_the_caches_and_is_built_again_once_let_go(frame):
    board = opened(frame, {"pivot": VIEWS["pivot"]})
    caches = board.viewer.engine.caches()
    for _ in range(2):
        before = sum(each.nbytes for each in caches)
        perform(board, None, "approach", dimension="at")
        board.viewer.ahead.wait()
        assert sum(each.nbytes for each in caches) - before >= built(board) > 6 * ROWS
        for each in caches:
            each.clear()
        assert not built(board)
