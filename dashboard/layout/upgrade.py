"""Turns what any release wrote into today's spelling. No other module knows an older one.

Data with no `version` is of version 1. A step rewrites only what today's manual never writes, so
such a layout does what either manual says. What is malformed is left for the reader to report.
"""

import re
from collections.abc import Callable, Collection, Iterator, Mapping
from contextlib import suppress
from dataclasses import replace
from functools import cached_property
from typing import Any, NamedTuple

from dashboard.defaults.completion import completed
from dashboard.engine.analysis.clusters import engine_for
from dashboard.engine.engine import Engine
from dashboard.layout.draft import Draft, parts_of, within
from dashboard.layout.entry import Entry, Report
from dashboard.layout.midnights import with_exact_midnights
from dashboard.layout.reader import read_state
from dashboard.layout.schema.sections import GRID_KEYS, VERSION
from dashboard.layout.sections.views import read_settings
from dashboard.layout.unlisted import with_unlisted_views
from dashboard.layout.writer import plain_state
from dashboard.model.column import DISCRETE, NUMBERS, Column, find_column
from dashboard.model.errors import UserError
from dashboard.model.ordering import by_spelling
from dashboard.model.state import Settings, State, ViewSpec
from dashboard.sources import Table
from dashboard.sources.geojson import THIRD
from dashboard.view.registry import offered_types
from dashboard.view.settings import CLEARED, ColumnName, Look, MeasureName, settings_of
from dashboard.views.registry import VIEW_TYPES
from dashboard.wording.quantities import total_of

# Gives a layout's table, and is called only by a step that looks at it. The argument says
# whether that step is unsound without one.
TableSource = Callable[[bool], tuple[Engine, Table | None] | None]

_BASIC = {"join_headings": False, "keep_totals": True}
_BASIC_JSON = {"plain_json": True}
_FEATURE_PATH = re.compile(r"(^|`)(properties|geometry)\.\w")
_ELEVATION = "elevation"
_RETIRED = {"histogram": ("value", "aggregate"), "heatmap": ("aggregate",)}
_LATER_TYPES = tuple(f"dashboard.views.{each}." for each in ("box", "change", "likert"))
_LATER_KEYS = ("scatter", "per"), ("matrix", "correlations")  # which other types had before
# Among the server's options, the retired ones, which bear on layouts of version 1 alone.
_OF_VERSION_1 = "version 1"
_CLAUSES = "selection", "selections", "keep"
_CLOCK = r"\d+:\d\d(?::\d\d)?"
_DEBIT_OR_CREDIT = r"(\d+(?:\.\d+)?) ?(DR|CR)"


def upgraded_sources(layout: Entry) -> Entry:
    """With today's keys under `data` and `lookups`, which must be known before any table is."""
    signs = _sources_with_basic, _names_feature_paths, _sources_with_elevation
    if not (_is_old(layout) and any(sign(layout) for sign in signs)):
        return layout
    draft = Draft(layout)
    for source in _sources_with_elevation(draft.top):
        draft.put(source["third_coordinate"].path, _ELEVATION, source["path"])
    if _names_feature_paths(draft.top):
        draft.put(("data", "plain_json"), True, draft.top["data"]["path"])
    for source in _sources_with_basic(draft.top):
        if source["basic"].read(Entry.flag):
            for key, value in (_BASIC_JSON if _is_json(source) else _BASIC).items():
                if not source[key].given:
                    draft.put(source[key].path, value, source["basic"])
        del source.value["basic"]
    return draft.top


def upgraded(layout: Entry, table: TableSource, site: Settings | None = None) -> Entry:
    """A layout in today's spelling, but for its `version`. `site` holds the server's options."""
    if not _is_old(layout):
        return layout
    draft = Draft(upgraded_sources(layout))
    known = _Known(draft.top, table, site or {})
    for step in _STEPS:
        step(draft, known)
    return draft.top


