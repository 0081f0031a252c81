"""Cuts rows of text or of a sheet into blocks, and takes one table from among what surrounds it."""

import re
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from itertools import groupby, pairwise

from dashboard.model.errors import UserError
from dashboard.sources.delimited.pattern import (
    Pattern,
    has_values,
    is_comment,
    is_rule,
    longest_run,
)
from dashboard.sources.delimited.rows import Row
from dashboard.sources.options import ReadOptions
from dashboard.sources.remarks import Remarks, listed, on_lines, quoted

_MOST_ABOVE = 8  # rows of a block that may stand above its records
_PROSE_WORDS = 3
_NOTE = re.compile(r"\w+: \w|©")  # as in "Source: our own count"


@dataclass
class _Table:
    """`rows` are those of its blocks, and of whatever lies between them."""

    rows: list[Row]
    pattern: Pattern
    heading: Row | None
    beside: tuple[int, ...] = ()  # the columns of the tables that stand abreast of it

    @property
    def size(self) -> int:
        return (self.rows[-1].last_line - self.rows[0].line + 1) * max(
            row.filled for row in self.rows[-5:]
        )

    def goes_on_in(self, block: list[Row]) -> bool:
        """Whether a block holds more of its records, perhaps under a title or the same headings."""
        top = [row for row in block if not is_rule(row)][:_MOST_ABOVE]
        if top and _NOTE.match(top[0].cells[0]) and not _NOTE.match(self.rows[-1].cells[0]):
            return any(map(self.pattern.fits, top))
        for row in top:
            if self.heading and row.cells == self.heading.cells:
                return True
            if row.filled > 1 and not is_comment(row):
                right, wrong = self.pattern.agreement(row)
                is_even = len(row.cells) == self.pattern.width
                if right > wrong:
                    return is_even or (not wrong and len(row.cells[0].split()) < _PROSE_WORDS)
                return is_even and not wrong and not _heading_of(block, Pattern.of(block))
        return bool(top) and all(map(self.pattern.fits, top))


def find_table(
    rows: Sequence[Row], options: ReadOptions, remarks: Remarks, *, may_stand_abreast: bool = False
) -> tuple[int, int | None, tuple[int, ...]]:
    """The lines above the table, its last line if anything follows, and the columns beside it.

    Titles just above it are left to `find_header`.
    """
    tables = (may_stand_abreast and _tables_abreast(rows)) or _tables(rows)
    table = _chosen(tables, options, remarks)
    if table is None:
        return 0, None, ()
    remarks.inferred |= bool(table.beside)
    tables = [each for each in tables if each.beside == table.beside]
    filled = [row for row in _without_columns(rows, table.beside) if row.filled]
    place = tables.index(table)
    start = tables[place - 1].rows[-1].last_line if place else 0
    end = table.rows[-1].last_line
    if options.ragged_rows is None:
        end = _without_footer(table).last_line
    elif table is tables[-1]:
        return start, None, table.beside
    stop = tables[place + 1].rows[0].line if table is not tables[-1] else float("inf")
    below = [row for row in filled if end < row.line < stop and not is_comment(row)]
    if below:
        is_plain = all(map(is_rule, below))
        (remarks.notes if is_plain else remarks.warnings).append(
            f"Left out as footnotes: {on_lines([row.line for row in below])}, starting "
            f"{quoted(' '.join(below[0].cells))}. Set ragged_rows: keep to read them as records."
        )
    is_cut = bool(below) or table is not tables[-1]
    remarks.inferred |= is_cut or start > 0
    return start, end if is_cut else None, table.beside


def _tables_abreast(rows: Sequence[Row]) -> list[_Table]:
    """Those that empty columns part, if they end on different rows and each names its own."""
    used = [any(column) for column in zip(*(row.cells for row in rows), strict=True)]
    runs = [[*run] for is_used, run in groupby(range(len(used)), used.__getitem__) if is_used]
    panels: list[list[_Table]] = []
    for run in runs if len(runs) > 1 else ():
        beside = tuple(place for place in range(len(used)) if place not in run)
        tables = _tables(_without_columns(rows, beside))
        if not tables or any(0 in each.pattern.typed for each in tables if panels):
            return []
        panels.append([replace(each, beside=beside) for each in tables])
    ends = {_without_footer(each[-1]).line for each in panels}
    return [table for each in panels for table in each] if len(ends) > 1 else []


