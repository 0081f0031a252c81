"""Reads where a layout puts its views, or arranges them when it does not say."""

import re
from collections.abc import Collection, Mapping, Sequence
from dataclasses import replace
from math import ceil, lcm

from dashboard.layout.boxes import EMPTY, LEAST_WEIGHT, MOST_PIXELS, MOST_WEIGHT
from dashboard.layout.entry import Entry
from dashboard.layout.schema.sections import GRID_KEYS, TAB_KEYS
from dashboard.model.errors import did_you_mean
from dashboard.model.state import Grid, Size, State, Tab, ViewSpec
from dashboard.views.registry import VIEW_TYPES

MOST_ABREAST = 3


def read_arrangement(layout: Entry, state: State, view_ids: Collection[str]) -> State:
    """`view_ids` has the views with mistakes too. It is empty if the views cannot be known."""
    if not view_ids:
        return state
    if layout["tabs"].given:
        state = replace(state, tabs=_tabs(layout, view_ids))
    elif layout["grid"].given:
        state = state.with_tab(_sized(layout, Tab("", _grid(layout["grid"], view_ids))))
    elif "grid" in layout.fields() or len(state.views) < len(view_ids):
        state = replace(state, grid=arranged(state.views))  # sizes would be of another grid
    elif not state.heights:
        state = state.with_tab(_sized(layout, Tab("", state.grid or arranged(state.views))))
    section = layout["tabs" if layout["tabs"].given else "grid"]
    placed = {view for tab in state.all_tabs for view in tab.views}
    for name in view_ids if section.is_list else ():
        if name not in placed:
            section.refuse(f'the view "{name}" has no place. Add it to a row, or remove the view.')
    return _with_open(layout, state, view_ids)


def arranged(views: Mapping[str, ViewSpec]) -> Grid:
    """Wide views get a row each, on top. The others share rows evenly."""
    rows = [[name] for name, spec in views.items() if VIEW_TYPES[spec.type].is_wide]
    if others := [name for name in views if [name] not in rows]:
        abreast = ceil(len(others) / ceil(len(others) / MOST_ABREAST))
        rows += [others[start : start + abreast] for start in range(0, len(others), abreast)]
    return evenly(rows)


def evenly(rows: Sequence[Sequence[str]]) -> Grid:
    width = lcm(*map(len, rows))
    return tuple(tuple(name for name in row for _ in range(width // len(row))) for row in rows)


def _tabs(layout: Entry, view_ids: Collection[str]) -> tuple[Tab, ...]:
    for key in GRID_KEYS:
        if layout[key].given:
            layout[key].refuse(f'with "tabs", each tab has its own "{key}". Move it into one.')
    if not layout["tabs"].is_list:
        layout["tabs"].refuse("give a list of tabs, each such as: - {title: Maps, grid: [places]}")
        return ()
    tabs: list[Tab] = []
    for entry in layout["tabs"].items():
        entry.fields(TAB_KEYS)
        title = entry["title"].read(Entry.text, "").strip() or f"Tab {len(tabs) + 1}"
        if title in (tab.title for tab in tabs):
            entry["title"].refuse(f'there is already a tab "{title}". Rename one.')
        grid = _grid(entry["grid"], view_ids) if entry["grid"].given else ()
        tab = _sized(entry, Tab(title, grid))
        for view, other in ((v, other) for other in tabs for v in tab.views if v in other.views):
            entry["grid"].refuse(
                f'"{view}" is already on the tab "{other.title}". Give each tab a view of its own.'
            )
        tabs.append(tab)
    return tuple(tabs)


def _with_open(layout: Entry, state: State, view_ids: Collection[str]) -> State:
    titles = [tab.title for tab in state.tabs]
    if (entry := layout["tab"]).given and not layout["tabs"].given:
        entry.refuse('there are no tabs to open. Add "tabs", or remove this key.')
    elif entry.given and titles:
        with entry.checking():
            state = replace(state, tab=titles.index(entry.choice("tab", titles)))
    if (entry := layout["expanded"]).given:
        with entry.checking():
            view = entry.choice("view", view_ids)
            home = state.tab_of(view)
            if layout["tab"].given and home != state.tab:
                entry.refuse(f'"{view}" is not on the open tab. Remove "tab", or name its tab.')
            state = replace(state, expanded=view, tab=home)
    return state


def _sized(section: Entry, tab: Tab) -> Tab:
    heights = _sizes(section["heights"], len(tab.grid), "row")
    widths = _sizes(section["widths"], len(tab.grid[0]) if tab.grid else 0, "column")
    return replace(tab, heights=heights, widths=tuple(map(float, widths)))


def _sizes(section: Entry, count: int, track: str) -> tuple[Size, ...]:
    sizes: list[Size] = []
    entries = section.items()
    for entry in entries:
        value = entry.value
        pixels = isinstance(value, str) and re.fullmatch(r"([0-9]{1,5}) ?px", value)
        if type(value) in (int, float) and LEAST_WEIGHT <= value <= MOST_WEIGHT:
            sizes.append(float(value))
        elif track == "row" and pixels and 1 <= int(pixels[1]) <= MOST_PIXELS:
            sizes.append(f"{int(pixels[1])}px")
        else:
            other = ", or pixels such as 380px" if track == "row" else ""
            wanted = f"a weight from {LEAST_WEIGHT} to {MOST_WEIGHT}{other}"
            entry.refuse(f'"{value}" does not fit. Give {wanted}.')
    if entries and len(entries) != count:
        tracks = f"{count} {track}{'' if count == 1 else 's'}"
        section.refuse(f"the grid has {tracks} and this lists {len(entries)}. Give one for each.")
    return tuple(sizes)


def _grid(section: Entry, view_ids: Collection[str]) -> Grid:
    if not section.is_list:
        section.refuse("give a list of rows, each on a line such as: - lines lines rows")
        return ()
    entries = section.items()
    grid = tuple((*" ".join(entry.read_items(Entry.text)).split(),) for entry in entries)
    for entry, row in zip(entries, grid, strict=True):
        if len(row) != len(grid[0]):
            entry.refuse(
                f"this row is {len(row)} wide and the first is {len(grid[0])}. "
                f'Repeat an id to widen its view, or write "{EMPTY}" for an empty cell.'
            )
    areas: dict[str, list[tuple[int, int]]] = {}
    for down, row in enumerate(grid):
        for across, name in enumerate(row):
            areas.setdefault(name, []).append((down, across))
    areas.pop(EMPTY, None)
    for name, cells in areas.items():
        rows, columns = zip(*cells, strict=True)
        if name not in view_ids:
            entries[rows[0]].refuse(f'no view "{name}". {did_you_mean(name, view_ids)}')
        elif len(cells) != (max(rows) - min(rows) + 1) * (max(columns) - min(columns) + 1):
            entries[rows[-1]].refuse(f'the area of "{name}" is not a rectangle. Make it one.')
    return grid if areas else ()