def upgraded_state(plain: Mapping[str, Any], engine: Engine, site: Settings) -> Mapping[str, Any]:
    """A link or a saved view. Unlike a layout's, its bare dates go on meaning their midnight."""
    if not _is_old(layout := Entry(plain, Report())):
        return plain
    return with_exact_midnights(upgraded(layout, lambda _: (engine, None), site).value, engine)


def upgraded_options(section: Entry) -> tuple[Entry, Settings]:
    """The server's options, and what to add to them for the sake of older layouts."""
    draft = Draft(section)
    _options_by_type(draft, _Known(draft.top, lambda _: None, {}), draft.top)
    retired = {}
    for kind in _RETIRED:
        if (value := draft.top[kind]["value"]).given:
            value.refuse("columns differ between dashboards. Move this to a layout.")
        if how := draft.top[kind]["aggregate"].read(_aggregate):
            retired[kind] = {"aggregate": how}
        _retire(draft, kind, [draft.top[kind]])
    return draft.top, {_OF_VERSION_1: retired} if retired else {}


def _sources_with_basic(layout: Entry) -> list[Entry]:
    sources = layout["data"], *layout["lookups"].items()
    return [each for each in sources if each.is_mapping and "basic" in each.value]


def _is_json(source: Entry) -> bool:
    return bool(re.search(r"(?i)\.(geo)?json\b", str(source["path"].value)))


def _names_feature_paths(layout: Entry) -> bool:
    """GeoJSON was read as any JSON, into columns such as `properties.depth`."""
    if not _is_json(layout["data"]) or layout["data"]["plain_json"].given:
        return False
    entries = (each for each in within(layout) if each.path[-1:] not in [("path",), ("geojson",)])
    words = (word for each in entries for word in (*each.path[-1:], each.value))
    return any(isinstance(word, str) and _FEATURE_PATH.search(word) for word in words)


def _sources_with_elevation(layout: Entry) -> list[Entry]:
    """A GeoJSON point's third coordinate was called so."""
    sources = layout["data"], *layout["lookups"].items()
    unset = [each for each in sources if _is_json(each) and not each["third_coordinate"].given]
    return unset if unset and _names_elevation(layout) else []


def _names_elevation(layout: Entry) -> bool:
    entries = (each for each in within(layout) if each.path[-1:] != ("path",))
    words = (word for each in entries for word in (*each.path[-1:], each.value))
    return any(isinstance(w, str) and re.search(rf"(?i)\b{_ELEVATION}\b", w) for w in words)


def _is_old(layout: Entry) -> bool:
    version = layout["version"].value
    return layout.is_mapping and (version is None or version in range(1, VERSION))


class _Opened(NamedTuple):
    engine: Engine
    state: State


class _Known:
    """What lies outside a layout's text: its table, and the server's options."""

    def __init__(self, layout: Entry, table: TableSource, site: Settings) -> None:
        self._layout, self._table, self.site = layout, table, site

    def opened(self, is_needed: bool = True) -> _Opened | None:
        """With the layout's columns, types and measures, and none of its views or clauses."""
        return self._opened if self._table(is_needed) else None

    def names(self) -> Collection[str]:
        """Those of the table's own columns."""
        source = self._table(False)
        return source[0].columns if source else ()

    def column(self, name: Entry | str, is_needed: bool = True) -> Column | None:
        opened = self.opened(is_needed)
        with suppress(UserError):
            text = name if isinstance(name, str) else name.text()
            return opened and find_column(opened.engine.columns, text)
        return None

    @cached_property
    def _opened(self) -> _Opened | None:
        if (source := self._table(False)) is None:
            return None
        sections = "data", "computed", "dimensions", "clusters", "measures", "order", "color"
        plain = {key: self._layout[key].value for key in sections}
        report = Report(spellings=self._layout.report.spellings)
        bare = Entry(plain | {"views": {"note": {"type": "note"}}}, report)
        state = read_state(bare, source[0], table=source[1])
        with suppress(UserError):
            state = replace(state, views={}, grid=(), site_options=self.site)
            return _Opened(engine_for(source[0], state), state)
        return None


