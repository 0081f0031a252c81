"""Find the separator, quote and escape characters of delimited text."""

import re
from dataclasses import replace
from itertools import groupby

import pyarrow as pa
import pyarrow.compute as pc

from dashboard.model.errors import UserError
from dashboard.sources.delimited.fixed_width import find_gutters
from dashboard.sources.delimited.rows import Dialect, as_one_cell, line_offset, sample_of
from dashboard.sources.options import SEPARATORS, ReadOptions
from dashboard.sources.remarks import Remarks, on_lines
from dashboard.sources.rows.pattern import Pattern, Row, usual_width
from dashboard.sources.values.shapes import shape_of

_DECLARED = re.compile(rb'"?sep=([^\r\n\x80-\xff])"?[,;\t]*(?:\r\n|\r|\n)', re.IGNORECASE)
_MARKS = ("\t", ";", ",", "|", "\x01")
_MARGIN = 0.8  # by which spaces must beat a mark, and fixed widths must beat spaces
_JUDGED = 80  # rows
_UNSURE = 0.3  # the weight of even rows in which no values show
_LEFTOVER = re.compile(r"""[\t|]|[,;](?! )|\d  +\S|^"|^'.*'$""")


def find_dialect(data: bytes, options: ReadOptions, remarks: Remarks) -> Dialect:
    """The dialect that fits the first rows best, within what the options fix."""
    declared = _DECLARED.match(data)
    skip = max(options.skip_rows or 0, 1 if declared else 0)
    start = line_offset(data, skip)
    sample = sample_of(data, start)
    end = start + len(sample)
    if not sample.strip():
        raise UserError(f"nothing is left after line {skip}. Lower skip_rows, or add records.")
    if options.comment:
        sample = re.sub(b"(?m)^" + re.escape(options.comment.encode()) + b".*", b"", sample)
    if options.separator is not None:
        separator, why = options.separator, "as asked"
    elif declared:
        separator, why = declared[1].decode(), 'from its "sep=" line'
    else:
        separator = _separator(sample, options)
        why = "as it splits the rows most evenly" if separator else "as there is one column"
    name = {mark: name for name, mark in SEPARATORS.items()}.get(separator)
    remarks.notes.append(f"Separator: {name or repr(separator)}, {why}.")
    late = _late_quotes(data, end, separator)
    dialect = _quoting(separator, sample + sample_of(data, late), options)
    if options.quote is None and dialect.quote:
        loose = _loose_lines(data, start, dialect) + _loose_lines(data, late, dialect)
        if loose and not _encloses_a_cell(data, dialect):
            dialect = replace(dialect, quote="")
        elif loose:
            remarks.warnings.append(
                f"Quotes do not pair up on {on_lines(loose)}, and some are dropped. "
                "Set quote: none if they are plain text."
            )
    if dialect.quote != '"':
        why = "as asked" if options.quote is not None else "as that fits the cells best"
        remarks.notes.append(f"Quote: {dialect.quote or 'none'}, {why}.")
    if dialect.escape:
        why = "as asked" if options.escape else "as quotes pair up only with it"
        remarks.notes.append(f"Escape: {dialect.escape}, {why}.")
    remarks.decided.update(separator=separator, quote=dialect.quote, escape=dialect.escape)
    return replace(dialect, skip_lines=skip)


def _rows(sample: bytes, dialect: Dialect) -> list[Row]:
    rows = [row for row in dialect.rows(dialect.tidy(sample)) if row.filled]
    return [row for row in rows if not (row.cells[0].startswith("#") or row.is_rule)] or rows


def _separator(sample: bytes, options: ReadOptions) -> str:
    """The one that fits best, or none for a file of one column."""
    taken = (options.quote, options.escape)
    marks = [mark for mark in _MARKS if mark.encode() in sample and mark not in taken]
    spaces = ["whitespace", " ", "fixed"] if b" " in sample else []
    lines = [line for line in sample.decode().splitlines() if line.strip()]
    ways = {each: _quoting(each, sample, options) for each in marks + spaces}
    rows = {each: _rows(sample, way) for each, way in ways.items()}
    fits = {each: fit for each, way in ways.items() if (fit := _fit(way, rows[each], lines))}
    rivals = [_longest_run(rows[each]) for each in fits if each in marks]
    left = [each for each in fits if not _cuts_cells(_longest_run(rows[each]), rivals)]
    return max(left, key=fits.__getitem__, default="")


def _cuts_cells(run: list[Row], rivals: list[list[Row]]) -> bool:
    """Whether only a rival splits the headings of these rows, as with the commas in addresses."""
    is_within = any(each[0].line < run[0].line <= run[-1].line <= each[-1].line for each in rivals)
    return is_within and "text" in run[0].shapes and Pattern.of(run).is_record(run[0])


