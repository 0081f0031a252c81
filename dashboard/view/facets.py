"""Small multiples: the `facet` setting, and the groups that get a panel."""

import math
from dataclasses import dataclass, replace
from datetime import datetime
from functools import cached_property, reduce
from itertools import pairwise
from operator import or_
from typing import Any

import numpy as np
import param

from dashboard.drawing.geometry.bars import Bars
from dashboard.engine.aggregate.groupings import Bins, Every, one_of
from dashboard.engine.aggregate.panels import Paneling, PanelsOf
from dashboard.engine.aggregate.question import Aggregate
from dashboard.engine.engine import Engine
from dashboard.engine.questions.grain import Grain
from dashboard.engine.scales import scale_of
from dashboard.model.clauses import EVERYTHING, Clause, Records
from dashboard.model.column import DISCRETE, Column
from dashboard.model.dimension import Dimension
from dashboard.model.scale import Scale
from dashboard.sources.remarks import counted
from dashboard.view.gestures import Keys, gesture
from dashboard.view.plot import Plot
from dashboard.view.settings import ColumnName
from dashboard.view.spans import suitable_period
from dashboard.wording.formats import exact, records
from dashboard.wording.groups import group_text


@dataclass(frozen=True)
class Facet:
    """One panel's group. `cell` is what a table calls it."""

    name: str
    clause: Clause
    cell: Any = None

    def narrowed(self, picked: Clause | None) -> Clause | None:
        """What a pick in this panel holds."""
        return picked if picked is None or self.clause == EVERYTHING else self.clause & picked


@dataclass(frozen=True)
class Facets:
    """A view's panels in reading order. With no `paneling` there is one, of all records.

    `about` names the dimension where the panels' names alone would not tell it.
    """

    panels: tuple[Facet, ...] = (Facet("", EVERYTHING),)
    paneling: Paneling | None = None
    about: str = ""
    is_whole: bool = True

    @property
    def names(self) -> tuple[str, ...]:
        """The panels' titles. A view with no facet has none."""
        return tuple(each.name for each in self.panels) if self.paneling else ()

    @cached_property
    def shown(self) -> Clause:
        """The records that have a panel."""
        return EVERYTHING if self.is_whole else reduce(or_, (each.clause for each in self.panels))


def max_panels_key(default: int) -> Any:
    doc = "Of more groups, the largest among the active records are shown."
    return param.Integer(default, bounds=(2, 48), label="Most panels", doc=doc)


class Faceted(Plot):
    """A plot that can be split into panels, which share their scales."""

    facet = ColumnName(
        label="Panels by", doc="Gives each of its groups a panel, all on the same scales."
    )
    max_panels = max_panels_key(12)

    def facets(self) -> Facets:
        """A drag keeps the panels that it began with."""
        if not self.facet:
            return Facets()
        now = self.viewer.state, self.viewer.dragging
        return self.keep("facets now", now, lambda: _chosen(self))

    def settle(self) -> None:
        _active_at_rest(self)

    def left_over(self) -> tuple[int, int]:
        """How many groups of the active records have no panel, and how many records they hold."""
        facets, active = self.facets(), self.viewer.state.active
        if facets.is_whole:
            return 0, 0
        counts = self.ask(
            "left over", Aggregate(active & ~facets.shown, [_cut_of(self).bins])
        ).counts
        return int(np.count_nonzero(counts)), int(counts.sum())

    def facet_note(self) -> str:
        groups, count = self.left_over()
        return f"No panel: {counted(groups, 'smaller group')} of {records(count)}." if count else ""

    def panel_of(self, record: int) -> int | None:
        if (paneling := self.facets().paneling) is None:
            return 0
        (at,) = self.viewer.engine.ask(PanelsOf(Records((record,)), paneling)).tolist()
        return at if at < len(paneling.slots) else None

    def facet_labels(self) -> list[str]:
        """For the end of a title's `by_words`."""
        return [self.viewer.label(self.facet)] if self.facet else []

    @gesture
    def pick_panel(self, index: int, keys: Keys) -> None:
        """A click on a panel's title."""
        if self.facet and 0 <= index < len(panels := self.facets().panels):
            self.pick(panels[index].clause, keys)


