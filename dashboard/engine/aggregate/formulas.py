"""Reads a measure's expression, such as `sum(profit) / sum(sales)`."""

import ast
from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import dataclass, replace
from functools import lru_cache
from typing import Any

import numpy as np
import pyarrow as pa

from dashboard.engine.aggregate.arithmetic import worked_out
from dashboard.engine.aggregate.comoments import Correlation
from dashboard.engine.aggregate.distinct import CountDistinct, Quantile
from dashboard.engine.aggregate.measure_base import Composite, Measure, Places, Totalling
from dashboard.engine.aggregate.measures import (
    Count,
    Max,
    Mean,
    Min,
    RecordCount,
    Share,
    Std,
    Sum,
    WeightedMean,
)
from dashboard.engine.aggregate.periods import PERIODS
from dashboard.engine.aggregate.rows import Computed, Floats, Operand
from dashboard.engine.aggregate.windows import Earlier, Moving, Running, Window
from dashboard.engine.cancellation import cancellable, check_wanted
from dashboard.model.calendar import Period
from dashboard.model.column import Column, find_name
from dashboard.model.errors import UserError, did_you_mean
from dashboard.sources.expressions import Expression, evaluate
from dashboard.sources.expressions.functions import FUNCTIONS
from dashboard.sources.expressions.kinds import NOUNS, kind_of
from dashboard.sources.expressions.syntax import quoted

_NUMERIC = "number", "condition"
_ORDERED = *_NUMERIC, "time"
_ANY = *_ORDERED, "text"
_MEASURE, _PERIOD, _COUNT = ("measure",), ("period",), ("count",)
_STORAGE = {"integer": pa.int64(), "real": pa.float64(), "boolean": pa.bool_()}
_MOST_TOTALS = 50
_MOST_NAMES = 200
_DEEPEST_NAME = 30
_MOST_PERIODS = 10_000


@dataclass(frozen=True)
class Total:
    """A function of groups. `takes` has, for each argument, the kinds that it may be.

    `words` name it, around the label of its first argument. The last few may be `optional`.
    """

    make: Callable[..., Measure]
    usage: str
    takes: tuple[tuple[str, ...], ...]
    words: str
    optional: int = 0


def _earlier(of: Measure, period: Period | None = None, count: int = 1) -> Earlier:
    return Earlier(of, period and replace(period, count=count))


def _moving(of: Measure, count: int, period: Period | None = None) -> Moving:
    return Moving(of, period, count)


TOTALS = {
    "count": Total(Count, "x", (_ANY,), "Count of {}", optional=1),
    "records": Total(RecordCount, "", (), "Records"),
    "count_distinct": Total(CountDistinct, "x", (_ANY,), "Distinct {}"),
    "sum": Total(Sum, "x", (_NUMERIC,), "Sum of {}"),
    "mean": Total(Mean, "x", (_ORDERED,), "Mean of {}"),
    "weighted_mean": Total(WeightedMean, "x, weight", (_NUMERIC,) * 2, "Weighted mean of {}"),
    "min": Total(Min, "x", (_ORDERED,), "Lowest {}"),
    "max": Total(Max, "x", (_ORDERED,), "Highest {}"),
    "median": Total(Quantile, "x", (_ORDERED,), "Median of {}"),
    "quantile": Total(Quantile, "x, 0.9", (_ORDERED, ("share",)), "Quantile of {}"),
    "std": Total(Std, "x", (_NUMERIC,), "Standard deviation of {}"),
    "corr": Total(Correlation, "x, y", (_ORDERED,) * 2, "Correlation of {}"),
    "share": Total(Share, "sum(x)", (_MEASURE,), "Share of {}"),
    "earlier": Total(_earlier, 'sum(x), "year"', (_MEASURE, _PERIOD, _COUNT), "{}", optional=2),
    "running": Total(Running, 'sum(x), "year"', (_MEASURE, _PERIOD), "{}", optional=1),
    "moving": Total(_moving, "mean(x), 7", (_MEASURE, _COUNT, _PERIOD), "{}", optional=1),
}


