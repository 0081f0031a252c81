import numpy as np
import pandas as pd
import pyarrow as pa
import pytest

from dashboard.engine.kernels import datashader
from dashboard.engine.questions.points import (
    CountPoints,
    NearestPoint,
    PointBins,
    PointsInside,
    Region,
    Tally,
)
from dashboard.model.classes import Classes
from dashboard.model.clauses import EVERYTHING, NOTHING, Filter, Range
from dashboard.model.scale import Scale
from dashboard.sources.table import Table

rng = np.random.default_rng(3)
FRAME = pd.DataFrame(rng.uniform(0, 100, (2000, 3)), columns=["a", "b", "c"])
FRAME.loc[::50, "a"] = np.nan
FRAME.loc[1::100, "b"] = np.inf
# It shows a from 20 to 80, and b from 10 to 50.
REGION = Region(Scale("a", high=100), Scale("b", high=100), (0.2, 0.8), (0.1, 0.5))
AMONG = Filter("c", (Range(max=60),))
NOWHERE = Filter("c", (Range(max=-1),))
KEPT = FRAME[FRAME.c <= 60]
SHOWN = KEPT[KEPT.a.between(20, 80) & KEPT.b.between(10, 50)]


@pytest.fixture(params=[1, 3], ids=["whole", "partitioned"])
def engine(request, engine_of):
    return engine_of(
        Table(pa.Table.from_pandas(FRAME), dict.fromkeys(FRAME, "real")), request.param
    )


def histogram(weights=None):
    bounds = [(10, 50), (20, 80)]
    return np.histogram2d(SHOWN.b, SHOWN.a, (8, 12), bounds, weights=weights)[0]


def test_every_record_is_tallied_once(engine):
    missing, infinite = KEPT.a.isna().sum(), np.isinf(KEPT.b).sum()
    outside = len(KEPT) - len(SHOWN) - missing - infinite
    assert engine.ask(CountPoints(AMONG, REGION)) == Tally(len(SHOWN), outside, missing, infinite)
    assert engine.ask(PointsInside(AMONG, REGION)) == tuple(SHOWN.index)


def test_bins_equal_a_histogram(engine):
    np.testing.assert_array_equal(engine.ask(PointBins(AMONG, REGION, 12, 8)), [histogram()])


def test_bins_add_up_the_colours_of_their_records(engine):
    palette = ((255, 0, 10), (0, 100, 20), (1, 1, 1))
    sums = engine.ask(PointBins(AMONG, REGION, 12, 8, Classes("c", edges=(30.0,)), palette))
    colors = np.where((SHOWN.c < 30).to_numpy()[:, None], palette[0], palette[1])
    np.testing.assert_array_equal(sums, [histogram(), *map(histogram, colors.T)])


def test_a_brush_that_keeps_everything_is_binned_as_datashader_bins_the_table(engine):
    datashader()  # or else the kernel would bin both
    edges = Region(REGION.x, REGION.y, (FRAME.a.min() / 100, FRAME.a.max() / 100), (0.1, 0.5))
    kept, whole = (engine.ask(PointBins(each, edges, 97, 61)) for each in (~NOWHERE, EVERYTHING))
    assert whole.sum() > 500
    np.testing.assert_array_equal(kept, whole)


def test_no_records_give_empty_bins(engine):
    assert not engine.ask(PointBins(NOTHING, REGION, 12, 8)).any()


def test_the_nearest_point_is_measured_in_pixels(engine):
    for a, b in np.random.default_rng(5).uniform((20, 10), (80, 50), (20, 2)):
        pixels = np.hypot((SHOWN.a - a) * 9, (SHOWN.b - b) * 2)
        found = engine.ask(NearestPoint(AMONG, REGION, (a / 100, b / 100), (900, 200), 500))
        assert found == (pytest.approx(pixels.min()), pixels.idxmin())


def test_a_point_out_of_reach_is_not_found(engine):
    assert engine.ask(NearestPoint(EVERYTHING, REGION, (0.5, 0.9), (100, 100), 12)) is None
