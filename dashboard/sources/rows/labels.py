"""The one pass that labels rows: it finds a run of records, then walks up and down from it.

Each row near the run gets a letter, by how it stands to the pattern of the records:

    R  a record                 H  words over all the values      #  a comment or a rule
    o  odd, but no prose        h  words over some of them        t  a lone cell, as of a title
    p  prose
"""

import re
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from itertools import islice, pairwise

from dashboard.sources.rows.heading_rows import (
    continues_headings,
    is_for_programs,
    is_tier,
    is_unit,
)
from dashboard.sources.rows.pattern import Pattern, Row

_UPWARDS = re.compile(
    r"(?:[#tp]*[Ro]|[ #to]*R)*"  # through the records, and over a gap only if they go on
    r"(?P<headings>[#tp]*+[ #to]*"  # to the nearest headings,
    r"(?:h|H(?:[ #to]*R[ #toR]*H)*))?"  # which were stray words if more records have their own
)
_COMMENT = re.compile(r"#(\s|#|$)")
_NOTE = re.compile(r"\w[\w ]{0,20}:( |$)|[©*†]|\(\d+ \w+\)$")  # as in "Source: our own count"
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
            run = next(filter(self._holds_records, self._runs(start)), None)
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

    def aside(self, row: Row) -> bool:
        """Whether it is a comment or a rule, which is no record whatever stands near it."""
        first = row.cells[0]
        is_heading = first == "#" and row.filled > 1 and not self._is_spaced
        is_comment = _COMMENT.match(first) or (first.startswith("#") and len(row.cells) == 1)
        return bool(self._has_comments and is_comment and not is_heading) or row.is_rule

    def _letter(self, row: Row, pattern: Pattern) -> str:
        if self.aside(row):
            return "#"
        right, wrong = pattern.agreement(row)
        is_even, words = len(row.cells) == pattern.width, len(row.text.split())
        is_note, is_headings = bool(_NOTE.match(row.text)), pattern.is_headed_by(row)
        if is_headings and (is_even or row.reach == pattern.reach):
            return "H" if row.reach == pattern.reach else "h"
        is_pair = len(row.cells) == 2  # of which one cell alone may well be a record or a heading
        if row.filled == 1 < pattern.reach and not (is_pair and (right or not row.cells[0])):
            is_long = words > _PROSE_WORDS and bool(pattern.typed) and not is_pair
            return "p" if is_note or is_long or (wrong and words > 1) else "t"
        if is_even:
            if pattern.typed and pattern.reach > 1:
                return "R" if pattern.is_record(row) else "o"
            return "o" if is_note or row.reach <= 2 < pattern.reach else "R"
        is_over_names = len(row.cells) == pattern.width - 1 and not row.values  # of R's rows
        may_head = is_headings and (is_over_names or (row.reach > 2 and not self._is_spaced))
        if may_head or pattern.is_record(row):
            return "o"
        if wrong or (self._is_spaced and (is_note or len(row.cells) > pattern.width)):
            return "p"
        return "t" if self._is_spaced or row.reach == 2 else "o"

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
        """Up to the headings, and through their upper tiers. What lies above those is titles."""
        letters, places = "", [anchor]
        for at in reversed(range(start, anchor)):
            letters += " " * self._after_gap[at + 1] + self._letter(self.rows[at], pattern)
            places += [at] * (len(letters) + 1 - len(places))
        found = _UPWARDS.match(letters)
        assert found
        top = lowest = places[found.end()]
        if not found["headings"]:
            return self._top_comment(start, top, pattern)
        for letter, at in zip(letters[found.end() :], places[found.end() + 1 :], strict=True):
            if letter in "Hho" and is_tier(self.rows[at], self.rows[top], pattern):
                top = at
            elif letter in " p" or not self.rows[at].is_words:
                break
        are_settings = pattern.reach == len(pattern.typed) == 2 and lowest - top > 1
        return lowest if are_settings else top

    def _top_comment(self, start: int, top: int, pattern: Pattern) -> int:
        """Records with no headings may have them in the last comment, or over two lines of it."""
        if not pattern.is_record(self.rows[top]):
            return top
        above = (at for at in reversed(range(start, top)) if self.rows[at].text.strip("#-= "))
        for at in islice(above, 2):
            row = self.rows[at]
            if not self.aside(row) or not row.is_words or row.text.endswith("."):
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
        pattern, stop, passed = span.pattern, max(span.stop, span.first), ""
        headings = [row.cells for row in self.rows[span.top : span.first]]
        for at in range(stop, len(self.rows)):
            row, passed = self.rows[at], passed + " " * self._after_gap[at]
            is_plain = not (passed or self._is_spaced) and len(row.cells) == pattern.width
            if is_plain and at > span.top + _RUN and row.filled > 1 and row.cells[0][:1].isalnum():
                stop = at + 1  # deep in a table, there is no time to judge each cell
            elif (letter := self._letter(row, pattern)) != "#" and row.cells not in headings:
                if passed.count("p") > _MOST_PROSE or self._starts_table(at, span, bool(passed)):
                    break
                is_alone = self._after_gap[at] and all(self._after_gap[at + 1 : at + 2])
                is_sentence = row.text.endswith(".") and len(row.text.split()) > row.filled
                is_prose = letter == "p" or (letter in "Hh" and is_sentence)
                fits = letter == "R" or (pattern.fits(row) and not (passed and is_prose))
                if (fits and not (is_alone and passed.strip(" t"))) or not (passed or is_prose):
                    stop, passed = at + 1, ""
                else:
                    passed += letter
        return stop

    def _starts_table(self, at: int, span: Span, is_apart: bool) -> bool:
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