def _share(given: Any) -> float:
    if type(given) not in (int, float) or not 0 <= given <= 1:
        raise UserError("give a share from 0 to 1, such as 0.9.")
    return float(given)


def _period(given: Any) -> Period:
    if given not in PERIODS:
        advice = did_you_mean(given, PERIODS) if isinstance(given, str) else ""
        raise UserError(f'give a period in quotes, such as "year". {advice}'.strip())
    return Period(given)


def _count(given: Any) -> int:
    if type(given) is not int or not 1 <= given <= _MOST_PERIODS:
        raise UserError(f"give a whole number of periods, from 1 to {_MOST_PERIODS:,}.")
    return given


_CONSTANTS: dict[str, Callable[[Any], Any]] = {"share": _share, "period": _period, "count": _count}
_parsed = lru_cache(256)(Expression)


@dataclass(frozen=True)
class Formula(Composite):
    """An expression around measures. Each of its `parts` is named by where it stands in `text`."""

    text: str
    parts: tuple[tuple[str, Measure], ...]

    def state(self, records: Totalling) -> list[Any]:
        return [each.state(records) for _, each in cancellable(self.parts)]

    def merge(self, states: Sequence[Any], places: Places, size: int) -> list[Any]:
        alike = zip(self.parts, zip(*states, strict=True), strict=True)
        return [each.merge(own, places, size) for (_, each), own in alike]

    def values(self, state: Any) -> Floats:
        pairs = zip(self.parts, state, strict=True)
        return self.of({place: each.values(own) for (place, each), own in pairs})

    def of(self, parts: Mapping[str, Floats]) -> Floats:
        check_wanted()
        numbers = worked_out(_parsed(self.text), parts)
        return np.where(np.isfinite(numbers), numbers, np.nan)

    def measured(self, state: Any) -> Floats | None:
        found = (each.measured(own) for (_, each), own in zip(self.parts, state, strict=True))
        return _least(found)

    def effective(self, state: Any) -> Floats | None:
        pairs = zip(self.parts, state, strict=True)
        return _least(each.effective(own) for (_, each), own in pairs)


def _least(sizes: Iterable[Floats | None]) -> Floats | None:
    known = [each for each in sizes if each is not None]
    return np.min(known, axis=0) if known else None


