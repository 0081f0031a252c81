"""Compensated sums: exact for integers, and free of binary noise for decimals.

Sums are `[4, group]`, by the rows below. What each addition rounds away is kept, so the only
error left is that of holding each decimal in binary, which is bounded by their sizes.
"""

from collections.abc import Sequence
from typing import Any

import numpy as np
from numpy.typing import NDArray

from dashboard.engine.kernels import PatientKernel, inlined, kernel
from dashboard.engine.lanes import kernel_input, prefetch
from dashboard.engine.vector import Mask, Rows
from dashboard.model.column import Column

Floats = NDArray[np.float64]
Codes = NDArray[np.int32]

TOTAL, COUNT, REST, INEXACT = range(4)  # the last adds up the sizes of numbers with a fraction
WIDEST = 2**53  # up to here, a float holds every integer
READ_IN_PLACE = np.float64, np.float32, np.int64
CODES_IN_PLACE = np.uint8, np.uint16, np.int32
_ROUNDING = 2.0**-53  # the most that one rounding changes a number, as a share of it
_CODES_AHEAD = 32  # whose sums are fetched, as those of many groups are not in the nearest cache
_ROUNDINGS = 3  # as in a product of two decimals
_MOST_PLACES = 22  # a float holds no higher power of ten exactly
_AHEAD = 512  # rows. Reads with uneven gaps throw the processor's own prefetching off
_LOW_BITS = 2**11 - 1  # without which any 64-bit integer fits a float


def blank(size: int) -> Floats:
    """`[group, 4]`, as kernels add to it."""
    return np.zeros((size, 4))


def merged(states: Sequence[Floats], places: Sequence[NDArray[Any]], size: int) -> Floats:
    sums = blank(size)
    for state, place in zip(states, places, strict=True):
        add_sums(place.astype(np.int32), np.array(state.T, order="C"), sums)
    return sums.T


def settled(sums: Floats) -> Floats:
    """Each sum, or the round decimal that its error bound cannot tell it from, such as 0 or 0.3."""
    with np.errstate(all="ignore"):
        found = np.where(np.isfinite(sums[REST]), sums[TOTAL] + sums[REST], sums[TOTAL])
        if not sums[INEXACT].any():
            return found
        bound = _ROUNDING * (_ROUNDINGS * sums[INEXACT] + abs(found))
        scale = 10 ** np.floor(-np.log10(2 * bound)).clip(0, _MOST_PLACES)
        rounded = np.where(abs(found) <= bound, 0, np.rint(found * scale) / scale)
        is_noisy = (sums[INEXACT] > 0) & (sums[COUNT] > 1) & np.isfinite(found)
        return np.where(is_noisy & (abs(rounded - found) <= bound), rounded, found)


def added(one: Floats, other: Floats) -> Floats:
    """The settled sum of two numbers."""
    with np.errstate(all="ignore"):
        sizes = sum(abs(each) * (each != np.trunc(each)) for each in (one, other))
        return np.where(
            np.isfinite(other), settled(np.array([one, one * 0 + 2, other, sizes])), one + other
        )


def with_integers(sums: Floats, values: Floats) -> NDArray[Any]:
    """`values`, with a Python integer for each whole sum that a float would blur."""
    return joined(values, sums[TOTAL], np.where(sums[INEXACT] == 0, sums[REST], np.nan))


def joined(values: Floats, totals: Floats, rests: Floats) -> NDArray[Any]:
    """`values`, with the integer `totals + rests` where that is known and a float blurs it."""
    is_blurred = (abs(values) >= WIDEST) & np.isfinite(values + rests)
    if not is_blurred.any():
        return values
    found = values.astype(object)
    pairs = zip(totals[is_blurred], rests[is_blurred], strict=True)
    found[is_blurred] = [int(total) + int(rest) for total, rest in pairs]
    return found


def is_wide(column: Column) -> bool:
    """Whether it has integers that no float holds."""
    return column.type == "integer" and max(-(column.low or 0), column.high or 0) >= WIDEST


def rests(integers: NDArray[Any]) -> Floats:
    """What each integer has beyond the nearest float."""
    low = integers & _LOW_BITS
    return ((integers - low).astype(np.float64) - integers.astype(np.float64)) + low


