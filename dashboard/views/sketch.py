"""A glance at a table's values, to choose what to show. Nothing is drawn or counted from it."""

from collections.abc import Iterable, Iterator

import numpy as np
import pandas as pd
import pyarrow as pa

from dashboard.engine.engine import Engine
from dashboard.engine.questions.records import Cells
from dashboard.engine.vector import values_of
from dashboard.model.clauses import Records

_ROWS = 500
_FEWEST = 20  # fewer values than this show no pattern
_SLIVER = 0.05
_ALIKE = 0.98
_DOMINANT = 0.85


class Sketch:
    """Judges dimensions by a few hundred records, spread evenly over the table."""

    def __init__(self, engine: Engine) -> None:
        rows = np.linspace(0, engine.size - 1, min(engine.size, _ROWS)).round().astype(int)
        self._engine = engine
        self._cells = engine.ask(Cells(Records(tuple(rows.tolist()))))
        self._shares: dict[str, pd.Series] = {}

    def is_lopsided(self, name: str) -> bool:
        """Whether nearly all records share one category, or one sliver of the axis."""
        column = self._engine.columns[name]
        if column.categories:
            return max(column.frequencies, default=0) > _DOMINANT * self._engine.size
        along = self._along(name).dropna()
        return len(along) >= _FEWEST and along.quantile(0.95) - along.quantile(0.05) < _SLIVER

    def is_even(self, name: str) -> bool:
        """Whether records come at a steady rate along an ordered dimension, as in a time series."""
        along = np.sort(self._along(name).dropna())
        steady = np.linspace(0, 1, len(along))
        return len(along) >= _FEWEST and bool(abs(along - steady).max() < _SLIVER)

    def distinct(self, names: Iterable[str]) -> Iterator[str]:
        """Leaves out each ordered dimension that all but repeats an earlier one."""
        kept: list[str] = []
        for name in names:
            if self._engine.columns[name].categories:
                yield name
            elif not any(self._are_alike(name, other) for other in kept):
                kept.append(name)
                yield name

    def separation(self, category: str, name: str) -> float:
        """The share of an ordered dimension's variance that lies between a category's values."""
        along = self._along(name).dropna()
        groups = along.groupby(pd.Series(values_of(self._cells[category])).astype(str))
        if len(along) < max(_FEWEST, 5 * groups.ngroups) or not along.var():
            return 0.0
        return float(groups.transform("mean").var() / along.var())

    def _are_alike(self, one: str, other: str) -> bool:
        with np.errstate(invalid="ignore", divide="ignore"):
            return abs(self._along(one).corr(self._along(other), min_periods=_FEWEST)) > _ALIKE

    def _along(self, name: str) -> pd.Series:
        """From 0 at the column's lowest value to 1 at its highest, and NaN if not finite."""
        if name not in self._shares:
            column = self._engine.columns[name]
            low, high = (column.low or 0) / 2, (column.high or 0) / 2  # halves cannot overflow
            cells = self._cells[name]
            if column.type == "datetime":
                cells = cells.cast(pa.timestamp("ms"), safe=False).cast(pa.int64())
            numbers = pd.Series(cells.cast(pa.float64(), safe=False).to_numpy())
            self._shares[name] = (numbers.where(np.isfinite(numbers)) / 2 - low) / (high - low or 1)
        return self._shares[name]
