"""What all the views of one viewer share: the session, the engine, the streams and the screen."""

from collections.abc import Iterable, Mapping
from dataclasses import replace
from functools import reduce
from operator import is_
from typing import Any, Self
from urllib.parse import parse_qsl, urlencode

from holoviews.streams import Params, Stream

from dashboard.drawing.color import Coloring, coloring_of
from dashboard.drawing.color.memory import ColorMemory
from dashboard.drawing.font import BASE_SIZE, Font, family_of
from dashboard.drawing.theme import DARK, LIGHT, Theme
from dashboard.engine.aggregate.measure_base import Measure
from dashboard.engine.aggregate.measures import Sum
from dashboard.engine.aggregate.question import Aggregate, Totals
from dashboard.engine.aggregate.shares import as_part_of
from dashboard.engine.aggregate.stage import totals_of
from dashboard.engine.aggregate.trees import along
from dashboard.engine.analysis.clusters import engine_for, with_clusters
from dashboard.engine.analysis.fronts import settled
from dashboard.engine.engine import Engine
from dashboard.engine.questions.records import Cells, Count
from dashboard.engine.scales import ranked, scale_of
from dashboard.engine.vector import values_of
from dashboard.model.clauses import And, Clause, Filter, Records, combine
from dashboard.model.column import Column
from dashboard.model.scale import Scale
from dashboard.model.session import Session
from dashboard.model.state import Color, State
from dashboard.view.anticipation import Anticipation
from dashboard.view.cascade import inherited
from dashboard.view.changes.order import order_of
from dashboard.view.gestures import Keys
from dashboard.view.player.named_picks import by_name
from dashboard.view.settings import Look
from dashboard.view.streams import Selection
from dashboard.wording.formats import MISSING, exact, filter_text, readable, with_unit
from dashboard.wording.quantities import COUNT, Quantity, quantity_of, reader_of

BRUSHED = {"filters", "keep", "selection"}
_MOST_COUNTS = 32


