"""Previews of a measure or a column that is being typed. Only `per` reads and keeps many values."""

from dataclasses import replace

from dashboard.engine.aggregate.formulas import Formula
from dashboard.engine.aggregate.measure_base import Measure
from dashboard.engine.aggregate.measures import Count, Mean, Min, Share, Std, Sum
from dashboard.engine.aggregate.per import needs_groups
from dashboard.engine.aggregate.question import Aggregate
from dashboard.engine.aggregate.rows import Computed
from dashboard.engine.aggregate.trees import windows_in
from dashboard.engine.aggregate.windows import Window
from dashboard.engine.engine import Engine
from dashboard.engine.questions import paging
from dashboard.engine.questions.records import Cells
from dashboard.engine.widening import dated, widened
from dashboard.layout import plain_state
from dashboard.layout.entry import Entry, Findings
from dashboard.layout.reader import read_state
from dashboard.model.clauses import Records
from dashboard.model.errors import UserError
from dashboard.model.state import State, ViewSpec
from dashboard.sources.expressions import Expression
from dashboard.view.context import Context
from dashboard.wording.formats import readable
from dashboard.wording.quantities import NO_VALUE, Quantity

_VALUES_SHOWN = 4
_RECORDS_TOTALLED = 1000
_LONGEST_VALUE = 200


def column_preview(viewer: Context, state: State, name: str) -> str:
    """The values of a column of `state` in the first active records."""
    source = widened(dated(viewer.base, state.calendar), viewer.state.computed)
    if needs_groups(Expression(state.computed[name])):  # whose records are not just the first
        source = widened(source, {name: state.computed[name]})
    few = _first_active(viewer, source, _VALUES_SHOWN)
    alone = State(
        calendar=replace(state.calendar, time=None),
        computed={name: state.computed[name]},
        dimensions={name: state.dimension(name)},
        views={"note": ViewSpec("note")},  # or the checker would choose some
    )
    report = Findings()
    alone = read_state(Entry(plain_state(alone, few.columns), report), few)
    if report.found:
        raise UserError(report.found[0][1])
    shown = Context(few, alone)
    rows = paging.page(shown.engine, paging.Listing(), 0, _VALUES_SHOWN, (name,))
    texts = (readable(shown.columns[name], row.cells[0]) for row in rows)
    return ", ".join(
        text if len(text) <= _LONGEST_VALUE else f"{text[:_LONGEST_VALUE]}…" for text in texts
    )


def measure_preview(viewer: Context, state: State, name: str) -> str:
    """A measure of `state`: of all the active records if that is quick, or else of the first."""
    quantity, active = Context(viewer.base, state).quantity(name), viewer.state.active
    if windows_in(quantity.measure):
        return _window_preview(viewer, quantity)
    if _is_quick(quantity.measure):
        return quantity.text(viewer.totals(active, [], [quantity])[name][0])
    few, count = _first_active(viewer, viewer.engine, _RECORDS_TOTALLED), viewer.count(active)
    text = quantity.text(few.ask(Aggregate(measures={name: quantity.measure}))[name][0])
    return text if few.size == count else f"{text} in the first {few.size:,} of {count:,} records"


def _window_preview(viewer: Context, quantity: Quantity) -> str:
    """It needs all records. One that has no value here may still have some in a trend."""
    if not _is_quick(quantity.measure):
        return f"{NO_VALUE} (Choose it in a view to see its values.)"
    try:
        totals = viewer.totals(viewer.state.active, [], [quantity])
    except UserError as error:
        return f"{NO_VALUE} ({error})"
    text = quantity.text(totals[quantity.name][0])
    return f"{text} ({totals.note})" if totals.note else text


def _is_quick(measure: Measure) -> bool:
    """Whether it only passes over columns as they are, and so needs no memory."""
    if isinstance(measure, Formula):
        return all(_is_quick(each) for _, each in measure.parts)
    if isinstance(measure, Share | Window):
        return _is_quick(measure.of)
    is_computed = any(isinstance(each, Computed) for each in vars(measure).values())
    return isinstance(measure, Count | Sum | Mean | Min | Std) and not is_computed


def _first_active(viewer: Context, source: Engine, count: int) -> Engine:
    """Those records, with the columns of `source`."""
    rows = paging.page(viewer.engine, paging.Listing(viewer.state.active), 0, count)
    return source.of_cells(source.ask(Cells(Records(tuple(row.record for row in rows)))))