def _without_columns(rows: Sequence[Row], places: tuple[int, ...]) -> Sequence[Row]:
    if not places:
        return rows
    kept = [at for at in range(len(rows[0].cells)) if at not in places]
    return [replace(row, cells=[row.cells[at] for at in kept]) for row in rows]


def _blocks(rows: Sequence[Row]) -> Iterator[list[Row]]:
    """Cut at empty rows, and at a title that stands between records and other headings."""
    for is_filled, run in groupby(rows, lambda row: row.filled > 0):
        block = [*run] if is_filled else []
        cuts = [
            at
            for at in range(3, len(block) - 3)
            if block[at].filled == 1 < block[at - 1].filled
            and _heads_other_records(block[at - 2 : at], block[at + 1 : at + 4])
        ]
        yield from (block[a:b] for a, b in pairwise([0, *cuts, len(block)]) if block)


def _heads_other_records(above: list[Row], below: list[Row]) -> bool:
    before, after = Pattern.of(above), Pattern.of(below[1:])
    is_headed = after.is_headed_by(below[0]) and all(map(after.fits, below[1:]))
    return is_headed and all(map(before.fits, above))


def _tables(rows: Sequence[Row]) -> list[_Table]:
    tables: list[_Table] = []
    between: list[Row] = []
    for block in _blocks(rows):
        is_further_note = len(block) < 3 and any(_NOTE.match(row.cells[0]) for row in between)
        if tables and not is_further_note and tables[-1].goes_on_in(block):
            tables[-1].rows += between + block
        elif table := _table_in(block):
            tables.append(table)
        else:
            between += block
            continue
        between = []
    return tables


def _table_in(block: list[Row]) -> _Table | None:
    plain = [row for row in block if not (is_comment(row) or is_rule(row))]
    run = longest_run(plain[:200])
    if len(run) < 2 or max(row.filled for row in run) < 2:
        return None
    pattern = Pattern.of(run)
    heading, records = _heading_of(plain, pattern), sum(map(pattern.fits, run[:20]))
    is_table = records >= (2 if heading else 3) or (not pattern.typed and len(run) > 3)
    return (
        _Table(list(block), pattern, heading or (None if pattern.typed else run[0]))
        if is_table
        else None
    )


def _heading_of(block: list[Row], pattern: Pattern) -> Row | None:
    return next(
        (
            row
            for row in block[:_MOST_ABOVE]
            if len(row.cells) == pattern.width and pattern.is_headed_by(row)
        ),
        None,
    )


def _chosen(tables: list[_Table], options: ReadOptions, remarks: Remarks) -> _Table | None:
    """The one that is asked for by its number, or else the largest."""
    numbers = [str(number) for number in range(1, max(len(tables), 1) + 1)]
    tops = [quoted(" ".join((each.heading or each.rows[0]).cells)) for each in tables]
    about = [f"{at + 1} on line {each.rows[0].line} ({tops[at]})" for at, each in enumerate(tables)]
    if options.table is not None and len(tables) > 1:
        if options.table not in numbers:
            raise UserError(
                f'table: there is no "{options.table}". Give a number: {listed(about)}.'
            )
        remarks.notes.append(f"Table: {options.table} of {len(tables)}, as asked.")
        return tables[int(options.table) - 1]
    if not tables:
        return None
    largest = (
        tables[0] if options.skip_rows is not None else max(tables, key=lambda each: each.size)
    )
    if len(tables) > 1:
        remarks.decided["table"] = number = numbers[tables.index(largest)]
        remarks.warnings.append(
            f"There are {len(tables)} tables, and only number {number} is read. "
            f"Set table to read another: {listed(about)}."
        )
    return largest


def _without_footer(table: _Table) -> Row:
    """Its last row, less the rules and the prose that follow it with no empty line between."""
    pattern = table.pattern
    for row in reversed(table.rows):
        words = " ".join(row.cells).strip()
        is_short = row.filled == 1 and pattern.width > 2
        is_odd = len(row.cells) != pattern.width or is_short or not has_values(row)
        is_prose = len(words.split()) >= max(_PROSE_WORDS, row.filled) and (
            len(row.cells) != pattern.width or is_short or words.endswith(".")
        )
        is_count = is_short and len(words.split()) > 1 and pattern.agreement(row)[1] > 0
        is_note = is_odd and (is_prose or is_count) and not pattern.fits(row)
        if not (is_rule(row) or (pattern.typed and is_note)):
            return row
    return table.rows[-1]
