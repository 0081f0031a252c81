"""The time that the filters leave, the time with which it is fairly compared, and their words."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any, Literal

import numpy as np

from dashboard.engine.aggregate.like_for_like import earlier
from dashboard.engine.aggregate.timeline import Span, Stretches, Timeline
from dashboard.engine.engine import Engine
from dashboard.engine.questions.records import Count
from dashboard.model.calendar import Calendar, Period
from dashboard.model.clauses import Clause, Filter, Range
from dashboard.model.column import DAY, Column
from dashboard.model.errors import UserError
from dashboard.model.named_periods import period_name
from dashboard.wording.dates import dates_text

Against = Literal["period", "year"]

_WEEK = Period("week")


class IncomparableError(UserError):
    """No comparison would be fair. The message is a note for the reader."""


@dataclass(frozen=True)
class Comparison:
    """`earlier` holds the records of the earlier time that pass all the other filters.

    `Earlier(measure, back)` goes to the same time.
    `now` and `before` name the two times. `on` is `before` without a year that goes without saying.
    """

    earlier: Clause
    back: Period | None
    now: str
    before: str
    on: str


def comparison_of(engine: Engine, column: Column, active: Clause, against: Against) -> Comparison:
    """Raises an IncomparableError rather than set a part against a whole."""
    line, name = Timeline.of(engine, column.name), column.called
    spans, others = line.parted(active)
    if spans is None:
        raise IncomparableError(
            f"A filter ties {name} to other dimensions, so it has no earlier time."
        )
    if spans and np.isinf(spans[0].start):
        raise IncomparableError(f"To compare, filter {name} to a period.")
    if column.missing and engine.ask(Count(active & Filter(column.name, missing=True))):
        raise IncomparableError(
            f"Leave out records with no {name} to compare with an earlier time."
        )
    own = line.whole(spans)
    if not len(own.owner) or not _held(line, own):
        raise IncomparableError("The data does not reach this time, so nothing is compared.")
    back = Period("year") if against == "year" else None
    moved = earlier(line, own, back)
    now, before = _held(line, own), _held(line, moved)
    if not moved.known.all() or not before:
        first = line.covered.start
        if before and moved.start[0] < first < moved.end[-1] and own.start[0] != first:
            part = _words(line, before)
            raise IncomparableError(
                f"The data covers only a part of {part}, so nothing is compared."
            )
        raise IncomparableError("There is no earlier data to compare with.")
    if line.to_come and _time_of_day(line, now[-1].end) != _time_of_day(line, before[-1].end):
        now[-1] = Span(now[-1].start, min(now[-1].end, line.reached))
    ranges = (_range(column, Span(*each)) for each in zip(moved.start, moved.end, strict=True))
    records = others & Filter(column.name, tuple(ranges))
    year = _moment(line, now[-1].end - 1).year
    words = _words(line, now), _words(line, before), _words(line, before, year)
    return Comparison(records, back, *words)


def _held(line: Timeline, stretches: Stretches) -> list[Span]:
    """Their spans. Those of weekly data go from its first record in each to its last."""
    spans = [*map(Span, stretches.start.tolist(), stretches.end.tolist())]
    if line.grain != _WEEK:
        return spans
    dated = ([at for at in line.values if start <= at < end] for start, end in spans)
    return [Span(each[0], line.after(each[-1])) for each in dated if each]


def _time_of_day(line: Timeline, end: float) -> int:
    return int(Calendar.of(line.column).clocks(np.array([end - 1], np.int64))[0] % DAY)


def _words(line: Timeline, spans: Sequence[Span], implied_year: int | None = None) -> str:
    column, (start, end) = line.column, _hull(spans)
    if len(spans) > 1:
        return f"parts of {_words(line, [Span(start, end)], implied_year)}"
    calendar = Calendar.of(column)
    if line.grain == _WEEK:
        weeks = round((end - start) / _WEEK.length) + 1
        first, after = (
            calendar.span(start, Period("day"))[0],
            calendar.span(end - 1, Period("day"))[1],
        )
        days = dates_text(column, first, after, implied_year)
        return f"the week of {days}" if weeks == 1 else f"the {weeks} weeks of {days}"
    for unit in "month", "quarter", "year":
        if calendar.span(start, Period(unit)) == (start, end):
            return period_name(column, _moment(line, start), unit)
    return dates_text(column, start, end, implied_year)


def _range(column: Column, span: Span) -> Range:
    return Range(column.value(span.start), column.value(span.end), excludes_max=True)


def _hull(spans: Sequence[Span]) -> Span:
    return Span(spans[0].start, spans[-1].end)


def _moment(line: Timeline, number: float) -> Any:
    return line.column.value(number)
