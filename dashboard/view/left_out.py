"""Says how many records gave a measure no value."""

from collections.abc import Iterable, Iterator
from typing import Any

from dashboard.engine.aggregate.formulas import Formula
from dashboard.engine.aggregate.measure_base import Measure
from dashboard.engine.aggregate.measures import Share
from dashboard.engine.aggregate.once import Once
from dashboard.engine.aggregate.question import Totals
from dashboard.model.column import Column, weight_in
from dashboard.view.context import Context
from dashboard.wording.formats import records


def left_out(viewer: Context, totals: Totals, names: Iterable[str]) -> str:
    """Each total of a formula skips its own missing values, so each has its own count."""
    lacking: dict[str, None] = {}
    for measure, state in (own for name in names for own in _totals_in(*totals.states[name])):
        measured = measure.measured(state)
        if measured is not None and (count := int(totals.counts.sum() - measured.sum())) > 0:
            lacking[f"{records(count)} with no {_operands(viewer, measure)}"] = None
    return f"Left out: {', and '.join(lacking)}." if lacking else ""


def _totals_in(measure: Measure, state: Any) -> Iterator[tuple[Measure, Any]]:
    if isinstance(measure, Formula):
        for (_, part), own in zip(measure.parts, state, strict=True):
            yield from _totals_in(part, own)
    elif isinstance(measure, Share):
        yield from _totals_in(measure.of, state[0])
    else:
        yield measure, state


def _operands(viewer: Context, measure: Measure) -> str:
    inner = measure.measure if isinstance(measure, Once) else getattr(measure, "of", None)
    if isinstance(inner, Measure):
        return _operands(viewer, inner)
    named = [each for key in ("of", "weight", "x", "y") if (each := getattr(measure, key, None))]
    is_plain = named and all(isinstance(each, str) for each in named)
    words = f"finite {' or '.join(map(viewer.label, named))}" if is_plain else "value"
    weight = weight_in(viewer.columns)
    if not (weight and (weight.missing or (weight.low or 0) <= 0)):
        return words
    is_complete = is_plain and not any(_may_lack(viewer.columns[each]) for each in named)
    return "weight" if is_complete and not hasattr(measure, "weight") else f"{words} or no weight"


def _may_lack(column: Column) -> bool:
    """Only reals can be infinite."""
    return column.missing > 0 or column.type == "real"