def add_integers(codes: Codes, integers: NDArray[Any], sums: Floats) -> None:
    """As `add`, for integers of any width: each is a sum of its high and its low bits."""
    parts, low = blank(len(codes)), integers & _LOW_BITS
    parts[:, TOTAL], parts[:, COUNT], parts[:, REST] = integers - low, 1, low
    add_sums(codes, parts, sums)


def warm_up() -> None:
    codes = np.zeros(1, np.int32)
    add.compiled(codes, np.zeros(1), blank(1))
    add_sums.compiled(codes, blank(1), blank(1))
    for kind in READ_IN_PLACE:
        values, missing = kernel_input(np.zeros(1), kind), kernel_input(np.zeros(0), np.bool_)
        add_ungrouped(codes, values, missing, 0.0, blank(1))
        for each in CODES_IN_PLACE:
            add_rows(codes, kernel_input(codes, each), values, missing, 0.0, blank(1))


@inlined
def _two_sum(one: float, other: float) -> tuple[float, float]:
    """Knuth's: the rounded sum, and exactly what the rounding lost."""
    total = one + other
    taken = total - one
    return total, (one - (total - taken)) + (other - taken)


@inlined
def _inexact(number: float) -> float:
    return abs(number) * (number != np.trunc(number))


@inlined
def _add_one(cells: Floats, code: int, number: float) -> None:
    """To flat sums. An index that cannot be negative needs no check for wrapping."""
    at = 4 * np.int64(np.uint32(code))
    cells[at + TOTAL], lost = _two_sum(cells[at + TOTAL], number)
    cells[at + COUNT] += 1
    cells[at + REST] += lost
    cells[at + INEXACT] += _inexact(number)


@PatientKernel
def add(codes: Codes, numbers: Floats, sums: Floats) -> None:
    """Adds each finite one of `numbers[n]` to `sums[code]`."""
    cells, last = sums.reshape(-1), len(codes) - 1
    for at in range(len(codes)):
        prefetch(cells, 4 * codes[np.uint32(min(at + _CODES_AHEAD, last))])
        if abs(numbers[at]) < np.inf:
            _add_one(cells, codes[at], numbers[at])


@kernel()
def _ahead_of(rows: Rows) -> int:
    """How far to prefetch: not at all if most of that would never be read."""
    return _AHEAD if len(rows) and rows[-1] - rows[0] < 16 * len(rows) else 0


@kernel()
def add_rows(
    rows: Rows, codes: NDArray[Any], values: NDArray[Any], missing: Mask, above: float, sums: Floats
) -> None:
    """Adds each `values[row]` that is finite and `above` a bound to `sums[codes[row]]`.

    `missing` may be empty.
    """
    cells, ahead = sums.reshape(-1), _ahead_of(rows)
    for at in range(len(rows)):
        row = np.uint32(rows[at])
        prefetch(values, row + ahead)
        number = np.float64(values[row])
        if above < number < np.inf and not (len(missing) and missing[row]):
            _add_one(cells, codes[row], number)


@kernel()
def add_ungrouped(
    rows: Rows, values: NDArray[Any], missing: Mask, above: float, sums: Floats
) -> None:
    """As `add_rows`, to a single sum, which stays in the processor's registers."""
    (total, count, rest, inexact), ahead = sums[0], _ahead_of(rows)
    for at in range(len(rows)):
        row = np.uint32(rows[at])
        prefetch(values, row + ahead)
        number = np.float64(values[row])
        if above < number < np.inf and not (len(missing) and missing[row]):
            total, lost = _two_sum(total, number)
            count, rest, inexact = count + 1, rest + lost, inexact + _inexact(number)
    sums[0] = total, count, rest, inexact


@PatientKernel
def add_sums(codes: Codes, parts: Floats, sums: Floats) -> None:
    """Adds each of `parts[n, 4]` to `sums[code]`."""
    for at in range(len(codes)):
        code = codes[at]
        total, rest = _two_sum(sums[code, TOTAL], parts[at, TOTAL])
        rest += sums[code, REST] + parts[at, REST]
        if np.isfinite(rest):  # or else the sum has overflowed
            total, rest = _two_sum(total, rest)
        sums[code, TOTAL], sums[code, REST] = total, rest
        sums[code, COUNT] += parts[at, COUNT]
        sums[code, INEXACT] += parts[at, INEXACT]
