import numpy as np
import pandas as pd
import pytest

from dashboard.engine.aggregate.groupings import Bins, ByClass
from dashboard.engine.aggregate.measures import Sum
from dashboard.engine.aggregate.question import Aggregate
from dashboard.engine.questions.matrix import CellBins, Lattice
from dashboard.model.classes import Classes
from dashboard.model.clauses import Filter, Range
from dashboard.model.scale import Scale
from tests.support import table_of

AMONG, KINDS = Filter("c", (Range(2),)), Classes("kind", ("p", "q"))


@pytest.fixture(scope="module")
def frame():
    random = np.random.default_rng(0)
    frame = pd.DataFrame(random.integers(-2, 12, (5000, 3)) + 0.5, columns=["a", "b", "c"])
    frame[["a", "b"]] = frame[["a", "b"]].mask(random.random((5000, 2)) < 0.1)
    frame.loc[:9, "a"], frame.loc[10:19, "b"] = np.inf, -np.inf
    return frame.assign(kind=pd.Categorical(random.choice(["p", "q"], 5000)))


@pytest.mark.parametrize("partitions", [1, 3])
def test_bars_hold_every_record_and_add_up_finite_values(engine_of, frame, partitions):
    engine = engine_of(table_of(frame), partitions)
    heaps = engine.ask(
        Aggregate(AMONG, [Bins(Scale("a", low=0, high=10), 5), ByClass(KINDS)], {"b": Sum("b")})
    )
    some = frame[frame.c >= 2]
    slot = np.where(some.a.isna(), 7, np.digitize(some.a, range(0, 11, 2)))
    groups = some.b.replace(-np.inf, np.nan).groupby([slot, some.kind], observed=False)
    assert heaps.counts.sum() == len(some)
    assert (heaps.counts.reshape(8, -1)[:, :2] == groups.size().unstack()).all(axis=None)
    assert (heaps.measured("b").reshape(8, -1)[:, :2] == groups.count().unstack()).all(axis=None)
    np.testing.assert_allclose(
        np.nan_to_num(heaps["b"]).reshape(8, -1)[:, :2], groups.sum().unstack()
    )


@pytest.mark.parametrize("partitions", [1, 3])
def test_each_cell_is_the_histogram_of_its_pair(engine_of, frame, partitions):
    scales = tuple(Scale(name, low=0, high=10) for name in "abc")
    across = (0, 0.25), (0.25, 0.5), (0.5, 0.75)
    lattice = Lattice(scales, across, across[::-1])
    palette = (255, 0, 0), (0, 255, 0), (0, 0, 0), (0, 0, 0)
    engine = engine_of(table_of(frame), partitions)
    sums = engine.ask(CellBins(AMONG, lattice, 40, 20, KINDS, palette))
    some = frame[frame.c >= 2]
    for plane, part, unit in ((0, some, 1), (1, some[some.kind == "p"], 255)):
        expected = np.zeros((20, 40))
        for x, y, left, bottom in (("a", "b", 0, 5), ("a", "c", 0, 0), ("b", "c", 10, 0)):
            counts = np.histogram2d(part[y], part[x], (5, 10), [(0, 10), (0, 10)])[0]
            expected[bottom : bottom + 5, left : left + 10] = counts * unit
        np.testing.assert_array_equal(sums[plane], expected)
