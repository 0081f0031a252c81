"""A view's parameters are its layout keys and its settings form. This checks and describes them."""

import re
from collections.abc import Callable, Mapping
from pathlib import Path
from typing import Any

import param

from dashboard.model.column import DRAWABLE, Column, find_column
from dashboard.model.dimension import DimensionType
from dashboard.model.errors import UserError, did_you_mean

Columns = Mapping[str, Column]


class ColumnName(param.Parameter[Any]):
    """Names one column of one of `types`."""

    __slots__ = ("required", "types")

    def __init__(
        self, types: tuple[DimensionType, ...] = DRAWABLE, *, required: bool = False, **keys: Any
    ) -> None:
        super().__init__(**keys)
        self.types = types
        self.required = required


class ColumnNames(ColumnName):
    """Names several columns, in order."""


class HexColor(param.Parameter[Any]):
    """A colour as `#rrggbb`."""


class LatLon(param.Parameter[Any]):
    """A point on the globe as `[latitude, longitude]`."""


class Trusted(param.Parameter[Any]):
    """Names something to load, so only a layout file may set it, and never the browser.

    `resolve` is given the text and the file's folder. It returns the value or raises UserError.
    """

    __slots__ = ("resolve",)

    def __init__(self, resolve: Callable[[str, Path], str] | None = None, **keys: Any) -> None:
        super().__init__(precedence=-1, **keys)
        self.resolve = resolve


def settings_of(view: type[param.Parameterized]) -> dict[str, Any]:
    """The view type's parameters by key, its own first.

    Param keeps `name` for itself, so the parameter for that key is called `name_`.
    """
    found = {key: each for key, each in view.param.objects(instance=False).items() if key != "name"}
    order = [key for base in view.__mro__ for key in vars(base) if key in found]
    return {key.removesuffix("_"): found[key] for key in order}


def checked(view: type[param.Parameterized], key: str, value: Any, columns: Columns) -> Any:
    """The value as the view holds it, or a UserError that says what would do."""
    settings = settings_of(view)
    if key not in settings:
        raise UserError(f'no setting "{key}". {did_you_mean(key, settings)}')
    setting = settings[key]
    match setting:
        case Trusted():
            raise UserError(f'"{key}" names something to load. Set it in the layout file.')
        case LatLon():
            is_pair = isinstance(value, list | tuple) and len(value) == 2
            fits = is_pair and all(type(each) in (int, float) for each in value)
            fits = fits and abs(value[0]) <= 90 and -180 <= value[1] <= 360
            _require(fits, value, "a latitude and a longitude, such as [59.9, 10.7]")
            return tuple(value)
        case ColumnNames():
            _require(isinstance(value, list | tuple), value, "a list of columns, such as [a, b]")
            return tuple(find_column(columns, name, setting.types).name for name in value)
        case ColumnName():
            _require(not isinstance(value, list | Mapping), value, "the name of one column")
            return find_column(columns, value, setting.types).name
        case HexColor():
            is_color = re.fullmatch(r"#[0-9a-fA-F]{6}", str(value))
            _require(bool(is_color), value, 'a colour in quotes, such as "#1f6feb"')
            return str(value).lower()
        case param.Selector():
            if value not in list(setting.objects):
                choices = map(str, setting.objects)
                raise UserError(f'"{value}" is not a choice. {did_you_mean(value, choices)}')
        case param.Boolean():
            _require(isinstance(value, bool), value, "true or false")
        case param.Number():
            _check_number(setting, value)
        case param.String():
            _require(not isinstance(value, list | Mapping), value, "text")
            return str(value)
    return value


def _check_number(setting: Any, value: Any) -> None:
    whole = isinstance(setting, param.Integer)
    low, high = setting.bounds
    is_number = isinstance(value, int if whole else int | float) and not isinstance(value, bool)
    wanted = f"a {'whole ' if whole else ''}number from {low:g} to {high:g}"
    _require(is_number and low <= value <= high, value, wanted)


def _require(holds: bool, value: object, wanted: str) -> None:
    if not holds:
        raise UserError(f'"{value}" does not fit. Give {wanted}.')


def form(view: param.Parameterized, labels: Mapping[str, str], columns: Columns) -> list[Any]:
    """The fields of a view's settings form, as `form.js` shows them."""
    fields = []
    for key, setting in settings_of(type(view)).items():
        if setting.precedence is None or setting.precedence >= 0:
            about = {"key": key, "label": setting.label, "help": setting.doc}
            value = getattr(view, setting.name)
            fields.append({**about, "value": value, **_control(setting, labels, columns)})
    return fields


def _control(setting: Any, labels: Mapping[str, str], columns: Columns) -> dict[str, Any]:
    match setting:
        case ColumnName():
            choices = [
                [name, labels[name]] for name in columns if columns[name].type in setting.types
            ]
            if isinstance(setting, ColumnNames):
                return {"control": "list", "choices": choices}
            return {
                "control": "choice",
                "choices": [[None, "none"]] * (not setting.required) + choices,
            }
        case param.Selector():
            return {"control": "choice", "choices": [[each, str(each)] for each in setting.objects]}
        case param.Boolean():
            return {"control": "switch"}
        case param.Number():
            return {"control": "number", "bounds": setting.bounds, "step": setting.step or 1}
        case HexColor():
            return {"control": "color"}
    return {"control": "text"}
