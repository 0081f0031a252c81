"""Updates that nobody asked for give way to gestures, and take turns."""

from queue import SimpleQueue
from threading import Event

from dashboard.engine.pools import FairPool, Owner
from dashboard.page.channel.chores import Chores


def test_chores_wait_for_a_gesture_and_for_each_other_and_only_the_newest_is_done():
    pool, begun, answered = FairPool(4, "test"), SimpleQueue(), Event()
    chores, finished = Chores(pool, patience=60), []

    def chore(name):
        return lambda done: begun.put((name, answered.is_set(), [*finished], done))

    pool.submit(Owner("sales", "ada"), answered.wait)
    for page, name in ("one", "outdated"), ("two", "second"), ("one", "first"):
        chores.add(page, chore(name))
    answered.set()
    for expected in ("first", True, []), ("second", True, ["first"]):
        *seen, done = begun.get(timeout=30)
        assert tuple(seen) == expected
        finished.append(seen[0])
        done.set()


def test_a_gesture_that_never_ends_only_delays_them():
    pool, answered, is_begun = FairPool(4, "test"), Event(), Event()
    pool.submit(Owner("sales", "ada"), answered.wait)
    Chores(pool, patience=0.01).add("one", lambda _: is_begun.set())
    try:
        assert is_begun.wait(30)
    finally:
        answered.set()
