"""A view's parameters are its layout keys and its settings form. This checks and describes them."""

import math
import re
from collections.abc import Callable, Mapping
from difflib import get_close_matches
from pathlib import Path
from typing import Any

import param

from dashboard.drawing.font import BASE_SIZE
from dashboard.drawing.shading import HOWS
from dashboard.model.column import ANY_TYPE, DRAWABLE, Column, find_column
from dashboard.model.dimension import DimensionType
from dashboard.model.errors import UserError, did_you_mean
from dashboard.model.measure import NamedMeasure
from dashboard.model.reference import references_in
from dashboard.wording.quantities import COUNT, reader_of

_LONGEST_TEXT = 100_000

Columns = Mapping[str, Column]
Measures = Mapping[str, NamedMeasure]

NO_MEASURES: Measures = {}
CLEARED = ""  # no value, whatever the options give
_FARTHEST = 1e15


class ColumnName(param.Parameter[Any]):
    """Names one column of one of `types`. `unset` is what the form says while it names none.

    With `measures`, a measure's name or expression will do as well. A `required` one may be left
    out where the key `unless` is set.
    """

    __slots__ = ("measures", "required", "types", "unless", "unset")

    def __init__(
        self,
        types: tuple[DimensionType, ...] = DRAWABLE,
        *,
        required: bool = False,
        unset: str = "none",
        measures: bool = False,
        unless: str | None = None,
        **keys: Any,
    ) -> None:
        super().__init__(**keys)
        self.types = types
        self.required = required
        self.unless = unless
        self.unset = unset
        self.measures = measures


class ColumnNames(ColumnName):
    """Names several columns, in order."""


class AxisNames(ColumnNames):
    """Any of them may come twice."""


class PictureColumn(ColumnName):
    """Names a column of picture files, which a server then gives out."""


class MeasureName(param.Parameter[Any]):
    """A measure's name, or an expression such as `sum(price)`."""

    __slots__ = ("required", "unset")

    def __init__(self, *, required: bool = False, unset: str = "none", **keys: Any) -> None:
        super().__init__(**keys)
        self.required = required
        self.unset = unset


class MeasureNames(MeasureName):
    """Several measures, in order."""


class OneOrMoreMeasures(MeasureNames):
    """A single one is held, and written, without a list."""


def is_listed(setting: object) -> bool:
    return isinstance(setting, ColumnNames | MeasureNames)


def takes_measures(setting: object) -> bool:
    return isinstance(setting, MeasureName) or (
        isinstance(setting, ColumnName) and setting.measures
    )


class Compared(param.Parameter[Any]):
    """One of `WAYS`, or the names of one or two named selections."""

    WAYS = "period", "year", "selection"

    def __init__(self, **keys: Any) -> None:
        super().__init__(self.WAYS[0], **keys)


class References(param.Parameter[Any]):
    """Reference lines, as a tuple of `Reference`."""

    def __init__(self, **keys: Any) -> None:
        doc = "Lines at a number, a date or a measure of the active records."
        super().__init__((), label="Reference lines", doc=doc, **keys)


class HexColor(param.Parameter[Any]):
    """A colour as `#rrggbb`."""


class FontNames(param.String[Any]):
    """Names of fonts, with commas between them. No sign in them means anything in CSS or XML."""


class LatLon(param.Parameter[Any]):
    """A point on the globe as `[latitude, longitude]`."""


class Ends(param.Parameter[Any]):
    """A lower and a higher number. Either may be None."""


class Section(param.Parameterized):
    """Declares the keys of a `Nested` setting."""

    @classmethod
    def conflicts(cls, given: Mapping[str, Any]) -> list[tuple[str, str]]:
        """Each key that does not suit the others, with the reason and the fix."""
        return []


class Nested(param.Parameter[Any]):
    """A mapping that has some keys of a `section`."""

    __slots__ = ("section",)

    def __init__(self, section: type[Section] = Section, **keys: Any) -> None:
        super().__init__(**keys)
        self.section = section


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


def own_color(measures: bool = False) -> ColumnName:
    """The `color` key of a view. See `Context.coloring` and `own_legend`."""
    doc = "Colours this view, in place of the dashboard's choice."
    return ColumnName(label="Colour", unset="the dashboard's", measures=measures, doc=doc)


def action() -> Any:
    """The `action` key of a view of groups. See `View.pick_as`."""
    doc = "Whether a click or a drag selects records, or filters to them."
    return param.Selector(objects=["select", "filter"], doc=doc)


def show_filtered(default: bool = True) -> Any:
    doc = "Draws filtered-out records in grey. Without them, the scale fits the active ones."
    return param.Boolean(default, label="Filtered out too", doc=doc)


def shading_key() -> Any:
    doc = "How the density of many records turns into ink. All but auto are Datashader's shadings."
    return param.Selector(objects=list(HOWS), doc=doc)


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


