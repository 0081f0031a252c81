"""The one pass that labels rows: it finds a run of records, then walks up and down from it."""

import re
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from itertools import islice, pairwise
from typing import Literal

from dashboard.sources.rows.heading_rows import (
    continues_headings,
    is_for_programs,
    is_unit,
    spans_columns,
)
from dashboard.sources.rows.pattern import Pattern, Row

_COMMENT = re.compile(r"#(\s|#|$)")
_NOTE = re.compile(r"\w[\w ]{0,20}:( |$)|[©*†]")  # as in "Source: our own count"
_RUN = 80  # rows that show a pattern
_MOST_HEADINGS = 12
_MOST_PROSE = 8  # lines that may interrupt a table
_PROSE_WORDS = 3


@dataclass(frozen=True)
class Span:
    """A table among the rows: headings from `top`, records from `first`, others from `stop`."""

    pattern: Pattern
    top: int
    first: int
    stop: int


class Labeller:
    """Places count the `rows` that hold something. With `is_spaced`, spaces part the cells."""

    def __init__(self, rows: Sequence[Row], *, is_spaced: bool, has_comments: bool) -> None:
        places = [at for at, row in enumerate(rows) if row.filled]
        steps = [after - before for before, after in pairwise(places)]
        spacing = min(steps, default=1)  # some files have an empty row after each
        self.rows = [rows[at] for at in places]
        self._after_gap = [True, *(step > spacing for step in steps)]
        self._is_spaced, self._has_comments = is_spaced, has_comments

    def tables(self, *, starts_at_once: bool = False) -> Iterator[Span]:
        """At least one: rows in which no run of records shows are all one table."""
        start = 0
        while start < len(self.rows):
            runs = self._runs(start)
            run = next((each for each in runs if self._holds_records(each)), None)
            if run is None and start:
                return
            plain = [at for at, row in enumerate(self.rows[:_RUN]) if not self.aside(row)]
            run = run or plain or [len(self.rows) - 1]
            pattern = self._pattern(run)
            anchor = self._anchor(run, pattern)
            top = 0 if starts_at_once and not start else self._top(start, anchor, pattern)
            span = Span(pattern, top, self._first_record(top, pattern), anchor + 1)
            start = self._stop(span)
            yield replace(span, stop=start)

    def aside(self, row: Row) -> Literal["comment", "rule"] | None:
        """The label of a row that is no record whatever stands near it."""
        first = row.cells[0]
        is_heading = first == "#" and row.filled > 1 and not self._is_spaced
        is_comment = _COMMENT.match(first) or (first.startswith("#") and len(row.cells) == 1)
        if self._has_comments and is_comment and not is_heading:
            return "comment"
        return "rule" if row.is_rule else None

    def _runs(self, start: int) -> Iterator[list[int]]:
        """Adjoining rows of one width, with more than one cell filled."""
        run: list[int] = []
        for at in range(start, len(self.rows)):
            row = self.rows[at]
            is_other = run and len(row.cells) != len(self.rows[run[-1]].cells)
            if self.aside(row) and not self._after_gap[at]:
                continue
            if run and (self._after_gap[at] or is_other or row.filled == 1 or len(run) == _RUN):
                yield run
                run = []
            if row.filled > 1 and not self.aside(row):
                run.append(at)
        yield run

    def _holds_records(self, run: list[int]) -> bool:
        """Two under headings or three without, or four rows of text."""
        if len(run) < 3:
            return False
        pattern = self._pattern(run)
        return sum(pattern.fits(self.rows[at]) for at in run) > 1 if pattern.typed else len(run) > 3

    def _pattern(self, run: list[int]) -> Pattern:
        rows = [self.rows[at] for at in run]
        return Pattern.of([row for row in rows[:-1] if not is_for_programs(row)] + rows[-1:])

    def _anchor(self, run: list[int], pattern: Pattern) -> int:
        """A row that is surely a record, as near the top as can be. In text, any row will do."""
        fit = [pattern.is_record(self.rows[at]) for at in run]
        for together in (3, 1):
            for place, at in enumerate(run):
                if all(fit[place : place + together]):
                    return at
        return run[-1]

    def _top(self, start: int, anchor: int, pattern: Pattern) -> int:
        """Up through the records to the headings. What lies above those is titles."""
        top, is_apart = anchor, False
        for at in reversed(range(start, anchor)):
            row, is_apart = self.rows[at], is_apart or self._after_gap[at + 1]
            is_even, is_sparse = len(row.cells) == pattern.width, _is_sparse(row, pattern)
            if self.aside(row):
                continue
            if pattern.is_headed_by(row):
                if is_even or row.reach == pattern.reach or not (is_apart or self._is_spaced):
                    return self._top_heading(start, at, pattern)
                if not is_apart and row.reach == pattern.reach - 1:
                    top = at  # over all but a column of row names
                elif is_apart:
                    break
            elif pattern.is_record(row) and (is_even or not is_apart) and not _is_lone(row):
                top, is_apart = at, is_apart and is_sparse
            elif not is_even and row.filled > 1 and (pattern.agreement(row)[1] or self._is_spaced):
                if is_apart:
                    break
            elif not (_is_title(row, pattern) or (is_apart and (pattern.typed or is_sparse))):
                top, is_apart = at, False
        return self._top_comment(start, top, pattern)

    def _top_heading(self, start: int, top: int, pattern: Pattern) -> int:
        """Further up: through upper tiers, or past records if these words were stray ones."""
        lowest, records, is_apart = top, [], False
        for at in reversed(range(start, top)):
            row, below = self.rows[at], self.rows[top]
            is_apart |= self._after_gap[at + 1]
            is_commented = row.cells[0].startswith("#") and not below.cells[0].startswith("#")
            is_even = len(row.cells) in (pattern.width, len(below.cells))
            if row.filled == 1 < pattern.reach or self.aside(row) or is_commented:
                continue
            if not (pattern.is_headed_by(row) or (row.is_words and not pattern.fits(row))):
                records.append(is_even and pattern.is_record(row))
            elif records:
                are_many = len(records) > 2 and not is_apart and pattern.reach > 2
                is_stray = are_many or 2 * sum(records) > len(records)
                if is_stray and is_even and row.reach == below.reach:
                    top, records, is_apart = at, [], False
            elif is_even and not is_apart:
                is_lacking = len(set(below.cells) - {""}) < below.reach
                is_full = row.is_words and not _is_sparse(row, pattern)
                if is_full or (is_lacking and spans_columns(row, below)):
                    top = at
                elif not row.is_words:
                    records.append(False)
        are_settings = pattern.reach == len(pattern.typed) == 2 and lowest - top > 1
        is_words = not any(row.values for row in self.rows[top:lowest])
        return lowest if are_settings and is_words else top

    def _top_comment(self, start: int, top: int, pattern: Pattern) -> int:
        """Records with no headings may have them in the last comment, or over two lines of it."""
        if not pattern.is_record(self.rows[top]):
            return top
        above = (at for at in reversed(range(start, top)) if self.rows[at].text.strip("#-= "))
        for at in islice(above, 2):
            row = self.rows[at]
            if self.aside(row) != "comment" or not row.is_words or row.text.endswith("."):
                break
            words = row.cells[1:] if row.cells[0] == "#" else row.cells
            is_numbered = len(row.cells) == pattern.width and self.rows[at - 1].cells[0] != "#"
            is_lower = "" in words[:-1] or (at > start and any(map(is_unit, words[1:])))
            if len(words) == pattern.width or is_numbered:
                top = at
            if not is_lower:
                break
        return top

    def _first_record(self, top: int, pattern: Pattern) -> int:
        """Down through the rows that go on with the headings. It is `top` if there are none."""
        rows = self.rows[top : top + _MOST_HEADINGS + 2]
        if pattern.is_record(rows[0]) and (len(rows) > 1 or "text" not in rows[0].shapes):
            return top
        for count in range(1, len(rows) - 1):
            is_commented = self.aside(rows[count]) and self.aside(rows[0])
            if not (is_commented or continues_headings(rows, count, pattern)):
                return top + count
        return top + max(len(rows) - 1, 1)

    def _stop(self, span: Span) -> int:
        """Down to the last record. Odd rows that more records follow are records too."""
        pattern, stop = span.pattern, max(span.stop, span.first)
        headings = [row.cells for row in self.rows[span.top : span.first]]
        is_apart, is_noted, prose = False, False, 0
        for at in range(stop, len(self.rows)):
            row = self.rows[at]
            is_apart |= self._after_gap[at]
            is_even = len(row.cells) == pattern.width and (row.filled > 1 or pattern.reach == 1)
            is_plain = is_even and not is_apart and not self._is_spaced and at == stop
            if is_plain and at > span.top + _RUN and row.cells[0][:1].isalnum():
                stop = at + 1
            elif self.aside(row) or row.cells in headings:
                continue
            elif prose > _MOST_PROSE or self._starts_table(
                at, span, is_apart=is_apart or at > stop
            ):
                break
            elif _is_note(row, pattern, is_apart=is_apart, is_spaced=self._is_spaced):
                is_apart, is_noted = True, is_noted or bool(_NOTE.match(row.text))
                prose += row.filled > 1 and not is_even
            elif not (is_noted and self._after_gap[at] and all(self._after_gap[at + 1 : at + 2])):
                stop, is_apart, is_noted, prose = at + 1, False, False, 0
        return stop

    def _starts_table(self, at: int, span: Span, *, is_apart: bool) -> bool:
        """Only a gap, a title or another width lets a table start, or the end of settings."""
        own, row, reach = span.pattern, self.rows[at], self.rows[span.top].reach
        may_start = is_apart or len(row.cells) != own.width or row.reach > reach
        if row.filled == 1 or own.is_record(row):
            return False
        if not (may_start or (own.reach == 2 and 0 not in own.typed and not row.values)):
            return False
        if not self._holds_records(run := next(self._runs(at))):
            return False
        other = self._pattern(run)
        if any(other.is_headed_by(self.rows[each]) for each in run[: 3 if is_apart else 1]):
            is_other = (
                other.width != own.width
                or other.reach > reach
                or 0 in other.typed.keys() - own.typed
            )
            return is_other or (is_apart and at > span.first + 1)
        is_unlike = own.agreement(row)[1] > 0 or (is_apart and not own.typed)
        return other.width != own.width and is_unlike and (is_apart or bool(other.typed))


