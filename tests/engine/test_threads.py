"""The shared pool keeps order, passes errors on and cannot deadlock."""

import os
import sys
import threading
from concurrent.futures import ThreadPoolExecutor

import pytest

from dashboard.engine.threads import CORES, SPARE, in_parallel


def test_results_keep_the_order_of_the_items():
    assert in_parallel(str, range(50)) == [str(number) for number in range(50)]
    assert in_parallel(str, []) == []


def test_an_error_reaches_the_caller():
    with pytest.raises(ZeroDivisionError):
        in_parallel(lambda number: 1 / number, [2, 1, 0, 3])


def test_every_core_takes_an_item():
    everyone = threading.Barrier(CORES, timeout=30)
    assert sorted(in_parallel(lambda _: everyone.wait(), range(CORES))) == list(range(CORES))


def test_nested_calls_from_many_threads_finish():
    def leaves(depth):
        return sum(in_parallel(leaves, [depth - 1] * 3)) if depth else 1

    with ThreadPoolExecutor(8) as viewers:
        assert list(viewers.map(leaves, [4] * 8, timeout=30)) == [81] * 8


@pytest.mark.skipif(sys.platform != "linux", reason="only there has a thread its own priority")
def test_work_that_gives_way_has_a_low_priority_on_every_thread_and_other_work_does_not():
    def niceness(_):
        return os.getpriority(os.PRIO_PROCESS, threading.get_native_id())

    usual = niceness(None)
    spare = SPARE.submit(in_parallel, niceness, range(200)).result()
    assert set(spare) == {min(usual + 10, 19)}
    assert set(in_parallel(niceness, range(200))) == {usual}