def checked(
    view: type[param.Parameterized],
    key: str,
    value: Any,
    columns: Columns,
    measures: Measures = NO_MEASURES,
) -> Any:
    """The value as the view holds it, or a UserError that says what would do."""
    settings = settings_of(view)
    if key not in settings:
        raise UserError(f'no setting "{key}". {did_you_mean(key, settings)}')
    setting = settings[key]
    if value == CLEARED and can_clear(setting):
        return CLEARED
    noun = "measure" if isinstance(setting, MeasureName) else "column"
    match setting:
        case Trusted():
            raise UserError(f'"{key}" names something to load. Set it in the layout file.')
        case LatLon():
            is_pair = isinstance(value, list | tuple) and len(value) == 2
            fits = is_pair and all(type(each) in (int, float) for each in value)
            fits = fits and abs(value[0]) <= 90 and -180 <= value[1] <= 360
            _require(fits, value, "a latitude and a longitude, such as [59.9, 10.7]")
            return tuple(value)
        case Nested():
            return _nested(setting.section, value)
        case Ends():
            return _ends(value)
        case param.Range():
            return _stretch(value)
        case Compared() if value not in Compared.WAYS:
            return _selection_names(value)
        case References():
            references = references_in(value)
            for measure in (each.measure for each in references if columns):
                reader_of(columns, measures).read(measure or COUNT)
            return references
        case FontNames():
            return _font_names(value)
        case OneOrMoreMeasures() if not isinstance(value, list | tuple) or len(value) == 1:
            (value,) = value if isinstance(value, list | tuple) else (value,)
            _require(not isinstance(value, list | Mapping), value, "a measure, or a list of them")
            return named(setting, value, columns, measures)
        case ColumnNames() | MeasureNames():
            _require(isinstance(value, list | tuple), value, f"a list of {noun}s, such as [a, b]")
            return tuple(named(setting, each, columns, measures) for each in value)
        case ColumnName() | MeasureName():
            _require(not isinstance(value, list | Mapping), value, f"the name of one {noun}")
            return named(setting, value, columns, measures)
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


def named(setting: Any, given: object, columns: Columns, measures: Measures) -> str:
    """The column or the measure that a setting is given."""
    text = str(given)
    is_measure = text in measures or ("(" in text and text not in columns)
    if isinstance(setting, MeasureName) or (setting.measures and is_measure):
        reader_of(columns, measures).read(text)
        return text
    try:
        return find_column(columns, given, setting.types).name
    except UserError:
        if not (setting.measures and measures) or get_close_matches(text, columns):
            raise
        raise UserError(f'no column or measure "{text}". {did_you_mean(text, measures)}') from None


def bounds_of(setting: Any) -> tuple[float | None, float | None]:
    low, high = (
        end if end is None or math.isfinite(end) else None for end in setting.bounds or (None, None)
    )
    return low, high


def hex_color(value: Any) -> str:
    is_color = re.fullmatch(r"#[0-9a-fA-F]{6}", str(value))
    _require(bool(is_color), value, 'a colour in quotes, such as "#1f6feb"')
    return str(value).lower()


def _nested(section: type[Section], value: Any) -> dict[str, Any]:
    _require(isinstance(value, Mapping), value, f"keys such as {', '.join(settings_of(section))}")
    given: dict[str, Any] = {}
    for key, each in value.items():
        try:
            given |= {} if each in (None, CLEARED) else {key: checked(section, key, each, {})}
        except UserError as error:
            raise UserError(f"{key}: {error}") from None
    for key, problem in section.conflicts(given):
        raise UserError(f"{key}: {problem}")
    return given


def _ends(value: Any) -> tuple[float | None, float | None]:
    fits = isinstance(value, list | tuple) and len(value) == 2
    given = [each for each in value if each is not None] if fits else []
    fits = fits and all(type(each) in (int, float) and abs(each) < 1e300 for each in given)
    wanted = "a lower and a higher number, such as [0, 50], or [0, null] to leave one open"
    _require(fits and (len(given) < 2 or given[0] < given[1]), value, wanted)
    return value[0], value[1]


def _stretch(value: Any) -> tuple[float, float]:
    fits = isinstance(value, list | tuple) and len(value) == 2
    fits = fits and all(type(each) in (int, float) and abs(each) < _FARTHEST for each in value)
    wanted = "a lower and a higher number, such as [0.2, 0.6]"
    _require(fits and value[1] - value[0] > 1e-12, value, wanted)
    return value[0], value[1]


def _selection_names(value: Any) -> tuple[str, ...]:
    fits = isinstance(value, list | tuple) and len(value) in (1, 2)
    fits = fits and all(type(each) in (str, int) for each in value)
    wanted = f"{', '.join(Compared.WAYS)}, or named selections such as [before, after]"
    _require(fits, value, wanted)
    return tuple(map(str, value))


def _font_names(value: Any) -> str:
    names = [each.strip().strip("'\"") for each in str(value).split(",")]
    fits = all(re.fullmatch(r"\w[\w .-]{0,63}", each) for each in names) and len(names) <= 12
    wanted = "names of fonts in letters, digits, spaces and hyphens, as in: Georgia, serif"
    _require(isinstance(value, str) and (fits or not value), value, wanted)
    return ", ".join(names)


def _check_number(setting: Any, value: Any) -> None:
    whole = isinstance(setting, param.Integer)
    low, high = bounds_of(setting)
    is_number = isinstance(value, int if whole else int | float) and not isinstance(value, bool)
    ends = (f" {word} {end:g}" for word, end in (("from", low), ("to", high)) if end is not None)
    wanted = f"a {'whole ' if whole else ''}number{''.join(ends)}"
    _require(is_number and abs(value) < 1e300, value, wanted)
    try:
        param.Number(value, bounds=(low, high), inclusive_bounds=setting.inclusive_bounds)
    except ValueError:
        _require(False, value, wanted)


def _require(holds: bool, value: object, wanted: str) -> None:
    if not holds:
        raise UserError(f'"{value}" does not fit. Give {wanted}.')
