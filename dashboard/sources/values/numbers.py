"""Read cells as numbers, however their digits are grouped and signed."""

import re
from collections.abc import Iterable
from contextlib import suppress

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from dashboard.sources.options import ReadOptions
from dashboard.sources.remarks import Remarks, listed, quoted
from dashboard.sources.values.reading import Reading, matches, only

# These patterns run in both Python's engine and Arrow's, so they keep to what the two share.
_SPACES = " \N{NO-BREAK SPACE}\N{NARROW NO-BREAK SPACE}\N{THIN SPACE}"
_GROUPERS = _SPACES + "'\N{RIGHT SINGLE QUOTATION MARK}"
_MINUS = "\N{MINUS SIGN}\N{EN DASH}"
_SYMBOL = r"%|‰|[A-Z]{0,2}\$|[€£¥₹₩₽₺₪₫₴฿]|USD|EUR|GBP|CHF|JPY|CAD|AUD|SEK|NOK|DKK|kr\.?|zł|Kč"
FLAG = r" +[bcdefnprsuz]{1,3}| ?[*†‡#]{1,3}| ?[(\[][a-zA-Z]{1,2}[)\]]"
_EXACT_BELOW = 2**53
_INFINITY = "(?i:inf|infinity)|∞"


def _pattern(decimal: str, thousands: str | None = None) -> str:
    """A bare number with this decimal mark, its digits perhaps grouped in threes or in lakhs."""
    if thousands is None:
        thousands = _GROUPERS + ",.".replace(decimal, "")
    whole = r"\d+"
    if thousands:
        group = f"[{_SPACES if thousands == ' ' else re.escape(thousands)}]"
        whole += rf"|[1-9]\d{{0,2}}(?:{group}\d{{3}})+|[1-9]\d?(?:{group}\d\d)+{group}\d{{3}}"
    return (
        rf"[+-]?(?:(?:(?:{whole})(?:[{decimal}]\d*)?|[{decimal}]\d+)(?:[eE][+-]?\d+)?|{_INFINITY})"
    )


_BARE = {mark: re.compile(_pattern(mark)) for mark in ".,"}
_AFFIX = f"(?:(?:{_SYMBOL})[{_SPACES}]?)?"
ANY_NUMBER = (
    rf"[(+{_MINUS}-]?{_AFFIX}\(?(?:{_pattern('.')}|{_pattern(',')})[{_SPACES}]?{_AFFIX}[)-]?"
)


def decimal_evidence(cells: Iterable[str]) -> str | None:
    """The decimal mark, if these cells are numbers that can be read with only one of them."""
    shown = set()
    for cell in cells:
        bare = re.sub(_SYMBOL, "", cell[:80]).strip()
        fits = [mark for mark, pattern in _BARE.items() if pattern.fullmatch(bare)]
        if len(fits) == 1:
            shown.add(fits[0])
    return shown.pop() if len(shown) == 1 else None


def plain_numbers(
    cells: pa.ChunkedArray, sample: pa.Array, *, point: bool
) -> pa.ChunkedArray | None:
    """The fast way, for a column that Arrow's own casts read with nothing lost."""
    with suppress(pa.ArrowInvalid):
        sample.cast(pa.int64())
        integers = cells.cast(pa.int64())
        # Arrow also accepts 007 and 0x1F.
        zero_led = pc.and_(pc.starts_with(cells, "0"), pc.greater(pc.binary_length(cells), 1))
        return None if pc.any(zero_led).as_py() else integers
    with suppress(pa.ArrowInvalid):
        sample.cast(pa.float64())
        if point and pc.any(pc.match_substring(sample, ".")).as_py():
            reals = cells.cast(pa.float64())
            ordinary = pc.all(pc.less(pc.abs(reals), float(_EXACT_BELOW))).as_py()
            return reals if ordinary else None
    return None


