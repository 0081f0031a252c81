"""Headings in several rows: which rows belong to them, and their tiers, labels and units."""

import re
from collections import Counter
from dataclasses import dataclass
from itertools import pairwise

from dashboard.sources.rows.pattern import Pattern, Row

_UNIT = re.compile(
    r"[\[(].{1,20}[\])]|[%‰$€£¥]|°\w?|[Dd]eg ?\w?|[kcmµn]?[mgs]|[kM]?Wh?|h?Pa|min|hours|days|yr"
    r"|[^\W\d]{0,7}(?: ?[/^·] ?[^\W\d]{1,7}\d?|[²³])+(?: \(.{1,12}\))?"
)
_FOR_PROGRAMS = re.compile(r'\{".*|\d+[sdn]|')  # JSON, or a field's width and type
_SHORT_WORD = re.compile(r"\S{1,7}")
_MOST_DESCRIBING = 3  # more rows under the headings are facts about the whole table


@dataclass
class Heading:
    name: str
    label: str = ""
    unit: str = ""


def is_unit(cell: str) -> bool:
    return cell.lower() != "n/a" and bool(_UNIT.fullmatch(cell))


def is_for_programs(row: Row) -> bool:
    return row.filled > 1 and all(map(_FOR_PROGRAMS.fullmatch, row.cells))


def spans_columns(upper: Row, lower: Row) -> bool:
    """Whether a heading of `upper` stands over several of `lower`, by a repeat or by blanks."""
    pairs = zip(pairwise(_padded(upper, len(lower.cells))), lower.cells[1:], strict=False)
    return any(left and below and right in ("", left) for (left, right), below in pairs)


def is_tier(upper: Row, lower: Row, pattern: Pattern) -> bool:
    """Whether the row right above some headings is one of theirs."""
    is_commented = upper.cells[0].startswith("#") and not lower.cells[0].startswith("#")
    if is_commented or len(upper.cells) not in (pattern.width, len(lower.cells)):
        return False
    is_full = upper.is_words and 2 * upper.filled > pattern.reach
    is_lacking = len(set(lower.cells) - {""}) < lower.reach
    return is_full or (is_lacking and spans_columns(upper, lower))


def continues_headings(rows: list[Row], at: int, pattern: Pattern) -> bool:
    """Whether a row goes on with the headings that `rows` start with. Another follows it."""
    top, row, below = rows[0], rows[at], rows[at + 1]
    if row.is_rule or (is_for_programs(row) and not is_for_programs(below)):
        return True
    right, wrong = pattern.agreement(row)
    is_lower = at == 1 and row.is_words and spans_columns(top, row)
    if right or not pattern.typed:
        return is_lower and pattern.is_headed_by(row)
    if is_lower and (wrong or not row.cells[0]):
        return True
    words, next_words = ([each.cells[n : n + 1] for n in pattern.typed] for each in (row, below))
    if words == next_words:  # as in records with "n.d." for their values
        return False
    if wrong > 1 and (at + 2 < len(rows) or is_for_programs(below)):
        return True
    said = [cell for cell in row.cells if cell.strip("-")]
    are_units = wrong == len(said) or any(is_unit("".join(word)) for word in words)
    names_the_index = at > 1 and not top.cells[0] and row.reach == 1
    return names_the_index or (are_units and not row.values)


def joined(top: Row, below: list[Row], *, is_spaced: bool) -> tuple[list[Heading], list[Row]]:
    """The headings, and the rows that only describe them."""
    names, width, below = top.cells, len(top.cells), list(below)
    while below and not is_for_programs(row := below[0]):
        is_wrapped = is_spaced and "" in row.cells and not any(map(is_unit, row.cells))
        is_placed = len(row.cells) == width or not is_spaced
        if not (is_wrapped or (is_placed and spans_columns(Row(names, 0, 0), row))):
            break
        names = _under(names, _padded(below.pop(0), width))
    headings = [Heading(name) for name in names]
    placed = [row for row in below if len(row.cells) >= width or "" in row.cells or not is_spaced]
    describing = [row for row in placed if not is_for_programs(row)]
    for row in describing if len(describing) <= _MOST_DESCRIBING else ():
        said = [pair for pair in zip(headings, row.cells, strict=False) if pair[1].strip("-")]
        are_units = all(is_unit(cell) or _SHORT_WORD.fullmatch(cell) for h, cell in said if h.name)
        for heading, cell in said:
            if not heading.name:
                heading.name = cell
            elif are_units:
                heading.unit = heading.unit or re.sub(r"^[\[(](.*)[\])]$", r"\1", cell)
            elif cell != heading.name:
                heading.label = heading.label or cell
    return headings, below


def _under(upper: list[str], lower: list[str]) -> list[str]:
    """A word that stands under several lone headings, such as "Response", adds nothing."""
    spread = list(upper)
    for at in range(1, len(upper)):
        spread[at] = upper[at] or (spread[at - 1] if lower[at] else "")
    spans, pairs = Counter(spread), list(zip(spread, lower, strict=False))
    under_lone = Counter(below for above, below in pairs if spans[above] == 1)
    return [
        above
        if above and spans[above] == 1 and under_lone[below] > 1
        else " ".join(filter(None, dict.fromkeys((above, below))))
        for above, below in pairs
    ]


def _padded(row: Row, width: int) -> list[str]:
    return [*row.cells, *[""] * (width - len(row.cells))]
