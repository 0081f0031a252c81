from concurrent.futures import ThreadPoolExecutor
from contextlib import suppress
from threading import Event

from dashboard.page.channel.turns import Turns

WAIT = 20


def job(turns, begun):
    with turns.taken():
        begun.set()


def test_a_job_waits_until_the_one_before_has_ended_even_by_failing():
    turns, begun = Turns(10 * WAIT), Event()
    with ThreadPoolExecutor(1) as pool:
        with suppress(ValueError), turns.taken():
            pool.submit(job, turns, begun)
            assert not begun.wait(0.1)
            raise ValueError
        assert begun.wait(WAIT)


def test_a_job_that_never_ends_holds_up_no_other():
    turns, begun = Turns(0.01), [Event(), Event()]
    with ThreadPoolExecutor(2) as pool, turns.taken():
        for each in begun:
            pool.submit(job, turns, each)
        assert all(each.wait(WAIT) for each in begun)
