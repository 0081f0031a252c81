"""Carries a state to a table that may have changed, and says what was lost on the way."""

from collections.abc import Callable, Mapping
from dataclasses import replace
from functools import partial
from typing import Any

from dashboard.catalog.fingerprint import fingerprint_of
from dashboard.catalog.loading import Dashboard
from dashboard.catalog.repicking import Repicker
from dashboard.catalog.stripping import left_out, stripped
from dashboard.engine.analysis.clusters import engine_for
from dashboard.engine.questions.keys import KeysOf
from dashboard.engine.widening import widened
from dashboard.layout import picks
from dashboard.layout.entry import Entry, KeyPath
from dashboard.layout.pruning import Pruning
from dashboard.layout.reader import read_state
from dashboard.layout.sections.clustering import fit_of, without_cluster_clauses
from dashboard.layout.upgrade import upgraded_state
from dashboard.layout.wording import called
from dashboard.layout.writer import plain_state
from dashboard.model.clauses import Records
from dashboard.model.errors import UserError, cause_of
from dashboard.model.recent import has_phrases, moved_on
from dashboard.model.state import MOST_VIEWS, Settings, State
from dashboard.view.settings import Trusted, settings_of
from dashboard.views.registry import VIEW_TYPES

Fitted = tuple[State, list[str]]

SCOPE = "scope"  # the key that says on whose rows and columns a written state was made


def portable(state: State, dashboard: Dashboard) -> dict[str, Any]:
    """Plain data for `fitted`, without the settings that only a layout file may have.

    It holds values of the dashboard's rows. With a `SCOPE` it must stay on the server.
    """
    has_scopes = dashboard.access and dashboard.access.has_scopes
    made_on = {SCOPE: dashboard.scope.digest} if has_scopes else {}
    return lasting(_with_trusted(state, State()), dashboard) | made_on


def is_from_other_rows(plain: Mapping[str, Any], dashboard: Dashboard) -> bool:
    """Whether a written state may hold values that the dashboard's viewers may not see."""
    return dashboard.is_cut and plain.get(SCOPE) != dashboard.scope.digest


def lasting(state: State, dashboard: Dashboard) -> dict[str, Any]:
    """Plain data that never means other records when it is read with a changed table.

    Picked records go by key, or by row with a `fingerprint`. Clusters go with a `cluster_fit`.
    """
    engine, key = dashboard.engine, dashboard.key
    shown = engine_for(engine, state)
    placed = picks.placed_rows(picks.places_in(state))
    marks: dict[str, Any] = {}
    if without_cluster_clauses(state)[0] != state:
        marks["cluster_fit"] = fit_of(shown)
    if key is None:
        if placed.ids or picks.picked_rows(state):
            marks["fingerprint"] = dashboard.fingerprint
        return plain_state(state, shown.columns) | marks

    def keys(picked: Records) -> dict[int, str]:
        return engine.ask(KeysOf(key, picked)) if picked.ids else {}

    names: dict[str, str | None] = dict.fromkeys(map(picks.place_of, placed.ids))
    names |= {picks.place_of(at): picks.KEYED_PLACE + each for at, each in keys(placed).items()}
    state, _ = picks.with_places(state, names)
    plain = plain_state(state, shown.columns, lambda each: [*keys(each).values(), *each.absent])
    plain["data"]["key"] = key
    return plain | marks


def fitted(plain: Mapping[str, Any], dashboard: Dashboard) -> Fitted:
    """What still holds of a written state, and a notice for each loss. `plain` is not trusted.

    One that `is_from_other_rows` is stripped of their values, and the notices quote none.
    Raises only if it is no state at all, or one of a newer version.
    """
    if not isinstance(plain, Mapping):
        raise UserError("This is not a saved state. Save or copy it again.")
    views = plain.get("views")
    if isinstance(views, Mapping) and len(views) > max(4 * MOST_VIEWS, len(dashboard.state.views)):
        raise UserError(f"It has {len(views):,} views, which is too many to open.")
    pruning = Pruning(upgraded_state(plain, dashboard.engine, dashboard.state.site_options))
    layout, is_foreign = pruning.layout, is_from_other_rows(plain, dashboard)
    layout.pop(SCOPE, None)
    data = layout["data"] if isinstance(layout.get("data"), dict) else {}
    key = dashboard.key if data.get("key") == dashboard.key else None
    layout["data"] = {"key": key} | {name: data[name] for name in data.keys() & {"label"}}
    fingerprint = partial(fingerprint_of, dashboard.engine, dashboard.data)
    notices: list[str] = []

    def read(entry: Entry) -> State:
        return read_state(entry, dashboard.engine, dashboard.state.title, fingerprint=fingerprint)

    def note(as_read: dict[str, Any], path: KeyPath, reason: str) -> None:
        if is_foreign:
            pruning.follow_up(as_read, path)
            notices.extend(left_out(path, is_usual=path in dashboard.pruned))
        else:
            labelled = as_read | {"dimensions": plain.get("dimensions")}
            notices.append(f"{called(labelled, path)} was dropped: {cause_of(reason)}")

    state = pruning.state(read, note)
    report = pruning.report
    notices += report.losses
    if is_foreign:
        state, losses = stripped(state, dashboard.engine, dashboard.state)
        notices += losses
    elif report.absent_keys:
        notices.append(picks.gone(len(report.absent_keys)))
        state = picks.without_empty_selection(state)
    state = replace(state, site_options=dashboard.state.site_options, chosen=dashboard.state.chosen)
    return _with_trusted(state, dashboard.layout_state), list(dict.fromkeys(notices))


def carrier(old: Dashboard, new: Dashboard) -> Callable[[State], Fitted]:
    """Fits the states of an open page. While the columns are as before, only picks can change."""
    repicker = Repicker(old, new)
    has_same_rows = old.fingerprint == new.fingerprint

    def carry(state: State) -> Fitted:
        if state.clusters is None and _kinds(old, state) == _kinds(new, state):
            carried, notices = (state, []) if has_same_rows else repicker.state(state)
            return up_to_date(carried, new), notices
        return fitted(portable(state, old), replace(new, state=state))

    return carry


def up_to_date(state: State, dashboard: Dashboard) -> State:
    """With each range such as `last: 4 weeks` where the table and the clock put it now."""
    if not has_phrases(state):
        return state
    return moved_on(state, engine_for(dashboard.engine, state).columns)


def _kinds(dashboard: Dashboard, state: State) -> dict[str, object] | None:
    try:
        columns = widened(dashboard.engine, state.computed).retyped(state.types).columns
    except UserError:
        return None
    return {name: (each.type, each.zone) for name, each in columns.items()}


def _with_trusted(state: State, source: State) -> State:
    """`state` with the Trusted settings of `source` in place of its own."""
    options = dict(state.options)
    for kind in VIEW_TYPES:
        swap = partial(_swap_trusted, kind)
        options = swap(options, source.options)
        own = swap(options.get(kind, {}), source.options.get(kind, {}))
        options |= {kind: own} if own or kind in options else {}
    views = {}
    for name, spec in state.views.items():
        twin = source.views.get(name)
        given = twin.settings if twin and twin.type == spec.type else {}
        views[name] = replace(spec, settings=_swap_trusted(spec.type, spec.settings, given))
    return replace(state, options=options, views=views)


def _swap_trusted(kind: str, own: Settings, source: Settings) -> dict[str, Any]:
    keys = {key for key, each in settings_of(VIEW_TYPES[kind]).items() if isinstance(each, Trusted)}
    others = {key: value for key, value in own.items() if key not in keys}
    return others | {key: value for key, value in source.items() if key in keys}
