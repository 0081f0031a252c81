"""Which rows of a pivot are in sight, and in what order."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from itertools import islice

import numpy as np
from numpy.typing import NDArray

from dashboard.engine.aggregate.question import Counts
from dashboard.views.pivot.table import Crossing, Line

Row = tuple[Line, bool | None]  # with whether it is open, or None if nothing lies within it


@dataclass(frozen=True)
class Sorting:
    """By what the cells of a `column` show of some `measures`, or with none by name."""

    crossing: Crossing
    measures: Sequence[str]
    column: Line
    descending: bool

    def ordered(self, depth: int, rows: Counts) -> Counts:
        """Some rows of a level, which are given in the order of their names."""
        if self.descending and not self.measures:
            is_missing = self.crossing.outline.level(depth).is_missing[rows]
            return np.concatenate([rows[~is_missing][::-1], rows[is_missing]])
        for name in reversed(self.measures):
            values = self.crossing.values(depth, self.column, name)[rows]
            values = np.where(values == values, -values if self.descending else values, np.inf)
            rows = rows[np.argsort(values, kind="stable")]
        return rows

    def ranks(self, depth: int) -> Counts:
        """`[group]`: numbers that order the groups of one outer row by their rows at a depth."""
        level = self.crossing.outline.level(depth)
        return np.argsort(self.ordered(depth, np.arange(len(level.members))))[level.of]


class Listing:
    """Each outer level `starts_open` or not, and the `toggled` rows are the other way."""

    def __init__(
        self, sorting: Sorting, starts_open: Sequence[bool], toggled: Sequence[Sequence[str | None]]
    ) -> None:
        self._sorting, self._outline = sorting, sorting.crossing.outline
        self._in_sight: dict[int, NDArray[np.bool_]] = {}
        self._open = {0: np.ones(1, bool)}
        for depth in range(1, self._outline.depth + 1):
            is_inside_open = self._open[depth - 1][self._parents(depth)]
            self._in_sight[depth] = sorting.crossing.present(depth) & is_inside_open
            if depth < self._outline.depth:
                is_open = np.full(len(is_inside_open), starts_open[depth - 1])
                found = map(self._outline.level(depth).find, toggled)
                is_open[[each for each in found if each is not None]] ^= True
                self._open[depth] = is_open & self._in_sight[depth]

    def __len__(self) -> int:
        return sum(int(each.sum()) for each in self._in_sight.values())

    def first(self, count: int) -> list[Row]:
        orders = {
            depth: self._by_parent(depth, self._sorting.ordered(depth, np.flatnonzero(in_sight)))
            for depth, in_sight in self._in_sight.items()
        }

        def walk(depth: int, parent: int) -> Iterator[tuple[int, int]]:
            rows, parents = orders[depth]
            start, stop = parents.searchsorted([parent, parent + 1])
            for row in rows[start:stop][:count].tolist():
                yield depth, row
                if depth in self._open and self._open[depth][row]:
                    yield from walk(depth + 1, row)

        listed = list(islice(walk(1, 0), count)) if orders else []
        rows: dict[tuple[int, int], Row] = {}
        for depth in orders:
            numbers = [row for at, row in listed if at == depth]
            paths = self._outline.level(depth).paths(np.array(numbers, np.int64))
            for number, path in zip(numbers, paths, strict=True):
                is_open = bool(self._open[depth][number]) if depth in self._open else None
                rows[depth, number] = Line(path, number), is_open
        return [rows[each] for each in listed]

    def _parents(self, depth: int) -> Counts:
        return self._outline.outer(self._outline.level(depth), self._outline.level(depth - 1))

    def _by_parent(self, depth: int, rows: Counts) -> tuple[Counts, Counts]:
        """With the rows of one parent side by side, and then the parent of each."""
        parents = self._parents(depth)[rows]
        order = np.argsort(parents, kind="stable")
        return rows[order], parents[order]
