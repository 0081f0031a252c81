"""Every clause holds the records that a plain pandas computation finds."""

from datetime import UTC, datetime, timedelta
from fractions import Fraction
from functools import reduce
from itertools import pairwise

import numpy as np
import pandas as pd
import pyarrow as pa
import pytest
from hypothesis import given
from hypothesis import strategies as st

from dashboard.engine.questions.records import Count, Place
from dashboard.model.clauses import And, Angle, Crossing, Filter, Lasso, Not, Or, Range, Records
from dashboard.model.scale import Scale
from dashboard.sources.table import Table

ROWS, HUGE = 300, 2**53
START = datetime(2024, 3, 30, tzinfo=UTC)
random = np.random.default_rng(1)


def with_gaps(values, dtype):
    return pd.Series(values, dtype=dtype).mask(random.random(ROWS) < 0.1)


FRAME = pd.DataFrame(
    {
        "whole": with_gaps(random.integers(-9, 10, ROWS), "Int64"),
        "huge": with_gaps(HUGE + random.integers(0, 9, ROWS), "Int64"),
        "real": with_gaps(random.choice([*np.arange(-9, 9, 0.5), np.inf, -np.inf], ROWS), float),
        "x": with_gaps(random.uniform(-1, 11, ROWS), float),
        "y": with_gaps(random.uniform(-1, 11, ROWS), float),
        "kind": with_gaps(random.choice(["NA", "b", "c", "d"], ROWS), "str"),
        "flag": with_gaps(random.random(ROWS) < 0.5, "boolean"),
        "when": with_gaps(
            [START + timedelta(hours=int(each)) for each in random.integers(0, 48, ROWS)],
            "datetime64[ns, Europe/Oslo]",
        ),
    }
)
TYPES = ["integer", "integer", "real", "real", "real", "category", "boolean", "datetime"]
TABLE = Table(pa.Table.from_pandas(FRAME), dict(zip(FRAME, TYPES, strict=True)))
X, Y = Scale("x", low=0, high=10), Scale("y", low=0, high=10, flipped=True)
PLACES = pd.DataFrame({"x": FRAME.x / 10, "y": 1 - FRAME.y / 10})
SLOTTED = PLACES.mask(PLACES < 0, -0.04).mask(PLACES > 1, 1.04).fillna(-0.11)

halves = st.integers(-20, 20).map(lambda each: each / 2)
BOUNDS = {
    "whole": halves,
    "huge": st.integers(HUGE, HUGE + 9),
    "real": halves,
    "when": st.integers(0, 96).map(lambda each: START + timedelta(minutes=30 * each)),
}
VALUES = {**BOUNDS, "kind": st.sampled_from(["NA", "b", "c", "z"]), "flag": st.booleans()}
shares = st.integers(0, 97).map(lambda each: each / 97)


@pytest.fixture(scope="module")
def engines(engine_of):
    return [engine_of(TABLE), engine_of(TABLE, partitions=4)]


@st.composite
def filters(draw):
    name = draw(st.sampled_from(sorted(VALUES)))
    bound = st.none() | BOUNDS.get(name, st.none())
    ranges = draw(st.lists(st.builds(Range, bound, bound), max_size=2))
    values = draw(st.lists(VALUES[name], max_size=2))
    return Filter(name, tuple(ranges), tuple(values), draw(st.booleans()))


@st.composite
def boxes(draw):
    (left, right), (low, high) = (sorted(draw(st.tuples(shares, shares))) for _ in "xy")
    return Crossing(X, Y, ((left, low), (right, low), (right, high), (left, high)))


leaves = st.one_of(
    filters(),
    boxes(),
    st.lists(st.tuples(shares, shares), min_size=3, max_size=7).map(
        lambda p: Lasso(X, Y, tuple(p))
    ),
    st.tuples(shares, shares).map(lambda ends: Angle(X, Y, -ends[0], ends[1] - 0.01)),
    st.lists(st.integers(0, ROWS + 5)).map(lambda ids: Records(tuple(ids))),
)
clauses = st.recursive(
    leaves,
    lambda inner: st.one_of(
        inner.map(Not),
        st.lists(inner, max_size=3).map(lambda parts: And(tuple(parts))),
        st.lists(inner, max_size=3).map(lambda parts: Or(tuple(parts))),
    ),
    max_leaves=5,
)


def in_polygon(x, y, points):
    """A fan of triangles covers a point an odd number of times exactly when it is inside."""

    def side(a, b):
        return np.sign((b[0] - a[0]) * (y - a[1]) - (b[1] - a[1]) * (x - a[0]))

    covered = pd.Series(False, x.index)
    for b, c in pairwise(points[1:]):
        covered ^= (side(points[0], b) + side(b, c) + side(c, points[0])).abs() == 3
    return covered


def by_pandas(clause):
    no = pd.Series(False, FRAME.index)
    match clause:
        case And(parts):
            return reduce(lambda a, b: a & b, map(by_pandas, parts), ~no)
        case Or(parts):
            return reduce(lambda a, b: a | b, map(by_pandas, parts), no)
        case Not(part):
            return ~by_pandas(part)
        case Records(ids):
            return FRAME.index.to_series().isin(ids)
        case Lasso(_, _, points):
            return in_polygon(PLACES.x, PLACES.y, points)
        case Angle(_, _, least, most):
            return (SLOTTED.y - SLOTTED.x).between(least, most) & FRAME.x.notna() & FRAME.y.notna()
        case Crossing(_, _, ((left, low), _, (right, high), _)):
            ends = pd.concat(
                [SLOTTED.x * (1 - at) + SLOTTED.y * at for at in (left, right)], axis=1
            )
            return (ends.max(axis=1) >= low) & (ends.min(axis=1) <= high)
    cells = FRAME[clause.dimension]
    found = cells.isin(clause.values)
    for span in clause.ranges:
        above = ~no if span.min is None else cells >= span.min
        found |= above if span.max is None else above & (cells <= span.max)
    return found.where(cells.notna(), clause.missing).astype(bool)


@pytest.mark.parametrize("strategy", [filters(), leaves, clauses], ids=["filter", "leaf", "tree"])
@given(data=st.data())
def test_a_clause_holds_what_pandas_finds_however_the_table_is_split(engines, strategy, data):
    clause = data.draw(strategy)
    expected = FRAME.index[by_pandas(clause)].tolist()
    for engine in engines:
        assert engine.ask(Place(clause, ())).ids.tolist() == expected
        assert engine.ask(Count(clause)) == len(expected)


@given(leaves, leaves)
def test_operators_combine_clauses_as_sets(engines, one, other):
    expected = by_pandas(one) & ~by_pandas(other) | by_pandas(other) & ~by_pandas(one)
    assert engines[0].ask(Count(one & ~other | other & ~one)) == expected.sum()


def test_a_real_bound_does_not_blur_huge_integers(engines):
    bound = float(HUGE + 4)
    expected = sum(Fraction(bound) <= each for each in FRAME.huge.dropna().tolist())
    assert engines[0].ask(Count(Filter("huge", (Range(bound, None),)))) == expected
