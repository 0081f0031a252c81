"""Judges whether the rows at the top of a table are headings, units or records."""

import re
from collections import Counter
from itertools import pairwise

from dashboard.sources.delimited.pattern import Pattern, has_values, is_comment, is_rule
from dashboard.sources.delimited.rows import Row
from dashboard.sources.delimited.tiers import spans_columns
from dashboard.sources.values.shapes import shape_of

UNLIKE = "as it is unlike the values below it"
_YEARS = range(1800, 2201)
_MOST_ROWS = 12


def judge_first_row(first: Row, body: list[Row]) -> tuple[bool, str]:
    alike = []
    for place, cell in enumerate(first.cells):
        below = Counter(shape_of(row.cells[place]) for row in body[:50] if place < len(row.cells))
        del below["missing"]
        usual = max(below, key=below.__getitem__, default="text")
        if usual != "text" and shape_of(cell) != "missing":
            if shape_of(cell) != usual:
                return True, UNLIKE
            alike.append(place)
    if not alike:
        if not body and all(shape_of(cell) == "number" for cell in first.cells):
            return False, "as the only row holds numbers"
        return True, "as is usual; set header: false if it is a record"
    if _is_series(first, body, alike):
        return True, "as its numbers run in order, like years; set header: false if it is a record"
    return False, f"as line {first.line} is like the rows below it"


def heads_values(rows: list[Row]) -> bool:
    """Whether the first row is words above numbers or dates."""
    return not has_values(rows[0]) and judge_first_row(rows[0], rows[1:])[1] == UNLIKE


def is_words_or_years(row: Row) -> bool:
    values = (cell for cell in row.cells if shape_of(cell) in ("number", "date"))
    return all(cell.isdecimal() and int(cell) in _YEARS for cell in values)


def _is_series(first: Row, body: list[Row], places: list[int]) -> bool:
    """Whether these cells are years, or 0, 1, 2…, and those of the next row are not."""

    def runs(row: Row) -> bool:
        cells = [row.cells[place] for place in places if place < len(row.cells)]
        if len(cells) < 2 or not all(cell.isdecimal() and len(cell) < 5 for cell in cells):
            return False
        numbers = [int(cell) for cell in cells]
        in_order = len({after > before for before, after in pairwise(numbers)}) == 1
        years = in_order and all(number in _YEARS for number in numbers)
        return years or (len(numbers) > 2 and numbers == list(range(len(numbers))))

    return runs(first) and not runs(body[0])


def without_hash(cells: list[str], width: int) -> list[str]:
    """Headings as NumPy and gnuplot write them: `# x y z`."""
    if cells[0] == "#" and len(cells) == width + 1:
        return cells[1:]
    if re.fullmatch(r"# \S+", cells[0]):
        return [cells[0][2:], *cells[1:]]
    return cells


def count_more_headings(top: Row, body: list[Row], *, basic: bool) -> int:
    """How many rows below the first still belong to the headings."""
    count = int(_starts_with_units(body))
    pattern = Pattern.of(body)
    if basic or not pattern.typed:
        return count
    for at, row in enumerate(body[: min(_MOST_ROWS, len(body) - 2)]):
        right, wrong = pattern.agreement(row)
        is_tier = at == 0 and spans_columns(top, row) and is_words_or_years(row)
        if is_tier and right:
            is_tier = not is_words_or_years(body[1]) and right > 1
        names_the_index = at > 0 and not top.cells[0] and row.filled == 1 and bool(row.cells[0])
        is_unlike = wrong >= min(2, row.filled) and not right and not _recurs(at, body, pattern)
        is_dates = wrong > 1 or at > 0
        is_words = (
            is_unlike and (is_dates or not has_values(row)) and is_comment(row) <= is_comment(top)
        )
        if not (
            at < count
            or is_tier
            or is_words
            or is_rule(row)
            or (names_the_index and not has_values(row))
        ):
            return at
        count = at + 1
    return count


def _recurs(at: int, body: list[Row], pattern: Pattern) -> bool:
    """Whether the next row has the same words for its values, as records with "n.d." do."""
    one, other = (
        [cell for place, cell in enumerate(row.cells) if place in pattern.typed]
        for row in body[at : at + 2]
    )
    return one == other


def is_short_of_units(row: Row, above: Row, pattern: Pattern) -> bool:
    """Whether it has words under only some of the headings above, which spaces cannot show."""
    is_headed = len(above.cells) == pattern.width and pattern.is_headed_by(above)
    return is_headed and 1 < len(row.cells) < pattern.width and not has_values(row)


def _starts_with_units(body: list[Row]) -> bool:
    """Whether the first row is just dashes, or just words, above columns of nothing but numbers."""
    if len(body) < 3 or has_values(body[0]) or body[0].cells[0].startswith("#"):
        return False
    if body[0].filled > 1 and not "".join(body[0].cells).strip("-="):
        return True
    columns = zip(*(row.cells for row in body[:20]), strict=False)
    over_numbers = sum(
        shape_of(top) == "text" and set(map(shape_of, below)) - {"missing"} == {"number"}
        for top, *below in columns
    )
    return over_numbers >= min(2, body[0].filled)


def has_row_names(headings: list[str], body: list[Row]) -> bool:
    """R's `write.table` gives its first column, of distinct row names, no heading."""
    return (
        len(body) > 1
        and all(len(row.cells) == len(headings) + 1 for row in body)
        and any(row.cells[-1] for row in body)
        and len({row.cells[0] for row in body}) == len(body)
    )
