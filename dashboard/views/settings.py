"""A view's parameters are its layout keys and its settings form. This checks and describes them."""

import re
from collections.abc import Callable, Mapping
from pathlib import Path
from typing import TYPE_CHECKING, Any

import param

from dashboard.model.column import ANY_TYPE, DRAWABLE, Column, find_column
from dashboard.model.dimension import DimensionType
from dashboard.model.errors import UserError, did_you_mean
from dashboard.views.cascade import inherited, with_option
from dashboard.views.drawing.font import BASE_SIZE
from dashboard.views.drawing.theme import STATE_COLORS

if TYPE_CHECKING:
    from dashboard.views.view import View

_LONGEST_TEXT = 100_000

Columns = Mapping[str, Column]

CLEARED = ""  # no value, whatever the options give
_FEW_FIELDS = 7
_FARTHEST = 1e15


class ColumnName(param.Parameter[Any]):
    """Names one column of one of `types`. `unset` is what the form says while it names none."""

    __slots__ = ("required", "types", "unset")

    def __init__(
        self,
        types: tuple[DimensionType, ...] = DRAWABLE,
        *,
        required: bool = False,
        unset: str = "none",
        **keys: Any,
    ) -> None:
        super().__init__(**keys)
        self.types = types
        self.required = required
        self.unset = unset


class ColumnNames(ColumnName):
    """Names several columns, in order."""


class HexColor(param.Parameter[Any]):
    """A colour as `#rrggbb`."""


class FontNames(param.String[Any]):
    """Names of fonts, with commas between them. No sign in them means anything in CSS or XML."""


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


class StateColors(param.Parameterized):
    """What is left out follows the theme."""

    filtered_color = HexColor(label="Filtered out", doc="The colour of filtered-out records.")
    active_color = HexColor(label="Active", doc="The colour of active records.")
    selected_color = HexColor(label="Selected", doc="The colour of selected records.")
    focus_color = HexColor(label="Focused", doc="The colour of the focused record.")


class Look(StateColors):
    """The options for the page as a whole. A view may have colours of its own, but not the rest."""

    theme: Any = param.Selector(
        objects=["auto", "light", "dark"], doc="With auto, the viewer's system decides."
    )
    font = FontNames("", doc="Fonts on the viewer's device, the first choice first.")
    font_size = param.Number(
        BASE_SIZE, bounds=(10, 16), doc="The size of text in pixels. Labels keep in proportion."
    )


def own_color() -> ColumnName:
    """The `color` key of a view. See `Viewer.coloring` and `own_legend`."""
    doc = "Colours this view, in place of the dashboard's choice."
    return ColumnName(label="Colour", unset="the dashboard's", doc=doc)


def own_name(named: str) -> ColumnName:
    """The `name` key of a view, which stands in for the dashboard's `label`."""
    return ColumnName(ANY_TYPE, label="Name", unset="auto", doc=f"The column that names {named}.")


def can_clear(setting: Any) -> bool:
    """Whether `CLEARED` may stand for this setting's default, which is to have no value."""
    needs_value = isinstance(setting, HexColor | Trusted) or getattr(setting, "required", False)
    return setting.default is None and not needs_value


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
    if value == CLEARED and can_clear(setting):
        return CLEARED
    match setting:
        case Trusted():
            raise UserError(f'"{key}" names something to load. Set it in the layout file.')
        case LatLon():
            is_pair = isinstance(value, list | tuple) and len(value) == 2
            fits = is_pair and all(type(each) in (int, float) for each in value)
            fits = fits and abs(value[0]) <= 90 and -180 <= value[1] <= 360
            _require(fits, value, "a latitude and a longitude, such as [59.9, 10.7]")
            return tuple(value)
        case param.Range():
            return _stretch(value)
        case FontNames():
            return _font_names(value)
        case ColumnNames():
            _require(isinstance(value, list | tuple), value, "a list of columns, such as [a, b]")
            return tuple(find_column(columns, name, setting.types).name for name in value)
        case ColumnName():
            _require(not isinstance(value, list | Mapping), value, "the name of one column")
            return find_column(columns, value, setting.types).name
        case HexColor():
            return hex_color(value)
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
            if len(str(value)) > _LONGEST_TEXT:
                raise UserError(f"the text is too long. Keep it to {_LONGEST_TEXT:,} characters.")
            return str(value)
    return tuple(value) if isinstance(value, list) else value