def _fit(dialect: Dialect, rows: list[Row], lines: list[str]) -> float:
    """From 0, if it only cuts cells apart, to 1 for even rows with columns of numbers or dates."""
    if not (run := _longest_run(rows)):
        return 0
    pattern, cuts_the_first = Pattern.of(run), len(rows[0].cells) > 1
    has_values = sum(map(pattern.fits, run[:_JUDGED])) > min(max(len(rows) - 2, 0), 2)
    cuts_values = all(shape_of(line) != "text" for line in lines[1:])  # as 1,5 or 5 Mar 2024
    if dialect.separator in _MARKS:
        in_prose = dialect.separator == "," and not re.search(",[^ ]", "\n".join(lines))
        shows_a_table = has_values or (usual_width(rows) > 1 and not in_prose)
        parts_cells = cuts_the_first or (shows_a_table and not cuts_values)
        return _evenness(rows) * (1 if has_values else _UNSURE) if parts_cells else 0
    is_padded = dialect.separator == " " and sum("" in row.cells for row in run) > 0.8 * len(run)
    if is_padded or (cuts_values and (not cuts_the_first or shape_of(lines[-1]) == "date")):
        return 0
    # Names and sentences have spaces too, as "Apollo 11" has, so spaces need more to show.
    is_aligned = 2 * sum(bool(re.search(r"\S  +\S", line)) for line in lines) > len(lines)
    if has_values and (is_aligned or 2 * len(pattern.typed) > max(pattern.width, 2)):
        margin = _MARGIN**2 if dialect.gutters else _MARGIN
        return margin * _evenness(run) * (sum(map(pattern.fits, run)) + 1) / len(rows)
    is_even = sum(len(row.cells) == pattern.width for row in rows) >= max(2, 0.7 * len(rows) - 1)
    is_headed = is_even and (cuts_the_first or rows[1].line > rows[0].line + 1)
    is_grid = (pattern.width > 2 and len(run) == len(rows) > 3) or '" "' in "".join(lines)
    shows_a_table = is_headed and not dialect.gutters and (has_values or is_grid)
    return _MARGIN * _evenness(rows) * _UNSURE if shows_a_table else 0


def _longest_run(rows: list[Row]) -> list[Row]:
    """Of rows that have equally many cells, and more than one."""
    runs = (list(run) for width, run in groupby(rows, lambda row: len(row.cells)) if width > 1)
    return max(runs, key=len, default=[])


def _quoting(separator: str, sample: bytes, options: ReadOptions) -> Dialect:
    """The best choice of quote and escape for one separator. The usual ones win a tie."""
    if separator == "fixed":
        return Dialect("fixed", quote="", gutters=find_gutters(sample.decode()))
    gap = re.escape(Dialect(separator).delimiter.encode())
    quotes = ['"' if separator != '"' else ""]
    if options.quote is not None:
        quotes = [options.quote]
    elif re.search(rb"(?m)(^|%b) *'[^\n]*' *(%b|\r?$)" % (gap, gap), sample) and separator != "'":
        quotes.append("'")
    choices = []
    for quote in quotes:
        escapes = [options.escape or ""]
        if options.escape is None and re.search(rb"\\(%b|[\"'])" % gap, sample):
            escapes.append("\\")
        padding = rb"(?m)(^|%b) +%b" % (gap, re.escape(quote.encode()))
        padded = bool(quote and separator != " " and re.search(padding, sample))
        choices += [Dialect(separator, quote, escape, padded) for escape in escapes]
    return max(choices, key=lambda each: choices[1:] and _evenness(_rows(sample, each)))


def _evenness(rows: list[Row]) -> float:
    """From 0 to 1: rows of one width, whose cells hold no leftover separators or quotes."""
    if not rows:
        return 0
    width = usual_width(rows)
    even = sum((len(row.cells) == width) * (0.2 if row.misquoted else 1) for row in rows)
    cells = [cell for row in rows[:50] for cell in row.cells[:50]]
    untidy = sum(bool(_LEFTOVER.search(cell)) and shape_of(cell) == "text" for cell in cells)
    return (0.5 + even) / (0.5 + len(rows)) * (1 - untidy / len(cells) / 2)


def _search(data: bytes, pattern: str, start: int = 0) -> int:
    """Where the pattern first matches, or -1. Arrow's engine is quick enough for a whole file."""
    text = as_one_cell(data, pa.large_binary(), start)
    if not pc.match_substring_regex(text, pattern)[0].as_py():
        return -1
    return start + int(pc.find_substring_regex(text, pattern)[0].as_py())


def _late_quotes(data: bytes, start: int, separator: str) -> int:
    """The start of the first line past the sample with unusual quoting, or the end of the data."""
    gap = rf"\x{ord(Dialect(separator).delimiter):02x}"
    if data.find(b'"', start) >= 0:
        loose, padded = rf'"[^"{gap}\r\n]+" *[^"{gap}\r\n ]', rf' +"[^"{gap}\r\n]'
        odd = rf'[{gap}\n](?:{loose}|{padded})|\\"'
    elif data.find(b"'", start) >= 0 and b'"' not in data:
        odd = rf"[{gap}\n]'[^'\n]*'[{gap}\r\n]|\\'"
    else:
        return len(data)
    at = _search(data, odd, start - 1)
    return len(data) if at < 0 else data.rfind(b"\n", 0, at + 1) + 1


def _loose_lines(data: bytes, start: int, dialect: Dialect) -> list[int]:
    """Those near `start` with cells such as `"Big" Joe`, whose quotes enclose only a part."""
    sample = sample_of(data, start)
    text = re.sub(rb'(?m)" +(?=[,;|\t\r]|$)', b'"', dialect.tidy(sample))
    rows = dialect.rows(text)
    rows = rows if data.endswith(sample) else rows[:-1]  # a sample may end within a cell
    loose = [row for row in rows if row.misquoted and row.line == row.last_line]
    above = data.count(b"\n", 0, start) if loose else 0
    return [above + row.line for row in loose if not row.cells[0].startswith("#")]


def _encloses_a_cell(data: bytes, dialect: Dialect) -> bool:
    gap, quote = (rf"\x{ord(mark):02x}" for mark in (dialect.delimiter, dialect.quote))
    return _search(data, rf"(?m)(^|\r|{gap}) *{quote}[^{quote}]*{quote} *({gap}|\r|$)") >= 0
