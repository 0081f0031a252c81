"""The schema of `views` and `options`, from the parameters of the view types."""

from typing import Any

import param

from dashboard.layout.schema.forms import (
    COLUMN,
    FLAG,
    HEX_COLOR,
    NUMBER,
    TEXT,
    WHOLE,
    Schema,
    about,
    by_name,
    defined,
    keys,
    list_of,
    one_or_more,
)
from dashboard.model.column import ANY_TYPE
from dashboard.model.dimension import DimensionType
from dashboard.view.registry import offered_types
from dashboard.view.settings import (
    CLEARED,
    ColumnName,
    Compared,
    Ends,
    HexColor,
    LatLon,
    Look,
    MeasureName,
    Nested,
    OneOrMoreMeasures,
    References,
    Trusted,
    bounds_of,
    can_clear,
    is_listed,
    settings_of,
)
from dashboard.views.registry import VIEW_TYPES

OWN_FILTERS = {
    "filters": about(by_name("column", defined("filter")), "Filters that hold in this view alone.")
}

_Plain = str | int | float | None


def views_schema() -> Schema:
    # A condition for each type, where `oneOf` would bury the one mistake under every other type's.
    cases = [
        {
            "if": {"properties": {"type": {"const": kind}}, "required": ["type"]},
            "then": keys({"type": {"const": kind}, **view_keys(kind), **OWN_FILTERS}, "type"),
        }
        for kind in offered_types()
    ]
    view = {
        "title": "view",
        "type": "object",
        "properties": {"type": about({"enum": list(offered_types())}, "The kind of view.")},
        "required": ["type"],
        "allOf": cases,
    }
    return by_name("id", view)


def options_schema() -> Schema:
    typed = {
        kind: about(keys(view_keys(kind)), f"For every {kind} view.") for kind in offered_types()
    }
    return keys(look_keys() | typed)


def view_keys(kind: str) -> dict[str, Schema]:
    view = VIEW_TYPES[kind]
    return {
        key: setting_schema(each, is_suggested=key in (view.suggested or ()))
        for key, each in settings_of(view).items()
    }


def look_keys() -> dict[str, Schema]:
    return {key: setting_schema(each) for key, each in settings_of(Look).items()}


def setting_schema(setting: Any, *, is_suggested: bool = False) -> Schema:
    """A kind of parameter that is not known here, such as a plug-in's own, takes any value."""
    form = _form(setting)
    if can_clear(setting):
        form = {"title": form.get("title", "choice"), "anyOf": [form, {"enum": [CLEARED, None]}]}
    elif is_suggested and "enum" in form:  # a null keeps it from being chosen
        form = {**form, "enum": [*form["enum"], None]}
    schema = about(form, " ".join((setting.doc or f"{setting.label}.").split()))
    has_default = isinstance(setting.default, _Plain) and setting.default not in (None, "")
    if has_default and not is_suggested:
        schema["default"] = setting.default
    return schema


def _form(setting: Any) -> Schema:
    match setting:
        case ColumnName():
            listed = is_listed(setting)
            title = f"{'list of columns' if listed else 'column'}{_types(setting.types)}"
            return {
                **(list_of(COLUMN) if listed else COLUMN),
                "title": title + ", or measure" * setting.measures,
            }
        case MeasureName():
            measure = {**TEXT, "title": "measure"}
            if isinstance(setting, OneOrMoreMeasures):
                return one_or_more(measure)
            return list_of(measure) if is_listed(setting) else measure
        case Compared():
            names = {**list_of(TEXT), "minItems": 1, "maxItems": 2}
            title = f"{', '.join(Compared.WAYS)}, or names"
            return {"title": title, "anyOf": [{"enum": list(Compared.WAYS)}, names]}
        case References():
            at = {"type": ["number", "string"]}
            full = keys({"at": at, "label": TEXT, "axis": {"enum": ["x", "y"]}}, "at")
            return one_or_more({"anyOf": [at, full], "title": "{at, label, axis}"})
        case HexColor():
            return HEX_COLOR
        case LatLon():
            return {**list_of(NUMBER, 2), "title": "[latitude, longitude]"}
        case Nested():
            return keys({k: setting_schema(e) for k, e in settings_of(setting.section).items()})
        case Ends():
            return {**list_of({**NUMBER, "type": ["number", "null"]}, 2), "title": "[low, high]"}
        case param.Range():
            return list_of(NUMBER, 2)
        case param.Selector() if all(isinstance(each, _Plain) for each in setting.objects):
            return {"enum": list(setting.objects)}
        case param.Boolean():
            return FLAG
        case param.Number():
            bounds = zip(("minimum", "maximum"), bounds_of(setting), strict=True)
            form = WHOLE if isinstance(setting, param.Integer) else NUMBER
            return form | {k: end for k, end in bounds if end is not None}
        case param.String() | Trusted():
            return TEXT
    return {"title": "any"}


def _types(types: tuple[DimensionType, ...]) -> str:
    others = [each for each in ANY_TYPE if each not in types]
    if len(others) > 1:
        return f" ({' or '.join(types)})"
    return f" (not {others[0]})" if others else ""
