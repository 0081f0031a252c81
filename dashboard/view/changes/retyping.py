"""Changes a dimension's type in the state, and refuses where something would be lost."""

from collections.abc import Iterator
from contextlib import suppress
from dataclasses import replace
from itertools import chain
from typing import Any

import pyarrow as pa

from dashboard.drawing.color.choices import suited
from dashboard.engine.conversion import converted
from dashboard.engine.engine import Engine
from dashboard.engine.questions.records import Count
from dashboard.engine.vector import values_of
from dashboard.engine.widening import widened
from dashboard.model.clauses import Clause, Filter, Pareto, Range
from dashboard.model.column import DRAWABLE, NUMBERS, Column, find_column
from dashboard.model.dimension import DimensionType
from dashboard.model.errors import UserError
from dashboard.model.state import Color, Slot, State
from dashboard.view.context import Context
from dashboard.view.registry import VIEW_TYPES, settings_in
from dashboard.view.setting_wording import shown_title
from dashboard.view.settings import ColumnName, Columns, takes_measures
from dashboard.wording.clauses import removal
from dashboard.wording.formats import uncut
from dashboard.wording.quantities import reader_of


def retyped(viewer: Context, name: str, kind: DimensionType) -> State:
    """The state with the column in the type `kind`, where each clause holds the same records."""
    old = find_column(viewer.columns, name)
    if old.type == kind:
        return viewer.state
    clusters = viewer.state.clusters
    if clusters and old.name == clusters.name:
        raise UserError(f'"{viewer.label(old.name)}" holds the clusters, and stays a category.')
    if clusters and old.name in clusters.dimensions:
        raise UserError(
            f'"{viewer.label(old.name)}" cannot become {kind} yet. First cluster without it.'
        )
    if viewer.state.weight == old.name and kind not in NUMBERS:
        raise UserError(
            f'"{viewer.label(old.name)}" cannot become {kind} yet. First stop weighting by it.'
        )
    own = widened(viewer.base, viewer.state.computed).columns[old.name].type
    state = viewer.state.with_dimension(
        old.name, type=None if kind == own else kind, order=(), labels=()
    )
    change = _Change(viewer.engine, viewer.engine_for(state), old.name)
    state = _chosen_again(state, change.after, old.name)
    if kind not in DRAWABLE:
        state = replace(state, about=tuple(each for each in state.about if each != old.name))
    if kind not in NUMBERS:
        state = state.with_dimension(old.name, format=None)
    with suppress(UserError):  # the labels go where the new type cannot have them
        pairs = ((uncut(replace(old, labels=()), value), label) for value, label in old.labels)
        labels = change.after.columns[old.name].labelled(pairs).labels
        state = state.with_dimension(old.name, labels=labels)
    obstacles = [
        *_obstacles(viewer, state, old, kind),
        *_broken_measures(state, change.after.columns),
    ]

    def carry(clause: Clause, slot: Slot) -> Clause:
        if slot.role == "filter" and slot.name != old.name:
            return clause
        try:
            return clause.map_leaves(change.carried)
        except UserError:
            obstacles.append(
                "remove its filter" if slot.role == "filter" else removal(slot, viewer.label)
            )
            return clause

    state = state.map_clauses(carry)
    column = change.after.columns[old.name]
    if state.color.by == old.name and (
        kind not in DRAWABLE or suited(state.color, column) != state.color
    ):
        obstacles.append("colour by another dimension")
    if obstacles:
        steps = " and ".join(dict.fromkeys(obstacles))
        raise UserError(f'"{viewer.label(old.name)}" cannot become {kind} yet. First {steps}.')
    return state


def _chosen_again(state: State, engine: Engine, name: str) -> State:
    """Replaces what was chosen from the data, and does not suit the column's new type."""
    column = engine.columns[name]
    if state.color.by == name and ("", "color", state.color) in state.chosen:
        state = replace(state, color=Color(name if column.type in DRAWABLE else None))
        state = state.with_chosen("", {"color": state.color})
    for view, key, setting, names in settings_in(state):
        spec = state.views[view]
        is_unfit = isinstance(setting, ColumnName) and column.type not in setting.types
        if is_unfit and name in names and (view, key, spec.settings.get(key)) in state.chosen:
            new: Any = tuple(each for each in names if each != name)
            given = state.with_settings(view, {key: None}).settings(view)
            with suppress(UserError):
                new = new or VIEW_TYPES[spec.type].suggest(engine, state, given).get(key)
                if new or not setting.required:
                    state = state.with_settings(view, {key: new}).with_chosen(view, {key: new})
    return state


def _obstacles(viewer: Context, state: State, old: Column, kind: DimensionType) -> Iterator[str]:
    """What to do about each setting that needs the old type."""
    dimension = state.dimension(old.name)
    if not (old.type in NUMBERS and kind in NUMBERS):
        if dimension.range != (None, None):
            yield "clear its minimum and maximum"
        if dimension.scale != "linear":
            yield "set its scale to linear"
    if state.play and state.play.dimension == old.name:
        yield "close the player"
    if state.calendar.time == old.name:
        yield 'untick "The dashboard\'s time"'
    for view, _, setting, names in settings_in(state):
        if isinstance(setting, ColumnName) and kind not in setting.types and old.name in names:
            yield f'take it out of "{setting.label}" in the view "{shown_title(viewer, view)}"'


def _broken_measures(state: State, columns: Columns) -> Iterator[str]:
    used = (names for _, _, setting, names in settings_in(state) if takes_measures(setting))
    texts = chain(state.measures, *used)
    for text in (each for each in texts if each not in columns):
        try:
            reader_of(columns, state.measures).read(text)
        except UserError:
            yield f'change the measure "{text}"'


class _Change:
    """Restates clauses about one column for the engine in which it has its new type."""

    def __init__(self, before: Engine, after: Engine, name: str) -> None:
        self.before, self.after, self.name = before, after, name
        self.old, self.new = before.columns[name].type, after.columns[name].type
        self.numeric = self.old in NUMBERS and self.new in NUMBERS

    def carried(self, clause: Clause) -> Clause:
        if isinstance(clause, Pareto) and self.name in clause.dimensions and not self.numeric:
            raise UserError("an objective needs its type")
        restated = clause if self.numeric else self._restated(clause)
        if self.before.ask(Count(clause)) != self.after.ask(Count(restated)):
            raise UserError("it would hold other records")
        return restated

    def _restated(self, clause: Clause) -> Clause:
        if any(each.dimension == self.name for each in clause.scales):
            raise UserError("it was drawn on an axis of the old type")
        if not isinstance(clause, Filter) or clause.dimension != self.name:
            return clause
        if self.before.columns[self.name].words and self.new not in NUMBERS:
            return replace(
                clause, values=tuple(map(self.after.columns[self.name].parse, clause.values))
            )
        if any(span != Range() and span.min != span.max for span in clause.ranges):
            raise UserError("a range has no meaning in the new type")
        listed = [*clause.values, *(span.min for span in clause.ranges if span != Range())]
        values = []
        if listed:
            try:
                cells = pa.chunked_array([listed])
            except (pa.ArrowException, OverflowError):
                raise UserError("its values fit no one type") from None
            values = values_of(converted(cells, self.old, self.new))
        column = self.after.columns[self.name]
        everything = tuple(span for span in clause.ranges if span == Range())
        return replace(clause, ranges=everything, values=tuple(map(column.parse, values)))
