"""A glance at a table's values, to choose what to show. Nothing is drawn or counted from it."""

from collections.abc import Iterable, Iterator, Sequence
from itertools import combinations
from math import prod

import numpy as np
import pandas as pd
import pyarrow as pa

from dashboard.engine.engine import Engine
from dashboard.engine.questions.records import Cells
from dashboard.model.clauses import Records
from dashboard.model.scale import Scale

_ROWS = 500
_FEWEST = 20  # fewer values than this show no pattern
_STRETCHES = 20
_SLIVER = 0.05
_SAME, _ALIKE, _AKIN = 0.995, 0.98, 0.85
_DOMINANT = 0.85
_LEFT_OVER = 0.4  # of the variance, once a size is divided out
_BANDS, _MOST_PAIRED, _FEW = 10, 10, 60
_MOST_TELLING = 0.7  # of the variance. Beyond it, two measures come to say the same


class Sketch:
    """Judges dimensions by a few hundred records, spread evenly over the table."""

    def __init__(self, engine: Engine) -> None:
        rows = np.linspace(0, engine.size - 1, min(engine.size, _ROWS)).round().astype(int)
        self._engine = engine
        self._cells = engine.ask(Cells(Records(tuple(rows.tolist()))))
        self._shares: dict[str, pd.Series] = {}

    def as_engine(self) -> Engine:
        return self._engine.of_cells(self._cells)

    def has_few_values(self, name: str) -> bool:
        along = self._along(name).dropna()
        return along.nunique() <= min(_BANDS, len(along) / 2)

    def restates(self, one: str, other: str) -> bool:
        """Whether two say the same: as a code and its name, a rescaling, or bands of a number."""
        columns = self._engine.columns
        one, other = sorted((one, other), key=lambda name: not columns[name].categories)
        if columns[other].categories or not columns[one].categories:
            return self._are_alike(one, other) or self._correlation(one, other, ranks=True) > _SAME
        along = self._along(other).dropna()
        spans = along.groupby(self._groups(one)).agg(["min", "max"]).sort_values("min").to_numpy()
        is_parted = bool((spans[1:, 0] > spans[:-1, 1]).all())
        return is_parted and len(spans) > 1 and len(along) >= _FEWEST * len(spans) / 2

    def grows_with(self, name: str, size: str) -> bool:
        """Whether it is roughly in proportion to `size`, as what is counted in a place is."""
        both = pd.concat([self.values(name), self.values(size)], axis=1, keys=["own", "size"])
        logs = both[(both > 0).all(axis=1)].apply(np.log)
        if len(logs) < _FEWEST or (both["own"] < 0).any():
            return False
        return bool((logs["own"] - logs["size"]).var() < _LEFT_OVER * logs["own"].var())

    def is_lopsided(self, name: str) -> bool:
        """Whether nearly all records share one category, or one sliver of the axis."""
        column = self._engine.columns[name]
        if column.categories:
            return max(column.frequencies, default=0) > _DOMINANT * self._engine.size
        along = self._along(name).dropna()
        return len(along) >= _FEWEST and along.quantile(0.95) - along.quantile(0.05) < _SLIVER

    def values(self, name: str) -> pd.Series:
        """The finite numbers of a numeric dimension."""
        numbers = pd.Series(self._cells[name].cast(pa.float64(), safe=False).to_numpy())
        return numbers[np.isfinite(numbers)]

    def is_even(self, name: str) -> bool:
        """Whether records come at a steady rate along an ordered dimension, as in a time series."""
        along = np.sort(self._along(name).dropna())
        steady = np.linspace(0, 1, len(along))
        return len(along) >= _FEWEST and bool(abs(along - steady).max() < _SLIVER)

    def distinct(self, names: Iterable[str]) -> Iterator[str]:
        """Leaves out each dimension that all but repeats an earlier one."""
        kept: list[str] = []
        for name in names:
            if not any(self._are_alike(name, other) for other in kept):
                kept.append(name)
                yield name

    def varied(self, names: Iterable[str]) -> list[str]:
        """Moves to the end each measure that goes closely with two earlier ones."""
        kept: list[str] = []
        later: list[str] = []
        for name in names:
            kin = sum(self._correlation(name, other) > _AKIN for other in kept)
            (later if kin >= 2 else kept).append(name)
        return kept + later

    def separation(self, by: str, name: str) -> float:
        """The share of an ordered dimension's variance that lies between the groups of another."""
        along = self._along(name).dropna()
        groups = along.groupby(self._groups(by))
        if len(along) < max(_FEWEST, 5 * groups.ngroups) or not along.var():
            return 0.0
        return float(groups.transform("mean").var() / along.var())

    def association(self, one: str, other: str) -> float:
        """How much one dimension tells of another, from 0 to 1, less what chance would give."""
        one, other = sorted(
            (one, other), key=lambda name: not self._engine.columns[name].categories
        )
        if self._engine.columns[other].categories:
            counts = pd.crosstab(self._groups(one), self._groups(other)).to_numpy()
            expected = np.outer(counts.sum(axis=1), counts.sum(axis=0)) / counts.sum()
            excess = ((counts - expected) ** 2 / expected).sum() - np.prod(
                np.subtract(counts.shape, 1)
            )
            return max(float(excess / counts.sum() / max(min(counts.shape) - 1, 1)), 0.0)
        ranks = self._along(other).dropna().rank()
        is_named = bool(self._engine.columns[one].categories)
        keys = self._groups(one) if is_named else np.ceil(self._along(one).rank(pct=True) * _BANDS)
        groups = ranks.groupby(keys)
        if len(ranks) < _FEWEST or not ranks.var():
            return 0.0
        between = groups.transform("mean").fillna(ranks.mean()).var() / ranks.var()
        return max(float(between - (groups.ngroups - 1) / len(ranks)), 0.0)

    def telling_pair(self, names: Sequence[str], outcome: str | None) -> tuple[str, str] | None:
        """The x and y that go together most, without one repeating the other or stacking dots."""
        names = names[:_MOST_PAIRED]
        pairs = [*combinations(names, 2)]
        if outcome and outcome in names:
            pairs = [(name, outcome) for name in names if name != outcome]

        def worth(pair: tuple[str, str]) -> float:
            share = self.association(*pair)
            spread = prod(min(self._along(name).nunique() / _STRETCHES, 1) for name in pair)
            present = self._along(pair[0]).add(self._along(pair[1])).notna().mean()
            return (min(share, 2 * _MOST_TELLING - share) + 0.1) * spread * float(present)

        return max(pairs, key=worth, default=None)

    def spacing(self, scale: Scale) -> float | None:
        """The least distance between the positions of an axis with only a few different values."""
        values = self.values(scale.dimension)
        places = np.unique(scale.position(values))
        places = places[np.isfinite(places)]
        return (
            float(np.diff(places).min()) if 1 < len(places) <= min(_FEW, len(values) / 2) else None
        )

    def _are_alike(self, one: str, other: str) -> bool:
        sizes = [len(self._engine.columns[name].categories) for name in (one, other)]
        if any(sizes):  # such as a code and its name
            if sizes[0] != sizes[1] or len(self._cells) < max(_FEWEST, 2 * sizes[0]):
                return False
            first, second = self._groups(one), self._groups(other)
            return len({*zip(first, second, strict=True)}) == len({*first}) == len({*second})
        return self._correlation(one, other) > _ALIKE

    def _correlation(self, one: str, other: str, *, ranks: bool = False) -> float:
        if any(self._engine.columns[name].categories for name in (one, other)):
            return 0.0
        both = np.array([self._along(name).to_numpy() for name in (one, other)])
        both = both[:, ~np.isnan(both).any(axis=0)]
        if both.shape[1] < _FEWEST:
            return 0.0
        with np.errstate(invalid="ignore", divide="ignore"):
            return abs(float(np.corrcoef(pd.DataFrame(both).rank(axis=1) if ranks else both)[0, 1]))

    def _groups(self, name: str) -> pd.Series:
        """Each record's category, or its stretch of an ordered axis."""
        if self._engine.columns[name].categories:
            return pd.Series([repr(each) for each in self._cells[name].to_pylist()])
        return (self._along(name) * _STRETCHES).round()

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
