"""Chooses one of the tables among labelled rows, reads its headings, and says what is left out."""

import re
from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import Literal

from dashboard.model.errors import NoRecordsError, UserError
from dashboard.sources.options import ReadOptions
from dashboard.sources.remarks import Lines, Remarks, listed, on_lines, quoted
from dashboard.sources.rows.heading_rows import Heading, joined
from dashboard.sources.rows.labels import Labeller, Span
from dashboard.sources.rows.pattern import Row

Label = Literal["title", "comment", "heading", "units", "total", "note", "rule", "blank"]

_MOST_TITLES = 5
_LEFT_OUT: dict[Label, str] = {
    "title": "as titles or comments above the table: {lines}, starting {text}. "
    "Set skip_rows to start elsewhere.",
    "comment": "as comments: {lines}. Set comment: none to keep them.",
    "heading": "as repeats of the headings: {lines}.",
    "units": "{lines} as units or a second row of headings: {text}. "
    "If it is a record, set header: true.",
    "total": "{lines} as {rows} of totals. Set keep_totals: true to read every row as a record.",
    "note": "as footnotes: {lines}, starting {text}. "
    "Set ragged_rows: keep to read them as records.",
    "rule": "as a rule: {lines}.",
    "blank": "as empty: {lines}. Set keep_empty_rows: true to keep them.",
}


@dataclass(frozen=True)
class Outline:
    """Where a table's records lie: from `first_line`, and before `end_line` if others follow."""

    headings: list[Heading]
    heading_rows: list[Row]
    first_line: int
    end_line: int | None
    rules: list[int]
    """The lines of the rules among the records."""
    prose: str
    """What the titles, comments and notes say."""
    separator: str


def left_out(label: Label, lines: Sequence[int] | Lines, said: list[str], text: str = "") -> None:
    """Adds the remark on such rows, if there are any, to the notes or the warnings."""
    if len(lines):
        rows = "a row" if len(lines) == 1 else "rows"
        wording = _LEFT_OUT[label].format(lines=on_lines(lines), text=quoted(text), rows=rows)
        said.append(f"Left out {wording}")


def tables_in(rows: Sequence[Row], options: ReadOptions, separator: str = ",") -> list["Found"]:
    """In their order. Keys and values are settings, not a table, if they lead up to one."""
    is_spaced = separator in ("whitespace", " ")
    labeller = Labeller(rows, is_spaced=is_spaced, has_comments=options.comment is None)
    if not labeller.rows:
        raise NoRecordsError("holds only comments or empty rows. It needs at least one record.")
    spans = list(labeller.tables(starts_at_once=options.skip_rows is not None))
    while len(spans) > 1 and options.skip_rows is None and _are_settings(labeller.rows, *spans[:2]):
        del spans[0]
    starts = [0, *(span.stop for span in spans[:-1])]
    ends = [*(span.top for span in spans[1:]), len(labeller.rows)]
    return [Found(labeller, *each, separator) for each in zip(starts, spans, ends, strict=True)]


def _are_settings(rows: list[Row], own: Span, following: Span) -> bool:
    pairs = rows[own.top : own.stop]
    is_apart = rows[following.top].line > pairs[-1].last_line + 1
    is_headed = own.first > own.top and (own.pattern.typed or not any(row.values for row in pairs))
    are_pairs = 0 not in own.pattern.typed and all(row.reach <= 2 for row in pairs)
    return are_pairs and not (is_headed and is_apart)


def chosen(tables: list["Found"], options: ReadOptions, remarks: Remarks) -> "Found":
    """The one that is asked for by its number, or else the largest."""
    if len(tables) == 1:
        return tables[0]
    numbered = {str(number): table for number, table in enumerate(tables, 1)}
    tops = {number: table.rows[0] for number, table in numbered.items()}
    about = listed([f"{n} on line {top.line} ({quoted(top.text)})" for n, top in tops.items()])
    if options.table is not None:
        if options.table not in numbered:
            raise UserError(f'table: there is no "{options.table}". Give a number: {about}.')
        remarks.notes.append(f"Table: {options.table} of {len(tables)}, as asked.")
        return numbered[options.table]
    largest = max(numbered, key=lambda number: numbered[number].size)
    remarks.decided["table"] = number = largest if options.skip_rows is None else "1"
    remarks.warnings.append(
        f"There are {len(tables)} tables, and only number {number} is read. "
        f"Set table to read another: {about}."
    )
    return numbered[number]