def hex_color(value: Any) -> str:
    is_color = re.fullmatch(r"#[0-9a-fA-F]{6}", str(value))
    _require(bool(is_color), value, 'a colour in quotes, such as "#1f6feb"')
    return str(value).lower()


def _stretch(value: Any) -> tuple[float, float]:
    fits = isinstance(value, list | tuple) and len(value) == 2
    fits = fits and all(type(each) in (int, float) and abs(each) < _FARTHEST for each in value)
    wanted = "a lower and a higher number, such as [0.2, 0.6]"
    _require(fits and value[1] - value[0] > 1e-12, value, wanted)
    return value[0], value[1]


def _font_names(value: Any) -> str:
    names = [each.strip().strip("'\"") for each in str(value).split(",")]
    fits = all(re.fullmatch(r"\w[\w .-]{0,63}", each) for each in names) and len(names) <= 12
    wanted = "names of fonts in letters, digits, spaces and hyphens, as in: Georgia, serif"
    _require(isinstance(value, str) and (fits or not value), value, wanted)
    return ", ".join(names)


def _check_number(setting: Any, value: Any) -> None:
    whole = isinstance(setting, param.Integer)
    low, high = setting.bounds
    is_number = isinstance(value, int if whole else int | float) and not isinstance(value, bool)
    wanted = f"a {'whole ' if whole else ''}number from {low:g} to {high:g}"
    _require(is_number and low <= value <= high, value, wanted)


def _require(holds: bool, value: object, wanted: str) -> None:
    if not holds:
        raise UserError(f'"{value}" does not fit. Give {wanted}.')


def form(view: "View", labels: Mapping[str, str], columns: Columns) -> list[Any]:
    """The fields of a view's settings form, as `form.js` shows them.

    `own` says that the value is set here, and `origin` where it would otherwise come from.
    """
    state, spec = view.viewer.state, view.viewer.state.views[view.id]
    kin = f"all {spec.type} views"
    origins = {"server": "the server", "dashboard": "the dashboard", "type": kin}
    shown = {
        key: setting
        for key, setting in settings_of(type(view)).items()
        if (setting.precedence or 0) >= 0 and (view.shows_records or key not in STATE_COLORS)
    }
    crowded = len(shown.keys() - STATE_COLORS) > _FEW_FIELDS

    def field(key: str, setting: Any, value: Any, **more: Any) -> dict[str, Any]:
        about = {"key": key, "label": setting.label, "help": setting.doc, "value": value}
        return about | _control(setting, labels, columns) | more

    fields = []
    for key in sorted(shown, key=lambda key: not isinstance(shown[key], ColumnName)):
        setting, above = shown[key], inherited(state, spec.type, key)
        is_color = key in STATE_COLORS
        value = getattr(view.theme, STATE_COLORS[key]) if is_color else getattr(view, setting.name)
        group = "colors" if is_color else "more" if crowded and _is_rare(setting) else "main"
        place = {"own": key in spec.settings, "origin": above and origins[above.source]}
        fields.append(field(key, setting, value, group=group, shares=kin, **place))
    for key, setting in settings_of(Look).items():
        value = view.viewer.option(key) or getattr(view.viewer.theme, STATE_COLORS.get(key, ""), "")
        above = inherited(with_option(state, None, key, None), None, key)
        place = {"own": key in state.options, "origin": above and origins[above.source]}
        fields.append(field(key, setting, value, group="dashboard", **place))
    return fields


def _is_rare(setting: Any) -> bool:
    """A precedence above zero says so. Without one, numbers that are typed in are fine-tuning."""
    is_typed = isinstance(setting, param.Number) and (setting.step or 1) >= 1
    return is_typed if setting.precedence is None else setting.precedence > 0


def _control(setting: Any, labels: Mapping[str, str], columns: Columns) -> dict[str, Any]:
    match setting:
        case ColumnName():
            choices = [
                [name, labels[name]] for name in columns if columns[name].type in setting.types
            ]
            if isinstance(setting, ColumnNames):
                return {"control": "list", "choices": choices, "placeholder": setting.unset}
            return {
                "control": "choice",
                "choices": [[None, setting.unset]] * (not setting.required) + choices,
            }
        case param.Selector():
            return {"control": "choice", "choices": [[each, str(each)] for each in setting.objects]}
        case param.Boolean():
            return {"control": "switch"}
        case param.Number():
            return {"control": "number", "bounds": setting.bounds, "step": setting.step or 1}
        case HexColor():
            return {"control": "color"}
        case FontNames():
            return {"control": "text", "placeholder": "the system's"}
    return {"control": "text"}
