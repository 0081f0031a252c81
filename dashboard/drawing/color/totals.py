"""A colouring for the totals of groups, which are coloured as if they were a column."""

from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np
import pyarrow as pa

from dashboard.drawing.color.coloring import Coloring, coloring_of
from dashboard.drawing.marks import Floats
from dashboard.engine.engine import Engine
from dashboard.engine.scales import ranked, scale_of
from dashboard.model.column import Column
from dashboard.model.dimension import Dimension
from dashboard.model.state import Color
from dashboard.sources.table import Table
from dashboard.wording.quantities import Quantity

_NAME = ""  # no dimension is called so
_MOST_KEPT = 1000
_ENOUGH = 8  # totals, among which one can be told as an outlier
_FAR = 3  # Tukey's outer fences lie this many times the middle half beyond it


@dataclass(frozen=True, eq=False)
class Spread:
    """The finite totals of some groups, in order. `missing` groups have none."""

    values: Floats
    missing: int = 0

    @classmethod
    def of(cls, totals: Floats) -> "Spread":
        return cls(np.sort(totals[np.isfinite(totals)]), int(np.isnan(totals).sum()))

    @classmethod
    def joined(cls, spreads: Sequence["Spread"]) -> "Spread":
        if len(spreads) == 1:
            return spreads[0]
        values = np.concatenate([np.zeros(0), *(each.values for each in spreads)])
        return cls(np.sort(values), sum(each.missing for each in spreads))

    def thinned(self) -> "Spread":
        """With the same ends and nearly the same quantiles, in little memory."""
        size = len(self.values)
        kept = np.linspace(0, size - 1, min(size, _MOST_KEPT)).round().astype(int)
        return replace(self, values=self.values[kept])

    @property
    def ends(self) -> tuple[float, float] | None:
        return (float(self.values[0]), float(self.values[-1])) if len(self.values) else None

    @property
    def inner_ends(self) -> tuple[float | None, float | None]:
        """The last totals before outliers that would leave all others under half of a scale."""
        values = self.values
        if len(values) and np.ptp(np.quantile(values, [0.25, 0.75])) == 0:
            values = np.unique(values)  # most are alike, as zeros may be
        if len(values) < _ENOUGH:
            return None, None
        lower, upper = np.quantile(values, [0.25, 0.75])
        reach = _FAR * (upper - lower)
        low, high = values[(values >= lower - reach) & (values <= upper + reach)][[0, -1]].tolist()
        if high - low >= (values[-1] - values[0]) / 2:
            return None, None
        return low if low > values[0] else None, high if high < values[-1] else None


def coloring_of_totals(
    quantity: Quantity, spread: Spread, color: Color, axis: Dimension
) -> Coloring:
    """`axis` gives the totals a `scale` and a `range`."""
    column = _as_column(quantity, spread)
    scale, engine = scale_of(column, axis), None
    if color.method == "quantile" or axis.scale == "rank":
        engine = _as_engine(column, spread)
        scale = ranked(engine, scale) if axis.scale == "rank" else scale
    coloring = coloring_of(column, scale, color, engine)
    span = coloring.span if axis.range == (None, None) else (scale.low, scale.high)
    labels = *coloring.labels[:-1], "no value" if spread.missing else None
    ends = coloring.ends and span and (quantity.text(span[0]), quantity.text(span[1]))
    return replace(coloring, labels=labels, ends=ends, span=span)


def _as_column(quantity: Quantity, spread: Spread) -> Column:
    low, high = spread.ends or (None, None)
    positive = spread.values[spread.values > 0]
    return replace(
        quantity.column,
        name=_NAME,
        type="datetime" if quantity.column.type == "datetime" else "real",
        missing=spread.missing,
        low=low,
        high=high,
        lowest_positive=float(positive[0]) if len(positive) else None,
    )


def _as_engine(column: Column, spread: Spread) -> Engine:
    cells = pa.array(spread.values)
    if column.type == "datetime":
        cells = pa.array(np.rint(spread.values * 1000).astype(np.int64), pa.timestamp("us", "UTC"))
    return Engine(Table(pa.table({_NAME: cells}), {_NAME: column.type}))