class _Cascade:
    """The places that may give a view a setting, the strongest first."""

    def __init__(self, kind: str, known: _Known, *levels: Entry) -> None:
        site = {**known.site.get(_OF_VERSION_1, {}).get(kind, {}), **known.site.get(kind, {})}
        self._levels = *levels, Entry(site, Report())

    def __getitem__(self, key: str) -> Entry:
        return next((each[key] for each in self._levels if each[key].given), self._levels[0][key])


def _views_of(kind: str, draft: Draft, known: _Known) -> Iterator[tuple[Entry, _Cascade]]:
    for view in parts_of(draft.top["views"]):
        if view["type"].value == kind:
            yield view, _Cascade(kind, known, view, draft.top["options"][kind])


def _retire(draft: Draft, kind: str, levels: list[Entry]) -> None:
    for level in levels:
        for key in _RETIRED[kind]:
            if level.is_mapping and key in level.value:
                draft.remove(level[key].path)


def _aggregate(entry: Entry) -> str:
    return entry.choice("aggregate", ("sum", "mean"))


def _elevation(draft: Draft, known: _Known) -> None:
    """A link cannot say how its table is read, so it computes the column that it names."""
    section = draft.top["computed"]
    if (section.given and not section.is_mapping) or not _names_elevation(draft.top):
        return
    has = {*known.names(), *(section.value or ())}
    if {"latitude", "longitude", THIRD} <= has and _ELEVATION not in map(str.casefold, has):
        draft.put(("computed",), {_ELEVATION: THIRD, **(section.value or {})}, section)


def _flat_options(draft: Draft, known: _Known) -> None:
    """A layout must not come to need a plug-in that it does not use."""
    used = [view["type"].value for view in parts_of(draft.top["views"])]
    plugged = [k for k, view in VIEW_TYPES.items() if not view.__module__.startswith("dashboard.")]
    _options_by_type(draft, known, draft.top["options"], [k for k in plugged if k not in used])


def _options_by_type(
    draft: Draft, known: _Known, section: Entry, unused: Collection[str] = ()
) -> None:
    """A setting at the top of the options held for every type that it suited."""
    moves: list[tuple[Entry, list[str]]] = []
    for entry in parts_of(section) if section.is_mapping else ():
        key = str(entry.path[-1])
        owners = [kind for kind in offered_types() if _had(kind, key)]
        if owners and key not in settings_of(Look) and not (key in VIEW_TYPES and entry.is_mapping):
            suited = [kind for kind in owners if len(owners) == 1 or _suits(kind, entry, known)]
            moves.append((entry, [k for k in suited if k not in unused] or (suited or owners)[:1]))
    for entry, _ in moves:
        del section.value[entry.path[-1]]  # all go first, as `histogram` is also a type's name
    for entry, kinds in moves:
        for own in (section[kind] for kind in kinds):
            if (own.is_mapping or not own.given) and not own[str(entry.path[-1])].given:
                draft.copy(entry, (*own.path, entry.path[-1]))


def _had(kind: str, key: str) -> bool:
    """Whether a type had this key while options could be flat."""
    is_later = VIEW_TYPES[kind].__module__.startswith(_LATER_TYPES) or (kind, key) in _LATER_KEYS
    return not is_later and (key in settings_of(VIEW_TYPES[kind]) or key in _RETIRED.get(kind, ()))


def _suits(kind: str, entry: Entry, known: _Known) -> bool:
    key, view = str(entry.path[-1]), VIEW_TYPES[kind]
    if key in _RETIRED.get(kind, ()):
        return True
    is_name = isinstance(settings_of(view)[key], ColumnName | MeasureName)
    opened = known.opened() if is_name else None
    trial = replace(entry, report=Report(spellings=entry.report.spellings))
    columns, measures = (opened.engine.columns, opened.state.measures) if opened else (None, {})
    read = read_settings(view, {key: trial}, columns, measures)
    if kind == "scatter" and is_name and columns:  # it had no groups, and so took no measures
        return read.get(key) in (*columns, CLEARED)
    return not trial.report.mistakes


