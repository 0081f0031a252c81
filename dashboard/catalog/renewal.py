"""Puts newer readings of its sources under a dashboard whose layout stays as it is."""

from collections.abc import Sequence
from contextlib import suppress
from dataclasses import replace

from dashboard.catalog.carrying import carrier
from dashboard.catalog.loading import Dashboard, key_of
from dashboard.catalog.tables import Data, Tables, origin
from dashboard.layout.sections.lookups import read_lookups
from dashboard.model.column import NUMBERS
from dashboard.model.errors import UserError
from dashboard.model.state import State


def has_same_cells(old: Dashboard, new: Dashboard) -> bool:
    """Whether the tables of two dashboards of one layout, and their lookups, show the same."""
    return _are_alike(old.parts, new.parts)


def successor(part: Data, offered: Sequence[Data]) -> Data | None:
    """The reading of the same source."""
    wanted = origin(part.source)
    return next((e for e in offered if e.source == part.source or origin(e.source) == wanted), None)


def renewed(old: Dashboard, offered: Sequence[Data], tables: Tables) -> Dashboard:
    """A source that is not `offered` keeps its rows. Raises if the layout's columns do not fit."""
    parts = [successor(each, offered) or each for each in old.parts]
    if old.edition is None or _are_alike(old.parts, parts):
        return old
    layout = old.edition.unchecked()
    lookups = zip(read_lookups(layout["lookups"], old.edition.file.parent), parts[1:], strict=True)
    data = tables.extended(parts[0], list(lookups), layout["computed"])
    layout.report.raise_mistakes()
    assert data is not None
    new = replace(old, engine=data.engine, data=data, key=None, warnings=data.table.warnings)
    with suppress(UserError):  # the picks are then cleared, with a notice
        new = replace(new, key=old.key and key_of(layout["data"]["key"], data))
    return replace(new, state=redescribed(carrier(old, new)(old.state)[0], old, new))


def recut(old: Dashboard, latest: Dashboard) -> Dashboard:
    """`renewed` for a cut. Its table is the latest one's, since a rule may rest on any edit."""
    if has_same_cells(old, latest):
        return old
    new = replace(latest, edition=old.edition, replaced=old.replaced)
    return replace(new, state=redescribed(carrier(old, new)(old.state)[0], old, new))


def redescribed(state: State, old: Dashboard, new: Dashboard) -> State:
    """With the units, labels and formats of the new source in place of those that the old gave."""
    before, after = _descriptions(old), _descriptions(new)
    for name, key in before.keys() | after.keys():
        was, given = before.get((name, key)), after.get((name, key))
        column = new.engine.columns.get(name)
        fits = column and (key != "format" or state.types.get(name, column.type) in NUMBERS)
        if was != given and fits and getattr(state.dimension(name), key) == was:
            state = state.with_dimension(name, **{key: given})
    return state


def _descriptions(dashboard: Dashboard) -> dict[tuple[str, str], str]:
    table = dashboard.data and dashboard.data.table
    given = {"unit": table.units, "label": table.labels, "format": table.formats} if table else {}
    return {(name, key): each for key, by_name in given.items() for name, each in by_name.items()}


def _are_alike(old: Sequence[Data], new: Sequence[Data]) -> bool:
    pairs = zip(old, new, strict=True)
    return len(old) == len(new) and all(a is b or _shown(a) == _shown(b) for a, b in pairs)


def _shown(part: Data) -> tuple[object, ...]:
    table, cells = part.table, Dashboard(part.engine, State(), data=part).fingerprint
    return cells, table.units, table.words, table.labels, table.formats, table.warnings
