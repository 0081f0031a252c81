"""A drag stays light, however long it is and however slow the server."""

from threading import Event

from dashboard.page.board import Board
from tests.browser.page import PHONE

LINES = {"type": "parallel", "axes": ["a", "b"]}
TABLE = {"a": list(range(1001)), "b": list(range(1001))}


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
    released.set()
    dashboard.settle()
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
