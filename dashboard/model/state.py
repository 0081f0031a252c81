"""Everything that a viewer can change, as one frozen value in the layout's vocabulary."""

from collections.abc import Callable, Hashable, Iterable, Iterator, Mapping
from dataclasses import dataclass, field, fields, replace
from functools import cached_property, reduce
from operator import and_
from typing import Any, Literal, Self

from dashboard.model.calendar_settings import CalendarSettings
from dashboard.model.clauses import EVERYTHING, NOTHING, Clause, Filter
from dashboard.model.clustering import Clustering
from dashboard.model.dimension import Dimension, DimensionType, Value
from dashboard.model.keys import ColumnKey, Expression, key
from dashboard.model.measure import NamedMeasure
from dashboard.model.named import NamedSelection
from dashboard.model.play import Play

Settings = Mapping[str, Any]
Grid = tuple[tuple[str, ...], ...]
Size = float | str  # a weight, or pixels such as "380px"
Mode = Literal["explore", "read"]
ColorKind = Literal["sequential", "diverging", "qualitative"]
ColorMethod = Literal["continuous", "equal", "quantile"]


MOST_VIEWS = 50  # that a viewer can add up to; each holds its last frame on the server


def for_all(options: Settings) -> Settings:
    """The page's look: the options without those of each view type."""
    return {key: value for key, value in options.items() if not isinstance(value, Mapping)}


@dataclass(frozen=True)
class ViewSpec:
    """One entry under `views`: a view type, the parameters that are set, and its filters."""

    type: str
    settings: Settings = field(default_factory=dict)
    filters: Mapping[str, Filter] = field(default_factory=dict)


@dataclass(frozen=True)
class Color:
    """The layout's `color`: the dimension that colours records in every view, and how.

    What is None follows from the column.
    """

    by: ColumnKey | None = key("The dimension that colours records in every view.", bare=True)
    kind: ColorKind | None = key(
        "The family of colours. By default it follows from the scheme or the column."
    )
    scheme: str | None = key("The name of a colour scheme.")
    classes: int | None = key("How many colours there are.")
    method: ColorMethod | None = key("How numbers and times are divided among the colours.")
    midpoint: float | None = key("The value at the middle of diverging colours.")
    reverse: bool = key("Runs the colours the other way.", False)


@dataclass(frozen=True)
class Tab:
    """With no sizes, rows or columns are even."""

    title: str = key("The tab's name.", "")
    grid: Grid = key(
        "Rows of view ids. Repeat an id to enlarge its view; `.` is an empty cell.", ()
    )
    heights: tuple[Size, ...] = key("For each row, a weight or pixels such as `380px`.", ())
    widths: tuple[float, ...] = key("For each column, its share of the width.", ())

    @property
    def views(self) -> tuple[str, ...]:
        """In reading order."""
        return tuple(dict.fromkeys(view for row in self.grid for view in row if view != "."))


@dataclass(frozen=True)
class Slot:
    """Where a state holds a clause. `name` is a filter's dimension or a named selection's name.

    `among` are the records that the clause chooses from: those that the filters before it pass.
    """

    role: Literal["filter", "keep", "selection", "named", "view"]
    among: Clause
    name: str = ""


