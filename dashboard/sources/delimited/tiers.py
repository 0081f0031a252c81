"""Makes one heading for each column from several rows: tiers, labels or units."""

import re
from collections import Counter
from dataclasses import dataclass, field
from itertools import pairwise

from dashboard.sources.delimited.pattern import is_rule
from dashboard.sources.delimited.rows import Row

_UNIT = re.compile(r"[\[(](.{1,20})[\])]|(\S{1,7}(?: ?[/^*·] ?\S{1,7})*|[Dd]eg \w)")
_FOR_PROGRAMS = re.compile(r'\{".*|\d+[a-z]|')  # JSON, or a field's width and type
_MOST_DESCRIBING = 3  # more rows under the headings are facts about the whole table


@dataclass(frozen=True)
class Joined:
    """`labels` and `units` go by the place of their column."""

    headings: list[str]
    labels: dict[int, str] = field(default_factory=dict)
    units: dict[int, str] = field(default_factory=dict)


def spans_columns(upper: Row, lower: Row) -> bool:
    """Whether a heading of `upper` stands over several of `lower`, by a repeat or by blanks."""
    cells = _padded(upper, len(lower.cells))
    pairs = zip(pairwise(cells), lower.cells[1:], strict=False)
    return any(left and below and right in ("", left) for (left, right), below in pairs)


def joined(rows: list[Row], width: int, *, is_spaced: bool) -> Joined:
    """Passes over rules, rows meant for programs, and rows that do not show their columns."""
    top, *others = rows
    headings = _padded(top, width)
    below = [
        row
        for row in others
        if not (is_rule(row) or all(map(_FOR_PROGRAMS.fullmatch, row.cells)))
        and (len(row.cells) >= width or not is_spaced)
    ]
    while below and spans_columns(Row(headings, 0, 0), below[0]):
        headings = _under(headings, _padded(below.pop(0), width))
    found = Joined(headings)
    for row in below if len(below) <= _MOST_DESCRIBING else ():
        said = {at: cell for at, cell in enumerate(row.cells[:width]) if cell.strip("-")}
        units = {at: _UNIT.fullmatch(cell) for at, cell in said.items() if headings[at]}
        are_units = all(units.values())
        for at, cell in said.items():
            if not headings[at]:
                headings[at] = cell
            elif are_units and (unit := units[at]):
                found.units.setdefault(at, unit[1] or unit[2])
            elif cell != headings[at]:
                found.labels.setdefault(at, cell)
    return found


def _under(upper: list[str], lower: list[str]) -> list[str]:
    """A word that stands under several lone headings, such as "Response", adds nothing."""
    spread = list(upper)
    for at in range(1, len(upper)):
        spread[at] = upper[at] or (spread[at - 1] if lower[at] else "")
    spans = Counter(spread)
    under_lone = Counter(
        below for above, below in zip(spread, lower, strict=True) if spans[above] == 1
    )
    return [
        above
        if above and spans[above] == 1 and under_lone[below] > 1
        else " ".join(filter(None, dict.fromkeys((above, below))))
        for above, below in zip(spread, lower, strict=True)
    ]


def _padded(row: Row, width: int) -> list[str]:
    return [*row.cells, *[""] * (width - len(row.cells))]
