"""Work that is stuck leaves other viewers answered, and ends when nobody wants it."""

import json
from queue import SimpleQueue
from threading import RLock

import pytest

from dashboard.engine.cancellation import holding, while_wanted
from dashboard.engine.pools import FairPool, Owner, current_owner
from dashboard.page import page as page_module
from dashboard.page.board import Gesture
from dashboard.page.page import Batch
from dashboard.server.served_page import ServedPage
from tests.server.stuck import WAIT, Stuck
from tests.support import board_of


@pytest.fixture
def stuck():
    yield (work := Stuck())
    work.freed.set()


@pytest.mark.parametrize(
    ("owners", "held"),
    [
        ([Owner("sales", "ada")] * 20, 2),
        ([Owner("sales", str(at)) for at in range(20)], 6),
        ([Owner(str(at), "ada") for at in range(20)], 6),
    ],
    ids=["one viewer's pages", "one dashboard", "one viewer's dashboards"],
)
def test_no_viewer_or_dashboard_holds_every_thread(stuck, owners, held):
    pool, other = FairPool(8, "test"), Owner("stock", "bob")
    jobs = [pool.submit(each, stuck.work) for each in owners]
    assert sum(each.running() for each in jobs) == held
    assert pool.submit(other, current_owner).result(WAIT) == other
    stuck.freed.set()
    assert [each.result(WAIT) for each in jobs] == [None] * 20


def test_waiting_for_a_lock_ends_when_the_work_is_not_wanted():
    def wait():
        with while_wanted(lambda: False), holding(lock):
            return "held"

    with (lock := RLock()):
        assert FairPool(4, "test").submit(current_owner(), wait).result(WAIT) is None


@pytest.mark.parametrize("is_slow", [True, False])
def test_only_a_slow_gesture_gives_way_when_its_viewer_acts_again(stuck, monkeypatch, is_slow):
    monkeypatch.setattr(page_module, "_SLOW_GESTURE", 0 if is_slow else 1e6)
    monkeypatch.setattr(page_module, "Delivery", lambda _document: lambda job: job())
    monkeypatch.setattr(page_module.pn, "state", type("State", (), {"curdoc": "any"}))
    board, sent = board_of({"x": [1, 2]}, {"views": {"v": {"type": "records"}}}), SimpleQueue()
    board.services.append(stuck)
    page = ServedPage(board)
    monkeypatch.setattr(page, "_send_msg", sent.put)
    gestures = [Gesture(name="work"), Gesture(name="color_by", arguments={"dimension": "x"})]
    page._handle_msg(Batch(number=1, gestures=gestures).model_dump_json())
    stuck.await_starts(1)
    page._handle_msg("outdated")
    page._handle_msg(Batch(number=2, gestures=[]).model_dump_json())
    if not is_slow:
        assert not stuck.freed.wait(0.1)  # in which it asks several times whether it is wanted
        stuck.freed.set()
    messages = []
    while {"answered": 2} not in messages:
        messages += json.loads(sent.get(timeout=WAIT)[0])
    assert any("gave way" in each.get("refusal", "") for each in messages) == is_slow
    assert any("frame" in each for each in messages)
    assert board.viewer.state.color.by == "x"