class MeasureReader:
    """Reads measures of a table with these columns. `named` has the expressions of named ones."""

    def __init__(self, columns: Mapping[str, Column], named: Mapping[str, str]) -> None:
        self._columns, self._named = columns, named
        self._under_way: list[str] = []
        self._totals = self._names = 0

    def read(self, text: str) -> Measure:
        """A measure's name, or an expression."""
        if text in self._under_way:
            raise UserError(f'the measure "{text}" is defined by itself. Write it out.')
        if text in self._columns and text not in self._named:
            raise UserError(
                f'"{text}" is a column. Say how to total it, as in sum({quoted(text)}).'
            )
        if text in self._named:
            self._count_name()
        self._under_way.append(text)
        expression = _parsed(self._named.get(text, text))
        measure = self._measure(expression, expression.tree)
        self._under_way.pop()
        return measure

    def kind_of(self, of: Operand) -> str:
        """Whether it is a "number", a "condition", a "time" or "text"."""
        if isinstance(of, str):
            return kind_of(self._no_cells([of])[of])
        expression = _parsed(of.text)
        return self._kind(expression, expression.tree)

    def _count_name(self) -> None:
        """A name is read anew at each use, so the limits bound the measure as if written out."""
        self._names += 1
        depth = sum(each in self._named for each in self._under_way)
        if self._names > _MOST_NAMES or depth >= _DEEPEST_NAME:
            raise UserError(
                f"a measure names others at most {_MOST_NAMES} times, and {_DEEPEST_NAME} deep. "
                "Simplify it."
            )

    def _measure(self, expression: Expression, node: ast.expr) -> Measure:
        if own := self._total(expression, node):
            return own
        if node is not expression.tree:
            return self.read(expression.spelling(node))
        parts = dict(self.parts(expression, node))
        if not parts:
            raise UserError("this totals nothing. Write count(), or a total such as sum(x).")
        formula = Formula(expression.text, (*parts.items(),))
        formula.of(dict.fromkeys(parts, np.zeros(0)))
        return formula

    def parts(self, expression: Expression, node: ast.expr) -> list[tuple[str, Measure]]:
        """From left to right. With recursion, deep measures that name each other would overflow."""
        parts, waiting = [], [node]
        while waiting:
            node = waiting.pop()
            if own := self._total(expression, node):
                parts.append((expression.place(node), own))
                continue
            inner = node.args if isinstance(node, ast.Call) else ast.iter_child_nodes(node)
            waiting += reversed([each for each in inner if isinstance(each, ast.expr)])
        return parts

    def _total(self, expression: Expression, node: ast.expr) -> Measure | None:
        """None for what is worked out from other measures."""
        with expression.at(node):
            match node:
                case ast.Name() if not expression.is_constant(node):
                    name = expression.name(node)
                    if name not in self._named and name not in self._columns:
                        advice = did_you_mean(name, self._named) if self._named else ""
                        raise UserError(
                            f'no measure "{name}". {advice or "Write one, as in sum(x)."}'
                        )
                    return self.read(name)
                case ast.Call(ast.Name() as function, arguments):
                    name = expression.name(function)
                    if name in TOTALS and (name not in FUNCTIONS or len(arguments) == 1):
                        return self._called(expression, name, arguments)
                    if name not in FUNCTIONS:
                        advice = did_you_mean(name, [*TOTALS, *FUNCTIONS])
                        raise UserError(f'no function "{name}". {advice}')
        return None

    def _called(self, expression: Expression, name: str, nodes: Sequence[ast.expr]) -> Measure:
        total = TOTALS[name]
        self._totals += 1
        if self._totals > _MOST_TOTALS:
            raise UserError(f"a measure has at most {_MOST_TOTALS} totals. Simplify it.")
        if not 0 <= len(total.takes) - len(nodes) <= total.optional:
            raise UserError(f"write it as {name}({total.usage}).")
        pairs = zip(nodes, total.takes, strict=False)
        made = total.make(*(self._argument(expression, node, kinds) for node, kinds in pairs))
        if isinstance(made, Window) and isinstance(nodes[0], ast.Name):
            return replace(made, named=expression.name(nodes[0]))
        return made

    def _argument(self, expression: Expression, node: ast.expr, kinds: tuple[str, ...]) -> Any:
        if "measure" in kinds:
            return self._measure(expression, node)
        with expression.at(node):
            if read := _CONSTANTS.get(kinds[0]):
                return read(expression.constant(node) if expression.is_constant(node) else None)
            if (kind := self._kind(expression, node)) not in kinds:
                raise UserError(f"this needs a number, not {NOUNS.get(kind, 'null')}.")
        if isinstance(node, ast.Name) and not expression.is_constant(node):
            return find_name(self._columns, expression.name(node))
        return Computed(expression.spelling(node))

    def _kind(self, expression: Expression, node: ast.expr) -> str:
        words = {name: each.words for name, each in self._columns.items() if each.words}
        return kind_of(evaluate(expression, self._no_cells(list(self._columns)), words, node))

    def _no_cells(self, names: Sequence[str]) -> pa.Table:
        def storage(column: Column) -> pa.DataType:
            if column.type == "datetime":
                return pa.date32() if column.dates_only else pa.timestamp("us", column.zone)
            return _STORAGE.get(column.type, pa.string())

        return pa.schema({name: storage(self._columns[name]) for name in names}).empty_table()
