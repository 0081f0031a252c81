import pytest
from hypothesis import example, given, settings
from hypothesis import strategies as st

from dashboard.layout import tiling
from dashboard.layout.boxes import ACROSS, DOWN
from dashboard.model.errors import UserError
from dashboard.model.state import Tab


def tab(*rows, **sizes):
    return Tab("", tuple(tuple(row) for row in rows), **sizes)


PINWHEEL = tab("aab", "dxb", "dcc")
STARTS = [
    tab("a"),
    tab("aab", "cdd", heights=("380px", 1.0), widths=(1.0, 2.0, 0.5)),
    tab("ab", "cb", "dd", heights=(0.001, 10_000.0, "1px")),
    PINWHEEL,
]
steps = st.tuples(
    st.sampled_from(["append", "remove", "swap", "resize", "left", "right", "above", "below"]),
    st.integers(0, 30),
    st.integers(-900, 900),
)


@settings(max_examples=150, deadline=None, derandomize=True)
@given(st.sampled_from(STARTS), st.lists(steps, max_size=20))
@example(PINWHEEL, [("remove", 3, 0)])
def test_any_run_of_changes_leaves_rectangles_that_fill_the_grid(now, run):
    views = set(now.views)
    for number, (step, pick, amount) in enumerate(run):
        view, new = now.views[pick % len(now.views)], f"v{number}"
        if step == "append":
            now, views = tiling.appended(now, new), views | {new}
        elif step == "remove" and len(views) > 1:
            now, views = tiling.without(now, view), views - {view}
        elif step == "swap":
            now = tiling.swapped(now, view, now.views[amount % len(views)])
        elif step == "resize":
            now = tiling.resized(now, view, amount % 2, amount)
        elif step != "remove":
            try:
                now, views = tiling.split(now, view, new, step), views | {new}
            except UserError:
                continue
        assert {each for row in now.grid for each in row} == views
        (width,) = {len(row) for row in now.grid}
        assert len(now.heights) in (0, len(now.grid))
        assert len(now.widths) in (0, width)
        for each in views:
            rows = [y for y, row in enumerate(now.grid) if each in row]
            columns = [x for row in now.grid for x, name in enumerate(row) if name == each]
            block = now.grid[rows[0] : rows[-1] + 1]
            assert {name for row in block for name in row[min(columns) : max(columns) + 1]} == {
                each
            }


@pytest.mark.parametrize(
    ("before", "after"),
    [
        (tab("aa", "bx"), tab("a", "b")),
        (tab("ab", "xx", heights=("380px", 1.0)), tab("ab", heights=("380px",))),
        (tab("aab", "cxd"), tab("ab", "cd", widths=(2.0, 1.0))),
        (tab("aa", "x."), tab("a")),
        (PINWHEEL, tab("ab", "dd", "cc")),
    ],
)
def test_neighbours_take_the_place_of_a_removed_view(before, after):
    assert tiling.without(before, "x") == after


def test_a_split_halves_the_target_and_nothing_else():
    assert tiling.split(tab("aa", "bc"), "a", "x", "left") == tab("xa", "bc")
    halved = tiling.split(tab("a", "b", heights=("400px", 1.0)), "a", "x", "below")
    assert halved == tab("a", "x", "b", heights=("200px", "200px", 1.0))


def test_a_new_view_fills_a_gap_then_the_last_row_then_a_new_one():
    assert tiling.appended(tab("a.", "bb"), "x") == tab("ax", "bb")
    assert tiling.appended(tab("aa", "bc"), "x") == tab("aaa", "bcx")
    assert tiling.appended(tab("abc"), "x") == tab("abc", "xxx")


def test_a_gutter_moves_in_its_own_row_and_snaps_back_into_line():
    moved = tiling.resized(tab("ab", "cd"), "a", ACROSS, 100, unit=500)
    assert moved == tab("aab", "cdd", widths=(1.0, 0.2, 0.8))
    assert tiling.resized(moved, "a", ACROSS, -95, unit=500) == tab("ab", "cd")


def test_a_row_in_pixels_stays_so_and_no_view_is_squeezed_away():
    rows = tab("a", "b", heights=("380px", 1.0))
    assert tiling.resized(rows, "a", DOWN, 100, unit=400).heights == ("480px", 0.75)
    assert tiling.resized(rows, "a", DOWN, 900, unit=400).heights == ("660px", 0.3)
