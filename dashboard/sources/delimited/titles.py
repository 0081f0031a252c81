"""Passes over the titles, comments and settings that stand above a table's headings."""

from itertools import pairwise

from dashboard.sources.delimited.heading_rows import (
    heads_values,
    is_short_of_units,
    is_words_or_years,
    without_hash,
)
from dashboard.sources.delimited.pattern import Pattern, has_values, is_rule
from dashboard.sources.delimited.rows import Row, usual_width
from dashboard.sources.delimited.tiers import spans_columns
from dashboard.sources.options import ReadOptions
from dashboard.sources.remarks import Remarks, on_lines, quoted
from dashboard.sources.values.shapes import shape_of

_LONGEST_PREAMBLE, _MOST_TITLES = 100, 5


def without_titles(rows: list[Row], options: ReadOptions, remarks: Remarks) -> list[Row]:
    """What is left out is reported, with a warning if it looks like data."""
    above = _count_titles(rows, comments=options.comment is None)
    if not options.basic and options.comment is None:
        prose = _count_titles(rows, comments=True, prose=True)
        above, remarks.inferred = prose, remarks.inferred or prose != above
    preamble = _count_preamble(rows[above:])
    if not options.basic:
        unlike = _count_unlike(rows[above + preamble :])
        tiers = _count_tiers_above(rows, above + preamble + unlike)
        remarks.inferred |= bool(unlike or tiers)
        above, preamble = above - tiers, preamble + unlike
    above += preamble
    _report_titles(rows[:above], remarks, doubtful=preamble > 0)
    return rows[above:]


def _count_titles(rows: list[Row], *, comments: bool, prose: bool = False) -> int:
    """How many leading rows are comments, or are much sparser than the table below them."""
    width = 1 if max(row.filled for row in rows) == 1 else usual_width(rows)
    for place, row in enumerate(rows[:-1]):
        if comments and row.cells[0].startswith("#"):
            above = _is_comment(row, rows[place + 1], width)
            above = above or (prose and _is_prose(rows, place, width))
        else:
            above = _is_title(row, rows[place + 1 :], width)
        if not above:
            return place
    return len(rows) - 1


def _is_comment(row: Row, below: Row, width: int) -> bool:
    """A row that starts with # and fits the table is its headings, unless others follow."""
    if len(without_hash(row.cells, width)) != width:
        return True
    return row.cells[0].startswith(("# ", "##")) and _may_head(below)


def _is_prose(rows: list[Row], place: int, width: int) -> bool:
    """Whether a comment in space-separated text has as many words as the table by chance."""
    cells = rows[place].cells
    counts_the_sign = place > 0 and rows[place - 1].cells[0] == "#" and len(cells) == width
    is_sentence = cells[-1].endswith(".")
    return cells[0] == "#" and (counts_the_sign or is_sentence or _may_head(rows[place + 1]))


def _may_head(row: Row) -> bool:
    return row.cells[0].startswith("#") or not has_values(row)


def _is_title(row: Row, rest: list[Row], width: int) -> bool:
    apart, spans = rest[0].line > row.last_line + 1, len(row.cells) >= width
    if width == 1:
        return apart and heads_values(rest)
    if row.filled == 1 and row.cells[0]:
        lone = not spans or shape_of(row.cells[0]) == "text"
        return lone and (apart or width > 2 or not has_values(rest[0]))
    if spans and 2 * row.filled > width:
        return apart and has_values(row) and heads_values(rest)
    for place, full in enumerate(rest[:30]):
        if len(full.cells) >= width and 2 * full.filled > width:
            return (apart and not spans) or heads_values(rest[place:])
    return False


