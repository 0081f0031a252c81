"""Cuts an axis into the bars of its histogram: where each lies, and which records it holds."""

from dataclasses import dataclass, replace
from math import ceil, floor
from typing import Self

import numpy as np

from dashboard.engine.engine import Engine
from dashboard.engine.questions.summaries import Counts, Histogram, bin_clause, bin_range
from dashboard.model.clauses import Clause, Filter
from dashboard.model.column import Column
from dashboard.model.dimension import Value
from dashboard.model.scale import Scale
from dashboard.views.formats import brief, exact

_MOST_LONE_CATEGORIES = 120


@dataclass(frozen=True)
class Bars:
    """`count` bars over `scale`, from its lowest values up. Each spans `run` categories."""

    column: Column
    scale: Scale
    count: int
    run: int = 1

    @classmethod
    def of(cls, column: Column, axis: Scale, most: int) -> Self:
        scale = replace(axis, flipped=False)
        if scale.kind == "category":
            size = len(scale.categories)
            run = 1 if size <= _MOST_LONE_CATEGORIES else ceil(size / most)
            return cls(column, scale, ceil(size / run), run)
        if column.low is None or column.high is None:
            return cls(column, scale, 0)
        if (
            column.type == "integer"
            and scale.kind == "linear"
            and max(-scale.low, scale.high) < 2**50
        ):
            # Bars that held now one whole number and now two would show a comb that is not there.
            first = ceil(scale.low)
            size = max(floor(scale.high) - first + 1, 1)
            step = ceil(size / most)
            count = ceil(size / step)
            if count * step == size or column.high <= scale.high:
                even = replace(scale, low=first - 0.5, high=first - 0.5 + count * step)
                return cls(column, even, count)
        return cls(column, scale, most)

    def counts(self, engine: Engine, among: Clause) -> Counts:
        if self.scale.kind != "category":
            return engine.ask(Histogram(among, self.scale, self.count))
        each = engine.ask(Histogram(among, self.scale, len(self.scale.categories)))
        return np.add.reduceat(each, np.arange(0, len(each), self.run))

    def edges(self, axis: Scale) -> list[float]:
        """The positions on the axis at which the bars begin, and that at which the last ends."""
        steps = np.arange(self.count + 1)
        if self.scale.kind == "category":
            positions = axis.position(steps * self.run - 0.5)
        elif self.scale.kind == "linear":
            positions = axis.position(np.linspace(self.scale.low, self.scale.high, len(steps)))
        else:
            positions = 1 - steps / self.count if axis.flipped else steps / self.count
        return np.clip(positions, 0, 1).tolist()

    def clause(self, index: int) -> Clause:
        if self.scale.kind == "category":
            return Filter(self.column.name, values=self.categories(index))
        return bin_clause(self.column, self.scale, self.count, index)

    def text(self, index: int) -> str:
        column = self.column
        low: Value | None
        high: Value | None
        if self.scale.kind == "category":
            held = self.categories(index)
            low, high = held[0], held[-1]
        else:
            span = bin_range(column, self.scale, self.count, index)
            low = column.value(column.low or 0) if span.min is None else span.min
            high = column.value(column.high or 0) if span.max is None else span.max
        if low == high:
            return exact(column, low)
        return f"{rounded(column, low)} to {rounded(column, high)}"

    def categories(self, index: int) -> tuple[str | bool, ...]:
        return self.scale.categories[index * self.run : (index + 1) * self.run]


def rounded(column: Column, value: Value) -> str:
    """A computed value, without digits that the column's own spread makes meaningless."""
    if column.type == "datetime" and (column.high or 0) - (column.low or 0) > 3_600_000:
        return exact(column, value)[: 10 if column.dates_only else 16]
    return brief(column, value)