@dataclass(frozen=True)
class State:
    """A dashboard at one moment. Its keys are those at the top of a layout.

    `computed` holds only the columns that a viewer has added, and `tab` is an index. A dashboard
    without tabs has its own `grid`, `heights` and `widths`. `chosen` holds each (view, key, value)
    that was chosen from the data and not asked for; the view is "" for the dashboard's own keys.
    Only a state that is `seen_by` a view has `own_filters`.
    """

    title: str = key("The page's heading. By default the file's name.", "")
    description: str = key("A few words on the dashboard, shown with its title.", "")
    mode: Mode = key(
        "`read` opens it without the tools that arrange, define and change settings. "
        "An Explore button brings them.",
        "explore",
    )
    about: tuple[ColumnKey, ...] = key(
        "One column or two. With no `views`, the first dashboard is built around them.", ()
    )
    calendar: CalendarSettings = key("When weeks and years start.", CalendarSettings())
    computed: Mapping[str, Expression] = key("New columns, such as `speed: distance / time`.", {})
    dimensions: Mapping[ColumnKey, Dimension] = key("How columns are named, typed and scaled.", {})
    measures: Mapping[str, NamedMeasure] = key(
        "Totals of groups that views can name, such as `margin: sum(profit) / sum(sales)`.", {}
    )
    weight: ColumnKey | None = key(
        "A column of numbers that says how much each record counts in every total."
    )
    clusters: Clustering | None = key(
        "Groups alike records, and adds their cluster as a dimension."
    )
    order: tuple[ColumnKey, ...] = key(
        "Columns in the order in which tables list them; the others follow. "
        "Those with an axis stand in the order of their axes.",
        (),
    )
    color: Color = key(
        "What colours the records, and how. By default they have one colour.", Color()
    )
    filters: Mapping[ColumnKey, Filter] = key(
        "A record is active if it passes all of these. Any viewer can remove them.", {}
    )
    controls: tuple[ColumnKey, ...] = key("Columns whose filter always stands in the header.", ())
    keep: tuple[Clause, ...] = key("An active record must meet these as well.", ())
    selection: Clause | None = key("The active records that start out selected.")
    selections: tuple[NamedSelection, ...] = key(
        "Selections that are kept under a `name` and a `color`, each with its `clause`. "
        "Every view draws those that are `shown`.",
        (),
    )
    play: Play | None = key(
        "A player that moves a dimension's filter along it: "
        "`dimension`, `step`, `last` and `speed`."
    )
    options: Settings = key("The page's look and, under a type's name, settings for its views.", {})
    views: Mapping[str, ViewSpec] = key("The views. By default, those that suit the data.", {})
    grid: Grid = ()
    heights: tuple[Size, ...] = ()
    widths: tuple[float, ...] = ()
    tabs: tuple[Tab, ...] = key("Several grids, in place of one.", ())
    tab: int = key("The title of the tab that is open. By default the first.", 0)
    expanded: str | None = key("The id of a view that starts out filling the page.")
    label: str | None = None
    site_options: Settings = field(default_factory=dict)
    chosen: frozenset[tuple[str, str, Any]] = field(default=frozenset(), compare=False, repr=False)
    own_filters: tuple[Filter, ...] = ()

    @property
    def scope(self) -> Clause:
        """The records that a view is about, whether or not they are active."""
        return reduce(and_, self.own_filters, EVERYTHING)

    @cached_property
    def active(self) -> Clause:
        """The records that pass every filter."""
        return reduce(and_, (*self.filters.values(), *self.keep), self.scope)

    @cached_property
    def selected(self) -> Clause:
        """The records that are both active and picked."""
        return NOTHING if self.selection is None else self.active & self.selection

    @property
    def shown_selections(self) -> tuple[NamedSelection, ...]:
        return tuple(each for each in self.selections if each.shown)

    @property
    def shown_records(self) -> tuple[Clause, ...]:
        """The active records of each of `shown_selections`."""
        return tuple(self.active & each.clause for each in self.shown_selections)

    @property
    def types(self) -> dict[str, DimensionType]:
        """Those that replace the table's own."""
        return {name: each.type for name, each in self.dimensions.items() if each.type}

    @property
    def orders(self) -> dict[str, tuple[Value, ...]]:
        """Those that replace the natural order of categories."""
        return {name: each.order for name, each in self.dimensions.items() if each.order}

    @property
    def all_tabs(self) -> tuple[Tab, ...]:
        """The tabs, or else the dashboard's own grid as the only one."""
        return self.tabs or (Tab("", self.grid, self.heights, self.widths),)

    def leaves(self) -> Iterator[Clause]:
        """The clauses of which its filters and selections are made."""
        named = (each.clause for each in self.selections)
        own = (each for spec in self.views.values() for each in spec.filters.values())
        for clause in (*self.filters.values(), *self.keep, self.selection, *named, *own):
            yield from (each for each in clause.walk() if not each.children) if clause else ()

    @property
    def open_tab(self) -> Tab:
        return self.all_tabs[self.tab]

    @property
    def visible(self) -> tuple[str, ...]:
        return self.open_tab.views if self.expanded is None else (self.expanded,)

    def map_clauses(self, change: Callable[[Clause, Slot], Clause | None]) -> Self:
        """Changes each filter, kept clause, selection and view's filter. None removes one."""
        new = replace(self, filters={}, keep=())
        for name, old in self.filters.items():
            if changed := change(old, Slot("filter", new.active, name)):
                assert isinstance(changed, Filter)
                new = new.with_filter(changed)
        for kept in self.keep:
            if changed := change(kept, Slot("keep", new.active)):
                new = replace(new, keep=(*new.keep, changed))
        active = new.active
        selection = self.selection and change(self.selection, Slot("selection", active))
        named = tuple(
            replace(each, clause=changed)
            for each in self.selections
            if (changed := change(each.clause, Slot("named", active, each.name)))
        )
        for view, spec in self.views.items():
            own = (change(e, Slot("view", active, name)) for name, e in spec.filters.items())
            new = new.with_view_filters(view, [each for each in own if isinstance(each, Filter)])
        return replace(new, selection=selection, selections=named)

    def keys_changed_from(self, other: "State") -> set[str]:
        """Those that hold another object, even an equal one."""
        own, others = vars(self), vars(other)
        return {each.name for each in fields(self) if own[each.name] is not others[each.name]}

    def seen_by(self, view: str | None) -> Self:
        """With a view's own filters in force, or with none."""
        spec = self.views.get(view or "")
        own = tuple(spec.filters.values()) if spec else ()
        return self if own == self.own_filters else replace(self, own_filters=own)

    def tab_of(self, view: str) -> int:
        return next((at for at, tab in enumerate(self.tabs) if view in tab.views), 0)

    def with_tab(self, new: Tab) -> Self:
        """Replaces the open tab."""
        if not self.tabs:
            return replace(self, grid=new.grid, heights=new.heights, widths=new.widths)
        return replace(self, tabs=(*self.tabs[: self.tab], new, *self.tabs[self.tab + 1 :]))

    def dimension(self, name: str) -> Dimension:
        return self.dimensions.get(name) or Dimension()

    def settings(self, view: str) -> Settings:
        """A view's own keys over the options for its type, those for all, and the server's."""
        spec, site = self.views[view], self.site_options
        inherited = {**for_all(site), **site.get(spec.type, {}), **for_all(self.options)}
        return {**inherited, **self.options.get(spec.type, {}), **spec.settings}

    def with_dimension(self, name: str, **changes: Any) -> Self:
        """Changes some keys of a dimension. One with none set has no entry."""
        merged = {**self.dimensions, name: replace(self.dimension(name), **changes)}
        return replace(self, dimensions={k: v for k, v in merged.items() if v != Dimension()})

    def with_chosen(self, view: str, settings: Settings) -> Self:
        return replace(
            self,
            chosen=self.chosen
            | {(view, *each) for each in settings.items() if isinstance(each[1], Hashable)},
        )

    def with_filter(self, new: Filter) -> Self:
        return replace(self, filters={**self.filters, new.dimension: new})

    def without_filter(self, dimension: str) -> Self:
        kept = {name: each for name, each in self.filters.items() if name != dimension}
        return replace(self, filters=kept)

    def with_view_filters(self, view: str, filters: Iterable[Filter]) -> Self:
        spec = replace(self.views[view], filters={each.dimension: each for each in filters})
        return self if spec == self.views[view] else replace(self, views={**self.views, view: spec})

    def with_settings(self, view: str, settings: Settings) -> Self:
        """Sets some of a view's own keys. None unsets a key."""
        spec = self.views[view]
        merged = {**spec.settings, **settings}
        own = {key: value for key, value in merged.items() if value is not None}
        return replace(self, views={**self.views, view: replace(spec, settings=own)})