def _count_unlike(rows: list[Row]) -> int:
    """How many leading rows are neither records nor their headings, judged by the later rows."""
    pattern = Pattern.of(rows)

    def is_record(row: Row) -> bool:
        return (
            len(row.cells) == pattern.width and pattern.fits(row) and not pattern.agreement(row)[1]
        )

    runs = (
        at
        for at in range(min(len(rows) - 2, _LONGEST_PREAMBLE))
        if all(map(is_record, rows[at : at + 3]))
    )
    start = next(runs, 0)
    while start and _is_marred_record(rows[start - 1], rows[start], pattern):
        start -= 1
    top = start
    if top > 1 and is_short_of_units(rows[top - 1], rows[top - 2], pattern):
        top -= 1
    while top and (is_rule(rows[top - 1]) or _is_heading_row(rows[top - 1], pattern)):
        if top < start and rows[top - 1].last_line + 1 < rows[top].line:
            break
        top -= 1
    while top < start and is_rule(rows[top]):
        top += 1
    if top < start:
        is_stray = (
            top
            and _is_heading_row(rows[0], pattern)
            and any(is_record(row) and row.filled == rows[start].filled for row in rows[1:top])
        )
        return 0 if is_stray or not any(map(pattern.is_headed_by, rows[top:start])) else top
    is_headless = all(
        len(row.cells) != pattern.width
        and pattern.agreement(row)[1]
        and not pattern.is_headed_by(row)
        for row in rows[:start]
    )
    return start if is_headless and any(map(has_values, rows[:start])) else 0


def _is_marred_record(row: Row, below: Row, pattern: Pattern) -> bool:
    """One with a stray word or a cell too many, just above the others."""
    is_adjoining = row.last_line + 1 == below.line and len(row.cells) >= pattern.width
    return is_adjoining and pattern.fits(row) and not is_words_or_years(row)


def _is_heading_row(row: Row, pattern: Pattern) -> bool:
    return len(row.cells) == pattern.width and is_words_or_years(row)


def _count_tiers_above(rows: list[Row], top: int) -> int:
    """Whether the last title is the upper tier of headings that would else be blank or repeated."""
    if not 0 < top < len(rows):
        return 0
    upper, lower = rows[top - 1 : top + 1]
    is_lacking = len(set(filter(None, lower.cells))) < len(lower.cells) and lower.cells[-1]
    is_tier = (
        upper.filled > 1
        and upper.last_line + 1 == lower.line
        and is_words_or_years(upper)
        and is_words_or_years(lower)
    )
    return int(
        bool(
            is_tier
            and is_lacking
            and len(upper.cells) == len(lower.cells)
            and spans_columns(upper, lower)
        )
    )


def _count_preamble(rows: list[Row]) -> int:
    """How many leading rows are pairs of key and value, such as an instrument's settings."""
    for place, (pair, below) in enumerate(pairwise(rows[:_LONGEST_PREAMBLE]), 1):
        if any(pair.cells[2:]) or shape_of(pair.cells[0]) != "text":
            break
        if below.filled > 1 and _ends_preamble(rows[:place], rows[place:]):
            return place
    return 0


def _ends_preamble(pairs: list[Row], table: list[Row]) -> bool:
    """Whether a table starts here, and not a row of units or a record with a stray word."""
    top = table[0]
    if top.cells == pairs[0].cells or not heads_values(table):
        return False
    if top.filled > 2:
        return len(top.cells) == usual_width(table)
    if usual_width(table) > len(top.cells) or any(any(row.cells[2:]) for row in table[:20]):
        return False
    apart = top.line > pairs[-1].last_line + 1
    if all(shape_of(row.cells[0]) != "text" for row in table[1:20]):
        return apart or len(pairs) > 1 or has_values(pairs[0])
    kinds = {shape_of(cell) for row in [*pairs[1:], table[1]] for cell in row.cells[1:2]}
    return apart and (has_values(pairs[0]) or len(kinds - {"missing"}) > 1)


def _report_titles(titles: list[Row], remarks: Remarks, *, doubtful: bool) -> None:
    if titles:
        plain = [row for row in titles if not row.cells[0].startswith("#")]
        lost = any(row.filled > 2 or (row.filled > 1 and has_values(row)) for row in plain)
        lost |= sum(row.filled > 1 for row in plain) > 1
        lost |= len(plain) > _MOST_TITLES or sum(row.cells[0][-1:].isdigit() for row in plain) > 2
        example = quoted(" ".join(titles[0].cells))
        (remarks.warnings if lost or doubtful else remarks.notes).append(
            f"Left out as titles or comments above the table: "
            f"{on_lines([row.line for row in titles])}, starting {example}. "
            "Set skip_rows to start elsewhere."
        )
