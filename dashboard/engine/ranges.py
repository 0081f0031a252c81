"""A filter of ranges on a long column, decided straight into bits in one read of its values."""

from collections.abc import Iterable
from typing import Any

import numpy as np
from numpy.typing import NDArray

from dashboard.engine.bits import Bits, packed
from dashboard.engine.kernels import kernel
from dashboard.engine.lanes import kernel_input
from dashboard.engine.threads import in_parallel
from dashboard.engine.vector import Vector
from dashboard.model.clauses import Filter

FEWEST_ROWS = 500_000  # fewer are quickly compared without a compiler
_KINDS = np.float64, np.float32, np.int64


def suits(clause: Filter, vector: Vector) -> bool:
    is_long = len(vector.values) >= FEWEST_ROWS
    return is_long and vector.values.dtype in _KINDS and bool(clause.ranges) and not clause.values


def bits_in(clause: Filter, vector: Vector, blocks: Iterable[slice]) -> Bits:
    """`blocks` are whole words long."""
    values = kernel_input(vector.values, vector.values.dtype)
    spans = [ends for ends in map(vector.ends_of, clause.ranges) if ends]
    bits = np.zeros(-(-len(values) // 64), np.uint64)

    def mark(block: slice) -> None:
        for low, high in spans:
            _mark(values[block], low, high, bits[block.start // 64 :])

    in_parallel(mark, blocks)
    if vector.missing is None:
        return bits
    return bits | packed(vector.missing) if clause.missing else bits & ~packed(vector.missing)


def warm_up() -> None:
    for kind in _KINDS:
        end = 0 if kind is np.int64 else 0.0
        _mark(kernel_input(np.zeros(1), kind), end, end, np.zeros(1, np.uint64))


@kernel()
def _word(values: NDArray[Any], first: int, length: int, low: float, high: float) -> np.uint64:
    word = np.uint64(0)
    for bit in range(length):
        value = values[np.uint64(first + bit)]
        word |= np.uint64((low <= value) & (value <= high)) << np.uint64(bit)
    return word


@kernel()
def _mark(values: NDArray[Any], low: float, high: float, bits: Bits) -> None:
    """Sets the bit of each of `values[n]` from `low` to `high`. A loop of one length vectorises."""
    whole, rest = divmod(len(values), 64)
    for at in range(whole):
        bits[at] |= _word(values, 64 * at, 64, low, high)
    if rest:
        bits[whole] |= _word(values, 64 * whole, rest, low, high)
