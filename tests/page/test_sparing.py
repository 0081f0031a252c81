"""A brush costs only what it changes, in the views that can be seen."""

from queue import SimpleQueue

import pytest

from dashboard.page.board import Gesture
from dashboard.page.channel.abridging import Abridger
from dashboard.page.channel.gathering import Gathering
from tests.support import FLIGHTS, board_of, perform

VIEWS = {
    "lines": {"type": "parallel", "axes": ["distance", "dep_delay", "air_time"]},
    "points": {"type": "scatter", "x": "dep_delay", "y": "arr_delay"},
    "tiles": {"type": "treemap", "path": ["origin", "carrier"]},
    "places": {"type": "map", "latitude": "lat", "longitude": "lon"},
    "rows": {"type": "records"},
}
OTHERS = set(VIEWS) - {"lines"}


def opened(**layout):
    board = board_of(FLIGHTS, {"views": VIEWS, **layout})
    return board, list(board.updates())


def brush(board, last, live=True):
    arguments = {"axis": 0, "drag": 1, "first": 0.1, "last": last, "add": False}
    board.perform(Gesture(view="lines", name="draw_range", arguments=arguments, live=live))
    return list(board.updates())


def framed(messages):
    return {each["view"] for each in messages if "frame" in each}


@pytest.fixture
def asked(monkeypatch):
    """Starts to list, by view, the calls that would ask the engine for something."""

    def watch(board):
        calls = []
        for view in board.views.values():
            for name in ("draw", "point_out"):

                def listed(*given, view=view, method=getattr(view, name)):  # noqa: B008
                    calls.append(view.id)
                    return method(*given)

                monkeypatch.setattr(view, name, listed)
        return calls

    return watch


def test_views_in_another_tab_do_no_work_until_it_is_opened(asked):
    tabs = [{"title": "A", "grid": ["lines"]}, {"title": "B", "grid": sorted(OTHERS)}]
    board, _ = opened(tabs=tabs)
    calls = asked(board)
    brush(board, 0.3, live=False)
    perform(board, "lines", "hover", x=300, y=340)
    assert set(calls) == {"lines"}
    assert framed(perform(board, None, "open_tab", tab=1)) == OTHERS


def test_views_behind_an_expanded_one_do_no_work(asked):
    board, _ = opened()
    perform(board, None, "expand", view="lines")
    calls = asked(board)
    brush(board, 0.3, live=False)
    assert set(calls) == {"lines"}
    assert framed(perform(board, None, "expand", view=None)) == set(VIEWS)


def test_views_scrolled_out_of_sight_sit_out_a_drag(asked):
    board, _ = opened()
    for view in OTHERS:
        perform(board, view, "sight", in_sight=False)
    calls = asked(board)
    brush(board, 0.3)
    brush(board, 0.4)
    assert set(calls) == {"lines"}
    assert framed(perform(board, "rows", "sight", in_sight=True)) == {"rows"}
    board.perform(Gesture(name="rest", live=False))
    assert framed(each.message for each in board.updates()) == set(VIEWS) - {"rows"}


def test_a_brush_makes_new_marks_only_for_the_active_layers():
    board, _ = opened()
    before, after = (
        {(u.view.id, name): mark for u in brush(board, last) for name, mark in u.marks.items()}
        for last in (0.3, 0.4)
    )
    new = {slot for slot, mark in after.items() if mark is not before[slot]}
    active = {(view, "active") for view in ("lines", "points", "tiles", "places")}
    assert new - {("tiles", "stripes")} == active  # the stripes lie on the active tiles
    assert {("lines", "context"), ("points", "context"), ("places", "ground")} < set(after)


def test_forms_are_sent_when_they_may_have_changed_and_not_for_a_brush():
    board, _ = opened()
    assert set(brush(board, 0.3)[0].message) == {"header", "table"}
    changed = perform(board, "points", "configure", key="opacity", value=0.25)[0]
    assert {f["key"]: f["value"] for f in changed["cells"]["points"]["form"]}["opacity"] == 0.25
    dark = perform(board, None, "screen", dark=True, ratio=1, widths=[])[0]
    assert dark["look"]["theme"] == "dark"


def test_only_the_brushed_axis_is_sent_again_and_the_page_can_fill_in_the_rest():
    board, first = opened()
    abridger, shown = Abridger(), {}
    for update in (*first, *brush(board, 0.3), *brush(board, 0.4)):
        sent = abridger.abridged(update.message)
        if "frame" in sent:
            view, guides = sent["view"], sent["frame"]["guides"]
            shown[view] = [each or shown[view][at] for at, each in enumerate(guides)]
            assert shown[view] == update.message["frame"]["guides"]
            if view == "lines":
                axes = [each[1].get("data-dimension") for each in guides if each]
    assert axes == ["distance"]


def test_a_page_that_starts_anew_gets_whole_frames():
    board, first = opened()
    abridger = Abridger()
    for update in first:
        abridger.abridged(update.message)
    again = perform(board, None, "screen", dark=False, ratio=1, widths=[])
    assert framed(again) == set(VIEWS)
    assert [abridger.abridged(each) for each in again] == again


def test_quick_parts_travel_together_and_none_waits_for_a_slow_one():
    sent = SimpleQueue()
    quick = Gathering(sent.put, patience=600)
    for part in ("header", "lines"):
        quick.add(part)
    quick.flush()
    quick.flush()
    Gathering(sent.put, patience=0).add("points")
    assert [sent.get(timeout=30), sent.get(timeout=30)] == [["header", "lines"], ["points"]]