def read_numbers(
    cells: pa.Array, options: ReadOptions, file_mark: str | None, separator: str
) -> Reading:
    """The cells as integers or reals. Codes that only look like numbers stay text."""
    remarks = Remarks()
    narrow = pc.utf8_normalize(cells, "NFKC") if _has(cells, "[０-９]") else cells
    narrow = _without_marks(narrow, remarks)
    bare, symbols = _without_signs(narrow, strip_symbols=options.strip_symbols is not False)
    mark = _decimal_mark(bare, options, file_mark, separator, remarks)
    fits = matches(bare, _pattern(mark, options.thousands))
    bare, typed = only(bare, fits), only(cells, fits)
    found = pc.unique(symbols.filter(fits)).to_pylist() if symbols is not None else [None]
    units = [symbol for symbol in found if symbol]
    if units:
        remarks.notes.append(f"numbers in {units[0]}, read without the sign.")
    digits = _plain_digits(bare, mark, remarks)
    if why := _why_text(digits, units, options):
        return Reading(typed, "number", why)
    values = _exact_values(digits, remarks)
    if values is None:
        return Reading(typed, "number", Remarks(["kept as text: too many digits for 64 bits."]))
    if units == ["%"] and symbols is not None:
        unsigned = np.abs(values.filter(symbols.is_null()).drop_null().to_numpy())
        if ((unsigned > 0) & (unsigned <= 1)).any():
            doubt = "kept as text, as only some numbers have a % sign, and 0.5 may be 0.5% or 50%."
            return Reading(typed, "number", Remarks(warnings=[f"{doubt} Write them all alike."]))
        if unsigned.any():
            remarks.warnings.append("only some numbers have a % sign. 5% and 5 are both read as 5.")
    return Reading(values, "number", remarks, units[0] if units else None)


def _has(cells: pa.Array, pattern: str) -> bool:
    return bool(pc.any(pc.match_substring_regex(cells, pattern)).as_py())


def _without_marks(cells: pa.Array, remarks: Remarks) -> pa.Array:
    """Letters after every number are its unit, unless they can only mean provisional or such."""
    sided = matches(cells, r".*\d ?(?i:DR|CR)\.?")
    if sided.any():
        remarks.warnings.append(
            "DR is read as negative and CR as positive. To keep them as typed, "
            "list the column in text_columns."
        )
        cells = pc.replace_substring_regex(cells, r"^(.*\d) ?(?i:DR)\.?$", r"-\1")
        return pc.replace_substring_regex(cells, r"(\d) ?(?i:CR)\.?$", r"\1")
    flagged = matches(cells, rf".*\d(?:{FLAG})")
    if flagged.any() and matches(cells, r".*\d( [ep]{1,2})?").any():
        flags = pc.struct_field(pc.extract_regex(cells.filter(flagged), f"(?P<flag>{FLAG})$"), 0)
        shown = listed([quoted(each) for each in pc.unique(flags).to_pylist()])
        remarks.notes.append(f"read without the flags after numbers: {shown}.")
        return pc.replace_substring_regex(cells, f"(?:{FLAG})$", "")
    return cells


def _without_signs(cells: pa.Array, *, strip_symbols: bool) -> tuple[pa.Array, pa.Array | None]:
    """Cells with any minus in front and no percent or currency sign, and the sign of each."""
    symbols = None
    if strip_symbols and _has(cells, _SYMBOL):
        symbols = pc.struct_field(pc.extract_regex(cells, f"(?P<symbol>{_SYMBOL})"), 0)
        before = rf"^([(+{_MINUS}-]?)(?:{_SYMBOL})[{_SPACES}]*"
        after = rf"[{_SPACES}]*(?:{_SYMBOL})([)-]?)$"
        cells = pc.replace_substring_regex(cells, f"{before}|{after}", r"\1\2")
    if _has(cells, f"[({_MINUS}]|-$"):
        negative = rf"^(?:\((.+)\)|[{_MINUS}](.+)|(.+)-)$"
        cells = pc.replace_substring_regex(cells, negative, r"-\1\2\3")
    return cells, symbols


