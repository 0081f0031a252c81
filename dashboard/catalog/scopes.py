"""A dashboard as the viewers of one scope get it: its table cut, and its layout read with that."""

from collections.abc import Collection, Mapping
from dataclasses import replace
from pathlib import Path
from typing import Any

from dashboard.catalog.cutting import cut, shown_columns
from dashboard.catalog.fingerprint import fingerprint_of
from dashboard.catalog.loading import Dashboard
from dashboard.catalog.tables import Data
from dashboard.engine.questions.records import Count
from dashboard.engine.variants import for_layout
from dashboard.layout.draft import Draft
from dashboard.layout.entry import Entry, KeyPath, Report
from dashboard.layout.pruning import Pruning
from dashboard.layout.reader import read_state
from dashboard.layout.schema.sections import GRID_KEYS, ORIGIN_KEYS
from dashboard.layout.scope import WHOLE, Scope
from dashboard.layout.sections.scopes import rows_in, ruled_engine
from dashboard.layout.sections.views import check_conflicts, with_trusted
from dashboard.layout.upgrade import upgraded
from dashboard.layout.withholding import WITHHELD
from dashboard.model.errors import UserError
from dashboard.model.state import State

_ARRANGEMENT = "views", "tabs", "tab", "expanded", *GRID_KEYS
_OTHER_ROWS = "other rows"  # a fingerprint that no table has


def seen_by(whole: Dashboard, user: str, groups: Collection[str] = ()) -> Dashboard:
    """Raises if that viewer gets no dashboard."""
    scope = whole.access.scope_of(user, groups) if whole.access else WHOLE
    if scope is None:
        raise UserError("No rule of the layout's `access` lets this viewer in.")
    return scoped(whole, scope)


def scoped(whole: Dashboard, scope: Scope) -> Dashboard:
    """All in it that follows from data follows from the scope's rows and columns alone."""
    if scope == WHOLE:
        return whole
    assert whole.data is not None
    if not (names := shown_columns(whole.data, scope.hidden)):
        raise UserError("The layout's `access` hides every column from this viewer.")
    engine = ruled_engine(whole.engine, whole.state)
    rows = None if scope.rows is None else rows_in(scope, engine.columns)
    data = cut(whole.data, engine, rows, names)
    state, pruned = _state_on(data, whole, has_all_rows=scope.rows is None)
    return Dashboard(
        data.engine,
        state,
        source=_source_of(whole.source, data) if scope.hidden else whole.source,
        folder=whole.folder,
        data=data,
        key=whole.key if whole.key in names else None,
        access=whole.access,
        edition=whole.edition,
        scope=scope,
        pruned=frozenset(pruned),
    )


def size_of(whole: Dashboard, scope: Scope) -> tuple[int, int]:
    """The records and the columns of a scope, without cutting the table."""
    if scope == WHOLE:
        return whole.engine.size, len(whole.engine.columns)
    assert whole.data is not None
    engine = ruled_engine(whole.engine, whole.state)
    records = engine.ask(Count(rows_in(scope, engine.columns)))
    return records, len(shown_columns(whole.data, scope.hidden))


def grounds_of(whole: Dashboard | None) -> object:
    """What its rules may rest on besides the records: a change of this is a change of rule."""
    if not (whole and whole.data and whole.access and whole.access.has_scopes):
        return None
    lookups = [fingerprint_of(each.engine, each) for each in whole.data.lookups]
    return whole.source.get("computed"), whole.source.get("lookups"), lookups


def _state_on(data: Data, whole: Dashboard, *, has_all_rows: bool) -> tuple[State, set[KeyPath]]:
    """What the layout leaves out is chosen from the cut. With the paths of what does not fit it."""
    assert whole.layout is not None
    site, engine = whole.state.site_options, data.engine
    draft = Draft(Entry(whole.layout.value, Report(spellings=whole.layout.report.spellings)))
    draft.put(("computed",), engine.formulas)
    draft.put(("data", "key"), whole.key if whole.key in engine.columns else None)
    if not has_all_rows:
        draft.put(("fingerprint",), _OTHER_ROWS)

    def read(layout: Entry) -> State:
        state = read_state(layout, engine, whole.state.title, data.table, fingerprint)
        check_conflicts(layout["views"], state, ruled_engine(engine, state).columns)
        return replace(with_trusted(state, layout, whole.folder or Path()), site_options=site)

    def fingerprint() -> str:
        return whole.fingerprint if has_all_rows else ""

    dropped: set[KeyPath] = set()

    def pruned(plain: Mapping[str, Any]) -> State:
        pruning = Pruning(plain, layout.report.spellings)

        def note(as_read: Mapping[str, Any], path: KeyPath, _reason: str) -> None:
            dropped.add(path)
            pruning.follow_up(as_read, path)

        return pruning.state(read, note)

    with for_layout():
        layout = upgraded(draft.top, lambda _: (engine, data.table), site)
        if not (state := pruned(layout.value)).views:
            state = pruned({k: each for k, each in layout.value.items() if k not in _ARRANGEMENT})
    return state, dropped


def _source_of(source: Mapping[str, Any], data: Data) -> dict[str, Any]:
    """For a downloaded layout. Any option of reading, and any lookup, may name a hidden column."""
    named = {"key": source["data"].get("key") in data.engine.columns, "label": False}
    kept = {key: each for key, each in source["data"].items() if named.get(key, True)}
    sections = {
        "data": {k: each if k in (*ORIGIN_KEYS, "key") else WITHHELD for k, each in kept.items()},
        "lookups": [dict.fromkeys(each, WITHHELD) for each in source.get("lookups", ())],
        "computed": dict(data.engine.formulas),
    }
    return {key: each for key, each in {**source, **sections}.items() if each}
