"""A drag stays light, however long it is and however slow the server."""

from threading import Event

from playwright.sync_api import expect

from dashboard.catalog import dashboard_of
from dashboard.engine.cancellation import check_wanted
from dashboard.page.board import Board
from dashboard.server import Server
from dashboard.view.anticipation import Anticipation
from dashboard.view.gestures import gesture
from dashboard.views.parallel.view import Parallel
from dashboard.views.registry import VIEW_TYPES
from tests.browser.page import PHONE, DashboardPage
from tests.deployment import until
from tests.support import table_of

LINES = {"type": "parallel", "axes": ["a", "b"]}
TABLE = {"a": list(range(1001)), "b": list(range(1001))}


def test_a_page_is_drawn_before_the_server_has_compiled_every_kernel(browser, monkeypatch):
    compiled = Event()
    for view in VIEW_TYPES.values():
        monkeypatch.setattr(view, "warm_up", compiled.wait)
    server = Server({"new": dashboard_of(table_of(TABLE), {"views": {"lines": LINES}})})
    server.start_in_thread()
    dashboard = DashboardPage(browser.new_page())
    try:
        dashboard.page.goto(server.url)
        expect(dashboard.slider("a minimum")).to_be_attached()
        expect(dashboard.page.get_by_role("progressbar")).to_have_count(0)
        assert not server.monitor.compiled.is_set()
    finally:
        compiled.set()
        dashboard.page.close()
        server.stop()
    assert dashboard.problems == []


def test_a_long_drag_on_a_stalled_server_leaves_only_its_newest_move(open_dashboard, monkeypatch):
    dashboard = open_dashboard(TABLE, {"views": {"lines": LINES}})
    perform, moves, released = Board.perform, [], Event()

    def stalled(board, gesture):
        if gesture.name == "draw_range":
            moves.append(gesture.arguments["last"])
            released.wait(30)
        perform(board, gesture)

    monkeypatch.setattr(Board, "perform", stalled)
    start, end = dashboard.on_axis("a", 0.2), dashboard.on_axis("a", 0.8)
    mouse = dashboard.page.mouse
    mouse.move(*start)
    mouse.down()
    mouse.move(*end, steps=60)
    mouse.up()
    expect(dashboard.page.locator(".grid.slow")).to_be_visible()
    released.set()
    dashboard.settle()
    expect(dashboard.page.locator(".grid.slow")).to_have_count(0)
    assert len(moves) <= 2
    assert abs(dashboard.counts()[0] - 600) <= 5


def test_a_view_below_the_screen_is_drawn_once_for_a_whole_drag(open_dashboard, monkeypatch):
    views = {"lines": LINES, **{name: {"type": "records"} for name in ("one", "two", "last")}}
    dashboard = open_dashboard(TABLE, {"views": views, "grid": list(views)}, size=PHONE)
    updates, drawn = Board.updates, []

    def listed(board):
        for update in updates(board):
            drawn.extend([update.view.id] if update.view else [])
            yield update

    monkeypatch.setattr(Board, "updates", listed)
    mouse = dashboard.page.mouse
    mouse.move(*dashboard.on_axis("a", 0.2))
    mouse.down()
    for position in (0.4, 0.6, 0.8):
        mouse.move(*dashboard.on_axis("a", position))
        dashboard.settle()
    assert (drawn.count("lines"), drawn.count("last")) == (3, 0)
    mouse.up()
    dashboard.settle()
    assert drawn.count("last") == 1
    assert f"of {dashboard.counts()[0]}" in dashboard.view("last").inner_text()


def test_a_newer_gesture_withdraws_the_frame_under_way(open_dashboard, monkeypatch):
    layout = {"views": {"lines": LINES}, "filters": {"a": {"max": 99}, "b": {"max": 499}}}
    dashboard = open_dashboard(TABLE, layout)
    draw, begun, finished = Parallel.draw, Event(), []

    def as_on_a_slow_cluster(view):
        if not begun.is_set():
            begun.set()
            until(check_wanted)
        finished.append(view.viewer.count(view.viewer.state.active))
        return draw(view)

    monkeypatch.setattr(Parallel, "draw", as_on_a_slow_cluster)
    dashboard.page.get_by_role("button", name="Clear all").click()
    assert begun.wait(30)
    dashboard.press("Control+z")
    assert finished == [100]
    assert dashboard.counts() == (100, 0)


def test_pixels_are_looked_up_in_the_colours_that_bokeh_would_give_them(open_dashboard):
    many = {"a": list(range(20_000)), "b": list(range(20_000, 0, -1))}
    dashboard = open_dashboard(many, {"views": {"lines": LINES}})
    pairs = dashboard.page.evaluate(
        """() => {
          const levels = Uint8Array.from({length: 512}, (_, at) => at * 7);
          return [...Bokeh.documents[0].all_models]
            .filter(model => Object.hasOwn(model, "rgba_mapper"))
            .map(mapper => [mapper, Object.getPrototypeOf(mapper)].map(
              from => [...Reflect.get(from, "rgba_mapper", mapper).v_compute(levels)]));
        }"""
    )
    assert any(len(set(ours)) > 100 for ours, _ in pairs)
    assert all(ours == bokehs for ours, bokehs in pairs)


def test_the_server_hears_of_each_arrival_on_an_axis_or_the_player(open_dashboard, monkeypatch):
    arrivals = []

    @gesture
    def approach(_self, dimension: str):
        arrivals.append(dimension)

    monkeypatch.setattr(Anticipation, "approach", approach)
    page = open_dashboard(TABLE, {"views": {"lines": LINES}, "play": {"dimension": "a"}})
    for position in 0.4, 0.6:
        page.page.mouse.move(*page.on_axis("b", position))
    until(lambda: arrivals == ["b"])
    page.slider("a window").hover()
    until(lambda: arrivals == ["b", "a"])
    page.slider("b minimum").focus()
    until(lambda: arrivals == ["b", "a", "b"])