def _default_views(draft: Draft, known: _Known) -> None:
    """A layout that arranged views without listing them named each by its type."""
    layout = draft.top
    arrangement = [layout[key] for key in (*GRID_KEYS, "tabs", "expanded")]
    if layout["views"].value or layout["about"].given or not any(e.given for e in arrangement):
        return
    if (opened := known.opened()) is None:
        return
    engine, before = opened
    options = {
        kind: read_settings(view, _settings_in(layout["options"][kind]), engine.columns, {})
        for kind, view in VIEW_TYPES.items()
    }
    state = with_unlisted_views(engine, replace(before, options=options))
    written = plain_state(state, engine.columns)
    grids = [layout["grid"], *(tab["grid"] for tab in parts_of(layout["tabs"]))]
    cells = (each.value for grid in grids for each in within(grid) if isinstance(each.value, str))
    named = dict.fromkeys(" ".join(cells).split())
    named.pop(".", None)
    views = {"similarity": {"type": "similarity", "arrows": False}} | written["views"]
    ids = named if named and named.keys() <= set(offered_types()) else written["views"]
    draft.put(("views",), {each: views.get(each, {"type": each}) for each in ids})
    if not (named or "grid" in layout.value or layout["tabs"].given) and "grid" in written:
        draft.put(("grid",), written["grid"])
    if "color" not in layout.value and "color" in written:
        draft.put(("color",), written["color"])
    if layout["dimensions"].is_mapping or not layout["dimensions"].given:
        _first_scales(draft, known, before, written.get("dimensions", {}))


def _settings_in(section: Entry) -> dict[str, Entry]:
    """With a report of their own, since the reader comes to them later."""
    trial = replace(section, report=Report(spellings=section.report.spellings))
    return trial.fields()


def _first_scales(draft: Draft, known: _Known, before: State, chosen: Mapping[str, Any]) -> None:
    section = draft.top["dimensions"]
    own = {c.name: e for e in parts_of(section) if (c := known.column(str(e.path[-1])))}
    for name, keys in chosen.items():
        entry, was = own.get(name, section[name]), before.dimension(name)
        is_free = was.range == (None, None) and (entry.is_mapping or not entry.given)
        for key in ("scale", "range"):
            if is_free and key in keys:
                draft.put((*entry.path, key), keys[key])


def _histogram_measures(draft: Draft, known: _Known) -> None:
    """`value` and `aggregate` made the measure of a histogram that had none."""
    shared = draft.top["options"]["histogram"]
    views = list(_views_of("histogram", draft, known))
    levels = [(shared, _Cascade("histogram", known, shared)), *views]
    wanted = [(level, given, _measure_of(given, known)) for level, given in levels]
    for level, given, (measure, origin) in wanted:
        if (given["measure"].value or CLEARED) != measure and level.is_mapping:
            draft.put(level["measure"].path, measure, origin)
    for view, given, (measure, origin) in wanted[1:]:
        is_free = given["order"].value in (None, "auto") and not given["top"].value
        if measure and origin.path[-1] == "value" and is_free:
            column = known.column(given["dimension"], is_needed=False)
            if column and column.type in DISCRETE and not column.is_ordered:
                draft.put(view["order"].path, "total")  # such bars held still under filters
    _retire(draft, "histogram", [level for level, _ in levels])


def _measure_of(given: _Cascade, known: _Known) -> tuple[Any, Entry]:
    how, value = given["aggregate"].read(_aggregate, "sum"), given["value"]
    if given["measure"].value or not (name := value.read(Entry.text)):
        return given["measure"].value or CLEARED, given["measure"]
    column = known.column(name, is_needed=False)
    return total_of(how, column.name if column else name), value


