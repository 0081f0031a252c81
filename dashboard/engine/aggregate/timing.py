"""Which time a question's windows go by, and what stretch of it each of its groups has."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from functools import reduce

import numpy as np

from dashboard.engine.aggregate.calendar_parts import on_the_time, parts_in, periods_in
from dashboard.engine.aggregate.grid import Keys, Periods, numbered, periods_of
from dashboard.engine.aggregate.groupings import ByClass, Grouping
from dashboard.engine.aggregate.question import MOST_GROUPS, Aggregate, Counts, Totals
from dashboard.engine.aggregate.timeline import ALL_TIME, Span, Stretches, Timeline
from dashboard.engine.aggregate.trees import windows_in
from dashboard.engine.aggregate.windows import Earlier, Window
from dashboard.engine.engine import Engine
from dashboard.model.clauses import EVERYTHING, Clause
from dashboard.model.column import NUMBERS, Column
from dashboard.model.errors import UserError
from dashboard.model.names import words_of


@dataclass(frozen=True, eq=False)
class Timing:
    """The question's records are those in `spans` that meet `others`. None are spans that are lost.

    `own` has what lies in those spans of each of the `periods`.
    """

    line: Timeline
    periods: Periods
    spans: list[Span] | None
    own: Stretches
    others: Clause
    active_others: Clause

    @classmethod
    def of(cls, engine: Engine, question: Aggregate, totals: Totals, active: Clause) -> "Timing":
        """For a question with windows. `totals` has its groups."""
        windows = windows_in(*(each for _, each in question.measures))
        named = next((each.time for each in windows if each.time), None)
        line = Timeline.of(engine, _time_of(engine.columns, question.by, named))
        spans, others = line.parted(on_the_time(engine, line, question.among))
        active_spans, active_others = line.parted(on_the_time(engine, line, active))
        scope = scope_of(question.among, spans, active_spans)
        periods = _periods(engine, line, question.by, totals, scope, windows)
        own = line.cut(periods.start, periods.end, periods.length, spans or [])
        if not periods.places:
            own = line.whole(spans or [])
        return cls(line, periods, spans, own, others, active_others)

    def reach(self, windows: Sequence[Window]) -> Stretches:
        """Of windows inside each other, from the outermost in."""
        return reduce(lambda own, window: window.reach(self.line, own), windows, self.own)

    def at_seams(self, moved: Stretches) -> Counts:
        """The periods beside which the `moved` stretches leave time out, or hold it twice."""
        own, bounds = self.own, np.clip(self.spans or [], *self.line.covered)
        meets = own.end[:-1] == own.start[1:]
        is_torn = meets & (moved.end[:-1] != moved.start[1:]) & moved.known[:-1] & moved.known[1:]
        bad_end = np.append(is_torn, False) | ~(np.append(meets, False) | np.isin(own.end, bounds))
        bad_start = np.append(False, is_torn) | ~(
            np.append(False, meets) | np.isin(own.start, bounds)
        )
        return own.owner[(bad_end | bad_start)[: len(own.owner)]]

    def note(self, reaches: Mapping[tuple[Window, ...], Stretches]) -> str:
        """What a reader must know of the windows."""
        name, first = self.line.column.called, self.line.covered.start
        if self.spans is None:
            return (
                f"Earlier, running and moving totals cannot reach outside a pick that ties {name} "
                "to other dimensions, as a lasso does, and are blank for it."
            )
        for windows, reach in reaches.items():
            if not len(reach.owner) or not any(isinstance(each, Earlier) for each in windows):
                continue
            if self.spans == [ALL_TIME] and not self.periods.places:
                return f"To compare, filter {name} to a period."
            is_begun = ~reach.known & (reach.start < first) & (reach.end > first)
            if (is_begun & np.isfinite(reach.start)).any():
                return "An earlier time that the data covers only in part is left blank."
            if not reach.known.any():
                return "There is no earlier data to compare with."
        return ""


def other_keys(totals: Totals, periods: Periods) -> Keys:
    return tuple(each for at, each in enumerate(totals.keys) if at not in periods.places)


def _time_of(columns: Mapping[str, Column], by: Sequence[Grouping], named: str | None) -> str:
    """The groups' own, or else the one that is named, or else the table's only one."""
    grouped = [each.dimension for each in by if not isinstance(each, ByClass)]
    own = [each for each in grouped if each == named]
    own += [each for each in grouped if columns[each].type == "datetime"]
    if time := next(iter(own), named):
        return time
    times = [name for name, each in columns.items() if each.type == "datetime"] or [
        name for name, each in columns.items() if each.type in NUMBERS and "year" in words_of(name)
    ]
    if len(times) == 1:
        return times[0]
    if not times:
        raise UserError(
            "Earlier, running and moving totals need a date or a year, and the table has none. "
            "Show this measure in a trend."
        )
    raise UserError(
        f'Earlier, running and moving totals could go by "{times[0]}" or "{times[1]}". '
        "Choose the calendar's time."
    )


def scope_of(among: Clause, own: list[Span] | None, active: list[Span] | None) -> Span:
    """The time whose periods an answer needs. That for a hovered record has the active ones."""
    is_timeless = own == [ALL_TIME] and among != EVERYTHING
    spans = [*(() if is_timeless else own or ()), *(active or ())]
    return Span(min(e.start for e in spans), max(e.end for e in spans)) if spans else ALL_TIME


def own_periods(
    line: Timeline, by: Sequence[Grouping], place: int, totals: Totals, scope: Span
) -> Periods | None:
    others = totals.keys[:place] + totals.keys[place + 1 :]
    count = len(numbered([others], [len(totals.counts)])[1][0]) if others else 1
    return periods_of(line, by[place], place, totals.keys[place], scope, max(count, 1))


def _periods(
    engine: Engine,
    line: Timeline,
    by: Sequence[Grouping],
    totals: Totals,
    scope: Span,
    windows: Sequence[Window],
) -> Periods:
    """With no grouping by the time, there is one."""
    for place, each in enumerate(by):
        if each.dimension == line.column.name and not isinstance(each, ByClass):
            if periods := own_periods(line, by, place, totals, scope):
                return periods
            raise UserError(
                f"With every period, this makes over {MOST_GROUPS:,} groups. "
                "Choose coarser ones, or filter the time."
            )
    units = parts_in(engine, line, by)
    periods = periods_in(engine, line, by, units, scope)
    placed = periods.places if periods else ()
    repeated = [at for at, unit in units.items() if unit.months and at not in placed]
    if repeated and not all(_keeps_the_month(each) for each in windows):
        raise UserError(
            f'"{engine.columns[by[repeated[0]].dimension].called}" comes again each year. '
            "Group by the year as well, or filter to one year."
        )
    return periods or Periods((), (), np.array([-np.inf]), np.array([np.inf]), None)


def _keeps_the_month(window: Window) -> bool:
    return isinstance(window, Earlier) and bool(window.period and window.period.unit == "year")
