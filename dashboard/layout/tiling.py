"""Changes to a tab's grid. Each keeps every view a rectangle, and none leaves a hole."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from itertools import groupby
from typing import Literal

from dashboard.layout.boxes import ACROSS, DOWN, EMPTY, Box, Floor, Span, mean_weight, overlap
from dashboard.layout.sections.grid import MOST_ABREAST, evenly
from dashboard.model.errors import UserError
from dashboard.model.state import Tab

Side = Literal["left", "right", "above", "below"]

SMALLEST = 120  # pixels that a gutter leaves to a view
_SMALLEST_HALF = 60
_SNAP = 8
_NEW_ROW = "350px"


@dataclass(frozen=True)
class Gutter:
    """A stretch of the line at `at`, which moves along `axis`, and the boxes on its two sides."""

    axis: int
    at: float
    span: Span
    before: tuple[Box, ...]
    after: tuple[Box, ...]

    @property
    def view(self) -> str | None:
        """The view that names it, if one lies before it."""
        return next((box.view for box in self.before if box.view != EMPTY), None)


def swapped(tab: Tab, one: str, other: str) -> Tab:
    names = {one: other, other: one}
    return replace(tab, grid=tuple(tuple(names.get(v, v) for v in row) for row in tab.grid))


def split(tab: Tab, target: str, view: str, side: Side) -> Tab:
    """Gives half of the target's place to a view that is not on the tab."""
    floor, axis = Floor(tab), ACROSS if side in ("left", "right") else DOWN
    box = floor.box(target)
    start, stop = box.spans[axis]
    if stop - start < 2 * _SMALLEST_HALF:
        raise UserError("That view is too small to share its place. Enlarge it first.")
    middle = _snapped((start + stop) / 2, floor.lines[axis], (stop - start) / 10)
    first, second = (view, target) if side in ("left", "above") else (target, view)
    halves = (
        replace(box, view=first).over(axis, start, middle),
        replace(box, view=second).over(axis, middle, stop),
    )
    return floor.changed([box], halves)


def appended(tab: Tab, view: str) -> Tab:
    """A new view takes an empty cell, or joins a last row with room, or else starts a row."""
    if not tab.grid:
        return Tab(tab.title, ((view,),))
    floor = Floor(tab)
    if empty := next((box for box in floor.boxes if box.view == EMPTY), None):
        return floor.changed([empty], [replace(empty, view=view)])
    last = [floor.box(each) for each in dict.fromkeys(tab.grid[-1])]
    if len(last) < MOST_ABREAST and len({box.spans[DOWN] for box in last}) == 1:
        width, count = floor.lines[ACROSS][-1], len(last) + 1
        cuts = [_snapped(width * at / count, floor.lines[ACROSS], _SNAP) for at in range(1, count)]
        xs, row = [0.0, *cuts, width], [*last, replace(last[0], view=view)]
        return floor.changed(last, [box.over(ACROSS, *xs[n : n + 2]) for n, box in enumerate(row)])
    has_pixels = any(isinstance(size, str) for size in tab.heights)
    height = _NEW_ROW if has_pixels else round(mean_weight(tab.heights), 3)
    grid = (*tab.grid, (view,) * len(tab.grid[0]))
    return replace(tab, grid=grid, heights=tab.heights and (*tab.heights, height))


def without(tab: Tab, view: str) -> Tab:
    """Rows and columns that held only this view go, and neighbours grow into what is left."""
    if tab.views == (view,):
        return Tab(tab.title)
    tab = _without_tracks_of(tab, view)
    if view not in tab.views:
        return Floor(tab).changed([], [])
    floor = Floor(tab)
    hole = floor.box(view)
    for axis in (ACROSS, DOWN):
        for end in (0, 1):
            if heirs := _flush_with(hole, floor.boxes, axis, end):
                ends = [(*box.spans[axis], *hole.spans[axis]) for box in heirs]
                grown = [b.over(axis, min(e), max(e)) for b, e in zip(heirs, ends, strict=True)]
                return floor.changed([hole, *heirs], grown)
    # As at the hub of a pinwheel, no neighbour can grow: those that start level share a row.
    others = (box for box in floor.boxes if box.view not in (view, EMPTY))
    rows = groupby(others, lambda box: box.spans[DOWN][0])
    level = Tab(tab.title, evenly([[box.view for box in row] for _, row in rows]))
    return Floor(level).changed([], [])


