"""A tab's grid as boxes with edges in pixels, and back. Boxes are easier to change than tracks."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from itertools import accumulate, pairwise
from typing import Self

from dashboard.model.state import Size, Tab

EMPTY = "."
ACROSS, DOWN = 0, 1
LEAST_WEIGHT, MOST_WEIGHT, MOST_PIXELS = 0.001, 10_000, 10_000
_TYPICAL_WIDTH, _TYPICAL_ROW = 1400, 350

Span = tuple[float, float]


@dataclass(frozen=True)
class Box:
    """A view, or one empty cell. `spans` are indexed by ACROSS and DOWN."""

    view: str
    spans: tuple[Span, Span]

    def over(self, axis: int, start: float, stop: float) -> Self:
        across, down = self.spans
        return replace(self, spans=(across, (start, stop)) if axis else ((start, stop), down))


@dataclass(frozen=True)
class Ruler:
    """The columns or the rows of a grid, on a screen that gives a weight of 1 `unit` pixels."""

    sizes: tuple[Size, ...]
    unit: float

    @property
    def lines(self) -> list[float]:
        pixels = (
            float(size.removesuffix("px")) if isinstance(size, str) else size * self.unit
            for size in self.sizes
        )
        return [0.0, *accumulate(pixels)]

    def sizes_between(self, lines: Sequence[float]) -> tuple[Size, ...]:
        """A new track is in pixels if the old one that it mostly covers was. Even ones are ()."""
        old = list(zip(pairwise(self.lines), self.sizes, strict=True))
        sizes: list[Size] = []
        for span in pairwise(lines):
            covered = [(overlap(span, was) / (was[1] - was[0]), size) for was, size in old]
            length = span[1] - span[0]
            if isinstance(max(covered, key=lambda pair: pair[0])[1], str):
                sizes.append(f"{min(max(round(length), 1), MOST_PIXELS)}px")
            else:
                sizes.append(min(max(round(length / self.unit, 3), LEAST_WEIGHT), MOST_WEIGHT))
        return () if len(set(sizes)) == 1 and not isinstance(sizes[0], str) else tuple(sizes)


class Floor:
    """A tab that has views, measured. `units` holds what the screen gives a weight, by axis."""

    def __init__(self, tab: Tab, units: Mapping[int, float] | None = None) -> None:
        self.tab = tab
        widths = tab.widths or (1.0,) * len(tab.grid[0])
        heights = tab.heights or (1.0,) * len(tab.grid)
        guesses = {ACROSS: _TYPICAL_WIDTH / sum(widths), DOWN: _TYPICAL_ROW / mean_weight(heights)}
        units = guesses | dict(units or {})
        self.rulers = Ruler(widths, units[ACROSS]), Ruler(heights, units[DOWN])
        self.lines = self.rulers[ACROSS].lines, self.rulers[DOWN].lines
        found: dict[object, Box] = {}
        for row, down in zip(tab.grid, pairwise(self.lines[DOWN]), strict=True):
            for view, across in zip(row, pairwise(self.lines[ACROSS]), strict=True):
                key = (across, down) if view == EMPTY else view
                (left, _), (top, _) = found[key].spans if key in found else (across, down)
                found[key] = Box(view, ((left, across[1]), (top, down[1])))
        self.boxes = list(found.values())

    def box(self, view: str) -> Box:
        return next(box for box in self.boxes if box.view == view)

    def changed(self, old: Sequence[Box], new: Sequence[Box]) -> Tab:
        """The tab with some boxes replaced, on as few tracks as will hold them."""
        boxes = [*(box for box in self.boxes if box not in old), *new]
        xs, ys = (sorted({end for box in boxes for end in box.spans[axis]}) for axis in (0, 1))
        grid = [[EMPTY] * (len(xs) - 1) for _ in ys[1:]]
        for box in boxes:
            left, right = map(xs.index, box.spans[ACROSS])
            top, bottom = map(ys.index, box.spans[DOWN])
            for row in grid[top:bottom]:
                row[left:right] = [box.view] * (right - left)
        return Tab(
            self.tab.title,
            tuple(map(tuple, grid)),
            self.rulers[DOWN].sizes_between(ys),
            tuple(map(float, self.rulers[ACROSS].sizes_between(xs))),
        )


def overlap(one: Span, other: Span) -> float:
    return max(min(one[1], other[1]) - max(one[0], other[0]), 0)


def mean_weight(sizes: Sequence[Size]) -> float:
    weights = [size for size in sizes if not isinstance(size, str)]
    return sum(weights) / len(weights) if weights else 1.0