def _is_lone(row: Row) -> bool:
    return row.filled == 1 and len(row.cells) != 2


def _is_sparse(row: Row, pattern: Pattern) -> bool:
    """Whether it is half empty, or just a key and its value."""
    return 2 * row.filled <= pattern.reach or row.reach <= 2 < pattern.reach


def _is_title(row: Row, pattern: Pattern) -> bool:
    if row.filled == 1 < pattern.reach:
        return _is_lone(row) or (bool(row.cells[0]) and not pattern.typed)
    return row.reach == 2 < pattern.reach and len(row.cells) < pattern.width


def _is_note(row: Row, pattern: Pattern, *, is_apart: bool, is_spaced: bool) -> bool:
    """Whether a row below the records is a note, unless more records follow it."""
    right, wrong = pattern.agreement(row)
    is_even = len(row.cells) == pattern.width
    if pattern.reach == 1:
        return is_apart and wrong > 0 and bool(_NOTE.match(row.text))
    if right > wrong or (right and is_even and not is_spaced and 0 not in pattern.typed):
        return is_apart and not is_even and len(row.cells[0].split()) >= _PROSE_WORDS
    if is_apart:
        return not is_even or row.filled == 1 or wrong > 0 or bool(_NOTE.match(row.text))
    words = len(row.text.split())
    if row.filled == 1 and (pattern.width > 2 or not is_even):
        is_sentence = words > _PROSE_WORDS and bool(pattern.typed)
        return is_sentence or (wrong > 0 and words > 1) or bool(_NOTE.match(row.text))
    is_prose = words >= max(_PROSE_WORDS, row.filled) and (not is_even or row.text.endswith("."))
    return is_prose and wrong > 0 and not (is_even and row.values)
