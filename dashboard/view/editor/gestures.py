"""The gestures that edit one dimension: its filter, its axis, its name and type."""

from collections.abc import Callable
from dataclasses import replace
from pathlib import Path
from typing import Annotated, Any, Literal

from pydantic import Field

from dashboard.engine.questions.ranks import quantiles
from dashboard.engine.scales import plain_range
from dashboard.model.calendar_settings import CalendarSettings, Month, Weekday
from dashboard.model.clauses import EVERYTHING, Filter, Pareto, Range
from dashboard.model.column import DISCRETE, NUMBERS, ORDERED, Column, find_column
from dashboard.model.dimension import DimensionType, ScaleName, Value
from dashboard.model.errors import UserError
from dashboard.model.measure import Better
from dashboard.model.named_periods import named_period
from dashboard.model.number_format import number_format
from dashboard.model.recent import Relation, moved_on, recent
from dashboard.view.changes.retyping import retyped
from dashboard.view.context import Context
from dashboard.view.editor import filters
from dashboard.view.editor.contents import contents, matching, objectives, scales_for
from dashboard.view.gestures import gesture
from dashboard.wording.formats import exact

Share = Annotated[float, Field(ge=0, le=1)]
_TIMES: tuple[DimensionType, ...] = ("datetime",)


class Editor:
    """A part of whatever has an `Editor` in its script, which is to be given `editor_data()`.

    `refresh` has that sent again, though the state is the same.
    """

    styles = Path(__file__).with_name("editor.css")

    def __init__(self, viewer: Context, refresh: Callable[[], None]) -> None:
        self.viewer, self._refresh = viewer, refresh
        self._edited: str | None = None
        self._edit_query = ""

    def editor_data(self) -> Any:
        """None while the editor is closed."""
        if self._edited is None or self._edited not in self.viewer.columns:
            return None
        return contents(self.viewer, self._edited, self._edit_query)

    @gesture
    def edit(self, dimension: str | None) -> None:
        """Which dimension is open is no part of the state, so it is not a step to undo."""
        self._edited = None if dimension is None else self._to_edit(dimension)[0].name
        self.edit_search("")

    @gesture
    def edit_search(self, query: str) -> None:
        self._edit_query = query
        self._refresh()

    @gesture
    def edit_range(
        self,
        dimension: str,
        index: Annotated[int, Field(ge=0)],
        low: str,
        high: str,
        of: int | None = None,
    ) -> None:
        """Changes a range, adds one after the last, or removes one by emptying both ends.

        `of` is how many the page showed. If that has changed, `index` would mean another.
        """
        column, now = self._to_edit(dimension, ORDERED)
        if of not in (None, len(filters.bounded(now))):
            return
        span = filters.typed_range(column, low, high, *filters.bounded(now)[index : index + 1])
        self._refilter(column, filters.with_range(column, now, index, span))

    @gesture
    def edit_snap(self, dimension: str, low: Share, high: Share) -> None:
        """Keeps what lies between two quantiles of all records. 0 and 1 are no bounds."""
        column, _ = self._to_edit(dimension, NUMBERS)
        if column.low is None:
            raise UserError(f'"{column.called}" has no finite value, so it has no quartiles.')
        low, high = sorted((low, high))
        least, most = quantiles(self.viewer.engine, EVERYTHING, column, (low, high))
        span = Range(least if low > 0 else None, most if high < 1 else None)
        self._refilter(column, Filter(column.name, (span,)))

    @gesture
    def edit_value(self, dimension: str, value: str, keep: bool) -> None:
        """Lets one category or exact value pass, or no longer."""
        column, now = self._to_edit(dimension)
        if column.type in DISCRETE:
            kept, one = filters.passing(column, now), {column.parse(value)}
            missing = now is None or now.missing
            new = filters.with_categories(column, kept | one if keep else kept - one, missing)
            self._refilter(column, new)
            return
        listed = {exact(column, each): each for each in (now.values if now else ())}
        meant = listed[value] if value in listed else column.parse(value)
        if keep and not self.viewer.count(Filter(column.name, values=(meant,))):
            raise UserError(f'No record has "{value}" in "{column.called}". Type a whole value.')
        self._refilter(column, filters.with_value(column, now, meant, keep))

    @gesture
    def edit_only(self, dimension: str, value: str) -> None:
        column, _ = self._to_edit(dimension, DISCRETE)
        self._refilter(column, Filter(column.name, values=(column.parse(value),)))

    @gesture
    def edit_recent(self, dimension: str, relation: Relation, text: str) -> None:
        column, _ = self._to_edit(dimension)
        self._refilter(column, Filter(column.name, (recent(column, relation, text),)))

    @gesture
    def edit_period(self, dimension: str, name: str) -> None:
        column, _ = self._to_edit(dimension, _TIMES)
        if (period := named_period(column, name)) is None:
            raise UserError(f'"{name}" is no period. Write one such as Q3 2024 or May 2024.')
        self._refilter(column, Filter(column.name, (period,)))

    @gesture
    def edit_calendar(
        self,
        dimension: str,
        week_starts: Weekday | None = None,
        year_starts: Month | None = None,
        is_time: bool | None = None,
    ) -> None:
        """The starts hold for all times. `is_time` makes this one the dashboard's, or no longer."""
        name, state = self._to_edit(dimension, _TIMES)[0].name, self.viewer.state
        old = state.calendar
        time = old.time if is_time is None else name if is_time else None
        new = CalendarSettings(time, week_starts or old.week_starts, year_starts or old.year_starts)
        state = replace(state, calendar=new)
        self.viewer.session.change(moved_on(state, self.viewer.engine_for(state).columns))

    @gesture
    def edit_control(self, dimension: str, wanted: bool) -> None:
        state, name = self.viewer.state, self._to_edit(dimension)[0].name
        others = tuple(each for each in state.controls if each != name)
        self.viewer.change(controls=others + (name,) * wanted)

    @gesture
    def edit_matches(self, dimension: str, query: str, how: Literal["all", "none", "only"]) -> None:
        """Ticks or unticks every category that holds `query`, listed or not."""
        column, now = self._to_edit(dimension, DISCRETE)
        found: set[Value] = {column.categories[place] for place in matching(column, query)}
        kept, missing = filters.passing(column, now), now is None or now.missing
        if how == "only" or not query.strip():
            missing = how == "all"
        chosen = {"all": kept | found, "none": kept - found, "only": found}[how]
        self._refilter(column, filters.with_categories(column, chosen, missing))

    @gesture
    def edit_missing(self, dimension: str, how: Literal["include", "exclude", "only"]) -> None:
        column, now = self._to_edit(dimension)
        if how == "only":
            self._refilter(column, Filter(column.name, missing=True))
        else:
            self._refilter(column, filters.with_missing(column, now, how == "include"))

    @gesture
    def edit_unfilter(self, dimension: str) -> None:
        self._refilter(self._to_edit(dimension)[0], None)

    @gesture
    def edit_scale(self, dimension: str, scale: ScaleName) -> None:
        column, _ = self._to_edit(dimension, ORDERED)
        if scale not in scales_for(column):
            raise UserError(
                f'A log scale needs numbers above zero, and "{column.called}" has none. '
                "Choose linear or rank."
            )
        self._redefine(column, scale=scale)

    @gesture
    def edit_ends(self, dimension: str, low: str, high: str) -> None:
        """The axis's minimum and maximum. An empty one follows the data."""
        column, _ = self._to_edit(dimension, ORDERED)
        before = self.viewer.state.dimension(column.name)
        span = filters.typed_range(column, low, high, plain_range(column, *before.range))
        given = [end for end in (span.min, span.max) if end is not None]
        if not all(map(filters.is_finite, given)):
            raise UserError("An axis cannot be endless. Leave an end empty to follow the data.")
        if given and span.min == span.max:
            raise UserError("The two ends are equal. Give a lower and a higher one.")
        if before.scale == "log" and any(column.number(end) <= 0 for end in given):
            raise UserError("A log axis lies above zero. Give higher ends, or choose linear.")
        self._redefine(column, range=(span.min, span.max))

    @gesture
    def edit_zoom(self, dimension: str) -> None:
        """Fits the axis to the filter."""
        column, now = self._to_edit(dimension, ORDERED)
        around = filters.hull(now)
        if around.min == around.max:
            raise UserError(f'"{column.called}" has no range to zoom to. Filter it by one first.')
        self._redefine(column, range=(around.min, around.max))

    @gesture
    def edit_words(
        self, dimension: str, key: Literal["label", "description", "unit", "format"], text: str
    ) -> None:
        if key == "format" and text.strip():
            self._to_edit(dimension, NUMBERS)
            number_format(text.strip())
        self._redefine(self._to_edit(dimension)[0], **{key: text.strip() or None})

    @gesture
    def edit_place(self, dimension: str, value: str, place: Annotated[int, Field(ge=0)]) -> None:
        """Moves a category to a place in their order."""
        column, _ = self._to_edit(dimension, DISCRETE)
        if column.turns:
            raise UserError("Clusters keep the order of their tree. Order another dimension.")
        moved = column.parse(value)
        order: list[Value] = [each for each in column.categories if each != moved]
        order.insert(place, moved)
        self._redefine(column, order=tuple(order))

    @gesture
    def edit_shift(self, dimension: str, value: str, by: int) -> None:
        """Moves a category from where it stands, which the page may not have been told yet."""
        column, _ = self._to_edit(dimension, DISCRETE)
        if (moved := column.parse(value)) in column.categories:
            self.edit_place(dimension, value, max(column.categories.index(moved) + by, 0))

    @gesture
    def edit_labels(self, dimension: str, text: str) -> None:
        """As in "1 = Agree; 2 = Disagree"."""
        column, _ = self._to_edit(dimension)
        typed = [each.partition("=") for each in text.split(";") if each.strip()]
        if not all(label.strip() for _, _, label in typed):
            raise UserError("Give each value its name, such as 1 = Agree; 2 = Disagree")
        pairs = [(value.strip(), label.strip()) for value, _, label in typed]
        self._redefine(column, labels=column.labelled(pairs).labels)

    @gesture
    def edit_better(self, dimension: str, better: Better | None) -> None:
        self._redefine(self._to_edit(dimension, ORDERED)[0], better=better)

    @gesture
    def select_best(self) -> None:
        """The best trade-offs among the dimensions that say which way is better."""
        if not (ways := objectives(self.viewer)):
            raise UserError("Say of some dimensions whether higher or lower is better first.")
        self.viewer.select(Pareto(ways))

    @gesture
    def edit_type(self, dimension: str, kind: DimensionType) -> None:
        self.viewer.session.change(retyped(self.viewer, self._to_edit(dimension)[0].name, kind))

    def _to_edit(
        self, name: str, types: tuple[DimensionType, ...] | None = None
    ) -> tuple[Column, Filter | None]:
        column = find_column(self.viewer.columns, name, types)
        return column, self.viewer.state.filters.get(column.name)

    def _refilter(self, column: Column, new: Filter | None) -> None:
        state = self.viewer.state
        changed = state.without_filter(column.name) if new is None else state.with_filter(new)
        self.viewer.session.change(changed)

    def _redefine(self, column: Column, **changes: Any) -> None:
        self.viewer.session.change(self.viewer.state.with_dimension(column.name, **changes))