@dataclass(frozen=True)
class Found:
    """A table, with its titles from the place `start` and its notes up to the place `end`."""

    labeller: Labeller
    start: int
    span: Span
    end: int
    separator: str

    @property
    def rows(self) -> list[Row]:
        return self.labeller.rows[self.span.top : self.span.stop]

    @property
    def size(self) -> int:
        return (self.rows[-1].last_line - self.rows[0].line + 1) * self.span.pattern.reach

    def outline(self, options: ReadOptions, remarks: Remarks, *, is_whole: bool = True) -> Outline:
        """Unless `is_whole`, the records go on past the last row that was seen."""
        rows, aside, span = self.labeller.rows, self.labeller.aside, self.span
        top, first = span.top, span.first
        if options.header is False:
            top = first = next((at for at in range(top, first) if not aside(rows[at])), first)
        elif options.header:
            first = top + 1
        elif options.join_headings is False:
            has_units = first > top + 1 and not rows[top + 1].values
            first = min(first, top + 1 + has_units)
        self._report_titles(rows[self.start : top], remarks)
        remarks.decided.update(skip_rows=rows[top].line - 1, header=first > top)
        if first > top:
            headings = self._headings(rows[top:first], options, remarks)
        else:
            headings = [Heading("") for _ in range(span.pattern.width)]
            remarks.notes.append("Headings: none.")
            if options.header is None and not options.headings:
                remarks.warnings.append(
                    f"Line {rows[top].line} looks like a record, so the columns are numbered. "
                    "If it holds the headings, set header: true."
                )
        notes = [row for row in rows[span.stop : self.end] if not aside(row)]
        if options.ragged_rows is not None or not (is_whole or self.end < len(rows)):
            notes = []
        _leave_out("note", notes, remarks.warnings)
        end = next((row.line for row in (*notes, *rows[self.end : self.end + 1])), None)
        is_drawn = span.pattern.width > 1
        rules = [row.line for row in rows[first : self.end] if is_drawn and row.is_rule]
        start = rows[first - 1].last_line + 1 if first > top else rows[top].line
        prose = "\n".join(row.text for row in rows[self.start : top] + rows[span.stop : self.end])
        return Outline(headings, rows[top:first], start, end, rules, prose, self.separator)

    def _headings(self, rows: list[Row], options: ReadOptions, remarks: Remarks) -> list[Heading]:
        width = self.span.pattern.width
        remarks.notes.append(f"Headings: line {rows[0].line}.")
        if options.comment is None and rows[0].cells[0].startswith("#"):
            rows = [_uncommented(row, width, is_alone=len(rows) == 1) for row in rows]
        top, *below = rows
        records = self.labeller.rows[self.span.first : self.span.stop][:300]
        if _have_row_names(records, len(top.cells)):
            remarks.warnings.append(
                "Every row has one cell more than the headings, so the first is taken as a row "
                "name. If not, name every column with headings."
            )
            top = replace(top, cells=["", *top.cells])
        is_drawn = self.separator in ("|", "fixed", "whitespace")
        rules = [row for row in below if is_drawn and (row.is_rule or not row.filled)]
        _leave_out("rule", rules, remarks.notes)
        below = [row for row in below if row not in rules]
        is_spaced = self.separator == "whitespace"
        headings, units = joined(top, below, is_spaced=is_spaced)
        if options.join_headings is False:
            pairs = zip(headings, top.cells, strict=True)
            headings, units = [replace(each, name=name) for each, name in pairs], below
        names = [each.name for each in headings]
        if names != top.cells and not any(each.label or each.unit for each in headings):
            remarks.notes.append(f"Joined the headings on {on_lines([r.line for r in rows])}.")
        else:
            _leave_out("units", units, remarks.warnings)
        return headings

    def _report_titles(self, titles: list[Row], remarks: Remarks) -> None:
        """With a warning if they look like data."""
        plain = [row for row in titles if not row.cells[0].startswith("#")]
        is_data = (
            len(plain) > _MOST_TITLES
            or sum(row.filled > 1 or bool(row.values) for row in plain) > 1
            or any(row.filled > 2 or (row.filled > 1 and row.values) for row in plain)
        )
        _leave_out("title", titles, remarks.warnings if is_data else remarks.notes)


def _leave_out(label: Label, rows: list[Row], said: list[str]) -> None:
    left_out(label, [row.line for row in rows], said, rows[0].text if rows else "")


def _uncommented(row: Row, width: int, *, is_alone: bool) -> Row:
    """Headings as NumPy and gnuplot write them: `# x y z`. But `#` may be a name, or start one."""
    first, *others = row.cells
    if first == "#" and (len(others) == width or not is_alone):
        return replace(row, cells=others or [""])
    if not is_alone or re.fullmatch(r"# \S+", first):
        return replace(row, cells=[first.lstrip("# "), *others])
    return row


def _have_row_names(records: list[Row], headings: int) -> bool:
    """R's `write.table` gives its first column, of distinct row names, no heading."""
    return (
        all(len(row.cells) == headings + 1 for row in records)
        and any(row.cells[-1] for row in records)
        and len({row.cells[0] for row in records}) == len(records) > 1
    )
