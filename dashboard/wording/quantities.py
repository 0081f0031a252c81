"""A measure as a view shows it: with its label, its unit and its way of being written."""

import math
from collections.abc import Mapping
from dataclasses import dataclass, replace
from typing import Any

from dashboard.engine.aggregate.comoments import Correlation
from dashboard.engine.aggregate.distinct import CountDistinct, Quantile
from dashboard.engine.aggregate.formulas import TOTALS, Formula, MeasureReader
from dashboard.engine.aggregate.measure_base import Measure
from dashboard.engine.aggregate.measures import Count, Mean, Min, RecordCount, Share, Std, Sum
from dashboard.engine.aggregate.once import keys_of
from dashboard.engine.aggregate.rows import Computed, text_of
from dashboard.engine.aggregate.sums import WIDEST
from dashboard.engine.aggregate.trees import walk
from dashboard.engine.aggregate.windows import Window
from dashboard.engine.keyed import name_in
from dashboard.model.column import Column, weight_in
from dashboard.model.measure import Better, NamedMeasure
from dashboard.model.number_format import for_points, number_format
from dashboard.model.state import State
from dashboard.sources.expressions.syntax import quoted
from dashboard.wording.counting import counting
from dashboard.wording.formats import exact, readable
from dashboard.wording.percentages import is_in_points
from dashboard.wording.windows import window_words

NO_VALUE = "–"
COUNT = "count()"
_PERCENT = ".1%"


@dataclass(frozen=True)
class Quantity:
    """`name` is its name or expression, and `column` says how its values are typed and written.

    If it `adds_up`, a whole is the sum of its parts. If it `nests`, no part exceeds the whole.
    One that `counts_once` a lookup's rows does neither, since its parts can share a row.
    """

    name: str
    measure: Measure
    label: str
    column: Column
    unit: str | None = None
    better: Better | None = None
    nests: bool = False
    counts_once: bool = False
    description: str = ""

    @property
    def adds_up(self) -> bool:
        total = next(each for each in walk(self.measure) if not isinstance(each, Window))
        return isinstance(total, Count | RecordCount | Sum) and not self.counts_once

    @property
    def heading(self) -> str:
        return f"{self.label} ({self.unit})" if self.unit else self.label

    @property
    def points(self) -> int | None:
        """How many percentage points its 1 is. None if it is no percentage."""
        spec = self.column.format
        if spec and number_format(spec).kind in "%p":
            return 100
        return 1 if self.unit == "%" or (spec or "").endswith("%") else None

    def share_of(self, whole: str, spec: str = _PERCENT) -> "Quantity":
        """Its share of a `whole` such as a row, which a view derives."""
        name, column = f"{self.name} share of {whole}", Column("", "real", format=spec)
        return replace(self, name=name, measure=Share(self.measure), column=column, unit=None)

    def value(self, number: float) -> Any:
        """A number of the measure in its own type, or None."""
        if math.isnan(number):
            return None
        return self.column.value(number) if math.isfinite(number) else number

    def text(self, number: float) -> str:
        """For reading."""
        value = self._vouched(number)
        if self.column.type == "integer" and value is not None and not self.column.format:
            return self.exact(number)
        return NO_VALUE if value is None else readable(self.column, value, computed=True)

    def in_full(self, number: float) -> str:
        """With its unit."""
        text = self.text(number)
        return f"{text} {self.unit}" if self.unit and text != NO_VALUE else text

    def exact(self, number: float) -> str:
        """Less only the digits that a float cannot vouch for."""
        value = self._vouched(number)
        if isinstance(value, float) and math.isfinite(value):
            return f"{value:,.14g}"
        return f"{value:,}" if isinstance(value, int) else exact(self.column, value)

    def _vouched(self, number: float) -> Any:
        """As `value`, but a float stays one where it has lost some digits of an integer."""
        if self.column.type == "real":
            return None if math.isnan(number) else float(number)
        is_blurred = self.column.type == "integer" and isinstance(number, float)
        return number if is_blurred and abs(number) >= WIDEST else self.value(number)


def reader_of(columns: Mapping[str, Column], named: Mapping[str, NamedMeasure]) -> MeasureReader:
    return MeasureReader(columns, {name: each.expression for name, each in named.items()})