def _decimal_mark(
    bare: pa.Array, options: ReadOptions, file_mark: str | None, separator: str, remarks: Remarks
) -> str:
    """By the options, else the column's evidence, else the file's, else custom with a warning."""
    if options.decimal or options.thousands in (".", ","):
        return options.decimal or ("," if options.thousands == "." else ".")
    point, comma = (matches(bare, _pattern(mark, options.thousands)) for mark in ".,")
    if point.sum() != comma.sum():
        return "." if point.sum() > comma.sum() else ","
    doubtful = bare.filter((point | comma) & matches(bare, ".*[.,].*"))
    if not len(doubtful):
        return "."
    example = doubtful[0].as_py()
    mark = file_mark or ("," if separator == ";" and "," in example else ".")
    role = "the decimal mark" if mark in example else "grouping thousands"
    sign = "comma" if "," in example else "point"
    reading = f"{quoted(example)} is read with the {sign} as {role}"
    if file_mark and file_mark != separator:
        remarks.notes.append(f"{reading}, to agree with the other columns.")
    elif "," in example + mark or separator == ";":
        other = "comma" if mark == "." else "point"
        remarks.warnings.append(
            f"{reading}, but nothing settles it. If wrong, set decimal: {other}."
        )
    return mark


def _plain_digits(bare: pa.Array, mark: str, remarks: Remarks) -> pa.Array:
    """Numbers as Arrow's casts want them."""
    if _has(bare, "∞"):
        bare = pc.replace_substring(bare, "∞", "inf")
    grouper = rf"[^\w{mark}+-]|_"
    if _has(bare, grouper):
        remarks.notes.append("digits are grouped in thousands.")
        marks = pc.extract_regex(bare, f"(?P<mark>{grouper})").drop_null()
        remarks.decided["thousands"] = marks[0]["mark"].as_py()
        bare = pc.replace_substring_regex(bare, grouper, "")
    if mark == "," and _has(bare, ","):
        remarks.notes.append("the decimal mark is a comma.")
        remarks.decided["decimal"] = ","
        bare = pc.replace_substring(bare, ",", ".")
    return bare


def _why_text(digits: pa.Array, units: list[str], options: ReadOptions) -> Remarks | None:
    """12E3 may be a code, unless a point or a sign shows that the column holds quantities."""
    present = digits.drop_null()
    if len(units) > 1:
        return Remarks(warnings=[f"kept as text, because it mixes {listed(units)}."])
    if matches(present, r"0\d+").any() and not _has(present, r"\."):
        return Remarks(["kept as text, so that its leading zeros survive."])
    if len(present) and matches(present, r"\+\d{8,}").all():
        return Remarks(["kept as text, as it looks like telephone numbers."])
    codes = present.filter(matches(present, r"\d+E\d+|\d\d+e\d+|\de\d{3,}"))
    if len(codes) and not (options.decimal or _has(present, "[.+-]")):
        doubt = f"kept as text, as {quoted(codes[0].as_py())} may be an id."
        return Remarks(warnings=[f"{doubt} To read numbers, set decimal: point."])
    return None


def _exact_values(digits: pa.Array, remarks: Remarks) -> pa.Array | None:
    """Integers if all are whole and fit, None if they do not fit, and otherwise reals."""
    if _has(digits, r"^[+-]?\d{16,19}\.0*$"):
        digits = pc.replace_substring_regex(digits, r"(\d)\.0*$", r"\1")
    if not _has(digits, r"[^\d+-]"):
        for kind in (pa.int64(), pa.uint64()):
            with suppress(pa.ArrowInvalid):
                return pc.ascii_ltrim(digits, "+").cast(kind)
        return None
    for whole in digits.filter(matches(digits, r"[+-]?\d{16,30}")).to_pylist():
        if int(whole) != int(float(whole)):
            remarks.warnings.append(
                f"among fractions, {whole} and its like lose their last digits. "
                "List the column in text_columns to keep them."
            )
            break
    return digits.cast(pa.float64())
