from concurrent.futures import ThreadPoolExecutor
from contextlib import suppress
from itertools import count
from threading import Event

import pytest

from dashboard.page.channel import turns as turns_module
from dashboard.page.channel.turns import Turns

WAIT = 20


def job(turns, begun):
    with turns.taken():
        begun.set()


@pytest.fixture
def processor(monkeypatch):
    """Makes the processor's time pass by so many seconds at each look."""
    return lambda step: monkeypatch.setattr(turns_module, "process_time", count(0, step).__next__)


def test_a_job_waits_until_the_one_before_has_ended_even_by_failing(processor):
    processor(1)
    turns, begun = Turns(1e9), Event()
    with ThreadPoolExecutor(1) as pool:
        with suppress(ValueError), turns.taken():
            pool.submit(job, turns, begun)
            assert not begun.wait(0.1)
            raise ValueError
        assert begun.wait(WAIT)


def test_a_job_that_gives_way_goes_on_after_the_one_that_waited(processor):
    processor(1)
    turns, begun = Turns(1e9), Event()
    with ThreadPoolExecutor(1) as pool, turns.taken() as give_way:
        own = turns._last
        pool.submit(job, turns, begun)
        while turns._last is own:
            assert not begun.wait(0.001)
        give_way()
        assert begun.is_set()


@pytest.mark.parametrize(("step", "seconds"), [(1, 3), (0, 1e9)], ids=["working", "waiting"])
def test_a_job_that_never_ends_holds_up_no_other(processor, step, seconds):
    processor(step)
    turns, begun = Turns(seconds), [Event(), Event()]
    with ThreadPoolExecutor(2) as pool, turns.taken():
        for each in begun:
            pool.submit(job, turns, each)
        assert all(each.wait(WAIT) for each in begun)
