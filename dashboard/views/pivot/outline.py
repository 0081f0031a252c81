"""How the groups of a pivot nest into rows and columns, which no brush changes."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any

import numpy as np
import pyarrow as pa

from dashboard.engine.aggregate.groupings import encoded
from dashboard.engine.aggregate.question import Counts, Totals
from dashboard.engine.vector import values_of
from dashboard.model.column import Column
from dashboard.view.tables import axis_ranks
from dashboard.wording.formats import exact

Path = tuple[Any, ...]  # a value of each of some dimensions; none at all is the total


def written(path: Path, columns: Sequence[Column]) -> list[str | None]:
    """As a layout and the page name a row or a column."""
    return [
        None if key is None else exact(column, key)
        for key, column in zip(path, columns, strict=False)
    ]


@dataclass(frozen=True, eq=False)
class Level:
    """The subgroups by some of the `columns`, numbered in the order of their axes.

    `of[group]` is a group's subgroup, and `members[subgroup]` is one of its groups. The `keys`
    are the groups' own.
    """

    columns: Sequence[Column]
    keys: Sequence[pa.Array]
    of: Counts
    members: Counts

    def paths(self, subgroups: Counts) -> list[Path]:
        values = [values_of(each.take(self.members[subgroups])) for each in self.keys]
        return list(zip(*values, strict=True)) if values else [()] * len(subgroups)

    def find(self, path: Sequence[str | None]) -> int | None:
        """The subgroup that is `written` so."""
        return self._by_name.get(tuple(path)) if len(path) == len(self.columns) else None

    @cached_property
    def _by_name(self) -> dict[tuple[str | None, ...], int]:
        paths = self.paths(np.arange(len(self.members)))
        return {tuple(written(each, self.columns)): at for at, each in enumerate(paths)}

    @cached_property
    def is_missing(self) -> np.typing.NDArray[np.bool_]:
        """`[subgroup]`: whether its last value is."""
        return np.asarray(self.keys[-1].is_null())[self.members]


class Outline:
    """Of groups with these `keys`. The first `depth` of their `columns` make the rows."""

    def __init__(self, keys: Sequence[pa.Array], columns: Sequence[Column], depth: int) -> None:
        self.depth, self._keys, self._columns = depth, keys, columns
        self._places = [_places(*each) for each in zip(columns, keys, strict=True)]
        self._levels: dict[tuple[int, ...], Level] = {}
        self._outer: dict[tuple[Level, Level], Counts] = {}

    def groupings(self, depth: int, *, across: bool) -> tuple[int, ...]:
        """The places of the dimensions of rows to this depth, and perhaps of the columns."""
        return *range(depth), *(range(self.depth, len(self._keys)) if across else ())

    def level(self, depth: int, *, across: bool = False) -> Level:
        kept = self.groupings(depth, across=across)
        if kept not in self._levels:
            of = np.zeros(len(self._keys[0]) if self._keys else 1, np.int64)
            members = np.zeros(1, np.int64)
            for places in (self._places[at] for at in kept):
                paired = of * len(places) + places
                _, members, of = np.unique(paired, return_index=True, return_inverse=True)
            columns, keys = [self._columns[at] for at in kept], [self._keys[at] for at in kept]
            self._levels[kept] = Level(columns, keys, of, members)
        return self._levels[kept]

    def outer(self, inner: Level, outer: Level) -> Counts:
        """For each subgroup of `inner`, that of `outer` in which it lies."""
        if (inner, outer) not in self._outer:
            has_groups = len(inner.of) > 0
            self._outer[inner, outer] = outer.of[inner.members] if has_groups else inner.members
        return self._outer[inner, outer]

    def rolled_up(self, totals: Totals, depth: int, *, across: bool) -> tuple[Totals, Counts]:
        """The totals of a level, keyed by places on the axes, and the group of each subgroup."""
        level, kept = self.level(depth, across=across), self.groupings(depth, across=across)
        if len(kept) == len(self._keys):
            return replace(totals, keys=tuple(map(pa.array, self._places))), level.members
        keys = tuple(pa.array(self._places[at][level.members]) for at in kept)
        size = len(level.members)
        return replace(totals.regrouped(level.of, size), keys=keys), np.arange(size)


def _places(column: Column, keys: pa.Array) -> Counts:
    """`[group]`: where its value stands on an axis. No two values share a place."""
    codes, distinct = encoded(pa.chunked_array([keys]))
    return np.argsort(np.argsort(axis_ranks(column, distinct), kind="stable"))[codes]
