"""Plain data in the layout's vocabulary to a State, wherever the data came from."""

from collections.abc import Callable, Mapping
from contextlib import suppress
from dataclasses import replace
from functools import partial
from typing import Any

from dashboard.defaults import with_first_dashboard
from dashboard.defaults.completion import completed
from dashboard.defaults.epochs import with_epoch_times
from dashboard.engine.analysis.clusters import with_clusters
from dashboard.engine.analysis.fronts import settled
from dashboard.engine.engine import Engine
from dashboard.engine.widening import dated, widened
from dashboard.layout.entry import Entry, Findings, KeyPath, Report
from dashboard.layout.schema.sections import DATA_KEYS, TOP_KEYS, VERSION
from dashboard.layout.sections.about import names_column, read_about
from dashboard.layout.sections.calendar import read_starts, with_time
from dashboard.layout.sections.clauses import ClauseReader
from dashboard.layout.sections.clustering import (
    cluster_name,
    fit_of,
    read_clusters,
    without_cluster_clauses,
)
from dashboard.layout.sections.color import read_color
from dashboard.layout.sections.columns import read_dimensions, read_filters, read_order, retyped
from dashboard.layout.sections.computed import added_in_page
from dashboard.layout.sections.grid import read_arrangement
from dashboard.layout.sections.keys import read_as
from dashboard.layout.sections.measures import read_measures
from dashboard.layout.sections.named import check_compared, read_selections
from dashboard.layout.sections.play import read_play
from dashboard.layout.sections.views import read_options, read_views
from dashboard.model.column import NUMBERS, find_column
from dashboard.model.errors import UserError
from dashboard.model.keys import declared
from dashboard.model.state import State
from dashboard.sources import Table
from dashboard.suggest.column_choices import naming_column
from dashboard.view.changes.clustering import reworded


def state_of(plain: Mapping[str, Any], engine: Engine) -> State:
    """The state that `plain_state` wrote, for a dashboard's engine. Raises on any mistake."""
    layout = Entry(plain, Report())
    state = read_state(layout, engine)
    layout.report.raise_mistakes()
    return state


def mistakes_in(plain: Mapping[str, Any], engine: Engine) -> list[tuple[KeyPath, str]]:
    """Where and why `state_of` would refuse it."""
    report = Findings()
    read_state(Entry(plain, report), engine)
    return report.found


def read_state(
    layout: Entry,
    engine: Engine | None,
    title: str = "",
    table: Table | None = None,
    fingerprint: Callable[[], str] | None = None,
) -> State:
    """Opens no file. The state is sound only if the layout's report has no mistakes afterwards.

    Without an engine, as when the data could not be read, it checks what needs no columns.
    `fingerprint` gives the table's, for a layout that says in which table it counted its rows.
    """
    computed: dict[str, str] = {}
    table_engine: Any = engine
    calendar = read_starts(layout["calendar"])
    if engine:
        with layout["calendar"].checking():
            engine = dated(engine, calendar)
        computed = added_in_page(layout["computed"], engine)
        engine = widened(engine, computed)
        engine = retyped(layout["dimensions"], engine, cluster_name(layout["clusters"], engine))
    clusters = read_clusters(layout["clusters"], engine)
    engine = with_clusters(engine, clusters) if engine else None
    columns = engine.columns if engine else None
    layout.fields(TOP_KEYS)
    layout["data"].fields(DATA_KEYS)
    layout["version"].read(_check_version)
    dimensions = read_dimensions(layout["dimensions"], columns)
    if engine and (ordered := State(dimensions=dimensions)).orders:
        with suppress(UserError):  # a type that cannot hold is reported already
            engine = with_clusters(engine.retyped(ordered.types, ordered.orders), clusters)
            columns = engine.columns
    measures = read_measures(layout["measures"], columns)
    label = layout["data"]["label"].read(
        lambda e: find_column(columns, e.text()).name if columns else None
    )
    state = State(
        calendar=with_time(calendar, layout["calendar"], columns),
        about=read_about(layout["about"], columns),
        computed=computed,
        measures=measures,
        weight=layout["weight"].read(
            lambda e: find_column(columns, e.text(), NUMBERS).name if columns else None
        ),
        controls=read_order(layout["controls"], columns) if columns else (),
        title=layout["title"].read(Entry.text, title),
        description=layout["description"].read(Entry.text, ""),
        mode=layout["mode"].read(lambda e: read_as(declared(State)["mode"], e), State.mode),
        label=label,
        dimensions=dimensions,
        clusters=clusters,
        order=read_order(layout["order"], columns) if columns else (),
        color=read_color(layout["color"], columns),
        filters=read_filters(layout["filters"], columns),
        play=read_play(layout["play"], engine),
        options=read_options(layout["options"], columns, measures),
        views=read_views(layout["views"], columns, measures),
    )
    view_ids = list(layout["views"].fields())
    if engine:
        state = reworded(state, engine.columns)
        state = _complete(_with_picks(state, layout, engine, fingerprint), layout, engine, table)
        view_ids = view_ids or list(state.views)
        if (fit := layout["cluster_fit"]).given and fit.value != fit_of(engine):
            state, cleared = without_cluster_clauses(state)
            _note_losses(fit, cleared)
        if not layout.report.mistakes:
            with layout["selection"].checking():
                state = settled(state, table_engine)
    return read_arrangement(layout, state, view_ids)


