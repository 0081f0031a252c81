import pyarrow as pa
import pytest

from dashboard.model.clauses import Filter, Range
from dashboard.model.column import Column
from dashboard.model.scale import MISSING, Scale
from dashboard.views.parallel.brush import Brush
from tests.support import board_of

NUMBER = Column("x", "real", missing=3, low=0, high=100)
KINDS = tuple("abcde")


def brush(*ranges, flipped=False):
    now = Filter("x", ranges) if ranges else None
    return Brush(NUMBER, Scale("x", low=0, high=100, flipped=flipped), now, slack=0.002)


def test_a_drag_gives_the_plainest_bounds_within_half_a_pixel():
    assert brush().drawn(0.7013, 0.2991) == Filter("x", (Range(30, 70),))


@pytest.mark.parametrize(("flipped", "span"), [(False, Range(25, None)), (True, Range(None, 75))])
def test_the_end_of_an_axis_is_no_bound(flipped, span):
    assert brush(flipped=flipped).drawn(0.25, 1.02) == Filter("x", (span,))


def test_a_drag_into_the_missing_slot_includes_it():
    assert brush().drawn(0.5, MISSING) == Filter("x", (Range(None, 50),), missing=True)


def test_moving_one_handle_leaves_the_other_bound_exact():
    assert brush(Range(12.3456, 80)).moved(0, "max", 0.5) == Filter("x", (Range(12.3456, 50),))


def test_a_range_slides_no_further_than_its_axis():
    assert brush(Range(20, 50)).slid(0, 0.9) == Filter("x", (Range(70, None),))


def test_a_drag_over_categories_keeps_those_it_touches():
    scale = Scale("k", "category", -0.5, 4.5, categories=KINDS)
    over = Brush(Column("k", "category", categories=KINDS), scale, None, slack=0.002)
    assert over.drawn(0.3, 0.7) == Filter("k", values=("b", "c", "d"))


def test_a_float32_reads_and_filters_by_its_own_digits():
    table = {"x": pa.array([0.1, 0.2, 0.3], pa.float32())}
    viewer = board_of(table, {"filters": {"x": {"min": 0.1, "max": 0.2}}}).viewer
    assert viewer.read(0, ["x"]) == {"x": "0.1"}
    assert viewer.count(viewer.state.active) == 2
