"""A kernel that starts as plain Python gives the same bits once it is compiled."""

import numpy as np
from hypothesis import given
from hypothesis import strategies as st

from dashboard.engine.aggregate import sums
from dashboard.engine.kernels import PatientKernel


@given(st.lists(st.tuples(st.integers(0, 2), st.floats()), min_size=1))
def test_plain_and_compiled_sums_are_the_same(entries):
    codes, numbers = zip(*entries, strict=True)
    plain, compiled = sums.blank(3), sums.blank(3)
    fresh = PatientKernel(sums.add.compiled.py_func)
    for add, found in (fresh, plain), (sums.add.compiled, compiled):
        add(np.array(codes, np.int32), np.array(numbers), found)
    assert not fresh.compiled.signatures
    np.testing.assert_array_equal(plain, compiled)


def test_it_is_compiled_once_its_rows_add_up():
    add, found = PatientKernel(sums.add.compiled.py_func), sums.blank(1)
    for _ in range(3):
        add(np.zeros(4000, np.int32), np.ones(4000), found)
    assert add.compiled.signatures
    assert sums.settled(found.T) == [12_000]