def _with_picks(
    state: State, layout: Entry, engine: Engine, fingerprint: Callable[[], str] | None
) -> State:
    written = layout["fingerprint"]
    rows_hold = not (written.given and fingerprint) or written.value == fingerprint()
    clauses = ClauseReader(engine, layout["data"]["key"], rows_hold)
    state = replace(
        state,
        keep=tuple(clauses.read(each) for each in layout["keep"].items()),
        selection=clauses.read(layout["selection"]) if layout["selection"].given else None,
        selections=read_selections(layout["selections"], clauses),
    )
    check_compared(layout["views"], state)
    state, losses = clauses.in_this_table(state)
    _note_losses(layout["views"] if rows_hold else written, losses)
    if losses and not rows_hold:
        written.warn(
            "to follow records from one table to the next, set data.key before you pick them. "
            "To take the same rows of this table, remove this line."
        )
    return state


def _note_losses(cause: Entry, losses: list[str]) -> None:
    cause.report.losses += losses
    for each in losses:
        cause.warn(each)


def _complete(state: State, layout: Entry, engine: Engine, table: Table | None) -> State:
    section = layout["views"]
    given = {"unit": table.units, "label": table.labels, "format": table.formats} if table else {}
    for key, by_name in given.items():
        for name, value in by_name.items():
            is_fit = key != "format" or engine.columns[name].type in NUMBERS
            if is_fit and getattr(state.dimension(name), key) is None:
                state = state.with_dimension(name, **{key: value})
    if not (is_labelled := "label" in layout["data"].fields()):
        state = replace(state, label=naming_column(engine, state))
    if not section.value:
        timed = with_epoch_times(engine, state, partial(names_column, layout))
        if timed.types != state.types:
            state = timed
            engine = with_clusters(engine.retyped(state.types, state.orders), state.clusters)
        is_colored = "color" in layout.fields()
        return with_first_dashboard(engine, state, is_colored=is_colored, is_labelled=is_labelled)
    views = {}
    for view_id, spec in state.views.items():
        with section[view_id].checking():
            nulls = {key for key, entry in section[view_id].fields().items() if not entry.given}
            whole = completed(spec, engine, state, nulls)
            wanted = {key: value for key, value in whole.settings.items() if key not in nulls}
            views[view_id] = replace(whole, settings=wanted)
            state = state.with_chosen(
                view_id, {k: wanted[k] for k in wanted.keys() - spec.settings}
            )
    return replace(state, views=views)


def _check_version(entry: Entry) -> None:
    if (version := entry.whole_number()) > VERSION:
        raise UserError(f"{version} is newer than this Brushline reads ({VERSION}). Upgrade.")
    if version < 1:
        raise UserError(f"there is no version {version}. Write {VERSION}.")
