"""Walks over a measure and the measures inside it."""

from collections.abc import Callable, Iterator
from dataclasses import replace

from dashboard.engine.aggregate.formulas import Formula
from dashboard.engine.aggregate.measure_base import Measure
from dashboard.engine.aggregate.measures import Share
from dashboard.engine.aggregate.windows import Window


def walk(measure: Measure) -> Iterator[Measure]:
    """Itself, and all measures inside it."""
    yield measure
    if isinstance(measure, Formula):
        for _, each in measure.parts:
            yield from walk(each)
    elif isinstance(measure, Share | Window):
        yield from walk(measure.of)


def mapped(measure: Measure, change: Callable[[Measure], Measure]) -> Measure:
    """The same with each measure that is directly inside it changed."""
    if isinstance(measure, Formula):
        return replace(measure, parts=tuple((at, change(each)) for at, each in measure.parts))
    if isinstance(measure, Share | Window):
        return replace(measure, of=change(measure.of))
    return measure


def windows_in(*measures: Measure) -> list[Window]:
    return [each for measure in measures for each in walk(measure) if isinstance(each, Window)]


def along(time: str | None, measure: Measure) -> Measure:
    """With its windows going by this time."""
    if time is None or not windows_in(measure):
        return measure
    measure = mapped(measure, lambda each: along(time, each))
    return replace(measure, time=time) if isinstance(measure, Window) else measure
