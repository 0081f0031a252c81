"""Which targets explain offers, and what its rule leaves when some records lack the target."""

import re

import numpy as np
import pandas as pd
import pytest

from tests.support import FLIGHTS, board_of, perform


def explain(source, **keys):
    board = board_of(source, {"views": {"why": {"type": "explain", **keys}}}, (1300, 700))
    return board, board.views["why"]


def offered(view):
    return list(dict.fromkeys(re.findall(r"What drives (\w+)\?", str(view.draw().guides))))


def test_flights_suggest_the_delays():
    _, view = explain(pd.read_parquet(FLIGHTS).iloc[::100])
    assert offered(view) == ["dep_delay", "arr_delay", "air_time"]


def test_parts_of_the_calendar_are_known_by_their_cycle_or_their_name():
    at = np.arange(730)
    parts = {"Woche": at % 52 + 1, "doy": at % 365 + 1, "min": at % 60, "order_week": at % 35 + 9}
    _, view = explain({**parts, "Umsatz": at**2 % 977, "hours": at % 45 + 20})
    assert offered(view) == ["Umsatz", "hours"]


def test_every_value_of_a_category_can_be_aimed_at():
    names = [f"v{n}" for n in range(9) for _ in range(20 - n)]
    board, view = explain({"kind": names, "x": np.arange(len(names)) * 1.5}, target="kind")
    assert view.draw().data["goals"] == sorted(set(names))
    perform(board, "why", "aim", name="kind", goal="v8")
    assert (view.draw().data["goal"], view.rule().selected) == ("v8", 12)


@pytest.mark.parametrize("is_category", [False, True])
def test_a_rule_leaves_as_many_records_as_it_says(is_category):
    random = np.random.default_rng(1)
    frame = pd.DataFrame({"x": random.random(2000)})
    outcome = (frame.x > 0.8).map({True: "late", False: "fine"}) if is_category else frame.x * 2
    frame["y"] = outcome.mask(random.random(2000) < 0.1)
    board, view = explain(frame, target="y", figures=True)
    stated = int(re.search(r"of its (\d+) records", str(view.draw().guides))[1])
    (span,) = view.rule().filters[0].ranges
    held = frame[frame.x.between(span.min or 0, span.max or 1)]
    assert view.rule().unjudged == held.y.isna().sum() > 0
    perform(board, "why", "apply_rule")
    assert board.viewer.count(board.viewer.state.active) == stated == len(held)