class Context:
    """A view has it as `viewer`. Views reach each other only through its HoloViews streams.

    `stream` carries filters and selections, `changes` any other change of the state, and
    `focus_moves` the hovered record.
    """

    __slots__ = ("__dict__", "__weakref__", "_seen", "_view")

    def __init__(self, engine: Engine, state: State) -> None:
        self._view: str | None = None
        self._seen: tuple[State | None, State] = None, state
        self.base = engine
        self._typed: tuple[State | None, Engine] = None, engine
        self._counts: dict[Clause, int] = {}  # at that state
        self._shown: tuple[tuple[object, ...], dict[str, Column]] = (), {}
        self._quantities: dict[object, Quantity] = {}
        self.session = Session(state, lambda new: settled(new, self.base), self._engine_at)
        self.stream = Selection(filters=state.filters, selection=state.selection)
        self.changes = Stream()
        self.session.param.watch(self._announce, "state", onlychanged=False)
        self.focus_moves = Params(self.session, ["focus"])
        self.screen_theme, self.screen_font = LIGHT, Font()
        self._styled: tuple[object, tuple[Theme, Font]] = None, (LIGHT, Font())
        self.pixel_ratio = 1.0
        self.dragging = False
        self.ahead = Anticipation()
        self.redraws = 0
        self.notes: list[str] = []  # on the totals of the view that is being drawn
        self.color_memory = ColorMemory()
        self.pictures: dict[str, str] = {}  # by column, the address at which a server has them

    def of_view(self, view: str) -> Self:
        """The same in all but its `state`, in which that view's own filters hold too."""
        own = object.__new__(type(self))
        own.__dict__, own._view, own._seen = self.__dict__, view, (None, self.state)
        return own

    @property
    def state(self) -> State:
        if (state := self.session.state) is not self._seen[0]:
            self._seen = state, state.seen_by(self._view)
        return self._seen[1]

    def _announce(self, event: Any) -> None:
        new = event.new
        changed = new.keys_changed_from(event.old)
        if changed - BRUSHED or not changed:
            self.changes.event()
        if changed & BRUSHED:
            self.stream.event(filters=new.filters, selection=new.selection)

    def option(self, key: str) -> Any:
        """A key of `Look`: the layout's value, or else the server's, or else the default."""
        found = inherited(self.state, None, key)
        return found.value if found else getattr(Look, key)

    @property
    def theme(self) -> Theme:
        """The screen's, unless the options overrule it."""
        return self._style()[0]

    @property
    def font(self) -> Font:
        """The screen gives the letters' widths, and the options the family and the size."""
        return self._style()[1]

    def _style(self) -> tuple[Theme, Font]:
        """Kept, since a frame asks for it at every label."""
        state, theme, font = self.state, self.screen_theme, self.screen_font
        if (subject := (state.options, state.site_options, theme, font)) != self._styled[0]:
            theme = {"light": LIGHT, "dark": DARK}.get(self.option("theme"), theme)
            family, scale = family_of(self.option("font")), self.option("font_size") / BASE_SIZE
            self._styled = subject, (theme.recolored(self.option), Font(font.widths, family, scale))
        return self._styled[1]

    def look(self) -> dict[str, str]:
        """The page's CSS custom properties, and `theme`, which is "light" or "dark"."""
        theme, font = self.theme, self.font
        text = {"--font": font.family, "--text-scale": f"{font.scale:.7g}"}
        return {"theme": "dark" if theme.dark else "light", **theme.properties(), **text}

    @property
    def engine(self) -> Engine:
        """The table with the state's columns, types and clusters. `base` is the source's."""
        return self._engine_at(self.session.state)

    def _engine_at(self, state: State) -> Engine:
        """Holding it is what keeps the columns that the state adds."""
        before, engine = self._typed
        if before is not state:
            is_same = before and _typing(before) == _typing(state)
            engine = with_clusters(engine, state.clusters) if is_same else self.engine_for(state)
            self._typed, self._counts = (state, engine), {}
        return engine

    def take(self, engine: Engine) -> None:
        """Lets go of the old table. The session must be rewritten for the new one."""
        self.base = engine
        self._typed = None, engine

    def engine_for(self, state: State) -> Engine:
        return engine_for(self.base, state)

    @property
    def columns(self) -> Mapping[str, Column]:
        """The engine's, each with its dimension's format, unit, label and labels."""
        state, engine = self.state, self.engine
        subject = engine, state.dimensions, state.measures, state.calendar
        if not (self._shown[0] and all(map(is_, subject, self._shown[0]))):
            formatted = {
                name: engine.columns[name].shown_as(each)
                for name, each in state.dimensions.items()
                if each.format or each.unit or each.label or each.labels
            }
            self._shown, self._quantities = (subject, {**engine.columns, **formatted}), {}
        return self._shown[1]

    def quantity(self, name: str, measure: Measure | None = None) -> Quantity:
        """Of a measure's name or expression, or else of the `measure` that is called so."""
        columns, state = self.columns, self.state
        if (name, measure) not in self._quantities:
            meant = measure or along(
                state.calendar.time, reader_of(columns, state.measures).read(name)
            )
            self._quantities[name, measure] = quantity_of(name, meant, columns, state)
        return self._quantities[name, measure]

    def quantities(self, names: Iterable[str] | None) -> list[Quantity]:
        """With none, the number of records."""
        return [self.quantity(each) for each in dict.fromkeys(names or [COUNT])]

    def totals(
        self,
        among: Clause,
        by: Iterable[Any],
        quantities: Iterable[Quantity],
        picked: bool = False,
        time: str | None = None,
    ) -> Totals:
        """The shares of `picked` records are of the active ones. Windows go by a view's `time`."""
        active = self.state.active
        measures = {each.name: along(time, each.measure) for each in quantities}
        if picked:
            measures = {name: as_part_of(active, each) for name, each in measures.items()}
        totals = totals_of(self.engine, Aggregate(among, by, measures), active)
        if totals.note and totals.note not in self.notes and (picked or among == active):
            self.notes.append(totals.note)
        return totals

    def measure_in(self, setting: str | None) -> Quantity | None:
        """For a setting that takes a column or a measure: None unless it is a measure."""
        return self.quantity(setting) if setting and setting not in self.columns else None

    def size_in(self, setting: str | None, *, of_groups: bool) -> Quantity | None:
        """As `measure_in`. A looked-up column sizes a group by its sum, not its records' sizes.

        With no setting, weights size a group.
        """
        if of_groups and not setting and self.state.weight:
            return self.quantity(COUNT)
        column = self.columns.get(setting or "")
        if of_groups and column and column.once_per is not None:
            return self.quantity(column.name, Sum(column.name, positive=True))
        return self.measure_in(setting)

    @property
    def sharpness(self) -> float:
        """Raster pixels per CSS pixel: the screen's own at rest, and one during a drag."""
        return 1.0 if self.dragging else min(max(self.pixel_ratio, 1.0), 2.0)

    def change(self, **keys: Any) -> None:
        """Sets some keys of the state, as a step that can be undone."""
        self.session.change(replace(self.state, **keys))

    def redraw(self) -> None:
        """Makes every view draw again, though the state is the same."""
        self.redraws += 1
        self.session.param.trigger("state")

    def count(self, among: Clause) -> int:
        """The header and every view want the same few, and a cluster takes a while over each."""
        engine, known = self.engine, self._counts
        if (count := known.get(among)) is None:
            count = engine.ask(Count(among))
            if len(known) < _MOST_COUNTS:
                known[among] = count
        return count

    def order(self) -> list[str]:
        """The names of all columns, in the order in which views list them."""
        return order_of(self.state, self.columns)

    def unhidden(self) -> list[str]:
        return [name for name in self.order() if not self.state.dimension(name).hidden]

    def label(self, name: str) -> str:
        return self.state.dimension(name).label or name

    def heading(self, name: str) -> str:
        """The label with its unit."""
        unit = self.state.dimension(name).unit
        return f"{self.label(name)} ({unit})" if unit else self.label(name)

    def filter_words(self, clause: Filter) -> str:
        name = clause.dimension
        return filter_text(self.columns[name], clause, self.state.dimension(name).unit)

    def scale(self, name: str) -> Scale:
        dimension = self.state.dimension(name)
        scale = scale_of(self.columns[name], dimension)
        return ranked(self.engine, scale) if dimension.scale == "rank" else scale

    def coloring(self, by: str | None = None) -> Coloring | None:
        """The colours by a view's own choice of dimension, or else by the dashboard's.

        The dashboard's scheme holds wherever its dimension is the one.
        """
        name = by or self.state.color.by
        if name is None:
            return None
        color = self.state.color if name == self.state.color.by else Color(name)
        engine, scale, column = self.engine, self.scale(name), self.columns[name]
        dimension = self.state.dimension(name)
        subject = color, column.type, dimension.order, self.state.computed.get(name)
        earlier = self.color_memory.recall(subject)
        coloring = engine.derived.get(
            ("coloring", scale, color, dimension, earlier),
            lambda: coloring_of(column, scale, color, engine, earlier),
        )
        self.color_memory.note(subject, coloring)
        return coloring

    def select(self, picked: Clause | None, keys: Keys = "replace") -> None:
        """None is a gesture that hit nothing: it clears the selection unless a key is held."""
        if picked is not None:
            picked = by_name(self._within(picked), self.state, self.engine)
            if keys == "toggle":
                keys = "subtract" if self.count(self.state.selected & picked) else "add"
            picked = combine(self.state.selection, picked, keys)
        elif keys != "replace":
            return
        self.change(selection=picked)

    def filter_to(self, picked: Clause | None, keys: Keys = "replace") -> None:
        """Makes a pick a filter. With a key held, categories join or leave the present one."""
        if picked is None:
            return
        state, picked = self.state, self._within(picked)
        parts = picked.parts if isinstance(picked, And) else (picked,)
        filters = [each for each in parts if isinstance(each, Filter)]
        if len({each.dimension for each in filters}) < len(parts):
            keep = *state.keep, ~picked if keys == "subtract" else picked
            state = replace(state, keep=tuple(dict.fromkeys(keep)))
        elif all(state.filters.get(each.dimension) == each for each in filters):
            state = reduce(State.without_filter, (each.dimension for each in filters), state)
        else:
            for each in filters:
                now = state.filters.get(each.dimension)
                state = state.with_filter(_joined(self.columns[each.dimension], now, each, keys))
        self.session.change(state)

    def _within(self, picked: Clause) -> Clause:
        return picked if isinstance(picked, Records) else self.state.scope & picked

    def read(self, record: int, names: Iterable[str]) -> dict[str, str]:
        """Some cells of a record as text, with their units."""
        cells = self.engine.ask(Cells(Records((record,))))
        texts = {}
        for name in names:
            column, value = self.columns[name], values_of(cells[name])[0]
            written = (readable if column.format else exact)(column, value)
            unit = self.state.dimension(name).unit
            if column.type == "text" and value == MISSING:
                written = f"“{written}”"
            is_blank = value is None or value != value or value in column.named
            texts[name] = written if is_blank else with_unit(written, unit)
        return texts

    def tip(self, record: int, names: Iterable[str | None]) -> tuple[tuple[str, str], ...]:
        """The rows of a tooltip: each dimension's label, and the record's value in it."""
        cells = self.read(record, filter(None, names))
        return tuple((self.label(name), value) for name, value in cells.items())

    def picture_of(self, record: int, column: str) -> str | None:
        """Its address. The cell is in it, so that a new table's picture is a new address."""
        if column not in self.pictures or column not in self.columns:
            return None
        cell = self.engine.ask(Cells(Records((record,)), (column,)))[column][0].as_py()
        path, _, whose = self.pictures[column].partition("?")
        query = urlencode([("column", column), ("file", str(cell)[-200:]), *parse_qsl(whose)])
        return f"{path}/{record}?{query}" if cell else None

    def name_of(self, record: int) -> str:
        label = self.state.label
        return f"Record {record + 1:,}" if label is None else self.read(record, [label])[label]


def _typing(state: State) -> object:
    return state.calendar, state.computed, state.types, state.orders, state.weight


def _joined(column: Column, now: Filter | None, picked: Filter, keys: Keys) -> Filter:
    if keys == "replace" or (now is None and not (keys == "subtract" and column.categories)):
        return picked
    now = now or Filter(column.name, values=column.categories, missing=bool(column.missing))
    is_held = {*picked.values} <= {*now.values} and {*picked.ranges} <= {*now.ranges}
    if keys == "subtract" or (keys == "toggle" and is_held and now.missing >= picked.missing):
        ranges = [each for each in now.ranges if each not in picked.ranges]
        values = [each for each in now.values if each not in picked.values]
        return Filter(column.name, (*ranges,), (*values,), now.missing and not picked.missing)
    ranges = [*dict.fromkeys(now.ranges + picked.ranges)]
    values = [*dict.fromkeys(now.values + picked.values)]
    return Filter(column.name, (*ranges,), (*values,), now.missing or picked.missing)