def quantity_of(
    name: str, measure: Measure, columns: Mapping[str, Column], state: State
) -> Quantity:
    """What a named measure leaves out follows from the column that it totals."""
    quantity = _implied(measure, columns, state)
    if keys_of(measure, columns) is not None:
        quantity = replace(quantity, nests=False, counts_once=True)
    label, spec, unit = quantity.label, quantity.column.format, quantity.unit
    if named := state.measures.get(name):
        label = named.label or (name[:1].upper() + name[1:].replace("_", " "))
        description = named.description or quantity.description
        quantity = replace(quantity, better=named.better, description=description)
        spec, unit = named.format or spec, named.unit or unit
    if is_in_points(measure, columns):
        spec, unit = for_points(spec), unit or "%"
    is_written = unit == "%" and (spec or "").endswith("%")
    column = replace(quantity.column, format=spec)
    label += counting(measure, columns, state)
    return replace(
        quantity, name=name, label=label, column=column, unit=None if is_written else unit
    )


def _implied(measure: Measure, columns: Mapping[str, Column], state: State) -> Quantity:
    real, of = Column("", "real"), getattr(measure, "of", None)
    whole, weight = Column("", "integer"), weight_in(columns)
    added = real if weight and weight.type != "integer" else whole  # of whole numbers
    if isinstance(measure, Window):
        inner = quantity_of(measure.named, measure.of, columns, state)
        label = inner.label.removesuffix(counting(measure.of, columns, state))
        return replace(inner, measure=measure, label=f"{label}, {window_words(measure)}")
    if isinstance(measure, Share):
        label = _implied(measure.of, columns, state).label.removeprefix("Sum of ")
        label = label.lower() if measure.of in (Count(), RecordCount()) else label
        return Quantity("", measure, f"Share of {label}", replace(real, format=_PERCENT))
    if measure == Count() and weight:
        return Quantity("", measure, "Weighted count", added, nests=True)
    if measure in (Count(), RecordCount()):
        return Quantity("", measure, "Records", whole, nests=True)
    if isinstance(measure, Correlation):
        names = (name_in(text_of(each), columns) or text_of(each) for each in measure.operands)
        both = " and ".join(state.dimension(name).label or name for name in names)
        return Quantity("", measure, TOTALS["corr"].words.format(both), replace(real, format=".3f"))
    if of is None or isinstance(measure, Formula):
        return Quantity(
            "", measure, measure.text if isinstance(measure, Formula) else "Value", real
        )
    name = (name_in(of.text, columns) or of.text) if isinstance(of, Computed) else of
    column, dimension = columns.get(name), state.dimension(name)
    words = next((each.words for each in TOTALS.values() if each.make is type(measure)), "{}")
    if isinstance(measure, Quantile) and measure.share != 0.5:
        words = f"{100 * measure.share:g}% quantile of {{}}"
    label = words.format(dimension.label or name)
    if isinstance(measure, Count | CountDistinct):
        is_count = isinstance(measure, Count)
        return Quantity("", measure, label, added if is_count else whole, nests=is_count)
    kind = MeasureReader(columns, {}).kind_of(of)
    if kind == "time":
        shown = Column("", "datetime", zone=column.zone if column else None)
    elif kind == "condition":
        is_rate = isinstance(measure, Mean)
        shown = replace(real, format=_PERCENT) if is_rate else real
    else:
        is_whole = column and column.type == "integer" and isinstance(measure, Sum | Min)
        typed = (added if isinstance(measure, Sum) else whole) if is_whole else real
        shown = replace(typed, format=column.format if column else None)
    is_size = kind == "condition" or bool(column and (column.low or 0) >= 0)
    better = None if isinstance(measure, Std) else dimension.better
    nests = is_size and isinstance(measure, Sum)
    about = f"{dimension.label or name}: {dimension.description}" if dimension.description else ""
    return Quantity("", measure, label, shown, dimension.unit, better, nests, description=about)


def total_of(function: str, column: str) -> str:
    """An expression such as "sum(`Unit price`)"."""
    return f"{function}({quoted(column)})"
