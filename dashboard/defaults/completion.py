"""Fills in the settings that a view leaves out."""

from collections.abc import Collection
from dataclasses import replace

from dashboard.engine.engine import Engine
from dashboard.model.errors import UserError
from dashboard.model.state import Settings, State, ViewSpec
from dashboard.view.settings import CLEARED, ColumnName, settings_of
from dashboard.views.registry import VIEW_TYPES


class NoSuggestionError(UserError):
    """No column suits a setting that a view needs. The message is for a layout's author."""

    def __init__(self, key: str, types: str) -> None:
        super().__init__(f'no column suggests itself for "{key}". Name one of type {types}.')
        self.key, self.types = key, types


def completed(
    spec: ViewSpec, engine: Engine, state: State, nulls: Collection[str] = ()
) -> ViewSpec:
    """The view with its type's suggestions. Raises if the columns cannot feed it.

    The type is told of `nulls`, the keys that a layout wants left unset.
    """
    view = VIEW_TYPES[spec.type]
    settings = settings_of(view)
    cascade = replace(state, views={"": spec}).settings("")
    given = {key: value for key, value in cascade.items() if key in settings}
    cleared = {key: CLEARED for key in view.open_keys(given) if key in nulls}
    chosen = {
        key: value
        for key, value in view.suggest(engine, state, {**cleared, **given}).items()
        if key not in given and value is not None
    }
    for key, setting in settings.items():
        if not (isinstance(setting, ColumnName) and setting.required):
            continue
        if key not in given | chosen and not given.get(setting.unless or ""):
            types = " or ".join(setting.types)
            raise NoSuggestionError(key, types)
    return replace(spec, settings={**spec.settings, **chosen})


def unless_set(state: State, kind: str, **settings: object) -> ViewSpec:
    """A view with those of the settings that the options for its type leave open."""
    options: Settings = replace(state, views={"": ViewSpec(kind)}).settings("")
    return ViewSpec(kind, {key: each for key, each in settings.items() if key not in options})
