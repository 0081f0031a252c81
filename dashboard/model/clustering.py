"""The layout's `clusters`, and the names by which a cluster means the same records at any level.

The finest clusters, the leaves, are lettered in the order of the tree. Every cluster is a run of
them, and is named by its ends: "A-F" splits into "A-C" and "D-F".
"""

import re
from collections.abc import Iterable
from dataclasses import dataclass
from itertools import groupby
from string import ascii_uppercase as LETTERS  # noqa: N812

from dashboard.model.keys import ColumnKey, key
from dashboard.model.numbering import unused

MOST_CLUSTERS = len(LETTERS)
_NAME = re.compile(r"([A-Z])(?:-([A-Z]))?")


@dataclass(frozen=True)
class Clustering:
    """`count` clusters of the records by `dimensions`, as the category dimension `name`."""

    dimensions: tuple[ColumnKey, ...] = key(
        "The numbers or times in which the members of a cluster are alike.", required=True
    )
    count: int = key(
        "The level of detail: how many clusters there are.", 6, bounds=(1, MOST_CLUSTERS)
    )
    name: str = key(
        "The name of the category dimension that holds each record's cluster.", "cluster"
    )


def name_of(run: range) -> str:
    return LETTERS[run[0]] if len(run) == 1 else f"{LETTERS[run[0]]}-{LETTERS[run[-1]]}"


def leaves_of(name: object) -> range:
    """Empty for what is no cluster's name."""
    match = _NAME.fullmatch(str(name))
    if match is None:
        return range(0)
    return range(LETTERS.index(match[1]), LETTERS.index(match[2] or match[1]) + 1)


def renamed(names: Iterable[object], level: Iterable[object]) -> tuple[str, ...]:
    """The same leaves by the clusters of a level, and by runs where only part of one is meant."""
    held = {leaf for name in names for leaf in leaves_of(name)}
    runs = (
        list(run)
        for cluster in level
        for is_held, run in groupby(leaves_of(cluster), held.__contains__)
        if is_held
    )
    return tuple(name_of(range(run[0], run[-1] + 1)) for run in runs)


def free_name(columns: Iterable[str]) -> str:
    """The default name, with a number if the table has a column like it."""
    return unused(Clustering.name, {each.strip().casefold() for each in columns}, "_")