def gutters(floor: Floor) -> Iterator[Gutter]:
    """Where gutters cross, the one between rows runs through, and each row has its own others."""
    for axis in (DOWN, ACROSS):
        for at in floor.lines[axis][1:-1]:
            before = [box for box in floor.boxes if box.spans[axis][1] == at]
            after = [box for box in floor.boxes if box.spans[axis][0] == at]
            runs: list[Span] = []
            for start, stop in sorted(box.spans[1 - axis] for box in (*before, *after)):
                if runs and (start < runs[-1][1] or (axis == DOWN and start == runs[-1][1])):
                    runs[-1] = runs[-1][0], max(stop, runs[-1][1])
                else:
                    runs.append((start, stop))
            for run in runs:
                yield Gutter(axis, at, run, _along(run, before, axis), _along(run, after, axis))


def resized(tab: Tab, view: str, axis: int, by: float, unit: float | None = None) -> Tab:
    """Moves the gutter after a view `by` pixels, where a weight of 1 measures `unit` of them."""
    floor = Floor(tab, {axis: unit} if unit else None)
    box = floor.box(view)
    gutter = next((g for g in gutters(floor) if g.axis == axis and box in g.before), None)
    if gutter is None:
        return tab
    least = min(max(each.spans[axis][0] for each in gutter.before) + SMALLEST, gutter.at)
    most = max(min(each.spans[axis][1] for each in gutter.after) - SMALLEST, gutter.at)
    lines = [line for line in floor.lines[axis] if least - _SNAP <= line <= most + _SNAP]
    to = _snapped(min(max(gutter.at + by, least), most), lines, _SNAP)
    moved = [each.over(axis, each.spans[axis][0], to) for each in gutter.before]
    moved += [each.over(axis, to, each.spans[axis][1]) for each in gutter.after]
    if to == gutter.at or any(each.spans[axis][0] >= each.spans[axis][1] for each in moved):
        return tab
    return floor.changed([*gutter.before, *gutter.after], moved)


def _along(run: Span, boxes: Sequence[Box], axis: int) -> tuple[Box, ...]:
    return tuple(box for box in boxes if overlap(box.spans[1 - axis], run))


def _flush_with(hole: Box, boxes: Sequence[Box], axis: int, end: int) -> tuple[Box, ...]:
    """The neighbours on one side, if they are all views and none sticks out past the hole."""
    start, stop = side = hole.spans[1 - axis]
    touching = [box for box in boxes if box.spans[axis][1 - end] == hole.spans[axis][end]]
    beside = _along(side, touching, axis)
    fit = all(start <= edge <= stop for box in beside for edge in box.spans[1 - axis])
    return beside if fit and all(box.view != EMPTY for box in beside) else ()


def _without_tracks_of(tab: Tab, view: str) -> Tab:
    rows, columns = (
        [at for at, track in enumerate(tracks) if set(track) - {EMPTY} != {view}]
        for tracks in (tab.grid, tuple(zip(*tab.grid, strict=True)))
    )
    return Tab(
        tab.title,
        tuple(tuple(tab.grid[row][column] for column in columns) for row in rows),
        tab.heights and tuple(tab.heights[row] for row in rows),
        tab.widths and tuple(tab.widths[column] for column in columns),
    )


def _snapped(position: float, lines: Sequence[float], reach: float) -> float:
    nearest = min(lines, key=lambda line: abs(line - position))
    return nearest if abs(nearest - position) <= reach else position
