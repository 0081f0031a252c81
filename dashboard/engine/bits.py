"""Sets of rows as one bit each, which are quick to count, compare and list."""

from functools import cache
from typing import Any

import numpy as np
from numpy.typing import NDArray

from dashboard.engine.kernels import kernel
from dashboard.engine.lanes import kernel_input, prefetch, shuffle
from dashboard.engine.threads import in_parallel
from dashboard.engine.vector import Mask, Rows
from dashboard.private_parts import private_part

Bits = NDArray[np.uint64]
trailing_zeros = private_part("trailing_zeros")
_FEW_WORDS = 128
_AHEAD = 2048  # rows
_SHUFFLED = 16  # bytes
_RUN = 1 << 14  # words that one thread lists


def packed(mask: Mask) -> Bits:
    """Row n is bit n % 64 of word n // 64, and the spare bits are clear."""
    words = np.zeros(-(-len(mask) // 64), "<u8")
    octets = np.packbits(mask, bitorder="little")
    words.view(np.uint8)[: len(octets)] = octets
    return words


def unpacked(bits: Bits, size: int) -> Mask:
    return np.unpackbits(bits.view(np.uint8), count=size, bitorder="little").view(np.bool_)


def filled(size: int) -> Bits:
    """All of `size` rows."""
    words = np.full(-(-size // 64), ~np.uint64(0), "<u8")
    words[-1:] >>= np.uint64(-size % 64)
    return words


def holds(bits: Bits, rows: Rows) -> Mask:
    """Whether each of `rows` is in the set."""
    return (bits.view(np.uint8).take(rows >> 3) >> (rows & 7).astype(np.uint8) & 1).view(np.bool_)


def count_of(bits: Bits) -> int:
    return int(np.bitwise_count(bits).sum())


def rows_of(bits: Bits) -> Rows:
    """The rows whose bits are set, ascending."""
    if len(bits) <= _FEW_WORDS:  # so that a small table needs no compiler
        return np.flatnonzero(unpacked(bits, 64 * len(bits))).astype(np.int32)
    runs = range(0, len(bits), _RUN)
    ends = np.cumsum([0, *(count_of(bits[at : at + _RUN]) for at in runs)])
    rows = np.empty(ends[-1], np.int32)
    in_parallel(lambda at: _list(bits[at : at + _RUN], at, rows[ends[at // _RUN] :]), runs)
    return rows


def count_outside(bits: Bits, others: Bits) -> int:
    """`count_of(bits & ~others)`, in a third of the time."""
    return _count_outside(kernel_input(bits, np.uint64), kernel_input(others, np.uint64))


def changed_rows(old: Bits, new: Bits, among: Bits) -> tuple[Rows, Rows, int]:
    """The rows that enter a set and then those that leave it, each ascending; for each, how many
    of the rows `among` lie before it; and how many enter."""
    old, new, among = (kernel_input(each, np.uint64) for each in (old, new, among))
    entering = count_outside(new, old)
    rows, places = (np.empty(entering + count_outside(old, new), np.int32) for _ in range(2))
    sides = (new, old, among, rows, places), (old, new, among, rows[entering:], places[entering:])
    in_parallel(lambda side: _list_outside(*side), sides)
    return rows, places, entering


def first_rows(bits: Bits, most: int) -> Rows:
    """The same as `rows_of(bits)[:most]`, without listing the others."""
    occupied = np.flatnonzero(bits)[:most]
    return rows_of(bits[: occupied.max(initial=-1) + 1])[:most]


def taken(values: NDArray[Any], rows: Rows, kind: type | None = None) -> NDArray[Any]:
    """`values[rows]`, perhaps as another `kind`. NumPy would first widen every row number."""
    if len(rows) <= 64 * _FEW_WORDS:
        return values.take(rows).astype(kind or values.dtype, copy=False)
    found = np.empty(len(rows), kind or values.dtype)
    _take(kernel_input(values, values.dtype), kernel_input(rows, np.int32), found)
    return found


def picked(values: NDArray[Any], bits: Bits) -> NDArray[Any]:
    """`values[rows_of(bits)]`, of one or two bytes each. It is as quick as reading them all."""
    width, words = values.itemsize, max(len(bits) - 2, 0)  # a shuffle reads beyond its own word
    count, rest = count_of(bits[:words]), values[64 * words :][rows_of(bits[words:])]
    found = np.empty(count + len(rest) + _SHUFFLED, values.dtype)  # and writes beyond its rows
    given = kernel_input(values, values.dtype).view(np.uint8), kernel_input(bits[:words], np.uint64)
    _pick(*given, width, _orders(width), found.view(np.uint8))
    found[count:-_SHUFFLED] = rest
    return found[:-_SHUFFLED]


@cache
def _orders(width: int) -> NDArray[np.uint8]:
    """Flat `[256, 16]`: for each set of eight rows, where the bytes of its values are."""
    is_held = np.unpackbits(np.arange(256, dtype=np.uint8)[:, None], axis=1, bitorder="little")
    is_wanted = np.pad(is_held.repeat(width, axis=1), [(0, 0), (0, _SHUFFLED - 8 * width)])
    return (1 - is_wanted).argsort(kind="stable").astype(np.uint8).ravel()


def warm_up() -> None:
    picked(np.zeros(1, np.uint8), filled(1))
    rows = rows_of(filled(64 * (_FEW_WORDS + 1)))
    changed_rows(filled(1), filled(1), filled(1))
    for kind in np.uint8, np.uint16, np.int32:
        for wanted in kind, np.int32:
            taken(np.zeros(len(rows), kind), rows, wanted)


@kernel()
def _take(values: NDArray[Any], rows: Rows, found: NDArray[Any]) -> None:
    ahead = _AHEAD if 16 * len(rows) > len(values) else 0  # only if all of it will be read anyway
    for at in range(len(rows)):
        prefetch(values, rows[at] + ahead)
        found[at] = values[np.uint32(rows[at])]


@kernel()
def _pick(
    values: NDArray[np.uint8],
    bits: Bits,
    width: int,
    orders: NDArray[np.uint8],
    found: NDArray[np.uint8],
) -> None:
    at = 0
    for index in range(len(bits)):
        for line in range(2):
            prefetch(values, (64 * index + _AHEAD) * width + 64 * line)
        for first in range(0, 64, 8):
            eight: Any = bits[index] >> np.uint64(first) & np.uint64(255)
            shuffle(
                found, at, values, (64 * index + first) * width, orders, _SHUFFLED * np.int64(eight)
            )
            at += width * _ones(eight)


@kernel()
def _list(bits: Bits, first: int, rows: Rows) -> None:
    found = 0
    for index in range(len(bits)):
        word: Any = bits[index]
        while word:
            bit: Any = trailing_zeros(word)
            rows[np.uint64(found)] = 64 * (first + index) + np.int64(bit)
            word &= word - np.uint64(1)
            found += 1


@kernel()
def _count_outside(bits: Bits, others: Bits) -> int:
    count = 0
    for index in range(len(bits)):
        count += _ones(bits[index] & ~others[index])
    return count


@kernel()
def _list_outside(bits: Bits, others: Bits, among: Bits, rows: Rows, places: Rows) -> None:
    one, found, passed = np.uint64(1), 0, 0
    for index in range(len(bits)):
        word: Any = bits[index] & ~others[index]
        while word:
            bit: Any = trailing_zeros(word)
            rows[np.uint64(found)] = 64 * index + np.int64(bit)
            places[np.uint64(found)] = passed + _ones(among[index] & (one << bit) - one)
            word &= word - one
            found += 1
        passed += _ones(among[index])


@kernel()
def _ones(word: Any) -> int:
    """LLVM knows this loop for one instruction."""
    count = 0
    while word:
        word &= word - np.uint64(1)
        count += 1
    return count
