"""No measure's cost doubles with its text, and each can be cancelled."""

from itertools import count

import pandas as pd
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from dashboard.engine.aggregate.formulas import MeasureReader
from dashboard.engine.aggregate.question import Aggregate
from dashboard.engine.cancellation import while_wanted
from dashboard.engine.engine import Engine
from dashboard.model.errors import UserError
from tests.support import board_of, table_of

FRAME = pd.DataFrame({"g": list("aabbcc"), "h": list("uvuvuv"), "x": [1.0, 2, 3, 5, 8, 13]})
DEEP = "share(" * 45 + "sum(x)" + ")" * 45


def totals_of(text, by, partitions=1):
    engine = Engine(table_of(FRAME), partitions)
    measure = MeasureReader(engine.columns, {}).read(text)
    return engine.ask(Aggregate(by=by, measures={"m": measure}))


@pytest.mark.parametrize("partitions", [1, 3])
def test_shares_of_shares_are_totalled_merged_and_rolled_up(partitions):
    totals = totals_of(DEEP, ["g", "h"], partitions)
    assert sorted(totals["m"]) == pytest.approx(list(FRAME.x / 32))
    assert sorted(totals.rolled_up([0])["m"]) == pytest.approx([3 / 32, 8 / 32, 21 / 32])
    assert totals.rolled_up([])["m"].tolist() == [1]
    assert totals_of(DEEP, [], partitions)["m"].tolist() == [1]


def test_shares_with_formulas_between_them_follow_the_definition():
    text, groups, whole = "mean(x)", FRAME.groupby("g").x.mean(), FRAME.x.mean()
    for _ in range(20):
        text, groups, whole = f"share({text} + 1)", (groups + 1) / (whole + 1), 1
    assert sorted(totals_of(text, ["g"], 2)["m"]) == pytest.approx(list(groups))


def test_a_view_labels_and_draws_a_deep_share():
    view = {"type": "pivot", "rows": ["g"], "measures": [DEEP]}
    messages = [each.message for each in board_of(FRAME, {"views": {"v": view}}).updates()]
    assert "65.6%" in str(messages[-1]["frame"])


@pytest.mark.parametrize(
    ("step", "levels", "problem"),
    [
        ("{0} + {0}", 25, "at most 50 totals"),
        ("share({0}) / {0}", 25, "at most 50 totals"),
        ("{0} + {0}", 90, "30 deep"),
        ("-" * 45 + "{0}", 90, "30 deep"),
    ],
)
def test_measures_that_name_each_other_past_a_limit_are_refused(step, levels, problem):
    named = {"m0": "sum(x)"} | {f"m{at + 1}": step.format(f"m{at}") for at in range(levels)}
    with pytest.raises(UserError, match=problem):
        MeasureReader(Engine(table_of(FRAME)).columns, named).read(f"m{levels}")


def test_a_long_chain_of_names_is_not_read_over_and_over():
    named = {"m0": "sum(x)"} | {f"m{at + 1}": f"m{at}" for at in range(20)}
    with pytest.raises(UserError, match="at most 200 times"):
        MeasureReader(Engine(table_of(FRAME)).columns, named).read(" + ".join(["m20"] * 40))


def test_a_measure_can_be_cancelled_between_its_totals():
    engine, checks, totals = Engine(table_of(FRAME)), count(), None
    measure = MeasureReader(engine.columns, {}).read(" + ".join(["max(x)"] * 40))
    with while_wanted(lambda: next(checks) < 30):
        totals = engine.ask(Aggregate(measures={"m": measure}))
    assert totals is None


@settings(max_examples=100, deadline=None, derandomize=True)
@given(
    st.recursive(
        st.sampled_from(["sum(x)", "min(x)", "(max(x) - 2)", "2", "0.5", "0"]),
        lambda inner: (
            st.builds("({} {} {})".format, inner, st.sampled_from("+-*/"), inner)
            | inner.map("abs({})".format)
        ),
        max_leaves=6,
    ).filter(lambda text: "x" in text)
)
def test_arithmetic_around_totals_is_pythons_and_missing_over_zero(text):
    def expected(x):
        try:
            return eval(text, {"x": x.tolist()})
        except ZeroDivisionError:
            return float("nan")

    groups = [expected(own) for _, own in FRAME.groupby("g").x]
    assert totals_of(text, ["g"])["m"].tolist() == pytest.approx(groups, nan_ok=True)