def _chosen(view: Faceted) -> Facets:
    viewer, cut, most = view.viewer, _cut_of(view), view.max_panels
    sizes = view.ask("panel sizes", Aggregate(viewer.state.scope, [cut.bins])).counts
    slots = np.flatnonzero(sizes)
    if not len(slots):
        return Facets()
    is_whole = len(slots) <= most
    if not is_whole:
        counts = viewer.engine.ask(Aggregate(_active_at_rest(view), [cut.bins])).counts
        largest = np.lexsort([-sizes, -counts])[:most]
        slots = np.sort(largest[counts[largest] > 0] if counts.any() else largest)
    chosen = viewer.columns[view.facet], cut, tuple(slots.tolist()), is_whole
    return view.keep("facets", chosen, lambda: _facets(*chosen))


def _active_at_rest(view: Faceted) -> Clause:
    state = view.viewer.state
    settled = view.keep("panels among", None, lambda: [state.active])
    if not view.viewer.dragging:
        settled[0] = state.active
    return settled[0]


def _cut_of(view: Faceted) -> "_Cut":
    viewer = view.viewer
    given = viewer.columns[view.facet], viewer.state.dimension(view.facet), view.max_panels
    return view.keep("facet cut", given, lambda: _cut(viewer.engine, *given))


@dataclass(frozen=True)
class _Cut:
    """All groups of a dimension. Each bin may stand for one of `values`, or be a period."""

    bins: Bins
    values: tuple[Any, ...] = ()
    periods: Every | None = None

    def facet(self, column: Column, slot: int) -> Facet:
        bins = self.bins
        name, clause = group_text(bins, column, slot), bins.clause(column, [slot])
        if self.values and slot != bins.missing:
            value = (-math.inf, *self.values, math.inf)[slot]
            return Facet(exact(column, value), one_of(column, [value]), value)
        if self.periods and bins.below < slot < bins.above:
            start = column.value(bins.scale.knots[slot - 1][0])
            name = group_text(self.periods, column, start)
            clause = self.periods.clause(column, [start])
        return Facet(name, clause, None if slot == bins.missing else name)


def _cut(engine: Engine, column: Column, dimension: Dimension, most: int) -> _Cut:
    """Categories and a few numbers are each a group, times go by periods, and the rest by bins."""
    axis = scale_of(column, Dimension(scale=dimension.scale))
    if column.type in DISCRETE:
        return _Cut(Bins(axis, len(column.categories)), column.categories)
    if column.low is None or column.high is None:
        return _Cut(Bins(axis, 1))
    if column.type == "datetime":
        span = column.low, column.high
        periods = Every(column.name, suitable_period(engine, column.name, span, most))
        edges = periods.edges(column, *span)
        if len(edges) <= most + 2 and edges[-1] < column.number(datetime.max):
            return _Cut(_between(column, edges), periods=periods)
    elif (values := engine.ask(Grain(column.name, most)).values) and _are_apart(values):
        inner = [(low + high) / 2 for low, high in pairwise(values)]
        bins = _between(column, [values[0] - 1, *inner, values[-1] + 1])
        return _Cut(bins, tuple(map(column.value, values)))
    return _Cut(Bars.round(column, axis, most).grouping)


def _are_apart(values: tuple[float, ...]) -> bool:
    """Whether the edge of a bin, which has twelve digits, fits between any two."""
    is_close = any(math.isclose(*pair) for pair in pairwise(values))
    return not is_close and max(map(abs, values)) < 2**50


def _between(column: Column, edges: list[float]) -> Bins:
    count = len(edges) - 1
    knots = tuple((float(edge), at / count) for at, edge in enumerate(edges))
    return Bins(Scale(column.name, "rank", edges[0], edges[-1], knots=knots), count)


def _facets(column: Column, cut: _Cut, slots: tuple[int, ...], is_whole: bool) -> Facets:
    panels, bins = tuple(cut.facet(column, slot) for slot in slots), cut.bins
    if column.type in DISCRETE:  # a bin for each of thousands would multiply a chart's groups
        kept = tuple(each.cell for each in panels if each.cell is not None)
        bins = Bins(replace(bins.scale, categories=kept), len(kept))
        slots = (*range(1, bins.above), bins.missing)[: len(panels)]
    is_plain = column.type in ("category", "datetime")
    return Facets(panels, Paneling(bins, slots), "" if is_plain else column.called, is_whole)
