"""Knows rows of totals by their being the sums of the others: last, first, or after each group."""

import re
from collections.abc import Callable, Collection, Iterable, Sequence
from copy import deepcopy
from dataclasses import replace

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc
from numpy.typing import NDArray

from dashboard.sources.options import ReadOptions
from dashboard.sources.remarks import Remarks, on_lines
from dashboard.sources.table import Table

Rows = NDArray[np.intp]
Floats = NDArray[np.float64]

_TOTAL = re.compile(
    r"\b((sub)?totals?|sum|summe|gesamt|totaal|totalt|totale|all)\b|合計", re.IGNORECASE
)
_BEYOND_CHANCE = 5  # records whose one column adds up to the total
_MOST_BELOW = 3  # rows of totals and means under the records
_MOST_COLUMNS = 200
_MOST_GROUPED, _LARGEST_GROUP = 20_000, 2000  # rows, among which subtotals are sought


def without_totals(
    typed: Callable[[Rows | None, Remarks], Table],
    lines: Sequence[int],
    label: Callable[[int], object],
    options: ReadOptions,
    remarks: Remarks,
    declared: Collection[int] = (),
) -> Table:
    """`typed` makes the table of some rows, or of all. `label` gives a row's first cell.

    `declared` are the lines that a workbook calls totals.
    """
    table, last = typed(None, deepcopy(remarks)), len(lines) - 1
    if options.keep_totals or options.basic or len(lines) < 3:
        return table
    is_declared = lines[last] in declared
    if found := [last] if is_declared else _Sums(table.arrow, label).totals():
        what = "as a row of totals, since it is the sum of the others"
        if is_declared:
            what = "as a row of totals, since the workbook says so"
        elif len(found) > 1:
            what = "as rows of totals, since they sum up the others"
        remarks.inferred = True
        remarks.warnings.append(
            f"Left out {on_lines([lines[row] for row in found])} {what}. "
            "Set keep_totals: true to read every row as a record."
        )
        return typed(np.delete(np.arange(len(lines)), found), remarks)
    if str(label(last)).strip(": ").lower() in ("total", "totals", "grand total", "sum"):
        doubt = (
            f"Line {lines[last]} looks like a row of totals but counts as a record. "
            "Delete it from the file if it is not one."
        )
        return replace(table, warnings=(*table.warnings, doubt))
    return table


class _Sums:
    """Compares rows of a table with the sums of runs of other rows."""

    def __init__(self, arrow: pa.Table, label: Callable[[int], object]) -> None:
        self._arrow, self._label = arrow, label
        self._numbers = [each for each in arrow.columns if _is_numeric(each)][:_MOST_COLUMNS]
        self._sums = _floats(map(pc.sum, self._numbers))

    def totals(self) -> list[int]:
        size = len(self._arrow)
        if not self._numbers:
            return []
        if grouped := self._subtotals():
            return grouped
        for end in range(size - 1, max(size - 1 - _MOST_BELOW, 1), -1):
            sums = self._sums - sum(map(self._row, range(end, size)))
            means = sums / end
            if self._is_total(end, sums, range(end)) and all(
                self._agree(row, sums, end).any() or self._agree(row, means, end).any()
                for row in range(end + 1, size)
            ):
                return list(range(end, size))
        return [0] if self._is_total(0, self._sums - self._row(0), range(1, size)) else []

    def _subtotals(self) -> list[int]:
        """Each closes a group, and every record is in one. A grand total may follow."""
        size = len(self._arrow)
        if size > _MOST_GROUPED:
            return []
        cells = (each.cast(pa.float64(), safe=False).to_numpy() for each in self._numbers)
        rows = np.nan_to_num(np.column_stack([*cells]), nan=0, posinf=0, neginf=0)
        found: list[int] = []
        while (start := found[-1] + 1 if found else 0) < size - 1:
            group = rows[start : start + _LARGEST_GROUP]
            with np.errstate(over="ignore", invalid="ignore"):
                sums = np.cumsum(group, axis=0) - group
                is_near = (np.isclose(group, sums, rtol=0.002) & (group != 0)).any(axis=1)
            ends = (
                start + at
                for at in np.flatnonzero(is_near).tolist()
                if self._is_subtotal(start + at, sums[at], at)
            )
            if (end := next(ends, None)) is None:
                return []
            found.append(end)
        if start < size:
            is_grand = self._agree(start, rows[found].sum(axis=0), size).any()
            return [*found, start] if is_grand and len(found) > 1 else []
        return found if len(found) > 1 else []

    def _is_subtotal(self, row: int, sums: Floats, count: int) -> bool:
        agreeing = self._agree(row, sums, count).sum()
        if self._is_named(row):
            return bool(agreeing)
        is_set_apart = any(
            each[row - 1].is_valid and not each[row].is_valid
            for each in self._arrow.columns
            if not _is_numeric(each)
        )
        is_mostly = 2 * agreeing >= np.count_nonzero(self._row(row))
        return bool(is_mostly and agreeing * (count - 1) >= (1 if is_set_apart else 4))

    def _is_total(self, row: int, sums: Floats, others: range) -> bool:
        agreeing = sum(
            pc.sum(pc.not_equal(self._numbers[at][others.start : others.stop], 0)).as_py() > 1
            for at in np.flatnonzero(self._agree(row, sums, len(others)))
        )
        if not agreeing or self._is_named(row):
            return bool(agreeing)
        has_gaps = any(
            not each[row].is_valid and not each[others.start : others.stop].null_count
            for each in self._arrow.columns
        )
        is_labelled = has_gaps or not _is_numeric(self._arrow[0])
        evidence = agreeing * (len(others) - 1) + 2 * has_gaps
        is_mostly = 2 * agreeing >= np.count_nonzero(self._row(row))
        return bool(is_labelled and is_mostly and evidence >= _BEYOND_CHANCE)

    def _agree(self, row: int, sums: Floats, count: int) -> NDArray[np.bool_]:
        """By column: within what rounding `count` values to the row's digits could make of it."""
        values = self._row(row)
        digits = [len(f"{each:.6f}".rstrip("0").partition(".")[2]) for each in values]
        slack = np.minimum(0.1 ** np.array(digits) * count**0.5, 0.002 * abs(values))
        return (abs(sums - values) <= slack) & (values != 0)

    def _row(self, row: int) -> Floats:
        return _floats(each[row] for each in self._numbers)

    def _is_named(self, row: int) -> bool:
        return bool(_TOTAL.search(str(self._label(row) or "")))


def _is_numeric(column: pa.ChunkedArray) -> bool:
    return bool(pa.types.is_integer(column.type) or pa.types.is_floating(column.type))


def _floats(scalars: Iterable[pa.Scalar]) -> Floats:
    """Missing and infinite values count as nothing."""
    values = np.array([each.as_py() or 0 for each in scalars], dtype=np.float64)
    return np.where(abs(values) < 1e300, values, 0)
