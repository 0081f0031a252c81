"""Curves between axes: their shape, and that picture, hover and crossing agree with it."""

import numpy as np
import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy.interpolate import BPoly, CubicHermiteSpline

from dashboard.engine.curves import controls
from dashboard.engine.questions.curved_lines import CurveSums, NearestCurve
from dashboard.engine.questions.records import Place
from dashboard.model.classes import Classes
from dashboard.model.clauses import EVERYTHING, Crossing, Filter, Range, Records
from dashboard.model.scale import ABOVE, BOTTOM, MISSING, TOP, Scale
from tests.support import table_of

COURSE = tuple(map(Scale, "abcd"))
WIDTH, HEIGHT = 160, 200
DATA = pd.DataFrame(np.random.default_rng(0).uniform(0.1, 0.85, (3000, 4)), columns=list("abcd"))
DATA.loc[::7, "a"] = DATA.loc[::11, "d"] = np.nan
places = st.floats(MISSING, ABOVE)


def spline(rows=DATA):
    """Away from the picture's edges, a curve is the Catmull-Rom spline."""
    a, b, c, d = rows.fillna(MISSING).to_numpy().T
    return CubicHermiteSpline([0, 1], [b, c], [(c - a) / 2, (d - b) / 2])


def curve(*four):
    return BPoly(controls(*four).astype(float)[:, None], [0, 1])


def pixel_rows(positions, height=HEIGHT):
    return (positions - BOTTOM) / (TOP - BOTTOM) * height


@pytest.fixture(scope="module")
def engine(engine_of):
    return engine_of(table_of(DATA), 3)


@given(st.tuples(*[places] * 5))
def test_a_curve_is_smooth_at_an_axis_and_stays_in_the_picture(five):
    first, second = curve(*five[:4]), curve(*five[1:])
    assert first(1) == second(0) == pytest.approx(five[2], abs=1e-6)
    assert first(1, nu=1) == pytest.approx(second(0, nu=1), abs=1e-5)
    course = first(np.linspace(0, 1, 50))
    assert BOTTOM - 1e-6 <= course.min() <= course.max() <= TOP + 1e-6


@given(places)
def test_curves_that_meet_on_an_axis_arrive_as_they_will_leave(meeting):
    rising, level = (curve(0.2, 0.2, meeting, after)(1, nu=1) for after in (0.9, 0.2))
    assert rising > level + 0.02


@pytest.mark.parametrize(("height", "rows"), [(HEIGHT, (0, HEIGHT)), (1600, (700, 900))])
def test_the_picture_has_every_record_where_its_curve_runs(engine, height, rows):
    sums = engine.ask(CurveSums(EVERYTHING, COURSE, height, rows, WIDTH))[..., 0]
    edges = pixel_rows(spline()(np.linspace(0, 1, WIDTH + 1)), height)
    middle, run = (edges[1:] + edges[:-1]) / 2, np.maximum(np.abs(np.diff(edges, axis=0)), 1)
    bands = np.linspace(*rows, 11)[:, None, None]
    under = np.clip(bands - (middle - run / 2), 0, run).sum(axis=2)  # [band edge, column]
    expected = np.diff(under, axis=0).T.reshape(16, 10, 10).sum(axis=1)
    found = sums.reshape(16, 10, 10, 20).sum(axis=(1, 3))
    assert np.abs(found - expected).sum() < 0.03 * expected.sum()


def test_a_lone_curve_is_unbroken_and_has_its_colour(engine):
    palette = np.array([[255, 0, 0], [0, 0, 255], [0, 0, 0]], np.uint8)
    colors = Classes("b", edges=(0.5,)), palette
    for record in range(12):
        sums = engine.ask(
            CurveSums(Records((record,)), COURSE, HEIGHT, (0, HEIGHT), WIDTH, *colors)
        )
        inked = sums[..., 0]
        assert inked.any(axis=1).all()
        middles = inked @ (np.arange(HEIGHT) + 0.5) / inked.sum(axis=1)
        true = pixel_rows(spline()((np.arange(WIDTH) + 0.5) / WIDTH)[:, record])
        assert np.abs(middles - true).max() < 1.6
        assert sums[..., 1:].any(axis=(0, 1)).tolist() == [
            DATA.b[record] < 0.5,
            0,
            DATA.b[record] >= 0.5,
        ]


def test_a_drag_ends_on_the_picture_of_a_fresh_start(engine, engine_of):
    def drawn(by, least):
        among = Filter("b", (Range(least, least + 0.4),))
        return by.ask(CurveSums(among, COURSE, HEIGHT, (0, HEIGHT), WIDTH))

    dragged = [drawn(engine, least) for least in (0.2, 0.22, 0.25)]
    np.testing.assert_array_equal(dragged[-1], drawn(engine_of(table_of(DATA)), 0.25))


def test_a_crossing_holds_the_curves_that_pass_through_a_box(engine):
    box = (0.2, 0.7), (0.8, 0.7), (0.8, 0.74), (0.2, 0.74)
    course = spline()(np.linspace(0.2, 0.8, 2000))
    expected = np.flatnonzero(((course >= 0.7) & (course <= 0.74)).any(axis=0))
    before, left, right, after = COURSE
    found = engine.ask(Place(Crossing(left, right, box, before, after), ())).ids
    assert found.tolist() == expected.tolist()
    assert found.tolist() != engine.ask(Place(Crossing(left, right, box), ())).ids.tolist()


def test_the_nearest_curve_is_found_only_within_reach(engine):
    few, shares = Records(tuple(range(1990, 2010))), np.linspace(0, 1, 4000)
    course = spline(DATA[1990:2010])(shares)
    for share, position in ((0.0, 0.5), (0.3, 0.4), (0.7, 0.6), (0.95, 0.3)):
        apart = np.hypot((shares[:, None] - share) * WIDTH, (course - position) * 300).min(axis=0)
        found = engine.ask(NearestCurve(few, COURSE, share, position, WIDTH, 300, 12))
        assert found == (pytest.approx(apart.min(), abs=0.3), 1990 + apart.argmin())
    assert engine.ask(NearestCurve(few, COURSE, 0.5, 1.05, WIDTH, 300, 8)) is None
