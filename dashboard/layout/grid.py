"""Reads a layout's `grid`, or arranges the views when there is none."""

from collections.abc import Collection, Mapping
from math import ceil, lcm

from dashboard.layout.entry import Entry
from dashboard.model.errors import did_you_mean
from dashboard.model.state import ViewSpec

Grid = tuple[tuple[str, ...], ...]

EMPTY = "."
_MOST_ABREAST = 3


def read_grid(section: Entry, view_ids: Collection[str]) -> Grid:
    if not section.is_list:
        section.refuse("give a list of rows, each on a line such as: - lines lines rows")
        return ()
    entries = section.items()
    grid = tuple(_row(entry) for entry in entries)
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
    for name in view_ids:
        if name not in areas:
            section.refuse(f'the view "{name}" has no place. Add it to a row, or remove the view.')
    return grid


def arranged(views: Mapping[str, ViewSpec]) -> Grid:
    """Parallel coordinates get a row each, on top. The other views share rows evenly."""
    rows = [[name] for name, spec in views.items() if spec.type == "parallel"]
    if others := [name for name, spec in views.items() if spec.type != "parallel"]:
        abreast = ceil(len(others) / ceil(len(others) / _MOST_ABREAST))
        rows += [others[start : start + abreast] for start in range(0, len(others), abreast)]
    width = lcm(*map(len, rows))
    return tuple(tuple(name for name in row for _ in range(width // len(row))) for row in rows)


def _row(entry: Entry) -> tuple[str, ...]:
    names: list[str] = []
    for each in entry.items():
        with each.checking():
            names += each.text().split()
    return tuple(names)