def _heatmap_measures(draft: Draft, known: _Known) -> None:
    """`aggregate` asked for groups, and with `sum` for the sums of the columns."""
    views = list(_views_of("heatmap", draft, known))
    for view, given in views:
        how = given["aggregate"].read(_aggregate)
        if how and given["rows"].value in (None, "auto"):
            draft.put(view["rows"].path, "groups")
        if how == "sum" and given["rows"].value == "groups":
            _sum_columns(draft, known, view, given)
    _retire(draft, "heatmap", [draft.top["options"]["heatmap"], *(view for view, _ in views)])


def _sum_columns(draft: Draft, known: _Known, view: Entry, given: _Cascade) -> None:
    def summed(name: str) -> str:
        if known.opened(is_needed=False) is None:
            is_measure = "(" in name or draft.top["measures"][name].given
            return name if is_measure else total_of("sum", name)
        column = known.column(name)
        return total_of("sum", column.name) if column and column.type in NUMBERS else name

    columns, name = given["columns"], given["name"].read(Entry.text)
    names = columns.read_items(Entry.text) if columns.is_list else []
    if not columns.given and (opened := known.opened()):
        with suppress(UserError):
            spec = ViewSpec("heatmap", {"rows": "groups"} | ({"name": name} if name else {}))
            names = list(completed(spec, *opened).settings["columns"])
    if names:
        draft.put(view["columns"].path, [summed(each) for each in names], columns)
    sort = given["sort"].read(Entry.text)
    if sort and sort != name and (sort in names or known.column(sort)):
        draft.put(view["sort"].path, summed(sort), given["sort"])


def _treemap_records(draft: Draft, known: _Known) -> None:
    """A setting that only a record's tile has asked for such tiles."""
    for view, given in _views_of("treemap", draft, known):
        is_implied = given["description"].value or view["max_records"].value
        if is_implied and given["per"].value in (None, "auto"):
            draft.put(view["per"].path, "record")


def _category_axes(draft: Draft, known: _Known) -> None:
    """A shape's axis that listed no categories had them all, in the order of their spelling."""
    for axis in (each for key in _CLAUSES for each in within(draft.top[key])):
        is_axis = axis["dimension"].given and axis.path[-1] != "where"
        if is_axis and not (axis["categories"].given or axis["scale"].given):
            column = known.column(axis["dimension"])
            if column and column.type in DISCRETE:
                is_fixed = column.is_declared or column.turns
                listed = (
                    column.categories if is_fixed else sorted(column.categories, key=by_spelling)
                )
                draft.put(axis["categories"].path, listed, axis)


def _filters_in(layout: Entry) -> Iterator[Entry]:
    clauses = (each for key in _CLAUSES for each in within(layout[key]))
    for section in (layout["filters"], *(each["where"] for each in clauses)):
        yield from parts_of(section) if section.is_mapping else ()


def _words_of_numbers(draft: Draft, known: _Known) -> None:
    """Times such as 08:30 and amounts such as 12.50 DR were categories, and were listed so."""
    for entry in list(_filters_in(draft.top)):
        listed = entry["in"] if entry.is_mapping else entry
        words = [each.value for each in listed.items()]
        spelling = _DEBIT_OR_CREDIT if entry.is_mapping else f"{_CLOCK}|{_DEBIT_OR_CREDIT}"
        if words and all(isinstance(each, str) and re.fullmatch(spelling, each) for each in words):
            column = known.column(str(entry.path[-1]))
            if column and column.type in NUMBERS:
                values = [_signed(each) for each in words]
                draft.put(listed.path, values if entry.is_mapping else {"in": values}, listed)


def _signed(word: str) -> str | float:
    amount = re.fullmatch(_DEBIT_OR_CREDIT, word)
    return float(amount[1]) * (-1 if amount[2] == "DR" else 1) if amount else word


_STEPS = (
    _elevation,
    _flat_options,
    _default_views,
    _histogram_measures,
    _heatmap_measures,
    _treemap_records,
    _category_axes,
    _words_of_numbers,
)
